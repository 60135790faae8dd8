"""Operators, from their coefficients, from text such as S^2 + x*S - 3, or from a recurrence."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from hypframe.algebra import Ring
from hypframe.algebra.difference import ore
from hypframe.base.errors import InputError, ReadingWarning
from hypframe.base.limits import require_within
from hypframe.base.warning import warn
from hypframe.core.field import DifferenceField
from hypframe.reading.constants import warn_of_indices_in
from hypframe.reading.context import Context, field_context, field_ring
from hypframe.reading.equations import Recurrence
from hypframe.reading.evaluation import Evaluator
from hypframe.reading.field_choice import USUAL_VARIABLES, read_in_field, settle_field
from hypframe.reading.text.statements import declared_parameters
from hypframe.reading.text.tables import is_recurrence
from hypframe.reading.text.tokens import cleaned
from hypframe.reading.tree import Kind, Node
from hypframe.reading.values import as_tree

SHIFT_NAMES = ("τ", "tau", "S")
_OTHER_SHIFT = re.compile(r"[A-HJ-Z](?:_?[a-z])?|sigma|σ|s")  # as in N^2 - n, E - 1 or Sn - n


class ExactOperator(NamedTuple):
    """Σ coefficients[k]·τ^k."""

    field: DifferenceField
    ring: Ring
    coefficients: ore.Ore


def read_operator(value: object, field: DifferenceField | None) -> ExactOperator:
    if isinstance(value, str):
        return _read_text(value, field)
    if isinstance(value, (Mapping, set, bytes)) or not isinstance(value, Iterable):
        raise InputError(f"an operator is a list of coefficients, or text such as 'S^2 - x', not {value!r}")
    labelled = [(f"coefficient {k}", coefficient) for k, coefficient in enumerate(value)]
    require_within("order", len(labelled) - 1, "the order of the operator")
    field, ring, coefficients = read_in_field(labelled, field)
    return ExactOperator(field, ring, ore.trimmed(coefficients))


def recurrence_operator(recurrence: Recurrence) -> ExactOperator:
    if len(recurrence.unknowns) > 1 or len(recurrence.equations) > 1 or recurrence.forcing:
        raise InputError("an operator comes from one homogeneous equation in one sequence")
    equation, ring = recurrence.equations[0], recurrence.ring
    order = max(steps for _, steps in equation)
    require_within("order", order, "the order of the recurrence")
    return ExactOperator(recurrence.field, ring, [equation.get((0, k), ring.zero) for k in range(order + 1)])


def is_recurrence_text(value: object) -> bool:
    return isinstance(value, str) and is_recurrence(cleaned(value))


def _read_text(value: str, field: DifferenceField | None) -> ExactOperator:
    """The shift is the first of τ, tau and S that occurs and is not a parameter or a variable."""
    context = Context() if field is None else field_context(field)
    value, parameters = declared_parameters(cleaned(value))
    context.declare(parameters)
    taken = [*parameters, *(() if field is None else (*context.variables, *field_ring(field).parameters))]
    tree = as_tree(value, "", context.symbols, [*taken, *SHIFT_NAMES, *(USUAL_VARIABLES if field is None else ())])
    names = {node.value for node in tree.walk() if node.kind is Kind.NAME}
    shift = next((name for name in SHIFT_NAMES if name in names and name not in taken), None)
    context.symbols.pop(shift or "", None)
    glued = {name for name in names - {*taken} for own in SHIFT_NAMES if own in (name[1:], name[:-1])}
    if shift is None and (other := sorted(filter(_OTHER_SHIFT.fullmatch, names - {*taken}))):
        warn(ReadingWarning(f"{other[0]} is not read as the shift, so the order is 0. Write S or τ for the shift"))
    else:
        warn_of_indices_in(glued, SHIFT_NAMES)

    def marked(node: Node) -> Node:
        if node.kind is Kind.NAME and node.value == shift:
            return node.made(Kind.TERM, shift)
        return node._replace(children=tuple(map(marked, node.children)))

    field, evaluator, (tree,) = settle_field(context, [marked(tree)], field, parameters)
    return ExactOperator(field, evaluator.ring, _evaluate(tree, evaluator))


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
