"""Optional actions: declining one, taking it up later, and waiting for its answer."""

import asyncio
import json

import pytest

from support import ROOT, SECONDS_UNTIL_HUNG

GYM = (ROOT / "examples" / "gym-membership.lsh").read_text(encoding="utf-8")
# The Member hears of the answer only because it must see its values. It never hears of Forward.
ANSWERED = """Gym Membership
who Member, Gym, Desk
what ID key, Admit
do
  Member: Apply(ID, plan) Complain(ID, Admit, grievance)
  Gym: Admit(ID, plan) Forward(ID, grievance)
  Desk: Refund(ID, Forward, amount) Apologise(ID, Forward, excuse)
sayso
  Member: plan, grievance
  Desk: amount, excuse
nono Refund Apologise
#@ optional Complain
#@ Member sees amount, excuse
"""


def test_simulate_sometimes_takes_an_optional_action_and_neither_way_is_a_stall(project_of):
    project = project_of(GYM)
    for flags, outcomes in [([], {True, False}), (["--like-run"], {False})]:
        process = project.python("simulate.py", "--json", "--enactments", 30, *flags)
        assert process.wait() == 0, process.log
        runs = [[step["action"] for step in one["actions"]] for one in json.loads(process.output)["enactments"]]
        assert {"Complain" in run for run in runs} == outcomes


@pytest.mark.parametrize("text", [GYM, ANSWERED], ids=["answered at once", "answered through an unheard action"])
def test_an_enactment_is_open_again_only_while_an_answer_is_owed(project_of, imported, text):
    project = project_of(text)
    plumbing, actions = imported(project)
    desk = project.start("Desk") if "Desk" in text else None

    async def main():
        async with plumbing.Agent("Member") as member, plumbing.Agent("Gym"):
            await member.start(actions.Apply(plan="gold"), key="1").until("Refund")
            assert member.open_count == 0
        async with plumbing.Agent("Member") as member:
            view = member.handle("1")
            assert await view.perform(actions.Complain(grievance="cold showers"))
            answer = view.until("Refund", "Apologise")
            await view.until("Complain")
            (enactment,) = member.open_enactments()
            assert (answer.done(), [wait.name for wait in enactment.waits]) == (False, ["Refund", "Apologise"])
            async with plumbing.Agent("Gym"):
                assert (await answer)["amount"] == "some amount"
            assert member.open_count == 0

    asyncio.run(asyncio.wait_for(main(), SECONDS_UNTIL_HUNG))
    assert desk is None or desk.is_running
