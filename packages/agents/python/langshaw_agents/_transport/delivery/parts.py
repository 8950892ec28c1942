"""A message that is too large for its transport travels in parts. Only the whole is stored and acknowledged."""

from __future__ import annotations

import base64
from collections import OrderedDict

from ..._rules.values import Value, encode
from ..wire import UnusableError, meta_of

# As base64, with the rest of its part, this stays below the 9,216 bytes that macOS sends by default.
PART_BYTES = 6000
# What a part takes beside its data and its "meta".
FRAME_BYTES = 80
# Past this, the oldest unfinished message is dropped. Its sender sends it again.
MAX_BYTES_IN_MEMORY = 64 << 20
# What it takes to keep a part, beyond its data.
OVERHEAD_BYTES = 500


def split(data: bytes, party: str, item_id: str, max_bytes: int) -> list[bytes]:
    """No part is larger than `max_bytes`."""
    meta = {"from": party, "id": item_id}
    size = max(1, min(PART_BYTES, (max_bytes - len(encode(meta)) - FRAME_BYTES) * 3 // 4))
    pieces = [data[start : start + size] for start in range(0, len(data), size)]
    return [
        encode({"part": {"index": index, "count": len(pieces), "data": base64.b64encode(piece).decode()}, "meta": meta})
        for index, piece in enumerate(pieces)
    ]


def is_part(item: Value) -> bool:
    return isinstance(item, dict) and "part" in item


class Assembler:
    def __init__(self) -> None:
        self._unfinished: OrderedDict[tuple[str, str, int], dict[int, bytes]] = OrderedDict()
        self._bytes = 0

    def add(self, sender: str, item: Value) -> bytes | None:
        """Returns the whole message, once this part completes it. Raises UnusableError."""
        index, count, data = _read(item["part"])
        message = (sender, str(meta_of(item).get("id"))[:OVERHEAD_BYTES], count)
        pieces = self._unfinished.setdefault(message, {})
        if index not in pieces:
            pieces[index] = data
            self._bytes += len(data) + OVERHEAD_BYTES
        if len(pieces) == count:
            self._drop(message)
            return b"".join(pieces[place] for place in range(count))
        while self._bytes > MAX_BYTES_IN_MEMORY:
            self._drop(next(iter(self._unfinished)))
        return None

    def _drop(self, message: tuple[str, str, int]) -> None:
        self._bytes -= sum(len(piece) + OVERHEAD_BYTES for piece in self._unfinished.pop(message).values())


def _read(part: Value) -> tuple[int, int, bytes]:
    try:
        index, count, data = part["index"], part["count"], base64.b64decode(part["data"], validate=True)
    except (LookupError, TypeError, ValueError):
        raise UnusableError("it is no part of a message") from None
    if type(index) is not int or type(count) is not int or not 0 <= index < count:
        raise UnusableError("it is no part of a message")
    return index, count, data
