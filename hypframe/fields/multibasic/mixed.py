"""The degree bound in the shift variable x, when there are scaled variables y too.

The coefficient of the leading power of y does not bound the others: y + x^100. But once the powers
of y are bounded, their coefficients are finitely many polynomials in x, which satisfy an
overdetermined system for the plain shift. Its indicial polynomial bounds all of them at once.
"""

from __future__ import annotations

from collections import defaultdict
from itertools import product
from math import prod

from hypframe.algebra import Element, as_integer, roots
from hypframe.algebra.linear.matrices import Matrix, characteristic_polynomial
from hypframe.algebra.polynomials.rational_functions import Monomial
from hypframe.algebra.polynomials.ring import Scalar
from hypframe.algebra.polynomials.series import Series
from hypframe.base.limits import require_within
from hypframe.core.local.places import Place
from hypframe.core.local.simple_forms import LocalForm, euler_row, with_rising_precision
from hypframe.core.orbits import Ratio
from hypframe.core.problem import Problem
from hypframe.fields.multibasic.bases import Bases


def shift_degree_bound(problem: Problem, ratio: Ratio, box: tuple[int, ...], precision: int) -> int:
    """The largest degree in x of a P within `box` that makes hyp(ratio)·P a solution; -1 for none."""
    require_within("degree_bound", prod(d + 1 for d in box) - 1, "the degree bound of a polynomial solution")
    ring, place = problem.ring, Place(len(box))
    series = Series(ring, place.variable)
    rows, size = _coefficient_system(problem, ratio, box)

    def indicial(precision: int) -> Element:
        expanded = []
        for row in rows:
            degree = max(entry.degree(place.variable) for entry in row.values())
            cut = {j: s for j, entry in row.items() if (s := series.reverse(entry, degree, precision))}
            expanded.append(euler_row(cut, size, series))
        return characteristic_polynomial(LocalForm(ring, place, expanded, size, precision, euler=True).simplify(), ring)

    indices = (as_integer(root) for root, _ in roots(with_rising_precision(indicial, min(precision, 2))))
    return max((index for index in indices if index is not None), default=-1)


def _by_scaled_monomial(polynomial: Element) -> dict[Monomial, Element]:
    """The p_m in Σ p_m(x)·y^m, where x is the last variable."""
    parts: dict[Monomial, dict[Monomial, Scalar]] = defaultdict(dict)
    for (*powers, degree), coefficient in polynomial.terms().items():
        parts[tuple(powers)][(0,) * len(powers) + (degree,)] = coefficient
    return {monomial: polynomial.ring.from_terms(terms) for monomial, terms in parts.items()}


def _coefficient_system(problem: Problem, ratio: Ratio, box: tuple[int, ...]) -> tuple[Matrix, int]:
    """Rows [E | N] for the coefficients, at the monomials in y, of P, τP, ..., τ^(order-1)P.

    An entry Σ p_m(x)·y^m has the image Σ q^m·τ(p_m)·y^m, so the columns of E carry the stretch q^m.
    Each equation gives one row for each monomial in y.
    """
    ring, dimension = problem.ring, problem.dimension
    monomials = list(product(*(range(degree + 1) for degree in box)))
    stretches = [Bases.of(ring).group.power(monomial).unboxed() for monomial in monomials]
    count, size = len(monomials), len(monomials) * dimension
    rows: dict[tuple[int, Monomial], dict[int, Element]] = defaultdict(dict)
    for index, equation in enumerate(problem.twisted(ratio)):
        for column, entry in equation.items():
            for offset, part in _by_scaled_monomial(entry).items():
                for position, (monomial, stretch) in enumerate(zip(monomials, stretches, strict=True)):
                    row = rows[index, tuple(a + b for a, b in zip(offset, monomial, strict=True))]
                    if column < dimension:
                        row[size + column * count + position] = part
                    else:
                        row[(column - problem.size) * count + position] = part * stretch
    # These rows say that τ sends the coefficients of τ^i(P) to those of τ^(i+1)(P).
    chain = [
        {column * count + position: ring(stretch), size + (column + problem.size) * count + position: -ring.one}
        for column in range(dimension - problem.size)
        for position, stretch in enumerate(stretches)
    ]
    return [*rows.values(), *chain], size
