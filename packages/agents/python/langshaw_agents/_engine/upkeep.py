"""What an operator changes. Each change is one transaction, and is made between two turns of the runner."""

from __future__ import annotations

from .._errors import NotOpenError, UnknownKeyError
from .._log import log, printable
from .._rules.waits import standing_of
from .._transport.peers import Format
from .._transport.wire import MAX_REASON_LENGTH
from .acts import as_key
from .enactments import StoredEnactment
from .role import Cast, Key
from .runner import WORK_PER_TURN, Runner


def find(runner: Runner, key: Key, parties: Cast | None) -> StoredEnactment:
    enactment = runner.look_up(key, parties)
    if enactment is None:
        raise unknown_key(runner.party, key)
    return enactment


def unknown_key(party: str, key: Key) -> UnknownKeyError:
    shown = key if isinstance(key, str) else ", ".join(f"{name}={value}" for name, value in key.items())
    return UnknownKeyError(
        printable(f'{party} has no such enactment with the key "{shown}". --open lists the open ones.')
    )


def abandon(runner: Runner, key: Key, parties: Cast | None, reason: str) -> None:
    """To abandon it again changes nothing. Raises AgentError or ValueError, with nothing changed."""
    if not as_key(reason).strip() or len(reason) > MAX_REASON_LENGTH:
        raise ValueError(f"The reason must be a text of 1 to {MAX_REASON_LENGTH:,} characters.")
    runner.commit()
    enactment = find(runner, key, parties)
    if enactment.abandonment:
        return
    standing = standing_of(enactment)
    if not enactment.version or not (standing.is_open or standing.may_go_on or _has_undelivered(runner, enactment)):
        raise NotOpenError("That enactment has ended, so there is nothing to abandon.")
    enactment.abandon(runner.party, reason, enactment.contract.roles)
    runner.touch(enactment)
    runner.commit()
    runner.wake()


def prune(runner: Runner, seconds: float, with_optional: bool, with_held: bool) -> int:
    """Removes the enactments that have ended at least this long ago, and returns how many they are."""
    if seconds < 0:
        raise ValueError("An age cannot be negative.")
    store, before = runner.store, runner.now() - seconds
    runner.commit(is_forced=True)
    for contract in runner.enactments.contracts.values():
        for rows in store.closed_rows_without_standing(contract.version) if contract.has_optional_actions else ():
            runner.enactments.save(runner.enactments.load(rows), runner.outbox)
    count = store.prune(before, with_optional, runner.peers.speaking(Format.FULL))
    if with_held:
        store.mail.drop_held(before)
    store.commit()
    runner.enactments.forget_pruned()
    # That drops the held messages of the pruned enactments.
    runner.receiver.retry_held()
    while runner.receiver.is_retrying:
        runner.receiver.retry_some(WORK_PER_TURN)
    runner.commit(is_forced=True)
    if not store.erase():
        advice = "It needs free space of the store's size, and no other reader. Prune again later."
        log.warning("What was pruned could not yet be erased from %s. %s", store.label, advice)
    runner.wake()
    return count


def _has_undelivered(runner: Runner, enactment: StoredEnactment) -> bool:
    return bool(runner.store.mail.undelivered(enactment.number))
