"""
The two rules that agents keep on top of BSPL: `each` and `one`.

Both become names in the role's knowledge, called signs. A message with an `each` waits for its sign as for an `in`
parameter, and one with a `one` must not know the winner's sign, as with a `nil` parameter.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping

from .contract import Action, Contract, Each, Schema, winner_sign
from .knowledge import Address, Knowledge, describe, meets, names_in, restrict
from .values import Value


class Quantifiers:
    def __init__(self, contract: Contract, role: str, known: Knowledge) -> None:
        self._contract = contract
        self._role = role
        self._known = known
        own = (item for action in contract.actions.values() if action.role == role for item in action.each)
        # Each wait of the role, with the parameters that can bring it nearer to its end.
        self._waits = [(item, {item.count, *names_in(item.condition)}) for item in own]
        # For a wait in a scope, the bindings for which its condition is known.
        self._met: dict[tuple[str, Address], set[Address]] = defaultdict(set)
        # For a key in a scope, its values for which an action has happened.
        self._started: dict[tuple[str, Address], set[str]] = defaultdict(set)

    def add(self, schema: Schema, address: Address) -> Address | None:
        """Call it once the role knows the message. Returns the scope in which it names a winner, if it does."""
        if schema.news:
            for depth, (key, value) in enumerate(address):
                self._started[key, address[:depth]].add(value)
        for item, parameters in self._waits:
            if not parameters.isdisjoint(schema.carried):
                self._tally(item, address)
        action = self._won_by(schema)
        if action is None:
            return None
        *scope, (_, winner) = restrict(address, action.keys)
        return self._known.add(tuple(scope), {winner_sign(action.name): winner})

    def count(self, parameter: str, scope: Address) -> int:
        """The value that the role binds for a count."""
        key, started_by, _ = self._contract.counts[parameter]
        bindings = self._known.bindings(key, scope)
        return sum(not self._known.at(binding).keys().isdisjoint(started_by) for binding in bindings)

    def breach_in(self, schema: Schema, address: Address, payload: Mapping[str, Value]) -> str | None:
        """Why a peer's message breaks a `one`, or does not fit a count. The text completes "…, because"."""
        known = self._known.at(address)
        if (action := self._won_by(schema)) and action.one:
            own = dict(address)[action.one]
            if known.get(winner_sign(action.name), own) != own:
                return f"{action.name} may happen for just one {action.one}, and another one has won"
        for parameter, (key, _, scope_keys) in self._contract.counts.items():
            starts = schema.news and key in schema.keys
            count = payload.get(parameter, known.get(parameter) if starts else None)
            if count is None:
                continue
            if type(count) not in (int, float) or count != int(count):
                return f"its {parameter} must be a whole number"
            started = self._started[key, restrict(address, scope_keys)]
            if len(started) + bool(starts and dict(address)[key] not in started) > count:
                return f"there are more bindings of {key} than {parameter} says"
        return None

    def haste_in(self, schema: Schema, address: Address) -> str | None:
        """Why the role can tell that a peer's action has not waited for its `each`. The text is as above."""
        action = self._contract.actions.get(schema.news or "")
        for item in action.each if action else ():
            scope = restrict(address, self._contract.counts[item.count].scope_keys)
            for value in self._started[item.key, scope]:
                known = self._known.at((*scope, (item.key, value)))
                possible = [name for name in names_in(item.condition) if self._may_hold(name, known)]
                if not meets(item.condition, possible):
                    return f"{schema.news} must wait for each {describe(item.condition)}, which some {item.key} lacks"
        return None

    def _tally(self, item: Each, address: Address) -> None:
        scope_keys = self._contract.counts[item.count].scope_keys
        scope, binding = restrict(address, scope_keys), restrict(address, (*scope_keys, item.key))
        met = self._met[item.sign, scope]
        if binding != scope and binding not in met:
            if not meets(item.condition, self._known.at(binding)):
                return
            met.add(binding)
        count = self._known.at(scope).get(item.count)
        if count is not None and len(met) >= count:
            self._known.add(scope, {item.sign: True})

    def _won_by(self, schema: Schema) -> Action | None:
        """The action with a `one` of which the message shows the winner."""
        action = self._contract.actions.get(schema.action or "")
        return action if action and action.one and (schema.news or schema.kind == "grant") else None

    def _may_hold(self, name: str, known: Mapping[str, Value]) -> bool:
        """Whether the role knows the name, or another role may have bound it."""
        binders = (action for action in self._contract.actions.values() if name in (action.name, *action.binds))
        return name in known or any(one.role != self._role and known.keys().isdisjoint(one.rivals) for one in binders)
