"""The delivery, on a line that only records what it is given."""

import json
import math

import pytest

from langshaw_agents._engine.role import Role
from langshaw_agents._engine.runner import Runner, Surroundings
from langshaw_agents._store import Store
from langshaw_agents._transport.delivery import brokered, direct


class Recorder:
    max_bytes, is_brokered, has_backlog = 65_505, False, False

    def __init__(self, runner, monkeypatch):
        self.runner, self.now, self._sent = runner, 0.0, []
        monkeypatch.setattr("time.monotonic", lambda: self.now)
        runner.delivery.connected(self)

    def send(self, party, data, item_id=""):
        self._sent.append(json.loads(data))

    def flush(self, now):
        return math.inf

    def after(self, seconds):
        """Returns the datagrams that are sent then."""
        self.now += seconds
        self.runner.absorb()
        self.runner.commit(is_forced=True)
        self.runner.delivery.flush()
        sent, self._sent = self._sent, []
        return sent

    def acknowledge(self, ids, **meta):
        data = json.dumps({"acks": ids, "meta": {"from": "Host", "format": 2, **meta}}).encode()
        self.runner.delivery.received(data, "a test")


@pytest.fixture
def world(world_of):
    return world_of("rental")


@pytest.fixture
def line(world, monkeypatch):
    store = Store.in_memory()
    yield Recorder(Runner(world.directory, "Guest", Role(), store, Surroundings()), monkeypatch)
    store.close()


def book(world, line, count):
    for number in range(count):
        line.runner.start(world.act("Book", card="4111"), key=str(number))


def items_in(datagrams):
    return [item for datagram in datagrams if isinstance(datagram, list) for item in datagram]


def test_an_item_is_sent_until_it_is_acknowledged(world, line):
    book(world, line, 1)
    (first,) = items_in(line.after(0))
    assert [items_in(line.after(seconds)) for seconds in (0.1, 0.2)] == [[], [first]]
    line.acknowledge([first["meta"]["id"]])
    assert (items_in(line.after(10)), line.runner.store.mail.undelivered()) == ([], {})


def test_a_peer_that_does_not_acknowledge_gets_each_item_once_in_few_datagrams_at_a_steady_pace(world, line):
    line.runner.delivery.peers["Host"].note_item(has_id=False, has_version=False)
    book(world, line, 50)
    rounds = [line.after(direct.PACE_SECONDS * 1.01) for _ in range(5)]
    assert [len(items_in(sent)) for sent in rounds] == [20, 20, 10, 0, 0]
    assert max(map(len, rounds)) <= 5


def test_items_for_which_a_peer_has_no_room_wait_until_it_has_their_version(world, line):
    book(world, line, 1)
    line.acknowledge([], lacks=[world.directory.project.newest.contract.version])
    assert [len(items_in(line.after(2))) for _ in range(6)] == [1, 1, 1, 0, 0, 0]
    line.acknowledge([])
    assert len(items_in(line.after(2))) == 1


def test_the_first_acknowledgement_after_a_restart_names_the_versions_that_are_lacking(world, line, monkeypatch):
    store = line.runner.store
    line.acknowledge([])
    for number in range(300):
        store.mail.hold("Host", b"%d" % number, "it is new", "0" * 12, 0)
    store.commit()
    restarted = Recorder(Runner(world.directory, "Guest", Role(), store, Surroundings()), monkeypatch)
    assert [sent["meta"]["lacks"] for sent in restarted.after(0)] == [["0" * 12]]


@pytest.mark.parametrize(("is_known_to_be_old", "kept"), [(False, 5), (True, 2)])
def test_what_a_server_has_accepted_is_kept_unless_the_peer_will_never_acknowledge(
    world, line, monkeypatch, is_known_to_be_old, kept
):
    monkeypatch.setattr(brokered, "KEPT_WITHOUT_ACKNOWLEDGEMENT", 2)
    delivery, line.is_brokered = line.runner.delivery, True
    delivery.connected(line)
    if is_known_to_be_old:
        delivery.outbox.peers["Host"].note_item(has_id=True, has_version=False)
    book(world, line, 5)
    for message in line.after(0):
        delivery.accepted("Host", message["meta"]["id"])
    for _ in range(2):
        line.after(10)
    mail = delivery.outbox.mail
    assert len(mail.handed_over("Host")) + mail.undelivered().get("Host", 0) == kept
