"""One version of the protocol, as its protocol.json gives it. All names are those of the source, unless it says so."""

from __future__ import annotations

import functools
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from .knowledge import Address, Condition, describe, restrict
from .types import TypeSchema
from .values import Value

FORMAT = 2

# The manual's page on the wire format explains each.
Kind = Literal["action", "ask", "grant", "latch", "secret", "copy", "marker"]


@dataclass(frozen=True)
class Each:
    """A wait until the condition is known for as many bindings of the key as the parameter `count` says."""

    key: str
    condition: Condition
    count: str

    @property
    def sign(self) -> str:
        """The name that the role knows once the wait is over. It is in no message."""
        return f"each {describe(self.condition)} by {self.count}"


class Count(NamedTuple):
    """The number of bindings of the key for which one of these parameters is bound."""

    key: str
    started_by: list[str]
    # The keys around that key.
    scope_keys: tuple[str, ...]


def winner_sign(action: str) -> str:
    """For an action with `one`: a name, in no message, whose value is the binding that has won."""
    return f"one {action}"


@dataclass(frozen=True, eq=False)
class Action:
    name: str
    role: str
    keys: tuple[str, ...]
    # What it waits for in the source.
    needs: list[Condition]
    each: list[Each]
    # It happens for one binding of this key at most.
    one: str | None
    # All that it binds or repeats; those that its role may bind; and those of them that it may leave to another role.
    attributes: list[str]
    binds: list[str]
    may_leave: list[str]
    is_optional: bool
    # Where it needs a handshake: the role that decides, and the parameters of the ask and of the grant.
    decider: str | None
    ask: str | None
    grant: str | None
    # The parameters that its role binds just before it.
    latches: list[str]
    # Each parameter that shows that it is blocked, with the action that blocks it.
    blockers: Mapping[str, str]
    # The actions that share a nono with it.
    rivals: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Schema:
    """A kind of message."""

    # As on the wire.
    name: str
    kind: Kind
    # The action that it is for. A marker has none.
    action: str | None
    sender: str
    receiver: str
    keys: tuple[str, ...]
    # Its keys up to the first inner one that it binds. These must be known before it can be sent.
    scope_keys: tuple[str, ...]
    ins: frozenset[str]
    outs: frozenset[str]
    # With a `one`, the sign of the winner is among them.
    nils: frozenset[str]
    # The signs of its `each` items.
    waits: frozenset[str]
    # Its `in` and `out` parameters, each with its spelling on the wire.
    carried: Mapping[str, str]
    # The action that its receiver learns has happened.
    news: str | None
    # Its sender sends it as soon as it can, with no decision.
    is_automatic: bool
    # The parameters that are neither keys, attributes nor counts. Their value is always True.
    marks: tuple[str, ...]
    # Each attribute or count whose keys the message has, with those keys. Any other may have the value of any binding.
    homes: tuple[tuple[str, tuple[str, ...]], ...]
    # Its `in` parameters that only its receiver can bind.
    from_receiver: tuple[str, ...]


class Contract:
    def __init__(self, data: Value) -> None:
        """Raises LookupError or TypeError where the data is no contract."""
        self.data = {name: value for name, value in data.items() if name not in ("generated", "source")}
        self.name: str = data["name"]
        self.version: str = data["version"]
        # The keys that all actions have.
        self.shared_keys: tuple[str, ...] = tuple(data["sharedKeys"])
        # The other keys for each binding of which `what` must be met.
        self.goal_keys: tuple[str, ...] = tuple(data["goalKeys"])
        self.what: Mapping[str, Condition] = data["what"]
        # For each attribute, the keys under which it is bound.
        self.attribute_keys: Mapping[str, list[str]] = data["attributeKeys"]
        self.types: Mapping[str, TypeSchema] = data.get("types", {})
        # For each role, the actions of other roles that it hears of.
        self.roles: Mapping[str, frozenset[str]] = {role["name"]: frozenset(role["hears"]) for role in data["roles"]}
        self.actions = {action["name"]: _action_of(action, data["nono"]) for action in data["actions"]}
        self.has_inner_keys = any(action.keys != self.shared_keys for action in self.actions.values())
        # For each chain of keys, the names that one binding can have when an enactment is finished. The compiler has
        # listed all the ways. A chain is missing if there are too many, or if the contract is of an earlier release.
        self.endings = {tuple(one["keys"]): list(map(frozenset, one["ways"])) for one in data.get("endings", ())}
        # By the name of their parameter.
        self.counts = {
            one["out"][0]: Count(one["counts"]["key"], one["counts"]["startedBy"], tuple(one["keys"]))
            for one in data["schemas"]
            if "counts" in one
        }
        self.has_quantifiers = any(action.each or action.one for action in self.actions.values())
        self.places = {name: place for place, name in enumerate(self.actions)}
        # From a parameter's spelling on the wire to its name.
        self.names: Mapping[str, str] = {spelling: name for name, spelling in data["spellings"].items()}
        binders: dict[str, set[str]] = defaultdict(set)
        for schema in data["schemas"]:
            for name in schema["out"]:
                binders[name].add(schema["from"])
        self.schemas = {schema["name"]: self._schema_of(schema, binders) for schema in data["schemas"]}
        # The roles that can send the first message of an enactment.
        self.openers = list(dict.fromkeys(schema.sender for schema in self.schemas.values() if not schema.ins))
        self._by_scope: dict[tuple[str, tuple[str, ...]], list[Schema]] = defaultdict(list)
        self._by_purpose: dict[tuple[Kind, str | None], list[Schema]] = defaultdict(list)
        for schema in self.schemas.values():
            self._by_scope[schema.sender, schema.scope_keys].append(schema)
            self._by_purpose[schema.kind, schema.action].append(schema)

    @functools.cached_property
    def own_keys(self) -> Mapping[str, frozenset[str]]:
        """
        For each parameter, the keys of all messages that bind it. It has one value for each binding of those keys.
        A parameter is left out if some message carries it without them, and so may have it from any binding.
        """
        keys: dict[str, frozenset[str]] = defaultdict(frozenset)
        for schema in self.schemas.values():
            for name in schema.outs:
                is_key = name in schema.keys
                keys[name] |= set(schema.keys[: schema.keys.index(name) + 1] if is_key else schema.keys)
        strays = {name for one in self.schemas.values() for name in one.carried if not keys[name] <= set(one.keys)}
        return {name: own for name, own in keys.items() if name not in strays}

    def sample_of(self, attribute: str) -> Value:
        """A value of the attribute's type, as JSON."""
        return self.types[attribute]["examples"][0] if attribute in self.types else f"some {attribute}"

    def schemas_at(self, role: str, keys: tuple[str, ...]) -> list[Schema]:
        """The role's schemas that have just these keys, apart from inner keys that they bind."""
        return self._by_scope.get((role, keys), [])

    def schemas_of(self, kind: Kind, action: str) -> list[Schema]:
        return self._by_purpose.get((kind, action), [])

    def first_steps(self, action: Action) -> list[Schema]:
        """The schemas with which the action's role starts on it: those of its ask, or else its own."""
        return self.schemas_of("ask" if action.ask else "action", action.name)

    def around(self, key: str, address: Address) -> Address:
        """The part of the address that lies outside an inner key. Raises ValueError where it lacks some of that."""
        keys = next((action.keys for action in self.actions.values() if key in action.keys), None)
        if keys is None or key in self.shared_keys:
            raise ValueError(f"{key} is no inner key of this protocol")
        outer = keys[: keys.index(key)]
        if len(restrict(address, outer)) < len(outer):
            raise ValueError(f"{key} lies inside {outer[-1]}, so pick a binding of that first, with view.each")
        return restrict(address, outer)

    def _schema_of(self, data: Value, binders: Mapping[str, set[str]]) -> Schema:
        """`binders` has the roles that can bind each parameter."""
        keys, spellings = tuple(data["keys"]), self.data["spellings"]
        others = [name for name in (*data["in"], *data["out"]) if name not in keys]
        homes: dict[str, Sequence[str]] = {name: self.counts[name].scope_keys for name in others if name in self.counts}
        homes |= {name: self.attribute_keys[name] for name in others if name in self.attribute_keys}
        started = [place for place, key in enumerate(keys) if key in data["out"] and key not in self.shared_keys]
        is_deciders_latch = data["kind"] == "latch" and data["from"] != self.actions[data["action"]].role
        return Schema(
            name=data["name"],
            kind=data["kind"],
            action=data["action"],
            sender=data["from"],
            receiver=data["to"],
            keys=keys,
            scope_keys=keys[: min(started, default=len(keys))],
            ins=frozenset(data["in"]),
            outs=frozenset(data["out"]),
            nils=frozenset(data["nil"] + ([winner_sign(data["action"])] if "one" in data else [])),
            waits=frozenset(Each(**item).sign for item in data.get("each", ())),
            carried={name: spellings[name] for name in (*keys, *data["in"], *data["out"])},
            news=data["action"] if data["kind"] in ("action", "copy") else None,
            is_automatic=data["kind"] in ("grant", "copy", "marker") or is_deciders_latch,
            marks=tuple(name for name in others if name not in homes),
            homes=tuple((name, tuple(own)) for name, own in homes.items() if set(own) <= set(keys)),
            from_receiver=tuple(name for name in data["in"] if binders[name] == {data["to"]}),
        )


def _action_of(data: Value, nonos: list[list[str]]) -> Action:
    name = data["name"]
    rivals = (other for nono in nonos if name in nono for other in nono if other != name)
    return Action(
        name=name,
        role=data["role"],
        keys=tuple(data["keys"]),
        needs=data["needs"],
        each=[Each(**item) for item in data.get("each", ())],
        one=data.get("one"),
        attributes=data["attributes"],
        binds=data["binds"],
        may_leave=data["mayLeave"],
        is_optional=data["isOptional"],
        decider=data["decider"],
        ask=data["ask"],
        grant=data["grant"],
        latches=data["latches"],
        blockers=data["blockers"] | ({winner_sign(name): name} if "one" in data else {}),
        rivals=tuple(dict.fromkeys(rivals)),
    )
