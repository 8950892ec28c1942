"""The output of run.py, for a person or as lines of JSON."""

from __future__ import annotations

import dataclasses
import json
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from .._engine.overview import Account, Counts, OpenEnactment, Wait
from .._log import count_of, describe_values, printable
from .._rules.events import Event
from .._rules.values import Value

RANDOM_KEY = re.compile("[0-9a-f]{32}")
RANDOM_KEY_CHARACTERS_SHOWN = 6
MAX_LINES_OF_A_KIND = 20


@dataclass(frozen=True)
class Printer:
    role: str
    party: str
    as_json: bool
    has_values: bool
    is_quiet: bool = False

    def listening(self, host: str, port: int, http: tuple[str, Path] | None) -> None:
        """`http` has the address of the role's API, and the file with its token."""
        lines, fields = [f"{self.party} listens on {host}:{port}."], {}
        if http:
            lines.append(f"Its decisions come from {http[0]}. The token is in {http[1]}.")
            fields["http"] = http[0]
        self._print([self._line("listens", host=host, port=port, **fields)] if self.as_json else lines)

    def history(self, has_pruned: bool) -> None:
        """To an audit, this line says that the party's log is there, even if it has no action."""
        self._print([self._line("history", **({"pruned": True} if has_pruned else {}))])

    def events(self, events: Iterable[Event]) -> None:
        shown = map(self._shown, events)
        self._print(json.dumps(event.as_json()) if self.as_json else describe_event(event) for event in shown)

    def counts(self, counts: Counts, selection: str) -> None:
        if not self.as_json:
            return self._print(describe_counts(counts, selection))
        tables = {"waits": [one._asdict() for one in counts.waits], "held": [one._asdict() for one in counts.held]}
        return self._print([self._line("counts", **{**vars(counts), **tables})])

    def open_enactment(self, enactment: OpenEnactment, selection: str) -> None:
        if self.as_json:
            self._print([self._line(selection, **{**vars(enactment), "waits": list(map(vars, enactment.waits))})])
        else:
            state = "waits for" if enactment.waits else f"is {selection}"
            self._print([f"{describe_identity(enactment)} {state}", *describe_waits(enactment)])

    def account(self, account: Account) -> None:
        events = list(map(self._shown, account.events))
        if self.as_json:
            lists = {"events": [event.as_json() for event in events], "waits": list(map(vars, account.waits))}
            self._print([self._line("enactment", **{**vars(account), **lists})])
            return
        status = "has ended" if account.status == "ended" else f"is {account.status}"
        status += ", and is dormant" * (account.condition == "dormant") + ", and is suspended" * account.is_suspended
        lines = [f"{describe_identity(account)} {status}. Its version is {account.version or 'not recorded'}."]
        lines += [f"  {describe_time(event.time)}  {describe_event(event)}" for event in events]
        lines += ["It waits for", *describe_waits(account)] if account.waits else []
        self._print([*lines, f"Undelivered: {describe_undelivered(account.undelivered)}."])

    def _shown(self, event: Event) -> Event:
        return event if self.has_values else dataclasses.replace(event, values={}, message=None)

    def _line(self, event: str, **fields: Value) -> str:
        named = {} if self.party == self.role else {"party": self.party}
        line = {"role": self.role, "event": event, **named, **fields}
        return json.dumps(line, default=lambda time: time.isoformat(timespec="seconds"))

    def _print(self, lines: Iterable[str]) -> None:
        if not self.is_quiet:
            print("\n".join(map(printable, lines)), flush=True)


def describe_event(event: Event) -> str:
    what = {
        "ends": "knows that the enactment is complete",
        "refused": f"is refused {event.action}, which {event.blocker} has blocked",
        "timer": f'sees the timer "{event.timer}" run out',
        "violation": f"refuses a message from {event.peer}, because {event.reason}",
        "abandoned": f"knows that {event.peer} has abandoned the enactment: {event.reason}",
    }.get(event.event, f"{event.event} {event.action}")
    place = describe_keys(event.keys) + describe_parties(event.parties or {})
    return f"[{place}] {event.role} {what}  {describe_values(event.values)}".rstrip()


def describe_counts(counts: Counts, selection: str) -> Iterator[str]:
    yield f"{count_of(counts.open, f'{selection} enactment')}. Undelivered: {describe_undelivered(counts.undelivered)}."
    if counts.oldest:
        versions = ", ".join(f"{count:,} of version {version}" for version, count in counts.versions.items())
        yield f"The oldest is from {describe_time(counts.oldest)}. They are {versions}."
    waits = (
        f"{one.enactments:>9,} waiting for {describe_awaited(one.kind, one.name, one.party)}" for one in counts.waits
    )
    held = (
        f"{one.messages:>9,} held from {one.sender or 'unknown senders'}, because {one.reason}" for one in counts.held
    )
    others = [
        f"{count:>9,} {name}, which --{name} lists"
        for name, count in (("dormant", counts.dormant), ("suspended", counts.suspended))
        if count and name != selection
    ]
    for lines in (list(waits), list(held), others):
        yield from lines[:MAX_LINES_OF_A_KIND]
        if len(lines) > MAX_LINES_OF_A_KIND:
            yield f"{'':>9} and {count_of(len(lines) - MAX_LINES_OF_A_KIND, 'more such line')}, which --json has"


def describe_undelivered(counts: Mapping[str, int]) -> str:
    return ", ".join(f"{count_of(number, 'message')} for {peer}" for peer, number in counts.items()) or "nothing"


def describe_waits(enactment: OpenEnactment | Account) -> Iterator[str]:
    def describe(wait: Wait) -> str:
        what = describe_awaited(wait.kind, wait.name, enactment.parties.get(wait.role, wait.role))
        inner = describe_values(dict(list(wait.keys.items())[len(enactment.keys) :]))
        return f"  {what}{inner and f' for {inner}'}, since {describe_time(wait.since)}"

    return map(describe, enactment.waits)


def describe_awaited(kind: str, name: str, party: str) -> str:
    return {
        "decision": f"a decision on {name}, by {party}",
        "grant": f"the grant of {name}, from {party}",
        "action": f"{name}, from {party}",
        "timer": f'the timer "{name}"',
        "version": f"the upgrade of {party} to version {name}",
    }[kind]


def describe_identity(enactment: OpenEnactment | Account) -> str:
    return f"[{describe_values(enactment.keys)}{describe_parties(enactment.parties)}]"


def describe_parties(parties: Mapping[str, str]) -> str:
    named = ", ".join(f"{role}={party}" for role, party in parties.items() if party != role)
    return named and f" with {named}"


def describe_keys(keys: Mapping[str, str]) -> str:
    def shorten(value: str) -> str:
        return value[:RANDOM_KEY_CHARACTERS_SHOWN] if RANDOM_KEY.fullmatch(value) else value

    return describe_values({key: shorten(value) for key, value in keys.items()})


def describe_time(time: datetime | None) -> str:
    return f"{time.astimezone():%Y-%m-%d %H:%M:%S}" if time else "no time recorded"
