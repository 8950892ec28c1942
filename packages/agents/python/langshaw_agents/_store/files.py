"""
A store on the disk: making it, locking it, copying it.

While an agent runs, the latest commits are in a second file, SQLite's write-ahead log, whose name ends in "-wal".
A store that was closed has no log, and nor has a backup. The header of the main file says which kind it is.
"""

from __future__ import annotations

import contextlib
import getpass
import os
import shutil
import sqlite3
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from .._errors import StoreAccessError, StoreFormatError, StoreLockedError
from .._log import log
from .database import Database, error_for
from .tables import APPLICATION_ID, FORMAT, STATEMENTS

if sys.platform != "win32":
    import fcntl

# The files that SQLite keeps beside a database.
SIDE_FILES = ("-wal", "-shm", "-journal")
# Places in the file's header.
USES_LOG_AT, FORMAT_AT = 18, 63
# An operator's command may hold the lock for a moment.
SECONDS_FOR_LOCK = 0.3


def open_to_write(path: Path, fresh: bool) -> Database:
    """For the one process that may write. A link is followed, so that the locks stand beside the real file."""
    label, path = str(path), behind_link(path)
    with _our_errors(path), contextlib.ExitStack() as closing:
        _make_folder(path.parent)
        closing.enter_context(_locked(path))
        if fresh and path.exists():
            log.warning("The store starts empty. The old one is in %s.", _set_aside(path, ("", *SIDE_FILES)))
        if not path.exists():
            _create(path)
        _check_log(path)
        database = Database(connect_to_write(path), label, lambda: held.close())
        closing.callback(lambda: _merge_log_and_close(database.connection))
        held = closing.pop_all()
        return database


def connect_to_write(path: Path) -> sqlite3.Connection:
    with contextlib.ExitStack() as on_failure:
        connection = on_failure.enter_context(contextlib.closing(_connect(path, "mode=rw")))
        # Each commit is on the disk before it returns, so it survives a power cut. macOS needs the last for that.
        for pragma in ("journal_mode = WAL", "synchronous = FULL", "fullfsync = ON"):
            connection.execute(f"PRAGMA {pragma}")
        on_failure.pop_all()
    return connection


def open_to_read(path: Path) -> Database:
    """This works while the agent runs. A store of an earlier format is copied into memory and migrated there."""
    with _our_errors(path):
        connection = _connect_to_read(path)
        if format_of(connection) < FORMAT:
            with contextlib.closing(connection) as original:
                connection = _new_connection(":memory:")
                original.backup(connection)
        return Database(connection, str(path))


def in_memory() -> Database:
    connection = _new_connection(":memory:")
    connection.executescript(";".join(STATEMENTS))
    return Database(connection, "in memory")


def format_of(connection: sqlite3.Connection) -> int:
    return int(connection.execute("PRAGMA user_version").fetchone()[0])


def back_up(path: Path, target: Path, is_open_here: bool = False) -> None:
    """
    Writes a whole copy, also while the agent runs. It replaces an earlier backup, but no other file.
    `is_open_here` says that the agent runs in this process.
    """
    with _our_errors(path), contextlib.closing(_connect_to_read(path, is_open_here)) as source:
        try:
            if target.exists() and not _is_backup(target, path):
                raise StoreAccessError(f"{target} exists, and is no backup of a store. Nothing was written.")
            _copy(source, target)
        except (OSError, sqlite3.OperationalError) as error:
            raise StoreAccessError(f"Cannot write the backup {target}: {error}.") from error


def restore(path: Path, backup: Path) -> Path | None:
    """Puts a copy of the backup in the store's place, marked as restored. Returns the old store's new folder."""
    path = behind_link(path)
    with _our_errors(backup), contextlib.closing(_connect_to_read(backup)) as source:
        if (verdict := source.execute("PRAGMA quick_check(1)").fetchone()[0]) != "ok":
            raise sqlite3.DatabaseError(verdict)
        with _our_errors(path):
            _make_folder(path.parent)
            with _locked(path):
                draft = path.with_suffix(".new")
                _copy(source, draft)
                with contextlib.closing(_new_connection(draft)) as copy:
                    copy.execute("INSERT OR REPLACE INTO settings VALUES ('must suspend', CAST('true' AS BLOB))")
                if sys.platform != "win32" and os.geteuid() == 0:
                    owner = (path if path.exists() else path.parent).stat()
                    os.chown(draft, owner.st_uid, owner.st_gid)
                moved_to = _set_aside(path, ("", *SIDE_FILES)) if path.exists() else None
                os.replace(draft, path)
                return moved_to


@contextlib.contextmanager
def as_owner_of(path: Path) -> Iterator[None]:
    """Root acts as the store's owner meanwhile, so that the owner can use each file that is made beside the store."""
    if sys.platform == "win32" or os.geteuid() != 0 or not path.exists():
        yield
        return
    owner, group = path.stat(), os.getegid()
    os.setegid(owner.st_gid)
    os.seteuid(owner.st_uid)
    try:
        yield
    finally:
        os.seteuid(0)
        os.setegid(group)


def copy_in_memory(database: Database) -> Database:
    connection = _new_connection(":memory:")
    database.connection.backup(connection)
    return Database(connection, database.label)


def make_private(folder: Path) -> None:
    """Windows ignores the modes of files, so there the folder's access list is replaced. Its files inherit that."""
    if sys.platform == "win32":
        command = ["icacls", str(folder), "/inheritance:r", "/grant:r", f"{getpass.getuser()}:(OI)(CI)F"]
        if not shutil.which("icacls") or subprocess.run(command, capture_output=True, check=False).returncode:
            log.warning("Other users may be able to read %s. Restrict it to your own account.", folder)


def uri_of(address: str, options: str) -> str:
    """SQLite takes no host in a file's address, so the server of a Windows share becomes part of the path."""
    place = address.removeprefix("file://")
    return f"file://{place if place.startswith('/') else f'//{place}'}?{options}"


@contextlib.contextmanager
def _our_errors(path: Path) -> Iterator[None]:
    try:
        yield
    except (OSError, sqlite3.Error) as error:
        raise error_for(str(path), error) from error


def behind_link(path: Path) -> Path:
    return Path(os.path.realpath(path)) if path.is_symlink() else path


def _make_folder(folder: Path) -> None:
    """A store holds every value that its role has seen, so a new folder is private and ignored by git."""
    if not folder.exists():
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        make_private(folder)
        (folder / ".gitignore").write_text("*\n", encoding="utf-8")


@contextlib.contextmanager
def _locked(path: Path) -> Iterator[None]:
    """
    Two locks, which end with their process. SQLite's works on every system, and earlier releases take it. But on POSIX
    it is dropped when the process closes any copy of its file, as `shutil.copytree` does. `flock` is not.
    """
    in_use = StoreLockedError(f"Another agent is using the store {path}. One store can have one agent at a time.")
    with contextlib.ExitStack() as held:
        lock = held.enter_context(contextlib.closing(_new_connection(path.with_suffix(".lock"), SECONDS_FOR_LOCK)))
        try:
            lock.execute("PRAGMA journal_mode = OFF")
            lock.execute("BEGIN EXCLUSIVE")
            if sys.platform != "win32":
                fcntl.flock(held.enter_context(path.with_suffix(".flock").open("wb")), fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise in_use from None
        except sqlite3.OperationalError as error:
            raise in_use if error.sqlite_errorname == "SQLITE_BUSY" else error from None
        yield


def _set_aside(path: Path, suffixes: tuple[str, ...]) -> Path:
    prefix = f"{path.stem}-{time.strftime('%Y-%m-%d-%H%M%S')}-"
    folder = Path(tempfile.mkdtemp(prefix=prefix, dir=path.parent))
    for suffix in suffixes:
        with contextlib.suppress(FileNotFoundError):
            Path(f"{path}{suffix}").rename(folder / f"{path.name}{suffix}")
    return folder


def _create(path: Path) -> None:
    """It gets its name only when it is complete. So a store with no tables is a damaged one, never a new one."""
    draft = path.with_suffix(".new")
    for suffix in ("", *SIDE_FILES):
        Path(f"{draft}{suffix}").unlink(missing_ok=True)
    draft.touch(mode=0o600)
    with contextlib.closing(_new_connection(draft)) as connection:
        connection.executescript(";".join(["BEGIN", *STATEMENTS, "COMMIT"]))
    os.replace(draft, path)


def _header_of(path: Path) -> bytes:
    """Call it only while this process has no connection to the file. Closing the file would drop that one's locks."""
    with path.open("rb") as file:
        return file.read(100).ljust(100, b"\0")


def _has_foreign_log(path: Path) -> bool:
    """SQLite would apply any log that it finds, also one that belongs to the file that this one has replaced."""
    return Path(f"{path}-wal").exists() and _header_of(path)[USES_LOG_AT] == 1


def _check_log(path: Path) -> None:
    header, has_log = _header_of(path), Path(f"{path}-wal").exists()
    if _has_foreign_log(path):
        moved_to = _set_aside(path, ("-wal", "-shm"))
        log.warning("%s-wal belongs to an earlier file of that name. It is now in %s.", path, moved_to)
    elif header[USES_LOG_AT] == 2 and not has_log and header[FORMAT_AT] > 1:
        advice = "Take copies with --backup."
        log.warning("%s was copied while in use, without its -wal file. It may lack its last changes. %s", path, advice)


def _merge_log_and_close(connection: sqlite3.Connection) -> None:
    """Where a reader or a full disk prevents it, the log stays, and nothing is lost."""
    with contextlib.suppress(sqlite3.Error):
        connection.rollback()
        connection.execute("PRAGMA busy_timeout = 0")
        connection.execute("PRAGMA journal_mode = DELETE")
    connection.close()


def _copy(source: sqlite3.Connection, target: Path) -> None:
    """The copy is private, needs no log, and gets its name only when it is complete."""
    descriptor, draft = tempfile.mkstemp(prefix=f"{target.name}.", dir=target.parent)
    os.close(descriptor)
    try:
        with contextlib.closing(_new_connection(draft)) as copy:
            source.backup(copy)
            copy.execute("PRAGMA journal_mode = DELETE")
        os.replace(draft, target)
    finally:
        for suffix in ("", *SIDE_FILES):
            Path(f"{draft}{suffix}").unlink(missing_ok=True)


def _is_backup(target: Path, store: Path) -> bool:
    """A database with a lock beside it is the store of some agent."""
    is_in_use = target.suffix == ".sqlite3" and target.with_suffix(".lock").exists()
    if not target.is_file() or is_in_use or (store.exists() and target.samefile(store)):
        return False
    return target.stat().st_size == 0 or APPLICATION_ID.to_bytes(4) in _header_of(target)


def _connect_to_read(path: Path, is_open_here: bool = False) -> sqlite3.Connection:
    """It never writes to the log's index, which an agent that has dropped its locks may still be using."""
    path = behind_link(path)
    if not path.exists():
        raise StoreAccessError(f"There is no store at {path}. The agent makes it when it first runs.")
    if not is_open_here and _has_foreign_log(path):
        return _connect(path, "immutable=1")
    while True:
        inode = path.stat().st_ino
        connection = _connect(path, "mode=ro&readonly_shm=1" if Path(f"{path}-shm").exists() else "mode=ro")
        # Pruning may have replaced the file just now. It cannot do so once this connection has read from it.
        if path.stat().st_ino == inode:
            return connection
        connection.close()


def _connect(path: Path, options: str) -> sqlite3.Connection:
    connection = _new_connection(uri_of(path.resolve().as_uri(), options), uri=True)
    with contextlib.ExitStack() as on_failure:
        on_failure.callback(connection.close)
        if connection.execute("PRAGMA application_id").fetchone()[0] != APPLICATION_ID:
            raise sqlite3.DatabaseError("it does not start as a store does")
        if (number := format_of(connection)) > FORMAT:
            advice = "Generate the project again with the newer Langshaw that wrote it."
            raise StoreFormatError(f"The store {path} has format {number}, and this project reads {FORMAT}. {advice}")
        on_failure.pop_all()
    return connection


def _new_connection(name: Path | str, timeout: float = 5, uri: bool = False) -> sqlite3.Connection:
    return sqlite3.connect(name, timeout=timeout, isolation_level=None, check_same_thread=False, uri=uri)
