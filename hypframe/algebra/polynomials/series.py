"""Truncated power series in one variable of a ring, over the field of the others.

A series is an `Element` that is a polynomial in that variable. At infinity the variable stands
for its own reciprocal.
"""

from __future__ import annotations

from collections.abc import Sequence

from flint import fmpq_mpoly

from hypframe.algebra.polynomials.ring import Element, Rational, Ring, Scalar

_SHORT = 8  # coefficients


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

    def product(self, left: Element, right: Element, precision: int) -> Element:
        return self.truncate(left * right, precision)

    def from_coefficients(self, coefficients: Sequence[Scalar]) -> Element:
        """As `Ring.polynomial`, which is quadratic in the length unless all coefficients are rational."""
        if len(coefficients) <= _SHORT or not any(isinstance(c, Element) for c in coefficients):
            return self.ring.polynomial(coefficients, self.variable)
        half = len(coefficients) // 2
        return self.from_coefficients(coefficients[:half]) + self.lift(
            self.from_coefficients(coefficients[half:]), half
        )

    def lift(self, series: Element, steps: int) -> Element:
        """Multiply by t^steps."""
        return Element(self.ring, series.num * self._power(steps), series.den) if steps else series

    def inflate(self, series: Element, power: int) -> Element:
        """Put t^power in place of t."""
        if power == 1:
            return series
        powers = [power if index == self._index else 1 for index in range(self.ring.context.nvars())]
        return self.ring.fraction(series.num.inflate(powers), series.den)

    def sections(self, series: Element, count: int) -> list[Element]:
        """The f_j with series = Σ t^j·f_j(t^count), for j below `count`."""
        if count == 1:
            return [series]
        coefficients = series.coefficients(self.variable)
        return [self.from_coefficients(coefficients[j::count]) for j in range(count)]

    def translate(self, polynomial: Element, step: int) -> Element:
        """Put t + step in place of t."""
        images = list(self.ring.context.gens())
        images[self._index] += step
        return Element(self.ring, polynomial.num.compose(*images), polynomial.den)

    def inverse(self, unit: Element, precision: int) -> Element:
        """1/unit, by Newton's iteration, which doubles the number of correct terms."""
        result, known = 1 / self.truncate(unit, 1), 1
        while known < precision:
            known = min(2 * known, precision)
            result = self.product(result, 2 - self.product(self.truncate(unit, known), result, known), known)
        return result

    def exp(self, exponent: Element, precision: int) -> Element:
        """The exponential of a series g without constant term. Newton's step adds f·∫(g'·f - f')/f to f."""
        rate = self._derivative(exponent)
        result, inverse, known = self.ring.one, self.ring.one, 1
        while known < precision:
            inverse = self.product(inverse, 2 - self.product(result, inverse, known), known)
            known = min(2 * known, precision)
            defect = self.product(self.truncate(rate, known - 1), result, known - 1) - self._derivative(result)
            quotient = self.product(defect, inverse, known - 1)
            result += self.product(result, self.ring.fraction(quotient.num.integral(self._index), quotient.den), known)
        return result

    def _derivative(self, series: Element) -> Element:
        return self.ring.fraction(series.num.derivative(self._index), series.den)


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


def binomial_series(exponent: Scalar, scale: int, length: int) -> list[Scalar]:
    """The first coefficients of (1 + scale·t)^exponent."""
    terms: list[Scalar] = [Rational(1)]
    for i in range(1, length):
        terms.append(terms[-1] * (exponent - i + 1) * scale / i)
    return terms
