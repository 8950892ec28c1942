"""All roles in one process, with no sockets and no files: what the simulation and the tests of a role run on."""

from __future__ import annotations

import json
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from .database import Database
from .design import Design
from .events import Event
from .outbox import Outgoing
from .role import Role
from .runner import Runner
from .transport import Envelope

MAX_IN_FLIGHT = 1000


@dataclass(frozen=True)
class Packet:
    sender: str
    receiver: str
    outgoing: Outgoing


class LocalNetwork:
    """A message is on its way for as long as it is in its sender's outbox. Time moves only when `now` is set."""

    def __init__(
        self,
        design: Design,
        make_role: Callable[[str], Role],
        on_events: Callable[[Sequence[Event]], None],
        on_failure: Callable[[str, Exception], None],
    ) -> None:
        self.now = time.time()
        self._design = design
        self._make_role = make_role
        self._on_events = on_events
        self._on_failure = on_failure
        self.runners = {name: self._start(name, Database.in_memory()) for name in design.roles}

    def packets(self) -> list[Packet]:
        return [
            Packet(sender, receiver, outgoing)
            for sender, runner in self.runners.items()
            for receiver in self._design.roles
            for outgoing in runner.outbox.after(receiver, 0, MAX_IN_FLIGHT)
        ]

    def deliver(self, packet: Packet, is_acknowledged: bool = True) -> Runner:
        """Returns the receiver, which takes the message in when it next settles."""

        def acknowledge(_: str) -> None:
            if is_acknowledged:
                self.runners[packet.sender].outbox.remove(packet.receiver, packet.outgoing.number)

        receiver = self.runners[packet.receiver]
        receiver.deliver(Envelope(json.loads(packet.outgoing.item), "this process", packet.sender, acknowledge))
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

    def restart(self, name: str) -> Runner:
        """As after `kill -9`: what the role has not committed is lost, and so is its instance."""
        database = self._stop(self.runners[name])
        database.roll_back()
        self.runners[name] = self._start(name, database)
        return self.runners[name]

    def next_due(self) -> float | None:
        return min(filter(None, (runner.next_due() for runner in self.runners.values())), default=None)

    def is_thinking(self) -> bool:
        """Whether an async method of some role is still running."""
        return any(runner.decisions.tasks for runner in self.runners.values())

    def close(self) -> None:
        for runner in self.runners.values():
            self._stop(runner).close()

    def _start(self, name: str, database: Database) -> Runner:
        runner = Runner(self._design, name, self._make_role(name), database, lambda: self.now, self._on_events)
        runner.decisions.on_failure = self._on_failure
        return runner

    def _stop(self, runner: Runner) -> Database:
        for task in runner.decisions.tasks:
            task.cancel()
        runner.stop()
        return runner.store.database
