"""The maps between the solutions of two systems are the solutions of a third.

X takes the solutions of τ(Y) = A·Y to those of τ(Z) = B·Z exactly if τ(X) = B·X·A⁻¹. For two operators, the first row
of X holds the coefficients of the operator that does so.
"""

from __future__ import annotations

from hypframe.algebra import Element
from hypframe.algebra.linear.matrices import Matrix
from hypframe.core.engine import Engine
from hypframe.core.problem import Problem
from hypframe.solvers.rational import rational_solutions
from hypframe.strategies.growth import ValuationGrowth
from hypframe.strategies.versions import VersionII


def system_of_maps(source: Problem, target: Problem) -> Problem:
    """Its unknowns are the entries of X, row by row."""
    forward, backward = _product(target.matrix, source.inverse), _product(target.inverse, source.matrix)
    return Problem.from_matrix(source.field, source.ring, forward, backward)


def rational_maps(system: Problem, engine: Engine, is_near: bool = False) -> list[list[Element]]:
    """If the singularities of the two systems lie near each other, sharper bounds on the denominator do not pay."""
    bounds = VersionII(cuts=[] if is_near else [ValuationGrowth()]).bounds(system)
    return rational_solutions(system, bounds, engine.expansion, engine.solver)


def _product(left: Matrix, right: Matrix) -> Matrix:
    """X -> left·X·right."""
    width = len(right)
    columns = [{k: row[j] for k, row in enumerate(right) if j in row} for j in range(width)]
    return [
        {p * width + q: a * b for p, a in row.items() for q, b in column.items()} for row in left for column in columns
    ]
