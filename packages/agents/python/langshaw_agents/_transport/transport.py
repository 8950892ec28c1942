"""The small interfaces between the delivery and a way to move bytes."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple, Protocol

from .._log import ThrottledLog

# Tells the server whether what it has delivered is stored, and so need not come again.
Settle = Callable[[bool], None]


class Line(Protocol):
    """An open way to the other parties."""

    # The most that one `send` can take.
    max_bytes: int
    # Whether a server keeps the bytes until their receiver fetches them.
    is_brokered: bool
    # Whether messages are still coming that have waited on that server since before this line was opened.
    has_backlog: bool

    def send(self, party: str, data: bytes, item_id: str = "") -> None:
        """The bytes may get lost. A server reports `item_id` to the listener's `accepted` once it has them."""

    def flush(self, now: float) -> float:
        """Writes what has been sent. Returns the time at which it must be called again, which may be infinite."""


class Listener(Protocol):
    """What a transport reports to."""

    def connected(self, line: Line) -> None: ...

    def disconnected(self) -> None: ...

    def received(self, data: bytes, origin: str, sender: str | None = None, settle: Settle | None = None) -> None:
        """`origin` is for the log. `sender` is the party that the transport vouches for."""

    def accepted(self, party: str, item_id: str) -> None: ...

    def server_lost_data(self) -> None: ...

    def fail(self, error: Exception) -> None:
        """The transport cannot go on, so the agent must stop."""


class Claimant(NamedTuple):
    """The store and the run that want to play a party. A server lets only one of them do so."""

    store_id: str
    store_label: str
    run: str
    is_unused: bool
    may_take_over: bool


class Transport(Protocol):
    async def open(self, listener: Listener, claimant: Claimant, problems: ThrottledLog) -> tuple[str, int]:
        """Starts to receive. Returns the host and port at which it does. Raises SetupError."""

    async def close(self, is_finished: bool) -> None:
        """`is_finished` says that each enactment is settled and each item delivered, so the claim can be given up."""
