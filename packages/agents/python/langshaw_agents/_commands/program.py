"""What the programs share."""

from __future__ import annotations

import argparse
import asyncio
import io
import logging
import os
import re
import sys
from collections.abc import Coroutine
from typing import NoReturn

from .._errors import AgentError
from .._log import printable

EXIT_FAILED = 1
EXIT_MISUSE = 2
EXIT_INTERRUPTED = 130
EXIT_BROKEN_PIPE = 141

MAX_DIGITS = 18
SECONDS_IN = {"s": 1, "m": 60, "h": 3600, "d": 86_400}


def run_to_exit(main: Coroutine[None, None, int]) -> NoReturn:
    logging.basicConfig(format="%(message)s", level=logging.INFO, force=True)
    # A console may lack a character that a value has.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        status = asyncio.run(main)
        sys.stdout.flush()
        sys.exit(status)
    except BrokenPipeError:
        # The reader has gone. Python would try to flush once more as it ends.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(EXIT_BROKEN_PIPE)
    except AgentError as error:
        print(printable(str(error)), file=sys.stderr)
        sys.exit(EXIT_MISUSE)
    except KeyboardInterrupt:
        sys.exit(EXIT_INTERRUPTED)


def count(text: str) -> int:
    if not text.isdecimal() or len(text) > MAX_DIGITS:
        raise argparse.ArgumentTypeError(f"it must be a whole number of up to {MAX_DIGITS} digits")
    return int(text)


def age(text: str) -> float:
    """In seconds."""
    match = re.fullmatch(r"([0-9]{1,9}(?:\.[0-9]+)?)([smhd])", text)
    if not match:
        raise argparse.ArgumentTypeError("it must be a number and one of the units s, m, h and d, such as 30d")
    return float(match[1]) * SECONDS_IN[match[2]]


def assignment(text: str) -> tuple[str, str]:
    role, sign, party = text.partition("=")
    if not (role and sign and party):
        raise argparse.ArgumentTypeError("it must be a role and a party, such as Seller=north")
    return role, party


def add_party_choices(parser: argparse._ActionsContainer, explanation: str) -> None:
    parser.add_argument(
        "--with", dest="parties", type=assignment, action="append", default=[], metavar="ROLE=PARTY", help=explanation
    )
