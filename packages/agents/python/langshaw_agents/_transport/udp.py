"""Moves bytes as UDP datagrams."""

from __future__ import annotations

import asyncio
import contextlib
import math
import socket
import time

from .._errors import AddressError
from .._log import ThrottledLog
from .._project.directory import Directory
from .transport import Claimant, Listener

# macOS sends no datagram that is larger than this buffer, which is 9,216 bytes by default.
BUFFER_BYTES = 4 << 20
BYTES_PER_READ = 256_000
SECONDS_BETWEEN_LOOKUPS = 30
SECONDS_AFTER_FAILED_LOOKUP = 2


class UdpTransport(asyncio.DatagramProtocol):
    # What a datagram holds, less the brackets of a JSON list.
    max_bytes = 65_505
    is_brokered = False
    has_backlog = False

    def __init__(self, directory: Directory, party: str) -> None:
        """Raises AddressError. A role whose last party has been removed needs no address."""
        for other in directory.roles:
            if other == party or directory.is_listed(other):
                directory.udp_address(other)
        self._directory = directory
        self._party = party
        self._resolved: dict[str, tuple[float, str]] = {}

    async def open(self, listener: Listener, claimant: Claimant, problems: ThrottledLog) -> tuple[str, int]:
        self._listener, self._problems = listener, problems
        own = self._directory.udp_address(self._party)
        self._listening = _new_socket(socket.SO_RCVBUF)
        try:
            self._listening.bind((own.host, own.port))
        except (OSError, OverflowError, TypeError) as error:
            self._listening.close()
            place = f"{own.host}:{own.port}"
            raise AddressError(f"{self._party} cannot listen on {place}: {error}. See addresses.json.") from error
        loop = asyncio.get_running_loop()
        self._endpoint, _ = await loop.create_datagram_endpoint(lambda: self, sock=self._listening)
        # A socket that listens on loopback cannot reach another machine, so we send from one that is not bound.
        self._sending = _new_socket(socket.SO_SNDBUF)
        listener.connected(self)
        return own.host, self._listening.getsockname()[1]

    async def close(self, is_finished: bool) -> None:
        self._endpoint.abort()
        self._sending.close()
        # The loop closes the listening socket in its next round.
        await asyncio.sleep(0)

    def send(self, party: str, data: bytes, item_id: str = "") -> None:
        """Sends to the address in addresses.json, never to where a datagram came from. A failure counts as a loss."""
        try:
            address = self._directory.udp_address(party)
            self._sending.sendto(data, (self._resolve(address.host), address.port))
        except BlockingIOError:
            pass
        except AddressError as error:
            self._problems.warn("a party had no address", f"Messages for {party} wait. {error}")
        except (OSError, OverflowError, UnicodeError, TypeError) as error:
            sentence = f"{self._party} cannot send to {party} at {address.host}:{address.port}: {error}."
            self._problems.warn("a datagram could not be sent", sentence)

    def flush(self, now: float) -> float:
        return math.inf

    def datagram_received(self, data: bytes, addr: tuple[str | object, int]) -> None:
        """The loop reads one datagram in each round. This reads on, so that many datagrams can share one commit."""
        size = 0
        with contextlib.suppress(OSError):  # Nothing more has arrived.
            while True:
                self._listener.received(data, f"{addr[0]}:{addr[1]}")
                size += len(data) + 100
                if size >= BYTES_PER_READ:
                    return
                data, addr = self._listening.recvfrom(1 << 16)

    def _resolve(self, host: str) -> str:
        """A lookup blocks the agent, so its answer is kept for a while, and so is a failure."""
        expiry, address = self._resolved.get(host, (0.0, ""))
        if time.monotonic() >= expiry:
            self._resolved[host] = (time.monotonic() + SECONDS_AFTER_FAILED_LOOKUP, address)
            address = socket.gethostbyname(host)
            self._resolved[host] = (time.monotonic() + SECONDS_BETWEEN_LOOKUPS, address)
        if not address:
            raise OSError("the host is unknown")
        return address


def _new_socket(buffer: int) -> socket.socket:
    new = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
    new.setblocking(False)
    with contextlib.suppress(OSError):
        new.setsockopt(socket.SOL_SOCKET, buffer, BUFFER_BYTES)
    return new
