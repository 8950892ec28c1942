"""Versions side by side, and upgrades with open enactments, also from the release that had none."""

import itertools
import json
import shutil
from collections import defaultdict

import pytest

from support import FIXTURES, SHOP, NatsServer, audit, flags_for, langshaw, run, until, wait_for

SIZED = SHOP.replace("Order(ID, item)", "Order(ID, item, size)").replace(": item", ": item, size")
THANKED = SIZED.replace("sayso", "  Seller: Thank(ID, Order)\nsayso")

BEFORE = """Flight
who Drone, Tower, Pad
what ID key, Land or Reassign
do
  Drone: Approach(ID) Land(ID, Ready, spot)
  Pad: Ready(ID, Approach)
  Tower: Reassign(ID, Approach, spot)
sayso
  Tower > Drone: spot
"""
AFTER = f"{BEFORE}nono Land Reassign\n"

# A flight stays open until the file "go" exists. Each start of the Drone opens ten more.
HESITANT = """
import asyncio, os, random, uuid

from .. import actions
from ..plumbing import Role


async def later(action):
    while not os.path.exists("../go") and random.random() > 0.001:
        await asyncio.sleep(0.05)
    return action


class {role}(Role):
    def ready(self):
        for _ in range(10 if "{role}" == "Drone" else 0):
            self.start(actions.Approach())

    def decide_approach(self, view): pass
    def decide_ready(self, view): return actions.Ready()
    async def decide_land(self, view): return await later(actions.Land(spot="pad"))
    async def decide_reassign(self, view): return await later(actions.Reassign(spot="field"))
"""


@pytest.mark.parametrize("transport", ["udp", "nats"])
@pytest.mark.parametrize("order", list(itertools.permutations(["Drone", "Tower", "Pad"])), ids="-".join)
def test_roles_are_upgraded_one_at_a_time_under_loss_and_kills(project_of, behind_bad_network, order, transport):
    project = project_of(BEFORE)
    for role in order:
        project.write(f"roles/{role.lower()}.py", HESITANT.format(role=role))
    upgraded = project.copy("upgraded")
    assert "is kept in versions/" in upgraded.regenerate(AFTER, "--keep-version")
    projects, flags = {role: project.copy(role) for role in order}, []
    if transport == "nats":
        server, flags = NatsServer(project), ["--nats"]
        for one in projects.values():
            server.share_with(one)
    else:
        behind_bad_network(projects)
    agents = {role: one.start(role, *flags) for role, one in projects.items()}
    agents["Tower"].wait_for_events("hears", 5)
    for role in order:
        agents[role].kill()
        shutil.copytree(
            upgraded.folder, projects[role].folder, dirs_exist_ok=True, ignore=lambda *_: ["addresses.json"]
        )
        agents[role] = projects[role].start(role, *flags)
        if role == "Drone":
            agents[role].wait_for_events("performs", 10)
        if transport == "nats":
            server.process.kill()
            server.start()
    (project.folder.parent / "go").touch()

    def is_over(role):
        counts, ends = (
            projects[role].counts(role),
            [one for one in projects[role].history(role) if one["event"] == "ends"],
        )
        return len(ends) == 20 and not (counts["open"] or counts["undelivered"] or counts["held"])

    wait_for(lambda: all(map(is_over, order)))
    logs = [projects[role].print_history(role) for role in order]
    performed, versions = defaultdict(set), defaultdict(set)
    for event in (event for log in logs for event in log.events()[1:]):
        assert event["event"] != "violation"
        versions[event["keys"]["ID"]].add(event["version"])
        if event["event"] == "performs":
            performed[event["keys"]["ID"]].add(event["action"])
    new = [key for key, own in versions.items() if own == {upgraded.version}]
    assert (len(new), [own for own in versions.values() if len(own) > 1]) == (10, [])
    assert all(len(performed[key] & {"Land", "Reassign"}) == 1 for key in new)
    status, report = audit(upgraded.folder / "source.lsh", [log.output for log in logs], "--also", upgraded.folder)
    assert (status, report["summary"]["statuses"]["complete"]) == (0, 20)


@pytest.mark.parametrize("transport", ["udp", "nats"])
def test_a_message_of_a_version_that_its_receiver_lacks_waits_and_both_sides_say_so(shop, transport):
    flags = flags_for(shop, transport)
    newer = shop.copy("newer")
    newer.regenerate(SHOP.replace("Shop", "Store"), "--keep-version")
    seller = shop.start("Seller", *flags)
    buyer = newer.start("Buyer", "--start", 2, *flags).wait_for_log(f"Seller lacks version {newer.version}.")
    seller.wait_for_log(f"because this project lacks its version, {newer.version}.")
    wait_for(
        lambda: f"2 waiting for the upgrade of Seller to version {newer.version}" in newer.output_of("Buyer", "--open")
    )
    wait_for(lambda: "2 held from Buyer, because this project lacks its version" in shop.output_of("Seller", "--open"))
    seller.terminate()
    newer.start("Seller", "--state", shop.folder / "state", *flags)
    buyer.wait_for_events("ends", 2)


def test_one_set_of_role_files_serves_all_versions(shop, imported):
    old = shop.version
    shop.regenerate(THANKED, "--keep-version")
    plumbing, actions = imported(shop)
    thanked = []

    class Seller(plumbing.Role):
        def decide_thank(self, view):
            thanked.append(view.version)

    with plumbing.testing.Scenario("Seller", Seller) as scenario:
        earlier = scenario.start(actions.Order(item="tea", size="large"), version=old)
        later = scenario.start(actions.Order(item="tea", size="large"))
        assert [(view.version, view.get("size")) for view in (earlier, later)] == [(old, None), (shop.version, "large")]
        assert thanked == [shop.version]
        attempt = earlier.perform(actions.Thank())
        assert (attempt.result(), attempt.reason) == (False, f"Thank is not in version {old}.")
        with pytest.raises(ValueError, match="Order needs a value for size"):
            scenario.start(actions.Order(item="tea"))
        with pytest.raises(plumbing.VersionError, match=f"It has {old}, {shop.version}"):
            scenario.start(actions.Order(item="tea"), version="0" * 12)
    assert shop.finish("simulate.py", "--version", old)[0] == 0


def test_a_message_of_another_version_than_its_enactment_is_a_violation(shop):
    old = shop.version
    shop.regenerate(SHOP.replace("sayso", "  Seller: Thank(ID, Order)\nsayso"), "--keep-version")
    seller = shop.start("Seller")
    shop.send("Seller", [shop.order("1", "tea"), shop.order("1", "tea", version=shop.version)])
    seller.wait_for_events("violation").wait_for_events("hears")
    assert [event["version"] for event in seller.events("hears")] == [old]
    assert seller.events("violation")[0]["reason"] == f"it is of version {shop.version}, and its enactment of {old}"


def test_starting_a_key_again_after_an_upgrade_finds_the_old_enactment(shop, imported):
    old = shop.version
    shop.edit("roles/buyer.py", "Role):", "Role):\n    def ready(self): self.start(key='17')\n")
    shop.start("Buyer").wait_for_events("performs").kill()
    shop.regenerate(SIZED, "--keep-version")
    plumbing, actions = imported(shop)

    async def main():
        async with plumbing.Agent("Buyer") as buyer, plumbing.Agent("Seller"):
            order = await buyer.start(actions.Order(item="some item", size="large"), key="17").ending()
            await until(lambda: not buyer.undelivered)
            return order.version, order.get("size")

    assert run(main()) == (old, None)


@pytest.fixture
def released(shop):
    return shop.released("project-f817a68")


def share_nats(released, shop, transport):
    """The server runs on the configuration that the earlier release has written."""
    if transport == "udp":
        return []
    NatsServer(released).share_with(shop)
    return ["--nats"]


@pytest.mark.parametrize("transport", ["udp", "nats"])
@pytest.mark.parametrize("old_role", ["Buyer", "Seller"])
@pytest.mark.parametrize("release", ["project-f817a68", "project-7cae0c2"])
def test_an_agent_of_an_earlier_release_works_with_a_new_one(shop, release, old_role, transport):
    released = shop.released(release)
    flags = share_nats(released, shop, transport)
    seller = (released if old_role == "Seller" else shop).start("Seller", *flags)
    buyer = (released if old_role == "Buyer" else shop).start("Buyer", "--start", 20, *flags)
    for agent in (seller, buyer):
        agent.wait_for_events("ends", 20)
    seller.wait_for_events("refused", 20)
    assert "ignores" not in seller.log + buyer.log


@pytest.mark.parametrize("transport", ["udp", "nats"])
@pytest.mark.parametrize("first", ["Buyer", "Seller"])
def test_projects_of_the_earlier_release_are_upgraded_with_open_orders(shop, released, first, transport):
    flags = flags_for(released, transport)
    projects = {role: released.copy(role) for role in ("Buyer", "Seller")}
    projects["Seller"].edit("roles/seller.py", "return actions.", "return None and actions.")
    agents = {"Seller": projects["Seller"].start("Seller", *flags)}
    agents["Buyer"] = projects["Buyer"].start("Buyer", "--start", 5, *flags)
    agents["Seller"].wait_for_events("hears", 5)
    wait_for(lambda: "Undelivered: nothing" in projects["Buyer"].output_of("Buyer", "--open"))
    for role in sorted(projects, key=lambda role: role != first):
        project = projects[role]
        agents[role].kill()
        history = project.history(role)
        project.regenerate(SHOP.replace("sayso", "  Seller: Thank(ID, Order)\nsayso"), "--keep-version")
        assert (project.history(role), [path.name for path in project.folder.glob("versions/*")]) == (
            history,
            [shop.version],
        )
        shutil.copy(released.folder / "roles" / "seller.py", project.folder / "roles")
        agents[role] = project.start(role, *flags, *["--start", 5] * (role == "Buyer"))
        if role == first == "Buyer":
            # On NATS, a Seller of that release has sent nothing so far.
            agents[role].wait_for_log("Seller has not been heard from" if flags else "Seller runs an earlier release")
    agents["Buyer"].wait_for_events("ends", 10)
    versions = [event.get("version", shop.version) for event in agents["Buyer"].events("ends")]
    assert sorted(versions, key=shop.version.__ne__) == [shop.version] * 5 + [projects["Buyer"].version] * 5


def test_after_a_rollback_a_peer_of_an_earlier_release_is_still_served(shop, released):
    shop.regenerate(THANKED, "--keep-version")
    shop.regenerate(SHOP, "--keep-version")
    released.start("Seller")
    shop.start("Buyer", "--start", 3).wait_for_events("ends", 3)


def test_an_edit_of_the_rules_alone_is_not_kept_as_a_version(shop):
    shop.write("source.lsh", SHOP.replace("ID key, answer", "ID key, answer, Order"))
    contract = (shop.folder / "protocol.json").read_bytes()
    result = langshaw("agents", shop.folder / "source.lsh", "--out-dir", shop.folder, "--keep-version")
    assert (result.returncode, "give the protocol a new title" in result.stderr) == (2, True)
    assert (shop.folder / "protocol.json").read_bytes() == contract


def test_generating_over_the_earlier_release_removes_its_runtime_and_keeps_the_users_files(shop, released):
    released.finish("simulate.py")
    released.write("plumbing/mine.py", "# Mine\n")
    own = {
        path: path.read_bytes() for path in [*released.folder.glob("roles/[a-z]*.py"), *released.folder.glob("test_*")]
    }
    assert released.regenerate((FIXTURES / "shop.lsh").read_text(encoding="utf-8")).splitlines()[1:] == []

    def plumbing_of(project):
        return {path.name for path in (project.folder / "plumbing").iterdir()} - {"__pycache__"}

    assert plumbing_of(released) == plumbing_of(shop) | {"mine.py"}
    assert own == {path: path.read_bytes() for path in own}
    assert json.loads((released.folder / "protocol.json").read_bytes())["version"] == shop.version
    assert released.python("-m", "pytest").wait() == 0
    assert released.finish("-I", "-S", "simulate.py") == (0, ""), "it needs no installed package"
