"""What happens to a real NATS server in operation, and what the agents do about it."""

import contextlib
import json
import shutil
import socket
import threading

import pytest

from support import HOST, NatsServer, credentials_of, free_ports, on_nats, wait_for


def test_ids_are_not_used_again_after_a_backup_is_restored(shop):
    NatsServer(shop)
    seller = shop.start("Seller", "--nats")
    shop.start("Buyer", "--nats").terminate()
    shop.output_of("Buyer", "--backup", "backup.db")
    shop.start("Buyer", "--nats", "--start", 10).wait_for_events("ends", 10).kill()
    shop.output_of("Buyer", "--restore", "backup.db")
    shop.start("Buyer", "--nats", "--start", 10).wait_for_events("ends", 10)
    seller.wait_for_events("ends", 20)


def test_a_second_store_is_refused_until_the_first_has_nothing_open_or_it_is_fresh(shop):
    server = NatsServer(shop)
    second = ["Buyer", "--nats", "--state", "second"]

    def assert_refused():
        status, log = shop.finish("run.py", *second)
        assert (status, log.startswith("An agent with another store"), "--fresh" in log) == (2, True, True)

    first = shop.start("Buyer", "--nats", "--start", 1).wait_for_events("performs")
    assert_refused()
    first.terminate()
    server.process.terminate()
    server.start()
    assert_refused()
    shop.start("Seller", "--nats")
    shop.start("Buyer", "--nats").wait_for_events("ends").terminate()
    assert shop.start(*second, "--start", 1).wait_for_events("ends").terminate() == 143

    first = shop.start("Buyer", "--nats")
    shop.start(*second, "--fresh", "--start", 3).wait_for_events("ends", 3)
    assert (first.wait(), first.log.splitlines()[-1]) == (
        1,
        "Buyer stops. Another agent has taken over as Buyer on the NATS server.",
    )
    assert first.events("hears") == []


def test_a_copy_of_a_running_agents_store_does_not_run_beside_it(shop):
    NatsServer(shop)
    first = shop.start("Buyer", "--nats")
    (shop.folder / "copy").mkdir()
    shop.output_of("Buyer", "--backup", "copy/buyer.sqlite3")
    status, _ = shop.finish("run.py", "Buyer", "--nats", "--state", "copy")
    assert (status, first.is_running) == (2, True)


@pytest.mark.parametrize("loss", ["all data", "the stream", "the messages"])
def test_orders_that_wait_on_the_server_outlive_the_loss_of(shop, loss):
    server = NatsServer(shop)
    shop.start("Seller", "--nats").terminate()
    buyer = shop.start("Buyer", "--nats", "--start", 20).wait_for_events("performs", 20)
    wait_for(lambda: shop.counts("Buyer")["undelivered"] == {})
    if loss == "all data":
        server.process.kill()
        shutil.rmtree(shop.folder / "nats-config" / "data")
        server.start()
        buyer.wait_for_log("The NATS server has lost its data.")
    else:
        on_nats(shop, "Seller", lambda js: (js.delete_stream if loss == "the stream" else js.purge_stream)("inbox"))
    shop.start("Seller", "--nats")
    buyer.wait_for_events("ends", 20)


def test_an_operators_change_to_the_stream_stays_and_a_deleted_consumer_is_made_again(shop):
    NatsServer(shop)
    shop.start("Seller", "--nats").kill()

    async def limit_the_stream(jetstream):
        await jetstream.update_stream((await jetstream.stream_info("inbox")).config, max_msg_size=1000)

    async def delete_the_consumer(jetstream):
        (consumer,) = await jetstream.consumers_info("inbox")
        await jetstream.delete_consumer("inbox", consumer.name)

    on_nats(shop, "Seller", limit_the_stream)
    shop.start("Seller", "--nats")
    on_nats(shop, "Seller", delete_the_consumer)
    large = "self.start(actions.Order(item='x' * 2000))"
    shop.edit("roles/buyer.py", "Role):", f"Role):\n    def ready(self): {large}\n")
    buyer = shop.start("Buyer", "--nats", "--start", 5).wait_for_events("ends", 5)
    buyer.wait_for_log("A message for Seller is refused by the NATS server")
    assert "message size exceeds maximum allowed" in buyer.log


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('"jetstream": "enabled"', '"jetstream": "disabled"', "JetStream"),
        ('"jetstream": "enabled"', '"jetstream": {"max_streams": 5, "max_bytes_required": true}', "max bytes"),
        ('"$JS.API.>",', "", "permissions violation"),
    ],
)
def test_a_refusal_by_the_server_is_named(shop, old, new, cause):
    server = NatsServer(shop)
    server.process.kill()
    shop.edit("nats-config/server.conf", old, new)
    server.start()
    status, log = shop.finish("run.py", "Buyer", "--nats")
    last = log.splitlines()[-1]
    assert (status, "is refused by the NATS server" in last, cause in last, "cannot reach" in log) == (
        2,
        True,
        True,
        False,
    ), log


class Relay:
    """Passes TCP connections on to a port. It can make those that are open fall silent, without closing them."""

    def __init__(self, target):
        (self.port,) = free_ports(1)
        self._listening = socket.create_server((HOST, self.port))
        self._sockets, self._silent = [self._listening], set()
        threading.Thread(target=self._accept, args=[target], daemon=True).start()

    def fall_silent(self):
        self._silent.update(self._sockets)

    def close(self):
        for one in self._sockets:
            with contextlib.suppress(OSError):
                one.shutdown(socket.SHUT_RDWR)
            one.close()

    def _accept(self, target):
        with contextlib.suppress(OSError):
            while True:
                pair = [self._listening.accept()[0], socket.create_connection((HOST, target))]
                self._sockets += pair
                for ends in (pair, pair[::-1]):
                    threading.Thread(target=self._pass_on, args=ends, daemon=True).start()

    def _pass_on(self, source, sink):
        with contextlib.suppress(OSError):
            while (data := source.recv(65_536)) and source not in self._silent:
                sink.sendall(data)


def test_a_connection_that_dies_in_silence_is_replaced(shop):
    with contextlib.closing(Relay(NatsServer(shop).port)) as relay:
        shop.write("nats-config/seller.json", json.dumps(credentials_of(shop, "Seller") | {"port": relay.port}))
        shop.start("Seller", "--nats")
        shop.start("Buyer", "--nats", "--start", 1).wait_for_events("ends").terminate()
        relay.fall_silent()
        shop.start("Buyer", "--nats", "--start", 20).wait_for_events("ends", 20)


@pytest.mark.parametrize("victim", [0, 1, 2])
def test_a_cluster_of_three_goes_on_when_one_server_is_killed(shop, victim):
    ports = free_ports(6)
    nodes = [word for number in range(3) for word in ("--node", f"{HOST}:{ports[number]}:{ports[number + 3]}")]
    assert shop.finish("nats_setup.py", *nodes) == (0, "")
    servers = [NatsServer.launch(shop, f"server-{number}.conf") for number in (1, 2, 3)]
    seller = shop.start("Seller", "--nats")
    buyer = shop.start("Buyer", "--nats", "--start", 600).wait_for_events("ends", 20)
    servers[victim].kill()
    for agent in (buyer, seller):
        agent.wait_for_events("ends", 600)
    buyer.kill()
    shop.start("Buyer", "--nats", "--start", 5)
    seller.wait_for_events("ends", 605)
    assert "Traceback" not in seller.log + buyer.log


def test_a_server_with_small_limits_stalls_nothing(shop):
    server = NatsServer(shop)
    server.process.kill()
    limits = '"max_payload": 8192, "jetstream": {"limits": {"max_request_batch": 10},'
    shop.edit("nats-config/server.conf", '"jetstream": {', limits)
    server.start()
    shop.edit("roles/buyer.py", '"some item"', '"x" * 30_000')
    shop.start("Seller", "--nats")
    shop.start("Buyer", "--nats", "--start", 3).wait_for_events("ends", 3)
