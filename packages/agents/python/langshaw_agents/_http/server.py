"""Runs uvicorn on the agent's own event loop."""

from __future__ import annotations

import asyncio
import contextlib
import socket
from collections.abc import AsyncIterator, Iterator
from pathlib import Path
from typing import NamedTuple

import uvicorn

from .._engine.agent import Agent
from .._errors import AddressError, CertificateError
from .api import Api, RemoteRole
from .guards import Gate, token_in

# When the agent stops, running requests get this long. A stream never ends by itself.
SECONDS_TO_FINISH = 1


class Listening(NamedTuple):
    url: str
    token_path: Path


class Server(uvicorn.Server):
    @contextlib.contextmanager
    def capture_signals(self) -> Iterator[None]:
        """The agent handles them."""
        yield


@contextlib.asynccontextmanager
async def serving(
    agent: Agent, role: RemoteRole, host: str, port: int, certificate: Path | None, key: Path | None
) -> AsyncIterator[Listening]:
    """The agent must be running, with this role. Raises SetupError."""
    token_path = agent.store_path.with_suffix(".token")
    config = uvicorn.Config(
        Gate(Api(agent, role).app(), token_in(token_path)),
        ssl_certfile=certificate,
        ssl_keyfile=key,
        lifespan="off",
        ws="none",
        proxy_headers=False,
        server_header=False,
        access_log=False,
        log_config=None,
        log_level="error",
    )
    try:
        config.load()
    except OSError as error:
        raise CertificateError(f"Cannot use the certificate {certificate} and its key: {error}") from error
    listener = _listen(host, port)
    server = Server(config)
    task = asyncio.create_task(server.serve([listener]))
    try:
        place = f"[{host}]" if ":" in host else host
        yield Listening(f"{'https' if certificate else 'http'}://{place}:{listener.getsockname()[1]}", token_path)
    finally:
        server.should_exit = True
        await asyncio.wait([task], timeout=SECONDS_TO_FINISH)
        for connection in tuple(server.server_state.connections):
            connection.transport.abort()
        server.force_exit = True
        await task


def _listen(host: str, port: int) -> socket.socket:
    try:
        listener = socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except (OSError, OverflowError) as error:
        raise AddressError(f"Cannot serve HTTP on {host}:{port}: {error}") from error
    # Each connection inherits this. Without it, an answer can wait 40 ms for an acknowledgement.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener
