"""What a role's file and an application hold of an enactment. It speaks only in the names of the source."""

from __future__ import annotations

import math
from collections.abc import Callable, Generator, Mapping
from datetime import timedelta
from typing import Self

from .._errors import AbandonedError, NotOpenError
from .._log import describe_values
from .._rules.changes import Subject
from .._rules.contract import winner_sign
from .._rules.knowledge import Address, restrict
from .._rules.offers import Offer, fresh_value
from .._rules.types import from_json
from .._rules.values import Value, are_equal
from .acts import Act, Decision, NotInVersionError, as_key, decision_in
from .attempts import begin_attempt
from .commands import Commands
from .enactments import StoredEnactment
from .futures import Attempt, Pending


class View:
    """
    What a role knows of one enactment, for some bindings of its keys. It stays up to date.

    Any thread may use it. What it is asked to do happens a moment later, on the agent's thread.
    """

    def __init__(self, commands: Commands, enactment: StoredEnactment, address: Address) -> None:
        self._commands = commands
        self._player = commands.player
        self._enactment = enactment
        self._address = address

    # What is known.

    @property
    def keys(self) -> Mapping[str, str]:
        return dict(self._address)

    @property
    def parties(self) -> Mapping[str, str]:
        """The party that plays each role in this enactment."""
        return self._enactment.identity.cast(self._enactment.contract.roles)

    @property
    def version(self) -> str:
        """The version of the protocol on which this enactment runs."""
        return self._enactment.version

    def get(self, attribute: str) -> Value | None:
        """
        None while the value is unknown, or belongs to a key that this view lacks: see `each`.

        An attribute may be spelt as in the source, or as the field of an action's class is.
        """
        # An enactment whose version was never recorded has no types.
        name, types = self._source_name(attribute), self._enactment.contract.types if self.version else {}
        value = self._enactment.ledger.value(name, self._address)
        return from_json(types[name], value) if name in types and value is not None else value

    def __getitem__(self, attribute: str) -> Value:
        value = self.get(attribute)
        if value is None:
            raise KeyError(f"{attribute} is not known here")
        return value

    def __contains__(self, name: str) -> bool:
        """Whether the role knows that this action has happened, or that this attribute is bound."""
        return self._source_name(name) in self._enactment.known.at(self._address)

    @property
    def has_ended(self) -> bool:
        """Whether the role knows that `what` is met, for these keys and for all bindings inside them."""
        return self._enactment.has_ended(self._address)

    @property
    def is_abandoned(self) -> bool:
        return self._enactment.abandonment is not None

    def blocker(self, action: str) -> str | None:
        """
        The action that has blocked one of the role's own for good. None while the role knows of none.

        An action with a `one` is blocked by itself where another binding has won. `winner` says which.
        """
        enactment, role = self._enactment, self._player.role
        own = enactment.contract.actions.get(action)
        if own is None and any(action in other.actions for other in self._player.project.contracts):
            return None
        if own is None or own.role != role:
            raise ValueError(f"{action} is no action of {role}")
        address = restrict(self._address, own.keys)
        if len(address) < len(own.keys):
            raise ValueError(f"{action} happens for each {own.keys[-1]}, so pick a binding first, with view.each")
        return enactment.offers.blocker_of(own, address, enactment.known.at(address))

    def winner(self, action: str) -> View | None:
        """For an action with a `one`, the view of the binding that has won. None while the role knows of none."""
        contract = self._enactment.contract
        key = contract.actions[action].one if action in contract.actions else None
        if key is None:
            raise ValueError(f'{action} is no action with a "one"')
        value = self._enactment.known.at(contract.around(key, self._address)).get(winner_sign(action))
        return None if value is None else self.binding(key, value)

    def each(self, key: str) -> list[View]:
        """A view for each known binding of an inner key."""
        addresses = self._enactment.known.bindings(key, self._enactment.contract.around(key, self._address))
        return [View(self._commands, self._enactment, address) for address in addresses]

    def binding(self, key: str, value: str) -> View | None:
        """The view for one binding of an inner key. None where there is no such binding, and none was asked for."""
        address = (*self._enactment.contract.around(key, self._address), (key, as_key(value)))
        return View(self._commands, self._enactment, address) if self._enactment.exists(address) else None

    # Waiting. Each result is an AbandonedError if the enactment is abandoned first.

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
        """
        Takes a decision at any time. The result says whether the action has happened, and if not, why.

        If the role has asked for other actions that this one needs or would block, it waits for their answers first.
        """
        attempt = Attempt(self._commands.thread)
        try:
            decision = self._decision_in(act)
        except NotInVersionError as error:
            attempt.reason = f"{error}."
            attempt.set_result(False)
        else:
            self._commands.submit(self._enactment, lambda: self._attempt(self._address, decision, attempt), attempt)
        return attempt

    def another(self, key: str, act: Act | None = None, *, binding: str | None = None) -> Handle:
        """
        Starts a further binding of an inner key, with `act`. Without one, the actions that can start it are offered.

        `binding` is the key's value, which is random by default. To give the same one twice starts it once.
        """
        value = fresh_value() if binding is None else as_key(binding)
        address = (*self._enactment.contract.around(key, self._address), (key, value))
        return Handle(self._commands, self._enactment, address, act)

    def set_timer(self, name: str, delay: timedelta | float) -> None:
        """
        Has the role's `on_timer` called after the delay, which is a timedelta or a number of seconds.

        A timer survives a restart, and fires once. Cancel it before you reuse its name.
        """
        seconds = seconds_in(delay)
        enactment = self._enactment
        timer, due = Subject("timer", self._address, as_key(name)), self._player.now() + seconds

        def set_once() -> None:
            if enactment.can_act and timer not in enactment.ledger.notes["timer"]:
                enactment.ledger.put_note(timer, due)

        self._commands.submit(enactment, set_once)

    def cancel_timer(self, name: str) -> None:
        timer = Subject("timer", self._address, as_key(name))
        self._commands.submit(self._enactment, lambda: self._enactment.ledger.remove_note(timer))

    def _source_name(self, name: str) -> str:
        version = self._player.project.versions.get(self.version)
        return version.aliases.get(name, name) if version else name

    def _decision_in(self, act: Act) -> Decision:
        project = self._player.project
        return decision_in(project, project.versions.get(self.version, project.newest), act, self._player.role)

    def _attempt(self, address: Address, decision: Decision, attempt: Attempt) -> None:
        outcome = begin_attempt(self._enactment, address, decision, attempt, self._player.problems)
        self._commands.watch(self._enactment, attempt, outcome)

    def _when(self, is_so: Callable[[], bool]) -> Pending[Self]:
        commands, enactment = self._commands, self._enactment

        def outcome() -> Self | None:
            if is_so():
                return self
            if abandonment := enactment.abandonment:
                raise AbandonedError(f"{abandonment['by']} has abandoned the enactment: {abandonment['reason']}")
            return None

        result: Pending[Self] = Pending(commands.thread)
        commands.submit(enactment, lambda: commands.watch(enactment, result, outcome), result)
        return result


class Handle(View):
    """A view of an enactment or a binding that is being started. Await it to be sure that the start is stored."""

    def __init__(self, commands: Commands, enactment: StoredEnactment, address: Address, act: Act | None) -> None:
        super().__init__(commands, enactment, address)
        # Await this to learn whether the action that starts it has happened, which may take a handshake. It is set once
        # the start is stored, and is None if no action was given or the start had been made before.
        self.opening: Attempt | None = None
        # Where it had been started before: the attributes to which this start would have given another value.
        self.conflicts: list[str] = []
        self.stored: Pending[Self] = Pending(commands.thread)
        decision = None if act is None else self._first_decision(act)
        commands.submit(enactment, lambda: self._start(decision), self.stored)

    def __await__(self) -> Generator[object, None, Self]:
        return self.stored.__await__()

    def _first_decision(self, act: Act) -> Decision | None:
        try:
            decision = self._decision_in(act)
        except ValueError:
            # What was started on another version need not fit the act.
            if (
                self._enactment.known.has(self._address)
                and self.version != self._player.project.newest.contract.version
            ):
                return None
            raise
        key, first_steps = self._address[-1][0], self._enactment.contract.first_steps(decision.action)
        if not self._enactment.is_retired and not any(key in schema.outs for schema in first_steps):
            raise ValueError(f"{decision.action.name} cannot be the first action with a new {key}")
        return decision

    def _start(self, decision: Decision | None) -> None:
        enactment, address = self._enactment, self._address
        if enactment.known.has(address):
            self._note_conflicts(decision)
        elif not enactment.can_act:
            state = "suspended" if enactment.is_suspended else "over"
            raise NotOpenError(f"the enactment is {state}, so it gets no further {address[-1][0]}")
        elif decision:
            for key in decision.action.keys[len(address) :]:
                address = enactment.offers.with_spare(address, key)
            if not enactment.is_open(Offer(decision.action.name, address)):
                raise NotOpenError(f"{decision.action.name} is not open now, so it starts no {self._address[-1][0]}")
            self.opening = Attempt(self._commands.thread)
            self._attempt(address, decision, self.opening)
        elif not enactment.exists(address):
            enactment.request(address)
        self._commands.watch(enactment, self.stored, lambda: self)

    def _note_conflicts(self, decision: Decision | None) -> None:
        if decision is None:
            return
        ledger = self._enactment.ledger
        ask = ledger.notes["ask"].get(Subject("ask", self._address, decision.action.name))
        earlier = ask.value if ask else {name: ledger.value(name, self._address) for name in decision.values}
        given = decision.values.items()
        self.conflicts = [
            name for name, value in given if earlier.get(name) is not None and not are_equal(earlier[name], value)
        ]
        if self.conflicts:
            sentence = (
                f"{self._player.party} has started {describe_values(self.keys)} before, "
                f"with another value for {', '.join(self.conflicts)}. The earlier value stands."
            )
            self._player.problems.warn("a key was used again, with other values", sentence)


def seconds_in(delay: timedelta | float) -> float:
    seconds = delay.total_seconds() if isinstance(delay, timedelta) else float(delay)
    if not math.isfinite(seconds):
        raise ValueError("a span of time must be a finite number of seconds")
    return seconds
