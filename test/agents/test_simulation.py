"""What simulate.py tells the truth about. test/bspl compares its runs with the source."""

import json

import pytest

from support import BASKET, FIXTURES, GYM, SHOP


def enactments_of(project, *flags):
    process = project.python("simulate.py", "--json", *flags)
    assert process.wait() == 0, process.log
    return [[step["action"] for step in one["actions"]] for one in json.loads(process.output)["enactments"]]


def test_a_method_that_raises_is_a_failure_though_the_enactment_is_complete(shop):
    shop.edit("roles/seller.py", '"""The enactment is complete."""', "1 / 0")
    status, log = shop.finish("simulate.py")
    assert (status, "ZeroDivisionError" in log) == (1, True)


def test_like_run_calls_ready_and_offers_no_binding_that_nobody_asked_for(project_of):
    basket = project_of(BASKET)
    assert ["Add", "Add"] in [[one for one in run if one == "Add"] for run in enactments_of(basket, "--enactments", 9)]
    basket.edit("roles/buyer.py", "Role):", "Role):\n    def ready(self): self.start(key='own')\n")
    assert enactments_of(basket, "--enactments", 9, "--like-run") == [["Open", "Add", "Pack"]] * 10


@pytest.mark.parametrize("mode", [[], ["--like-run"]])
@pytest.mark.parametrize("text", [SHOP, BASKET], ids=["shop", "basket"])
def test_loss_and_restarts_follow_the_seed(project_of, text, mode):
    project = project_of(text)
    project.edit("roles/seller.py", "Role):", "Role):\n    def __init__(self): print('Seller starts')\n")
    flags = ["simulate.py", "--enactments", 30, "--loss", 0.3, "--restarts", 0.2, *mode]
    first, again, other = (project.python(*flags, "--seed", seed) for seed in (1, 1, 2))
    assert [first.wait(), again.wait(), other.wait()] == [0, 0, 0], first.output + other.output
    assert first.output == again.output != other.output
    assert first.output.count("Seller starts") > 1


THREE_VOTES = """
import actions
from plumbing import Role


class Judge(Role):
    def heard_open(self, view):
        for vote in (actions.Red(), actions.Green(), actions.Blue()):
            view.another("Vote", vote)

    def decide_settle(self, view):
        return actions.Settle()
"""


def test_a_nono_that_takes_three_bindings_to_break_is_kept(project_of):
    project = project_of((FIXTURES / "jury.lsh").read_text(encoding="utf-8"))
    project.write("roles/judge.py", THREE_VOTES)
    process = project.python("simulate.py", "--enactments", 200, "--like-run", "Clerk", "--json")
    assert process.wait() == 0, process.log
    performed = [{one["action"] for one in run["actions"]} for run in json.loads(process.output)["enactments"]]
    assert {frozenset(actions & {"Settle", "Dismiss"}) for actions in performed} == {
        frozenset({"Settle"}),
        frozenset({"Dismiss"}),
    }


@pytest.mark.parametrize("text", [SHOP, BASKET, GYM], ids=["shop", "basket", "gym"])
def test_an_operator_breaks_nothing_and_nothing_stalls(project_of, text):
    flags = ["--enactments", 100, "--operator", 0.2, "--loss", 0.2, "--restarts", 0.1, "--json"]
    process = project_of(text).python("simulate.py", *flags)
    assert process.wait() == 0, process.log
    assert {one.get("abandoned") for one in json.loads(process.output)["enactments"]} == {True, None}


def test_it_says_how_often_each_action_happened(shop):
    process = shop.python("simulate.py", "--enactments", 10)
    assert process.wait() == 0
    tally, never, _ = process.output.splitlines()[-3:]
    assert (tally.startswith("How often each action happened: Order in 10, "), never) == (
        True,
        "Never happened: Cancel.",
    )
