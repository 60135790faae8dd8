"""Asymptotic expansions in the scales n!^s·z^n·n^p·H(n)^j, and their formal sums.

The harmonic number H(n) stands in for log(n), because its difference is rational. Coefficients are SymPy values, or
mpmath numbers where only digits are wanted.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from math import comb
from typing import Any, NamedTuple

import sympy as sp

from hypframe.sums.infinite.numbers import canonical_base, integer_part

Coefficient = Any
Conversion = Callable[[sp.Expr], Coefficient]


class Rate(NamedTuple):
    """n!^factorials·base^n·n^power. Whole powers of n are counted apart, so scales of one rate can cancel."""

    factorials: int = 0
    base: sp.Expr = sp.S.One
    power: sp.Expr = sp.S.Zero

    @staticmethod
    def of(factorials: int, base: sp.Expr, power: sp.Expr) -> tuple[Rate, int]:
        """The rate, and the whole power of n that is left."""
        whole = integer_part(power := sp.expand(power))
        return Rate(factorials, canonical_base(base), power - whole), whole

    def times(self, other: Rate) -> tuple[Rate, int]:
        if self == STEADY or other == STEADY:
            return other if self == STEADY else self, 0
        return Rate.of(self.factorials + other.factorials, self.base * other.base, self.power + other.power)


class Scale(NamedTuple):
    """rate·n^order·H(n)^logs."""

    rate: Rate
    order: int = 0
    logs: int = 0


STEADY = Rate()
CONSTANT = Scale(STEADY)


@dataclass
class AtInfinity:
    """Σ coefficient·scale. For a rate in `errors`, the terms of that order and below are not known."""

    terms: dict[Scale, Coefficient] = field(default_factory=dict)
    errors: dict[Rate, int] = field(default_factory=dict)

    def add(self, other: AtInfinity) -> None:
        for scale, c in other.terms.items():
            self._add_term(scale, c)
        for rate, order in other.errors.items():
            self._add_error(rate, order)

    def _add_term(self, scale: Scale, c: Coefficient) -> None:
        self.terms[scale] = self.terms[scale] + c if scale in self.terms else c

    def _add_error(self, rate: Rate, order: int) -> None:
        self.errors[rate] = max(order, self.errors.get(rate, order))

    @property
    def rates(self) -> list[Rate]:
        return list(dict.fromkeys([*(scale.rate for scale in self.terms), *self.errors]))

    def known(self, rate: Rate) -> Iterator[tuple[Scale, Coefficient]]:
        """The terms of a rate that lie above its error, from the largest down."""
        own = [s for s in self.terms if s.rate == rate and s.order > self.errors.get(rate, s.order - 1)]
        return ((scale, self.terms[scale]) for scale in sorted(own, key=lambda s: (-s.order, -s.logs)))

    def times(self, rate: Rate, top: int, coefficients: Sequence[Coefficient], is_exact: bool) -> AtInfinity:
        """The product with rate·n^top·(c_0 + c_1/n + ...)."""
        product = AtInfinity()
        for own in self.rates:
            new, carry = own.times(rate)
            known = list(self.known(own))
            if own in self.errors:
                product._add_error(new, self.errors[own] + top + carry)
            if known and not is_exact:
                product._add_error(new, known[0][0].order + top + carry - len(coefficients))
            for (_, order, logs), c in known:
                for lower, d in enumerate(coefficients):
                    if d != 0 and (at := order + top + carry - lower) > product.errors.get(new, at - 1):
                        product._add_term(Scale(new, at, logs), c * d)
        return product

    def antidifference(self, length: int, number: Conversion) -> AtInfinity:
        """The G without a constant term for which G(n + 1) - G(n) is this, to so many orders of each rate."""
        total = AtInfinity()
        for rate in self.rates:
            rest: dict[tuple[int, int], Coefficient] = defaultdict(int, {s[1:]: c for s, c in self.known(rate)})
            top = max((order for order, _ in rest), default=self.errors.get(rate, 0))
            floor = max(top - length, self.errors.get(rate, top - length))
            steps = _Differences(rate, number)
            for order in range(top, floor, -1):
                for logs in range(max((j for _, j in rest), default=0), -1, -1):
                    if rest[order, logs] != 0:
                        scale, pivot = steps.source(order, logs)
                        total.terms[scale] = c = rest[order, logs] / pivot
                        for key, d in steps.of(scale, floor):
                            if key < (order, logs):
                                rest[key] -= c * d
            total.errors[rate] = floor + steps.rise
        return total


class _Differences:
    """Those of the scales of one rate. A difference is `rise` orders below its scale."""

    def __init__(self, rate: Rate, number: Conversion) -> None:
        self._rate, self._base, self._power = rate, number(rate.base), number(rate.power)
        self._one = number(sp.S.One)
        self.rise = 1 if rate[:2] == STEADY[:2] else -max(rate.factorials, 0)

    def source(self, order: int, logs: int) -> tuple[Scale, Coefficient]:
        """The scale whose difference begins with these powers of n and H(n), and its coefficient there."""
        rate = self._rate
        if rate == STEADY and order == -1:
            return Scale(rate, 0, logs + 1), self._one * (logs + 1)
        if self.rise == 1:
            return Scale(rate, order + 1, logs), self._power + order + 1
        pivot = self._base if rate.factorials > 0 else -self._one if rate.factorials else self._base - 1
        return Scale(rate, order + self.rise, logs), pivot

    def of(self, scale: Scale, floor: int) -> Iterator[tuple[tuple[int, int], Coefficient]]:
        """From H(n + 1) = H(n) + 1/(n + 1) and the binomial series."""
        _, order, logs = scale
        if order > floor:
            yield (order, logs), -self._one
        for taken in range(logs + 1):
            top = order + self._rate.factorials - taken
            c = self._base * comb(logs, taken)
            for lower in range(top - floor):
                yield (top - lower, logs - taken), c
                c = c * (self._power + top - lower) / (lower + 1)
