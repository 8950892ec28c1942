"""What run.py does in place of running the agent: it looks at the store, or changes it."""

from __future__ import annotations

import argparse
import asyncio
import contextlib
import itertools
import time
from collections.abc import Iterator

from .._engine import lookup, opening, requests, upkeep
from .._engine.enactments import Enactments
from .._engine.overview import Filter, Overview
from .._engine.role import Key, Role
from .._engine.runner import Runner, Surroundings
from .._errors import AgentError, StoreAccessError, StoreLockedError
from .._log import count_of, printable
from .._project.directory import Directory
from .._rules.values import Value
from .._store import Selection, Store, as_owner_of, back_up, restore
from .printer import Printer
from .program import EXIT_FAILED

LISTINGS = ("open", "dormant", "suspended")
LISTED_BY_DEFAULT = 20
SECONDS_FOR_AN_ANSWER = 15
SECONDS_BETWEEN_LOOKS = 0.05


class Operator:
    def __init__(self, directory: Directory, party: str, options: argparse.Namespace) -> None:
        self._project = directory.project
        self._directory = directory
        self._party = party
        self._options = options
        self._status = 0
        self._path = opening.store_path(directory, party, options.state)
        self._printer = Printer(options.role, party, options.json or options.task == "history", not options.no_values)

    async def carry_out(self) -> int:
        looks = {"history": self._print_history, "show": self._show, "backup": self._back_up}
        changes = {"abandon": self._abandon, "prune": self._prune, "restore": self._restore}
        task = self._options.task
        if task in LISTINGS:
            self._list(task)
        elif task in looks:
            looks[task]()
        else:
            await changes.get(task, self._resume)()
        return self._status

    # Looking.

    def _print_history(self) -> None:
        with self._reading() as (store, _):
            self._printer.history(store.has_pruned)
            events = store.history()
            while some := list(itertools.islice(events, 500)):
                self._printer.events(some)

    def _list(self, selection: Selection) -> None:
        options = self._options
        opened_before = None if options.older_than is None else time.time() - options.older_than
        wanted = Filter(opened_before, options.key, options.awaiting, selection)
        limit = LISTED_BY_DEFAULT if options.limit is None and not options.json else options.limit
        with self._reading() as (store, enactments):
            overview = Overview(store, enactments)
            overview.check_awaited(self._directory, options.awaiting)
            counts = overview.counts(wanted)
            self._printer.counts(counts, selection)
            for enactment in itertools.islice(overview.open_enactments(wanted), limit):
                self._printer.open_enactment(enactment, selection)
        if not options.json and limit and counts.open > limit:
            print(
                f"Those are the oldest {limit:,}. Pick others with --awaiting, --older-than or --key, or raise --limit."
            )

    def _show(self) -> None:
        key = self._key_in(self._options.show)
        with self._reading() as (store, enactments):
            identities = lookup.identities_with(store, enactments.contracts.values(), key, ())
            enactment = lookup.pick(enactments, identities, self._directory, dict(self._options.parties))
            if enactment is None:
                raise upkeep.unknown_key(self._party, key)
            self._printer.account(Overview(store, enactments).account_of(enactment))

    @contextlib.contextmanager
    def _reading(self) -> Iterator[tuple[Store, Enactments]]:
        with contextlib.closing(opening.open_to_read(self._project, self._path)) as store:
            yield store, Enactments(self._project, store, self._options.role, time.time)

    def _key_in(self, text: str) -> Key:
        """If enactments have several keys, or versions name them differently, a key is given as Shop=north,ID=17."""
        pairs = dict(pair.partition("=")[::2] for pair in text.split(","))
        namings = {frozenset(one.shared_keys) for one in self._project.contracts}
        is_named = "=" in text and frozenset(pairs) in namings and (len(pairs) > 1 or len(namings) > 1)
        return pairs if is_named else text

    # Changing.

    async def _abandon(self) -> None:
        options = self._options
        await self._request(
            {"abandon": self._key_in(options.abandon), "parties": dict(options.parties), "reason": options.reason}
        )
        self._say(f"The enactment is abandoned. The other parties are told while {self._party} runs.")

    async def _prune(self) -> None:
        options = self._options
        request = {
            "prune": options.prune,
            "withOptional": bool(options.with_optional),
            "withHeld": bool(options.with_held),
        }
        answer = await self._request(request)
        self._say(f"Pruned {count_of(answer['result'], 'enactment')}.")
        if not answer.get("isErased", True):
            print(upkeep.NOT_ERASED)
            self._status = EXIT_FAILED

    async def _resume(self) -> None:
        options = self._options
        key = None if options.resume_all else self._key_in(options.resume)
        answer = await self._request({"resume": key, "parties": dict(options.parties)})
        self._say(f"Resumed {count_of(answer['result'], 'enactment')}.")

    def _back_up(self) -> None:
        back_up(self._path, self._options.backup)
        self._say(f"Wrote a whole copy of the store to {self._options.backup}.")

    async def _restore(self) -> None:
        with contextlib.closing(opening.open_to_read(self._project, self._options.restore)) as backup:
            opening.check_owner(backup, self._path)
        moved_to = restore(self._path, self._options.restore)
        self._say(f"Restored {self._path}." + (f" The old store is in {moved_to}." if moved_to else ""))
        # Opening the store suspends its unsettled enactments.
        await self._request({})
        with self._reading() as (store, _):
            if count := sum(store.rows.counts("suspended").values()):
                advice = "The role may have acted in them since the backup. Resume or abandon each: see --suspended."
                self._say(f"Suspended {count_of(count, 'enactment')}. {advice}")

    def _say(self, sentence: str) -> None:
        if not self._options.quiet:
            print(printable(sentence))

    async def _request(self, request: Value) -> Value:
        """The running agent carries it out. Where none runs, this process does."""
        # This fails where there is no store, which opening it to write would make.
        opening.open_to_read(self._project, self._path).close()
        try:
            with as_owner_of(self._path):
                answer = await self._try_alone(request) or await self._ask_agent(request)
        except OSError as error:
            raise StoreAccessError(f"Cannot use the folder of {self._path}: {error}. Check its rights.") from error
        if "problem" in answer:
            raise AgentError(answer["problem"])
        return answer

    async def _try_alone(self, request: Value) -> Value | None:
        """None where an agent has the store. The events stay unannounced, so the role's code hears of them later."""
        try:
            store = opening.open_store(self._project, self._path)
        except StoreLockedError:
            return None
        with contextlib.closing(store):
            return await requests.carry_out(
                Runner(self._directory, self._party, Role(), store, Surroundings()), request
            )

    async def _ask_agent(self, request: Value) -> Value:
        """The agent may stop meanwhile. To carry a request out twice does no harm."""
        folder = requests.RequestFolder(self._path)
        asked, deadline = folder.ask(request), time.monotonic() + SECONDS_FOR_AN_ANSWER
        try:
            while not (answer := folder.take_answer(asked) or await self._try_alone(request)):
                if time.monotonic() > deadline and folder.withdraw(asked):
                    raise StoreLockedError(
                        f"The program that is using {self._path} does not answer. It may be busy, or an agent of an "
                        "earlier release. Nothing was changed."
                    )
                await asyncio.sleep(SECONDS_BETWEEN_LOOKS)
        finally:
            folder.withdraw(asked)
        return answer
