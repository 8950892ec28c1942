"""A role over HTTP: what it answers, and that nothing is lost."""

import itertools
import json
from concurrent.futures import ThreadPoolExecutor

import pytest
from openapi_spec_validator import validate

from http_support import Served
from support import BASKET, FREIGHT, ROOT, SHOP, flags_for, wait_for

AUCTION = (ROOT / "packages/agents/python/tests/fixtures/auction.lsh").read_text(encoding="utf-8")
BOOKING = {"readyDate": "2026-03-01", "mode": "sea", "origin": {"street": "a", "zip": "1"}, "boxes": [], "note": 1}
each_transport = pytest.mark.parametrize("transport", ["udp", "nats"])


def test_each_status_of_an_action(shop):
    buyer, seller = Served(shop, "Buyer"), Served(shop, "Seller")
    assert [buyer.act("Order", "1", {"item": item}).status for item in ("tea", "tea", "rum")] == [200, 200, 409]
    assert seller.decision("Confirm") | {"since": ""} == {
        "action": "Confirm",
        "keys": {"ID": "1"},
        "parties": {"Buyer": "Buyer", "Seller": "Seller"},
        "version": shop.version,
        "values": {"item": "tea"},
        "since": "",
        "isOptional": False,
    }
    refused = [
        seller.act("Order", "1"),
        seller.act("Confirm", "2", {"answer": "yes"}),
        seller.act("Confirm", "1"),
        seller.act("Confirm", "1", {"answer": "yes", "tip": 1}),
        seller.act("Confirm", {"Id": "1"}, {"answer": "yes"}),
        seller.act("Confirm", {"ID": 1}, {"answer": "yes"}),
        seller.act("Confirm", "1", {"answer": "yes"}, parties={"Buyer": "nobody"}),
    ]
    assert [one.status for one in refused] == [404, 409, 422, 422, 422, 422, 422]
    assert {one.headers["Content-Type"] for one in refused} == {"application/problem+json"}

    buyer.process.kill()
    assert [seller.act("Confirm", "1", {"answer": one}, wait=0).status for one in ("yes", "no")] == [202, 409]
    buyer.start()
    assert seller.act("Confirm", "1", {"answer": "yes"}).body["status"] == "performed"
    assert seller.act("Decline", "1", {"answer": "no"}).body["blockedBy"] == "Confirm"
    assert (seller.get("/enactments/1")["status"], seller.get("/decisions")["decisions"]) == ("ended", [])


def test_a_wrong_value_is_named(project_of):
    answer = Served(project_of(FREIGHT), "Shipper").act(
        "Book", "1", BOOKING | {"boxes": [{"kilos": "20t", "seal": ""}]}
    )
    assert (answer.status, answer.body["detail"].split(" within")[0]) == (422, "boxes[0].kilos must be a whole number")


def test_lists_are_paged_and_an_enactment_can_be_abandoned(shop):
    buyer = Served(shop, "Buyer")
    for key in "abcde":
        buyer.act("Order", key, {"item": "tea"})
    assert buyer.request("POST", "/enactments/c/abandon", {"reason": "fraud"}).body["status"] == "abandoned"
    for name, expected in [("decisions", "abde"), ("enactments", "abde"), ("events", "abcdec")]:
        pages = [buyer.get(f"/{name}?limit=2")]
        while pages[-1]["next"] is not None:
            pages.append(buyer.get(f"/{name}?limit=2&after={pages[-1]['next']}"))
        assert "".join(one["keys"]["ID"] for page in pages for one in page[name]) == expected
    assert [len(buyer.get(f"/enactments?{query}")["enactments"]) for query in ("key=d*", "olderThan=999")] == [1, 0]


def test_a_client_is_told_of_pruned_events_and_ids_still_grow(shop):
    buyer = Served(shop, "Buyer")
    buyer.act("Order", "1", {"item": "tea"})
    buyer.request("POST", "/enactments/1/abandon", {"reason": "fraud"})
    last = buyer.events()[-1]["id"]
    wait_for(lambda: shop.output_of("Buyer", "--prune", "0s") and not buyer.events())
    buyer.restart()
    assert [buyer.act("Order", key, {"item": "tea"}).status for key in "12"] == [409, 200]
    assert buyer.request("GET", f"/events?after={last - 1}").status == 410
    for query in (f"after={last}", "after=0&skipPruned=true"):
        assert [one["id"] for one in buyer.get(f"/events?{query}")["events"]] == [last + 1]


@each_transport
def test_a_kill_between_request_and_answer_loses_and_doubles_nothing(project_of, transport):
    """With parties, a kept version, an inner key and a handshake. A client follows the events through each kill."""
    project = project_of(AUCTION)
    old = project.version
    project.regenerate(AUCTION.replace("Auction", "Second Auction"), "--keep-version")
    project.set_parties("Buyer", "ann", "bob")
    flags = flags_for(project, transport)
    seller, ann = Served(project, "Seller", *flags), Served(project, "Buyer", *flags, party="ann")
    seen = []

    def act_through_kill(agent, action, keys, **more):
        stream = seller.stream(Last_Event_ID=str(seen[-1]["id"]) if seen else None)
        unanswered = agent.send("POST", f"/actions/{action}", {"keys": keys, **more})
        if len(seen) % 2:
            unanswered.sock.recv(1)
        agent.restart()
        wait_for(lambda: agent.act(action, keys, **more).status == 200)
        for event in stream:
            seen.append(event)
            if (event["action"], event["keys"]) == (action, keys):
                break

    first, second = ({"ID": "1", "Bid": bid} for bid in "ab")
    act_through_kill(seller, "List", {"ID": "1"}, parties={"Buyer": "ann"}, version=old)
    act_through_kill(ann, "Offer", first)
    act_through_kill(ann, "Offer", second)
    act_through_kill(seller, "Close", {"ID": "1"})
    act_through_kill(seller, "Sell", second)
    assert seller.act("Sell", first).body["detail"] == "Sell is blocked by Sell for Bid 'b'."
    assert (seller.act("Pass", first).status, seller.act("Settle", "1").status) == (200, 409)
    act_through_kill(ann, "Pay", second)
    act_through_kill(seller, "Settle", {"ID": "1"})
    assert [one["action"] for one in seen] == ["List", "Offer", "Offer", "Close", "Sell", "Pass", "Pay", "Settle"]
    assert (seen, {one["version"] for one in seen}) == (seller.events()[: len(seen)], {old})


@each_transport
def test_clients_that_decide_at_once_break_no_nono(shop, transport):
    flags = flags_for(shop, transport)
    buyer, seller = Served(shop, "Buyer", *flags), Served(shop, "Seller", *flags)
    keys = [str(number) for number in range(20)]
    for key in keys:
        buyer.act("Order", key, {"item": "tea"})
    wait_for(lambda: len(seller.events("hears")) == len(keys))
    rivals = [(seller, "Confirm"), (seller, "Decline"), (buyer, "Cancel")]
    with ThreadPoolExecutor(6) as pool:
        attempts = itertools.product(keys, rivals)
        statuses = list(pool.map(lambda one: one[1][0].act(one[1][1], one[0], {"answer": "a"}).status, attempts))
    assert [sorted(statuses[start : start + 3]) for start in range(0, 60, 3)] == [[200, 409, 409]] * 20


@pytest.mark.parametrize("text", [SHOP, BASKET, FREIGHT, AUCTION], ids=["shop", "basket", "freight", "auction"])
def test_each_document_is_valid_also_with_a_kept_version(project_of, text):
    project = project_of(text)
    project.regenerate(
        f"{text}do Buyer: Wave(ID, hand)\nsayso Buyer: hand\n".replace("Shipper", "Buyer"), "--keep-version"
    )
    paths = list((project.folder / "openapi").iterdir())
    assert len(paths) > 1
    for path in paths:
        validate(json.loads(path.read_bytes()))


def test_a_document_has_only_what_its_role_gets(project_of):
    document = Served(project_of(FREIGHT), "Bank").get("/openapi.json")
    assert [path for path in document["paths"] if "actions" in path] == ["/actions/Pay"]
    assert ["price" in json.dumps(document), "origin" in document["components"]["schemas"]["Values"]["properties"]] == [
        True,
        False,
    ]


@pytest.mark.parametrize("role", ["Shipper", "Carrier"])
def test_schemathesis_finds_nothing(project_of, role):
    project = project_of(FREIGHT)
    agents = {name: Served(project, name) for name in ("Shipper", "Carrier")}
    for key in "012":
        agents["Shipper"].act("Book", key, BOOKING)
    agents["Carrier"].decision("Quote")
    agent = agents[role]
    # Only the agent knows which parties and versions there are, so it may refuse what the document allows.
    checks = ["--checks", "all", "--exclude-checks", "positive_data_acceptance"]
    brief = ["--seed", 1, "--max-examples", 15, "--phases", "coverage,fuzzing", "--generation-database", "none"]
    project.write("schemathesis.toml", '[parameters]\n"query.wait" = 0\n')
    header = f"Authorization: Bearer {agent.token}"
    run = project.python("-m", "schemathesis.cli", "run", f"{agent.url}/openapi.json", "-H", header, *checks, *brief)
    assert run.wait() == 0, run.output + run.log
    assert "Traceback" not in agent.process.log
