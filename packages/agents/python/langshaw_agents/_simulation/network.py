"""A runner for each party, and the messages between them."""

from __future__ import annotations

import json
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from .._engine.role import Role
from .._engine.runner import Runner, Surroundings
from .._project.directory import Directory
from .._rules.events import Event
from .._store import Stage, Store
from .._transport.delivery.delivery import Envelope
from .._transport.delivery.outbox import Outgoing

MAX_IN_FLIGHT = 1000


@dataclass(frozen=True)
class Packet:
    sender: str
    receiver: str
    item: Outgoing


class LocalNetwork:
    """A message is on its way for as long as it is in its sender's outbox. Time moves only when `now` is set."""

    def __init__(
        self,
        directory: Directory,
        make_role: Callable[[str], Role],
        on_events: Callable[[Sequence[Event]], None],
        on_failure: Callable[[str, Exception], None],
    ) -> None:
        """`make_role` gets the name of a party."""
        self.now = time.time()
        self._directory = directory
        self._make_role = make_role
        self._around = Surroundings(on_events, lambda: self.now, lambda: self.now, are_peers_current=True)
        self._on_failure = on_failure
        self.runners = {party: self._start(party, Store.in_memory()) for party in directory.roles}

    def packets(self) -> list[Packet]:
        return [
            Packet(sender, receiver, item)
            for sender, runner in self.runners.items()
            for receiver in runner.store.mail.receivers(Stage.TO_SEND)
            for item in runner.delivery.outbox.between(receiver, 0, runner.delivery.outbox.last_released, MAX_IN_FLIGHT)
        ]

    def deliver(self, packet: Packet, is_acknowledged: bool = True) -> Runner:
        """Returns the receiver, which takes the message in when it next settles."""

        def settle(_is_stored: bool) -> None:
            if is_acknowledged:
                self.runners[packet.sender].delivery.outbox.remove(packet.receiver, [packet.item.id])

        receiver = self.runners[packet.receiver]
        receiver.delivery.inbox.append(Envelope(json.loads(packet.item.data), "this process", packet.sender, settle))
        return receiver

    def settle(self, runner: Runner) -> None:
        """All of a turn but the decisions, until nothing is left."""
        while True:
            runner.absorb()
            runner.commit(is_forced=True)
            runner.announce()
            if not runner.has_work:
                break
        runner.commit(is_forced=True)
        runner.delivery.acknowledgements.owed.clear()

    def restart(self, party: str) -> Runner:
        """As after `kill -9`: what the party has not committed is lost, and so is its role's instance."""
        self.runners[party] = self._start(party, self._stop(self.runners[party]).after_crash())
        return self.runners[party]

    def restore(self, party: str, backup: Store) -> Runner:
        """As `run.py --restore`, followed by a start."""
        self._stop(self.runners[party]).close()
        backup.set_setting("must suspend", True)
        self.runners[party] = self._start(party, backup)
        return self.runners[party]

    def next_due(self) -> float | None:
        """The time of the next timer or retry."""
        delays = (runner.seconds_until_due() for runner in self.runners.values())
        return min((self.now + delay for delay in delays if delay is not None), default=None)

    def is_thinking(self) -> bool:
        """Whether an async method of some role is still running."""
        return any(runner.calls.tasks for runner in self.runners.values())

    def close(self) -> None:
        for runner in self.runners.values():
            self._stop(runner).close()

    def _start(self, party: str, store: Store) -> Runner:
        runner = Runner(self._directory, party, self._make_role(party), store, self._around)
        runner.calls.on_failure = self._on_failure
        return runner

    def _stop(self, runner: Runner) -> Store:
        for task in runner.calls.tasks:
            task.cancel()
        runner.stop()
        return runner.store
