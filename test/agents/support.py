"""Generated projects, their agents as real processes, and the sockets around them. All is on 127.0.0.1."""

import asyncio
import contextlib
import itertools
import json
import os
import random
import shutil
import socket
import subprocess
import sys
import threading
import time
import zipfile
from pathlib import Path

import nats

ROOT = Path(__file__).resolve().parents[2]
FIXTURES = Path(__file__).parent / "fixtures"
CRASH = Path(__file__).with_name("crash.py")
HOST = "127.0.0.1"
# No test measures time. This only ends one that hangs.
SECONDS_UNTIL_HUNG = int(os.environ.get("LANGSHAW_SECONDS_UNTIL_HUNG", "120"))

# The Buyer decides on the Seller's Confirm and Decline, so those need a handshake.
SHOP = (FIXTURES / "shop.lsh").read_text(encoding="utf-8")
BASKET = (FIXTURES / "basket.lsh").read_text(encoding="utf-8")
FREIGHT = (ROOT / "packages/agents/python/tests/fixtures/freight.lsh").read_text(encoding="utf-8")
GYM = (ROOT / "examples" / "gym-membership.lsh").read_text(encoding="utf-8")


def wait_for(condition):
    """Returns the condition's first true result."""
    deadline = time.monotonic() + SECONDS_UNTIL_HUNG
    while not (result := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.02)
    return result


# Each worker has a range of its own, below the ports that the system gives to clients. So none is taken meanwhile.
FIRST_PORT = 12_000 + 1500 * int(os.environ.get("PYTEST_XDIST_WORKER", "gw0").removeprefix("gw"))
PORTS = itertools.cycle(range(FIRST_PORT, FIRST_PORT + 1500))


def is_free(port):
    with contextlib.suppress(OSError), socket.socket() as tcp, socket.socket(type=socket.SOCK_DGRAM) as udp:
        tcp.bind((HOST, port))
        udp.bind((HOST, port))
        return True
    return False


def free_ports(count):
    return list(itertools.islice(filter(is_free, PORTS), count))


def run(coroutine):
    return asyncio.run(asyncio.wait_for(coroutine, SECONDS_UNTIL_HUNG))


async def until(condition):
    """As `wait_for`, on an event loop."""
    while not (result := condition()):
        await asyncio.sleep(0.01)
    return result


def langshaw(*arguments, given=None):
    command = [os.environ.get("LANGSHAW_NODE", "node"), ROOT / "dist" / "cli.js", *arguments]
    return subprocess.run(command, input=given, capture_output=True, text=True, check=False)


def generate(source, folder, *flags):
    result = langshaw("agents", source, "--out-dir", folder, *flags)
    assert result.returncode == 0, result.stderr
    return result.stdout


def audit(source, logs, *flags):
    """The exit status of `langshaw audit`, and its report."""
    result = langshaw("audit", "--json", source, "-", *flags, given="".join(logs))
    return result.returncode, json.loads(result.stdout)


def identity_of(event):
    return str([event["keys"], event.get("parties")])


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
        return self.wait_until(lambda: len({identity_of(event) for event in self.events(kind)}) >= count)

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

    def set_address(self, party, **entry):
        addresses = self.addresses
        addresses[party] |= entry
        self.write("addresses.json", json.dumps(addresses))

    def set_parties(self, role, *parties):
        """Replaces the role's parties. One that is there keeps its address."""
        old = self.addresses
        addresses = {name: entry for name, entry in old.items() if entry.get("role", name) != role}
        for party, port in zip(parties, free_ports(len(parties)), strict=True):
            addresses[party] = old.get(party, {"role": role, "host": HOST, "port": port})
        self.write("addresses.json", json.dumps(addresses))

    @property
    def version(self):
        return json.loads((self.folder / "protocol.json").read_bytes())["version"]

    def write(self, path, text):
        (self.folder / path).write_text(text, encoding="utf-8")

    def edit(self, path, old, new):
        text = (self.folder / path).read_text(encoding="utf-8")
        assert old in text
        self.write(path, text.replace(old, new))

    def regenerate(self, text, *flags):
        self.write("source.lsh", text)
        return generate(self.folder / "source.lsh", self.folder, *flags)

    def copy(self, name):
        return Project(Path(shutil.copytree(self.folder, self.folder.with_name(name))), self._processes)

    def released(self, archive):
        """What an earlier release has generated for the shop, with the same addresses. Its Buyer never cancels."""
        project = Project(self.folder.with_name(archive.replace("-", "_")), self._processes)
        with zipfile.ZipFile(FIXTURES / f"{archive}.zip") as files:
            files.extractall(project.folder)
        project.edit("roles/buyer.py", 'return actions.Cancel(answer="some answer")', "return None")
        project.write("addresses.json", json.dumps(self.addresses))
        return project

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

    def output_of(self, *arguments):
        """Of run.py, which must succeed."""
        process = self.python("run.py", *arguments)
        assert process.wait() == 0, process.log
        return process.output

    def counts(self, role, *flags):
        return json.loads(self.output_of(role, "--open", "--json", "--limit", 0, *flags))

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
        (self.port,) = free_ports(1)
        assert project.finish("nats_setup.py", "--port", self.port, *flags) == (0, "")
        self.start()

    @staticmethod
    def launch(project, name):
        program = shutil.which("nats-server", path=f"{os.environ['PATH']}{os.pathsep}/usr/sbin")
        assert program, "These tests need nats-server on the path."
        return project.spawn(program, "-c", f"nats-config/{name}").wait_for_log("Server is ready")

    def start(self):
        self.process = self.launch(self._project, "server.conf")

    def share_with(self, project):
        shutil.copytree(
            self._project.folder / "nats-config", project.folder / "nats-config", ignore=lambda *_: ["data"]
        )


def flags_for(project, transport):
    return ["--nats"] if transport == "nats" and NatsServer(project) else []


def credentials_of(project, party):
    return json.loads((project.folder / "nats-config" / f"{party.lower()}.json").read_text())


@contextlib.asynccontextmanager
async def connected_as(project, party, errors=None):
    async def on_error(error):
        if errors is not None:
            errors.append(str(error))

    given = credentials_of(project, party)
    url = f"nats://{HOST}:{given['port']}"
    client = await nats.connect(url, user=given["user"], password=given["password"], error_cb=on_error)
    yield client
    await client.close()


def on_nats(project, party, work):
    """Runs `work` with the JetStream of a client that has the party's credentials."""

    async def main():
        async with connected_as(project, party) as client:
            return await work(client.jetstream())

    return run(main())


class BadNetwork(threading.Thread):
    """Passes datagrams on to a port. It loses, repeats and reorders them."""

    def __init__(self, target):
        super().__init__(daemon=True)
        self._target = (HOST, target)
        (self.port,) = free_ports(1)
        self._socket = socket.socket(type=socket.SOCK_DGRAM)
        self._socket.bind((HOST, self.port))
        self.start()

    def run(self):
        chance, held = random.Random(1), []
        while data := self._socket.recv(65_535):
            held += [data] * chance.choice([0, 1, 1, 1, 2])
            chance.shuffle(held)
            while held and chance.random() < 0.7:
                self._socket.sendto(held.pop(), self._target)
        self._socket.close()

    def stop(self):
        with socket.socket(type=socket.SOCK_DGRAM) as other:
            other.sendto(b"", (HOST, self.port))
