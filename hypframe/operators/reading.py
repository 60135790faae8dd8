"""Operators written out, such as S^2 + x*S - 3."""

from __future__ import annotations

from typing import Any

from hypframe.algebra import Ring
from hypframe.fields.inference import settle_field
from hypframe.limiting import require_within
from hypframe.operators import ore
from hypframe.protocols import DifferenceField
from hypframe.syntax.evaluation import Evaluator
from hypframe.syntax.reading import Context, as_tree, field_context, field_ring
from hypframe.syntax.statements import declared_parameters
from hypframe.syntax.tokens import cleaned
from hypframe.syntax.tree import Kind, Node

SHIFT_NAMES = ("τ", "tau", "S")


def read_operator(value: Any, field: DifferenceField | None) -> tuple[DifferenceField, Ring, ore.Ore]:
    """The shift is the first of τ, tau and S that occurs and is not a parameter or a variable."""
    context = Context() if field is None else field_context(field)
    value, parameters = declared_parameters(cleaned(value)) if isinstance(value, str) else (value, [])
    context.declare(parameters)
    taken = [*parameters, *(() if field is None else (*context.variables, *field_ring(field).parameters))]
    tree = as_tree(value, "", context.symbols, [*taken, *SHIFT_NAMES, "x", "n", "k"])
    names = {node.value for node in tree.walk() if node.kind is Kind.NAME}
    shift = next((name for name in SHIFT_NAMES if name in names and name not in taken), None)
    context.symbols.pop(shift or "", None)

    def marked(node: Node) -> Node:
        if node.kind is Kind.NAME and node.value == shift:
            return node.made(Kind.TERM, shift)
        return node._replace(children=tuple(map(marked, node.children)))

    field, evaluator, (tree,) = settle_field(context, [marked(tree)], field, parameters)
    return field, evaluator.ring, _evaluate(tree, evaluator)


def _evaluate(node: Node, evaluator: Evaluator) -> ore.Ore:
    ring = evaluator.ring
    if node.kind is Kind.TERM:
        return [ring.zero, ring.one]
    if all(inner.kind is not Kind.TERM for inner in node.walk()):
        return ore.trimmed([evaluator(node)])
    parts = [_evaluate(child, evaluator) for child in node.children]
    if node.kind is Kind.NEGATIVE:
        return [-a for a in parts[0]]
    if node.kind is Kind.POWER:
        if node.value < 0:
            raise node.error("the shift cannot be divided by; multiply the operator by a power of it")
        require_within("order", node.value, "the order of the operator")
        parts = [[ring.one], *parts * node.value]
    total = parts[0]
    for part in parts[1:]:
        if node.kind is not Kind.SUM:
            require_within("order", len(total) + len(part) - 2, "the order of the operator")
            degrees = (max((max(a.degrees()) for a in factor), default=0) for factor in (total, part))
            require_within("degree", sum(degrees), "the degree of a coefficient")
        total = ore.add(total, part) if node.kind is Kind.SUM else ore.multiply(total, part)
    return total
