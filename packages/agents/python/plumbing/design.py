"""The protocol: its BSPL as the bspl package loads it, and what protocol.json says that each message is for."""

from __future__ import annotations

import contextlib
import functools
import io
import json
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

from bspl.parsers.bspl import load  # type: ignore[import-untyped, unused-ignore]

from .errors import SetupError
from .knowledge import Address, Condition, restrict

# The project's folder.
FOLDER = Path(__file__).resolve().parent.parent

# An "automatic" message needs no decision: it is a grant, a copy or a marker.
# A "secret" follows an action, and binds an attribute that the receiver of the action must not see.
Kind = Literal["action", "ask", "latch", "secret", "automatic"]


@dataclass(frozen=True)
class Action:
    name: str
    role: str
    keys: list[str]
    # What it waits for in the source.
    needs: list[Condition]
    # All that it binds or repeats.
    attributes: list[str]
    # Whether it is an optional action.
    declinable: bool
    # Of the role's class.
    method: str
    # The class in actions.py, and its field for each attribute that the role may bind.
    act: str
    fields: Mapping[str, str]
    # The attributes that it may leave to another role.
    optional: list[str]
    # Where it needs a handshake: the role that decides, and the parameters of the ask and of the grant.
    decider: str | None
    ask: str | None
    grant: str | None
    # The parameters that its role binds just before it.
    latches: list[str]
    # Each parameter that shows that it is blocked, with the action that blocks it.
    blockers: Mapping[str, str]


@dataclass(frozen=True)
class Part:
    """A role of the protocol."""

    name: str
    spelling: str
    module: str
    cls: str
    # The method for each action that it hears of.
    hears: Mapping[str, str]


@dataclass(frozen=True, eq=False)
class Morph:
    """A BSPL message schema, in the names of the source."""

    # The bspl package's object for it, and its name on the wire.
    schema: Any
    wire_name: str
    sender: str
    receiver: str
    keys: tuple[str, ...]
    # Its keys up to the first inner one that it binds. These must be known before it can be sent.
    scope_keys: tuple[str, ...]
    ins: frozenset[str]
    outs: frozenset[str]
    nils: frozenset[str]
    # Its `in` and `out` parameters in order, each with its spelling on the wire.
    carried: Mapping[str, str]
    kind: Kind
    # The action that it is for. An automatic message has one only if it is a copy.
    action: str | None

    @property
    def news(self) -> str | None:
        """The action that its receiver learns has happened."""
        return self.action if self.kind in ("action", "automatic") else None


class Design:
    def __init__(self, folder: Path) -> None:
        data = json.loads((folder / "protocol.json").read_text(encoding="utf-8"))
        self.name: str = data["name"]
        # The keys that all actions have. Their values tell one enactment from another.
        self.shared_keys: list[str] = data["sharedKeys"]
        # The other keys for each binding of which `what` must be met.
        self.goal_keys: list[str] = data["goalKeys"]
        self.what: Mapping[str, Condition] = data["what"]
        self.nono: list[list[str]] = data["nono"]
        # For each attribute, the keys under which it is bound.
        self.attribute_keys: Mapping[str, list[str]] = data["attributeKeys"]
        self.roles = {role["name"]: Part(**role) for role in data["roles"]}
        self.actions = {action["name"]: Action(**action) for action in data["actions"]}
        self.actions_by_class = {action.act: action for action in self.actions.values()}
        self.places = {name: place for place, name in enumerate(self.actions)}
        # From a parameter's spelling on the wire to its name in the source.
        self.names: Mapping[str, str] = {spelling: name for name, spelling in data["spellings"].items()}
        self._purposes: dict[str, tuple[Kind, str]] = {
            copy: ("automatic", action) for copy, action in data["copies"].items()
        }
        for action in self.actions.values():
            self._purposes[action.name] = ("action", action.name)
            self._purposes.update(dict.fromkeys(action.latches, ("latch", action.name)))
            if action.ask:
                self._purposes[action.ask] = ("ask", action.name)
        # The loader prints remarks on style, which are of no use to someone who did not write the BSPL.
        with contextlib.redirect_stdout(io.StringIO()):
            (self.protocol,) = load((folder / "protocol.bspl").read_text(encoding="utf-8")).protocols.values()
        self.morphs = {schema.qualified_name: self._morph_of(schema) for schema in self.protocol.messages.values()}
        self._by_scope: dict[tuple[str, tuple[str, ...]], list[Morph]] = defaultdict(list)
        self._by_purpose: dict[tuple[Kind, str | None], list[Morph]] = defaultdict(list)
        for morph in self.morphs.values():
            self._by_scope[morph.sender, morph.scope_keys].append(morph)
            self._by_purpose[morph.kind, morph.action].append(morph)

    def part(self, role: str) -> Part:
        if role not in self.roles:
            raise SetupError(f"{role} is no role of this protocol. The roles are {', '.join(self.roles)}.")
        return self.roles[role]

    def morphs_at(self, role: str, scope: Address) -> list[Morph]:
        """The role's morphs that have just the keys of this address, apart from inner keys that they bind."""
        return self._by_scope.get((role, tuple(key for key, _ in scope)), [])

    def morphs_of(self, kind: Kind, action: str) -> list[Morph]:
        return self._by_purpose.get((kind, action), [])

    def first_steps(self, action: Action) -> list[Morph]:
        """The morphs with which the action's role starts on it: those of its ask, or else its own."""
        return self.morphs_of("ask" if action.ask else "action", action.name)

    def openers(self) -> list[str]:
        """The roles that can send the first message of an enactment."""
        return list(dict.fromkeys(morph.sender for morph in self.morphs.values() if not morph.ins))

    def require_opener(self, role: str) -> None:
        if role not in self.openers():
            raise SetupError(f"{role} cannot open an enactment. {' or '.join(self.openers())} can.")

    def around(self, key: str, address: Address) -> Address:
        """The part of the address that lies outside an inner key. Raises ValueError where it lacks some of that."""
        keys = next((action.keys for action in self.actions.values() if key in action.keys), None)
        if keys is None or key in self.shared_keys:
            raise ValueError(f"{key} is no inner key of this protocol")
        outer = keys[: keys.index(key)]
        if len(restrict(address, outer)) < len(outer):
            raise ValueError(f"{key} lies inside {outer[-1]}, so pick a binding of that first, with view.each")
        return restrict(address, outer)

    def _morph_of(self, schema: Any) -> Morph:
        def names(spellings: Iterable[str]) -> list[str]:
            return [self.names[spelling] for spelling in schema.parameters if spelling in spellings]

        roles = {role.spelling: role.name for role in self.roles.values()}
        keys, outs = names(schema.keys), names(schema.outs)
        purposes = [self._purposes[name] for name in outs if name in self._purposes]
        if not purposes and not self.attribute_keys.keys().isdisjoint(outs):
            purposes = [("secret", name) for name in names(schema.ins) if name in self.actions]
        started = [place for place, key in enumerate(keys) if key in outs and key not in self.shared_keys]
        return Morph(
            schema=schema,
            wire_name=schema.qualified_name,
            sender=roles[schema.sender.name],
            receiver=roles[schema.recipient.name],
            keys=tuple(keys),
            scope_keys=tuple(keys[: min(started, default=len(keys))]),
            ins=frozenset(names(schema.ins)),
            outs=frozenset(outs),
            nils=frozenset(names(schema.nils)),
            carried={self.names[spelling]: spelling for spelling in schema.parameters if spelling not in schema.nils},
            kind=purposes[0][0] if purposes else "automatic",
            action=purposes[0][1] if purposes else None,
        )


@functools.cache
def load_design() -> Design:
    """The design of this project."""
    return Design(FOLDER)
