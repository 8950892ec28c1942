"""The task list for a person. It is the same for every protocol, and loads nothing from elsewhere."""

from __future__ import annotations

from importlib import resources

from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import Response

from ..problems import HEADERS

MEDIA_TYPES = {"html": "text/html", "css": "text/css", "js": "text/javascript"}
POLICY = "default-src 'self'; img-src data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"


async def page(request: Request) -> Response:
    name = request.path_params.get("name", "page.html")
    file = next((file for file in resources.files(__name__).iterdir() if file.name == name), None)
    media_type = MEDIA_TYPES.get(name.rpartition(".")[2])
    if file is None or media_type is None:
        raise HTTPException(404)
    return Response(file.read_bytes(), headers={**HEADERS, "Content-Security-Policy": POLICY}, media_type=media_type)
