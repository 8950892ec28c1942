"""Parts of large items, subjects and sockets."""

import json
import random
import socket

import pytest

from langshaw_agents._transport import udp
from langshaw_agents._transport.delivery import parts
from langshaw_agents._transport.nats.credentials import name_in, token_of
from langshaw_agents._transport.wire import UnusableError

# What macOS sends in one datagram by default.
MACOS_DATAGRAM_BYTES = 9216


@pytest.mark.parametrize("most", [1000, 65_505])
@pytest.mark.parametrize("size", [1, parts.PART_BYTES, parts.PART_BYTES + 1, 200_000])
def test_parts_give_the_whole_in_any_order_and_with_repeats(size, most):
    chance = random.Random(size)
    whole = chance.randbytes(size)
    pieces = parts.split(whole, "ann", "x" * 100, most)
    assert max(map(len, pieces)) <= min(most, MACOS_DATAGRAM_BYTES)
    last, *others = chance.sample(pieces, len(pieces))
    assembler = parts.Assembler()
    results = [assembler.add("ann", json.loads(piece)) for piece in [*others, *others, last]]
    assert results == [None] * 2 * len(others) + [whole]


def test_unfinished_messages_take_bounded_memory(monkeypatch):
    monkeypatch.setattr(parts, "MAX_BYTES_IN_MEMORY", 3 * parts.PART_BYTES)
    assembler = parts.Assembler()
    messages = [parts.split(bytes(parts.PART_BYTES + 1), "ann", str(number), 65_505) for number in range(5)]
    for first, _ in messages:
        assembler.add("ann", json.loads(first))
    finished = [assembler.add("ann", json.loads(second)) is not None for _, second in reversed(messages)]
    assert finished == [True, True, False, False, False]


@pytest.mark.parametrize(
    "part", [None, {}, {"index": 1, "count": 1, "data": ""}, {"index": 0, "count": 1, "data": "?"}]
)
def test_a_bad_part_is_named(part):
    with pytest.raises(UnusableError):
        parts.Assembler().add("ann", {"part": part})


@pytest.mark.parametrize("name", ["ann", "a_b", "_5f_", "a.b > *", "価格𠮷", "_"])
def test_a_subject_tells_the_name_of_its_sender(name):
    assert name_in(token_of(name)) == name


def test_the_sending_socket_asks_for_a_buffer_that_holds_any_datagram(monkeypatch):
    """Linux has a large buffer anyway, so only the request shows what macOS would get."""
    requests = []
    monkeypatch.setattr(socket.socket, "setsockopt", lambda _, *option: requests.append(option), raising=False)
    udp._new_socket(socket.SO_SNDBUF).close()
    ((level, option, size),) = requests
    assert (level, option, size > udp.UdpTransport.max_bytes) == (socket.SOL_SOCKET, socket.SO_SNDBUF, True)
