"""Products of harmonic sums, and their algebraic basis of Lyndon words.

A product of two sums with the same upper limit splits by which index is the larger; the diagonal is counted
twice, and is taken off. Lyndon words generate this algebra freely (M. Hoffman, Quasi-shuffle products,
J. Algebraic Combin. 11, 2000).
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import lru_cache
from math import comb
from typing import NamedTuple, TypeVar

import sympy as sp

_Key = TypeVar("_Key")


class HarmonicLetter(NamedTuple):
    """The summand weight^k/(q·k + p)^order, where offset = p/q and `weight` is in SymPy."""

    offset: Fraction
    order: int
    weight: sp.Expr

    def rank(self) -> tuple[int, Fraction, bool, tuple[object, ...]]:
        """1/k is the last letter, so that harmonic(n) splits off, and the basis has S_(2,1) and not S_(1,2)."""
        return -self.order, -self.offset, self.weight == 1, sp.default_sort_key(self.weight)


HarmonicWord = tuple[HarmonicLetter, ...]


@lru_cache(maxsize=4096)
def in_lyndon_words(word: HarmonicWord) -> dict[tuple[HarmonicWord, ...], Fraction]:
    """The sum as a polynomial in those of Lyndon words: the coefficient of each product.

    The product of the word's Lyndon factors is a multiple of the word plus smaller or shorter words.
    """
    factors = tuple(_lyndon_factors(word))
    if len(factors) < 2:
        return {factors: Fraction(1)}
    expanded = {factors[0]: Fraction(1)}
    for factor in factors[1:]:
        expanded = _combined((w, c * d) for left, c in expanded.items() for w, d in _product(left, factor).items())
    lead = expanded.pop(word)
    lower = ((m, -c * d / lead) for other, c in expanded.items() for m, d in in_lyndon_words(other).items())
    return _combined([(factors, 1 / lead), *lower])


def _lyndon_factors(word: HarmonicWord) -> Iterator[HarmonicWord]:
    """Duval's algorithm; the factors do not increase."""
    ranks, start = [letter.rank() for letter in word], 0
    while start < len(word):
        compared, end = start, start + 1
        while end < len(word) and ranks[compared] <= ranks[end]:
            compared, end = start if ranks[compared] < ranks[end] else compared + 1, end + 1
        while start <= compared:
            yield word[start : start + end - compared]
            start += end - compared


@lru_cache(maxsize=4096)
def _product(left: HarmonicWord, right: HarmonicWord) -> dict[HarmonicWord, Fraction]:
    if not (left and right):
        return {left + right: Fraction(1)}
    terms = [((left[0], *w), c) for w, c in _product(left[1:], right).items()]
    terms += [((right[0], *w), c) for w, c in _product(left, right[1:]).items()]
    for letter, weight in _letter_product(left[0], right[0]):
        terms += [((letter, *w), -weight * c) for w, c in _product(left[1:], right[1:]).items()]
    return _combined(terms)


def _letter_product(left: HarmonicLetter, right: HarmonicLetter) -> Iterator[tuple[HarmonicLetter, Fraction]]:
    """By partial fractions, where the poles differ."""
    weight, total = sp.expand(left.weight * right.weight), left.order + right.order
    if left.offset == right.offset:
        yield HarmonicLetter(left.offset, total, weight), Fraction(1)
        return
    scale = Fraction(1, left.offset.denominator**left.order * right.offset.denominator**right.order)
    for own, other in ((left, right), (right, left)):
        for j in range(own.order):
            # The coefficient of (k + own)^j in 1/(k + other)^m.
            taylor = (-1) ** j * comb(other.order + j - 1, j) / (other.offset - own.offset) ** (other.order + j)
            yield (
                HarmonicLetter(own.offset, own.order - j, weight),
                scale * taylor * own.offset.denominator ** (own.order - j),
            )


def _combined(terms: Iterable[tuple[_Key, Fraction]]) -> dict[_Key, Fraction]:
    totals: dict[_Key, Fraction] = defaultdict(Fraction)
    for key, coefficient in terms:
        totals[key] += coefficient
    return {key: total for key, total in totals.items() if total}
