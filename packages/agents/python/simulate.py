"""Runs every role on the bspl adapter, in a random order of decisions and arrivals."""

from __future__ import annotations

import argparse
import contextlib
import json
import sys
from pathlib import Path

from plumbing.command import count, describe_values, run_to_exit
from plumbing.design import Design
from plumbing.simulation import Record, Simulation


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--enactments", type=count, default=3, help="how many to run (default: 3)")
    parser.add_argument("--seed", type=int, default=1, help="the same seed gives the same run (default: 1)")
    parser.add_argument("--patience", type=float, default=1, help="seconds to wait for a late decision (default: 1)")
    parser.add_argument("--json", action="store_true", help="print what was performed as JSON")
    return parser.parse_args()


def print_record(design: Design, number: int, record: Record) -> None:
    print(f"Enactment {number}")
    for done in record.performed:
        action = design.actions[str(done.about)]
        values = describe_values({name: done.payload[name] for name in action.fields if name in done.payload})
        print(f"  {action.role}: {record.label(action.name, done.address)}  {values}".rstrip())
    for line in record.problems or ["Complete."]:
        print(f"  {line}")


def as_json(design: Design, record: Record) -> dict[str, object]:
    actions: list[dict[str, object]] = []
    for done in record.performed:
        keys = record.numbers(done.address)
        action = design.actions[str(done.about)]
        actions.append({"role": action.role, "action": action.name, **({"keys": keys} if keys else {})})
    return {"actions": actions, **({"problems": record.problems} if record.problems else {})}


async def main(options: argparse.Namespace) -> int:
    design = Design(Path(__file__).parent)
    records: list[Record] = []
    # What the roles print must not get into the JSON.
    with contextlib.redirect_stdout(sys.stderr if options.json else sys.stdout):
        async with Simulation(design, options.seed, options.patience) as simulation:
            for number in range(1, options.enactments + 1):
                records.append(await simulation.enact())
                if not options.json or records[-1].problems:
                    print_record(design, number, records[-1])
    failed = sum(1 for record in records if record.problems)
    if options.json:
        print(json.dumps({"enactments": [as_json(design, record) for record in records]}))
    else:
        print(f"{len(records) - failed} of {len(records)} enactments are complete.")
    return 1 if failed else 0


if __name__ == "__main__":
    run_to_exit(main(arguments()))
