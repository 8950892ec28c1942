"""An acknowledgement lists the items that a party has stored. It also says what that party can read."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from ..._compat.peers import OWN_FORMAT
from ..._log import log
from ..._rules.values import Value, encode
from ..._store import Store
from ..wire import is_version, meta_of
from .outbox import LACKS_OF, Outbox

MAX_VERSIONS_LISTED = 20


class Acknowledged(NamedTuple):
    # The ids of our items, by their numbers.
    ids: dict[int, str]
    # The party has just started or connected, or wants to know what we can read.
    is_greeting: bool


def is_acknowledgement(item: Value) -> bool:
    return isinstance(item, dict) and isinstance(item.get("acks"), list)


class Acknowledgements:
    def __init__(self, party: str, store: Store, outbox: Outbox) -> None:
        # For each party that is owed an acknowledgement, the ids that it must list. The route takes them out.
        self.owed: dict[str, list[str]] = {}
        # For each party, the versions that this project needs before it can use that party's held items.
        self.lacking = store.mail.lacking_versions()
        self._party = party
        self._store = store
        self._outbox = outbox

    def owe(self, party: str, *ids: str) -> None:
        self.owed.setdefault(party, []).extend(ids)

    def write(self, party: str, ids: list[str], most: int, is_greeting: bool) -> Iterator[bytes]:
        """Yields at least one acknowledgement. Each lists up to `most` of the ids."""
        meta: dict[str, Value] = {"from": self._party, "format": OWN_FORMAT}
        if lacking := self.lacking.get(party):
            meta["lacks"] = lacking[:MAX_VERSIONS_LISTED]
        if is_greeting:
            meta["greets"] = True
        for start in range(0, len(ids) or 1, most):
            yield encode({"acks": ids[start : start + most], "meta": meta})

    def read(self, party: str, item: Mapping[str, Value]) -> Acknowledged:
        """Removes the items that the acknowledgement lists from the outbox."""
        meta, outbox = meta_of(item), self._outbox
        outbox.unpark_if(outbox.peers[party].note_acknowledgement(meta.get("format")), party)
        self._note_lacking(party, meta.get("lacks"))
        if is_greeting := meta.get("greets") is True:
            self.owe(party)
        return Acknowledged(outbox.remove(party, item["acks"]), is_greeting)

    def _note_lacking(self, party: str, listed: Value) -> None:
        versions = list(filter(is_version, listed[:MAX_VERSIONS_LISTED])) if isinstance(listed, list) else []
        known = self._store.setting(LACKS_OF + party) or []
        for version in versions:
            if version not in known:
                log.warning("%s lacks version %s. Messages of that version wait there for its upgrade.", party, version)
        self._store.set_setting(LACKS_OF + party, versions or None)
        self._outbox.unpark_if(any(version not in versions for version in known), party)
