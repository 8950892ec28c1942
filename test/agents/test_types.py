"""What a type checker sees of a generated project, and types that differ between versions."""

import re
from decimal import Decimal

import pytest

from support import FREIGHT, SHOP

MISTAKES = """
from decimal import Decimal

from . import actions
from .plumbing.views import BankView, CarrierRole, CarrierView


class Carrier(CarrierRole):
    def ended(self, view: CarrierView) -> None:
        print(view["ready_date"].year, view["readyDate"].year, view["boxes"][0]["kilos"] + 1, "Book" in view)
        now = view["pick_up"]
        view.perform(actions.Quote(price=Decimal(1), pick_up=now, insured=True, volume=1))
        view.perform(actions.Quote(price="20t", pick_up=now, insured=True, volume=1))  # wrong
        print(view["orign"])  # wrong
        print(view.get("orign"))  # wrong
        print(view["origin"]["stret"])  # wrong
        print(view["mode"] == "rail")  # wrong
        print("Bok" in view)  # wrong
        view.perform(actions.Pay())  # wrong
        self.start(actions.Pay())  # wrong

    def decide_quote(self, view: CarrierView) -> actions.Pay:  # wrong
        return actions.Pay()


def never_gets(view: BankView) -> None:
    print(view["origin"])  # wrong
"""


def lines_with_errors(project, env):
    process = project.python("-m", "mypy", "--strict", ".", env=env)
    process.wait()
    return sorted(
        {(file, int(line)) for file, line in re.findall(r"^(\S+):(\d+): error", process.output, re.MULTILINE)}
    )


def test_the_type_checker_reports_each_mistake_and_nothing_else(project_of, installed_runtime):
    project = project_of(FREIGHT)
    project.write("mistakes.py", MISTAKES)
    wrong = [("mistakes.py", number) for number, line in enumerate(MISTAKES.split("\n"), 1) if "# wrong" in line]
    assert lines_with_errors(project, installed_runtime) == wrong


def test_the_type_checker_sees_a_field_that_only_the_new_version_needs(project_of, installed_runtime):
    project = project_of(SHOP)
    project.regenerate(SHOP.replace("Order(ID, item", "Order(ID, gift, item") + "sayso Buyer: gift\n", "--keep-version")
    assert {file for file, _ in lines_with_errors(project, installed_runtime)} == {"roles/buyer.py", "test_seller.py"}


def test_each_enactment_is_checked_by_its_own_version(project_of, imported):
    project = project_of(f"{SHOP}#@ type item: integer\n")
    old = project.version
    project.regenerate(f"{SHOP}#@ type item: decimal\n", "--keep-version")
    plumbing, actions = imported(project)
    with plumbing.testing.Scenario("Seller") as scenario:
        assert scenario.start(actions.Order(item=7), version=old)["item"] == 7
        assert repr(scenario.start(actions.Order(item=Decimal(7)))["item"]) == "Decimal('7')"
        with pytest.raises(ValueError, match="item must be a whole number"):
            scenario.start(actions.Order(item=Decimal(7)), version=old)
        with pytest.raises(ValueError, match="item must be a decimal"):
            scenario.start(actions.Order(item=7))
