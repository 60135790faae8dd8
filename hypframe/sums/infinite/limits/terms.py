"""The expansions of the terms of a form at infinity.

A sum is its formal antidifference plus a constant, which is called the constant of its word. For a sum that
converges, that is its limit.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import Protocol

import sympy as sp

from hypframe.algebra import Element
from hypframe.algebra.polynomials.series import series_product
from hypframe.base.errors import UndecidedError
from hypframe.forms.exact.form import Branch
from hypframe.forms.exact.terms import Term
from hypframe.forms.exact.words import Word
from hypframe.forms.writing.conjugates import conjugates
from hypframe.sums.infinite.kernels import all_offsets, at_infinity, end_of, leading, order_at_infinity
from hypframe.sums.infinite.limits.expansions import CONSTANT, AtInfinity, Coefficient, Rate
from hypframe.symbolic.values import to_expr


class Arithmetic(Protocol):
    """The kind of the coefficients."""

    def number(self, value: sp.Expr) -> Coefficient: ...

    def constant(self, word: Word, rest: AtInfinity) -> Coefficient:
        """That of a word whose expansion is otherwise `rest`."""


def has_an_expansion(branch: Branch) -> bool:
    """Whether it is made of Gamma functions and their sums."""
    return branch.base.is_shift and all(letter.opaque is None for term in branch.terms for letter in term.word)


def single_terms(branch: Branch) -> list[Term]:
    """Each conjugate on its own."""
    if not has_an_expansion(branch):
        raise UndecidedError("the limit is not decided: the form holds more than Gamma functions and their sums")
    return [own for term in branch.terms for own in conjugates(term, branch.base)]


class TermExpander:
    """Each factor and each sum is expanded to `length` orders."""

    def __init__(self, arithmetic: Arithmetic, length: int) -> None:
        self._arithmetic, self._length = arithmetic, length
        self._words: dict[Word, AtInfinity] = {(): AtInfinity({CONSTANT: arithmetic.number(sp.S.One)})}

    def terms(self, terms: Iterable[Term], anchor: int) -> AtInfinity:
        total = AtInfinity()
        for outer, ratio, word, rational, _ in terms:
            total.add(self.product(outer, ratio, rational, anchor, word))
        return total

    def word(self, word: Word) -> AtInfinity:
        if word not in self._words:
            letter = word[0]
            summand = self.product(sp.S.One, letter.ratio, letter.rational, letter.anchor, word[1:])
            total = summand.antidifference(self._length, self._arithmetic.number)
            if not letter.stops_early:
                total.add(summand)
            total.terms.pop(CONSTANT, None)
            total.terms[CONSTANT] = self._arithmetic.constant(word, total)
            self._words[word] = total
        return self._words[word]

    def product(self, outer: sp.Expr, ratio: Element, rational: Element, anchor: int, word: Word = ()) -> AtInfinity:
        """outer·hyp(ratio)·rational·word."""
        if not rational or end_of(ratio, anchor) is not None:
            return AtInfinity()
        rational, base = ratio.ring(rational), leading(ratio)
        is_exact = ratio.is_constant() and rational.is_polynomial()
        series = at_infinity(rational, rational.numerator.degree() + 1 if is_exact else self._length)
        factorials, power, scale = order_at_infinity(ratio), ratio.ring.zero, outer * to_expr(base**-anchor)
        if not ratio.is_constant():
            power, own = _formal_solution(ratio / base / (ratio.ring.generators[0] + 1) ** factorials, self._length)
            series = [*map(ratio.ring, series_product(series, own)[: self._length])]
            scale *= _gammas(ratio.denominator, anchor) / _gammas(ratio.numerator, anchor)
        rate, top = Rate.of(factorials, to_expr(base), to_expr(power))
        if rate.base == 1 and base != 1:
            raise UndecidedError(f"the constant {to_expr(base)} is 1; write it so")
        number = self._arithmetic.number
        factor = number(scale)
        coefficients = [factor * number(to_expr(c)) for c in series]
        return self.word(word).times(rate, top + order_at_infinity(rational), coefficients, is_exact)


def _formal_solution(ratio: Element, length: int) -> tuple[Element, list[Element]]:
    """(p, c) such that n^p·(1 + c_1/n + ...) has this ratio, which tends to 1."""
    given = at_infinity(ratio, length + 1)
    power, one = given[1], ratio.ring.one
    series: list[Element] = []
    binomials: list[list[Element]] = []  # the series of (1 + 1/n)^(power - i)
    for m in range(length):
        known = (c * (binomials[i][m + 1 - i] - given[m + 1 - i]) for i, c in enumerate(series))
        series.append(sum(known, ratio.ring.zero) / m if m else one)
        binomials.append([one])
        for j in range(length - m):
            binomials[m].append(binomials[m][j] * (power - m - j) / (j + 1))
    return power, series


def _gammas(polynomial: Element, anchor: int) -> sp.Expr:
    """The product of n + a from the anchor on is Γ(n + a)/Γ(anchor + a), and Γ(n + a) ~ n!·n^(a - 1)."""
    return sp.Mul(*(sp.gamma(anchor + a) for a in all_offsets(polynomial)))
