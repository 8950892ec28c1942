"""
Runs all roles in one process, each on its own adapter and store.

One thing happens at a time, picked at random: a role is asked about an action, or a message that is on its way
arrives. So messages overtake each other as they can on a network, and a seed gives the same run each time.
"""

from __future__ import annotations

import asyncio
import random
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from .design import Design
from .enactment import Enactment, Offer, fresh_value
from .events import Event
from .knowledge import Address
from .local import LocalNetwork, Packet
from .record import Record
from .role import Role, load_role, warn_of_missing_methods
from .runner import Runner

MAX_BINDINGS = 2
MAX_STEPS = 100_000
# When nothing else can happen, the clock jumps to the next timer or retry. These bound that for one enactment.
MAX_JUMPS = 100
MAX_FAILURES = 3
SECONDS_BETWEEN_LOOKS = 0.005

Choice: TypeAlias = tuple[Runner, Enactment, Offer]


@dataclass(frozen=True)
class Settings:
    seed: int
    # How many seconds to wait for a decision that the user's code may still take.
    patience: float
    # Do just what run.py would, with this role opening the enactments. Otherwise explore: any role that can may open,
    # and each inner key gets one binding or two.
    opener: str | None = None
    # The chance that a message is lost, and the same chance for its acknowledgement.
    loss: float = 0
    # The chance that a role is killed and started again, at each step.
    restarts: float = 0


class Simulation:
    def __init__(self, design: Design, settings: Settings) -> None:
        self._design = design
        self._settings = settings
        self._random = random.Random(settings.seed)
        self._records: dict[Address, Record] = {}
        self._failures: list[str] = []
        # How many bindings each inner key is to get, within the keys around it.
        self._targets: dict[tuple[Address, str], int] = {}
        # For each offer of an optional action, whether it is to be taken.
        self._tosses: dict[Offer, bool] = {}
        self._current: Address = ()
        self._jumps = 0
        self._loaded: set[str] = set()
        self._network = LocalNetwork(design, self._load, self._record, lambda text, _: self._failures.append(text))
        for runner in self._network.runners.values():
            self._call_ready(runner)

    def close(self) -> None:
        self._network.close()

    async def enact(self, opens: bool = True) -> list[Record]:
        """Opens an enactment, and runs until nothing more happens. Also returns those that the roles have opened."""
        keys = {key: fresh_value() for key in self._design.shared_keys}
        self._current, self._jumps = tuple(keys.items()), 0
        if opens:
            self._records = {self._current: Record(self._design, self._current), **self._records}
            for opener in [self._settings.opener] if self._settings.opener else self._design.openers():
                self._network.runners[opener].start(key=keys)
        self._settle_all()
        steps = 0
        while steps < MAX_STEPS and await self._step():
            steps += 1
        problems = list(dict.fromkeys(self._failures)) + [f"It did not end within {MAX_STEPS} steps."] * (
            steps == MAX_STEPS
        )
        records = [one for one in self._records.values() if self._settings.opener or one.address == self._current]
        if problems and not records:
            records = [Record(self._design, self._current)]
        for record in records:
            record.problems = problems + record.broken_nonos() + self._describe_stall(record)
            problems = []
        self._records, self._failures, self._targets = {}, [], {}
        return records

    def _load(self, name: str) -> Role:
        role = load_role(self._design, name)
        if name not in self._loaded:
            warn_of_missing_methods(self._design, name, role)
        self._loaded.add(name)
        return role

    def _call_ready(self, runner: Runner) -> None:
        if self._settings.opener:
            runner.decisions.call_ready()

    def _record(self, events: Sequence[Event]) -> None:
        for event in (event for event in events if event.event == "performs"):
            address = tuple(event.keys.items())[: len(self._design.shared_keys)]
            self._records.setdefault(address, Record(self._design, address)).add(event)

    def _settle_all(self) -> None:
        for runner in self._network.runners.values():
            self._network.settle(runner)

    async def _step(self) -> bool:
        """False once nothing more happens."""
        # Lets the user's async code run up to its next real wait.
        await asyncio.sleep(0)
        moves = self._moves()
        if not moves:
            return await self._await_decision()
        move = self._random.choice(moves)
        if isinstance(move, Packet):
            if self._happens(self._settings.loss):
                return True
            runner = self._network.deliver(move, is_acknowledged=not self._happens(self._settings.loss))
        else:
            runner, enactment, offer = move
            runner.ask(enactment, offer)
            self._insist(runner, enactment, offer)
        if self._happens(self._settings.restarts):
            self._crash(runner)
        return True

    def _is_tossed_away(self, enactment: Enactment, offer: Offer) -> bool:
        """Half of the optional actions are not offered at all."""
        if not self._design.actions[offer.action].declinable or not enactment.known.has(self._current):
            return False
        if offer not in self._tosses:
            self._tosses[offer] = self._happens(0.5)
        return not self._tosses[offer]

    def _insist(self, runner: Runner, enactment: Enactment, offer: Offer) -> None:
        """The other half are taken, with sample values where the role's code declines."""
        action = self._design.actions[offer.action]
        if action.declinable and not self._settings.opener and not runner.decisions.tasks and enactment.is_open(offer):
            enactment.take(offer, {name: f"some {name}" for name in action.fields})
            runner.touch(enactment)

    def _happens(self, chance: float) -> bool:
        return chance > 0 and self._random.random() < chance

    def _crash(self, runner: Runner) -> None:
        """At any point of a turn: before its commit, between that and the announcements, or after those."""
        for step in [runner.absorb, runner.commit, runner.announce][: self._random.randint(0, 3)]:
            step()
        self._call_ready(self._network.restart(runner.name))

    def _moves(self) -> list[Packet | Choice]:
        self._settle_all()
        packets = self._network.packets()
        return [*packets, *(self._choices_as_run() if self._settings.opener else self._choices_to_explore(packets))]

    async def _await_decision(self) -> bool:
        """Whether the user's code, a timer or a retry gets the enactment going again."""
        network = self._network
        deadline = time.monotonic() + self._settings.patience
        while not self._moves():
            due = network.next_due()
            is_out_of_patience = time.monotonic() > deadline
            may_jump = self._jumps < MAX_JUMPS and len(self._failures) < MAX_FAILURES
            if due is not None and may_jump and (is_out_of_patience or not network.is_thinking()):
                network.now, self._jumps = max(network.now, due), self._jumps + 1
                return True
            is_unmet = any(record.unmet_clauses() for record in self._records.values())
            if is_out_of_patience or not (network.is_thinking() or is_unmet):
                return False
            await asyncio.sleep(SECONDS_BETWEEN_LOOKS)
        return True

    def _choices_as_run(self) -> Iterator[Choice]:
        for runner in self._network.runners.values():
            for enactment in list(runner.undecided):
                offers = runner.decisions.open_offers(enactment, enactment.offers())
                if offers:
                    # An agent offers the actions of one enactment in source order.
                    yield runner, enactment, offers[0]
                else:
                    del runner.undecided[enactment]

    def _choices_to_explore(self, packets: list[Packet]) -> list[Choice]:
        """Those that keep each key within its number of bindings, or else those that start a key's first."""
        record = self._records[self._current]
        wanted: list[Choice] = []
        needed: list[Choice] = []
        for runner in self._network.runners.values():
            runner.undecided.clear()
            enactment = runner.enactment(self._current)
            scopes = enactment.known.addresses(self._current)
            offers = [offer for scope in scopes for offer in enactment.offers_at(scope, further=True)]
            for offer in runner.decisions.open_offers(enactment, offers):
                started = self._unasked_bindings(enactment, offer.address)
                is_late_opening = not enactment.known.has(self._current) and self._is_opened()
                if is_late_opening or self._is_tossed_away(enactment, offer):
                    continue
                if all(self._binding_count(*scope) < self._target(scope) for scope in started):
                    wanted.append((runner, enactment, offer))
                elif not any(record.has_binding(*scope) for scope in started) and offer in enactment.offers():
                    needed.append((runner, enactment, offer))
        return wanted if wanted or packets else needed

    def _unasked_bindings(self, enactment: Enactment, address: Address) -> list[tuple[Address, str]]:
        """The inner keys to which the address gives a new value that the role's code has not asked for."""
        depths = range(len(self._current), len(address))
        return [(address[:depth], address[depth][0]) for depth in depths if not enactment.exists(address[: depth + 1])]

    def _current_enactments(self) -> Iterator[Enactment]:
        return (runner.enactment(self._current) for runner in self._network.runners.values())

    def _is_opened(self) -> bool:
        return any(enactment.known.has(self._current) for enactment in self._current_enactments())

    def _binding_count(self, scope: Address, key: str) -> int:
        return len({one for enactment in self._current_enactments() for one in enactment.known.bindings(key, scope)})

    def _target(self, scope: tuple[Address, str]) -> int:
        if scope not in self._targets:
            self._targets[scope] = self._random.randint(1, MAX_BINDINGS)
        return self._targets[scope]

    def _describe_stall(self, record: Record) -> list[str]:
        declined = (
            f" {runner.name} could perform {offer.action}, and did not."
            for runner in self._network.runners.values()
            for offer in runner.enactment(record.address).offers()
            if not self._design.actions[offer.action].declinable
        )
        unmet = record.unmet_clauses()
        return [f"Stalled with {' and '.join(unmet)} unmet.{''.join(dict.fromkeys(declined))}"] if unmet else []
