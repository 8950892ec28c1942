"""
The life of a message, for one role. It has no sockets and no timers of its own, so it also runs in a simulation.

Each turn has four steps, and their order is what makes a crash harmless:

1. `absorb` takes in what has arrived, and what the user's code has asked for.
2. `commit` makes that durable, in one transaction. Only then is anything sent or acknowledged.
3. `announce` reports the events, and calls the role's methods for them.
4. `decide` offers the open actions to the role. Its decisions are committed in the next turn.
"""

from __future__ import annotations

import contextlib
import functools
import itertools
import threading
import time
import weakref
from collections import OrderedDict, deque
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import InvalidStateError
from typing import Any

from . import wire
from .act import Act, as_key
from .database import Database
from .decisions import Decisions
from .design import Design
from .enactment import Enactment, Offer, fresh_value
from .errors import NotOpenError, RejectedError, StoppedError, ThrottledLog
from .events import Event
from .futures import Pending
from .knowledge import Address
from .ledger import Context
from .link import Link
from .outbox import Outbox
from .role import Key, Role
from .store import Store
from .transport import Envelope, report_rejection
from .view import Handle, View

# The enactments that were used last stay in memory. The others live only in the store, unless a view holds them.
ENACTMENTS_IN_MEMORY = 500
# A turn does only so much of each kind of work, so that acknowledgements keep flowing.
WORK_PER_TURN = 200
# Short turns let a peer work on the first answers meanwhile. On a slow disk they grow, so that commits stay few.
MIN_SECONDS_RECEIVING = 0.004
RECEIVING_PER_COMMIT = 5
# That a message was delivered, or an event announced, is not worth a commit of its own. To forget it only repeats it.
SECONDS_BEFORE_LAZY_COMMIT = 0.05


class Runner:
    def __init__(
        self,
        design: Design,
        name: str,
        role: Role,
        database: Database,
        clock: Callable[[], float],
        listener: Callable[[Sequence[Event]], None],
    ) -> None:
        self.name = name
        self.clock = clock
        self.thread = threading.get_ident()
        self.problems = ThrottledLog()
        self.store = Store(database, design)
        self.store.adopt_design()
        self.outbox = Outbox(self.store, name)
        self.decisions = Decisions(self, role)
        # Whoever drives the runner sets this, to learn that it needs a turn. Any thread may call it.
        self.on_wake: Callable[[], None] = lambda: None
        # The enactments whose offers have not been looked at since they changed.
        self.undecided: dict[Enactment, None] = {}
        self._design = design
        self._listener = listener
        self.context = Context(design, name, self.store, self.outbox, Link(design, name), clock)
        self._loaded: weakref.WeakValueDictionary[Address, Enactment] = weakref.WeakValueDictionary()
        self._recent: OrderedDict[Address, Enactment] = OrderedDict()
        self._lock = threading.RLock()
        self._commands: deque[tuple[Enactment, Callable[[], object], Sequence[Pending[Any]]]] = deque()
        self._inbox: deque[Envelope] = deque()
        self._acknowledgements: list[Callable[[], None]] = []
        self._changed: dict[Enactment, None] = {}
        self._watchers: dict[Enactment, list[tuple[Pending[Any], Callable[[], object]]]] = {}
        self._unannounced = self.store.unannounced()
        self._to_resume = self.store.open_enactments()
        self._is_resuming = True
        self._committed_at = clock()
        self._seconds_to_commit = 0.0
        self._failure: Exception | None = None
        role.agent = self

    # For the user's code, from any thread.

    def start(self, act: Act | None = None, *, key: Key | None = None) -> Handle:
        self._design.require_opener(self.name)
        address = self._address_of({name: fresh_value() for name in self._design.shared_keys} if key is None else key)
        return Handle(self, self.enactment(address), address, act)

    def handle(self, key: Key) -> View | None:
        enactment = self.enactment(self._address_of(key))
        return View(self, enactment, enactment.address) if enactment.exists(enactment.address) else None

    def submit(self, enactment: Enactment, command: Callable[[], object], *results: Pending[Any]) -> None:
        with self._lock:
            if self._failure:
                _fail(results, self._failure)
                return
            self._commands.append((enactment, command, results))
        self.wake()

    def enactment(self, address: Address) -> Enactment:
        address = address[: len(self._design.shared_keys)]
        with self._lock:
            if self._failure:
                raise self._failure
            enactment = self._loaded.get(address) or self._loaded.setdefault(address, Enactment(self.context, address))
            self._recent[address] = enactment
            self._recent.move_to_end(address)
            if len(self._recent) > ENACTMENTS_IN_MEMORY:
                self._recent.popitem(last=False)
            return enactment

    def wake(self) -> None:
        self.on_wake()

    # For the parts of the plumbing, on the agent's thread.

    def deliver(self, envelope: Envelope) -> None:
        self._inbox.append(envelope)
        self.wake()

    def touch(self, enactment: Enactment) -> None:
        enactment.advance()
        self._changed[enactment] = None

    def watch(self, enactment: Enactment, result: Pending[Any], outcome: Callable[[], object]) -> None:
        self._watchers.setdefault(enactment, []).append((result, outcome))
        result.add_done_callback(lambda _: self.submit(enactment, lambda: None) if result.cancelled() else None)

    def fail(self, error: Exception) -> None:
        """Ends the runner. Whoever waits for a result gets the error."""
        with self._lock:
            self._failure = self._failure or error
        _fail([result for _, _, results in self._commands for result in results], self._failure)
        _fail([result for watchers in self._watchers.values() for result, _ in watchers], self._failure)
        self._commands.clear()
        self._watchers.clear()
        self.wake()

    def stop(self) -> None:
        self.fail(StoppedError(f"The agent of {self.name} has stopped."))
        self.problems.flush()

    # The steps of a turn.

    @property
    def has_changes(self) -> bool:
        """Whether something is still to be committed or announced."""
        return bool(self._commands or self._changed or self._unannounced)

    @property
    def has_work(self) -> bool:
        """Apart from decisions."""
        return self.has_changes or bool(self._inbox) or self._can_resume()

    def next_due(self) -> float | None:
        """The time of the next timer or retry."""
        times = [due for due, _ in self.store.next_timers(1)] + [self.decisions.next_retry()]
        return min((due for due in times if due is not None), default=None)

    def absorb(self, is_stopping: bool = False) -> None:
        if self._failure:
            raise self._failure
        if is_stopping:
            self._inbox.clear()
        else:
            self._resume()
            self._receive_some()
            self._fire_timers()
            self.decisions.retry_what_is_due()
        self._run_commands()

    def commit(self, is_forced: bool = False) -> None:
        # What a method has asked for must be stored no later than the fact that the method has returned.
        self._run_commands()
        now = self.clock()
        if is_forced or self._changed or abs(now - self._committed_at) >= SECONDS_BEFORE_LAZY_COMMIT:
            began_at = time.monotonic()
            self.store.database.commit()
            self._seconds_to_commit = time.monotonic() - began_at
            self.outbox.release()
            self._committed_at = now
        acknowledgements, self._acknowledgements = self._acknowledgements, []
        for acknowledge in acknowledgements:
            acknowledge()
        self._unannounced += self.context.new_events
        self.context.new_events.clear()
        changed, self._changed = self._changed, {}
        for enactment in changed:
            self.undecided[enactment] = None
            self._settle_watchers(enactment)

    def announce(self) -> None:
        events, self._unannounced = self._unannounced, []
        if events:
            self._listener([event for _, event in events])
        for number, event in events:
            on_done = functools.partial(self.store.set_announced, number)
            if event.event == "performs":
                on_done()
            else:
                self.decisions.tell(event, on_done)

    def decide(self) -> None:
        """A decision may open further actions. Those are offered at once, unless there is news to announce first."""
        budget = WORK_PER_TURN
        while self.undecided and budget > 0:
            enactment = next(iter(self.undecided))
            events_before = len(self.context.new_events)
            offers = self.decisions.open_offers(enactment, enactment.offers())[:budget]
            for offer in offers:
                if enactment.is_open(offer):
                    self.ask(enactment, offer)
            budget -= len(offers)
            has_news = any(event.event != "performs" for _, event in self.context.new_events[events_before:])
            if not offers or has_news:
                del self.undecided[enactment]

    def ask(self, enactment: Enactment, offer: Offer) -> None:
        self.decisions.ask(enactment, offer)
        self._run_commands()

    def _can_resume(self) -> bool:
        return self._is_resuming and len(self.undecided) < WORK_PER_TURN

    def _resume(self) -> None:
        """After a start, looks at the open enactments, a few at a time."""
        if self._can_resume():
            addresses = list(itertools.islice(self._to_resume, WORK_PER_TURN))
            self.undecided.update(dict.fromkeys(map(self.enactment, addresses)))
            self._is_resuming = len(addresses) == WORK_PER_TURN

    def _receive_some(self) -> None:
        seconds = max(MIN_SECONDS_RECEIVING, RECEIVING_PER_COMMIT * self._seconds_to_commit)
        deadline = time.monotonic() + seconds
        while self._inbox:
            self._receive(self._inbox.popleft())
            if time.monotonic() > deadline:
                break

    def _receive(self, envelope: Envelope) -> None:
        """An item of an unknown kind is not acknowledged. It may be meant for a newer version of this agent."""
        sender = envelope.sender
        try:
            expected = wire.sender_of(self._design, self.name, envelope.item)
            self._acknowledgements.append(functools.partial(envelope.acknowledge, expected))
            if sender not in (None, expected):
                raise RejectedError(f"only {expected} may send it")
            sender = expected
            incoming = wire.read(self._design, sender, envelope.item)
            self.outbox.learn_of(sender, wire.id_to_acknowledge(envelope.item, sender) is not None)
            enactment = self.enactment(incoming.address)
            if isinstance(incoming, wire.IncomingRefusal):
                enactment.receive_refusal(Offer(incoming.action, incoming.address), incoming.blocker)
            elif not enactment.receive(incoming.morph, incoming.address, incoming.payload):
                return
            self.touch(enactment)
        except RejectedError as error:
            report_rejection(self, f"{sender} at {envelope.origin}" if sender else envelope.origin, error)

    def _fire_timers(self) -> None:
        now = self.clock()
        if all(due > now for due, _ in self.store.next_timers(1)):
            return
        for due, timer in self.store.next_timers(WORK_PER_TURN):
            if due <= now:
                enactment = self.enactment(timer.address)
                enactment.ledger.put_note(timer, None)
                enactment.ledger.add_event(Event(self.name, "timer", None, dict(timer.address), timer=timer.name))
                enactment.declined_at.clear()
                self.touch(enactment)

    def _run_commands(self) -> None:
        while self._commands:
            enactment, command, results = self._commands[0]
            try:
                command()
            except (ValueError, NotOpenError) as error:
                self.problems.warn("a request was refused", f"{self.name} cannot do as it was asked: {error}.")
                _fail(results, error)
            self._commands.popleft()
            self.touch(enactment)

    def _settle_watchers(self, enactment: Enactment) -> None:
        for result, outcome in self._watchers.pop(enactment, ()):
            value = None if result.done() else outcome()
            if value is not None:
                with contextlib.suppress(InvalidStateError):
                    result.set_result(value)
            elif not result.done():
                self._watchers.setdefault(enactment, []).append((result, outcome))

    def _address_of(self, key: Key) -> Address:
        names = self._design.shared_keys
        if isinstance(key, Mapping) and key.keys() != set(names):
            raise ValueError(f"an enactment is named by {' and '.join(names)}")
        return tuple((name, as_key(key[name] if isinstance(key, Mapping) else key)) for name in names)


def _fail(results: Sequence[Pending[Any]], error: Exception) -> None:
    for result in results:
        with contextlib.suppress(InvalidStateError):
            result.set_exception(error)
