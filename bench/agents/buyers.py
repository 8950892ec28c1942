"""
Many buyers for one generated Seller on NATS: python buyers.py BUYERS ENACTMENTS [ORDERS OF A BUYER THAT IS DOWN]

They are written by hand from the wire format, and have no stores, so that the Seller is what limits the speed.
They use the server as generated agents do. It prints the seconds that the enactments take.
"""

import asyncio
import itertools
import json
import secrets
import sys
import time
from pathlib import Path

import nats

AT_ONCE = 200
SECONDS_BETWEEN_ACKNOWLEDGEMENTS = 2
VERSION = json.loads(Path("protocol.json").read_bytes())["version"]
RUN = secrets.token_hex(4)
numbers = itertools.count()


class Buyer:
    def __init__(self, party):
        self.party = party
        self.subject = f"Shop.Seller.{party}"
        self.unacknowledged = []
        self.taken = []
        self.endings = {}

    async def connect(self):
        given = json.loads(Path("nats-config", f"{self.party}.json").read_bytes())
        self.client = await nats.connect(
            f"nats://127.0.0.1:{given['port']}", user=given["user"], password=given["password"]
        )

    async def listen(self):
        jetstream, subject = self.client.jetstream(), f"Shop.{self.party}.*"
        await jetstream.add_stream(name="inbox", subjects=[subject], retention="workqueue")
        config = nats.js.api.ConsumerConfig(max_ack_pending=-1, mem_storage=True)
        await jetstream.subscribe(subject, stream="inbox", config=config, cb=self.receive, manual_ack=True)
        self.acknowledging = asyncio.create_task(self.keep_acknowledging())

    async def send(self, name, payload):
        meta = {"from": "Buyer", "id": f"{RUN}-{next(numbers)}", "version": VERSION, "parties": {"Buyer": self.party}}
        item = {"schema": f"Shop/{name}", "payload": {**payload, name: True}, "meta": meta}
        await self.client.publish(self.subject, json.dumps(item).encode())

    async def order(self):
        key = f"{RUN}-{next(numbers)}"
        ending = self.endings[key] = asyncio.get_running_loop().create_future()
        await self.send("Order", {"ID": key, "item": "some item"})
        return ending

    async def receive(self, message):
        self.taken.append(message)
        item = json.loads(message.data)
        if "schema" not in item:
            return
        self.unacknowledged.append(item["meta"]["id"])
        key = item["payload"]["ID"]
        if item["schema"] == "Shop/Confirm-ask":
            await self.send("Confirm-grant", {"ID": key, "Confirm-ask": True, "answer@Seller": True})
        elif key in self.endings:
            self.endings.pop(key).set_result(None)

    async def keep_acknowledging(self):
        while True:
            await asyncio.sleep(SECONDS_BETWEEN_ACKNOWLEDGEMENTS)
            taken, self.taken = self.taken, []
            for message in taken:
                await message.ack()
            acks, self.unacknowledged = self.unacknowledged, []
            item = {"acks": acks, "meta": {"from": self.party, "format": 2}}
            await self.client.publish(self.subject, json.dumps(item).encode())


async def enact(buyers, total):
    remaining = iter(range(total))

    async def one_after_another(buyer):
        for _ in remaining:
            await (await buyer.order())

    await asyncio.gather(*map(one_after_another, itertools.islice(itertools.cycle(buyers), AT_ONCE)))


async def main(count, total, stranded=0):
    buyers, absent = [Buyer(f"buyer{number}") for number in range(count)], Buyer("absent")
    for buyer in buyers:
        await buyer.connect()
        await buyer.listen()
    await absent.connect()
    for _ in range(stranded):
        await absent.order()
    await absent.client.flush()
    await enact(buyers, AT_ONCE)
    start = time.perf_counter()
    await enact(buyers, total)
    print(time.perf_counter() - start)
    for buyer in buyers:
        buyer.acknowledging.cancel()
    for buyer in [*buyers, absent]:
        await buyer.client.close()


asyncio.run(main(*map(int, sys.argv[1:])))
