"""What a change of gauge and a hypergeometric factor leave as it is, for a system of dimension 2.

In each orbit of primes, that is the spread between the greatest and the least valuation growth. At infinity, it is the
quotient of the two generalized exponents. Reference: Y. Cha, M. van Hoeij and G. Levy, Solving recurrence relations
using local invariants, ISSAC 2010.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import permutations
from typing import NamedTuple

from hypframe.algebra import Element, Ring, adjoin_root, factor
from hypframe.algebra.polynomials.fractions import top_coefficient
from hypframe.core.formal import FormalSeries
from hypframe.core.problem import Problem
from hypframe.fields.shift.expansion import ShiftExpansion
from hypframe.forms.exact.terms import in_base
from hypframe.special.series import Square, determinant
from hypframe.strategies.automatic import possible_types

_LARGEST_SPLITTING_FIELD = 8  # its degree


class Behaviour(NamedTuple):
    """The quotient ρ of the two formal solutions' ratios, through ρ + 2 + 1/ρ, which starts as constant·n^degree.

    Attributes:
        ramification: If ρ is ±exp(c/√n), the coefficient of 1/n in ρ + 2 + 1/ρ; else 0.
        index_squared: If ρ is c·n^degree·(1 + d/n), the square of d; else 0. Only ±d modulo the integers is invariant.
    """

    degree: int
    constant: Element
    ramification: Element
    index_squared: Element

    @property
    def is_irregular(self) -> bool:
        return bool(self.degree or self.ramification)


class Singularity(NamedTuple):
    """A value of n in an orbit with a positive spread."""

    position: Element
    spread: int


def behaviour_of(matrix: Square) -> Behaviour | None:
    """None if the matrix is triangular or antidiagonal. Further variables of its ring count as constants."""
    (p, q), (_, s) = matrix
    # The first entry satisfies y(n + 2) = trace·y(n + 1) - norm·y(n).
    if not q or not (trace := p.shift() + q.shift() * s / q):
        return None
    norm = q.shift() * determinant(*matrix) / q
    return _from_expansion(trace * trace.shift() / norm.shift())


def _from_expansion(invariant: Element) -> Behaviour:
    """No hypergeometric factor changes this function, and it is ρ + 2 + 1/ρ up to the terms that are used."""
    degree, zero = max(invariant.degree(), 0), invariant.ring.zero
    constant, first, second = _leading_coefficients(invariant, degree, 3)
    if degree:
        return Behaviour(degree, constant, zero, ((first - 2 * (degree == 1)) / constant) ** 2)
    if constant not in (0, 4):
        return Behaviour(0, constant, zero, first**2 / (constant * (constant - 4)))
    return Behaviour(0, constant, first, zero if first else second + 1 if constant else -second)


def _leading_coefficients(function: Element, degree: int, count: int) -> list[Element]:
    """Those of n^degree, n^(degree - 1), ... at infinity."""
    n, found = function.ring.generators[0], []
    above, below = function.numerator, function.denominator * n**degree
    lead = top_coefficient(below, below.degree())
    for _ in range(count):
        found.append(top_coefficient(above, below.degree()) / lead)
        above = (above - below * found[-1]) * n
    return found


def behaviours_of_roots(problem: Problem) -> Iterator[Behaviour]:
    """For the dimension 3: that of each system of which it may be the symmetric square, up to a factor.

    The three ratios are then ρ, 1 and 1/ρ times the middle one.
    """
    exponents = ShiftExpansion().formal_solutions(problem, 0)
    pairs = (pair for pair in permutations(exponents, 2) if pair[0].ring == problem.ring and pair[0].ramification == 1)
    yield from dict.fromkeys(filter(None, (_quotient(outer, middle, problem.ring) for middle, outer in pairs)))


def _quotient(outer: FormalSeries, middle: FormalSeries, ring: Ring) -> Behaviour | None:
    """The ratio of exp(q·√n) is exp(q/(2√n)), up to lower terms."""
    degree, c, zero = outer.slope - middle.slope, outer.constant / middle.constant, ring.zero
    if degree < 0 or degree.denominator > 1 or outer.ramification > 2:
        return None
    ramification = c * outer.exponential[0] ** 2 / 4 if outer.exponential else zero
    square = zero if ramification else (outer.index - middle.index) ** 2
    values = [in_base(outer.ring(value), ring) for value in (c if degree else c + 2 + 1 / c, ramification, square)]
    known = [value for value in values if value is not None]
    return Behaviour(int(degree), *known) if len(known) == len(values) else None


def singularities_of(problem: Problem) -> list[Singularity] | None:
    """All lie in the ring of the last. None if that needs too many algebraic numbers."""
    ring, found = problem.ring, []
    for orbit in problem.orbits:
        spread = len(possible_types(problem, orbit)) - 1
        rest = ring(orbit.representative)
        while spread > 0 and rest.degree():
            prime = min((prime for prime, _ in factor(rest)), key=Element.degree) if rest.degree() > 1 else rest
            if ring.degree * prime.degree() > _LARGEST_SPLITTING_FIELD * problem.ring.degree:
                return None
            root = adjoin_root(prime)
            ring, rest = root.ring, root.ring(rest) / (root.ring.generators[0] - root)
            found.append(Singularity(root, spread))
    return [Singularity(ring(position), spread) for position, spread in found]
