"""Writes a configuration for a NATS server, and credentials for each role. To run it again keeps the passwords."""

from __future__ import annotations

import argparse
import contextlib
import json
import os
import secrets
import ssl
import tempfile
from pathlib import Path

from ..addresses import NATS_FOLDER, credentials_path
from ..command import count, run_to_exit
from ..design import Design, load_design
from ..errors import SetupError
from ..subjects import subject_of, token_of
from ..values import Value

LOOPBACK = ("127.0.0.1", "localhost")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--host", default=LOOPBACK[0], help="the server's name or address (default: 127.0.0.1)")
    parser.add_argument("--port", type=count, default=4222, help="the server's port (default: 4222)")
    parser.add_argument("--listen", metavar="ADDRESS", help="where the server listens, if that is not the host")
    parser.add_argument("--cert", type=Path, metavar="FILE", help="the server's certificate, which turns TLS on")
    parser.add_argument("--key", type=Path, metavar="FILE", help="the private key of that certificate")
    parser.add_argument(
        "--ca", type=Path, metavar="FILE", help="the certificate for the roles to trust (default: the system's)"
    )
    parser.add_argument("--no-tls", action="store_true", help="allow other machines to connect without TLS")
    parser.add_argument("--dir", type=Path, default=NATS_FOLDER, help="the folder to write (default: nats-config)")
    run_to_exit(set_up(parser.parse_args()))


async def set_up(options: argparse.Namespace) -> int:
    design = load_design()
    folder: Path = options.dir.resolve()
    try:
        check(options)
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        write_credentials_and_server(design, folder, options)
    except OSError as error:
        raise SetupError(f"Cannot set up NATS: {error}.") from error
    print(f"Wrote server.conf and the credentials of each role in {folder}. Only you can read them.")
    print(f'Start the server with: nats-server -c "{folder / "server.conf"}"')
    print("Give each role its own file and no other, and start it with: python run.py ROLE --nats")
    return 0


def check(options: argparse.Namespace) -> None:
    if (options.cert is None) != (options.key is None) or (options.ca and not options.cert):
        raise SetupError("TLS needs both --cert and --key.")
    if not options.cert and not options.no_tls and {options.host, options.listen or options.host} - set(LOOPBACK):
        raise SetupError(
            "Without TLS, passwords and values cross the network in the clear. Give --cert and --key, or --no-tls."
        )
    if options.cert:
        ssl.create_default_context(ssl.Purpose.CLIENT_AUTH).load_cert_chain(options.cert, options.key)


def write_credentials_and_server(design: Design, folder: Path, options: argparse.Namespace) -> None:
    paths = {role: credentials_path(design, role, True, folder) for role in design.roles}
    earlier = {role: read_if_there(path) for role, path in paths.items()}
    # Subjects outlive a change of the protocol's name, because messages may wait under them.
    protocol = next(
        (one["protocol"] for one in earlier.values() if "protocol" in one), token_of(design.name.replace(" ", "-"))
    )
    ca = options.ca.read_text(encoding="ascii") if options.ca else None
    shared = {"host": options.host, "port": options.port, "protocol": protocol, "tls": bool(options.cert), "ca": ca}
    accounts = {}
    for role, path in paths.items():
        password = earlier[role].get("password") or secrets.token_hex(24)
        write_privately(path, {**shared, "user": token_of(role), "password": password})
        accounts[account_name(role)] = account_of(design, protocol, role, password)
    server = {
        "listen": f"{options.listen or options.host}:{options.port}",
        "jetstream": {"store_dir": str(folder / "data")},
    }
    tls = (
        {"tls": {"cert_file": str(options.cert.resolve()), "key_file": str(options.key.resolve())}}
        if options.cert
        else {}
    )
    write_privately(folder / "server.conf", {**server, **tls, "accounts": accounts})


def account_name(role: str) -> str:
    return f"role-{token_of(role)}"


def account_of(design: Design, protocol: str, role: str, password: str) -> Value:
    """Nothing crosses between accounts but what one exports and another imports: here, one subject for each pair."""
    peers = [other for other in design.roles if other != role]
    outgoing = {peer: subject_of(protocol, peer, role) for peer in peers}
    permissions = {
        "publish": {"allow": [*outgoing.values(), "$JS.API.>", "$JS.ACK.>"]},
        "subscribe": {"allow": ["_INBOX.>"]},
    }
    return {
        "jetstream": "enabled",
        "users": [{"user": token_of(role), "password": password, "permissions": permissions}],
        "exports": [{"service": subject_of(protocol, role, peer), "accounts": [account_name(peer)]} for peer in peers],
        "imports": [{"service": {"account": account_name(peer), "subject": outgoing[peer]}} for peer in peers],
    }


def read_if_there(path: Path) -> dict[str, Value]:
    with contextlib.suppress(FileNotFoundError, ValueError, TypeError):
        return dict(json.loads(path.read_bytes()))
    return {}


def write_privately(path: Path, content: Value) -> None:
    """As JSON, which nats-server reads too. The file is private from its first byte, and replaces the old one whole."""
    descriptor, draft = tempfile.mkstemp(dir=path.parent)
    with open(descriptor, "w", encoding="utf-8") as file:
        json.dump(content, file, indent=2, ensure_ascii=False)
    os.replace(draft, path)
