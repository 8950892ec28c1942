"""The log, and words for it."""

from __future__ import annotations

import json
import logging
import time
from collections import Counter
from collections.abc import Mapping

log = logging.getLogger("plumbing")

SECONDS_BETWEEN_REPORTS = 60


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
        log.log(logging.ERROR if error else logging.WARNING, "%s", printable(sentence), exc_info=error)

    def flush(self) -> None:
        for kind in list(self._skipped):
            self._report_skipped(kind)

    def _report_skipped(self, kind: str) -> None:
        if count := self._skipped.pop(kind, 0):
            log.warning("%s: %s.", count_of(count, "more time"), kind)


def count_of(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def printable(text: str) -> str:
    """With control characters escaped, so that a value from the network cannot steer the terminal."""
    return text if text.isprintable() else "".join(one if one.isprintable() else json.dumps(one)[1:-1] for one in text)


def describe_values(values: Mapping[str, object]) -> str:
    return printable(", ".join(f"{name}={json.dumps(value, ensure_ascii=False)}" for name, value in values.items()))
