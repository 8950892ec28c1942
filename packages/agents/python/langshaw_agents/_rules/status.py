"""Whether an enactment is open, dormant or settled for a role, and what it waits for."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from .changes import Phase, Status, WaitKind
from .contract import Schema
from .enactment import Enactment
from .knowledge import Address, fits, restrict

SETTLED = Status("settled", has_offers=False, is_suspended=False, awaits=())


class Awaited(NamedTuple):
    kind: WaitKind
    name: str
    role: str
    address: Address
    since: float


def status_of(enactment: Enactment) -> Status:
    if enactment.ledger.notes["abandoned"]:
        return SETTLED
    awaits = tuple(dict.fromkeys(awaited[:3] for awaited in awaited_in(enactment)))
    is_open = bool(awaits) or enactment.expects_news()
    condition: Phase = "open" if is_open else "dormant" if _may_go_on(enactment) else "settled"
    return Status(condition, bool(enactment.offers.by_scope), enactment.is_suspended, awaits)


def awaited_in(enactment: Enactment) -> list[Awaited]:
    """An action with an `each` is not listed while something is awaited in a binding that it may wait for."""
    waits, actions = list(_waits_in(enactment)), enactment.contract.actions

    def is_premature(wait: Awaited) -> bool:
        keys = [item.key for item in actions[wait.name].each] if wait.kind == "action" else []
        inner = (other for other in waits if other.kind != "timer" and fits(other.address, wait.address))
        return bool(keys) and any(key in keys for other in inner for key, _ in other.address)

    return [wait for wait in waits if not is_premature(wait)] if enactment.contract.has_quantifiers else waits


def _waits_in(enactment: Enactment) -> Iterator[Awaited]:
    ledger, actions = enactment.ledger, enactment.contract.actions
    role, notes = ledger.role, ledger.notes
    changed_at = ledger.changed_at or max((note.time for note in notes["start"].values()), default=0)
    for offer in enactment.offers.all():
        if not actions[offer.action].is_optional:
            yield Awaited("decision", offer.action, role, offer.address, changed_at)
    for ask, note in notes["ask"].items():
        yield Awaited("grant", ask.name, actions[ask.name].decider or role, ask.address, note.time)
    if ledger.payloads and enactment.expects_news():
        excluded = _excluded_in(enactment)
        for address, options in enactment.options_by_binding.items():
            for action in options.prospects.expected:
                if action.name not in excluded[address]:
                    yield Awaited("action", action.name, action.role, address, changed_at)
    for timer, note in notes["timer"].items():
        if note.value is not None:
            yield Awaited("timer", timer.name, role, timer.address, note.time)


def _may_go_on(enactment: Enactment) -> bool:
    present: dict[Address, list[Schema]] = defaultdict(list)
    for schema, address in enactment.ledger.payloads:
        present[address].append(schema)
    excluded = _excluded_in(enactment)
    return any(
        options.prospects.may_go_on(frozenset(present[address]), frozenset(excluded[address]))
        for address, options in enactment.options_by_binding.items()
    )


def _excluded_in(enactment: Enactment) -> dict[Address, set[str]]:
    """For each binding, the actions that were refused there, or are ruled out inside or around it."""
    excluded: dict[Address, set[str]] = defaultdict(set)
    for refusal in enactment.ledger.notes["refusal"]:
        excluded[refusal.address].add(refusal.name)
    actions = enactment.contract.actions
    for address, options in enactment.options_by_binding.items() if enactment.contract.has_inner_keys else ():
        for name in options.prospects.ruled_out:
            if len(outer := restrict(address, actions[name].keys)) == len(actions[name].keys):
                excluded[outer].add(name)
        for depth in range(len(enactment.address), len(address)):
            excluded[address] |= enactment.options_by_binding[address[:depth]].prospects.ruled_out
    return excluded
