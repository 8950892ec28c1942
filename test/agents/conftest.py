import importlib
import itertools
import shutil
import subprocess
import sys

import pytest

from support import HOST, SHOP, BadNetwork, Project, free_ports, generate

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


@pytest.fixture(scope="session")
def installed_runtime(generated, tmp_path_factory):
    """An environment in which a project's requirements.txt is installed, so that a type checker sees the runtime."""
    target = tmp_path_factory.mktemp("installed")
    install = [sys.executable, "-m", "pip", "install", "--no-index", "--no-deps", "--target", target]
    subprocess.run([*install, "-r", generated(SHOP) / "requirements.txt"], check=True, capture_output=True)
    return {"PYTHONPATH": str(target)}


@pytest.fixture
def behind_bad_network(request):
    """Has each of these projects, which are by party, reach the other parties over a network that loses datagrams."""

    def connect(projects):
        for party, own in projects.items():
            network = BadNetwork(own.addresses[party]["port"])
            request.addfinalizer(network.stop)
            for other in projects.values():
                if other is not own:
                    other.set_address(party, port=network.port)

    return connect
