"""
Delivery through a server, as on NATS. An item is sent until the server has accepted it.

The server may still lose it. So the item stays in the outbox, marked as handed over, until its receiver acknowledges
it. A stream keeps its order: if a later item is acknowledged and an earlier one is not, the earlier one is sent again.
If nothing is acknowledged for long, the newest item is sent again to get such an answer. A repeat does no harm.
"""

from __future__ import annotations

import time
from dataclasses import dataclass

from ..._compat.peers import KEPT_WITHOUT_ACKNOWLEDGEMENT, KNOCK
from ..._project.directory import Player
from ..._store import Stage
from ..transport import Line
from . import parts
from .acknowledgements import Acknowledged, Acknowledgements
from .channels import Channels
from .outbox import Outbox, Outgoing

SECONDS_AFTER_EACH_TRY = (1.0, 2.0)
# The server has the items meanwhile, so acknowledgements can wait, and be few.
SECONDS_BETWEEN_ACKNOWLEDGEMENTS = 2
MAX_ACKS_PER_MESSAGE = 1000
# An id with its quotes, and its share of the "meta", takes less than this.
BYTES_PER_ACK = 150
# Each wait doubles while it does not help, so that a party that is down or slow gets few repeats.
FIRST_WAIT_SECONDS = 6
MAX_WAIT_SECONDS = 600


@dataclass
class Backoff:
    due: float = 0
    wait: float = FIRST_WAIT_SECONDS

    def postpone(self, now: float) -> None:
        self.due = now + self.wait
        self.wait = min(2 * self.wait, MAX_WAIT_SECONDS)


class BrokeredRoute:
    """Lasts as long as one connection does."""

    def __init__(self, player: Player, outbox: Outbox, acknowledgements: Acknowledgements, line: Line) -> None:
        self.line = line
        self._party = player.party
        self._outbox = outbox
        self._mail = outbox.mail
        self._acknowledgements = acknowledgements
        self._channels = Channels(player, outbox, SECONDS_AFTER_EACH_TRY)
        # For each party, the ids of the items that the server has just accepted, by their numbers.
        self._accepted: dict[str, dict[int, str]] = {}
        # For each party that has not acknowledged all, when to send its newest item again.
        self._probes = {party: Backoff() for party in self._mail.receivers(Stage.HANDED_OVER)}
        self._resends: dict[str, Backoff] = {}
        self._next_round = 0.0
        for party in player.directory.roles:
            self._acknowledge(party, [], is_greeting=True)

    def accepted(self, party: str, item_id: str) -> None:
        self._accepted.setdefault(party, {})[int(item_id.rpartition("-")[2])] = item_id

    def send_due(self, now: float, is_last: bool) -> float:
        """Returns the time at which more is due."""
        self._note_accepted(now)
        if is_last or now >= self._next_round:
            self._next_round = now + SECONDS_BETWEEN_ACKNOWLEDGEMENTS
            while self._acknowledgements.owed:
                self._acknowledge(*self._acknowledgements.owed.popitem())
            self._probe(now)
        for party in self._channels.due_knocks(now):
            self.line.send(party, KNOCK)
        for party, items in self._channels.due_items(now):
            for item in items:
                self._send(party, item)
        return min(self._channels.next_due, self._next_round)

    def acknowledged(self, party: str, acknowledged: Acknowledged) -> None:
        now, waiting = time.monotonic(), self._mail.handed_over(party)
        if acknowledged.is_greeting or not waiting:
            self._resends.pop(party, None)
        if not waiting:
            self._probes.pop(party, None)
            return
        self._probes[party] = Backoff(now if acknowledged.is_greeting else now + FIRST_WAIT_SECONDS)
        skipped = range(waiting.start, max(acknowledged.ids, default=0))
        if skipped and (resend := self._resends.setdefault(party, Backoff())).due <= now:
            resend.postpone(now)
            self._outbox.send_again(party, Stage.HANDED_OVER, skipped)

    def _send(self, party: str, item: Outgoing) -> None:
        most = self.line.max_bytes
        *first, last = [item.data] if len(item.data) <= most else parts.split(item.data, self._party, item.id, most)
        for piece in first:
            self.line.send(party, piece)
        self.line.send(party, last, item.id)

    def _acknowledge(self, party: str, ids: list[str], is_greeting: bool = False) -> None:
        if self._outbox.peers[party].is_current:
            most = max(1, min(MAX_ACKS_PER_MESSAGE, self.line.max_bytes // BYTES_PER_ACK))
            for data in self._acknowledgements.write(party, ids, most, is_greeting):
                self.line.send(party, data)

    def _note_accepted(self, now: float) -> None:
        accepted, self._accepted = self._accepted, {}
        self._mail.set_stage((number for ids in accepted.values() for number in ids), Stage.HANDED_OVER)
        for party, ids in accepted.items():
            self._channels.acknowledged(party, ids)
            self._probes.setdefault(party, Backoff(now + FIRST_WAIT_SECONDS))

    def _probe(self, now: float) -> None:
        for party, probe in [(party, probe) for party, probe in self._probes.items() if probe.due <= now]:
            probe.postpone(now)
            peer = self._outbox.peers[party]
            if peer.is_current or peer.is_unknown:
                self._outbox.send_again(party, Stage.HANDED_OVER, self._mail.handed_over(party)[-1:])
            else:
                self._mail.trim_handed_over(party, KEPT_WITHOUT_ACKNOWLEDGEMENT)
