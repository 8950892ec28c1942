"""Open, dormant and settled, and what an enactment waits for."""

import pytest

ROLES = ("Guest", "Host", "Cleaner")


def play(world, *actions):
    world.start("Book", card="4111")
    for action in actions:
        world.deliver_all()
        assert world.perform(action).result()
    world.deliver_all()


def conditions(world, roles=ROLES):
    return [world.status(role).condition for role in roles]


def test_the_conditions_follow_the_enactment(world_of):
    world = world_of("rental")
    play(world, "Admit", "Order", "Clean")
    assert conditions(world) == ["dormant", "dormant", "settled"]
    world.perform("Complain")
    world.deliver_all()
    assert conditions(world) == ["open", "open", "settled"]
    world.perform("Refund")
    world.deliver_all()
    assert conditions(world) == ["settled"] * 3


def test_what_a_rival_has_ruled_out_keeps_nothing_dormant(world_of):
    world = world_of("rental")
    play(world, "Refuse")
    assert conditions(world, ROLES[:2]) == ["settled", "settled"]


def test_no_wait_is_listed_for_an_action_that_cannot_happen(world_of):
    world = world_of("rental")
    play(world, "Admit", "Order")
    assert world.status("Cleaner").awaits == (("decision", "Clean", "Cleaner"),)


@pytest.mark.parametrize(("with_dormant", "expected"), [(False, 0), (True, 1)])
def test_a_contract_without_endings_settles_nothing_that_may_go_on(world_of, with_dormant, expected):
    world = world_of("rental", without=["endings"])
    play(world, "Admit", "Order", "Clean")
    assert (world.status("Host").condition, world.prune("Host", with_dormant)) == ("dormant", expected)


def test_an_action_waits_for_the_answers_to_the_roles_earlier_asks(world_of):
    world = world_of("cart")
    world.start("Open")
    world.deliver_all()
    cart = world.runner_of("Add").handle("1")
    lines = [cart.another("Line", world.act("Add", x=1)) for _ in range(2)]
    closing = world.perform("Close")
    assert not closing.done()
    world.network.restart("Buyer")
    world.deliver_all()
    assert len(lines) == 2
    assert [event.action for event in world.seen("Buyer", "performs")] == ["Add", "Add", "Close"]
