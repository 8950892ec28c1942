"""A web shop. Each order is an enactment, and the Buyer's agent runs inside the web server."""

import asyncio
import contextlib
from collections.abc import AsyncIterator

from fastapi import FastAPI, HTTPException

from shop import actions
from shop.plumbing import Agent, View

buyer = Agent("Buyer")


@contextlib.asynccontextmanager
async def run_buyer(_: FastAPI) -> AsyncIterator[None]:
    async with buyer:
        yield


app = FastAPI(lifespan=run_buyer)


@app.put("/orders/{number}")
async def place_order(number: str, item: str, wait: float = 5) -> dict[str, str]:
    order = await buyer.start(actions.Order(item=item), key=number)
    return await outcome(order, wait)


@app.get("/orders/{number}")
async def look_up_order(number: str, wait: float = 0) -> dict[str, str]:
    order = buyer.handle(number)
    if order is None:
        raise HTTPException(404, "There is no such order.")
    return await outcome(order, wait)


async def outcome(order: View, wait: float) -> dict[str, str]:
    with contextlib.suppress(TimeoutError):
        await asyncio.wait_for(order.ending(), wait)
    return {"item": order["item"], "answer": order.get("answer") or "still waiting"}
