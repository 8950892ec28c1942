"""Reads what arrives from the network, and trusts none of it. The manual's page on the wire format has the forms."""

from __future__ import annotations

import json
import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from .._rules.contract import Contract
from .._rules.identity import Parties, as_parties
from .._rules.knowledge import Address
from .._rules.ledger import Message
from .._rules.offers import Offer
from .._rules.values import Value, checked

MAX_ID_LENGTH = 100
MAX_REASON_LENGTH = 1000
VERSION = re.compile("[0-9a-f]{12}")


class UnusableError(Exception):
    """An item cannot be used. The text completes "…, because", and holds no text that a sender is free to choose."""


class Label(NamedTuple):
    """The "meta" of an item."""

    # The role of its sender. An agent on plain bspl may have copied this, and the id, from a message that it answers.
    role: str | None = None
    id: str | None = None
    version: str | None = None
    parties: Parties = ()

    @property
    def party(self) -> str | None:
        return dict(self.parties).get(self.role, self.role) if self.role else None


class Refusal(NamedTuple):
    offer: Offer
    blocker: str


class Abandonment(NamedTuple):
    by: str
    reason: str


class Incoming(NamedTuple):
    # The role that may send it.
    sender: str
    address: Address
    content: Message | Refusal | Abandonment


def decode(data: bytes) -> Value:
    try:
        return json.loads(data)
    except RecursionError:
        raise UnusableError("it is nested too deeply") from None
    except ValueError:
        raise UnusableError("it is not JSON") from None


def meta_of(item: Value) -> Mapping[str, Value]:
    meta = item.get("meta") if isinstance(item, dict) else None
    return meta if isinstance(meta, dict) else {}


def is_name(value: Value) -> bool:
    """Whether it can be the name of a role or of a party."""
    return isinstance(value, str) and value != "" and value.isprintable()


def is_version(value: Value) -> bool:
    return isinstance(value, str) and VERSION.fullmatch(value) is not None


def label_of(item: Value) -> Label:
    """Raises UnusableError."""
    meta = meta_of(item)
    role, item_id, version, parties = meta.get("from"), meta.get("id"), meta.get("version"), meta.get("parties")
    if version is not None and not is_version(version):
        raise UnusableError("its version is not 12 hexadecimal digits")
    if parties is not None and not (isinstance(parties, dict) and all(map(is_name, [*parties, *parties.values()]))):
        raise UnusableError("its parties are no JSON object with a name for each role")
    has_id = isinstance(item_id, str) and 0 < len(item_id) <= MAX_ID_LENGTH
    return Label(role if is_name(role) else None, item_id if has_id else None, version, as_parties(parties or {}))


def read(contract: Contract, role: str, item: Value, label: Label) -> Incoming:
    """The item, as this version has it for this receiver. Raises UnusableError."""
    if isinstance(item, dict) and isinstance(item.get("schema"), str):
        return _read_message(contract, role, item)
    if isinstance(item, dict) and isinstance(item.get("refusal"), dict):
        return _read_refusal(contract, role, item["refusal"])
    if isinstance(item, dict) and isinstance(item.get("abandon"), dict):
        return _read_abandonment(contract, role, item["abandon"], label)
    raise UnusableError('it is no JSON object with a "schema"')


def _read_message(contract: Contract, role: str, item: Mapping[str, Value]) -> Incoming:
    schema = contract.schemas.get(item["schema"])
    if schema is None:
        raise UnusableError("its schema is not of this protocol, or not of this version of it")
    if schema.receiver != role:
        raise UnusableError(f"{schema.name} is meant for {schema.receiver}")
    spelt = item.get("payload")
    if not isinstance(spelt, dict) or spelt.keys() != set(schema.carried.values()):
        raise UnusableError(f"the payload of {schema.name} must have just {', '.join(schema.carried.values())}")
    payload = {name: spelt[spelling] for name, spelling in schema.carried.items()}
    for name, value in payload.items():
        # For an attribute with a type, null is a wrong value like any other, which is a violation.
        if not isinstance(value, str) and (value is not None or name not in contract.types):
            _check_value(name, value, is_key=name in schema.keys)
    address = tuple([(key, payload[key]) for key in schema.keys])
    return Incoming(schema.sender, address, Message(schema, address, payload))


def _check_value(name: str, value: Value, is_key: bool) -> None:
    """For a value that is not text."""
    if value is None or is_key:
        raise UnusableError(f"its {name} is {'null' if value is None else 'not text, as a key must be'}")
    try:
        checked(value)
    except ValueError as error:
        raise UnusableError(f"its {name} is no value: {error}") from None


def _read_refusal(contract: Contract, role: str, refusal: Mapping[str, Value]) -> Incoming:
    name, blocker = refusal.get("action"), refusal.get("blocker")
    action = contract.actions.get(name) if isinstance(name, str) else None
    if action is None or action.role != role or action.decider is None:
        raise UnusableError(f"it refuses no action that {role} must ask for")
    address = _address_in(refusal, action.keys)
    if blocker not in action.blockers.values():
        raise UnusableError(f"its blocker is no action that can block {action.name}")
    return Incoming(action.decider, address, Refusal(Offer(action.name, address), str(blocker)))


def _read_abandonment(contract: Contract, role: str, notice: Mapping[str, Value], label: Label) -> Incoming:
    by, reason = notice.get("by"), notice.get("reason")
    if label.role not in contract.roles or label.role == role or role not in contract.roles:
        raise UnusableError("it is from no other role of the enactment")
    if not is_name(by) or not isinstance(reason, str) or len(reason) > MAX_REASON_LENGTH:
        raise UnusableError("it does not say who has abandoned the enactment, and why")
    return Incoming(str(label.role), _address_in(notice, contract.shared_keys), Abandonment(str(by), reason))


def _address_in(notice: Mapping[str, Value], keys: Sequence[str]) -> Address:
    given = notice.get("keys")
    if not isinstance(given, dict) or not all(isinstance(given.get(key), str) for key in keys):
        raise UnusableError(f"its keys must be {', '.join(keys)}")
    return tuple((key, given[key]) for key in keys)
