"""The functions in which sequences are expanded: exp(Σ c·n^a·log(n)^b), times powers of log(n) and of log(log(n))."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from typing import NamedTuple, TypeAlias

import sympy as sp

from hypframe.algebra.number_fields.balls import working_digits
from hypframe.base.errors import UndecidedError
from hypframe.growth.numbers import ball_of, is_zero, parameters_in, sign_of, written_out

# (a, b) stands for n^a·log(n)^b in the exponent. These sort by growth, and so do the two that stand for logarithms.
Key: TypeAlias = tuple[Fraction, Fraction]
Exponents: TypeAlias = tuple[tuple[Key, sp.Expr], ...]  # the fastest first, with real coefficients other than 0

FACTORIAL: Key = (Fraction(1), Fraction(1))
LINEAR: Key = (Fraction(1), Fraction(0))
LOG: Key = (Fraction(0), Fraction(1))
LOG_LOG: Key = (Fraction(0), Fraction(0))
LOG_LOG_LOG: Key = (Fraction(0), Fraction(-1))


class GrowthScale(NamedTuple):
    """exp(size + i·phase)."""

    size: Exponents = ()
    phase: Exponents = ()

    @staticmethod
    def of(exponents: Iterable[tuple[Key, sp.Expr]]) -> GrowthScale:
        """From complex coefficients."""
        parts = [(key, real_and_imaginary(c)) for key, c in exponents]
        return GrowthScale(*(_added((key, pair[j]) for key, pair in parts) for j in range(2)))

    @staticmethod
    def power_of_n(power: sp.Expr | int, logarithms: int = 0) -> GrowthScale:
        return GrowthScale.of([(LOG, sp.sympify(power)), (LOG_LOG, sp.Integer(logarithms))])

    @staticmethod
    def named_by(key: Key) -> GrowthScale:
        """The function for which a key stands."""
        if key == LOG_LOG_LOG:
            raise UndecidedError("a logarithm of log(log(n)) is beyond the functions in which limits are taken")
        powers = [(LOG_LOG_LOG, Fraction(1))] if key == LOG_LOG else [(LOG, key[0]), (LOG_LOG, key[1])]
        return GrowthScale(_added((own, sp.Rational(power)) for own, power in powers))

    def key(self) -> Key:
        """The inverse of `named_by`."""
        powers = dict(self.size)
        if not self.phase and powers == {LOG_LOG_LOG: 1}:
            return LOG_LOG
        if self.phase or powers.keys() - {LOG, LOG_LOG} or not all(c.is_Rational for c in powers.values()):
            raise UndecidedError("an exponent must grow like rational powers of n and log(n), or converge")
        a, b = (Fraction(str(powers.get(own, 0))) for own in (LOG, LOG_LOG))
        return a, b

    def times(self, other: GrowthScale) -> GrowthScale:
        return GrowthScale(_added(self.size + other.size), _added(self.phase + other.phase))

    def inverse(self) -> GrowthScale:
        return GrowthScale(_negated(self.size), _negated(self.phase))

    @property
    def modulus(self) -> GrowthScale:
        return GrowthScale(self.size)

    def modulus_at(self, n: sp.Symbol) -> sp.Expr:
        def factor(key: Key, c: sp.Expr) -> sp.Expr:
            if key in (LOG, LOG_LOG, LOG_LOG_LOG):
                return {LOG: n, LOG_LOG: sp.log(n), LOG_LOG_LOG: sp.log(sp.log(n))}[key] ** c
            if key == FACTORIAL:
                return n ** (c * n)
            power, logarithms = map(sp.Rational, key)
            return sp.exp(c) ** n if key == LINEAR else sp.exp(c * n**power * sp.log(n) ** logarithms)

        return sp.Mul(*(factor(key, written_out(c)) for key, c in self.size))

    def compared(self, other: GrowthScale) -> int:
        """1 if it outgrows the other, -1 if it falls behind, and 0 if they have one modulus."""
        return 0 if self.size == other.size else _leading_sign(_added(self.size + _negated(other.size)))

    def is_large_power(self) -> bool:
        """Whether it is a power of n and its logarithms that does not tend to 0."""
        return all(key <= LOG and not c.free_symbols for key, c in self.size) and _leading_sign(self.size) >= 0

    def has_the_phase_of(self, other: GrowthScale) -> bool:
        """At integers."""
        difference = _added(self.phase + _negated(other.phase))
        return all(turns_of(key, c) == 1 or _is_no_turn(key, c) for key, c in difference)


ONE = GrowthScale()


def turns_of(key: Key, coefficient: sp.Expr) -> int | None:
    """A period of this part of a phase at integers, if it evidently has one."""
    turns = coefficient / (2 * sp.pi)
    return (
        int(sp.denom(turns)) if turns.is_Rational and key[0] >= 1 and key[0].denominator == 1 and not key[1] else None
    )


def _is_no_turn(key: Key, angle: sp.Expr) -> bool:
    """Angles such as acos(3/5) and atan(4/3) are compared by their cosines and sines, which are algebraic."""
    if not angle.has(sp.acos, sp.atan) or parameters_in(angle):
        return not sign_of(angle)
    with working_digits(30):
        ball = ball_of(angle)
        if not (ball / ball_of(2 * sp.pi)).contains_integer() or not (ball.contains(0) or turns_of(key, sp.pi)):
            return False
    return is_zero(sp.expand_trig(sp.sin(angle)))


def real_and_imaginary(value: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """SymPy does not see that such a number as acos(1/r) is real, for a root r of a cubic."""
    if value.is_Rational:
        return value, sp.S.Zero
    real, rest = sp.expand_mul(value).as_independent(sp.I, as_Add=True)
    parts = real, sp.expand_mul(rest / sp.I)
    with working_digits(30):
        is_split = not parameters_in(value) and all(ball_of(part).imag.is_zero() for part in parts)
    real, imaginary = parts if is_split else value.as_real_imag()
    return real, imaginary


def _added(exponents: Iterable[tuple[Key, sp.Expr]]) -> Exponents:
    totals: dict[Key, sp.Expr] = {}
    for key, c in exponents:
        totals[key] = totals[key] + c if key in totals else c
    return tuple((key, totals[key]) for key in sorted(totals, reverse=True) if totals[key] != 0)


def _negated(exponents: Exponents) -> Exponents:
    return tuple((key, -c) for key, c in exponents)


def _leading_sign(exponents: Exponents) -> int:
    return next((sign for _, c in exponents if (sign := sign_of(c))), 0)
