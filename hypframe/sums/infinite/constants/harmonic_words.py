"""A nested sum of summands z^k/(k + a)^m with rational a, as a combination of multiple polylogarithms.

The summand at k is given the position k + a. Sums that are nested strictly by position are the canonical ones: with
a common denominator q of the offsets, they are sums over residue classes modulo q, which roots of unity pick out.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from itertools import product
from math import ceil, comb, lcm
from typing import NamedTuple

import sympy as sp

from hypframe.forms.exact.words import Letter, Word, lower_limit, word_value
from hypframe.sums.infinite.constants.polylogarithms import regularised_sum
from hypframe.sums.infinite.constants.rational import partial_fractions
from hypframe.sums.infinite.constants.shuffles import Weight
from hypframe.sums.infinite.constants.unnamed import Unnamed
from hypframe.sums.infinite.kernels import order_at_infinity
from hypframe.sums.infinite.numbers import canonical_base
from hypframe.symbolic.values import to_expr

_MOST_ROOTS = 700  # choices of roots of unity for one sum


class _Summand(NamedTuple):
    """base^k/(k + offset)^order. In a canonical sum, k ≥ 0 and the offset lies in (0, 1]."""

    base: sp.Expr
    offset: Fraction
    order: int


_Canonical = tuple[_Summand, ...]
# (sum, cut) stands for the terms whose outermost position is below n + cut.
_Combination = dict[tuple[_Canonical, Fraction], sp.Expr]


def harmonic_constant(word: Word) -> sp.Expr | None:
    """None if the word has other letters."""
    letters = list(map(_fractions, word))
    if not all(letters):
        return None
    offsets = [summand.offset for own in letters for summand, _ in own]
    beyond = Fraction(1, 2 * lcm(*(offset.denominator for offset in offsets)))  # less than any gap between positions
    late = max(lower_limit(word), ceil(-min(offsets))) + 2
    sums: _Combination = {((), Fraction(0)): sp.S.One}
    for depth in reversed(range(len(word))):
        inner, sums = sums, defaultdict(lambda: sp.S.Zero)
        for (summand, c), ((nested, cut), d) in product(letters[depth], inner.items()):
            for (base, offset, order), rest, e in _aligned(summand, nested, cut):
                home = offset - ceil(offset) + 1
                own = (_Summand(base, home, order), *rest), offset + beyond * (not word[depth].stops_early)
                sums[own] += c * d * e * base ** int(home - offset)
        exact = to_expr(word_value(word[depth:], late, word[0].ratio.ring))
        constant = exact - sp.Add(*(c * _value(nested, late + cut) for (nested, cut), c in sums.items()))
        sums[(), Fraction(0)] = sp.cancel(constant)
    return sp.Add(*(c * _limit(nested) for (nested, _), c in sums.items() if c != 0))


def _fractions(letter: Letter) -> list[tuple[_Summand, sp.Expr]]:
    if not letter.ratio.is_constant() or order_at_infinity(letter.rational) >= 0:
        return []
    base, scale = canonical_base(to_expr(letter.ratio)), to_expr(letter.term(0))
    fractions = list(partial_fractions(letter.rational))
    if not all(isinstance(a, sp.Rational) for a, _, _ in fractions):
        return []
    return [(_Summand(base, Fraction(*map(int, a.as_numer_denom())), m), c * scale) for a, m, c in fractions]


def _aligned(summand: _Summand, nested: _Canonical, cut: Fraction) -> Iterator[tuple[_Summand, _Canonical, sp.Expr]]:
    """The summand times a sum, in products whose sums end just below the position of their summand."""
    yield summand, nested, sp.S.One
    if not nested:
        return
    (base, home, order), (low, high) = nested[0], sorted((summand.offset, cut))
    sign = 1 if cut > summand.offset else -1
    for steps in range(ceil(low - home), ceil(high - home)):
        for part, c in _product(summand, _Summand(base, home + steps, order)):
            for own, rest, d in _aligned(part, nested[1:], home + steps):
                yield own, rest, sign * base**steps * c * d


def _product(left: _Summand, right: _Summand) -> Iterator[tuple[_Summand, Fraction]]:
    base = canonical_base(left.base * right.base)
    if left.offset == right.offset:
        yield _Summand(base, left.offset, left.order + right.order), Fraction(1)
        return
    for own, other in ((left, right), (right, left)):
        for j in range(own.order):
            taylor = (-1) ** j * comb(other.order + j - 1, j) / (other.offset - own.offset) ** (other.order + j)
            yield _Summand(base, own.offset, own.order - j), taylor


def _value(nested: _Canonical, end: Fraction) -> sp.Expr:
    if not nested:
        return sp.S.One
    base, offset, order = nested[0]
    terms = (base**k * (k + offset) ** -order * _value(nested[1:], k + offset) for k in range(ceil(end - offset)))
    return sp.Add(*terms)


def _limit(nested: _Canonical) -> sp.Expr:
    """With the position j/q, the sum runs to j = q·n, and H(q·n) is H(n) + log(q) in the limit."""
    q = lcm(*(summand.offset.denominator for summand in nested))
    if q ** len(nested) > _MOST_ROOTS:
        return Unnamed()
    total = []
    for roots in product(*(Weight.of(summand.base).roots(q) for summand in nested)):
        pairs = list(zip(roots, nested, strict=True))
        factors = (q ** (own.order - 1) * root.power(-int(q * own.offset)).as_expr() for root, own in pairs)
        total.append(sp.Mul(*factors) * regularised_sum(tuple((root, own.order) for root, own in pairs), sp.log(q)))
    return sp.Add(*total)
