"""The exponential part h = Γ(x)^s·c^x·exp(Σ q_j·x^(j/r)) of a formal solution, and the equations for Y/h."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from hypframe.algebra import Element, Rational, Ring, Scalar, SparseMatrix
from hypframe.fields.shift.formal.puiseux import Puiseux


@dataclass(frozen=True)
class ExponentialPart:
    """`exponential` holds q_1, ..., q_(r-1), so it fixes r. The denominator of the slope s divides r."""

    slope: Fraction
    constant: Element
    exponential: tuple[Element, ...] = ()

    @property
    def ramification(self) -> int:
        return len(self.exponential) + 1

    @cached_property
    def series(self) -> Puiseux:
        return Puiseux(self.constant.ring, self.ramification)

    def over(self, ring: Ring) -> ExponentialPart:
        if ring is self.constant.ring:
            return self
        return ExponentialPart(self.slope, ring(self.constant), tuple(map(ring, self.exponential)))

    def ratios(self, order: int, length: int) -> list[Element]:
        """τ^k(h)/(h·x^(s·k)) for k ≤ order. The factor Γ(x)^s gives Π_(i<k) (1 + i·t)^s."""
        series, slope = self.series, Rational(self.slope.numerator, self.slope.denominator)
        ratios, hypergeometric = [series.ring.one], series.ring.one
        for k in range(1, order + 1):
            hypergeometric = series.product(
                hypergeometric * self.constant, series.shifted_power(slope, k - 1, length), length
            )
            ratios.append(
                series.product(hypergeometric, exponential_ratio(series, self.exponential, k, length), length)
            )
        return ratios

    def divided_out(self, equations: SparseMatrix, size: int, length: int) -> SparseMatrix:
        """From Σ row[k·size + j]·τ^k(Y_j) = 0 over polynomials in x, the equations for Y/h over series in u.

        Each equation is divided by its highest power of x.
        """
        series, r = self.series, self.ramification
        rise = int(self.slope * r)
        ratios = self.ratios(max(column for row in equations for column in row) // size, length)
        result = []
        for row in equations:
            poles = {column: r * a.degree() + rise * (column // size) for column, a in row.items()}
            highest, divided = max(poles.values()), {}
            for column, a in row.items():
                if (rest := length - (highest - poles[column])) > 0:
                    unit = series.product(series.at_infinity(a, rest), ratios[column // size], rest)
                    divided[column] = series.lift(unit, length - rest)
            result.append(divided)
        return result


def exponential_ratio(series: Puiseux, coefficients: Sequence[Scalar], steps: int, length: int) -> Element:
    """τ^steps(h)/h for h = exp(Σ q_j·x^(j/r)). The term x^(j/r) = u^(-j) grows by u^(-j)·((1 + steps·t)^(j/r) - 1)."""
    growth = series.ring.zero
    for j, q in enumerate(coefficients, 1):
        if q:
            growth += series.lower(series.shifted_power(Rational(j, series.ramification), steps, length + j), j) * q
    return series.exp(growth, length) if growth else series.ring.one
