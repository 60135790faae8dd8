"""Irreducibility and factors from one formal solution, without exterior powers: Norton's test.

Let L = Q·R have a simple exponent, with the formal solution y and the dual solution W. If the exponent is one
of R, then R annihilates y, and (y, ..., τ^(n-1)y) has n - m polynomial relations. If it is one of Q, then W
annihilates the m-dimensional space of R, and has m relations. Either way the degrees of a reduced basis of
them add up to the degree of R's minors, which the exponents bound. So if modulo one prime neither vector has
a relation of so low a degree, L is irreducible.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterator
from contextlib import suppress
from itertools import chain
from math import comb
from typing import NamedTuple

from hypframe.algebra.difference import ore
from hypframe.algebra.modular.approximants import OrderBasis
from hypframe.algebra.modular.lifting import Lift
from hypframe.algebra.modular.reductions import Image, Reduction, Unlucky, reductions
from hypframe.algebra.polynomials.fractions import height_in_bits
from hypframe.base.limits import current_limits
from hypframe.core.problem import Problem
from hypframe.core.progress import report
from hypframe.fields.shift.factor_degrees import minor_degree_bound
from hypframe.fields.shift.field import ShiftField
from hypframe.fields.shift.formal_factors import formal_blocks
from hypframe.fields.shift.formal_series import SimpleExponent, dual_solution, shifted_solution, simple_exponents
from hypframe.operators.factors.exterior import ExteriorPower
from hypframe.strategies.bounds import OrbitBounds
from hypframe.strategies.modular_growth import growth_exponents

_SPARE = 24  # orders beyond the number of unknowns
_TERMS_PER_DIMENSION = 200  # series terms that are worth trying for each dimension of the exterior power
_SMALL_POWER = 1000  # up to this dimension, a factor of known order is left to the exterior power


class Finding(NamedTuple):
    """A verified right `factor`; or the `orders` that right factors can still have, the likeliest first."""

    factor: ore.Ore | None
    orders: list[int]


def norton_test(source: Problem, orders: Collection[int]) -> Finding:
    """Look for a right factor over Q, which can only have one of these orders."""
    exponents = simple_exponents(source.coefficients) if source.ring.is_shift and source.ring.is_rational else []
    if not exponents:
        return Finding(None, list(orders))
    if type(source.field) is not ShiftField:
        # The degree bound needs the orbits of the shift. Another field with this τ may have others, or none.
        source = Problem.from_coefficients(ShiftField(), source.coefficients)
    order = source.order
    bounds = {m: bound for m in orders if (bound := factor_degree_bound(source, m)) >= 0}
    # A factor of order m leaves a relation of at most this degree, on one side or the other.
    needed = [{m: bound // (m if is_dual else order - m) for m, bound in bounds.items()} for is_dual in (False, True)]
    longest = min(
        current_limits().degree_bound, _TERMS_PER_DIMENSION * max((comb(order, m) for m in bounds), default=0)
    )
    length, likely = 8 * order + _SPARE, list[int]()
    while bounds and length <= longest:
        report(source, length, factor_order=0)
        bases = [_relations(source.coefficients, exponents[0], length, is_dual) for is_dual in (False, True)]
        if found := _factor_from(source, exponents, bases[0], bases[1], length):
            return Finding(found, [])
        least = [min(basis.degrees) for basis in bases]
        bounds = {
            m: b for m, b in bounds.items() if any(low <= side[m] for low, side in zip(least, needed, strict=True))
        }
        likely = [order - len(bases[0].relations), len(bases[1].relations)]
        enough = order * (max((side[m] for side in needed for m in bounds), default=0) + 2) + _SPARE
        if length > 2 * enough or (bases[1].relations and comb(order, likely[1]) <= _SMALL_POWER):
            break
        length = min(2 * length, enough) if length < enough else 2 * length
    return Finding(None, sorted(bounds, key=lambda m: m not in likely))


def factor_degree_bound(source: Problem, power: int) -> int:
    """Of the minors of a right factor of this order. All exterior powers have the denominators of the first."""
    blocks = source.memo(formal_blocks, lambda: formal_blocks(source.coefficients))
    choices = []
    for orbit in source.memo("exterior orbits", lambda: ExteriorPower(source, 1).orbits):
        bounds, growth = OrbitBounds.of(orbit), growth_exponents(source, orbit)
        types = [g for g in bounds.types if growth is None or sum(growth[:power]) <= g <= sum(growth[-power:])]
        choices.append([bounds.smallest(g) for g in types])
    return minor_degree_bound(blocks, choices, source.order, power)


def _series(
    operator: ore.Ore, exponent: SimpleExponent, length: int, is_dual: bool, places: Iterator[Reduction]
) -> tuple[Reduction, list[Image]]:
    """The entries of the formal solution or of its dual, modulo the next prime that has one."""
    solution = dual_solution if is_dual else shifted_solution
    while True:
        reduction = next(places)
        with suppress(Unlucky):
            series = solution(operator, exponent.slope, exponent.constant(reduction), reduction, length)
            return reduction, series[: len(operator) - 1]


def _relations(operator: ore.Ore, exponent: SimpleExponent, length: int, is_dual: bool) -> OrderBasis:
    _, series = _series(operator, exponent, length, is_dual, reductions(operator[-1].ring))
    return OrderBasis(series, length)


def _factor_from(
    source: Problem, exponents: list[SimpleExponent], own: OrderBasis, dual: OrderBasis, length: int
) -> ore.Ore | None:
    """Follow up the relations that seem to hold. If only the dual has some, another exponent may lie in R."""
    operator = source.coefficients
    others = ((e, _relations(operator, e, 2 * length, False)) for e in exponents[1:] if dual.relations)
    for exponent, basis in chain([(exponents[0], own)], others):
        if found := _least_annihilator(operator, exponent, basis):
            return found
    if not dual.relations or comb(source.order, len(dual.relations)) <= _SMALL_POWER:
        return None
    adjoint = ore.primitive(ore.adjoint(operator))
    ring, (slope, polynomial) = source.ring, exponents[0]
    inverse = SimpleExponent(-slope, ring.polynomial(polynomial.coefficients()[::-1]))
    found = _least_annihilator(adjoint, inverse, _relations(adjoint, inverse, 4 * length, False))
    if found is None:
        return None
    # The adjoint reverses the product, and taking it twice shifts the coefficients n times.
    cofactor = ore.divide(ore.adjoint(operator), found)[0]
    right = ore.primitive([a.shift(-source.order) for a in ore.adjoint(cofactor)])
    return None if ore.divide(operator, right)[1] else right


def _least_annihilator(operator: ore.Ore, exponent: SimpleExponent, basis: OrderBasis) -> ore.Ore | None:
    """The right factor over Q that the relations point to, by lifting; None if it does not turn up.

    The least operator of y may need the exponent's constant, or the relations may be too few.
    """
    ring, size = operator[-1].ring, len(operator) - len(basis.relations)
    if not basis.relations or size < 2:
        return None
    degree = sum(basis.degrees[row] for row in basis.relations)
    lifts, primes = defaultdict[int, Lift](Lift), 8 + max(map(height_in_bits, operator)) // 10
    places = reductions(ring)
    for _ in range(primes):
        length = size * (degree + 1 + abs(exponent.slope) * len(operator)) + _SPARE
        reduction, series = _series(operator, exponent, length, False, places)
        least = OrderBasis(series[:size], length, keeps_rows=True)
        if len(least.relations) != 1:
            return None
        degree, reversed_rows = least.degrees[least.relations[0]], least.row(least.relations[0])
        residues = [c for row in reversed_rows for c in reversed(row)]
        scale = pow(next(c for c in reversed(residues) if c), -1, reduction.prime)
        if numbers := lifts[degree].add([c * scale % reduction.prime for c in residues], reduction.prime):
            guess = ore.trimmed([ring.polynomial(numbers[k * (degree + 1) :][: degree + 1]) for k in range(size)])
            if len(guess) > 1 and not ore.divide(operator, guess := ore.primitive(guess))[1]:
                return guess
    return None
