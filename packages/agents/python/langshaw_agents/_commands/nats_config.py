"""The configuration of a NATS server, in which each party can send only as itself and read only its own messages."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from .._project.directory import Directory
from .._rules.values import Value
from .._transport.nats.credentials import subject_of, token_of

ROUTE_USER = "route"


class Node(NamedTuple):
    host: str
    port: int
    # For the other servers of a cluster.
    route_port: int


class Security(NamedTuple):
    # By party.
    passwords: Mapping[str, str]
    route_password: str
    certificate: Path | None
    key: Path | None
    authority: Path | None


def server_configs(
    directory: Directory, protocol: str, folder: Path, nodes: list[Node], listen: str | None, security: Security
) -> dict[str, Value]:
    """By the names of their files."""
    accounts = {_account_name(party): _account(directory, protocol, party, security) for party in directory.roles}
    tls = _tls(security)
    configs = {}
    for number, node in enumerate(nodes, 1):
        suffix = f"-{number}" if len(nodes) > 1 else ""
        server: Value = {
            "listen": f"{listen or node.host}:{node.port}",
            "jetstream": {"store_dir": str(folder / f"data{suffix}")},
            **({"tls": tls} if tls else {}),
        }
        if len(nodes) > 1:
            server |= {"server_name": f"server{suffix}", "cluster": _cluster(node, nodes, listen, security)}
        configs[f"server{suffix}.conf"] = {**server, "accounts": accounts}
    return configs


def _tls(security: Security) -> dict[str, str]:
    if not (security.certificate and security.key):
        return {}
    return {"cert_file": str(security.certificate.resolve()), "key_file": str(security.key.resolve())}


def _cluster(own: Node, nodes: list[Node], listen: str | None, security: Security) -> Value:
    login = f"{ROUTE_USER}:{security.route_password}"
    tls = _tls(security) | ({"ca_file": str(security.authority)} if security.authority else {})
    return {
        "name": "langshaw",
        "listen": f"{listen or own.host}:{own.route_port}",
        "authorization": {"user": ROUTE_USER, "password": security.route_password},
        "routes": [f"nats-route://{login}@{node.host}:{node.route_port}" for node in nodes],
        **({"tls": tls} if tls else {}),
    }


def _account_name(party: str) -> str:
    return f"role-{token_of(party)}"


def _account(directory: Directory, protocol: str, party: str, security: Security) -> Value:
    """Nothing crosses between accounts but what one exports and another imports: here, one subject for each pair."""
    peers = [other for other, role in directory.roles.items() if role != directory.roles[party]]
    outgoing = {peer: subject_of(protocol, peer, party) for peer in peers}
    permissions = {
        "publish": {"allow": [*outgoing.values(), "$JS.API.>", "$JS.ACK.>"]},
        "subscribe": {"allow": ["_INBOX.>"]},
    }
    return {
        "jetstream": "enabled",
        "users": [{"user": token_of(party), "password": security.passwords[party], "permissions": permissions}],
        "exports": [
            {"service": subject_of(protocol, party, peer), "accounts": [_account_name(peer)]} for peer in peers
        ],
        "imports": [{"service": {"account": _account_name(peer), "subject": outgoing[peer]}} for peer in peers],
    }
