"""Refuses a decision whose values would make some message too large for a datagram, while it can still be changed."""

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

    Values that this role does not know can still make a message larger. Such a message travels in parts.
    """
    contract = ledger.contract
    most = len(encode([values, address])) + len(contract.attribute_keys) * ledger.largest_message
    if most < MAX_MESSAGE_BYTES - NAME_BYTES:
        return
    known = ledger.known.at(address)
    new = {**values, **dict(address)}.keys() - known.keys()
    payload = {**values, **known, **dict(address)}
    for schema in contract.schemas.values():
        message = [schema.name, {spelling: payload.get(name) for name, spelling in schema.carried.items()}]
        size = len(encode(message)) + ENVELOPE_BYTES
        if size > MAX_MESSAGE_BYTES and not new.isdisjoint(schema.carried):
            problem = f"the message {schema.name} would take {size:,} bytes"
            raise ValueError(f"{problem}, and a message holds at most {MAX_MESSAGE_BYTES} bytes")
