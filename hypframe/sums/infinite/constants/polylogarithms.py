"""Multiple polylogarithms in classical ones, and in the constants of Euler sums."""

from __future__ import annotations

from collections import Counter
from fractions import Fraction
from functools import lru_cache
from itertools import takewhile

import sympy as sp

from hypframe.sums.infinite.constants.euler_sums import at_roots_of_unity
from hypframe.sums.infinite.constants.lerch import polylogarithm
from hypframe.sums.infinite.constants.shuffles import (
    UNIT,
    IntegralWord,
    SumWord,
    Weight,
    as_integral,
    shuffle,
    stuffle,
)
from hypframe.sums.infinite.constants.unnamed import Unnamed
from hypframe.sums.infinite.numbers import looks_negative

_ONE_HALF = Weight(Fraction(0), sp.S.Half)


@lru_cache(maxsize=4096)
def regularised_sum(word: SumWord, harmonic: sp.Expr) -> sp.Expr:
    """Each partial sum is a polynomial in Σ 1/k with convergent coefficients. This is its value at `harmonic`."""
    divergent = len(list(takewhile((UNIT, 1).__eq__, word)))
    if not divergent:
        return _integral(as_integral(word))
    others = (c * regularised_sum(own, harmonic) for own, c in stuffle(word[:1], word[1:]).items() if own != word)
    return (harmonic * regularised_sum(word[1:], harmonic) - sp.Add(*others)) / divergent


@lru_cache(maxsize=4096)
def _integral(word: IntegralWord) -> sp.Expr:
    """The divergent integral of dt/(1 - t) counts as 0, which respects products."""
    weights = [weight for weight in word if weight is not None]
    if len(weights) <= 1:
        return polylogarithm(sp.Integer(len(word)), weights[0].as_expr()) if weights else sp.S.One
    if word[0] != UNIT:
        if all(weight.size == 1 for weight in weights) and (value := at_roots_of_unity(word)) is not None:
            return value
        others = set(weights) - {UNIT}
        if others == {_ONE_HALF} and (value := _mirrored(word, is_tabled=True)) is not None:
            return value
    if len(factors := _lyndon_factors(word)) > 1:
        return _by_products(word, factors)
    if word == (None, *[weights[0]] * len(weights)):
        return _nielsen(len(weights), weights[0].as_expr())
    if None not in word and UNIT in word and len(set(word)) == 2 and (value := _mirrored(word, False)) is not None:
        return value
    return Unnamed()


def _mirrored(word: IntegralWord, is_tabled: bool) -> sp.Expr | None:
    """By t → 1 - t, which exchanges dt/t and dt/(1 - t), and takes any other weight x to x/(x - 1) with a sign."""
    forms, sign = list[Weight | None](), 1
    for weight in reversed(word):
        if weight is None or weight == UNIT:
            forms.append(UNIT if weight is None else None)
        else:
            forms.append(Weight.of(sp.factor(weight.as_expr() / (weight.as_expr() - 1))))
            sign = -sign
    value = at_roots_of_unity(tuple(forms)) if is_tabled else _integral(tuple(forms))
    return None if value is None else sign * value


def _rank(form: Weight | None) -> tuple[object, ...]:
    """dt/t comes first, and dt/(1 - t) last, so that a Lyndon word of several letters converges."""
    return (0,) if form is None else (1, form == UNIT, form.turn, sp.default_sort_key(form.size))


def _lyndon_factors(word: IntegralWord) -> list[IntegralWord]:
    """The last factor is the least suffix."""
    ranks = list(map(_rank, word))
    start = min(range(len(word)), key=lambda j: ranks[j:])
    return [*(_lyndon_factors(word[:start]) if start else ()), word[start:]]


def _by_products(word: IntegralWord, factors: list[IntegralWord]) -> sp.Expr:
    """The product of the Lyndon factors is a multiple of the word, plus smaller words (Radford's theorem)."""
    expanded = Counter([factors[0]])
    for factor in factors[1:]:
        previous, expanded = expanded, Counter()
        for left, c in previous.items():
            expanded.update({own: c * d for own, d in shuffle(left, factor).items()})
    lead = expanded.pop(word)
    return (sp.Mul(*map(_integral, factors)) - sp.Add(*(c * _integral(own) for own, c in expanded.items()))) / lead


def _nielsen(depth: int, x: sp.Expr) -> sp.Expr:
    """The integral of (-log(1 - t))^depth/(depth!·t) from 0 to x. For a negative x, the arguments stay below 1."""

    def up_to_one(u: sp.Expr, log: sp.Expr) -> sp.Expr:
        """That of log(t)^depth/(depth!·(1 - t)) from u to 1."""
        parts = (
            (-1) ** j * log ** (depth - j) / sp.factorial(depth - j) * polylogarithm(sp.Integer(j + 1), u)
            for j in range(depth + 1)
        )
        return sp.S.NegativeOne**depth * sp.zeta(depth + 1) - sp.Add(*parts)

    log = -polylogarithm(sp.S.One, x)
    if looks_negative(x):
        return up_to_one(1 / (1 - x), -log) - (-log) ** (depth + 1) / sp.factorial(depth + 1)
    return sp.S.NegativeOne**depth * up_to_one(1 - x, log)
