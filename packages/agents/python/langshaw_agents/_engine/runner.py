"""
The life of a message, for one party. It has no sockets and no timers of its own, so it also runs in a simulation.

Each turn has four steps, and their order is what makes a crash harmless:

1. `absorb` takes in what has arrived, and what the user's code has asked for.
2. `commit` makes that durable, in one transaction. Only then is anything sent or acknowledged.
3. `announce` reports the events, and calls the role's methods for them.
4. `decide` offers the open actions to the role. Its decisions are committed in the next turn.
"""

from __future__ import annotations

import itertools
import secrets
import time
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from .._errors import PrunedError, StoppedError
from .._log import describe_values
from .._project.directory import Directory, Player
from .._project.project import require_opener
from .._rules.events import Event
from .._rules.identity import Identity
from .._rules.offers import Offer, fresh_value
from .._rules.status import status_of
from .._store import Row, Store
from .._transport.delivery.delivery import Delivery
from . import lookup
from .acts import Act
from .calls import Calls, News
from .commands import Commands
from .enactments import Enactments, StoredEnactment
from .receiver import Receiver
from .role import Cast, Key, Role
from .view import Handle, View

# A turn does only so much of each kind of work, so that acknowledgements keep flowing.
WORK_PER_TURN = 200
# Short turns let a peer work on the first answers meanwhile. On a slow disk they grow, so that commits stay few.
MIN_SECONDS_RECEIVING = 0.004
RECEIVING_PER_COMMIT = 5
# That a message was delivered, or an event announced, is not worth a commit of its own. If a crash loses that, the
# message is delivered again, or the event announced again.
SECONDS_BEFORE_LAZY_COMMIT = 0.05


class Surroundings(NamedTuple):
    """What differs between a real agent and a simulated one."""

    # Gets the events, once they are stored.
    listener: Callable[[Sequence[Event]], None] = lambda _: None
    # In seconds since 1970. Timers go by this one, because they outlive the process.
    wall_clock: Callable[[], float] = time.time
    steady_clock: Callable[[], float] = time.monotonic
    # Whether each other party is known to run this release.
    are_peers_current: bool = False


class Runner:
    def __init__(self, directory: Directory, party: str, role: Role, store: Store, around: Surroundings) -> None:
        self.player = player = Player(directory, party, around.wall_clock)
        self.party = party
        self.store = store
        # The enactments whose offers have not been looked at since they changed.
        self.undecided: dict[StoredEnactment, None] = {}
        store.set_setting("id", store.setting("id") or secrets.token_hex(6))
        for contract in player.project.contracts:
            store.adopt(contract)
        self.enactments = Enactments(player.project, store, player.role, around.wall_clock)
        self.commands = Commands(player, self.enactments)
        self.delivery = Delivery(player, store, around.are_peers_current)
        self.delivery.wake, self.delivery.on_failure = lambda: self.commands.wake(), self.commands.fail
        self.calls = Calls(self.commands, self.enactments, store, role, around.steady_clock)
        self.receiver = Receiver(player, store, self.enactments, self.delivery)
        if store.setting("must suspend"):
            self._suspend_unsettled()
        store.commit()
        self._around = around
        self._unannounced = [News(*stored) for stored in store.unannounced()]
        self._to_resume: Iterator[list[Row]] | None = itertools.chain(store.rows.pages("open"), self.stale_rows())
        self._committed_at = around.steady_clock()
        self._seconds_to_commit = 0.0
        role.agent = self

    # For the user's code, from any thread.

    def start(
        self, act: Act | None = None, *, key: Key | None = None, parties: Cast | None = None, version: str | None = None
    ) -> Handle:
        enactment = self.enactment_to_open(key, parties, version)
        return Handle(self.commands, enactment, enactment.address, act)

    def enactment_to_open(self, key: Key | None, parties: Cast | None, version: str | None) -> StoredEnactment:
        """The one that has this key and these parties already, or else a blank one."""
        self._check_running()
        player = self.player
        contract = player.project.version(version).contract
        require_opener(contract, player.role)
        keys = lookup.address_of(
            contract, {name: fresh_value() for name in contract.shared_keys} if key is None else key
        )
        identity = Identity(keys, player.directory.cast(contract, player.role, player.party, parties or {}))
        if key is None:
            return self.enactments.make(identity, contract)
        aliases = lookup.aliases_of(identity, self.enactments.contracts.values())
        if any(map(self.store.is_pruned, [identity, *aliases])):
            raise PrunedError(f"The enactment {describe_values(dict(keys))} has ended and is pruned. Use another key.")
        earlier = [found for alias in aliases if (found := self.enactments.find(alias)) and not found.is_blank]
        return earlier[0] if earlier else self.enactments.find_or_make(identity, contract)

    def handle(self, key: Key, *, parties: Cast | None = None) -> View | None:
        enactment = self.look_up(key, parties)
        return View(self.commands, enactment, enactment.address) if enactment else None

    def look_up(self, key: Key, parties: Cast | None) -> StoredEnactment | None:
        self._check_running()
        unsaved = [one.identity for one in tuple(self.enactments.changed) if not one.is_blank]
        identities = lookup.identities_with(self.store, self.enactments.contracts.values(), key, unsaved)
        return lookup.pick(self.enactments, identities, self.player.directory, parties or {})

    def stop(self) -> None:
        self.commands.fail(StoppedError(f"The agent of {self.party} has stopped."))
        self.player.problems.flush()

    def stale_rows(self) -> Iterator[list[Row]]:
        """The enactments whose status must be worked out again, of the versions that the project has."""
        versions = self.player.project.versions
        return ([row for row in rows if row.version in versions] for rows in self.store.rows.pages("stale"))

    # The steps of a turn.

    @property
    def has_changes(self) -> bool:
        """Whether something is still to be committed or announced."""
        return bool(self.commands.are_waiting or self.enactments.changed or self._unannounced)

    @property
    def has_work(self) -> bool:
        """Apart from decisions."""
        return self.has_changes or bool(self.delivery.inbox) or self.receiver.is_retrying or self._can_resume()

    @property
    def has_lazy_changes(self) -> bool:
        return self.store.has_changes or bool(self.calls.announced)

    def seconds_until_due(self) -> float | None:
        """Until the next timer or retry."""
        timer, retry = self.store.next_timer(), self.calls.retries.seconds_until_due()
        delays = [None if timer is None else timer - self.player.now(), retry]
        return min((delay for delay in delays if delay is not None), default=None)

    def absorb(self, is_stopping: bool = False) -> None:
        self._check_running()
        self.commands.run()
        if is_stopping:
            self.delivery.inbox.clear()
            return
        self.receiver.retry_some(WORK_PER_TURN)
        self._resume()
        self._receive_some()
        self._fire_timers()
        self.calls.retries.run_what_is_due()

    def commit(self, is_forced: bool = False) -> None:
        # What a method has asked for must be stored no later than the fact that the method has returned.
        self.commands.run()
        changed = list(self.enactments.changed)
        has_news = self._save(changed)
        self.enactments.changed.clear()
        now = self._around.steady_clock()
        if is_forced or has_news or now - self._committed_at >= SECONDS_BEFORE_LAZY_COMMIT:
            self.store.set_announced(self.calls.announced)
            self.calls.announced.clear()
            began_at = time.monotonic()
            self.store.commit()
            self._seconds_to_commit = time.monotonic() - began_at
            self.delivery.outbox.release()
            self._committed_at = now
        self.receiver.acknowledge()
        self.undecided.update((enactment, None) for enactment in changed if enactment.offers.by_scope)
        self.commands.settle_results(changed)

    def announce(self) -> None:
        unannounced, self._unannounced = self._unannounced, []
        if unannounced:
            self._around.listener([news.event for news in unannounced])
        for news in unannounced:
            self.calls.tell(news)

    def decide(self) -> None:
        """A decision may open further actions. Those are offered at once, unless there is news to announce first."""
        budget = WORK_PER_TURN
        while self.undecided and budget > 0:
            enactment = next(iter(self.undecided))
            changes = enactment.ledger.changes
            known_changes = len(changes)
            offers = self.calls.open_offers(enactment, enactment.offers.all())[:budget]
            for offer in offers:
                if len(changes) == known_changes or enactment.is_open(offer):
                    self.ask(enactment, offer)
            budget -= len(offers)
            has_news = any(isinstance(one, Event) and one.event != "performs" for one in changes[known_changes:])
            if has_news or (len(changes) == known_changes and budget > 0):
                del self.undecided[enactment]

    def ask(self, enactment: StoredEnactment, offer: Offer) -> None:
        self.calls.ask(enactment, offer)
        self.commands.run()

    def _check_running(self) -> None:
        if self.commands.failure:
            raise self.commands.failure

    def _save(self, changed: list[StoredEnactment]) -> bool:
        """Returns whether anything was written that must be durable before the turn goes on."""
        has_news = (
            self.receiver.has_written
            or self.delivery.outbox.has_unwritten
            or any(enactment.ledger.changes for enactment in changed)
        )
        loose, self.receiver.loose_events = self.receiver.loose_events, []
        events = [*self.enactments.save(changed, self.delivery.outbox), *((None, event) for event in loose)]
        self.delivery.outbox.write()
        numbers = self.store.add_events(
            [(owner.number if owner else None, event) for owner, event in events], self.player.now()
        )
        for number, (owner, event) in zip(numbers, events, strict=True):
            self._unannounced.append(News(number, owner.identity if owner else None, event))
        return has_news or bool(events)

    def _suspend_unsettled(self) -> None:
        """A restored store lacks what the role has done since the backup. To act again could contradict that."""
        for rows in self.store.rows.pages("unsettled"):
            enactments = self.enactments.load(rows)
            for enactment in enactments:
                if enactment.status or status_of(enactment).condition != "settled":
                    enactment.suspend()
            self.enactments.save(enactments, self.delivery.outbox)
        self.store.set_setting("must suspend", False)
        self.store.note_gaps(self.player.now())

    def _can_resume(self) -> bool:
        return self._to_resume is not None and len(self.undecided) < WORK_PER_TURN

    def _resume(self) -> None:
        """After a start, offers the open actions again, a few at a time. An enactment that only waits is not read."""
        if self._to_resume is None or not self._can_resume():
            return
        rows = next(self._to_resume, None)
        if rows is None:
            self._to_resume = None
            return
        for enactment in self.enactments.load([row for row in rows if not row.status or row.status.has_offers]):
            (self.undecided if enactment.status else self.enactments.changed)[enactment] = None

    def _receive_some(self) -> None:
        seconds = max(MIN_SECONDS_RECEIVING, RECEIVING_PER_COMMIT * self._seconds_to_commit)
        deadline = time.monotonic() + seconds
        while self.delivery.inbox:
            self.receiver.receive(self.delivery.inbox.popleft())
            if time.monotonic() > deadline:
                break

    def _fire_timers(self) -> None:
        now = self.player.now()
        for identity, timer in self.store.due_timers(now, WORK_PER_TURN):
            enactment = self.enactments.find(identity)
            # It may have been cancelled, or set anew, since the last commit.
            note = enactment.ledger.notes["timer"].get(timer) if enactment else None
            if enactment and note and note.value is not None and note.value <= now:
                enactment.ledger.put_note(timer, None)
                enactment.ledger.report("timer", timer.address, timer=timer.name)
                enactment.declined_at.clear()
                self.enactments.touch(enactment)
