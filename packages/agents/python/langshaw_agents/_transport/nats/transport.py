"""Stays connected to a NATS server, or to any server of a cluster."""

from __future__ import annotations

import asyncio
import contextlib
from pathlib import Path

from ..._errors import CredentialsError, ServerRefusalError
from ..._log import ThrottledLog, log
from ..transport import Claimant, Listener
from .connection import CONNECTION_ERRORS, ApiError, Connection, connect
from .credentials import Credentials, token_of
from .inbox import Inbox
from .session import Session

SECONDS_BETWEEN_TRIES = 0.5


class NatsTransport:
    def __init__(self, party: str, credentials_file: Path) -> None:
        """Raises CredentialsError."""
        self._party = party
        self._file = credentials_file
        self._credentials = Credentials.read(credentials_file)
        if self._credentials.user != token_of(party):
            raise CredentialsError(f"{credentials_file} has the credentials of another party than {party}.")
        self._server = f"the NATS server at {' or '.join(self._credentials.places)}"

    async def open(self, listener: Listener, claimant: Claimant, problems: ThrottledLog) -> tuple[str, int]:
        """A server that refuses us is an error. One that is down is not, because programs may start in any order."""
        self._listener, self._problems = listener, problems
        self._inbox = Inbox(self._party, claimant, self._credentials, listener.server_lost_data)
        self._is_unreachable = False
        self._connection: Connection | None = None
        self._session: Session | None = None
        await self._connect()
        self._task = asyncio.create_task(self._stay_connected())
        return self._credentials.host, self._credentials.port

    async def close(self, is_finished: bool) -> None:
        # nats-py can swallow a cancellation, so it is repeated.
        while self._task.cancel():
            await asyncio.wait([self._task], timeout=SECONDS_BETWEEN_TRIES)
        if self._connection and self._session:
            with contextlib.suppress(*CONNECTION_ERRORS):
                await self._session.finish()
                if is_finished:
                    await self._inbox.give_up(self._connection)
        await self._disconnect()

    async def _stay_connected(self) -> None:
        try:
            while True:
                if self._session:
                    await self._session.run(self._listener)
                    await self._disconnect()
                await asyncio.sleep(SECONDS_BETWEEN_TRIES)
                try:
                    await self._connect()
                except ServerRefusalError as error:
                    # The agent has been running, so an operator may well be mending the server.
                    self._problems.warn("the NATS server refused", f"{error} {self._party} keeps trying.")
        except Exception as error:  # noqa: BLE001
            self._listener.fail(error)

    async def _connect(self) -> None:
        """Raises SetupError. Where the server cannot be reached, there is no session afterwards."""
        party = self._party
        try:
            self._connection = await connect(self._credentials, self._file, self._report_denial)
            await self._inbox.set_up(self._connection)
            self._session = Session(
                self._connection, self._inbox, party, self._credentials.protocol, self._server, self._problems
            )
        except ApiError as error:
            raise ServerRefusalError(f"The inbox of {party} is refused by {self._server}: {error}.") from None
        except CONNECTION_ERRORS as error:
            if not self._is_unreachable:
                problem = f"gets no service from {self._server} ({error})" if self._connection else None
                log.warning("%s %s, and keeps trying.", party, problem or f"cannot reach {self._server}")
            self._is_unreachable = True
        else:
            if self._is_unreachable:
                log.warning("%s has reached %s.", party, self._server)
            self._is_unreachable = False
        finally:
            if not self._session:
                await self._disconnect()

    async def _disconnect(self) -> None:
        connection, self._connection, self._session = self._connection, None, None
        if connection:
            await connection.close_quietly()

    def _report_denial(self, denial: str) -> None:
        advice = "If a party is new, run nats_setup.py again, and restart the server."
        self._problems.warn("the NATS server denied something", f"There is a {denial} at {self._server}. {advice}")
