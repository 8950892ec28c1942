"""Refuses a decision whose own values are too large for a datagram, while the decision can still be changed."""

from __future__ import annotations

from collections.abc import Mapping

from .knowledge import Address
from .ledger import Ledger
from .values import Value, encode

# A UDP datagram holds 65,507 bytes, and a peer of an earlier release takes no more.
MAX_MESSAGE_BYTES = 60_000
# For a message's "meta", and its punctuation.
ENVELOPE_BYTES = 150
# Far more than the names in a message take.
NAME_BYTES = 20_000


def check_size(ledger: Ledger, address: Address, values: Mapping[str, Value]) -> None:
    """
    Raises ValueError. It tries each message that carries one of the values, whoever sends it.

    Values that were accepted earlier can make a message larger. Such a message travels in parts.
    """
    if len(encode([values, address])) < MAX_MESSAGE_BYTES - NAME_BYTES:
        return
    contract, known = ledger.contract, ledger.known.at(address)
    payload = {**{name: value for name, value in values.items() if name not in known}, **dict(address)}
    new = payload.keys() - known.keys()
    for schema in contract.schemas.values():
        message = [schema.name, {spelling: payload.get(name) for name, spelling in schema.carried.items()}]
        size = len(encode(message)) + ENVELOPE_BYTES
        if size > MAX_MESSAGE_BYTES and not new.isdisjoint(schema.carried):
            problem = f"the message {schema.name} would take {size:,} bytes"
            raise ValueError(f"{problem}, and a message holds at most {MAX_MESSAGE_BYTES} bytes")
