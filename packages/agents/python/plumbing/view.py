"""What a role's file and an application hold of an enactment. It speaks only in the names of the source."""

from __future__ import annotations

import math
from collections.abc import Callable, Generator, Mapping
from datetime import timedelta
from typing import Any, Protocol, Self

from .act import Act, action_of, as_key, values_of
from .design import Action
from .enactment import Enactment, Offer, fresh_value
from .errors import NotOpenError, ThrottledLog
from .futures import Attempt, Pending
from .knowledge import Address, fits, restrict
from .store import Subject
from .values import Value


class Host(Protocol):
    """The runner behind a view."""

    name: str
    thread: int
    problems: ThrottledLog
    clock: Callable[[], float]

    def submit(self, enactment: Enactment, command: Callable[[], object], *results: Pending[Any]) -> None:
        """From any thread. Runs the command on the agent's thread. If it cannot, the results get the error."""

    def watch(self, enactment: Enactment, result: Pending[Any], outcome: Callable[[], object]) -> None:
        """From a command. After each commit that changes the enactment, sets the result if the outcome is not None."""


class View:
    """
    What a role knows of one enactment, for some bindings of its keys. It stays up to date.

    Any thread may use it. What it is asked to do happens a moment later, on the agent's thread.
    """

    def __init__(self, host: Host, enactment: Enactment, address: Address) -> None:
        self._host = host
        self._enactment = enactment
        self._address = address

    # What is known.

    @property
    def keys(self) -> Mapping[str, str]:
        return dict(self._address)

    def get(self, attribute: str) -> Value | None:
        """None while the value is unknown, or belongs to a key that this view lacks: see `each`."""
        return self._enactment.ledger.value(attribute, self._address)

    def __getitem__(self, attribute: str) -> Value:
        value = self.get(attribute)
        if value is None:
            raise KeyError(f"{attribute} is not known here")
        return value

    def __contains__(self, name: str) -> bool:
        """Whether the role knows that this action has happened, or that this attribute is bound."""
        return name in self._enactment.known.at(self._address)

    @property
    def has_ended(self) -> bool:
        """Whether the role knows that `what` is met, for these keys and for all bindings inside them."""
        return self._enactment.has_ended(self._address)

    def blocker(self, action: str) -> str | None:
        """The action that has blocked one of the role's own for good. None while the role knows of none."""
        own = self._enactment.design.actions.get(action)
        if own is None or own.role != self._host.name:
            raise ValueError(f"{action} is no action of {self._host.name}")
        address = restrict(self._address, own.keys)
        if len(address) < len(own.keys):
            raise ValueError(f"{action} happens for each {own.keys[-1]}, so pick a binding first, with view.each")
        return self._enactment.blocker_of(own, address, self._enactment.known.at(address))

    def each(self, key: str) -> list[View]:
        """A view for each known binding of an inner key."""
        addresses = self._enactment.known.bindings(key, self._enactment.design.around(key, self._address))
        return [View(self._host, self._enactment, address) for address in addresses]

    def binding(self, key: str, value: str) -> View | None:
        """The view for one binding of an inner key. None where there is no such binding, and none was asked for."""
        address = (*self._enactment.design.around(key, self._address), (key, as_key(value)))
        return View(self._host, self._enactment, address) if self._enactment.exists(address) else None

    # Waiting.

    def ending(self) -> Pending[Self]:
        """This view, once `has_ended`."""
        return self._when(lambda: self.has_ended)

    def until(self, *names: str) -> Pending[Self]:
        """This view, once one of these actions or attributes is known, or once it has ended and is owed nothing."""

        def is_over() -> bool:
            return self.has_ended and not self._enactment.awaits_answer(self._address)

        return self._when(lambda: any(name in self for name in names) or is_over())

    # Acting.

    def perform(self, act: Act) -> Attempt:
        """Takes a decision at any time. The result says whether the action has happened, and if not, why."""
        action = action_of(self._enactment.design, act, self._host.name)
        values = values_of(action, act)
        attempt = Attempt(self._host.thread)
        self._host.submit(self._enactment, lambda: self._attempt(action, values, attempt), attempt)
        return attempt

    def another(self, key: str, act: Act | None = None, *, binding: str | None = None) -> Handle:
        """
        Starts a further binding of an inner key, with `act`. Without one, the actions that can start it are offered.

        `binding` is the key's value, which is random by default. To give the same one twice starts it once.
        """
        value = fresh_value() if binding is None else as_key(binding)
        address = (*self._enactment.design.around(key, self._address), (key, value))
        return Handle(self._host, self._enactment, address, act)

    def set_timer(self, name: str, delay: timedelta | float) -> None:
        """
        Has the role's `on_timer` called after the delay, which is a timedelta or a number of seconds.

        A timer survives a restart. To set it again changes nothing, even after it has run out, until it is cancelled.
        """
        seconds = delay.total_seconds() if isinstance(delay, timedelta) else float(delay)
        if not math.isfinite(seconds):
            raise ValueError("the delay of a timer must be a finite number of seconds")
        timer, due = Subject("timer", self._address, as_key(name)), self._host.clock() + seconds

        def set_once() -> None:
            if timer not in self._enactment.ledger.notes["timer"]:
                self._enactment.ledger.put_note(timer, due)

        self._host.submit(self._enactment, set_once)

    def cancel_timer(self, name: str) -> None:
        timer = Subject("timer", self._address, as_key(name))
        self._host.submit(self._enactment, lambda: self._enactment.ledger.remove_note(timer))

    def _when(self, is_so: Callable[[], bool]) -> Pending[Self]:
        host, enactment = self._host, self._enactment
        result: Pending[Self] = Pending(host.thread)
        host.submit(enactment, lambda: host.watch(enactment, result, lambda: self if is_so() else None), result)
        return result

    def _attempt(self, action: Action, values: Mapping[str, Value], attempt: Attempt) -> None:
        """An earlier call may have asked for the action already. Then this one waits for the same answer."""
        enactment = self._enactment
        offers = self._offers_for(action)
        address = offers[0].address if len(offers) == 1 else restrict(self._address, action.keys)
        is_asked = Subject("ask", address, action.name) in enactment.ledger.notes["ask"]
        if len(offers) == 1:
            enactment.take(offers[0], values)
        is_underway = len(offers) == 1 or is_asked

        def outcome() -> bool | None:
            known = enactment.known.at(address)
            has_all_keys = len(address) == len(action.keys)
            if not offers or is_underway:
                attempt.blocked_by = enactment.blocker_of(action, address, known)
            if attempt.blocked_by:
                attempt.reason = f"{action.name} is blocked by {attempt.blocked_by}."
            elif is_underway:
                return True if action.name in known else None
            elif offers:
                attempt.reason = f"{action.name} is open for several bindings. Pick one with view.each."
            elif action.name in known and has_all_keys:
                attempt.reason = f"{action.name} has happened already."
            else:
                attempt.reason = f"{action.name} is not open now."
            if not is_underway:
                sentence = f"{self._host.name} does not perform {action.name}: {attempt.reason}"
                self._host.problems.warn(f"{action.name} was not open", sentence)
            return False

        self._host.watch(enactment, attempt, outcome)

    def _offers_for(self, action: Action) -> list[Offer]:
        offer = Offer(action.name, restrict(self._address, action.keys))
        if len(offer.address) == len(action.keys):
            return [offer] if self._enactment.is_open(offer) else []
        offers = self._enactment.offers()
        return [one for one in offers if one.action == action.name and fits(one.address, self._address)]


class Handle(View):
    """A view of an enactment or a binding that is being started. Await it to be sure that the start is stored."""

    def __init__(self, host: Host, enactment: Enactment, address: Address, act: Act | None) -> None:
        super().__init__(host, enactment, address)
        # The result of the action that starts it. None where no action was given, or it had been started before.
        self.opening: Attempt | None = None
        self.stored: Pending[Self] = Pending(host.thread)
        action = None if act is None else action_of(enactment.design, act, host.name)
        values = values_of(action, act) if action else {}
        key = address[-1][0]
        if action and not any(key in morph.outs for morph in enactment.design.first_steps(action)):
            raise ValueError(f"{action.name} cannot be the first action with a new {key}")
        host.submit(enactment, lambda: self._start(action, values), self.stored)

    def __await__(self) -> Generator[object, None, Self]:
        return self.stored.__await__()

    def _start(self, action: Action | None, values: Mapping[str, Value]) -> None:
        enactment, address = self._enactment, self._address
        if action and not enactment.known.has(address):
            for key in action.keys[len(address) :]:
                address = enactment.with_spare(address, key)
            if not enactment.is_open(Offer(action.name, address)):
                raise NotOpenError(f"{action.name} is not open now, so it starts no {self._address[-1][0]}")
            self.opening = Attempt(self._host.thread)
            View(self._host, enactment, address)._attempt(action, values, self.opening)
        elif not enactment.exists(address):
            enactment.request(address)
        self._host.watch(enactment, self.stored, lambda: self)
