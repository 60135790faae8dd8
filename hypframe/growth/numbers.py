"""The constants of a ring as balls and in SymPy, numbers that are known by a ball alone, and signs."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress
from functools import cached_property, lru_cache
from math import gcd, prod

import sympy as sp

from hypframe.algebra import Element, Rational, Ring, Scalar
from hypframe.algebra.number_fields.balls import UNKNOWN, Ball, rational_ball, rational_roots, working_digits
from hypframe.algebra.number_fields.embeddings import (
    ComplexEmbedding,
    RealRoot,
    current_digits,
    real_root,
    rising_digits,
)
from hypframe.algebra.number_fields.extensions import conjugate_rings
from hypframe.base.errors import InputError, UndecidedError
from hypframe.forms.constants.zero_test import decide_zero
from hypframe.symbolic.enclosures import enclosure
from hypframe.symbolic.printing import plain
from hypframe.symbolic.values import symbol, to_expr, with_assumptions

_QUICK_DIGITS = 40
_HIGHEST_NAMED = 8
_LONGEST_TIDIED, _HIGHEST_TIDIED = 200, 32  # operations in a constant, and a bound on its degree
_ROOT_VARIABLE = sp.Symbol("z")


class Enclosed(sp.Dummy):
    """A real number of which only a ball is known."""

    ball: Ball

    @staticmethod
    def of(ball: Ball, is_real: bool) -> sp.Expr:
        def part(value: Ball) -> Enclosed:
            made = Enclosed("c", real=True)
            made.ball = rational_ball(1) * value
            return made

        return part(ball.real) if is_real else part(ball.real) + sp.I * part(ball.imag)

    def _enclosed(self, ball: Callable[[sp.Expr], Ball]) -> Ball:
        return self.ball


class Abbreviation(sp.Dummy):
    """It stands for a long exact number, so that this cancels as a whole."""

    meaning: sp.Expr

    @staticmethod
    def of(value: sp.Expr) -> sp.Expr:
        if value.free_symbols or not value.has(sp.Add):
            return value
        made = Abbreviation("c")
        made.meaning = value
        return made

    def _enclosed(self, ball: Callable[[sp.Expr], Ball]) -> Ball:
        return ball(self.meaning)


def written_out(value: sp.Expr) -> sp.Expr:
    return value.xreplace({own: own.meaning for own in value.atoms(Abbreviation)})


def ball_of(value: sp.Expr) -> Ball:
    return enclosure(value, {root: _fast_root(root, current_digits()) for root in value.atoms(sp.CRootOf)})


@lru_cache(maxsize=1024)
def _fast_root(root: sp.CRootOf, digits: int) -> sp.Expr:
    """SymPy numbers the real roots first and from the least, as FLINT does. Its own approximations are slow."""
    with working_digits(digits + 5):
        roots = rational_roots([Rational(int(c)) for c in reversed(root.poly.all_coeffs())])
        real = [own for own in roots if own.imag.is_zero()]
        return (
            Enclosed.of(real[root.index], True) if root.index < len(real) else Enclosed.of(enclosure(root, {}), False)
        )


def parameters_in(value: sp.Basic) -> set[sp.Symbol]:
    return {own for own in value.free_symbols if not isinstance(own, (Enclosed, Abbreviation))}


def exact_point(point: Ball) -> sp.Expr:
    """The centre of a real ball."""
    mantissa, exponent = map(int, point.mid().man_exp())
    return mantissa * sp.Integer(2) ** exponent


def float_of(ball: Ball, digits: int) -> sp.Expr:
    """A part that the ball does not tell from 0 is left out."""
    real, imaginary = (sp.S.Zero if part.contains(0) else _rounded(part, digits) for part in (ball.real, ball.imag))
    return real + sp.I * imaginary


def _rounded(point: Ball, digits: int) -> sp.Expr:
    """To decimal digits first. A binary fraction in between could change the last one."""
    unit = sp.Integer(10) ** (int(point.mid().abs_upper().log_base(10).mid().floor().unique_fmpz()) + 1 - digits)
    return sp.Float(sp.floor(exact_point(point) / unit + sp.S.Half) * unit, digits)


def is_zero(value: sp.Expr) -> bool:
    """Either answer is proved. A logarithm is zero if its argument is 1."""
    with working_digits(_QUICK_DIGITS):
        if value == 0 or abs(ball_of(value)) > 0:
            return bool(value == 0)
    if (
        (value := written_out(value)).has(sp.log)
        and value.is_real
        and not (power := sp.exp(sp.expand(value))).has(sp.exp, sp.log)
    ):
        value = power - 1
    if value.has(sp.CRootOf):
        with suppress(sp.polys.polyerrors.BasePolynomialError, NotImplementedError):
            return bool(sp.minimal_polynomial(value).is_Symbol)
    if (verdict := decide_zero(value)) is None:
        raise UndecidedError(f"cannot decide whether {plain(value)} is zero")
    return verdict


@lru_cache(maxsize=1024)
def sign_of(value: sp.Expr) -> int:
    """Of a real difference between two rates of growth."""
    if (value := written_out(value)).is_Rational:
        return int(sp.sign(value))
    if parameters := parameters_in(value):
        if value.is_positive or value.is_negative or decide_zero(value):
            return bool(value.is_positive) - bool(value.is_negative)
        names = ", ".join(sorted(map(str, parameters)))
        raise InputError(
            f"which term dominates depends on {names}, through the sign of {plain(value)}; put in a number"
        )
    if is_zero(value):
        return 0
    for digits in rising_digits(f"the sign of {plain(value)}"):
        with working_digits(digits):
            if (real := ball_of(value).real) > 0 or real < 0:
                return 1 if real > 0 else -1
    raise AssertionError("unreachable")


class Numbers:
    """One way to read the constants of a ring as numbers. With symbols, it has no embedding and no balls."""

    def __init__(self, ring: Ring, base: Ring, embedding: ComplexEmbedding | None) -> None:
        self.ring, self._base, self.embedding = ring, base, embedding
        self._parts: dict[tuple[object, Element], sp.Expr] = {}

    @staticmethod
    def all_of(ring: Ring, base: Ring) -> list[Numbers]:
        """Those that agree with a subfield, whose numbers have their values in SymPy."""
        constants = [symbol(ring, name) for name in ring.parameters]
        if any(constant.free_symbols for constant in constants):
            return [Numbers(own, own, None) for own in conjugate_rings(ring, base)]
        found = ComplexEmbedding.all_of(ring, lambda: list(map(ball_of, constants)))
        for generator in base.leading_generators:
            for digits in rising_digits("a conjugate"):
                with working_digits(digits):
                    given = ball_of(to_expr(generator))
                    found = [own for own in found if own.ball(ring(generator)).overlaps(given)]
                if len(found) * base.degree == ring.degree:
                    break
        return [Numbers(ring, base, own) for own in found]

    def ball(self, value: Scalar) -> Ball:
        return UNKNOWN if self.embedding is None else self.embedding.ball(self._own(value))

    @cached_property
    def reading(self) -> Ring:
        """The copy of the ring whose roots have these values in SymPy."""
        found = conjugate_rings(self.ring, self._base)
        for digits in rising_digits("a conjugate"):
            if len(found) == 1 or self.embedding is None:
                break
            with working_digits(digits):
                own = self.embedding.generator()
                found = [ring for ring in found if ball_of(to_expr(ring.leading_generators[0])).overlaps(own)]
        return found[0]

    def expr(self, value: Scalar) -> sp.Expr:
        own = self._own(value)
        if not own.is_algebraic() or self.ring.parameters:
            return with_assumptions(to_expr(self.reading.adopt(own) if own.is_algebraic() else own), self.ring)
        return self.real_part(own) + sp.I * self.imaginary_part(own)

    def in_generator(self, value: Scalar) -> sp.Expr:
        """As `expr`, but in a field of high degree as a polynomial in one number. Its own polynomial would be huge."""
        if self.ring.degree <= _HIGHEST_NAMED:
            return self.expr(value)
        generator = self.expr(self.ring.leading_generators[0])
        return sp.Add(*(to_expr(c) * generator ** int(power) for (power, *_), c in self._own(value).num.terms()))

    def real_part(self, value: Scalar) -> sp.Expr:
        return self._part(value, ComplexEmbedding.real_part, lambda x, _: x)

    def imaginary_part(self, value: Scalar) -> sp.Expr:
        return self._part(value, ComplexEmbedding.imaginary_part, lambda _, y: y)

    def squared_modulus(self, value: Scalar) -> sp.Expr:
        return self._part(value, ComplexEmbedding.squared_modulus, lambda x, y: sp.expand(x**2 + y**2))

    def polar(self, value: Scalar) -> tuple[sp.Expr, sp.Expr]:
        """The modulus, and the angle in (-π, π]."""
        if parameters_in(whole := self.expr(value)):
            return sp.Abs(whole), sp.arg(whole)
        real, side = self.real_part(value), sign_of(self.imaginary_part(value))
        if not side:
            return (real, sp.S.Zero) if sign_of(real) > 0 else (-real, sp.pi)
        modulus, own = sp.sqrt(self.squared_modulus(value)), self._own(value)
        # A root of unity of the order q has the degree φ(q) ≥ sqrt(q/2).
        power = self.ring.one
        for q in range(1, min(2 * self.ring.degree**2, 60) + 1):
            if (power := power * own).is_rational():
                with working_digits(_QUICK_DIGITS):
                    return modulus, sp.pi * round(float(self.ball(own).arg() * q / ball_of(sp.pi).real)) / q
        return modulus, side * sp.acos(real / modulus)

    def is_short(self, value: Scalar) -> bool:
        """Whether its exact value is fit to be read."""
        return self.ring.degree <= 2 or self.embedding is None or not self._own(value).is_algebraic()

    def _part(
        self,
        value: Scalar,
        algebraic: Callable[[ComplexEmbedding, Scalar], RealRoot],
        general: Callable[[sp.Expr, sp.Expr], sp.Expr],
    ) -> sp.Expr:
        own = self._own(value)
        if self.embedding is not None and own.is_algebraic() and not self.ring.parameters:
            if (algebraic, own) not in self._parts:
                self._parts[algebraic, own] = _root_expr(algebraic(self.embedding, own))
            return self._parts[algebraic, own]
        return general(*self.expr(own).as_real_imag())

    def _own(self, value: Scalar) -> Element:
        """The value lies in a ring that equals this one, or in Q."""
        return self.ring.adopt(value) if isinstance(value, Element) else self.ring(value)


def with_plain_radicals(value: sp.Expr) -> sp.Expr:
    """The real radicals before each transcendental part become one number, if that is shorter."""
    if value.free_symbols or value.has(sp.CRootOf) or sp.count_ops(value) > _LONGEST_TIDIED:
        return value
    parts: dict[sp.Expr, sp.Expr] = defaultdict(lambda: sp.S.Zero)
    whole = sp.factor_terms(value)
    for term in sp.Add.make_args(whole if whole.is_Mul and not sp.denom(whole).is_Rational else sp.expand(value)):
        radicals, rest = sp.sift(sp.Mul.make_args(term), _is_real_radical, binary=True)
        parts[sp.Mul(*rest)] += sp.Mul(*radicals)

    def joined(number: sp.Expr) -> sp.Expr:
        roots = {own for own in number.atoms(sp.Pow) if not own.exp.is_Integer}
        if not number.has(sp.Add) or prod([int(sp.denom(root.exp)) for root in roots]) > _HIGHEST_TIDIED:
            return number
        coefficients = [int(c) for c in reversed(sp.minimal_polynomial(number, polys=True).all_coeffs())]
        own = _root_expr(real_root(coefficients, lambda: ball_of(number).real))
        return number if own.has(sp.CRootOf) else min(number, own, key=sp.count_ops)

    return min(value, sp.Add(*(rest * joined(number) for rest, number in parts.items())), key=sp.count_ops)


def _is_real_radical(value: sp.Expr) -> bool:
    is_plain = all(own.is_Rational for own in value.atoms()) and not value.has(sp.Function)
    return is_plain and all(own.exp.is_Rational for own in value.atoms(sp.Pow)) and bool(value.is_real)


@lru_cache(maxsize=256)
def _root_expr(root: RealRoot) -> sp.Expr:
    """In radicals, if a power of it is rational or quadratic."""
    coefficients, position = root
    spacing = gcd(*(k for k, c in enumerate(coefficients) if c))
    inner = [sp.Integer(c) for c in coefficients[::spacing]]
    if len(inner) > 3:
        return sp.CRootOf(sp.Poly(coefficients[::-1], _ROOT_VARIABLE), position)
    if len(inner) == 2:
        powers = [-inner[0] / inner[1]]
    else:
        middle, half = -inner[1] / (2 * inner[2]), sp.sqrt(inner[1] ** 2 - 4 * inner[0] * inner[2]) / abs(2 * inner[2])
        powers = [middle - half, middle + half]
    if spacing % 2:
        power = powers[position]
        return power if spacing == 1 else sign_of(power) * sp.root(sign_of(power) * power, spacing)
    positive = [sp.root(power, spacing) for power in powers if sign_of(power) > 0]
    return [*(-own for own in reversed(positive)), *positive][position]
