"""What has happened in one simulated enactment, and what is wrong with that."""

from __future__ import annotations

from collections import defaultdict
from itertools import combinations

from .._rules.contract import Contract
from .._rules.events import Event
from .._rules.identity import Identity
from .._rules.knowledge import Address, Knowledge, describe, fits, meets, restrict


class Record:
    def __init__(self, contract: Contract, identity: Identity) -> None:
        self.contract = contract
        self.identity = identity
        self.address = identity.keys
        # The actions, in the order in which they were performed.
        self.performed: dict[tuple[str, Address], Event] = {}
        self.problems: list[str] = []
        self.is_abandoned = False
        self._known = Knowledge(identity.keys)
        # For each inner key within the keys around it, its values in the order of their first action.
        self._values: dict[tuple[Address, str], list[str]] = defaultdict(list)

    def add(self, event: Event) -> None:
        """A restarted role may report an action again."""
        if event.event == "abandoned":
            self.is_abandoned = True
            return
        address = tuple(event.keys.items())
        self.performed.setdefault((str(event.action), address), event)
        self._known.add(address, {**event.keys, **event.values, str(event.action): True})
        for depth, (key, value) in enumerate(address):
            if value not in self._values[address[:depth], key]:
                self._values[address[:depth], key].append(value)

    def has_binding(self, scope: Address, key: str) -> bool:
        return bool(self._values.get((scope, key)))

    def numbers(self, address: Address) -> dict[str, int]:
        """The inner keys of the address, each with the number of its binding, from 1."""
        inner = list(enumerate(address))[len(self.address) :]
        return {key: self._values[address[:depth], key].index(value) + 1 for depth, (key, value) in inner}

    def label(self, name: str, address: Address) -> str:
        keys = " / ".join(f"{key} {number}" for key, number in self.numbers(address).items())
        return f"{name} for {keys}" if keys else name

    def broken_rules(self) -> list[str]:
        return self._broken_nonos() + self._broken_quantifiers()

    def _broken_quantifiers(self) -> list[str]:
        problems, winners = [], set()
        for name, address in self.performed:
            action = self.contract.actions[name]
            if action.one and (name, address[:-1]) in winners:
                problems.append(f"{self.label(name, address)} is a second winner.")
            winners.add((name, address[:-1]))
            problems += [
                f"{self.label(name, address)} has not waited for {self.label(describe(item.condition), binding)}."
                for item in action.each
                for binding in self._known.bindings(item.key, address)
                if not meets(item.condition, self._known.at(binding))
            ]
        return problems

    def _broken_nonos(self) -> list[str]:
        return [
            f"{self.label(a, at_a)} and {self.label(b, at_b)} break a nono."
            for (a, at_a), (b, at_b) in combinations(self.performed, 2)
            if fits(at_a, at_b) and b in self.contract.actions[a].rivals
        ]

    def unmet_clauses(self) -> list[str]:
        """`what` must be met for the enactment, and for each binding in it of the keys that `what` names."""
        if self.is_abandoned:
            return []
        named = self.contract.shared_keys + self.contract.goal_keys
        goals = dict.fromkeys([self.address, *(restrict(address, named) for _, address in self.performed)])
        return [
            self.label(f'"{text}"', goal)
            for goal in goals
            for text, clause in self.contract.what.items()
            if not meets(clause, self._known.at(goal))
        ]
