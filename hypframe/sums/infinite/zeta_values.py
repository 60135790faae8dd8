"""Series of ζ values, such as Σ (ζ(k) - 1), by exchanging the order of summation.

ζ(s) - 1 adds j^(-s) over j ≥ 2, and is at most 3·2^(-s) for s ≥ 2. So the double series converges absolutely if its
part with j = 2 does.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress

import sympy as sp

from hypframe.base.errors import InputError, UndecidedError
from hypframe.sums.infinite.limits.convergence import all_of
from hypframe.sums.infinite.limits.limit import FormLimit
from hypframe.symbolic.values import fresh_symbol


def zeta_series(
    summand: sp.Expr, k: sp.Symbol, low: int, series: Callable[[sp.Expr, int], FormLimit]
) -> FormLimit | None:
    """For c(k)·ζ(s) + d(k), with an s that rises with k. `series` sums another summand over k, from an index up."""
    calls = [call for call in summand.atoms(sp.zeta) if call.args[0].has(k)]
    if len(calls) != 1 or calls[0].args[1:]:
        return None
    (s,), j = calls[0].args, fresh_symbol("j", summand, k)
    slope, first, linear = s.diff(k), s.subs(k, low), summand.xreplace({calls[0]: j})
    if not (slope.is_Integer and slope > 0 and first.is_Integer and first >= 2) or (c := linear.diff(j)).has(j):
        return None
    with suppress(InputError, UndecidedError):
        # Where this converges, its terms are bounded. So without the k², it converges absolutely.
        majorant, ones = series(k**2 * c / 2**s, low), series(linear.subs(j, 1), low)
        inner = series(c / j**s, low)
        if majorant.is_infinite or ones.is_infinite or (term := inner.value()) is None:
            return None
        outer = series(term.xreplace({j: k}), 2)
        return FormLimit(ones.constant + outer.constant, all_of([majorant.condition, ones.condition, outer.condition]))
    return None
