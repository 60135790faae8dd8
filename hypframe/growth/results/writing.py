"""The shares of a sequence as a published formula: real where the sequence is real."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from fractions import Fraction
from itertools import count
from typing import NamedTuple

import sympy as sp

from hypframe.algebra import Rational, Scalar
from hypframe.algebra.number_fields.balls import Ball, working_digits
from hypframe.algebra.polynomials.series import series_product
from hypframe.growth.finding.basis import Member
from hypframe.growth.finding.shares import Growth, MemberShare, terms_needed
from hypframe.growth.numbers import ball_of, exact_point, float_of, sign_of, with_plain_radicals
from hypframe.growth.results.constants import AsymptoticConstant, is_plainly_real
from hypframe.growth.scales.scale import real_and_imaginary

_LONGEST_SPLIT = 50  # operations in a complex constant


class WrittenTerm(NamedTuple):
    """factor·constant·growth·(cos(angle + phase)·Σ series - sin(angle + phase)·Σ sine_series)."""

    factor: sp.Expr
    constant: sp.Expr
    growth: sp.Expr
    series: tuple[sp.Expr, ...]
    angle: sp.Expr = sp.S.Zero
    phase: sp.Expr = sp.S.Zero
    sine_series: tuple[sp.Expr, ...] = ()

    def waves(self) -> list[tuple[sp.Expr, tuple[sp.Expr, ...]]]:
        """SymPy would turn the sign of an angle such as pi*n/2 - log(n)."""
        angle = self.angle + self.phase
        if angle == 0:
            return [(sp.S.One, self.series)]
        is_kept = not self.phase.has(sp.pi) and angle.could_extract_minus_sign()
        cosine, sine = (function(angle, evaluate=not is_kept) for function in (sp.cos, sp.sin))
        return [(cosine, self.series), *[(-sine, self.sine_series)] * bool(self.sine_series)]

    def as_expr(self) -> sp.Expr:
        waves = sp.Add(*(wave * sp.Add(*series) for wave, series in self.waves()))
        return sp.Mul(self.factor, self.constant, self.growth, waves)


class Formula(NamedTuple):
    """The terms add up to the sequence, but for O(envelope·n^-order) up to logarithms.

    Attributes:
        leading: The largest of them, with their series cut to the largest part.
        unproved: For each formal solution that is left out on digits alone, its size and a bound on its constant.
    """

    terms: tuple[WrittenTerm, ...]
    leading: tuple[WrittenTerm, ...]
    envelope: sp.Expr
    constants: tuple[AsymptoticConstant, ...]
    unproved: tuple[tuple[sp.Expr, sp.Expr], ...]


class FormulaWriter:
    """Constants that are not known get names other than the `taken` ones."""

    def __init__(self, n: sp.Symbol, digits: int, taken: set[str]) -> None:
        self._n, self._digits, self._has_factorials = n, digits, True
        self._names = (sp.Symbol(name) for k in count() if (name := f"K{k}") not in taken)
        self._constants: list[AsymptoticConstant] = []

    def formula(self, growth: Growth, order: int, has_factorials: bool) -> Formula:
        """With `has_factorials`, an integer power of n! stays as it is."""
        if not growth.shares:
            return Formula((), (), sp.S.Zero, (), ())
        top, self._constants, self._has_factorials = growth.shares[0].member, [], has_factorials
        with working_digits(self._digits + 20):
            shown = [share for share in growth.shares if not _is_mirrored(share)]
            terms = [self._term(share, terms_needed(share.member, top, order), order) for share in shown]
            unproved = [(self._size(share), self._bound(share)) for share in growth.unproved if not _is_mirrored(share)]
        highest = [(s, t) for s, t in zip(shown, terms, strict=True) if not sign_of(top.index_above(s.member))]
        most = max(share.member.leading_logarithms for share, _ in highest)
        leading = [
            term._replace(series=term.series[:1], sine_series=())
            for share, term in highest
            if share.member.leading_logarithms == most
        ]
        envelope = self._growth(top, is_wave=True)[0]
        return Formula(tuple(terms), tuple(leading), envelope, tuple(self._constants), tuple(unproved))

    def _size(self, share: MemberShare) -> sp.Expr:
        growth, _ = self._growth(share.member, _is_wave(share))
        size: sp.Expr = share.factor * growth * sp.log(self._n) ** share.member.leading_logarithms
        return size

    def _bound(self, share: MemberShare) -> sp.Expr:
        size = (share.ball * ball_of(self._stirling_constant(share.member)) * (1 + _is_wave(share))).abs_upper()
        return sp.Integer(10) ** sp.ceiling(exact_point((size.log() / ball_of(sp.log(10)).real).upper()))

    def _term(self, share: MemberShare, length: int, order: int) -> WrittenTerm:
        member, is_wave = share.member, _is_wave(share)
        numbers, (growth, angle) = member.numbers, self._growth(member, is_wave)
        scale = self._stirling_constant(member)
        ball, exact = share.ball * ball_of(scale), None if share.exact is None else share.exact * scale
        coefficients = list(self._coefficients(member, length, order))

        def series(part: Callable[[Scalar], sp.Expr], rounded: Callable[[Ball], Ball]) -> tuple[sp.Expr, ...]:
            def value(c: Scalar) -> sp.Expr:
                is_exact = numbers.is_short(c) or (exact is not None and not is_wave)
                return part(c) if is_exact else float_of(rounded(numbers.ball(c)), self._digits)

            return tuple(term for c, power in coefficients if (term := value(c) * power) != 0)

        if not is_wave:
            is_real = share.is_real and member.conjugate is member
            constant = self._constant(ball.real if is_real else ball, exact, growth * share.factor, member, is_real)
            return WrittenTerm(share.factor, constant, growth, series(numbers.expr, lambda z: z))
        # c·u + conj(c·u) = 2·|c|·|h|·(cos(angle + arg c)·Re(series) - sin(angle + arg c)·Im(series))
        size, argument = _polar(exact) if exact is not None else (None, None)
        amplitude = self._constant(2 * abs(ball), size and 2 * size, growth * share.factor, member, True)
        is_left = not ball.real > 0 and ball.imag.contains(0)  # the argument would jump inside the ball
        turn = (-ball).arg() + ball_of(sp.pi) if is_left else ball.arg()
        turn += 0 if argument is None else 2 * ball_of(sp.pi) * round(float((ball_of(argument) - turn).real) / 6.283)
        phase = self._constant(turn, argument, growth * share.factor, None, True)
        cosines, sines = series(numbers.real_part, lambda z: z.real), series(numbers.imaginary_part, lambda z: z.imag)
        return WrittenTerm(share.factor, amplitude, growth, cosines, angle, phase, sines)

    def _constant(
        self, ball: Ball, exact: sp.Expr | None, term: sp.Expr, member: Member | None, is_real: bool
    ) -> sp.Expr:
        """Without a member, it is a phase."""
        if exact is not None and is_real and exact.has(sp.I):
            exact = _real_spelling(exact)
        if exact is not None and is_plainly_real(exact):
            exact = with_plain_radicals(exact)
        center, radius = disc_around(ball, is_real)
        value = exact if exact is not None else next(self._names) if center is None else float_of(ball, self._digits)
        base = None if member is None else member.numbers.polar(member.constant)[0]
        self._constants.append(AsymptoticConstant(value, term, exact is not None, center, radius, base))
        return float_of(ball, self._digits) if is_real and not is_plainly_real(value) else value

    def _is_factorial(self, member: Member) -> bool:
        return self._has_factorials and member.slope.denominator == 1

    def _stirling_constant(self, member: Member) -> sp.Expr:
        return sp.S.One if self._is_factorial(member) else (2 * sp.pi) ** sp.Rational(member.slope / 2)

    def _growth(self, member: Member, is_wave: bool) -> tuple[sp.Expr, sp.Expr]:
        """The factor before the series; for a wave, its modulus and its angle."""
        n, numbers, slope = self._n, member.numbers, sp.Rational(member.slope)
        part = numbers.real_part if is_wave else numbers.expr
        exponent = sp.Add(*(part(q) * n ** sp.Rational(a) for a, q in member.exponential.items()))
        if self._is_factorial(member):
            growth = sp.factorial(n) ** slope * sp.exp(exponent) * n ** (part(member.index) - slope)
        else:
            growth = n ** (slope * n) * sp.exp(exponent - slope * n) * n ** (part(member.index) - slope / 2)
        if not is_wave:
            return growth * numbers.expr(member.constant) ** n, sp.S.Zero
        modulus, turn = numbers.polar(member.constant)
        angle = sp.Add(*(numbers.imaginary_part(q) * n ** sp.Rational(a) for a, q in member.exponential.items()))
        angle += numbers.imaginary_part(member.index) * sp.log(n)
        return growth * modulus**n, angle + turn * n

    def _coefficients(self, member: Member, length: int, order: int) -> Iterator[tuple[Scalar, sp.Expr]]:
        """Each with its power of n and of log(n), the largest first."""
        r, rows = member.ramification, [list(row[:length]) for row in member.rows(order + 1)]
        if member.slope and not self._is_factorial(member):
            rows = [series_product(_stirling_series(member.slope, r, length), row) for row in rows]
        for i in range(length):
            for power in reversed(range(len(rows))):
                if rows[power][i]:
                    yield rows[power][i], sp.log(self._n) ** power * self._n ** sp.Rational(-i, r)


def disc_around(ball: Ball, is_real: bool) -> tuple[sp.Expr, sp.Expr] | tuple[None, None]:
    """Its centre and its radius in rational numbers, if it is finite."""
    if not ball.is_finite():
        return None, None
    center = exact_point(ball.real) + (0 if is_real else sp.I * exact_point(ball.imag))
    return center, exact_point((ball.real.rad() + (0 if is_real else ball.imag.rad())).upper())


def _stirling_series(slope: Fraction, ramification: int, length: int) -> list[Scalar]:
    """exp(slope·Σ B_(k+1)/(k·(k + 1)·n^k)) in powers of n^(-1/ramification), by the equation f' = g'·f."""
    derivative = [sp.Rational(slope) * sp.bernoulli(k + 1) / (k + 1) if k % 2 else 0 for k in range(length)]
    terms = [sp.S.One]
    for m in range(1, -(-length // ramification)):
        terms.append(sp.Add(*(derivative[k] * terms[m - k] for k in range(1, m + 1))) / m)
    spaced = (sp.S.Zero if i % ramification else terms[i // ramification] for i in range(length))
    return [Rational(*map(int, c.as_numer_denom())) for c in spaced]


def _is_wave(share: MemberShare) -> bool:
    return share.is_real and share.member.conjugate is not share.member


def _is_mirrored(share: MemberShare) -> bool:
    """Of two conjugates, the one that turns backwards is left to the other."""
    if not _is_wave(share):
        return False
    member = share.member
    parts = [member.constant, *(member.exponential[a] for a in sorted(member.exponential, reverse=True)), member.index]
    signs = (sign_of(member.numbers.imaginary_part(part)) for part in (*parts, *member.numbers.ring.leading_generators))
    return next(filter(None, signs)) < 0


def _is_unwieldy(value: sp.Expr) -> bool:
    """SymPy would take long over its real part, and nobody would read that."""
    return bool(value.has(sp.CRootOf, sp.Abs, sp.arg)) or sp.count_ops(value) > _LONGEST_SPLIT


def _polar(value: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """The modulus and an argument. Roots are taken one by one, and the other algebraic factors together."""
    factors = [factor.as_base_exp() for factor in sp.Mul.make_args(sp.factor_terms(value))]
    whole = [
        (base, power)
        for base, power in factors
        if power.is_Integer and base.has(sp.I) and not base.has(sp.Function, sp.CRootOf)
    ]
    joined = sp.expand(sp.radsimp(sp.Mul(*(base**power for base, power in whole))))
    factors = [(joined, sp.S.One), *(factor for factor in factors if factor not in whole)]
    parts = [part for base, power in factors if (part := _polar_of_factor(base, power))]
    if len(parts) < len(factors):
        return sp.Abs(value, evaluate=False), sp.arg(value, evaluate=False)
    angle = sp.Add(*(own for _, own in parts))
    turns = round(float(ball_of(angle / (2 * sp.pi)).real))
    return sp.Mul(*(size for size, _ in parts)), angle - 2 * sp.pi * turns


def _polar_of_factor(base: sp.Expr, power: sp.Expr) -> tuple[sp.Expr, sp.Expr] | None:
    """None if it is not found in real functions."""
    if _is_unwieldy(base) or any(function.has(sp.I) for function in base.atoms(sp.gamma)):
        return None
    (real, imaginary), (x, y) = real_and_imaginary(base), real_and_imaginary(power)
    if not is_plainly_real(sp.Tuple(real, imaginary, x, y)):
        return None
    side, half = sign_of(real), sign_of(imaginary)
    if not (side and half):
        size, angle = side * real + half * imaginary, sp.pi * (sp.Rational(half, 2) if half else int(side < 0))
    else:
        tidied = sp.simplify if base.has(sp.Function) else sp.expand
        size, angle = sp.sqrt(sp.factor(tidied(real**2 + imaginary**2))), sp.atan(tidied(sp.radsimp(imaginary / real)))
        angle += half * sp.pi * int(side < 0)
    return size**x * sp.exp(-y * angle), x * angle + y * sp.log(size)


def _real_spelling(value: sp.Expr) -> sp.Expr:
    """The value itself if none without I is found."""
    real = value if _is_unwieldy(value) else real_and_imaginary(value)[0]
    return real if is_plainly_real(real) else value
