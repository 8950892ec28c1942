"""
The types of values. The contract has each as JSON Schema, of which only the part that Langshaw writes is read here.

Messages, stores and events hold a value as JSON. A role's code gives and gets a Decimal, a date or a datetime.
"""

from __future__ import annotations

import dataclasses
import re
from collections.abc import Callable, Mapping
from datetime import date, datetime
from decimal import Decimal
from typing import NamedTuple, TypeAlias

from .values import Value

TypeSchema: TypeAlias = Mapping[str, Value]


class WrongTypeError(ValueError):
    """The text names the attribute, the path inside it, and what is expected. It holds nothing of the value."""


class Format(NamedTuple):
    """A type that JSON holds as text."""

    python_type: type
    read: Callable[[str], Value]
    write: Callable[[Value], str]
    description: str


FORMATS = {
    "decimal": Format(Decimal, Decimal, "{:f}".format, 'a decimal, such as "12.50"'),
    "date": Format(date, date.fromisoformat, lambda day: day.isoformat(), 'a date, such as "2030-01-31"'),
    "date-time": Format(
        datetime,
        lambda text: datetime.fromisoformat(text.upper()),
        lambda time: time.isoformat(),
        'a time with an offset, such as "2030-01-31T12:00:00Z"',
    ),
}
DESCRIPTIONS = {"string": "text", "boolean": "true or false", "number": "a finite number", "array": "a list"}


def check(schema: TypeSchema, value: Value, path: str) -> None:
    """Raises WrongTypeError where a JSON value does not have the type. `path` names the value."""
    if not _has_shape(schema, value):
        raise WrongTypeError(f"{path} must be {_describe(schema)}")
    if "items" in schema:
        for index, item in enumerate(value):
            check(schema["items"], item, f"{path}[{index}]")
    elif "properties" in schema:
        for name, field in value.items():
            check(schema["properties"][name], field, f"{path}.{name}")


def to_json(schema: TypeSchema, value: Value) -> Value:
    """What does not fit the type is left as it is, for `check` to find."""
    if "format" in schema:
        form = FORMATS[schema["format"]]
        return form.write(value) if isinstance(value, form.python_type) else value
    if "items" in schema and isinstance(value, list | tuple):
        return [to_json(schema["items"], item) for item in value]
    if "properties" in schema:
        if dataclasses.is_dataclass(value) and not isinstance(value, type):
            value = {field.name: getattr(value, field.name) for field in dataclasses.fields(value)}
        if isinstance(value, dict):
            return {name: to_json(schema["properties"].get(name, {}), field) for name, field in value.items()}
    return value


def from_json(schema: TypeSchema, value: Value) -> Value:
    """A copy of a value that has passed `check`."""
    match schema["type"]:
        case "array":
            return [from_json(schema["items"], item) for item in value]
        case "object":
            return {name: from_json(schema["properties"][name], field) for name, field in value.items()}
        case "integer":
            return int(value)
        case "number":
            return float(value)
    return FORMATS[schema["format"]].read(value) if "format" in schema else value


def _has_shape(schema: TypeSchema, value: Value) -> bool:
    """It does not look into the items of a list, or the values of a record."""
    match schema["type"]:
        case "string":
            return isinstance(value, str) and _is_right_text(schema, value)
        case "boolean":
            return isinstance(value, bool)
        case "array":
            return isinstance(value, list)
        case "object":
            return isinstance(value, dict) and set(schema["required"]) <= value.keys() <= schema["properties"].keys()
    is_number = isinstance(value, int | float) and not isinstance(value, bool)
    is_within = is_number and schema["minimum"] <= value <= schema["maximum"]
    return bool(is_within and (schema["type"] == "number" or value == int(value)))


def _is_right_text(schema: TypeSchema, text: str) -> bool:
    if "format" not in schema:
        return text in schema.get("enum", (text,))
    try:
        return re.fullmatch(schema["pattern"], text) is not None and FORMATS[schema["format"]].read(text) is not None
    except ValueError:
        return False


def _describe(schema: TypeSchema) -> str:
    if "format" in schema:
        return FORMATS[schema["format"]].description
    if "enum" in schema:
        return " or ".join(f'"{choice}"' for choice in schema["enum"])
    if "properties" in schema:
        fields = (name if name in schema["required"] else f"{name}?" for name in schema["properties"])
        return f"a record with just {', '.join(fields)}"
    return DESCRIPTIONS.get(schema["type"]) or f"a whole number within ±{schema['maximum']}"
