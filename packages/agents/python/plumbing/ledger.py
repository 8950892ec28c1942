"""One role's record of one enactment: its messages and notes in memory, with each change written to the store."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from .design import Action, Design, Morph
from .errors import RejectedError
from .events import Event
from .knowledge import Address, Knowledge, restrict
from .link import Link
from .outbox import Outbox
from .store import Note, Store, Subject
from .values import Value, encode, private_copy


@dataclass
class Context:
    """What all enactments of one role share."""

    design: Design
    role: str
    store: Store
    outbox: Outbox
    link: Link
    # The time, in seconds since 1970.
    clock: Callable[[], float]
    # The events since the last commit, each with its number in the store.
    new_events: list[tuple[int, Event]] = field(default_factory=list)


class Ledger:
    def __init__(self, context: Context, address: Address) -> None:
        """Reads what the store has of the enactment. One that it lacks is stored at its first change."""
        self.address = address
        self.known = Knowledge(address)
        # By kind. See `Subject`.
        self.notes: dict[str, dict[Subject, Note]] = defaultdict(dict)
        # How many messages there are, the size of the largest, and the time of the last.
        self.message_count = 0
        self.largest_message = 0
        self.changed_at = 0.0
        self._context = context
        self._history = context.link.new_history()
        self._payloads: dict[tuple[Morph, Address], Mapping[str, Value]] = {}
        self._heard: set[tuple[str, Address]] = set()
        # Its number in the store, once it is there.
        self.number: int | None
        self.number, self._is_open = context.store.find(address) or (None, False)
        if self.number is not None:
            self._load(self.number)

    @property
    def is_retired(self) -> bool:
        return self.number is not None and self._context.store.is_retired(self.number)

    def send(self, morph: Morph, address: Address, payload: Mapping[str, Value]) -> Address:
        """Returns where the role now knows more, as `Knowledge.add` does."""
        context = self._context
        spelt = {spelling: payload[name] for name, spelling in morph.carried.items()}
        if not context.link.accepts_sending(self._history, morph, spelt):
            raise RuntimeError(f"the bspl adapter refuses to send {morph.wire_name}")
        encoded = self._write(morph, spelt)
        context.outbox.add_message(self._stored_number(), morph, encoded)
        return self._remember(morph, address, payload, len(encoded))

    def receive(self, morph: Morph, address: Address, payload: Mapping[str, Value]) -> Address | None:
        """Returns None for an exact repeat."""
        context = self._context
        if self._payloads.get((morph, address)) == payload:
            return None
        if self.is_retired:
            raise RejectedError("its enactment was closed before the protocol was last changed")
        if name := self._contradiction(morph, address, payload):
            raise RejectedError(f"it contradicts an earlier message: it has another value for {name}")
        spelt = {spelling: payload[name] for name, spelling in morph.carried.items()}
        if not context.link.accepts_receiving(self._history, morph, spelt):
            raise RejectedError("it contradicts an earlier message")
        heard_before = len(self._heard)
        news = self._remember(morph, address, payload, len(self._write(morph, spelt)))
        if morph.news and len(self._heard) > heard_before:
            action = context.design.actions[morph.news]
            place = restrict(address, action.keys)
            values = {name: value for name in action.fields if (value := self.value(name, place)) is not None}
            self.add_event(Event(context.role, "hears", action.name, dict(place), values))
        return news

    def value(self, attribute: str, address: Address) -> Value | None:
        """A copy. None while it is unknown, or belongs to a key that the address lacks."""
        keys = dict(address)
        needed = self._context.design.attribute_keys.get(attribute)
        if needed is None or not all(key in keys for key in needed):
            return keys.get(attribute)
        return private_copy(self.known.at(address).get(attribute))

    def put_note(self, subject: Subject, value: Value = None) -> None:
        note = self.notes[subject.kind][subject] = Note(value, self._context.clock())
        self._context.store.put_note(self._stored_number(), subject, note)

    def remove_note(self, subject: Subject) -> None:
        if self.notes[subject.kind].pop(subject, None):
            self._context.store.remove_note(self._stored_number(), subject)

    def add_action(self, action: Action, address: Address, names: Sequence[str]) -> None:
        """Reports that the role has performed it, with the value of each of these names that is a known attribute."""
        known, attributes = self.known.at(address), self._context.design.attribute_keys
        values = {name: private_copy(known[name]) for name in names if name in attributes and name in known}
        self.add_event(Event(self._context.role, "performs", action.name, dict(address), values))

    def add_event(self, event: Event) -> None:
        self._context.new_events.append((self._context.store.add_event(event), event))

    def set_open(self, is_open: bool) -> None:
        if self.number is not None and is_open != self._is_open:
            self._is_open = is_open
            self._context.store.set_open(self.number, is_open)

    def _load(self, number: int) -> None:
        context = self._context
        names = context.design.names
        for message in context.store.messages(number):
            payload = {names.get(spelling, spelling): value for spelling, value in message.payload.items()}
            address = tuple((names.get(key, key), message.payload[key]) for key in message.keys)
            if message.morph:
                context.link.restore(self._history, message.morph, message.payload)
                self._remember(message.morph, address, payload, message.size)
            else:
                self.known.add(address, payload)
            self.changed_at = message.time
        for subject, note in context.store.notes(number):
            self.notes[subject.kind][subject] = note

    def _contradiction(self, morph: Morph, address: Address, payload: Mapping[str, Value]) -> str | None:
        """A parameter that has another value already."""
        earlier = self._payloads.get((morph, address)) or self.known.at(address)
        return next((name for name, value in payload.items() if earlier.get(name, value) != value), None)

    def _write(self, morph: Morph, spelt: Mapping[str, Value]) -> bytes:
        encoded = encode(spelt)
        self.changed_at = self._context.clock()
        self._context.store.add_message(self._stored_number(), morph, encoded, self.changed_at)
        return encoded

    def _remember(self, morph: Morph, address: Address, payload: Mapping[str, Value], size: int) -> Address:
        design, role = self._context.design, self._context.role
        self.message_count += 1
        self.largest_message = max(self.largest_message, size)
        self._payloads[morph, address] = payload
        if morph.news and morph.news in design.roles[role].hears:
            self._heard.add((morph.news, restrict(address, design.actions[morph.news].keys)))
        return self.known.add(address, payload)

    def _stored_number(self) -> int:
        if self.number is None:
            self.number, self._is_open = self._context.store.add_enactment(self.address), True
        return self.number
