"""Calls the user's code: it asks for decisions, tells of events, and tries again after a failure."""

from __future__ import annotations

import asyncio
import heapq
import inspect
import itertools
from collections.abc import Awaitable, Callable, Hashable
from typing import Protocol

from .act import action_of, values_of
from .enactment import Enactment, Offer
from .errors import StoreError
from .events import Event
from .knowledge import Address
from .role import Role
from .view import Host, View

FIRST_RETRY_SECONDS = 1
MAX_RETRY_SECONDS = 60


class DecisionHost(Host, Protocol):
    def enactment(self, address: Address) -> Enactment:
        """The enactment that the address lies in."""

    def touch(self, enactment: Enactment) -> None:
        """It has changed, or its offers must be looked at again."""

    def wake(self) -> None: ...


class Decisions:
    def __init__(self, host: DecisionHost, role: Role) -> None:
        # The role's async methods that are still running.
        self.tasks: set[asyncio.Task[None]] = set()
        # Told of each exception of the role's code, with a sentence about it.
        self.on_failure: Callable[[str, Exception], None] = lambda *_: None
        self._host = host
        self._role = role
        self._being_decided: set[Offer] = set()
        # For each thing that has failed: how often in a row, when to try again, and how.
        self._retries: dict[Hashable, tuple[int, float, Callable[[], None]]] = {}
        self._retry_queue: list[tuple[float, int, Hashable]] = []
        self._tiebreak = itertools.count()

    def open_offers(self, enactment: Enactment, offers: list[Offer]) -> list[Offer]:
        """Those that the role has not been asked about with what it knows now, in source order."""
        declined, known = enactment.declined_at, enactment.ledger.message_count
        fresh = [offer for offer in offers if declined.get(offer) != known and offer not in self._being_decided]
        return sorted(fresh, key=lambda offer: enactment.design.places[offer.action])

    def ask(self, enactment: Enactment, offer: Offer) -> None:
        """Asks the role whether to take the offer, and takes it if so."""
        action = enactment.design.actions[offer.action]

        def follow(act: object) -> None:
            if act is None:
                return
            if action_of(enactment.design, act, self._host.name) is not action:
                raise TypeError(f"the decision is for {action.name}. Use view.perform for another action")
            if enactment.is_open(offer):
                enactment.take(offer, values_of(action, act))
                del enactment.declined_at[offer]
            else:
                sentence = f"{self._host.name} does not perform {action.name}, which is no longer open."
                self._host.problems.warn(f"{action.name} was no longer open", sentence)

        def finish(has_failed: bool) -> None:
            self._being_decided.discard(offer)
            self._note_result(offer, has_failed, lambda: self._offer_again(offer))
            self._host.touch(enactment)

        enactment.declined_at[offer] = enactment.ledger.message_count
        self._being_decided.add(offer)
        view = View(self._host, enactment, offer.address)
        self._call(action.method, f"while deciding on {action.name}", (view,), follow, finish)

    def tell(self, event: Event, on_done: Callable[[], None]) -> None:
        """Calls the role's method for the event. Only `on_timer` is called again after it has raised."""
        address = tuple(event.keys.items())
        enactment = self._host.enactment(address)
        view = View(self._host, enactment, address)
        hears = enactment.design.roles[self._host.name].hears
        method, occasion, arguments = {
            "hears": (hears.get(event.action or "", ""), f"when it heard of {event.action}", (view,)),
            "ends": ("ended", "at the end of an enactment", (view,)),
            "refused": ("on_refusal", f"when {event.action} was refused", (view, event.action, event.blocker)),
            "timer": ("on_timer", "when a timer ran out", (view, event.timer)),
        }[event.event]

        def finish(has_failed: bool) -> None:
            must_retry = has_failed and event.event == "timer"
            self._note_result(on_done, must_retry, lambda: self.tell(event, on_done))
            if not must_retry:
                on_done()

        self._call(method, occasion, arguments, lambda _: None, finish)

    def call_ready(self) -> None:
        self._call("ready", "when it started", (), lambda _: None, lambda _: None)

    def next_retry(self) -> float | None:
        return self._retry_queue[0][0] if self._retry_queue else None

    def retry_what_is_due(self) -> None:
        while self._retry_queue and self._retry_queue[0][0] <= self._host.clock():
            due, _, subject = heapq.heappop(self._retry_queue)
            _, latest, retry = self._retries.get(subject, (0, None, None))
            if retry and latest == due:
                retry()

    def _offer_again(self, offer: Offer) -> None:
        enactment = self._host.enactment(offer.address)
        enactment.declined_at.pop(offer, None)
        if offer not in enactment.offers():
            del self._retries[offer]
        self._host.touch(enactment)

    def _note_result(self, subject: Hashable, has_failed: bool, retry: Callable[[], None]) -> None:
        failures, _, _ = self._retries.pop(subject, (0, None, None))
        if has_failed:
            due = self._host.clock() + min(MAX_RETRY_SECONDS, FIRST_RETRY_SECONDS * 2 ** min(failures, 10))
            self._retries[subject] = (failures + 1, due, retry)
            heapq.heappush(self._retry_queue, (due, next(self._tiebreak), subject))

    def _call(
        self,
        method: str,
        occasion: str,
        arguments: tuple[object, ...],
        follow: Callable[[object], None],
        finish: Callable[[bool], None],
    ) -> None:
        """Calls the method if it is there, then `follow` with its result, then `finish` with whether either failed."""

        def report(error: Exception) -> None:
            sentence = f"{self._host.name} failed {occasion}, in {method}:"
            self._host.problems.warn(f"{method} raised {type(error).__name__}", sentence, error)
            self.on_failure(f"{sentence} {type(error).__name__}: {error}", error)
            finish(True)

        async def await_and_follow(result: Awaitable[object]) -> None:
            try:
                follow(await result)
                finish(False)
            except StoreError:
                pass  # The runner meets it again on its next turn, and stops.
            except asyncio.CancelledError as error:
                if _is_being_cancelled():
                    raise
                report(RuntimeError(f"something that it awaited was cancelled. {error}"))
            except Exception as error:  # noqa: BLE001
                report(error)
            self._host.wake()

        try:
            function = getattr(self._role, method, None)
            result = function(*arguments) if function else None
            if inspect.isawaitable(result):
                task = asyncio.get_running_loop().create_task(await_and_follow(result))
                self.tasks.add(task)
                task.add_done_callback(self.tasks.discard)
                return
            follow(result)
        except StoreError:
            raise
        except Exception as error:  # noqa: BLE001
            report(error)
        else:
            finish(False)


def _is_being_cancelled() -> bool:
    task = asyncio.current_task()
    return task is not None and task.cancelling() > 0
