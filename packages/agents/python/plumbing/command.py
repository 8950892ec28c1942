"""What the programs in commands/ share."""

from __future__ import annotations

import argparse
import asyncio
import io
import json
import logging
import os
import sys
from collections.abc import Coroutine, Mapping
from typing import NoReturn

from .errors import AgentError
from .values import Value

EXIT_FAILED = 1
EXIT_MISUSE = 2
EXIT_INTERRUPTED = 130
EXIT_BROKEN_PIPE = 141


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
        print(error, file=sys.stderr)
        sys.exit(EXIT_MISUSE)
    except KeyboardInterrupt:
        sys.exit(EXIT_INTERRUPTED)


def count(text: str) -> int:
    if not text.isdecimal():
        raise argparse.ArgumentTypeError("it must be a whole number")
    return int(text)


def printable(text: str) -> str:
    """With control characters escaped, so that a value from the network cannot steer the terminal."""
    return text if text.isprintable() else "".join(one if one.isprintable() else json.dumps(one)[1:-1] for one in text)


def describe_values(values: Mapping[str, Value]) -> str:
    return printable(", ".join(f"{name}={json.dumps(value, ensure_ascii=False)}" for name, value in values.items()))
