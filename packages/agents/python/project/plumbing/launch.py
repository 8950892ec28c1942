"""Starts one of the project's programs. It imports the project as a package, whatever its folder is called."""

import importlib
import sys
from importlib.machinery import ModuleSpec
from importlib.util import module_from_spec
from pathlib import Path

PACKAGE = "langshaw_project"


def launch(program: str) -> None:
    spec = ModuleSpec(PACKAGE, None, is_package=True)
    spec.submodule_search_locations = [str(Path(__file__).resolve().parent.parent)]
    sys.modules[PACKAGE] = module_from_spec(spec)
    # A module of the user's beside run.py may import these by their short names, and must get the same ones.
    for name in ("plumbing", "plumbing.role", "actions", "roles"):
        importlib.import_module(f"{PACKAGE}.{name}")
    for name in [name for name in sys.modules if name.startswith(f"{PACKAGE}.")]:
        sys.modules[name.removeprefix(f"{PACKAGE}.")] = sys.modules[name]
    importlib.import_module(f"langshaw_agents._commands.{program}").main(sys.modules["plumbing"].Agent)
