"""The values of attributes, and their form as JSON."""

from __future__ import annotations

import copy
import dataclasses
import json
import math
from decimal import Decimal
from typing import Any, TypeAlias

# Whatever JSON can hold, but for None.
Value: TypeAlias = Any

MAX_DEPTH = 100

_ENCODER = json.JSONEncoder(ensure_ascii=False, allow_nan=False, check_circular=False, separators=(",", ":"))


def encode(value: Value) -> bytes:
    """As UTF-8. Half of a surrogate pair has no UTF-8, and becomes a JSON escape."""
    return _ENCODER.encode(value).encode("utf-8", "backslashreplace")


def as_received(value: Value) -> Value:
    """A copy of the value, as its receiver will see it. Raises TypeError or ValueError where JSON cannot hold it."""
    if type(value) is str and value.isascii():
        return value
    return json.loads(encode(checked(value)))


def checked(value: Value, depth: int = 0) -> Value:
    """The value, with dataclasses as dictionaries. Raises where JSON would refuse it, or would change it in silence."""
    if isinstance(value, float) and not math.isfinite(value):
        raise ValueError(f"JSON has no number {value}")
    if value is None or isinstance(value, str | int | float):
        return value
    if depth >= MAX_DEPTH:
        raise ValueError(f"a value may be nested at most {MAX_DEPTH} deep")
    if isinstance(value, list | tuple):
        return [checked(item, depth + 1) for item in value]
    if dataclasses.is_dataclass(value) and not isinstance(value, type):
        value = {field.name: getattr(value, field.name) for field in dataclasses.fields(value)}
    if not isinstance(value, dict):
        raise TypeError(f"a value of type {type(value).__name__} is not JSON serializable")
    if odd_keys := [key for key in value if not isinstance(key, str)]:
        raise TypeError(f"JSON allows only text as the keys of a dictionary, not {type(odd_keys[0]).__name__}")
    return {key: checked(item, depth + 1) for key, item in value.items()}


def private_copy(value: Value) -> Value:
    """What the user's code gets, so that changing it cannot change the agent's history."""
    return copy.deepcopy(value) if isinstance(value, list | dict) else value


def are_equal(first: Value, second: Value) -> bool:
    """As the manual's page on the wire format defines it. Python's own `==` takes True for 1."""
    if type(first) is str:
        return bool(first == second)
    if isinstance(first, list) and isinstance(second, list):
        return len(first) == len(second) and all(map(are_equal, first, second))
    if isinstance(first, dict) and isinstance(second, dict):
        return first.keys() == second.keys() and all(are_equal(item, second[key]) for key, item in first.items())
    if {type(first), type(second)} == {int, float}:
        return Decimal(repr(first)) == Decimal(repr(second))
    return type(first) is type(second) and bool(first == second)
