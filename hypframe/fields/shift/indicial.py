"""The polynomial whose roots are the indices d of an operator, for one slope and constant."""

from __future__ import annotations

from collections.abc import Sequence
from math import comb

from hypframe.algebra import Element, Rational, Scalar
from hypframe.algebra.linear.matrices import ONE, ZERO
from hypframe.algebra.polynomials.series import binomial_series, series_product


def simple_indicial(coefficients: Sequence[Element], slope: int, constant: Element) -> Element:
    """At a simple root, the second coefficients already give d: the usual case, and much cheaper.

    If τ(y)/y = c·x^s·(1 + d/x + ...), then τ^k(y)/y = c^k·x^(s·k)·(1 + (k·d + s·k(k-1)/2)/x + ...).
    In Σ a_k·τ^k(y)/y the highest power of x cancels by the choice of c. The next has the
    coefficient linear·d + absolute, and linear ≠ 0 because the root c is simple.
    """
    dense = {k: a.coefficients() for k, a in enumerate(coefficients) if a}
    degrees = {k: len(a) - 1 + slope * k for k, a in dense.items()}  # of a_k·τ^k(y)/y
    top, c = max(degrees.values()), constant.unboxed()
    absolute: Scalar = ZERO
    linear: Scalar = ZERO
    for k, a in dense.items():
        lead = a[-1]
        if degrees[k] == top:
            second = a[-2] if len(a) > 1 else ZERO
            linear = linear + lead * k * c**k
            absolute = absolute + (lead * (slope * comb(k, 2)) + second) * c**k
        elif degrees[k] == top - 1:
            absolute = absolute + lead * c**k
    return constant.ring.generators[0] + absolute / linear


def operator_indicial(coefficients: Sequence[Element], slope: int, constant: Element, multiplicity: int) -> Element:
    """Twist by Γ^slope·constant^x and write the operator as Σ b_j·(τ - 1)^j.

    With t = 1/x, (τ - 1)^j sends x^d to d(d-1)...(d-j+1)·t^j·x^d·(1 + O(t)). So the terms of least
    weight v(b_j) + j give the polynomial. That weight is at most the multiplicity of the constant.
    """
    ring = constant.ring
    b = _twisted_operator(coefficients, slope, constant.unboxed(), multiplicity + 1)
    weight = next(w for w in range(multiplicity + 1) if any(b[j][w - j] for j in range(w + 1)))
    # Horner's rule for Σ b_j[weight - j]·d(d-1)...(d-j+1).
    d = ring.generators[0]
    polynomial = ring(b[weight][0])
    for j in reversed(range(weight)):
        polynomial = polynomial * (d - j) + b[j][weight - j]
    return polynomial


def _twisted_operator(coefficients: Sequence[Element], slope: int, c: Scalar, length: int) -> list[list[Scalar]]:
    """The series b_j modulo t^(length - j), after division by the highest power of x.

    For h = Γ^slope·c^x, τ^k(h)/h = x^(slope·k)·twist_k with twist_k = Π_(i<k) c·(1 + i·t)^slope.
    Since τ^k = Σ binomial(k, j)·(τ - 1)^j, we get b_j = Σ_k binomial(k, j)·a_k·τ^k(h)/h.
    """
    degrees = {k: a.degree() + slope * k for k, a in enumerate(coefficients) if a}  # of a_k·τ^k(h)/h
    top = max(degrees.values())
    twist: list[Scalar] = [ONE, *[ZERO] * (length - 1)]
    b: list[list[Scalar]] = [[ZERO] * (length - j) for j in range(length)]
    for k, a in enumerate(coefficients):
        if a and top - degrees[k] < length:
            valuation = top - degrees[k]
            twisted = series_product([ZERO] * valuation + a.coefficients()[::-1], twist)
            for j in range(min(k + 1, length)):
                b[j] = [total + term * comb(k, j) for total, term in zip(b[j], twisted, strict=False)]
        next_factor = [c * term for term in binomial_series(Rational(slope), k, length)]
        twist = series_product(next_factor, twist)
    return b
