"""A whole network in this process, from a contract that is kept in fixtures/. No built command is needed."""

import dataclasses
import json
import sys
from pathlib import Path

import pytest

from langshaw_agents import Act, Project, Role
from langshaw_agents._engine import upkeep
from langshaw_agents._project.directory import Directory
from langshaw_agents._rules.status import status_of
from langshaw_agents._simulation.network import LocalNetwork

FIXTURES = Path(__file__).parent / "fixtures"


class World:
    """Each party decides nothing by itself. All enactments have the key "1", unless another is given."""

    def __init__(self, folder):
        self.directory = Directory(Project(folder), {}, must_exist=False)
        self.events = []
        self.network = LocalNetwork(self.directory, lambda _: Role(), self.events.extend, lambda *_: None)

    def act(self, action, **values):
        fields = self.directory.project.newest.actions[action].fields
        return dataclasses.make_dataclass(action, fields.values(), bases=(Act,))(**values)

    def runner_of(self, action):
        return self.network.runners[self.directory.project.newest.contract.actions[action].role]

    def start(self, action, key="1", **values):
        handle = self.runner_of(action).start(self.act(action, **values), key=key)
        self.network.settle(self.runner_of(action))
        return handle

    def perform(self, action, key="1", **values):
        attempt = self.runner_of(action).handle(key).perform(self.act(action, **values))
        self.network.settle(self.runner_of(action))
        return attempt

    def deliver_all(self):
        for runner in self.network.runners.values():
            self.network.settle(runner)
        while packets := self.network.packets():
            self.network.settle(self.network.deliver(packets[0]))

    def status(self, party, key="1"):
        return status_of(upkeep.find(self.network.runners[party], key, None))

    def prune(self, party, with_dormant=False):
        return sum(upkeep.pruning_steps(self.network.runners[party], 0, with_dormant, with_held=False))

    def seen(self, party, kind):
        return [event for event in self.events if (event.role, event.event) == (party, kind)]


@pytest.fixture
def world_of(tmp_path, monkeypatch):
    """Takes the name of a fixture, and fields to leave out of its contract."""
    monkeypatch.setattr(sys, "meta_path", list(sys.meta_path))
    worlds = []

    def make(name, without=()):
        files = json.loads((FIXTURES / f"{name}.json").read_bytes())
        contract = {field: value for field, value in files["contract"].items() if field not in without}
        (tmp_path / "protocol.json").write_text(json.dumps(contract))
        (tmp_path / "python.json").write_text(json.dumps(files["python"]))
        worlds.append(World(tmp_path))
        return worlds[-1]

    yield make
    for world in worlds:
        world.network.close()
