"""Delivery over UDP. An item is sent until its receiver acknowledges it."""

from __future__ import annotations

import asyncio
import contextlib
import math
import random
import socket
import time
from collections.abc import Iterable, Iterator

from .._errors import AddressError, StoreError
from .._project.directory import Directory, UdpAddress
from .._rules.values import Value
from . import parts, wire
from .acknowledgements import is_acknowledgement
from .channels import Channels
from .outbox import Outgoing
from .peers import Format
from .transport import Envelope, Port, report_ignored

SECONDS_AFTER_EACH_TRY = (0.25, 0.5, 1.0)
# A party that does not acknowledge cannot slow us down, so it gets its messages at a steady pace.
PACED_ITEMS = 20
PACE_SECONDS = 0.02
# Small items share a datagram, up to a size that no network needs to split.
SHARED_DATAGRAM_BYTES = 1200
ACKS_PER_DATAGRAM = 40
# What a datagram holds, less the brackets of a list.
MAX_ITEM_BYTES = 65_505
# macOS sends no datagram that is larger than this buffer, which is 9,216 bytes by default.
BUFFER_BYTES = 4 << 20
BYTES_PER_READ = 256_000
SECONDS_BETWEEN_LOOKUPS = 30
SECONDS_AFTER_FAILED_LOOKUP = 2


class UdpTransport(asyncio.DatagramProtocol):
    def __init__(self, directory: Directory) -> None:
        """Raises AddressError."""
        for party in directory.roles:
            directory.udp_address(party)
        self._assembler = parts.Assembler()
        self._resolved: dict[str, tuple[float, str]] = {}
        # What is to be sent once, to parties that do not acknowledge.
        self._paced: dict[int, tuple[str, Outgoing]] = {}
        self._next_pace = 0.0

    async def open(self, port: Port) -> tuple[str, int]:
        self._port = port
        # A store that was started with --fresh on UDP must not take a party over if it moves to NATS.
        port.store.set_setting("may take over", False)
        port.outbox.max_item_bytes = MAX_ITEM_BYTES
        for party in port.directory.roles:
            if self._is_plain(party):
                port.outbox.learn_format(party, Format.PLAIN)
        self._channels = Channels(port, SECONDS_AFTER_EACH_TRY)
        own = port.directory.udp_address(port.party)
        self._listening = _new_socket(socket.SO_RCVBUF)
        try:
            self._listening.bind((own.host, own.port))
        except (OSError, OverflowError, TypeError) as error:
            self._listening.close()
            place = f"{own.host}:{own.port}"
            raise AddressError(f"{port.party} cannot listen on {place}: {error}. See addresses.json.") from error
        loop = asyncio.get_running_loop()
        self._endpoint, _ = await loop.create_datagram_endpoint(lambda: self, sock=self._listening)
        # A socket that listens on loopback cannot reach another machine, so we send from one that is not bound.
        self._sending = _new_socket(socket.SO_SNDBUF)
        for party in port.peers.speaking(Format.ACKNOWLEDGING):
            if party in port.directory.roles:
                port.acknowledgements.owe(party)
        return own.host, self._listening.getsockname()[1]

    async def close(self, is_finished: bool) -> None:
        self._endpoint.abort()
        self._sending.close()
        # The loop closes the listening socket in its next round.
        await asyncio.sleep(0)

    # Sending.

    def flush(self) -> float | None:
        now, owed = time.monotonic(), self._port.acknowledgements.owed
        while owed:
            self._acknowledge(*owed.popitem())
        for party in self._channels.due_knocks(now):
            self._acknowledge(party, [], is_greeting=True)
        for party, items in self._channels.due_items(now):
            if self._is_plain(party):
                self._paced.update((item.number, (party, item)) for item in items)
            else:
                self._transmit(party, self._datagrams_of(items))
        if self._paced and now >= self._next_pace:
            self._send_some_once(now)
        due = min(self._channels.next_due, self._next_pace if self._paced else math.inf)
        return None if due == math.inf else due - now

    def _acknowledge(self, party: str, ids: list[str], is_greeting: bool = False) -> None:
        if self._is_plain(party):
            return
        for start in range(0, len(ids) or 1, ACKS_PER_DATAGRAM):
            some = ids[start : start + ACKS_PER_DATAGRAM]
            self._transmit(party, [self._port.acknowledgements.write(party, some, is_greeting)])

    def _is_plain(self, party: str) -> bool:
        address = self._address_of(party)
        return address is not None and (not address.acknowledges or self._port.peers.format_of(party) is Format.PLAIN)

    def _send_some_once(self, now: float) -> None:
        self._next_pace = now + PACE_SECONDS
        for number in list(self._paced)[:PACED_ITEMS]:
            party, item = self._paced.pop(number)
            if item.is_message:
                self._transmit(party, self._datagrams_of([item]))
            self._channels.acknowledged(party, self._port.outbox.remove(party, [item.id]))

    def _datagrams_of(self, items: Iterable[Outgoing]) -> Iterator[bytes]:
        """Messages go in JSON lists, as the bspl package reads them. A notice or a part goes alone, as an object."""
        bundle: list[bytes] = []
        size = 0
        for item in items:
            if bundle and (not item.is_message or size + len(item.data) > SHARED_DATAGRAM_BYTES):
                yield b"[%b]" % b",".join(bundle)
                bundle, size = [], 0
            if len(item.data) > MAX_ITEM_BYTES:
                pieces = parts.split(item.data, self._port.party, item.id)
                # A full buffer drops the last of a burst. That must not be the same part each time.
                yield from random.sample(pieces, len(pieces))
            elif item.is_message:
                bundle.append(item.data)
                size += len(item.data) + 1
            else:
                yield item.data
        if bundle:
            yield b"[%b]" % b",".join(bundle)

    def _transmit(self, party: str, datagrams: Iterable[bytes]) -> None:
        """Always to the address in addresses.json, never to where a datagram came from. A failure counts as a loss."""
        address = self._address_of(party)
        if address is None:
            return
        try:
            target = (self._resolve(address.host), address.port)
            for datagram in datagrams:
                self._sending.sendto(datagram, target)
        except BlockingIOError:
            pass
        except (OSError, OverflowError, UnicodeError, TypeError) as error:
            sentence = f"{self._port.party} cannot send to {party} at {address.host}:{address.port}: {error}."
            self._port.problems.warn("a datagram could not be sent", sentence)

    def _address_of(self, party: str) -> UdpAddress | None:
        try:
            return self._port.directory.udp_address(party)
        except AddressError as error:
            self._port.problems.warn("a party had no address", f"Messages for {party} wait. {error}")
            return None

    def _resolve(self, host: str) -> str:
        """A lookup blocks the agent, so its answer is kept for a while. So is the lack of one."""
        expiry, address = self._resolved.get(host, (0.0, ""))
        if time.monotonic() >= expiry:
            self._resolved[host] = (time.monotonic() + SECONDS_AFTER_FAILED_LOOKUP, address)
            address = socket.gethostbyname(host)
            self._resolved[host] = (time.monotonic() + SECONDS_BETWEEN_LOOKUPS, address)
        if not address:
            raise OSError("the host is unknown")
        return address

    # Receiving.

    def datagram_received(self, data: bytes, addr: tuple[str | object, int]) -> None:
        """The loop reads one datagram in each round. We read on, so that many can share one commit."""
        try:
            self._read(data, addr)
            size = len(data)
            while size < BYTES_PER_READ:
                data, addr = self._listening.recvfrom(1 << 16)
                self._read(data, addr)
                size += len(data) + 100
        except OSError:
            pass  # Nothing more has arrived.
        except StoreError as error:
            self._port.fail(error)

    def _read(self, data: bytes, source: tuple[object, ...]) -> None:
        origin = f"{source[0]}:{source[1]}"
        try:
            content = wire.decode(data)
            if parts.is_part(content):
                whole = self._assembler.add(str(self._named_sender(content)), content)
                content = [] if whole is None else [wire.decode(whole)]
        except wire.UnusableError as error:
            report_ignored(self._port, origin, str(error))
            return
        if is_acknowledgement(content):
            if party := self._named_sender(content):
                self._channels.acknowledged(party, self._port.acknowledgements.read(party, content).ids)
                self._port.wake()
            return
        for item in content if isinstance(content, list) else [content]:
            self._port.deliver(Envelope(item, origin))

    def _named_sender(self, content: Value) -> str | None:
        """An acknowledgement and a part name the party that they are from."""
        party = wire.meta_of(content).get("from")
        return party if isinstance(party, str) and party in self._port.directory.roles else None


def _new_socket(buffer: int) -> socket.socket:
    new = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
    new.setblocking(False)
    with contextlib.suppress(OSError):
        new.setsockopt(socket.SOL_SOCKET, buffer, BUFFER_BYTES)
    return new
