"""The rules for `each` and `one`: a role keeps them, and refuses a peer that does not."""

import pytest

from langshaw_agents._engine import upkeep
from langshaw_agents._rules.ledger import Message, ViolationError


@pytest.fixture
def world(world_of):
    """The bids "a" and "b" are made, and the auction is closed."""
    world = world_of("auction")
    world.start("List")
    world.deliver_all()
    for bid in "ab":
        world.runner_of("Offer").handle("1").another("Bid", world.act("Offer"), binding=bid)
    world.deliver_all()
    world.perform("Close")
    world.deliver_all()
    return world


def perform(world, action, bid):
    attempt = world.runner_of(action).handle("1").binding("Bid", bid).perform(world.act(action))
    world.deliver_all()
    return attempt


def awaited(world, party):
    return sorted(name for _, name, _ in world.status(party).awaits)


def test_each_waits_for_the_last_binding_also_after_a_restart(world):
    perform(world, "Sell", "a")
    perform(world, "Pass", "b")
    world.network.restart("Seller")
    assert not world.perform("Settle").result()
    assert [awaited(world, "Seller"), awaited(world, "Buyer")] == [["Pay"], ["Pay"]]
    perform(world, "Pay", "a")
    assert [awaited(world, "Seller"), awaited(world, "Buyer")] == [["Settle"], ["Settle"]]
    assert world.perform("Settle").result()


def test_a_losing_binding_names_the_winner(world):
    perform(world, "Sell", "a")
    world.network.restart("Seller")
    attempt = perform(world, "Sell", "b")
    assert (attempt.result(), attempt.reason) == (False, "Sell is blocked by Sell for Bid 'a'.")
    winner, loser = world.runner_of("Sell").handle("1").each("Bid")
    assert [winner.blocker("Sell"), loser.blocker("Sell")] == [None, "Sell"]
    assert loser.winner("Sell").keys == winner.keys


def receive(world, party, schema_name, **values):
    enactment = upkeep.find(world.network.runners[party], "1", None)
    schema = enactment.contract.schemas[f"Auction/{schema_name}"]
    payload = dict.fromkeys(schema.carried, True) | {"ID": "1"} | values
    enactment.receive(Message(schema, tuple((key, payload[key]) for key in schema.keys), payload))


@pytest.mark.parametrize(
    ("party", "schema", "values", "reason"),
    [
        ("Buyer", "Sell", {"Bid": "b"}, "just one Bid"),
        ("Buyer", "Settle", {"Bid-count": 2}, "must wait for each Pay or Pass"),
        ("Seller", "Offer", {"Bid": "c"}, "more bindings of Bid than Bid-count says"),
        ("Buyer", "Settle", {"Bid-count": 3}, "another value for Bid-count"),
    ],
)
def test_a_peer_that_breaks_a_rule_is_refused(world, party, schema, values, reason):
    perform(world, "Sell", "a")
    with pytest.raises(ViolationError, match=reason):
        receive(world, party, schema, **values)


@pytest.mark.parametrize("count", [True, "2", 1.5, -1])
def test_a_count_is_a_whole_number(world_of, count):
    world = world_of("auction")
    world.start("List")
    with pytest.raises(ViolationError, match="Bid-count"):
        receive(world, "Seller", "Bid-count", **{"Bid-count": count})
