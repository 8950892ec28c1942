"""
What a role's file and an application may use: the runtime, bound to this project's protocol.

The runtime is the wheel in this folder. Python imports it from there, so it need not be installed.
"""

import sys
from pathlib import Path

sys.path.insert(0, str(max(Path(__file__).resolve().parent.glob("langshaw_agents-*.whl"), default=__file__)))

import langshaw_agents
from langshaw_agents import *
from langshaw_agents._compat.modules import add_former_modules


class Agent(langshaw_agents.Agent):  # type: ignore[no-redef]
    __doc__ = langshaw_agents.Agent.__doc__
    project = langshaw_agents.Project(Path(__file__).resolve().parent.parent, __name__.rpartition(".")[0])


add_former_modules(__name__)
