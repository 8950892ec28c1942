"""Measures generated agents. Each part runs in a project's folder, plays one role, and prints JSON."""

import asyncio
import importlib
import json
import re
import sys
import time
from pathlib import Path

sys.path.insert(0, ".")
actions, plumbing = importlib.import_module("actions"), importlib.import_module("plumbing")

AT_ONCE = 50
USES_NATS = "--nats" in sys.argv
RECORD = {"name": "tea", "price": "4.50", "due": "2030-01-31", "sizes": [1, 2, 3]}
ITEM = RECORD if "--record" in sys.argv else "some item"


async def enact(buyer, count):
    """As plain.py does it: a new enactment opens whenever one ends."""
    remaining = iter(range(count))

    async def one_after_another():
        for _ in remaining:
            await buyer.start(actions.Order(item=ITEM)).ending()

    await asyncio.gather(*(one_after_another() for _ in range(AT_ONCE)))


async def serve():
    async with plumbing.Agent("Seller", nats=USES_NATS) as seller:
        print("listens", flush=True)
        await seller.run_forever()


async def speed(count):
    async with plumbing.Agent("Buyer", nats=USES_NATS) as buyer:
        start = time.perf_counter()
        await enact(buyer, count)
        return time.perf_counter() - start


async def restart():
    """Until the agent has listed the open enactments and stored a new one, and until it has offered their actions."""
    offers = []

    class Buyer(plumbing.Role):
        def decide_cancel(self, view):
            offers.append(None)

    start = time.perf_counter()
    async with plumbing.Agent("Buyer", Buyer()) as buyer:
        still_open = sum(1 for _ in buyer.open_enactments())
        await buyer.start(actions.Order(item="some item"))
        serving = time.perf_counter() - start
        while len(offers) <= still_open:
            await asyncio.sleep(0.001)
        return {"open": still_open, "serving": serving, "resumed": time.perf_counter() - start}


def peak_kilobytes():
    """On Linux. The peak that getrusage gives would start at that of the parent process."""
    return int(re.search(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[1])


async def memory(count):
    """The peak resident size in kilobytes, after each fifth of the enactments."""
    sizes = []
    async with plumbing.Agent("Buyer") as buyer:
        for _ in range(5):
            await enact(buyer, count // 5)
            sizes.append(peak_kilobytes())
    return sizes


async def leave_open(count):
    async with plumbing.Agent("Buyer") as buyer:
        await asyncio.gather(*(buyer.start(actions.Order(item="some item")) for _ in range(count)))


async def prune():
    """How long it takes, and the longest time for which it holds the agent's event loop."""
    async with plumbing.Agent("Buyer") as buyer:
        await asyncio.sleep(2)
        start, pause = time.perf_counter(), 0
        pruning = asyncio.create_task(buyer.prune(0, with_optional=True))
        while not pruning.done():
            before = time.perf_counter()
            await asyncio.sleep(0.001)
            pause = max(pause, time.perf_counter() - before)
        return {"seconds": time.perf_counter() - start, "pause": pause, "pruned": pruning.result()}


async def basket(lines):
    async with plumbing.Agent("Buyer", plumbing.Role()) as buyer:
        start = time.perf_counter()
        order = await buyer.start(actions.Open())
        for _ in range(lines):
            order.another("Line", actions.Add(item="some item"))
        order.perform(actions.Close())
        await order.ending()
        assert len(order.each("Line")) == lines
        return time.perf_counter() - start


parts = {part.__name__: part for part in (serve, speed, restart, memory, leave_open, prune, basket)}
numbers = [int(word) for word in sys.argv[2:] if word.isdecimal()]
print(json.dumps(asyncio.run(parts[sys.argv[1]](*numbers))))
