"""A web shop with two sellers. Each order is an enactment, and the Buyer's agent runs inside the web server."""

import asyncio
import contextlib
import signal
from collections.abc import AsyncIterator

from fastapi import FastAPI, HTTPException, Request
from fastapi.responses import JSONResponse

from shop import actions
from shop.plumbing import AbandonedError, Agent, PartyError, View

# If the agent has to stop, as on a full disk, the web server stops too. Whatever supervises it then notices.
buyer = Agent("Buyer", on_failure=lambda _: signal.raise_signal(signal.SIGTERM))


@contextlib.asynccontextmanager
async def run_buyer(_: FastAPI) -> AsyncIterator[None]:
    async with buyer:
        yield


app = FastAPI(lifespan=run_buyer)


@app.put("/{seller}/orders/{number}")
async def place_order(seller: str, number: str, item: str, wait: float = 5) -> dict[str, str]:
    order = await buyer.start(actions.Order(item=item), key=number, parties={"Seller": seller})
    if order.conflicts:
        raise HTTPException(409, "That order is for another item.")
    return await outcome(order, wait)


@app.get("/{seller}/orders/{number}")
async def look_up_order(seller: str, number: str, wait: float = 0) -> dict[str, str]:
    order = buyer.handle(number, parties={"Seller": seller})
    if order is None:
        raise HTTPException(404, "There is no such order.")
    return await outcome(order, wait)


@app.exception_handler(PartyError)
async def no_such_seller(_: Request, error: PartyError) -> JSONResponse:
    return JSONResponse({"detail": str(error)}, 404)


async def outcome(order: View, wait: float) -> dict[str, str]:
    with contextlib.suppress(TimeoutError, AbandonedError):
        await asyncio.wait_for(order.ending(), wait)
    pending = "abandoned" if order.is_abandoned else "still waiting"
    terms = {name: str(order[name]) for name in ("price", "shipsOn") if name in order}
    return {"item": order["item"], "answer": order.get("answer") or pending, **terms}
