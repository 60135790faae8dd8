"""The orders that a right factor cannot have, by the curvature at single points.

A factor of order m reduces modulo p, so the characteristic polynomial of the curvature has a factor of degree m.
That stays so at each point, where the polynomial is cheap to compute and to factor.
"""

from __future__ import annotations

from contextlib import suppress
from itertools import islice

from hypframe.algebra.modular.curvature import pointwise_degrees
from hypframe.algebra.modular.reductions import Unlucky
from hypframe.core.problem import Problem
from hypframe.strategies.p_curvature import curvature_reductions

_PATIENCE = 8  # points in a row that exclude nothing
_MOST_PLACES = 30


def possible_orders(source: Problem) -> set[int]:
    """A set that holds the order of each proper right factor over the constants."""
    orders, fruitless = set(range(1, source.order)), 0
    plain = (reduction for reduction, place in curvature_reductions(source) if not place.zoom)
    for seed, reduction in enumerate(islice(plain, _MOST_PLACES)):
        # Small primes are the cheapest, but they make too many eigenvalues rational.
        if reduction.prime < max(source.order, 11):
            continue
        with suppress(Unlucky):
            sums = {0}
            for degree in pointwise_degrees(source.coefficients, reduction, seed):
                sums |= {total + degree for total in sums}
            remaining = {m for m in orders if 2 * m in sums}
            orders, fruitless = remaining, fruitless + 1 if remaining == orders else 0
        if not orders or fruitless == _PATIENCE:
            break
    return orders
