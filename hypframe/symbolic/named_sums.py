"""A `Sum` over harmonic sums times their own kind of summand is a combination of harmonic sums."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import product

import sympy as sp

from hypframe.symbolic.functions import Sum
from hypframe.symbolic.harmonic import NESTED_SUMS, harmonic_sum
from hypframe.symbolic.quasi_shuffle import HarmonicLetter, HarmonicWord


def with_named_sums(expr: sp.Expr) -> sp.Expr:
    """Each such `Sum` is written out. That undoes the gathering of a long form."""
    if not expr.has(Sum) or isinstance(expr, sp.RootSum):
        return expr
    if isinstance(expr, Sum):
        if (words := _words_of(expr)) is None:
            return expr
        return sp.Add(*(c * harmonic_sum(word, expr.limits[0][2]) for word, c in words.items()))
    return expr.func(*map(with_named_sums, expr.args))


@lru_cache(maxsize=256)
def _words_of(total: Sum) -> dict[HarmonicWord, sp.Expr] | None:
    (k, low, _), *outer = total.limits
    if outer or low != 1:
        return None
    parts = defaultdict(list)
    for factors in _products(total.function, k):
        sums = [factor for factor in factors if isinstance(factor, (Sum, sp.harmonic, *NESTED_SUMS)) and factor.has(k)]
        constant, summand = sp.Mul(*(factor for factor in factors if factor not in sums)).as_independent(
            k, as_Add=False
        )
        letter, inner = _letter_of(summand, k), _inner_words(sums, k)
        if letter is None or inner is None:
            return None
        for word, c in inner.items():
            parts[(letter, *word)].append(constant * c)
    return {word: sp.Add(*own) for word, own in parts.items()}


def _products(expr: sp.Expr, k: sp.Symbol) -> Iterator[list[sp.Expr]]:
    """The factors of each term, with all brackets that hold k multiplied out."""
    if expr.is_Add and expr.has(k):
        yield from (factors for term in expr.args for factors in _products(term, k))
    elif expr.is_Mul:
        for choice in product(*(_products(factor, k) for factor in expr.args)):
            yield [factor for factors in choice for factor in factors]
    else:
        yield [expr]


def _inner_words(sums: Sequence[sp.Expr], k: sp.Symbol) -> dict[HarmonicWord, sp.Expr] | None:
    if len(sums) != 1:
        return None if sums else {(): sp.S.One}
    (inner,) = sums
    if isinstance(inner, Sum):
        return _words_of(inner) if inner.limits[-1][2] == k and k not in inner.function.free_symbols else None
    if isinstance(inner, NESTED_SUMS):
        is_plain = all(sp.gcd(a, b) == 1 and not x.has(k) for a, b, _, x in inner.letters(*inner.args[:-1]))
        return {inner.word(): sp.S.One} if is_plain and inner.args[-1] == k else None
    upper, order, *_ = *inner.args, sp.S.One
    is_plain = upper == k and order.is_Integer and bool(order > 0)
    return {(HarmonicLetter(Fraction(0), int(order), sp.S.One),): sp.S.One} if is_plain else None


def _letter_of(summand: sp.Expr, k: sp.Symbol) -> HarmonicLetter | None:
    """For weight^k/(q·k + p)^m, with 0 ≤ p < q in lowest terms."""
    weight, poles = sp.S.One, []
    for factor in sp.Mul.make_args(summand):
        base, exponent = factor.as_base_exp()
        if not base.has(k) and (exponent / k).is_Integer:
            weight *= base ** (exponent / k)
        else:
            poles.append((*base.as_coeff_Add(), exponent))
    if len(poles) != 1:
        return None
    ((p, moving, exponent),) = poles
    q = moving / k
    if not (p.is_Integer and q.is_Integer and exponent.is_Integer and exponent < 0 <= p < q and sp.gcd(p, q) == 1):
        return None
    return HarmonicLetter(Fraction(int(p), int(q)), -int(exponent), weight)
