"""Reads addresses.json: where each role listens, or which NATS credentials it uses."""

from __future__ import annotations

import json
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from .design import FOLDER, Design
from .errors import SetupError
from .values import Value

ADDRESSES_FILE = FOLDER / "addresses.json"
NATS_FOLDER = FOLDER / "nats-config"


@dataclass(frozen=True)
class UdpAddress:
    host: str
    port: int
    # False declares an agent on plain bspl: it gets each message once, and nothing else.
    acknowledges: bool = True


def read_addresses(given: Mapping[str, Value] | Path | str | None) -> Mapping[str, Value]:
    if isinstance(given, Mapping):
        return given
    path = Path(given or ADDRESSES_FILE)
    try:
        addresses = json.loads(path.read_bytes())
    except (OSError, ValueError) as error:
        raise SetupError(f'{path.name} needs a "host" and a "port" for each role: {error}') from error
    return addresses if isinstance(addresses, dict) else {}


def udp_addresses(design: Design, addresses: Mapping[str, Value]) -> dict[str, UdpAddress]:
    def address_of(role: str) -> UdpAddress:
        entry: Value = addresses.get(role)
        if isinstance(entry, Mapping) and entry.get("nats"):
            raise SetupError(f"addresses.json puts {role} on NATS. All roles must use NATS then, or none.")
        try:
            return UdpAddress(str(entry["host"]), int(entry["port"]), entry.get("acknowledges") is not False)
        except (ValueError, TypeError, KeyError, OverflowError) as error:
            problem = f"{role} lacks one, or it is not valid"
            raise SetupError(f'addresses.json needs a "host" and a "port" for each role: {problem}.') from error

    return {role: address_of(role) for role in design.roles}


def credentials_path(design: Design, role: str, choice: bool | Path | str, folder: Path = NATS_FOLDER) -> Path:
    """`choice` is a file, or True for the one that nats_setup.py has written."""
    return folder / f"{design.roles[role].module}.json" if isinstance(choice, bool) else Path(choice)


def nats_choice(role: str, addresses: Mapping[str, Value]) -> bool | Path:
    """What the role's entry says under "nats": true, or a file, from the project's folder."""
    entry = addresses.get(role)
    choice = entry.get("nats") if isinstance(entry, Mapping) else None
    return FOLDER / choice if isinstance(choice, str) else choice is True
