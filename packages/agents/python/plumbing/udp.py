"""Delivery over UDP: acknowledgements, resending with back-off, and a window for each peer."""

from __future__ import annotations

import asyncio
import contextlib
import functools
import socket
import time
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass

from . import wire
from .addresses import UdpAddress
from .errors import RejectedError, SetupError, StoreError
from .outbox import Outgoing
from .transport import Envelope, Port, Silence, report_rejection
from .values import Value, encode

# At most this much is on its way to one peer and unacknowledged, so that a burst cannot overrun it.
WINDOW_ITEMS = 128
WINDOW_BYTES = 64_000
FIRST_RESEND_SECONDS = 0.25
MAX_RESEND_SECONDS = 2.0
# A peer that does not acknowledge cannot slow us down, so it gets its messages at a steady pace.
PACED_ITEMS = 20
PACE_SECONDS = 0.02
# Small items share a datagram, up to a size that no network needs to split.
SHARED_DATAGRAM_BYTES = 1200
ACKS_PER_DATAGRAM = 40
RECEIVE_BUFFER_BYTES = 4 << 20
BYTES_PER_READ = 256_000
MAX_DATAGRAM_BYTES = 65_535
SECONDS_BETWEEN_LOOKUPS = 30


@dataclass
class InFlight:
    outgoing: Outgoing
    due: float
    delay: float = FIRST_RESEND_SECONDS


class Peer:
    """What to send to one role, and when."""

    def __init__(self, port: Port, name: str, address: UdpAddress) -> None:
        self.name = name
        self.address = address
        # The ids of its items that we have stored, and not yet acknowledged.
        self.acks: list[str] = []
        self._outbox = port.outbox
        self._silence = Silence(port, name)
        self._window: dict[int, InFlight] = {}
        # The last item that has entered the window, and the last that was sent ahead of the window.
        self._admitted = 0
        self._paced = 0
        self._next_pace = 0.0

    def acknowledged(self, number: int) -> None:
        self._outbox.learn_of(self.name, True)
        self._outbox.remove(self.name, number)
        self._window.pop(number, None)
        if self._silence.note_answer():
            for flight in self._window.values():
                flight.due, flight.delay = 0, FIRST_RESEND_SECONDS

    def due_items(self, now: float) -> list[Outgoing]:
        acknowledges = self.address.acknowledges and self._outbox.acknowledges(self.name)
        if acknowledges is False:
            return self._send_once(now)
        resent = [flight for flight in self._window.values() if flight.due <= now]
        for flight in resent:
            flight.delay = min(2 * flight.delay, MAX_RESEND_SECONDS)
            flight.due = now + flight.delay
        items = [flight.outgoing for flight in resent] + self._admit(now)
        if self._window:
            self._silence.note_waiting()
        # A peer that has never spoken may be one that never will. It must get more than one window.
        if acknowledges is None and any(flight.delay > FIRST_RESEND_SECONDS for flight in self._window.values()):
            items += self._next_paced(now, max(self._paced, self._admitted))
        return items

    def next_due(self, now: float) -> float | None:
        times = [flight.due for flight in self._window.values()]
        return min([*times, self._next_pace] if self._next_pace > now else times, default=None)

    def _admit(self, now: float) -> list[Outgoing]:
        room = WINDOW_BYTES - sum(len(flight.outgoing.item) for flight in self._window.values())
        admitted: list[Outgoing] = []
        free = WINDOW_ITEMS - len(self._window)
        for outgoing in self._outbox.after(self.name, self._admitted, free) if free and room > 0 else ():
            self._window[outgoing.number] = InFlight(outgoing, now + FIRST_RESEND_SECONDS)
            self._admitted = outgoing.number
            admitted.append(outgoing)
            if (room := room - len(outgoing.item)) <= 0:
                break
        return admitted

    def _send_once(self, now: float) -> list[Outgoing]:
        self._window.clear()
        self._silence.note_answer()
        items = self._next_paced(now, 0)
        for outgoing in items:
            self._outbox.remove(self.name, outgoing.number)
        self._admitted = 0
        return [outgoing for outgoing in items if outgoing.is_message]

    def _next_paced(self, now: float, after: int) -> list[Outgoing]:
        items = self._outbox.after(self.name, after, PACED_ITEMS) if now >= self._next_pace else []
        if items:
            self._paced, self._next_pace = items[-1].number, now + PACE_SECONDS
        return items


class UdpTransport(asyncio.DatagramProtocol):
    def __init__(self, addresses: Mapping[str, UdpAddress]) -> None:
        self._addresses = addresses
        self._resolved: dict[str, tuple[float, str]] = {}

    async def open(self, port: Port) -> tuple[str, int]:
        self._port = port
        self._peers = {name: Peer(port, name, one) for name, one in self._addresses.items() if name != port.name}
        own = self._addresses[port.name]
        self._listening = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
        try:
            with contextlib.suppress(OSError):
                self._listening.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, RECEIVE_BUFFER_BYTES)
            self._listening.bind((own.host, own.port))
        except (OSError, OverflowError) as error:
            self._listening.close()
            place = f"{own.host}:{own.port}"
            raise SetupError(f"{port.name} cannot listen on {place}: {error}. See addresses.json.") from error
        self._listening.setblocking(False)
        loop = asyncio.get_running_loop()
        self._endpoint, _ = await loop.create_datagram_endpoint(lambda: self, sock=self._listening)
        # A socket that listens on loopback cannot reach another machine, so we send from one that is not bound.
        self._sending = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
        self._sending.setblocking(False)
        return own.host, self._listening.getsockname()[1]

    async def close(self) -> None:
        self._endpoint.abort()
        self._sending.close()
        # The loop closes the listening socket in its next round.
        await asyncio.sleep(0)

    def flush(self) -> float | None:
        now = time.monotonic()
        for peer in self._peers.values():
            acks, peer.acks = peer.acks, []
            for start in range(0, len(acks), ACKS_PER_DATAGRAM):
                meta = {"from": self._port.name}
                self._transmit(peer, encode({"acks": acks[start : start + ACKS_PER_DATAGRAM], "meta": meta}))
            for datagram in datagrams_of(peer.due_items(now)):
                self._transmit(peer, datagram)
        times = (peer.next_due(now) for peer in self._peers.values())
        return min((due - now for due in times if due is not None), default=None)

    def datagram_received(self, data: bytes, addr: tuple[str | object, int]) -> None:
        """The loop reads one datagram in each round. We read on, so that many can share one commit."""
        try:
            self._read(data, addr)
            size = len(data)
            while size < BYTES_PER_READ:
                data, addr = self._listening.recvfrom(MAX_DATAGRAM_BYTES)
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
        except RejectedError as error:
            report_rejection(self._port, origin, error)
            return
        peer = self._peers.get(wire.meta_of(content, "from") or "")
        if peer and isinstance(content.get("acks"), list):
            for number in filter(None, map(self._port.outbox.number_of, content["acks"])):
                peer.acknowledged(number)
            self._port.wake()
            return
        for item in content if isinstance(content, list) else [content]:
            self._port.deliver(Envelope(item, origin, None, functools.partial(self._acknowledge, item)))

    def _acknowledge(self, item: Value, sender: str) -> None:
        peer = self._peers[sender]
        if peer.address.acknowledges and (item_id := wire.id_to_acknowledge(item, sender)):
            peer.acks.append(item_id)

    def _transmit(self, peer: Peer, datagram: bytes) -> None:
        """Always to the address in addresses.json, never to where a datagram came from. A failure counts as a loss."""
        host, port = peer.address.host, peer.address.port
        try:
            self._sending.sendto(datagram, (self._resolve(host), port))
        except BlockingIOError:
            pass
        except (OSError, OverflowError, UnicodeError) as error:
            sentence = f"{self._port.name} cannot send to {peer.name} at {host}:{port}: {error}."
            self._port.problems.warn(f"a datagram for {peer.name} could not be sent", sentence)

    def _resolve(self, host: str) -> str:
        """A lookup blocks the agent, so its answer is kept for a while. So is the lack of one."""
        expiry, address = self._resolved.get(host, (0.0, ""))
        if time.monotonic() >= expiry:
            self._resolved[host] = (time.monotonic() + MAX_RESEND_SECONDS, address)
            address = socket.gethostbyname(host)
            self._resolved[host] = (time.monotonic() + SECONDS_BETWEEN_LOOKUPS, address)
        if not address:
            raise OSError("the host is unknown")
        return address


def datagrams_of(items: Iterable[Outgoing]) -> Iterator[bytes]:
    """Messages go in JSON lists, as the bspl adapter reads them. A refusal goes alone, as an object."""
    bundle: list[bytes] = []
    size = 0
    for outgoing in items:
        if not outgoing.is_message:
            yield outgoing.item
            continue
        if bundle and size + len(outgoing.item) > SHARED_DATAGRAM_BYTES:
            yield b"[%b]" % b",".join(bundle)
            bundle, size = [], 0
        bundle.append(outgoing.item)
        size += len(outgoing.item) + 1
    if bundle:
        yield b"[%b]" % b",".join(bundle)
