"""A store on the disk: its locks, its backups, and that pruning erases."""

import asyncio
import random
import sqlite3
from contextlib import closing

import pytest

from langshaw_agents import Role, StoreAccessError, StoreLockedError
from langshaw_agents._engine import opening, upkeep
from langshaw_agents._engine.runner import Runner, Surroundings
from langshaw_agents._store import Store, back_up, files
from langshaw_agents._store.rewriting import Rewrite


def new_store(path):
    return closing(Store.open(path, migrate=None))


def test_a_store_behind_a_link_has_one_agent(tmp_path):
    link = tmp_path / "link.sqlite3"
    link.symlink_to(tmp_path / "real" / "a.sqlite3")
    with new_store(tmp_path / "real" / "a.sqlite3"), pytest.raises(StoreLockedError):
        new_store(link)


def test_a_backup_beside_the_store_can_be_replaced(tmp_path):
    with new_store(tmp_path / "a.sqlite3"):
        for _ in range(2):
            back_up(tmp_path / "a.sqlite3", tmp_path / "a.bak", is_open_here=True)
    assert (tmp_path / "a.bak").stat().st_size > 0


def test_a_failed_backup_leaves_nothing_behind(tmp_path, monkeypatch):
    class FullDisk(sqlite3.Connection):
        def backup(self, target):
            target.execute("BEGIN")
            name = target.execute("PRAGMA database_list").fetchone()[2]
            open(f"{name}-journal", "w").close()
            raise sqlite3.OperationalError("database or disk is full")

    with new_store(tmp_path / "state" / "a.sqlite3"):
        pass
    monkeypatch.setattr(files, "_connect_to_read", lambda *_: sqlite3.connect(":memory:", factory=FullDisk))
    with pytest.raises(StoreAccessError):
        back_up(tmp_path / "state" / "a.sqlite3", tmp_path / "a.bak")
    assert [path.name for path in tmp_path.iterdir()] == ["state"]


def test_no_pruned_value_stays_on_the_disk_and_the_file_shrinks(world_of, tmp_path):
    """The enactments end in a random order, so that SQLite moves rows between pages before it deletes them."""
    world, chance, path = world_of("rental"), random.Random(1), tmp_path / "state" / "guest.sqlite3"
    with closing(opening.open_store(world.directory.project, path)) as store:
        runner = Runner(world.directory, "Guest", Role(), store, Surroundings())
        keys = [f"key{number:04}" for number in range(1500)]
        for key in keys:
            runner.start(world.act("Book", card=f"card of {key}" * chance.randint(1, 40)), key=key)
        world.network.settle(runner)
        store.checkpoint()
        full = path.stat().st_size
        chance.shuffle(keys)
        for ended in (keys[:500], keys[500:1000], keys[1000:1450]):
            for key in ended:
                upkeep.find(runner, key, None).abandon("Guest", "done", [])
                runner.enactments.touch(upkeep.find(runner, key, None))
            world.network.settle(runner)
            assert (sum(upkeep.pruning_steps(runner, 0, False, False)), asyncio.run(store.erase())) == (
                len(ended),
                True,
            )
            stored = b"".join(file.read_bytes() for file in path.parent.glob("guest.*"))
            assert [key for key in ended if key.encode() in stored] == []
        assert path.stat().st_size < full / 3


def test_what_is_stored_while_the_store_is_rewritten_is_kept(tmp_path):
    with new_store(tmp_path / "a.sqlite3") as store:
        rewrite = Rewrite(store._database)
        for item in (b"before the copy", b"after it"):
            store.mail.hold("ann", item, "a test", None, 0)
            store.commit()
            if item.startswith(b"before"):
                rewrite.copy()
        assert rewrite.finish()
        store.mail.hold("ann", b"after the swap", "a test", None, 0)
        store.commit()
    with new_store(tmp_path / "a.sqlite3") as store:
        assert [one.item for one in store.mail.held()] == [b"before the copy", b"after it", b"after the swap"]


def test_a_commit_reaches_the_disk_on_macos_too(tmp_path):
    with new_store(tmp_path / "a.sqlite3") as store:
        assert [store._database.read_one(f"PRAGMA {name}") for name in ("fullfsync", "synchronous")] == [1, 2]


def test_sqlite_takes_the_address_of_a_store_on_a_windows_share(tmp_path):
    """On POSIX, a path that starts with two slashes is the same as with one."""
    on_share = f"file:/{tmp_path}/a.sqlite3"
    with pytest.raises(sqlite3.OperationalError, match="authority"):
        sqlite3.connect(on_share, uri=True)
    sqlite3.connect(files.uri_of(on_share, "mode=rwc"), uri=True).close()
    assert (tmp_path / "a.sqlite3").exists()
