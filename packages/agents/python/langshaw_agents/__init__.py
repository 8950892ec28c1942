"""
The runtime of the agents that Langshaw generates. A project's `plumbing` offers these names, bound to its protocol.

The layers, from the bottom. Each imports only from those below it, which import-linter enforces.

    _rules        the contract, and what a role knows and may send; no I/O
    _project      the files of a generated project
    _store        what survives a crash; all SQL but that of migrations
    _compat       migrations, and what each peer can read
    _transport    UDP and NATS, which move bytes; and the delivery above them
    _engine       the life of a message, the calls of a role's code, and an operator's tools
    _simulation   all parties in one process
    _http         a role that is played over HTTP; it uses only the public Agent
    _commands     run.py, simulate.py and nats_setup.py
"""

from ._engine.acts import Act as Act
from ._engine.agent import Agent as Agent
from ._engine.by_name import ActionResult as ActionResult, AvailableAction as AvailableAction
from ._engine.futures import Attempt as Attempt, Pending as Pending
from ._engine.overview import Account as Account, Counts as Counts, OpenEnactment as OpenEnactment, Wait as Wait
from ._engine.role import Key as Key, Role as Role
from ._engine.view import Handle as Handle, View as View
from ._errors import *  # noqa: F403
from ._project.project import Project as Project
from ._rules.events import Event as Event
from ._rules.values import Value as Value
