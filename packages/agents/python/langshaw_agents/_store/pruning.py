"""Removes enactments. Only a hash of the keys and parties of each stays, so that it is never opened anew."""

from __future__ import annotations

import hashlib
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from .database import Database
from .mail import UNDELIVERED

CANDIDATES = """SELECT id, keys, parties FROM enactments
    WHERE NOT is_open AND NOT is_suspended AND changed <= ? AND (? OR NOT may_go_on)"""


class Step(NamedTuple):
    enactments: int
    # The highest id of an event that it has removed, or 0.
    last_event: int


def digest_of(keys: bytes, parties: bytes) -> bytes:
    return hashlib.blake2b(keys + parties, digest_size=16).digest()


def prune(database: Database, before: float, with_dormant: bool, confirming: Sequence[str]) -> Iterator[Step]:
    """
    Removes a few enactments at a time. The caller commits each step.

    `confirming` are the peers that acknowledge on NATS.
    """
    for rows in database.pages(CANDIDATES, before, with_dormant):
        kept = _still_needed(database, [number for number, _, _ in rows], confirming)
        gone = {number: digest_of(keys, parties) for number, keys, parties in rows if number not in kept}
        database.change_many("INSERT OR IGNORE INTO pruned VALUES (?)", [(digest,) for digest in gone.values()])
        among = f"IN ({_listed(gone)})"
        database.change(f"UPDATE outbox SET enactment = NULL WHERE kind = 'abandon' AND enactment {among}")
        last_event = _remove_events(database, f"enactment {among}")
        for table in ("messages", "notes", "outbox"):
            database.change(f"DELETE FROM {table} WHERE enactment {among}")
        database.change(f"DELETE FROM enactments WHERE id {among}")
        yield Step(len(gone), last_event)
    loose = "enactment IS NULL AND time <= ? AND id NOT IN (SELECT event FROM unannounced)"
    yield Step(0, _remove_events(database, loose, before))


def _remove_events(database: Database, condition: str, *parameters: object) -> int:
    last: int = database.read_one(f"SELECT coalesce(max(id), 0) FROM events WHERE {condition}", *parameters)
    database.change(f"DELETE FROM events WHERE {condition}", *parameters)
    return last


def _still_needed(database: Database, numbers: list[int], confirming: Sequence[str]) -> set[int]:
    """
    An enactment is kept while it has a pending callback, or an item that its receiver does not have yet.
    The items of an abandoned enactment do not count, because their receiver may have gone for good.
    """
    among = f"enactment IN ({_listed(numbers)})"
    sql = f"""SELECT enactment FROM outbox WHERE {among}
            AND ({UNDELIVERED} OR receiver IN ({", ".join("?" * len(confirming))}))
        EXCEPT SELECT enactment FROM notes WHERE {among} AND CAST(subject AS TEXT) LIKE '["abandoned",%'
        UNION SELECT enactment FROM events WHERE {among} AND id IN (SELECT event FROM unannounced)"""
    return {number for (number,) in database.read(sql, *confirming)}


def _listed(numbers: Sequence[int] | dict[int, bytes]) -> str:
    return ", ".join(map(str, numbers))
