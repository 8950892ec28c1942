"""
How an operator's command reaches the running agent, which alone may write to the store.

The command puts a file into a folder beside the store. The agent renames it, does as it says, and writes the answer. So
only those who may change the store can ask, and a request that the command could still delete was never begun.
"""

from __future__ import annotations

import contextlib
import json
import os
import secrets
import shutil
from pathlib import Path

from .._errors import AgentError, StoreError
from .._rules.values import Value
from . import upkeep
from .runner import Runner


async def carry_out(runner: Runner, request: Value) -> Value:
    """The answer has a "result", or a "problem" where nothing was changed."""
    try:
        if "abandon" in request:
            upkeep.abandon(runner, request["abandon"], request["parties"], request["reason"])
            return {"result": None}
        if "resume" in request:
            return {"result": upkeep.resume(runner, request["resume"], request["parties"])}
        if "prune" in request:
            pruning = await upkeep.prune(runner, request["prune"], request["withOptional"], request["withHeld"])
            return {"result": pruning.enactments, "isErased": pruning.is_erased}
        return {"result": None}
    except StoreError:
        raise
    except (AgentError, ValueError, LookupError, TypeError) as error:
        return {"problem": str(error)}


class RequestFolder:
    def __init__(self, store_path: Path) -> None:
        self._folder = Path(os.path.realpath(store_path)).with_suffix(".requests")

    # For the agent.

    def clear(self) -> None:
        """The agent calls this when it starts. An earlier request may have been given up long ago."""
        shutil.rmtree(self._folder, ignore_errors=True)

    @property
    def has_requests(self) -> bool:
        return self._folder.exists() and any(self._folder.glob("*.ask"))

    async def serve(self, runner: Runner) -> None:
        for asked in list(self._folder.glob("*.ask")):
            with contextlib.suppress(OSError, ValueError):  # It has been withdrawn.
                taken = asked.rename(asked.with_suffix(".taken"))
                _write(asked.with_suffix(".answer"), await carry_out(runner, json.loads(taken.read_bytes())))
                taken.unlink()

    # For the command.

    def ask(self, request: Value) -> Path:
        self._folder.mkdir(mode=0o700, exist_ok=True)
        asked = self._folder / f"{secrets.token_hex(8)}.ask"
        _write(asked, request)
        return asked

    def take_answer(self, asked: Path) -> Value | None:
        with contextlib.suppress(FileNotFoundError):
            answer = json.loads(asked.with_suffix(".answer").read_bytes())
            asked.with_suffix(".answer").unlink()
            return answer
        return None

    def withdraw(self, asked: Path) -> bool:
        """Returns False where the agent has begun on it."""
        try:
            asked.unlink()
        except FileNotFoundError:
            return not asked.with_suffix(".taken").exists() and not asked.with_suffix(".answer").exists()
        return True


def _write(path: Path, content: Value) -> None:
    """It gets its name only when it is whole."""
    draft = path.with_suffix(".draft")
    draft.write_text(json.dumps(content), encoding="utf-8")
    draft.replace(path)
