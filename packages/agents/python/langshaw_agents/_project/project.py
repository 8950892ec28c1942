"""A generated project: each version of its protocol, and how Python spells their names."""

from __future__ import annotations

import importlib
import json
import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from types import ModuleType

from .._errors import ContractError, RoleError, VersionError
from .._rules.contract import FORMAT, Contract
from .._rules.values import Value
from .imports import allow_both_import_styles


@dataclass(frozen=True)
class ActionSpelling:
    # The class in actions.py, and its field for each attribute that the role may bind.
    cls: str
    fields: Mapping[str, str]
    # The methods of a role.
    decide: str
    heard: str


@dataclass(frozen=True)
class RoleSpelling:
    module: str
    cls: str


class Version:
    """A folder with a protocol.json and a python.json."""

    def __init__(self, folder: Path) -> None:
        try:
            data, python = (json.loads((folder / name).read_bytes()) for name in ("protocol.json", "python.json"))
            if data["format"] != FORMAT:
                raise ValueError(f"it has format {data['format']}, and this runtime reads {FORMAT}")
            self.contract = Contract(data)
            # Of two versions, the later one has the higher number.
            self.generation = int(python["generation"])
            self.roles = {name: RoleSpelling(one["module"], one["class"]) for name, one in python["roles"].items()}
            self.actions = {name: _action_spelling(one) for name, one in python["actions"].items()}
        except (OSError, ValueError, LookupError, TypeError, AttributeError) as error:
            cause = f"{type(error).__name__}: {error}"
            raise ContractError(f"Cannot read the protocol in {folder}. Generate it again. ({cause})") from error
        self.actions_by_class = {one.cls: self.contract.actions[name] for name, one in self.actions.items()}
        self.aliases = self._aliases()

    def _aliases(self) -> dict[str, str]:
        """From the field of an action's class to its attribute, wherever that leaves no doubt."""
        pairs = {(field, name) for one in self.actions.values() for name, field in one.fields.items()}
        uses = Counter(field for field, _ in pairs)
        return {
            field: name for field, name in pairs if uses[field] == 1 and field not in self.contract.data["spellings"]
        }


class Project:
    def __init__(self, folder: Path, package: str = "") -> None:
        """`package` is the name under which the folder is imported. It is empty where the folder is on the path."""
        self.folder = folder
        self._prefix = f"{package}." if package else ""
        allow_both_import_styles(self._prefix)

    @cached_property
    def versions(self) -> Mapping[str, Version]:
        """The kept versions from the oldest, and then the one that new enactments get."""
        newest = Version(self.folder)
        kept = [Version(path.parent) for path in self.folder.glob("versions/*/protocol.json")]
        # After a rollback the newest version is also a kept one, and is as old as that.
        newest.generation = min(
            one.generation for one in [newest, *kept] if one.contract.version == newest.contract.version
        )
        earlier = [one for one in kept if one.contract.version != newest.contract.version]
        return {one.contract.version: one for one in [*sorted(earlier, key=lambda one: one.generation), newest]}

    @cached_property
    def newest(self) -> Version:
        return list(self.versions.values())[-1]

    @cached_property
    def contracts_by_age(self) -> list[Contract]:
        """Oldest first. That differs from `contracts` after a rollback."""
        return [version.contract for version in sorted(self.versions.values(), key=lambda one: one.generation)]

    @cached_property
    def contracts(self) -> list[Contract]:
        return [version.contract for version in self.versions.values()]

    @cached_property
    def roles(self) -> Mapping[str, RoleSpelling]:
        """Of all versions, each with its latest spelling."""
        return {name: one for version in self.versions.values() for name, one in version.roles.items()}

    def version(self, name: str | None) -> Version:
        """None stands for the newest."""
        if name is not None and name not in self.versions:
            raise VersionError(f"This project has no version {name}. It has {', '.join(self.versions)}.")
        return self.versions[name] if name else self.newest

    def role(self, name: str) -> RoleSpelling:
        if name not in self.roles:
            raise RoleError(f"{name} is no role of this protocol. The roles are {', '.join(self.roles)}.")
        return self.roles[name]

    def file_stem(self, role: str, party: str) -> str:
        """The name of the party's store and of its credentials."""
        if party == role:
            return self.role(role).module
        return re.sub(r"[^\w-]", lambda match: f"%{ord(match[0]):x}", party)

    def import_module(self, name: str) -> ModuleType:
        return importlib.import_module(self._prefix + name)


def require_opener(contract: Contract, role: str) -> None:
    if role not in contract.openers:
        raise RoleError(f"{role} cannot open an enactment. {' or '.join(contract.openers)} can.")


def _action_spelling(data: Value) -> ActionSpelling:
    return ActionSpelling(data["class"], data["fields"], data["decide"], data["heard"])
