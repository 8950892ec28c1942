"""Decisions, as a role's code states them."""

from __future__ import annotations

from .design import Action, Design
from .values import Value, as_received


class Act:
    """The decision to perform an action. actions.py has a subclass for each."""


def action_of(design: Design, act: object, role: str | None = None) -> Action:
    """Raises TypeError where the act is no action of this protocol, or of this role."""
    if isinstance(act, Act):
        for cls in type(act).__mro__:
            action = design.actions_by_class.get(cls.__name__)
            if action and role in (None, action.role):
                return action
    whose = role or "this protocol"
    raise TypeError(f"{type(act).__name__} is no action of {whose}. A decision is an instance of a class in actions.py")


def values_of(action: Action, act: object) -> dict[str, Value]:
    """By attribute, as the receiver will see them. Raises TypeError or ValueError where one cannot be sent."""
    given = {name: getattr(act, field, None) for name, field in action.fields.items()}
    if missing := [name for name, value in given.items() if value is None and name not in action.optional]:
        raise ValueError(f"{action.name} needs a value other than None for {', '.join(missing)}")
    return {name: as_received(value) for name, value in given.items() if value is not None}


def as_key(value: object) -> str:
    if not isinstance(value, str):
        raise TypeError(f"the value of a key must be text, not {type(value).__name__}")
    return str(as_received(value))
