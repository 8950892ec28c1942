"""
What can still happen at one binding, as far as a role can tell from the names that it knows there.

This file never searches the source's enactments. The compiler has listed the ways in which one can end, and a way is
still possible if it has all that the role knows. The rest is read from the contract: each message's `in`s, and each
action's needs and blockers.
"""

from __future__ import annotations

import functools
from collections.abc import Iterable, Set as AbstractSet

from .contract import Action, Contract, Schema, winner_sign
from .knowledge import meets


class Prospects:
    def __init__(self, contract: Contract, role: str, keys: tuple[str, ...], known: frozenset[str]) -> None:
        self._contract = contract
        self._role = role
        self._keys = keys
        self._known = known
        self._heard = contract.roles[role]
        self._ways_by_keys: dict[tuple[str, ...], list[frozenset[str]]] = {}
        self._answers: dict[tuple[frozenset[Schema], frozenset[str]], bool] = {}

    @functools.cached_property
    def ruled_out(self) -> frozenset[str]:
        """The actions that can no longer happen here. For an action with further keys: in no further binding."""
        return frozenset(name for name, action in self._contract.actions.items() if self._is_ruled_out(action))

    @functools.cached_property
    def is_owed(self) -> bool:
        """Whether the role must still hear of an action or perform one, however the enactment ends."""
        if not (ways := self._ways(self._keys)):
            return bool(self.expected)
        own = {name for name, action in self._contract.actions.items() if action.role == self._role}
        return all(way & (self._heard | own) - self._known for way in ways)

    @functools.cached_property
    def expected(self) -> list[Action]:
        """The obligatory actions that can still happen, and that the role may hear of next."""
        contract, keys, known = self._contract, self._keys, self._known
        bound = _after_all(filter(self._goes_unnoticed, contract.schemas.values()), known)

        def is_expected(action: Action) -> bool:
            # An action with a further key counts only until that key has a binding.
            is_here = action.keys[: len(keys)] == keys and known.isdisjoint(action.keys[len(keys) : len(keys) + 1])
            if not is_here or action.is_optional or action.name in known or action.name in self.ruled_out:
                return False
            if action.keys not in contract.endings:
                return self._is_certain(action)
            is_next = any(schema.ins <= bound for schema in contract.schemas_of("action", action.name))
            return is_next and (action.grant in known or known.isdisjoint(action.blockers))

        return [action for name, action in contract.actions.items() if name in self._heard and is_expected(action)]

    def may_go_on(self, present: frozenset[Schema], excluded: frozenset[str]) -> bool:
        """
        Whether a message may still come or go here, or in an inner binding that the role does not know yet.
        `present` are the messages with just these keys. `excluded` are further actions that cannot happen here.
        """
        if (present, excluded) not in self._answers:
            contract, keys = self._contract, self._keys
            left = [one for one in contract.schemas.values() if self._may_be_sent(one, present, excluded)]
            # What is known of an inner binding says nothing about the next one. A parameter that a message takes from
            # any binding may still be bound in some other one.
            strays = {name for name in contract.names.values() if name not in contract.own_keys}
            bound = _after_all(left, self._local | strays)
            self._answers[present, excluded] = any(
                self._role in (one.sender, one.receiver) and one.keys[: len(keys)] == keys and one.ins <= bound
                for one in left
            )
        return self._answers[present, excluded]

    @functools.cached_property
    def _local(self) -> frozenset[str]:
        """The known names that hold for this very binding, and not just for some binding of a further key."""
        own_keys, keys = self._contract.own_keys, set(self._keys)
        return frozenset(name for name in self._known if name in own_keys and own_keys[name] <= keys)

    def _ways(self, keys: tuple[str, ...]) -> list[frozenset[str]]:
        """The endings for these keys that have what the role knows, and none of its own actions that are blocked."""
        if keys not in self._ways_by_keys:
            contract, known = self._contract, self._known
            ways = contract.endings.get(keys, [])
            facts = self._local & frozenset().union(*ways)
            own = (action for action in contract.actions.values() if action.role == self._role)
            lost = {one.name for one in own if known.isdisjoint((one.name, one.ask)) and self._is_blocked(one)}
            self._ways_by_keys[keys] = [way for way in ways if facts <= way and way.isdisjoint(lost)]
        return self._ways_by_keys[keys]

    def _is_blocked(self, action: Action) -> bool:
        return not self._known_to(action.keys).isdisjoint(action.blockers)

    def _known_to(self, keys: tuple[str, ...]) -> frozenset[str]:
        """The known names that hold for a message or an action with these keys."""
        return self._known if keys == self._keys else self._local

    def _is_ruled_out(self, action: Action) -> bool:
        if action.name in self._local:
            return False
        if not self._known_to(action.keys).isdisjoint(action.rivals) or self._has_lost(action):
            return True
        keys = max(action.keys, self._keys, key=len)
        is_on_chain = set(action.keys) | set(self._keys) == set(keys)
        ways = self._ways(keys) if is_on_chain else []
        return bool(ways) and not any(action.name in way for way in ways)

    def _has_lost(self, action: Action) -> bool:
        """Whether the action has a `one`, and another binding than this has won."""
        is_here = self._keys[: len(action.keys)] == action.keys
        return is_here and winner_sign(action.name) in self._known and action.grant not in self._known

    def _is_certain(self, action: Action) -> bool:
        """Without endings: the action is ready, and the role will hear of it or of whatever blocks it."""
        actions, known = self._contract.actions, self._known
        blockers = (actions[name] for name in action.blockers.values() if name in actions)
        is_watched = all(one.role == self._role or one.name in self._heard for one in blockers)
        is_ready = not action.each and all(meets(need, known) for need in action.needs)
        return is_watched and is_ready and known.isdisjoint(action.blockers)

    def _goes_unnoticed(self, schema: Schema) -> bool:
        """Whether the message can be sent without a decision by the role, and without its hearing of an action."""
        if schema.sender == self._role:
            return schema.is_automatic
        return schema.kind != "action" or (schema.action not in self._heard and schema.action not in self.ruled_out)

    def _may_be_sent(self, schema: Schema, present: frozenset[Schema], excluded: frozenset[str]) -> bool:
        """For another role's message, it is enough that it may be on its way."""
        is_here = schema.keys == self._keys
        is_off = schema.action in self.ruled_out or (is_here and schema.action in excluded)
        # An ask may be sent in vain. Each other message for an action leads to that action, or follows it.
        if is_off and schema.kind != "ask":
            return False
        if schema.sender != self._role:
            return not (is_here and any(_exclude_each_other(schema, other) for other in present))
        known, action = self._known_to(schema.keys), self._contract.actions.get(schema.action or "")
        if action and schema.kind in ("latch", "secret") and action.name in known:
            return False
        is_first_step = action and (schema.kind == "latch" or schema in self._contract.first_steps(action))
        if action and is_first_step and self._is_blocked(action):
            return False
        return known.isdisjoint(schema.outs) and known.isdisjoint(schema.nils)


def _exclude_each_other(first: Schema, second: Schema) -> bool:
    """Whether two messages with the same keys bind one parameter, or their one sender can send only one of them."""
    if (first.outs & second.outs).difference(first.keys):
        return True
    return first.sender == second.sender and bool(first.nils & second.outs) and bool(second.nils & first.outs)


def _after_all(schemas: Iterable[Schema], known: AbstractSet[str]) -> set[str]:
    """All that is bound once each of these messages that can get its `in` parameters has been sent."""
    bound, left = set(known), list(schemas)
    while True:
        waiting = []
        for schema in left:
            if schema.ins <= bound:
                bound |= schema.outs
            else:
                waiting.append(schema)
        if len(waiting) == len(left):
            return bound
        left = waiting
