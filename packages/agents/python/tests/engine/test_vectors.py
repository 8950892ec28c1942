"""The published vectors of the wire format, on the runtime alone."""

import json
import sys
from pathlib import Path

import pytest

from langshaw_agents import Project, Role
from langshaw_agents._engine.runner import Runner, Surroundings
from langshaw_agents._project.directory import Directory
from langshaw_agents._rules.values import are_equal
from langshaw_agents._store import Store
from langshaw_agents._transport.delivery.delivery import Envelope

VECTORS = Path(__file__).resolve().parents[5] / "docs" / "vectors"
VALUES = json.loads((VECTORS / "equal-values.json").read_bytes())
SHOP = json.loads((VECTORS / "protocol.json").read_bytes())
LOTS = json.loads((VECTORS / "each-and-one.json").read_bytes())
ITEMS = [
    *((SHOP, case) for case in json.loads((VECTORS / "items.json").read_bytes())["cases"]),
    *((LOTS["contract"], case) for case in LOTS["cases"]),
]


@pytest.mark.parametrize(
    ("first", "second", "expected"),
    [(*pair, kind == "equal") for kind in ("equal", "different") for pair in VALUES[kind]],
)
def test_equal_values(first, second, expected):
    first, second = json.loads(first), json.loads(second)
    assert [are_equal(first, second), are_equal(second, first)] == [expected, expected]


@pytest.fixture
def directory(tmp_path, monkeypatch, contract):
    monkeypatch.setattr("sys.meta_path", list(sys.meta_path))
    (tmp_path / "protocol.json").write_text(json.dumps(contract))
    roles = {role["name"]: {"module": role["name"], "class": role["name"]} for role in contract["roles"]}
    actions = {
        one["name"]: {"class": one["name"], "fields": {}, "decide": "", "heard": ""} for one in contract["actions"]
    }
    (tmp_path / "python.json").write_text(json.dumps({"generation": 1, "roles": roles, "actions": actions}))
    return Directory(Project(tmp_path), {"Buyer": {}, "ann": {"role": "Buyer"}})


@pytest.mark.parametrize(("contract", "case"), ITEMS, ids=[case["about"] for _, case in ITEMS])
def test_items(directory, case):
    events = []
    runner = Runner(directory, "Seller", Role(), Store.in_memory(), Surroundings(events.extend))
    for item in [*case["before"], case["item"]]:
        events.clear()
        runner.delivery.inbox.append(Envelope(item, "a test"))
        runner.absorb()
        runner.commit()
        runner.announce()
    kinds, is_held = {event.event for event in events}, bool(runner.store.mail.held_counts())
    result = "violation" if "violation" in kinds else "held" if is_held else "used" if kinds else "repeat"
    assert result == case["result"]
    runner.store.close()
