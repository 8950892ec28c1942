"""Each seller answers from its own stock. A method can be called twice, so each is safe to repeat."""

import sqlite3
from datetime import UTC, datetime, timedelta
from decimal import Decimal

from .. import actions
from ..plumbing.views import SellerRole, SellerView

# One row for each piece in stock, with the order that it is reserved for.
NEW_STOCK = "CREATE TABLE IF NOT EXISTS stock AS SELECT 'tea' AS item, NULL AS taker FROM (VALUES (1), (2))"
RESERVE = """
    UPDATE stock SET taker = :order
    WHERE rowid = (SELECT rowid FROM stock WHERE item = :item AND (taker IS NULL OR taker = :order) ORDER BY taker DESC)
"""


class Seller(SellerRole):
    def ready(self) -> None:
        self.stock = sqlite3.connect(f"stock-{self.agent.party}.sqlite3", isolation_level=None)
        self.stock.execute(NEW_STOCK)

    def decide_confirm(self, view: SellerView) -> actions.Confirm | None:
        if not self.reserve(view):
            return None
        tomorrow = datetime.now(UTC).date() + timedelta(days=1)
        return actions.Confirm(answer="on its way", price=Decimal("4.50"), ships_on=tomorrow)

    def decide_decline(self, view: SellerView) -> actions.Decline | None:
        return None if self.reserve(view) else actions.Decline(answer="sold out")

    def ended(self, view: SellerView) -> None:
        if "Confirm" not in view:
            self.stock.execute("UPDATE stock SET taker = NULL WHERE taker = ?", [view.keys["ID"]])

    def on_abandoned(self, view: SellerView, party: str, reason: str) -> None:
        self.ended(view)

    def reserve(self, view: SellerView) -> bool:
        return self.stock.execute(RESERVE, {"order": view.keys["ID"], "item": view["item"]}).rowcount > 0
