"""Each role's store: its flags, its lock, edits of the protocol, damage, and the released format."""

import json
import shutil
import sqlite3
import sys
from contextlib import closing

import pytest

from support import FIXTURES, SHOP

BUYER_STORE = "state/buyer.sqlite3"


def run_orders(project, count, *flags):
    seller, buyer = project.start("Seller"), project.start("Buyer", "--start", count, *flags)
    for agent in (seller, buyer):
        agent.wait_for_events("ends", count)
    assert [seller.terminate(), buyer.terminate()] == [143, 143]
    return buyer


def leave_one_open(project):
    project.start("Buyer", "--start", 1).wait_for_events("performs").kill()


def test_the_history_is_what_json_printed(shop):
    printed = run_orders(shop, 3, "--state", "elsewhere").events()[1:]
    assert shop.history("Buyer", "--state", "elsewhere") == printed
    assert not (shop.folder / BUYER_STORE).exists()
    assert "state/" in (shop.folder / ".gitignore").read_text().split()


def test_fresh_sets_the_old_store_aside(shop):
    leave_one_open(shop)
    before = shop.history("Buyer")
    shop.start("Buyer", "--fresh").wait_for_log("The old one is in").terminate()
    (old,) = (shop.folder / "state").glob("buyer-*")
    assert [shop.history("Buyer"), shop.history("Buyer", "--state", old)] == [[], before]


def test_a_second_process_is_refused(shop):
    shop.start("Buyer")
    for flags in [[], ["--fresh"]]:
        status, log = shop.finish("run.py", "Buyer", *flags)
        assert (status, log.startswith("Another agent is using the store")) == (2, True)


def test_open_lists_what_each_enactment_waits_for(shop):
    leave_one_open(shop)
    process = shop.python("run.py", "Buyer", "--open", "--json")
    process.wait()
    (enactment,) = process.events("open")
    waits = [(wait["kind"], wait["name"], wait["role"]) for wait in enactment["waits"]]
    assert waits == [("decision", "Cancel", "Buyer"), ("action", "Confirm", "Seller"), ("action", "Decline", "Seller")]


def test_an_edit_that_changes_no_message_changes_nothing(shop):
    leave_one_open(shop)
    shop.regenerate(f"# A comment.\n{SHOP.replace('Shop', 'Store')}")
    shop.start("Seller")
    shop.start("Buyer").wait_for_events("ends")


def test_after_another_edit_a_store_with_open_enactments_is_refused_and_kept(shop):
    leave_one_open(shop)
    before = shop.history("Buyer")
    shop.regenerate(SHOP.replace("sayso", "  Seller: Thank(ID, Order)\nsayso"))
    status, log = shop.finish("run.py", "Buyer")
    assert (status, "has 1 open enactment of the earlier version" in log, "--fresh" in log) == (2, True, True)
    assert shop.history("Buyer") == before


def test_after_another_edit_a_store_with_no_open_enactment_goes_on(shop):
    run_orders(shop, 1)
    shop.regenerate(SHOP.replace("sayso", "  Seller: Thank(ID, Order)\nsayso"))
    run_orders(shop, 1)
    assert [event["event"] for event in shop.history("Buyer")].count("ends") == 2


def test_a_late_message_never_opens_an_enactment_anew(shop):
    key = run_orders(shop, 1).events("ends")[0]["keys"]["ID"]
    seller = shop.start("Seller")
    shop.send("Seller", [shop.order(key, "some item"), shop.order("new", "tea")])
    seller.wait_for_events("hears")
    assert {event["keys"]["ID"] for event in seller.events()[1:]} == {"new"}


@pytest.mark.parametrize("damage", [lambda data: b"not a store" * 100, lambda data: b"", lambda data: data[:5000]])
def test_a_damaged_store_is_named_and_left_alone(shop, damage):
    run_orders(shop, 1)
    path = shop.folder / BUYER_STORE
    damaged = damage(path.read_bytes())
    path.write_bytes(damaged)
    status, log = shop.finish("run.py", "Buyer")
    assert (status, "is damaged" in log, log.count("\n")) == (2, True, 0)
    assert path.read_bytes() == damaged


def test_a_newer_format_is_refused(shop):
    leave_one_open(shop)
    with closing(sqlite3.connect(shop.folder / BUYER_STORE)) as store:
        store.execute("PRAGMA user_version = 99")
    status, log = shop.finish("run.py", "Buyer")
    assert (status, "has format 99" in log) == (2, True)


def test_a_full_disk_stops_the_agent_before_anything_unstored_is_sent(shop):
    seller = shop.start("Seller")
    limited = 'ulimit -f 600; exec "$0" run.py Buyer --quiet --start 5000'
    buyer = shop.spawn("bash", "-c", limited, sys.executable)
    assert buyer.wait() == 1
    assert buyer.log.splitlines()[-1].startswith("Buyer stops. Cannot use the store")
    assert "Traceback" not in buyer.log
    stored = {event["keys"]["ID"] for event in shop.history("Buyer")}
    seller.wait_for_events("hears", len(stored) // 10)
    assert set() < {event["keys"]["ID"] for event in seller.events("hears")} <= stored


def test_stores_of_format_1_open_whole_and_go_on(shop):
    """fixtures/README.md says what they hold."""
    shutil.copytree(FIXTURES / "store-v1", shop.folder / "state")
    recorded = [json.loads(line) for line in (FIXTURES / "store-v1" / "buyer.jsonl").read_text("utf-8").splitlines()]
    assert shop.history("Buyer") == recorded
    seller, buyer = shop.start("Seller"), shop.start("Buyer")
    buyer.wait_for_events("ends", 2).wait_for_events("timer")
    seller.wait_for_events("ends", 2)
    answers = {event["keys"]["ID"]: event["values"]["answer"] for event in buyer.events("hears")}
    assert answers == {"asked": "the stored answer", "undelivered": "some answer"}
