"""The interface to a role's store. Nothing is durable until `commit` has returned."""

from __future__ import annotations

import contextlib
import functools
import json
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from .._rules.changes import NewMessage, Note, Standing, Subject
from .._rules.contract import Contract
from .._rules.events import Event
from .._rules.identity import Identity, Parties
from .._rules.knowledge import Address
from .._rules.values import Value, encode
from . import files, pruning
from .database import Database
from .mail import Mail
from .migration import migrate
from .tables import FORMAT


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
    standing: Standing | None


class StoredMessage(NamedTuple):
    schema: str
    # These are spelt as on the wire.
    keys: list[str]
    payload: Mapping[str, Value]
    # Of the payload as JSON.
    size: int
    time: float


ROWS = "SELECT id, keys, parties, version, opened, changed, is_open, has_offers, may_go_on, awaits FROM enactments"


class Store:
    def __init__(self, database: Database) -> None:
        self.label = database.label
        self.mail = Mail(database)
        self._database = database
        self._settings = {name: database.decode(value) for name, value in database.read("SELECT * FROM settings")}
        self._last_event: int = database.read_one("SELECT coalesce(max(id), 0) FROM events")
        self._read_schemas()

    @classmethod
    def open(cls, path: Path, contracts: Sequence[Contract], fresh: bool = False) -> Store:
        """For the one process that may write. The contracts are the project's, oldest first."""
        return cls._migrated(files.open_to_write(path, fresh), contracts, may_strand=False)

    @classmethod
    def open_to_read(cls, path: Path, contracts: Sequence[Contract]) -> Store:
        """This works while the agent runs, and changes no file."""
        return cls._migrated(files.open_to_read(path), contracts, may_strand=True)

    @classmethod
    def in_memory(cls) -> Store:
        return cls(files.in_memory())

    @classmethod
    def _migrated(cls, database: Database, contracts: Sequence[Contract], may_strand: bool) -> Store:
        with contextlib.ExitStack() as on_failure:
            on_failure.callback(database.close)
            if database.read_one("PRAGMA user_version") < FORMAT:
                migrate(database, contracts, may_strand)
            store = cls(database)
            on_failure.pop_all()
        return store

    @property
    def has_changes(self) -> bool:
        return self._database.has_changes

    @property
    def has_failed(self) -> bool:
        """After that it refuses everything."""
        return self._database.failure is not None

    def commit(self) -> None:
        self._database.commit()

    def checkpoint(self) -> None:
        """Copies the committed changes into the main file. Call it between transactions."""
        self._database.try_to("PRAGMA wal_checkpoint(PASSIVE)")

    def after_crash(self) -> Store:
        """The same store, without what was not committed."""
        self._database.connection.rollback()
        return Store(self._database)

    def close(self) -> None:
        self._database.close()

    def setting(self, name: str) -> Value:
        return self._settings.get(name)

    def settings_under(self, prefix: str) -> dict[str, Value]:
        """By the rest of their names."""
        settings = tuple(self._settings.items())
        return {name.removeprefix(prefix): value for name, value in settings if name.startswith(prefix)}

    def set_setting(self, name: str, value: Value) -> None:
        if self._settings.get(name) != value:
            self._settings[name] = value
            self._database.change("INSERT OR REPLACE INTO settings VALUES (?, ?)", name, encode(value))

    # Versions.

    def adopt(self, contract: Contract) -> None:
        """An edit of `what`, or of which actions are optional, can change a contract and keep its version."""
        database, version, text = self._database, contract.version, encode(contract.data)
        if database.read_one("SELECT contract FROM contracts WHERE version = ?", version) == text:
            return
        database.change("INSERT OR REPLACE INTO contracts VALUES (?, ?)", version, text)
        database.change("UPDATE enactments SET awaits = NULL WHERE awaits NOT NULL AND version = ?", version)
        for name, schema in contract.schemas.items():
            if (version, name) not in self._schema_ids:
                keys = encode([schema.carried[key] for key in schema.keys])
                database.change("INSERT INTO schemas VALUES (NULL, ?, ?, ?)", version, name, keys)
        self._read_schemas()

    def contracts_but(self, versions: Sequence[str]) -> list[Contract]:
        sql = f"SELECT contract FROM contracts WHERE version NOT IN ({', '.join('?' * len(versions))})"
        return [Contract(self._database.decode(text)) for (text,) in self._database.read(sql, *versions)]

    def open_counts(self) -> dict[str, int]:
        """By version."""
        return dict(self._database.read("SELECT version, count(*) FROM enactments WHERE is_open GROUP BY version"))

    # Enactments.

    def rows_with(self, keys: Address) -> list[Row]:
        """They differ in their parties."""
        return [self._row(row) for row in self._database.read(f"{ROWS} WHERE keys = ? ORDER BY id", encode(keys))]

    def row_of(self, identity: Identity) -> Row | None:
        rows = self._database.read(f"{ROWS} WHERE keys = ? AND parties = ?", *_encoded(identity))
        return self._row(rows[0]) if rows else None

    def open_rows(self) -> Iterator[list[Row]]:
        """Oldest first, a page at a time. Those that are added meanwhile are left out."""
        last = self._database.read_one("SELECT coalesce(max(id), 0) FROM enactments")
        pages = self._database.pages(f"{ROWS} INDEXED BY open_enactments WHERE is_open AND id <= ?", last)
        return ([self._row(row) for row in page] for page in pages)

    def closed_rows_without_standing(self, version: str) -> Iterator[list[Row]]:
        pages = self._database.pages(f"{ROWS} WHERE NOT is_open AND awaits IS NULL AND version = ?", version)
        return ([self._row(row) for row in page] for page in pages)

    def oldest_opening(self) -> float | None:
        """When the oldest open enactment was opened."""
        opened: float | None = self._database.read_one(
            "SELECT opened FROM enactments WHERE is_open ORDER BY id LIMIT 1"
        )
        return opened

    @property
    def is_unused(self) -> bool:
        return not self._database.read("SELECT 1 FROM enactments LIMIT 1") and not self.has_pruned

    def add_enactment(self, identity: Identity, version: str, standing: Standing, time: float) -> int:
        sql = "INSERT INTO enactments VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?, ?)"
        return (
            self._database.change(sql, *_encoded(identity), version, time, time, *_columns_of(standing)).lastrowid or 0
        )

    def set_standings(self, standings: Sequence[tuple[int, Standing, float]]) -> None:
        """Each is for an enactment, and has the time of its change."""
        sql = "UPDATE enactments SET changed = ?, is_open = ?, has_offers = ?, may_go_on = ?, awaits = ? WHERE id = ?"
        self._database.change_many(sql, [(time, *_columns_of(one), number) for number, one, time in standings])

    # Pruning.

    @property
    def has_pruned(self) -> bool:
        return bool(self.setting("has pruned"))

    def is_pruned(self, identity: Identity) -> bool:
        sql = "SELECT 1 FROM pruned WHERE digest = ?"
        return self.has_pruned and bool(self._database.read(sql, pruning.digest_of(*_encoded(identity))))

    def prune(self, before: float, with_optional: bool, confirming: list[str]) -> int:
        """See pruning.py. Their values stay on the disk until `erase`."""
        count = pruning.prune(self._database, before, with_optional, confirming)
        self.set_setting("has pruned", self.has_pruned or count > 0)
        self.set_setting("must erase", True)
        return count

    def erase(self) -> bool:
        """Commits. Returns whether the disk is now free of all that was pruned."""
        self.commit()
        if self.setting("must erase") and pruning.erase(self._database):
            self.set_setting("must erase", False)
            self.commit()
        return not self.setting("must erase")

    # Messages and notes.

    def add_messages(self, messages: Sequence[tuple[int, str, NewMessage]]) -> None:
        """Each comes with its enactment, and with the version of that."""
        ids = self._schema_ids
        rows = [(number, ids[version, one.schema.name], one.payload, one.time) for number, version, one in messages]
        self._database.change_many("INSERT INTO messages VALUES (?, ?, ?, ?)", rows)

    def messages(self, enactments: Sequence[int]) -> Mapping[int, list[StoredMessage]]:
        found: dict[int, list[StoredMessage]] = defaultdict(list)
        decode = self._database.decode
        for number, schema, text, time in self._parts_of("messages", "schema, payload, time", enactments):
            found[number].append(StoredMessage(*self._schemas[schema], decode(text), len(text), time))
        return found

    def set_note(self, enactment: int, subject: Subject, note: Note | None) -> None:
        if note is None:
            self._database.change("DELETE FROM notes WHERE enactment = ? AND subject = ?", enactment, encode(subject))
            return
        due = note.value if subject.kind == "timer" else None
        sql = "INSERT OR REPLACE INTO notes VALUES (?, ?, ?, ?, ?)"
        self._database.change(sql, enactment, encode(subject), encode(note.value), note.time, due)

    def notes(self, enactments: Sequence[int]) -> Mapping[int, list[tuple[Subject, Note]]]:
        found: dict[int, list[tuple[Subject, Note]]] = defaultdict(list)
        for number, subject, value, time in self._parts_of("notes", "subject, value, time", enactments):
            found[number].append((self._subject(subject), Note(self._database.decode(value), time)))
        return found

    def next_timer(self) -> float | None:
        due: float | None = self._database.read_one("SELECT min(due) FROM notes WHERE due IS NOT NULL")
        return due

    def due_timers(self, now: float, limit: int) -> list[tuple[Identity, Subject]]:
        sql = """SELECT keys, parties, subject FROM notes CROSS JOIN enactments ON id = enactment
            WHERE due <= ? ORDER BY due LIMIT ?"""
        rows = self._database.read(sql, now, limit)
        return [(self._identity(keys, parties), self._subject(subject)) for keys, parties, subject in rows]

    # Events. One is unannounced until it has been printed, and the role's method for it has returned.

    def add_events(self, events: Sequence[tuple[int | None, Event]], time: float) -> range:
        """Each comes with its enactment. Returns their numbers."""
        numbers = range(self._last_event + 1, self._last_event + 1 + len(events))
        self._last_event += len(events)
        rows = [(n, encode(event.as_json()), owner, time) for n, (owner, event) in zip(numbers, events, strict=True)]
        self._database.change_many("INSERT INTO events VALUES (?, ?, ?, ?)", rows)
        self._database.change_many("INSERT INTO unannounced VALUES (?)", [(number,) for number in numbers])
        return numbers

    def set_announced(self, numbers: Sequence[int]) -> None:
        self._database.change_many("DELETE FROM unannounced WHERE event = ?", [(number,) for number in numbers])

    def unannounced(self) -> list[tuple[int, Identity | None, Event]]:
        sql = """SELECT events.id, keys, parties, events.event FROM unannounced
            CROSS JOIN events ON events.id = unannounced.event LEFT JOIN enactments ON enactments.id = enactment
            ORDER BY 1"""
        return [
            (number, self._identity(keys, parties) if keys else None, self._event(event))
            for number, keys, parties, event in self._database.read(sql)
        ]

    def history(self, enactment: int | None = None) -> Iterator[Event]:
        pages = self._database.pages("SELECT id, event FROM events WHERE (?1 IS NULL OR enactment = ?1)", enactment)
        return (self._event(event) for page in pages for _, event in page)

    def _read_schemas(self) -> None:
        rows = self._database.read("SELECT * FROM schemas")
        self._schemas = {number: (name, self._database.decode(keys)) for number, _, name, keys in rows}
        self._schema_ids = {(version, name): number for number, version, name, _ in rows}

    def _parts_of(self, table: str, columns: str, enactments: Sequence[int]) -> list[Any]:
        sql = f"SELECT enactment, {columns} FROM {table} WHERE enactment IN ({','.join('?' * len(enactments))})"
        return self._database.read(f"{sql} ORDER BY rowid", *enactments)

    def _row(self, columns: Sequence[Any]) -> Row:
        number, keys, parties, version, opened, changed = columns[:6]
        try:
            standing = _standing_in(*columns[6:])
        except ValueError as error:
            raise self._database.fail(error) from error
        return Row(number, self._identity(keys, parties), version, opened, changed, standing)

    def _identity(self, keys: bytes, parties: bytes) -> Identity:
        decode = self._database.decode
        return Identity(_pairs(decode(keys)), () if parties == b"[]" else _pairs(decode(parties)))

    def _subject(self, stored: bytes) -> Subject:
        kind, address, name = self._database.decode(stored)
        return Subject(kind, _pairs(address), name)

    def _event(self, stored: bytes) -> Event:
        return Event.from_json(self._database.decode(stored))


def _pairs(decoded: Value) -> Address:
    return tuple(map(tuple, decoded))


def _encoded(identity: Identity) -> tuple[bytes, bytes]:
    return encode(identity.keys), _encoded_parties(identity.parties)


@functools.lru_cache(maxsize=1000)
def _encoded_parties(parties: Parties) -> bytes:
    return encode(parties)


@functools.lru_cache(maxsize=1000)
def _columns_of(standing: Standing) -> tuple[int, int, int, bytes]:
    return int(standing.is_open), int(standing.has_offers), int(standing.may_go_on), encode(standing.awaits)


@functools.lru_cache(maxsize=1000)
def _standing_in(is_open: int, has_offers: int, may_go_on: int, awaits: bytes | None) -> Standing | None:
    if awaits is None:
        return None
    return Standing(bool(is_open), bool(has_offers), bool(may_go_on), tuple(map(tuple, json.loads(awaits))))
