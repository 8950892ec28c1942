"""Removes ended enactments. Of each, only a hash of its keys and parties stays, so that it is never opened anew."""

from __future__ import annotations

import hashlib

from .database import Database
from .mail import UNDELIVERED

# An enactment stays while a method has not returned for one of its events. Unless it is abandoned, as when a peer has
# gone for good, it also stays while one of its items is still to be sent.
PRUNABLE = f"""SELECT id, keys, parties FROM enactments
    WHERE NOT is_open AND changed <= ? AND (? OR NOT may_go_on)
    AND id NOT IN (SELECT enactment FROM unannounced CROSS JOIN events ON id = unannounced.event
                   WHERE enactment IS NOT NULL)
    AND (id IN (SELECT enactment FROM notes WHERE CAST(subject AS TEXT) LIKE '["abandoned",%')
         OR id NOT IN (SELECT enactment FROM outbox WHERE {UNDELIVERED}
                       OR stage = 1 AND receiver IN (SELECT name FROM temp.confirming)))"""


def digest_of(keys: bytes, parties: bytes) -> bytes:
    return hashlib.blake2b(keys + parties, digest_size=16).digest()


def prune(database: Database, before: float, with_optional: bool, confirming: list[str]) -> int:
    """
    In one transaction, which the caller commits. Returns how many enactments have gone.

    `confirming` are the peers that acknowledge on NATS. An item that they have not acknowledged stays.
    """
    database.change("CREATE TEMP TABLE confirming (name TEXT PRIMARY KEY)")
    database.change_many("INSERT INTO temp.confirming VALUES (?)", [(name,) for name in confirming])
    database.change("CREATE TEMP TABLE gone (id INTEGER PRIMARY KEY, digest BLOB)")
    database.connection.create_function("digest_of", 2, digest_of)
    sql = f"INSERT INTO temp.gone SELECT id, digest_of(keys, parties) FROM ({PRUNABLE})"
    count = database.change(sql, before, with_optional).rowcount
    database.change("INSERT OR IGNORE INTO pruned SELECT digest FROM temp.gone ORDER BY digest")
    for table in ("messages", "notes", "events", "outbox"):
        database.change(f"DELETE FROM {table} WHERE enactment IN (SELECT id FROM temp.gone)")
    database.change("DELETE FROM enactments WHERE id IN (SELECT id FROM temp.gone)")
    database.change(
        "DELETE FROM events WHERE enactment IS NULL AND time <= ? AND id NOT IN (SELECT event FROM unannounced)", before
    )
    for table in ("confirming", "gone"):
        database.change(f"DROP TABLE temp.{table}")
    return count


def erase(database: Database) -> bool:
    """
    SQLite keeps deleted rows in free pages and in its log. This writes the file anew, and empties the log.
    Returns False where the disk lacks the room for that, or a reader has kept the log from being emptied.
    """
    if database.try_to("VACUUM") is None:
        return False
    outcome = database.try_to("PRAGMA wal_checkpoint(TRUNCATE)")
    return outcome is not None and not outcome[0][0]
