"""One role's part in one enactment: which messages it can send, and which of those need a decision."""

from __future__ import annotations

import uuid
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TypeAlias

from .design import Action, Design, Morph
from .knowledge import Address, Knowledge, Value, restrict
from .link import Link

# A key within a binding of the keys around it.
Scope: TypeAlias = tuple[Address, str]
OnSend: TypeAlias = Callable[[Morph, Address, Mapping[str, Value]], None]

# The value of each action's name and of each marker. The adapter drops a message that has another.
MARK = True


@dataclass(frozen=True)
class Offer:
    """An action that the role can take now."""

    action: str
    address: Address


def fresh_value() -> str:
    return uuid.uuid4().hex


class Enactment:
    def __init__(self, design: Design, role: str, link: Link, address: Address, on_send: OnSend) -> None:
        self.design = design
        self.address = address
        self.known = Knowledge([])
        # How many further bindings the user's code has asked for.
        self.requests: Counter[Scope] = Counter()
        self._link = link
        self._on_send = on_send
        self._morphs = [morph for morph in design.morphs.values() if morph.sender == role]
        # The value that each key will get next.
        self._spares: dict[Scope, str] = {}
        # The values of the actions that wait for a grant.
        self._asked: dict[Offer, Mapping[str, Value]] = {}

    def refresh(self) -> None:
        self.known = Knowledge(self._link.observations(self.address))

    def offers(self, further: bool = False) -> list[Offer]:
        """In source order. With `further`, also those that start a binding that nobody has asked for."""
        found = (
            Offer(morph.action, address)
            for morph in self._morphs
            if morph.action and morph.kind == self._first_step(self.design.actions[morph.action])
            for address in self._addresses(morph, further)
            if self._is_enabled(morph, address)
        )
        return list(dict.fromkeys(found))

    def scopes_started_by(self, address: Address) -> list[Scope]:
        """The keys of the address whose value is in no message yet."""
        return [
            (address[:depth], key)
            for depth, (key, _) in enumerate(address)
            if not self.known.knows(key, address[: depth + 1])
        ]

    async def take(self, offer: Offer, values: Mapping[str, Value]) -> None:
        """Performs the action, or asks for leave to. Raises ValueError where the values fit no morph."""
        action = self.design.actions[offer.action]
        if action.ask:
            await self._send(self._enabled("ask", offer)[0], offer.address)
            self._asked[offer] = values
            return
        morph = self._morph_for(offer, values)
        for latch in action.latches:
            if latch in morph.ins and not self.known.knows(latch, offer.address):
                await self._send(self._latch_morphs(latch, offer.address)[0], offer.address)
        await self._send(morph, offer.address, values)

    async def send_automatic(self) -> None:
        """Sends all that needs no decision: grants, copies, markers, and the actions that have been granted."""
        while await self._send_next_automatic():
            pass

    async def _send_next_automatic(self) -> bool:
        for offer in self._asked:
            if self._enabled("action", offer):
                values = self._asked.pop(offer)
                await self._send(self._morph_for(offer, values), offer.address, values)
                return True
        for morph in self._morphs:
            for address in self._addresses(morph) if morph.kind == "automatic" else []:
                if self._is_enabled(morph, address):
                    await self._send(morph, address)
                    return True
        return False

    @staticmethod
    def _first_step(action: Action) -> str:
        return "ask" if action.ask else "action"

    def _addresses(self, morph: Morph, further: bool = False) -> list[Address]:
        found = [self.address]
        for key in morph.keys[len(self.address) :]:
            if key in morph.outs:
                scopes = [(outer, key) for outer in found if further or self._may_start((outer, key))]
                found = [(*scope[0], (key, self._spares.setdefault(scope, fresh_value()))) for scope in scopes]
            else:
                found = [inner for outer in found for inner in self.known.bindings(key, outer)]
        return found

    def _may_start(self, scope: Scope) -> bool:
        outer, key = scope
        return self.requests[scope] > 0 or not self.known.bindings(key, outer)

    def _is_enabled(self, morph: Morph, address: Address) -> bool:
        """BSPL's rule, but that a latch counts as bound where this role could bind it now."""
        latches = self.design.actions[morph.action].latches if morph.action and morph.kind == "action" else []
        if any(self.known.knows(name, address) for name in morph.outs + morph.nils):
            return False
        return all(
            self.known.knows(name, address) or (name in latches and self._latch_morphs(name, address))
            for name in morph.ins
        )

    def _latch_morphs(self, latch: str, address: Address) -> list[Morph]:
        binders = (morph for morph in self._morphs if latch in morph.outs)
        return [morph for morph in binders if self._is_enabled(morph, restrict(address, morph.keys))]

    def _enabled(self, kind: str, offer: Offer) -> list[Morph]:
        own = (morph for morph in self._morphs if (morph.kind, morph.action) == (kind, offer.action))
        return [morph for morph in own if self._is_enabled(morph, offer.address)]

    def _morph_for(self, offer: Offer, values: Mapping[str, Value]) -> Morph:
        """The one that binds each attribute with a value that is still free, and hands on the others."""
        attributes = self.design.actions[offer.action].fields
        for morph in self._enabled("action", offer):
            lacks_a_value = any(name in attributes and name not in values for name in morph.outs)
            if not lacks_a_value and not any(name in values for name in morph.nils):
                return morph
        missing = ", ".join(name for name in attributes if name not in values)
        raise ValueError(f"{missing} cannot be left to another role here, or not apart from the other attributes")

    async def _send(self, morph: Morph, address: Address, values: Mapping[str, Value] | None = None) -> None:
        address = restrict(address, morph.keys)
        given = {**(values or {}), **dict(address)}
        payload = {name: self.known.value(name, address) for name in morph.ins}
        payload |= {name: given.get(name, MARK) for name in morph.outs}
        started = self.scopes_started_by(address)
        await self._link.send(morph, payload)
        for outer, key in started:
            self._spares.pop((outer, key), None)
            if self.requests[outer, key] > 0 and self.known.bindings(key, outer):
                self.requests[outer, key] -= 1
        self.refresh()
        self._on_send(morph, address, payload)
