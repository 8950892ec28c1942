"""
The runtime of the agents that Langshaw generates. A project's `plumbing` offers these names, bound to its protocol.

The layers, from the bottom. Each imports only from those below it, which import-linter enforces.

    _rules        the contract, and what a role knows and may send; no I/O
    _project      the files of a generated project
    _store        what survives a crash; all SQL
    _transport    the wire format, UDP and NATS
    _engine       the life of a message, the calls of a role's code, and an operator's tools
    _simulation   all parties in one process
    _commands     run.py, simulate.py and nats_setup.py
"""

from ._engine.acts import Act
from ._engine.agent import Agent
from ._engine.futures import Attempt, Pending
from ._engine.overview import Account, Counts, OpenEnactment, Wait
from ._engine.role import Key, Role
from ._engine.view import Handle, View
from ._errors import (
    AbandonedError,
    AddressError,
    AgentError,
    AmbiguousKeyError,
    CertificateError,
    ContractError,
    CredentialsError,
    MissingPackageError,
    NotOpenError,
    PartyError,
    PartyTakenError,
    PrunedError,
    RoleError,
    ServerRefusalError,
    SetupError,
    StoppedError,
    StoreAccessError,
    StoreDamagedError,
    StoreError,
    StoreFormatError,
    StoreLockedError,
    UnknownKeyError,
    VersionError,
)
from ._project.project import Project
from ._rules.events import Event
from ._rules.values import Value

__all__ = [
    "AbandonedError",
    "Account",
    "Act",
    "AddressError",
    "Agent",
    "AgentError",
    "AmbiguousKeyError",
    "Attempt",
    "CertificateError",
    "ContractError",
    "Counts",
    "CredentialsError",
    "Event",
    "Handle",
    "Key",
    "MissingPackageError",
    "NotOpenError",
    "OpenEnactment",
    "PartyError",
    "PartyTakenError",
    "Pending",
    "Project",
    "PrunedError",
    "Role",
    "RoleError",
    "ServerRefusalError",
    "SetupError",
    "StoppedError",
    "StoreAccessError",
    "StoreDamagedError",
    "StoreError",
    "StoreFormatError",
    "StoreLockedError",
    "UnknownKeyError",
    "Value",
    "VersionError",
    "View",
    "Wait",
]
