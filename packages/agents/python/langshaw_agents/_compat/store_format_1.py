"""Rebuilds a store of format 1, which knew one version of the protocol and no parties."""

from __future__ import annotations

from collections.abc import Sequence

from .._errors import VersionError
from .._log import count_of
from .._rules.contract import Contract, Schema
from .._rules.values import Value, encode
from .._store.database import Database
from .._store.tables import STATEMENTS

REBUILT = ("schemas", "enactments", "events", "outbox")
STRANDED = "SELECT count(*) FROM enactments WHERE is_open OR id IN (SELECT enactment FROM outbox)"


def leave_format_1(database: Database, contracts: Sequence[Contract], may_strand: bool) -> None:
    """The enactments get the first of the contracts that has just the store's messages."""
    settings = {name: database.decode(value) for name, value in database.read("SELECT * FROM settings")}
    signatures = {_signature_in(database.decode(text.encode())) for text in settings.get("messages", [])}
    contract = next((one for one in contracts if _schemas_by_signature(one).keys() == signatures), None)
    if not contract and not may_strand and (stranded := database.read_one(STRANDED)):
        raise VersionError(
            f"The store {database.label} has {count_of(stranded, 'open enactment')} of a version that this project "
            "lacks. Bring the earlier project back, and generate the new version with --keep-version. "
            "Or set the store aside with --fresh. Nothing was changed."
        )
    for index in ("open_enactments", "outbox_by_receiver"):
        database.change(f"DROP INDEX {index}")
    for table in REBUILT:
        database.change(f"ALTER TABLE {table} RENAME TO old_{table}")
    for statement in STATEMENTS:
        database.change(statement)
    _copy_schemas(database, contract)
    _copy_enactments(database, contract.version if contract else "", settings.get("retired", 0))
    _copy_events(database)
    _copy_outbox(database, settings.get("id", ""))
    _convert_settings(database, settings)
    for table in REBUILT:
        database.change(f"DROP TABLE old_{table}")


def _copy_schemas(database: Database, contract: Contract | None) -> None:
    schemas = _schemas_by_signature(contract) if contract else {}
    for number, text in database.read("SELECT id, signature FROM old_schemas"):
        stored = database.decode(text)
        schema = schemas.get(_signature_in(stored))
        version, name = (contract.version, schema.name) if contract and schema else ("", "")
        database.change("INSERT INTO schemas VALUES (?, ?, ?, ?)", number, version, name, encode(stored["keys"]))


def _copy_enactments(database: Database, version: str, last_retired: int) -> None:
    """Those up to `last_retired` were closed before the protocol last changed, and their version is not known."""
    times = (
        "FROM (SELECT time FROM messages WHERE enactment = id UNION ALL SELECT time FROM notes WHERE enactment = id)"
    )
    database.change(
        f"""INSERT INTO enactments SELECT id, keys, ?, CASE WHEN id > ? THEN ? ELSE '' END,
            (SELECT coalesce(min(time), 0) {times}), (SELECT coalesce(max(time), 0) {times}),
            is_open, is_open, 0, NULL, 0 FROM old_enactments""",
        encode([]),
        last_retired,
        version,
    )


def _copy_events(database: Database) -> None:
    """An event stays as it is. Its keys start with those of its enactment."""
    for page in database.pages("SELECT id, event FROM old_events WHERE 1"):
        for number, event in page:
            keys = list(database.decode(event)["keys"].items())
            starts = [encode(keys[:length]) for length in range(1, len(keys) + 1)]
            owner = f"SELECT id FROM old_enactments WHERE keys IN ({', '.join('?' * len(starts))})"
            database.change(f"INSERT INTO events VALUES (?, ?, ({owner}), 0)", number, event, *starts)


def _copy_outbox(database: Database, store_id: str) -> None:
    """Each item keeps its id on the wire."""
    database.change(
        """INSERT INTO outbox SELECT id, receiver, 0, CASE WHEN schema IS NULL THEN 'refusal' ELSE 'message' END,
            enactment, (SELECT name FROM schemas WHERE schemas.id = schema), payload, ?, '', '' FROM old_outbox""",
        store_id,
    )


def _convert_settings(database: Database, settings: dict[str, Value]) -> None:
    database.change("DELETE FROM settings WHERE name != 'id'")
    for name, acknowledges in settings.items():
        if (role := name.removeprefix("acknowledges ")) != name:
            database.change("INSERT INTO settings VALUES (?, ?)", f"format of {role}", encode(int(acknowledges)))


def _signature_in(stored: Value) -> str:
    return repr([stored["from"], stored["to"], *(sorted(stored[part]) for part in ("keys", "ins", "outs", "nils"))])


def _schemas_by_signature(contract: Contract) -> dict[str, Schema]:
    def signature_of(schema: Schema) -> str:
        parts = {"keys": schema.keys, "ins": schema.ins, "outs": schema.outs, "nils": schema.nils}
        spelt = {part: [contract.data["spellings"][name] for name in names] for part, names in parts.items()}
        return _signature_in({"from": schema.sender, "to": schema.receiver, **spelt})

    return {signature_of(schema): schema for schema in contract.schemas.values()}
