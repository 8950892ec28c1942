"""What a role must remember across a crash. All SQL is here, apart from the migrations in _compat."""

from .files import as_owner_of as as_owner_of, back_up as back_up, make_private as make_private, restore as restore
from .mail import (
    HeldCount as HeldCount,
    HeldItem as HeldItem,
    ItemKind as ItemKind,
    NewItem as NewItem,
    OutgoingItem as OutgoingItem,
    Stage as Stage,
)
from .rows import Row as Row, Selection as Selection
from .store import Store as Store, StoredMessage as StoredMessage
