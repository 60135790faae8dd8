"""The expression tree that text and SymPy input share, and errors that point into the text."""

from __future__ import annotations

from collections.abc import Iterator
from enum import Enum, auto
from typing import Any, NamedTuple, TypeAlias

from hypframe.base.errors import InputError, ParseError

# The caller's own SymPy value for each name, as in `Ring.symbols`; its reserved keys hold other things.
Symbols: TypeAlias = dict[str, Any]

_CONTEXT = 40  # characters shown on each side of a fault


class Kind(Enum):
    """What a node's `value` and `children` are."""

    NUMBER = auto()  # a Rational
    NAME = auto()  # a string
    POLYNOMIAL = auto()  # the text of an expanded polynomial; the children are its names
    SUM = auto()
    PRODUCT = auto()
    NEGATIVE = auto()
    POWER = auto()  # an int; one child
    TERM = auto()  # the name of a sequence; the child is its index
    CALL = auto()  # the name of a function; its arguments
    SYMPY = auto()  # an expression that is not rational in its symbols
    ALGEBRAIC = auto()  # a SymPy number or radical; a radical's child is its base
    GEOMETRIC = auto()  # the SymPy base b of b^n; the child is its tree
    HYPERGEOMETRIC = auto()  # a SymPy term; the child is the tree of its ratio


class Source(NamedTuple):
    """Where a tree came from: its text, if it was text, and a label such as "row 2, column 1"."""

    text: str | None = None
    label: str = ""

    def error(self, position: int, message: str) -> InputError:
        prefix = f"{self.label}: " if self.label else ""
        if self.text is None:
            return InputError(prefix + message)
        start = self.text.rfind("\n", 0, position) + 1
        line, column = self.text.count("\n", 0, position) + 1, position - start + 1
        left = self.text[max(start, position - _CONTEXT) : position]
        right = self.text[position : position + _CONTEXT].split("\n")[0]
        excerpt = "".join(c if c.isprintable() else " " for c in f"{left}▶{right}").strip()
        place = f"line {line}, column {column}" if "\n" in self.text.strip() else f"column {column}"
        place = f"character {column}" if "column" in self.label else place
        return ParseError(f"{prefix}{message} ({place})\n  {excerpt}", line, column)


class Node(NamedTuple):
    kind: Kind
    value: Any
    children: tuple[Node, ...]
    position: int
    source: Source

    def error(self, message: str) -> InputError:
        return self.source.error(self.position, message)

    def made(self, kind: Kind, value: object = None, *children: Node) -> Node:
        """A new node at the same place."""
        return Node(kind, value, children, self.position, self.source)

    def is_big_operator(self) -> bool:
        """Whether this is a sum or a product with the children (body, index, low, high)."""
        return self.kind is Kind.CALL and self.value in ("Sum", "Product")

    def has_terms(self) -> bool:
        return any(node.kind is Kind.TERM for node in self.walk())

    def has_name(self, name: str | None) -> bool:
        """Also inside a SymPy value."""
        symbols = (
            s.name for node in self.walk() if node.kind is Kind.SYMPY for s in node.value.free_symbols if s.is_Symbol
        )
        return any(node.kind is Kind.NAME and node.value == name for node in self.walk()) or name in symbols

    def walk(self) -> Iterator[Node]:
        waiting = [self]
        while waiting:
            node = waiting.pop()
            yield node
            waiting += node.children[::-1]
