"""Statements that define a parameter, as q = 1 - p, or a coefficient, as K(n) = n + 1, are put into the others."""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from functools import partial

from hypframe.base.errors import ReadingWarning
from hypframe.base.limits import require_within
from hypframe.base.warning import warn
from hypframe.reading.text.statements import Statement
from hypframe.reading.tree import Kind, Node


def with_parameter_values(statements: Sequence[Statement], index: str) -> list[Statement]:
    remaining = [_solved_for_a_name(statement, index) for statement in statements]
    while binding := next((s for s in remaining if _is_binding(s, index)), None):
        name, value = binding
        if not any(side.has_name(name.value) for s in remaining for side in s if s is not binding):
            raise name.error(f"{name.value} occurs nowhere else; an initial value is written as in a(0) = 1")
        remaining = _put_in(binding, remaining, partial(replaced, name=name.value, value=value))
    return remaining


def with_function_values(statements: Sequence[Statement], index: str, unknowns: Collection[str]) -> list[Statement]:
    """Where no unknowns are named and the equations are a linear system as they stand, each sequence stays one."""
    remaining, is_needed, doubts = list(statements), bool(unknowns), list[str]()
    while definition := next((s for s in remaining if _defines_function(s, remaining, index, unknowns)), None):
        head = definition[0]
        uses = (side for s in remaining for side in s if s is not definition)
        is_needed |= head.children[0].value != index or any(_is_coefficient(head.value, side) for side in uses)
        doubts += _beyond_its_range(definition, remaining)
        remaining = _put_in(definition, remaining, partial(_applied, definition))
    for doubt in doubts if is_needed else ():
        warn(ReadingWarning(doubt))
    return remaining if is_needed else list(statements)


def _beyond_its_range(definition: Statement, statements: Sequence[Statement]) -> list[str]:
    """A doubt if the definition starts late, and an equation that uses it does not."""
    name = definition[0].value
    starts = [
        (s.range and s.range.low) or 0 for s in statements if any(t.value == name for side in s for t in _terms(side))
    ]
    low = (definition.range and definition.range.low) or 0
    is_late = low > max(1, min(starts))
    return [f"the definition of {name} is also used below {low}. Give the equations that range too"] * is_late


def replaced(tree: Node, name: str, value: Node) -> Node:
    """With the value for each free occurrence of the name."""
    if tree.kind is Kind.NAME and tree.value == name:
        return value
    if tree.kind is Kind.SYMPY and tree.has_name(name):
        from hypframe.reading.sympy_trees import with_tree_for

        return with_tree_for(tree, name, value)
    kept = 0
    if tree.is_big_operator():
        body, own, *_ = tree.children
        kept = 2 * (own.value == name)
        if not kept and body.has_name(name) and value.has_name(own.value):
            raise tree.error(f"{own.value} is the index of this sum, and stands in the value of {name}; rename one")
    return tree._replace(children=(*tree.children[:kept], *(replaced(c, name, value) for c in tree.children[kept:])))


def _put_in(definition: Statement, statements: Sequence[Statement], change: Callable[[Node], Node]) -> list[Statement]:
    changed = [Statement(map(change, s), s.range) for s in statements if s is not definition]
    sides = [side for statement in changed for side in statement]
    require_within("terms", sum(1 for side in sides for _ in side.walk()), "the size of the equations")
    require_within("nesting", max(map(_depth, sides), default=0) // 3, "the depth of nested brackets and powers")
    return changed


def _depth(tree: Node) -> int:
    return 1 + max(map(_depth, tree.children), default=0)


def _solved_for_a_name(statement: Statement, index: str) -> Statement:
    """q = 1 - p for p + q = 1."""
    left = statement[0]
    if len(statement) != 2 or left.kind is not Kind.SUM or any(s.has_terms() or s.has_name(index) for s in statement):
        return statement
    *others, last = left.children
    return Statement([last, left.made(Kind.SUM, None, statement[1], *(o.made(Kind.NEGATIVE, None, o) for o in others))])


def _is_binding(statement: Statement, index: str) -> bool:
    if len(statement) != 2 or statement[0].kind is not Kind.NAME or statement[0].value == index:
        return False
    return not (statement[1].has_terms() or statement[1].has_name(statement[0].value))


def _defines_function(statement: Statement, among: Sequence[Statement], index: str, unknowns: Collection[str]) -> bool:
    """K(m) = m + 1 does, unless K has other values or an equation of its own. Then it is a value at one index."""
    head, holds = statement[0], statement.range
    if len(statement) != 2 or head.kind is not Kind.TERM or head.children[0].kind is not Kind.NAME:
        return False
    if head.value in unknowns or statement[1].has_terms() or (holds and (holds.high is not None or holds.period > 1)):
        return False
    others = [s for s in among if s is not statement]
    general = [s for s in others if any(term.has_name(index) for side in s for term in _terms(side))]
    sequences = {term.value for s in general for side in s for term in _terms(side)} - {head.value}
    has_values = any(s[0].kind is Kind.TERM and s[0].value == head.value and s not in general for s in others)
    is_general = head.children[0].value == index or statement[1].has_name(head.children[0].value)
    return bool(sequences) and not has_values and is_general and len(general) <= len(sequences)


def _terms(tree: Node) -> list[Node]:
    return [node for node in tree.walk() if node.kind is Kind.TERM]


def _is_coefficient(name: str, tree: Node) -> bool:
    """Whether a term of this name stands where one of an unknown could not."""
    for node in tree.walk():
        holding = [child for child in node.children if child.has_terms()]
        is_linear = node.kind in (Kind.SUM, Kind.NEGATIVE) or (node.kind is Kind.PRODUCT and len(holding) == 1)
        if not is_linear and any(term.value == name for child in holding for term in _terms(child)):
            return True
    return False


def _applied(definition: Statement, tree: Node) -> Node:
    head, body = definition
    tree = tree._replace(children=tuple(_applied(definition, child) for child in tree.children))
    is_use = tree.kind is Kind.TERM and tree.value == head.value
    return replaced(body, head.children[0].value, tree.children[0]) if is_use else tree
