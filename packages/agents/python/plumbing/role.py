"""The classes that a role's file works with. They speak only in the names of the source."""

from __future__ import annotations

from collections.abc import Mapping
from concurrent.futures import Future
from typing import Protocol

from .enactment import Enactment
from .knowledge import Address, Value


class Act:
    """The decision to perform an action. actions.py has a subclass for each."""


class Performer(Protocol):
    """The agent behind a role. Each method may be called from any thread."""

    def start(self) -> None: ...
    def perform_later(self, enactment: Enactment, address: Address, act: Act) -> Future[bool]: ...
    def request_binding(self, enactment: Enactment, address: Address, key: str) -> None: ...


class View:
    """What a role knows of one enactment, for some bindings of its keys. It stays up to date."""

    def __init__(self, performer: Performer, enactment: Enactment, address: Address) -> None:
        self._performer = performer
        self._enactment = enactment
        self._address = address

    @property
    def keys(self) -> Mapping[str, str]:
        return dict(self._address)

    def get(self, attribute: str) -> Value | None:
        """None while the value is unknown, or belongs to a key that this view lacks: see `each`."""
        home = self._enactment.design.homes.get(attribute)
        if home is None or not all(key in self.keys for key in home):
            return self.keys.get(attribute)
        return self._enactment.known.value(attribute, self._address)

    def __getitem__(self, attribute: str) -> Value:
        value = self.get(attribute)
        if value is None:
            raise KeyError(f"{attribute} is not known here")
        return value

    def __contains__(self, name: str) -> bool:
        """Whether the role knows that this action has happened, or that this attribute is bound."""
        return self._enactment.known.knows(name, self._address)

    def each(self, key: str) -> list[View]:
        """A view for each known binding of an inner key."""
        addresses = self._enactment.known.bindings(key, self._enactment.design.around(key, self._address))
        return [View(self._performer, self._enactment, address) for address in addresses]

    def perform(self, act: Act) -> Future[bool]:
        """Takes a decision at any time, from any thread. The result is False if the action is not open now."""
        return self._performer.perform_later(self._enactment, self._address, act)

    def another(self, key: str) -> None:
        """Has the actions that start a binding of an inner key offered once more."""
        self._performer.request_binding(self._enactment, self._enactment.design.around(key, self._address), key)


class Role:
    """The base of each role's class. Any of its methods may be `async`."""

    agent: Performer

    def start(self) -> None:
        """Opens a new enactment: the role is offered each action that can be the first."""
        self.agent.start()

    def ready(self) -> object:
        """Called once by run.py, when the agent listens."""
        return None

    def ended(self, view: View) -> object:
        """Called when the role knows that `what` is met: once for each binding of the keys that `what` names."""
        return None
