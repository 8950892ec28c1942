"""
Runs a project's program, and passes each message that is sent or received through the real bspl adapter:

    python adapter_check.py simulate.py FLAGS...

The process exits with 70 if the adapter refuses one. Importing this module puts the project's runtime on the path.
"""

import contextlib
import functools
import io
import json
import logging
import os
import runpy
import sys
from pathlib import Path

sys.path[:0] = [os.getcwd(), *(str(wheel.resolve()) for wheel in Path("plumbing").glob("*.whl"))]
# Importing the adapter wraps the standard streams, and configures the root logger unless that has a handler.
streams = (sys.stdout, sys.stderr)
logging.root.addHandler(logging.NullHandler())

from bspl.adapter import Adapter  # noqa: E402
from bspl.adapter.message import Message  # noqa: E402
from bspl.adapter.store import Store  # noqa: E402
from bspl.parsers.bspl import load  # noqa: E402

from langshaw_agents._rules.ledger import Ledger  # noqa: E402

sys.stdout, sys.stderr = streams
SYSTEM = "langshaw"
NOWHERE = ("127.0.0.1", 0)
EXIT_REFUSED = 70


class Checker:
    """The adapter of one role, with no network."""

    def __init__(self, contract, role):
        folder = Path("versions", contract.version)
        text = ((folder if folder.exists() else Path()) / "protocol.bspl").read_text(encoding="utf-8")
        with contextlib.redirect_stdout(io.StringIO()):
            (protocol,) = load(text).protocols.values()
        self.schemas = {schema.qualified_name: schema for schema in protocol.messages.values()}
        assert self.schemas.keys() == contract.schemas.keys()
        cast = dict(zip(protocol.roles.values(), contract.roles, strict=True))
        self.systems = {SYSTEM: {"protocol": protocol, "roles": cast}}
        self.adapter = Adapter(role, self.systems, dict.fromkeys(contract.roles, NOWHERE), emitter=self, receiver=self)

    async def send(self, message):
        """The adapter calls this as its emitter."""

    def accepts(self, history, name, payload, is_sent):
        self.adapter.history = history
        if is_sent:
            message = Message(self.schemas[name], payload, adapter=self.adapter, system=SYSTEM, dest=NOWHERE)
            step = self.adapter.send(message)
        else:
            step = self.adapter.receive({"schema": name, "payload": payload, "meta": {"system": SYSTEM}})
        # It never has to wait. On one of its refusals, it calls exit().
        with contextlib.closing(step), contextlib.suppress(StopIteration, SystemExit):
            step.send(None)
        return not self.adapter.events.empty() and self.adapter.events.get_nowait() is not None


checker_for = functools.cache(Checker)
restore = Ledger.restore


def restore_checked(ledger, message, time):
    """Each message comes through here: a new one, and a stored one when its enactment is read again."""
    schema, checker = message.schema, checker_for(ledger.contract, ledger.role)
    history = vars(ledger).setdefault("adapter_history", Store(checker.systems))
    payload = {spelling: message.payload[name] for name, spelling in schema.carried.items()}
    if not checker.accepts(history, schema.name, payload, schema.sender == ledger.role):
        print(f"The bspl adapter of {ledger.role} refuses {schema.name}: {json.dumps(payload)}", file=sys.stderr)
        os._exit(EXIT_REFUSED)
    return restore(ledger, message, time)


def run(program):
    Ledger.restore = restore_checked
    runpy.run_path(program, run_name="__main__")


if __name__ == "__main__":
    run(sys.argv.pop(1))
