"""The terms that a `Sum`, a harmonic number or a nested sum gains as its upper limit rises."""

from __future__ import annotations

import sympy as sp

from hypframe.symbolic.harmonic import NESTED_SUMS


def upper_limit(total: sp.Expr) -> sp.Expr:
    if isinstance(total, sp.Sum):
        return total.limits[-1][2]
    return total.args[0 if isinstance(total, sp.harmonic) else -1]


def next_terms(total: sp.Expr, n: sp.Symbol, count: int) -> sp.Expr | None:
    """That many, added up. None if a `Sum` holds n elsewhere too, or the order of a harmonic number is no integer."""
    new = [upper_limit(total) + step for step in range(1, count + 1)]
    if isinstance(total, sp.Sum):
        is_indefinite = len(total.limits) == 1 and not sp.Tuple(total.function, total.limits[0][1]).has(n)
        return sp.Add(*(total.function.subs(total.limits[0][0], k) for k in new)) if is_indefinite else None
    if isinstance(total, sp.harmonic):
        order = (*total.args, sp.S.One)[1]
        return sp.Add(*(k**-order for k in new)) if order.is_Integer else None
    assert isinstance(total, NESTED_SUMS)
    (a, b, order, weight), inner = total.letters(*total.args[:-1])[0], [part.args[1:] for part in total.args[:-1]]
    return sp.Add(*(weight**k / (a * k + b) ** order * total.func(*inner, k) for k in new))
