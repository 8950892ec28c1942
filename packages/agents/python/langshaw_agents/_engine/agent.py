"""Runs one party inside an asyncio program."""

from __future__ import annotations

import asyncio
import contextlib
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from datetime import timedelta
from pathlib import Path
from typing import ClassVar, Self

from .._errors import PrunedError, RoleError, StoppedError
from .._project.directory import Addresses, Directory
from .._project.project import Project
from .._rules.events import Event
from .._rules.values import Value
from .._store import back_up
from . import by_name, metrics, opening, upkeep
from .acts import Act
from .by_name import ActionResult, AvailableAction
from .overview import Account, Counts, Filter, OpenEnactment, Overview
from .requests import RequestFolder
from .role import AnyRole, Cast, Key, Role, load_role, warn_of_missing_methods
from .runner import Runner, Surroundings
from .service import Service
from .termination import Block
from .view import Handle, View, seconds_in


class Agent:
    """
    The agent of one party. It runs for as long as its `async with` block does:

        async with Agent("Buyer") as buyer:
            order = await buyer.start(actions.Order(item="tea"), key="order-17")
            await order.ending()

    Any thread may call `start` and `handle`. Call the rest on the agent's event loop.
    """

    # Each project's `plumbing` has a subclass that sets this.
    project: ClassVar[Project]

    def __init__(
        self,
        name: str,
        role: AnyRole | None = None,
        *,
        party: str | None = None,
        state: Path | str | None = None,
        fresh: bool = False,
        addresses: Addresses = None,
        nats: bool | Path | str = False,
        on_events: Callable[[Sequence[Event]], None] | None = None,
        on_failure: Callable[[Exception], object] | None = None,
    ) -> None:
        """
        `name` is the role's name, and `party` says which of its parties this is, where it has several.
        `role` is an instance of the role's class. By default the class in roles/ is called with no arguments.
        `state` is the folder of the store. With `fresh`, the old store is set aside.
        `addresses` stands in for addresses.json: its content, or another file.
        `nats` is the party's file of credentials, or True for the one that nats_setup.py has written.
        `on_events` is called with events once they are stored. If it raises, the agent stops.
        `on_failure` is called with the error if the agent has to stop, as on a full disk.
        """
        self.name = name
        self.project.role(name)
        self._directory = Directory(self.project, addresses, must_exist=not nats)
        self.party = self._directory.choose(name, party, "to run")
        # What has stopped the agent, if something has.
        self.failure: Exception | None = None
        self.store_path = opening.store_path(self._directory, self.party, state)
        self._transport = opening.transport_for(self._directory, self.party, nats)
        if role is not None and not isinstance(role, Role):
            raise RoleError(f"The role of {name} must be an instance of plumbing.Role.")
        self._role = role or load_role(self.project, name)
        self._fresh = fresh
        self._on_events = on_events
        # It is set and cleared at once, which wakes all who wait for an event.
        self._has_news = asyncio.Event()
        self._on_failure = on_failure
        self._service: Service | None = None
        warn_of_missing_methods(self.project, name, self._role)

    async def __aenter__(self) -> Self:
        """Raises SetupError."""
        with contextlib.ExitStack() as resources:
            store = opening.open_store(self.project, self.store_path, self._fresh)
            resources.callback(store.close)
            self._fresh, self.failure, self._has_news = False, None, asyncio.Event()
            opening.check_versions(self.project, store)
            # A kill may have come between pruning and erasing.
            await store.erase()
            requests = RequestFolder(self.store_path)
            requests.clear()
            runner = Runner(self._directory, self.party, self._role, store, Surroundings(self._announce))
            service = Service(runner, requests)
            # Where the agent listens. On NATS, that is the server.
            self.host, self.port = await self._transport.open(
                runner.delivery, runner.delivery.claimant, runner.player.problems
            )
            resources.enter_context(metrics.observing(runner))
            self._resources = resources.pop_all()
        self._service = service
        self._serving = asyncio.create_task(self._serve(service))
        self._block = Block()
        return self

    async def __aexit__(self, _type: object, error: BaseException | None, _traceback: object) -> None:
        """Raises what has stopped the agent, if something has."""
        service, is_finished = self._running, False
        self._serving.cancel()
        try:
            await asyncio.wait([self._serving])
            if self.failure is None:
                is_finished = await service.finish()
            elif error is None:
                raise self.failure
        finally:
            async with contextlib.AsyncExitStack() as last:
                last.push_async_callback(self._block.leave)
                last.enter_context(self._resources)
                self._service = None
                service.runner.stop()
                await service.cancel_methods()
                await self._transport.close(is_finished)

    async def run_forever(self) -> None:
        """Waits until it is cancelled, or raises what has stopped the agent."""
        await asyncio.wait([self._serving])
        if self.failure:
            raise self.failure

    # Enactments.

    def start(
        self, act: Act | None = None, *, key: Key | None = None, parties: Cast | None = None, version: str | None = None
    ) -> Handle:
        """
        Opens an enactment with `act`. Without one, the role is offered each action that can be the first.

        `key` is any text that names the enactment, and is random by default. To give the same key and parties twice
        starts once: the second call returns the enactment that is there. Await the handle to be sure that it is stored.
        `parties` names a party for each other role that has several. `version` is a kept one, in place of the newest.
        """
        return self._running.runner.start(act, key=key, parties=parties, version=version)

    def handle(self, key: Key, *, parties: Cast | None = None) -> View | None:
        """
        The enactment with this key, also after a restart or its ending. None where the role knows of none.
        Where several have the key, `parties` must name enough of their parties to pick one.
        """
        return self._running.runner.handle(key, parties=parties)

    # Decisions by name. All values are JSON, and all names are those of the source.

    def available_actions(self, *, after: int = 0) -> Iterator[AvailableAction]:
        """What the role may do now, oldest enactment first. It leaves out an action that starts a further binding."""
        return by_name.available_actions(self._running.runner, after)

    async def act(
        self,
        action: str,
        keys: Mapping[str, str],
        values: Mapping[str, Value] | None = None,
        *,
        parties: Cast | None = None,
        version: str | None = None,
        wait: timedelta | float = 5,
    ) -> ActionResult:
        """
        Performs one of the role's actions. New keys open an enactment, or start a binding. It is safe to repeat.

        It returns once the result is stored, and waits this long for a grant. A repeat tells the result later.
        Raises UnknownActionError, NotOpenError, PrunedError, and ValueError for a wrong value, key or party.
        """
        runner = self._running.runner
        return await by_name.act(runner, action, keys, values or {}, parties or {}, version, seconds_in(wait))

    @property
    def last_event_id(self) -> int:
        """Each event has a higher id than all before it, also after a restart."""
        return self._running.runner.store.last_event

    def events(
        self, after: int | None = None, *, limit: int = 100, skip_pruned: bool = False
    ) -> list[tuple[int, Event]]:
        """
        The stored events with a higher id than `after`, each with its id. With no `after`, from the oldest there is.
        Raises PrunedError where some of them are gone, unless `skip_pruned` is set.
        """
        store = self._running.runner.store
        if after is not None and after < store.last_lost_event and not skip_pruned:
            raise PrunedError(f"Some events after {after} are gone, because the store was pruned or replaced.")
        return store.events_after(after or 0, limit)

    async def wait_for_event(self, after: int) -> None:
        """Returns once there is an event with a higher id."""
        while self.last_event_id <= after:
            await self._has_news.wait()

    # For an operator.

    def open_enactments(
        self,
        *,
        older_than: timedelta | float | None = None,
        key: str | None = None,
        awaiting: str | None = None,
        after: int = 0,
    ) -> Iterator[OpenEnactment]:
        """Oldest first. In `key`, * stands for any text. `awaiting` is a role or a party."""
        return self._overview().open_enactments(self._filter(older_than, key, awaiting)._replace(after=after))

    def dormant_enactments(self) -> Iterator[OpenEnactment]:
        """The enactments that are not open, and in which a message may still come or go. Oldest first."""
        return self._overview().open_enactments(Filter(selection="dormant"))

    def suspended_enactments(self) -> Iterator[OpenEnactment]:
        """The enactments in which the role takes no action, because its store was restored. Oldest first."""
        return self._overview().open_enactments(Filter(selection="suspended"))

    def counts(
        self, *, older_than: timedelta | float | None = None, key: str | None = None, awaiting: str | None = None
    ) -> Counts:
        """How many of `open_enactments` wait for what, and from whom."""
        return self._overview().counts(self._filter(older_than, key, awaiting))

    def show(self, key: Key, *, parties: Cast | None = None) -> Account:
        """One enactment, with all its events. Raises UnknownKeyError."""
        return self._overview().account_of(upkeep.find(self._running.runner, key, parties))

    @property
    def open_count(self) -> int:
        return sum(self._running.runner.store.rows.counts("open").values())

    @property
    def undelivered(self) -> Mapping[str, int]:
        """For each party that has not acknowledged all, how many messages wait for it."""
        return Counter(self._running.runner.store.mail.undelivered())

    async def abandon(self, key: Key, reason: str, *, parties: Cast | None = None) -> None:
        """Ends an enactment at once, and has the other parties told. That is stored when this returns."""
        upkeep.abandon(self._running.runner, key, parties, reason)

    async def resume(self, key: Key | None = None, *, parties: Cast | None = None) -> int:
        """Lets the role act in a suspended enactment again, or in all of them if there is no key. Returns how many."""
        return upkeep.resume(self._running.runner, key, parties)

    async def prune(
        self, older_than: timedelta | float, *, with_optional: bool = False, with_held: bool = False
    ) -> int:
        """
        Removes the settled enactments that last changed longer ago than this, and returns how many.

        `with_optional` also removes the dormant ones.
        With `with_held`, the messages of that age that could never be used go too.
        """
        return (await upkeep.prune(self._running.runner, seconds_in(older_than), with_optional, with_held)).enactments

    async def backup(self, target: Path | str) -> None:
        """Writes a whole copy of the store. The agent goes on meanwhile."""
        await asyncio.to_thread(back_up, self.store_path, Path(target), is_open_here=True)

    @property
    def _running(self) -> Service:
        if self._service is None:
            raise StoppedError(f"The agent of {self.party} is not running. Use it inside its `async with` block.")
        return self._service

    async def _serve(self, service: Service) -> None:
        self.failure = await service.serve()
        if self._on_failure:
            self._on_failure(self.failure)

    def _announce(self, events: Sequence[Event]) -> None:
        self._has_news.set()
        self._has_news.clear()
        if self._on_events:
            self._on_events(events)

    def _overview(self) -> Overview:
        return Overview(self._running.runner.store, self._running.runner.enactments)

    def _filter(self, older_than: timedelta | float | None, key: str | None, awaiting: str | None) -> Filter:
        self._overview().check_awaited(self._directory, awaiting)
        return Filter(
            None if older_than is None else self._running.runner.player.now() - seconds_in(older_than), key, awaiting
        )
