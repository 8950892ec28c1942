"""Results that come later. Await one on an event loop, or call `result()` from another thread than the agent's."""

from __future__ import annotations

import asyncio
import contextlib
import threading
from collections.abc import Callable, Generator
from concurrent.futures import Future, InvalidStateError
from typing import Any, TypeVar

T = TypeVar("T")

# An agent refers to a result only weakly, so one that its caller has dropped costs no memory. This keeps those alive
# that have a callback, or a task that waits.
_in_use: set[Pending[Any]] = set()


class Pending(Future[T]):
    def __init__(self, agent_thread: int) -> None:
        super().__init__()
        # The engine sets this. It gives the result, or None while that is not known.
        self.outcome: Callable[[], T | None] | None = None
        self._agent_thread = agent_thread
        self._awaiting: list[asyncio.Future[None]] = []
        self._has_callback = False
        super().add_done_callback(_wake_all)

    def __await__(self) -> Generator[object, None, T]:
        """To stop waiting, as at a timeout, affects no other waiter. It does not undo what was asked for."""
        if not self.done():
            waiter = asyncio.get_running_loop().create_future()
            self._awaiting.append(waiter)
            _in_use.add(self)
            try:
                # Another thread may have finished it meanwhile.
                if not self.done():
                    yield from waiter
            finally:
                self._awaiting.remove(waiter)
                if self.done() or not (self._awaiting or self._has_callback):
                    _in_use.discard(self)
        if self.cancelled():
            raise asyncio.CancelledError
        return self.result()

    def add_done_callback(self, fn: Callable[[Future[T]], object]) -> None:
        self._has_callback = True
        _in_use.add(self)
        super().add_done_callback(fn)
        if self.done():
            _in_use.discard(self)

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


def settle(result: Pending[Any]) -> bool:
    """Sets the result, if its outcome is known. Returns whether it is done."""
    if result.outcome is None or result.done():
        return True
    try:
        value = result.outcome()
    except Exception as error:  # noqa: BLE001
        fail(result, error)
        return True
    if value is not None:
        with contextlib.suppress(InvalidStateError):
            result.set_result(value)
    return value is not None


def fail(result: Pending[Any], error: Exception) -> None:
    with contextlib.suppress(InvalidStateError):
        result.set_exception(error)


def _wake_all(result: Future[Any]) -> None:
    assert isinstance(result, Pending)
    _in_use.discard(result)
    result.outcome = None
    for waiter in tuple(result._awaiting):
        if _running_loop() is waiter.get_loop():
            _wake(waiter)
        else:
            with contextlib.suppress(RuntimeError):  # Its loop has closed.
                waiter.get_loop().call_soon_threadsafe(_wake, waiter)


def _wake(waiter: asyncio.Future[None]) -> None:
    if not waiter.done():
        waiter.set_result(None)


def _running_loop() -> asyncio.AbstractEventLoop | None:
    try:
        return asyncio.get_running_loop()
    except RuntimeError:
        return None
