"""What a role must remember across a crash. All SQL is in this package, and other layers use only these names."""

from .files import back_up, make_private, restore
from .mail import HeldCount, HeldItem, ItemKind, NewItem, OutgoingItem, Stage
from .store import Row, Store, StoredMessage

__all__ = [
    "HeldCount",
    "HeldItem",
    "ItemKind",
    "NewItem",
    "OutgoingItem",
    "Row",
    "Stage",
    "Store",
    "StoredMessage",
    "back_up",
    "make_private",
    "restore",
]
