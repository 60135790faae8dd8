"""A right-hand side c^n·n^a·F, where F is a polynomial in log(n) whose coefficients are analytic in 1/n."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from math import factorial
from typing import NamedTuple

import sympy as sp

from hypframe.algebra import Element, Rational, Ring
from hypframe.algebra.difference import ore
from hypframe.algebra.linear.matrices import ZERO, add_multiple
from hypframe.algebra.number_fields.balls import UNKNOWN, Ball, rational_ball
from hypframe.core.formal import FormalSeries
from hypframe.fields.shift.formal.entries import Entry, valuation
from hypframe.fields.shift.formal.exponential import ExponentialPart
from hypframe.fields.shift.formal.frobenius import Frobenius, truncated
from hypframe.fields.shift.formal.operators import operator_equation
from hypframe.fields.shift.formal.puiseux import Puiseux


class SideTerm(NamedTuple):
    """coefficient·Π p^e·Π log(p), over the `powers` (p, e) and the `logarithms` p. Each p is monic over Q."""

    coefficient: sp.Expr
    powers: tuple[tuple[sp.Poly, sp.Expr], ...]
    logarithms: tuple[sp.Poly, ...]

    @property
    def degree(self) -> sp.Expr:
        return sp.Add(*(p.degree() * e for p, e in self.powers))

    def expanded(self, series: Puiseux, length: int) -> Entry:
        """Its F, in powers of log(n)."""
        exponent = sum((_logarithm(series, p, length) * _rational(e) for p, e in self.powers), series.ring.zero)
        total = {0: (series.exp(exponent, length) if exponent else series.ring.one) * _rational(self.coefficient)}
        for p in self.logarithms:
            raised = {power + 1: part * p.degree() for power, part in total.items()}
            if rest := _logarithm(series, p, length):
                add_multiple(raised, rest, total)
            total = truncated(series, raised, length)
        return total

    def bound(self, radius: int, far: int) -> Ball:
        """On its F at complex |n| = radius, with log(far) for log(n)."""
        size = abs(_ball(self.coefficient))
        for p, e in self.powers:
            size *= (abs(_ball(e)) * _logarithm_bound(p, radius)).exp()
        for p in self.logarithms:
            size *= p.degree() * _ball(sp.Integer(far)).log() + _logarithm_bound(p, radius)
        return size


class AnalyticSide:
    """weight·base^n·Σ terms. The degrees of the terms differ by integers, and their sum is not zero.

    Attributes:
        constant: That of the particular solution, whose largest term has the coefficient 1.
    """

    def __init__(self, operator: ore.Ore, weight: sp.Expr, base: sp.Expr, terms: Sequence[SideTerm]) -> None:
        self.weight, self.base, self.terms, self._operator = weight, base, terms, operator
        ring: Ring = operator[-1].ring
        self._part = ExponentialPart(Fraction(0), ring(_rational(base)))
        self._highest, length = max(term.degree for term in terms), 1
        while not (first := self._expanded(length)):
            length *= 2
        self._cancelled = valuation(self._part.series, first)
        self.most_logarithms = max(len(term.logarithms) for term in terms)
        self._index, rows = self._solved(1)
        self._lead = rows[-1][0]
        self.constant = weight * sp.Rational(int(self._lead.p), int(self._lead.q))

    def particular(self, length: int) -> FormalSeries:
        """So many terms of the formal solution. Where a homogeneous one starts, it has no term."""
        rows = tuple(tuple(c / self._lead for c in row) for row in self._solved(length)[1])
        constant = self._part.constant
        return FormalSeries(1, Fraction(0), constant, (), constant.ring(_rational(self._index)), (rows,))

    def bound(self, radius: int, far: int) -> Ball:
        """On the side of that solution, over base^n·n^index."""
        sizes = (t.bound(radius, far) * _ball(sp.Integer(radius)) ** _ball(t.degree - self._index) for t in self.terms)
        return sum(sizes) / abs(rational_ball(int(self._lead.p), int(self._lead.q)))

    def _expanded(self, length: int) -> Entry:
        """The sum of the terms over n^highest."""
        series, total = self._part.series, Entry()
        for term in self.terms:
            add_multiple(total, series.t ** int(self._highest - term.degree), term.expanded(series, length))
        return truncated(series, total, length)

    def _solved(self, length: int) -> tuple[sp.Expr, list[list[Rational]]]:
        """The index, and the coefficients at each power of log(n)."""
        series = self._part.series
        equation, _ = operator_equation(self._operator, self._part, length)
        index = self._highest - self._cancelled - max(c.degree() for c in self._operator if c) + equation.weight
        given = self._expanded(length + self._cancelled)
        side = {power: series.lower(part, self._cancelled) * factorial(power) for power, part in given.items()}
        found = Frobenius(equation.with_index(series.ring(_rational(index)), length)).particular(side, length)
        rows: list[list[Rational]] = []
        for power in range(max(found) + 1):
            own = (found[power] / factorial(power)).coefficients() if power in found else []
            rows.append([*(c for c in own if isinstance(c, Rational)), *[ZERO] * (length - len(own))])
        return index, rows


def _logarithm(series: Puiseux, p: sp.Poly, length: int) -> Element:
    """log(p/n^degree) in t = 1/n, as the integral of its logarithmic derivative."""
    lower = [_rational(c) for c in p.all_coeffs()]
    unit, derivative = (series.from_coefficients(own) for own in (lower, [k * c for k, c in enumerate(lower)]))
    rate = series.product(derivative, series.inverse(unit, length), length)
    return series.from_coefficients([c / max(k, 1) for k, c in enumerate(rate.coefficients())]) if rate else rate


def _logarithm_bound(p: sp.Poly, radius: int) -> Ball:
    """Not finite unless the circle lies well outside the roots."""
    rest = sum((abs(c) / sp.Integer(radius) ** k for k, c in enumerate(p.all_coeffs()) if k), sp.S.Zero)
    return -_ball(1 - rest).log() if rest < 1 else UNKNOWN.real


def _rational(value: sp.Expr) -> Rational:
    return Rational(*map(int, value.as_numer_denom()))


def _ball(value: sp.Expr) -> Ball:
    return rational_ball(*map(int, value.as_numer_denom())).real
