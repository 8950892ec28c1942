"""The yardstick: the shop's roles, written by hand on the bspl adapter. python plain.py ROLE [ENACTMENTS]"""

import json
import os
import sys
import time
from pathlib import Path

from bspl import load_file
from bspl.adapter import Adapter

# Nothing is sent again, so only as many enactments run at once as the socket's buffer holds.
AT_ONCE = 50

role = sys.argv[1]
protocol = load_file("protocol.bspl").export("Shop")
addresses = json.loads(Path("addresses.json").read_bytes())
agents = {name: [(address["host"], address["port"])] for name, address in addresses.items()}
systems = {"langshaw": {"protocol": protocol, "roles": {protocol.roles[name]: name for name in agents}}}
adapter = Adapter(role, systems, agents)
messages = protocol.messages
opened = ended = 0
started_at = 0.0


async def send(name, payload):
    await adapter.send(messages[name](**payload, **{name: True}))


async def order():
    global opened
    opened += 1
    await send("Order", {"ID": f"{opened:032}", "item": "some item"})


@adapter.reaction(messages["Order"])
async def on_order(message):
    if role == "Seller":
        await send("Confirm-ask", message.payload)


@adapter.reaction(messages["Confirm-ask"])
async def on_ask(message):
    if role == "Buyer":
        await send("Confirm-grant", {"ID": message["ID"], "Confirm-ask": True, "answer@Seller": True})


@adapter.reaction(messages["Confirm-grant"])
async def on_grant(message):
    if role == "Seller":
        kept = {name: message[name] for name in ("ID", "Confirm-grant", "answer@Seller")}
        await send("Confirm", {**kept, "Order": True, "item": "some item", "answer": "some answer"})


@adapter.reaction(messages["Confirm"])
async def on_confirm(message):
    global ended
    if role == "Buyer":
        ended += 1
        if ended == int(sys.argv[2]):
            print(time.perf_counter() - started_at, flush=True)
            os._exit(0)
        await order()


async def begin():
    global started_at
    started_at = time.perf_counter()
    if role == "Seller":
        print("listens", flush=True)
    else:
        for _ in range(AT_ONCE):
            await order()


adapter.start(begin())
