"""Tests one role, with no sockets. The test plays the other roles, and moves the clock."""

from __future__ import annotations

import asyncio
import time
from collections.abc import Callable, Sequence
from datetime import timedelta
from typing import ClassVar, Self

from ._engine import upkeep
from ._engine.acts import Act, action_of
from ._engine.role import AnyRole, Cast, Key, Role, load_role
from ._engine.view import View, seconds_in
from ._errors import PartyError
from ._project.directory import Addresses, Directory
from ._project.project import Project
from ._rules.events import Event
from ._rules.identity import Identity, as_parties
from ._simulation.network import LocalNetwork
from ._simulation.still_loop import StillLoop, is_asleep

# How long an async method of the role may wait, before the test goes on without it.
SECONDS_OF_PATIENCE = 1
SECONDS_BETWEEN_LOOKS = 0.001
# A task that is woken takes a few rounds of the loop to get anywhere.
ROUNDS_UNTIL_QUIET = 3
MAX_ROUNDS = 100_000


class Scenario:
    """
    Each call returns once nothing more happens: all messages have arrived, and the role has taken its decisions.

        with Scenario("Seller") as scenario:
            order = scenario.start(actions.Order(item="tea"))
            assert "Quote" in order

    The views that it returns are those of the party under test. It needs no plug-in for async tests.
    """

    # Each project's `plumbing.testing` has a subclass that sets this.
    project: ClassVar[Project]

    def __init__(
        self,
        name: str,
        make_role: Callable[[], AnyRole] | None = None,
        *,
        allow_failures: bool = False,
        party: str | None = None,
        addresses: Addresses = None,
    ) -> None:
        """
        `make_role` makes the role's instance, at the start and at each restart. By default it is the class in roles/.
        An exception in one of its methods fails the test. With `allow_failures`, it is added to `failures` instead.
        The parties are those of addresses.json, or of `addresses`. The one under test is `party`, or the role's first.
        """
        self.name = name
        # Those of the party under test.
        self.events: list[Event] = []
        self.failures: list[Exception] = []
        self.project.role(name)
        self._directory = Directory(self.project, addresses, must_exist=False)
        self.party = self._directory.choose(name, party or self._directory.parties_of(name)[0], "to test")
        self._make_role = make_role or (lambda: load_role(self.project, name))
        self._allow_failures = allow_failures

    def __enter__(self) -> Self:
        def make_role(party: str) -> Role:
            """The other parties decide nothing. Their agents still grant, refuse and pass on."""
            return self._make_role() if party == self.party else Role()

        self._loop = StillLoop()
        self._driver = asyncio.Runner(loop_factory=lambda: self._loop)
        self._network = LocalNetwork(
            self._directory, make_role, self._record, lambda _, error: self.failures.append(error)
        )
        self._run(self._network.runners[self.party].calls.call_ready)
        return self

    def __exit__(self, *_: object) -> None:
        self._network.close()
        self._driver.close()

    def start(
        self, act: Act, *, key: Key | None = None, parties: Cast | None = None, version: str | None = None
    ) -> View:
        """
        The action's role opens an enactment with it. A role that `parties` does not name is played by its first party.
        `version` is a kept one, in place of the newest.
        """
        chosen = self.project.version(version)
        opener = action_of(self.project, chosen, act).role
        firsts = {role: self._directory.parties_of(role)[0] for role in chosen.contract.roles}
        cast = {**firsts, self.name: self.party, **(parties or {})}
        if cast[self.name] != self.party:
            raise PartyError(f"{self.party} plays {self.name} in this scenario.")
        runner = self._network.runners[self._directory.choose(opener, cast[opener], f"to play {opener}")]
        handle = runner.start(act, key=key, parties=cast, version=version)
        self._run()
        return self.refreshed(handle.stored.result())

    def perform(self, view: View, act: Act) -> None:
        """The action's role performs it, for the keys of the view. Fails the test where it does not happen."""
        attempt = self._performer(view, act).perform(act)
        self._run()
        if not attempt.done() or not attempt.result():
            raise AssertionError(attempt.reason or "The action was asked for, and has got no answer.")

    def another(self, view: View, key: str, act: Act, *, binding: str | None = None) -> View:
        """The action's role starts a further binding of an inner key with it."""
        handle = self._performer(view, act).another(key, act, binding=binding)
        self._run()
        return self.refreshed(handle.stored.result())

    def abandon(self, view: View, reason: str, *, by: str | None = None) -> None:
        """The operator of a role abandons the enactment. By default that is the role under test."""
        self.project.role(by or self.name)
        keys = {key: view.keys[key] for key in self.project.version(view.version).contract.shared_keys}
        upkeep.abandon(self._network.runners[view.parties[by or self.name]], keys, view.parties, reason)
        self._run()

    def advance(self, delay: timedelta | float) -> None:
        """
        Moves the clock on, by a timedelta or a number of seconds.
        Each timer, each retry and each `asyncio.sleep` ends at its time.
        """
        network = self._network
        end = network.now + seconds_in(delay)
        while (seconds := self._seconds_until_due()) is not None and network.now + seconds <= end:
            self._move_clocks(max(0, seconds))
            self._run()
        self._move_clocks(end - network.now)

    def restart(self) -> None:
        """Stops the party under test, and starts it on the same store. Get its views anew, with `refreshed`."""
        self._run(lambda: self._network.restart(self.party).calls.call_ready())

    def refreshed(self, view: View) -> View:
        """A view of the same keys, from the party as it runs now."""
        return self._view(self.party, view)

    def performed(self, view: View) -> list[str]:
        """The actions that the party under test has performed for the keys of the view, in order."""
        own = (event for event in self.events if event.event == "performs" and event.parties == view.parties)
        return [str(event.action) for event in own if view.keys.items() <= event.keys.items()]

    def _performer(self, view: View, act: Act) -> View:
        return self._view(view.parties[action_of(self.project, self.project.version(view.version), act).role], view)

    def _view(self, party: str, other: View) -> View:
        runner, contract = self._network.runners[party], self.project.version(other.version).contract
        address = tuple(other.keys.items())
        identity = Identity(address[: len(contract.shared_keys)], as_parties(other.parties))
        return View(runner.commands, runner.enactments.find_or_make(identity, contract), address)

    def _record(self, events: Sequence[Event]) -> None:
        own = (event for event in events if event.role == self.name)
        self.events += [event for event in own if event.parties and event.parties[self.name] == self.party]

    def _seconds_until_due(self) -> float | None:
        due = self._network.next_due()
        delays = [None if due is None else due - self._network.now, self._loop.seconds_until_timer()]
        return min((delay for delay in delays if delay is not None), default=None)

    def _move_clocks(self, seconds: float) -> None:
        self._network.now += seconds
        self._loop.move(seconds)

    def _run(self, first: Callable[[], None] = lambda: None) -> None:
        self._driver.run(self._until_quiet(first))
        if self.failures and not self._allow_failures:
            raise self.failures.pop(0)

    async def _until_quiet(self, first: Callable[[], None]) -> None:
        first()
        patience: float = SECONDS_OF_PATIENCE
        quiet_rounds = 0
        for _ in range(MAX_ROUNDS):
            if await self._is_busy_after_round():
                patience, quiet_rounds = SECONDS_OF_PATIENCE, 0
            elif quiet_rounds < ROUNDS_UNTIL_QUIET:
                quiet_rounds += 1
            elif seconds := self._wait_for_methods(patience):
                patience, quiet_rounds = patience - seconds, 0
            else:
                return
        raise AssertionError(f"{self.party} is still acting after {MAX_ROUNDS:,} rounds.")

    async def _is_busy_after_round(self) -> bool:
        network = self._network
        for runner in network.runners.values():
            network.settle(runner)
            runner.decide()
        packets = network.packets()
        for packet in packets:
            network.settle(network.deliver(packet))
        await asyncio.sleep(0)
        return bool(packets) or any(runner.has_work or runner.undecided for runner in network.runners.values())

    def _wait_for_methods(self, patience: float) -> float:
        """A short sleep ends at once, and a thread gets real time. Returns how much patience that has taken."""
        tasks = self._network.runners[self.party].calls.tasks
        if patience <= 0 or not tasks:
            return 0
        if all(map(is_asleep, tasks)):
            seconds = self._loop.seconds_until_timer() or 0
            seconds = seconds if seconds < patience else 0
        else:
            began_at = time.monotonic()
            time.sleep(SECONDS_BETWEEN_LOOKS)
            seconds = max(SECONDS_BETWEEN_LOOKS, time.monotonic() - began_at)
        self._loop.move(seconds)
        return seconds
