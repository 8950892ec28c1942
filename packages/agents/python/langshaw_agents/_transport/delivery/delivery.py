"""Sends each stored item until its receiver has it, and turns arriving bytes into items."""

from __future__ import annotations

import time
from collections import deque
from collections.abc import Callable
from typing import NamedTuple

from ..._compat.peers import KNOCK, OWN_FORMAT, Peers
from ..._errors import StoreError
from ..._log import log
from ..._project.directory import Player
from ..._rules.values import Value
from ..._store import Stage, Store
from .. import wire
from ..transport import Claimant, Line, Settle
from . import parts
from .acknowledgements import Acknowledgements, is_acknowledgement
from .brokered import BrokeredRoute
from .direct import DirectRoute
from .outbox import Outbox


class Envelope(NamedTuple):
    """One item that has arrived. Nothing in it has been checked."""

    # The item as JSON has it, or its bytes if they are no JSON.
    item: Value
    # Where it came from, for the log.
    origin: str
    # The party that has sent it, if the transport can vouch for that.
    sender: str | None = None
    settle: Settle | None = None


class Delivery:
    def __init__(self, player: Player, store: Store, are_peers_current: bool) -> None:
        # What has arrived. The runner takes it out.
        self.inbox: deque[Envelope] = deque()
        # The runner sets these two.
        self.wake: Callable[[], None] = lambda: None
        self.on_failure: Callable[[Exception], None] = lambda _: None
        self.peers = Peers(store, player.project.contracts_by_age[0].version, are_peers_current)
        self.outbox = Outbox(player, store, self.peers)
        self.acknowledgements = Acknowledgements(player.party, store, self.outbox)
        self._player = player
        self._store = store
        self._assembler = parts.Assembler()
        self._route: DirectRoute | BrokeredRoute | None = None

    @property
    def claimant(self) -> Claimant:
        store = self._store
        may_take_over = bool(store.setting("may take over"))
        return Claimant(store.setting("id"), store.label, self.outbox.run, store.is_unused, may_take_over)

    @property
    def has_backlog(self) -> bool:
        """Whether items that were sent while this agent was down are still arriving."""
        return self._route is not None and self._route.line.has_backlog

    def flush(self, is_last: bool = False) -> float | None:
        """Sends what is due. Returns the seconds until its next call, which may be infinite. None if disconnected."""
        if self._route is None:
            return None
        now = time.monotonic()
        return min(self._route.send_due(now, is_last), self._route.line.flush(now)) - now

    def report_ignored(self, origin: str, reason: str) -> None:
        """For what is dropped, and not held. The reason completes "…, because"."""
        sentence = f"{self._player.party} ignores a message from {origin}, because {reason}."
        self._player.problems.warn(f"a message was ignored, because {reason}", sentence)

    # What a transport reports.

    def connected(self, line: Line) -> None:
        # --fresh allows one takeover, and no later one.
        self._store.set_setting("may take over", False)
        self.outbox.max_item_bytes = line.max_bytes
        route = BrokeredRoute if line.is_brokered else DirectRoute
        self._route = route(self._player, self.outbox, self.acknowledgements, line)
        self.wake()

    def disconnected(self) -> None:
        self._route = None

    def received(self, data: bytes, origin: str, sender: str | None = None, settle: Settle | None = None) -> None:
        try:
            items = self._items_in(data, origin, sender)
        except StoreError as error:
            return self.fail(error)
        self.inbox += [Envelope(item, origin, sender, settle) for item in items]
        if settle and not items:
            settle(True)
        return self.wake()

    def accepted(self, party: str, item_id: str) -> None:
        if isinstance(self._route, BrokeredRoute):
            self._route.accepted(party, item_id)
            self.wake()

    def server_lost_data(self) -> None:
        receivers = self._store.mail.receivers(Stage.HANDED_OVER)
        if sum(self.outbox.send_again(receiver, Stage.HANDED_OVER) for receiver in receivers):
            log.warning("The NATS server has lost its data. %s sends again all that may be lost.", self._player.party)
            self._store.commit()

    def fail(self, error: Exception) -> None:
        self.on_failure(error)

    def _items_in(self, data: bytes, origin: str, proven_sender: str | None) -> list[Value]:
        """A knock, an acknowledgement and all but the last part of an item are dealt with here, and give no item."""
        if proven_sender and data == KNOCK:
            self.outbox.unpark_if(self.peers[proven_sender].note_acknowledgement(OWN_FORMAT), proven_sender)
            self.acknowledgements.owe(proven_sender)
            return []
        try:
            content = wire.decode(data)
            if parts.is_part(content):
                # If this agent stops before the last part, the sender gets no acknowledgement, and sends all again.
                whole = self._assembler.add(str(proven_sender or self._named_sender(content)), content)
                return [] if whole is None else [wire.decode(whole)]
        except wire.UnusableError as error:
            if proven_sender:
                return [data]
            self.report_ignored(origin, str(error))
            return []
        if not is_acknowledgement(content):
            return content if isinstance(content, list) and not proven_sender else [content]
        if party := proven_sender or self._named_sender(content):
            acknowledged = self.acknowledgements.read(party, content)
            if self._route:
                self._route.acknowledged(party, acknowledged)
        return []

    def _named_sender(self, content: Value) -> str | None:
        party = wire.meta_of(content).get("from")
        return party if isinstance(party, str) and party in self._player.directory.roles else None
