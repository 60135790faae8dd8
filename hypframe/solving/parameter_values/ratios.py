"""Step BP1 for all values of w at once: each A/B over the algebraic closure of the constants, up to conjugation.

The engine keeps one A/B for each type. That will not do here, since orbits that are apart for a generic w meet at
infinitely many values. But A and B always consist of roots of the singular primes, and each root is a value of one of
finitely many algebraic functions of w.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from hypframe.algebra import Element, Ring
from hypframe.algebra.number_fields.subfields import monic_divisors
from hypframe.core.orbits import Orbit
from hypframe.core.problem import Problem
from hypframe.strategies.bounds import OrbitBounds
from hypframe.strategies.growth import growth_bounds

Powers = list[tuple[Element, int]]


class Roots(NamedTuple):
    """Each root of the monic, squarefree polynomial has an exponent of its own in A/B, from `low` to `high`."""

    polynomial: Element
    low: int
    high: int


def roots_of_orbit(orbit: Orbit) -> list[Roots]:
    """A and B divide what Petkovšek's and Bronstein's theorems say."""
    return [
        Roots(orbit.prime(k).value.monic(), -orbit.falls.get(k, 0), orbit.rises.get(k, 0))
        for k in sorted({*orbit.rises, *orbit.falls})
    ]


def is_apparent(problem: Problem, orbit: Orbit) -> bool:
    """Whether the product of M across the orbit is a power of the prime times a matrix that is invertible there."""
    return len(growth_bounds(problem, orbit).types) == 1


def settled_roots(problem: Problem, orbit: Orbit) -> tuple[list[Roots], int]:
    """For an apparent orbit of a system: one choice that serves all solutions, and what it may add to deg(P).

    A gauge change G takes the orbit out, at every value of w. The heights bound the denominator of G⁻¹ from above,
    and the depths that of G. P gains at most the degrees of both.
    """
    bounds = growth_bounds(problem, orbit)
    (local_type,) = bounds.types
    mirrored = OrbitBounds.of(Orbit(orbit.representative, False, orbit.falls, orbit.rises))
    heights, depths = bounds.heights(local_type), mirrored.heights(-local_type)
    roots = [Roots(prime.value.monic(), power, power) for prime, power in bounds.smallest(local_type).items()]
    return roots, (sum(heights) + sum(depths)) * orbit.representative.degree()


def choices(roots: Sequence[Roots], ring: Ring, degrees: Collection[int]) -> Iterator[tuple[Ring, Powers]]:
    """Each A/B that has one of the degrees, as powers of monic polynomials, with the ring that they need."""

    def extended(waiting: list[Roots], ring: Ring, chosen: Powers) -> Iterator[tuple[Ring, Powers]]:
        """The roots that wait have their lowest exponents in `chosen` already."""
        reached = sum(polynomial.degree() * power for polynomial, power in chosen)
        if not waiting:
            if reached in degrees:
                yield ring, [(ring(polynomial), power) for polynomial, power in chosen]
            return
        (polynomial, low, high), *rest = waiting
        room = sum(own.polynomial.degree() * (own.high - own.low) for own in rest)
        # The roots of a divisor get a higher exponent, and the others keep theirs.
        for size in range(polynomial.degree() + 1):
            if any(size <= degree - reached <= size * (high - low) + room for degree in degrees):
                for divisor in _divisors(ring(polynomial), size):
                    higher = [Roots(divisor, low + 1, high)] if size and low + 1 < high else []
                    yield from extended([*higher, *rest], divisor.ring, [*chosen, (divisor, 1)])

    # With the long primes first, each extension is built once.
    free = sorted((own for own in roots if own.low < own.high), key=lambda own: -own.polynomial.degree())
    return extended(free, ring, [(own.polynomial, own.low) for own in roots])


def _divisors(polynomial: Element, size: int) -> list[Element]:
    return polynomial.ring.memo((monic_divisors, polynomial, size), lambda: list(monic_divisors(polynomial, size)))
