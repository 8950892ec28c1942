"""
Delivery over NATS JetStream, for roles on several machines.

Each role has an account of its own on the server, with one work-queue stream. A message goes to the subject
`protocol.receiver.sender`, which the server lets only that sender use. So the subject proves who has sent it.
commands/nats_setup.py writes those rules.
"""

from __future__ import annotations

import asyncio
import contextlib
import json
import ssl
from dataclasses import dataclass, field
from pathlib import Path

import nats.errors
from nats.aio.client import Client
from nats.aio.msg import Msg
from nats.js.api import ConsumerConfig, RetentionPolicy, StreamConfig

from . import wire
from .design import Design
from .errors import RejectedError, SetupError, log
from .outbox import Outgoing
from .subjects import subject_of, token_of
from .transport import Envelope, Port, Silence, report_rejection

STREAM = "inbox"
CONSUMER = "agent"
WINDOW_ITEMS = 128
MAX_UNACKNOWLEDGED = 1000
# The server delivers a message again if it is not acknowledged within this time.
SECONDS_TO_ACKNOWLEDGE = 3
SECONDS_TO_ANSWER = 3
SECONDS_BETWEEN_TRIES = 0.5
SECONDS_BETWEEN_PINGS = 5

CONNECTION_ERRORS = (OSError, nats.errors.Error, TimeoutError)


@dataclass(frozen=True)
class Credentials:
    host: str
    port: int
    # The first word of each subject.
    protocol: str
    user: str
    password: str = field(repr=False)
    tls: bool
    # The certificates to trust, as PEM. Without them, those of the system.
    ca: str | None = None

    @classmethod
    def read(cls, path: Path) -> Credentials:
        """An error names no part of the file, because that could be the password."""
        try:
            return cls(**json.loads(path.read_bytes()))
        except OSError as error:
            advice = "Run nats_setup.py, or copy the role's file from where it was run."
            raise SetupError(f"Cannot read the NATS credentials {path}: {error.strerror}. {advice}") from None
        except (ValueError, TypeError):
            raise SetupError(f"{path} is not a file of NATS credentials, as nats_setup.py writes them.") from None


class Connection(Client):
    """
    When a connection breaks, nats-py writes what it has buffered to the dead socket, fails, and logs a traceback.
    This client drops the buffer. Nothing is lost, because an item stays in the outbox until the server confirms it.
    """

    async def _process_op_err(self, e: Exception) -> None:
        self._pending, self._pending_data_size = [], 0
        await super()._process_op_err(e)


class JetStreamTransport:
    def __init__(self, design: Design, credentials_file: Path) -> None:
        self._design = design
        self._file = credentials_file
        self._credentials = Credentials.read(credentials_file)
        self._server = f"the NATS server at {self._credentials.host}:{self._credentials.port}"
        self._senders = {token_of(role): role for role in design.roles}
        self._stored: list[Msg] = []
        self._has_acks = asyncio.Event()
        self._is_unreachable = False

    async def open(self, port: Port) -> tuple[str, int]:
        """A server that refuses us is an error. One that is down is not, because programs may start in any order."""
        self._port = port
        if self._credentials.user != token_of(port.name):
            raise SetupError(f"{self._file} has the credentials of another role than {port.name}.")
        peers = [role for role in self._design.roles if role != port.name]
        self._has_mail = {peer: asyncio.Event() for peer in peers}
        self._silences = {peer: Silence(port, peer) for peer in peers}
        self._client = await self._connect()
        self._task = asyncio.create_task(self._stay_connected())
        return self._credentials.host, self._credentials.port

    def flush(self) -> float | None:
        for peer, has_mail in self._has_mail.items():
            if self._port.outbox.counts[peer]:
                has_mail.set()
        return None

    async def close(self) -> None:
        await _cancel([self._task])
        if self._client:
            await self._send_acks()
            await _close(self._client)

    async def _stay_connected(self) -> None:
        try:
            while True:
                if self._client:
                    await self._serve(self._client)
                    self._note_unreachable()
                await asyncio.sleep(SECONDS_BETWEEN_TRIES)
                self._client = await self._connect()
        except Exception as error:  # noqa: BLE001
            self._port.fail(error)

    async def _connect(self) -> Client | None:
        """None where the server cannot be reached."""
        credentials, client = self._credentials, Connection()

        async def on_error(error: Exception) -> None:
            """Each error that matters also fails a call of ours. Without this, the library would log them all."""

        try:
            await client.connect(
                f"nats://{credentials.host}:{credentials.port}",
                user=credentials.user,
                password=credentials.password,
                tls=ssl.create_default_context(cadata=credentials.ca) if credentials.tls else None,
                # We connect again ourselves, because the stream and the subscription must be set up anew.
                allow_reconnect=False,
                max_reconnect_attempts=1,
                reconnect_time_wait=0,
                ping_interval=SECONDS_BETWEEN_PINGS,
                error_cb=on_error,
            )
            await self._subscribe(client)
        except CONNECTION_ERRORS as error:
            await _close(client)
            if refusal := self._describe_refusal(error):
                raise SetupError(refusal) from None
            self._note_unreachable()
            return None
        if self._is_unreachable:
            log.warning("%s has reached %s.", self._port.name, self._server)
        self._is_unreachable = False
        return client

    def _describe_refusal(self, error: Exception) -> str | None:
        """None for an error that may pass by itself."""
        name, server = self._port.name, self._server
        if isinstance(error, ssl.SSLCertVerificationError):
            return f"{name} does not trust the certificate of {server}: {error.verify_message}."
        if isinstance(error, nats.errors.SecureConnWantedError):
            return f"{self._file} asks for TLS, and {server} does not offer it. The password was not sent."
        if "authorization violation" in str(error).lower():
            return f"The password in {self._file} is refused by {server}."
        return None

    def _note_unreachable(self) -> None:
        if not self._is_unreachable:
            log.warning("%s cannot reach %s, and keeps trying.", self._port.name, self._server)
        self._is_unreachable = True

    async def _subscribe(self, client: Client) -> None:
        jetstream = client.jetstream(timeout=SECONDS_TO_ANSWER)
        subject = subject_of(self._credentials.protocol, self._port.name, None)
        await jetstream.add_stream(StreamConfig(name=STREAM, subjects=[subject], retention=RetentionPolicy.WORK_QUEUE))
        config = ConsumerConfig(ack_wait=SECONDS_TO_ACKNOWLEDGE, max_ack_pending=MAX_UNACKNOWLEDGED)
        await jetstream.subscribe(
            subject, stream=STREAM, durable=CONSUMER, config=config, manual_ack=True, cb=self._on_message
        )

    async def _on_message(self, message: Msg) -> None:
        def acknowledge(_: str) -> None:
            self._stored.append(message)
            self._has_acks.set()

        sender = self._senders.get(message.subject.rpartition(".")[2], "an unknown role")
        try:
            self._port.deliver(Envelope(wire.decode(message.data), self._server, sender, acknowledge))
        except RejectedError as error:
            report_rejection(self._port, f"{sender} at {self._server}", error)
            acknowledge(sender)

    async def _serve(self, client: Client) -> None:
        """Returns when the connection is lost."""
        jobs = [self._keep_acknowledging(), *(self._keep_sending(client, peer) for peer in self._has_mail)]
        tasks = [asyncio.create_task(job) for job in jobs]
        try:
            # nats-py does not always call back when it loses a connection, so we look.
            while not client.is_closed:
                done, _ = await asyncio.wait(tasks, timeout=SECONDS_BETWEEN_TRIES, return_when=asyncio.FIRST_COMPLETED)
                for task in done:
                    task.result()
        finally:
            await _cancel(tasks)
        await _close(client)

    async def _keep_acknowledging(self) -> None:
        while await self._has_acks.wait():
            self._has_acks.clear()
            await self._send_acks()

    async def _send_acks(self) -> None:
        """One that is lost with a connection does no harm: the message comes again, as an exact repeat."""
        stored, self._stored = self._stored, []
        for message in stored:
            with contextlib.suppress(*CONNECTION_ERRORS):
                await message.ack()

    async def _keep_sending(self, client: Client, peer: str) -> None:
        """An item leaves the outbox when the peer's stream has it. That stream exists once the peer has run once."""
        outbox, jetstream = self._port.outbox, client.jetstream(timeout=SECONDS_TO_ANSWER)
        subject = subject_of(self._credentials.protocol, peer, self._port.name)

        async def publish(outgoing: Outgoing) -> bool:
            try:
                await jetstream.publish(subject, outgoing.item, headers={"Nats-Msg-Id": outgoing.id})
            except CONNECTION_ERRORS:
                return False
            outbox.remove(peer, outgoing.number)
            return True

        window = WINDOW_ITEMS
        while True:
            self._has_mail[peer].clear()
            if not (items := outbox.after(peer, 0, window)):
                await self._has_mail[peer].wait()
            elif any(await asyncio.gather(*map(publish, items))):
                window = WINDOW_ITEMS
                self._silences[peer].note_answer()
                self._port.wake()
            else:
                window = 1
                self._silences[peer].note_waiting()
                await asyncio.sleep(SECONDS_BETWEEN_TRIES)


async def _cancel(tasks: list[asyncio.Task[None]]) -> None:
    """nats-py can swallow a cancellation, so it is repeated."""
    while running := [task for task in tasks if task.cancel()]:
        await asyncio.wait(running, timeout=SECONDS_BETWEEN_TRIES)


async def _close(client: Client) -> None:
    """On a broken connection, closing can fail. That is not worth a log line."""
    with contextlib.suppress(Exception):
        await asyncio.wait_for(client.close(), SECONDS_TO_ANSWER)
