"""Results that come later. Await one on the agent's event loop, or call `result()` from another thread."""

from __future__ import annotations

import asyncio
import threading
from collections.abc import Generator
from concurrent.futures import Future
from typing import TypeVar

T = TypeVar("T")


class Pending(Future[T]):
    def __init__(self, agent_thread: int) -> None:
        super().__init__()
        self._agent_thread = agent_thread

    def __await__(self) -> Generator[object, None, T]:
        """To stop waiting, as at a timeout, cancels this result. It does not undo what was asked for."""
        if not self.done():
            yield from asyncio.wrap_future(self).__await__()
        return self.result()

    def result(self, timeout: float | None = None) -> T:
        self._refuse_to_freeze()
        return super().result(timeout)

    def exception(self, timeout: float | None = None) -> BaseException | None:
        self._refuse_to_freeze()
        return super().exception(timeout)

    def _refuse_to_freeze(self) -> None:
        if not self.done() and threading.get_ident() == self._agent_thread:
            raise RuntimeError(
                "To wait for this result here would freeze the agent, because this is the agent's own thread. "
                "Make the method `async def`, and use `await` in place of `.result()`."
            )


class Attempt(Pending[bool]):
    """Whether an action has happened. For one that needs a handshake, that is known once the decider has answered."""

    # After False: the action that has blocked this one, if any has.
    blocked_by: str | None = None
    # After False: why it has not happened, as a sentence.
    reason: str | None = None
