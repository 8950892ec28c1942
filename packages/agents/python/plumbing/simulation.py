"""
Runs all roles in one process, each on its own adapter and port.

One thing happens at a time, picked at random: a role is asked about an action, or a message that is on its way
arrives. So messages overtake each other as they can on a network, and a seed gives the same run each time.
"""

from __future__ import annotations

import asyncio
import random
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import combinations

from bspl.adapter.emitter import Emitter

from .agent import Agent
from .design import Design, Morph
from .enactment import Enactment, Offer, Scope, fresh_value
from .knowledge import Address, Knowledge, Observation, Value, fits
from .link import Endpoint
from .role import View

LOOPBACK = "127.0.0.1"
MAX_BINDINGS = 2
MAX_STEPS = 100_000
SECONDS_TO_ARRIVE = 5
SECONDS_BETWEEN_LOOKS = 0.005


@dataclass
class Record:
    """What happened in one enactment."""

    address: Address
    # The messages that performed an action, in the order in which they were sent.
    performed: list[Observation] = field(default_factory=list)
    # The values of each key in any message, and in those that performed an action.
    taken: dict[Scope, set[str]] = field(default_factory=lambda: defaultdict(set))
    used: dict[Scope, list[str]] = field(default_factory=lambda: defaultdict(list))
    # How many bindings each inner key is to get.
    targets: dict[Scope, int] = field(default_factory=dict)
    problems: list[str] = field(default_factory=list)

    def numbers(self, address: Address) -> dict[str, int]:
        """The inner keys of the address, each with the number of its binding, from 1."""
        inner = list(enumerate(address))[len(self.address) :]
        return {key: self.used[address[:depth], key].index(value) + 1 for depth, (key, value) in inner}

    def label(self, name: str, address: Address) -> str:
        keys = " / ".join(f"{key} {number}" for key, number in self.numbers(address).items())
        return f"{name} for {keys}" if keys else name


@dataclass(frozen=True)
class Packet:
    data: bytes
    to: Endpoint
    emitter: HoldingEmitter


class HoldingEmitter(Emitter):  # type: ignore[misc]
    """Keeps each packet back until the simulation lets it go."""

    def __init__(self, held: list[Packet]) -> None:
        super().__init__()
        self._held = held

    def transmit(self, packet: bytes, dest: Endpoint) -> None:
        self._held.append(Packet(packet, dest, self))

    def release(self, packet: Packet) -> None:
        super().transmit(packet.data, packet.to)


class Simulation:
    def __init__(self, design: Design, seed: int, patience: float) -> None:
        """`patience` is how many seconds to wait for a decision that the user's code may still take."""
        self._design = design
        self._random = random.Random(seed)
        self._patience = patience
        self._held: list[Packet] = []
        self._record = Record(())
        self._endpoints: dict[str, Endpoint] = dict.fromkeys(design.roles, (LOOPBACK, 0))
        self._agents = [Agent(design, role, self._endpoints, self, HoldingEmitter(self._held)) for role in design.roles]

    async def __aenter__(self) -> Simulation:
        for agent in self._agents:
            await agent.link.listen()
        return self

    async def __aexit__(self, *_: object) -> None:
        for agent in self._agents:
            agent.link.close()

    async def enact(self) -> Record:
        record = self._record = Record(tuple((key, fresh_value()) for key in self._design.shared_keys))
        for agent in self._agents:
            await agent.catch_up(record.address)
        try:
            for _ in range(MAX_STEPS):
                if not await self._step():
                    break
            else:
                record.problems.append(f"It did not end within {MAX_STEPS} steps.")
        except TimeoutError:
            record.problems.append(f"A message did not arrive within {SECONDS_TO_ARRIVE} seconds.")
        record.problems += self._broken_nonos()
        if unmet := self._unmet_clauses():
            record.problems.append(f"Stalled with {' and '.join(unmet)} unmet.{self._declined()}")
        return record

    def sent(self, morph: Morph, address: Address, payload: Mapping[str, Value]) -> None:
        record = self._record
        if not fits(address, record.address):
            return
        if morph.kind == "action":
            record.performed.append(Observation(address, payload, morph.action))
        for depth, (key, value) in enumerate(address):
            scope = (address[:depth], key)
            record.taken[scope].add(value)
            if morph.kind == "action" and value not in record.used[scope]:
                record.used[scope].append(value)

    def heard(self, action: str, view: View) -> None:
        """The record has each action once, from its sender."""

    def ended(self, view: View) -> None:
        """The simulation judges the end from all that was sent."""

    async def _step(self) -> bool:
        """False once nothing more happens."""
        # Lets the user's async code run up to its next real wait.
        await asyncio.sleep(0)
        moves: list[Packet | tuple[Agent, Offer]] = [*self._held, *self._offers()]
        if not moves:
            return await self._await_decision()
        move = self._random.choice(moves)
        if isinstance(move, Packet):
            await self._deliver(move)
        else:
            agent, offer = move
            await agent.put(self._enactment_of(agent), offer)
            await agent.catch_up(self._record.address)
        return True

    async def _deliver(self, packet: Packet) -> None:
        self._held.remove(packet)
        receiver = next(agent for agent in self._agents if self._endpoints[agent.name] == packet.to)
        packet.emitter.release(packet)
        async with asyncio.timeout(SECONDS_TO_ARRIVE):
            has_arrived = False
            while not has_arrived:
                address, has_arrived = await receiver.link.next_change()
        await receiver.catch_up(address)

    async def _await_decision(self) -> bool:
        """Whether the user's code gets the enactment going again."""
        deadline = asyncio.get_running_loop().time() + self._patience
        while True:
            await asyncio.sleep(0)
            for agent in self._agents:
                await agent.catch_up(self._record.address)
            if self._held or self._offers():
                return True
            is_thinking = any(agent.tasks for agent in self._agents)
            if asyncio.get_running_loop().time() > deadline or not (is_thinking or self._unmet_clauses()):
                return False
            await asyncio.sleep(SECONDS_BETWEEN_LOOKS)

    def _enactment_of(self, agent: Agent) -> Enactment:
        return agent.enactments[self._record.address]

    def _offers(self) -> list[tuple[Agent, Offer]]:
        """Those that keep each key within its number of bindings, or else those that start a key's first."""
        record = self._record
        wanted, needed = [], []
        for agent in self._agents:
            enactment = self._enactment_of(agent)
            for offer in agent.open_offers(enactment, further=True):
                started = enactment.scopes_started_by(offer.address)
                unasked = [scope for scope in started if not enactment.requests[scope]]
                if all(len(record.taken[scope]) < self._target(scope) for scope in unasked):
                    wanted.append((agent, offer))
                elif not any(self._is_shared(scope) or record.used[scope] for scope in unasked):
                    needed.append((agent, offer))
        if wanted or self._held:
            return wanted
        return [(agent, offer) for agent, offer in needed if offer in self._enactment_of(agent).offers()]

    def _is_shared(self, scope: Scope) -> bool:
        return scope[1] in self._design.shared_keys

    def _target(self, scope: Scope) -> int:
        if scope not in self._record.targets:
            self._record.targets[scope] = 1 if self._is_shared(scope) else self._random.randint(1, MAX_BINDINGS)
        return self._record.targets[scope]

    def _broken_nonos(self) -> list[str]:
        record = self._record
        return [
            f"{record.label(str(a.about), a.address)} and {record.label(str(b.about), b.address)} break a nono."
            for a, b in combinations(record.performed, 2)
            if a.about != b.about and fits(a.address, b.address)
            if any(a.about in nono and b.about in nono for nono in self._design.nono)
        ]

    def _unmet_clauses(self) -> list[str]:
        record = self._record
        known = Knowledge(record.performed)
        return [
            record.label(f'"{text}"', address)
            for address in known.goal_addresses(self._design.goal_keys, record.address)
            for text, clause in self._design.what.items()
            if not known.meets(clause, address)
        ]

    def _declined(self) -> str:
        undecided = (
            f" {agent.name} could perform {offer.action}, and did not."
            for agent in self._agents
            for offer in self._enactment_of(agent).offers()
        )
        return "".join(dict.fromkeys(undecided))
