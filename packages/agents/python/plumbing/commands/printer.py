"""The output of run.py: a line for each event, for a person or as JSON."""

from __future__ import annotations

import dataclasses
import json
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from ..command import describe_values, printable
from ..events import Event
from ..waiting import OpenEnactment, Wait

RANDOM_KEY = re.compile("[0-9a-f]{32}")
RANDOM_KEY_CHARACTERS_SHOWN = 6


@dataclass(frozen=True)
class Printer:
    role: str
    as_json: bool
    has_values: bool
    is_quiet: bool

    def listening(self, host: str, port: int) -> None:
        line = {"role": self.role, "event": "listens", "host": host, "port": port}
        self._print([json.dumps(line) if self.as_json else f"{self.role} listens on {host}:{port}."])

    def stored(self) -> None:
        self._print([json.dumps({"role": self.role, "event": "history"})])

    def events(self, events: Iterable[Event]) -> None:
        shown = events if self.has_values else (dataclasses.replace(event, values={}) for event in events)
        self._print(json.dumps(event.as_json()) if self.as_json else describe_event(event) for event in shown)

    def open_enactment(self, enactment: OpenEnactment) -> None:
        if self.as_json:
            waits = [{**vars(wait), "since": wait.since.isoformat(timespec="seconds")} for wait in enactment.waits]
            self._print([json.dumps({"role": self.role, "event": "open", "keys": enactment.keys, "waits": waits})])
        else:
            lines = (f"  {describe_wait(wait, len(enactment.keys))}" for wait in enactment.waits)
            self._print([f"[{describe_values(enactment.keys)}] waits for", *lines])

    def _print(self, lines: Iterable[str]) -> None:
        if not self.is_quiet:
            print("\n".join(lines), flush=True)


def describe_event(event: Event) -> str:
    what = {
        "ends": "knows that the enactment is complete",
        "refused": f"is refused {event.action}, which {event.blocker} has blocked",
        "timer": printable(f'sees the timer "{event.timer}" run out'),
    }.get(event.event, f"{event.event} {event.action}")
    return f"[{describe_keys(event.keys)}] {event.role} {what}  {describe_values(event.values)}".rstrip()


def describe_wait(wait: Wait, shared_keys: int) -> str:
    what = {
        "decision": f"a decision on {wait.name}, by {wait.role}",
        "grant": f"the grant of {wait.name}, from {wait.role}",
        "action": f"{wait.name}, from {wait.role}",
        "timer": printable(f'the timer "{wait.name}"'),
    }[wait.kind]
    inner = describe_values(dict(list(wait.keys.items())[shared_keys:]))
    return f"{what}{inner and f' for {inner}'}, since {wait.since.astimezone():%Y-%m-%d %H:%M:%S}"


def describe_keys(keys: Mapping[str, str]) -> str:
    def shorten(value: str) -> str:
        return value[:RANDOM_KEY_CHARACTERS_SHOWN] if RANDOM_KEY.fullmatch(value) else value

    return describe_values({key: shorten(value) for key, value in keys.items()})
