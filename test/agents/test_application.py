"""Agents inside a program: handles, results, timers, retries, and importing."""

import asyncio
import json
import sqlite3
from datetime import UTC, datetime, timedelta

import pytest

from support import BASKET, SHOP, NatsServer, run


def test_starting_twice_with_one_key_starts_once_also_after_a_restart(shop, imported):
    plumbing, actions = imported(shop)

    async def main():
        async with plumbing.Agent("Buyer") as buyer:
            first, second = (buyer.start(actions.Order(item=item), key="007") for item in ("tea", "rum"))
            assert [(await first)["item"], (await second)["item"]] == ["tea", "tea"]
            assert (await first.opening, second.opening, buyer.handle("7")) == (True, None, None)
        async with plumbing.Agent("Buyer") as buyer, plumbing.Agent("Seller"):
            order = await buyer.handle("007").ending()
            assert (order.keys, order["item"], "Confirm" in order) == ({"ID": "007"}, "tea", True)
            assert (await buyer.start(actions.Order(item="gin"), key="007"))["item"] == "tea"

    run(main())


def test_a_binding_of_an_inner_key_has_a_key_and_a_handle_too(project_of, imported):
    plumbing, actions = imported(project_of(BASKET))

    async def main():
        async with plumbing.Agent("Buyer", plumbing.Role()) as buyer:
            basket = await buyer.start(actions.Open(), key="b")
            for name, item in [("1", "tea"), ("2", "rum"), ("1", "gin")]:
                await basket.another("Line", actions.Add(item=item), binding=name)
        async with plumbing.Agent("Buyer", plumbing.Role()) as buyer, plumbing.Agent("Seller"):
            line = await buyer.handle("b").binding("Line", "1").ending()
            assert (line["item"], line["box"]) == ("tea", "some box")
            basket = await buyer.handle("b").ending()
            assert [line["item"] for line in basket.each("Line")] == ["tea", "rum"]

    run(main())


def test_perform_gives_the_true_result_of_a_handshake(shop, imported):
    plumbing, actions = imported(shop)
    refusals = []

    class Seller(plumbing.Role):
        def on_refusal(self, view, action, blocker):
            refusals.append((action, blocker))

    async def main():
        async with plumbing.Agent("Seller", Seller()) as seller:
            async with plumbing.Agent("Buyer") as buyer:
                await buyer.start(actions.Order(item="tea"), key="1")
                while not (order := seller.handle("1")):
                    await asyncio.sleep(0.01)
            confirm, decline = order.perform(actions.Confirm(answer="yes")), order.perform(actions.Decline(answer="no"))
            await order.until("Order")
            assert not confirm.done(), "the Buyer, which decides, is not running"
            grants = [wait.name for wait in next(seller.open_enactments()).waits if wait.kind == "grant"]
            assert grants == ["Confirm", "Decline"]
            async with plumbing.Agent("Buyer"):
                assert [await confirm, await decline, decline.blocked_by] == [True, False, "Confirm"]
                again = order.perform(actions.Confirm(answer="twice"))
                assert [await again, again.reason] == [False, "Confirm has happened already."]

    run(main())
    assert refusals == [("Decline", "Confirm")]


def test_an_action_that_is_known_to_be_blocked_is_not_offered(shop, imported):
    plumbing, actions = imported(shop)
    offered_after_cancel = []

    class Seller(plumbing.Role):
        def decide_confirm(self, view):
            offered_after_cancel.append("Cancel" in view)

    with plumbing.testing.Scenario("Seller", Seller) as scenario:
        order = scenario.start(actions.Order(item="tea"))
        scenario.perform(order, actions.Cancel(answer="too late"))
        assert (offered_after_cancel, order.blocker("Confirm")) == ([False], "Cancel")


def test_inside_a_method_await_works_and_result_fails_with_a_sentence(shop, imported):
    plumbing, actions = imported(shop)
    results = []

    class Seller(plumbing.Role):
        async def heard_order(self, view):
            attempt = view.perform(actions.Confirm(answer="yes"))
            with pytest.raises(RuntimeError, match="would freeze the agent"):
                attempt.result()
            results.append(await attempt)

    with plumbing.testing.Scenario("Seller", Seller) as scenario:
        scenario.start(actions.Order(item="tea"))
    assert results == [True]


def test_another_thread_may_wait_for_a_result(shop, imported):
    plumbing, actions = imported(shop)

    def order_and_cancel(buyer):
        order = buyer.start(actions.Order(item="tea")).stored.result()
        return order.perform(actions.Cancel(answer="no")).result()

    async def main():
        async with plumbing.Agent("Buyer") as buyer, plumbing.Agent("Seller", plumbing.Role()):
            return await asyncio.to_thread(order_and_cancel, buyer)

    assert run(main()) is True


def test_a_timer_survives_a_restart_and_runs_out_once(shop, imported):
    plumbing, actions = imported(shop)

    class Buyer(plumbing.Role):
        def decide_cancel(self, view):
            view.set_timer("patience", timedelta(days=1))

        def on_timer(self, view, name):
            view.perform(actions.Cancel(answer=name))

    with plumbing.testing.Scenario("Buyer", Buyer) as scenario:
        order = scenario.start(actions.Order(item="tea"))
        scenario.advance(timedelta(hours=23))
        scenario.restart()
        assert scenario.performed(order) == ["Order"]
        scenario.advance(timedelta(hours=1))
        assert scenario.refreshed(order)["answer"] == "patience"
        scenario.restart()
        scenario.advance(timedelta(days=9))
        assert [event.event for event in scenario.events].count("timer") == 1


def test_a_decision_that_raised_is_offered_again_with_back_off(shop, imported):
    plumbing, actions = imported(shop)
    calls = []

    class Seller(plumbing.Role):
        async def decide_confirm(self, view):
            calls.append(view)
            if len(calls) <= 3:
                raise sqlite3.OperationalError("the database is down")
            return actions.Confirm(answer="yes")

    with plumbing.testing.Scenario("Seller", Seller, allow_failures=True) as scenario:
        order = scenario.start(actions.Order(item="tea"))
        counts = []
        for _ in range(8):
            counts.append(len(calls))
            scenario.advance(1)
        assert (counts, order["answer"]) == ([1, 2, 2, 3, 3, 3, 3, 4], "yes")


def test_an_open_enactment_says_what_it_waits_for_from_whom_since_when(shop, imported):
    plumbing, actions = imported(shop)
    before = datetime.now(UTC)

    async def main():
        async with plumbing.Agent("Buyer") as buyer, plumbing.Agent("Seller", plumbing.Role()):
            await buyer.start(actions.Order(item="tea"), key="1")
            return list(buyer.open_enactments())

    (enactment,) = run(main())
    assert ("action", "Confirm", "Seller") in [(wait.kind, wait.name, wait.role) for wait in enactment.waits]
    assert all(before <= wait.since <= datetime.now(UTC) for wait in enactment.waits)


def test_whoever_waits_is_told_when_the_agent_stops(shop, imported):
    plumbing, actions = imported(shop)

    async def main():
        async with plumbing.Agent("Buyer") as buyer, plumbing.Agent("Seller", plumbing.Role()):
            ending = buyer.start(actions.Order(item="tea")).ending()
        with pytest.raises(plumbing.StoppedError):
            await ending
        with pytest.raises(plumbing.StoppedError):
            buyer.start()

    run(main())


@pytest.mark.parametrize("short_imports", [False, True])
def test_two_protocols_in_one_process(project_of, imported, short_imports):
    projects = [project_of(SHOP), project_of(BASKET)]
    for project in projects if short_imports else []:
        for path in ["roles/buyer.py", "roles/seller.py"]:
            project.edit(path, "from .. import actions\nfrom ..plumbing", "import actions\nfrom plumbing")

    async def enact(plumbing):
        async with plumbing.Agent("Seller"), plumbing.Agent("Buyer") as buyer:
            return await buyer.start().ending()

    async def main():
        return await asyncio.gather(*(enact(imported(project)[0]) for project in projects))

    order, basket = run(main())
    assert ["Order" in order, "Pack" in basket] == [True, True]


def test_names_can_be_imported_from_the_modules_that_first_had_them(shop):
    imports = "from {0}view import View\nfrom {0}errors import SetupError\nfrom {0}role import Role\n"
    shop.write("helper.py", imports.format("plumbing."))
    shop.edit("roles/buyer.py", "class Buyer", f"import helper\n{imports.format('..plumbing.')}class Buyer")
    assert shop.finish("simulate.py") == (0, "")


EMBEDDING = """
import asyncio, logging

from {package}plumbing import Agent

async def main():
    try:
        async with Agent("Buyer") as buyer:
            await buyer.start(key="1").until("Order")
            print(logging.root.handlers, logging.root.level, flush=True)
            await buyer.run_forever()
    finally:
        print("clean")

asyncio.run(main())
"""


@pytest.mark.parametrize("is_package", [True, False])
def test_a_program_keeps_its_logging_and_stops_cleanly_on_sigterm(shop, is_package):
    shop.write("program.py", EMBEDDING.format(package=f"{shop.folder.name}." if is_package else ""))
    program = shop.python("program.py", env={"PYTHONPATH": str(shop.folder.parent)})
    program.wait_until(lambda: program.output)
    assert (program.terminate(), program.output) == (143, "[] 30\nclean\n")
    assert "Buyer ends with 1 message for Seller undelivered." in program.log


TWO_TASKS = """
import asyncio

from plumbing import Agent

async def serve(role):
    async with Agent(role, nats=True) as agent:
        print(role, flush=True)
        await agent.run_forever()

async def main():
    await asyncio.gather(serve("Buyer"), serve("Seller"))

asyncio.run(main())
"""


def test_on_sigterm_the_agent_of_each_task_still_reaches_the_server(shop):
    """Each gives up its claim, so another store can play its party."""
    NatsServer(shop)
    shop.write("program.py", TWO_TASKS)
    program = shop.python("program.py")
    program.wait_until(lambda: len(program.output.split()) == 2)
    assert (program.terminate(), "Traceback" in program.log) == (143, False)
    for role in ("Buyer", "Seller"):
        shop.start(role, "--nats", "--state", "other")


@pytest.mark.parametrize(("flag", "has_events"), [("--no-values", True), ("--quiet", False)])
def test_values_can_be_kept_out_of_the_output(shop, flag, has_events):
    seller = shop.python("run.py", "Seller", "--json", flag)
    shop.start("Buyer", "--start", 1).wait_for_events("ends")
    seller.terminate()
    assert ("some item" in seller.output, bool(seller.output)) == (False, has_events)
    assert "some item" in json.dumps(shop.history("Seller"))
