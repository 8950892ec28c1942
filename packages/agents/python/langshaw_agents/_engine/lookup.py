"""From a key that a user gives to an enactment."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from .._errors import AmbiguousKeyError, PartyError
from .._log import describe_values, printable
from .._project.directory import Directory, list_of
from .._rules.contract import Contract
from .._rules.identity import Identity
from .._rules.knowledge import Address
from .._store import Store
from .acts import as_key
from .enactments import Enactments, StoredEnactment
from .role import Cast, Key


def address_of(contract: Contract, key: Key) -> Address:
    names = contract.shared_keys
    if isinstance(key, Mapping) and key.keys() != set(names):
        raise ValueError(f"an enactment is named by {' and '.join(names)}")
    return tuple([(name, as_key(key[name] if isinstance(key, Mapping) else key)) for name in names])


def aliases_of(identity: Identity, contracts: Iterable[Contract]) -> list[Identity]:
    """The same values and parties, under the names that other versions have for their keys."""
    own, values = zip(*identity.keys, strict=True)
    namings = {
        one.shared_keys for one in contracts if len(one.shared_keys) == len(own) and set(one.shared_keys) != set(own)
    }
    return [Identity(tuple(zip(names, values, strict=True)), identity.parties) for names in sorted(namings)]


def identities_with(
    store: Store, contracts: Iterable[Contract], key: Key, unsaved: Iterable[Identity]
) -> list[Identity]:
    """Versions may differ in the names of their keys. Raises ValueError where the key fits none of them."""
    by_keys = {contract.shared_keys: contract for contract in contracts}
    fitting = [one for names, one in by_keys.items() if not isinstance(key, Mapping) or key.keys() == set(names)]
    addresses = [address_of(contract, key) for contract in fitting or list(by_keys.values())[-1:]]
    new = [identity for identity in unsaved if identity.keys in addresses]
    stored = [row.identity for address in addresses for row in store.rows.with_keys(address)]
    return list(dict.fromkeys(stored + new))


def pick(
    enactments: Enactments, identities: list[Identity], directory: Directory, parties: Cast
) -> StoredEnactment | None:
    """The one that has these parties. Raises PartyError and AmbiguousKeyError."""
    matching = [one for one in identities if all(one.party_of(role) == party for role, party in parties.items())]
    if len(matching) > 1:
        if len({one.parties for one in matching}) == 1:
            names = list_of(",".join(f"{name}={value}" for name, value in one.keys) for one in matching)
            raise AmbiguousKeyError(
                printable(f"Several versions have an enactment with that key. Choose one: {names}.")
            )
        roles = sorted({role for one in matching for role, _ in one.parties})
        choices = (" and ".join(f"{role}={party}" for role, party in one.cast(roles).items()) for one in matching)
        problem = f"{len(matching)} enactments have the key {describe_values(dict(matching[0].keys))}."
        raise AmbiguousKeyError(printable(f"{problem} Choose one by its parties: {list_of(choices)}."))
    if not matching:
        # A party that has left addresses.json still has its enactments, so this comes last.
        for role, party in parties.items():
            if not directory.parties_of(role):
                raise PartyError(printable(f"{role} is no role. The roles are {list_of(directory.project.roles)}."))
            directory.choose(role, party, f"to play {role}")
    return enactments.find(matching[0]) if matching else None
