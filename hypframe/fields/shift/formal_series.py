"""The formal solution of a shift operator at a simple exponent, as series in t = 1/x modulo p.

It is y = Γ(x)^s·c^x·x^d·U(t), where c is a simple root of the Newton polynomial of the slope s. The
coefficient u_i of U is found by dividing by i and by that polynomial's derivative, so U reduces modulo p.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import accumulate
from math import isqrt
from operator import mul
from typing import NamedTuple

from hypframe.algebra import Element, factor
from hypframe.algebra.difference import ore
from hypframe.algebra.linear.matrices import ZERO
from hypframe.algebra.modular.reductions import Image, Reduction, Residue, Unlucky
from hypframe.algebra.polynomials.combinatorics import upper_edges


class SimpleExponent(NamedTuple):
    """The slope s, and the minimal polynomial of c."""

    slope: int
    polynomial: Element

    def constant(self, reduction: Reduction) -> Residue:
        roots: list[Residue] = [root for root, _ in reduction.polynomial(self.polynomial).roots() if root]
        if not roots:
            raise Unlucky
        return min(roots, key=int)


def simple_exponents(operator: ore.Ore) -> list[SimpleExponent]:
    """One of each set of conjugates, the rational ones first."""
    ring, found = operator[-1].ring, []
    for start, end, (drop,), powers in upper_edges({k: (a.degree(),) for k, a in enumerate(operator) if a}):
        if drop % (end - start) == 0:
            newton = [operator[k].leading_coefficient() if k in powers else ZERO for k in range(start, end + 1)]
            primes = [prime for prime, power in factor(ring.polynomial(newton)) if power == 1]
            found += [SimpleExponent(drop // (end - start), prime) for prime in primes]
    return sorted(found, key=lambda exponent: exponent.polynomial.degree())


def shifted_solution(
    operator: ore.Ore, slope: int, constant: Residue, reduction: Reduction, length: int
) -> list[Image]:
    """y, τy, ..., τ^n(y), over one common factor, modulo t^length."""
    one = reduction.polynomial(reduction.ring.one)
    t, order = one.left_shift(1), len(operator) - 1
    # τ^k(Γ^s·c^x)/(Γ^s·c^x) = c^k·t^(-sk)·Π_(j<k) (1 + jt)^s. A common factor makes these polynomials.
    steps = [(1 + t * j) ** abs(slope) for j in range(order)]
    rising = list(accumulate(steps if slope >= 0 else reversed(steps), mul, initial=one))
    twists = [part * constant**k for k, part in enumerate(rising if slope >= 0 else reversed(rising))]
    top = max(a.degree() + slope * k for k, a in enumerate(operator) if a)
    weights = [
        reduction.polynomial(a).reverse(top - slope * k) * twist if a else one * 0
        for k, (a, twist) in enumerate(zip(operator, twists, strict=True))
    ]
    highest = max(0, slope * order)
    return [
        (series * twist).left_shift(highest - slope * k).truncate(length)
        for k, (series, twist) in enumerate(zip(_solve(weights, length), twists, strict=True))
    ]


def dual_solution(operator: ore.Ore, slope: int, constant: Residue, reduction: Reduction, length: int) -> list[Image]:
    """The row vector W with τ(W)·M = W for the companion matrix M, whose exponent is the inverse of that of y.

    With the adjoint's solution z, it is W_k = -Σ_(j ≤ k) τ^(k-j)(a_j·z).
    """
    shifts = shifted_solution(ore.adjoint(operator), -slope, 1 / constant, reduction, length)
    x, degree = reduction.polynomial(reduction.ring.generators[0]), max(a.degree() for a in operator)
    images = [reduction.polynomial(a) for a in operator]
    return [
        sum(images[j].compose(x + (k - j)).reverse(degree).mul_low(shifts[k - j], length) for j in range(k + 1))
        for k in range(len(operator) - 1)
    ]


def _solve(weights: Sequence[Image], length: int) -> list[Image]:
    """The series Y_k = (1 + kt)^d·U(t/(1 + kt)) for which Σ weights[k]·Y_k = 0, with U(0) = 1.

    The term u_i·t^i of U adds u_i·t^i·Σ weights[k]·(1 + kt)^(d-i), which starts at the order i + 1. A block of
    terms is found with short series, and then added to each Y_k by one long product.
    """
    derivative = sum(weight[0] * k for k, weight in enumerate(weights))
    if not derivative or length >= weights[0].modulus():
        raise Unlucky
    index = -sum(weight[1] for weight in weights) / derivative
    zero, reach = weights[0] * 0, max(weight.degree() for weight in weights)
    t, block = (zero + 1).left_shift(1), 16 + 3 * isqrt(length)
    linear = [1 + t * k for k in range(len(weights))]
    inverses = [factor.inverse_series_trunc(block + 2) for factor in linear]
    powers = _binomial_powers(index, len(weights), length + 1, zero)  # (1 + kt)^(d - low)
    strides = _binomial_powers(index * 0 - block, len(weights), length + 1, zero)
    series = [zero] * len(weights)
    for low in range(0, length, block):
        first = max(0, low - reach)
        window = [y.right_shift(first).truncate(low - first + block + 2) for y in series]
        residual = sum(map(mul, weights, window), zero).right_shift(low - first).truncate(block + 2)
        columns = [weight.mul_low(power, block + 2) for weight, power in zip(weights, powers, strict=True)]
        terms = zero * 0
        for j in range(min(block, length - low)):
            column = sum(columns, zero)
            terms[j] = u = -residual[j + 1] / column[1] if low + j else 1
            residual += column.left_shift(j) * u
            columns = [c.mul_low(inverse, block + 1 - j) for c, inverse in zip(columns, inverses, strict=True)]
        rest = length + 1 - low
        for k, stride in enumerate(strides):
            powers[k] = powers[k].mul_low(stride, rest)
            # Σ u_j·t^j·(1 + kt)^(block - j), by a Taylor shift of the reversed terms.
            homogeneous = terms.reverse(block).compose(t + k).reverse(block)
            series[k] += homogeneous.mul_low(powers[k], rest).left_shift(low)
    return series


def _binomial_powers(exponent: Residue, count: int, length: int, zero: Image) -> list[Image]:
    """(1 + kt)^exponent for k below `count`."""
    binomials = list(accumulate(((exponent - i) / (i + 1) for i in range(length - 1)), mul, initial=exponent**0))
    scales = (accumulate([k] * (length - 1), mul, initial=exponent**0) for k in range(count))
    return [type(zero)(list(map(mul, binomials, scale)), zero.modulus()) for scale in scales]
