"""A project as it is generated, and the worked example in examples/web-shop."""

import json
import os
import shutil
import sys
import urllib.error
import urllib.request

import pytest

from http_support import Served
from support import BASKET, FREIGHT, HOST, ROOT, SHOP, Project, free_ports, generate

LEFT_BY_A_RUN = ["state", "stock-*", "node_modules"]


def assert_passes(project, *command, env=None):
    process = project.python("-m", *command, env=env)
    assert process.wait() == 0, process.output + process.log


# Names that Python, or the generated files, have a use for.
AWKWARD = """Awkward
who Role, Self
what ID key, Decimal
do Role: Literal(ID, date, str, types, decimal, list) Self: Decimal(ID, date)
sayso Role: date, str, types, decimal, list
#@ type date, types: date
#@ type decimal, str: decimal
#@ type list: [{ key: { what?: time }, my-name: "do" or "a-b" }]
"""
PROJECTS = {"shop": SHOP, "basket-agents": BASKET, "freight-agents": FREIGHT, "awkward": AWKWARD}


@pytest.mark.parametrize("name", PROJECTS)
def test_it_passes_its_own_test_and_ruff_and_mypy(tmp_path, processes, installed_runtime, name):
    """A name with a hyphen makes a project that is no package."""
    (tmp_path / name).mkdir()
    project = Project(tmp_path / name, processes)
    project.regenerate(PROJECTS[name])
    assert_passes(project, "pytest")
    assert_passes(project, "ruff", "check", "--isolated", ".")
    assert_passes(project, "mypy", "--strict", ".", env=installed_runtime)


class WebShop:
    """A copy of the example, with its agents generated."""

    def __init__(self, folder, processes):
        example = shutil.copytree(ROOT / "examples" / "web-shop", folder, ignore=shutil.ignore_patterns(*LEFT_BY_A_RUN))
        self.application, self.agents = Project(example, processes), Project(example / "shop", processes)
        generate(example / "shop.lsh", self.agents.folder)
        self._port, *ports = free_ports(4)
        for party, port in zip(self.agents.addresses, ports, strict=True):
            self.agents.set_address(party, port=port)

    def serve(self, seconds_to_answer, limits=":"):
        command = f'{limits}; exec "$0" -m uvicorn app:app --host {HOST} --port {self._port} --no-access-log'
        environment = {"SECONDS_TO_ANSWER": str(seconds_to_answer)}
        return self.application.spawn("bash", "-c", command, sys.executable, env=environment).wait_for_log("running on")

    def answer(self, method, path, field="answer"):
        request = urllib.request.Request(f"http://{HOST}:{self._port}/{path}", method=method)
        with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request) as response:
            return json.load(response)[field]


def test_the_web_shop_with_a_timeout_and_through_a_restart(tmp_path, processes, installed_runtime):
    shop = WebShop(tmp_path / "example", processes)
    assert_passes(shop.application, "mypy", "--strict", ".", env=installed_runtime)

    # With no Seller, an order times out, though the web server is killed meanwhile.
    web_server = shop.serve(3)
    assert shop.answer("PUT", "north/orders/1?item=tea&wait=0") == "still waiting"
    web_server.kill()
    web_server = shop.serve(1000)
    assert shop.answer("GET", "north/orders/1?wait=100") == "no answer in time"

    # An order outlives a restart, and takes its piece from the stock once.
    assert shop.answer("PUT", "north/orders/2?item=tea&wait=0") == "still waiting"
    web_server.terminate()
    assert "Application shutdown complete" in web_server.log
    shop.serve(1000)
    north = shop.agents.start("Seller", "--as", "north").wait_for_events("ends", 2)
    answers = [shop.answer("PUT", f"north/orders/{number}?item=tea&wait=100") for number in (2, 2, 3, 4)]
    assert answers == ["on its way", "on its way", "on its way", "sold out"]
    assert "Traceback" not in north.log
    assert shop.answer("GET", "north/orders/2", "price") == "4.50"

    # The other seller has its own stock, and its own order 4.
    shop.agents.start("Seller", "--as", "south")
    assert shop.answer("PUT", "south/orders/4?item=tea&wait=100") == "on its way"
    for method, path, status in [
        ("GET", "north/orders/5", "404"),
        ("PUT", "west/orders/5?item=tea", "404"),
        ("PUT", "north/orders/4?item=rum", "409"),
    ]:
        with pytest.raises(urllib.error.HTTPError, match=status):
            shop.answer(method, path)


def test_the_seller_in_typescript(tmp_path, processes):
    shop = WebShop(tmp_path / "example", processes)
    service = Project(shop.application.folder / "seller-service", processes)
    (service.folder / "node_modules").symlink_to(ROOT / "node_modules")
    path = {"PATH": f"{ROOT / 'node_modules' / '.bin'}{os.pathsep}{os.environ['PATH']}"}
    check = ["sh", "-c", json.loads((service.folder / "package.json").read_bytes())["scripts"]["test"]]
    checking = service.spawn(*check, env=path)
    assert checking.wait() == 0, checking.output

    shop.serve(1000)
    south = Served(shop.agents, "Seller", party="south")
    service.spawn("sh", "-c", 'exec node seller.ts "$0"', south.url, env=path)
    assert shop.answer("PUT", "south/orders/1?item=tea&wait=100", "price") == "3.90"
    assert shop.answer("PUT", "south/orders/2?item=rum&wait=100") == "we do not sell that"

    service.edit("seller.ts", "price, shipsOn }", "price: 3.9, shipsOn }")
    checking = service.spawn(*check, env=path)
    assert (checking.wait() != 0, "'number' is not assignable to type 'string'" in checking.output) == (True, True)


def test_the_web_shop_stops_when_its_disk_is_full(tmp_path, processes):
    shop = WebShop(tmp_path / "example", processes)
    web_server = shop.serve(1000, limits="ulimit -f 400")
    with pytest.raises(OSError, match=r"500|refused|reset"):
        for number in range(1000):
            shop.answer("PUT", f"north/orders/{number}?item={'x' * 20_000}&wait=0")
    assert (web_server.wait() != 0, "Buyer stops. Cannot use the store" in web_server.log) == (True, True)


def test_the_runtime_is_a_package_that_pip_can_build(tmp_path, processes):
    source = shutil.copytree(ROOT / "packages" / "agents" / "python", tmp_path / "source")
    home = Project(tmp_path, processes)
    assert_passes(home, "pip", "install", "--no-index", "--no-build-isolation", "--target", "installed", source)
    assert_passes(home, "langshaw_agents.testing", env={"PYTHONPATH": "installed"})
