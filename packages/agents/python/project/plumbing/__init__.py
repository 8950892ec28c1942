"""
What a role's file and an application may use: the runtime, bound to this project's protocol.

The runtime is the wheel in this folder. Python imports it from there, so it need not be installed.
"""

import sys
from pathlib import Path

sys.path.insert(0, str(max(Path(__file__).resolve().parent.glob("langshaw_agents-*.whl"), default=__file__)))

import langshaw_agents
from langshaw_agents import (
    AbandonedError,
    Account,
    Act,
    AddressError,
    AgentError,
    AmbiguousKeyError,
    Attempt,
    CertificateError,
    ContractError,
    Counts,
    CredentialsError,
    Event,
    Handle,
    Key,
    MissingPackageError,
    NotOpenError,
    OpenEnactment,
    PartyError,
    PartyTakenError,
    Pending,
    PrunedError,
    Role,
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
    Value,
    VersionError,
    View,
    Wait,
)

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


class Agent(langshaw_agents.Agent):
    __doc__ = langshaw_agents.Agent.__doc__
    project = langshaw_agents.Project(Path(__file__).resolve().parent.parent, __name__.rpartition(".")[0])


# Role files may also import these names from a module, as in `from plumbing.view import View`.
for _module in ("act", "agent", "errors", "events", "futures", "values", "view", "waiting"):
    sys.modules[f"{__name__}.{_module}"] = sys.modules[__name__]
