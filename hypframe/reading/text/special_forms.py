"""The parts of the grammar beyond arithmetic: calls with tuples and conditions, and sums with limits."""

from __future__ import annotations

from typing import Protocol

from hypframe.algebra import Rational
from hypframe.base.errors import InputError
from hypframe.base.limits import require_within
from hypframe.reading.text.tokens import CLOSING, OPENING, Token, closing_of, split_at
from hypframe.reading.text.vocabulary import COMPARISONS
from hypframe.reading.tree import Kind, Node


class Cursor(Protocol):
    """What these rules need of the parser."""

    tokens: list[str]
    at: int

    def error(self, message: str, at: int | None = None) -> InputError: ...
    def sum(self) -> Node: ...
    def product(self) -> Node: ...
    def primary(self) -> Node: ...
    def arguments(self, fewest: int, most: int, is_structured: bool = False) -> tuple[Node, ...]: ...


def structured_argument(cursor: Cursor) -> Node:
    """A tuple, a range k = 0..n as the tuple (k, 0, n), a condition, or a value."""
    node = _operand(cursor)
    while (sign := cursor.tokens[cursor.at]) in ("&", "|", "&&"):
        cursor.at += 1
        if node.kind is Kind.CALL and node.value == ("And" if sign == "|" else "Or"):
            raise cursor.error("put brackets where & and | meet")
        name = "Or" if sign == "|" else "And"
        earlier = node.children if node.kind is Kind.CALL and node.value == name else (node,)
        node = node.made(Kind.CALL, name, *earlier, _operand(cursor))
    return node


def _operand(cursor: Cursor) -> Node:
    tokens, at = cursor.tokens, cursor.at
    if tokens[at] in OPENING:
        inside = [Token(text, 0) for text in tokens[at + 1 : closing_of(tokens, at)]]
        if len(split_at(inside, {",", "&", "|", *COMPARISONS})) > 1 or (tokens[at] == "{" and tokens[at + 1] == "{"):
            items = cursor.arguments(1, len(inside), is_structured=True)
            is_tuple = len(split_at(inside, {","})) > 1 or tokens[at] == "{"
            return items[0].made(Kind.CALL, "Tuple", *items) if is_tuple else items[0]
    left = cursor.sum()
    if (sign := tokens[cursor.at]) not in COMPARISONS:
        return left
    cursor.at += 1
    right = cursor.sum()
    if sign != "=" or tokens[cursor.at] != "..":
        return left.made(Kind.CALL, COMPARISONS[sign], left, right)
    cursor.at += 1
    return left.made(Kind.CALL, "Tuple", left, right, cursor.sum())


def with_limits(cursor: Cursor, call: Node, at: int, is_outer_first: bool = False) -> Node:
    """A call of Sum or Product in any system's notation, with the children (body, index, low, high).

    SymPy lists several limits from the inside out, and Mathematica the outer one first.
    """
    body, *limits = call.children
    if len(limits) > 1 and all(limit.value == "Tuple" for limit in limits):
        require_within("nesting", len(limits), "the depth of nested brackets and powers")
        for limit in reversed(limits) if is_outer_first else limits:
            body = with_limits(cursor, call._replace(children=(body, limit)), at)
        return body
    if len(limits) == 1 and limits[0].kind is Kind.CALL and limits[0].value == "Tuple":
        limits = list(limits[0].children)
        limits[1:1] = [call.made(Kind.NUMBER, Rational(1))] * (len(limits) == 2)
    if len(limits) != 3 or limits[0].kind is not Kind.NAME or any(limit.value == "Tuple" for limit in limits):
        raise cursor.error(f"write the limits as in {call.value}(f(k), (k, 0, n))", at)
    return call._replace(children=(body, *limits))


def with_parameter_lists(cursor: Cursor, call: Node) -> Node:
    """hyper([a, b], [c], z), from its bracket on. A list has any brackets, and may be empty or end in a comma."""

    def take(*expected: str) -> None:
        if cursor.tokens[cursor.at] not in expected:
            raise cursor.error("write a hypergeometric series as in hyper([a, b], [c], z)")
        cursor.at += 1

    def parameters() -> Node:
        take(*OPENING)
        items = []
        while cursor.tokens[cursor.at] not in CLOSING:
            items.append(cursor.sum())
            if cursor.tokens[cursor.at] not in CLOSING:
                take(",")
        take(*CLOSING)
        take(",")
        return call.made(Kind.CALL, "Tuple", *items)

    take(*OPENING)
    arguments = parameters(), parameters(), cursor.sum()
    take(*CLOSING)
    return call._replace(children=arguments)


def big_operator(cursor: Cursor, call: Node) -> Node:
    """Sum_{k=0..n}, Sum_{k=0}^{n} or Sum_{0<=k<n}, from the brace on. The summand ends at a sign, as a product does."""
    opened = cursor.at
    cursor.at += 1
    parts, signs = [cursor.sum()], []
    while cursor.tokens[cursor.at] in ("=", "..", "<", "<=", "to"):
        signs.append(cursor.tokens[cursor.at])
        cursor.at += 1
        parts.append(cursor.sum())
    if cursor.tokens[cursor.at] not in CLOSING:
        raise cursor.error("write the limits as in Sum_{k=0..n}")
    cursor.at += 1
    if signs == ["="] and cursor.tokens[cursor.at] == "^":
        cursor.at += 1
        signs, parts = ["=", ".."], [*parts, cursor.primary()]
    if len(signs) == 2 and set(signs) <= {"<", "<="}:
        parts = [parts[1], _plus(parts[0], signs[0] == "<"), _plus(parts[2], -(signs[1] == "<"))]
    elif signs not in (["=", ".."], ["=", "to"]):
        raise cursor.error("give both limits, as in Sum_{k=0..n}", opened)
    if parts[0].kind is not Kind.NAME:
        raise cursor.error("the index of a sum is a name", opened)
    cursor.at += cursor.tokens[cursor.at] == "*"
    return call._replace(children=(cursor.product(), *parts))


def _plus(node: Node, number: int) -> Node:
    return node.made(Kind.SUM, None, node, node.made(Kind.NUMBER, Rational(int(number)))) if number else node
