"""Writes a configuration for NATS, and credentials for each party. To run it again keeps the passwords."""

from __future__ import annotations

import argparse
import contextlib
import json
import os
import re
import secrets
import ssl
import tempfile
from pathlib import Path

from .._engine.agent import Agent
from .._errors import CertificateError, CredentialsError
from .._project.directory import Directory
from .._rules.values import Value
from .._store import make_private
from .._transport.nats.credentials import FOLDER_NAME, client_context, token_of
from .nats_config import Node, Security, server_configs
from .program import count, run_to_exit

LOOPBACK = ("127.0.0.1", "localhost")
# The servers of a cluster talk to each other on their own port plus this, unless another is given.
ROUTE_PORT_OFFSET = 2000
MIN_NODES = 3


def main(agent_class: type[Agent]) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--host", default=LOOPBACK[0], help="the server's name or address (default: 127.0.0.1)")
    add("--port", type=count, default=4222, help="the server's port (default: 4222)")
    add(
        "--node",
        dest="nodes",
        type=node,
        action="append",
        default=[],
        metavar="HOST:PORT[:PORT]",
        help="a server of a cluster, in place of --host and --port. Give three or more. The second port is for the "
        f"other servers (default: the first plus {ROUTE_PORT_OFFSET})",
    )
    add("--listen", metavar="ADDRESS", help="where the server listens, if that is not the host")
    add("--cert", type=Path, metavar="FILE", help="the server's certificate, which turns TLS on")
    add("--key", type=Path, metavar="FILE", help="the private key of that certificate")
    add("--ca", type=Path, metavar="FILE", help="the certificate to trust, as PEM or DER (default: the system's)")
    add("--no-tls", action="store_true", help="allow other machines to connect without TLS")
    add("--dir", type=Path, help=f"the folder to write (default: {FOLDER_NAME})")
    run_to_exit(set_up(agent_class, parser.parse_args()))


def node(text: str) -> Node:
    match = re.fullmatch(r"([^:\s]+):([0-9]{1,5})(?::([0-9]{1,5}))?", text)
    if not match:
        raise argparse.ArgumentTypeError("it must be a host and a port, such as nats1.example.org:4222")
    return Node(match[1], int(match[2]), int(match[3] or int(match[2]) + ROUTE_PORT_OFFSET))


async def set_up(agent_class: type[Agent], options: argparse.Namespace) -> int:
    directory = Directory(agent_class.project, must_exist=False)
    folder: Path = (options.dir or agent_class.project.folder / FOLDER_NAME).resolve()
    nodes: list[Node] = options.nodes or [Node(options.host, options.port, 0)]
    try:
        check(options, nodes)
        authority = read_authority(options.ca) if options.ca else None
        if not folder.exists():
            folder.mkdir(mode=0o700, parents=True)
            make_private(folder)
        names = write_all(directory, folder, nodes, options, authority)
    except OSError as error:
        raise CredentialsError(f"Cannot set up NATS: {error}.") from error
    print(f"Wrote {', '.join(names)} and the credentials of each party in {folder}. Only you can read them.")
    for name in names:
        print(f'Start the server with: nats-server -c "{folder / name}"')
    print("Give each party its own file and no other, and start it with: python run.py ROLE --nats")
    return 0


def check(options: argparse.Namespace, nodes: list[Node]) -> None:
    if options.nodes and len(set(nodes)) < max(MIN_NODES, len(nodes)):
        raise CredentialsError(f"A cluster needs at least {MIN_NODES} different servers, each given with --node.")
    if (options.cert is None) != (options.key is None) or (options.ca and not options.cert):
        raise CertificateError("TLS needs both --cert and --key.")
    hosts = {host for one in nodes for host in (one.host, options.listen or one.host)}
    if not options.cert and not options.no_tls and hosts - set(LOOPBACK):
        raise CertificateError(
            "Without TLS, passwords and values cross the network in the clear. Give --cert and --key, or --no-tls."
        )
    if options.cert:
        try:
            ssl.create_default_context(ssl.Purpose.CLIENT_AUTH).load_cert_chain(options.cert, options.key)
        except OSError as error:
            problem = f"{options.cert} and {options.key} must be a certificate and its key, as PEM"
            raise CertificateError(f"{problem}: {error}.") from error


def read_authority(path: Path) -> str:
    """As PEM, with nothing but its certificates. The file may also hold a private key."""
    data = path.read_bytes()
    blocks = re.findall(rb"-----BEGIN CERTIFICATE-----[ -~\s]*?-----END CERTIFICATE-----", data)
    text = "".join(f"{block.decode()}\n" for block in blocks) or ssl.DER_cert_to_PEM_cert(data)
    try:
        client_context(text)
    except CertificateError:
        raise CertificateError(f"{path} is no certificate, neither as PEM nor as DER.") from None
    return text


def write_all(
    directory: Directory, folder: Path, nodes: list[Node], options: argparse.Namespace, authority: str | None
) -> list[str]:
    """Returns the names of the servers' files."""
    project = directory.project
    paths = {party: folder / f"{project.file_stem(role, party)}.json" for party, role in directory.roles.items()}
    earlier = {party: read_if_there(path) for party, path in paths.items()}
    # Subjects outlive a change of the protocol's name, because messages may wait under them.
    protocols = (one["protocol"] for one in earlier.values() if "protocol" in one)
    protocol = next(protocols, token_of(project.newest.contract.name.replace(" ", "-")))
    passwords = {party: earlier[party].get("password") or secrets.token_hex(24) for party in paths}
    shared = {
        "host": nodes[0].host,
        "port": nodes[0].port,
        "protocol": protocol,
        "tls": bool(options.cert),
        "ca": authority,
    }
    if len(nodes) > 1:
        shared["servers"] = [f"{one.host}:{one.port}" for one in nodes]
    for party, path in paths.items():
        write_privately(path, {**shared, "user": token_of(party), "password": passwords[party]})
    route_password = read_if_there(folder / "server-1.conf").get("cluster", {}).get("authorization", {}).get("password")
    security = Security(passwords, route_password or secrets.token_hex(24), options.cert, options.key, options.ca)
    if options.ca and len(nodes) > 1:
        # The servers check each other's certificates, and read only PEM.
        security = security._replace(authority=folder / "authority.pem")
        (folder / "authority.pem").write_text(str(authority), encoding="ascii")
    configs = server_configs(directory, protocol, folder, nodes, options.listen, security)
    for name, config in configs.items():
        write_privately(folder / name, config)
    return list(configs)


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
