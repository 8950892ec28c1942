"""The protocol: its BSPL as the bspl package loads it, and what protocol.json says that each message is for."""

from __future__ import annotations

import contextlib
import io
import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from bspl.parsers.bspl import load
from bspl.protocol import Message as Schema

from .knowledge import Address, Condition, restrict

# An "automatic" message needs no decision: it is a grant, a copy or a marker.
Kind = Literal["action", "ask", "latch", "automatic"]


@dataclass(frozen=True)
class Action:
    name: str
    role: str
    keys: list[str]
    # Of the role's class.
    method: str
    # The class in actions.py, and its field for each attribute that the role may bind.
    act: str
    fields: Mapping[str, str]
    # The attributes that it may leave to another role.
    optional: list[str]
    # The parameter with which it asks another role for leave, where it must.
    ask: str | None
    # The parameters that its role binds just before it.
    latches: list[str]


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

    schema: Schema
    sender: str
    receiver: str
    keys: list[str]
    ins: list[str]
    outs: list[str]
    nils: list[str]
    kind: Kind
    # The action that it is for. An automatic message has one only if it is a copy.
    action: str | None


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
        self.homes: Mapping[str, list[str]] = data["homes"]
        self.roles = {role["name"]: Part(**role) for role in data["roles"]}
        self.actions = {action["name"]: Action(**action) for action in data["actions"]}
        self.spellings: Mapping[str, str] = data["spellings"]
        self._names = {spelling: name for name, spelling in self.spellings.items()}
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

    def _morph_of(self, schema: Schema) -> Morph:
        def names(spellings: Iterable[str]) -> list[str]:
            wanted = set(spellings)
            return [self._names[spelling] for spelling in schema.parameters if spelling in wanted]

        roles = {role.spelling: role.name for role in self.roles.values()}
        outs = names(schema.outs)
        purposes = [self._purposes[name] for name in outs if name in self._purposes]
        return Morph(
            schema=schema,
            sender=roles[schema.sender.name],
            receiver=roles[schema.recipient.name],
            keys=names(schema.keys),
            ins=names(schema.ins),
            outs=outs,
            nils=names(schema.nils),
            kind=purposes[0][0] if purposes else "automatic",
            action=purposes[0][1] if purposes else None,
        )

    def openers(self) -> list[str]:
        """The roles that can send the first message of an enactment."""
        return list(dict.fromkeys(morph.sender for morph in self.morphs.values() if not morph.ins))

    def around(self, key: str, address: Address) -> Address:
        """The part of the address that lies outside an inner key. Raises ValueError where it lacks some of that."""
        keys = next((action.keys for action in self.actions.values() if key in action.keys), None)
        if keys is None or key in self.shared_keys:
            raise ValueError(f"{key} is no inner key of this protocol")
        outer = keys[: keys.index(key)]
        if len(restrict(address, outer)) < len(outer):
            raise ValueError(f"{key} lies inside {outer[-1]}, so pick a binding of that first, with view.each")
        return restrict(address, outer)
