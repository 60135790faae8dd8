"""Summands with a rounded root or logarithm, such as floor(sqrt(k)). That value is constant on ever longer ranges.

If it is j from k = start(j) up to start(j + 1) - 1, the sum is one over j of the sums over those plateaus.
"""

from __future__ import annotations

from collections.abc import Sequence

import sympy as sp

from hypframe.base.errors import InputError, UndecidedError
from hypframe.reading.sums import Limit
from hypframe.sums.closing.any_bounds import collected, difference_of_ends, is_count_inside, unless_empty
from hypframe.sums.closing.integer_symbols import in_limits
from hypframe.sums.summands.ranges import rounded
from hypframe.symbolic.printing import plain
from hypframe.symbolic.values import fresh_symbol


def by_plateaus(summand: sp.Expr, limit: Limit, outer: Sequence[Limit]) -> sp.Expr | None:
    """None unless the summand is a polynomial in k, whose coefficients depend on k through one such value."""
    k, low, high = limit.span
    steps = [own for own in summand.atoms(sp.floor, sp.ceiling) if own.has(k)]
    j = fresh_symbol("j", summand, k, high)
    if len(steps) != 1 or not low.is_Integer or (begin := _start_of_plateau(steps[0], k, j)) is None:
        return None
    term, last, integers = summand.xreplace({steps[0]: j}), rounded(high, sp.floor), in_limits([limit, *outer])
    first_level, last_level = _level(steps[0], k, low), _level(steps[0], k, last)
    if not (term.is_polynomial(k) and first_level.is_Integer):
        return None

    def start(level: sp.Expr) -> sp.Expr:
        return begin.subs(j, level)

    def on_plateau(level: sp.Expr, first: sp.Expr, end: sp.Expr) -> sp.Expr:
        return difference_of_ends(term, Limit(k, first, end - 1), set(), lambda _: True).subs(j, level)

    # All plateaus are counted from their `start`, so what that adds before the lower bound is taken off again.
    whole = collected(on_plateau(j, start(j), start(j + 1)), [j])
    try:
        below = difference_of_ends(whole, Limit(j, first_level, j - 1), integers, lambda gap: bool(gap >= 0))
    except (InputError, UndecidedError):
        return None
    total = below + on_plateau(j, start(j), last + 1) - on_plateau(first_level, start(first_level), low)
    if total.has(sp.nan, sp.zoo, sp.Sum):
        return None
    ways = collected(total, [j, *integers]), sp.factor(total), sp.collect(sp.expand(total), j, sp.factor)
    form = min((way.subs(j, last_level) for way in ways), key=lambda way: len(plain(way)))
    form = sp.factor(form) if form.is_polynomial() else form
    return form if is_count_inside(last - low, outer, integers) else unless_empty(form, low, last)


def _level(step: sp.Expr, k: sp.Symbol, index: sp.Expr) -> sp.Expr:
    """The symbols in the index are integers from 0 on, so the root of n² is n."""
    counts = {symbol: sp.Dummy(integer=True, nonnegative=True) for symbol in index.free_symbols}
    level = step.func(sp.expand_log(step.args[0].subs(k, index).xreplace(counts)))
    return step.subs(k, index) if level.has(sp.floor, sp.ceiling) else level.xreplace({c: s for s, c in counts.items()})


def _start_of_plateau(step: sp.Expr, k: sp.Symbol, j: sp.Symbol) -> sp.Expr | None:
    """For a root or a logarithm of k + c, the first k at which its rounded value is j."""
    value = step.args[0]
    base, exponent = value.as_base_exp()
    logarithm = next((own for own in value.atoms(sp.log) if own.has(k)), None)
    if exponent.is_Rational and (1 / exponent).is_Integer and 0 < exponent < 1:
        argument, inverse = base, j ** (1 / exponent)
    elif logarithm is not None and (radix := sp.exp(sp.cancel(logarithm / value))).is_Integer and radix > 1:
        argument, inverse = logarithm.args[0], radix**j
    else:
        return None
    if not (offset := argument - k).is_Integer:
        return None
    return (inverse if isinstance(step, sp.floor) else inverse.subs(j, j - 1) + 1) - offset
