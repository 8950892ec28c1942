"""The Buyer cancels an order that gets no answer in time."""

import os

from .. import actions
from ..plumbing.views import BuyerRole, BuyerView

SECONDS_TO_ANSWER = float(os.environ.get("SECONDS_TO_ANSWER", "60"))


class Buyer(BuyerRole):
    def decide_order(self, view: BuyerView) -> None:
        """Each order comes from app.py."""

    def decide_cancel(self, view: BuyerView) -> None:
        view.set_timer("no answer", SECONDS_TO_ANSWER)

    def on_timer(self, view: BuyerView, name: str) -> None:
        if not view.blocker("Cancel"):
            view.perform(actions.Cancel(answer="no answer in time"))

    def ended(self, view: BuyerView) -> None:
        view.cancel_timer("no answer")
