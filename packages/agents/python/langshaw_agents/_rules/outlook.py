"""What a role can tell of the future. It does not hear of every action, so some may have happened unheard."""

from __future__ import annotations

from collections.abc import Iterable
from collections.abc import Set as AbstractSet
from typing import NamedTuple

from .contract import Action, Contract
from .knowledge import meets

# Past this many guesses at what has happened unheard, the role assumes that it is owed nothing.
MAX_GUESSES = 2000


class Standpoint(NamedTuple):
    """The names that a role knows, at one binding of just these keys."""

    contract: Contract
    role: str
    keys: tuple[str, ...]
    known: frozenset[str]


def expected_actions(standpoint: Standpoint) -> list[Action]:
    """The obligatory actions that the role may hear of next."""
    contract, role, keys, known = standpoint
    hears = contract.roles[role]
    others = [one for one in contract.actions.values() if one.role != role and known.isdisjoint(one.blockers)]
    possible = _after_all([action for action in others if action.name not in hears], known)

    def is_here(action: Action) -> bool:
        """An action with a further key counts only until that key has a binding."""
        return action.keys[: len(keys)] == keys and known.isdisjoint(action.keys[len(keys) : len(keys) + 1])

    heard_later = (action for action in others if action.name in hears and action.name not in known)
    return [one for one in heard_later if not one.is_optional and is_here(one) and _is_ready(one, possible)]


def may_go_on(standpoint: Standpoint) -> bool:
    """Whether an optional action of any role may still happen here, or may start a binding. In doubt, it may."""
    contract, _, keys, known = standpoint

    def is_local(name: str) -> bool:
        """What is known of an action with other keys holds only for some of their bindings."""
        return name in contract.actions and set(contract.actions[name].keys) <= set(keys)

    def is_over(action: Action) -> bool:
        return any(name in known and is_local(name) for name in (action.name, *action.blockers.values()))

    def belongs_here(action: Action) -> bool:
        return any(schema.scope_keys == keys for schema in contract.first_steps(action))

    left = [action for action in contract.actions.values() if not is_over(action)]
    possible = _after_all(left, known)
    return any(action.is_optional and belongs_here(action) and _is_ready(action, possible) for action in left)


def is_answer_owed(standpoint: Standpoint) -> bool:
    """After an optional action: whether, whatever has happened unheard, the role must still hear of some action."""
    contract, role, keys, known = standpoint
    heard = frozenset(name for name in known if name in contract.actions)
    if not any(contract.actions[name].is_optional for name in heard):
        return False
    others = [action for action in contract.actions.values() if action.role != role]
    obligatory = [action for action in others if not action.is_optional and action.keys == keys]
    unheard = [action for action in others if action.name not in contract.roles[role]]
    guesses, seen = [heard], {heard}
    while guesses:
        happened = guesses.pop()
        bound = _bound_by(contract.actions[name] for name in happened)
        is_finished = not any(_is_feasible(action, happened, bound) for action in obligatory)
        if is_finished or len(seen) > MAX_GUESSES:
            return False
        for action in unheard:
            # What an action with other keys waits for may be bound where this binding does not show it.
            is_ready = action.keys != keys or _is_ready(action, bound)
            if is_ready and happened.isdisjoint(action.rivals) and (guess := happened | {action.name}) not in seen:
                seen.add(guess)
                guesses.append(guess)
    return True


def _after_all(actions: list[Action], known: AbstractSet[str]) -> set[str]:
    """All that would be known once each of the actions that can become ready has happened."""
    possible, left = set(known), actions
    while ready := [action for action in left if _is_ready(action, possible)]:
        possible |= _bound_by(ready)
        left = [action for action in left if action not in ready]
    return possible


def _bound_by(actions: Iterable[Action]) -> set[str]:
    return {name for action in actions for name in (action.name, *action.keys, *action.attributes)}


def _is_ready(action: Action, bound: AbstractSet[str]) -> bool:
    return all(meets(need, bound) for need in action.needs)


def _is_feasible(action: Action, happened: AbstractSet[str], bound: AbstractSet[str]) -> bool:
    return action.name not in happened and happened.isdisjoint(action.blockers.values()) and _is_ready(action, bound)
