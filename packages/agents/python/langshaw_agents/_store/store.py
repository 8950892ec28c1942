"""The interface to a role's store. Nothing is durable until `commit` has returned."""

from __future__ import annotations

import asyncio
import contextlib
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from .._rules.changes import NewMessage, Note, Subject
from .._rules.contract import Contract
from .._rules.events import Event
from .._rules.identity import Identity
from .._rules.values import Value, encode
from . import files, pruning
from .database import Database
from .mail import Mail
from .rewriting import Rewrite
from .rows import Rows, encoded, pairs
from .tables import FORMAT

# The timers of a suspended enactment wait until it is resumed.
RUNNING_TIMERS = "notes CROSS JOIN enactments ON id = enactment WHERE due IS NOT NULL AND NOT is_suspended"
# Brings a database of an earlier format up to date.
Migration = Callable[[Database], None]


class StoredMessage(NamedTuple):
    schema: str
    # These are spelt as on the wire.
    keys: list[str]
    payload: Mapping[str, Value]
    time: float


class Store:
    def __init__(self, database: Database) -> None:
        self.label = database.label
        self.mail = Mail(database)
        self.rows = Rows(database)
        # Pruning and erasing hold this, because each takes many turns and must not overlap the other.
        self.upkeep = asyncio.Lock()
        self._database = database
        self._settings = {name: database.decode(value) for name, value in database.read("SELECT * FROM settings")}
        self.last_event: int = max(self.last_lost_event, database.read_one("SELECT coalesce(max(id), 0) FROM events"))
        self._read_schemas()

    @classmethod
    def open(cls, path: Path, migrate: Migration, fresh: bool = False) -> Store:
        """For the one process that may write."""
        return cls._migrated(files.open_to_write(path, fresh), migrate)

    @classmethod
    def open_to_read(cls, path: Path, migrate: Migration) -> Store:
        """This works while the agent runs, and changes no file."""
        return cls._migrated(files.open_to_read(path), migrate)

    @classmethod
    def in_memory(cls) -> Store:
        return cls(files.in_memory())

    @classmethod
    def _migrated(cls, database: Database, migrate: Migration) -> Store:
        with contextlib.ExitStack() as on_failure:
            on_failure.callback(database.close)
            if database.read_one("PRAGMA user_version") < FORMAT:
                migrate(database)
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

    def copy(self) -> Store:
        """A backup in memory, for a simulation. Call it between transactions."""
        return Store(files.copy_in_memory(self._database))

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
        sql = "UPDATE enactments SET awaits = NULL, may_go_on = NOT is_open WHERE awaits NOT NULL AND version = ?"
        database.change(sql, version)
        for name, schema in contract.schemas.items():
            if (version, name) not in self._schema_ids:
                keys = encode([schema.carried[key] for key in schema.keys])
                database.change("INSERT INTO schemas VALUES (NULL, ?, ?, ?)", version, name, keys)
        self._read_schemas()

    def contracts_but(self, versions: Sequence[str]) -> list[Contract]:
        sql = f"SELECT contract FROM contracts WHERE version NOT IN ({', '.join('?' * len(versions))})"
        return [Contract(self._database.decode(text)) for (text,) in self._database.read(sql, *versions)]

    # Pruning.

    @property
    def is_unused(self) -> bool:
        return not self._database.read("SELECT 1 FROM enactments LIMIT 1") and not self.has_pruned

    @property
    def has_pruned(self) -> bool:
        return bool(self.setting("has pruned"))

    def is_pruned(self, identity: Identity) -> bool:
        sql = "SELECT 1 FROM pruned WHERE digest = ?"
        return self.has_pruned and bool(self._database.read(sql, pruning.digest_of(*encoded(identity))))

    def prune(self, before: float, with_dormant: bool, confirming: list[str]) -> Iterator[int]:
        """See pruning.py. The values stay on the disk until `erase`."""
        for count, last_event in pruning.prune(self._database, before, with_dormant, confirming):
            self.note_lost_events(last_event)
            self.set_setting("has pruned", self.has_pruned or count > 0)
            self.set_setting("must erase", True)
            yield count

    @property
    def must_erase(self) -> bool:
        return bool(self.setting("must erase"))

    async def erase(self) -> bool:
        """Commits. Returns whether the disk is now free of all that was pruned. Hold `upkeep` meanwhile."""
        if self.must_erase:
            rewrite = Rewrite(self._database)
            copying = asyncio.get_running_loop().run_in_executor(None, rewrite.copy)
            try:
                await asyncio.shield(copying)
            finally:
                await asyncio.wait([copying])
                self.commit()
                is_erased = rewrite.finish()
            self.set_setting("must erase", not is_erased)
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
            found[number].append(StoredMessage(*self._schemas[schema], decode(text), time))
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
        due: float | None = self._database.read_one(f"SELECT due FROM {RUNNING_TIMERS} ORDER BY due LIMIT 1")
        return due

    def due_timers(self, now: float, limit: int) -> list[tuple[Identity, Subject]]:
        sql = f"SELECT keys, parties, subject FROM {RUNNING_TIMERS} AND due <= ? ORDER BY due LIMIT ?"
        rows = self._database.read(sql, now, limit)
        return [(self.rows.identity(keys, parties), self._subject(subject)) for keys, parties, subject in rows]

    # Events. One is unannounced until it has been printed, and the role's method for it has returned.

    def add_events(self, events: Sequence[tuple[int | None, Event]], time: float) -> range:
        """Each comes with its enactment. Returns their numbers."""
        numbers = range(self.last_event + 1, self.last_event + 1 + len(events))
        self.last_event += len(events)
        rows = [(n, encode(event.as_json()), owner, time) for n, (owner, event) in zip(numbers, events, strict=True)]
        self._database.change_many("INSERT INTO events VALUES (?, ?, ?, ?)", rows)
        self._database.change_many("INSERT INTO unannounced VALUES (?)", [(number,) for number in numbers])
        return numbers

    @property
    def last_lost_event(self) -> int:
        """Up to this id, events may be missing. No such id is given out again."""
        return int(self.setting("last lost event") or 0)

    def note_lost_events(self, last: int) -> None:
        self.set_setting("last lost event", max(last, self.last_lost_event))
        self.last_event = max(last, self.last_event)

    def note_gaps(self, now: float) -> None:
        """For a store that replaces another. No store has had more events than there were microseconds."""
        self.set_setting("has gaps", True)
        self.note_lost_events(int(now * 1_000_000))

    def events_after(self, last: int, limit: int) -> list[tuple[int, Event]]:
        rows = self._database.read("SELECT id, event FROM events WHERE id > ? ORDER BY id LIMIT ?", last, limit)
        return [(number, self._event(event)) for number, event in rows]

    def set_announced(self, numbers: Sequence[int]) -> None:
        self._database.change_many("DELETE FROM unannounced WHERE event = ?", [(number,) for number in numbers])

    def unannounced(self) -> list[tuple[int, Identity | None, Event]]:
        sql = """SELECT events.id, keys, parties, events.event FROM unannounced
            CROSS JOIN events ON events.id = unannounced.event LEFT JOIN enactments ON enactments.id = enactment
            ORDER BY 1"""
        return [
            (number, self.rows.identity(keys, parties) if keys else None, self._event(event))
            for number, keys, parties, event in self._database.read(sql)
        ]

    def history(self, enactment: int | None = None) -> Iterator[Event]:
        among = "1" if enactment is None else f"enactment = {enactment:d}"
        pages = self._database.pages(f"SELECT id, event FROM events WHERE {among}")
        return (self._event(event) for page in pages for _, event in page)

    def _read_schemas(self) -> None:
        rows = self._database.read("SELECT * FROM schemas")
        self._schemas = {number: (name, self._database.decode(keys)) for number, _, name, keys in rows}
        self._schema_ids = {(version, name): number for number, version, name, _ in rows}

    def _parts_of(self, table: str, columns: str, enactments: Sequence[int]) -> list[Any]:
        sql = f"SELECT enactment, {columns} FROM {table} WHERE enactment IN ({','.join('?' * len(enactments))})"
        return self._database.read(f"{sql} ORDER BY rowid", *enactments)

    def _subject(self, stored: bytes) -> Subject:
        kind, address, name = self._database.decode(stored)
        return Subject(kind, pairs(address), name)

    def _event(self, stored: bytes) -> Event:
        return Event.from_json(self._database.decode(stored))
