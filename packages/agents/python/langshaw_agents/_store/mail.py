"""The two queues of a store: the items that peers have not yet confirmed, and those that cannot be used yet."""

from __future__ import annotations

import functools
import hashlib
from collections.abc import Iterable, Iterator, Sequence
from enum import IntEnum
from typing import Literal, NamedTuple

from .._rules.identity import Parties
from .._rules.values import encode
from .database import Database

ItemKind = Literal["message", "refusal", "abandon"]


class Stage(IntEnum):
    TO_SEND = 0
    # The NATS server has it, and its receiver has not said that it has it too.
    HANDED_OVER = 1
    # Its receiver is not known to be able to read it.
    PARKED = 2
    # It waits until its receiver has acknowledged the abandonment of its enactment.
    BEHIND = 3


class NewItem(NamedTuple):
    number: int
    receiver: str
    kind: ItemKind
    enactment: int | None
    schema: str | None
    payload: bytes
    run: str
    version: str
    parties: Parties


class OutgoingItem(NamedTuple):
    number: int
    # The run of the agent that has made it.
    run: str
    kind: ItemKind
    schema: str | None
    payload: bytes
    # Of its enactment. The parties are JSON, as `Parties`.
    version: str
    parties: bytes


class HeldItem(NamedTuple):
    number: int
    sender: str
    reason: str
    item: bytes


class HeldCount(NamedTuple):
    # Empty where it is not known.
    sender: str
    reason: str
    messages: int


ITEMS = """SELECT id, run, kind, schema, payload, version, parties FROM outbox
    WHERE receiver = ? AND stage = 0 AND id > ? AND id <= ? ORDER BY id LIMIT ?"""
# What a server has accepted counts as delivered, though it is kept until its receiver acknowledges it.
UNDELIVERED = "stage != 1"


class Mail:
    def __init__(self, database: Database) -> None:
        self._database = database

    # The outbox. Within one run of the agent, its numbers only rise.

    def add(self, items: Sequence[NewItem]) -> None:
        rows = [(*item[:-1], encoded_parties(item.parties)) for item in items]
        self._database.change_many("INSERT INTO outbox VALUES (?, ?, 0, ?, ?, ?, ?, ?, ?, ?)", rows)

    def last_number(self) -> int:
        return int(self._database.read_one("SELECT coalesce(max(id), 0) FROM outbox"))

    def receivers(self, stage: Stage) -> list[str]:
        sql = "SELECT DISTINCT receiver FROM outbox WHERE stage = ?"
        return [receiver for (receiver,) in self._database.read(sql, int(stage))]

    def undelivered(self, enactment: int | None = None) -> dict[str, int]:
        """For each receiver, how many items are still to be sent."""
        sql = f"SELECT receiver, count(*) FROM outbox WHERE {UNDELIVERED} AND (? IS NULL OR enactment = ?) GROUP BY 1"
        return dict(self._database.read(sql, enactment, enactment))

    def between(self, receiver: str, after: int, last: int, limit: int) -> list[OutgoingItem]:
        """Those to send, oldest first."""
        return list(map(OutgoingItem._make, self._database.read(ITEMS, receiver, after, last, limit)))

    def remove(self, receiver: str, items: Iterable[tuple[str, int]]) -> None:
        """Each item is a run and a number."""
        sql = "DELETE FROM outbox WHERE id = ? AND run = ? AND receiver = ?"
        self._database.change_many(sql, [(number, run, receiver) for run, number in items])

    def set_stage(self, numbers: Iterable[int], stage: Stage) -> None:
        self._database.change_many(f"UPDATE outbox SET stage = {int(stage)} WHERE id = ?", [(n,) for n in numbers])

    def send_again(self, receiver: str, stage: Stage, first: int, last: int) -> int:
        """Returns how many items that were at this stage are now to be sent."""
        sql = "UPDATE outbox SET stage = 0 WHERE receiver = ? AND stage = ? AND id BETWEEN ? AND ?"
        return self._database.change(sql, receiver, int(stage), first, last).rowcount

    def put_behind(self, receiver: str, enactment: int) -> list[int]:
        """Holds the enactment's undelivered items back. Returns their numbers."""
        sql = f"SELECT id FROM outbox WHERE receiver = ? AND enactment = ? AND {UNDELIVERED}"
        numbers = [number for (number,) in self._database.read(sql, receiver, enactment)]
        self.set_stage(numbers, Stage.BEHIND)
        return numbers

    def let_follow(self, abandonment: int, receiver: str, enactment: int) -> bool:
        """Frees the items behind an abandonment, unless that is still in the outbox. Returns whether it has left."""
        if self._database.read("SELECT 1 FROM outbox WHERE id = ?", abandonment):
            return False
        sql = "UPDATE outbox SET stage = 0 WHERE receiver = ? AND stage = 3 AND enactment = ?"
        self._database.change(sql, receiver, enactment)
        return True

    def drop_abandonments(self, receiver: str) -> None:
        """Drops those that have outlived their enactments."""
        self._database.change("DELETE FROM outbox WHERE receiver = ? AND enactment IS NULL", receiver)

    def abandonments(self) -> dict[int, tuple[str, int]]:
        """The receiver and the enactment of each abandonment in the outbox, by its number."""
        sql = "SELECT id, receiver, enactment FROM outbox WHERE kind = 'abandon' AND enactment IS NOT NULL"
        return {number: (receiver, enactment) for number, receiver, enactment in self._database.read(sql)}

    def handed_over(self, receiver: str) -> range:
        """From the lowest number at that stage to the highest."""
        own = "FROM outbox WHERE receiver = ? AND stage = 1"
        ((first, last),) = self._database.read(
            f"SELECT (SELECT min(id) {own}), (SELECT max(id) {own})", receiver, receiver
        )
        return range(0) if first is None else range(first, last + 1)

    def trim_handed_over(self, receiver: str, kept: int) -> None:
        own = "FROM outbox WHERE receiver = ? AND stage = 1"
        if last := self._database.read_one(f"SELECT id {own} ORDER BY id DESC LIMIT 1 OFFSET ?", receiver, kept):
            self._database.change(f"DELETE {own} AND id <= ?", receiver, last)

    # The holding area.

    def is_held(self, sender: str, item: bytes) -> bool:
        return bool(self._database.read("SELECT 1 FROM held WHERE digest = ?", _digest(sender, item)))

    def hold(self, sender: str, item: bytes, reason: str, version: str | None, time: float) -> None:
        sql = "INSERT INTO held VALUES (NULL, ?, ?, ?, ?, ?, ?)"
        self._database.change(sql, sender, _digest(sender, item), reason, version, time, item)

    def set_reason(self, number: int, reason: str, version: str | None) -> None:
        self._database.change("UPDATE held SET reason = ?, version = ? WHERE id = ?", reason, version, number)

    def remove_held(self, number: int) -> None:
        self._database.change("DELETE FROM held WHERE id = ?", number)

    def drop_held(self, before: float) -> int:
        return self._database.change("DELETE FROM held WHERE time < ?", before).rowcount

    def held(self) -> Iterator[HeldItem]:
        """Oldest first. Those that are added meanwhile are left out."""
        last = self._database.read_one("SELECT coalesce(max(id), 0) FROM held")
        pages = self._database.pages("SELECT id, sender, reason, item FROM held WHERE id <= ?", last)
        return (HeldItem._make(row) for page in pages for row in page)

    def held_size(self, sender: str) -> tuple[int, int]:
        """How many items, and how many bytes."""
        sql = "SELECT count(*), coalesce(sum(length(item)), 0) FROM held WHERE sender = ?"
        ((count, size),) = self._database.read(sql, sender)
        return count, size

    def held_counts(self) -> list[HeldCount]:
        sql = "SELECT sender, reason, count(*) FROM held GROUP BY sender, reason ORDER BY 3 DESC"
        return list(map(HeldCount._make, self._database.read(sql)))

    def lacking_versions(self) -> dict[str, list[str]]:
        """For each sender, the versions that the project needs before it can use that sender's held items."""
        found: dict[str, list[str]] = {}
        sql = "SELECT DISTINCT sender, version FROM held WHERE version IS NOT NULL ORDER BY 1, 2"
        for sender, version in self._database.read(sql):
            found.setdefault(sender, []).append(version)
        return found


def _digest(sender: str, item: bytes) -> bytes:
    return hashlib.blake2b(b"%b\0%b" % (sender.encode(errors="replace"), item), digest_size=16).digest()


@functools.lru_cache(maxsize=1000)
def encoded_parties(parties: Parties) -> bytes:
    return encode(parties)
