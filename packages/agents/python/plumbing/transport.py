"""The small interface between a role's runner and a way to carry its messages."""

from __future__ import annotations

import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

from .errors import RejectedError, ThrottledLog, count_of, log
from .outbox import Outbox
from .values import Value

SECONDS_UNTIL_SILENT = 3


@dataclass(frozen=True)
class Envelope:
    """One JSON object that has arrived. Nothing in it has been checked."""

    item: Value
    # Where it came from, for the log.
    origin: str
    # The role that has sent it, where the transport can vouch for that.
    sender: str | None
    # Called with the sender's role, once the item is stored and need not come again.
    acknowledge: Callable[[str], None]


class Port(Protocol):
    """The runner, as a transport sees it."""

    name: str
    outbox: Outbox
    problems: ThrottledLog

    def deliver(self, envelope: Envelope) -> None: ...
    def wake(self) -> None: ...
    def fail(self, error: Exception) -> None: ...


class Transport(Protocol):
    async def open(self, port: Port) -> tuple[str, int]:
        """Starts to receive. Returns the host and port at which it does. Raises SetupError."""

    def flush(self) -> float | None:
        """Sends what is due from the outbox. Returns in how many seconds it must be called again, if it must."""

    async def close(self) -> None: ...


def report_rejection(port: Port, origin: str, error: RejectedError) -> None:
    sentence = f"{port.name} ignores a message from {origin}, because {error}."
    port.problems.warn(f"a message was ignored, because {error}", sentence)


class Silence:
    """Names a peer once when it stops answering, and once more when it is back."""

    def __init__(self, port: Port, peer: str) -> None:
        self._port = port
        self._peer = peer
        self._waiting_since: float | None = None
        self._is_reported = False

    def note_waiting(self) -> None:
        now = time.monotonic()
        self._waiting_since = self._waiting_since or now
        if not self._is_reported and now - self._waiting_since >= SECONDS_UNTIL_SILENT:
            self._is_reported = True
            waiting = count_of(self._port.outbox.counts[self._peer], "message")
            log.warning("%s does not answer. %s keeps trying, with %s for it.", self._peer, self._port.name, waiting)

    def note_answer(self) -> bool:
        """Returns whether the peer had been reported as silent."""
        was_reported, self._is_reported, self._waiting_since = self._is_reported, False, None
        if was_reported:
            log.warning("%s answers again.", self._peer)
        return was_reported
