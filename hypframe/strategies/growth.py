"""Valuation growth: the limit of the M_j bounds, computed modulo a power of one prime.

Reference: M. van Hoeij, Finite singularities and hypergeometric solutions of linear recurrence
equations, J. Pure Appl. Algebra 139 (1999).
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from hypframe.algebra import Element, valuation
from hypframe.algebra.linear.matrices import Matrix, add_multiple, identity, multiply
from hypframe.algebra.polynomials.factoring import divide, norm
from hypframe.algebra.polynomials.fractions import common_denominator
from hypframe.algebra.polynomials.series import remainder
from hypframe.core.orbits import Orbit
from hypframe.core.problem import Problem
from hypframe.strategies.bounds import OrbitBounds
from hypframe.strategies.cut import Cut


@dataclass(frozen=True)
class ValuationGrowth(Cut):
    """The sharpest range of local types that one orbit allows, and the matching heights."""

    def narrow(self, problem: Problem, bounds: OrbitBounds) -> OrbitBounds:
        """`bounds`, met with the pole orders of the products of shifts of M and M⁻¹ across the whole orbit."""
        return bounds.meet(growth_bounds(problem, bounds.orbit))


def growth_bounds(problem: Problem, orbit: Orbit) -> OrbitBounds:
    """Conjugate orbits have the same bounds, so they are computed before any extension."""
    origin = problem.origin
    return origin.memo(("growth", orbit.origin), lambda: _growth_bounds(origin, orbit.origin))


def _growth_bounds(problem: Problem, orbit: Orbit) -> OrbitBounds:
    source, power = problem.as_exterior_power()
    if not all(image.is_polynomial() for steps in (1, -1) for image in source.ring.images(steps)):
        return OrbitBounds.of(orbit)  # the products are taken modulo polynomials, which τ must keep
    forward, backward = source.memo("cleared", lambda: (_Cleared(source.matrix), _Cleared(source.inverse)))
    if orbit.periodic:
        # The products never settle here; one turn per dimension already gives the slopes closely.
        turns = [0] * source.dimension
        highest = _least_slope(_pole_orders(backward, orbit, turns, -1, power))
        lowest = -_least_slope(_pole_orders(forward, orbit, turns, 1, power))
        return OrbitBounds(orbit, range(lowest, highest + 1), [], [])
    # Products that start below the orbit bound E_k; those that end above it bound E_k - g.
    offsets = range(orbit.last + problem.order)
    left = _pole_orders(backward, orbit, list(offsets), -1, power)
    right = _pole_orders(forward, orbit, list(reversed(offsets)), 1, power)[::-1]
    return OrbitBounds(orbit, range(-right[0], left[-1] + 1), left[: orbit.last], right[1 : orbit.last + 1])


def _least_slope(orders: list[int]) -> int:
    """The largest integer g with j·g ≤ the pole order of the product of j factors, for each j."""
    return min(order // j for j, order in enumerate(orders, 1))


class _Cleared:
    """A matrix as polynomials over one denominator."""

    def __init__(self, matrix: Matrix) -> None:
        ring = next(iter(matrix[0].values())).ring
        self.denominator = common_denominator((entry for row in matrix for entry in row.values()), ring)
        self.rows = [{column: entry * self.denominator for column, entry in row.items()} for row in matrix]


def _pole_orders(matrix: _Cleared, orbit: Orbit, offsets: list[int], direction: int, power: int) -> list[int]:
    """The pole orders of the exterior powers of the partial products of shifts of `matrix`.

    Factor i is seen at the prime offsets[i], and is shifted by `direction` against the one before.
    """
    poles = [valuation(matrix.denominator, orbit.prime(offset).value) for offset in offsets]
    precision = sum(poles) + 1
    while (orders := _with_precision(matrix, orbit, offsets, direction, poles, power, precision)) is None:
        precision *= 2
    return orders


def _with_precision(
    matrix: _Cleared, orbit: Orbit, offsets: list[int], direction: int, poles: list[int], power: int, precision: int
) -> list[int] | None:
    """`_pole_orders`, computed modulo prime^precision; None if that is too coarse.

    Each factor is shifted so that its own prime becomes the highest one. Up to a unit, the partial
    product is `product`/prime^order, where `product` has a unit entry and is known modulo
    prime^precision. The entries of its exterior power are the minors, so their pole order is
    power·order minus the least valuation of a minor of `product`.
    """
    prime = orbit.prime(max(offsets)).value
    product = identity(len(matrix.rows), prime.ring)
    order = 0
    orders = []
    for index, (offset, pole) in enumerate(zip(offsets, poles, strict=True)):
        steps = index if direction > 0 else len(offsets) - 1 - index
        before_shift = _modulus(orbit.prime(offset).value, precision)
        factor = [
            {j: r.shift(steps) for j, e in row.items() if (r := remainder(e, before_shift))} for row in matrix.rows
        ]
        extracted = _extract(multiply(factor, product), prime, _modulus(prime, precision), precision)
        if extracted is None:
            return None
        product, lost = extracted
        precision -= lost
        order += pole - lost
        excess = _minor_valuation(product, prime, precision, power)
        if excess is None:
            return None
        orders.append(power * order - excess)
    return orders


def _modulus(prime: Element, precision: int) -> Element:
    """A multiple of prime^precision that is free of algebraic numbers."""
    return (norm(prime) if prime.ring.degree > 1 else prime) ** precision


def _extract(matrix: Matrix, prime: Element, modulus: Element, precision: int) -> tuple[Matrix, int] | None:
    """Divide by the largest power of the prime; None if the precision cannot tell which that is."""
    matrix = [{j: r for j, entry in row.items() if (r := remainder(entry, modulus))} for row in matrix]
    for count in range(precision):
        divided: Matrix = []
        for row in matrix:
            divided.append({})
            for column, entry in row.items():
                if (quotient := divide(entry, prime)) is None:
                    return matrix, count
                divided[-1][column] = quotient
        matrix = divided
    return None


def _minor_valuation(matrix: Matrix, prime: Element, precision: int, size: int) -> int | None:
    """The least valuation of a minor of this size, for a matrix with a unit entry.

    It is the sum of the first `size` valuations in the Smith form. Eliminating with a unit pivot
    splits off one of them, and a power of the prime that divides the rest adds to all that remain.
    """
    total = 0
    for remaining in range(size - 1, 0, -1):
        index, column = next(_units(matrix, prime))
        pivot_row, reduced = matrix[index], []
        for row in matrix[:index] + matrix[index + 1 :]:
            reduced.append(dict(row))
            if column in row:
                reduced[-1] = {j: entry * pivot_row[column] for j, entry in row.items()}
                add_multiple(reduced[-1], -row[column], pivot_row)
        extracted = _extract(reduced, prime, _modulus(prime, precision), precision)
        if extracted is None:
            return None
        matrix, lost = extracted
        precision -= lost
        total += remaining * lost
    return total


def _units(matrix: Matrix, prime: Element) -> Iterator[tuple[int, int]]:
    """The positions of the entries that the prime does not divide."""
    return ((i, j) for i, row in enumerate(matrix) for j, entry in row.items() if divide(entry, prime) is None)
