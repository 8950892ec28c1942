"""An acknowledgement lists the items that a party has stored. It also says what that party can read."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from .._log import log
from .._rules.values import Value, encode
from .outbox import Outbox
from .peers import Format, Peers
from .wire import is_version, meta_of

MAX_VERSIONS_LISTED = 20


class Acknowledged(NamedTuple):
    # The ids of our items, by their numbers.
    ids: dict[int, str]
    # The party has just started or connected, or wants to know what we can read.
    is_greeting: bool


def is_acknowledgement(item: Value) -> bool:
    return isinstance(item, dict) and isinstance(item.get("acks"), list)


class Acknowledgements:
    def __init__(self, party: str, peers: Peers, outbox: Outbox) -> None:
        # For each party that is owed an acknowledgement, the ids that it must list. The transport takes them out.
        self.owed: dict[str, list[str]] = {}
        # For each party, the versions for want of which we hold items of it.
        self.lacking: dict[str, list[str]] = {}
        self._party = party
        self._peers = peers
        self._outbox = outbox

    def owe(self, party: str, *ids: str) -> None:
        self.owed.setdefault(party, []).extend(ids)

    def write(self, party: str, ids: list[str], is_greeting: bool = False) -> bytes:
        meta: dict[str, Value] = {"from": self._party, "format": int(Format.FULL)}
        if lacking := self.lacking.get(party):
            meta["lacks"] = lacking[:MAX_VERSIONS_LISTED]
        if is_greeting:
            meta["greets"] = True
        return encode({"acks": ids, "meta": meta})

    def read(self, party: str, item: Mapping[str, Value]) -> Acknowledged:
        """Removes the items that it lists from the outbox."""
        meta = meta_of(item)
        spoken = meta.get("format")
        is_full = isinstance(spoken, int) and spoken >= Format.FULL
        self._outbox.learn_format(party, Format.FULL if is_full else Format.ACKNOWLEDGING)
        self._note_lacking(party, meta.get("lacks"))
        if is_greeting := meta.get("greets") is True:
            self.owe(party)
        return Acknowledged(self._outbox.remove(party, item["acks"]), is_greeting)

    def _note_lacking(self, party: str, listed: Value) -> None:
        versions = list(filter(is_version, listed[:MAX_VERSIONS_LISTED])) if isinstance(listed, list) else []
        known = self._peers.versions_lacking(party)
        for version in versions:
            if version not in known:
                log.warning("%s lacks version %s. Messages of that version wait there for its upgrade.", party, version)
        self._peers.set_versions_lacking(party, versions)
