"""Tests one role, with no sockets. The test plays the other roles, and moves the clock."""

from __future__ import annotations

import asyncio
import time
from collections.abc import Callable, Sequence
from datetime import timedelta
from typing import Self

from .act import Act, action_of
from .design import load_design
from .events import Event
from .knowledge import Address
from .local import LocalNetwork
from .role import Key, Role, load_role
from .view import View

# How long an async method of the role may really wait, before the test goes on without it.
SECONDS_OF_PATIENCE = 1
MAX_ROUNDS = 100_000


class Scenario:
    """
    Each call returns once nothing more happens: all messages have arrived, and the role has taken its decisions.

        with Scenario("Seller") as scenario:
            order = scenario.start(actions.Order(item="tea"))
            assert "Quote" in order

    The views that it returns are those of the role under test. It needs no plug-in for async tests.
    """

    def __init__(self, name: str, make_role: Callable[[], Role] | None = None, *, allow_failures: bool = False) -> None:
        """
        `make_role` makes the role's instance, at the start and at each restart. By default it is the class in roles/.
        An exception in one of its methods fails the test. With `allow_failures`, it is added to `failures` instead.
        """
        self.name = name
        # Those of the role under test.
        self.events: list[Event] = []
        self.failures: list[Exception] = []
        self._design = load_design()
        self._design.part(name)
        self._make_role = make_role or (lambda: load_role(self._design, name))
        self._allow_failures = allow_failures
        self._loop = asyncio.Runner()

    def __enter__(self) -> Self:
        def make_role(name: str) -> Role:
            """The other roles decide nothing. Their agents still grant, refuse and pass on."""
            return self._make_role() if name == self.name else Role()

        self._network = LocalNetwork(
            self._design, make_role, self._record, lambda _, error: self.failures.append(error)
        )
        self._run(self._network.runners[self.name].decisions.call_ready)
        return self

    def __exit__(self, *_: object) -> None:
        self._network.close()
        self._loop.close()

    def start(self, act: Act, *, key: Key | None = None) -> View:
        """The action's role opens an enactment with it."""
        handle = self._network.runners[action_of(self._design, act).role].start(act, key=key)
        self._run()
        handle.stored.result()
        return self._view(self.name, tuple(handle.keys.items()))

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
        handle.stored.result()
        return self._view(self.name, tuple(handle.keys.items()))

    def advance(self, delay: timedelta | float) -> None:
        """Moves the clock of timers and retries on, by a timedelta or a number of seconds. Each fires at its time."""
        network = self._network
        end = network.now + (delay.total_seconds() if isinstance(delay, timedelta) else delay)
        while (due := network.next_due()) is not None and due <= end:
            network.now = max(network.now, due)
            self._run()
        network.now = end

    def restart(self) -> None:
        """Stops the role under test, and starts it on the same store. Get its views anew, with `refreshed`."""
        self._run(lambda: self._network.restart(self.name).decisions.call_ready())

    def refreshed(self, view: View) -> View:
        """A view of the same keys, from the role as it runs now."""
        return self._view(self.name, tuple(view.keys.items()))

    def performed(self, view: View) -> list[str]:
        """The actions that the role under test has performed for the keys of the view, in order."""
        own = (event for event in self.events if event.event == "performs")
        return [str(event.action) for event in own if view.keys.items() <= event.keys.items()]

    def _performer(self, view: View, act: Act) -> View:
        return self._view(action_of(self._design, act).role, tuple(view.keys.items()))

    def _view(self, role: str, address: Address) -> View:
        runner = self._network.runners[role]
        return View(runner, runner.enactment(address), address)

    def _record(self, events: Sequence[Event]) -> None:
        self.events += [event for event in events if event.role == self.name]

    def _run(self, first: Callable[[], None] = lambda: None) -> None:
        self._loop.run(self._until_quiet(first))
        if self.failures and not self._allow_failures:
            raise self.failures.pop(0)

    async def _until_quiet(self, first: Callable[[], None]) -> None:
        network = self._network
        first()
        deadline = time.monotonic() + SECONDS_OF_PATIENCE
        for _ in range(MAX_ROUNDS):
            for runner in network.runners.values():
                network.settle(runner)
                runner.decide()
            packets = network.packets()
            for packet in packets:
                network.settle(network.deliver(packet))
            await asyncio.sleep(0)
            if packets or any(runner.has_work or runner.undecided for runner in network.runners.values()):
                deadline = time.monotonic() + SECONDS_OF_PATIENCE
            elif network.is_thinking() and time.monotonic() < deadline:
                await asyncio.sleep(0.001)
            else:
                return
        raise AssertionError(f"{self.name} is still acting after {MAX_ROUNDS:,} rounds.")
