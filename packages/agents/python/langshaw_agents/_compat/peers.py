"""What each other party can read. Only this file knows the levels of the wire format, and other files ask a `Peer`."""

from __future__ import annotations

from enum import IntEnum

from .._rules.values import Value
from .._store import ItemKind, OutgoingItem, Store

# A level is called a "format" in the store's settings and on the wire.
LEVEL_OF = "format of "
NO_PARTIES = b"[]"

# This asks a party on NATS what it can read. An agent of an earlier release drops what is no JSON, and would never
# acknowledge any other question.
KNOCK = b"knock"
# The name of such an agent's consumer on NATS. It makes no claim.
UNCLAIMED_CONSUMER = "agent"
# Such an agent acknowledges nothing on NATS. This many items are kept for it, in case the server loses its data.
KEPT_WITHOUT_ACKNOWLEDGEMENT = 20_000


class Level(IntEnum):
    # BSPL messages alone, as the bspl package reads them.
    PLAIN = 0
    # Also acknowledgements on UDP, and refusals.
    ACKNOWLEDGING = 1
    # Also versions, parties, parts, abandonment, and acknowledgements on NATS.
    CURRENT = 2


# What our acknowledgements announce as their "format".
OWN_FORMAT = int(Level.CURRENT)


class Peer:
    """Each `note_` method returns whether the peer can now read more than was known."""

    def __init__(self, store: Store, party: str, oldest_version: str, assumed: Level | None) -> None:
        stored = store.setting(LEVEL_OF + party)
        self._level = assumed if stored is None else Level(stored)
        self._store = store
        self._party = party
        # An agent of an earlier release knows just one version, and is taken to have this one.
        self._oldest_version = oldest_version

    @property
    def is_unknown(self) -> bool:
        return self._level is None

    @property
    def is_plain(self) -> bool:
        """Whether it never acknowledges, and reads only BSPL messages."""
        return self._level is Level.PLAIN

    @property
    def is_current(self) -> bool:
        return self._level is Level.CURRENT

    def may_read(self, kind: ItemKind) -> bool:
        """False where it is pointless to keep such an item for this peer."""
        return kind != "refusal" or not self.is_plain

    def must_be_asked_about(self, item: OutgoingItem) -> bool:
        """A peer that has not been heard from may be of an earlier release, and could misread this item."""
        return self.is_unknown and (item.kind == "abandon" or item.version != self._oldest_version)

    def obstacle_to(self, item: OutgoingItem, size: int, max_bytes: float) -> str | None:
        """Why the peer cannot read the item. The text completes "… runs an earlier release, and"."""
        if self.is_current or self.is_unknown:
            return None
        if item.kind == "abandon":
            return "cannot be told that an enactment is abandoned"
        if item.parties != NO_PARTIES:
            return "cannot take part in an enactment with named parties"
        if size > max_bytes:
            return f"cannot get a message of more than {max_bytes:,} bytes"
        if not self.is_plain and item.version != self._oldest_version:
            return f"would take a message of version {item.version} for one of its own version"
        return None

    def note_item(self, has_id: bool, has_version: bool) -> bool:
        return self._learn(Level.PLAIN if not has_id else Level.CURRENT if has_version else Level.ACKNOWLEDGING)

    def note_acknowledgement(self, announced: Value) -> bool:
        is_current = isinstance(announced, int) and announced >= Level.CURRENT
        return self._learn(Level.CURRENT if is_current else Level.ACKNOWLEDGING)

    def _learn(self, level: Level) -> bool:
        """A level never falls, so one stray message cannot turn resending off."""
        if self._level is not None and self._level >= level:
            return False
        self._level = level
        self._store.set_setting(LEVEL_OF + self._party, int(level))
        return True


class Peers(dict[str, Peer]):
    """By party. A party that has not been heard from is added on first use."""

    def __init__(self, store: Store, oldest_version: str, are_current: bool) -> None:
        self._arguments = (store, oldest_version, Level.CURRENT if are_current else None)
        for party in store.settings_under(LEVEL_OF):
            self.__missing__(party)

    def __missing__(self, party: str) -> Peer:
        store, oldest_version, assumed = self._arguments
        return self.setdefault(party, Peer(store, party, oldest_version, assumed))
