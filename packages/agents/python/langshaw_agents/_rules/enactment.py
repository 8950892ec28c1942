"""One role's part in one enactment: what it sends after a decision, and what it sends with none."""

from __future__ import annotations

import contextlib
from collections.abc import Iterable, Mapping

from .changes import Notice, Subject
from .contract import Action, Schema
from .knowledge import Address, fits, restrict
from .ledger import Ledger, Message, ViolationError
from .offers import Offer, Offers
from .options import Options, options_of
from .size import check_size
from .values import Value, private_copy


class Enactment:
    """After a change, `advance` sends all that follows from it. It looks only at the bindings that know more."""

    def __init__(self, ledger: Ledger, is_retired: bool = False) -> None:
        """The ledger has what was stored. All that follows from that was stored with it, so nothing is sent here."""
        self.ledger = ledger
        self.contract = ledger.contract
        self.known = ledger.known
        self.address = ledger.identity.keys
        self.offers = Offers(ledger)
        # It can only be read: the project lacks its version, or it is pruned.
        self.is_retired = is_retired
        self.options_by_binding: dict[Address, Options] = {}
        # For each offer that the role has left, how many messages it knew of then.
        self.declined_at: dict[Offer, int] = {}
        self._stale: dict[Address, None] = {}
        # For each binding that `what` is asked of, whether the role knows that it is met.
        self._ended: set[Address] = set()
        self._unended: set[Address] = set()
        # The bindings in which the role must still hear of an action or perform one.
        self._owed: set[Address] = set()
        for address in self.known.addresses(self.address):
            self._review(address, self._options_at(address))

    # Its condition.

    @property
    def abandonment(self) -> Mapping[str, str] | None:
        """Once it is abandoned: "by" which party, and for which "reason"."""
        return next((note.value for note in self.ledger.notes["abandoned"].values()), None)

    @property
    def can_act(self) -> bool:
        return not (self.is_retired or self.ledger.notes["abandoned"] or self.ledger.notes["suspended"])

    @property
    def is_suspended(self) -> bool:
        return bool(self.ledger.notes["suspended"])

    def is_open(self, offer: Offer) -> bool:
        action = self.contract.actions[offer.action]
        schemas = self.contract.first_steps(action) if self.can_act else ()
        return any(self.offers.can_start(action, schema, offer.address) for schema in schemas)

    def exists(self, address: Address) -> bool:
        """Whether the enactment or the binding has a message, or the role has asked for it."""
        subject = self._request_for(address)
        return self.known.has(address) or subject in self.ledger.notes[subject.kind]

    def has_ended(self, address: Address) -> bool:
        """Whether `what` is met for each binding at or inside this address, and the role has asked for no other."""
        goal = restrict(address, self.contract.shared_keys + self.contract.goal_keys)
        if goal in self._unended:
            return False
        requests = tuple(self.ledger.notes["request"])
        requested = (subject.address for subject in requests if subject.address[:-1] in self.offers.by_scope)
        is_awaited = any(other[: len(goal)] == goal for other in (*self._unended, *requested))
        return not is_awaited and self.known.has(goal)

    def expects_news(self) -> bool:
        return bool(self._unended or self._owed)

    def awaits_answer(self, address: Address) -> bool:
        """Whether the role is owed an action here, or has asked for an optional one."""
        actions = self.contract.actions
        asked = (ask.address for ask in tuple(self.ledger.notes["ask"]) if actions[ask.name].is_optional)
        return any(fits(other, address) for other in (*self._owed, *asked))

    # What peers send.

    def receive(self, message: Message, store_has_gaps: bool = False) -> None:
        """
        The message must be no repeat. Raises ViolationError, with nothing changed.

        A store that has gaps may lack a message of its own role on which this message builds. That is no fault of the
        peer, so the enactment is suspended instead.
        """
        schema, address, _ = message
        ledger = self.ledger
        ledger.check(message)
        if gap := ledger.gap_in(message):
            if not store_has_gaps:
                raise ViolationError(gap)
            self.suspend()
        action = self.contract.actions.get(schema.news or "")
        is_news = (
            action and action.name in self.contract.roles[ledger.role] and not ledger.has_happened(action, address)
        )
        self._note_news(ledger.add(message), address)
        if action and is_news:
            place = restrict(address, action.keys)
            values = {name: value for name in action.binds if (value := ledger.value(name, place)) is not None}
            ledger.report("hears", place, action.name, values=values)

    def receive_refusal(self, offer: Offer, blocker: str) -> None:
        if Subject("ask", offer.address, offer.action) in self.ledger.notes["ask"]:
            self._give_up(offer, blocker)

    # What the role does.

    def request(self, address: Address) -> None:
        """Has the actions offered that can open the enactment, or that can start this binding."""
        self.ledger.put_note(self._request_for(address))
        self._stale[address if address == self.address else address[:-1]] = None

    def take(self, offer: Offer, values: Mapping[str, Value]) -> None:
        """Performs an open action, or asks for it. Raises ValueError, with nothing done, where a value does not fit."""
        action, address = self.contract.actions[offer.action], offer.address
        check_size(self.ledger, address, values)
        schemas = [one for one in self.contract.first_steps(action) if self.offers.can_start(action, one, address)]
        if action.ask:
            self._send(schemas[0], address)
            self.ledger.put_note(Subject("ask", address, action.name), values)
            return
        schema = _schema_for(action, schemas, values)
        for latch in action.latches:
            if latch in schema.ins and latch not in self.known.at(address):
                self._send(self.offers.latch_schemas(action, latch, address)[0], address)
        self._perform(action, schema, address, values)

    def must_queue(self, action: Action, address: Address) -> bool:
        """Whether the action must wait for the role's unanswered asks: it needs their answers, or would block them."""
        asked = [self.contract.actions[ask.name] for ask in self.ledger.notes["ask"] if fits(ask.address, address)]
        known = self.known.at(address)
        if not self.can_act or not asked or action.name in known or action.ask in known:
            return False
        if self.is_open(Offer(action.name, address)):
            return any(action.name in one.blockers.values() and action.name not in one.rivals for one in asked)
        return known.keys().isdisjoint(action.blockers)

    def suspend(self) -> None:
        if not self.is_suspended and not self.abandonment:
            self.ledger.put_note(Subject("suspended", self.address))

    def resume(self) -> None:
        self.ledger.remove_note(Subject("suspended", self.address))
        self._stale.update(dict.fromkeys(self.known.addresses(self.address)))

    def abandon(self, party: str, reason: str, roles_to_tell: Iterable[str]) -> None:
        ledger = self.ledger
        for kind in ("request", "ask", "timer", "queued", "suspended"):
            for subject in tuple(ledger.notes[kind]):
                ledger.remove_note(subject)
        ledger.put_note(Subject("abandoned", self.address), {"by": party, "reason": reason})
        ledger.report("abandoned", self.address, peer=party, reason=reason)
        notice = {"keys": dict(self.address), "by": party, "reason": reason}
        ledger.changes += [Notice("abandon", role, notice) for role in roles_to_tell if role != ledger.role]

    def advance(self) -> None:
        """Sends all that needs no decision: grants, copies, markers, and the actions that have been granted."""
        while self._stale and (self.can_act or self.is_suspended):
            address = next(iter(self._stale))
            options = self._options_at(address)
            if self.can_act and self._send_automatic(address, options):
                continue
            del self._stale[address]
            for action in options.asked if self.can_act else ():
                self._settle_ask(action, address)
            if self._review(address, options):
                self.ledger.report("ends", address)
        if self.ledger.notes["queued"] and self.can_act and self._take_queued():
            self.advance()

    def _take_queued(self) -> bool:
        """Takes one queued action whose asks are answered, or drops it if it is not open. False if none is due."""
        notes = self.ledger.notes
        for queued, note in notes["queued"].items():
            if not any(fits(ask.address, queued.address) for ask in notes["ask"]):
                self.ledger.remove_note(queued)
                if self.is_open(offer := Offer(queued.name, queued.address)):
                    with contextlib.suppress(ValueError):  # Its attempt then reports that it has not happened.
                        self.take(offer, note.value)
                return True
        return False

    def _options_at(self, address: Address) -> Options:
        keys = tuple([key for key, _ in address])
        return options_of(self.contract, self.ledger.role, keys, frozenset(self.known.at(address)))

    def _request_for(self, address: Address) -> Subject:
        return Subject("start" if address == self.address else "request", address)

    def _review(self, address: Address, options: Options) -> bool:
        """Brings the offers and the ending at this address up to date. Returns whether it has ended just now."""
        self.options_by_binding[address] = options
        self.offers.review(address, options)
        if options.prospects.is_owed:
            self._owed.add(address)
        else:
            self._owed.discard(address)
        goal_keys, inner = self.contract.goal_keys, address[len(self.address) :]
        if address in self._ended or (inner and any(key not in goal_keys for key, _ in inner)):
            return False
        # Where `what` names an inner key that has bindings here, the endings are those of the bindings.
        has_inner_goals = goal_keys and any(self.known.has_binding(key, address) for key in goal_keys)
        if has_inner_goals or options.meets_what:
            self._unended.discard(address)
        else:
            self._unended.add(address)
        if options.meets_what and not has_inner_goals:
            self._ended.add(address)
        return address in self._ended

    def _send_automatic(self, address: Address, options: Options) -> bool:
        """Sends one message, if any needs no decision."""
        for schema in options.sendable:
            if schema.kind != "action":
                self._send(schema, address)
                return True
            ask = Subject("ask", address, str(schema.action))
            if note := self.ledger.notes["ask"].get(ask):
                action = self.contract.actions[ask.name]
                granted = [one for one in options.sendable if one.kind == "action" and one.action == action.name]
                self.ledger.remove_note(ask)
                self._perform(action, _schema_for(action, granted, note.value), address, note.value)
                return True
        return False

    def _settle_ask(self, action: Action, address: Address) -> None:
        """BSPL has no refusal: a blocked ask just gets no answer. So the decider tells the asker outside of BSPL."""
        refusal = Subject("refusal", address, action.name)
        if refusal in self.ledger.notes["refusal"]:
            return
        blocker = self.offers.blocker_of(action, address, self.known.at(address))
        if blocker and action.role == self.ledger.role:
            self._give_up(Offer(action.name, address), blocker)
        elif blocker:
            self.ledger.put_note(refusal, blocker)
            notice = {"action": action.name, "keys": dict(address), "blocker": blocker}
            self.ledger.changes.append(Notice("refusal", action.role, notice))

    def _give_up(self, offer: Offer, blocker: str) -> None:
        self.ledger.remove_note(Subject("ask", offer.address, offer.action))
        self.ledger.put_note(Subject("refusal", offer.address, offer.action), blocker)
        self.ledger.report("refused", offer.address, offer.action, blocker=blocker)

    def _perform(self, action: Action, schema: Schema, address: Address, values: Mapping[str, Value]) -> None:
        """Sends the action's message and its secrets, and reports them as one event."""
        self._send(schema, address, values)
        for secret in self.offers.enabled(self.contract.schemas_of("secret", action.name), address):
            self._send(secret, address, values)
        known, attributes = self.known.at(address), self.contract.attribute_keys
        names = (name for name in (*schema.carried, *action.binds) if name in attributes and name in known)
        self.ledger.report("performs", address, action.name, values={name: private_copy(known[name]) for name in names})

    def _send(self, schema: Schema, address: Address, values: Mapping[str, Value] | None = None) -> None:
        """A parameter that is neither a key, an attribute nor a count has the value True."""
        address = restrict(address, schema.keys)
        known = self.known.at(address)
        given = {**(values or {}), **dict(address)}
        if quantifiers := self.ledger.quantifiers:
            given |= {name: quantifiers.count(name, address) for name in schema.outs if name in self.contract.counts}
        payload = {name: given.get(name, True) if name in schema.outs else known[name] for name in schema.carried}
        self._note_news(self.ledger.add(Message(schema, address, payload)), address)

    def _note_news(self, news: Address, address: Address) -> None:
        """A message with this address has been added."""
        if self.ledger.notes["start"]:
            self.ledger.remove_note(Subject("start", self.address))
        for depth in range(len(self.address), len(address)):
            self._stale[address[:depth]] = None
            self.ledger.remove_note(Subject("request", address[: depth + 1]))
            self.offers.note_binding(address[:depth], *address[depth])
        self._stale.update(dict.fromkeys(self.known.addresses(news)))


def _schema_for(action: Action, enabled: list[Schema], values: Mapping[str, Value]) -> Schema:
    """The one that binds each attribute with a value that is still free, and hands on the others."""
    missing = [name for name in action.binds if name not in values]
    for schema in enabled:
        if schema.outs.isdisjoint(missing) and schema.nils.isdisjoint(values):
            return schema
    names = ", ".join(sorted(missing))
    raise ValueError(f"{names} cannot be left to another role here, or not apart from the other attributes")
