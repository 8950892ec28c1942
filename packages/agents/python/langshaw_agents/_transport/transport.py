"""The small interface between a party's runner and a way to carry its items."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple, Protocol

from .._log import ThrottledLog
from .._project.directory import Directory
from .._rules.values import Value
from .._store import Store
from .acknowledgements import Acknowledgements
from .outbox import Outbox
from .peers import Peers


class Envelope(NamedTuple):
    """One item that has arrived. Nothing in it has been checked."""

    # As JSON has it, or the bytes where they are no JSON.
    item: Value
    # Where it came from, for the log.
    origin: str
    # The party that has sent it, where the transport can vouch for that.
    sender: str | None = None
    # Called after the commit, with whether the item is stored and need not come again.
    settle: Callable[[bool], None] | None = None


class Port(Protocol):
    """The runner, as a transport sees it."""

    party: str
    directory: Directory
    store: Store
    peers: Peers
    outbox: Outbox
    acknowledgements: Acknowledgements
    problems: ThrottledLog

    def deliver(self, envelope: Envelope) -> None: ...
    def commit(self, is_forced: bool = False) -> None: ...
    def wake(self) -> None: ...
    def fail(self, error: Exception) -> None: ...


class Transport(Protocol):
    async def open(self, port: Port) -> tuple[str, int]:
        """Starts to receive. Returns the host and port at which it does. Raises SetupError."""

    def flush(self) -> float | None:
        """Sends what is due. Returns in how many seconds it must be called again, if it must."""

    async def close(self, is_finished: bool) -> None:
        """`is_finished` says that the agent has stopped cleanly, with nothing open and nothing undelivered."""


def report_ignored(port: Port, origin: str, reason: str) -> None:
    """For what is dropped, and not held. The reason completes "…, because"."""
    sentence = f"{port.party} ignores a message from {origin}, because {reason}."
    port.problems.warn(f"a message was ignored, because {reason}", sentence)
