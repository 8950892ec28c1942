"""
What a role's file and an application may use. The rest of this package turns decisions into BSPL messages.

To read it, start at runner.py, which has the life of a message. Below that are enactment.py (the rules), link.py (the
bspl adapter) and store.py (SQLite). Beside it are the two transports, udp.py and jetstream.py.
"""

from .agent import Agent
from .errors import AgentError, NotOpenError, SetupError, StoppedError, StoreError
from .events import Event
from .futures import Attempt, Pending
from .imports import allow_both_import_styles
from .role import Act, Role
from .values import Value
from .view import Handle, View
from .waiting import OpenEnactment, Wait

__all__ = [
    "Act",
    "Agent",
    "AgentError",
    "Attempt",
    "Event",
    "Handle",
    "NotOpenError",
    "OpenEnactment",
    "Pending",
    "Role",
    "SetupError",
    "StoppedError",
    "StoreError",
    "Value",
    "View",
    "Wait",
]

allow_both_import_styles()
