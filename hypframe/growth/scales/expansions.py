"""Sums of scales with an error term, and their arithmetic. No term is ever dropped without going into the error."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import cmp_to_key, reduce
from math import lcm
from typing import NamedTuple

import sympy as sp

from hypframe.algebra.number_fields.balls import working_digits
from hypframe.base.errors import InputError, UndecidedError
from hypframe.growth.numbers import Enclosed, ball_of, is_zero, parameters_in, written_out
from hypframe.growth.scales.scale import ONE, GrowthScale, turns_of

Summand = tuple[GrowthScale, sp.Expr]

_LARGE_POWERS = 6  # more terms are kept before those that tend to 0, since an exponent needs all of them


class TooShort(Exception):  # noqa: N818
    """The error term hides what is needed. Longer expansions may show it."""


class Oscillates(UndecidedError):  # noqa: N818
    """Several leading terms may cancel each other at some indices."""


class Undefined(InputError):  # noqa: N818
    """The expression has no value at infinitely many indices."""


class Expansion(NamedTuple):
    """Σ coefficient·scale + O(error), the largest first. Each term outgrows the error, if there is one."""

    terms: tuple[Summand, ...] = ()
    error: GrowthScale | None = None

    @property
    def envelope(self) -> GrowthScale | None:
        """None for zero."""
        return self.terms[0][0].modulus if self.terms else self.error

    def leading(self) -> list[Summand]:
        if not self.terms and self.error is not None:
            raise TooShort
        return [term for term in self.terms if not term[0].compared(self.terms[0][0])]


class ExpansionArithmetic:
    """It keeps `length` sizes of terms. Numbers that are known by balls are compared at these `digits`.

    Attributes:
        period: A common period of the periodic phases that it has met.
        has_assumed_a_zero: Whether a coefficient was dropped that is zero to the digits known, and not provably.
    """

    def __init__(self, length: int, digits: int) -> None:
        self.length, self.digits = length, digits
        self.period, self.has_assumed_a_zero = 1, False

    def vanishes(self, coefficient: sp.Expr) -> bool:
        if not coefficient.has(Enclosed):
            return is_zero(coefficient)
        with working_digits(self.digits + 20):
            if abs(ball_of(coefficient)) > 0:
                return False
        if parameters := parameters_in(above := sp.expand(written_out(coefficient).as_numer_denom()[0])):
            parts: dict[sp.Expr, sp.Expr] = {}
            for term in sp.Add.make_args(above):
                number, rest = term.as_independent(*parameters, as_Add=False)
                parts[rest] = parts.get(rest, sp.S.Zero) + number
            return all(map(self.vanishes, parts.values()))
        self.has_assumed_a_zero |= above != 0
        return True

    def collected(self, terms: Iterable[Summand], errors: Iterable[GrowthScale | None] = ()) -> Expansion:
        by_size = cmp_to_key(GrowthScale.compared)
        error = max((own.modulus for own in errors if own is not None), key=by_size, default=None)
        alike: dict[GrowthScale, list[sp.Expr]] = {}
        for scale, coefficient in terms:
            alike.setdefault(self._at_integers(scale), []).append(coefficient)
        levels: list[list[GrowthScale]] = []
        for scale in sorted(alike, key=by_size, reverse=True):
            if error is not None and scale.compared(error) <= 0:
                break
            if not levels or scale.compared(levels[-1][0]):
                levels.append([scale])
            elif (same := next(filter(scale.has_the_phase_of, levels[-1]), None)) is None:
                levels[-1].append(scale)
            else:
                alike[same] += alike[scale]
        kept: list[Summand] = []
        count = spare = 0
        for level in levels:
            if count == self.length:
                return Expansion(tuple(kept), level[0].modulus)
            totals = ((scale, sp.Add(*alike[scale])) for scale in level)
            found = [(scale, total) for scale, total in totals if not self.vanishes(total)]
            is_spare = bool(found) and spare < _LARGE_POWERS and level[0].is_large_power()
            kept, count, spare = kept + found, count + bool(found) - is_spare, spare + is_spare
        return Expansion(tuple(kept), error)

    def _at_integers(self, scale: GrowthScale) -> GrowthScale:
        periods = [turns_of(key, c) for key, c in scale.phase]
        self.period = lcm(self.period, *filter(None, periods))
        return GrowthScale(
            scale.size, tuple(part for part, period in zip(scale.phase, periods, strict=True) if period != 1)
        )

    def constant(self, value: sp.Expr | int) -> Expansion:
        return self.collected([(ONE, sp.sympify(value))])

    def total(self, parts: Iterable[Expansion]) -> Expansion:
        parts = list(parts)
        return self.collected((term for part in parts for term in part.terms), (part.error for part in parts))

    def product(self, *factors: Expansion) -> Expansion:
        return reduce(self._times, factors)

    def _times(self, left: Expansion, right: Expansion) -> Expansion:
        pairs = ((left.error, right.envelope), (right.error, left.envelope))
        errors = [a.times(b) for a, b in pairs if a is not None and b is not None]
        return self.collected(((s.times(t), _distributed(a, b)) for s, a in left.terms for t, b in right.terms), errors)

    def scaled(self, value: Expansion, factor: sp.Expr | int) -> Expansion:
        return self._times(value, self.constant(factor))

    def power_series(self, small: Expansion, coefficient: Callable[[int], sp.Expr]) -> Expansion:
        """Σ coefficient(k)·small^k, for a convergent or asymptotic series and an argument that tends to 0."""
        power, parts = self.constant(1), []
        for k in range(self.length + 1):
            if power.envelope is None:
                break
            parts.append(self.scaled(power, coefficient(k)))
            power = self._times(power, small)
        return self.total([*parts, Expansion((), power.envelope)])

    def power(self, base: Expansion, exponent: int) -> Expansion:
        if exponent < 0:
            scale, coefficient, small = self.factored(base)
            leading = Expansion(((scale.inverse(), _reciprocal(coefficient)),))
            return self.power(self._times(leading, self.power_series(small, lambda k: sp.S.NegativeOne**k)), -exponent)
        if exponent <= 1:
            return base if exponent else self.constant(1)
        half = self.power(base, exponent // 2)
        return self.product(half, half, *[base] * (exponent % 2))

    def factored(self, value: Expansion) -> tuple[GrowthScale, sp.Expr, Expansion]:
        """The value as scale·coefficient·(1 + small)."""
        if not (leading := value.leading()):
            raise Undefined("at infinitely many indices, it divides by zero or takes its logarithm")
        if leading[1:]:
            raise Oscillates("the expression divides by a sequence that oscillates, or takes its logarithm or root")
        ((scale, coefficient),) = leading
        inverse = Expansion(((scale.inverse(), _reciprocal(coefficient)),))
        return scale, coefficient, self._times(Expansion(value.terms[1:], value.error), inverse)

    def logarithm(self, value: Expansion) -> Expansion:
        """The principal one."""
        scale, coefficient, small = self.factored(value)
        with working_digits(self.digits + 20):
            ball = ball_of(coefficient)
            is_complex = any(own.phase or c.has(sp.I) for own, c in value.terms)
            if scale.phase or (is_complex and ball.imag.contains(0) and not ball.real > 0):
                raise Oscillates(
                    "the expression takes a logarithm or a root of a sequence that may cross the negative axis"
                )
        terms = [(ONE, logarithm_of(coefficient)), *((GrowthScale.named_by(key), c) for key, c in scale.size)]
        series = self.power_series(small, lambda k: sp.Rational((-1) ** (k + 1), k) if k else sp.S.Zero)
        return self.total([Expansion(tuple(terms)), series])

    def exponential(self, value: Expansion) -> Expansion:
        if value.error is not None and value.error.compared(ONE) >= 0:
            raise TooShort
        large, level, small = ([t for t in value.terms if t[0].compared(ONE) == sign] for sign in (1, 0, -1))
        if any(scale.phase for scale, _ in level):
            raise Oscillates("the expression has an exponent that oscillates")
        constant = sp.exp(written_out(sp.Add(*(c for _, c in level))))
        leading = Expansion(((GrowthScale.of((scale.key(), written_out(c)) for scale, c in large), constant),))
        return self._times(leading, self.power_series(Expansion(tuple(small), value.error), _inverse_factorial))

    def log_gamma(self, value: Expansion) -> Expansion:
        """By Stirling's series, for an argument that tends to infinity."""

        def stirling(k: int) -> sp.Expr:
            return sp.bernoulli(k + 1) / (k * (k + 1)) if k % 2 else sp.S.Zero

        lowered = self.total([value, self.constant(-sp.S.Half)])
        parts = [self._times(lowered, self.logarithm(value)), self.scaled(value, -1)]
        return self.total(
            [*parts, self.constant(logarithm_of(2 * sp.pi) / 2), self.power_series(self.power(value, -1), stirling)]
        )

    def conjugate(self, value: Expansion) -> Expansion:
        terms = ((GrowthScale(scale.size, scale.inverse().phase), sp.conjugate(c)) for scale, c in value.terms)
        return self.collected(terms, [value.error])


def logarithm_of(value: sp.Expr) -> sp.Expr:
    """In the logarithms of primes, so that equal ones mostly cancel by themselves."""
    return sp.expand_log(sp.log(written_out(value)), factor=True)


def _distributed(left: sp.Expr, right: sp.Expr) -> sp.Expr:
    """SymPy's `expand_mul` would multiply the denominators out too."""
    return sp.Add(*(a * b for a in sp.Add.make_args(left) for b in sp.Add.make_args(right)))


def _inverse_factorial(k: int) -> sp.Expr:
    return 1 / sp.factorial(k)


def _reciprocal(value: sp.Expr) -> sp.Expr:
    is_radical = value.is_Add and not (value.free_symbols or value.has(sp.CRootOf, sp.Function, sp.NumberSymbol))
    return sp.expand(sp.radsimp(1 / value)) if is_radical else 1 / value
