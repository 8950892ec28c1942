"""Refuses a decision whose values would make some message too large, while it can still be changed."""

from __future__ import annotations

from collections.abc import Mapping

from .design import Design
from .knowledge import Address
from .ledger import Ledger
from .values import Value, encode

# A UDP datagram holds 65,507 bytes. The rest is room for a value that another role binds at the same moment.
MAX_MESSAGE_BYTES = 60_000
# For a message's "meta", and its punctuation.
ENVELOPE_BYTES = 150
# Far more than the names in a message take.
NAME_BYTES = 20_000


def check_size(design: Design, ledger: Ledger, address: Address, values: Mapping[str, Value]) -> None:
    """
    Raises ValueError. It tries each message that carries one of the values, whoever sends it. If a later message were
    too large, its sender could do nothing about that, and the enactment would be stuck for good.
    """
    most = len(encode([values, address])) + len(design.attribute_keys) * ledger.largest_message
    if most < MAX_MESSAGE_BYTES - NAME_BYTES:
        return
    known = ledger.known.at(address)
    new = {**values, **dict(address)}.keys() - known.keys()
    payload = {**values, **known, **dict(address)}
    for morph in design.morphs.values():
        message = [morph.wire_name, {spelling: payload.get(name) for name, spelling in morph.carried.items()}]
        size = len(encode(message)) + ENVELOPE_BYTES
        if size > MAX_MESSAGE_BYTES and not new.isdisjoint(morph.carried):
            problem = f"the message {morph.wire_name} would take {size:,} bytes"
            raise ValueError(f"{problem}, and a message holds at most {MAX_MESSAGE_BYTES} bytes")
