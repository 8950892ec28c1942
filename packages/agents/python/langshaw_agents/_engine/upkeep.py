"""What an operator changes. Each change is made between two turns of the runner."""

from __future__ import annotations

import asyncio
from collections.abc import Iterator
from typing import NamedTuple

from .._errors import NotOpenError, UnknownKeyError
from .._log import log, printable
from .._rules.status import status_of
from .._store import Stage
from .._transport.wire import MAX_REASON_LENGTH
from .acts import as_key
from .enactments import StoredEnactment
from .role import Cast, Key
from .runner import WORK_PER_TURN, Runner

NOT_ERASED = (
    "What was pruned is not erased from the disk yet, because another program is reading the store or the disk is "
    "full. A running agent tries again each minute, and a stopped one when it starts."
)


class Pruning(NamedTuple):
    enactments: int
    is_erased: bool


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
    """Abandoning it a second time changes nothing. Raises AgentError or ValueError, with nothing changed."""
    if not as_key(reason).strip() or len(reason) > MAX_REASON_LENGTH:
        raise ValueError(f"The reason must be a text of 1 to {MAX_REASON_LENGTH:,} characters.")
    runner.commit()
    enactment = find(runner, key, parties)
    if enactment.abandonment:
        return
    is_settled = status_of(enactment).condition == "settled" and not enactment.is_suspended
    if not enactment.version or (is_settled and not runner.store.mail.undelivered(enactment.number)):
        raise NotOpenError("That enactment has ended, so there is nothing to abandon.")
    enactment.abandon(runner.party, reason, enactment.contract.roles)
    _store(runner, [enactment])


def resume(runner: Runner, key: Key | None, parties: Cast | None) -> int:
    """Resumes one suspended enactment, or all of them if there is no key. Returns how many."""
    runner.commit()
    if key is not None and not find(runner, key, parties).is_suspended:
        raise NotOpenError("That enactment is not suspended.")
    pages = map(runner.enactments.load, runner.store.rows.pages("suspended"))
    count = 0
    for enactments in pages if key is None else [[find(runner, key, parties)]]:
        for enactment in enactments:
            enactment.resume()
        _store(runner, enactments)
        count += len(enactments)
    return count


async def prune(runner: Runner, seconds: float, with_dormant: bool, with_held: bool) -> Pruning:
    """Removes the settled enactments that last changed at least this long ago. The agent goes on between the steps."""
    count = 0
    async with runner.store.upkeep:
        for pruned in pruning_steps(runner, seconds, with_dormant, with_held):
            count += pruned
            await asyncio.sleep(0)
        is_erased = await runner.store.erase()
    if not is_erased:
        log.warning("%s", NOT_ERASED)
    return Pruning(count, is_erased)


def pruning_steps(runner: Runner, seconds: float, with_dormant: bool, with_held: bool) -> Iterator[int]:
    """Each step is short, and is one transaction. It yields how many enactments it has removed."""
    if seconds < 0:
        raise ValueError("An age cannot be negative.")
    store, before = runner.store, runner.player.now() - seconds
    for rows in runner.stale_rows():
        _store(runner, runner.enactments.load(rows))
        yield 0
    confirming = [party for party, peer in runner.delivery.peers.items() if peer.is_current]
    runner.commit(is_forced=True)
    for count in store.prune(before, with_dormant, confirming):
        store.commit()
        runner.enactments.forget_pruned()
        yield count
        # A message that has come meanwhile must be stored before the next enactments are picked.
        runner.commit(is_forced=True)
    if with_held:
        store.mail.drop_held(before)
    for party in {party for stage in Stage for party in store.mail.receivers(stage)} - {*runner.player.directory.roles}:
        store.mail.drop_abandonments(party)
    # This drops the held messages of the pruned enactments.
    runner.receiver.retry_held()
    while runner.receiver.is_retrying:
        runner.receiver.retry_some(WORK_PER_TURN)
        runner.commit(is_forced=True)
        yield 0
    runner.commit(is_forced=True)
    runner.commands.wake()


def _store(runner: Runner, enactments: list[StoredEnactment]) -> None:
    for enactment in enactments:
        runner.enactments.touch(enactment)
    runner.commit(is_forced=True)
    runner.commands.wake()
