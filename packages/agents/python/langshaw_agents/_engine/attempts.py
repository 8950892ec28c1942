"""What `view.perform` does, and what it then says of the result."""

from __future__ import annotations

from collections.abc import Callable

from .._log import ThrottledLog
from .._rules.changes import Subject
from .._rules.contract import Action, winner_sign
from .._rules.enactment import Enactment
from .._rules.knowledge import Address, fits, restrict
from .._rules.offers import Offer
from .._rules.size import check_size
from .acts import Decision
from .futures import Attempt


def begin_attempt(
    enactment: Enactment, scope: Address, decision: Decision, attempt: Attempt, problems: ThrottledLog
) -> Callable[[], bool | None]:
    """
    Takes the decision, if its action is open for just one binding within the scope. Returns the attempt's outcome.

    An earlier call may have asked for the action already. Then this one waits for the same answer.
    """
    action = enactment.contract.actions.get(decision.action.name, decision.action)
    offers = _offers_for(enactment, action, scope) if enactment.can_act else []
    address = offers[0].address if len(offers) == 1 else restrict(scope, action.keys)
    queued = Subject("queued", address, action.name)
    if len(address) == len(action.keys) and enactment.must_queue(action, address):
        check_size(enactment.ledger, address, decision.values)
        enactment.ledger.put_note(queued, decision.values)
    elif len(offers) == 1:
        enactment.take(offers[0], decision.values)
    notes = enactment.ledger.notes
    ask = Subject("ask", address, action.name)
    was_taken = len(offers) == 1 or ask in notes["ask"] or queued in notes["queued"]

    def outcome() -> bool | None:
        known = enactment.known.at(address)
        is_underway = ask in notes["ask"] or queued in notes["queued"]
        if was_taken and action.name in known:
            return True
        if not offers or was_taken:
            attempt.blocked_by = enactment.offers.blocker_of(action, address, known)
        if attempt.blocked_by == action.name:
            winner = known.get(winner_sign(action.name))
            place = f"{action.one} {winner!r}" if winner else f"another {action.one}"
            attempt.reason = f"{action.name} is blocked by {action.name} for {place}."
        elif attempt.blocked_by:
            attempt.reason = f"{action.name} is blocked by {attempt.blocked_by}."
        elif enactment.abandonment:
            attempt.reason = "The enactment is abandoned."
        elif is_underway:
            return None
        elif enactment.is_suspended:
            attempt.reason = "The enactment is suspended until the operator resumes it."
        elif len(offers) > 1:
            attempt.reason = f"{action.name} is open for several bindings. Pick one with view.each."
        elif action.name in known and len(address) == len(action.keys):
            attempt.reason = f"{action.name} has happened already."
        elif enactment.is_retired:
            attempt.reason = "The enactment is pruned, or the project no longer has its version."
        else:
            attempt.reason = f"{action.name} is not open now."
        if not was_taken:
            problems.warn(
                f"{action.name} was not open", f"{action.role} does not perform {action.name}: {attempt.reason}"
            )
        return False

    return outcome


def _offers_for(enactment: Enactment, action: Action, scope: Address) -> list[Offer]:
    offer = Offer(action.name, restrict(scope, action.keys))
    if len(offer.address) == len(action.keys):
        return [offer] if enactment.is_open(offer) else []
    return [one for one in enactment.offers.all() if one.action == action.name and fits(one.address, scope)]
