"""The values of w at which a series ends: a solution is 0 outside the indices 0, ..., degree.

Such a sequence is 0 for all large n, so it is no hypergeometric solution. But where the recurrence is that of the
coefficients of a power series, it is a polynomial solution of the differential equation.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from hypframe.algebra import Element
from hypframe.algebra.difference.sequences import point
from hypframe.algebra.linear.matrices import Row, echelon
from hypframe.algebra.polynomials.fractions import without_denominators
from hypframe.solving.parameter_values.posing import ParametricProblem


class Ending(NamedTuple):
    """A value, its minimal polynomial, and a basis: `sequences[i][n][j]` is the unknown j at the index n."""

    value: Element
    polynomial: Element
    sequences: list[list[list[Element]]]


def terminating_solutions(family: ParametricProblem, degree: int) -> Iterator[Ending]:
    """The values that have more such solutions than a generic one."""
    size, ring = len(family.unknowns), family.ring
    rows, width = list(_equations(family, degree)), size * (degree + 1)
    rank, conditions = family.line.rank_drops(rows, width, ring)
    for polynomial, values in (roots for condition in conditions for roots in family.roots(condition)):
        if family.at(values[0]) is None:
            continue
        substituted = family.substitution(values[0])
        form = echelon(({j: image for j, c in row.items() if (image := substituted(ring(c)))} for row in rows), width)
        if len(form) < rank:
            basis = [_terms(vector, size, values[0]) for vector in form.kernel()]
            for value in values:
                yield Ending(value, polynomial, [[list(map(value.ring.adopt, term)) for term in own] for own in basis])


def _equations(family: ParametricProblem, degree: int) -> Iterator[Row]:
    """At each integer n, and without denominators. The column of the unknown j at the index n is n·size + j."""
    size, ring = len(family.unknowns), family.ring
    cleared = [dict(zip(own, without_denominators([*own.values()], ring), strict=True)) for own in family.equations]
    for n in range(-max(k for equation in cleared for _, k in equation), degree + 1):
        for equation in cleared:
            inside = ((j, n + k, c) for (j, k), c in equation.items() if 0 <= n + k <= degree)
            yield {index * size + j: value for j, index, c in inside if (value := c.substitute(point(ring, n)))}


def _terms(vector: Row, size: int, value: Element) -> list[list[Element]]:
    """Up to the last term that is not 0, scaled so that the first is 1."""
    scale = 1 / value.ring(vector[min(vector)])
    return [[scale * vector.get(n * size + j, 0) for j in range(size)] for n in range(max(vector) // size + 1)]
