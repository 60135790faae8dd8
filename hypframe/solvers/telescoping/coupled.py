"""Parametrised telescoping for the entries of a system, without uncoupling it.

Let τ(Y) = M·Y. A combination f·Y is the difference of g·Y if τ(g)·M - g = f. The unknowns are taken block by block
along the triangular structure of M, and each block's solutions become the right-hand sides of the next. A block of
one unknown goes to Gosper's form, and a larger one to the engine.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from hypframe.algebra import Element, Ring
from hypframe.algebra.linear.matrices import Matrix, SparseRow, add_multiple, dot, row_times
from hypframe.core.difference_ring import DifferenceRing
from hypframe.solvers.telescoping.gosper import gosper_combinations
from hypframe.solvers.telescoping.parametrised import block_combinations


class Telescoping(NamedTuple):
    """Σ weights[i]·summands[i] = τ(g)·M - g, for constant weights and the `antidifference` g."""

    weights: list[Element]
    antidifference: SparseRow


def coupled_combinations(field: DifferenceRing, ring: Ring, matrix: Matrix, summands: Matrix) -> list[Telescoping]:
    """A basis of all solutions, for a field in one variable."""
    size, count = len(matrix), len(summands)
    # Each row holds what is left of a right-hand side, then the part of g that is known, then the weights.
    rows = [summand | {2 * size + i: ring.one} for i, summand in enumerate(summands)]
    for block in _blocks(matrix):
        if not any(column >= 2 * size for row in rows for column in row):
            return []
        found = []
        for vector in _on_block(field, ring, matrix, block, rows):
            row = row_times({i: c for i, c in enumerate(vector[len(block) :]) if c}, rows)
            for unknown, g in zip(block, vector, strict=False):
                if g:
                    add_multiple(row, -g.shift(), matrix[unknown])
                    add_multiple(row, g, {unknown: ring.one, size + unknown: ring.one})
            found.append(row)
        rows = found
    return [
        Telescoping(
            [row.get(2 * size + i, ring.zero) for i in range(count)],
            {column - size: c for column, c in row.items() if size <= column < 2 * size},
        )
        for row in rows
    ]


def _on_block(
    field: DifferenceRing, ring: Ring, matrix: Matrix, block: Sequence[int], rows: Matrix
) -> list[list[Element]]:
    """The vectors (g on the block, a constant for each row) that leave nothing of the right-hand side there."""
    sides = [[row.get(unknown, ring.zero) for unknown in block] for row in rows]
    if block[1:]:
        own = [{j: matrix[i][column] for j, column in enumerate(block) if column in matrix[i]} for i in block]
        return block_combinations(field, ring, own, sides)
    functions = [side for (side,) in sides]
    if ratio := matrix[block[0]].get(block[0]):
        return gosper_combinations(field, ratio, functions)
    units = [[ring(int(i == j)) for j in range(len(rows))] for i in range(len(rows))]
    return [[-dot(dict(enumerate(unit)), functions, ring), *unit] for unit in units]


def _blocks(matrix: Matrix) -> list[list[int]]:
    """The classes of entries whose shifts reach each other. An entry comes before all others that it reaches."""
    reached = []
    for start in range(len(matrix)):
        seen = [start]
        for entry in seen:
            seen += [column for column in matrix[entry] if column not in seen]
        reached.append(frozenset(seen))
    classes = sorted(dict.fromkeys(reached), key=len, reverse=True)
    return [[entry for entry, own in enumerate(reached) if own == reach] for reach in classes]
