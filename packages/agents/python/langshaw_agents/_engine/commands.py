"""What the user's code has asked for, from any thread, and the results that it waits for."""

from __future__ import annotations

import threading
import weakref
from collections import deque
from collections.abc import Callable, Sequence
from typing import Any

from .._errors import NotOpenError
from .._project.directory import Player
from . import futures
from .enactments import Enactments, StoredEnactment
from .futures import Pending


class Commands:
    def __init__(self, player: Player, enactments: Enactments) -> None:
        self.player = player
        # The agent's thread.
        self.thread = threading.get_ident()
        # What has stopped the agent.
        self.failure: Exception | None = None
        # Whoever drives the runner sets this, to learn that the runner needs a turn. Any thread may call it.
        self.wake: Callable[[], None] = lambda: None
        self._enactments = enactments
        self._lock = threading.Lock()
        self._queue: deque[tuple[StoredEnactment, Callable[[], object], Sequence[Pending[Any]]]] = deque()
        self._results: weakref.WeakSet[Pending[Any]] = weakref.WeakSet()
        # Each result is looked at once, even if its caller has dropped it, because that may log why an action failed.
        self._new_results: list[Pending[Any]] = []

    @property
    def are_waiting(self) -> bool:
        return bool(self._queue)

    def submit(self, enactment: StoredEnactment, command: Callable[[], object], *results: Pending[Any]) -> None:
        """Has the command run on the agent's thread. If it cannot run, the results get the error."""
        with self._lock:
            if not self.failure:
                self._queue.append((enactment, command, results))
        if failure := self.failure:
            for result in results:
                futures.fail(result, failure)
        self.wake()

    def watch(self, enactment: StoredEnactment, result: Pending[Any], outcome: Callable[[], object]) -> None:
        """For a command. After each commit that changes the enactment, the result is set if the outcome is not None."""
        result.outcome = outcome
        enactment.watchers.append(weakref.ref(result))
        self._new_results.append(result)

    def run(self) -> None:
        while self._queue:
            enactment, command, results = self._queue[0]
            try:
                command()
            except (ValueError, NotOpenError) as error:
                sentence = f"{self.player.party} cannot do as it was asked: {error}."
                self.player.problems.warn("a request was refused", sentence)
                for result in results:
                    futures.fail(result, error)
            self._queue.popleft()
            self._enactments.touch(enactment)

    def settle_results(self, changed: list[StoredEnactment]) -> None:
        """Call it once the changes of these enactments are committed."""
        new, self._new_results = self._new_results, []
        for enactment in changed:
            watchers = enactment.watchers
            enactment.watchers = [one for one in watchers if (result := one()) and not futures.settle(result)]
        self._results.update(result for result in new if result.outcome)

    def fail(self, error: Exception) -> None:
        """Refuses all further commands. Whoever waits for a result gets the error."""
        with self._lock:
            failure = self.failure = self.failure or error
        asked = [result for _, _, results in self._queue for result in results]
        for result in [*asked, *self._new_results, *self._results]:
            futures.fail(result, failure)
        self._queue.clear()
        self.wake()
