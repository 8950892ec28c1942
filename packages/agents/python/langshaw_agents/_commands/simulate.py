"""Runs every role in one process, in a random order of decisions and arrivals."""

from __future__ import annotations

import argparse
import contextlib
import json
import sys
from collections import Counter

from .._engine.agent import Agent
from .._log import describe_values, printable
from .._project.directory import Directory
from .._project.project import Project, require_opener
from .._rules.contract import Contract
from .._simulation.record import Record
from .._simulation.simulation import Settings, Simulation
from .program import EXIT_FAILED, add_party_choices, count, run_to_exit


def main(agent_class: type[Agent]) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--enactments", type=count, default=3, help="how many to run (default: 3)")
    parser.add_argument("--seed", type=int, default=1, help="the same seed gives the same run (default: 1)")
    parser.add_argument("--patience", type=float, default=1, help="seconds to wait for a late decision (default: 1)")
    parser.add_argument("--json", action="store_true", help="print what was performed as JSON")
    parser.add_argument(
        "--like-run",
        nargs="?",
        const="",
        metavar="ROLE",
        help="do just what run.py would: call ready, and offer only the bindings that are asked for. "
        "ROLE opens the enactments (default: the first that can)",
    )
    parser.add_argument("--loss", type=chance, default=0, metavar="CHANCE", help="lose messages, such as 0.2 of them")
    parser.add_argument(
        "--restarts", type=chance, default=0, metavar="CHANCE", help="kill and restart a role at a step"
    )
    parser.add_argument(
        "--operator", type=chance, default=0, metavar="CHANCE", help="prune, abandon, back up or restore at a step"
    )
    add_party_choices(parser, "who plays a role that has several parties (default: one at random each time)")
    parser.add_argument("--version", help="run a version that the project has kept (default: the newest)")
    run_to_exit(simulate(agent_class.project, parser.parse_args()))


def chance(text: str) -> float:
    with contextlib.suppress(ValueError):
        if 0 <= float(text) < 1:
            return float(text)
    raise argparse.ArgumentTypeError("it must be a number from 0 up to, but not including, 1")


async def simulate(project: Project, options: argparse.Namespace) -> int:
    contract, directory = project.version(options.version).contract, Directory(project, must_exist=False)
    parties = {role: directory.choose(role, party, f"to play {role}") for role, party in options.parties}
    opener = None if options.like_run is None else options.like_run or contract.openers[0]
    if opener:
        project.role(opener)
    if opener and options.enactments:
        require_opener(contract, opener)
    settings = Settings(
        options.seed, contract, parties, options.patience, opener, options.loss, options.restarts, options.operator
    )
    records: list[Record] = []
    # What the roles print must not get into the JSON.
    output = contextlib.redirect_stdout(sys.stderr if options.json else sys.stdout)
    with output, contextlib.closing(Simulation(directory, settings)) as simulation:
        # With no enactment to open, there may still be those that `ready` opens.
        for _ in range(options.enactments or bool(opener)):
            for record in await simulation.enact(opens=options.enactments > 0):
                records.append(record)
                if not options.json or record.problems:
                    print_record(len(records), record)
    failed = sum(1 for record in records if record.problems)
    if options.json:
        print(json.dumps({"enactments": [as_json(record) for record in records]}))
    else:
        print_tally(contract, records)
        abandoned = sum(1 for record in records if record.is_abandoned and not record.problems)
        rest = f" {abandoned} more were abandoned." if abandoned else ""
        print(f"{len(records) - failed - abandoned} of {len(records)} enactments are complete.{rest}")
    return EXIT_FAILED if failed else 0


def print_tally(contract: Contract, records: list[Record]) -> None:
    counts = Counter(name for record in records for name in {name for name, _ in record.performed})
    if happened := [f"{name} in {counts[name]}" for name in contract.actions if counts[name]]:
        print(f"How often each action happened: {', '.join(happened)}.")
    if never := [name for name in contract.actions if not counts[name]]:
        print(f"Never happened: {', '.join(never)}.")


def print_record(number: int, record: Record) -> None:
    parties = ", ".join(f"{party} as {role}" for role, party in record.identity.parties)
    print(printable(f"Enactment {number}{parties and f', with {parties}'}"))
    for (action, address), event in record.performed.items():
        bound = {name: event.values[name] for name in record.contract.actions[action].binds if name in event.values}
        print(f"  {event.role}: {record.label(action, address)}  {describe_values(bound)}".rstrip())
    for line in record.problems or ["Abandoned." if record.is_abandoned else "Complete."]:
        print(f"  {printable(line)}")


def as_json(record: Record) -> dict[str, object]:
    actions: list[dict[str, object]] = []
    for (action, address), event in record.performed.items():
        keys = record.numbers(address)
        actions.append({"role": event.role, "action": action, **({"keys": keys} if keys else {})})
    extras = {"parties": dict(record.identity.parties), "problems": record.problems, "abandoned": record.is_abandoned}
    return {"actions": actions, **{name: value for name, value in extras.items() if value}}
