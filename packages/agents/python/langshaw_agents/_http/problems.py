"""Answers as JSON, and errors as RFC 9457 has them."""

from __future__ import annotations

from collections.abc import Mapping
from http import HTTPStatus

from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import Response

from .._errors import (
    NotOpenError,
    PrunedError,
    StoppedError,
    StoreError,
    UnknownActionError,
    UnknownKeyError,
    VersionError,
)
from .._rules.values import Value, encode

HEADERS = {"Cache-Control": "no-store", "X-Content-Type-Options": "nosniff"}
STATUSES: dict[type[Exception], int] = {
    UnknownActionError: 404,
    UnknownKeyError: 404,
    NotOpenError: 409,
    PrunedError: 409,
    ValueError: 422,
    VersionError: 422,
    StoppedError: 503,
    StoreError: 503,
}


def answer(content: Value, status: int = 200) -> Response:
    return Response(encode(content), status, HEADERS, "application/json")


def problem(
    status: int, detail: str, headers: Mapping[str, str] | None = None, blocked_by: str | None = None
) -> Response:
    sentence = detail if detail.endswith(".") else f"{detail}."
    content = {"title": HTTPStatus(status).phrase, "status": status, "detail": sentence}
    if blocked_by:
        content["blockedBy"] = blocked_by
    return Response(encode(content), status, {**HEADERS, **(headers or {})}, "application/problem+json")


async def explain(_: Request, error: Exception) -> Response:
    """For an HTTPException, or an error that STATUSES has."""
    if isinstance(error, HTTPException):
        return problem(error.status_code, error.detail, error.headers)
    return problem(next(status for kind, status in STATUSES.items() if isinstance(error, kind)), str(error))
