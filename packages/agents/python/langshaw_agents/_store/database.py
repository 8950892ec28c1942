"""A connection to SQLite, with its errors as ours."""

from __future__ import annotations

import json
import sqlite3
import threading
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from .._errors import StoreAccessError, StoreDamagedError, StoreError, StoreLockedError
from .._rules.values import Value, encode

ROWS_PER_PAGE = 500
CHANGES_COPIED = "changes copied"

_decode_json = json.JSONDecoder().raw_decode


class Database:
    """
    Any thread may read. A change starts a transaction, which lasts until `commit`.

    After its first error it refuses everything, so that no later commit can store half of a change.
    """

    def __init__(self, connection: sqlite3.Connection, label: str, on_close: Callable[[], None] | None = None) -> None:
        """The connection must leave transactions to us."""
        self.label = label
        self.failure: StoreError | None = None
        self.connection = connection
        # While this is a list, each change is added to it as a statement with its rows of parameters.
        self.changes: list[tuple[str, Sequence[Sequence[object]]]] | None = None
        self._on_close = on_close
        self.lock = threading.Lock()

    @property
    def has_changes(self) -> bool:
        return self.connection.in_transaction

    def read(self, sql: str, *parameters: object) -> list[Any]:
        with self.lock:
            try:
                return self._usable().execute(sql, parameters).fetchall()
            except sqlite3.Error as error:
                raise self.fail(error) from error

    def read_one(self, sql: str, *parameters: object) -> Any:
        """The first column of the first row, or None."""
        rows = self.read(sql, *parameters)
        return rows[0][0] if rows else None

    def pages(self, sql: str, *parameters: object, after: int = 0) -> Iterator[list[Any]]:
        """The rows of a query that selects `id` first and ends in a WHERE clause, a few at a time."""
        last = after
        while rows := self.read(f"{sql} AND id > ? ORDER BY id LIMIT {ROWS_PER_PAGE}", *parameters, last):
            yield rows
            last = rows[-1][0]

    def change(self, sql: str, *parameters: object) -> sqlite3.Cursor:
        with self.lock:
            try:
                return self._in_transaction(sql, [parameters]).execute(sql, parameters)
            except sqlite3.Error as error:
                raise self.fail(error) from error

    def change_many(self, sql: str, rows: Sequence[Sequence[object]]) -> None:
        if not rows:
            return
        with self.lock:
            try:
                self._in_transaction(sql, rows).executemany(sql, rows)
            except sqlite3.Error as error:
                raise self.fail(error) from error

    def try_to(self, sql: str) -> list[Any] | None:
        """For housekeeping between transactions. Returns None after an error, and the database stays usable."""
        with self.lock:
            try:
                return self._usable().execute(sql).fetchall()
            except sqlite3.Error:
                return None

    def commit(self) -> None:
        if self.has_changes and self.changes is not None:
            # A copy that is made meanwhile then says how many of the changes it has.
            self.change(f"INSERT OR REPLACE INTO settings VALUES ('{CHANGES_COPIED}', ?)", encode(len(self.changes)))
        if self.has_changes or self.failure:
            self.read("COMMIT")

    def close(self) -> None:
        """What is not committed is lost."""
        with self.lock:
            (self._on_close or self.connection.close)()

    def decode(self, stored: bytes) -> Value:
        try:
            return _decode_json(stored.decode())[0]
        except (ValueError, AttributeError) as error:
            raise self.fail(error) from error

    def fail(self, cause: Exception) -> StoreError:
        self.failure = self.failure or error_for(self.label, cause)
        return self.failure

    def _usable(self) -> sqlite3.Connection:
        if self.failure:
            raise self.failure
        return self.connection

    def _in_transaction(self, sql: str, rows: Sequence[Sequence[object]]) -> sqlite3.Connection:
        connection = self._usable()
        if self.changes is not None:
            self.changes.append((sql, rows))
        if not connection.in_transaction:
            connection.execute("BEGIN IMMEDIATE")
        return connection


def error_for(label: str, cause: Exception) -> StoreError:
    code = getattr(cause, "sqlite_errorname", "")
    if code.startswith(("SQLITE_BUSY", "SQLITE_LOCKED", "SQLITE_PROTOCOL")):
        advice = "Nothing is wrong with it. Close that program, and start again."
        return StoreLockedError(f"Another program has locked the store {label}. {advice}")
    if isinstance(cause, OSError) or code.startswith(("SQLITE_FULL", "SQLITE_IOERR", "SQLITE_CANT", "SQLITE_READONLY")):
        advice = "Check the disk's free space and rights, and start again."
        return StoreAccessError(f"Cannot use the store {label}: {cause}. {advice}")
    advice = "Restore a backup with --restore, or set the store aside with --fresh."
    return StoreDamagedError(f"The store {label} is damaged: {cause}. {advice}")
