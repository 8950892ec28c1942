"""Peers that do not acknowledge, values that a peer must not get, and the first released version of the project."""

import pytest

from support import FIXTURES, ROOT

# An agent on the bspl package alone. It answers each order by asking for Confirm, and confirms once it may.
PLAIN_SELLER = """
import json

from bspl import load_file
from bspl.adapter import Adapter

protocol = load_file("protocol.bspl").export("Shop")
agents = {role: [(one["host"], one["port"])] for role, one in json.load(open("addresses.json")).items()}
systems = {"langshaw": {"protocol": protocol, "roles": {protocol.roles[role]: role for role in agents}}}
adapter = Adapter("Seller", systems, agents)
items = {}


@adapter.reaction(protocol.messages["Order"])
async def on_order(order):
    items[order["ID"]] = order["item"]
    await adapter.send(protocol.messages["Confirm-ask"](**order.payload, **{"Confirm-ask": True}))


@adapter.reaction(protocol.messages["Confirm-grant"])
async def on_grant(grant):
    kept = {name: grant[name] for name in ("ID", "Confirm-grant", "answer@Seller")}
    given = {"Order": True, "item": items[grant["ID"]], "answer": "yes", "Confirm": True}
    await adapter.send(protocol.messages["Confirm"](**kept, **given))


adapter.start()
"""


@pytest.fixture
def first_release(shop, processes):
    """The project that the first release generated for the same protocol."""
    return shop.released("project-v1")


def test_a_seller_on_plain_bspl(shop):
    shop.write("plain.py", PLAIN_SELLER)
    seller = shop.python("plain.py")
    # Until the Seller has spoken, the Buyer sends again. So it does not matter who starts first.
    buyer = shop.start("Buyer", "--start", 1).wait_for_events("ends")
    buyer.terminate()
    buyer = shop.start("Buyer", "--start", 50).wait_for_events("ends", 50)
    assert {event["values"]["answer"] for event in buyer.events("hears")} == {"yes"}
    assert (buyer.terminate(), buyer.log) == (143, "")
    assert "Traceback" not in seller.log


@pytest.mark.parametrize("old_role", ["Buyer", "Seller"])
def test_a_peer_of_the_first_release(shop, first_release, old_role):
    seller = (first_release if old_role == "Seller" else shop).start("Seller")
    buyer = (first_release if old_role == "Buyer" else shop).start("Buyer", "--start", 20)
    for agent in (seller, buyer):
        agent.wait_for_events("ends", 20)
    old_agent = buyer if old_role == "Buyer" else seller
    assert old_agent.log == ""


def test_role_files_of_the_first_release_run_unchanged(first_release, imported, installed_runtime):
    kept = {path: path.read_bytes() for path in first_release.folder.glob("roles/[a-z]*.py")}
    notes = first_release.regenerate((FIXTURES / "shop.lsh").read_text(encoding="utf-8")).splitlines()[1:]
    assert (notes, kept) == ([], {path: path.read_bytes() for path in kept})
    assert first_release.finish("simulate.py") == (0, "")
    assert first_release.python("-m", "mypy", "--strict", ".", env=installed_runtime).wait() == 0
    first_release.start("Seller")
    first_release.start("Buyer", "--start", 2).wait_for_events("ends", 2)
    plumbing, actions = imported(first_release)
    with plumbing.testing.Scenario("Seller") as scenario:
        assert "Confirm" in scenario.start(actions.Order(item="tea"))


def test_a_value_that_a_role_must_never_see_does_not_reach_it(project_of):
    text = (ROOT / "examples" / "parcel-order.lsh").read_text(encoding="utf-8")
    project = project_of(text.replace("Ship(ID, item)", "Ship(ID, item, Pay)"))
    agents = {role: project.start(role) for role in ("Seller", "Bank", "Courier")}
    agents["Buyer"] = project.start("Buyer", "--start", 20)
    for agent in agents.values():
        agent.wait_for_events("ends", 20).terminate()

    def stored_by(role):
        content = b"".join(path.read_bytes() for path in project.folder.rglob(f"{role.lower()}.sqlite*"))
        return {name for name in ("item", "address", "card", "signature") if f"some {name}".encode() in content}

    assert stored_by("Buyer") == {"item", "address", "card"}
    assert stored_by("Seller") == {"item", "signature"}


def test_a_burst_does_not_overrun_a_responder_of_the_first_release(shop, first_release):
    seller = first_release.start("Seller")
    shop.start("Buyer", "--start", 200).wait_for_events("ends", 200)
    assert seller.is_running
