import importlib
import itertools
import shutil
import sys

import pytest

from support import HOST, SHOP, Project, free_ports, generate

package_numbers = itertools.count()


@pytest.fixture(scope="session")
def generated(tmp_path_factory):
    """The folder for a protocol's text. Each is generated once."""
    folders = {}

    def folder_for(text):
        if text not in folders:
            home = tmp_path_factory.mktemp("generated")
            (home / "source.lsh").write_text(text, encoding="utf-8")
            generate(home / "source.lsh", home / "project")
            folders[text] = home / "project"
        return folders[text]

    return folder_for


@pytest.fixture
def processes():
    started = []
    yield started
    for process in started:
        process.kill()


@pytest.fixture
def project_of(generated, tmp_path, processes):
    def make(text):
        folder = shutil.copytree(generated(text), tmp_path / f"project{next(package_numbers)}")
        project = Project(folder, processes)
        for role, port in zip(project.addresses, free_ports(len(project.addresses)), strict=True):
            project.set_address(role, host=HOST, port=port)
        return project

    return make


@pytest.fixture
def shop(project_of):
    """Its Buyer never cancels, so the Seller's first answer, Confirm, ends each enactment."""
    project = project_of(SHOP)
    project.edit("roles/buyer.py", 'return actions.Cancel(answer="some answer")', "return None")
    return project


@pytest.fixture
def imported(tmp_path, monkeypatch):
    """A project's `plumbing` and `actions`, imported as an application would."""
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "meta_path", list(sys.meta_path))

    def load(project):
        importlib.invalidate_caches()
        importlib.import_module(f"{project.folder.name}.plumbing.testing")
        return [importlib.import_module(f"{project.folder.name}.{name}") for name in ("plumbing", "actions")]

    return load
