"""Audits of what running agents print. test_promise.py audits their histories after loss and crashes."""

from support import BASKET, FIXTURES, SHOP, audit

ORDERS = 5


def logs_of_a_run(project):
    seller = project.start("Seller")
    buyer = project.start("Buyer", "--start", ORDERS).wait_for_events("hears", ORDERS)
    seller.wait_for_events("performs", ORDERS)
    for agent in (buyer, seller):
        agent.terminate()
    return [buyer.output, seller.output]


def test_the_logs_of_agents_with_an_inner_key_are_clean(project_of):
    status, report = audit(FIXTURES / "basket.lsh", logs_of_a_run(project_of(BASKET)))
    assert (status, report["summary"]["statuses"]["complete"], report["unreadable"]) == (0, ORDERS, [])


def test_a_seller_that_was_changed_to_confirm_and_decline_is_caught(project_of, shop):
    """Its code is generated from a copy of the protocol that lacks the nono."""
    rigged = SHOP.replace("nono\n  Confirm Decline Cancel\n", "").replace("  Buyer: Cancel(ID, Order, answer)\n", "")
    project = project_of(rigged)
    seller = project.start("Seller")
    project.start("Buyer", "--start", ORDERS)
    seller.wait_until(lambda: len(seller.events("performs")) == 2 * ORDERS).terminate()

    status, report = audit(FIXTURES / "shop.lsh", [seller.output])
    assert (status, report["summary"]["statuses"]["undecided"]) == (3, ORDERS), "the log names another version"
    status, report = audit(FIXTURES / "shop.lsh", [seller.output.replace(project.version, shop.version)])
    assert (status, len(report["enactments"])) == (1, ORDERS)
    for enactment in report["enactments"]:
        assert enactment["reason"] == "Seller performed Confirm and Decline, but a nono forbids both."
        assert (enactment["role"], enactment["protocolLine"], len(enactment["logLines"])) == ("Seller", 13, 2)
