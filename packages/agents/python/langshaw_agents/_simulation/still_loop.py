"""An event loop whose clock stands still until it is moved, so that `asyncio.sleep` follows a test's clock."""

from __future__ import annotations

import asyncio
from collections.abc import Callable
from contextvars import Context
from typing import Any, TypeVarTuple

Arguments = TypeVarTuple("Arguments")


class StillLoop(asyncio.SelectorEventLoop):
    def __init__(self) -> None:
        self.now = 0.0
        self._timers: list[asyncio.TimerHandle] = []
        super().__init__()

    def time(self) -> float:
        return self.now

    def call_at(
        self, when: float, callback: Callable[[*Arguments], object], *args: *Arguments, context: Context | None = None
    ) -> asyncio.TimerHandle:
        self._timers.append(super().call_at(when, callback, *args, context=context))
        return self._timers[-1]

    def seconds_until_timer(self) -> float | None:
        """Until the next one that is not yet due."""
        self._timers = [timer for timer in self._timers if timer.when() > self.now and not timer.cancelled()]
        return min((timer.when() - self.now for timer in self._timers), default=None)

    def move(self, seconds: float) -> None:
        self.now += seconds
        # asyncio runs a timer once its time is below the clock's plus this. With less, a large `now` would absorb it.
        self._clock_resolution = 1e-9 + self.now * 1e-15


def is_asleep(task: asyncio.Task[Any]) -> bool:
    """Whether it waits in `asyncio.sleep` for a time to come. Then only the clock can wake it."""
    coroutine: Any = task.get_coro()
    while inner := getattr(coroutine, "cr_await", None):
        if coroutine.cr_code is asyncio.sleep.__code__:
            timer = coroutine.cr_frame.f_locals.get("h")
            return timer is not None and timer.when() > task.get_loop().time()
        coroutine = inner
    return False
