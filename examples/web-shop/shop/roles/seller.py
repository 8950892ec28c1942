"""Each seller answers from its own stock. A method can be called twice, so each is safe to repeat."""

import sqlite3

from .. import actions
from ..plumbing import Role, View

# One row for each piece in stock, with the order that it is reserved for.
NEW_STOCK = "CREATE TABLE IF NOT EXISTS stock AS SELECT 'tea' AS item, NULL AS taker FROM (VALUES (1), (2))"
RESERVE = """
    UPDATE stock SET taker = :order
    WHERE rowid = (SELECT rowid FROM stock WHERE item = :item AND (taker IS NULL OR taker = :order) ORDER BY taker DESC)
"""


class Seller(Role):
    def ready(self) -> None:
        self.stock = sqlite3.connect(f"stock-{self.agent.party}.sqlite3", isolation_level=None)
        self.stock.execute(NEW_STOCK)

    def decide_confirm(self, view: View) -> actions.Confirm | None:
        return actions.Confirm(answer="on its way") if self.reserve(view) else None

    def decide_decline(self, view: View) -> actions.Decline | None:
        return None if self.reserve(view) else actions.Decline(answer="sold out")

    def ended(self, view: View) -> None:
        if "Confirm" not in view:
            self.stock.execute("UPDATE stock SET taker = NULL WHERE taker = ?", [view.keys["ID"]])

    def on_abandoned(self, view: View, party: str, reason: str) -> None:
        self.ended(view)

    def reserve(self, view: View) -> bool:
        return self.stock.execute(RESERVE, {"order": view.keys["ID"], "item": view["item"]}).rowcount > 0
