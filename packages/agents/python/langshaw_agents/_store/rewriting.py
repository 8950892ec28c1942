"""
Erases what was pruned. SQLite leaves deleted rows in its pages, so the store is written anew into a file beside it.

The copy is made while the agent goes on. The changes that the agent has made meanwhile are then repeated in the copy,
which takes the store's place. A kill at any point leaves one whole store under the store's name.
"""

from __future__ import annotations

import contextlib
import os
import sqlite3
import stat
from pathlib import Path

from . import files
from .database import CHANGES_COPIED, Database


class Rewrite:
    """Call `copy` on any thread, and then `finish` between transactions."""

    def __init__(self, database: Database) -> None:
        self._database = database
        self._path = files.behind_link(Path(database.label))
        self._draft = self._path.with_suffix(".clean")
        self._is_copied = False
        database.change("DELETE FROM settings WHERE name = ?", CHANGES_COPIED)
        database.commit()
        database.changes = []

    def copy(self) -> None:
        address = files.uri_of(self._path.resolve().as_uri(), "mode=ro")
        with contextlib.suppress(OSError, sqlite3.Error):
            self._remove_draft()
            self._draft.touch(mode=stat.S_IMODE(self._path.stat().st_mode))
            with contextlib.closing(sqlite3.connect(address, uri=True)) as source:
                source.execute("VACUUM INTO ?", [str(self._draft)])
            self._is_copied = True

    def finish(self) -> bool:
        """Returns False, with the store as it was, if the disk is full or another program is reading the store."""
        try:
            if self._is_copied:
                self._catch_up()
                with self._database.lock:
                    self._swap()
            return self._is_copied
        except (OSError, sqlite3.Error):
            return False
        finally:
            self._database.changes = None
            self._remove_draft()

    def _catch_up(self) -> None:
        with contextlib.closing(sqlite3.connect(self._draft)) as copy, copy:
            mark = copy.execute("SELECT value FROM settings WHERE name = ?", [CHANGES_COPIED]).fetchone()
            for sql, rows in (self._database.changes or [])[int(mark[0]) if mark else 0 :]:
                copy.executemany(sql, rows)
        with self._draft.open("rb+") as file:
            os.fsync(file.fileno())

    def _swap(self) -> None:
        old = self._database.connection
        try:
            old.execute("PRAGMA busy_timeout = 0")
            # This removes the log, and fails while any other connection is open.
            if old.execute("PRAGMA journal_mode = DELETE").fetchone()[0] != "delete":
                raise sqlite3.OperationalError("the store is in use")
            old.close()
            os.replace(self._draft, self._path)
        finally:
            old.close()
            self._database.connection = files.connect_to_write(self._path)

    def _remove_draft(self) -> None:
        for suffix in ("", *files.SIDE_FILES):
            with contextlib.suppress(OSError):
                Path(f"{self._draft}{suffix}").unlink()
