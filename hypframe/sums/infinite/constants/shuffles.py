"""The two ways to write a multiple polylogarithm, each with its product.

As a sum, it is Σ x₁^k₁/k₁^s₁·x₂^k₂/k₂^s₂··· over k₁ > k₂ > ... > 0. As an iterated integral from 0 to 1, it is a word
in the forms dt/t and x·dt/(1 - x·t), from the outermost in.
"""

from __future__ import annotations

from collections import Counter
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

import sympy as sp

from hypframe.sums.infinite.numbers import any_root, canonical_base, looks_negative, root_of_unity, turn_of


class Weight(NamedTuple):
    """size·exp(2πi·turn). A root of unity has the size 1."""

    turn: Fraction = Fraction(0)
    size: sp.Expr = sp.S.One

    @staticmethod
    def of(value: sp.Expr) -> Weight:
        if (turn := turn_of(value)) is not None:
            return Weight(turn)
        return Weight(Fraction(1, 2), -value) if looks_negative(value) else Weight(Fraction(0), value)

    def times(self, other: Weight) -> Weight:
        size = self.size if other.size is sp.S.One else canonical_base(self.size * other.size)
        return Weight((self.turn + other.turn) % 1, size)

    def power(self, exponent: int) -> Weight:
        return Weight(self.turn * exponent % 1, self.size**exponent)

    def roots(self, degree: int) -> list[Weight]:
        return [Weight((self.turn + j) / degree, any_root(self.size, degree)) for j in range(degree)]

    def as_expr(self) -> sp.Expr:
        return self.size * sp.expand_complex(root_of_unity(self.turn))


UNIT = Weight()
SumWord = tuple[tuple[Weight, int], ...]
IntegralWord = tuple[Weight | None, ...]  # None is dt/t


def as_integral(word: SumWord) -> IntegralWord:
    forms, running = list[Weight | None](), UNIT
    for weight, order in word:
        running = running.times(weight)
        forms += [None] * (order - 1) + [running]
    return tuple(forms)


@lru_cache(maxsize=1 << 14)
def stuffle(left: SumWord, right: SumWord) -> Counter[SumWord]:
    """The product of two sums: either of the outermost indices is the larger one, or they are equal."""
    if not (left and right):
        return Counter([left + right])
    both = left[0][0].times(right[0][0]), left[0][1] + right[0][1]
    total = Counter[SumWord]()
    for first, rests in ((left[0], (left[1:], right)), (right[0], (left, right[1:])), (both, (left[1:], right[1:]))):
        total.update({(first, *word): c for word, c in stuffle(*rests).items()})
    return total


@lru_cache(maxsize=1 << 14)
def shuffle(left: IntegralWord, right: IntegralWord) -> Counter[IntegralWord]:
    """The product of two iterated integrals."""
    if not (left and right):
        return Counter([left + right])
    total = Counter({(left[0], *word): c for word, c in shuffle(left[1:], right).items()})
    total.update({(right[0], *word): c for word, c in shuffle(left, right[1:]).items()})
    return total
