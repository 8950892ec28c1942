"""What a party has sent and its receiver has not yet acknowledged, as it goes on the wire."""

from __future__ import annotations

import functools
import json
import math
import secrets
from collections.abc import Iterable
from typing import NamedTuple

from .._log import ThrottledLog
from .._rules.values import encode
from .._store import ItemKind, NewItem, OutgoingItem, Stage, Store
from .peers import Format, Peers

# The name of the multiagent system, which the bspl package expects in each "meta".
SYSTEM = "langshaw"
NO_PARTIES = b"[]"
MAX_NUMBER_DIGITS = 18


class Outgoing(NamedTuple):
    number: int
    id: str
    # One JSON object, as the receiver gets it.
    data: bytes
    # Otherwise it is a notice, which is no BSPL message.
    is_message: bool


class Outbox:
    def __init__(self, store: Store, peers: Peers, role: str, oldest_version: str, problems: ThrottledLog) -> None:
        # It is part of each new id. So no id is used twice, even after a backup is restored, or by another store.
        self.run = secrets.token_hex(6)
        # The items up to this number are durable. Only those may leave.
        self.last_released = store.mail.last_number()
        # A transport sets this. A larger item needs a receiver that can put parts together.
        self.max_item_bytes = math.inf
        # The transport takes the parties out of these: those with new items, and those with older ones to send again.
        self.with_new_items: set[str] = set()
        self.with_old_items: set[str] = set()
        # The parties that must be asked what they can read, because something for them is parked.
        self.to_ask: set[str] = set()
        self._mail = store.mail
        self._peers = peers
        self._role = role
        self._oldest_version = oldest_version
        self._problems = problems
        self._last = self.last_released
        self._unwritten: list[NewItem] = []
        # For each receiver, the number of its last item in this run: of those that are not durable yet, and the others.
        self._unreleased: dict[str, int] = {}
        self._released: dict[str, int] = {}
        # The project or the transport may have changed since they were parked.
        for party in self._mail.receivers(Stage.PARKED):
            self.send_again(party, Stage.PARKED)

    def add(self, receiver: str, kind: ItemKind, enactment: int, schema: str | None, payload: bytes) -> None:
        if kind == "refusal" and self._peers.format_of(receiver) is Format.PLAIN:
            return
        self._last += 1
        self._unwritten.append(NewItem(self._last, receiver, kind, enactment, schema, payload, self.run))
        self._unreleased[receiver] = self._last

    def write(self) -> None:
        """Call it before each commit."""
        items, self._unwritten = self._unwritten, []
        self._mail.add(items)

    def release(self) -> None:
        """Call it after each commit."""
        self.last_released = self._last
        self.with_new_items.update(self._unreleased)
        self._released |= self._unreleased
        self._unreleased.clear()

    def last_for(self, receiver: str) -> int:
        """The number of the last durable item that this run has added for the receiver, or 0."""
        return self._released.get(receiver, 0)

    def between(self, receiver: str, after: int, last: int, limit: int) -> list[Outgoing]:
        """The next items to send, oldest first. One that the receiver could not read is parked instead."""
        while after < last and (rows := self._mail.between(receiver, after, last, limit)):
            items = [(row, self._outgoing(row)) for row in rows]
            if readable := [item for row, item in items if not self._park_if_unreadable(receiver, row, item)]:
                return readable
            after = rows[-1].number
        return []

    def remove(self, receiver: str, ids: Iterable[object]) -> dict[int, str]:
        """Returns the ids that have the form of ours, by their numbers."""
        parts = (item_id.rpartition("-") for item_id in ids if isinstance(item_id, str) and item_id.isascii())
        items = [
            (run, int(digits)) for run, _, digits in parts if digits.isdecimal() and len(digits) < MAX_NUMBER_DIGITS
        ]
        self._mail.remove(receiver, items)
        return {number: f"{run}-{number}" for run, number in items}

    def send_again(self, receiver: str, stage: Stage, numbers: range | None = None) -> int:
        """Those at this stage, or those of them with these numbers. Returns how many they are."""
        numbers = range(self._last + 1) if numbers is None else numbers
        count = self._mail.send_again(receiver, stage, numbers.start, numbers.stop - 1)
        if count:
            self.with_old_items.add(receiver)
        return count

    def learn_format(self, party: str, spoken: Format) -> None:
        if self._peers.learn_format(party, spoken):
            self.to_ask.discard(party)
            self.send_again(party, Stage.PARKED)

    def _park_if_unreadable(self, receiver: str, row: OutgoingItem, item: Outgoing) -> bool:
        spoken = self._peers.format_of(receiver)
        if spoken is Format.FULL:
            return False
        obstacle = None if spoken is None else self._obstacle(spoken, row, item)
        # A party that has not been heard from may be of an earlier release too, so it is asked first.
        is_in_doubt = spoken is None and (row.kind == "abandon" or row.version != self._oldest_version)
        if not obstacle and not is_in_doubt:
            return False
        self._mail.set_stage([row.number], Stage.PARKED)
        if obstacle:
            sentence = f"{receiver} runs an earlier release or plain bspl, and {obstacle}. That waits for its upgrade."
            self._problems.warn(f"something waited for an upgrade of {receiver}, which {obstacle}", sentence)
        elif item.is_message:
            sentence = f"{receiver} has not been heard from. Messages of version {row.version} wait until it answers."
            self._problems.warn("a message of a later version waited for a party's first answer", sentence)
        if item.is_message or spoken is None:
            self.to_ask.add(receiver)
        return True

    def _obstacle(self, spoken: Format, row: OutgoingItem, item: Outgoing) -> str | None:
        if row.kind == "abandon":
            return "cannot be told that an enactment is abandoned"
        if row.parties != NO_PARTIES:
            return "cannot take part in an enactment with named parties"
        if len(item.data) > self.max_item_bytes:
            return f"cannot get a message of more than {self.max_item_bytes:,} bytes"
        if spoken is Format.ACKNOWLEDGING and row.version != self._oldest_version:
            return f"would take a message of version {row.version} for one of its own version"
        return None

    def _outgoing(self, row: OutgoingItem) -> Outgoing:
        item_id = f"{row.run}-{row.number}"
        head, meta = _head_of(row.kind, row.schema), _meta_of(self._role, row.version, row.parties)
        data = b'{%b:%b,"meta":%b,"id":"%b"}}' % (head, row.payload, meta, item_id.encode())
        return Outgoing(row.number, item_id, data, row.kind == "message")


@functools.lru_cache(maxsize=1000)
def _head_of(kind: ItemKind, schema: str | None) -> bytes:
    return b'"schema":%b,"payload"' % encode(schema) if kind == "message" else encode(kind)


@functools.lru_cache(maxsize=1000)
def _meta_of(role: str, version: str, parties: bytes) -> bytes:
    """Without its id and its closing brace."""
    named = {} if parties == NO_PARTIES else {"parties": dict(json.loads(parties))}
    return encode({"system": SYSTEM, "from": role, "version": version, **named})[:-1]
