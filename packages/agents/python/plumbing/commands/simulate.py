"""Runs every role in one process, in a random order of decisions and arrivals."""

from __future__ import annotations

import argparse
import contextlib
import json
import sys

from ..command import EXIT_FAILED, count, describe_values, printable, run_to_exit
from ..design import Design, load_design
from ..record import Record
from ..simulation import Settings, Simulation


def main() -> None:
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
    run_to_exit(simulate(parser.parse_args()))


def chance(text: str) -> float:
    with contextlib.suppress(ValueError):
        if 0 <= float(text) < 1:
            return float(text)
    raise argparse.ArgumentTypeError("it must be a number from 0 up to, but not including, 1")


async def simulate(options: argparse.Namespace) -> int:
    design = load_design()
    opener = None if options.like_run is None else design.part(options.like_run or design.openers()[0]).name
    settings = Settings(options.seed, options.patience, opener, options.loss, options.restarts)
    records: list[Record] = []
    # What the roles print must not get into the JSON.
    output = contextlib.redirect_stdout(sys.stderr if options.json else sys.stdout)
    with output, contextlib.closing(Simulation(design, settings)) as simulation:
        # With no enactment to open, there may still be those that `ready` opens.
        for _ in range(options.enactments or bool(opener)):
            for record in await simulation.enact(opens=options.enactments > 0):
                records.append(record)
                if not options.json or record.problems:
                    print_record(design, len(records), record)
    failed = sum(1 for record in records if record.problems)
    if options.json:
        print(json.dumps({"enactments": [as_json(record) for record in records]}))
    else:
        print(f"{len(records) - failed} of {len(records)} enactments are complete.")
    return EXIT_FAILED if failed else 0


def print_record(design: Design, number: int, record: Record) -> None:
    print(f"Enactment {number}")
    for (action, address), event in record.performed.items():
        bound = {name: event.values[name] for name in design.actions[action].fields if name in event.values}
        print(f"  {event.role}: {record.label(action, address)}  {describe_values(bound)}".rstrip())
    for line in record.problems or ["Complete."]:
        print(f"  {printable(line)}")


def as_json(record: Record) -> dict[str, object]:
    actions: list[dict[str, object]] = []
    for (action, address), event in record.performed.items():
        keys = record.numbers(address)
        actions.append({"role": event.role, "action": action, **({"keys": keys} if keys else {})})
    return {"actions": actions, **({"problems": record.problems} if record.problems else {})}
