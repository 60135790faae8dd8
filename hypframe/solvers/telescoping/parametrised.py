"""Parametrised telescoping in any field, as the rational solutions of one triangular system."""

from __future__ import annotations

from collections.abc import Sequence

from hypframe.algebra import Element, Ring
from hypframe.algebra.linear.matrices import Matrix, inverse, row_times
from hypframe.core.coordinates import SolvesOnClasses
from hypframe.core.difference_ring import DifferenceRing
from hypframe.core.problem import Problem
from hypframe.solvers.parts import engine_for
from hypframe.solvers.rational import rational_solutions
from hypframe.strategies.versions import VersionII


def telescoping_combinations(
    field: DifferenceRing, ratio: Element, functions: Sequence[Element]
) -> list[list[Element]]:
    """A basis of the vectors (g, c_1, ..., c_m) with constants c_i and ratio·τ(g) - g = Σ c_i·functions[i].

    These are the rational solutions of that equation together with τ(c_i) = c_i.
    """
    return block_combinations(field, ratio.ring, [{0: ratio}], [[function] for function in functions])


def block_combinations(
    field: DifferenceRing, ring: Ring, matrix: Matrix, sides: Sequence[Sequence[Element]]
) -> list[list[Element]]:
    """The same for a row g with τ(g)·matrix - g = Σ c_i·sides[i]. The matrix must be invertible."""
    size = len(matrix)
    constants = [{size + i: ring.one} for i in range(len(sides))]
    transposed = [{i: row[j] for i, row in enumerate(matrix) if j in row} for j in range(size)]
    right = [{i: side[j] for i, side in enumerate(sides, size) if side[j]} for j in range(size)]
    solved = inverse(transposed, ring)
    assert solved is not None
    forward = [row | row_times(row, right) for row in solved] + constants
    if isinstance(field, SolvesOnClasses):
        return field.rational_vectors(ring, forward)
    backward = [row | {i: -f for i, f in own.items()} for row, own in zip(transposed, right, strict=True)]
    problem, engine = Problem.from_matrix(field, ring, forward, backward + constants), engine_for(field)
    return rational_solutions(problem, VersionII().bounds(problem), engine.expansion, engine.solver)
