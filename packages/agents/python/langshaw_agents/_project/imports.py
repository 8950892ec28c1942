"""
Finds the project's own modules, however the project is imported.

The project can be a package, or its folder can be on the path. A role's file works in both ways, whether it says
`import actions` or `from .. import actions`. Either means the file's own project, so two projects can share a process.
"""

from __future__ import annotations

import builtins
import functools
import importlib
import re
import sys
from collections.abc import Mapping, Sequence
from importlib.abc import MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from types import ModuleType, SimpleNamespace

SHORT_NAMES = ("actions", "plumbing", "roles")
SHORT_IMPORT = re.compile(rf"(?<!\.)(?<!\. )\b(import|from)\s[\w\s,]*?\b({'|'.join(SHORT_NAMES)})\b")
PARENT_IMPORT = re.compile(r"\bfrom\s+\.\.")


def allow_both_import_styles(prefix: str) -> None:
    """The prefix is "shop." for the package shop, and empty where the project's folder itself is on the path."""
    sys.meta_path.insert(0, _RoleFinder(prefix))


class _RoleFinder(MetaPathFinder):
    def __init__(self, prefix: str) -> None:
        self._prefix = prefix

    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        spec = PathFinder.find_spec(name, path, target) if name.startswith(f"{self._prefix}roles.") else None
        if spec and isinstance(spec.loader, SourceFileLoader):
            spec.loader = _RoleLoader(name, spec.loader.path, self._prefix)
        return spec


class _RoleLoader(SourceFileLoader):
    """A file that imports in the other style gets its own `__import__`. No other module is affected."""

    def __init__(self, name: str, path: str, prefix: str) -> None:
        super().__init__(name, path)
        self._prefix = prefix

    def exec_module(self, module: ModuleType) -> None:
        other_style = SHORT_IMPORT if self._prefix else PARENT_IMPORT
        if other_style.search(self.get_source(module.__name__) or ""):
            own_import = functools.partial(_import_within_project, self._prefix)
            vars(module)["__builtins__"] = {**vars(builtins), "__import__": own_import}
        super().exec_module(module)


def _import_within_project(
    prefix: str,
    name: str,
    module_globals: Mapping[str, object] | None = None,
    module_locals: Mapping[str, object] | None = None,
    fromlist: Sequence[str] = (),
    level: int = 0,
) -> object:
    if prefix and level == 0 and name.partition(".")[0] in SHORT_NAMES:
        return builtins.__import__(name, {"__package__": prefix[:-1]}, None, fromlist, 1)
    if not prefix and level == 2 and (module_globals or {}).get("__package__") == "roles":
        if not name:
            return SimpleNamespace(**{module: importlib.import_module(module) for module in fromlist})
        level = 0
    return builtins.__import__(name, module_globals, module_locals, fromlist, level)
