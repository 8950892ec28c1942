"""What run.py and simulate.py share."""

from __future__ import annotations

import argparse
import asyncio
import json
import logging
import os
import sys
from collections.abc import Coroutine, Mapping
from typing import NoReturn

from .agent import SetupError
from .knowledge import Value

EXIT_MISUSE = 2
EXIT_INTERRUPTED = 130
EXIT_BROKEN_PIPE = 141


def run_to_exit(main: Coroutine[None, None, int]) -> NoReturn:
    logging.basicConfig(format="%(message)s", level=logging.INFO, force=True)
    try:
        status = asyncio.run(main)
        sys.stdout.flush()
        sys.exit(status)
    except BrokenPipeError:
        # The reader has gone. Python would try to flush once more as it ends.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(EXIT_BROKEN_PIPE)
    except SetupError as error:
        print(error, file=sys.stderr)
        sys.exit(EXIT_MISUSE)
    except KeyboardInterrupt:
        sys.exit(EXIT_INTERRUPTED)


def count(text: str) -> int:
    if not text.isdecimal():
        raise argparse.ArgumentTypeError("it must be a whole number")
    return int(text)


def describe_values(values: Mapping[str, Value]) -> str:
    """Control characters stay escaped, so that a value from the network cannot steer the terminal."""
    return ", ".join(f"{name}={json.dumps(value, ensure_ascii=False)}" for name, value in values.items())
