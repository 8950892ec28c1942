"""Who may ask, and how much."""

from __future__ import annotations

import json
import os
import re
import secrets
from pathlib import Path

from starlette.datastructures import Headers
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import Response
from starlette.types import ASGIApp, Receive, Scope, Send

from .._errors import CredentialsError
from .._rules.values import Value
from .problems import problem

# A browser must get the page before it can send a token. The page holds nothing of the protocol.
OPEN_PATHS = re.compile(r"/|/health|/page/[\w.]+")
MAX_BODY_BYTES = 2**20


def token_in(path: Path) -> str:
    """Makes the file at the first start, for its owner alone."""
    try:
        with open(path, "a+", encoding="ascii", opener=lambda name, flags: os.open(name, flags, 0o600)) as file:
            file.seek(0)
            if not (token := file.read().strip()):
                token = secrets.token_urlsafe(32)
                file.write(f"{token}\n")
            return token
    except (OSError, ValueError) as error:
        raise CredentialsError(f"Cannot use {path} for the token ({type(error).__name__}). Remove it.") from None


class Gate:
    """Lets a request through only with the token, and only if no other site has made a browser send it."""

    def __init__(self, app: ASGIApp, token: str) -> None:
        self._app = app
        self._token = token.encode()

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        # A key may hold a slash. So the routes see the path as it was sent, and its parts are decoded afterward.
        scope["path"] = scope["raw_path"].decode("latin-1")
        refusal = None if OPEN_PATHS.fullmatch(scope["path"]) else self._refusal_of(Headers(scope=scope))
        await (refusal or self._app)(scope, receive, send)

    def _refusal_of(self, headers: Headers) -> Response | None:
        scheme, _, token = headers.get("authorization", "").partition(" ")
        if scheme.lower() != "bearer" or not secrets.compare_digest(token.encode(), self._token):
            detail = 'Send "Authorization: Bearer TOKEN", with the token that stands beside this party\'s store.'
            return problem(401, detail, {"WWW-Authenticate": "Bearer"})
        return problem(403, "A page of another origin may not ask this agent.") if _is_foreign(headers) else None


def _is_foreign(headers: Headers) -> bool:
    """A browser's own word counts first, because a proxy may have changed the Host."""
    if "sec-fetch-site" in headers:
        return headers["sec-fetch-site"] not in ("same-origin", "none")
    return "origin" in headers and headers["origin"].partition("://")[2] != headers.get("host")


async def body_of(request: Request, fields: dict[str, type]) -> dict[str, Value]:
    """A JSON object with no other than these fields. Raises ValueError and HTTPException."""
    data = bytearray()
    try:
        async for chunk in request.stream():
            data += chunk
            if len(data) > MAX_BODY_BYTES:
                raise HTTPException(413, "The body is over 1 MB.", {"Connection": "close"})
        body = json.loads(data)
    except RecursionError:
        raise ValueError("The body is nested too deeply") from None
    except (ValueError, ClientDisconnect):
        raise ValueError("The body is not JSON") from None
    if not isinstance(body, dict) or not body.keys() <= fields.keys():
        raise ValueError(f"The body must be an object with no other fields than {', '.join(fields)}")
    for name, value in body.items():
        if not isinstance(value, fields[name]):
            raise ValueError(f"{name} must be {'an object' if fields[name] is dict else 'text'}")  # noqa: TRY004
    return body
