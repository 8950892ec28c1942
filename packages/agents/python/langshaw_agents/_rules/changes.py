"""What changes in an enactment, as plain data. The rules list the changes, and the engine stores them."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Literal, NamedTuple, TypeAlias

from .contract import Schema
from .events import Event
from .knowledge import Address
from .values import Value

WaitKind = Literal["decision", "grant", "action", "timer", "version"]
# open: the role owes an action, or is owed one.
# dormant: it is not open, but a message may still come or go. In doubt an enactment is dormant.
# settled: no message can ever come or go.
Phase = Literal["open", "dormant", "settled"]


class Subject(NamedTuple):
    """
    What a note is about. A note is something that the role has decided or learnt, and that is in no message.

    start: the role wants to open the enactment.
    request: it wants this binding of an inner key.
    ask: the values of an action that awaits a grant.
    refusal: the action that has blocked such an action.
    timer: when it is due, or None once it has run out.
    abandoned: the party that has abandoned the enactment, and its reason.
    queued: the values of an action that waits until the role's earlier asks are answered.
    suspended: the role takes no action here until the operator resumes the enactment.
    """

    kind: Literal["start", "request", "ask", "refusal", "timer", "abandoned", "queued", "suspended"]
    address: Address
    # Of the action or the timer.
    name: str = ""


class Note(NamedTuple):
    value: Value
    time: float


class NoteChange(NamedTuple):
    subject: Subject
    # None where it is removed.
    note: Note | None


class NewMessage(NamedTuple):
    schema: Schema
    # As JSON, spelt as on the wire.
    payload: bytes
    time: float


class Notice(NamedTuple):
    """Something to tell another role outside of BSPL."""

    kind: Literal["refusal", "abandon"]
    role: str
    content: Mapping[str, Value]


Change: TypeAlias = NewMessage | NoteChange | Notice | Event


class Status(NamedTuple):
    """What the store keeps about an enactment, so that it can be counted and picked without being read."""

    condition: Phase
    has_offers: bool
    is_suspended: bool
    # The kind, the name and the role of each thing that it waits for.
    awaits: tuple[tuple[WaitKind, str, str], ...]
