"""The requests. The project's folder openapi/ describes them for each role."""

from __future__ import annotations

import asyncio
import contextlib
import dataclasses
import itertools
from collections.abc import AsyncIterator, Callable, Iterable
from datetime import datetime
from typing import TypeVar

from starlette.applications import Starlette
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import Response, StreamingResponse
from starlette.routing import Route

from .._engine.agent import Agent
from .._engine.by_name import AvailableAction
from .._engine.overview import OpenEnactment
from .._engine.role import Role
from .._errors import ContractError, PrunedError, StoppedError
from .._rules.events import Event
from .._rules.values import Value, encode
from . import inputs
from .guards import body_of
from .page import page
from .problems import HEADERS, STATUSES, answer, explain, problem

Listed = TypeVar("Listed", AvailableAction, OpenEnactment)

MAX_SECONDS_TO_WAIT = 60
MAX_ID = 2**53 - 1
# A stream that has nothing to say sends a comment this often, so that no proxy takes it for dead.
SECONDS_BETWEEN_COMMENTS = 15


class RemoteRole(Role):
    """Decides nothing. It only notes that there is something to decide."""

    def __init__(self) -> None:
        # How often it has been asked.
        self.offers = 0
        self._is_asked = asyncio.Event()

    def __getattr__(self, name: str) -> Callable[[object], None]:
        if not name.startswith("decide_"):
            raise AttributeError(name)
        return self._note_offer

    async def wait_for_offer(self, after: int) -> None:
        while self.offers <= after:
            await self._is_asked.wait()

    def _note_offer(self, _view: object) -> None:
        self.offers += 1
        self._is_asked.set()
        self._is_asked.clear()


class Api:
    def __init__(self, agent: Agent, role: RemoteRole) -> None:
        self._agent = agent
        self._role = role
        path = agent.project.folder / "openapi" / f"{agent.project.role(agent.name).module}.json"
        try:
            self._openapi = path.read_bytes()
        except OSError as error:
            raise ContractError(f"Cannot read {path}. Generate the project again.") from error

    def app(self) -> Starlette:
        routes = [
            Route("/decisions", self._decisions),
            Route("/actions/{action}", self._act, methods=["POST"]),
            Route("/enactments", self._enactments),
            Route("/enactments/{key}", self._enactment),
            Route("/enactments/{key}/abandon", self._abandon, methods=["POST"]),
            Route("/events", self._events),
            Route("/openapi.json", self._describe),
            Route("/health", self._health),
            Route("/", page),
            Route("/page/{name}", page),
        ]
        app = Starlette(routes=routes, exception_handlers=dict.fromkeys([HTTPException, *STATUSES], explain))
        app.router.redirect_slashes = False
        return app

    async def _decisions(self, request: Request) -> Response:
        after, limit = inputs.number(request, "after", 0, MAX_ID), inputs.limit(request)
        with contextlib.suppress(TimeoutError):
            async with asyncio.timeout(inputs.number(request, "wait", 0, MAX_SECONDS_TO_WAIT)):
                while next(self._agent.available_actions(after=after), None) is None:
                    await self._role.wait_for_offer(self._role.offers)
        found, last = _page_of(self._agent.available_actions(after=after), limit)
        decisions = [_as_json(one, "number", "is_optional") | {"isOptional": one.is_optional} for one in found]
        return answer({"decisions": decisions, "next": last, "lastEvent": self._agent.last_event_id})

    async def _act(self, request: Request) -> Response:
        body = await body_of(request, {"keys": dict, "values": dict, "parties": dict, "version": str})
        result = await self._agent.act(
            inputs.in_path(request, "action"),
            inputs.texts_in(body, "keys"),
            body.get("values"),
            parties=inputs.texts_in(body, "parties"),
            version=body.get("version"),
            wait=inputs.number(request, "wait", 5, MAX_SECONDS_TO_WAIT),
        )
        if result.status == "refused":
            return problem(409, str(result.reason), blocked_by=result.blocked_by)
        return answer(_as_json(result, "reason", "blocked_by"), 200 if result.status == "performed" else 202)

    async def _enactments(self, request: Request) -> Response:
        query = request.query_params
        enactments = self._agent.open_enactments(
            older_than=inputs.number(request, "olderThan", 0, MAX_ID) or None,
            key=query.get("key"),
            awaiting=query.get("awaiting"),
            after=inputs.number(request, "after", 0, MAX_ID),
        )
        found, last = _page_of(enactments, inputs.limit(request))
        return answer({"enactments": [_as_json(one, "number") for one in found], "next": last})

    async def _enactment(self, request: Request) -> Response:
        return answer(_as_json(self._agent.show(inputs.key_of(request), parties=inputs.pairs(request, "with"))))

    async def _abandon(self, request: Request) -> Response:
        reason = (await body_of(request, {"reason": str})).get("reason", "")
        await self._agent.abandon(inputs.key_of(request), reason, parties=inputs.pairs(request, "with"))
        return await self._enactment(request)

    async def _events(self, request: Request) -> Response:
        places = (request.headers.get("last-event-id"), request.query_params.get("after"))
        ids = [inputs.whole_number("after", text, MAX_ID) for text in places if text is not None]
        after = ids[0] if ids else None
        flag = request.query_params.get("skipPruned", "false")
        if flag not in ("true", "false"):
            raise ValueError("skipPruned must be true or false")
        try:
            events = self._agent.events(after, limit=inputs.limit(request), skip_pruned=flag == "true")
        except PrunedError as error:
            return problem(410, f"{error} Read /decisions anew, and go on from its lastEvent. Or set skipPruned=true.")
        if "text/event-stream" in request.headers.get("accept", ""):
            # A client that names no id asks for the past events that are left, and for all that come.
            may_skip_until = MAX_ID if flag == "true" else self._agent.last_event_id if after is None else 0
            stream = self._stream(after or 0, may_skip_until)
            return StreamingResponse(stream, headers=HEADERS, media_type="text/event-stream")
        last = events[-1][0] if events and events[-1][0] < self._agent.last_event_id else None
        return answer({"events": [{"id": number, **event.as_json()} for number, event in events], "next": last})

    async def _stream(self, after: int, may_skip_until: int) -> AsyncIterator[bytes]:
        """It reads the store only as fast as the client takes the events. It ends where pruning has overtaken it."""
        agent, offers = self._agent, 0
        with contextlib.suppress(PrunedError, StoppedError):
            while True:
                if events := agent.events(after, skip_pruned=after < may_skip_until):
                    after = events[-1][0]
                    yield b"".join(
                        b"id: %d\ndata: %b\n\n" % (n, encode({"id": n, **one.as_json()})) for n, one in events
                    )
                    await asyncio.sleep(0)
                elif offers < self._role.offers:
                    # An action can open with no event, as when a count arrives.
                    offers = self._role.offers
                    yield b"event: decisions\ndata: {}\n\n"
                elif not await self._wait_for_news(agent.last_event_id, offers):
                    yield b":\n\n"

    async def _wait_for_news(self, last_event: int, offers: int) -> bool:
        waits = (self._agent.wait_for_event(last_event), self._role.wait_for_offer(offers))
        tasks = [asyncio.create_task(wait) for wait in waits]
        try:
            done, _ = await asyncio.wait(tasks, timeout=SECONDS_BETWEEN_COMMENTS, return_when=asyncio.FIRST_COMPLETED)
            return bool(done)
        finally:
            for task in tasks:
                task.cancel()

    async def _describe(self, _: Request) -> Response:
        return Response(self._openapi, headers=HEADERS, media_type="application/json")

    async def _health(self, _: Request) -> Response:
        return problem(503, "The agent has stopped.") if self._agent.failure else answer({"status": "running"})


def _page_of(items: Iterable[Listed], limit: int) -> tuple[list[Listed], int | None]:
    """The items of this many enactments. If there are more, also the number after which those come."""
    found: list[Listed] = []
    for count, (_, own) in enumerate(itertools.groupby(items, lambda item: item.number)):
        if count == limit:
            return found, found[-1].number
        found += own
    return found, None


def _as_json(value: Value, *left_out: str) -> Value:
    if isinstance(value, Event):
        return value.as_json()
    if dataclasses.is_dataclass(value):
        return {name: _as_json(part) for name, part in vars(value).items() if name not in left_out}
    if isinstance(value, list):
        return list(map(_as_json, value))
    return value.isoformat() if isinstance(value, datetime) else value
