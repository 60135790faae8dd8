"""Reduction of order: a system modulo the span of its hypergeometric solutions."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from hypframe.algebra import Element, Ring
from hypframe.algebra.linear.matrices import Matrix, dot, echelon, inverse, multiply, row_times, shift_matrix, sparse
from hypframe.algebra.number_fields.extensions import coordinates, dual_basis
from hypframe.core.field import DifferenceField
from hypframe.core.problem import Problem
from hypframe.core.spaces import ExactSolution
from hypframe.fields.shift.expansion import RepeatedShiftExpansion, ShiftExpansion
from hypframe.recurrences.closing.opaque_sides import OpaqueSide
from hypframe.solvers import closure
from hypframe.solvers.parts import engine_for


class Mode(NamedTuple):
    """A hypergeometric solution hyp(ratio)·vector, standing for all its conjugates.

    Its share of Y is the trace of g·vector, where τ(g) = ratio·g + coupling·Z and
    g = Σ duals[b]·weights[b]·Y.
    """

    ratio: Element
    vector: list[Element]
    duals: list[Element]
    weights: Matrix
    coupling: dict[int, Element]

    def driven_by(self, side: OpaqueSide) -> Element:
        """The factor of the side in τ(g)."""
        return dot(sparse(self.duals), side.times(shift_matrix(self.weights)).column, self.ratio.ring)


class Level:
    """Y is the sum of its modes' shares and of Z in the `free` coordinates.

    Z = projection·Y satisfies τ(Z) = quotient·Z.
    """

    def __init__(
        self, field: DifferenceField, ring: Ring, matrix: Matrix, terms: Sequence[ExactSolution] | None = None
    ) -> None:
        """`terms` are its hypergeometric solutions, if they are known."""
        self.problem = Problem.from_matrix(field, ring, matrix)
        self.terms = terms = hypergeometric_terms(self.problem) if terms is None else terms
        # The conjugates of a vector span the same space as its coordinates over the constants.
        spanning = [
            sparse(part) for _, vector in terms for part in zip(*(coordinates(e, ring) for e in vector), strict=True)
        ]
        span = echelon(spanning, len(matrix), ordered=True)
        pivots, self.free = sorted(span.rows), span.free_columns()
        # Z_f = Y_f - Σ_p row_p[f]·Y_p vanishes on the span, whose echelon row for the pivot p is row_p.
        self.projection = [
            {f: ring.one} | {p: -ring(row[f]) for p, row in span.rows.items() if f in row} for f in self.free
        ]
        # τ(Y) = matrix·(the shares) + on_free·Z, and τ(projection) annihilates the first term.
        on_free = [{index: row[f] for index, f in enumerate(self.free) if f in row} for row in matrix]
        self.quotient = multiply(shift_matrix(self.projection), on_free)
        remaining = iter(_coefficient_forms(spanning, pivots, ring))
        self.modes = []
        for ratio, vector in terms:
            duals = dual_basis(ratio.ring, ring)
            weights = [next(remaining) for _ in duals]
            coupling = row_times(sparse(duals), multiply(shift_matrix(weights), on_free))
            self.modes.append(Mode(ratio.value, list(vector), duals, weights, coupling))

    def passed_on(self, sides: Sequence[OpaqueSide]) -> list[OpaqueSide]:
        """What they add to the quotient."""
        images = (side.times(shift_matrix(self.projection)) for side in sides)
        return [side for side in images if any(side.column)]

    def coordinate_entries(self) -> list[Element]:
        """What must be finite at an index to split the state there."""
        return list(entries([*self.projection, *(row for mode in self.modes for row in mode.weights)]))

    def summation_singularities(self) -> Iterator[Element]:
        """What must not vanish in the range of the sums that lift solutions of the quotient."""
        yield from (entry.denominator for entry in (*self.coordinate_entries(), *entries(self.quotient)))
        yield from (mode.ratio.numerator for mode in self.modes if mode.coupling)


def hypergeometric_terms(problem: Problem, alike: int = 1) -> list[ExactSolution]:
    """A basis of the hypergeometric solutions, with one of each set of conjugates.

    The caller knows that each is one of `alike` independent ones, whose ratios have the same leading term.
    """
    engine = engine_for(problem.field)
    # With parameters it saves more to specialise them first, which takes the field's own expansion.
    if alike > 1 and engine.expansion == ShiftExpansion() and not problem.ring.parameters:
        engine = replace(engine, expansion=RepeatedShiftExpansion(times=alike))
    spaces = closure.solve(engine, problem, closure=True)
    return [term for space in spaces for term in space.basis()]


def _coefficient_forms(spanning: Matrix, pivots: list[int], ring: Ring) -> Matrix:
    """The linear forms that give the c_b in Y = Σ c_b·spanning[b] + Z. They use the pivots alone, where Z is 0."""
    on_pivots = [{b: vector[p] for b, vector in enumerate(spanning) if p in vector} for p in pivots]
    solved = inverse(on_pivots, ring)
    assert solved is not None  # independent solutions are independent over the field
    return [{pivots[index]: entry for index, entry in row.items()} for row in solved]


def entries(matrix: Iterable[dict[int, Element]]) -> Iterator[Element]:
    """The entries that a sparse matrix stores."""
    return (entry for row in matrix for entry in row.values())
