"""Brings a store of an earlier format up to date. That is one transaction, so a kill undoes it."""

from __future__ import annotations

from collections.abc import Sequence

from .._rules.contract import Contract
from .._store.database import Database
from .._store.tables import STATEMENTS
from .store_format_1 import leave_format_1

FROM_FORMAT_2 = [
    "ALTER TABLE enactments ADD is_suspended INTEGER NOT NULL DEFAULT 0",
    "ALTER TABLE outbox ADD version TEXT NOT NULL DEFAULT ''",
    "ALTER TABLE outbox ADD parties BLOB NOT NULL DEFAULT ''",
    *STATEMENTS,
]
FROM_EITHER_FORMAT = [
    "UPDATE outbox SET (version, parties) = (SELECT version, parties FROM enactments WHERE id = enactment)",
    # Earlier releases could take a dormant enactment for a settled one. So each is dormant until it has been read.
    "UPDATE enactments SET awaits = NULL, may_go_on = NOT is_open WHERE version != ''",
    "UPDATE enactments SET awaits = CAST('[]' AS BLOB) WHERE version = '' AND NOT is_open",
]


def migrate(contracts: Sequence[Contract], may_strand: bool, database: Database) -> None:
    """`may_strand` allows a store of format 1 to have open enactments of a version that the project lacks."""
    if database.read_one("PRAGMA user_version") == 1:
        leave_format_1(database, contracts, may_strand)
    else:
        for statement in FROM_FORMAT_2:
            database.change(statement)
    for statement in FROM_EITHER_FORMAT:
        database.change(statement)
    database.commit()
