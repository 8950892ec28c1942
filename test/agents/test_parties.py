"""Many parties in one role."""

import json

import pytest

from support import FIXTURES, NatsServer, audit, connected_as, run, until

SAME_KEY = "Role):\n    def ready(self): self.start(actions.Order(item=self.agent.party), key='17')\n"


@pytest.fixture
def market(shop):
    shop.set_parties("Buyer", "ann", "bob")
    return shop


@pytest.mark.parametrize("transport", ["udp", "nats"])
def test_two_buyers_with_one_key_have_two_enactments_and_a_third_joins_meanwhile(market, transport):
    server = NatsServer(market) if transport == "nats" else None
    flags = ["--nats"] if server else []
    market.edit("roles/buyer.py", "Role):", SAME_KEY)
    seller = market.start("Seller", *flags)
    buyers = [market.start("Buyer", "--as", party, *flags).wait_for_events("ends") for party in ("ann", "bob")]
    market.set_parties("Buyer", "ann", "Cy Young")
    if server:
        assert market.finish("nats_setup.py", "--port", server.port) == (0, "")
        server.process.terminate()
        server.start()
    buyers.append(market.start("Buyer", "--as", "Cy Young", *flags).wait_for_events("ends"))
    buyers[0].terminate()
    buyers.append(market.start("Buyer", "--as", "ann", "--start", 1, *flags).wait_for_events("ends"))
    seller.wait_for_events("ends", 4).terminate()
    heard = [(event["parties"]["Buyer"], event["values"]["item"]) for event in seller.events("hears")]
    assert heard == [("ann", "ann"), ("bob", "bob"), ("Cy Young", "Cy Young"), ("ann", "some item")]
    status, report = audit(FIXTURES / "shop.lsh", [agent.output for agent in [seller, *buyers]])
    assert (status, report["summary"]["statuses"]["complete"]) == (0, 4)


def test_the_opener_picks_a_party_and_a_handle_needs_enough_of_them(shop, imported):
    shop.set_parties("Seller", "north", "south")
    plumbing, actions = imported(shop)

    async def main():
        async with plumbing.Agent("Buyer") as buyer, plumbing.Agent("Seller", party="north"):
            for parties, problem in [
                (None, "Seller has several parties. Choose one to play Seller: north, south."),
                ({"Seller": "west"}, "west is no party in addresses.json. Choose one to play Seller: north, south."),
                ({"Seller": "Buyer"}, "Buyer plays Buyer, not Seller. Choose one to play Seller: north, south."),
                ({"Bank": "north"}, "Bank is no role. The roles are Buyer, Seller."),
            ]:
                with pytest.raises(plumbing.PartyError) as raised:
                    buyer.start(actions.Order(item="tea"), key="1", parties=parties)
                assert str(raised.value) == problem
            assert (buyer.open_count, buyer.undelivered, buyer.handle("1")) == (0, {}, None)
            await buyer.start(actions.Order(item="tea"), key="1", parties={"Seller": "south"})
            assert buyer.handle("1").parties == {"Buyer": "Buyer", "Seller": "south"}
            await buyer.start(actions.Order(item="rum"), key="1", parties={"Seller": "north"}).ending()
            with pytest.raises(plumbing.AmbiguousKeyError, match=r"by its parties: Seller=south, Seller=north\."):
                buyer.handle("1")
            assert buyer.handle("1", parties={"Seller": "north"})["item"] == "rum"
            await until(lambda: buyer.undelivered == {"south": 1})

    run(main())


@pytest.mark.parametrize(
    ("flags", "problem"),
    [
        (["Buyer"], "Buyer has several parties. Choose one with --as: ann, bob."),
        (["Buyer", "--as", "cy"], "cy is no party in addresses.json. Choose one with --as: ann, bob."),
        (["Buyer", "--as", "north"], "north plays Seller, not Buyer. Choose one with --as: ann, bob."),
        (
            ["Buyer", "--as", "ann", "--start", 1],
            "Seller has several parties. Choose one with --with Seller=…: north, south.",
        ),
    ],
)
def test_run_lists_the_choices_and_stores_nothing(market, flags, problem):
    market.set_parties("Seller", "north", "south")
    assert (market.finish("run.py", *flags), (market.folder / "state").exists()) == ((2, problem), False)


def test_a_misspelt_role_is_named(market):
    market.set_address("ann", role="Byer")
    assert "ann has the role Byer, which the protocol lacks" in market.finish("run.py", "Buyer", "--as", "ann")[1]


def test_on_nats_a_party_can_neither_act_for_another_nor_read_its_messages(market):
    NatsServer(market)
    market.edit("roles/buyer.py", "Role):", SAME_KEY)
    market.edit("roles/seller.py", "return actions.", "return None and actions.")
    seller = market.start("Seller", "--nats")
    market.start("Buyer", "--as", "ann", "--nats")
    seller.wait_for_events("hears")
    meta = {"from": "Buyer", "id": "x-1", "version": market.version, "parties": {"Buyer": "ann"}}
    cancel = {
        "schema": "Shop/Cancel",
        "payload": {"ID": "17", "Order": True, "answer": "no", "Cancel": True},
        "meta": meta,
    }
    errors = []

    async def misbehave():
        async with connected_as(market, "bob", errors) as bob:
            await bob.subscribe("Shop.ann.Seller")
            for subject in ["Shop.Seller.ann", "Shop.ann.Seller", "Shop.ann.bob", "Shop.Seller.bob"]:
                await bob.publish(subject, json.dumps(cancel).encode())
            await until(lambda: len(errors) == 4)
            assert await bob.jetstream().streams_info() == []

    run(misbehave())
    (violation,) = seller.wait_for_events("violation").events("violation")
    assert (violation["peer"], violation["reason"]) == ("bob", "only its enactment's Buyer may send it")
    assert [event["action"] for event in seller.events("hears")] == ["Order"]


@pytest.mark.parametrize(
    ("parties", "reason"),
    [
        ({"Buyer": "ann", "Seller": "other"}, "it names another party than Seller as Seller"),
        ({"Buyer": "Seller"}, "it names a party for a role that the party does not play"),
        ({"Buyer": "ann", "Bank": "x"}, "it names a party for a role that the party does not play"),
    ],
)
def test_a_message_that_names_wrong_parties_is_a_violation(market, parties, reason):
    seller = market.start("Seller")
    market.send("Seller", [market.order("1", "tea", parties=parties)])
    assert seller.wait_for_events("violation").events("violation")[0]["reason"] == reason
    assert (seller.events("hears"), market.counts("Seller")["open"]) == ([], 0)


def test_simulate_and_a_scenario_have_several_parties(market, imported):
    process = market.python("simulate.py", "--json", "--enactments", 20, "--loss", 0.2, "--restarts", 0.1)
    assert process.wait() == 0, process.log
    assert {one["parties"]["Buyer"] for one in json.loads(process.output)["enactments"]} == {"ann", "bob"}
    plumbing, actions = imported(market)
    with plumbing.testing.Scenario("Seller", plumbing.Role) as scenario:
        first, second = (
            scenario.start(actions.Order(item=who), key="1", parties={"Buyer": who}) for who in ("ann", "bob")
        )
        scenario.perform(first, actions.Cancel(answer="no"))
        scenario.perform(second, actions.Confirm(answer="yes"))
        assert [(view["item"], scenario.performed(view)) for view in (first, second)] == [
            ("ann", []),
            ("bob", ["Confirm"]),
        ]
