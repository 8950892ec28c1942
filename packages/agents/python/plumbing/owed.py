"""
Whether a role is still owed an answer, after an optional action.

A role does not hear of every action. So it is owed one only if, whatever has happened unheard, another role must still
perform an action that it does hear of.
"""

from __future__ import annotations

import functools

from .design import Action, Design
from .knowledge import meets

# Past this many guesses at what has happened unheard, the role assumes that it is owed nothing.
MAX_GUESSES = 2000


@functools.lru_cache(maxsize=1000)
def is_answer_owed(design: Design, role: str, keys: tuple[str, ...], heard: frozenset[str]) -> bool:
    """`heard` has the actions that the role knows of, for one binding of just these keys."""
    others = [action for action in design.actions.values() if action.role != role]
    obligatory = [action for action in others if not action.declinable and tuple(action.keys) == keys]
    unheard = [action for action in others if action.name not in design.roles[role].hears]
    guesses, seen = [heard], {heard}
    while guesses:
        happened = guesses.pop()
        bound = {name for one in happened for name in _bound_by(design.actions[one])}
        is_finished = not any(_is_feasible(action, happened, bound) for action in obligatory)
        if is_finished or len(seen) > MAX_GUESSES:
            return False
        for action in unheard:
            # What an action with other keys waits for may be bound where this binding does not show it.
            is_ready = tuple(action.keys) != keys or all(meets(need, bound) for need in action.needs)
            is_ruled_out = any(action.name in nono and not happened.isdisjoint(nono) for nono in design.nono)
            if is_ready and not is_ruled_out and (guess := happened | {action.name}) not in seen:
                seen.add(guess)
                guesses.append(guess)
    return True


def _bound_by(action: Action) -> list[str]:
    return [action.name, *action.keys, *action.attributes]


def _is_feasible(action: Action, happened: frozenset[str], bound: set[str]) -> bool:
    is_open = action.name not in happened and happened.isdisjoint(action.blockers.values())
    return is_open and all(meets(need, bound) for need in action.needs)
