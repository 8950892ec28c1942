"""What a role must remember across a crash. Nothing here is durable until `commit` has returned."""

from __future__ import annotations

import json
import uuid
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from .database import Database
from .design import Design, Morph
from .errors import SetupError, count_of
from .events import Event
from .knowledge import Address
from .values import Value, encode

ROWS_PER_PAGE = 500


class Subject(NamedTuple):
    """
    What a note is about. A note is something that the role has decided or learnt, and that is in no message.

    start: the role wants to open the enactment.     request: it wants this binding of an inner key.
    ask: the values of an action that awaits a grant.     refusal: the action that has blocked such an action.
    timer: when it is due, or None once it has run out.
    """

    kind: Literal["start", "request", "ask", "refusal", "timer"]
    address: Address
    # Of the action or the timer.
    name: str = ""


class Note(NamedTuple):
    value: Value
    time: float


@dataclass(frozen=True)
class StoredMessage:
    # None for a message that an earlier version of the protocol had.
    morph: Morph | None
    keys: list[str]
    # Spelt as on the wire.
    payload: Mapping[str, Value]
    # Of the payload as JSON.
    size: int
    time: float


class Store:
    def __init__(self, database: Database, design: Design) -> None:
        self.database = database
        self._design = design
        self._morphs_by_signature = {signature_of(morph): morph for morph in design.morphs.values()}
        self._read_settings()

    def fits_design(self) -> bool:
        return bool(self.setting("messages") == self._signatures())

    def adopt_design(self) -> None:
        """Makes the store one for the project's messages. Refuses where that would strand an enactment."""
        if self.fits_design():
            return
        stranded = self.open_count() or len(self.database.read("SELECT DISTINCT enactment FROM outbox"))
        if stranded:
            raise SetupError(
                f"The protocol's messages have changed, and the store {self.database.label} has "
                f"{count_of(stranded, 'open enactment')} of the earlier version. Finish them with that version of the "
                "project (--open lists them), or set the store aside with --fresh. Nothing was changed."
            )
        ((last,),) = self.database.read("SELECT coalesce(max(id), 0) FROM enactments")
        self.set_setting("messages", self._signatures())
        self.set_setting("retired", last)
        self.set_setting("id", self.setting("id") or uuid.uuid4().hex[:12])
        for signature in self._morphs_by_signature:
            self.database.insert("INSERT OR IGNORE INTO schemas (signature) VALUES (?)", signature)
        self.database.commit()
        self._read_settings()

    def setting(self, name: str) -> Value:
        return self._settings.get(name)

    def set_setting(self, name: str, value: Value) -> None:
        if self._settings.get(name) != value:
            self._settings[name] = value
            self.database.insert("INSERT OR REPLACE INTO settings VALUES (?, ?)", name, encode(value))

    def schema_id(self, morph: Morph) -> int:
        return self._schema_ids[morph]

    def morph_of(self, schema_id: int) -> Morph | None:
        return self._schemas[schema_id][0]

    # Enactments. Each has a number in the store.

    def find(self, address: Address) -> tuple[int, bool] | None:
        """Its number, and whether it is open."""
        rows = self.database.read("SELECT id, is_open FROM enactments WHERE keys = ?", encode(address))
        return (rows[0][0], bool(rows[0][1])) if rows else None

    def add_enactment(self, address: Address) -> int:
        return self.database.insert("INSERT INTO enactments (keys, is_open) VALUES (?, 1)", encode(address))

    def is_retired(self, enactment: int) -> bool:
        """Whether it was closed before the protocol's messages last changed."""
        return bool(enactment <= self.setting("retired"))

    def set_open(self, enactment: int, is_open: bool) -> None:
        self.database.change("UPDATE enactments SET is_open = ? WHERE id = ?", is_open, enactment)

    def open_count(self) -> int:
        return int(self.database.read("SELECT count(*) FROM enactments WHERE is_open")[0][0])

    def open_enactments(self) -> Iterator[Address]:
        """Oldest first. Those that are added meanwhile are left out."""
        ((last,),) = self.database.read("SELECT coalesce(max(id), 0) FROM enactments")
        rows = self._pages(f"SELECT id, keys FROM enactments WHERE is_open AND id <= {last} AND id > ?")
        return (as_address(self._decode(keys)) for _, keys in rows)

    # Messages.

    def add_message(self, enactment: int, morph: Morph, payload: bytes, time: float) -> None:
        sql = "INSERT INTO messages VALUES (?, ?, ?, ?)"
        self.database.insert(sql, enactment, self._schema_ids[morph], payload, time)

    def messages(self, enactment: int) -> list[StoredMessage]:
        sql = "SELECT schema, payload, time FROM messages WHERE enactment = ? ORDER BY rowid"
        rows = self.database.read(sql, enactment)
        return [
            StoredMessage(*self._schemas[schema], self._decode(text), len(text), time) for schema, text, time in rows
        ]

    # Notes.

    def put_note(self, enactment: int, subject: Subject, note: Note) -> None:
        due = note.value if subject.kind == "timer" else None
        sql = "INSERT OR REPLACE INTO notes VALUES (?, ?, ?, ?, ?)"
        self.database.insert(sql, enactment, encode(subject), encode(note.value), note.time, due)

    def remove_note(self, enactment: int, subject: Subject) -> None:
        self.database.change("DELETE FROM notes WHERE enactment = ? AND subject = ?", enactment, encode(subject))

    def notes(self, enactment: int) -> list[tuple[Subject, Note]]:
        sql = "SELECT subject, value, time FROM notes WHERE enactment = ? ORDER BY rowid"
        rows = self.database.read(sql, enactment)
        return [(self._subject(subject), Note(self._decode(value), time)) for subject, value, time in rows]

    def next_timers(self, count: int) -> list[tuple[float, Subject]]:
        sql = "SELECT due, subject FROM notes WHERE due IS NOT NULL ORDER BY due LIMIT ?"
        return [(due, self._subject(subject)) for due, subject in self.database.read(sql, count)]

    # Events. One is unannounced until it has been printed, and the role's method for it has returned.

    def add_event(self, event: Event) -> int:
        number = self.database.insert("INSERT INTO events (event) VALUES (?)", encode(event.as_json()))
        self.database.insert("INSERT INTO unannounced VALUES (?)", number)
        return number

    def set_announced(self, number: int) -> None:
        self.database.change("DELETE FROM unannounced WHERE event = ?", number)

    def unannounced(self) -> list[tuple[int, Event]]:
        sql = "SELECT id, events.event FROM unannounced CROSS JOIN events ON id = unannounced.event ORDER BY 1"
        return [(number, Event(**self._decode(event))) for number, event in self.database.read(sql)]

    def history(self) -> Iterator[Event]:
        return (Event(**self._decode(event)) for _, event in self._pages("SELECT id, event FROM events WHERE id > ?"))

    def _signatures(self) -> list[str]:
        return sorted(signature.decode() for signature in self._morphs_by_signature)

    def _read_settings(self) -> None:
        self._settings = {name: self._decode(value) for name, value in self.database.read("SELECT * FROM settings")}
        self._schemas: dict[int, tuple[Morph | None, list[str]]] = {
            number: (self._morphs_by_signature.get(signature), self._decode(signature)["keys"])
            for number, signature in self.database.read("SELECT id, signature FROM schemas")
        }
        self._schema_ids = {morph: number for number, (morph, _) in self._schemas.items() if morph}

    def _pages(self, sql: str) -> Iterator[Any]:
        """The rows of a query that selects `id` first and ends in "id > ?", a few at a time."""
        last = 0
        while rows := self.database.read(f"{sql} ORDER BY id LIMIT {ROWS_PER_PAGE}", last):
            yield from rows
            last = rows[-1][0]

    def _subject(self, stored: bytes) -> Subject:
        kind, address, name = self._decode(stored)
        return Subject(kind, as_address(address), name)

    def _decode(self, stored: bytes) -> Value:
        try:
            return json.loads(stored)
        except (ValueError, TypeError) as error:
            raise self.database.fail(error) from error


def as_address(pairs: Value) -> Address:
    return tuple((key, value) for key, value in pairs)


def signature_of(morph: Morph) -> bytes:
    """The same through every edit that leaves this message as it is, such as a new title or a new order of actions."""
    spelt = {word: sorted(getattr(morph.schema, word)) for word in ("ins", "outs", "nils")}
    return encode({"from": morph.sender, "to": morph.receiver, "keys": list(morph.schema.keys), **spelt})
