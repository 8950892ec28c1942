"""What is bound in one enactment, as far as some messages tell. All names are those of the source."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

# Whatever JSON can hold, but for None. The protocol gives its attributes no types.
Value: TypeAlias = Any
# Keys with their values, outer keys first.
Address: TypeAlias = tuple[tuple[str, str], ...]
# A name, {"all": [...]} or {"any": [...]}.
Condition: TypeAlias = "str | Mapping[str, Sequence[Condition]]"


@dataclass(frozen=True)
class Observation:
    """A message that was sent or received."""

    address: Address
    payload: Mapping[str, Value]
    # The action that it performs, or passes on.
    about: str | None


def fits(first: Address, second: Address) -> bool:
    """Whether the two agree on each key that they share."""
    values = dict(first)
    return all(values.get(key, value) == value for key, value in second)


def restrict(address: Address, keys: Sequence[str]) -> Address:
    return tuple((key, value) for key, value in address if key in keys)


class Knowledge:
    def __init__(self, observations: Iterable[Observation]) -> None:
        self.observations = list(observations)
        self._carriers: dict[str, list[Observation]] = defaultdict(list)
        for observation in self.observations:
            for name in observation.payload:
                self._carriers[name].append(observation)

    def value(self, name: str, address: Address) -> Value | None:
        fitting = (seen for seen in self._carriers[name] if fits(seen.address, address))
        return next((seen.payload[name] for seen in fitting), None)

    def knows(self, name: str, address: Address) -> bool:
        return self.value(name, address) is not None

    def bindings(self, key: str, scope: Address) -> list[Address]:
        """The scope, with each value that the key has in it."""
        values = (seen.payload[key] for seen in self._carriers[key] if fits(seen.address, scope))
        return [(*scope, (key, value)) for value in dict.fromkeys(values)]

    def goal_addresses(self, keys: Sequence[str], enactment: Address) -> list[Address]:
        """Where `what` must be met: for the enactment, and for each binding in it of the keys that `what` names."""
        named = [key for key, _ in enactment] + list(keys)
        return list(dict.fromkeys([enactment, *(restrict(seen.address, named) for seen in self.observations)]))

    def meets(self, condition: Condition, address: Address) -> bool:
        if isinstance(condition, str):
            return self.knows(condition, address)
        if "all" in condition:
            return all(self.meets(part, address) for part in condition["all"])
        return any(self.meets(part, address) for part in condition["any"])
