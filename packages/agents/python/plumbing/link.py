"""The real bspl adapter. It checks each message that a role sends or receives against the role's history."""

from __future__ import annotations

import contextlib
import logging
import sys
from collections.abc import Coroutine, Iterator, Mapping
from typing import Any, TypeAlias

from .design import Design, Morph
from .values import Value


@contextlib.contextmanager
def _leaving_the_program_alone() -> Iterator[None]:
    """Importing the adapter wraps the standard streams, and configures the root logger unless that has a handler."""
    streams, placeholder = (sys.stdout, sys.stderr), logging.NullHandler()
    logging.root.addHandler(placeholder)
    try:
        yield
    finally:
        logging.root.removeHandler(placeholder)
        sys.stdout, sys.stderr = streams


with _leaving_the_program_alone():
    from bspl.adapter import Adapter  # type: ignore[import-untyped, unused-ignore]
    from bspl.adapter.message import Message  # type: ignore[import-untyped, unused-ignore]
    from bspl.adapter.store import Store  # type: ignore[import-untyped, unused-ignore]

# The name of the multiagent system, which each message has in its "meta".
SYSTEM = "langshaw"

# The adapter's record of one enactment. Each enactment has its own, so that it can leave memory.
History: TypeAlias = Any


class Link:
    """Payloads here are spelt as on the wire."""

    def __init__(self, design: Design, role: str) -> None:
        cast = {design.protocol.roles[part.spelling]: part.name for part in design.roles.values()}
        self._systems = {SYSTEM: {"protocol": design.protocol, "roles": cast}}
        # The adapter gets no network. A message must be stored before it is sent, so our transports carry it.
        endpoints = dict.fromkeys(design.roles, ("127.0.0.1", 0))
        self._adapter = Adapter(role, self._systems, endpoints, emitter=self, receiver=self)

    def new_history(self) -> History:
        return Store(self._systems)

    def restore(self, history: History, morph: Morph, payload: Mapping[str, Value]) -> None:
        history.add(Message(morph.schema, payload, system=SYSTEM))

    def accepts_sending(self, history: History, morph: Morph, payload: Mapping[str, Value]) -> bool:
        message = Message(morph.schema, payload, adapter=self._adapter, system=SYSTEM, dest=("127.0.0.1", 0))
        return self._observes(history, self._adapter.send(message))

    def accepts_receiving(self, history: History, morph: Morph, payload: Mapping[str, Value]) -> bool:
        data = {"schema": morph.wire_name, "payload": payload, "meta": {"system": SYSTEM}}
        return self._observes(history, self._adapter.receive(data))

    async def send(self, message: object) -> None:
        """The adapter calls this as its emitter."""

    def _observes(self, history: History, step: Coroutine[None, None, None]) -> bool:
        """Whether the adapter adds the message to the history. It never has to wait, so it needs no event loop."""
        self._adapter.history = history
        # On one of its refusals, the adapter calls exit().
        with contextlib.closing(step), contextlib.suppress(StopIteration, SystemExit):
            step.send(None)
        events = self._adapter.events
        return not events.empty() and events.get_nowait() is not None
