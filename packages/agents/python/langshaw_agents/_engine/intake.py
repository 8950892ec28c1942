"""Finds the enactment and the version of an item that has arrived, and checks its sender."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from .._log import describe_values
from .._project.directory import Player
from .._rules.contract import Contract
from .._rules.identity import Identity
from .._rules.ledger import Message, ViolationError
from .._rules.status import status_of
from .._rules.values import Value, encode
from .._store import Store
from .._transport import wire
from .._transport.delivery.outbox import Outbox
from .._transport.wire import Abandonment, Incoming, Label, Refusal, UnusableError
from .enactments import Enactments, StoredEnactment


class Arrival(NamedTuple):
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
    arrival: Arrival | None = None
    # Set where that is what the project lacks.
    lacking_version: str | None = None
    # Its sender has broken the protocol. Otherwise this agent may only be out of date.
    is_violation: bool = False


class Intake:
    def __init__(self, player: Player, store: Store, enactments: Enactments, outbox: Outbox) -> None:
        self._project = player.project
        self._directory = player.directory
        self._problems = player.problems
        self._outbox = outbox
        self._store = store
        self._enactments = enactments
        self._party = player.party
        self._role = player.role

    def take(
        self, item: Value, label: Label, proven_sender: str | None, is_new: bool
    ) -> tuple[Arrival, StoredEnactment | None]:
        """
        Also returns the enactment, if the item has changed it. Raises Rejection.

        `proven_sender` is the sender, where the transport can tell. `is_new` is False for a held item.
        """
        arrival = self._read(item, label)
        self._check_parties(arrival, proven_sender)
        if self._store.is_pruned(arrival.identity):
            if is_new and isinstance(arrival.incoming.content, Message):
                self._turn_away(arrival, can_be_told=label.version is not None)
            return arrival, None
        try:
            return arrival, self._apply(arrival)
        except ViolationError as error:
            raise Rejection(str(error), arrival, is_violation=True) from None

    def _read(self, item: Value, label: Label) -> Arrival:
        """An item with no version gets that of its enactment. For a new enactment, it gets the oldest that matches."""
        if label.version is None:
            arrivals = list(self._arrivals(item, label))
            current = [one for one in arrivals if one.contract.version in self._project.versions]
            own = (one for one in arrivals if self._version_of(one.identity) == one.contract.version)
            return arrivals[0] if len(arrivals) == 1 else next(own, (current or arrivals)[0])
        if label.version not in self._enactments.contracts:
            raise _lack_of(label.version)
        try:
            return self._read_as(self._enactments.contracts[label.version], item, label)
        except UnusableError as error:
            raise Rejection(str(error)) from None

    def _arrivals(self, item: Value, label: Label) -> Iterator[Arrival]:
        """Oldest first. Raises Rejection where there is none, with the reason of the newest version."""
        problems = []
        for contract in self._enactments.contracts.values():
            try:
                yield self._read_as(contract, item, label)
            except UnusableError as error:
                problems.append(str(error))
        if len(problems) == len(self._enactments.contracts):
            raise Rejection(problems[-1])

    def _read_as(self, contract: Contract, item: Value, label: Label) -> Arrival:
        incoming = wire.read(contract, self._role, item, label)
        return Arrival(contract, incoming, Identity(incoming.address[: len(contract.shared_keys)], label.parties))

    def _version_of(self, identity: Identity) -> str | None:
        enactment = self._enactments.find(identity)
        return enactment.version if enactment and not enactment.is_blank else None

    def _check_parties(self, arrival: Arrival, proven_sender: str | None) -> None:
        """A third party that is not in addresses.json may be new, or may have left. Messages for it wait."""
        identity, roles, role = arrival.identity, self._directory.roles, arrival.incoming.sender
        if proven_sender not in (None, arrival.sender):
            raise Rejection(f"only its enactment's {role} may send it", arrival, is_violation=True)
        if arrival.sender not in roles:
            raise Rejection(f"its sender is no party of {role} in addresses.json", arrival)
        if identity.party_of(self._role) != self._party:
            raise Rejection(f"it names another party than {self._party} as {self._role}", arrival, is_violation=True)
        for named_role, party in identity.parties:
            if named_role not in arrival.contract.roles or roles.get(party, named_role) != named_role:
                raise Rejection("it names a party for a role that the party does not play", arrival, is_violation=True)

    def _turn_away(self, arrival: Arrival, can_be_told: bool) -> None:
        """For a message of a pruned enactment. Its sender would otherwise wait for an answer for ever."""
        keys, parties = arrival.identity
        sentence = f"{self._party} tells {arrival.sender} that the pruned enactment {describe_values(dict(keys))[:200]}"
        self._problems.warn("a message came for a pruned enactment", f"{sentence} is abandoned.")
        if can_be_told:
            notice = encode({"keys": dict(keys), "by": self._party, "reason": "The enactment has been pruned."})
            self._outbox.add(arrival.sender, "abandon", None, arrival.contract.version, parties, None, notice)

    def _apply(self, arrival: Arrival) -> StoredEnactment | None:
        contract, (sender, _, content), identity = arrival
        if contract.version in self._project.versions:
            enactment = self._enactments.find_or_make(identity, contract)
        elif not (found := self._enactments.find(identity)):
            raise _lack_of(contract.version, arrival)
        else:
            enactment = found
        if not enactment.version:
            raise Rejection("its enactment was closed before the protocol was last changed", arrival)
        if enactment.contract is not contract and not isinstance(content, Abandonment):
            problem = f"it is of version {contract.version}, and its enactment of {enactment.version}"
            if len({*contract.openers, *enactment.contract.openers}) == 1:
                raise ViolationError(problem)
            raise Rejection(f"{problem}: two roles have opened it during an upgrade. Abandon the enactment", arrival)
        match content:
            case Message():
                if enactment.ledger.is_repeat(content):
                    return None
                if enactment.is_retired and not enactment.abandonment:
                    raise _lack_of(contract.version, arrival)
                enactment.receive(content, bool(self._store.setting("has gaps")))
            case Refusal(offer, blocker):
                enactment.receive_refusal(offer, blocker)
            case Abandonment(by, reason):
                cast = identity.cast(contract.roles)
                if by not in cast.values():
                    raise ViolationError("the party that has abandoned the enactment is not one of its own")
                if enactment.abandonment or self._is_settled(enactment):
                    return None
                # The party that has abandoned it may never have heard from some of the others, so each passes it on.
                enactment.abandon(by, reason, [role for role, party in cast.items() if party != by and role != sender])
        return enactment

    def _is_settled(self, enactment: StoredEnactment) -> bool:
        """An enactment that is suspended, or that the role knows nothing of, may yet go on."""
        is_known = bool(enactment.ledger.payloads) and not enactment.is_suspended
        return is_known and status_of(enactment).condition == "settled"


def _lack_of(version: str, arrival: Arrival | None = None) -> Rejection:
    return Rejection(f"this project lacks its version, {version}", arrival, lacking_version=version)
