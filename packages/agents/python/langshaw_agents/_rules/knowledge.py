"""
What one role knows of one enactment. All names are those of the source.

Keys nest, so the bindings of an enactment form a tree: an order, its lines, their parts. Each message is filed at the
node of its keys. A parameter is known at a node if a message whose keys fit that node has carried it.
"""

from __future__ import annotations

from collections.abc import Container, Iterator, Mapping, Sequence
from typing import TypeAlias

from .values import Value

# Keys with their values, outer keys first.
Address: TypeAlias = tuple[tuple[str, str], ...]
# A name, {"all": [...]} or {"any": [...]}.
Condition: TypeAlias = "str | Mapping[str, Sequence[Condition]]"


def fits(first: Address, second: Address) -> bool:
    """Whether the two agree on each key that they share."""
    values = dict(first)
    return all(values.get(key, value) == value for key, value in second)


def restrict(address: Address, keys: Sequence[str]) -> Address:
    return tuple([pair for pair in address if pair[0] in keys])


def meets(condition: Condition, known: Container[str]) -> bool:
    if isinstance(condition, str):
        return condition in known
    if "all" in condition:
        return all(meets(part, known) for part in condition["all"])
    return any(meets(part, known) for part in condition["any"])


def names_in(condition: Condition) -> list[str]:
    if isinstance(condition, str):
        return [condition]
    return [name for parts in condition.values() for part in parts for name in names_in(part)]


def describe(condition: Condition) -> str:
    if isinstance(condition, str):
        return condition
    parts = (part if isinstance(part, str) else f"({describe(part)})" for part in next(iter(condition.values())))
    return (" and " if "all" in condition else " or ").join(parts)


class Node:
    __slots__ = ("address", "below", "children", "own")

    def __init__(self, address: Address) -> None:
        self.address = address
        # What the messages with just these keys have carried.
        self.own: dict[str, Value] = {}
        # For each inner key, what the messages under any of its bindings have carried.
        self.below: dict[str, dict[str, Value]] = {}
        # For each inner key, the node of each of its values.
        self.children: dict[str, dict[str, Node]] = {}


class Knowledge:
    """One thread adds to it. Others may read it meanwhile."""

    def __init__(self, address: Address) -> None:
        self._root = Node(address)
        self._depth = len(address)

    def add(self, address: Address, payload: Mapping[str, Value]) -> Address:
        """Returns the outermost address that knows more than before. Outside that, nothing has changed."""
        node = self._root
        news: Address | None = None
        for key, value in address[self._depth :]:
            summary = node.below.setdefault(key, {})
            if not summary.keys() >= payload.keys():
                node.below[key] = {**payload, **summary}
                news = news or node.address
            siblings = node.children.setdefault(key, {})
            node = siblings.get(value) or siblings.setdefault(value, Node((*node.address, (key, value))))
        node.own = {**payload, **node.own}
        return news or address

    def at(self, address: Address) -> dict[str, Value]:
        """Each parameter that is known for these keys, with its value."""
        node = self._root
        if not node.below:
            return node.own.copy()
        known: dict[str, Value] = {}
        for next_key, value in (*address[self._depth :], ("", "")):
            for key, summary in tuple(node.below.items()):
                if key != next_key:
                    known = summary | known
            known |= node.own
            child = node.children.get(next_key, {}).get(value)
            if child is None:
                break
            node = child
        return known

    def has(self, address: Address) -> bool:
        """Whether some message has these keys, or more."""
        node = self._node(address)
        return node is not None and bool(node.own or node.below)

    def has_binding(self, key: str, scope: Address) -> bool:
        node = self._node(scope)
        return node is not None and key in node.children

    def bindings(self, key: str, scope: Address) -> list[Address]:
        """The scope, with each value that the key has in it."""
        node = self._node(scope)
        return [child.address for child in tuple(node.children.get(key, {}).values())] if node else []

    def addresses(self, top: Address) -> Iterator[Address]:
        """`top`, and all the bindings inside it."""
        yield top
        node = self._node(top)
        for key in tuple(node.children) if node else ():
            for inner in self.bindings(key, top):
                yield from self.addresses(inner)

    def _node(self, address: Address) -> Node | None:
        node: Node | None = self._root
        for key, value in address[self._depth :]:
            node = node.children.get(key, {}).get(value) if node else None
        return node
