"""The base of each role's class, and how the class is found."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Generic, Protocol, TypeAlias

from .._errors import RoleError
from .._log import log
from .._project.project import Project
from .acts import Act
from .view import Handle, View

# The view that a role's methods get. Before Python 3.13, only type checkers know the default of a type variable.
if TYPE_CHECKING:
    from typing_extensions import TypeVar

    ViewT = TypeVar("ViewT", bound=View, default=View)
else:
    from typing import TypeVar

    ViewT = TypeVar("ViewT", bound=View)

# Which enactment is meant: a value for the protocol's key. Where it has several, a value for each, or one for all.
Key: TypeAlias = str | Mapping[str, str]
# For some roles, the party that plays each.
Cast: TypeAlias = Mapping[str, str]


class Performer(Protocol):
    """The agent behind a role. Any thread may call it."""

    party: str

    def start(
        self, act: Act | None = None, *, key: Key | None = None, parties: Cast | None = None, version: str | None = None
    ) -> Handle: ...

    def handle(self, key: Key, *, parties: Cast | None = None) -> View | None: ...


class Role(Generic[ViewT]):
    """The base of each role's class. Any of its methods may be `async`."""

    agent: Performer

    def start(
        self, act: Act | None = None, *, key: Key | None = None, parties: Cast | None = None, version: str | None = None
    ) -> Handle:
        """Opens an enactment, as `Agent.start` does."""
        return self.agent.start(act, key=key, parties=parties, version=version)

    def ready(self) -> object:
        """Called each time that the agent starts, once it listens."""
        return None

    def ended(self, view: ViewT) -> object:
        """Called when the role knows that `what` is met: once for each binding of the keys that `what` names."""
        return None

    def on_refusal(self, view: ViewT, action: str, blocker: str) -> object:
        """Called when an action that the role has asked for will not happen, because `blocker` came first."""
        return None

    def on_timer(self, view: ViewT, name: str) -> object:
        """Called when a timer of `view.set_timer` has run out."""
        return None

    def on_violation(self, view: ViewT | None, peer: str, rule: str) -> object:
        """Called when a peer's message breaks the protocol. It has changed nothing. It may be of no known enactment."""
        return None

    def on_abandoned(self, view: ViewT, party: str, reason: str) -> object:
        """Called when the operator of some party has abandoned the enactment. Nothing more happens in it."""
        return None


# Whatever view its methods take.
AnyRole: TypeAlias = Role[Any]


def load_role(project: Project, name: str) -> Role:
    """An instance of the class in the role's file."""
    spelling = project.role(name)
    path = f"roles/{spelling.module}.py"
    try:
        role = getattr(project.import_module(f"roles.{spelling.module}"), spelling.cls)()
    except Exception as error:
        raise RoleError(f"Cannot load {spelling.cls} from {path}: {type(error).__name__}: {error}") from error
    if not isinstance(role, Role):
        raise RoleError(f"{spelling.cls} in {path} must extend plumbing.Role.")
    return role


def warn_of_missing_methods(project: Project, name: str, role: Role) -> None:
    path = f"roles/{project.role(name).module}.py"
    methods = {
        version.actions[action.name].decide: action.name
        for version in project.versions.values()
        for action in version.contract.actions.values()
        if action.role == name
    }
    for method, action in methods.items():
        if not hasattr(role, method):
            log.warning("%s has no method %s, so %s is not offered %s.", path, method, name, action)
