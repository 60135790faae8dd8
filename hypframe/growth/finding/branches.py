"""The expansion of one branch of a closed form, by its rates of growth.

SymPy is slow with the complex roots of a cubic or a higher polynomial. So a term over such a field is expanded once,
with symbols for its roots, and only the conjugates that grow at the wanted rate get their values.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import partial
from math import prod
from typing import NamedTuple

import sympy as sp

from hypframe.algebra import Element, Rational
from hypframe.algebra.number_fields.balls import working_digits
from hypframe.algebra.number_fields.extensions import last_step, top_root, with_root_values
from hypframe.base.errors import UndecidedError
from hypframe.forms.exact.form import Branch
from hypframe.forms.exact.terms import Term
from hypframe.forms.exact.words import Word
from hypframe.growth.finding.gamma_values import with_joined_factors
from hypframe.growth.numbers import Enclosed, Numbers, ball_of, exact_point, is_zero, parameters_in
from hypframe.sums.infinite.constants.spelling import spelled_constant
from hypframe.sums.infinite.constants.unnamed import Unnamed
from hypframe.sums.infinite.constants.words import constant_of
from hypframe.sums.infinite.kernels import leading, order_at_infinity
from hypframe.sums.infinite.limits.expansions import AtInfinity, Rate
from hypframe.sums.infinite.limits.terms import TermExpander, single_terms

_DIGITS = 60


class RateSeries(NamedTuple):
    """m^power·Σ coefficient(k, logs)·m^k·harmonic(m)^logs, over the `places`. From k = error down, it is not known."""

    power: sp.Expr
    places: list[tuple[int, int]]
    coefficient: Callable[[int, int], sp.Expr]
    error: int | None


class TermsAtInfinity:
    """The terms of a branch, with each factor to `length` orders.

    Naming the constant of a sum is costly, and most belong to rates that nobody asks for. So they wait as symbols.
    """

    def __init__(self, branch: Branch, length: int) -> None:
        self._symbols: dict[Word, sp.Symbol] = defaultdict(sp.Dummy)
        self._expansion = TermExpander(self, length).terms(single_terms(branch), branch.anchor)
        self.rates = self._expansion.rates

    def number(self, value: sp.Expr) -> sp.Expr:
        return value

    def constant(self, word: Word, rest: AtInfinity) -> sp.Expr:
        return self._symbols[word]

    def series(self, rate: Rate, value: Callable[[sp.Expr], sp.Expr] = lambda own: own) -> RateSeries:
        """`value` is applied to each of its numbers."""
        terms = {(scale.order, scale.logs): c for scale, c in self._expansion.known(rate)}

        def coefficient(k: int, logs: int) -> sp.Expr:
            return value(self._named(terms[k, logs]))

        return RateSeries(value(rate.power), list(terms), coefficient, self._expansion.errors.get(rate))

    def _named(self, c: sp.Expr) -> sp.Expr:
        """It may hold an `Unnamed` constant, and is then not worth a better spelling."""
        named = {own: constant_of(word) for word, own in self._symbols.items() if c.has(own)}
        c = sp.expand_mul(c).xreplace(named) if sp.Tuple(*named.values()).has(Unnamed) else c.xreplace(named)
        return c if c.has(Unnamed) else spelled_constant(with_joined_factors(c), frozenset())


class BranchAtInfinity:
    def __init__(self, branch: Branch) -> None:
        self.period, self.residue, self._branch = branch.period, branch.residue, branch
        high = [
            t for t in branch.terms if not (t.is_single or t.ring.parameters) and t.ring.degree > 2 * branch.base.degree
        ]
        self._plain = tuple(term for term in branch.terms if term not in high)
        rings = dict.fromkeys(term.ring for term in high)
        self._high = [_InSymbols([term for term in high if term.ring == ring], branch) for ring in rings]
        self._expansions: dict[tuple[tuple[Term, ...], int], TermsAtInfinity] = {}

    def series(self, factorials: sp.Expr, base: sp.Expr, length: int) -> Iterator[RateSeries]:
        """Those that stand behind m!^factorials·base^m."""
        expansion = self._expansion(self._plain, length)
        for rate in expansion.rates:
            if rate.factorials == factorials and as_rational(rate.base / base) == 1:
                yield expansion.series(rate)
        for high in self._high:
            expansion = self._expansion(high.terms, length)
            for numbers in high.conjugates:
                with working_digits(_DIGITS):
                    near = {z: Enclosed.of(numbers.ball(root), is_real=False) for z, root in high.roots.items()}
                for rate in expansion.rates:
                    if rate.factorials == factorials and as_rational(rate.base.xreplace(near) / base) == 1:
                        high.require_general(numbers, base)
                        yield expansion.series(rate, partial(high.value, numbers))

    def _expansion(self, terms: tuple[Term, ...], length: int) -> TermsAtInfinity:
        if (terms, length) not in self._expansions:
            self._expansions[terms, length] = TermsAtInfinity(self._branch._replace(terms=terms), length)
        return self._expansions[terms, length]


class _InSymbols:
    """Terms of one ring, with a symbol for each root that was adjoined to the base."""

    def __init__(self, terms: list[Term], branch: Branch) -> None:
        if any(term.word[1:] for term in terms):
            raise UndecidedError("nested sums over a field of high degree are not expanded")
        self._ring = ring = terms[0].ring
        self.roots: dict[sp.Expr, Element] = {}
        while ring != branch.base:
            self.roots = {sp.Dummy("z"): self._ring(top_root(ring))} | self.roots
            ring = last_step(ring).parent
        named = with_root_values(self._ring, branch.base, iter(self.roots))
        self.terms = tuple(term.mapped(named.adopt)._replace(is_single=True) for term in terms)
        self.conjugates = Numbers.all_of(self._ring, branch.base)

    def require_general(self, numbers: Numbers, base: sp.Expr) -> None:
        """What holds for a symbol holds for a root if the sum converges fast, or if only its last terms count."""
        for term, letter in ((own, own.word[0]) for own in self.terms if own.word):
            with working_digits(_DIGITS):
                size, order = abs(numbers.ball(leading(letter.ratio))), order_at_infinity(letter.ratio)
                converges, diverges = (order < 0, order > 0) if order else (size < 1, size > 1)
                is_constant_term = numbers.ball(leading(term.ratio)).overlaps(ball_of(base))
            if numbers.imaginary_part(self._ring.leading_generators[0]) != 0:
                raise UndecidedError("the real and imaginary parts of this sum are too long to be of use")
            if not (converges or (diverges and not is_constant_term)):
                raise UndecidedError("the constant of this sum depends on the root")

    def value(self, numbers: Numbers, expr: sp.Expr) -> sp.Expr:
        """What is rational in the roots is computed in the ring, and gets its one spelling."""
        if (element := self._element(expr)) is not None:
            return numbers.in_generator(element)
        if not expr.has(*self.roots):
            return expr
        if not (expr.is_Add or expr.is_Mul):
            return expr.func(*(self.value(numbers, argument) for argument in expr.args))
        parts: dict[sp.Expr, Element] = defaultdict(lambda: self._ring.zero)
        for term in sp.Add.make_args(expr):
            factors = {factor: self._element(factor) for factor in sp.Mul.make_args(term)}
            rest = sp.Mul(*(self.value(numbers, factor) for factor, own in factors.items() if own is None))
            parts[rest] += prod((own for own in factors.values() if own is not None), start=self._ring.one)
        return sp.Add(*(rest * numbers.in_generator(c) for rest, c in parts.items()))

    def _element(self, expr: sp.Expr) -> Element | None:
        if isinstance(expr, sp.Rational):
            return self._ring(Rational(int(expr.p), int(expr.q)))
        if isinstance(expr, sp.Pow) and expr.exp.is_Integer:
            return None if (base := self._element(expr.base)) is None else base ** int(expr.exp)
        if not (expr.is_Add or expr.is_Mul):
            return self.roots.get(expr)
        parts = [own for argument in expr.args if (own := self._element(argument)) is not None]
        if len(parts) < len(expr.args):
            return None
        return sum(parts, self._ring.zero) if expr.is_Add else prod(parts, start=self._ring.one)


def as_rational(value: sp.Expr) -> sp.Expr | None:
    """For a quotient of two bases, or a difference of two indices, of solutions of one operator.

    Digits only pair those off. The enclosures check each constant that comes of it.
    """
    if value.is_Rational:
        return value
    if parameters_in(value):
        reduced = sp.cancel(value)
        return reduced if reduced.is_Rational else sp.S.One if is_zero(value - 1) else None
    with working_digits(_DIGITS):
        ball = ball_of(value)
        near = sp.Rational(Fraction(*map(int, exact_point(ball.real).as_numer_denom())).limit_denominator(1000))
        return near if ball.overlaps(ball_of(near)) else None
