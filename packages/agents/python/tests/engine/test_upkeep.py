"""Pruning, abandoning and restoring, on the runtime alone."""

from langshaw_agents._engine import upkeep


def test_an_abandonment_goes_ahead_of_undelivered_messages(world_of):
    world = world_of("rental")
    world.start("Book", card="4111")
    guest = world.network.runners["Guest"]
    upkeep.abandon(guest, "1", None, "a mistake")
    assert not any(packet.item.is_message for packet in world.network.packets())
    assert guest.store.mail.undelivered() == {"Host": 2, "Cleaner": 1}
    world.deliver_all()
    assert [event.event for event in world.events if event.role == "Host"] == ["abandoned", "hears"]
    assert guest.store.mail.undelivered() == {}


def test_an_abandonment_outlives_the_pruning_of_its_enactment(world_of):
    world = world_of("rental")
    world.start("Book", card="4111")
    upkeep.abandon(world.network.runners["Guest"], "1", None, "a mistake")
    world.network.settle(world.network.runners["Guest"])
    assert world.prune("Guest") == 1
    world.deliver_all()
    assert [event.event for event in world.events if event.role == "Host"] == ["abandoned"]


def test_a_message_for_a_pruned_enactment_is_logged_and_its_sender_is_told(world_of, caplog):
    world = world_of("rental")
    world.start("Book", card="4111")
    for action in ("Admit", "Order", "Clean"):
        world.deliver_all()
        world.perform(action)
    world.deliver_all()
    assert world.prune("Host", with_dormant=True) == 1
    world.perform("Complain")
    world.deliver_all()
    assert [event.peer for event in world.seen("Guest", "abandoned")] == ["Host"]
    assert "Host tells Guest that the pruned enactment" in caplog.text
    # For the Cleaner it was settled, so nothing changes there.
    assert world.seen("Cleaner", "abandoned") == []


def test_a_restored_store_suspends_and_accuses_nobody(world_of):
    world = world_of("rental")
    world.start("Book", card="4111")
    world.deliver_all()
    backup = world.network.runners["Host"].store.copy()
    for action in ("Admit", "Order"):
        world.perform(action)
    world.deliver_all()
    host = world.network.restore("Host", backup)
    attempt = world.perform("Refuse")
    assert (attempt.result(), "suspended" in attempt.reason, world.prune("Host", True)) == (False, True, 0)
    world.perform("Clean")
    world.deliver_all()
    assert (len(world.seen("Host", "hears")), world.seen("Host", "violation")) == (2, [])
    assert (upkeep.resume(host, None, None), world.status("Host").is_suspended) == (1, False)
