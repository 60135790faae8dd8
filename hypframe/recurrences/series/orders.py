"""One system for all the coefficients of a solution.

If τ(Z) = M·Z has no pole, then τ(Z_k) = M_0·Z_k + M_1·Z_(k-1) + ... for the coefficients of ε^k. With the highest order
first, that is a block triangular system with M_0 all along its diagonal. So M_0 is solved once, and reduction of order
lifts each order from those below it.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

from hypframe.algebra import Ring
from hypframe.algebra.difference.sequences import first_regular_index
from hypframe.algebra.linear.matrices import (
    Echelon,
    Matrix,
    Row,
    dependencies,
    echelon,
    multiply,
    row_times,
    shift_matrix,
)
from hypframe.core.field import DifferenceField
from hypframe.recurrences.closing.opaque_sides import OpaqueSide
from hypframe.recurrences.closing.reduction import entries
from hypframe.recurrences.closing.search import HypergeometricVector, solutions_of_matrix
from hypframe.symbolic.values import index_symbol


def stacked(coefficients: Sequence[Matrix], width: int, order: int) -> Matrix:
    """The rows that give one order of a product with these coefficients, from all orders of its other factor."""
    count = len(coefficients)
    rows: Matrix = [{} for _ in coefficients[0]]
    for power, matrix in enumerate(coefficients[: order + 1]):
        for row, own in zip(rows, matrix, strict=True):
            row.update({(count - 1 - order + power) * width + j: entry for j, entry in own.items()})
    return rows


class OrderSystem(NamedTuple):
    """From `start` on, τ(U) = matrix·U + the sides, where U = coordinates·(all orders).

    The answer is readout·U, plus what the `direct` sides add to it at the same index.
    """

    ring: Ring
    matrix: Matrix
    readout: Matrix
    coordinates: Matrix
    sides: list[OpaqueSide]
    start: int
    direct: Sequence[OpaqueSide] = ()

    def seen_by(self, readout: Matrix) -> OrderSystem:
        """The least quotient that gives these forms. It has a closed form if and only if they have."""
        span, waiting = Echelon(len(self.matrix), ordered=True), list(readout)
        for row in waiting:
            if span.add(row) is None:
                waiting.append(row_times(shift_matrix([row])[0], self.matrix))
        pivots, basis = sorted(span.rows), self._boxed(span.basis())
        on_pivots = self._selection(pivots)
        return OrderSystem(
            self.ring,
            multiply(multiply(shift_matrix(basis), self.matrix), on_pivots),
            multiply(readout, on_pivots),
            multiply(basis, self.coordinates),
            [side.times(shift_matrix(basis)) for side in self.sides],
            self._past(basis),
        )

    def transients(self) -> Matrix:
        """The linear forms that hold nothing but the sides after one step."""
        return shift_matrix(self._boxed(dependencies(self.matrix, len(self.matrix))), -1)

    def without(self, transients: Matrix) -> OrderSystem:
        """Each eliminates its highest order, so that the matrix stays block triangular."""
        solved = echelon(transients, len(self.matrix), ordered=True)
        kept = solved.free_columns()
        on_kept = self._selection(kept)
        inclusion = list(on_kept)
        for pivot, row in solved.rows.items():
            inclusion[pivot] = row_times({j: -c for j, c in row.items()}, on_kept)
        # U = inclusion·(the kept coordinates) + the sides of the step before.
        earlier = [self._one_step_back(side, solved) for side in self.sides]
        rows = [self.matrix[j] for j in kept]
        sides = [side._replace(column=[side.column[j] for j in kept]) for side in self.sides]
        sides += [side.times(rows) for side in earlier]
        columns = [dict(enumerate(side.column)) for side in earlier]
        return OrderSystem(
            self.ring,
            multiply(rows, inclusion),
            multiply(self.readout, inclusion),
            [self.coordinates[j] for j in kept],
            [side for side in sides if any(side.column)],
            self._past([*self.matrix, *inclusion, *columns]) + 1,
            [*self.direct, *(side.times(self.readout) for side in earlier)],
        )

    def _one_step_back(self, side: OpaqueSide, transients: Echelon) -> OpaqueSide:
        """What a side leaves in each transient, which stands at its pivot."""
        at_pivots = {min(row): row for row in transients.basis()}
        rows = self._boxed([at_pivots.get(j, {}) for j in range(len(self.matrix))])
        n = index_symbol(self.ring)
        return OpaqueSide(side.expr.subs(n, n - 1), [entry.shift(-1) for entry in side.column]).times(rows)

    def _selection(self, columns: Sequence[int]) -> Matrix:
        return [{columns.index(j): self.ring.one} if j in columns else {} for j in range(len(self.matrix))]

    def _boxed(self, rows: Sequence[Row]) -> Matrix:
        return [{j: self.ring(c) for j, c in row.items()} for row in rows]

    def _past(self, matrix: Matrix) -> int:
        return first_regular_index({entry.denominator for entry in entries(matrix)}, self.start)


class BlockSearch:
    """Hypergeometric solutions of block triangular systems, in which the same blocks come again and again."""

    def __init__(self) -> None:
        self._known: list[tuple[Ring, Matrix, list[HypergeometricVector]]] = []

    def __call__(
        self, field: DifferenceField, ring: Ring, matrix: Matrix, alike: int = 1
    ) -> list[HypergeometricVector]:
        """Those of the first block on the diagonal that has any together with the blocks before it."""
        for size in _block_ends(matrix):
            block = [{j: entry for j, entry in row.items() if j < size} for row in matrix[:size]]
            found = next((terms for own, known, terms in self._known if own == ring and known == block), None)
            if found is None:
                found = solutions_of_matrix(field, ring, block, alike)
                self._known.append((ring, block, found))
            if found:
                zeros = len(matrix) - size
                return [HypergeometricVector(r, [*vector, *[r.ring.zero] * zeros]) for r, vector in found]
        return []


def _block_ends(matrix: Matrix) -> list[int]:
    """The sizes for which the later rows have no entry in the earlier columns."""
    leftmost = list(accumulate((min(row) for row in reversed(matrix)), min))[::-1]
    return [size for size in range(1, len(matrix) + 1) if size == len(matrix) or leftmost[size] >= size]
