"""Runs one role. It keeps what it has done in a store, and goes on from there when it is started again."""

from __future__ import annotations

import argparse
import asyncio
import contextlib
import time
from collections.abc import Sequence
from pathlib import Path

from ..agent import Agent, store_path
from ..command import EXIT_FAILED, count, run_to_exit
from ..database import Database
from ..design import Design, load_design
from ..enactment import Enactment
from ..errors import AgentError, SetupError, count_of, log
from ..events import Event
from ..ledger import Context
from ..link import Link
from ..outbox import Outbox
from ..store import Store
from ..waiting import describe
from .printer import Printer

STARTS_AT_ONCE = 100
# While more than this waits for a peer that is working it off, no further enactment is opened.
MAX_BACKLOG = 200
SECONDS_BETWEEN_LOOKS = 0.01
LOOKS_UNTIL_STALLED = 20


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("role")
    parser.add_argument("--start", type=count, default=0, metavar="N", help="open this many enactments")
    parser.add_argument("--stop-when-idle", type=float, metavar="SECONDS", help="end this long after the last event")
    parser.add_argument("--json", action="store_true", help="print each event as a line of JSON")
    parser.add_argument("--no-values", action="store_true", help="leave the values of attributes out of the events")
    parser.add_argument("--quiet", action="store_true", help="print nothing but problems")
    parser.add_argument("--state", type=Path, metavar="DIR", help="the folder of the store (default: state)")
    parser.add_argument(
        "--nats",
        nargs="?",
        const=True,
        default=False,
        metavar="FILE",
        help="use NATS, with the role's credentials from nats_setup.py, or with these",
    )
    instead = parser.add_mutually_exclusive_group()
    instead.add_argument("--fresh", action="store_true", help="set the old store aside, and start with an empty one")
    instead.add_argument("--history", action="store_true", help="print the stored events as JSON, and end")
    instead.add_argument("--open", action="store_true", help="print what each open enactment waits for, and end")
    options = parser.parse_args()
    run_to_exit(inspect(options) if options.history or options.open else run(options))


async def inspect(options: argparse.Namespace) -> int:
    design = load_design()
    printer = Printer(options.role, options.json or options.history, not options.no_values, is_quiet=False)
    with contextlib.closing(Database.open_to_read(store_path(design, options.role, options.state))) as database:
        store = Store(database, design)
        if options.open:
            print_open_enactments(design, store, printer)
        else:
            # To an audit, this line says that the role's log is there, even if it has no action.
            printer.stored()
            for event in store.history():
                printer.events([event])
    return 0


def print_open_enactments(design: Design, store: Store, printer: Printer) -> None:
    if not store.fits_design() and store.open_count():
        raise SetupError("The store is for other messages than this project has. Use the project that wrote it.")
    role = printer.role
    context = Context(design, role, store, Outbox(store, role), Link(design, role), time.time)
    for address in store.open_enactments():
        printer.open_enactment(describe(context, Enactment(context, address)))
    if not printer.as_json:
        undelivered = [f"{count_of(number, 'message')} for {peer}" for peer, number in context.outbox.counts.items()]
        print(f"{count_of(store.open_count(), 'open enactment')}. Undelivered: {', '.join(undelivered) or 'nothing'}.")


async def run(options: argparse.Namespace) -> int:
    design = load_design()
    design.part(options.role)
    if options.start:
        design.require_opener(options.role)
    printer = Printer(options.role, options.json, not options.no_values, options.quiet)
    last_event: float | None = None

    def on_events(events: Sequence[Event]) -> None:
        nonlocal last_event
        last_event = time.monotonic()
        printer.events(events)

    async def start_and_wait(agent: Agent) -> None:
        nonlocal last_event
        await open_enactments(agent, options.start)
        seconds, undelivered = options.stop_when_idle, agent.undelivered
        while seconds is None or last_event is None or time.monotonic() - last_event < seconds:
            await asyncio.sleep(0.05)
            if agent.undelivered != undelivered:
                last_event, undelivered = time.monotonic(), agent.undelivered

    agent = Agent(options.role, state=options.state, fresh=options.fresh, nats=options.nats, on_events=on_events)
    async with agent:
        printer.listening(agent.host, agent.port)
        tasks = [asyncio.create_task(work) for work in (agent.run_forever(), start_and_wait(agent))]
        try:
            await next(asyncio.as_completed(tasks))
        except AgentError:
            # The agent has logged why it has stopped.
            raise SystemExit(EXIT_FAILED) from None
        finally:
            for task in tasks:
                task.cancel()
            await asyncio.gather(*tasks, return_exceptions=True)
        if still_open := agent.open_count:
            log.warning("%s ends with %s. --open lists them.", agent.name, count_of(still_open, "open enactment"))
    return 0


async def open_enactments(agent: Agent, total: int) -> None:
    """A few at a time, at the pace of the peers. A peer that is down does not hold it up."""
    for opened in range(0, total, STARTS_AT_ONCE):
        handles = [agent.start() for _ in range(min(STARTS_AT_ONCE, total - opened))]
        await handles[-1]
        backlog, looks = sum(agent.undelivered.values()), 0
        while backlog > MAX_BACKLOG and looks < LOOKS_UNTIL_STALLED:
            await asyncio.sleep(SECONDS_BETWEEN_LOOKS)
            backlog, before = sum(agent.undelivered.values()), backlog
            looks = 0 if backlog < before else looks + 1
