"""What a problem may hold when its solution is wanted as a series: O(eps^3), zeta(3) and EulerGamma."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence

import sympy as sp

from hypframe.reading.sympy_trees import to_sympy
from hypframe.reading.text.expressions import parse_expression
from hypframe.reading.text.statements import Statement
from hypframe.reading.tree import Kind, Node, Symbols

# SymPy's own order terms absorb one another, and are no finite values.
ORDER_TERM = sp.Function("O")
_FUNCTIONS: dict[str, Callable[[sp.Expr], sp.Expr]] = {"O": ORDER_TERM, "zeta": sp.zeta, "Zeta": sp.zeta, "ζ": sp.zeta}


def without_orders(value: object) -> object:
    """An argument of a solver, with an `ORDER_TERM` for each of SymPy's order terms at 0."""
    if isinstance(value, sp.Basic):
        return value.xreplace({own: ORDER_TERM(own.expr) for own in value.atoms(sp.Order) if not any(own.point)})
    if isinstance(value, Mapping):
        return {key: without_orders(item) for key, item in value.items()}
    return list(map(without_orders, value)) if isinstance(value, (list, tuple)) else value


def read_series_constants(statements: Sequence[Statement], index: str, symbols: Symbols) -> None:
    """In place. A name that also stands with the index is a sequence, and stays one."""
    nodes = [node for statement in statements for side in statement for node in side.walk()]
    sequences = {node.value for node in nodes if node.kind is Kind.TERM and node.has_name(index)}

    def changed(node: Node) -> Node:
        if node.kind is Kind.NAME and node.value == "EulerGamma" and node.source.text:
            return node.made(Kind.SYMPY, sp.EulerGamma)
        if node.kind is Kind.POLYNOMIAL and node.has_name("EulerGamma"):
            return changed(parse_expression(f"(({node.value}))"))  # two brackets force a tree
        node = node._replace(children=tuple(map(changed, node.children)))
        if node.kind is Kind.TERM and node.value in _FUNCTIONS.keys() - sequences:
            value = _FUNCTIONS[node.value](to_sympy(node.children[0], symbols))
            if value.has(sp.zoo):
                raise node.error("this value is not finite")
            return node.made(Kind.SYMPY, value)
        return node

    for statement in statements:
        statement[:] = map(changed, statement)
        orders = (node for side in statement for node in side.walk() if node.kind is Kind.SYMPY)
        for node in orders if any(side.has_name(index) for side in statement) else ():
            if node.value.has(ORDER_TERM):
                raise node.error("only an initial value can be a truncated series")
