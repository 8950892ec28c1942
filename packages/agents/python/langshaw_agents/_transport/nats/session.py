"""Sends and receives over one connection, for as long as that works."""

from __future__ import annotations

import asyncio
import contextlib
import functools
import json
import time
from collections import deque
from dataclasses import dataclass

from nats.aio.msg import Msg

from ..._errors import StoreError
from ..._rules.values import encode
from ..._store import Stage
from .. import parts, wire
from ..acknowledgements import is_acknowledgement
from ..channels import Channels
from ..outbox import Outgoing
from ..peers import Format
from ..transport import Envelope, Port
from .confirmations import Confirmations
from .connection import CONNECTION_ERRORS, SECONDS_TO_ANSWER, Connection, Publication
from .credentials import name_in, subject_of, token_of
from .inbox import STREAM, Inbox

SECONDS_AFTER_EACH_TRY = (1.0, 2.0)
# The agent asks for this many messages at a time, and only while it has at most as many in hand.
PULL_MESSAGES = 200
PULL_SECONDS = 3
SECONDS_BETWEEN_CHECKS = 2
# One check may time out only because a role's method has held the agent up.
FAILED_CHECKS_UNTIL_DEAD = 2
# The server has the items meanwhile, so acknowledgements can wait, and be few.
SECONDS_BETWEEN_ACKNOWLEDGEMENTS = 2
ACKS_PER_MESSAGE = 1000
# An item that there is no room to hold stays on the server, which offers it again after this time.
LEAVE = b"-NAK " + encode({"delay": 30 * 10**9})
# An agent of an earlier release drops what is no JSON. It would never acknowledge any other question.
KNOCK = b"knock"


@dataclass
class Pull:
    remaining: int
    expiry: float


class Session:
    def __init__(self, port: Port, connection: Connection, inbox: Inbox, protocol: str, server: str) -> None:
        """`protocol` is the first word of each subject, and `server` is for the log."""
        self._port = port
        self._connection = connection
        self._inbox = inbox
        self._server = server
        self._subject_for = functools.cache(lambda party: subject_of(protocol, party, port.party))
        self._token_of, self._name_in = functools.cache(token_of), functools.cache(name_in)
        port.outbox.max_item_bytes = connection.max_payload
        self._channels = Channels(port, SECONDS_AFTER_EACH_TRY)
        self._confirmations = Confirmations(port)
        self._assembler = parts.Assembler()
        # The subjects at which we get messages, and the server's answers to ours.
        self._deliveries, self._answers = connection.new_inbox(), connection.new_inbox()
        self._is_subscribed = False
        self._queue: list[Publication] = []
        self._settled: list[Publication] = []
        self._is_doubtful = asyncio.Event()
        # For each party, the items that the server has just accepted.
        self._accepted: dict[str, dict[int, str]] = {}
        self._pulls: deque[Pull] = deque()
        self._in_hand = 0
        self._next_round = 0.0

    async def run(self) -> None:
        """Returns when the connection or the consumer is lost."""
        with contextlib.suppress(*CONNECTION_ERRORS):
            await self._connection.subscribe(self._deliveries, cb=self._on_delivery)
            await self._connection.subscribe(f"{self._answers}.>", cb=self._on_answer)
            await self._connection.flush(SECONDS_TO_ANSWER)
            self._is_subscribed = True
            for party in self._port.peers.speaking(Format.FULL):
                if party in self._port.directory.roles:
                    self._publish(party, self._port.acknowledgements.write(party, [], is_greeting=True))
            self._port.wake()
            await self._keep_checking()

    async def finish(self) -> None:
        """Tells the server and the peers what is stored. Raises one of CONNECTION_ERRORS."""
        self._acknowledge_all()
        self._write_queue()
        await self._connection.flush(1)

    # Sending.

    def flush(self) -> float | None:
        if not self._is_subscribed:
            return None
        now = time.monotonic()
        self._note_accepted(now)
        if now >= self._next_round:
            self._next_round = now + SECONDS_BETWEEN_ACKNOWLEDGEMENTS
            self._acknowledge_all()
            self._confirmations.probe(now)
        for party in self._channels.due_knocks(now):
            self._publish(party, KNOCK)
        for party, items in self._channels.due_items(now):
            for item in items:
                self._send(party, item)
        self._pull(now)
        self._write_queue()
        return min(self._channels.next_due, self._next_round) - now

    def _send(self, party: str, item: Outgoing) -> None:
        """It has no Nats-Msg-Id: JetStream would drop an item that must be sent again."""
        is_whole = len(item.data) <= self._connection.max_payload
        *first, last = [item.data] if is_whole else parts.split(item.data, self._port.party, item.id)
        for piece in first:
            self._publish(party, piece)
        self._publish(party, last, f"{self._answers}.{self._token_of(party)}.{item.id}")

    def _publish(self, party: str, data: bytes, answer: str = "") -> None:
        self._queue.append((self._subject_for(party), data, answer))

    def _acknowledge_all(self) -> None:
        self._tell_server()
        acknowledgements = self._port.acknowledgements
        while acknowledgements.owed:
            party, ids = acknowledgements.owed.popitem()
            if self._port.peers.format_of(party) is Format.FULL:
                for start in range(0, len(ids) or 1, ACKS_PER_MESSAGE):
                    self._publish(party, acknowledgements.write(party, ids[start : start + ACKS_PER_MESSAGE]))

    async def _on_answer(self, answer: Msg) -> None:
        """There is none, or an empty one, until the receiver has run once and has made its stream."""
        _, token, item_id = answer.subject.rsplit(".", 2)
        party = self._name_in(token)
        if b'"error"' in answer.data:
            cause = json.loads(answer.data)["error"].get("description")
            sentence = f"A message for {party} is refused by {self._server}: {cause}. {self._port.party} keeps trying."
            self._port.problems.warn("the NATS server refused a message", sentence)
        elif answer.data:
            self._accepted.setdefault(party, {})[int(item_id.rpartition("-")[2])] = item_id
            self._port.wake()

    def _note_accepted(self, now: float) -> None:
        accepted, self._accepted = self._accepted, {}
        self._port.store.mail.set_stage((number for ids in accepted.values() for number in ids), Stage.HANDED_OVER)
        for party, ids in accepted.items():
            self._channels.acknowledged(party, ids)
            self._confirmations.handed_over(party, now)

    def _write_queue(self) -> None:
        queue, self._queue = self._queue, []
        if queue:
            self._connection.publish_now(queue)

    # Receiving.

    def _pull(self, now: float) -> None:
        pulls = self._pulls
        while pulls and pulls[0].expiry <= now:
            pulls.popleft()
        if self._in_hand + sum(pull.remaining for pull in pulls) < PULL_MESSAGES:
            # It is renewed well before it ends, so that the server always has one.
            pulls.append(Pull(PULL_MESSAGES, now + PULL_SECONDS))
            request = encode({"batch": PULL_MESSAGES, "expires": 2 * PULL_SECONDS * 10**9})
            self._queue.append(
                (f"$JS.API.CONSUMER.MSG.NEXT.{STREAM}.{self._inbox.consumer}", request, self._deliveries)
            )

    def _count_delivery(self) -> None:
        """The server serves the oldest pull first."""
        self._in_hand += 1
        if self._pulls:
            self._pulls[0].remaining -= 1
            if not self._pulls[0].remaining:
                self._pulls.popleft()

    async def _on_delivery(self, message: Msg) -> None:
        if not message.reply:
            # The server reports on a pull. Any status but "timed out" may mean that the consumer is gone.
            if (message.headers or {}).get("Status") != "408":
                self._is_doubtful.set()
            return
        self._count_delivery()
        sender = self._name_in(message.subject.rpartition(".")[2])
        try:
            self._take(sender, message.data, message.reply)
        except StoreError as error:
            self._port.fail(error)
        self._port.wake()

    def _take(self, sender: str, data: bytes, reply: str) -> None:
        port, settle = self._port, functools.partial(self._settle, reply)
        if data == KNOCK:
            port.outbox.learn_format(sender, Format.FULL)
            port.acknowledgements.owe(sender)
            return settle(True)
        try:
            item = wire.decode(data)
            if parts.is_part(item):
                whole = self._assembler.add(sender, item)
                if whole is None:
                    # If this agent stops now, the sender gets no acknowledgement, and sends all parts again.
                    return settle(True)
                item = wire.decode(whole)
        except wire.UnusableError:
            item = data
        if not is_acknowledgement(item):
            return port.deliver(Envelope(item, self._server, sender, settle))
        acknowledged = port.acknowledgements.read(sender, item)
        self._confirmations.acknowledged(sender, acknowledged, time.monotonic())
        return settle(True)

    def _settle(self, reply: str, is_stored: bool) -> None:
        self._in_hand -= 1
        self._settled.append((reply, b"" if is_stored else LEAVE, ""))
        if len(self._settled) >= PULL_MESSAGES:
            self._tell_server()

    def _tell_server(self) -> None:
        """It is told of many messages at once, because it rewrites a stream's files whenever that becomes empty."""
        self._queue += self._settled
        self._settled.clear()

    async def _keep_checking(self) -> None:
        """Neither a deleted consumer nor a connection that has died in silence would tell us."""
        failures = 0
        while failures < FAILED_CHECKS_UNTIL_DEAD and not self._connection.is_closed:
            with contextlib.suppress(TimeoutError):
                await asyncio.wait_for(self._is_doubtful.wait(), SECONDS_BETWEEN_CHECKS)
            self._is_doubtful.clear()
            try:
                if not await self._inbox.is_intact(self._connection):
                    return
                failures = 0
            except CONNECTION_ERRORS:
                failures += 1
