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

from ..._log import ThrottledLog
from ..._rules.values import encode
from ..transport import Listener
from .connection import CONNECTION_ERRORS, SECONDS_TO_ANSWER, Connection, Publication
from .credentials import name_in, subject_of, token_of
from .inbox import SECONDS_FOR_A_PULL, STREAM, Inbox

# The agent asks for this many messages at a time, and only while it has at most as many in hand.
PULL_MESSAGES = 200
# A backlog counts as read after this long without a message.
SECONDS_FOR_BACKLOG = 2
SECONDS_BETWEEN_CHECKS = 2
# One check may time out only because a role's method has held the agent up.
FAILED_CHECKS_UNTIL_DEAD = 2
# The server is told this often what is stored. It rewrites a stream's files whenever the stream becomes empty.
SECONDS_BETWEEN_SETTLEMENTS = 2
# An item that there is no room to hold stays on the server, which offers it again after this time.
LEAVE = b"-NAK " + encode({"delay": 30 * 10**9})


@dataclass
class Pull:
    remaining: int
    expiry: float


class Session:
    """The `Line` of one connection."""

    is_brokered = True

    def __init__(
        self, connection: Connection, inbox: Inbox, party: str, protocol: str, server: str, problems: ThrottledLog
    ) -> None:
        """`protocol` is the first word of each subject, and `server` is for the log."""
        self.max_bytes = connection.max_payload
        self.has_backlog = inbox.backlog > 0
        self._connection = connection
        self._inbox = inbox
        self._party = party
        self._server = server
        self._problems = problems
        self._subject_for = functools.cache(lambda receiver: subject_of(protocol, receiver, party))
        self._token_of, self._name_in = functools.cache(token_of), functools.cache(name_in)
        # The subjects at which we get messages, and the server's answers to ours.
        self._deliveries, self._answers = connection.new_inbox(), connection.new_inbox()
        self._queue: list[Publication] = []
        self._settled: list[Publication] = []
        self._is_doubtful = asyncio.Event()
        self._batch = min(PULL_MESSAGES, inbox.max_batch or PULL_MESSAGES)
        self._pulls: deque[Pull] = deque()
        self._in_hand = 0
        self._backlog = inbox.backlog
        self._last_delivery = time.monotonic()
        self._next_settlement = 0.0

    async def run(self, listener: Listener) -> None:
        """Returns when the connection or the consumer is lost."""
        self._listener = listener
        with contextlib.suppress(*CONNECTION_ERRORS):
            await self._connection.subscribe(self._deliveries, cb=self._on_delivery)
            await self._connection.subscribe(f"{self._answers}.>", cb=self._on_answer)
            await self._connection.flush(SECONDS_TO_ANSWER)
            listener.connected(self)
            await self._keep_checking()
        listener.disconnected()

    async def finish(self) -> None:
        """Tells the server what is stored. Raises one of CONNECTION_ERRORS."""
        self._connection.publish_now([*self._queue, *self._settled])
        await self._connection.flush(1)

    def send(self, party: str, data: bytes, item_id: str = "") -> None:
        """The message has no Nats-Msg-Id, because JetStream would drop an item that must be sent again."""
        answer = item_id and f"{self._answers}.{self._token_of(party)}.{item_id}"
        self._queue.append((self._subject_for(party), data, answer))

    def flush(self, now: float) -> float:
        self.has_backlog = self.has_backlog and self._backlog > 0 and now < self._last_delivery + SECONDS_FOR_BACKLOG
        if now >= self._next_settlement or len(self._settled) >= PULL_MESSAGES:
            self._next_settlement = now + SECONDS_BETWEEN_SETTLEMENTS
            self._queue += self._settled
            self._settled.clear()
        self._pull(now)
        queue, self._queue = self._queue, []
        if queue:
            self._connection.publish_now(queue)
        return self._next_settlement

    async def _on_answer(self, answer: Msg) -> None:
        """There is no answer, or an empty one, until the receiver has run once and has made its stream."""
        _, token, item_id = answer.subject.rsplit(".", 2)
        party = self._name_in(token)
        if b'"error"' in answer.data:
            cause = json.loads(answer.data)["error"].get("description")
            sentence = f"A message for {party} is refused by {self._server}: {cause}. {self._party} keeps trying."
            self._problems.warn("the NATS server refused a message", sentence)
        elif answer.data:
            self._listener.accepted(party, item_id)

    def _pull(self, now: float) -> None:
        pulls = self._pulls
        while pulls and pulls[0].expiry <= now:
            pulls.popleft()
        if self._in_hand + sum(pull.remaining for pull in pulls) < self._batch:
            # The request is renewed well before it expires, so that the server always has one.
            pulls.append(Pull(self._batch, now + SECONDS_FOR_A_PULL / 2))
            request = encode({"batch": self._batch, "expires": SECONDS_FOR_A_PULL * 10**9})
            subject = f"$JS.API.CONSUMER.MSG.NEXT.{STREAM}.{self._inbox.consumer}"
            self._queue.append((subject, request, self._deliveries))

    async def _on_delivery(self, message: Msg) -> None:
        if not message.reply:
            return self._on_status(message.headers or {})
        self._in_hand += 1
        self._last_delivery = time.monotonic()
        # The server serves the oldest request first.
        if self._pulls:
            self._pulls[0].remaining -= 1
            if not self._pulls[0].remaining:
                self._pulls.popleft()
        sender = self._name_in(message.subject.rpartition(".")[2])
        return self._listener.received(
            message.data, self._server, sender, functools.partial(self._settle, message.reply)
        )

    def _on_status(self, headers: dict[str, str]) -> None:
        """The server reports on a request. Any status but "timed out" may mean that the consumer is gone."""
        if headers.get("Status") == "408":
            return
        self._is_doubtful.set()
        if "Exceeded" in (cause := headers.get("Description", "")):
            sentence = f"{self._party} gets no messages, because {self._server} refuses its requests: {cause}."
            self._problems.warn("the NATS server refused a request for messages", sentence)

    def _settle(self, reply: str, is_stored: bool) -> None:
        self._in_hand -= 1
        self._backlog -= 1
        self._settled.append((reply, b"" if is_stored else LEAVE, ""))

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
