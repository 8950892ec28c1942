"""
Finds the items that the server has accepted and then lost.

Such an item stays in the outbox, marked as handed over, until its receiver acknowledges it. A stream keeps its order.
So where a later item is acknowledged and an earlier one is not, the earlier one is sent again. Where nothing is
acknowledged for long, the newest item is sent again, to get such an answer. A repeat does no harm.
"""

from __future__ import annotations

from dataclasses import dataclass

from ..._store import Stage
from ..acknowledgements import Acknowledged
from ..peers import Format
from ..transport import Port

# Each wait doubles while it does not help, so that a party that is down or slow gets few repeats.
FIRST_WAIT_SECONDS = 6
MAX_WAIT_SECONDS = 600
# A party of an earlier release acknowledges nothing. This many items are kept for it, in case the server loses all.
KEPT_WITHOUT_ACKNOWLEDGEMENT = 20_000


@dataclass
class Backoff:
    due: float = 0
    wait: float = FIRST_WAIT_SECONDS

    def postpone(self, now: float) -> None:
        self.due = now + self.wait
        self.wait = min(2 * self.wait, MAX_WAIT_SECONDS)


class Confirmations:
    """For one connection."""

    def __init__(self, port: Port) -> None:
        self._port = port
        self._mail = port.store.mail
        # For each party that has not acknowledged all, when to send its newest item again.
        self._probes = {party: Backoff() for party in self._mail.receivers(Stage.HANDED_OVER)}
        self._resends: dict[str, Backoff] = {}

    def handed_over(self, party: str, now: float) -> None:
        if party not in self._probes:
            self._probes[party] = Backoff(now + FIRST_WAIT_SECONDS)

    def acknowledged(self, party: str, acknowledged: Acknowledged, now: float) -> None:
        waiting = self._mail.handed_over(party)
        if acknowledged.is_greeting or not waiting:
            self._resends.pop(party, None)
        if not waiting:
            self._probes.pop(party, None)
            return
        self._probes[party] = Backoff(now if acknowledged.is_greeting else now + FIRST_WAIT_SECONDS)
        skipped = range(waiting.start, max(acknowledged.ids, default=0))
        if skipped and (resend := self._resends.setdefault(party, Backoff())).due <= now:
            resend.postpone(now)
            self._port.outbox.send_again(party, Stage.HANDED_OVER, skipped)

    def probe(self, now: float) -> None:
        for party, probe in [(party, probe) for party, probe in self._probes.items() if probe.due <= now]:
            probe.postpone(now)
            spoken = self._port.peers.format_of(party)
            if spoken is not Format.FULL:
                self._mail.trim_handed_over(party, KEPT_WITHOUT_ACKNOWLEDGEMENT)
            if spoken in (None, Format.FULL):
                self._port.outbox.send_again(party, Stage.HANDED_OVER, self._mail.handed_over(party)[-1:])
