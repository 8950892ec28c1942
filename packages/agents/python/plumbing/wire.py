"""Reads what arrives from the network, and trusts none of it. The manual's page on the wire format has the forms."""

from __future__ import annotations

import json
from collections.abc import Mapping
from dataclasses import dataclass

from .design import Design, Morph
from .errors import RejectedError
from .knowledge import Address
from .values import Value, checked

MAX_ID_LENGTH = 100


@dataclass(frozen=True)
class IncomingMessage:
    sender: str
    address: Address
    morph: Morph
    # In the names of the source.
    payload: Mapping[str, Value]


@dataclass(frozen=True)
class IncomingRefusal:
    sender: str
    address: Address
    action: str
    blocker: str


def decode(data: bytes) -> Value:
    try:
        return json.loads(data)
    except RecursionError:
        raise RejectedError("it is nested too deeply") from None
    except ValueError:
        raise RejectedError("it is not JSON") from None


def meta_of(item: Value, name: str) -> str | None:
    meta = item.get("meta") if isinstance(item, dict) else None
    value = meta.get(name) if isinstance(meta, dict) else None
    return value if isinstance(value, str) else None


def id_to_acknowledge(item: Value, sender: str) -> str | None:
    """An agent on plain bspl may copy the "meta" of a message that it answers, so "from" must be the sender."""
    item_id = meta_of(item, "id")
    return item_id if item_id and len(item_id) <= MAX_ID_LENGTH and meta_of(item, "from") == sender else None


def sender_of(design: Design, role: str, item: Value) -> str:
    """The role that may send such an item to this one. Raises RejectedError where none may."""
    if isinstance(item, dict) and isinstance(item.get("refusal"), dict):
        name = item["refusal"].get("action")
        action = design.actions.get(name) if isinstance(name, str) else None
        if action is None or action.role != role or action.decider is None:
            raise RejectedError(f"it refuses no action that {role} must ask for")
        return action.decider
    if not isinstance(item, dict) or not isinstance(item.get("schema"), str):
        raise RejectedError('it is no JSON object with a "schema"')
    morph = design.morphs.get(item["schema"])
    if morph is None:
        raise RejectedError("its schema is not of this protocol, or not of this version of it")
    if morph.receiver != role:
        raise RejectedError(f"{morph.wire_name} is meant for {morph.receiver}")
    return morph.sender


def read(design: Design, sender: str, item: Value) -> IncomingMessage | IncomingRefusal:
    """`sender` is what `sender_of` has returned. Raises RejectedError."""
    if isinstance(item.get("refusal"), dict):
        return _read_refusal(design, sender, item["refusal"])
    morph = design.morphs[item["schema"]]
    spelt = item.get("payload")
    if not isinstance(spelt, dict) or spelt.keys() != set(morph.carried.values()):
        raise RejectedError(f"the payload of {morph.wire_name} must have just {', '.join(morph.carried.values())}")
    payload = {name: spelt[spelling] for name, spelling in morph.carried.items()}
    for name, value in payload.items():
        if value is None or (name in morph.keys and not isinstance(value, str)):
            raise RejectedError(f"its {name} is {'null' if value is None else 'not text, as a key must be'}")
        try:
            checked(value)
        except ValueError as error:
            raise RejectedError(f"its {name} is no value: {error}") from None
    return IncomingMessage(sender, tuple((key, payload[key]) for key in morph.keys), morph, payload)


def _read_refusal(design: Design, sender: str, refusal: Mapping[str, Value]) -> IncomingRefusal:
    action = design.actions[refusal["action"]]
    keys, blocker = refusal.get("keys"), refusal.get("blocker")
    if not isinstance(keys, dict) or not all(isinstance(keys.get(key), str) for key in action.keys):
        raise RejectedError(f"it lacks a key of {action.name}")
    if blocker not in action.blockers.values():
        raise RejectedError(f"its blocker is no action that can block {action.name}")
    return IncomingRefusal(sender, tuple((key, keys[key]) for key in action.keys), action.name, str(blocker))
