"""The SQLite file of one role's store: its format, its lock, and its errors as sentences."""

from __future__ import annotations

import contextlib
import os
import sqlite3
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from .errors import SetupError, StoreError

# Stores of every released format must stay readable. A change to TABLES needs a new number, and a migration.
FORMAT = 1
# "LSHW", in the file's header.
APPLICATION_ID = 0x4C534857

# JSON is stored as UTF-8 in a BLOB. Times are seconds since 1970.
TABLES = f"""
PRAGMA application_id = {APPLICATION_ID};
PRAGMA user_version = {FORMAT};
CREATE TABLE settings (name TEXT PRIMARY KEY, value BLOB NOT NULL);
CREATE TABLE schemas (id INTEGER PRIMARY KEY, signature BLOB NOT NULL UNIQUE);
CREATE TABLE enactments (id INTEGER PRIMARY KEY, keys BLOB NOT NULL UNIQUE, is_open INTEGER NOT NULL);
CREATE INDEX open_enactments ON enactments (id) WHERE is_open;
CREATE TABLE messages (enactment INTEGER NOT NULL, schema INTEGER NOT NULL, payload BLOB NOT NULL, time REAL NOT NULL);
CREATE INDEX messages_by_enactment ON messages (enactment);
CREATE TABLE notes (enactment INTEGER NOT NULL, subject BLOB NOT NULL, value BLOB NOT NULL, time REAL NOT NULL,
                    due REAL, UNIQUE (enactment, subject));
CREATE INDEX timers ON notes (due) WHERE due IS NOT NULL;
CREATE TABLE events (id INTEGER PRIMARY KEY, event BLOB NOT NULL);
CREATE TABLE unannounced (event INTEGER PRIMARY KEY);
CREATE TABLE outbox (id INTEGER PRIMARY KEY AUTOINCREMENT, receiver TEXT NOT NULL, enactment INTEGER NOT NULL,
                     schema INTEGER, payload BLOB NOT NULL);
CREATE INDEX outbox_by_receiver ON outbox (receiver, id);
"""

# The files that SQLite keeps for one database.
SUFFIXES = ("", "-wal", "-shm")


class Database:
    """After its first error it refuses everything, so that no later commit can store half of a change."""

    def __init__(self, connection: sqlite3.Connection, label: str, lock: sqlite3.Connection | None = None) -> None:
        self.label = label
        self.failure: StoreError | None = None
        self._connection = connection
        self._lock = lock

    @classmethod
    def open(cls, path: Path, fresh: bool = False) -> tuple[Database, Path | None]:
        """For the one process that may write. With `fresh`, also returns the folder that the old store was moved to."""
        try:
            with contextlib.ExitStack() as on_failure:
                _make_folder(path.parent)
                lock = on_failure.enter_context(contextlib.closing(_lock(path)))
                moved_to = _set_aside(path) if fresh and path.exists() else None
                if not path.exists():
                    _create(path)
                connection = on_failure.enter_context(contextlib.closing(_connect(path, "rw")))
                connection.execute("PRAGMA journal_mode = WAL")
                # Each commit is on the disk before it returns, so it survives a power cut.
                connection.execute("PRAGMA synchronous = FULL")
                on_failure.pop_all()
        except (OSError, sqlite3.Error) as error:
            raise SetupError(_describe(str(path), error)) from error
        return cls(connection, str(path), lock), moved_to

    @classmethod
    def open_to_read(cls, path: Path) -> Database:
        """This works while the agent runs."""
        if not path.exists():
            raise SetupError(f"There is no store at {path}. The agent makes it when it first runs.")
        try:
            return cls(_connect(path, "ro"), str(path))
        except sqlite3.Error as error:
            raise SetupError(_describe(str(path), error)) from error

    @classmethod
    def in_memory(cls) -> Database:
        connection = sqlite3.connect(":memory:", check_same_thread=False)
        connection.executescript(TABLES)
        return cls(connection, "in memory")

    @property
    def has_changes(self) -> bool:
        return self._connection.in_transaction

    def read(self, sql: str, *parameters: object) -> list[Any]:
        try:
            return self._execute(sql, parameters).fetchall()
        except sqlite3.Error as error:
            raise self.fail(error) from error

    def insert(self, sql: str, *parameters: object) -> int:
        """Returns the id of the new row."""
        return self._execute(sql, parameters).lastrowid or 0

    def change(self, sql: str, *parameters: object) -> int:
        """Returns how many rows have changed."""
        return self._execute(sql, parameters).rowcount

    def commit(self) -> None:
        if self.has_changes or self.failure:
            self._execute("COMMIT", ())

    def roll_back(self) -> None:
        self._connection.rollback()

    def close(self) -> None:
        self._connection.close()
        if self._lock:
            self._lock.close()

    def fail(self, cause: Exception) -> StoreError:
        self.failure = self.failure or StoreError(_describe(self.label, cause))
        return self.failure

    def _execute(self, sql: str, parameters: Sequence[object]) -> sqlite3.Cursor:
        if self.failure:
            raise self.failure
        try:
            return self._connection.execute(sql, parameters)
        except sqlite3.Error as error:
            raise self.fail(error) from error


def _describe(label: str, error: Exception) -> str:
    code = getattr(error, "sqlite_errorname", "")
    if isinstance(error, OSError) or code.startswith(("SQLITE_FULL", "SQLITE_IOERR", "SQLITE_CANT", "SQLITE_READONLY")):
        return f"Cannot use the store {label}: {error}. Check the disk's free space and rights, and start again."
    return f"The store {label} is damaged: {error}. Restore it from a backup, or set it aside with --fresh."


def _make_folder(folder: Path) -> None:
    """A store holds every value that its role has seen, so a new folder is private and ignored by git."""
    if not folder.exists():
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        (folder / ".gitignore").write_text("*\n", encoding="utf-8")


def _lock(path: Path) -> sqlite3.Connection:
    """SQLite's own lock on a second file. It works on every system, and ends with its process."""
    lock = sqlite3.connect(path.with_suffix(".lock"), timeout=0, isolation_level=None, check_same_thread=False)
    try:
        lock.execute("PRAGMA journal_mode = OFF")
        lock.execute("BEGIN EXCLUSIVE")
    except sqlite3.OperationalError as error:
        lock.close()
        if error.sqlite_errorname != "SQLITE_BUSY":
            raise
        raise SetupError(f"Another agent is using the store {path}. One store can have one agent at a time.") from None
    return lock


def _set_aside(path: Path) -> Path:
    prefix = f"{path.stem}-{time.strftime('%Y-%m-%d-%H%M%S')}-"
    folder = Path(tempfile.mkdtemp(prefix=prefix, dir=path.parent))
    for suffix in SUFFIXES:
        with contextlib.suppress(FileNotFoundError):
            Path(f"{path}{suffix}").rename(folder / f"{path.name}{suffix}")
    return folder


def _create(path: Path) -> None:
    """It gets its name only when it is complete. So a store with no tables is a damaged one, never a new one."""
    draft = path.with_suffix(".new")
    draft.unlink(missing_ok=True)
    draft.touch(mode=0o600)
    with contextlib.closing(sqlite3.connect(draft)) as connection:
        connection.executescript(f"BEGIN; {TABLES} COMMIT;")
    os.replace(draft, path)


def _connect(path: Path, mode: str) -> sqlite3.Connection:
    connection = sqlite3.connect(f"{path.resolve().as_uri()}?mode={mode}", uri=True, check_same_thread=False)
    with contextlib.ExitStack() as on_failure:
        on_failure.callback(connection.close)
        (application,) = connection.execute("PRAGMA application_id").fetchone()
        (version,) = connection.execute("PRAGMA user_version").fetchone()
        if application != APPLICATION_ID:
            raise sqlite3.DatabaseError("it does not start as a store does")
        if version > FORMAT:
            advice = "Generate the project again with the newer Langshaw that wrote it."
            raise SetupError(f"The store {path} has format {version}, and this project reads {FORMAT}. {advice}")
        on_failure.pop_all()
    return connection
