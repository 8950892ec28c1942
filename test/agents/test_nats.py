"""Who may speak on NATS, on the real server."""

import asyncio
import json
import stat
import subprocess

import pytest

from support import HOST, NatsServer, connected_as, credentials_of


def change_credentials(project, role, **changes):
    project.write(f"nats-config/{role.lower()}.json", json.dumps(credentials_of(project, role) | changes))


def certificate(project, name):
    request = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2 -subj /CN=test"
    files = f"-addext subjectAltName=IP:{HOST} -out {name}.pem -keyout {name}.key"
    subprocess.run(f"{request} {files}".split(), cwd=project.folder, check=True, capture_output=True)
    return ["--cert", f"{name}.pem", "--key", f"{name}.key", "--ca", f"{name}.pem"]


def test_the_files_are_private_and_setting_up_again_keeps_the_passwords(shop):
    assert shop.finish("nats_setup.py") == (0, "")
    before = credentials_of(shop, "Buyer")
    assert shop.finish("nats_setup.py") == (0, "")
    assert credentials_of(shop, "Buyer") == before
    modes = {path.name: stat.S_IMODE(path.stat().st_mode) for path in (shop.folder / "nats-config").iterdir()}
    assert modes == {"server.conf": 0o600, "buyer.json": 0o600, "seller.json": 0o600}


def test_another_machine_needs_tls_or_a_flag(shop):
    status, log = shop.finish("nats_setup.py", "--host", "shop.example")
    assert (status, "--no-tls" in log) == (2, True)


def test_an_entry_in_addresses_moves_a_role_onto_tls_and_no_log_has_a_password(shop, processes):
    NatsServer(shop, *certificate(shop, "server"))
    for role in shop.addresses:
        shop.set_address(role, nats=True)
    shop.start("Seller")
    shop.start("Buyer", "--start", 5).wait_for_events("ends", 5)
    printed = "".join(process.output + process.log for process in processes)
    assert not any(credentials_of(shop, role)["password"] in printed for role in shop.addresses)


def test_an_authority_as_der_and_with_no_key_usage(shop):
    """Python 3.13 refuses such an authority by default."""
    new_key = "-newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes"
    for command in [
        f"req -x509 {new_key} -days 2 -subj /CN=authority -out ca.pem -keyout ca.key",
        f"req {new_key} -subj /CN=server -addext subjectAltName=IP:{HOST} -out server.csr -keyout server.key",
        "x509 -req -in server.csr -CA ca.pem -CAkey ca.key -days 2 -copy_extensions copy -out server.pem",
        "x509 -in ca.pem -outform DER -out ca.der",
    ]:
        subprocess.run(["openssl", *command.split()], cwd=shop.folder, check=True, capture_output=True)
    flags = ["--cert", "server.pem", "--key", "server.key", "--ca"]
    assert shop.finish("nats_setup.py", *flags, "server.key") == (
        2,
        "server.key is no certificate, neither as PEM nor as DER.",
    )
    NatsServer(shop, *flags, "ca.der")
    shop.start("Seller", "--nats")
    shop.start("Buyer", "--nats", "--start", 1).wait_for_events("ends")


def test_a_wrong_password(shop):
    NatsServer(shop)
    change_credentials(shop, "Buyer", password="a-wrong-secret")
    status, log = shop.finish("run.py", "Buyer", "--nats")
    assert (status, "is refused by the NATS server" in log, "a-wrong-secret" in log) == (2, True, False)


@pytest.mark.parametrize("has_tls", [True, False])
def test_a_server_that_cannot_prove_who_it_is(shop, has_tls):
    NatsServer(shop, *(certificate(shop, "server") if has_tls else []))
    certificate(shop, "other")
    change_credentials(shop, "Buyer", tls=True, ca=(shop.folder / "other.pem").read_text())
    status, log = shop.finish("run.py", "Buyer", "--nats")
    assert (status, log.count("\n")) == (2, 0)
    assert ("does not trust the certificate" if has_tls else "does not offer it") in log


THREE_ROLES = """Shop
who Buyer, Seller, Courier
what ID key, Ship
do
  Buyer: Order(ID, item)
  Seller: Pack(ID, Order)
  Courier: Ship(ID, Pack)
sayso
  Buyer: item
"""


def test_a_role_can_neither_send_as_another_nor_read_its_messages(project_of):
    shop = project_of(THREE_ROLES)
    NatsServer(shop)
    seller = shop.start("Seller", "--nats")
    forged, errors, overheard = json.dumps(shop.order("forged", "rum")).encode(), [], []

    async def overhear(message):
        overheard.append(message.data)

    async def misbehave():
        async with connected_as(shop, "Courier", errors) as courier:
            for subject in [">", "Shop.Seller.Buyer", "_INBOX.>"]:
                await courier.subscribe(subject, cb=overhear)
            await courier.publish("Shop.Seller.Buyer", forged)
            await courier.publish("Shop.Seller.Courier", forged)
            await courier.flush()
            await asyncio.to_thread(seller.wait_for_log, "from Courier at the NATS server")
            shop.start("Buyer", "--nats", "--start", 1)
            await asyncio.to_thread(seller.wait_for_events, "hears")
            assert await courier.jetstream().streams_info() == []

    asyncio.run(misbehave())
    assert len([error for error in errors if "permissions violation" in error]) == 3
    assert not any(b"some item" in data for data in overheard)
    assert "because only its enactment's Buyer may send it" in seller.log
    assert [event["values"] for event in seller.events("hears")] == [{"item": "some item"}]


def test_any_text_is_a_key(shop):
    NatsServer(shop)
    keys = ["", "007", "a.b > * \r\n", "注文", "'; DROP TABLE messages"]
    shop.edit("roles/buyer.py", "Role):", f"Role):\n    def ready(self): [self.start(key=key) for key in {keys!r}]\n")
    seller = shop.start("Seller", "--nats")
    shop.start("Buyer", "--nats")
    seller.wait_for_events("ends", len(keys))
    assert {event["keys"]["ID"] for event in shop.history("Seller")} == set(keys)


# Sends a message at the moment at which the connection breaks.
BREAK_WHILE_SENDING = """
import asyncio, sys
import plumbing
from langshaw_agents._transport.nats.connection import Connection

async def main(url, user, password):
    async def ignore(_): pass
    client = Connection()
    await client.connect(url, user=user, password=password, allow_reconnect=False, error_cb=ignore)
    client._flusher_task.cancel()
    await client.publish("anything", b"buffered")
    client._transport._io_writer.transport.abort()
    await client._reading_task

asyncio.run(main(*sys.argv[1:]))
"""


def test_a_connection_that_breaks_with_bytes_in_its_buffer_logs_nothing(shop):
    NatsServer(shop)
    given = credentials_of(shop, "Buyer")
    url = f"nats://{HOST}:{given['port']}"
    assert shop.finish("-c", BREAK_WHILE_SENDING, url, given["user"], given["password"]) == (0, "")
