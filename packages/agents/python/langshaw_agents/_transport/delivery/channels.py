"""
Which items of the outbox to send, and when to send them again.

Each receiver has two windows. A new item gets a few tries in the first. If it is still unacknowledged then, it is
left to the second, which goes round and round all older items. So an item that never gets through holds up no other.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from ..._log import count_of, log
from ..._project.directory import Player
from ..._store import Stage
from .outbox import Outbox, Outgoing

# A window holds at most this much, so that a burst cannot overrun the receiver.
WINDOW_ITEMS = 128
WINDOW_BYTES = 64_000
# How many of the older items a silent receiver is sent at a time.
ITEMS_WHILE_SILENT = 16
SECONDS_FOR_AN_OLD_ITEM = 1.0
SECONDS_UNTIL_SILENT = 3
# A party for which something is parked is asked what it can read, at first often and then less so.
MAX_SECONDS_BETWEEN_KNOCKS = 30


@dataclass(slots=True)
class Flight:
    item: Outgoing
    due: float
    tries: int = 1


class Window:
    def __init__(self, waits: Sequence[float], cursor: int) -> None:
        """`waits` has how long to wait after each try."""
        self.flights: dict[int, Flight] = {}
        # The number of the last item that has entered.
        self.cursor = cursor
        self._waits = waits

    def room(self, size: int = WINDOW_ITEMS) -> int:
        return 0 if self._bytes() >= WINDOW_BYTES else max(0, size - len(self.flights))

    def admit(self, items: list[Outgoing], now: float) -> list[Outgoing]:
        """Returns those that have entered."""
        admitted, used = [], self._bytes()
        for item in items:
            if used >= WINDOW_BYTES:
                break
            self.cursor = item.number
            if item.number not in self.flights:
                self.flights[item.number] = Flight(item, now + self._waits[0])
                admitted.append(item)
                used += len(item.data)
        return admitted

    def retry(self, now: float) -> tuple[list[Outgoing], list[Outgoing]]:
        """Returns the items to send again, and those that have had all their tries and leave the window."""
        again, spent = [], []
        for flight in [flight for flight in self.flights.values() if flight.due <= now]:
            if flight.tries == len(self._waits):
                spent.append(self.flights.pop(flight.item.number).item)
                continue
            flight.due = now + self._waits[flight.tries]
            flight.tries += 1
            again.append(flight.item)
        return again, spent

    def _bytes(self) -> int:
        return sum([len(flight.item.data) for flight in self.flights.values()])


class Channel:
    """To one party."""

    def __init__(self, sender: str, outbox: Outbox, party: str, waits: Sequence[float], last_old: int) -> None:
        # When `due_items` must next be called.
        self.due = 0.0
        self._sender = sender
        self._outbox = outbox
        self._party = party
        self._new = Window(waits, last_old)
        self._old = Window([SECONDS_FOR_AN_OLD_ITEM], 0)
        # When to start the next round of the older items. None while there are none.
        self._next_round: float | None = 0.0
        # No item beyond this number needs those rounds.
        self._last_old = last_old
        self._waiting_since: float | None = None
        self._is_silent = False

    def note_old_items(self) -> None:
        self._next_round, self._last_old = 0.0, self._new.cursor

    def withdraw(self, numbers: Iterable[int]) -> None:
        for number in numbers:
            self._new.flights.pop(number, None)
            self._old.flights.pop(number, None)

    def acknowledged(self, ids: Mapping[int, str]) -> None:
        for number, item_id in ids.items():
            for flights in (self._new.flights, self._old.flights):
                if number in flights and flights[number].item.id == item_id:
                    del flights[number]
        if self._is_silent:
            log.warning("%s answers again.", self._party)
        self._is_silent, self._waiting_since = False, None

    def due_items(self, now: float) -> list[Outgoing]:
        again, spent = self._new.retry(now)
        if spent:
            self._outbox.note_unanswered(self._party, spent)
            self._last_old = self._new.cursor
            self._next_round = now if self._next_round is None else self._next_round
        items = [*self._old_items(now), *again, *self._new_items(now)]
        times = [flight.due for window in (self._new, self._old) for flight in window.flights.values()]
        if times:
            self._note_waiting(now)
        self.due = min(times, default=math.inf if self._next_round is None else self._next_round)
        return items

    def _new_items(self, now: float) -> list[Outgoing]:
        new, outbox = self._new, self._outbox
        last = outbox.last_for(self._party)
        if last <= new.cursor or not (room := new.room()):
            return []
        items = outbox.between(self._party, new.cursor, last, room)
        if not items:
            new.cursor = last
        return new.admit(items, now)

    def _old_items(self, now: float) -> list[Outgoing]:
        old, outbox = self._old, self._outbox
        outbox.note_unanswered(self._party, old.retry(now)[1])
        if self._next_round is None or not (room := old.room(ITEMS_WHILE_SILENT if self._is_silent else WINDOW_ITEMS)):
            return []
        # A round stops short of the items that are still having their first tries.
        last = next(iter(self._new.flights), self._new.cursor + 1) - 1
        items = outbox.between(self._party, old.cursor, last, room)
        if not items and now >= self._next_round:
            old.cursor = 0
            items = outbox.between(self._party, 0, last, room)
            is_done = not items and last >= self._last_old
            self._next_round = None if is_done else now + SECONDS_FOR_AN_OLD_ITEM
        return old.admit(items, now)

    def _note_waiting(self, now: float) -> None:
        self._waiting_since = self._waiting_since or now
        if not self._is_silent and now - self._waiting_since >= SECONDS_UNTIL_SILENT:
            self._is_silent = True
            waiting = count_of(self._outbox.mail.undelivered().get(self._party, 0), "message")
            log.warning("%s does not answer. %s keeps trying, with %s for it.", self._party, self._sender, waiting)


class Channels:
    """To all parties. A turn looks only at those that have something due, so an idle or absent party costs nothing."""

    def __init__(self, player: Player, outbox: Outbox, waits: Sequence[float]) -> None:
        """`waits` has how long to wait after each try of a new item."""
        self._sender = player.party
        self._outbox = outbox
        self._waits = waits
        self._last_old = outbox.last_released
        self._channels: dict[str, Channel] = {}
        self._ready: set[str] = set()
        self._next_due = math.inf
        self._knocks: dict[str, tuple[float, float]] = {}
        outbox.with_old_items.update(outbox.mail.receivers(Stage.TO_SEND))

    @property
    def next_due(self) -> float:
        """When `due_items` must next be called. It may be earlier than needed."""
        return 0 if self._ready else self._next_due

    def acknowledged(self, party: str, ids: Mapping[int, str]) -> None:
        self._channel(party).acknowledged(ids)
        self._ready.add(party)

    def due_items(self, now: float) -> Iterator[tuple[str, list[Outgoing]]]:
        outbox = self._outbox
        while outbox.withdrawn:
            party, numbers = outbox.withdrawn.popitem()
            self._channel(party).withdraw(numbers)
        for party in outbox.with_old_items:
            self._channel(party).note_old_items()
        ready, self._ready = self._ready | outbox.with_new_items | outbox.with_old_items, set()
        outbox.with_new_items.clear()
        outbox.with_old_items.clear()
        if now >= self._next_due:
            ready.update(party for party, channel in self._channels.items() if channel.due <= now)
            later = (channel.due for party, channel in self._channels.items() if party not in ready)
            self._next_due = min(later, default=math.inf)
        for party in ready:
            channel = self._channel(party)
            items = channel.due_items(now)
            self._next_due = min(self._next_due, channel.due)
            if items:
                yield party, items

    def due_knocks(self, now: float) -> Iterator[str]:
        """The parties to ask now what they can read."""
        for party in self._outbox.to_ask:
            due, wait = self._knocks.get(party, (now, 1))
            if due <= now and not self._outbox.peers[party].is_plain:
                self._knocks[party] = (now + wait, min(2 * wait, MAX_SECONDS_BETWEEN_KNOCKS))
                yield party

    def _channel(self, party: str) -> Channel:
        if party not in self._channels:
            self._channels[party] = Channel(self._sender, self._outbox, party, self._waits, self._last_old)
        return self._channels[party]
