"""
A party's stream on the server, and its consumer.

The consumer's name says which store, and which run of that store's agent, plays the party. A work queue allows only one
consumer, so two agents never share the messages: to take over deletes the other's consumer. A consumer lives in the
server's memory, so the stream's description has its name too. That is the claim, which outlives a restart.
"""

from __future__ import annotations

import asyncio
import contextlib
import itertools
import re
import time
from collections.abc import Callable

from ..._compat.peers import UNCLAIMED_CONSUMER
from ..._errors import PartyTakenError
from ..._rules.values import Value
from ..transport import Claimant
from .connection import ApiError, Connection
from .credentials import Credentials, subject_of

STREAM = "inbox"
CLAIM = re.compile(r" ?Claimed by (agent-\S+)")
STREAM_NOT_FOUND = 10059
# JetStream's codes for a second consumer on a work queue.
CONSUMER_EXISTS = (10099, 10100)
# The server delivers a message again after this time. A new connection does not wait for that: it has a new consumer.
SECONDS_TO_ACKNOWLEDGE = 60
MAX_REPLICAS = 5
# A running agent asks for messages twice in this time. The server drops each such request after it.
SECONDS_FOR_A_PULL = 6
SECONDS_BETWEEN_LOOKS = 0.2


class Inbox:
    def __init__(self, party: str, claimant: Claimant, credentials: Credentials, on_loss: Callable[[], None]) -> None:
        """`on_loss` is called if the stream is missing. The server may then have lost the other streams too."""
        # The consumer's name, once this run has made one.
        self.consumer: str | None = None
        # How many messages the stream had then, and how many the server lets one request ask for.
        self.backlog = 0
        self.max_batch = 0
        self._party = party
        self._claimant = claimant
        self._on_loss = on_loss
        self._subject = subject_of(credentials.protocol, party, None)
        self._replicas = min(len(credentials.places), MAX_REPLICAS)
        self._of_store = f"agent-{claimant.store_id}-"
        self._of_run = f"{self._of_store}{claimant.run}-"
        self._numbers = itertools.count(1)

    async def set_up(self, connection: Connection) -> None:
        """Raises PartyTakenError, ApiError, or one of CONNECTION_ERRORS."""
        stream = await self._find_stream(connection)
        if claim := CLAIM.search(stream.get("description", "")):
            await self._check_claim(connection, claim[1])
        for name in (await connection.ask(f"CONSUMER.NAMES.{STREAM}")).get("consumers") or ():
            await self._check_claim(connection, name)
            await self._delete(connection, name)
        name = f"{self._of_run}{next(self._numbers)}"
        config = {
            "durable_name": name,
            "ack_policy": "explicit",
            "ack_wait": SECONDS_TO_ACKNOWLEDGE * 10**9,
            # The agent asks for as many as it can take. Those that it leaves must not use up a limit.
            "max_ack_pending": -1,
            # Each connection makes a new consumer, so its state is not worth the server's writes to the disk.
            "mem_storage": True,
        }
        try:
            request = f"CONSUMER.DURABLE.CREATE.{STREAM}.{name}"
            made = await connection.ask(request, {"stream_name": STREAM, "config": config})
        except ApiError as error:
            if error.code in CONSUMER_EXISTS:
                raise ConnectionError("another consumer has come first") from None
            raise
        await self._set_claim(connection, stream, self._of_run)
        self.consumer = name
        self.backlog, self.max_batch = made.get("num_pending", 0), made["config"].get("max_batch", 0)

    async def is_intact(self, connection: Connection) -> bool:
        """Raises one of CONNECTION_ERRORS."""
        try:
            await connection.ask(f"CONSUMER.INFO.{STREAM}.{self.consumer}")
        except ApiError:
            return False
        return True

    async def give_up(self, connection: Connection) -> None:
        """Raises one of CONNECTION_ERRORS. An agent that has been taken over leaves the other's claim alone."""
        with contextlib.suppress(ApiError):
            stream = (await connection.ask(f"STREAM.INFO.{STREAM}"))["config"]
            if self._of_run in stream.get("description", ""):
                await self._set_claim(connection, stream, None)
        await self._delete(connection, str(self.consumer))

    async def _set_claim(self, connection: Connection, stream: Value, claim: str | None) -> None:
        """`stream` is its configuration. What an operator has written into the description stays."""
        before = stream.get("description", "")
        description = CLAIM.sub("", before) + (f" Claimed by {claim}" if claim else "")
        if description.strip() != before:
            await connection.ask(f"STREAM.UPDATE.{STREAM}", stream | {"description": description.strip()})

    async def _find_stream(self, connection: Connection) -> Value:
        """Returns its configuration. A stream that is there keeps all that an operator has changed."""
        try:
            info = await connection.ask(f"STREAM.INFO.{STREAM}")
        except ApiError as error:
            if error.code != STREAM_NOT_FOUND:
                raise
            self._on_loss()
            config: Value = {"name": STREAM, "subjects": [self._subject], "retention": "workqueue"}
            info = await connection.ask(f"STREAM.CREATE.{STREAM}", config | {"num_replicas": self._replicas})
        return info["config"]

    async def _check_claim(self, connection: Connection, consumer: str) -> None:
        """Raises PartyTakenError where this agent must not replace the consumer."""
        party, claimant = self._party, self._claimant
        if consumer.startswith(self._of_run) or (claimant.may_take_over and not self.consumer):
            return
        if self.consumer:
            raise PartyTakenError(f"Another agent has taken over as {party} on the NATS server.")
        if consumer.startswith(self._of_store):
            if await self._answers(connection, consumer):
                advice = "Stop that agent first. Two agents with copies of one store can break the protocol."
                raise PartyTakenError(f"Another agent is playing {party} on the NATS server right now. {advice}")
            return
        if consumer == UNCLAIMED_CONSUMER:
            is_running = (await connection.ask(f"CONSUMER.INFO.{STREAM}.{consumer}")).get("push_bound")
            if not (is_running and claimant.is_unused):
                return
        raise PartyTakenError(
            f"An agent with another store than {claimant.store_label} plays {party} on the NATS server. Start that "
            "one, or give this one a party of its own. If that store is lost for good, take over with --fresh."
        )

    async def _answers(self, connection: Connection, consumer: str) -> bool:
        """Whether an agent keeps asking this consumer for messages. The requests of a dead agent expire."""
        deadline = time.monotonic() + SECONDS_FOR_A_PULL + 1
        with contextlib.suppress(ApiError):
            while (await connection.ask(f"CONSUMER.INFO.{STREAM}.{consumer}")).get("num_waiting"):
                if time.monotonic() > deadline:
                    return True
                await asyncio.sleep(SECONDS_BETWEEN_LOOKS)
        return False

    async def _delete(self, connection: Connection, consumer: str) -> None:
        with contextlib.suppress(ApiError):
            await connection.ask(f"CONSUMER.DELETE.{STREAM}.{consumer}")
