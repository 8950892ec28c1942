"""
Enacts the project in the current folder at random, and prints what its roles have said on the way, as JSON.

"faults" names each message that reached a settled role, and each role that was open when nothing was left to do.
"waits" has each action that a role waited for, with the actions that the role knew of then.
"""

import dataclasses
import json
import random
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[2] / "packages" / "agents" / "python"))

from langshaw_agents import Act, Project, Role, View
from langshaw_agents._project.directory import Directory
from langshaw_agents._rules.status import status_of
from langshaw_agents._simulation.network import LocalNetwork

MAX_BINDINGS = 2

project = Project(Path.cwd())
contract = project.newest.contract
faults, waits = set(), set()


def act_for(name):
    spelling = project.newest.actions[name]
    fields = list(spelling.fields.values())
    return dataclasses.make_dataclass(spelling.cls, fields, bases=(Act,))(*fields)


def moves_of(runner, enactment):
    """Each offer, and whether the role may leave it."""
    for scope, options in list(enactment.options_by_binding.items()):
        owed = enactment.offers.by_scope.get(scope, [])
        for offer in enactment.offers.find(scope, options, further=True):
            key = offer.address[len(scope)][0] if len(offer.address) > len(scope) else None
            if key is None or len(enactment.known.bindings(key, scope)) < MAX_BINDINGS:
                is_free = offer not in owed or (
                    contract.actions[offer.action].is_optional and enactment.ledger.payloads
                )
                yield (runner, enactment, offer), bool(is_free)


def enact(chance):
    network = LocalNetwork(Directory(project, {}, must_exist=False), lambda _: Role(), lambda _: None, print)
    opener = network.runners[contract.openers[0]]
    identity = opener.start(key="1")._enactment.identity
    network.settle(opener)
    size_when_settled = {}
    while True:
        known = {runner: found for runner in network.runners.values() if (found := runner.enactments.find(identity))}
        for runner, enactment in known.items():
            status, size = status_of(enactment), len(enactment.ledger.payloads)
            if size > size_when_settled.get(runner.party, size):
                faults.add(f"{runner.party} was settled, and then came {list(enactment.ledger.payloads)[-1][0].name}")
            if status.condition == "settled" and size:
                size_when_settled.setdefault(runner.party, size)
            names = tuple(sorted(enactment.known.at(identity.keys).keys() & contract.actions.keys()))
            waits.update((name, names) for kind, name, _ in status.awaits if kind == "action")
        moves = [move for runner, enactment in known.items() for move in moves_of(runner, enactment)]
        steps = [*network.packets(), *(move for move, is_free in moves if not is_free or chance.random() < 0.5)]
        if not steps:
            faults.update(
                f"{runner.party} stays open for {status.awaits}"
                for runner, enactment in known.items()
                if (status := status_of(enactment)).condition == "open"
            )
            return network.close()
        if isinstance(step := chance.choice(steps), tuple):
            runner, enactment, offer = step
            View(runner.commands, enactment, offer.address).perform(act_for(offer.action))
            network.settle(runner)
        else:
            network.settle(network.deliver(step))


for seed in range(int(sys.argv[1])):
    enact(random.Random(seed))
print(json.dumps({"faults": sorted(faults), "waits": sorted(waits)}))
