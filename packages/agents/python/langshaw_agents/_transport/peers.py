"""What an agent has learnt of the other parties. It is kept in the store."""

from __future__ import annotations

from enum import IntEnum

from .._store import Store

FORMAT_OF, LACKS_OF = "format of ", "lacks of "


class Format(IntEnum):
    """How much of the wire format a party speaks."""

    # BSPL messages alone, as the bspl package does.
    PLAIN = 0
    # Also acknowledgements on UDP, and refusals.
    ACKNOWLEDGING = 1
    # Also versions, parties, parts, abandonment, and acknowledgements on NATS.
    FULL = 2


class Peers:
    def __init__(self, store: Store, assumed: Format | None = None) -> None:
        """`assumed` is the format of a party that has not been heard from."""
        self._store = store
        self._assumed = assumed
        self._formats = {party: Format(number) for party, number in store.settings_under(FORMAT_OF).items()}

    def format_of(self, party: str) -> Format | None:
        return self._formats.get(party, self._assumed)

    def speaking(self, least: Format) -> list[str]:
        return [party for party, spoken in self._formats.items() if spoken >= least]

    def learn_format(self, party: str, spoken: Format) -> bool:
        """Returns whether that is news. A format never falls, so one stray message cannot turn resending off."""
        known = self.format_of(party)
        if known is not None and known >= spoken:
            return False
        self._formats[party] = spoken
        self._store.set_setting(FORMAT_OF + party, int(spoken))
        return True

    def versions_lacking(self, party: str) -> list[str]:
        """Those for want of which the party has last said that it holds messages of ours."""
        return list(self._store.setting(LACKS_OF + party) or ())

    def all_versions_lacking(self) -> dict[str, list[str]]:
        return {party: versions for party, versions in self._store.settings_under(LACKS_OF).items() if versions}

    def set_versions_lacking(self, party: str, versions: list[str]) -> None:
        self._store.set_setting(LACKS_OF + party, versions or None)
