"""Statements that hold on a part of the indices, in terms of plain ones."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

from hypframe.algebra import Rational
from hypframe.reading.definitions import replaced
from hypframe.reading.linear_forms import integer_value
from hypframe.reading.text.ranges import Range
from hypframe.reading.text.statements import Statement
from hypframe.reading.tree import Kind, Node


def without_pieces(statements: Sequence[Statement], index: str, sequences: int) -> list[Statement]:
    """A statement on a finite range becomes one for each index, and those on residue classes become one."""
    if not any(statement.range for statement in statements):
        return list(statements)
    general = [s for s in statements if any(term.has_name(index) for term in _terms(s))]
    unbounded = sum(
        Fraction(1, s.range.period if s.range else 1) for s in general if not s.range or s.range.high is None
    )
    # With too few equations otherwise, an upper bound only says how far the solution is of interest.
    finite = [
        s for s in general if s.range and s.range.high is not None and (unbounded >= sequences or len(_terms(s)) == 1)
    ]
    rest = [s for s in statements if not any(s is piece for piece in finite)]
    if finite:
        rest = [Statement(s, s.range or (Range(is_rest=True) if any(s is g for g in general) else None)) for s in rest]
    order = max((_order(s, index) for s in rest), default=1)
    return [*_with_classes_joined(rest, index), *(single for s in finite for single in _instances(s, index, order))]


def _terms(statement: Statement) -> list[Node]:
    return [node for side in statement for node in side.walk() if node.kind is Kind.TERM]


def _number(at: Node, value: int) -> Node:
    return at.made(Kind.NUMBER, Rational(value))


def _order(statement: Statement, index: str) -> int:
    shifts = (integer_value(replaced(term.children[0], index, _number(term, 0))) for term in _terms(statement))
    known = [steps for steps in shifts if steps is not None] or [0]
    return max(1, max(known) - min(known))


def _instances(statement: Statement, index: str, order: int) -> Iterator[Statement]:
    """Without a lower bound, a range starts at 0, or as far below as the recurrence reaches."""
    assert statement.range is not None
    assert statement.range.high is not None
    for n in statement.range.indices(min(0, statement.range.high + 1 - order) if statement.range.high <= 0 else 0):
        yield Statement(replaced(side, index, _number(side, n)) for side in statement)


def _with_classes_joined(statements: Sequence[Statement], index: str) -> list[Statement]:
    """The equations for one sequence on all residues are the cases of a Piecewise."""
    groups: dict[str, list[Statement]] = defaultdict(list)
    for statement in statements:
        if statement.range and statement.range.period > 1 and (terms := _terms(statement)):
            groups[terms[0].value].append(statement)
    joined = list(statements)
    for name, group in groups.items():
        otherwise = [
            s
            for s in statements
            if s.range and s.range.is_rest and s.range.period == 1 and [t.value for t in _terms(s)[:1]] == [name]
        ]
        position = next(k for k, s in enumerate(joined) if s is group[0])
        joined[position] = _joined(group, otherwise[:1], index)
        joined = [s for s in joined if not any(s is case for case in group + otherwise[:1])]
    return joined


def _joined(cases: Sequence[Statement], otherwise: Sequence[Statement], index: str) -> Statement:
    at, ranges = cases[0][0], [case.range for case in cases if case.range]
    period, residues = ranges[0].period, {holds.residue for holds in ranges}
    is_partition = len(residues) == len(cases) and (len(cases) == period or otherwise)
    if (
        not is_partition
        or any(holds.period != period for holds in ranges)
        or any(len(case) != 2 for case in (*cases, *otherwise))
    ):
        raise at.error(f"each residue of {index} modulo {period} needs one equation")

    def branch(case: Statement, holds: Range | None) -> Node:
        remainder = at.made(Kind.CALL, "Mod", at.made(Kind.NAME, index), _number(at, period))
        test = at.made(Kind.CALL, "Eq", remainder, _number(at, holds.residue)) if holds else at.made(Kind.NAME, "True")
        return at.made(
            Kind.CALL, "Tuple", at.made(Kind.SUM, None, case[0], at.made(Kind.NEGATIVE, None, case[1])), test
        )

    branches = [*map(branch, cases, ranges), *(branch(case, None) for case in otherwise)]
    # On its own residues, each case must hold from the common first index on.
    firsts = [r.low + (r.residue - r.low) % period for r in ranges if r.low is not None]
    if firsts and max(firsts) - min(firsts) >= period:
        raise at.error("these cases start at different indices; give the earlier terms as initial values")
    low = max(firsts) - period + 1 if firsts else None
    common = replace(ranges[0], low=low, period=1, residue=0, is_rest=low is None)
    return Statement([at.made(Kind.CALL, "Piecewise", *branches)], common)
