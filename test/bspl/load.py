"""Loads each BSPL file with the bspl package, and prints what it understood, as JSON."""

import json
import sys
from pathlib import Path

from bspl.parsers.bspl import load


def describe(path):
    try:
        (protocol,) = load(Path(path).read_text(encoding="utf-8")).protocols.values()
    except BaseException as error:  # noqa: BLE001
        return {"error": str(error)}
    messages = [
        {
            "name": message.qualified_name,
            "from": message.sender.name,
            "to": message.recipient.name,
            "parameters": [{"name": name, "adornment": one.adornment} for name, one in message.parameters.items()],
        }
        for message in protocol.messages.values()
    ]
    return {"roles": list(protocol.roles), "messages": messages}


print(json.dumps([describe(path) for path in sys.argv[1:]]))
