"""The hypergeometric solutions of one level. A system that is a single equation in disguise is solved as that."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from hypframe.algebra import Element, Ring
from hypframe.algebra.linear.matrices import Matrix, add_multiple, dot
from hypframe.algebra.polynomials.fractions import without_content
from hypframe.core.coordinates import SolvesOnClasses
from hypframe.core.field import DifferenceField
from hypframe.core.problem import Problem
from hypframe.fields.shift.expansion import RepeatedShiftExpansion, ShiftExpansion
from hypframe.solvers import closure
from hypframe.solvers.parts import chosen_engine


class HypergeometricVector(NamedTuple):
    """hyp(ratio)·vector."""

    ratio: Element
    vector: list[Element]


def solutions_of_matrix(
    field: DifferenceField, ring: Ring, matrix: Matrix, alike: int = 1
) -> list[HypergeometricVector]:
    if isinstance(field, SolvesOnClasses):
        return [HypergeometricVector(*found) for found in field.hypergeometric_vectors(ring, matrix)]
    return hypergeometric_terms(Problem.from_matrix(field, ring, matrix), alike)


def hypergeometric_terms(problem: Problem, alike: int = 1) -> list[HypergeometricVector]:
    """A basis of the hypergeometric solutions of a system, with one of each set of conjugates.

    The caller knows that each is one of `alike` independent ones, whose ratios have the same leading term.
    """
    chain = _in_first_unknown(problem.matrix, problem.ring)
    if chain is None:
        return _solutions(problem, alike)
    *unknowns, equation = chain
    coefficients = [equation.get(k, problem.ring.zero) for k in range(len(chain))]
    scalar = Problem.from_coefficients(problem.field, coefficients)
    return [_vector_of(ratio, entry, unknowns) for ratio, (entry,) in _solutions(scalar, alike)]


def _solutions(problem: Problem, alike: int) -> list[HypergeometricVector]:
    engine = chosen_engine(problem.field)
    # With parameters it saves more to specialise them first, which takes the field's own expansion.
    if alike > 1 and engine.expansion == ShiftExpansion() and not problem.ring.parameters:
        engine = replace(engine, expansion=RepeatedShiftExpansion(times=alike))
    spaces = closure.solve(engine, problem, closure=True)
    return [HypergeometricVector(ratio.value, list(vector)) for space in spaces for ratio, vector in space.basis()]


def _in_first_unknown(matrix: Matrix, ring: Ring) -> Matrix | None:
    """Each Y_j as an operator applied to Y_0, and last the equation of Y_0; None unless row j ends at Y_(j+1).

    A companion matrix has that shape, and so do its quotients. Nothing swells, since each row gives the next unknown.
    """
    if any(max(row) != j + 1 for j, row in enumerate(matrix[:-1])):
        return None
    operators: Matrix = [{0: ring.one}]
    for j, row in enumerate(matrix):
        rest = {k + 1: c.shift() for k, c in operators[j].items()}
        for i in (i for i in row if i <= j):
            add_multiple(rest, -row[i], operators[i])
        operators.append({k: c / row.get(j + 1, 1) for k, c in rest.items()})
    return operators


def _vector_of(ratio: Element, entry: Element, unknowns: Sequence[dict[int, Element]]) -> HypergeometricVector:
    """The solution whose first entry is hyp(ratio)·entry, with polynomial entries."""
    shifts = [entry]
    for _ in unknowns[1:]:
        shifts.append(ratio * shifts[-1].shift())
    vector = without_content([dot(operator, shifts, ratio.ring) for operator in unknowns], ratio.ring)
    factor = vector[0] / entry
    return HypergeometricVector(ratio * factor / factor.shift(), vector)
