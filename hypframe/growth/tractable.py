"""The expansion of one function of n, in the form with which `sympy.limit` computes best.

That is its size times a sum of powers of n. The size is written with n!, so that it cancels against that of a formula.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache

import sympy as sp

from hypframe.base.errors import HypframeError
from hypframe.base.locking import exclusive
from hypframe.growth.asymptotics import FEWEST_DIGITS
from hypframe.growth.numbers import Enclosed, written_out
from hypframe.growth.quantities import Quantity
from hypframe.growth.scales.expansions import Expansion, TooShort
from hypframe.growth.scales.scale import FACTORIAL, LOG, ONE, GrowthScale
from hypframe.symbolic.at_infinity import Bounded, undecided
from hypframe.symbolic.functions import QPochhammer
from hypframe.symbolic.q_binomials import QBinomial, without_q_binomials

_LENGTH = 4  # sizes of terms; Gruntz's algorithm slows down quickly with more


@exclusive()
def tractable(function: sp.Expr, index: sp.Symbol) -> sp.Expr:
    """The terms before the first that oscillates or has no exact coefficient, and a `Bounded` times the rest."""
    if isinstance(function, (QPochhammer, QBinomial)):
        whole = without_q_binomials(function).replace(QPochhammer, lambda *args: _q_product(QPochhammer(*args), index))
        return _with_bounded_sign(whole, function, index)
    n = sp.Symbol(f"_{index.name}")
    own = function.xreplace({index: n})
    try:
        quantity = Quantity(own, n, {}, {}, "")
        expand = quantity.expander(_LENGTH, FEWEST_DIGITS)
        if (envelope := expand(own).envelope) is None:
            return sp.S.Zero
        slope = dict(envelope.size).get(FACTORIAL, sp.S.Zero)
        expansion = expand(own / sp.gamma(n + 1) ** slope)
    except (HypframeError, TooShort) as error:
        raise undecided(function, error) from None
    if doubts := quantity.doubts(FEWEST_DIGITS):
        raise undecided(function, doubts[0])
    size = GrowthScale(tuple(part for part in (expansion.envelope or ONE).size if part[0] > LOG))
    terms = (
        c * scale.times(size.inverse()).modulus_at(index) for scale, c in _terms(expansion, function, index, not slope)
    )
    return sp.exp(slope * sp.loggamma(index + 1)) * size.modulus_at(index) * sp.Add(*terms)


def _with_bounded_sign(product: sp.Expr, function: sp.Expr, n: sp.Symbol) -> sp.Expr:
    """SymPy's limit overlooks a factor (-1)^n beside one that grows faster than any c^n."""
    signs, others = sp.sift(sp.Mul.make_args(product), lambda own: own.as_base_exp()[0] == -1, binary=True)
    exponent = sp.expand(sp.Add(*(own.as_base_exp()[1] for own in signs)))
    sign = (-1) ** exponent.subs(n, sp.Dummy(integer=True))
    return (sign if sign.is_number else Bounded.of(function)) * sp.Mul(*others)


def _q_product(function: sp.Expr, n: sp.Symbol) -> sp.Expr:
    """For rational a and q. With |q| < 1, (a; q)_m is its limit times 1 + O(q^m), and else it is reversed."""
    a, q, length = function.args
    if not length.has(n):
        return function
    if not (
        a.is_Rational and q.is_Rational and abs(q) not in (0, 1) and length.diff(n).is_Rational and length.diff(n) > 0
    ):
        raise undecided(function, "that needs rational numbers, and a length that grows linearly")
    if abs(q) > 1:
        powers = ((-a, length), (q, sp.expand(length * (length - 1) / 2)))
        front = sp.Mul(*(sp.sign(base) ** power * abs(base) ** power for base, power in powers))
        return front * _q_product(QPochhammer(1 / a, 1 / q, length), n)
    sign, term = sp.S.One, a
    while abs(term) >= 1:
        sign, term = sign * sp.sign(1 - term), term * q
    return sign * _endless_product(a, q, sign) * (1 + Bounded.of(function) * abs(q) ** length) if sign else sp.S.Zero


@lru_cache(maxsize=64)
def _endless_product(a: sp.Expr, q: sp.Expr, sign: sp.Expr) -> sp.Expr:
    """Its absolute value. SymPy would try to evaluate the product, so a symbol stands for it until the end."""
    product = sp.Product(1 - a * q ** sp.Symbol("k"), (sp.Symbol("k"), 0, sp.oo))
    return Bounded.of(product, sign * product, positive=True)


def _terms(
    expansion: Expansion, function: sp.Expr, n: sp.Symbol, is_whole: bool
) -> Iterator[tuple[GrowthScale, sp.Expr]]:
    unknown = [scale.modulus for scale, c in expansion.terms if scale.phase or c.has(Enclosed)]
    known = [(scale, written_out(c)) for scale, c in expansion.terms if not unknown or scale.compared(unknown[0]) > 0]
    converges = is_whole and bool(expansion.terms) and [scale for scale, _ in expansion.leading()] == [ONE]
    if converges and not known and (value := _to_infinity(function, n)) is not None:
        known = [(ONE, value)]
    yield from known
    rest = [*(scale for scale, _ in expansion.terms[len(known) :]), expansion.error][0]
    if rest is not None:
        yield rest.modulus, Bounded.of(function)


def _to_infinity(function: sp.Expr, n: sp.Symbol) -> sp.Expr | None:
    """SymPy's infinite sum or product, if the function is a partial one. That names a limit without a closed form."""
    if not isinstance(function, (sp.Sum, sp.Product)):
        return None
    (k, low, high), *outer = function.limits
    if outer or function.function.has(n) or low.has(n) or not high.diff(n).is_positive:
        return None
    return (sp.Sum if isinstance(function, sp.Sum) else sp.Product)(function.function, (k, low, sp.oo))
