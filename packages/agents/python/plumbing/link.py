"""One role's bspl adapter, which checks, sends, receives and stores its messages."""

from __future__ import annotations

import asyncio
import json
import logging
from collections.abc import Mapping
from typing import TypeAlias

from bspl.adapter import Adapter
from bspl.adapter.emitter import Emitter, encode
from bspl.adapter.event import ObservationEvent
from bspl.adapter.message import Message
from bspl.adapter.receiver import Receiver

from .design import Design, Morph
from .knowledge import Address, Observation, Value, restrict

Endpoint: TypeAlias = tuple[str, int]

SYSTEM = "langshaw"
MAX_DATAGRAM_BYTES = 60_000

log = logging.getLogger("plumbing")


class Link:
    def __init__(self, design: Design, role: str, endpoints: dict[str, Endpoint], emitter: Emitter | None) -> None:
        """`endpoints` has each role's. A port of 0 there is replaced when that role listens."""
        self._design = design
        self._role = role
        self._endpoints = endpoints
        self._receiver = Receiver(endpoints[role], decoder=self._decode)
        cast = {design.protocol.roles[part.spelling]: part.name for part in design.roles.values()}
        systems = {SYSTEM: {"protocol": design.protocol, "roles": cast}}
        self._adapter = Adapter(role, systems, endpoints, emitter=emitter or Emitter(), receiver=self._receiver)

    async def listen(self) -> None:
        await self._receiver.task(self)
        self._endpoints[self._role] = (self._endpoints[self._role][0], self._port())

    def close(self) -> None:
        # The receiver's own protocol raises an error when its socket closes.
        self._receiver.transport.set_protocol(asyncio.DatagramProtocol())
        self._receiver.transport.close()
        self._adapter.emitter.socket.close()

    async def send(self, morph: Morph, payload: Mapping[str, Value]) -> None:
        """Raises ValueError, with nothing sent or stored, where the message is too large."""
        spelled = {self._design.spellings[name]: value for name, value in payload.items()}
        message = Message(morph.schema, spelled, adapter=self._adapter, system=SYSTEM)
        if len(encode(message)) > MAX_DATAGRAM_BYTES:
            raise ValueError(f"a message holds at most {MAX_DATAGRAM_BYTES} bytes")
        await self._adapter.send(message)
        if not self._adapter.history.is_duplicate(message):
            raise RuntimeError(f"the adapter refused to send {message}")

    def observations(self, enactment: Address) -> list[Observation]:
        context = self._adapter.history.contexts[SYSTEM]
        try:
            for key, value in enactment:
                context = context[self._design.spellings[key]][value]
        except KeyError:
            return []
        return [self._observation_of(message) for message in context.all_messages()]

    async def next_change(self) -> tuple[Address, bool]:
        """
        Waits until something happens in some enactment. Returns that, and whether a message has arrived.

        This takes the place of the adapter's own loop, which misses enabled messages under three nested keys.
        """
        event = await self._adapter.events.get()
        if not isinstance(event, ObservationEvent):
            return event, False
        (message,) = event.messages
        return restrict(self._observation_of(message).address, self._design.shared_keys), event.type == "reception"

    def wake(self, enactment: Address) -> None:
        self._adapter.events.put_nowait(enactment)

    async def receive(self, data: Value) -> None:
        """Called by the receiver, which would stop for good at the first message that the adapter cannot take."""
        try:
            morph = self._design.morphs[data["schema"]]
            carried = {self._design.spellings[name] for name in morph.ins + morph.outs}
            payload = data["payload"]
            if morph.receiver != self._role or set(payload) != carried or None in payload.values():
                raise ValueError(data["schema"])
            if not all(isinstance(payload[key], str) for key in morph.schema.keys):
                raise TypeError(data["schema"])
            await self._adapter.receive({**data, "meta": {"system": SYSTEM}})
        except Exception:
            log.warning("%s ignores a message that is not of this protocol, or contradicts an earlier one.", self._role)

    def debug(self, text: str) -> None:
        """Called by the receiver."""
        log.debug(text)

    def _decode(self, datagram: bytes) -> list[Value]:
        try:
            bundle = json.loads(datagram)
        except (ValueError, RecursionError):
            bundle = None
        return bundle if isinstance(bundle, list) else [None]

    def _port(self) -> int:
        return int(self._receiver.transport.get_extra_info("sockname")[1])

    def _observation_of(self, message: Message) -> Observation:
        morph = self._design.morphs[message.schema.qualified_name]
        payload = {name: message.payload[self._design.spellings[name]] for name in morph.ins + morph.outs}
        about = morph.action if morph.kind in ("action", "automatic") else None
        return Observation(tuple((key, payload[key]) for key in morph.keys), payload, about)
