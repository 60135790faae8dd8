"""Reduction of order: a system modulo the span of its hypergeometric solutions."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from hypframe.algebra import Element, Ring
from hypframe.algebra.difference.sequences import value_at
from hypframe.algebra.linear.matrices import Matrix, dot, echelon, inverse, multiply, row_times, shift_matrix, sparse
from hypframe.algebra.number_fields.extensions import coordinates, dual_basis
from hypframe.core.field import DifferenceField
from hypframe.core.problem import Problem
from hypframe.recurrences.closing.opaque_sides import OpaqueSide
from hypframe.recurrences.closing.search import HypergeometricVector


class Mode(NamedTuple):
    """A hypergeometric solution hyp(ratio)·vector, standing for all its conjugates.

    Its share of Y is the trace of g·vector, where τ(g) = ratio·g + coupling·Z. Here g = Σ duals[b]·c[b], for the
    coordinates c of Y that `own` picks out.
    """

    ratio: Element
    vector: list[Element]
    duals: list[Element]
    own: slice
    coupling: dict[int, Element]


class Subsystem(NamedTuple):
    """Σ g[j]·vectors[j] is a solution wherever τ(g) = matrix·g."""

    matrix: Matrix
    vectors: list[list[Element]]


class LevelBlock(NamedTuple):
    """A subsystem in a level. The coordinates g of Y that `own` picks out have τ(g) = matrix·g + coupling·Z."""

    matrix: Matrix
    vectors: list[list[Element]]
    own: slice
    coupling: Matrix


class Level:
    """Y is the sum of the shares of its modes and blocks, and of Z in the `free` coordinates.

    Z = projection·Y satisfies τ(Z) = quotient·Z.
    """

    def __init__(
        self,
        field: DifferenceField,
        ring: Ring,
        matrix: Matrix,
        terms: Sequence[HypergeometricVector],
        subsystems: Sequence[Subsystem] = (),
    ) -> None:
        """`terms` are independent hypergeometric solutions, and the `subsystems` are independent of them."""
        self.problem = Problem.from_matrix(field, ring, matrix)
        self.terms = terms
        # The conjugates of a vector span the same space as its coordinates over the constants.
        spanning = [
            sparse(part) for _, vector in terms for part in zip(*(coordinates(e, ring) for e in vector), strict=True)
        ]
        spanning += [sparse(vector) for subsystem in subsystems for vector in subsystem.vectors]
        is_whole = len(spanning) == len(matrix)
        span = echelon([{j: ring.one} for j in range(len(matrix))] if is_whole else spanning, len(matrix), ordered=True)
        self._pivots, self.free = sorted(span.rows), span.free_columns()
        # Z_f = Y_f - Σ_p row_p[f]·Y_p vanishes on the span, whose echelon row for the pivot p is row_p.
        self.projection = [
            {f: ring.one} | {p: -ring(row[f]) for p, row in span.rows.items() if f in row} for f in self.free
        ]
        # τ(Y) = matrix·(the shares) + on_free·Z, and τ(projection) annihilates the first term.
        on_free = [{index: row[f] for index, f in enumerate(self.free) if f in row} for row in matrix]
        self.quotient = multiply(shift_matrix(self.projection), on_free)
        self._on_pivots = [{b: vector[p] for b, vector in enumerate(spanning) if p in vector} for p in self._pivots]
        self.modes: list[Mode] = []
        for ratio, vector in terms:
            duals, first = dual_basis(ratio.ring, ring), self.modes[-1].own.stop if self.modes else 0
            own = slice(first, first + len(duals))
            driving = multiply(shift_matrix(self._weights[own]), on_free) if self.free else []
            self.modes.append(Mode(ratio, vector, duals, own, row_times(sparse(duals), driving) if driving else {}))
        self.blocks: list[LevelBlock] = []
        first = self.modes[-1].own.stop if self.modes else 0
        for own_matrix, vectors in subsystems:
            own = slice(first, first := first + len(vectors))
            driving = multiply(shift_matrix(self._weights[own]), on_free) if self.free else [{} for _ in vectors]
            self.blocks.append(LevelBlock(own_matrix, vectors, own, driving))

    @cached_property
    def _weights(self) -> Matrix:
        """As functions of n they are long, and the last level needs them at one index only."""
        weights = self._coordinate_forms(self._on_pivots)
        assert weights is not None  # independent solutions are independent over the field
        return weights

    def weights_at(self, n: int) -> Matrix | None:
        """The linear forms that give the coordinates of Y(n); None if the state cannot be split there."""
        if any(value_at(entry, n) is None for entry in entries(self.projection)):
            return None
        values = [{b: value for b, entry in row.items() if (value := value_at(entry, n))} for row in self._on_pivots]
        return self._coordinate_forms(values)

    def _coordinate_forms(self, on_pivots: Matrix) -> Matrix | None:
        """They give the c_b in Y = Σ c_b·spanning[b] + Z, from the pivots alone, where Z is 0."""
        solved = inverse(on_pivots, self.problem.ring)
        return solved and [{self._pivots[index]: entry for index, entry in row.items()} for row in solved]

    def driving(self, mode: Mode, side: OpaqueSide) -> Element:
        """The factor of the side in τ(g)."""
        return dot(sparse(mode.duals), side.times(shift_matrix(self._weights[mode.own])).column, mode.ratio.ring)

    def block_driving(self, block: LevelBlock, side: OpaqueSide) -> list[Element]:
        """Its factor in each coordinate of a block."""
        return side.times(shift_matrix(self._weights[block.own])).column

    def block_singularities(self) -> Iterator[Element]:
        """Beyond their zeros, each step of a block can be taken both ways."""
        for block in self.blocks:
            matrices = (block.matrix, inverse(block.matrix, self.problem.ring) or [], map(sparse, block.vectors))
            yield from (entry.denominator for matrix in matrices for entry in entries(matrix))

    def passed_on(self, sides: Sequence[OpaqueSide]) -> list[OpaqueSide]:
        """What they add to the quotient."""
        images = (side.times(shift_matrix(self.projection)) for side in sides)
        return [side for side in images if any(side.column)]

    def summation_singularities(self) -> Iterator[Element]:
        """What must not vanish in the range of the sums that lift solutions of the quotient."""
        yield from (entry.denominator for entry in entries([*self.projection, *self._weights, *self.quotient]))
        yield from (mode.ratio.numerator for mode in self.modes if mode.coupling)


def entries(matrix: Iterable[dict[int, Element]]) -> Iterator[Element]:
    """The entries that a sparse matrix stores."""
    return (entry for row in matrix for entry in row.values())
