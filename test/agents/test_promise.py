"""The promise in docs/running-agents.md, on real processes and both transports."""

import json
import signal
from collections import Counter, defaultdict

import pytest

from support import CRASH, FIXTURES, SHOP, NatsServer, audit, flags_for, wait_for

ROLES = ["Buyer", "Seller"]
ANSWERS = {"Confirm", "Decline", "Cancel"}
POINTS = ["decided", "received", "committing", "committed", "sent", "told of the delivery", "acknowledged", "announced"]

# Each decision has a new value, so one that is taken twice shows. Each call leaves a line in a file.
FICKLE_ROLE = """
import json, os, random, uuid

import actions
from plumbing import Role


def note(method, view, value=None):
    with open("{role}.calls", "a") as file:
        file.write(json.dumps([method, view.keys["ID"], value]) + "\\n")
    return value


def new_value(action, view):
    return note(action, view, uuid.uuid4().hex)


class {role}(Role):
    def ready(self):
        for number in range(int(os.environ.get("ORDERS", 0)) if "{role}" == "Buyer" else 0):
            self.start(key=str(number))

    def decide_order(self, view):
        return actions.Order(item=new_value("Order", view))

    def decide_cancel(self, view):
        return actions.Cancel(answer=new_value("Cancel", view)) if random.random() < 0.3 else None

    def decide_confirm(self, view):
        return actions.Confirm(answer=new_value("Confirm", view)) if random.random() < 0.5 else None

    def decide_decline(self, view):
        return actions.Decline(answer=new_value("Decline", view))

    def heard_order(self, view):
        note("heard_order", view)

    def ended(self, view):
        note("ended", view)
"""


@pytest.fixture
def fickle(project_of):
    project = project_of(SHOP)
    for role in ROLES:
        project.write(f"roles/{role.lower()}.py", FICKLE_ROLE.format(role=role))
    return project


def calls_of(project, role):
    path = project.folder / f"{role}.calls"
    return [json.loads(line) for line in path.read_text().split("\n")[:-1]] if path.exists() else []


def have_ended(projects, count):
    ended = [{key for method, key, _ in calls_of(projects[role], role) if method == "ended"} for role in ROLES]
    return all(len(keys) == count for keys in ended)


def assert_promise_kept(projects, count, crashes=0):
    values, actions = defaultdict(set), defaultdict(Counter)
    printed = {role: project.print_history(role) for role, project in projects.items()}
    for role, project in projects.items():
        history, calls = [event for event in printed[role].events() if "keys" in event], calls_of(project, role)
        last_decided = {(method, key): value for method, key, value in calls}
        for event in history:
            key = event["keys"]["ID"]
            for name, value in event["values"].items():
                values[key, name].add(value)
            if event["event"] == "performs":
                actions[key][event["action"]] += 1
                assert last_decided[event["action"], key] in event["values"].values(), "it was decided again"
        assert len([event for event in history if event["event"] == "ends"]) == count
        for method in ["ended", *["heard_order"] * (role == "Seller")]:
            told = Counter(key for called, key, _ in calls if called == method)
            assert len(told) == count
            assert max(told.values()) <= 1 + crashes
    assert all(len(seen) == 1 for seen in values.values()), "a parameter has two values"
    assert len(actions) == count
    assert all(done["Order"] == 1 and sum(done[answer] for answer in ANSWERS) == 1 for done in actions.values())
    status, report = audit(FIXTURES / "shop.lsh", [process.output for process in printed.values()])
    assert (status, report["summary"]["statuses"]["complete"], len(report["enactments"])) == (0, count, count)


@pytest.mark.parametrize("transport", ["udp", "nats"])
@pytest.mark.parametrize("point", POINTS)
def test_a_crash_at_each_point(fickle, transport, point):
    """Each role dies twice. An order is opened only when all before it have ended, so the point is always reached."""
    flags = flags_for(fickle, transport)
    projects, lives, agents, orders = dict.fromkeys(ROLES, fickle), Counter(), {}, 0

    def revive(role):
        lives[role] += 1
        program = [CRASH, point, lives[role]] if lives[role] <= 2 else ["run.py"]
        agents[role] = fickle.python(*program, role, *flags, env={"ORDERS": str(orders)})

    def supervise():
        for role in ROLES:
            if not agents[role].is_running:
                assert agents[role].wait() == -signal.SIGKILL, agents[role].log
                revive(role)
        return have_ended(projects, orders)

    revive("Seller")
    while min(lives[role] for role in ROLES) <= 2:
        orders += 10
        if "Buyer" in agents:
            agents["Buyer"].kill()
            lives["Buyer"] -= 1
        revive("Buyer")
        wait_for(supervise)
    assert_promise_kept(projects, orders, crashes=2 + orders // 10)


def test_lost_repeated_and_reordered_datagrams(fickle, behind_bad_network):
    projects = {role: fickle.copy(role) for role in ROLES}
    behind_bad_network(projects)
    projects["Seller"].start("Seller")
    projects["Buyer"].start("Buyer", "--start", 100)
    wait_for(lambda: have_ended(projects, 100))
    assert_promise_kept(projects, 100)


@pytest.mark.parametrize("transport", ["udp", "nats"])
def test_a_burst_for_a_peer_that_starts_late(fickle, transport):
    flags, projects = flags_for(fickle, transport), dict.fromkeys(ROLES, fickle)
    buyer = fickle.start("Buyer", "--start", 1500, *flags).wait_for_log("Seller does not answer.")
    fickle.start("Seller", *flags)
    wait_for(lambda: have_ended(projects, 1500))
    assert_promise_kept(projects, 1500)
    silent, back = buyer.log.splitlines()[:2]
    assert silent.startswith("Seller does not answer. Buyer keeps trying, with ")
    assert back == "Seller answers again."


def test_the_nats_server_and_the_agents_are_killed_in_mid_run(fickle):
    server, projects = NatsServer(fickle), dict.fromkeys(ROLES, fickle)

    def start(role):
        return fickle.python("run.py", role, "--json", "--nats", env={"ORDERS": "1500"})

    seller, buyer = start("Seller"), start("Buyer")
    buyer.wait_for_events("hears", 50)
    server.process.kill()
    buyer.wait_for_log("cannot reach the NATS server")
    seller.kill()
    seller = start("Seller")
    server.start()
    buyer.wait_for_log("has reached the NATS server")
    buyer.kill()
    assert "Traceback" not in buyer.log
    start("Buyer")
    wait_for(lambda: have_ended(projects, 1500))
    assert_promise_kept(projects, 1500, crashes=1)


def test_an_agent_that_ends_says_what_is_undelivered(shop):
    status, log = shop.finish("run.py", "Buyer", "--start", 3, "--stop-when-idle", 0.1)
    assert status == 0
    assert "Buyer ends with 3 open enactments. --open lists them." in log
    assert "Buyer ends with 3 messages for Seller undelivered." in log
