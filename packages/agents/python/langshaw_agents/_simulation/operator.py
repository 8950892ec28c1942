"""A simulated operator, who prunes, abandons, backs up and restores at random moments."""

from __future__ import annotations

import random

from .._engine import upkeep
from .._engine.runner import Runner
from .._rules.identity import Identity
from .._rules.status import status_of
from .._store import Store
from .network import LocalNetwork


class Operator:
    """It looks after one enactment. A backup is always of a store that knows that enactment."""

    def __init__(self, network: LocalNetwork, identity: Identity, chance: random.Random) -> None:
        self._network = network
        self._identity = identity
        self._random = chance
        # For each party, a copy of its store and how far the enactment had got in it.
        self._backups: dict[str, tuple[Store, int]] = {}
        # The parties whose restored stores lack something.
        self._with_gaps: set[str] = set()

    def act(self, party: str) -> None:
        runner = self._network.runners[party]
        self._network.settle(runner)
        tools = [self._prune, self._prune, self._back_up, self._back_up, self._restore, self._restore, self._abandon]
        if self._progress_of(runner):
            self._random.choice(tools)(runner)

    def end_suspensions(self) -> bool:
        """Resumes the enactment where the restore has lost nothing, and else abandons it. Returns whether it did."""
        runners = [one for one in self._network.runners.values() if one.store.rows.counts("suspended")]
        for runner in runners:
            for rows in runner.store.rows.pages("suspended"):
                for keys, parties in (row.identity for row in rows):
                    if runner.party in self._with_gaps and (keys, parties) == self._identity:
                        upkeep.abandon(runner, dict(keys), dict(parties), "The store was restored.")
                    else:
                        upkeep.resume(runner, dict(keys), dict(parties))
        return bool(runners)

    def close(self) -> None:
        for store, _ in self._backups.values():
            store.close()

    def _progress_of(self, runner: Runner) -> int:
        """How many events and messages the party has of the enactment."""
        enactment = runner.enactments.find(self._identity)
        if not enactment or not enactment.ledger.payloads:
            return 0
        return len(enactment.ledger.payloads) + len(list(runner.store.history(enactment.number)))

    def _prune(self, runner: Runner) -> None:
        sum(upkeep.pruning_steps(runner, 0, with_dormant=False, with_held=False))

    def _abandon(self, runner: Runner) -> None:
        enactment = runner.enactments.find(self._identity)
        if enactment and status_of(enactment).condition != "settled":
            upkeep.abandon(runner, dict(self._identity.keys), dict(self._identity.parties), "The operator said so.")

    def _back_up(self, runner: Runner) -> None:
        if runner.party not in self._backups:
            self._backups[runner.party] = (runner.store.copy(), self._progress_of(runner))

    def _restore(self, runner: Runner) -> None:
        if runner.party in self._backups:
            backup, progress = self._backups.pop(runner.party)
            if self._progress_of(runner) != progress:
                self._with_gaps.add(runner.party)
            self._network.restore(runner.party, backup)
