"""Decisions, as a role's code states them."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from .._project.project import Project, Version
from .._rules import types
from .._rules.contract import Action, Contract
from .._rules.values import Value, as_received


class Act:
    """The decision to perform an action. actions.py has a subclass for each."""


class Decision(NamedTuple):
    action: Action
    # By attribute, as the receiver will see them.
    values: dict[str, Value]


class NotInVersionError(ValueError):
    """The action is one of another version."""


def action_of(project: Project, version: Version, act: object, role: str | None = None) -> Action:
    """Raises TypeError where the act is no action of this project or of this role, and NotInVersionError."""
    for cls in type(act).__mro__ if isinstance(act, Act) else ():
        action = version.actions_by_class.get(cls.__name__) or _from_other_version(project, version, cls.__name__)
        if action and role in (None, action.role):
            return action
    whose = role or "this protocol"
    raise TypeError(f"{type(act).__name__} is no action of {whose}. A decision is an instance of a class in actions.py")


def decision_in(project: Project, version: Version, act: object, role: str) -> Decision:
    """A value that the version lacks is dropped. Raises as `action_of` does, and where a value cannot be sent."""
    action = action_of(project, version, act, role)
    given = {name: getattr(act, field, None) for name, field in version.actions[action.name].fields.items()}
    return Decision(action, checked_values(version.contract, action, given))


def checked_values(contract: Contract, action: Action, given: Mapping[str, Value]) -> dict[str, Value]:
    """As JSON. None stands for no value. Raises ValueError or TypeError where one is wrong or missing."""
    values = {name: value for name, value in given.items() if value is not None}
    if missing := [name for name in action.binds if name not in values and name not in action.may_leave]:
        raise ValueError(f"{action.name} needs a value for {', '.join(missing)}")
    for name, value in values.items():
        if name in contract.types:
            values[name] = types.to_json(contract.types[name], value)
            types.check(contract.types[name], values[name], name)
    return {name: as_received(value) for name, value in values.items()}


def as_key(value: object) -> str:
    if not isinstance(value, str):
        raise TypeError(f"the value of a key must be text, not {type(value).__name__}")
    return str(as_received(value))


def _from_other_version(project: Project, version: Version, cls: str) -> Action | None:
    """Two actions that are decided by one method are the same, as `Refuse` and `REFUSE` are."""
    for other in project.versions.values():
        if foreign := other.actions_by_class.get(cls):
            method = other.actions[foreign.name].decide
            for name, spelling in version.actions.items():
                if spelling.decide == method:
                    return version.contract.actions[name]
            raise NotInVersionError(f"{foreign.name} is not in version {version.contract.version}")
    return None
