"""Tests one role of this project, with no sockets."""

import langshaw_agents.testing

from . import Agent

__all__ = ["Scenario"]


class Scenario(langshaw_agents.testing.Scenario):
    __doc__ = langshaw_agents.testing.Scenario.__doc__
    project = Agent.project
