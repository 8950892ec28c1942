"""Types, against the published vectors and the jsonschema package, and on their way from one role to another."""

import json
from datetime import UTC, date, datetime
from decimal import Decimal
from pathlib import Path

import jsonschema
import pytest

from langshaw_agents._rules import types
from langshaw_agents._transport.delivery.delivery import Envelope

VECTORS = Path(__file__).resolve().parents[5] / "docs" / "vectors"
SCHEMAS = json.loads((VECTORS / "type-schemas.json").read_bytes())
CASES = [
    pytest.param(schema, text, kind == "right", id=f"{vectors['type'][:20]} {text[:40]}")
    for schema, vectors in zip(SCHEMAS, json.loads((VECTORS / "types.json").read_bytes())["types"], strict=True)
    for kind in ("right", "wrong")
    for text in vectors[kind]
]
BOOKING = {
    "ready_date": date(2026, 3, 1),
    "mode": "sea",
    "origin": {"street": "Quay 1", "zip": "20457"},
    "boxes": [{"kilos": 20_000, "seal": "A7"}],
    "note": {"any": ["JSON"]},
}


def is_right(schema, value):
    try:
        types.check(schema, value, "x")
    except types.WrongTypeError:
        return False
    return True


@pytest.mark.parametrize(("schema", "text", "expected"), CASES)
def test_vectors(schema, text, expected):
    value = json.loads(text)
    assert is_right(schema, value) == expected
    # In JSON Schema, "$" is the end of the text. The jsonschema package lets it match before a last line break.
    if text != '"1\\n"':
        validator = jsonschema.Draft202012Validator
        assert validator(schema, format_checker=validator.FORMAT_CHECKER).is_valid(value) == expected
    if expected:
        assert is_right(schema, types.to_json(schema, types.from_json(schema, value)))


@pytest.mark.parametrize("schema", SCHEMAS, ids=lambda schema: schema["title"][:20])
def test_each_sample_is_right(schema):
    assert is_right(schema, schema["examples"][0])


def test_a_role_gives_and_gets_python_values_under_either_spelling(world_of):
    world = world_of("freight")
    world.start("Book", **BOOKING)
    world.deliver_all()
    quote = {"price": Decimal("1E+3"), "pick_up": datetime(2026, 3, 2, tzinfo=UTC), "insured": False, "volume": 33}
    assert world.perform("Quote", **quote).result()
    world.deliver_all()
    carrier, bank = (world.network.restart(party).handle("1") for party in ("Carrier", "Bank"))
    assert {name: carrier[name] for name in BOOKING} == BOOKING
    assert (carrier["readyDate"], "ready_date" in carrier) == (date(2026, 3, 1), True)
    assert [repr(bank["price"]), repr(bank["volume"]), bank["pick_up"]] == ["Decimal('1000')", "33.0", quote["pick_up"]]


@pytest.mark.parametrize(
    ("wrong", "words"),
    [
        ({"boxes": [{"kilos": "20t", "seal": ""}]}, r"boxes\[0\].kilos must be a whole number"),
        ({"boxes": [{"kilos": True, "seal": ""}]}, r"boxes\[0\].kilos must be a whole number"),
        ({"ready_date": datetime(2026, 3, 1, tzinfo=UTC)}, "readyDate must be a date"),
        ({"origin": {"street": date(2026, 3, 1), "zip": ""}}, "origin.street must be text"),
        ({"origin": {"street": ""}}, r"origin must be a record with just street, zip, note\?"),
        ({"mode": "rail"}, 'mode must be "sea" or "air"'),
    ],
)
def test_a_wrong_decision_is_refused_and_nothing_is_stored(world_of, wrong, words):
    world = world_of("freight")
    with pytest.raises(ValueError, match=words):
        world.start("Book", **BOOKING | wrong)
    assert (world.runner_of("Book").handle("1"), world.network.packets()) == (None, [])


@pytest.mark.parametrize("mode", ["rail", None])
def test_a_wrong_value_from_a_peer_is_a_violation(world_of, mode):
    world = world_of("freight")
    values = {"readyDate": "2026-03-01", "mode": mode} | {name: BOOKING[name] for name in ("origin", "boxes", "note")}
    item = {"schema": "Freight/Book", "payload": {"ID": "1", "Book": True, **values}, "meta": {"system": "langshaw"}}
    carrier = world.network.runners["Carrier"]
    carrier.delivery.inbox.append(Envelope(item, "a test"))
    world.deliver_all()
    assert [event.reason for event in world.seen("Carrier", "violation")] == ['its mode must be "sea" or "air"']
    assert world.seen("Carrier", "hears") == []
