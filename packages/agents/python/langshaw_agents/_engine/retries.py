"""When to call a method again that has raised."""

from __future__ import annotations

import heapq
import itertools
from collections.abc import Callable, Hashable
from typing import NamedTuple

FIRST_RETRY_SECONDS = 1
MAX_RETRY_SECONDS = 60


class Failure(NamedTuple):
    in_a_row: int
    due: float
    retry: Callable[[], None]


class Retries:
    def __init__(self, clock: Callable[[], float]) -> None:
        """The clock must never jump, as a wall clock can."""
        self._clock = clock
        self._failures: dict[Hashable, Failure] = {}
        self._queue: list[tuple[float, int, Hashable]] = []
        self._tiebreak = itertools.count()

    def __len__(self) -> int:
        """How many calls have failed at their last try."""
        return len(self._failures)

    def note_failure(self, call: Hashable, retry: Callable[[], None]) -> None:
        earlier = self._failures[call].in_a_row if call in self._failures else 0
        due = self._clock() + min(MAX_RETRY_SECONDS, FIRST_RETRY_SECONDS * 2 ** min(earlier, 10))
        self._failures[call] = Failure(earlier + 1, due, retry)
        heapq.heappush(self._queue, (due, next(self._tiebreak), call))

    def forget(self, call: Hashable) -> None:
        self._failures.pop(call, None)

    def seconds_until_due(self) -> float | None:
        return self._queue[0][0] - self._clock() if self._queue else None

    def run_what_is_due(self) -> None:
        while self._queue and self._queue[0][0] <= self._clock():
            due, _, call = heapq.heappop(self._queue)
            if (failure := self._failures.get(call)) and failure.due == due:
                failure.retry()
