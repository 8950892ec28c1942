"""Runs one role: tells the user's class what has happened, and turns its decisions into messages."""

from __future__ import annotations

import asyncio
import dataclasses
import importlib
import inspect
import json
import logging
from collections.abc import Awaitable, Callable, Mapping
from concurrent.futures import Future
from typing import Protocol

from bspl.adapter.emitter import Emitter

from .design import Action, Design, Morph
from .enactment import Enactment, Offer, fresh_value
from .knowledge import Address, Value, fits, restrict
from .link import Endpoint, Link
from .role import Act, Role, View

log = logging.getLogger("plumbing")


class SetupError(Exception):
    """The agent cannot start. The message says why."""


class Journal(Protocol):
    def sent(self, morph: Morph, address: Address, payload: Mapping[str, Value]) -> None: ...
    def heard(self, action: str, view: View) -> None: ...
    def ended(self, view: View) -> None: ...


class Agent:
    def __init__(
        self,
        design: Design,
        name: str,
        endpoints: dict[str, Endpoint],
        journal: Journal,
        emitter: Emitter | None = None,
    ) -> None:
        self.name = name
        self.link = Link(design, name, endpoints, emitter)
        self.enactments: dict[Address, Enactment] = {}
        # The user's async methods that are still running.
        self.tasks: set[asyncio.Task[None]] = set()
        self._design = design
        self._journal = journal
        self._loop = asyncio.get_running_loop()
        self._role = load_role(design, name)
        self._role.agent = self
        # How many messages the role knew of when it was last asked. It is asked again once it knows more.
        self._asked_at: dict[Offer, int] = {}
        self._being_decided: set[Offer] = set()
        self._announced: set[tuple[str | None, Address]] = set()

    async def serve(self) -> None:
        """Takes each decision as soon as it is open. Never returns."""
        await self._call("ready", "when it started")
        while True:
            address, _ = await self.link.next_change()
            enactment = await self.catch_up(address)
            for offer in self.open_offers(enactment):
                if offer in enactment.offers():
                    await self.put(enactment, offer)

    async def catch_up(self, address: Address) -> Enactment:
        """Sends what needs no decision in this enactment, and tells the role what is new."""
        if address not in self.enactments:
            self.enactments[address] = Enactment(self._design, self.name, self.link, address, self._journal.sent)
        enactment = self.enactments[address]
        enactment.refresh()
        try:
            await enactment.send_automatic()
        except (ValueError, OSError) as error:
            log.error("%s cannot send a message: %s.", self.name, error)
        await self._announce(enactment)
        return enactment

    def open_offers(self, enactment: Enactment, further: bool = False) -> list[Offer]:
        """Those that the role has not been asked about with what it knows now."""
        known = len(enactment.known.observations)
        offers = enactment.offers(further)
        return [offer for offer in offers if self._asked_at.get(offer) != known and offer not in self._being_decided]

    async def put(self, enactment: Enactment, offer: Offer) -> None:
        """Asks the role whether to take the offer."""

        async def follow(act: object) -> None:
            if act is not None:
                await self._perform(enactment, offer, act)

        self._asked_at[offer] = len(enactment.known.observations)
        self._being_decided.add(offer)
        method = self._design.actions[offer.action].method
        view = View(self, enactment, offer.address)
        task = await self._call(method, f"while deciding on {offer.action}", view, then=follow)

        def release(_: object = None) -> None:
            self._being_decided.discard(offer)

        if task:
            task.add_done_callback(release)
            task.add_done_callback(lambda _: self.link.wake(enactment.address))
        else:
            release()

    def start(self) -> None:
        if self.name not in self._design.openers():
            raise SetupError(f"{self.name} cannot open an enactment. {' or '.join(self._design.openers())} can.")
        address = tuple((key, fresh_value()) for key in self._design.shared_keys)
        self._loop.call_soon_threadsafe(self.link.wake, address)

    def perform_later(self, enactment: Enactment, address: Address, act: Act) -> Future[bool]:
        action = self._action_of(act)
        values_of(action, act)

        async def perform() -> bool:
            enactment.refresh()
            offers = [offer for offer in enactment.offers() if offer.action == action.name]
            fitting = [offer for offer in offers if fits(offer.address, address)]
            if len(fitting) == 1:
                return await self._perform(enactment, fitting[0], act)
            reason = "is open for several bindings: pick one with view.each" if fitting else "is not open now"
            log.warning("%s does not perform %s, which %s.", self.name, action.name, reason)
            return False

        return asyncio.run_coroutine_threadsafe(perform(), self._loop)

    def request_binding(self, enactment: Enactment, address: Address, key: str) -> None:
        def request() -> None:
            enactment.requests[address, key] += 1
            self.link.wake(enactment.address)

        self._loop.call_soon_threadsafe(request)

    async def _perform(self, enactment: Enactment, offer: Offer, act: object) -> bool:
        action = self._action_of(act)
        if action.name != offer.action:
            raise TypeError(f"the decision is for {action.name}. Use view.perform for another action")
        enactment.refresh()
        if offer not in enactment.offers(further=True):
            log.warning("%s does not perform %s, which is no longer open.", self.name, action.name)
            return False
        await enactment.take(offer, values_of(action, act))
        return True

    def _action_of(self, act: object) -> Action:
        for action in self._design.actions.values():
            if isinstance(act, Act) and (action.role, action.act) == (self.name, type(act).__name__):
                return action
        raise TypeError(f"{act!r} is no action of {self.name}. A decision is an instance of a class in actions.py")

    async def _announce(self, enactment: Enactment) -> None:
        design, known = self._design, enactment.known
        hears = design.roles[self.name].hears
        for seen in known.observations:
            if seen.about is None or seen.about not in hears:
                continue
            address = restrict(seen.address, design.actions[seen.about].keys)
            if self._is_news(seen.about, address):
                view = View(self, enactment, address)
                self._journal.heard(seen.about, view)
                await self._call(hears[seen.about], f"when it heard of {seen.about}", view)
        goals = known.goal_addresses(design.goal_keys, enactment.address)
        for address in (goal for goal in goals if not any(set(goal) < set(other) for other in goals)):
            if all(known.meets(clause, address) for clause in design.what.values()) and self._is_news(None, address):
                view = View(self, enactment, address)
                self._journal.ended(view)
                await self._call("ended", "at the end of an enactment", view)

    def _is_news(self, action: str | None, address: Address) -> bool:
        is_news = (action, address) not in self._announced
        self._announced.add((action, address))
        return is_news

    async def _call(
        self, method: str, occasion: str, *arguments: View, then: Callable[[object], Awaitable[None]] | None = None
    ) -> asyncio.Task[None] | None:
        """Calls a method of the user's, if it is there, and reports what it raises. An async one runs as a task."""

        async def finish(answer: Callable[[], object]) -> None:
            try:
                result = answer()
                if inspect.isawaitable(result):
                    result = await result
                if then:
                    await then(result)
            except Exception:
                log.exception("%s failed %s, in %s:", self.name, occasion, method)

        function = getattr(self._role, method, lambda *_: None)
        if not inspect.iscoroutinefunction(function):
            await finish(lambda: function(*arguments))
            return None
        task = self._loop.create_task(finish(lambda: function(*arguments)))
        self.tasks.add(task)
        task.add_done_callback(self.tasks.discard)
        return task


def load_role(design: Design, name: str) -> Role:
    part = design.roles[name]
    path = f"roles/{part.module}.py"
    try:
        role = getattr(importlib.import_module(f"roles.{part.module}"), part.cls)()
    except Exception as error:
        raise SetupError(f"Cannot load {part.cls} from {path}: {type(error).__name__}: {error}") from error
    if not isinstance(role, Role):
        raise SetupError(f"{part.cls} in {path} must extend plumbing.Role.")
    for action in design.actions.values():
        if action.role == name and not hasattr(role, action.method):
            log.warning("%s has no method %s, so %s is not offered %s.", path, action.method, name, action.name)
    return role


def values_of(action: Action, act: object) -> dict[str, Value]:
    """By attribute, as the receiver will see them. Raises TypeError or ValueError where one cannot be sent."""
    fields = dataclasses.asdict(act) if dataclasses.is_dataclass(act) and not isinstance(act, type) else {}
    values = {name: fields[field] for name, field in action.fields.items() if fields.get(field) is not None}
    missing = [name for name in action.fields if name not in values and name not in action.optional]
    if missing:
        raise ValueError(f"{action.name} needs a value other than None for {', '.join(missing)}")
    return dict(json.loads(json.dumps(values, allow_nan=False)))
