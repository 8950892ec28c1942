"""addresses.json: the parties, the role that each plays, and how each is reached."""

from __future__ import annotations

import copy
import json
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TypeAlias

from .._errors import AddressError, PartyError, SetupError
from .._log import ThrottledLog, log, printable
from .._rules.contract import Contract
from .._rules.identity import Parties, as_parties
from .._rules.values import Value
from .project import Project

# The content of addresses.json, or another file.
Addresses: TypeAlias = Mapping[str, Value] | Path | str | None

MAX_PARTIES_LISTED = 20


@dataclass(frozen=True)
class UdpAddress:
    host: str
    port: int


class Directory:
    """A role that no entry plays has one party, with the role's own name."""

    def __init__(self, project: Project, addresses: Addresses = None, must_exist: bool = True) -> None:
        self.project = project
        self._source = (
            addresses if isinstance(addresses, Mapping) else Path(addresses or project.folder / "addresses.json")
        )
        self._must_exist = must_exist or addresses is not None
        self._stamp = self._read_stamp()
        self._adopt(self._read())

    def refresh(self) -> bool:
        """Returns whether the entries have changed. Where they are now wrong, it says so and keeps the earlier ones."""
        if (stamp := self._read_stamp()) == self._stamp:
            return False
        self._stamp = stamp
        try:
            self._adopt(self._read())
        except SetupError as error:
            log.warning("%s The earlier addresses stay in use.", error)
            return False
        return True

    def parties_of(self, role: str) -> list[str]:
        return self._parties.get(role, [])

    def only_party(self, role: str) -> str | None:
        parties = self.parties_of(role)
        return parties[0] if len(parties) == 1 else None

    def choose(self, role: str, party: str | None, how: str) -> str:
        """The party, or else the role's only one. `how` completes "Choose one …"."""
        self.project.role(role)
        chosen = self.only_party(role) if party is None else party
        if chosen is not None and self.roles.get(chosen) == role:
            return chosen
        if chosen is None:
            problem = f"{role} has several parties."
        elif chosen in self.roles:
            problem = f"{chosen} plays {self.roles[chosen]}, not {role}."
        elif "role" in self._entries.get(chosen, {}):
            problem = (
                f"In addresses.json, {chosen} has the role {self._entries[chosen]['role']}, which the protocol lacks."
            )
        else:
            problem = f"{chosen} is no party in addresses.json."
        raise PartyError(printable(f"{problem} Choose one {how}: {list_of(self.parties_of(role))}."))

    def check_name(self, name: str) -> None:
        """Raises PartyError where it is neither a role nor a party."""
        names = dict.fromkeys([*self.project.roles, *self.roles])
        if name not in names:
            raise PartyError(printable(f"{name} is neither a role nor a party. Choose one of {list_of(names)}."))

    def cast(
        self, contract: Contract, role: str, party: str, choices: Mapping[str, str], how: str = "to play {role}"
    ) -> Parties:
        """The parties of an enactment that this party opens. `how` is as for `choose`, with a place for the role."""
        for named in choices:
            if named not in contract.roles:
                raise PartyError(printable(f"{named} is no role. The roles are {list_of(contract.roles)}."))
        if choices.get(role, party) != party:
            raise PartyError(f"{party} itself plays {role} in each enactment that it opens.")
        others = (other for other in contract.roles if other != role)
        chosen = {other: self.choose(other, choices.get(other), how.format(role=other)) for other in others}
        return as_parties({**chosen, role: party})

    def is_listed(self, party: str) -> bool:
        return party in self._entries

    def is_declared_plain(self, party: str) -> bool:
        """An entry with "acknowledges": false declares an agent on plain bspl, which gets each message just once."""
        return self._entries.get(party, {}).get("acknowledges") is False

    def place_of(self, party: str) -> tuple[Value, ...]:
        """All in the party's entry that says where it listens."""
        return tuple(self._entries.get(party, {}).get(name) for name in ("host", "port", "nats"))

    def nats_choice(self, party: str) -> bool | Path:
        """What the party's entry says under "nats": true, or a file, from the project's folder."""
        choice = self._entries.get(party, {}).get("nats")
        return self.project.folder / choice if isinstance(choice, str) else choice is True

    def udp_address(self, party: str) -> UdpAddress:
        if party not in self.roles:
            raise AddressError(f"{party} is no party in addresses.json.")
        entry = self._entries.get(party, {})
        if entry.get("nats"):
            raise AddressError(f"addresses.json puts {party} on NATS. All roles must use NATS then, or none.")
        try:
            return UdpAddress(str(entry["host"]), int(entry["port"]))
        except (ValueError, TypeError, KeyError, OverflowError) as error:
            problem = f"{party} lacks one, or it is not valid"
            raise AddressError(f'addresses.json needs a "host" and a "port" for each role: {problem}.') from error

    def _read_stamp(self) -> object:
        if isinstance(self._source, Mapping):
            return copy.deepcopy(dict(self._source))
        try:
            return self._source.read_bytes()
        except OSError:
            return None

    def _read(self) -> Mapping[str, Value]:
        if isinstance(self._source, Mapping):
            return self._source
        if not self._must_exist and not self._source.exists():
            return {}
        try:
            content = json.loads(self._source.read_bytes())
            if not isinstance(content, dict):
                raise TypeError("it is no JSON object")
        except (OSError, ValueError, TypeError) as error:
            raise AddressError(f'{self._source.name} needs a "host" and a "port" for each role: {error}.') from error
        return content

    def _adopt(self, content: Mapping[str, Value]) -> None:
        """An entry for a role that the protocol no longer has is left out."""
        known_roles = self.project.roles
        entries = {party: dict(entry) for party, entry in content.items() if isinstance(entry, Mapping)}
        named = {party: str(entry.get("role", party)) for party, entry in entries.items()}
        roles = {party: role for party, role in named.items() if role in known_roles}
        for party, role in roles.items():
            if not party or (party != role and party in known_roles):
                raise AddressError(f'A party of {role} cannot be called "{party}". Rename it in addresses.json.')
        roles |= {role: role for role in known_roles if role not in roles.values()}
        by_stem: dict[str, str] = {}
        parties: dict[str, list[str]] = {role: [] for role in known_roles}
        for party, role in roles.items():
            twin = by_stem.setdefault(self.project.file_stem(role, party).casefold(), party)
            if twin != party:
                raise AddressError(f"The parties {twin} and {party} would share their files. Rename one of them.")
            parties[role].append(party)
        # The role of each party.
        self.roles: Mapping[str, str] = roles
        self._entries, self._parties = entries, parties


class Player:
    """The party that an agent plays, with what all parts of the agent share."""

    def __init__(self, directory: Directory, party: str, clock: Callable[[], float]) -> None:
        self.project = directory.project
        self.directory = directory
        self.party = party
        self.role = directory.roles[party]
        self.problems = ThrottledLog()
        # Returns the seconds since 1970.
        self.now = clock


def list_of(names: Iterable[str]) -> str:
    listed = list(names)
    more = len(listed) - MAX_PARTIES_LISTED
    return ", ".join(listed[:MAX_PARTIES_LISTED]) + (f" and {more} more" if more > 0 else "")
