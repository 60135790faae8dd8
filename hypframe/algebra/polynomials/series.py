"""Truncated power series in one variable of a ring, over the field of the others.

A series is an `Element` that is a polynomial in that variable. At infinity the variable stands
for its own reciprocal.
"""

from __future__ import annotations

from collections.abc import Sequence

from flint import fmpq_mpoly

from hypframe.algebra.polynomials.ring import Element, Rational, Ring, Scalar


class Series:
    """Arithmetic on the series in one variable t."""

    def __init__(self, ring: Ring, variable: int) -> None:
        self.ring = ring
        self.variable = variable
        self.t = ring.generators[variable]
        self._index = ring.offset + variable
        self._origin: dict[str | int, int] = {self._index: 0}
        self._powers: dict[int, fmpq_mpoly] = {}

    def _power(self, exponent: int) -> fmpq_mpoly:
        if exponent not in self._powers:
            self._powers[exponent] = self.t.num**exponent
        return self._powers[exponent]

    def order(self, polynomial: Element) -> int:
        """The lowest power of t in a non-zero polynomial."""
        return int(polynomial.num.term_content().degrees()[self._index])

    def constant_term(self, series: Element) -> Scalar:
        if self.ring.is_plain:
            return series.num[0,]
        return self.ring.fraction(series.num.subs(self._origin), series.den).unboxed()

    def truncate(self, series: Element, precision: int) -> Element:
        if series.num.total_degree() < precision:
            return series
        return self.ring.fraction(series.num % self._power(precision), series.den)

    def lower(self, series: Element, steps: int = 1) -> Element:
        """Divide by t^steps, dropping the terms below."""
        return self.ring.fraction(series.num // self._power(steps), series.den)

    def reverse(self, polynomial: Element, degree: int, precision: int) -> Element:
        """t^degree·polynomial(1/t), truncated."""
        index = self._index
        terms = {
            (*monomial[:index], degree - monomial[index], *monomial[index + 1 :]): c
            for monomial, c in zip(polynomial.num.monoms(), polynomial.num.coeffs(), strict=True)
            if degree - monomial[index] < precision
        }
        return self.ring.fraction(self.ring.context.from_dict(terms), polynomial.den)

    def reciprocal(self, constant: Scalar, linear: Scalar, precision: int) -> Element:
        """1/(constant + linear·t), truncated."""
        ratio = -linear / constant
        return self.ring.polynomial([ratio**k / constant for k in range(precision if ratio else 1)], self.variable)


def remainder(polynomial: Element, modulus: Element) -> Element:
    """The normal form of a polynomial modulo one that is free of algebraic numbers."""
    return polynomial.ring.fraction(polynomial.num % modulus.num, polynomial.den)


def series_product(left: Sequence[Scalar], right: Sequence[Scalar]) -> list[Scalar]:
    """The product of two lists of coefficients, to the length of the second."""
    result = [left[0] * term for term in right]
    for i, factor in enumerate(left[1 : len(right)], 1):
        if factor:
            for j in range(i, len(right)):
                result[j] = result[j] + factor * right[j - i]
    return result


def binomial_series(exponent: Rational, scale: int, length: int) -> list[Scalar]:
    """The first coefficients of (1 + scale·t)^exponent."""
    terms: list[Scalar] = [Rational(1)]
    for i in range(1, length):
        terms.append(terms[-1] * (exponent - i + 1) * scale / i)
    return terms
