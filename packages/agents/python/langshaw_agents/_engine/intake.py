"""Finds the enactment and the version of an item that has arrived, and checks its sender."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from .._project.directory import Directory
from .._project.project import Project
from .._rules.contract import Contract
from .._rules.identity import Identity
from .._rules.ledger import Message, ViolationError
from .._rules.values import Value
from .._store import Store
from .._transport import wire
from .._transport.wire import Abandonment, Incoming, Label, Refusal, UnusableError
from .enactments import Enactments, StoredEnactment


class Reading(NamedTuple):
    """An item, as one version has it."""

    contract: Contract
    incoming: Incoming
    identity: Identity

    @property
    def sender(self) -> str:
        """The party that may send it."""
        return self.identity.party_of(self.incoming.sender)


@dataclass
class Rejection(Exception):
    """The item has changed nothing."""

    # It completes "…, because".
    reason: str
    # Set once the item has been read.
    reading: Reading | None = None
    # Set where that is what the project lacks.
    lacking_version: str | None = None
    # Its sender has broken the protocol. Otherwise this agent may only be out of date.
    is_violation: bool = False


class Intake:
    def __init__(
        self, project: Project, directory: Directory, store: Store, enactments: Enactments, party: str
    ) -> None:
        self._project = project
        self._directory = directory
        self._store = store
        self._enactments = enactments
        self._party = party
        self._role = directory.roles[party]

    def take(self, item: Value, label: Label, vouched: str | None) -> tuple[Reading, StoredEnactment | None]:
        """
        Also returns the enactment, if the item has changed it. Raises Rejection.

        `vouched` is the party that has sent the item, where the transport can tell.
        """
        reading = self._read(item, label)
        self._check_parties(reading, vouched)
        if self._store.is_pruned(reading.identity):
            return reading, None
        try:
            return reading, self._apply(reading)
        except ViolationError as error:
            raise Rejection(str(error), reading, is_violation=True) from None

    def _read(self, item: Value, label: Label) -> Reading:
        """With no version, it belongs to that of its enactment, or else to the oldest that it fits."""
        if label.version is None:
            readings = list(self._readings(item, label))
            current = [one for one in readings if one.contract.version in self._project.versions]
            own = (one for one in readings if self._version_of(one.identity) == one.contract.version)
            return readings[0] if len(readings) == 1 else next(own, (current or readings)[0])
        if label.version not in self._enactments.contracts:
            raise _lack_of(label.version)
        try:
            return self._read_as(self._enactments.contracts[label.version], item, label)
        except UnusableError as error:
            raise Rejection(str(error)) from None

    def _readings(self, item: Value, label: Label) -> Iterator[Reading]:
        """Oldest first. Raises Rejection where there is none, with the reason of the newest version."""
        problems = []
        for contract in self._enactments.contracts.values():
            try:
                yield self._read_as(contract, item, label)
            except UnusableError as error:
                problems.append(str(error))
        if len(problems) == len(self._enactments.contracts):
            raise Rejection(problems[-1])

    def _read_as(self, contract: Contract, item: Value, label: Label) -> Reading:
        incoming = wire.read(contract, self._role, item, label)
        return Reading(contract, incoming, Identity(incoming.address[: len(contract.shared_keys)], label.parties))

    def _version_of(self, identity: Identity) -> str | None:
        enactment = self._enactments.find(identity)
        return enactment.version if enactment and not enactment.is_blank else None

    def _check_parties(self, reading: Reading, vouched: str | None) -> None:
        """A third party that is not in addresses.json may be new, or may have left. Messages for it wait."""
        identity, roles, role = reading.identity, self._directory.roles, reading.incoming.sender
        if vouched not in (None, reading.sender):
            raise Rejection(f"only its enactment's {role} may send it", reading, is_violation=True)
        if reading.sender not in roles:
            raise Rejection(f"its sender is no party of {role} in addresses.json", reading)
        if identity.party_of(self._role) != self._party:
            raise Rejection(f"it names another party than {self._party} as {self._role}", reading, is_violation=True)
        for named_role, party in identity.parties:
            if named_role not in reading.contract.roles or roles.get(party, named_role) != named_role:
                raise Rejection("it names a party for a role that the party does not play", reading, is_violation=True)

    def _apply(self, reading: Reading) -> StoredEnactment | None:
        contract, (sender, _, content), identity = reading
        if contract.version in self._project.versions:
            enactment = self._enactments.find_or_make(identity, contract)
        elif not (found := self._enactments.find(identity)):
            raise _lack_of(contract.version, reading)
        else:
            enactment = found
        if not enactment.version:
            raise Rejection("its enactment was closed before the protocol was last changed", reading)
        if enactment.contract is not contract:
            raise ViolationError(f"it is of version {contract.version}, and its enactment of {enactment.version}")
        match content:
            case Message():
                if enactment.ledger.is_repeat(content):
                    return None
                if enactment.is_retired and not enactment.abandonment:
                    raise _lack_of(contract.version, reading)
                enactment.receive(content)
            case Refusal(offer, blocker):
                enactment.receive_refusal(offer, blocker)
            case Abandonment(by, reason):
                cast = identity.cast(contract.roles)
                if by not in cast.values():
                    raise ViolationError("the party that has abandoned the enactment is not one of its own")
                if enactment.abandonment:
                    return None
                # The party that has abandoned it may never have heard from some of the others, so each passes it on.
                enactment.abandon(by, reason, [role for role, party in cast.items() if party != by and role != sender])
        return enactment


def _lack_of(version: str, reading: Reading | None = None) -> Rejection:
    return Rejection(f"this project lacks its version, {version}", reading, lacking_version=version)
