"""What an enactment waits for, from whom, and since when."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from .changes import Standing, WaitKind
from .enactment import Enactment
from .knowledge import Address

CLOSED = Standing(is_open=False, has_offers=False, may_go_on=False, awaits=())


class Awaited(NamedTuple):
    kind: WaitKind
    name: str
    role: str
    address: Address
    since: float


def standing_of(enactment: Enactment) -> Standing:
    if enactment.ledger.notes["abandoned"]:
        return CLOSED
    awaits = tuple(dict.fromkeys(awaited[:3] for awaited in awaited_in(enactment)))
    is_open = bool(awaits) or enactment.expects_news()
    is_dormant = not is_open and enactment.contract.has_optional_actions
    may_go_on = is_dormant and any(situation.may_go_on for situation in enactment.situations.values())
    return Standing(is_open, bool(enactment.offers.by_scope), may_go_on, awaits)


def awaited_in(enactment: Enactment) -> Iterator[Awaited]:
    ledger, actions = enactment.ledger, enactment.contract.actions
    role, notes = ledger.role, ledger.notes
    changed_at = ledger.changed_at or max((note.time for note in notes["start"].values()), default=0)
    for offer in enactment.offers.all():
        if not actions[offer.action].is_optional:
            yield Awaited("decision", offer.action, role, offer.address, changed_at)
    for ask, note in notes["ask"].items():
        yield Awaited("grant", ask.name, actions[ask.name].decider or role, ask.address, note.time)
    if ledger.payloads and enactment.expects_news():
        for address, situation in enactment.situations.items():
            for action in situation.expected:
                yield Awaited("action", action.name, action.role, address, changed_at)
    for timer, note in notes["timer"].items():
        if note.value is not None:
            yield Awaited("timer", timer.name, role, timer.address, note.time)
