"""What an operator sees of a party's enactments. It only reads, so it also works beside a running agent."""

from __future__ import annotations

import fnmatch
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from datetime import UTC, datetime
from typing import Literal, NamedTuple

from .._project.directory import Directory
from .._rules.changes import Phase, WaitKind
from .._rules.contract import Contract
from .._rules.events import Event
from .._rules.identity import Identity
from .._rules.status import Awaited, awaited_in, status_of
from .._store import HeldCount, Row, Selection, Store
from .._transport.delivery.outbox import LACKS_OF
from .enactments import Enactments, StoredEnactment


@dataclass(frozen=True)
class Wait:
    # "decision": the role's own code has not taken an open action. "grant": it has asked for one, and has no answer.
    # "action": it may next hear of this action of another role. "timer": the timer has not run out.
    # "version": the other role holds messages until it has this version.
    kind: WaitKind
    # Of the action, the timer or the version.
    name: str
    # Who must act.
    role: str
    keys: Mapping[str, str]
    # When the role asked, or set the timer, or else last sent or received a message of the enactment.
    since: datetime


@dataclass(frozen=True)
class OpenEnactment:
    keys: Mapping[str, str]
    waits: list[Wait]
    parties: Mapping[str, str] = field(default_factory=dict)
    version: str = ""
    # When this party first stored something of it.
    opened: datetime | None = None
    # A later enactment has a higher one. Pass it as `after` to go on from here.
    number: int = 0


class WaitCount(NamedTuple):
    kind: WaitKind
    name: str
    role: str
    party: str
    enactments: int


@dataclass(frozen=True)
class Counts:
    open: int
    # When the oldest of them was opened.
    oldest: datetime | None
    # The most frequent first. An enactment may wait for several things.
    waits: list[WaitCount]
    versions: Mapping[str, int]
    # These four are for all enactments, whatever the filter.
    undelivered: Mapping[str, int]
    held: list[HeldCount]
    dormant: int = 0
    suspended: int = 0


@dataclass(frozen=True)
class Account:
    """One enactment, whole."""

    keys: Mapping[str, str]
    parties: Mapping[str, str]
    version: str
    status: Literal["open", "ended", "abandoned"]
    events: list[Event]
    waits: list[Wait]
    undelivered: Mapping[str, int]
    # An enactment that has ended is dormant or settled.
    condition: Phase = "settled"
    is_suspended: bool = False


class Filter(NamedTuple):
    # In seconds since 1970.
    opened_before: float | None = None
    # The value of a key, in which * stands for any text.
    key: str | None = None
    # A role or a party.
    awaiting: str | None = None
    selection: Selection = "open"
    after: int = 0


# The kind, the name and the role of each thing that an enactment waits for.
Awaits = tuple[tuple[WaitKind, str, str], ...]


class Overview:
    def __init__(self, store: Store, enactments: Enactments) -> None:
        self._store = store
        self._enactments = enactments
        self._lacking = {party: versions for party, versions in store.settings_under(LACKS_OF).items() if versions}

    def check_awaited(self, directory: Directory, name: str | None) -> None:
        """Raises PartyError for an unknown name. A party that has left addresses.json may still be awaited."""
        if name is not None and name not in self._store.rows.parties():
            directory.check_name(name)

    def counts(self, wanted: Filter) -> Counts:
        groups: Counter[tuple[Awaits, Identity, str]] = Counter()
        oldest = None
        for page in self._pages(wanted):
            groups.update((awaits, Identity((), row.identity.parties), row.version) for row, awaits in page)
            oldest = oldest or _time(page[0][0].opened)
        waits: Counter[tuple[WaitKind, str, str, str]] = Counter()
        versions: Counter[str] = Counter()
        for (awaits, identity, version), count in groups.items():
            versions[version] += count
            for kind, name, role in awaits:
                waits[kind, name, role, identity.party_of(role)] += count
        ranked = [WaitCount(*awaited, count) for awaited, count in waits.most_common()]
        mail = self._store.mail
        others = [sum(self._store.rows.counts(selection).values()) for selection in ("dormant", "suspended")]
        return Counts(versions.total(), oldest, ranked, dict(versions), mail.undelivered(), mail.held_counts(), *others)

    def open_enactments(self, wanted: Filter) -> Iterator[OpenEnactment]:
        """Oldest first."""
        for page in self._pages(wanted):
            unclear = [row for row, awaits in page if not self._is_told_by_row(row, awaits)]
            loaded = {one.number: one for one in self._enactments.load(unclear)}
            for row, awaits in page:
                keys, since = dict(row.identity.keys), _time(row.changed)
                if row.number in loaded:
                    waits = self._waits_of(loaded[row.number])
                else:
                    waits = [Wait(*awaited, keys, since) for awaited in awaits]
                cast = row.identity.cast(self._contract_of(row.version).roles)
                yield OpenEnactment(keys, waits, cast, row.version, _time(row.opened), row.number)

    def account_of(self, enactment: StoredEnactment) -> Account:
        condition = status_of(enactment).condition if enactment.version else "settled"
        is_open = condition == "open"
        number = enactment.number or 0
        return Account(
            keys=dict(enactment.address),
            parties=enactment.identity.cast(enactment.contract.roles),
            version=enactment.version,
            status="abandoned" if enactment.abandonment else "open" if is_open else "ended",
            events=list(self._store.history(number)),
            waits=self._waits_of(enactment) if is_open else [],
            undelivered=self._store.mail.undelivered(number),
            condition=condition,
            is_suspended=enactment.is_suspended,
        )

    def _pages(self, wanted: Filter) -> Iterator[list[tuple[Row, Awaits]]]:
        """None of them is empty."""
        for rows in self._store.rows.pages(wanted.selection, wanted.after):
            if wanted.opened_before is not None:
                rows = [row for row in rows if row.opened <= wanted.opened_before]
            if wanted.key is not None:
                rows = [row for row in rows if any(_matches(value, wanted.key) for _, value in row.identity.keys)]
            loaded = {one.number: one for one in self._enactments.load([row for row in rows if not row.status])}
            page = [(row, (row.status or status_of(loaded[row.number])).awaits) for row in rows]
            if self._lacking:
                page = [(row, (*awaits, *self._versions_awaited(row.identity, row.version))) for row, awaits in page]
            if wanted.awaiting is not None:
                page = [(row, awaits) for row, awaits in page if _is_awaited(wanted.awaiting, row.identity, awaits)]
            if page:
                yield page

    def _is_told_by_row(self, row: Row, awaits: Awaits) -> bool:
        """Otherwise some wait has keys or a time of its own, and the enactment must be read."""
        is_plain = all(kind not in ("grant", "timer") for kind, _, _ in awaits)
        return is_plain and row.status is not None and not self._contract_of(row.version).has_inner_keys

    def _contract_of(self, version: str) -> Contract:
        contracts = self._enactments.contracts
        return contracts.get(version) or list(contracts.values())[-1]

    def _versions_awaited(self, identity: Identity, version: str) -> Awaits:
        cast = identity.cast(self._contract_of(version).roles).items()
        return tuple(("version", version, role) for role, party in cast if version in self._lacking.get(party, ()))

    def _waits_of(self, enactment: StoredEnactment) -> list[Wait]:
        def wait_for(awaited: Awaited) -> Wait:
            """It leaves out the value that a binding will get once it is started."""
            address, outer = awaited.address, len(enactment.address)
            bound = (pair for depth, pair in enumerate(address, 1) if enactment.exists(address[: max(depth, outer)]))
            return Wait(awaited.kind, awaited.name, awaited.role, dict(bound), _time(awaited.since))

        versions = self._versions_awaited(enactment.identity, enactment.version)
        upgrades = (Awaited(*one, enactment.address, enactment.ledger.changed_at) for one in versions)
        return [wait_for(awaited) for awaited in (*awaited_in(enactment), *upgrades)]


def _matches(value: str, pattern: str) -> bool:
    return value == pattern or ("*" in pattern and fnmatch.fnmatchcase(value, pattern.translate(_LITERAL)))


# Only * has a meaning in a pattern.
_LITERAL = str.maketrans({"[": "[[]", "?": "[?]"})


def _is_awaited(name: str, identity: Identity, awaits: Awaits) -> bool:
    return any(name in (role, identity.party_of(role)) for _, _, role in awaits)


def _time(seconds: float) -> datetime:
    return datetime.fromtimestamp(seconds, UTC)
