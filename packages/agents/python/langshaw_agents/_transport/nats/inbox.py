"""
A party's stream on the server, and its consumer.

The consumer's name says which store, and which run of that store's agent, plays the party. A work queue allows only one
consumer, so two agents never share the messages: to take over deletes the other's consumer. A consumer lives in the
server's memory, so the stream's description has its name too. That is the claim, which outlives a restart.
"""

from __future__ import annotations

import contextlib
import itertools
import re

from ..._errors import PartyTakenError
from ..._log import log
from ..._rules.values import Value
from ..._store import Stage
from ..transport import Port
from .connection import ApiError, Connection
from .credentials import Credentials, subject_of

STREAM = "inbox"
# The consumer of an agent of an earlier release, which makes no claim.
UNCLAIMED_CONSUMER = "agent"
CLAIM = re.compile(r" ?Claimed by (agent-\S+)")
STREAM_NOT_FOUND = 10059
# JetStream's codes for a second consumer on a work queue.
CONSUMER_EXISTS = (10099, 10100)
# The server delivers a message again after this time. A new connection does not wait for that: it has a new consumer.
SECONDS_TO_ACKNOWLEDGE = 60
MAX_REPLICAS = 5


class Inbox:
    def __init__(self, port: Port, credentials: Credentials) -> None:
        # Its name, once this run has made one.
        self.consumer: str | None = None
        self._port = port
        self._subject = subject_of(credentials.protocol, port.party, None)
        self._replicas = min(len(credentials.places), MAX_REPLICAS)
        self._of_store = f"agent-{port.store.setting('id')}-"
        self._of_run = f"{self._of_store}{port.outbox.run}-"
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
            await connection.ask(f"CONSUMER.DURABLE.CREATE.{STREAM}.{name}", {"stream_name": STREAM, "config": config})
        except ApiError as error:
            if error.code in CONSUMER_EXISTS:
                raise ConnectionError("another consumer has come first") from None
            raise
        await self._set_claim(connection, stream, self._of_run)
        self.consumer = name
        self._port.store.set_setting("may take over", False)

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
            self._note_loss()
            config: Value = {"name": STREAM, "subjects": [self._subject], "retention": "workqueue"}
            info = await connection.ask(f"STREAM.CREATE.{STREAM}", config | {"num_replicas": self._replicas})
        return info["config"]

    def _note_loss(self) -> None:
        """A server that lacks our stream may have lost those of the others too. Call it before making ours."""
        port = self._port
        receivers = port.store.mail.receivers(Stage.HANDED_OVER)
        if sum(port.outbox.send_again(receiver, Stage.HANDED_OVER) for receiver in receivers):
            log.warning("The NATS server has lost its data. %s sends again all that may be lost.", port.party)
            port.commit(is_forced=True)

    async def _check_claim(self, connection: Connection, consumer: str) -> None:
        """Raises PartyTakenError where this agent must not replace the consumer."""
        party, store = self._port.party, self._port.store
        if consumer.startswith(self._of_run) or store.setting("may take over"):
            return
        if self.consumer:
            raise PartyTakenError(f"Another agent has taken over as {party} on the NATS server.")
        if consumer.startswith(self._of_store):
            return
        if consumer == UNCLAIMED_CONSUMER:
            is_running = (await connection.ask(f"CONSUMER.INFO.{STREAM}.{consumer}")).get("push_bound")
            if not (is_running and store.is_unused):
                return
        raise PartyTakenError(
            f"An agent with another store than {store.label} plays {party} on the NATS server. Start that one, or give "
            "this one a party of its own. If that store is lost for good, take over with --fresh."
        )

    async def _delete(self, connection: Connection, consumer: str) -> None:
        with contextlib.suppress(ApiError):
            await connection.ask(f"CONSUMER.DELETE.{STREAM}.{consumer}")
