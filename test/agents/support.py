"""Generated projects, their agents as real processes, and the sockets around them. All is on 127.0.0.1."""

import contextlib
import json
import os
import shutil
import socket
import subprocess
import sys
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
FIXTURES = Path(__file__).parent / "fixtures"
HOST = "127.0.0.1"
# No test measures time. This only ends one that hangs.
SECONDS_UNTIL_HUNG = 120

# The Buyer decides on the Seller's Confirm and Decline, so those need a handshake.
SHOP = (FIXTURES / "shop.lsh").read_text(encoding="utf-8")
BASKET = (FIXTURES / "basket.lsh").read_text(encoding="utf-8")


def wait_for(condition):
    """Returns the condition's first true result."""
    deadline = time.monotonic() + SECONDS_UNTIL_HUNG
    while not (result := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.02)
    return result


def free_ports(count, kind=socket.SOCK_DGRAM):
    with contextlib.ExitStack() as stack:
        sockets = [stack.enter_context(socket.socket(type=kind)) for _ in range(count)]
        for one in sockets:
            one.bind((HOST, 0))
        return [one.getsockname()[1] for one in sockets]


def generate(source, folder):
    command = [os.environ.get("LANGSHAW_NODE", "node"), ROOT / "dist" / "cli.js", "agents", source, "--out-dir", folder]
    result = subprocess.run(command, capture_output=True, text=True, check=False)
    assert result.returncode == 0, result.stderr
    return result.stdout


def audit(source, logs):
    """The exit status of `langshaw audit`, and its report."""
    command = [os.environ.get("LANGSHAW_NODE", "node"), ROOT / "dist" / "cli.js", "audit", "--json", source, "-"]
    result = subprocess.run(command, input="".join(logs), capture_output=True, text=True, check=False)
    return result.returncode, json.loads(result.stdout)


class Process:
    """Its output goes to files, so that it never waits for a reader."""

    def __init__(self, command, folder, env=None):
        number = len(list(folder.glob("*.out")))
        self._out, self._err = folder / f"{number}.out", folder / f"{number}.err"
        with self._out.open("wb") as out, self._err.open("wb") as err:
            self.popen = subprocess.Popen(command, cwd=folder, stdout=out, stderr=err, env=os.environ | (env or {}))

    @property
    def output(self):
        return self._out.read_text(encoding="utf-8", errors="replace")

    @property
    def log(self):
        return self._err.read_text(encoding="utf-8", errors="replace")

    @property
    def is_running(self):
        return self.popen.poll() is None

    def events(self, kind=None):
        events = [json.loads(line) for line in self.output.split("\n")[:-1]]
        return [event for event in events if kind in (None, event["event"])]

    def wait_until(self, condition):
        wait_for(lambda: condition() or not self.is_running)
        assert condition(), self.log
        return self

    def wait_for_events(self, kind, count=1):
        return self.wait_until(lambda: len({str(event["keys"]) for event in self.events(kind)}) >= count)

    def wait_for_log(self, text):
        return self.wait_until(lambda: text in self.log)

    def wait(self):
        return self.popen.wait(SECONDS_UNTIL_HUNG)

    def terminate(self):
        self.popen.terminate()
        return self.wait()

    def kill(self):
        self.popen.kill()
        self.wait()


class Project:
    def __init__(self, folder, processes):
        self.folder = folder
        self._processes = processes

    @property
    def addresses(self):
        return json.loads((self.folder / "addresses.json").read_text(encoding="utf-8"))

    def set_address(self, role, **entry):
        addresses = self.addresses
        addresses[role] |= entry
        self.write("addresses.json", json.dumps(addresses))

    def write(self, path, text):
        (self.folder / path).write_text(text, encoding="utf-8")

    def edit(self, path, old, new):
        text = (self.folder / path).read_text(encoding="utf-8")
        assert old in text
        self.write(path, text.replace(old, new))

    def regenerate(self, text):
        self.write("source.lsh", text)
        return generate(self.folder / "source.lsh", self.folder)

    def copy(self, name):
        return Project(Path(shutil.copytree(self.folder, self.folder.with_name(name))), self._processes)

    def spawn(self, *command, env=None):
        self._processes.append(Process([str(word) for word in command], self.folder, env))
        return self._processes[-1]

    def python(self, *arguments, env=None):
        return self.spawn(sys.executable, *arguments, env=env)

    def start(self, role, *flags):
        """Returns once the agent listens."""
        agent = self.python("run.py", role, "--json", *flags)
        return agent.wait_until(lambda: agent.events("listens"))

    def finish(self, *arguments):
        """Runs a program to its end. Returns its exit code and its log."""
        process = self.python(*arguments)
        return process.wait(), process.log.strip()

    def print_history(self, role, *flags):
        process = self.python("run.py", role, "--history", *flags)
        assert process.wait() == 0, process.log
        return process

    def history(self, role, *flags):
        return [event for event in self.print_history(role, *flags).events() if "keys" in event]

    def send(self, role, content):
        with socket.socket(type=socket.SOCK_DGRAM) as stranger:
            data = content if isinstance(content, bytes) else json.dumps(content).encode()
            stranger.sendto(data, (HOST, self.addresses[role]["port"]))

    def order(self, key, item, **meta):
        payload = {"ID": key, "item": item, "Order": True}
        return {"schema": "Shop/Order", "payload": payload, "meta": {"system": "langshaw", **meta}}


class NatsServer:
    """The real one, with the configuration that the project's nats_setup.py writes."""

    def __init__(self, project, *flags):
        self._project = project
        (self.port,) = free_ports(1, socket.SOCK_STREAM)
        assert project.finish("nats_setup.py", "--port", self.port, *flags) == (0, "")
        self.start()

    def start(self):
        program = shutil.which("nats-server", path=f"{os.environ['PATH']}{os.pathsep}/usr/sbin")
        assert program, "These tests need nats-server on the path."
        self.process = self._project.spawn(program, "-c", "nats-config/server.conf")
        self.process.wait_for_log("Server is ready")
