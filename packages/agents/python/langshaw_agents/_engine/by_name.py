"""Decisions as plain data, for a program that has no class for each action: what is open, and how to take one."""

from __future__ import annotations

import asyncio
import contextlib
import functools
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Literal

from .._errors import NotOpenError, UnknownActionError
from .._log import printable
from .._rules.changes import Subject
from .._rules.contract import Action
from .._rules.knowledge import Address
from .._rules.values import Value, are_equal
from .acts import Decision, as_key, checked_values
from .attempts import begin_attempt
from .enactments import StoredEnactment
from .futures import Attempt, Pending
from .role import Cast
from .runner import Runner


@dataclass(frozen=True)
class Place:
    """An action in one enactment, with the values that the role knows there. They are JSON, by their source names."""

    action: str
    keys: Mapping[str, str]
    parties: Mapping[str, str]
    version: str
    values: Mapping[str, Value]


@dataclass(frozen=True)
class AvailableAction(Place):
    # When the role last sent or received a message of the enactment.
    since: datetime
    is_optional: bool
    # That of its enactment. Pass it as `after` to go on with the next enactment.
    number: int


@dataclass(frozen=True)
class ActionResult(Place):
    # "waiting": the role has asked for it, and has no answer yet. "refused": it has not happened, for the reason.
    status: Literal["performed", "waiting", "refused"]
    reason: str | None
    blocked_by: str | None


def available_actions(runner: Runner, after: int) -> Iterator[AvailableAction]:
    """Those of the oldest enactment first. Each enactment is read only when its turn comes."""
    for rows in runner.store.rows.pages("deciding", after):
        for row in rows:
            (enactment,) = runner.enactments.load([row])
            since = datetime.fromtimestamp(row.changed, UTC)
            for name, address in enactment.offers.all() if enactment.can_act else ():
                place = vars(_place_of(enactment, name, address))
                is_optional = enactment.contract.actions[name].is_optional
                yield AvailableAction(**place, since=since, is_optional=is_optional, number=row.number)


async def act(
    runner: Runner,
    name: str,
    keys: Mapping[str, str],
    values: Mapping[str, Value],
    parties: Cast,
    version: str | None,
    seconds: float,
) -> ActionResult:
    """See `Agent.act`."""
    enactment = _enactment_for(runner, name, keys, values, parties, version)
    action = enactment.contract.actions[name]
    address = tuple((key, as_key(keys[key])) for key in action.keys)
    own = {attribute: value for attribute, value in values.items() if attribute in action.binds}
    decision = Decision(action, checked_values(enactment.contract, action, _standing(enactment, action, address) | own))
    commands = runner.commands
    attempt, stored = Attempt(commands.thread), Pending[bool](commands.thread)

    def begin() -> None:
        _refuse_other_values(enactment, address, decision)
        is_done = action.name in enactment.known.at(address)
        outcome = None if is_done else begin_attempt(enactment, address, decision, attempt, runner.player.problems)
        commands.watch(enactment, attempt, outcome or (lambda: True))
        commands.watch(enactment, stored, lambda: True)

    commands.submit(enactment, begin, attempt, stored)
    await stored
    if not attempt.done():
        with contextlib.suppress(TimeoutError):
            async with asyncio.timeout(seconds):
                await attempt
    result = functools.partial(ActionResult, **vars(_place_of(enactment, name, address)))
    if not attempt.done():
        return result(status="waiting", reason=None, blocked_by=None)
    status: Literal["performed", "refused"] = "performed" if attempt.result() else "refused"
    return result(status=status, reason=attempt.reason, blocked_by=attempt.blocked_by)


def _enactment_for(
    runner: Runner, name: str, keys: Mapping[str, str], values: Mapping[str, Value], parties: Cast, version: str | None
) -> StoredEnactment:
    """The one with these keys, or a blank one that the action can open. It has the action, with just these keys."""
    project, role = runner.player.project, runner.player.role
    forms = {one: one.actions[name] for one in project.contracts if name in one.actions}
    if not any(form.role == role for form in forms.values()):
        raise UnknownActionError(printable(f"{name} is no action of {role}."))
    if strange := [one for one in values if not any(one in form.binds for form in forms.values())]:
        raise ValueError(printable(f"{name} binds no attribute {strange[0]}"))
    fitting = [contract for contract, form in forms.items() if set(form.keys) == keys.keys()]
    if not fitting:
        raise ValueError(f"the keys of {name} are {' and '.join(list(forms.values())[-1].keys)}")
    shared = {key: keys[key] for key in fitting[-1].shared_keys}
    enactment = runner.look_up(shared, parties)
    if enactment is None or enactment.is_blank:
        contract = project.version(version).contract
        if contract not in fitting or all(schema.ins for schema in contract.first_steps(forms[contract])):
            raise NotOpenError(f"{name} is not possible: {role} knows of no such enactment, and {name} cannot open one")
        enactment = runner.enactment_to_open(shared, parties, version)
    if enactment.contract not in fitting or forms[enactment.contract].role != role:
        raise NotOpenError(f"this enactment has version {enactment.version}, in which {role} has no such {name}")
    return enactment


def _place_of(enactment: StoredEnactment, name: str, address: Address) -> Place:
    contract, ledger = enactment.contract, enactment.ledger
    known = (attribute for attribute in enactment.known.at(address) if attribute in contract.attribute_keys)
    values = {attribute: value for attribute in known if (value := ledger.value(attribute, address)) is not None}
    return Place(name, dict(address), enactment.identity.cast(contract.roles), enactment.version, values)


def _bound_by(enactment: StoredEnactment, action: Action, address: Address) -> set[str]:
    """The parameters that the action's own messages have bound."""
    schemas = (
        *enactment.contract.schemas_of("action", action.name),
        *enactment.contract.schemas_of("secret", action.name),
    )
    return {name for schema in schemas if (schema, address) in enactment.ledger.payloads for name in schema.outs}


def _standing(enactment: StoredEnactment, action: Action, address: Address) -> dict[str, Value]:
    """The values that another action has bound. They stand whatever is given, so they need not be given."""
    known, own = enactment.known.at(address), _bound_by(enactment, action, address)
    return {name: known[name] for name in action.binds if name in known and name not in own}


def _refuse_other_values(enactment: StoredEnactment, address: Address, decision: Decision) -> None:
    """Raises NotOpenError where the action was performed or asked for, with values other than these."""
    action, notes, known = decision.action, enactment.ledger.notes, enactment.known.at(address)
    ask = notes["ask"].get(Subject("ask", address, action.name))
    if note := ask or notes["queued"].get(Subject("queued", address, action.name)):
        earlier = {name: note.value.get(name) for name in action.binds if name not in known}
    elif action.name in known:
        own = _bound_by(enactment, action, address)
        earlier = {name: known.get(name) for name in action.binds if name in own or name not in known}
    else:
        return
    if other := [name for name, value in earlier.items() if not are_equal(value, decision.values.get(name))]:
        raise NotOpenError(f"{action.name} was decided on before, with another value for {', '.join(other)}")
