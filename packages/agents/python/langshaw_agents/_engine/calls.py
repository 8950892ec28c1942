"""Calls the user's code: it asks for decisions, tells of events, and tries again after a failure."""

from __future__ import annotations

import asyncio
import inspect
import time
from collections.abc import Awaitable, Callable
from dataclasses import dataclass
from typing import NamedTuple

from .._log import describe_values, log
from .._rules.changes import Subject
from .._rules.events import Event
from .._rules.identity import Identity
from .._rules.knowledge import Address
from .._rules.offers import Offer
from .._store import Store
from .acts import decision_in
from .commands import Commands
from .enactments import Enactments, StoredEnactment
from .retries import Retries
from .role import Role
from .view import View

SECONDS_UNTIL_SLOW = 60


class News(NamedTuple):
    """An event that the role's code has not yet been told of."""

    # In the store.
    number: int
    identity: Identity | None
    event: Event


@dataclass(eq=False, slots=True)
class Call:
    method: str
    arguments: tuple[object, ...]
    # It completes "The role failed …".
    occasion: str
    # Gets the method's result.
    follow: Callable[[object], None]
    # Gets whether the method or `follow` has failed.
    finish: Callable[[bool], None]


class Calls:
    def __init__(
        self, commands: Commands, enactments: Enactments, store: Store, role: Role, steady_clock: Callable[[], float]
    ) -> None:
        # The role's async methods that are still running.
        self.tasks: set[asyncio.Task[None]] = set()
        # Told of each exception of the role's code, with a sentence about it.
        self.on_failure: Callable[[str, Exception], None] = lambda *_: None
        self.retries = Retries(steady_clock)
        # The numbers of the events whose methods have returned. The runner takes them out.
        self.announced: list[int] = []
        self._commands = commands
        self._player = commands.player
        self._enactments = enactments
        self._store = store
        self._role = role
        # When each call began that has not returned, and has not been reported as slow.
        self._running: dict[Call, float] = {}

    def open_offers(self, enactment: StoredEnactment, offers: list[Offer]) -> list[Offer]:
        """The offers that the role has not been asked about with what it knows now, in source order."""
        if not offers or not enactment.can_act:
            return []
        declined, known = enactment.declined_at, len(enactment.ledger.payloads)
        fresh = [offer for offer in offers if declined.get(offer) != known and offer not in enactment.being_decided]
        return sorted(fresh, key=lambda offer: enactment.contract.places[offer.action])

    def ask(self, enactment: StoredEnactment, offer: Offer) -> None:
        """Asks the role whether to take the offer, and takes it if so."""
        identity = enactment.identity
        version = self._player.project.versions[enactment.version]
        known = enactment.declined_at[offer] = len(enactment.ledger.payloads)

        def follow(act: object) -> None:
            if act is None:
                return
            action, values = decision_in(self._player.project, version, act, self._player.role)
            if action.name != offer.action:
                raise TypeError(f"the decision is for {offer.action}. Use view.perform for another action")
            if enactment.is_open(offer):
                enactment.take(offer, values)
                enactment.declined_at.pop(offer, None)
            else:
                sentence = f"{self._player.party} does not perform {offer.action}, which is no longer open."
                self._player.problems.warn(f"{offer.action} was no longer open", sentence)

        def finish(has_failed: bool) -> None:
            enactment.being_decided.discard(offer)
            if has_failed:
                self.retries.note_failure((identity, offer), self._offering_again(identity, offer))
            else:
                self.retries.forget((identity, offer))
            if enactment.declined_at.get(offer) != known or len(enactment.ledger.payloads) != known:
                self._enactments.touch(enactment)

        enactment.being_decided.add(offer)
        arguments = (View(self._commands, enactment, offer.address),)
        self._run(
            Call(version.actions[offer.action].decide, arguments, f"while deciding on {offer.action}", follow, finish)
        )

    def tell(self, news: News) -> None:
        """Calls the role's method for the event, until it has returned once."""

        def finish(has_failed: bool) -> None:
            if has_failed:
                self.retries.note_failure(news.number, lambda: self.tell(news))
            else:
                self.retries.forget(news.number)
                self.announced.append(news.number)

        if news.event.event == "performs":
            self.announced.append(news.number)
        elif call := self._call_for(news, finish):
            self._run(call)
        else:
            finish(False)

    def call_ready(self) -> None:
        self._run(Call("ready", (), "when it started", _ignore, _ignore))

    def report_slow_calls(self) -> None:
        """From any thread, so that it also sees a method that holds the agent up."""
        for call, began in tuple(self._running.items()):
            view = call.arguments[0] if call.arguments else None
            if isinstance(view, View) and time.monotonic() - began >= SECONDS_UNTIL_SLOW:
                self._running.pop(call, None)
                party, place = self._player.party, describe_values(view.keys)
                log.warning("%s has been in %s for a minute, for the enactment %s.", party, call.method, place)

    def _call_for(self, news: News, finish: Callable[[bool], None]) -> Call | None:
        """Returns None if the enactment has been abandoned since the event, or the timer cancelled."""
        event = news.event
        enactment = self._enactments.find(news.identity) if news.identity else None
        address: Address = tuple(event.keys.items())
        view = View(self._commands, enactment, address) if enactment else None
        arguments: tuple[object, ...] = (view,)
        match event.event:
            case "violation":
                method, occasion = "on_violation", "after a violation"
                arguments += (event.peer, event.reason)
            case "abandoned":
                method, occasion = "on_abandoned", "when an enactment was abandoned"
                arguments += (event.peer, event.reason)
            case "ends":
                method, occasion = "ended", "at the end of an enactment"
            case _ if not enactment or enactment.abandonment:
                return None
            case "hears":
                spelling = self._player.project.versions.get(
                    enactment.version, self._player.project.newest
                ).actions.get(str(event.action))
                method, occasion = spelling.heard if spelling else "", f"when it heard of {event.action}"
            case "refused":
                method, occasion = "on_refusal", f"when {event.action} was refused"
                arguments += (event.action, event.blocker)
            case _:
                self._commands.run()
                note = enactment.ledger.notes["timer"].get(Subject("timer", address, str(event.timer)))
                if note is None or note.value is not None:
                    return None
                method, occasion = "on_timer", "when a timer ran out"
                arguments += (event.timer,)
        return Call(method, arguments, occasion, _ignore, finish)

    def _offering_again(self, identity: Identity, offer: Offer) -> Callable[[], None]:
        """The retry does not keep the enactment in memory."""

        def offer_again() -> None:
            enactment = self._enactments.find(identity)
            if enactment and enactment.can_act and offer in enactment.offers.all():
                enactment.declined_at.pop(offer, None)
                self._enactments.touch(enactment)
            else:
                self.retries.forget((identity, offer))

        return offer_again

    def _run(self, call: Call) -> None:
        """A method that is not there has the result None."""
        self._running[call] = time.monotonic()
        try:
            function = getattr(self._role, call.method, None)
            result = function(*call.arguments) if function else None
            if result is not None and inspect.isawaitable(result):
                task = asyncio.get_running_loop().create_task(self._await(call, result))
                self.tasks.add(task)
                task.add_done_callback(self.tasks.discard)
                return
            call.follow(result)
        except (Exception, asyncio.CancelledError) as error:  # noqa: BLE001
            self._report(call, error)
        else:
            self._finish(call, has_failed=False)

    async def _await(self, call: Call, result: Awaitable[object]) -> None:
        try:
            call.follow(await result)
        except (Exception, asyncio.CancelledError) as error:
            if isinstance(error, asyncio.CancelledError) and _is_being_cancelled():
                # The agent may be stopping. If it is not, the method is called again.
                self._finish(call, has_failed=True)
                raise
            self._report(call, error)
        else:
            self._finish(call, has_failed=False)
        finally:
            self._commands.wake()

    def _report(self, call: Call, cause: Exception | asyncio.CancelledError) -> None:
        if self._store.has_failed:
            # That is no fault of the method. The runner meets it again at its next commit, and stops.
            return
        error = cause if isinstance(cause, Exception) else RuntimeError("something that it waited for was cancelled")
        if error is not cause:
            error.__cause__ = cause
        sentence = f"{self._player.party} failed {call.occasion}, in {call.method}:"
        self._player.problems.warn(f"{call.method} raised {type(error).__name__}", sentence, error)
        self.on_failure(f"{sentence} {type(error).__name__}: {error}", error)
        self._finish(call, has_failed=True)

    def _finish(self, call: Call, has_failed: bool) -> None:
        self._running.pop(call, None)
        call.finish(has_failed)


def _ignore(_: object) -> None:
    return None


def _is_being_cancelled() -> bool:
    task = asyncio.current_task()
    return task is not None and task.cancelling() > 0
