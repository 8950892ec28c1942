"""The base of each role's class, and how the class is found."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Protocol, TypeAlias

from .act import Act
from .design import Design
from .errors import SetupError, log
from .imports import import_from_project
from .view import Handle, View

__all__ = ["Act", "Key", "Role", "View", "load_role", "warn_of_missing_methods"]

# Which enactment is meant: a value for the protocol's key. Where it has several, a value for each, or one for all.
Key: TypeAlias = str | Mapping[str, str]


class Performer(Protocol):
    """The agent behind a role. Any thread may call it."""

    def start(self, act: Act | None = None, *, key: Key | None = None) -> Handle: ...
    def handle(self, key: Key) -> View | None: ...


class Role:
    """The base of each role's class. Any of its methods may be `async`."""

    agent: Performer

    def start(self, act: Act | None = None, *, key: Key | None = None) -> Handle:
        """Opens an enactment, as `Agent.start` does."""
        return self.agent.start(act, key=key)

    def ready(self) -> object:
        """Called each time that the agent starts, once it listens."""
        return None

    def ended(self, view: View) -> object:
        """Called when the role knows that `what` is met: once for each binding of the keys that `what` names."""
        return None

    def on_refusal(self, view: View, action: str, blocker: str) -> object:
        """Called when an action that the role has asked for will not happen, because `blocker` came first."""
        return None

    def on_timer(self, view: View, name: str) -> object:
        """Called when a timer of `view.set_timer` has run out."""
        return None


def load_role(design: Design, name: str) -> Role:
    """An instance of the class in the role's file."""
    part = design.part(name)
    path = f"roles/{part.module}.py"
    try:
        role = getattr(import_from_project(f"roles.{part.module}"), part.cls)()
    except Exception as error:
        raise SetupError(f"Cannot load {part.cls} from {path}: {type(error).__name__}: {error}") from error
    if not isinstance(role, Role):
        raise SetupError(f"{part.cls} in {path} must extend plumbing.Role.")
    return role


def warn_of_missing_methods(design: Design, name: str, role: Role) -> None:
    path = f"roles/{design.roles[name].module}.py"
    for action in design.actions.values():
        if action.role == name and not hasattr(role, action.method):
            log.warning("%s has no method %s, so %s is not offered %s.", path, action.method, name, action.name)
