"""Each role's store: its flags, its lock, edits of the protocol, damage, and the released format."""

import json
import shutil
import signal
import sqlite3
import sys
from contextlib import closing

import pytest

from support import CRASH, FIXTURES, SHOP, run, wait_for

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
    shop.regenerate(f"# A comment.\n{SHOP}")
    shop.start("Seller")
    shop.start("Buyer").wait_for_events("ends")


def test_after_another_edit_a_store_with_open_enactments_is_refused_and_kept(shop):
    leave_one_open(shop)
    before = shop.history("Buyer")
    shop.regenerate(SHOP.replace("sayso", "  Seller: Thank(ID, Order)\nsayso"))
    status, log = shop.finish("run.py", "Buyer")
    assert (status, "has 1 open enactment of version" in log, "--keep-version" in log) == (2, True, True)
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
    # The Buyer must listen first, or the Seller's new ask for Decline could overtake the stored one.
    buyer, seller = shop.start("Buyer"), shop.start("Seller")
    buyer.wait_for_events("ends", 2).wait_for_events("timer")
    seller.wait_for_events("ends", 2)
    answers = {event["keys"]["ID"]: event["values"]["answer"] for event in buyer.events("hears")}
    assert answers == {"asked": "the stored answer", "undelivered": "some answer"}


def test_a_store_that_another_program_has_locked_is_not_called_damaged(shop):
    run_orders(shop, 1)
    with closing(sqlite3.connect(shop.folder / BUYER_STORE, isolation_level=None)) as other:
        other.execute("BEGIN EXCLUSIVE")
        status, log = shop.finish("run.py", "Buyer")
    assert (status, log.startswith("Another program has locked"), "--fresh" in log) == (2, True, False)


def test_copying_the_folder_from_the_application_keeps_the_lock(shop, imported):
    plumbing, actions = imported(shop)

    async def main():
        async with plumbing.Agent("Buyer") as buyer:
            await buyer.start(actions.Order(item="tea"), key="1")
            shutil.copytree(shop.folder / "state", shop.folder / "copy")
            status, log = shop.finish("run.py", "Buyer")
            assert (status, log.startswith("Another agent is using the store")) == (2, True)
            assert shop.counts("Buyer")["open"] == 1
            await buyer.start(actions.Order(item="rum"), key="2")
            await buyer.backup(shop.folder / "buyer.sqlite3")

    run(main())
    assert [len(shop.history("Buyer", "--state", folder)) for folder in ("copy", "state", ".")] == [1, 2, 2]


def test_a_copy_of_the_main_file_alone_has_the_history_and_is_named_as_such(shop):
    shop.start("Buyer", "--start", 3).wait_for_events("performs", 3)
    (shop.folder / "copy").mkdir()

    def copy_has_all():
        shutil.copy(shop.folder / BUYER_STORE, shop.folder / "copy")
        with closing(sqlite3.connect(f"file:{shop.folder}/copy/buyer.sqlite3?immutable=1", uri=True)) as copy:
            return copy.execute("SELECT count(*) FROM enactments").fetchone() == (3,)

    wait_for(copy_has_all)
    assert "was copied while in use" in shop.finish("run.py", "Buyer", "--state", "copy")[1]


@pytest.mark.parametrize("by_hand", [False, True], ids=["--restore", "copied over a leftover -wal"])
def test_a_backup_of_a_running_agent_is_restored(shop, by_hand):
    shop.start("Seller")
    buyer = shop.start("Buyer", "--start", 5).wait_for_events("ends", 5)
    shop.output_of("Buyer", "--backup", "backup.db")
    backed_up = shop.history("Buyer")
    assert "Another agent is using" in shop.finish("run.py", "Buyer", "--restore", "backup.db")[1]
    buyer.terminate()
    shop.start("Buyer", "--start", 200).wait_for_events("ends", 200).kill()
    assert (shop.folder / f"{BUYER_STORE}-wal").exists()
    if by_hand:
        shutil.copy(shop.folder / "backup.db", shop.folder / BUYER_STORE)
    else:
        shop.output_of("Buyer", "--restore", "backup.db")
    assert shop.history("Buyer") == backed_up
    shop.start("Buyer", "--start", 10).wait_for_events("ends", 10)
    assert len([event for event in shop.history("Buyer") if event["event"] == "ends"]) == 15


def test_backup_and_restore_refuse_a_wrong_file_and_change_nothing(shop):
    run_orders(shop, 1)
    shop.output_of("Seller", "--backup", "seller.db")
    files = {path: path.read_bytes() for path in [shop.folder / "actions.py", *shop.folder.glob("state/*.sqlite3")]}
    for flags, problem in [
        (["--backup", "actions.py"], "is no backup"),
        (["--backup", "state/seller.sqlite3"], "is no backup"),
        (["--backup", "missing/folder.db"], "Cannot write the backup"),
        (["--backup", "x" * 300], "Cannot write the backup"),
        (["--restore", "actions.py"], "actions.py is damaged"),
        (["--restore", "missing.db"], "There is no store at missing.db"),
        (["--restore", "seller.db"], "is the store of seller, not that of buyer"),
    ]:
        status, log = shop.finish("run.py", "Buyer", *flags)
        assert (status, problem in log, log.count("\n")) == (2, True, 0), log
    assert files == {path: path.read_bytes() for path in files}


def test_a_store_of_format_2_opens_whole(shop):
    shutil.copytree(FIXTURES / "store-v2", shop.folder / "state")
    printed = [json.loads(line) for line in (FIXTURES / "store-v2" / "buyer.jsonl").read_text().splitlines()]
    assert shop.history("Buyer") == [event for event in printed if "keys" in event]
    assert shop.counts("Buyer")["open"] == 2


@pytest.mark.parametrize(
    ("store", "point", "count"),
    [
        *(("store-v1", "changed", count) for count in (1, 9, 30)),
        *(("store-v2", "changed", count) for count in (1, 3)),
        *((store, point, 1) for store in ("store-v1", "store-v2") for point in ("committing", "committed")),
    ],
)
def test_a_migration_survives_a_kill(shop, store, point, count):
    shutil.copytree(FIXTURES / store, shop.folder / "state")
    before = shop.history("Buyer")
    assert shop.python(CRASH, point, count, "Buyer").wait() == -signal.SIGKILL
    assert shop.history("Buyer") == before
    shop.start("Seller")
    shop.start("Buyer").wait_for_events("ends", 2)
