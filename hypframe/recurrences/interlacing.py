"""One expression in n from those for each residue class of n."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import sympy as sp


def interlaced(forms: Sequence[Any], n: Any) -> Any:
    """forms[r], at the index m, is the term at period·m + r."""
    period = len(forms)
    conditions = [*(sp.Eq(sp.Mod(n, period), residue) for residue in range(period - 1)), True]
    branches = (_tidied(form.subs(n, (n - residue) / period), n) for residue, form in enumerate(forms))
    return sp.Piecewise(*zip(branches, conditions, strict=True))


def _tidied(form: Any, n: Any) -> Any:
    """With 2^n for 4^(n/2), and n + 2 for n/2 + 1 where it is a factor."""
    if form.is_Add and not form.is_polynomial(n):
        return sp.Add(*(_tidied(term, n) for term in form.args))
    return sp.Mul(*(part for factor in sp.Mul.make_args(form) for part in _tidied_factor(factor, n)))


def _tidied_factor(factor: Any, n: Any) -> list[Any]:
    base, exponent = factor.as_base_exp()
    if base.is_Add and base.has(n) and base.is_polynomial(n) and exponent.is_Integer:
        content, primitive = sp.expand(base).primitive()
        return [content**exponent, primitive**exponent]
    if isinstance(base, sp.factorial) and not base.args[0].diff(n).is_Integer:
        return [sp.gamma(base.args[0] + 1) ** exponent]  # Python's own factorial refuses floats
    slope = exponent.diff(n)
    if base.is_Integer and base > 0 and slope.is_Rational and (root := base ** sp.Rational(1, slope.q)).is_Integer:
        return [root ** (slope.p * n), base ** (exponent - slope * n)] if slope else [base**exponent]
    return [base**exponent]
