"""One role's record of one enactment: its messages and its notes. It lists each change, for the engine to store."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Mapping
from datetime import UTC, datetime
from typing import NamedTuple

from . import types
from .changes import Change, NewMessage, Note, NoteChange, Subject
from .contract import Action, Contract, Schema
from .events import Event, EventKind
from .identity import Identity
from .knowledge import Address, Knowledge, fits, restrict
from .quantifiers import Quantifiers
from .values import Value, are_equal, encode, private_copy


class Message(NamedTuple):
    schema: Schema
    address: Address
    payload: Mapping[str, Value]


class ViolationError(Exception):
    """A peer's message breaks the protocol. The text completes "…, because", and holds none of the input."""


class Ledger:
    def __init__(self, contract: Contract, role: str, identity: Identity, clock: Callable[[], float]) -> None:
        """`clock` gives the seconds since 1970."""
        self.contract = contract
        self.role = role
        self.identity = identity
        self.known = Knowledge(identity.keys)
        self.quantifiers = Quantifiers(contract, role, self.known) if contract.has_quantifiers else None
        # By kind.
        self.notes: dict[str, dict[Subject, Note]] = defaultdict(dict)
        self.payloads: dict[tuple[Schema, Address], Mapping[str, Value]] = {}
        self.changes: list[Change] = []
        # The time of the last message.
        self.changed_at = 0.0
        self._clock = clock
        # The value of each attribute under its own keys, and the keys for which each action has happened.
        self._values: dict[tuple[str, Address], Value] = {}
        self._happened: dict[str, set[Address]] = {}

    def add(self, message: Message) -> Address:
        """Returns where the role now knows more, as `Knowledge.add` does."""
        schema, _, payload = message
        spelt = encode({spelling: payload[name] for name, spelling in schema.carried.items()})
        now = self._clock()
        self.changes.append(NewMessage(schema, spelt, now))
        return self.restore(message, now)

    def restore(self, message: Message, time: float) -> Address:
        """As `add`, for a message that is stored already."""
        schema, address, payload = message
        self.changed_at = time
        self.payloads[schema, address] = payload
        for name, keys in schema.homes:
            self._values.setdefault((name, restrict(address, keys)), payload[name])
        if schema.news:
            self._happened.setdefault(schema.news, set()).add(
                restrict(address, self.contract.actions[schema.news].keys)
            )
        news = self.known.add(address, payload)
        won = self.quantifiers and self.quantifiers.add(schema, address)
        return min(news, won, key=len) if won else news

    def is_repeat(self, message: Message) -> bool:
        earlier = self.payloads.get((message.schema, message.address))
        return earlier is not None and are_equal(earlier, message.payload)

    def has_happened(self, action: Action, address: Address) -> bool:
        """Whether the role has sent or got the news of it, for just these bindings of its keys."""
        return restrict(address, action.keys) in self._happened.get(action.name, ())

    def check(self, message: Message) -> None:
        """Raises ViolationError where a peer's message cannot be part of this enactment."""
        schema, address, payload = message
        for name in schema.marks:
            if payload[name] is not True:
                raise ViolationError(f"its {name} must be true")
        try:
            for name, type_schema in self.contract.types.items():
                if name in payload:
                    types.check(type_schema, payload[name], name)
        except types.WrongTypeError as error:
            raise ViolationError(f"its {error}") from None
        earlier = self.payloads.get((schema, address)) or {
            name: self._values.get((name, restrict(address, keys)), payload[name]) for name, keys in schema.homes
        }
        for name, value in earlier.items():
            if not are_equal(value, payload[name]):
                raise ViolationError(f"it contradicts an earlier message: it has another value for {name}")
        if schema.news and (rival := self._rival_of(self.contract.actions[schema.news], address)):
            raise ViolationError(f"{schema.news} breaks a nono: {rival} has happened")
        if self.quantifiers and (breach := self.quantifiers.breach_in(*message)):
            raise ViolationError(breach)

    def gap_in(self, message: Message) -> str | None:
        """Why a peer's message builds on something that this role has not done. The text completes "…, because"."""
        schema, address, _ = message
        known = self.known.at(address) if schema.from_receiver else {}
        if unsent := next((name for name in schema.from_receiver if name not in known), None):
            return f"it builds on {unsent}, which only {self.role} can bind, and has not bound"
        return self.quantifiers.haste_in(schema, address) if self.quantifiers else None

    def value(self, attribute: str, address: Address) -> Value | None:
        """A copy. None while it is unknown, or belongs to a key that the address lacks."""
        keys = dict(address)
        needed = self.contract.attribute_keys.get(attribute)
        if needed is None or not all(key in keys for key in needed):
            return keys.get(attribute)
        return private_copy(self.known.at(address).get(attribute))

    def put_note(self, subject: Subject, value: Value = None) -> None:
        note = self.notes[subject.kind][subject] = Note(value, self._clock())
        self.changes.append(NoteChange(subject, note))

    def remove_note(self, subject: Subject) -> None:
        if self.notes[subject.kind].pop(subject, None):
            self.changes.append(NoteChange(subject, None))

    def report(self, kind: EventKind, address: Address, action: str | None = None, **details: Value) -> None:
        cast, now = self.identity.cast(self.contract.roles), datetime.fromtimestamp(self._clock(), UTC)
        version = self.contract.version
        self.changes.append(
            Event(self.role, kind, action, dict(address), version=version, parties=cast, time=now, **details)
        )

    def _rival_of(self, action: Action, address: Address) -> str | None:
        place = restrict(address, action.keys)
        for name in filter(self._happened.__contains__, action.rivals):
            rival = self.contract.actions[name]
            is_outer = set(rival.keys) <= set(action.keys)
            if self.has_happened(rival, place) if is_outer else any(fits(one, place) for one in self._happened[name]):
                return name
        return None
