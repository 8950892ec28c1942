"""
Has SIGTERM unwind the `async with` block of each agent, and then end the program.

By default the signal ends Python with no clean-up. To exit at once would cancel every task, also those that an agent
needs to say goodbye to a NATS server. An application that handles the signal itself is left alone.
"""

from __future__ import annotations

import asyncio
import contextlib
import signal
import sys
import threading
from typing import Any

EXIT_TERMINATED = 143
# The program exits after this long, even if it has caught the cancellation.
SECONDS_TO_UNWIND = 10

_blocks: set[Block] = set()


class Block:
    """The `async with` block of one agent."""

    def __init__(self) -> None:
        self._task: asyncio.Task[Any] | None = asyncio.current_task()
        self._is_terminated = False
        if threading.current_thread() is not threading.main_thread():
            return
        _blocks.add(self)
        if signal.getsignal(signal.SIGTERM) == signal.SIG_DFL:
            with contextlib.suppress(NotImplementedError):  # Windows has no SIGTERM.
                asyncio.get_running_loop().add_signal_handler(signal.SIGTERM, Block._terminate_all)

    async def leave(self) -> None:
        """Call it once the agent has stopped. After SIGTERM, the outermost block of a task waits here for the exit."""
        _blocks.discard(self)
        unwinding = [block._task for block in _blocks if block._is_terminated]
        if not self._is_terminated or self._task in unwinding:
            return
        loop = asyncio.get_running_loop()
        if not unwinding:
            loop.call_soon(sys.exit, EXIT_TERMINATED)
        await loop.create_future()

    @staticmethod
    def _terminate_all() -> None:
        tasks = {block._task for block in _blocks}
        live = [task for task in tasks if task and not task.done()]
        if not live or len(live) < len(tasks) or any(block._is_terminated for block in _blocks):
            sys.exit(EXIT_TERMINATED)
        for block in _blocks:
            block._is_terminated = True
        for task in live:
            task.cancel()
        asyncio.get_running_loop().call_later(SECONDS_TO_UNWIND, sys.exit, EXIT_TERMINATED)
