"""A role's methods that raise, are cancelled or take long, and the timers and results around them."""

import asyncio
import gc
import importlib
import time
import weakref

import pytest

from support import run, until, wait_for


@pytest.mark.parametrize("method", ["heard_order", "ended"])
@pytest.mark.parametrize("error", [OSError, asyncio.CancelledError])
@pytest.mark.parametrize("is_async", [False, True])
def test_a_method_is_called_until_it_has_returned_once(shop, imported, method, error, is_async):
    plumbing, actions = imported(shop)
    calls = []

    def fail_three_times(self, view):
        calls.append(view.keys["ID"])
        if len(calls) <= 3:
            raise error

    async def fail_later(self, view):
        fail_three_times(self, view)

    seller = type("Seller", (plumbing.Role,), {method: fail_later if is_async else fail_three_times})
    with plumbing.testing.Scenario("Seller", seller, allow_failures=True) as scenario:
        scenario.perform(scenario.start(actions.Order(item="tea"), key="1"), actions.Cancel(answer="no"))
        scenario.advance(1)
        scenario.restart()
        scenario.advance(3600)
        scenario.restart()
        assert (calls, len(scenario.failures)) == (["1"] * 4, 3)


def test_the_error_of_another_store_is_a_failure_like_any_other(shop, imported):
    plumbing, actions = imported(shop)

    class Seller(plumbing.Role):
        has_failed = False

        async def decide_confirm(self, view):
            if not self.has_failed:
                self.has_failed = True
                raise plumbing.StoreAccessError
            return actions.Confirm(answer="yes")

    with plumbing.testing.Scenario("Seller", Seller, allow_failures=True) as scenario:
        order = scenario.start(actions.Order(item="tea"))
        scenario.advance(1)
        assert (scenario.performed(order), len(scenario.failures)) == (["Confirm"], 1)


def test_a_cancelled_error_from_a_method_does_not_end_the_agent(shop):
    shop.edit("roles/seller.py", '"""The enactment is complete."""', 'raise __import__("asyncio").CancelledError')
    seller = shop.start("Seller")
    shop.start("Buyer", "--start", 1).wait_for_events("ends").terminate()
    seller.wait_for_log("something that it waited for was cancelled")
    shop.start("Buyer", "--start", 1).wait_for_events("ends")
    assert seller.terminate() == 143


def test_a_cancelled_timer_is_not_retried(shop, imported):
    plumbing, actions = imported(shop)
    calls = []

    class Seller(plumbing.Role):
        def heard_order(self, view):
            view.set_timer("remind", 10)

        def heard_cancel(self, view):
            view.cancel_timer("remind")

        def on_timer(self, view, name):
            calls.append(name)
            raise OSError

    with plumbing.testing.Scenario("Seller", Seller, allow_failures=True) as scenario:
        order = scenario.start(actions.Order(item="tea"))
        scenario.advance(11)
        scenario.perform(order, actions.Cancel(answer="no"))
        scenario.advance(3600)
        scenario.restart()
    assert calls == ["remind", "remind"]


def test_a_retry_does_not_follow_the_wall_clock(shop, imported, monkeypatch):
    plumbing, actions = imported(shop)
    surroundings = importlib.import_module("langshaw_agents._engine.runner").Surroundings
    calls = []

    def wall_clock():
        return time.time() - (86_400 if len(calls) > 0 and calls[0] == "has failed" else 0)

    class Buyer(plumbing.Role):
        def decide_cancel(self, view):
            if not calls:
                asyncio.get_running_loop().call_soon(calls.append, "has failed")
                raise OSError
            return actions.Cancel(answer="no")

    listener, _, *rest = surroundings.__new__.__defaults__
    monkeypatch.setattr(surroundings.__new__, "__defaults__", (listener, wall_clock, *rest))

    async def main():
        async with plumbing.Agent("Buyer", Buyer()) as buyer, plumbing.Agent("Seller", plumbing.Role()):
            return await buyer.start(actions.Order(item="tea")).ending()

    assert "Cancel" in run(main())


def test_a_waiter_that_gives_up_affects_no_other_and_costs_no_memory(shop, imported):
    plumbing, actions = imported(shop)

    async def main():
        async with plumbing.Agent("Buyer") as buyer:
            order = await buyer.start(actions.Order(item="tea"))
            shared, dropped = order.ending(), order.ending()
            patient = asyncio.ensure_future(shared)
            for result in (shared, dropped):
                with pytest.raises(TimeoutError):
                    await asyncio.wait_for(result, 0.01)
            await order.until("Order")
            reference = weakref.ref(dropped)
            del result, dropped
            await until(lambda: gc.collect() >= 0 and reference() is None)
            called = []
            order.ending().add_done_callback(called.append)
            await order.until("Order")
            gc.collect()
            async with plumbing.Agent("Seller"):
                assert [await patient, await shared, len(called)] == [order, order, 1]

    run(main())


def test_a_scenario_moves_the_clock_for_sleep(shop, imported):
    plumbing, actions = imported(shop)
    ticks = []

    class Seller(plumbing.Role):
        async def ready(self):
            while True:
                await asyncio.sleep(3600)
                ticks.append(1)

        async def decide_confirm(self, view):
            await asyncio.sleep(0.2 if view["item"] == "quick" else 90)
            return actions.Confirm(answer=await asyncio.to_thread(str, "yes"))

    with plumbing.testing.Scenario("Seller", Seller) as scenario:
        quick, slow = (scenario.start(actions.Order(item=item)) for item in ("quick", "slow"))
        scenario.advance(80)
        assert [scenario.performed(quick), scenario.performed(slow)] == [["Confirm"], []]
        scenario.advance(10)
        assert scenario.performed(slow) == ["Confirm"]
        scenario.advance(4 * 86_400)
        assert len(ticks) == 96


def test_starting_a_used_key_with_other_values_says_so(shop, imported, caplog):
    plumbing, actions = imported(shop)

    async def main():
        async with plumbing.Agent("Buyer") as buyer, plumbing.Agent("Seller"):
            return [(await buyer.start(actions.Order(item=item), key="1")).conflicts for item in (1, 1.0, True)]

    assert run(main()) == [[], [], ["item"]]
    assert caplog.messages[:1] == [
        'Buyer has started ID="1" before, with another value for item. The earlier value stands.'
    ]


@pytest.mark.parametrize("is_async", [False, True])
def test_a_method_that_takes_long_is_logged_once_with_its_enactment(shop, imported, caplog, monkeypatch, is_async):
    plumbing, actions = imported(shop)
    monkeypatch.setattr("langshaw_agents._engine.calls.SECONDS_UNTIL_SLOW", 0.2)
    monkeypatch.setattr("langshaw_agents._engine.service.SECONDS_BETWEEN_LOOKS_FOR_SLOW_CALLS", 0.01)

    def block(self, view):
        wait_for(lambda: caplog.messages)
        time.sleep(0.1)
        return actions.Cancel(answer="no")

    async def wait(self, view):
        return await asyncio.to_thread(block, self, view)

    async def main():
        role = type("Buyer", (plumbing.Role,), {"decide_cancel": wait if is_async else block})()
        async with plumbing.Agent("Buyer", role) as buyer:
            caplog.clear()
            await buyer.start(actions.Order(item="tea"), key="17").ending()

    run(main())
    slow = [message for message in caplog.messages if "for a minute" in message]
    assert slow == ['Buyer has been in decide_cancel for a minute, for the enactment ID="17".']
