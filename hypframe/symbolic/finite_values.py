"""The indices at which an arbitrary expression has no value."""

from __future__ import annotations

import sympy as sp

from hypframe.base.limits import require_within

_FIRST_FEW = 8


def finite_value(expr: sp.Expr, n: sp.Symbol, index: int) -> sp.Expr | None:
    """None if there is none."""
    try:
        value = expr.subs(n, index).doit()
    except (ZeroDivisionError, ValueError, TypeError):  # as SymPy refuses Mod(1, 0), or to compare infinities
        return None
    return None if value.has(sp.nan, sp.zoo, sp.oo, -sp.oo) else value


def gaps_of(expr: sp.Expr, n: sp.Symbol, first: int, end: int = 0) -> list[int]:
    """They are looked for among the first few indices and those before `end`, and where a polynomial inside is 0 or 1.

    A gap elsewhere shows in the closed form, which has no value from there on.
    """
    inner = {part for part in sp.preorder_traversal(expr) if isinstance(part, sp.Expr) and part.free_symbols == {n}}
    polynomials = [sp.Poly(part - value, n) for part in inner if part.is_polynomial(n) for value in (0, 1)]
    roots = {
        int(root)
        for p in polynomials
        if p.domain.is_QQ or p.domain.is_ZZ
        for root in p.ground_roots()
        if root.is_Integer
    }
    require_within("dispersion", max(roots, default=0), "the distance to the last singular index")
    return [
        k
        for k in sorted({*range(first, max(first + _FIRST_FEW, end)), *roots})
        if k >= first and finite_value(expr, n, k) is None
    ]
