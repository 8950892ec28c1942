"""Nothing is lost, and one message holds up no other: unusable messages, large ones, and peers that break the rules."""

import json
import socket

import pytest

from support import HOST, SHOP, NatsServer, flags_for, on_nats, wait_for

# The Judge's message carries both pleas, and neither Left nor Right ever learns the other's.
PLEAS = """Pleas
who Clerk, Left, Right, Judge
what ID key, Rule
do
  Clerk: Open(ID)
  Left: Claim(ID, Open, claim)
  Right: Deny(ID, Open, denial)
  Judge: Rule(ID, claim, denial)
sayso
  Left: claim
  Right: denial
#@ Clerk sees claim, denial
"""


def held_by(project, role):
    return sum(one["messages"] for one in project.counts(role)["held"])


def test_a_message_that_cannot_be_used_is_stored_before_it_is_acknowledged_and_used_after_an_upgrade(shop):
    newer = shop.copy("newer")
    newer.regenerate(SHOP.replace("Order(ID, item)", "Order(ID, item, size)").replace(": item", ": item, size"))
    order = shop.order("1", "tea", **{"from": "Buyer", "id": "x-1"})
    order["payload"]["size"] = "large"
    seller = shop.start("Seller")
    with socket.socket(type=socket.SOCK_DGRAM) as buyer:
        buyer.bind((HOST, shop.addresses["Buyer"]["port"]))
        for _ in range(2):
            shop.send("Seller", [order])
            assert json.loads(buyer.recv(1000))["acks"] == ["x-1"]
    seller.kill()
    assert held_by(shop, "Seller") == 1
    seller = newer.start("Seller", "--state", shop.folder / "state").wait_for_events("hears")
    assert seller.events("hears")[0]["values"] == {"item": "tea", "size": "large"}
    assert held_by(shop, "Seller") == 0


def test_unusable_messages_do_not_block_a_nats_inbox_and_past_the_bound_stay_on_the_server(shop):
    NatsServer(shop)
    shop.edit(
        "roles/seller.py",
        "class Seller",
        "import langshaw_agents._engine.receiver as r\nr.MAX_HELD_ITEMS = 500\nclass Seller",
    )
    seller = shop.start("Seller", "--nats")

    async def flood(jetstream):
        for number in range(2000):
            await jetstream.publish("Shop.Seller.Buyer", json.dumps({"unknown kind": number}).encode())

    on_nats(shop, "Buyer", flood)
    shop.start("Buyer", "--nats", "--start", 5).wait_for_events("ends", 5)
    assert ("has no room to hold more" in seller.log, held_by(shop, "Seller")) == (True, 500)
    wait_for(lambda: on_nats(shop, "Seller", lambda jetstream: jetstream.stream_info("inbox")).state.messages == 1500)


def test_messages_that_are_never_acknowledged_hold_up_no_later_one_on_udp(shop):
    """The Seller has no room for the orders of a version that it lacks."""
    shop.edit(
        "roles/seller.py",
        "class Seller",
        "import langshaw_agents._engine.receiver as r\nr.MAX_HELD_ITEMS = 0\nclass Seller",
    )
    newer = shop.copy("newer")
    newer.regenerate(SHOP.replace("Shop", "Store"), "--keep-version")
    shop.start("Seller")
    newer.start("Buyer", "--start", 1000).wait_for_events("performs", 1000).kill()
    newer.start("Buyer", "--start", 5, "--version", shop.version).wait_for_events("ends", 5)
    wait_for(lambda: newer.counts("Buyer")["undelivered"] == {"Seller": 1000})


@pytest.mark.parametrize("transport", ["udp", "nats"])
def test_two_large_values_meet_in_one_message(project_of, behind_bad_network, transport):
    project = project_of(PLEAS)
    project.edit("roles/left.py", '"some claim"', '"c" * 35_000')
    project.edit("roles/right.py", '"some denial"', '"d" * 35_000')
    flags, projects = [], {role: project.copy(role) for role in project.addresses}
    if transport == "nats":
        server, flags = NatsServer(project), ["--nats"]
        server.process.kill()
        project.edit("nats-config/server.conf", '"listen"', '"max_payload": 50000, "listen"')
        server.start()
        for one in projects.values():
            server.share_with(one)
    else:
        behind_bad_network(projects)
    agents = [one.start(role, *flags, *["--start", 5] * (role == "Clerk")) for role, one in projects.items()]
    for agent in agents:
        agent.wait_for_events("ends", 5)
    sent = json.loads((project.folder / "protocol.json").read_bytes())["schemas"]
    assert any({"claim", "denial"} <= set(schema["in"]) for schema in sent)
    for role, one in projects.items():
        wait_for(lambda role=role, one=one: one.counts(role)["undelivered"] == {})


NOTING_SELLER = """
from ..plumbing import Role


class Seller(Role):
    def on_violation(self, view, peer, rule):
        with open("violations", "a") as file:
            print(view and view.keys["ID"], peer, rule, file=file)
"""


@pytest.mark.parametrize("transport", ["udp", "nats"])
def test_a_message_that_breaks_the_protocol_changes_nothing_and_is_reported_once(shop, transport):
    flags = flags_for(shop, transport)
    shop.write("roles/seller.py", NOTING_SELLER)
    seller = shop.start("Seller", *flags)
    false_order = shop.order("2", "tea")
    false_order["payload"]["Order"] = False
    items = [shop.order("1", 1), shop.order("1", 1.0), shop.order("1", True), shop.order("1", True), false_order]
    for item in [*items, shop.order("last", "tea")]:
        if flags:
            on_nats(shop, "Buyer", lambda js, item=item: js.publish("Shop.Seller.Buyer", json.dumps(item).encode()))
        else:
            shop.send("Seller", [item])
    seller.wait_for_events("hears", 2).terminate()
    shop.start("Seller", *flags).terminate()
    assert (shop.folder / "violations").read_text().splitlines() == [
        "1 Buyer it contradicts an earlier message: it has another value for item",
        "None Buyer its Order must be true",
    ]
    assert [
        (event["event"], event["keys"]["ID"], event.get("peer"))
        for event in sorted(shop.history("Seller"), key=lambda one: one["time"])
    ] == [
        ("hears", "1", None),
        ("violation", "1", "Buyer"),
        ("violation", "2", "Buyer"),
        ("hears", "last", None),
    ]


def test_an_action_that_breaks_a_nono_is_refused(shop):
    """The Seller sends Decline as if it had been granted, after the Buyer has cancelled."""
    shop.edit("roles/buyer.py", "return None", 'return actions.Cancel(answer="no")')
    buyer = shop.start("Buyer", "--start", 1).wait_for_events("ends")
    key = buyer.events("ends")[0]["keys"]["ID"]
    marks = dict.fromkeys(["Decline-grant", "Order", "answer@Seller", "Decline"], True)
    shop.send("Buyer", [{"schema": "Shop/Decline", "payload": {"ID": key, "answer": "no", **marks}}])
    buyer.wait_for_events("violation").wait_for_log("refuses a message from Seller")
    (violation,) = buyer.events("violation")
    assert (violation["peer"], violation["reason"]) == ("Seller", "Decline breaks a nono: Cancel has happened")
    assert buyer.events("hears") == []
