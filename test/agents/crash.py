"""
As run.py, but it is killed at one point of a message's life: python crash.py POINT COUNT ROLE FLAGS...

The process dies when it reaches the point for the COUNT-th time. Each message also passes through the bspl adapter.
"""

import os
import signal
import sys

import adapter_check
from langshaw_agents._engine.calls import Calls
from langshaw_agents._engine.runner import Runner
from langshaw_agents._rules.enactment import Enactment
from langshaw_agents._store.database import Database
from langshaw_agents._store.mail import Mail
from langshaw_agents._store.rewriting import Rewrite
from langshaw_agents._transport.delivery.brokered import BrokeredRoute
from langshaw_agents._transport.delivery.direct import DirectRoute

point, remaining = sys.argv.pop(1), int(sys.argv.pop(1))


def reach(name):
    global remaining
    remaining -= name == point
    if remaining == 0:
        os.kill(os.getpid(), signal.SIGKILL)


def around(owner, function, before=None, after=None, when=lambda *_: True):
    original = getattr(owner, function)

    def wrapper(*arguments):
        applies = when(*arguments)
        reach(applies and before)
        result = original(*arguments)
        reach(applies and after)
        return result

    setattr(owner, function, wrapper)


around(Enactment, "take", after="decided")
around(Enactment, "receive", after="received")
around(Enactment, "abandon", after="abandoned")
around(Database, "change", after="changed")
around(Database, "commit", before="committing", after="committed", when=lambda database: database.has_changes)
around(DirectRoute, "_send", after="sent")
# On NATS, a message is sent when the server has it.
around(
    BrokeredRoute,
    "_note_accepted",
    before="sent",
    after="told of the delivery",
    when=lambda own, _: bool(own._accepted),
)
around(Mail, "remove", after="told of the delivery", when=lambda _, _party, items: bool(items))
around(Runner, "announce", before="acknowledged", when=lambda runner: bool(runner._unannounced))
around(Calls, "tell", after="announced", when=lambda _, news: news.event.event != "performs")
around(Rewrite, "finish", before="erasing")
adapter_check.run("run.py")
