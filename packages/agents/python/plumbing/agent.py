"""Runs one role inside an asyncio program."""

from __future__ import annotations

import asyncio
import contextlib
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Self

from .act import Act
from .addresses import credentials_path, nats_choice, read_addresses, udp_addresses
from .database import Database
from .design import FOLDER, Design, load_design
from .errors import AgentError, SetupError, StoppedError, count_of, log
from .events import Event
from .role import Key, Role, load_role, warn_of_missing_methods
from .runner import SECONDS_BEFORE_LAZY_COMMIT, Runner
from .transport import Transport
from .udp import UdpTransport
from .values import Value
from .view import Handle, View
from .waiting import OpenEnactment, describe

STATE_FOLDER = FOLDER / "state"
# When it stops, an agent gives running methods and undelivered messages this long.
SECONDS_TO_STOP = 1.5
# Timers go by the wall clock, which can jump. So it is read at least this often.
MAX_SECONDS_ASLEEP = 1
EXIT_TERMINATED = 143


def store_path(design: Design, role: str, state: Path | str | None) -> Path:
    return Path(state or STATE_FOLDER) / f"{design.part(role).module}.sqlite3"


class Agent:
    """
    The agent of one role. It runs for as long as its `async with` block does:

        async with Agent("Buyer") as buyer:
            order = await buyer.start(actions.Order(item="tea"), key="order-17")
            await order.ending()
    """

    def __init__(
        self,
        name: str,
        role: Role | None = None,
        *,
        state: Path | str | None = None,
        fresh: bool = False,
        addresses: Mapping[str, Value] | Path | str | None = None,
        nats: bool | Path | str = False,
        on_events: Callable[[Sequence[Event]], None] | None = None,
    ) -> None:
        """
        `role` is an instance of the role's class. By default the class in roles/ is called with no arguments.
        `state` is the folder of the store. With `fresh`, the old store is set aside.
        `addresses` stands in for addresses.json: its content, or another file.
        `nats` is the role's file of credentials, or True for the one that nats_setup.py has written.
        `on_events` is called with events once they are stored. If it raises, the agent stops.
        """
        self.name = name
        self._design = load_design()
        self._store_path = store_path(self._design, name, state)
        self._transport = self._choose_transport(addresses, nats)
        if role is not None and not isinstance(role, Role):
            raise SetupError(f"The role of {name} must be an instance of this project's plumbing.Role.")
        self._role = role or load_role(self._design, name)
        self._fresh = fresh
        self._on_events = on_events or (lambda _: None)
        self._running: Runner | None = None
        warn_of_missing_methods(self._design, name, self._role)

    async def __aenter__(self) -> Self:
        """Raises SetupError."""
        self._loop = asyncio.get_running_loop()
        self._is_awake = asyncio.Event()
        database, moved_to = Database.open(self._store_path, self._fresh)
        self._fresh = False
        if moved_to:
            log.warning("%s starts with an empty store. The old one is in %s.", self.name, moved_to)
        try:
            runner = Runner(self._design, self.name, self._role, database, time.time, self._on_events)
            runner.on_wake = self._wake
            # Where the agent listens. On NATS, that is the server.
            self.host, self.port = await self._transport.open(runner)
        except BaseException:
            database.close()
            raise
        self._running = runner
        self._serving = self._loop.create_task(self._serve(runner))
        _exit_on_sigterm(self._loop)
        return self

    async def __aexit__(self, _type: object, error: BaseException | None, _traceback: object) -> None:
        """Raises what has stopped the agent, if something has."""
        runner = self._runner
        self._serving.cancel()
        try:
            await asyncio.wait([self._serving])
            failure = None if self._serving.cancelled() else self._serving.result()
            if failure is None:
                await self._finish(runner)
            elif error is None:
                raise failure
        finally:
            self._running = None
            runner.stop()
            await _cancel(runner.decisions.tasks)
            await self._transport.close()
            runner.store.database.close()

    def start(self, act: Act | None = None, *, key: Key | None = None) -> Handle:
        """
        Opens an enactment with `act`. Without one, the role is offered each action that can be the first.

        `key` is any text that names the enactment, and is random by default. To give the same key twice starts once:
        the second call returns the enactment that is there. Await the handle to be sure that the start is stored.
        """
        return self._runner.start(act, key=key)

    def handle(self, key: Key) -> View | None:
        """The enactment with this key, also after a restart or its ending. None where the role knows of none."""
        return self._runner.handle(key)

    def open_enactments(self) -> Iterator[OpenEnactment]:
        """Oldest first, each with what it waits for. Call it on the agent's thread."""
        runner = self._runner
        return (describe(runner.context, runner.enactment(address)) for address in runner.store.open_enactments())

    @property
    def open_count(self) -> int:
        return self._runner.store.open_count()

    @property
    def undelivered(self) -> Mapping[str, int]:
        """For each role that has not acknowledged all, how many messages wait for it."""
        return +self._runner.outbox.counts

    async def run_forever(self) -> None:
        """Waits until it is cancelled, or raises what has stopped the agent."""
        await asyncio.wait([self._serving])
        if not self._serving.cancelled():
            raise self._serving.result()

    @property
    def _runner(self) -> Runner:
        if self._running is None:
            raise StoppedError(f"The agent of {self.name} is not running. Use it inside its `async with` block.")
        return self._running

    def _choose_transport(
        self, addresses: Mapping[str, Value] | Path | str | None, nats: bool | Path | str
    ) -> Transport:
        entries = {} if nats else read_addresses(addresses)
        choice = nats or nats_choice(self.name, entries)
        if not choice:
            return UdpTransport(udp_addresses(self._design, entries))
        try:
            from .jetstream import JetStreamTransport
        except ModuleNotFoundError as error:
            raise SetupError("NATS needs the nats-py package. Install what requirements.txt lists.") from error
        return JetStreamTransport(self._design, credentials_path(self._design, self.name, choice))

    def _wake(self) -> None:
        if self._running is None or threading.get_ident() == self._running.thread:
            self._is_awake.set()
        else:
            with contextlib.suppress(RuntimeError):  # The loop has closed meanwhile.
                self._loop.call_soon_threadsafe(self._is_awake.set)

    async def _serve(self, runner: Runner) -> Exception:
        """Returns only the error that has stopped the agent."""
        try:
            runner.decisions.call_ready()
            while True:
                self._is_awake.clear()
                runner.absorb()
                runner.commit()
                transport_delay = self._transport.flush()
                runner.announce()
                runner.decide()
                await self._sleep(runner, transport_delay)
        except Exception as error:  # noqa: BLE001
            runner.fail(error)
            if not isinstance(error, BrokenPipeError):
                log.error("%s stops. %s", self.name, error, exc_info=not isinstance(error, AgentError))
            return error

    async def _sleep(self, runner: Runner, transport_delay: float | None) -> None:
        if runner.has_work or runner.undecided:
            await asyncio.sleep(0)
            return
        due = runner.next_due()
        lazy_commit = SECONDS_BEFORE_LAZY_COMMIT if runner.store.database.has_changes else None
        delays = [MAX_SECONDS_ASLEEP, transport_delay, lazy_commit, None if due is None else due - time.time()]
        alarm = self._loop.call_later(min(delay for delay in delays if delay is not None), self._is_awake.set)
        try:
            await self._is_awake.wait()
        finally:
            alarm.cancel()

    async def _finish(self, runner: Runner) -> None:
        """Takes in no more messages and offers no more decisions, but stores and sends those that were taken."""
        deadline = time.monotonic() + SECONDS_TO_STOP
        while True:
            runner.absorb(is_stopping=True)
            runner.commit()
            self._transport.flush()
            runner.announce()
            if not (runner.decisions.tasks or runner.has_changes or self.undelivered) or time.monotonic() > deadline:
                break
            await asyncio.sleep(0.01)
        await _cancel(runner.decisions.tasks)
        runner.commit(is_forced=True)
        if waiting := [f"{count_of(count, 'message')} for {peer}" for peer, count in self.undelivered.items()]:
            log.warning("%s ends with %s undelivered. It sends them when it runs again.", self.name, ", ".join(waiting))


async def _cancel(tasks: set[asyncio.Task[None]]) -> None:
    for task in tasks:
        task.cancel()
    if tasks:
        await asyncio.wait(set(tasks), timeout=SECONDS_TO_STOP)


def _exit_on_sigterm(loop: asyncio.AbstractEventLoop) -> None:
    """
    By default SIGTERM ends Python with no clean-up, while an exit unwinds each `async with`.
    An application that handles the signal itself is left alone.
    """
    if threading.current_thread() is threading.main_thread() and signal.getsignal(signal.SIGTERM) == signal.SIG_DFL:
        with contextlib.suppress(NotImplementedError):  # Windows has no SIGTERM.
            loop.add_signal_handler(signal.SIGTERM, sys.exit, EXIT_TERMINATED)
