"""Delivery straight to each party, as on UDP. An item is sent until its receiver acknowledges it."""

from __future__ import annotations

import math
import random
from collections.abc import Iterable, Iterator

from ..._project.directory import Player
from ..transport import Line
from . import parts
from .acknowledgements import Acknowledged, Acknowledgements
from .channels import Channels
from .outbox import Outbox, Outgoing

SECONDS_AFTER_EACH_TRY = (0.25, 0.5, 1.0)
# Without acknowledgements we cannot tell when a party falls behind, so such a party gets its messages at a steady pace.
PACED_ITEMS = 20
PACE_SECONDS = 0.04
# Small items share a datagram, up to a size that no network needs to split.
SHARED_DATAGRAM_BYTES = 1200
ACKS_PER_DATAGRAM = 40


class DirectRoute:
    def __init__(self, player: Player, outbox: Outbox, acknowledgements: Acknowledgements, line: Line) -> None:
        self.line = line
        self._player = player
        self._outbox = outbox
        self._acknowledgements = acknowledgements
        self._channels = Channels(player, outbox, SECONDS_AFTER_EACH_TRY)
        # For each party that does not acknowledge, the items that are to be sent once, by their numbers.
        self._paced: dict[str, dict[int, Outgoing]] = {}
        self._next_pace = 0.0
        for party in player.directory.roles:
            peer = outbox.peers[party]
            if player.directory.is_declared_plain(party):
                outbox.unpark_if(peer.note_item(has_id=False, has_version=False), party)
            elif not peer.is_unknown:
                # An empty acknowledgement tells the party that this agent is up, and which versions it lacks.
                acknowledgements.owe(party)

    def acknowledged(self, party: str, acknowledged: Acknowledged) -> None:
        self._channels.acknowledged(party, acknowledged.ids)

    def send_due(self, now: float, is_last: bool) -> float:
        """Returns the time at which more is due."""
        owed = self._acknowledgements.owed
        while owed:
            self._acknowledge(*owed.popitem())
        for party in self._channels.due_knocks(now):
            self._acknowledge(party, [], is_greeting=True)
        for party, items in self._channels.due_items(now):
            if self._is_plain(party):
                self._paced.setdefault(party, {}).update((item.number, item) for item in items)
            else:
                self._send(party, items)
        if self._paced and now >= self._next_pace:
            self._send_some_once(now)
        return min(self._channels.next_due, self._next_pace if self._paced else math.inf)

    def _acknowledge(self, party: str, ids: list[str], is_greeting: bool = False) -> None:
        if not self._is_plain(party):
            for data in self._acknowledgements.write(party, ids, ACKS_PER_DATAGRAM, is_greeting):
                self.line.send(party, data)

    def _is_plain(self, party: str) -> bool:
        directory = self._player.directory
        return party in directory.roles and (directory.is_declared_plain(party) or self._outbox.peers[party].is_plain)

    def _send_some_once(self, now: float) -> None:
        self._next_pace = now + PACE_SECONDS
        for party, waiting in list(self._paced.items()):
            items = [waiting.pop(number) for number in list(waiting)[:PACED_ITEMS]]
            self._send(party, [item for item in items if item.is_message])
            self._channels.acknowledged(party, self._outbox.remove(party, [item.id for item in items]))
            if not waiting:
                del self._paced[party]

    def _send(self, party: str, items: list[Outgoing]) -> None:
        for datagram in self._datagrams_of(items):
            self.line.send(party, datagram)

    def _datagrams_of(self, items: Iterable[Outgoing]) -> Iterator[bytes]:
        """Messages go in JSON lists, as the bspl package reads them. A notice or a part goes alone, as an object."""
        bundle: list[bytes] = []
        size = 0
        for item in items:
            if bundle and (not item.is_message or size + len(item.data) > SHARED_DATAGRAM_BYTES):
                yield b"[%b]" % b",".join(bundle)
                bundle, size = [], 0
            if len(item.data) > self.line.max_bytes:
                pieces = parts.split(item.data, self._player.party, item.id, self.line.max_bytes)
                # A full buffer drops the last of a burst. That must not be the same part each time.
                yield from random.sample(pieces, len(pieces))
            elif item.is_message:
                bundle.append(item.data)
                size += len(item.data) + 1
            else:
                yield item.data
        if bundle:
            yield b"[%b]" % b",".join(bundle)
