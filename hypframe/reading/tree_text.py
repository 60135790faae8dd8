"""A tree as plain text, with every product and every bracket spelled out."""

from __future__ import annotations

from hypframe.reading.tree import Kind, Node

_SUM, _PRODUCT, _POWER, _ATOM = range(4)  # how tightly a text binds


def tree_text(node: Node, least: int = _SUM) -> str:
    """In brackets if it binds less tightly than `least`."""
    text, binding = _text(node)
    return text if binding >= least else f"({text})"


def _text(node: Node) -> tuple[str, int]:
    kind, value, children = node[:3]
    if kind is Kind.NUMBER:
        return str(value), _SUM if value < 0 else _ATOM if value.q == 1 else _PRODUCT
    if kind is Kind.SUM:
        first, *later = (tree_text(child, _PRODUCT if child.kind is Kind.SUM else _SUM) for child in children)
        return first + "".join(f" - {part[1:]}" if part[0] == "-" else f" + {part}" for part in later), _SUM
    if kind is Kind.NEGATIVE:
        return "-" + tree_text(children[0], _PRODUCT), _SUM
    if kind is Kind.PRODUCT:
        return _product(children), _PRODUCT
    if kind is Kind.POWER or (kind is Kind.CALL and value == "Pow"):
        exponent = tree_text(children[1], _ATOM) if kind is Kind.CALL else str(value) if value >= 0 else f"({value})"
        return f"{tree_text(children[0], _ATOM)}^{exponent}", _POWER
    if kind in (Kind.TERM, Kind.CALL):
        return _call(value, list(map(tree_text, children))), _ATOM
    return str(value).replace("**", "^"), _ATOM if kind is Kind.NAME or getattr(value, "is_Function", False) else _SUM


def _product(factors: tuple[Node, ...]) -> str:
    def part(factor: Node) -> str:
        divides = factor.kind is Kind.POWER and factor.value == -1
        return "/" + tree_text(factor.children[0], _POWER) if divides else "*" + tree_text(factor, _POWER)

    return ("1" + "".join(map(part, factors))).removeprefix("1*")


def _call(name: str, arguments: list[str]) -> str:
    if name in ("Sum", "Product"):
        return f"{name}({arguments[0]}, ({', '.join(arguments[1:])}))"
    return (
        f"({', '.join(arguments)}{',' * (len(arguments) == 1)})"
        if name == "Tuple"
        else f"{name}({', '.join(arguments)})"
    )
