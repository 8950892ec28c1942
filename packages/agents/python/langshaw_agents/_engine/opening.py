"""Finds and opens a party's store and its transport."""

from __future__ import annotations

import contextlib
import functools
import time
from pathlib import Path

from .._compat.stores import migrate
from .._errors import MissingPackageError, StoreAccessError, VersionError
from .._log import count_of, log
from .._project.directory import Directory
from .._project.project import Project
from .._store import Store
from .._transport.nats.credentials import FOLDER_NAME
from .._transport.transport import Transport
from .._transport.udp import UdpTransport


def store_path(directory: Directory, party: str, state: Path | str | None) -> Path:
    return Path(state or directory.project.folder / "state") / f"{_stem_of(directory, party)}.sqlite3"


def open_store(project: Project, path: Path, fresh: bool = False) -> Store:
    """For the one process that may write."""
    store = Store.open(path, functools.partial(migrate, project.contracts_by_age, False), fresh)
    with contextlib.ExitStack() as on_failure:
        on_failure.callback(store.close)
        check_owner(store, path)
        store.set_setting("owner", path.stem)
        if fresh:
            store.set_setting("may take over", True)
            store.note_gaps(time.time())
        store.commit()
        on_failure.pop_all()
    return store


def open_to_read(project: Project, path: Path) -> Store:
    """This works while the agent runs, and changes no file."""
    return Store.open_to_read(path, functools.partial(migrate, project.contracts_by_age, True))


def check_owner(store: Store, path: Path) -> None:
    """Raises where the store is not that of the party whose store belongs at the path."""
    owner = store.setting("owner")
    if owner not in (None, path.stem):
        raise StoreAccessError(f"{store.label} is the store of {owner}, not that of {path.stem}. Nothing was changed.")


def check_versions(project: Project, store: Store) -> None:
    for version, count in store.rows.counts("open").items():
        if version not in project.versions:
            raise VersionError(
                f"The store {store.label} has {count_of(count, 'open enactment')} of version {version}, which this "
                "project lacks. Keep that version in versions/: generate it again, and then the new one with "
                "--keep-version. Or end them with --abandon (--open lists them), or set the store aside with --fresh. "
                "Nothing was changed."
            )
    for version, count in store.rows.counts("dormant").items():
        if version not in project.versions:
            dormant = count_of(count, "dormant enactment")
            log.warning(
                "The store has %s of version %s, which this project lacks. They cannot go on.", dormant, version
            )
    if suspended := sum(store.rows.counts("suspended").values()):
        log.warning("The store has %s. --suspended lists them.", count_of(suspended, "suspended enactment"))


def transport_for(directory: Directory, party: str, nats: bool | Path | str) -> Transport:
    """`nats` is a file of credentials, or True for the one that nats_setup.py has written."""
    choice = nats or directory.nats_choice(party)
    if not choice:
        return UdpTransport(directory, party)
    try:
        from .._transport.nats.transport import NatsTransport
    except ModuleNotFoundError as error:
        raise MissingPackageError("NATS needs the nats-py package. Install what requirements.txt lists.") from error
    written = directory.project.folder / FOLDER_NAME / f"{_stem_of(directory, party)}.json"
    return NatsTransport(party, written if choice is True else Path(choice))


def _stem_of(directory: Directory, party: str) -> str:
    return directory.project.file_stem(directory.roles[party], party)
