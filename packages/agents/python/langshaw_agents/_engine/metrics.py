"""Gauges for OpenTelemetry, where its API is installed. They are read on the exporter's thread."""

from __future__ import annotations

import contextlib
import functools
from collections.abc import Callable, Iterator

from .._errors import StoreError
from .runner import Runner

# Each measurement has a value, and attributes beyond the role and the party.
Measurements = list[tuple[float, dict[str, str]]]

_observed: set[Runner] = set()


def _open_enactments(runner: Runner) -> Measurements:
    counts = dict.fromkeys(runner.player.project.versions, 0) | runner.store.rows.counts("open")
    return [(count, {"version": version}) for version, count in counts.items()]


def _oldest_age(runner: Runner) -> Measurements:
    opened = runner.store.rows.oldest_opening()
    return [(0 if opened is None else runner.player.now() - opened, {})]


def _undelivered(runner: Runner) -> Measurements:
    return [(sum(runner.store.mail.undelivered().values()), {})]


def _held(runner: Runner) -> Measurements:
    return [(sum(count.messages for count in runner.store.mail.held_counts()), {})]


def _failing(runner: Runner) -> Measurements:
    return [(len(runner.calls.retries), {})]


GAUGES: list[tuple[str, str, str, Callable[[Runner], Measurements]]] = [
    ("langshaw.enactments.open", "{enactment}", "Open enactments", _open_enactments),
    ("langshaw.enactments.oldest_age", "s", "How long ago the oldest open enactment was opened", _oldest_age),
    ("langshaw.messages.undelivered", "{message}", "Messages that are still to be sent", _undelivered),
    ("langshaw.messages.held", "{message}", "Messages that have arrived and cannot be used yet", _held),
    (
        "langshaw.methods.failing",
        "{call}",
        "Calls of the role's methods that have raised, and will be retried",
        _failing,
    ),
]


@contextlib.contextmanager
def observing(runner: Runner) -> Iterator[None]:
    _create_gauges()
    _observed.add(runner)
    try:
        yield
    finally:
        _observed.discard(runner)


@functools.cache
def _create_gauges() -> None:
    """Once for the process, because OpenTelemetry ignores a second instrument of the same name."""
    try:
        from opentelemetry import metrics
    except ImportError:
        return

    def observe(measure: Callable[[Runner], Measurements], _: object) -> list[metrics.Observation]:
        observations = []
        for runner in tuple(_observed):
            who = {
                "protocol": runner.player.project.newest.contract.name,
                "role": runner.player.role,
                "party": runner.party,
            }
            with contextlib.suppress(StoreError):
                observations += [metrics.Observation(value, who | more) for value, more in measure(runner)]
        return observations

    meter = metrics.get_meter("langshaw_agents")
    for name, unit, description, measure in GAUGES:
        meter.create_observable_gauge(name, [functools.partial(observe, measure)], unit, description)
