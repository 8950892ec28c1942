"""Which of a role's actions are open in an enactment, and for which bindings."""

from __future__ import annotations

import secrets
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from .changes import Subject
from .contract import Action, Schema
from .knowledge import Address, restrict
from .ledger import Ledger
from .options import Options, is_enabled, may_start
from .values import Value


class Offer(NamedTuple):
    """An action that the role can take now."""

    action: str
    address: Address


def fresh_value() -> str:
    return secrets.token_hex(16)


class Offers:
    def __init__(self, ledger: Ledger) -> None:
        # By the binding in which they are open.
        self.by_scope: dict[Address, list[Offer]] = {}
        self._ledger = ledger
        # The value that each inner key will get next, within a binding of the keys around it.
        self._spares: dict[tuple[Address, str], str] = {}

    def all(self) -> list[Offer]:
        return [offer for offers in self.by_scope.values() for offer in offers]

    def review(self, scope: Address, options: Options) -> None:
        if options.first_steps and (offers := self.find(scope, options)):
            self.by_scope[scope] = offers
        else:
            self.by_scope.pop(scope, None)

    def find(self, scope: Address, options: Options, further: bool = False) -> list[Offer]:
        """In source order. With `further`, also those that start a binding that nobody has asked for."""
        if not self._ledger.payloads and not self._ledger.notes["start"]:
            return []
        offers: dict[Offer, None] = {}
        for action, schema in options.first_steps:
            if len(schema.keys) == len(scope) and not action.latches:
                offers[Offer(action.name, scope)] = None
                continue
            for address in self._addresses(schema, scope, further):
                if self.can_start(action, schema, address):
                    offers[Offer(action.name, address)] = None
        return list(offers)

    def can_start(self, action: Action, schema: Schema, address: Address) -> bool:
        known = self._ledger.known.at(address).keys()
        unbound_latches = (latch for latch in action.latches if latch in schema.ins and latch not in known)
        return may_start(action, schema, known) and all(
            self.latch_schemas(action, latch, address) for latch in unbound_latches
        )

    def latch_schemas(self, action: Action, latch: str, address: Address) -> list[Schema]:
        schemas = self._ledger.contract.schemas_of("latch", action.name)
        return self.enabled([schema for schema in schemas if latch in schema.outs], address)

    def enabled(self, schemas: list[Schema], address: Address) -> list[Schema]:
        known = self._ledger.known
        return [schema for schema in schemas if is_enabled(schema, known.at(restrict(address, schema.keys)).keys())]

    def blocker_of(self, action: Action, address: Address, known: Mapping[str, Value]) -> str | None:
        """The action that has blocked this one for good, as far as the role can tell."""
        if action.name in known or action.grant in known:
            return None
        if refusal := self._ledger.notes["refusal"].get(Subject("refusal", address, action.name)):
            return str(refusal.value)
        blockers = (blocker for parameter, blocker in action.blockers.items() if parameter in known)
        if action.ask in known and action.role == self._ledger.role:
            # A grant may be on its way, and then a nogo comes too late. Two actions of a nono never both happen.
            blockers = (blocker for blocker in blockers if blocker in action.rivals)
        return next(blockers, None)

    def with_spare(self, scope: Address, key: str) -> Address:
        if (scope, key) not in self._spares:
            self._spares[scope, key] = fresh_value()
        return (*scope, (key, self._spares[scope, key]))

    def note_binding(self, scope: Address, key: str, value: str) -> None:
        if self._spares.get((scope, key)) == value:
            del self._spares[scope, key]

    def _addresses(self, schema: Schema, scope: Address, further: bool) -> Iterator[Address]:
        """The scope, with a new value for each inner key that the schema binds."""
        if len(schema.keys) == len(scope):
            yield scope
            return
        key, *inner_keys = schema.keys[len(scope) :]
        requested = (subject.address for subject in self._ledger.notes["request"])
        starts = [next((one for one in requested if one[:-1] == scope and one[-1][0] == key), None)]
        if not self._ledger.known.has_binding(key, scope) or (further and not starts[0]):
            starts.insert(0, self.with_spare(scope, key))
        for start in filter(None, starts):
            address = start
            for inner_key in inner_keys:
                address = self.with_spare(address, inner_key)
            yield address
