"""Runs one role. It keeps what it has done in a store, and goes on from there when it is started again."""

from __future__ import annotations

import argparse
import asyncio
import contextlib
import time
from collections.abc import Sequence
from types import ModuleType

from .._engine.agent import Agent
from .._errors import AgentError, MissingPackageError
from .._log import count_of, log
from .._project.directory import Directory
from .._project.project import require_opener
from .._rules.events import Event
from .operate import Operator
from .printer import Printer
from .program import EXIT_FAILED, run_to_exit
from .run_options import parse_options

STARTS_AT_ONCE = 100
# While more than this waits for a peer that is working it off, no further enactment is opened.
MAX_BACKLOG = 200
SECONDS_BETWEEN_LOOKS = 0.01
LOOKS_UNTIL_STALLED = 20


def main(agent_class: type[Agent]) -> None:
    run_to_exit(carry_out(agent_class, parse_options(__doc__)))


async def carry_out(agent_class: type[Agent], options: argparse.Namespace) -> int:
    directory = Directory(agent_class.project, must_exist=False)
    party = directory.choose(options.role, options.party, "with --as")
    if options.task:
        return await Operator(directory, party, options).carry_out()
    if options.start:
        contract = agent_class.project.version(options.version).contract
        require_opener(contract, options.role)
        directory.cast(contract, options.role, party, dict(options.parties), "with --with {role}=…")
    await run(agent_class, party, options)
    return 0


async def run(agent_class: type[Agent], party: str, options: argparse.Namespace) -> None:
    printer = Printer(options.role, party, options.json, not options.no_values, options.quiet)
    last_event: float | None = None

    def on_events(events: Sequence[Event]) -> None:
        nonlocal last_event
        last_event = time.monotonic()
        printer.events(events)

    async def start_and_wait(agent: Agent) -> None:
        nonlocal last_event
        await open_enactments(agent, options)
        if options.stop_when_idle is None:
            await asyncio.Future()
        undelivered = agent.undelivered
        while last_event is None or time.monotonic() - last_event < options.stop_when_idle:
            await asyncio.sleep(0.05)
            if agent.undelivered != undelivered:
                last_event, undelivered = time.monotonic(), agent.undelivered

    http = None if options.http is None else load_http()
    role = http.RemoteRole() if http else None
    agent = agent_class(
        options.role,
        role,
        party=party,
        state=options.state,
        fresh=options.fresh,
        nats=options.nats,
        on_events=on_events,
    )
    async with agent, contextlib.AsyncExitStack() as server:
        address = (options.http_host, options.http, options.http_cert, options.http_key)
        served = await server.enter_async_context(http.serving(agent, role, *address)) if http else None
        printer.listening(agent.host, agent.port, served)
        tasks = [asyncio.create_task(work) for work in (agent.run_forever(), start_and_wait(agent))]
        try:
            await next(asyncio.as_completed(tasks))
        except Exception as error:
            if isinstance(error, BrokenPipeError) or not (agent.failure or isinstance(error, AgentError)):
                raise
            if not agent.failure:
                log.error("%s stops. %s", party, error)
            raise SystemExit(EXIT_FAILED) from None
        finally:
            for task in tasks:
                task.cancel()
            await asyncio.gather(*tasks, return_exceptions=True)
        if still_open := agent.open_count:
            log.warning("%s ends with %s. --open lists them.", party, count_of(still_open, "open enactment"))


def load_http() -> ModuleType:
    try:
        from .._http import server
    except ModuleNotFoundError as error:
        advice = "Run: python -m pip install -r requirements.txt"
        raise MissingPackageError(f"--http needs the packages starlette and uvicorn. {advice}") from error
    return server


async def open_enactments(agent: Agent, options: argparse.Namespace) -> None:
    """A few at a time, at the pace of the peers. A peer that is down does not hold it up."""
    total, parties = options.start, dict(options.parties)
    for opened in range(0, total, STARTS_AT_ONCE):
        handles = [
            agent.start(parties=parties, version=options.version) for _ in range(min(STARTS_AT_ONCE, total - opened))
        ]
        await handles[-1]
        backlog, looks = sum(agent.undelivered.values()), 0
        while backlog > MAX_BACKLOG and looks < LOOKS_UNTIL_STALLED:
            await asyncio.sleep(SECONDS_BETWEEN_LOOKS)
            backlog, before = sum(agent.undelivered.values()), backlog
            looks = 0 if backlog < before else looks + 1
