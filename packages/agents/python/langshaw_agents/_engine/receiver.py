"""
Acknowledges only what is stored, or is of a pruned enactment. An item that cannot be used is stored in the holding
area, and is tried again at each start and after each change of addresses.json. Past the bound of that area, an item
stays with its sender.
"""

from __future__ import annotations

import contextlib
import itertools
import json
from collections.abc import Callable, Iterator
from datetime import UTC, datetime

from .._log import describe_values
from .._project.directory import Player
from .._rules.events import Event
from .._rules.ledger import Message
from .._rules.values import Value
from .._store import HeldItem, Store
from .._transport import wire
from .._transport.delivery.delivery import Delivery, Envelope
from .._transport.wire import Label, UnusableError
from .enactments import Enactments
from .intake import Arrival, Intake, Rejection

# For each sender. Those that are not known share one bound.
MAX_HELD_ITEMS = 10_000
MAX_HELD_BYTES = 32 << 20
UNKNOWN_SENDER = ""


class Receiver:
    def __init__(self, player: Player, store: Store, enactments: Enactments, delivery: Delivery) -> None:
        # Whether something has been written that must be committed before it is acknowledged.
        self.has_written = False
        # Violations that are of no known enactment. The runner takes them out.
        self.loose_events: list[Event] = []
        self._player = player
        self._mail = store.mail
        self._enactments = enactments
        self._delivery = delivery
        self._intake = Intake(player, store, enactments, delivery.outbox)
        self._ids: list[tuple[str, str]] = []
        self._settlements: list[tuple[Callable[[bool], None], bool]] = []
        # For each sender, how many items and bytes are held.
        self._held: dict[str, tuple[int, int]] = {}
        self._to_retry: Iterator[HeldItem] | None = None
        self.retry_held()

    def receive(self, envelope: Envelope) -> None:
        label = Label()
        try:
            label = _label_of(envelope.item)
            sender, is_stored = self._take(envelope.item, label, envelope.sender, is_new=True).sender, True
        except Rejection as rejection:
            sender = envelope.sender or self._sender_of(label, rejection)
            is_stored = self._hold(envelope, sender, rejection)
        if label.id and sender and label.party == sender:
            self._note_format(label, sender)
            if is_stored:
                self._ids.append((sender, label.id))
            else:
                self._delivery.acknowledgements.owe(sender)
        if envelope.settle:
            self._settlements.append((envelope.settle, is_stored))

    def acknowledge(self) -> None:
        """Call it once all that was received is committed."""
        for sender, item_id in self._ids:
            self._delivery.acknowledgements.owe(sender, item_id)
        for settle, is_stored in self._settlements:
            settle(is_stored)
        self._ids, self._settlements, self.has_written = [], [], False

    # The holding area.

    @property
    def is_retrying(self) -> bool:
        return self._to_retry is not None

    def retry_held(self) -> None:
        self._to_retry = self._mail.held()

    def retry_some(self, limit: int) -> None:
        if self._to_retry is None:
            return
        items = list(itertools.islice(self._to_retry, limit))
        for held in items:
            self._retry(held)
        if len(items) < limit:
            self._to_retry = None
            self._held.clear()
            self._delivery.acknowledgements.lacking = self._mail.lacking_versions()

    def _retry(self, held: HeldItem) -> None:
        item: Value = held.item
        with contextlib.suppress(UnusableError):
            item = wire.decode(held.item)
        try:
            self._take(item, _label_of(item), held.sender or None, is_new=False)
        except Rejection as rejection:
            if rejection.reason != held.reason:
                self._mail.set_reason(held.number, rejection.reason, rejection.lacking_version)
                self._report(held.sender or "an unknown sender", held.sender, rejection)
        else:
            self._mail.remove_held(held.number)

    def _take(self, item: Value, label: Label, proven_sender: str | None, is_new: bool) -> Arrival:
        arrival, changed = self._intake.take(item, label, proven_sender, is_new)
        if changed:
            self._enactments.touch(changed)
        if not label.id or label.party != arrival.sender:
            self._note_format(Label(), arrival.sender)
        return arrival

    def _note_format(self, label: Label, sender: str) -> None:
        can_read_more = self._delivery.peers[sender].note_item(bool(label.id), bool(label.version))
        self._delivery.outbox.unpark_if(can_read_more, sender)

    def _sender_of(self, label: Label, rejection: Rejection) -> str:
        party = rejection.arrival.sender if rejection.arrival else label.party
        return (
            party if party and party != self._player.party and party in self._player.directory.roles else UNKNOWN_SENDER
        )

    def _hold(self, envelope: Envelope, sender: str, rejection: Rejection) -> bool:
        """Returns whether the item is stored."""
        origin = f"{sender} at {envelope.origin}" if sender else envelope.origin
        data = _as_bytes(envelope)
        if data is None:
            self._delivery.report_ignored(origin, rejection.reason)
            return False
        if self._mail.is_held(sender, data):
            return True
        count, size = self._held[sender] = self._held.get(sender) or self._mail.held_size(sender)
        if count >= MAX_HELD_ITEMS or size + len(data) > MAX_HELD_BYTES:
            problem = f"{self._player.party} has no room to hold more from {origin}."
            sentence = f"{problem} What it cannot use stays with its sender."
            self._player.problems.warn("there was no room to hold a message", sentence)
            return False
        self._held[sender] = (count + 1, size + len(data))
        self._mail.hold(sender, data, rejection.reason, rejection.lacking_version, self._player.now())
        self.has_written = True
        if version := rejection.lacking_version:
            lacking = self._delivery.acknowledgements.lacking
            lacking[sender] = sorted({*lacking.get(sender, ()), version})
        self._report(origin, sender, rejection)
        return True

    def _report(self, origin: str, sender: str, rejection: Rejection) -> None:
        arrival, reason = rejection.arrival, rejection.reason
        if arrival and rejection.is_violation:
            sentence = f"{self._player.party} refuses a message from {origin}, because {reason}."
            self._player.problems.warn(f"a message was refused, because {reason}", f"{sentence} [{_keys_of(arrival)}]")
            self._add_violation(arrival, sender or arrival.sender, reason)
        else:
            kind = "this project lacks its version" if rejection.lacking_version else reason
            sentence = f"{self._player.party} holds a message from {origin}, because {reason}."
            self._player.problems.warn(f"a message was held, because {kind}", sentence)

    def _add_violation(self, arrival: Arrival, peer: str, reason: str) -> None:
        _, address, content = arrival.incoming
        action: str | None = None
        details: dict[str, Value] = {"peer": peer, "reason": reason}
        if isinstance(content, Message):
            action = content.schema.action
            details["message"] = {"schema": content.schema.name, "payload": content.payload}
        enactment = self._enactments.find(arrival.identity)
        if enactment and not enactment.is_blank:
            enactment.ledger.report("violation", address, action, **details)
            self._enactments.touch(enactment)
            return
        # The event must show who has written it, whatever the message says.
        details["parties"] = {**arrival.identity.cast(arrival.contract.roles), self._player.role: self._player.party}
        details["version"] = arrival.contract.version
        details["time"] = datetime.fromtimestamp(self._player.now(), UTC)
        self.loose_events.append(Event(self._player.role, "violation", action, dict(address), **details))


def _label_of(item: Value) -> Label:
    if isinstance(item, bytes):
        raise Rejection("it is not JSON")
    try:
        return wire.label_of(item)
    except UnusableError as error:
        raise Rejection(str(error)) from None


def _as_bytes(envelope: Envelope) -> bytes | None:
    """None for what is not worth holding: anything but a JSON object, from a sender for whom nobody vouches."""
    item = envelope.item
    if isinstance(item, bytes):
        return item
    try:
        return json.dumps(item).encode() if isinstance(item, dict) or envelope.sender else None
    except RecursionError:
        return None


def _keys_of(arrival: Arrival) -> str:
    return describe_values(dict(arrival.incoming.address))[:200]
