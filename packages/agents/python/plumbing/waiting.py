"""What each open enactment of a role waits for, from whom, and since when."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Literal

from .design import Action
from .enactment import Enactment
from .knowledge import Address, meets
from .ledger import Context
from .values import Value


@dataclass(frozen=True)
class Wait:
    # "decision": the role's own code has not taken an open action. "grant": it has asked for one, and has no answer.
    # "action": it may next hear of this action of another role. "timer": the timer has not run out.
    kind: Literal["decision", "grant", "action", "timer"]
    # Of the action or the timer.
    name: str
    # Who must act.
    role: str
    keys: Mapping[str, str]
    # When the role asked, or set the timer, or else last sent or received a message of the enactment.
    since: datetime


@dataclass(frozen=True)
class OpenEnactment:
    keys: Mapping[str, str]
    waits: list[Wait]


def describe(context: Context, enactment: Enactment) -> OpenEnactment:
    design, role, notes = context.design, context.role, enactment.ledger.notes
    changed_at = enactment.ledger.changed_at or max((note.time for note in notes["start"].values()), default=0)
    waits: list[Wait] = []

    def add(
        kind: Literal["decision", "grant", "action", "timer"], name: str, who: str, at: Address, since: float
    ) -> None:
        bound = tuple(
            pair for depth, pair in enumerate(at, 1) if enactment.exists(at[: max(depth, len(enactment.address))])
        )
        waits.append(Wait(kind, name, who, dict(bound), datetime.fromtimestamp(since, UTC)))

    for offer in enactment.offers():
        if not design.actions[offer.action].declinable:
            add("decision", offer.action, role, offer.address, changed_at)
    for ask, note in notes["ask"].items():
        add("grant", ask.name, design.actions[ask.name].decider or role, ask.address, note.time)
    for address in enactment.known.addresses(enactment.address) if enactment.expects_news() else ():
        for action in _expected_actions(context, enactment, address):
            add("action", action.name, action.role, address, changed_at)
    for timer, note in notes["timer"].items():
        if note.value is not None:
            add("timer", timer.name, role, timer.address, note.time)
    return OpenEnactment(dict(enactment.address), waits)


def _expected_actions(context: Context, enactment: Enactment, address: Address) -> Iterator[Action]:
    """The actions that the role may hear of next. One that it is never told of may have happened unseen."""
    design = context.design
    if not enactment.known.has(address):
        return
    hears = design.roles[context.role].hears
    known = enactment.known.at(address)
    possible: dict[str, Value] = dict(known)

    def is_ready(action: Action) -> bool:
        is_blocked = not known.keys().isdisjoint(action.blockers)
        return action.name not in possible and not is_blocked and all(meets(need, possible) for need in action.needs)

    others = [action for action in design.actions.values() if action.role != context.role]
    while unseen := [action for action in others if action.name not in hears and is_ready(action)]:
        possible.update({name: True for action in unseen for name in (action.name, *action.keys, *action.fields)})
    keys = [key for key, _ in address]
    for action in others:
        # An action with a further key is listed here only until that key has a binding.
        further = action.keys[len(keys) :]
        is_here = action.keys[: len(keys)] == keys and not (
            further and enactment.known.has_binding(further[0], address)
        )
        if action.name in hears and not action.declinable and is_here and is_ready(action):
            yield action
