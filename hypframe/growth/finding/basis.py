"""The formal solutions of an operator, each read as numbers, in the order in which they grow."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import sympy as sp

from hypframe.algebra import Element, Scalar
from hypframe.algebra.difference.connection import CONSTANT, SLOPE, Separation, Truncation
from hypframe.algebra.number_fields.balls import Ball, working_digits
from hypframe.algebra.number_fields.embeddings import rising_digits
from hypframe.core.formal import FormalSeries, LogSeries
from hypframe.core.problem import Problem
from hypframe.fields.shift.expansion import ShiftExpansion
from hypframe.growth.forced.sides import AnalyticSide
from hypframe.growth.numbers import Numbers, sign_of
from hypframe.growth.sequences import ScalarSequence

_QUICK_DIGITS = 40


class Member:
    """One formal solution, Γ(n)^slope·constant^n·exp(Σ exponential[a]·n^a)·n^index times a series.

    Attributes:
        side: The right-hand side, if it is a particular solution.
    """

    def __init__(self, basis: FormalBasis, position: int, series: FormalSeries, numbers: Numbers) -> None:
        self._basis, self._position, self.numbers = basis, position, numbers
        self.side = basis.side_at(position)
        self.ramification, self.slope = series.ramification, series.slope
        self.most_logarithms = 0  # a bound on the powers of log(n) in the whole series
        self.constant, self.index = series.constant, series.index
        self.exponential = {Fraction(j, self.ramification): q for j, q in enumerate(series.exponential, 1) if q}
        self.enclosed: dict[Scalar, sp.Expr] = {}  # what stands for each long number, so that equal ones cancel

    @property
    def leading_logarithms(self) -> int:
        """The power of log(n) in its largest term, whose coefficient is 1."""
        return max(power for power, row in enumerate(self.rows(1)) if row[0])

    def rows(self, order: int) -> LogSeries:
        """The series below n^-order."""
        (rows,) = self._basis.series(order)[self._position].entries
        return tuple(row[: order * self.ramification] for row in rows)

    def truncation(self, order: int) -> Truncation:
        ball = self.numbers.ball
        exponential = {a: ball(q) for a, q in self.exponential.items()}
        rows = [list(map(ball, row)) for row in self.rows(order)]
        constant, index = ball(self.constant), ball(self.index)
        if self.side is None:
            return Truncation(self.ramification, self.slope, constant, exponential, index, rows)
        # The residual has each power of log(n) that the side has, also if the series brings that only later.
        rows += [[constant * 0] * order] * (self.side.most_logarithms + 1 - len(rows))
        return Truncation(1, self.slope, constant, {}, index, rows, self.side.bound)

    @cached_property
    def conjugate(self) -> Member | None:
        """The complex conjugate, if the operator is real. It is read in the conjugate root."""
        if not self._basis.is_real or (own := self.numbers.embedding) is None:
            return None
        found = [other for other in self._basis.members if other._position == self._position]
        for digits in rising_digits("a conjugate"):
            with working_digits(digits):
                mirrored = own.generator().conjugate()
                found = [m for m in found if m.numbers.embedding and m.numbers.embedding.generator().overlaps(mirrored)]
            if len(found) == 1:
                break
        return found[0]

    def separation_from(self, other: Member) -> Separation | None:
        """None if the two differ in size by a power of n at most."""
        if self.slope != other.slope:
            return Separation(1 if self.slope > other.slope else -1, SLOPE)
        if other is self or other is self.conjugate:
            return None
        if sign := self._compared(other, self.constant, other.constant, abs, _size):
            return Separation(sign, CONSTANT)
        for a in sorted({*self.exponential, *other.exponential}, reverse=True):
            left, right = (own.exponential.get(a, own.constant * 0) for own in (self, other))
            if sign := self._compared(other, left, right, _real, Numbers.real_part):
                return Separation(sign, a)
        return None

    def index_above(self, other: Member) -> sp.Expr:
        """The real part of the difference."""
        if other is self or other is self.conjugate:
            return sp.S.Zero
        return sp.expand(self.numbers.real_part(self.index) - other.numbers.real_part(other.index))

    def _compared(
        self,
        other: Member,
        left: Element,
        right: Element,
        rounded: Callable[[Ball], Ball],
        exact: Callable[[Numbers, Scalar], sp.Expr],
    ) -> int:
        with working_digits(_QUICK_DIGITS):
            gap = rounded(self.numbers.ball(left)) - rounded(other.numbers.ball(right))
            if gap > 0 or gap < 0:
                return 1 if gap > 0 else -1
        return sign_of(sp.expand(exact(self.numbers, left) - exact(other.numbers, right)))


def _size(numbers: Numbers, value: Scalar) -> sp.Expr:
    """Both that are compared have an embedding, or neither has."""
    return numbers.squared_modulus(value) if numbers.embedding else sp.Abs(numbers.expr(value))


def _real(ball: Ball) -> Ball:
    return ball.real


class Tier(NamedTuple):
    """Members that differ in size by powers of n at most. Each member of the basis has its separation from them."""

    members: list[Member]
    separations: list[Separation | None]


class FormalBasis:
    """That of a sequence's operator, which has a positive order; and then a particular solution for each side."""

    def __init__(self, sequence: ScalarSequence, order: int, sides: Sequence[AnalyticSide] = ()) -> None:
        self.operator, self.ring, self._sides = sequence.operator, sequence.ring, sides
        self._problem = Problem.from_coefficients(sequence.field, sequence.operator)
        self._order, self._series = 0, list[FormalSeries]()
        (self.numbers,) = Numbers.all_of(self.ring, self.ring)
        self.members = [
            Member(self, position, series, numbers)
            for position, series in enumerate(self.series(order))
            for numbers in Numbers.all_of(series.ring, self.ring)
        ]
        # Each power of log(n) takes one more solution with the same exponential part.
        with working_digits(_QUICK_DIGITS):
            bases = [(member.slope, member.numbers.ball(member.constant)) for member in self.members]
            for member, (slope, base) in zip(self.members, bases, strict=True):
                member.most_logarithms = sum(s == slope and c.overlaps(base) for s, c in bases) - 1
                member.most_logarithms += member.side.most_logarithms if member.side else 0

    def side_at(self, position: int) -> AnalyticSide | None:
        first = len(self._series) - len(self._sides)
        return self._sides[position - first] if position >= first else None

    def series(self, order: int) -> Sequence[FormalSeries]:
        """To this order at least."""
        if order > self._order:
            homogeneous = ShiftExpansion().formal_solutions(self._problem, order)
            self._order, self._series = order, [*homogeneous, *(side.particular(order) for side in self._sides)]
        return self._series

    @cached_property
    def is_real(self) -> bool:
        constants = [*self.ring.leading_generators, *self.ring.parameter_elements]
        return self.numbers.embedding is not None and all(self.numbers.imaginary_part(c) == 0 for c in constants)

    def tiers(self) -> Iterator[Tier]:
        """From the fastest down. Exact comparisons are costly, so the members are sorted by their digits first."""
        with working_digits(_QUICK_DIGITS):
            waiting = sorted(self.members, key=lambda m: (m.slope, float(abs(m.numbers.ball(m.constant)).log())))
        while waiting:
            top = waiting[-1]
            for member in reversed(waiting):
                if (separation := member.separation_from(top)) and separation.sign > 0:
                    top = member
            separations = [member.separation_from(top) for member in self.members]
            alike = [member for member, own in zip(self.members, separations, strict=True) if own is None]
            yield Tier(alike, separations)
            waiting = [member for member in waiting if member not in alike]
