"""
As run.py, but it is killed at one point of a message's life: python crash.py POINT COUNT ROLE FLAGS...

The process dies when it reaches the point for the COUNT-th time.
"""

import os
import signal
import sys

sys.path.insert(0, os.getcwd())

from plumbing.commands import run
from plumbing.database import Database
from plumbing.decisions import Decisions
from plumbing.enactment import Enactment
from plumbing.outbox import Outbox
from plumbing.runner import Runner
from plumbing.udp import UdpTransport

point, remaining = sys.argv.pop(1), int(sys.argv.pop(1))


def reach(name):
    global remaining
    remaining -= name == point
    if remaining == 0:
        os.kill(os.getpid(), signal.SIGKILL)


def around(cls, method, before=None, after=None, when=lambda *_: True):
    original = getattr(cls, method)

    def wrapper(*arguments):
        applies = when(*arguments)
        reach(applies and before)
        result = original(*arguments)
        reach(applies and after)
        return result

    setattr(cls, method, wrapper)


around(Enactment, "take", after="decided")
around(Enactment, "receive", after="received")
around(Database, "commit", before="committing", after="committed", when=lambda database: database.has_changes)
around(UdpTransport, "_transmit", after="sent", when=lambda _, _peer, datagram: datagram.startswith(b"["))
# On NATS, a message is sent when the server has it. That is just before it leaves the outbox.
around(Outbox, "remove", before="sent" if "--nats" in sys.argv else None, after="told of the delivery")
around(Runner, "announce", before="acknowledged", when=lambda runner: bool(runner._unannounced))
around(Decisions, "tell", after="announced")
run.main()
