"""The parts of a request. Each function raises ValueError for a wrong one."""

from __future__ import annotations

import re
from urllib.parse import unquote

from starlette.requests import Request

from .._engine.role import Key
from .._rules.values import Value

DEFAULT_LIMIT = 100
MAX_LIMIT = 1000


def in_path(request: Request, name: str) -> str:
    return unquote(request.path_params[name], errors="surrogatepass")


def key_of(request: Request) -> Key:
    return pairs(request, "keys") or in_path(request, "key")


def pairs(request: Request, name: str) -> dict[str, str]:
    pairs = [text.partition("=") for text in request.query_params.getlist(name)]
    if not all(left and sign for left, sign, _ in pairs):
        raise ValueError(f'{name} must be a name, "=" and a value')
    return {left: right for left, _, right in pairs}


def texts_in(body: dict[str, Value], field: str) -> dict[str, str]:
    texts: dict[str, str] = body.get(field, {})
    if not all(isinstance(value, str) for value in texts.values()):
        raise ValueError(f"each value in {field} must be text")
    return texts


def limit(request: Request) -> int:
    return whole_number("limit", request.query_params.get("limit", str(DEFAULT_LIMIT)), MAX_LIMIT, least=1)


def number(request: Request, name: str, default: int, most: int) -> int:
    return whole_number(name, request.query_params.get(name, str(default)), most)


def whole_number(name: str, text: str, most: int, least: int = 0) -> int:
    if not re.fullmatch("[0-9]{1,16}", text) or not least <= int(text) <= most:
        raise ValueError(f"{name} must be a whole number from {least} to {most}")
    return int(text)
