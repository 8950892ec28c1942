"""
Runs all parties in one process, each on its own store.

One thing happens at a time, picked at random: a role is asked about an action, or a message that is on its way
arrives. So messages overtake each other as they can on a network, and a seed gives the same run each time.
"""

from __future__ import annotations

import asyncio
import contextlib
import random
import time
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from .._engine.enactments import StoredEnactment
from .._engine.role import Role, load_role, warn_of_missing_methods
from .._engine.runner import Runner
from .._project.directory import Directory
from .._rules.contract import Contract
from .._rules.enactment import Enactment
from .._rules.events import Event
from .._rules.identity import Identity, as_parties
from .._rules.knowledge import Address
from .._rules.offers import Offer, fresh_value
from .network import LocalNetwork, Packet
from .operator import Operator
from .record import Record

MAX_BINDINGS = 2
MAX_STEPS = 100_000
# When nothing else can happen, the clock jumps to the next timer or retry. These bound that for one enactment.
MAX_JUMPS = 100
MAX_FAILURES = 3
SECONDS_BETWEEN_LOOKS = 0.005

Choice: TypeAlias = tuple[Runner, StoredEnactment, Offer]


@dataclass(frozen=True)
class Settings:
    seed: int
    # The version of the enactments that the simulation opens.
    contract: Contract
    # For some roles, the party that plays it in each of those. The others are picked at random.
    parties: Mapping[str, str]
    # How many seconds to wait for a decision that the user's code may still take.
    patience: float
    # Do just what run.py would, with this role opening the enactments. Otherwise explore: any role that can may open,
    # and each inner key gets one binding or two.
    opener: str | None = None
    # The chance that a message is lost, and the same chance for its acknowledgement.
    loss: float = 0
    # The chance that a role is killed and started again, at each step.
    restarts: float = 0
    # The chance that an operator prunes, abandons, backs up or restores, at each step.
    operator: float = 0


class Simulation:
    def __init__(self, directory: Directory, settings: Settings) -> None:
        self._directory = directory
        self._contract = settings.contract
        self._settings = settings
        self._random = random.Random(settings.seed)
        self._records: dict[Identity, Record] = {}
        self._failures: list[str] = []
        # How many bindings each inner key is to get, within the keys around it.
        self._targets: dict[tuple[Address, str], int] = {}
        # For each offer of an optional action, whether it is to be taken.
        self._tosses: dict[Offer, bool] = {}
        self._current = Identity(())
        self._jumps = 0
        self._loaded: set[str] = set()
        self._network = LocalNetwork(directory, self._load, self._record, lambda text, _: self._failures.append(text))
        for runner in self._network.runners.values():
            self._call_ready(runner)

    def close(self) -> None:
        self._network.close()

    async def enact(self, opens: bool = True) -> list[Record]:
        """Opens an enactment, and runs until nothing more happens. Also returns those that the roles have opened."""
        keys = {key: fresh_value() for key in self._contract.shared_keys}
        cast = {role: self._pick_party(role) for role in self._contract.roles}
        self._current, self._jumps = Identity(tuple(keys.items()), as_parties(cast)), 0
        if opens:
            self._records = {self._current: Record(self._contract, self._current), **self._records}
            for opener in [self._settings.opener] if self._settings.opener else self._contract.openers:
                self._network.runners[cast[opener]].start(key=keys, parties=cast, version=self._contract.version)
        self._settle_all()
        steps = 0
        with contextlib.closing(Operator(self._network, self._current, self._random)) as operator:
            while steps < MAX_STEPS and await self._step(operator):
                steps += 1
                if self._happens(self._settings.operator):
                    operator.act(self._random.choice(list(cast.values())))
        problems = list(dict.fromkeys(self._failures)) + [f"It did not end within {MAX_STEPS} steps."] * (
            steps == MAX_STEPS
        )
        records = [one for one in self._records.values() if self._settings.opener or one.identity == self._current]
        if problems and not records:
            records = [Record(self._contract, self._current)]
        for record in records:
            record.problems = problems + record.broken_rules() + self._describe_stall(record)
            problems = []
        self._records, self._failures, self._targets = {}, [], {}
        return records

    def _pick_party(self, role: str) -> str:
        directory = self._directory
        return (
            self._settings.parties.get(role)
            or directory.only_party(role)
            or self._random.choice(directory.parties_of(role))
        )

    def _load(self, party: str) -> Role:
        project, name = self._directory.project, self._directory.roles[party]
        role = load_role(project, name)
        if name not in self._loaded:
            warn_of_missing_methods(project, name, role)
        self._loaded.add(name)
        return role

    def _call_ready(self, runner: Runner) -> None:
        if self._settings.opener:
            runner.calls.call_ready()

    def _record(self, events: Sequence[Event]) -> None:
        for event in events:
            if event.event == "violation":
                self._failures.append(f"{event.role} has refused a message from {event.peer}, because {event.reason}.")
            elif event.event in ("performs", "abandoned"):
                contract = self._directory.project.version(event.version).contract
                identity = Identity(
                    tuple(event.keys.items())[: len(contract.shared_keys)], as_parties(event.parties or {})
                )
                self._records.setdefault(identity, Record(contract, identity)).add(event)

    def _settle_all(self) -> None:
        for runner in self._network.runners.values():
            self._network.settle(runner)

    async def _step(self, operator: Operator) -> bool:
        """False once nothing more happens."""
        # Lets the user's async code run up to its next real wait.
        await asyncio.sleep(0)
        moves = self._moves()
        if not moves:
            return operator.end_suspensions() or await self._await_decision()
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
        if not enactment.contract.actions[offer.action].is_optional or not enactment.known.has(enactment.address):
            return False
        if offer not in self._tosses:
            self._tosses[offer] = self._happens(0.5)
        return not self._tosses[offer]

    def _insist(self, runner: Runner, enactment: StoredEnactment, offer: Offer) -> None:
        """The other half are taken, with sample values where the role's code declines."""
        action = enactment.contract.actions[offer.action]
        if action.is_optional and not self._settings.opener and not runner.calls.tasks and enactment.is_open(offer):
            enactment.take(offer, {name: enactment.contract.sample_of(name) for name in action.binds})
            runner.enactments.touch(enactment)

    def _happens(self, chance: float) -> bool:
        return chance > 0 and self._random.random() < chance

    def _crash(self, runner: Runner) -> None:
        """At any point of a turn: before its commit, between that and the announcements, or after those."""
        for step in [runner.absorb, runner.commit, runner.announce][: self._random.randint(0, 3)]:
            step()
        self._call_ready(self._network.restart(runner.party))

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
                offers = runner.calls.open_offers(enactment, enactment.offers.all())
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
        for runner, enactment in self._parts_in(record):
            runner.undecided.clear()
            scopes = enactment.options_by_binding.items()
            offers = [one for at, options in scopes for one in enactment.offers.find(at, options, further=True)]
            for offer in runner.calls.open_offers(enactment, offers):
                started = self._unasked_bindings(enactment, offer.address)
                is_late_opening = not enactment.known.has(enactment.address) and self._is_opened()
                if is_late_opening or self._is_tossed_away(enactment, offer):
                    continue
                if all(self._binding_count(*scope) < self._target(scope) for scope in started):
                    wanted.append((runner, enactment, offer))
                elif not any(record.has_binding(*scope) for scope in started) and offer in enactment.offers.all():
                    needed.append((runner, enactment, offer))
        return wanted if wanted or packets else needed

    def _unasked_bindings(self, enactment: Enactment, address: Address) -> list[tuple[Address, str]]:
        """The inner keys to which the address gives a new value that the role's code has not asked for."""
        depths = range(len(enactment.address), len(address))
        return [(address[:depth], address[depth][0]) for depth in depths if not enactment.exists(address[: depth + 1])]

    def _parts_in(self, record: Record) -> Iterator[tuple[Runner, StoredEnactment]]:
        """Each party that knows of the enactment, with what it knows."""
        for party in record.identity.cast(record.contract.roles).values():
            runner = self._network.runners[party]
            if enactment := runner.enactments.find(record.identity):
                yield runner, enactment

    def _current_enactments(self) -> Iterator[Enactment]:
        return (enactment for _, enactment in self._parts_in(self._records[self._current]))

    def _is_opened(self) -> bool:
        return any(enactment.known.has(enactment.address) for enactment in self._current_enactments())

    def _binding_count(self, scope: Address, key: str) -> int:
        return len({one for enactment in self._current_enactments() for one in enactment.known.bindings(key, scope)})

    def _target(self, scope: tuple[Address, str]) -> int:
        if scope not in self._targets:
            self._targets[scope] = self._random.randint(1, MAX_BINDINGS)
        return self._targets[scope]

    def _describe_stall(self, record: Record) -> list[str]:
        declined = (
            f" {runner.party} could perform {offer.action}, and did not."
            for runner, enactment in self._parts_in(record)
            for offer in enactment.offers.all()
            if not record.contract.actions[offer.action].is_optional
        )
        unmet = record.unmet_clauses()
        return [f"Stalled with {' and '.join(unmet)} unmet.{''.join(dict.fromkeys(declined))}"] if unmet else []
