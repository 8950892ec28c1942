"""A project as it is generated, and the worked example in examples/web-shop."""

import json
import shutil
import socket
import urllib.error
import urllib.request

import pytest

from support import BASKET, HOST, ROOT, SHOP, Project, free_ports, generate

LEFT_BY_A_RUN = ["state", "stock.sqlite3"]


def assert_passes(project, *command):
    process = project.python("-m", *command)
    assert process.wait() == 0, process.output + process.log


@pytest.mark.parametrize(("text", "name"), [(SHOP, "shop"), (BASKET, "basket-agents")], ids=["package", "on the path"])
def test_it_passes_its_own_test_and_ruff_and_mypy(tmp_path, processes, text, name):
    (tmp_path / name).mkdir()
    project = Project(tmp_path / name, processes)
    project.regenerate(text)
    assert_passes(project, "pytest")
    assert_passes(project, "ruff", "check", "--isolated", ".")
    assert_passes(project, "mypy", "--strict", ".")


def test_the_web_shop_with_a_timeout_and_through_a_restart(tmp_path, processes):
    example = shutil.copytree(ROOT / "examples" / "web-shop", tmp_path / "example", ignore=lambda *_: LEFT_BY_A_RUN)
    application, agents = Project(example, processes), Project(example / "shop", processes)
    generate(example / "shop.lsh", agents.folder)
    assert_passes(application, "mypy", "--strict", ".")
    for role, port in zip(agents.addresses, free_ports(2), strict=True):
        agents.set_address(role, port=port)
    (port,) = free_ports(1, socket.SOCK_STREAM)
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))

    def start_web_server(seconds_to_answer):
        command = ["-m", "uvicorn", "app:app", "--host", HOST, "--port", port]
        return application.python(*command, env={"SECONDS_TO_ANSWER": seconds_to_answer}).wait_for_log("running on")

    def answer(method, path):
        with opener.open(urllib.request.Request(f"http://{HOST}:{port}/orders/{path}", method=method)) as response:
            return json.load(response)["answer"]

    # With no Seller, an order times out, though the web server is killed meanwhile.
    web_server = start_web_server("3")
    assert answer("PUT", "1?item=tea&wait=0") == "still waiting"
    web_server.kill()
    web_server = start_web_server("1000")
    assert answer("GET", "1?wait=100") == "no answer in time"

    # An order outlives a restart, and takes its piece from the stock once.
    assert answer("PUT", "2?item=tea&wait=0") == "still waiting"
    web_server.terminate()
    assert "Application shutdown complete" in web_server.log
    start_web_server("1000")
    seller = agents.start("Seller").wait_for_events("ends", 2)
    answers = [answer("PUT", f"{number}?item=tea&wait=100") for number in (2, 2, 3, 4)]
    assert answers == ["on its way", "on its way", "on its way", "sold out"]
    assert "Traceback" not in seller.log
    with pytest.raises(urllib.error.HTTPError, match="404"):
        answer("GET", "5")
