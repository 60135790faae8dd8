"""Truncated series in u = x^(-1/r), and what the shift does to them. Throughout, t = 1/x = u^r."""

from __future__ import annotations

from hypframe.algebra import Element, Rational, Ring, Scalar
from hypframe.algebra.polynomials.series import Series, binomial_series


class Puiseux(Series):
    """The ring's variable stands for u. A `length` is a number of terms in u."""

    def __init__(self, ring: Ring, ramification: int) -> None:
        super().__init__(ring, 0)
        self.ramification = ramification

    def at_infinity(self, polynomial: Element, length: int) -> Element:
        """A polynomial in x, divided by its highest power of x."""
        reverse = self.reverse(self.ring(polynomial), polynomial.degree(), self._terms_in_t(length))
        return self.inflate(reverse, self.ramification)

    def shifted_power(self, exponent: Scalar, steps: int, length: int) -> Element:
        """τ^steps(x^exponent)/x^exponent, which is (1 + steps·t)^exponent."""
        if not (steps and exponent):
            return self.ring.one
        terms = binomial_series(exponent, steps, self._terms_in_t(length))
        return self.inflate(self.from_coefficients(terms), self.ramification)

    def shifted_logarithm(self, steps: int, length: int) -> Element:
        """τ^steps(log x) - log x, which is log(1 + steps·t)."""
        terms = [Rational(-((-steps) ** i), i) for i in range(1, self._terms_in_t(length))]
        return self.inflate(self.from_coefficients([Rational(0), *terms]), self.ramification)

    def shift(self, series: Element, steps: int, length: int, start: int = 0) -> Element:
        """τ^steps(u^start·series)/u^start.

        A polynomial f of degree m in t becomes f(t/(1 + kt)) = g(t)/(1 + kt)^m, and the reverse of g is a
        translate of the reverse of f.
        """
        if not (steps and series):
            return series
        r, total = self.ramification, self.ring.zero
        for residue, section in enumerate(self.sections(series, r)):
            if section:
                m = section.degree()
                g = self.reverse(self.translate(self.reverse(section, m, m + 1), steps), m, m + 1) if m else section
                power = self.shifted_power(Rational(-start - residue, r) - m, steps, length)
                total += self.lift(self.inflate(g, r), residue) * power
        return self.truncate(total, length)

    def _terms_in_t(self, length: int) -> int:
        return -(-length // self.ramification)
