"""One connection to a NATS server, with its refusals as our errors."""

from __future__ import annotations

import asyncio
import contextlib
import json
import random
import ssl
from collections.abc import Awaitable, Callable, Iterable
from pathlib import Path

import nats.errors
from nats.aio.client import Client

from ..._errors import CertificateError, CredentialsError, ServerRefusalError, SetupError
from ..._rules.values import Value, encode
from .credentials import Credentials, client_context

SECONDS_TO_ANSWER = 3
# These may pass by themselves.
CONNECTION_ERRORS = (OSError, nats.errors.Error, TimeoutError)
# JetStream's codes for a cluster that is choosing a leader, or that has too few servers for the moment.
PASSING_CODES = (10004, 10005, 10008, 10009, 10118)

# The subject, the data, and the subject for an answer, which may be empty.
Publication = tuple[str, bytes, str]


class ApiError(Exception):
    """JetStream has refused a request."""

    def __init__(self, code: int, description: str) -> None:
        super().__init__(description)
        self.code = code


class Connection(Client):
    """
    When a connection breaks, nats-py writes what it has buffered to the dead socket, fails, and logs a traceback.
    This client drops the buffer. Nothing is lost, because an item stays in the outbox until the server confirms it.
    """

    # What the server has last denied this user.
    denied: str | None = None

    async def _process_op_err(self, e: Exception) -> None:
        self._pending, self._pending_data_size = [], 0
        await super()._process_op_err(e)

    def publish_now(self, messages: Iterable[Publication]) -> None:
        """
        `publish` would wait for two rounds of the event loop, in each of which the agent takes a whole turn. Meanwhile
        the peers would be idle. No subject or message is checked here.
        """
        frames = [
            b"PUB %b %b %d\r\n%b\r\n" % (to.encode(), reply.encode(), len(data), data) for to, data, reply in messages
        ]
        if self.is_connected and self._transport and not self._transport.at_eof():
            self._transport.write(b"".join(frames))

    async def ask(self, request: str, body: Value = None) -> Value:
        """Calls JetStream's API. Raises ApiError, or one of CONNECTION_ERRORS."""
        subject = f"$JS.API.{request}"
        try:
            reply = await self.request(subject, b"" if body is None else encode(body), timeout=SECONDS_TO_ANSWER)
        except nats.errors.NoRespondersError:
            raise ApiError(0, "JetStream is not enabled for this account") from None
        except TimeoutError:
            if self.denied and subject.lower() in self.denied.lower():
                raise ApiError(0, self.denied) from None
            raise
        answer = json.loads(reply.data)
        if error := answer.get("error"):
            if error.get("err_code") in PASSING_CODES:
                raise ConnectionError(error.get("description"))
            raise ApiError(error.get("err_code", 0), error.get("description", ""))
        return answer

    async def close_quietly(self) -> None:
        """On a broken connection, closing can fail. That is not worth a log line."""
        with contextlib.suppress(Exception):
            await asyncio.wait_for(self.close(), 1)


async def connect(credentials: Credentials, file: Path, on_denial: Callable[[str], None]) -> Connection:
    """To any one of the servers. Raises SetupError where it refuses us, and ConnectionError where none answers."""
    tls = client_context(credentials.ca) if credentials.tls else None
    for place in random.sample(credentials.places, len(credentials.places)):
        connection = Connection()
        try:
            await connection.connect(
                f"nats://{place}",
                user=credentials.user,
                password=credentials.password,
                tls=tls,
                # We connect again ourselves, because the inbox must be set up anew.
                allow_reconnect=False,
                max_reconnect_attempts=1,
                reconnect_time_wait=0,
                error_cb=_error_handler(connection, on_denial),
            )
        except CONNECTION_ERRORS as error:
            await connection.close_quietly()
            if refusal := _refusal_in(error, f"the NATS server at {place}", file):
                raise refusal from None
        else:
            return connection
    raise ConnectionError


def _error_handler(connection: Connection, on_denial: Callable[[str], None]) -> Callable[[Exception], Awaitable[None]]:
    async def on_error(error: Exception) -> None:
        """Each other error that matters also fails a call of ours."""
        if "permissions violation" in str(error).lower():
            connection.denied = str(error).removeprefix("nats: ")
            on_denial(connection.denied)

    return on_error


def _refusal_in(error: Exception, server: str, file: Path) -> SetupError | None:
    """None for an error that may pass by itself."""
    text = str(error).removeprefix("nats: ")
    if isinstance(error, ssl.SSLCertVerificationError):
        return CertificateError(f"The agent does not trust the certificate of {server}: {error.verify_message}.")
    if isinstance(error, nats.errors.SecureConnWantedError):
        return CertificateError(f"{file} asks for TLS, and {server} does not offer it. The password was not sent.")
    if "authorization violation" in text.lower():
        return CredentialsError(f"The password in {file} is refused by {server}.")
    if "maximum" in text.lower() and "exceeded" in text.lower():
        return ServerRefusalError(f"The connection is refused by {server}: {text}.")
    return None
