"""Splitting off right factors of order 1, again and again, while the quotient stays a small system.

As an operator, the quotient by R has a shifted copy of R's apparent singularities for each of its own
orders. As a system it has only one. Its coordinates are Z_j = (τ^j - its remainder modulo R)(y),
for j from the order of R on. The first of them is R(y), so its ratio gives the next factor.
"""

from __future__ import annotations

from collections.abc import Sequence

from hypframe.algebra import Element
from hypframe.algebra.difference import ore
from hypframe.algebra.linear.matrices import ONE, Matrix, add_multiple
from hypframe.algebra.linear.pencils import uncouple
from hypframe.core.engine import Engine
from hypframe.core.problem import Problem, polynomial_rows
from hypframe.solvers.closure import solve


class _Quotient(Problem):
    """The system of a quotient, which keeps the apparent singularities of the problem before it."""

    def __init__(self, before: Problem, matrix: Matrix) -> None:
        super().__init__(before.field, *polynomial_rows(matrix, before.ring), order=1)
        self.matrix = matrix
        self._likely_primes = [orbit.prime(k).value for orbit in before.orbits for k in {0, orbit.last}]


def peeled(source: Problem, engine: Engine) -> tuple[ore.Ore, list[ore.Ore]]:
    """(Q, [F_1, ..., F_k]) with monic source = Q·F_k···F_1, where Q has no right factor of order 1."""
    ring, problem, matrix = source.ring, source, source.matrix
    factors: list[ore.Ore] = []
    while matrix and (solutions := _companion_solutions(problem, engine)):
        while solutions:
            (ratio, (first, *rest)), *solutions = solutions
            factors.append([-ratio * first.shift() / first, ring.one])
            weights = [entry / first for entry in rest]
            matrix = _quotient(matrix, weights)
            solutions = [(r, [e - w * v[0] for e, w in zip(v[1:], weights, strict=True)]) for r, v in solutions]
        if matrix:
            problem = _Quotient(problem, matrix)
    return (uncouple(matrix, {0: ring.one}, ring) if matrix else [ring.one]), factors


def _companion_solutions(problem: Problem, engine: Engine) -> list[tuple[Element, list[Element]]]:
    """The hypergeometric solutions of `problem.matrix`, each as its ratio and its vector."""
    solutions = []
    for ratio, vector in (term for space in solve(engine, problem, closure=False) for term in space.basis()):
        # For an operator the vector is (y, τy, ...), and the multipliers are proportional to τ^k(h)/h.
        scales = problem.multipliers(ratio)[:-1]
        solutions.append(
            (ratio.value, [y.shift(k) * scale / scales[0] for k, scale in enumerate(scales) for y in vector])
        )
    return solutions


def _quotient(matrix: Matrix, weights: Sequence[Element]) -> Matrix:
    """The system for Z_j - weights[j]·Z_0. The first row of the matrix is τ(Z_0) = Z_1 + u·Z_0."""
    rows = [{column - 1: entry for column, entry in row.items() if column} for row in matrix[1:]]
    for row, weight in zip(rows, weights, strict=True):
        if weight:
            add_multiple(row, -ONE, {0: weight.shift()})
    return rows
