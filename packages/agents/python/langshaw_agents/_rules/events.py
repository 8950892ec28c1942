"""What an agent reports: the lines of `run.py --json`, and of a store's history."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from typing import Literal

from .values import Value

EventKind = Literal["performs", "hears", "ends", "refused", "timer", "violation", "abandoned"]


@dataclass(frozen=True)
class Event:
    role: str
    # "refused": the role asked for an action, and will not get it. "violation": a peer has broken the protocol.
    event: EventKind
    action: str | None
    keys: Mapping[str, str]
    values: Mapping[str, Value] = field(default_factory=dict)
    # For "refused", the action that has blocked it.
    blocker: str | None = None
    # For "timer", its name.
    timer: str | None = None
    # For "violation", the party that has sent the message. For "abandoned", the party that has abandoned it.
    peer: str | None = None
    # For "violation", the rule that is broken. For "abandoned", the reason that was given.
    reason: str | None = None
    # For "violation", the message as it has arrived.
    message: Value | None = None
    # These are None in an event from a store of format 1.
    version: str | None = field(default=None, compare=False)
    parties: Mapping[str, str] | None = field(default=None, compare=False)
    time: datetime | None = field(default=None, compare=False)

    def as_json(self) -> dict[str, Value]:
        """Without the fields that this kind of event does not have."""
        fields = {name: value for name, value in vars(self).items() if value is not None or name == "action"}
        if self.time:
            fields["time"] = self.time.isoformat()
        return fields

    @classmethod
    def from_json(cls, fields: dict[str, Value]) -> Event:
        if "time" in fields:
            fields["time"] = datetime.fromisoformat(fields["time"])
        return cls(**fields)
