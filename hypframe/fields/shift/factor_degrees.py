"""How high the degree of a right factor of a shift operator over Q can be, without listing its exponents.

The minors of a factor's solutions are hyp(A/B)·P, and deg P ≤ d - slc(A/B), where deg(A/B) is the sum of
its slopes. For each such sum, both d and -slc(A/B) are maximised on their own, by dynamic programming.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from math import floor

from hypframe.algebra import Element, Rational, Scalar
from hypframe.core.orbits import Prime
from hypframe.fields.shift.formal_factors import Block

# For each local type of one orbit, the exponents of the ≼-smallest A/B.
Choices = Iterable[Mapping[Prime, int]]


def minor_degree_bound(blocks: Sequence[Block], orbits: Iterable[Choices], order: int, power: int) -> int:
    """A bound on the degree of the primitive minors of any right factor of the order `power`; -1 for no factor."""
    indices, seconds = _highest_indices(blocks, order, power), _lowest_seconds(orbits)
    return max((floor(index - seconds[degree]) for degree, index in indices.items() if degree in seconds), default=-1)


def _highest_indices(blocks: Sequence[Block], order: int, power: int) -> dict[Fraction, Fraction]:
    """For each sum of slopes, the highest index d of a minor; see `_largest_minor_excess` for the rows."""
    best = {(0, Fraction(0)): Fraction(0)}  # by the number of exponents taken, and the sum of their slopes
    for block in sorted(blocks, key=lambda block: block.slope):
        for _ in range(block.multiplicity):
            for (taken, degree), index in list(best.items()):
                first_row = taken + (order - power if block.slope > 0 else 0)
                excess = block.slope * sum(range(first_row, first_row + block.size))
                key, total = (
                    (taken + block.size, degree + block.slope * block.size),
                    index + _number(block.index) + excess,
                )
                if key[0] <= power:
                    best[key] = max(best.get(key, total), total)
    return {degree: index for (taken, degree), index in best.items() if taken == power}


def _lowest_seconds(orbits: Iterable[Choices]) -> dict[Fraction, Fraction]:
    """For each degree of A/B, its lowest second coefficient."""
    best = {Fraction(0): Fraction(0)}
    for choices in orbits:
        following: dict[Fraction, Fraction] = {}
        for exponents in choices:
            own_degree = sum(prime.orbit.representative.degree() * e for prime, e in exponents.items())
            own_second = sum((_second_coefficient(prime) * e for prime, e in exponents.items()), Fraction(0))
            for degree, second in best.items():
                total = second + own_second
                following[degree + own_degree] = min(following.get(degree + own_degree, total), total)
        best = following
    return best


def _second_coefficient(prime: Prime) -> Fraction:
    """slc of the prime, which each shift raises by the degree."""
    dense = prime.orbit.representative.coefficients()
    return _number(dense[-2] / dense[-1]) + prime.offset * (len(dense) - 1)


def _number(value: Scalar) -> Fraction:
    number = value.unboxed() if isinstance(value, Element) else value
    assert isinstance(number, Rational)
    return Fraction(int(number.p), int(number.q))
