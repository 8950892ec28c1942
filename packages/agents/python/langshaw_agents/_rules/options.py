"""
What a role may send, given the names that it knows at one binding of some keys.

Values do not matter for that. So enactments that have got equally far share one `Options`, which is worked out once.
"""

from __future__ import annotations

import functools
from collections.abc import Set as AbstractSet

from .contract import Action, Contract, Schema
from .knowledge import meets
from .prospects import Prospects

OPTIONS_IN_MEMORY = 512


class Options:
    def __init__(self, contract: Contract, role: str, keys: tuple[str, ...], known: frozenset[str]) -> None:
        self.prospects = Prospects(contract, role, keys, known)
        # The schemas that can be sent with no further decision. One that performs an action needs its stored ask.
        self.sendable: list[Schema] = []
        # The first steps of the actions that may be open. Some still depend on a latch, or on a new binding.
        self.first_steps: list[tuple[Action, Schema]] = []
        for schema in contract.schemas_at(role, keys):
            action = contract.actions.get(schema.action or "")
            if action and schema in contract.first_steps(action):
                if len(schema.keys) > len(keys) or may_start(action, schema, known):
                    self.first_steps.append((action, schema))
            elif (schema.is_automatic or schema.kind == "action") and is_enabled(schema, known):
                self.sendable.append(schema)
        # The actions that have been asked for here, by this role or of it, and are not granted.
        self.asked = [
            action
            for action in contract.actions.values()
            if action.ask in known and action.grant not in known and action.keys == keys
            if role in (action.role, action.decider)
        ]
        self.meets_what = all(meets(clause, known) for clause in contract.what.values())


options_of = functools.lru_cache(maxsize=OPTIONS_IN_MEMORY)(Options)


def is_enabled(schema: Schema, known: AbstractSet[str]) -> bool:
    """BSPL's Send rule, and the rules for `each` and `one`."""
    return (
        known >= schema.ins
        and known >= schema.waits
        and known.isdisjoint(schema.outs)
        and known.isdisjoint(schema.nils)
    )


def may_start(action: Action, schema: Schema, known: AbstractSet[str]) -> bool:
    """Whether the action is not blocked, and its first step is enabled once the action's own latches are bound."""
    is_free = known.isdisjoint(schema.outs) and known.isdisjoint(schema.nils) and known.isdisjoint(action.blockers)
    return is_free and known >= schema.waits and all(name in known or name in action.latches for name in schema.ins)
