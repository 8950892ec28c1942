"""One role's part in one enactment: which messages it can send, and which of those need a decision."""

from __future__ import annotations

import uuid
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from .design import Action, Morph
from .events import Event
from .knowledge import Address, fits, meets, restrict
from .ledger import Context, Ledger
from .owed import is_answer_owed
from .size import check_size
from .store import Subject
from .values import Value

# The value of each action's name and of each marker. The adapter drops a message that has another.
MARK = True


class Offer(NamedTuple):
    """An action that the role can take now."""

    action: str
    address: Address


def fresh_value() -> str:
    return uuid.uuid4().hex


class Enactment:
    """After a change, `advance` sends all that follows from it. It looks only at the bindings that know more."""

    def __init__(self, context: Context, address: Address) -> None:
        self.address = address
        self.design = context.design
        self.ledger = Ledger(context, address)
        self.known = self.ledger.known
        # For each offer that the role has left, how many messages it knew of then.
        self.declined_at: dict[Offer, int] = {}
        self._context = context
        self._offers: dict[Address, list[Offer]] = {}
        self._stale: dict[Address, None] = {}
        # For each binding that `what` is asked of, whether the role knows that it is met.
        self._ended: set[Address] = set()
        self._unended: set[Address] = set()
        # The bindings for which another role must still answer an optional action.
        self._unanswered: set[Address] = set()
        # The value that each inner key will get next, within a binding of the keys around it.
        self._spares: dict[tuple[Address, str], str] = {}
        # All that follows from a stored message was stored with it, so nothing is sent or announced here.
        for place in () if self.ledger.is_retired else self.known.addresses(address):
            self._review(place, self.known.at(place))

    def offers(self) -> list[Offer]:
        return [offer for offers in self._offers.values() for offer in offers]

    def offers_at(self, scope: Address, further: bool = False) -> list[Offer]:
        """In source order. With `further`, also those that start a binding that nobody has asked for."""
        if not self.known.has(self.address) and not self.ledger.notes["start"]:
            return []
        offers: dict[Offer, None] = {}
        for morph in self.design.morphs_at(self._context.role, scope):
            action = self.design.actions[morph.action] if morph.action else None
            if action and morph.kind == ("ask" if action.ask else "action"):
                for address in self._addresses(morph, scope, further):
                    known = self.known.at(address)
                    if self._is_enabled(morph, address, known) and not self.blocker_of(action, address, known):
                        offers[Offer(action.name, address)] = None
        return list(offers)

    def is_open(self, offer: Offer) -> bool:
        action = self.design.actions[offer.action]
        known = self.known.at(offer.address)
        is_enabled = any(self._is_enabled(morph, offer.address, known) for morph in self.design.first_steps(action))
        return is_enabled and not self.ledger.is_retired and not self.blocker_of(action, offer.address, known)

    def blocker_of(self, action: Action, address: Address, known: Mapping[str, Value]) -> str | None:
        """The action that has blocked one of the role's own for good, as far as the role can tell."""
        if action.name in known or action.grant in known:
            return None
        if refusal := self.ledger.notes["refusal"].get(Subject("refusal", address, action.name)):
            return str(refusal.value)
        blockers = (blocker for parameter, blocker in action.blockers.items() if parameter in known)
        if action.ask in known and action.role == self._context.role:
            # A grant may be on its way, and then a nogo comes too late. Two actions of a nono never both happen.
            blockers = (one for one in blockers if any({one, action.name} <= set(nono) for nono in self.design.nono))
        return next(blockers, None)

    def has_ended(self, address: Address) -> bool:
        """Whether `what` is met for each binding at or inside this address, and the role has asked for no other."""
        goal = restrict(address, self.design.shared_keys + self.design.goal_keys)
        requests = tuple(self.ledger.notes["request"])
        requested = (subject.address for subject in requests if subject.address[:-1] in self._offers)
        is_awaited = any(other[: len(goal)] == goal for other in (*self._unended, *requested))
        return self.known.has(goal) and not is_awaited

    def expects_news(self) -> bool:
        return bool(self._unended or self._unanswered)

    def awaits_answer(self, address: Address) -> bool:
        """Whether an optional action has been asked for or performed here, and its answer is still to come."""
        asked = (ask.address for ask in tuple(self.ledger.notes["ask"]) if self.design.actions[ask.name].declinable)
        return any(fits(other, address) for other in (*self._unanswered, *asked))

    def receive(self, morph: Morph, address: Address, payload: Mapping[str, Value]) -> bool:
        """Whether the message is new. Raises RejectedError."""
        news = self.ledger.receive(morph, address, payload)
        if news is not None:
            self._note_news(news, address)
        return news is not None

    def receive_refusal(self, offer: Offer, blocker: str) -> None:
        if Subject("ask", offer.address, offer.action) in self.ledger.notes["ask"]:
            self._give_up(offer, blocker)

    def exists(self, address: Address) -> bool:
        """Whether the enactment or the binding has a message, or the role has asked for it."""
        subject = self._request_for(address)
        return self.known.has(address) or subject in self.ledger.notes[subject.kind]

    def request(self, address: Address) -> None:
        """Has the actions offered that can open the enactment, or that can start this binding."""
        self.ledger.put_note(self._request_for(address))
        self._stale[address if address == self.address else address[:-1]] = None

    def take(self, offer: Offer, values: Mapping[str, Value]) -> None:
        """Performs an open action, or asks for it. Raises ValueError, with nothing done, where a value does not fit."""
        action = self.design.actions[offer.action]
        check_size(self.design, self.ledger, offer.address, values)
        if action.ask:
            self._send(self._enabled(self.design.morphs_of("ask", action.name), offer.address)[0], offer.address)
            self.ledger.put_note(Subject("ask", offer.address, action.name), values)
            return
        morph = self._morph_for(offer, values)
        for latch in action.latches:
            if latch in morph.ins and latch not in self.known.at(offer.address):
                self._send(self._latch_morphs(action.name, latch, offer.address)[0], offer.address)
        self._perform(morph, offer.address, values)

    def advance(self) -> None:
        """Sends all that needs no decision: grants, copies, markers, and the actions that have been granted."""
        while self._stale:
            address = next(iter(self._stale))
            known = self.known.at(address)
            if self._send_automatic(address, known):
                continue
            del self._stale[address]
            self._settle_asks(address, known)
            if self._review(address, known):
                self.ledger.add_event(Event(self._context.role, "ends", None, dict(address)))
        notes = self.ledger.notes
        has_timer = any(note.value is not None for note in notes["timer"].values())
        must_decide = any(not self.design.actions[offer.action].declinable for offer in self.offers())
        self.ledger.set_open(bool(self.expects_news() or must_decide or notes["ask"] or has_timer))

    def _request_for(self, address: Address) -> Subject:
        return Subject("start" if address == self.address else "request", address)

    def _review(self, address: Address, known: Mapping[str, Value]) -> bool:
        """Brings the offers and the ending at this address up to date. Returns whether it has ended just now."""
        if offers := self.offers_at(address):
            self._offers[address] = offers
        else:
            self._offers.pop(address, None)
        if self._is_answer_owed(address, known):
            self._unanswered.add(address)
        else:
            self._unanswered.discard(address)
        if address in self._ended or any(key not in self.design.goal_keys for key, _ in address[len(self.address) :]):
            return False
        # Where `what` names an inner key that has bindings here, the endings are those of the bindings.
        has_inner_goals = any(self.known.has_binding(key, address) for key in self.design.goal_keys)
        is_met = all(meets(clause, known) for clause in self.design.what.values())
        if has_inner_goals or is_met:
            self._unended.discard(address)
        else:
            self._unended.add(address)
        if is_met and not has_inner_goals:
            self._ended.add(address)
        return address in self._ended

    def _is_answer_owed(self, address: Address, known: Mapping[str, Value]) -> bool:
        heard = frozenset(name for name in known if name in self.design.actions)
        if not any(self.design.actions[name].declinable for name in heard):
            return False
        return is_answer_owed(self.design, self._context.role, tuple(key for key, _ in address), heard)

    def _send_automatic(self, address: Address, known: Mapping[str, Value]) -> bool:
        """Sends one message, if any needs no decision."""
        for morph in self.design.morphs_at(self._context.role, address):
            ask = Subject("ask", address, morph.action or "")
            is_granted = morph.kind == "action" and ask in self.ledger.notes["ask"]
            if not (is_granted or morph.kind == "automatic") or not self._is_enabled(morph, address, known):
                continue
            if is_granted:
                values = self.ledger.notes["ask"][ask].value
                self.ledger.remove_note(ask)
                self._perform(self._morph_for(Offer(ask.name, address), values), address, values)
            else:
                self._send(morph, address)
            return True
        return False

    def _settle_asks(self, address: Address, known: Mapping[str, Value]) -> None:
        """BSPL has no refusal: a blocked ask just gets no answer. So the decider tells the asker outside of BSPL."""
        context, notes = self._context, self.ledger.notes
        for action in self.design.actions.values():
            if action.ask not in known or len(action.keys) != len(address) or restrict(address, action.keys) != address:
                continue
            refusal = Subject("refusal", address, action.name)
            blocker = None if refusal in notes["refusal"] else self.blocker_of(action, address, known)
            if blocker and action.role == context.role:
                self._give_up(Offer(action.name, address), blocker)
            elif blocker and action.decider == context.role:
                self.ledger.put_note(refusal, blocker)
                if context.outbox.acknowledges(action.role):
                    notice = {"action": action.name, "keys": dict(address), "blocker": blocker}
                    context.outbox.add_refusal(action.role, self.ledger.number or 0, notice)

    def _give_up(self, offer: Offer, blocker: str) -> None:
        self.ledger.remove_note(Subject("ask", offer.address, offer.action))
        self.ledger.put_note(Subject("refusal", offer.address, offer.action), blocker)
        self.ledger.add_event(Event(self._context.role, "refused", offer.action, dict(offer.address), blocker=blocker))

    def _addresses(self, morph: Morph, scope: Address, further: bool) -> Iterator[Address]:
        """The scope, with a new value for each inner key that the morph binds."""
        if len(morph.keys) == len(scope):
            yield scope
            return
        key, *inner_keys = morph.keys[len(scope) :]
        requested = (subject.address for subject in self.ledger.notes["request"])
        starts = [next((one for one in requested if one[:-1] == scope and one[-1][0] == key), None)]
        if not self.known.has_binding(key, scope) or (further and not starts[0]):
            starts.insert(0, self.with_spare(scope, key))
        for start in filter(None, starts):
            address = start
            for inner_key in inner_keys:
                address = self.with_spare(address, inner_key)
            yield address

    def with_spare(self, scope: Address, key: str) -> Address:
        if (scope, key) not in self._spares:
            self._spares[scope, key] = fresh_value()
        return (*scope, (key, self._spares[scope, key]))

    def _is_enabled(self, morph: Morph, address: Address, known: Mapping[str, Value]) -> bool:
        """BSPL's Send rule, except that a latch counts as bound where this role could bind it now."""
        names = known.keys()
        if not names.isdisjoint(morph.outs) or not names.isdisjoint(morph.nils):
            return False
        if names >= morph.ins or morph.kind != "action" or morph.action is None:
            return names >= morph.ins
        return all(self._latch_morphs(morph.action, name, address) for name in morph.ins - names)

    def _enabled(self, morphs: list[Morph], address: Address) -> list[Morph]:
        places = ((morph, restrict(address, morph.keys)) for morph in morphs)
        return [morph for morph, place in places if self._is_enabled(morph, place, self.known.at(place))]

    def _latch_morphs(self, action: str, latch: str, address: Address) -> list[Morph]:
        return self._enabled([one for one in self.design.morphs_of("latch", action) if latch in one.outs], address)

    def _morph_for(self, offer: Offer, values: Mapping[str, Value]) -> Morph:
        """The one that binds each attribute with a value that is still free, and hands on the others."""
        attributes = self.design.actions[offer.action].fields
        missing = attributes.keys() - values.keys()
        for morph in self._enabled(self.design.morphs_of("action", offer.action), offer.address):
            if morph.outs.isdisjoint(missing) and morph.nils.isdisjoint(values):
                return morph
        names = ", ".join(sorted(missing))
        raise ValueError(f"{names} cannot be left to another role here, or not apart from the other attributes")

    def _perform(self, morph: Morph, address: Address, values: Mapping[str, Value]) -> None:
        """Sends the action's message and its secrets, and reports them as one event."""
        action = self.design.actions[str(morph.action)]
        self._send(morph, address, values)
        for secret in self._enabled(self.design.morphs_of("secret", action.name), address):
            self._send(secret, address, values)
        self.ledger.add_action(action, address, [*morph.carried, *action.fields])

    def _send(self, morph: Morph, address: Address, values: Mapping[str, Value] | None = None) -> None:
        address = restrict(address, morph.keys)
        known = self.known.at(address)
        given = {**(values or {}), **dict(address)}
        payload = {name: given.get(name, MARK) if name in morph.outs else known[name] for name in morph.carried}
        self._note_news(self.ledger.send(morph, address, payload), address)

    def _note_news(self, news: Address, address: Address) -> None:
        """A message with this address has been added."""
        self.ledger.remove_note(Subject("start", self.address))
        for depth in range(len(self.address), len(address)):
            scope, (key, value) = address[:depth], address[depth]
            self._stale[scope] = None
            self.ledger.remove_note(Subject("request", address[: depth + 1]))
            if self._spares.get((scope, key)) == value:
                del self._spares[scope, key]
        self._stale.update(dict.fromkeys(self.known.addresses(news)))
