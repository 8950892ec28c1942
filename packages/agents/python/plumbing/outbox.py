"""What a role has sent and its receiver has not yet acknowledged. It is part of the store."""

from __future__ import annotations

from collections import Counter
from typing import NamedTuple

from .design import Morph
from .link import SYSTEM
from .store import Store
from .values import Value, encode


class Outgoing(NamedTuple):
    number: int
    # Unique among all that this role ever sends, even after it has started with a fresh store.
    id: str
    # One JSON object, as the receiver gets it.
    item: bytes
    # Otherwise it is a refusal, which is no BSPL message.
    is_message: bool


class Outbox:
    def __init__(self, store: Store, role: str) -> None:
        self._store = store
        self._database = store.database
        self._id_prefix = f"{store.setting('id')}-"
        self._meta = encode({"system": SYSTEM, "from": role, "id": ""})[:-2]
        # For each receiver, how many items wait for it.
        self.counts = Counter[str](dict(self._database.read("SELECT receiver, count(*) FROM outbox GROUP BY receiver")))
        # The items up to this number are durable. Only those may leave.
        ((self._released,),) = self._database.read("SELECT coalesce(max(id), 0) FROM outbox")
        self._last = self._released

    def add_message(self, enactment: int, morph: Morph, payload: bytes) -> None:
        self._add(morph.receiver, enactment, self._store.schema_id(morph), payload)

    def add_refusal(self, receiver: str, enactment: int, refusal: Value) -> None:
        self._add(receiver, enactment, None, encode(refusal))

    def release(self) -> None:
        """Call it after each commit."""
        self._released = self._last

    def after(self, receiver: str, number: int, limit: int) -> list[Outgoing]:
        """The next durable items for a receiver, oldest first."""
        if number >= self._released or not self.counts[receiver]:
            return []
        sql = "SELECT id, schema, payload FROM outbox WHERE receiver = ? AND id > ? AND id <= ? ORDER BY id LIMIT ?"
        return [self._outgoing(*row) for row in self._database.read(sql, receiver, number, self._released, limit)]

    def remove(self, receiver: str, number: int) -> None:
        sql = "DELETE FROM outbox WHERE id = ? AND receiver = ?"
        self.counts[receiver] -= self._database.change(sql, number, receiver)

    def number_of(self, item_id: object) -> int | None:
        """None where the id is not one of ours."""
        if not isinstance(item_id, str) or not item_id.startswith(self._id_prefix):
            return None
        digits = item_id.removeprefix(self._id_prefix)
        return int(digits) if digits.isdecimal() and len(digits) < 18 else None

    def acknowledges(self, peer: str) -> bool | None:
        """Whether the peer speaks more than plain BSPL. None until it has sent something."""
        answer: bool | None = self._store.setting(f"acknowledges {peer}")
        return answer

    def learn_of(self, peer: str, acknowledges: bool) -> None:
        """One stray message must not turn resending off, so a peer that has once acknowledged stays one that does."""
        self._store.set_setting(f"acknowledges {peer}", acknowledges or bool(self.acknowledges(peer)))

    def _add(self, receiver: str, enactment: int, schema: int | None, payload: bytes) -> None:
        sql = "INSERT INTO outbox (receiver, enactment, schema, payload) VALUES (?, ?, ?, ?)"
        self._last = self._database.insert(sql, receiver, enactment, schema, payload)
        self.counts[receiver] += 1

    def _outgoing(self, number: int, schema: int | None, payload: bytes) -> Outgoing:
        item_id = f"{self._id_prefix}{number}"
        morph = None if schema is None else self._store.morph_of(schema)
        head = b'"schema":%b,"payload"' % encode(morph.wire_name) if morph else b'"refusal"'
        item = b'{%b:%b,"meta":%b%b"}}' % (head, payload, self._meta, item_id.encode())
        return Outgoing(number, item_id, item, morph is not None)
