"""Drives a runner on an event loop, with a real transport and real time."""

from __future__ import annotations

import asyncio
import contextlib
import threading
import time

from .._errors import AgentError, StoreError
from .._log import count_of, log
from .requests import RequestFolder
from .runner import SECONDS_BEFORE_LAZY_COMMIT, Runner

# When it stops, an agent gives running methods and undelivered messages this long.
SECONDS_TO_STOP = 1.5
# It looks at addresses.json and at an operator's requests this often. So it also notices a jump of the wall clock.
SECONDS_BETWEEN_CHORES = 0.5
SECONDS_BETWEEN_LOOKS_FOR_SLOW_CALLS = 1
SECONDS_BETWEEN_LOOKS_AT_BACKLOG = 0.001
SECONDS_BETWEEN_ERASINGS = 60


class Service:
    def __init__(self, runner: Runner, requests: RequestFolder) -> None:
        self.runner = runner
        self._requests = requests
        self._loop = asyncio.get_running_loop()
        self._is_awake = asyncio.Event()
        self._is_over = threading.Event()
        self._next_chores = 0.0
        self._next_erasing = time.monotonic() + SECONDS_BETWEEN_ERASINGS
        # It carries out an operator's requests, which may take many turns.
        self._operating: asyncio.Task[None] | None = None
        runner.commands.wake = self._wake

    async def serve(self) -> Exception:
        """Returns only the error that has stopped the agent."""
        runner = self.runner
        threading.Thread(target=self._keep_looking_for_slow_calls, name="langshaw slow calls", daemon=True).start()
        try:
            runner.calls.call_ready()
            while True:
                self._is_awake.clear()
                self._do_chores()
                runner.absorb()
                runner.commit()
                delivery_delay = runner.delivery.flush()
                # The backlog may hold the abandonment of an enactment, so the role waits for all of it.
                if runner.delivery.has_backlog:
                    await asyncio.sleep(SECONDS_BETWEEN_LOOKS_AT_BACKLOG)
                    continue
                runner.announce()
                runner.decide()
                await self._sleep(delivery_delay)
        except asyncio.CancelledError as cause:
            if (task := asyncio.current_task()) and task.cancelling():
                raise
            return self._stop_for(RuntimeError(f"on_events has raised {cause!r}."))
        except Exception as error:  # noqa: BLE001
            return self._stop_for(error)
        finally:
            self._is_over.set()
            if self._operating:
                self._operating.cancel()
                await asyncio.wait([self._operating])

    async def finish(self) -> bool:
        """
        Takes in no more messages and offers no more decisions, but stores and sends those that were taken.
        Returns whether each enactment is settled, and each item delivered.
        """
        runner, mail = self.runner, self.runner.store.mail
        deadline = time.monotonic() + SECONDS_TO_STOP
        while True:
            runner.absorb(is_stopping=True)
            runner.commit()
            runner.delivery.flush()
            runner.announce()
            if not (runner.calls.tasks or runner.has_changes or mail.undelivered()) or time.monotonic() > deadline:
                break
            await asyncio.sleep(0.01)
        await self.cancel_methods()
        runner.commit(is_forced=True)
        runner.delivery.flush(is_last=True)
        if waiting := [f"{count_of(count, 'message')} for {peer}" for peer, count in mail.undelivered().items()]:
            log.warning(
                "%s ends with %s undelivered. It sends them when it runs again.", runner.party, ", ".join(waiting)
            )
        return not waiting and not runner.store.rows.counts("unsettled")

    async def cancel_methods(self) -> None:
        if tasks := set(self.runner.calls.tasks):
            for task in tasks:
                task.cancel()
            await asyncio.wait(tasks, timeout=SECONDS_TO_STOP)

    def _stop_for(self, error: Exception) -> Exception:
        self.runner.commands.fail(error)
        if not isinstance(error, BrokenPipeError):
            log.error("%s stops. %s", self.runner.party, error, exc_info=not isinstance(error, AgentError))
        return error

    def _do_chores(self) -> None:
        runner, now = self.runner, time.monotonic()
        if now < self._next_chores:
            return
        self._next_chores = now + SECONDS_BETWEEN_CHORES
        self._refresh_addresses()
        is_idle = self._operating is None or self._operating.done()
        if is_idle and (self._requests.has_requests or (runner.store.must_erase and now >= self._next_erasing)):
            self._operating = asyncio.create_task(self._operate())
        # This keeps the store's main file all but current, in case somebody copies that file alone.
        runner.commit(is_forced=True)
        runner.store.checkpoint()

    def _refresh_addresses(self) -> None:
        directory, party = self.runner.player.directory, self.runner.party
        place = directory.place_of(party)
        if directory.refresh():
            self.runner.receiver.retry_held()
        if directory.place_of(party) != place:
            log.warning(
                "The address of %s has changed. It listens on the earlier one until it is started again.", party
            )

    async def _operate(self) -> None:
        try:
            if self._requests.has_requests:
                await self._requests.serve(self.runner)
            else:
                async with self.runner.store.upkeep:
                    await self.runner.store.erase()
            self._next_erasing = time.monotonic() + SECONDS_BETWEEN_ERASINGS
        except StoreError as error:
            self.runner.commands.fail(error)

    async def _sleep(self, delivery_delay: float | None) -> None:
        runner = self.runner
        if runner.has_work or runner.undecided:
            await asyncio.sleep(0)
            return
        lazy_commit = SECONDS_BEFORE_LAZY_COMMIT if runner.has_lazy_changes else None
        delays = [self._next_chores - time.monotonic(), delivery_delay, lazy_commit, runner.seconds_until_due()]
        alarm = self._loop.call_later(min(delay for delay in delays if delay is not None), self._is_awake.set)
        try:
            if self._is_awake.is_set():
                await asyncio.sleep(0)
            await self._is_awake.wait()
        finally:
            alarm.cancel()

    def _wake(self) -> None:
        if threading.get_ident() == self.runner.commands.thread:
            self._is_awake.set()
        else:
            with contextlib.suppress(RuntimeError):  # The loop has closed meanwhile.
                self._loop.call_soon_threadsafe(self._is_awake.set)

    def _keep_looking_for_slow_calls(self) -> None:
        while not self._is_over.wait(SECONDS_BETWEEN_LOOKS_FOR_SLOW_CALLS):
            self.runner.calls.report_slow_calls()
