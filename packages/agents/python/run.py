"""Runs one role, at its address in addresses.json."""

from __future__ import annotations

import argparse
import asyncio
import json
import time
from collections.abc import Mapping
from pathlib import Path

from plumbing import View
from plumbing.agent import Agent, SetupError
from plumbing.command import count, describe_values, run_to_exit
from plumbing.design import Design, Morph
from plumbing.knowledge import Address, Value
from plumbing.link import Endpoint

FOLDER = Path(__file__).parent
KEY_CHARACTERS_SHOWN = 6


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("role")
    parser.add_argument("--start", type=count, default=0, metavar="N", help="open this many enactments")
    parser.add_argument("--stop-when-idle", type=float, metavar="SECONDS", help="end this long after the last event")
    parser.add_argument("--json", action="store_true", help="print each event as a line of JSON")
    return parser.parse_args()


def read_endpoints(design: Design) -> dict[str, Endpoint]:
    try:
        given = json.loads((FOLDER / "addresses.json").read_text(encoding="utf-8-sig"))
        return {role: (str(given[role]["host"]), int(given[role]["port"])) for role in design.roles}
    except (OSError, ValueError, TypeError, KeyError) as error:
        raise SetupError(f'addresses.json needs a "host" and a "port" for each role: {error!r}') from error


class Printer:
    """Prints a line for each event."""

    def __init__(self, design: Design, role: str, as_json: bool) -> None:
        self.last_event: float | None = None
        self._design = design
        self._role = role
        self._as_json = as_json

    def listening(self, endpoint: Endpoint) -> None:
        host, port = endpoint
        line = {"role": self._role, "event": "listens", "host": host, "port": port}
        print(json.dumps(line) if self._as_json else f"{self._role} listens on {host}:{port}.", flush=True)

    def sent(self, morph: Morph, address: Address, payload: Mapping[str, Value]) -> None:
        self.last_event = time.monotonic()
        if morph.kind == "action":
            values = {name: value for name, value in payload.items() if name in self._design.homes}
            self._print("performs", morph.action, dict(address), values)

    def heard(self, action: str, view: View) -> None:
        attributes = self._design.actions[action].fields
        self._print("hears", action, view.keys, {name: view[name] for name in attributes if view.get(name) is not None})

    def ended(self, view: View) -> None:
        self._print("ends", None, view.keys, {})

    def _print(self, event: str, action: str | None, keys: Mapping[str, str], values: Mapping[str, Value]) -> None:
        self.last_event = time.monotonic()
        if self._as_json:
            line = json.dumps({"role": self._role, "event": event, "action": action, "keys": keys, "values": values})
        else:
            place = describe_values({key: value[:KEY_CHARACTERS_SHOWN] for key, value in keys.items()})
            what = f"{event} {action}" if action else "knows that the enactment is complete"
            line = f"[{place}] {self._role} {what}  {describe_values(values)}".rstrip()
        print(line, flush=True)


async def until_idle(printer: Printer, seconds: float | None) -> None:
    while seconds is None or printer.last_event is None or time.monotonic() - printer.last_event < seconds:
        await asyncio.sleep(0.05)


async def main(options: argparse.Namespace) -> int:
    design = Design(FOLDER)
    role = options.role
    if role not in design.roles:
        raise SetupError(f"{role} is no role of this protocol. The roles are {', '.join(design.roles)}.")
    endpoints = read_endpoints(design)
    printer = Printer(design, role, options.json)
    agent = Agent(design, role, endpoints, printer)
    for _ in range(options.start):
        agent.start()
    try:
        await agent.link.listen()
    except (OSError, OverflowError) as error:
        host, port = endpoints[role]
        raise SetupError(f"{role} cannot listen on {host}:{port}: {error}. See addresses.json.") from error
    printer.listening(endpoints[role])
    tasks = [asyncio.create_task(work) for work in (agent.serve(), until_idle(printer, options.stop_when_idle))]
    try:
        finished, _ = await asyncio.wait(tasks, return_when=asyncio.FIRST_COMPLETED)
        finished.pop().result()
    finally:
        agent.link.close()
    return 0


if __name__ == "__main__":
    run_to_exit(main(arguments()))
