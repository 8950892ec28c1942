"""What can go wrong, and how it is reported. Each error's message is a sentence for the user."""

from __future__ import annotations

import logging
import time
from collections import Counter

log = logging.getLogger("plumbing")

SECONDS_BETWEEN_REPORTS = 60


class AgentError(Exception):
    """The base of all errors of an agent."""


class SetupError(AgentError):
    """The agent cannot start."""


class StoreError(AgentError):
    """The store cannot be read or written. The agent stops, and has sent nothing that is not stored."""


class StoppedError(AgentError):
    """The agent is not running."""


class NotOpenError(AgentError):
    """The action that was to start a binding is not open."""


class RejectedError(Exception):
    """Something from the network cannot be taken in. The text completes "…, because", and holds none of the input."""


class ThrottledLog:
    """Reports each kind of problem at most once a minute, so that bad input cannot flood the log."""

    def __init__(self) -> None:
        self._reported_at: dict[str, float] = {}
        self._skipped: Counter[str] = Counter()

    def warn(self, kind: str, sentence: str, error: BaseException | None = None) -> None:
        """`kind` must come from a small set, never from the input. It completes "… more times: "."""
        now = time.monotonic()
        if kind in self._reported_at and now - self._reported_at[kind] < SECONDS_BETWEEN_REPORTS:
            self._skipped[kind] += 1
            return
        self._report_skipped(kind)
        self._reported_at[kind] = now
        log.log(logging.ERROR if error else logging.WARNING, "%s", sentence, exc_info=error)

    def flush(self) -> None:
        for kind in list(self._skipped):
            self._report_skipped(kind)

    def _report_skipped(self, kind: str) -> None:
        if count := self._skipped.pop(kind, 0):
            log.warning("%s: %s.", count_of(count, "more time"), kind)


def count_of(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
