"""Guesses for a constant, from integer relations among its digits. A guess is never a proof."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import product

import sympy as sp

from hypframe.algebra.number_fields.balls import Ball, working_digits
from hypframe.algebra.number_fields.small_relations import small_relation
from hypframe.growth.numbers import ball_of, exact_point

_FEWEST_DIGITS, _MOST_DIGITS = 20, 60  # that the search uses; all known ones must confirm the guess
_SPENT = 0.55  # the share of the digits that the integers of a relation may take
_PRIMES = tuple(map(sp.Integer, (2, 3, 5, 7)))
_GAMMAS = ((), (sp.gamma(sp.Rational(1, 3)),), (sp.gamma(sp.Rational(1, 4)),))
_HIGHEST_DEGREE = 3


def guessed(center: sp.Expr, radius: sp.Expr, base: sp.Expr | None) -> sp.Expr | None:
    """A short formula within the radius. `base` is the rate of growth, and None asks for a multiple of π."""
    if not (center.is_Rational and 0 < radius * 10**_FEWEST_DIGITS < abs(center)):
        return None
    size = abs(center)
    known = int(sp.log(size / radius, 10).n())
    search = _RelationSearch(size, min(known, _MOST_DIGITS) - 1)
    with working_digits(known + 20):
        for candidate in search.angles() if base is None else search.formulas(base):
            if abs(exact_point(ball_of(candidate).real) - size) <= radius:
                return sp.sign(center) * candidate
    return None


class _RelationSearch:
    def __init__(self, value: sp.Expr, digits: int) -> None:
        self._value, self._digits = value, digits

    def angles(self) -> Iterator[sp.Expr]:
        if multiple := self._weights(ball_of(self._value), [sp.pi]):
            yield multiple[0] * sp.pi

    def formulas(self, base: sp.Expr) -> Iterator[sp.Expr]:
        """An algebraic number over a power of sqrt(π), or a product of powers of familiar constants."""
        value, is_algebraic = ball_of(self._value), base.is_algebraic and len(base.atoms(sp.CRootOf)) <= 1
        degree = sp.minimal_polynomial(base, polys=True).degree() if is_algebraic else 1
        for count in dict.fromkeys([1, degree if degree <= _HIGHEST_DEGREE else 1]):
            powers = [sp.expand(base**k) for k in range(count)]
            for root, halves in product((1, 2, 4), (0, 1, 2, 3, 4, 5, -1, -2)):
                factor = sp.pi ** sp.Rational(halves, 2)
                if weights := self._weights((value * ball_of(factor)) ** root, powers):
                    inner = sp.Add(*(sp.expand(w * p) for w, p in zip(weights, powers, strict=True)))
                    yield _root(inner, root) / factor
        for gammas, extra in product(_GAMMAS, [(), (base,)] if degree > 1 else [()]):
            factors = [*_PRIMES, sp.pi, sp.E, *gammas, *extra]
            if weights := self._weights(value.log(), list(map(sp.log, factors))):
                yield sp.Mul(*(factor**w for factor, w in zip(factors, weights, strict=True)))

    def _weights(self, value: Ball, basis: Sequence[sp.Expr]) -> list[sp.Rational] | None:
        """Rational ones, with which the basis adds up to the value."""
        if value.contains(0):
            return None
        largest = int(10 ** (_SPENT * self._digits / (len(basis) + 1)))
        relation = small_relation([own.real for own in (value, *map(ball_of, basis))], self._digits, largest)
        return [sp.Rational(-c, relation[0]) for c in relation[1:]] if relation and relation[0] else None


def _root(value: sp.Expr, degree: int) -> sp.Expr:
    content, rest = value.as_content_primitive()
    return sp.root(content, degree) * sp.sqrtdenest(sp.root(rest, degree))
