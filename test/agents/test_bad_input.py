"""Bad input, from the network or from the role's own code, never stops an agent or floods its log."""

import json
import re

import pytest

from support import SHOP


def assert_still_works(shop, seller):
    shop.send("Seller", [shop.order("last", "tea")])
    seller.wait_until(lambda: '"last"' in seller.output)
    assert "Traceback" not in seller.log


@pytest.mark.parametrize("flags", [[], ["--json"]])
def test_any_text_can_be_printed_on_a_windows_console(shop, flags):
    seller = shop.python("run.py", "Seller", *flags, env={"PYTHONIOENCODING": "cp1252"})
    seller.wait_until(lambda: "listens" in seller.output)
    shop.send("Seller", [shop.order("\ud800", "\udc00"), shop.order("2", "価格\x1b[2J")])
    assert_still_works(shop, seller)
    assert ("\x1b" in seller.output, seller.log) == (False, "")


def test_each_kind_of_bad_datagram_is_named_once_with_its_sender_and_reason(shop):
    seller = shop.start("Seller")
    deep = json.dumps([shop.order("deep", "ITEM")]).replace('"ITEM"', "[" * 500 + "]" * 500)
    cases = [
        (b"\xff{", "it is not JSON"),
        (b"[" * 60_000, "it is nested too deeply"),
        (b"[" + b"1," * 30_000 + b"1]", 'it is no JSON object with a "schema"'),
        ([{"schema": "Other/Order"}], "its schema is not of this protocol"),
        ([{"schema": "Shop/Confirm"}], "Shop/Confirm is meant for Buyer"),
        ([{"schema": "Shop/Order", "payload": {}}], "the payload of Shop/Order must have just ID, item, Order"),
        ([shop.order(7, "tea")], "its ID is not text"),
        ([shop.order("1", float("nan"))], "its item is no value: JSON has no number nan"),
        (deep.encode(), "its item is no value: a value may be nested at most 100 deep"),
        ([shop.order("1", "tea"), shop.order("1", "rum")], "it contradicts an earlier message: it has another value"),
    ]
    for content, reason in cases:
        shop.send("Seller", content)
        seller.wait_for_log(reason)
    assert_still_works(shop, seller)
    lines = [line for line in seller.log.splitlines() if "does not answer" not in line]
    assert len(lines) == len(cases)
    assert all(
        re.match(r"Seller (ignores|holds|refuses) a message from (Buyer at )?127\.0\.0\.1:\d+, because ", line)
        for line in lines
    )
    assert [event["values"]["item"] for event in seller.events("hears")] == ["tea", "tea"]


@pytest.mark.parametrize(
    ("item", "problem"),
    [
        ({1: "a"}, "only text as the keys"),
        (float("inf"), "no number inf"),
        ({"a"}, "not JSON serializable"),
        ("x" * 70_000, "a message holds at most 60000 bytes"),
    ],
    ids=["a number as a key", "infinity", "a set", "too large"],
)
def test_a_value_that_would_not_arrive_as_it_is_is_refused(shop, imported, item, problem):
    plumbing, actions = imported(shop)
    with plumbing.testing.Scenario("Buyer") as scenario:
        with pytest.raises((TypeError, ValueError), match=problem):
            scenario.start(actions.Order(item=item))
        assert scenario.events == []


def test_a_value_that_is_too_large_is_refused_before_the_ask(project_of, imported):
    plumbing, actions = imported(project_of(SHOP))
    with plumbing.testing.Scenario("Buyer", plumbing.Role) as scenario:
        order = scenario.start(actions.Order(item="x" * 35_000))
        with pytest.raises(ValueError, match="Shop/Confirm would take"):
            scenario.perform(order, actions.Confirm(answer="y" * 65_000))
        scenario.perform(order, actions.Confirm(answer="y" * 35_000))
        assert len(order["answer"]) == 35_000


def test_chinese_text_takes_the_room_of_its_utf8(shop):
    shop.edit("roles/buyer.py", '"some item"', '"茶" * 19_000')
    seller = shop.start("Seller")
    shop.start("Buyer", "--start", 1).wait_for_events("ends")
    assert seller.events("hears")[0]["values"]["item"] == "茶" * 19_000


def test_changing_a_value_does_not_change_the_history(shop, imported):
    plumbing, actions = imported(shop)
    item = ["tea"]
    with plumbing.testing.Scenario("Buyer") as scenario:
        order = scenario.start(actions.Order(item=item))
        item.append("given")
        order["item"].append("read")
        scenario.events[0].values["item"].append("reported")
        assert order["item"] == ["tea"]
