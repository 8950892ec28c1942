"""The flags of run.py."""

from __future__ import annotations

import argparse
from pathlib import Path

from .program import add_party_choices, age, count

LOOPBACK = "127.0.0.1"
# Each of these does its work on the store, and ends.
TASKS = (
    "history",
    "open",
    "dormant",
    "suspended",
    "resume",
    "resume_all",
    "show",
    "abandon",
    "prune",
    "backup",
    "restore",
)
# Flags that mean something only beside a task.
TASK_OF = {
    "older_than": "open",
    "key": "open",
    "awaiting": "open",
    "limit": "open",
    "reason": "abandon",
    "with_optional": "prune",
    "with_held": "prune",
}


def parse_options(description: str | None) -> argparse.Namespace:
    """The result's `task` is one of TASKS, or None to run the agent."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("role")
    parser.add_argument("--as", dest="party", metavar="PARTY", help="which of the role's parties this is")
    _add_running(parser)
    _add_http(parser)
    _add_tasks(parser)
    _add_details_of_tasks(parser)
    options = parser.parse_args()
    options.task = next((task for task in TASKS if getattr(options, task) is not None), None)
    kind = "open" if options.task in ("dormant", "suspended") else options.task
    for flag, task in TASK_OF.items():
        if getattr(options, flag) is not None and kind != task:
            parser.error(f"--{flag.replace('_', '-')} goes only with --{task}")
    if options.task == "abandon" and options.reason is None:
        parser.error("--abandon needs a --reason, which the other parties are told")
    if options.parties and not (options.start or options.task in ("show", "abandon", "resume")):
        parser.error("--with goes only with --start, --show, --abandon or --resume")
    if options.version and not options.start:
        parser.error("--version goes only with --start")
    if len(dict(options.parties)) < len(set(options.parties)):
        parser.error("--with names two parties for one role")
    _check_http(parser, options)
    return options


def _add_running(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--start", type=count, default=0, metavar="N", help="open this many enactments")
    add_party_choices(parser, "who plays a role that has several parties")
    add("--version", help="open them on a version that the project has kept (default: the newest)")
    add("--stop-when-idle", type=float, metavar="SECONDS", help="end this long after the last event, once there is one")
    add("--json", action="store_true", help="print each event as a line of JSON")
    add("--no-values", action="store_true", help="leave the values of attributes out of the events")
    add("--quiet", action="store_true", help="print nothing but problems")
    add("--state", type=Path, metavar="DIR", help="the folder of the store (default: state)")
    add(
        "--nats",
        nargs="?",
        const=True,
        default=False,
        metavar="FILE",
        help="use NATS, with the party's credentials from nats_setup.py, or with these",
    )


def _add_http(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("decisions over HTTP", "The role's Python file is then not used.").add_argument
    add("--http", type=count, metavar="PORT", help="serve the role's API and its page on this port")
    add("--http-host", default=LOOPBACK, metavar="ADDRESS", help=f"listen there (default: {LOOPBACK})")
    add("--http-cert", type=Path, metavar="FILE", help="serve HTTPS, with this certificate")
    add("--http-key", type=Path, metavar="FILE", help="the certificate's key, if its file does not have it")
    add("--http-behind-proxy", action="store_true", help="a proxy with a certificate stands before that address")


def _check_http(parser: argparse.ArgumentParser, options: argparse.Namespace) -> None:
    is_exposed = options.http_host != LOOPBACK
    if options.http is None and (is_exposed or options.http_cert or options.http_behind_proxy):
        parser.error("the flags --http-… go only with --http")
    if options.http is not None and options.task:
        parser.error(f"--http does not go with --{options.task.replace('_', '-')}")
    if options.http_key and not options.http_cert:
        parser.error("--http-key goes only with --http-cert")
    if is_exposed and not (options.http_cert or options.http_behind_proxy):
        parser.error(f"on another address than {LOOPBACK}, the token needs --http-cert or --http-behind-proxy")


def _add_tasks(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("the store", "All but --fresh and --restore also work while the agent runs.")
    add = group.add_mutually_exclusive_group().add_argument
    add("--fresh", action="store_true", help="set the old store aside, and run with an empty one")
    add("--history", action="store_const", const=True, help="print the stored events as JSON")
    add("--open", action="store_const", const=True, help="count and list what the open enactments wait for")
    add("--dormant", action="store_const", const=True, help="as --open, for those in which a message may still come")
    add("--suspended", action="store_const", const=True, help="as --open, for those that --restore has suspended")
    add("--resume", metavar="KEY", help="let the role act in one suspended enactment again")
    add("--resume-all", action="store_const", const=True, help="resume all suspended enactments")
    add("--show", metavar="KEY", help="print one enactment, whole")
    add("--abandon", metavar="KEY", help="end one enactment at once, and have the other parties told")
    add("--prune", type=age, metavar="AGE", help="remove the enactments that settled longer ago than this, such as 30d")
    add("--backup", type=Path, metavar="FILE", help="write a whole copy of the store")
    add("--restore", type=Path, metavar="FILE", help="set the store aside, and put this backup in its place")


def _add_details_of_tasks(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("details of those").add_argument
    add("--older-than", type=age, metavar="AGE", help="--open: only those opened longer ago than this, such as 2h")
    add("--key", metavar="VALUE", help="--open: only those with this key, in which * stands for any text")
    add("--awaiting", metavar="NAME", help="--open: only those that wait for this role or party")
    add("--limit", type=count, metavar="N", help="--open: list this many (default: 20, or all with --json)")
    add("--reason", metavar="TEXT", help="--abandon: why")
    add(
        "--with-optional",
        action="store_const",
        const=True,
        help="--prune: also the dormant ones, which could still go on",
    )
    add("--with-held", action="store_const", const=True, help="--prune: also the held messages of that age")
