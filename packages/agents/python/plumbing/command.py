"""What run.py and simulate.py share."""

from __future__ import annotations

import argparse
import asyncio
import json
import logging
import sys
from collections.abc import Coroutine, Mapping
from typing import NoReturn

from .agent import SetupError
from .knowledge import Value

EXIT_MISUSE = 2
EXIT_INTERRUPTED = 130


def run_to_exit(main: Coroutine[None, None, int]) -> NoReturn:
    logging.basicConfig(format="%(message)s", level=logging.INFO, force=True)
    try:
        sys.exit(asyncio.run(main))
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
