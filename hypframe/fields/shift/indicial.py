"""The polynomial whose roots are the indices d of an operator, for one slope and constant."""

from __future__ import annotations

from collections.abc import Sequence
from math import comb

from hypframe.algebra import Element, Rational, Scalar
from hypframe.algebra.linear.matrices import ONE, ZERO
from hypframe.algebra.polynomials.series import binomial_series, series_product


def simple_indicial(coefficients: Sequence[Element], slope: int, constant: Element) -> Element:
    """At a simple root, the second coefficients already give d: the usual case, and much cheaper."""
    dense = {k: a.coefficients() for k, a in enumerate(coefficients) if a}
    top, c = max(len(a) + slope * k for k, a in dense.items()), constant.unboxed()
    lower: Scalar = ZERO
    linear: Scalar = ZERO
    for k, a in dense.items():
        if (gap := top - slope * k - len(a)) == 0:
            linear = linear + a[-1] * k * c**k
            lower = lower + (a[-1] * (slope * comb(k, 2)) + (a[-2] if len(a) > 1 else ZERO)) * c**k
        elif gap == 1:
            lower = lower + a[-1] * c**k
    return constant.ring.generators[0] + lower / linear


def operator_indicial(coefficients: Sequence[Element], slope: int, constant: Element, multiplicity: int) -> Element:
    """Twist by Γ^slope·constant^x and write the operator as Σ b_j·(τ - 1)^j.

    The terms of least v(b_j) + j give the polynomial, and that least value is at most the
    multiplicity of the constant, so that many terms of the series are enough.
    """
    ring, length = constant.ring, multiplicity + 1
    top = max(a.degree() + slope * k for k, a in enumerate(coefficients) if a)
    twist: list[Scalar] = [ONE, *[ZERO] * multiplicity]
    c = constant.unboxed()
    sums: list[list[Scalar]] = [[ZERO] * (length - j) for j in range(length)]
    for k, a in enumerate(coefficients):
        if a and (gap := top - slope * k - a.degree()) < length:
            twisted = series_product([ZERO] * gap + a.coefficients()[::-1], twist)
            for j in range(min(k + 1, length)):
                sums[j] = [total + term * comb(k, j) for total, term in zip(sums[j], twisted, strict=False)]
        twist = series_product([c * term for term in binomial_series(Rational(slope), k, length)], twist)
    weight = next(w for w in range(length) if any(sums[j][w - j] for j in range(w + 1)))
    polynomial = ring(sums[weight][0])
    for j in reversed(range(weight)):
        polynomial = polynomial * (ring.generators[0] - j) + sums[j][weight - j]
    return polynomial
