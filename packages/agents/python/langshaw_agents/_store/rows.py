"""The table of enactments. A row says enough to count and pick an enactment without reading its messages."""

from __future__ import annotations

import functools
import json
from collections.abc import Iterator, Sequence
from typing import Any, Literal, NamedTuple

from .._rules.changes import Phase, Status
from .._rules.identity import Identity
from .._rules.knowledge import Address
from .._rules.values import Value, encode
from .database import Database
from .mail import encoded_parties

# A stale enactment's status must be worked out again. Until then the enactment counts as open or dormant.
Selection = Literal["open", "dormant", "unsettled", "suspended", "stale", "deciding"]
SELECTIONS = {
    "open": "INDEXED BY open_enactments WHERE is_open",
    "dormant": "WHERE may_go_on",
    "unsettled": "WHERE (is_open OR may_go_on)",
    "suspended": "WHERE is_suspended",
    "deciding": "WHERE has_offers",
    "stale": "INDEXED BY stale_enactments WHERE awaits IS NULL",
}
ROWS = """SELECT id, keys, parties, version, opened, changed, is_open, has_offers, may_go_on, awaits, is_suspended
    FROM enactments"""


class Row(NamedTuple):
    """An enactment, without its messages and notes."""

    number: int
    identity: Identity
    # Empty where a store of format 1 did not record it.
    version: str
    opened: float
    # While it is open, the time of its last message. Otherwise, that of its last change.
    changed: float
    # None where it must be worked out again.
    status: Status | None


class Rows:
    def __init__(self, database: Database) -> None:
        self._database = database

    def with_keys(self, keys: Address) -> list[Row]:
        """These enactments differ in their parties."""
        return [self._row(row) for row in self._database.read(f"{ROWS} WHERE keys = ? ORDER BY id", encode(keys))]

    def find(self, identity: Identity) -> Row | None:
        rows = self._database.read(f"{ROWS} WHERE keys = ? AND parties = ?", *encoded(identity))
        return self._row(rows[0]) if rows else None

    def pages(self, selection: Selection, after: int = 0) -> Iterator[list[Row]]:
        """Oldest first, from the first with a higher number than `after`. Those added meanwhile are left out."""
        last = self._database.read_one("SELECT coalesce(max(id), 0) FROM enactments")
        pages = self._database.pages(f"{ROWS} {SELECTIONS[selection]} AND id <= ?", last, after=after)
        return ([self._row(row) for row in page] for page in pages)

    def counts(self, selection: Selection) -> dict[str, int]:
        """By version."""
        return dict(self._database.read(f"SELECT version, count(*) FROM enactments {SELECTIONS[selection]} GROUP BY 1"))

    def oldest_opening(self) -> float | None:
        """When the oldest open enactment was opened."""
        sql = "SELECT opened FROM enactments WHERE is_open ORDER BY id LIMIT 1"
        opened: float | None = self._database.read_one(sql)
        return opened

    def parties(self) -> set[str]:
        """Each party with a name of its own that some enactment has."""
        casts = self._database.read("SELECT DISTINCT parties FROM enactments")
        return {party for (cast,) in casts for _, party in self._database.decode(cast)}

    def add(self, identity: Identity, version: str, status: Status, time: float) -> int:
        sql = "INSERT INTO enactments VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)"
        return self._database.change(sql, *encoded(identity), version, time, time, *_columns_of(status)).lastrowid or 0

    def set_statuses(self, statuses: Sequence[tuple[int, Status, float]]) -> None:
        """Each comes with the number of its enactment, and with the time of its change."""
        sql = """UPDATE enactments SET changed = ?, is_open = ?, has_offers = ?, may_go_on = ?, awaits = ?,
            is_suspended = ? WHERE id = ?"""
        self._database.change_many(sql, [(time, *_columns_of(one), number) for number, one, time in statuses])

    def identity(self, keys: bytes, parties: bytes) -> Identity:
        decode = self._database.decode
        return Identity(pairs(decode(keys)), () if parties == b"[]" else pairs(decode(parties)))

    def _row(self, columns: Sequence[Any]) -> Row:
        number, keys, parties, version, opened, changed = columns[:6]
        try:
            status = _status_in(*columns[6:])
        except ValueError as error:
            raise self._database.fail(error) from error
        return Row(number, self.identity(keys, parties), version, opened, changed, status)


def pairs(decoded: Value) -> Address:
    return tuple(map(tuple, decoded))


def encoded(identity: Identity) -> tuple[bytes, bytes]:
    return encode(identity.keys), encoded_parties(identity.parties)


@functools.lru_cache(maxsize=1000)
def _columns_of(status: Status) -> tuple[int, int, int, bytes, int]:
    is_open, may_go_on = status.condition == "open", status.condition == "dormant"
    return int(is_open), int(status.has_offers), int(may_go_on), encode(status.awaits), int(status.is_suspended)


@functools.lru_cache(maxsize=1000)
def _status_in(is_open: int, has_offers: int, may_go_on: int, awaits: bytes | None, is_suspended: int) -> Status | None:
    if awaits is None:
        return None
    condition: Phase = "open" if is_open else "dormant" if may_go_on else "settled"
    return Status(condition, bool(has_offers), bool(is_suspended), tuple(map(tuple, json.loads(awaits))))
