"""What a party has sent and its receiver has not yet acknowledged, as it goes on the wire."""

from __future__ import annotations

import functools
import json
import math
import secrets
from collections.abc import Iterable
from typing import NamedTuple

from ..._compat.peers import NO_PARTIES, Peers
from ..._project.directory import Player
from ..._rules.identity import Parties
from ..._rules.values import encode
from ..._store import ItemKind, NewItem, OutgoingItem, Stage, Store

# The name of the multiagent system, which the bspl package expects in each "meta".
SYSTEM = "langshaw"
# Starts the name of a setting: the versions that a party has last said that it lacks.
LACKS_OF = "lacks of "
MAX_NUMBER_DIGITS = 18


class Outgoing(NamedTuple):
    number: int
    id: str
    # One JSON object, as the receiver gets it.
    data: bytes
    # False for a notice, which is no BSPL message.
    is_message: bool
    version: str


class Outbox:
    def __init__(self, player: Player, store: Store, peers: Peers) -> None:
        # It is part of each new id. So no id is used twice, even after a backup is restored, or by another store.
        self.run = secrets.token_hex(6)
        # The items up to this number are durable. Only those may leave.
        self.last_released = store.mail.last_number()
        # The delivery sets this. A larger item needs a receiver that can put parts together.
        self.max_item_bytes = math.inf
        # The parties with new items, and those with older items to send again. The channels empty both sets.
        self.with_new_items: set[str] = set()
        self.with_old_items: set[str] = set()
        # The parties that must be asked what they can read, because something for them is parked.
        self.to_ask: set[str] = set()
        # For each party, the items that must not be tried again for now. The channels empty this too.
        self.withdrawn: dict[str, list[int]] = {}
        self.mail = store.mail
        self.peers = peers
        self._store = store
        self._role = player.role
        self._problems = player.problems
        # The receiver and the enactment of each abandonment that is not yet acknowledged, by its number.
        self._abandonments = store.mail.abandonments()
        # Pairs of a party and a version. The party lacks that version, and has no room to hold more items of it.
        self._overflowing: set[tuple[str, str]] = set()
        self._last = self.last_released
        self._unwritten: list[NewItem] = []
        # For each receiver, the number of its last item that is not durable yet, and that of its last durable item.
        self._unreleased: dict[str, int] = {}
        self._released: dict[str, int] = {}
        # The project or the transport may have changed since they were parked.
        for party in self.mail.receivers(Stage.PARKED):
            self.send_again(party, Stage.PARKED)

    def add(
        self,
        receiver: str,
        kind: ItemKind,
        enactment: int | None,
        version: str,
        parties: Parties,
        schema: str | None,
        payload: bytes,
    ) -> None:
        """An abandonment goes ahead of the enactment's undelivered messages, so that nobody acts on those."""
        if not self.peers[receiver].may_read(kind):
            return
        self._last += 1
        if kind == "abandon" and enactment is not None:
            self.write()
            self.withdrawn.setdefault(receiver, []).extend(self.mail.put_behind(receiver, enactment))
            self._abandonments[self._last] = (receiver, enactment)
        self._unwritten.append(
            NewItem(self._last, receiver, kind, enactment, schema, payload, self.run, version, parties)
        )
        self._unreleased[receiver] = self._last

    @property
    def has_unwritten(self) -> bool:
        return bool(self._unwritten)

    def write(self) -> None:
        """Call it before each commit."""
        items, self._unwritten = self._unwritten, []
        self.mail.add(items)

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
        """The next items to send, oldest first. An item that the receiver could not use is parked instead."""
        while after < last and (rows := self.mail.between(receiver, after, last, limit)):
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
        self.mail.remove(receiver, items)
        for number in self._abandonments.keys() & [number for _, number in items] if self._abandonments else ():
            if self.mail.let_follow(number, *self._abandonments[number]):
                del self._abandonments[number]
                self.with_old_items.add(receiver)
        return {number: f"{run}-{number}" for run, number in items}

    def send_again(self, receiver: str, stage: Stage, numbers: range | None = None) -> int:
        """Those at this stage, or those of them with these numbers. Returns how many they are."""
        numbers = range(self._last + 1) if numbers is None else numbers
        count = self.mail.send_again(receiver, stage, numbers.start, numbers.stop - 1)
        if count:
            self.with_old_items.add(receiver)
        return count

    def unpark_if(self, can_read_more: bool, party: str) -> None:
        if can_read_more:
            self.to_ask.discard(party)
            self._overflowing = {pair for pair in self._overflowing if pair[0] != party}
            self.send_again(party, Stage.PARKED)

    def note_unanswered(self, party: str, items: list[Outgoing]) -> None:
        """A party that lacks an item's version and does not acknowledge it has no room for more of that version."""
        lacking = self._store.setting(LACKS_OF + party) or ()
        self._overflowing.update((party, item.version) for item in items if item.version in lacking)

    def _park_if_unreadable(self, receiver: str, row: OutgoingItem, item: Outgoing) -> bool:
        peer, has_no_room = self.peers[receiver], (receiver, row.version) in self._overflowing
        obstacle = peer.obstacle_to(row, len(item.data), self.max_item_bytes)
        if not (obstacle or has_no_room or peer.must_be_asked_about(row)):
            return False
        self.mail.set_stage([row.number], Stage.PARKED)
        if obstacle:
            sentence = f"{receiver} runs an earlier release or plain bspl, and {obstacle}. That waits for its upgrade."
            self._problems.warn(f"something waited for an upgrade of {receiver}, which {obstacle}", sentence)
        elif item.is_message and not has_no_room:
            sentence = f"{receiver} has not been heard from. Messages of version {row.version} wait until it answers."
            self._problems.warn("a message of a later version waited for a party's first answer", sentence)
        if item.is_message or peer.is_unknown or has_no_room:
            self.to_ask.add(receiver)
        return True

    def _outgoing(self, row: OutgoingItem) -> Outgoing:
        item_id = f"{row.run}-{row.number}"
        head, meta = _head_of(row.kind, row.schema), _meta_of(self._role, row.version, row.parties)
        data = b'{%b:%b,"meta":%b,"id":"%b"}}' % (head, row.payload, meta, item_id.encode())
        return Outgoing(row.number, item_id, data, row.kind == "message", row.version)


@functools.lru_cache(maxsize=1000)
def _head_of(kind: ItemKind, schema: str | None) -> bytes:
    return b'"schema":%b,"payload"' % encode(schema) if kind == "message" else encode(kind)


@functools.lru_cache(maxsize=1000)
def _meta_of(role: str, version: str, parties: bytes) -> bytes:
    """Without its id and its closing brace."""
    named = {} if parties == NO_PARTIES else {"parties": dict(json.loads(parties))}
    return encode({"system": SYSTEM, "from": role, "version": version, **named})[:-1]
