"""What tells one enactment from another: its keys, and its parties."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import NamedTuple, TypeAlias

from .knowledge import Address

# Roles with their parties, sorted. A role whose party has the role's own name is left out.
Parties: TypeAlias = tuple[tuple[str, str], ...]


class Identity(NamedTuple):
    # The keys that all actions share.
    keys: Address
    parties: Parties = ()

    def party_of(self, role: str) -> str:
        return dict(self.parties).get(role, role)

    def cast(self, roles: Iterable[str]) -> dict[str, str]:
        """The party of each of the roles."""
        named = dict(self.parties)
        return {role: named.get(role, role) for role in roles}


def as_parties(cast: Mapping[str, str]) -> Parties:
    return tuple(sorted((role, party) for role, party in cast.items() if party != role))
