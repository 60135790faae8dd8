"""Questions about the SymPy numbers in a limit. Each answer is proved, by a ball or exactly."""

from __future__ import annotations

import cmath
from fractions import Fraction
from functools import lru_cache

import sympy as sp

from hypframe.algebra.number_fields.balls import working_digits
from hypframe.base.errors import UndecidedError
from hypframe.forms.constants.zero_test import decide_zero
from hypframe.symbolic.enclosures import enclosure

_LONGEST_PERIOD = 120  # a root of unity of a higher order is treated as any other number


def integer_part(value: sp.Expr) -> int:
    """The floor of the rational number that is added in it."""
    return int(sp.floor(value.as_coeff_Add(rational=True)[0]))


def is_zero(value: sp.Expr) -> bool:
    """For all values of the symbols."""
    if (verdict := decide_zero(value)) is None:
        raise UndecidedError(f"cannot decide whether {value} is zero")
    return verdict


def sign_of(value: sp.Expr) -> int:
    """That of the real part of a number."""
    if value.is_Rational:
        return int(sp.sign(value))
    for digits in (30, 600):
        with working_digits(digits):
            real = enclosure(value, {}).real
            if real > 0 or real < 0:
                return 1 if real > 0 else -1
    if is_zero(sp.re(value)):
        return 0
    raise UndecidedError(f"cannot decide the sign of {value}")


def is_real(value: sp.Expr) -> bool:
    """False also where that is not known."""
    return bool(value.is_extended_real or (value.is_number and decide_zero(sp.im(value))))


def compare_sizes(left: sp.Expr, right: sp.Expr) -> int:
    """The sign of |left| - |right|, for numbers."""
    quotient = left / right
    if turn_of(quotient) is not None:
        return 0
    with working_digits(30):
        size = abs(enclosure(quotient, {}))
        if size > 1 or size < 1:
            return 1 if size > 1 else -1
    return sign_of(sp.expand(quotient * sp.conjugate(quotient)) - 1)


@lru_cache(maxsize=1024)
def turn_of(value: sp.Expr) -> Fraction | None:
    """The t in [0, 1) with value = exp(2πi·t), if it is a root of unity."""
    if value.is_Rational or not value.is_number:
        return Fraction(0) if value == 1 else Fraction(1, 2) if value == -1 else None
    near = complex(value.xreplace({root: root.eval_approx(20) for root in value.atoms(sp.CRootOf)}))
    turn = Fraction(cmath.phase(near) / cmath.tau).limit_denominator(_LONGEST_PERIOD) % 1
    if abs(near - cmath.exp(1j * cmath.tau * float(turn))) > 1e-10:
        return None
    return turn if decide_zero(value**turn.denominator - 1) else None


def root_of_unity(turn: Fraction) -> sp.Expr:
    return sp.exp(2 * sp.pi * sp.I * sp.Rational(turn.numerator, turn.denominator))


@lru_cache(maxsize=1024)
def canonical_base(base: sp.Expr) -> sp.Expr:
    """One spelling for equal products."""
    if base.is_Atom:
        return base
    if (turn := turn_of(base)) is not None:
        return root_of_unity(turn)
    return sp.expand(base) if base.is_number and not base.has(sp.exp) else sp.factor(base)


def any_root(value: sp.Expr, degree: int) -> sp.Expr:
    """One of the roots, taken factor by factor: x/2 for the square root of x²/4."""
    powers = (factor.as_base_exp() for factor in sp.Mul.make_args(value))
    return sp.Mul(*(base ** (exponent / degree) for base, exponent in powers))


def looks_negative(value: sp.Expr) -> bool:
    """Only the choice between equal spellings depends on it."""
    return bool(value.is_negative if value.is_number else value.could_extract_minus_sign())
