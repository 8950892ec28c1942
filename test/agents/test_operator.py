"""What an operator sees and tidies: counts, one enactment, abandoning, pruning and metrics."""

import json
import os
import signal
import tempfile
from datetime import datetime
from pathlib import Path

import pytest

from support import CRASH, FIXTURES, GYM, SHOP, audit, flags_for, run, until, wait_for

ON_ABANDONED = """Role):
    def on_abandoned(self, view, party, reason):
        with open("told", "a") as file:
            print(self.agent.party, party, reason, file=file)
"""


def open_orders(project, *keys):
    """The Buyer opens them at each start. The Seller answers only those whose key starts with "quick"."""
    orders = f"[self.start(actions.Order(item='item of ' + key), key=key) for key in {keys!r}]"
    project.edit("roles/buyer.py", "Role):", f"Role):\n    def ready(self): {orders}\n")
    project.edit("roles/seller.py", "return actions.", "return None if 'quick' not in view.keys['ID'] else actions.")


def bytes_of_store(project, role):
    return b"".join(path.read_bytes() for path in project.folder.glob(f"state/{role.lower()}.sqlite3*"))


def test_open_starts_with_counts_lists_a_few_and_filters(shop):
    open_orders(shop, *(f"order-{number}" for number in range(30)), "quick")
    shop.start("Seller")
    shop.start("Buyer").wait_for_events("ends")
    wait_for(lambda: not shop.counts("Buyer")["undelivered"])
    lines = shop.output_of("Buyer", "--open").splitlines()
    assert [lines[0], *lines[2:6]] == [
        "30 open enactments. Undelivered: nothing.",
        "       30 waiting for a decision on Cancel, by Buyer",
        "       30 waiting for Confirm, from Seller",
        "       30 waiting for Decline, from Seller",
        '[ID="order-0"] waits for',
    ]
    assert (len(lines), lines[-1].startswith("Those are the oldest 20.")) == (5 + 20 * 4 + 1, True)
    assert len(shop.output_of("Buyer", "--open", "--json").splitlines()) == 31
    filters = [["--key", "order-1"], ["--key", "order-1*"], ["--older-than", "1h"], ["--older-than", "0s"]]
    assert [shop.counts("Buyer", *flags)["open"] for flags in filters] == [1, 11, 0, 30]
    assert [shop.counts("Seller", "--awaiting", who)["open"] for who in ("Buyer", "Seller")] == [30, 30]

    shown = json.loads(shop.output_of("Buyer", "--show", "quick", "--json"))
    assert (shown["status"], [event["event"] for event in shown["events"]]) == ("ended", ["performs", "hears", "ends"])
    times = [datetime.fromisoformat(event["time"]) for event in shown["events"]]
    assert times == sorted(times)
    assert shop.output_of("Buyer", "--show", "order-3").startswith('[ID="order-3"] is open.')
    assert "item of" not in shop.output_of("Buyer", "--show", "quick", "--no-values")


def test_bad_input_gets_a_sentence_and_changes_nothing(shop):
    open_orders(shop, "slow", "quick")
    shop.start("Seller")
    buyer = shop.start("Buyer").wait_for_events("ends")
    wait_for(lambda: not shop.counts("Buyer")["undelivered"])
    before = shop.history("Buyer")
    for is_running in (True, False):
        for flags, problem in [
            (["--abandon", "none", "--reason", "x"], 'no such enactment with the key "none"'),
            (["--abandon", "quick", "--reason", "x"], "has ended, so there is nothing to abandon"),
            (["--abandon", "slow", "--reason", " "], "The reason must be a text"),
            (["--abandon", "slow", "--reason", "x", "--with", "Seller=west"], "west is no party"),
            *[
                (["--abandon", "slow"], "--abandon needs a --reason"),
                (["--show", "none"], "no such enactment"),
                (["--open", "--limit", "9" * 20], "up to 18 digits"),
                (["--prune", "30"], "such as 30d"),
                (["--prune", "1d", "--state", "nowhere"], "There is no store"),
                (["--open", "--awaiting", "Bank"], "Choose one of Buyer, Seller."),
                (["--older-than", "1d"], "goes only with --open"),
            ]
            * is_running,
        ]:
            status, log = shop.finish("run.py", "Buyer", *flags)
            assert (status, problem in log.splitlines()[-1], "Traceback" in log) == (2, True, False), log
        buyer.terminate()
    assert (shop.history("Buyer"), (shop.folder / "nowhere").exists()) == (before, False)


@pytest.mark.parametrize("transport", ["udp", "nats"])
@pytest.mark.parametrize("is_running", [True, False])
def test_abandoning_tells_each_role_and_frees_an_upgrade(shop, transport, is_running):
    flags = flags_for(shop, transport)
    open_orders(shop, "stuck")
    for role in ("buyer", "seller"):
        shop.edit(f"roles/{role}.py", "Role):", ON_ABANDONED)
    seller, buyer = shop.start("Seller", *flags), shop.start("Buyer", *flags)
    seller.wait_for_events("hears")
    if not is_running:
        buyer.kill()
    shop.output_of("Buyer", "--abandon", "stuck", "--reason", "fraud")
    buyer = buyer if is_running else shop.start("Buyer", *flags)
    for agent in (buyer, seller):
        agent.wait_for_events("abandoned")
    for agent in (buyer, seller):
        agent.terminate()
    assert sorted((shop.folder / "told").read_text().splitlines()) == ["Buyer Buyer fraud", "Seller Buyer fraud"]
    status, report = audit(FIXTURES / "shop.lsh", [shop.print_history(role).output for role in ("Buyer", "Seller")])
    assert (status, report["enactments"][0]["status"]) == (0, "abandoned")
    shop.regenerate(SHOP.replace("Shop", "Store"))
    assert [shop.start(role, *flags).terminate() for role in ("Buyer", "Seller")] == [143, 143]


CHAIN = """Chain
who Buyer, Seller, Courier
what ID key, Ship
do
  Buyer: Order(ID)
  Seller: Pack(ID, Order)
  Courier: Ship(ID, Pack)
"""


@pytest.mark.parametrize("transport", ["udp", "nats"])
def test_a_party_that_was_never_heard_from_is_told_and_one_that_has_gone_holds_up_no_pruning(project_of, transport):
    project = project_of(CHAIN)
    project.edit("roles/courier.py", "return actions.Ship()", "return None")
    flags = flags_for(project, transport)
    seller, courier = project.start("Seller", *flags), project.start("Courier", *flags)
    buyer = project.start("Buyer", "--start", 1, *flags)
    key = courier.wait_for_events("hears").events("hears")[0]["keys"]["ID"]
    seller.kill()
    project.output_of("Buyer", "--abandon", key, "--reason", "gone")
    for agent in (buyer, courier):
        agent.wait_for_events("abandoned")
    wait_for(lambda: project.output_of("Buyer", "--prune", "0s") == "Pruned 1 enactment.\n")
    if transport == "udp":
        assert project.counts("Buyer")["undelivered"] == {"Seller": 1}


def test_the_others_start_once_the_last_party_of_a_role_is_removed(shop):
    shop.set_parties("Buyer")
    assert shop.start("Seller").is_running


@pytest.mark.skipif(os.geteuid() != 0, reason="It needs root.")
def test_a_command_of_root_leaves_all_files_to_the_stores_owner(shop):
    open_orders(shop, "stuck")
    # Unlike the test's own folder, this one can be reached by another user.
    with tempfile.TemporaryDirectory() as state:
        buyer = shop.start("Buyer", "--state", state).wait_for_events("performs")
        for path in [state, *Path(state).iterdir()]:
            os.chown(path, 12_345, 12_345)
        shop.output_of("Buyer", "--state", state, "--abandon", "stuck", "--reason", "gone")
        buyer.kill()
        assert {path.stat().st_uid for path in Path(state).rglob("*")} == {12_345}


def test_a_restore_suspends_until_the_operator_resumes(shop):
    open_orders(shop, "one", "two")
    seller, _ = shop.start("Seller"), shop.start("Buyer")
    seller.wait_for_events("hears", 2)
    shop.output_of("Seller", "--backup", "seller.db")
    seller.terminate()
    shop.output_of("Seller", "--restore", "seller.db")
    shop.edit("roles/seller.py", "'quick'", "''")
    seller = shop.start("Seller")
    assert len(shop.output_of("Seller", "--suspended", "--json").splitlines()) == 3
    shop.output_of("Seller", "--resume", "one")
    assert [event["keys"]["ID"] for event in seller.wait_for_events("ends").events("ends")] == ["one"]
    shop.output_of("Seller", "--resume-all")
    seller.wait_for_events("ends", 2)


def test_an_enactment_of_a_version_that_the_project_lacks_can_be_abandoned(shop):
    buyer = shop.start("Buyer", "--start", 1).wait_for_events("performs")
    buyer.kill()
    shop.regenerate(SHOP.replace("Shop", "Store"))
    assert shop.finish("run.py", "Buyer")[0] == 2
    shop.output_of("Buyer", "--abandon", buyer.events("performs")[0]["keys"]["ID"], "--reason", "too old")
    shop.start("Buyer").wait_for_events("abandoned")


def test_nobody_acts_in_an_abandoned_enactment(shop, imported):
    plumbing, actions = imported(shop)
    calls = []

    class Seller(plumbing.Role):
        def heard_order(self, view):
            view.set_timer("late", 10)

        def on_timer(self, view, name):
            calls.append(name)

        def on_abandoned(self, view, party, reason):
            calls.append((party, reason, view.is_abandoned))

    with plumbing.testing.Scenario("Seller", Seller) as scenario:
        order = scenario.start(actions.Order(item="tea"))
        ending = order.ending()
        scenario.abandon(order, "gone", by="Buyer")
        scenario.restart()
        scenario.advance(100)
        for act in (actions.Confirm(answer="yes"), actions.Cancel(answer="no")):
            with pytest.raises(AssertionError, match="The enactment is abandoned"):
                scenario.perform(order, act)
        with pytest.raises(plumbing.AbandonedError, match="Buyer has abandoned the enactment: gone"):
            ending.result()
    assert calls == [("Buyer", "gone", True)]


@pytest.mark.parametrize("is_running", [True, False])
def test_pruning_erases_the_values_and_a_late_message_opens_nothing(shop, is_running):
    open_orders(shop, "quick", "slow")
    seller, buyer = shop.start("Seller"), shop.start("Buyer")
    seller.wait_for_events("ends").wait_for_events("hears", 2)
    buyer.wait_for_events("ends")
    wait_for(lambda: not shop.counts("Seller")["undelivered"])
    if not is_running:
        seller.terminate()
    assert shop.output_of("Seller", "--prune", "1h") == "Pruned 0 enactments.\n"
    assert shop.output_of("Seller", "--prune", "0s") == "Pruned 1 enactment.\n"
    stored = bytes_of_store(shop, "Seller")
    assert (b"quick" in stored, b"item of slow" in stored) == (False, True)
    seller = seller if is_running else shop.start("Seller")
    shop.send("Seller", [shop.order("quick", "item of quick"), shop.order("new", "tea")])
    seller.wait_until(lambda: '"new"' in seller.output)
    assert {event["keys"]["ID"] for event in shop.history("Seller")} == {"slow", "new"}
    _, report = audit(FIXTURES / "shop.lsh", [shop.print_history(role).output for role in ("Buyer", "Seller")])
    assert [one["status"] for one in report["enactments"] if one["keys"] == {"ID": "quick"}] == ["complete"]


def test_pruning_keeps_a_held_message_unless_it_is_of_a_pruned_enactment(shop):
    open_orders(shop, "quick")
    seller, _ = shop.start("Seller"), shop.start("Buyer")
    seller.wait_for_events("ends")
    shop.send("Seller", [shop.order("later", "tea", version="0" * 12), shop.order("quick", "contradiction")])
    seller.wait_for_events("violation")
    wait_for(lambda: shop.output_of("Seller", "--prune", "0s") == "Pruned 1 enactment.\n")
    stored = bytes_of_store(shop, "Seller")
    assert (b"later" in stored, b"contradiction" in stored) == (True, False)
    shop.output_of("Seller", "--prune", "0s", "--with-held")
    assert (shop.counts("Seller")["held"], b"later" in bytes_of_store(shop, "Seller")) == ([], False)


def test_what_can_go_on_by_an_optional_action_is_pruned_only_on_request(project_of, imported):
    plumbing, actions = imported(project_of(GYM))

    async def main():
        async with plumbing.Agent("Member") as member, plumbing.Agent("Gym") as gym:
            quiet, loud = [await member.start(actions.Apply(plan="gold"), key=key).ending() for key in "ab"]
            await loud.perform(actions.Complain(grievance="cold showers"))
            await loud.until("Refund", "Apologise")
            await until(lambda: not (member.undelivered or gym.undelivered))
            assert [await member.prune(0), member.handle("a") is None, member.handle("b") is None] == [1, False, True]
            assert await member.prune(0, with_optional=True) == 1
            attempt = quiet.perform(actions.Complain(grievance="late"))
            assert (await attempt, "pruned" in attempt.reason) == (False, True)
            with pytest.raises(plumbing.PrunedError):
                member.start(actions.Apply(plan="gold"), key="a")
            await member.start(actions.Apply(plan="gold"), key="c").ending()
            assert [event.action for event in member.show("c").events] == ["Apply", "Admit", None]

    run(main())


@pytest.mark.parametrize(
    ("flags", "point", "count"),
    [
        *((["--prune", "0s"], *at) for at in [("changed", 2), ("changed", 4), ("committing", 1), ("erasing", 1)]),
        *(
            (["--abandon", "slow", "--reason", "x"], *at)
            for at in [("abandoned", 1), ("committing", 1), ("committed", 1)]
        ),
    ],
)
def test_a_kill_in_the_middle_loses_nothing_else(shop, flags, point, count):
    open_orders(shop, "quick", "slow", "other")
    seller, buyer = shop.start("Seller"), shop.start("Buyer")
    seller.wait_for_events("ends").wait_for_events("hears", 3)
    buyer.wait_for_events("ends")
    seller.terminate()
    before = shop.history("Seller")
    assert shop.python(CRASH, point, count, "Seller", *flags).wait() == -signal.SIGKILL
    after = [event for event in shop.history("Seller") if event["event"] != "abandoned"]
    unpruned = [event for event in before if event["keys"]["ID"] != "quick"]
    assert after == (unpruned if point == "erasing" else before)
    shop.start("Seller").terminate()
    assert (b"item of quick" in bytes_of_store(shop, "Seller")) == (point != "erasing")


METRICS = """
import asyncio, json

from opentelemetry import metrics
from opentelemetry.sdk.metrics import MeterProvider
from opentelemetry.sdk.metrics.export import InMemoryMetricReader

import actions
from plumbing import Agent, Role

reader = InMemoryMetricReader()
metrics.set_meter_provider(MeterProvider([reader]))


class Buyer(Role):
    def decide_cancel(self, view):
        raise OSError


async def main():
    async with Agent("Buyer", Buyer()) as buyer:
        for key in "ab":
            await (await buyer.start(actions.Order(item="tea"), key=key)).until("Order")
        (scope,) = (await asyncio.to_thread(reader.get_metrics_data)).resource_metrics[0].scope_metrics
        points = {one.name: one.data.data_points[0] for one in scope.metrics}
        print(json.dumps({name: [point.value, point.attributes["party"]] for name, point in points.items()}))


asyncio.run(main())
"""


def test_metrics_reach_the_real_opentelemetry_sdk(shop):
    shop.write("program.py", METRICS)
    program = shop.python("program.py")
    assert program.wait() == 0, program.log
    gauges = json.loads(program.output)
    assert gauges.pop("langshaw.enactments.oldest_age")[0] > 0
    assert gauges == {
        "langshaw.enactments.open": [2, "Buyer"],
        "langshaw.messages.undelivered": [2, "Buyer"],
        "langshaw.messages.held": [0, "Buyer"],
        "langshaw.methods.failing": [2, "Buyer"],
    }
