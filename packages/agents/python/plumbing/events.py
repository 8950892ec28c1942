"""What an agent reports: the lines of `run.py --json`, and of a store's history."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from .values import Value


@dataclass(frozen=True)
class Event:
    role: str
    # "refused": the role asked for an action, and will not get it. "timer": a timer has run out.
    event: Literal["performs", "hears", "ends", "refused", "timer"]
    action: str | None
    keys: Mapping[str, str]
    values: Mapping[str, Value] = field(default_factory=dict)
    # For "refused", the action that has blocked it.
    blocker: str | None = None
    # For "timer", its name.
    timer: str | None = None

    def as_json(self) -> dict[str, Value]:
        """Without the fields that this kind of event does not have."""
        return {name: value for name, value in vars(self).items() if value is not None or name == "action"}
