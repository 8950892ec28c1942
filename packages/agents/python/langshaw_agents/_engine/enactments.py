"""The enactments of one party. They live in the store, and those that are in use are also in memory."""

from __future__ import annotations

import threading
import weakref
from collections import OrderedDict
from collections.abc import Callable, Sequence
from typing import Any

from .._project.project import Project
from .._rules.changes import NewMessage, Note, NoteChange, Notice, Status, Subject
from .._rules.contract import Contract
from .._rules.enactment import Enactment
from .._rules.events import Event
from .._rules.identity import Identity
from .._rules.knowledge import Address
from .._rules.ledger import Ledger, Message
from .._rules.offers import Offer
from .._rules.status import SETTLED, status_of
from .._rules.values import encode
from .._store import Row, Store, StoredMessage
from .._transport.delivery.outbox import Outbox
from .futures import Pending

# Those that were used last stay in memory. Any other stays only while a view or a result refers to it.
ENACTMENTS_IN_MEMORY = 500


class StoredEnactment(Enactment):
    def __init__(self, ledger: Ledger, version: str, row: Row | None, is_retired: bool) -> None:
        super().__init__(ledger, is_retired)
        self.identity = ledger.identity
        # It is empty where a store of format 1 did not record it. The contract is then only a stand-in.
        self.version = version
        # These are None until it is in the store.
        self.number = row.number if row else None
        self.status = row.status if row else None
        self.is_pruned = False
        self.watchers: list[weakref.ref[Pending[Any]]] = []
        self.being_decided: set[Offer] = set()

    @property
    def is_blank(self) -> bool:
        """Whether nothing at all has happened in it."""
        return self.number is None and not self.ledger.changes


class Enactments:
    """Any thread may look for one."""

    def __init__(self, project: Project, store: Store, role: str, clock: Callable[[], float]) -> None:
        # The project's versions, and those that only the store still has.
        self.contracts = {
            one.version: one for one in [*store.contracts_but([*project.versions]), *project.contracts_by_age]
        }
        # The enactments that have changed since the last commit, or whose offers must be looked at again.
        self.changed: dict[StoredEnactment, None] = {}
        self._project = project
        self._store = store
        self._role = role
        self._clock = clock
        self._loaded: weakref.WeakValueDictionary[Identity, StoredEnactment] = weakref.WeakValueDictionary()
        self._recent: OrderedDict[Identity, StoredEnactment] = OrderedDict()
        self._lock = threading.RLock()

    def find(self, identity: Identity) -> StoredEnactment | None:
        with self._lock:
            if enactment := self._loaded.get(identity):
                return self._keep(enactment)
            row = self._store.rows.find(identity)
            return self.load([row])[0] if row else None

    def find_or_make(self, identity: Identity, contract: Contract) -> StoredEnactment:
        """One that is there keeps its version. A new one is stored at its first change."""
        with self._lock:
            found = self.find(identity)
            if found and (found.contract is contract or not found.is_blank):
                return found
            if found:
                found.is_retired = True
            return self.make(identity, contract)

    def make(self, identity: Identity, contract: Contract) -> StoredEnactment:
        """For an identity that no enactment has."""
        with self._lock:
            ledger = Ledger(contract, self._role, identity, self._clock)
            self._loaded[identity] = made = StoredEnactment(ledger, contract.version, None, is_retired=False)
            return self._keep(made)

    def load(self, rows: Sequence[Row]) -> list[StoredEnactment]:
        with self._lock:
            found = {row.number: one for row in rows if (one := self._loaded.get(row.identity))}
            if missing := [row for row in rows if row.number not in found]:
                numbers = [row.number for row in missing]
                messages, notes = self._store.messages(numbers), self._store.notes(numbers)
                for row in missing:
                    enactment = self._restore(row, messages[row.number], notes[row.number])
                    found[row.number] = self._loaded[row.identity] = enactment
            return [self._keep(found[row.number]) for row in rows]

    def touch(self, enactment: StoredEnactment) -> None:
        """Call it after each change. It sends all that follows from the change, and has the next commit store it."""
        enactment.advance()
        self.changed[enactment] = None

    def save(self, changed: Sequence[StoredEnactment], outbox: Outbox) -> list[tuple[StoredEnactment, Event]]:
        """Writes their changes, apart from their events, which it returns."""
        now = self._clock()
        statuses: list[tuple[int, Status, float]] = []
        messages: list[tuple[int, str, NewMessage]] = []
        events: list[tuple[StoredEnactment, Event]] = []
        for enactment in changed:
            ledger = enactment.ledger
            if enactment.is_pruned or not (ledger.changes or (enactment.number and not enactment.status)):
                continue
            status = enactment.status = status_of(enactment) if enactment.version else SETTLED
            changed_at = (ledger.changed_at or now) if status.condition == "open" or not ledger.changes else now
            if enactment.number is None:
                enactment.number = self._store.rows.add(enactment.identity, enactment.version, status, changed_at)
            else:
                statuses.append((enactment.number, status, changed_at))
            place = (enactment.number, enactment.version, enactment.identity.parties)
            changes, ledger.changes = ledger.changes, []
            for change in changes:
                match change:
                    case NewMessage(schema, payload):
                        messages.append((enactment.number, enactment.version, change))
                        if schema.sender == self._role:
                            receiver = enactment.identity.party_of(schema.receiver)
                            outbox.add(receiver, "message", *place, schema.name, payload)
                    case NoteChange(subject, note):
                        self._store.set_note(enactment.number, subject, note)
                    case Notice(kind, role, content):
                        outbox.add(enactment.identity.party_of(role), kind, *place, None, encode(content))
                    case Event():
                        events.append((enactment, change))
        self._store.rows.set_statuses(statuses)
        self._store.add_messages(messages)
        return events

    def forget_pruned(self) -> None:
        """A view of a pruned enactment can still be read, but can no longer act."""
        with self._lock:
            for identity, enactment in list(self._loaded.items()):
                if self._store.is_pruned(identity):
                    enactment.is_retired = enactment.is_pruned = True
                    del self._loaded[identity]
                    self._recent.pop(identity, None)

    def _keep(self, enactment: StoredEnactment) -> StoredEnactment:
        self._recent[enactment.identity] = enactment
        self._recent.move_to_end(enactment.identity)
        if len(self._recent) > ENACTMENTS_IN_MEMORY:
            self._recent.popitem(last=False)
        return enactment

    def _restore(self, row: Row, messages: list[StoredMessage], notes: list[tuple[Subject, Note]]) -> StoredEnactment:
        own = self.contracts.get(row.version)
        contract = own or self._project.newest.contract
        ledger, names = Ledger(contract, self._role, row.identity, self._clock), contract.names
        for message in messages:
            payload = {names.get(spelling, spelling): value for spelling, value in message.payload.items()}
            address: Address = tuple([(names.get(key, key), message.payload[key]) for key in message.keys])
            if own:
                ledger.restore(Message(own.schemas[message.schema], address, payload), message.time)
            else:
                ledger.known.add(address, payload)
        for subject, note in notes:
            ledger.notes[subject.kind][subject] = note
        return StoredEnactment(ledger, row.version, row, is_retired=row.version not in self._project.versions)
