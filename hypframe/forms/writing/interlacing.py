"""One expression in n from those for each residue class of n."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import sympy as sp


def interlaced(forms: Sequence[Any], n: Any) -> Any:
    """forms[r], at the index m, is the term at period·m + r."""
    period = len(forms)
    conditions = [*(sp.Eq(sp.Mod(n, period), residue) for residue in range(period - 1)), True]
    branches = (_tidied(_flattened(form, n).subs(n, (n - residue) / period), n) for residue, form in enumerate(forms))
    return sp.Piecewise(*zip(branches, conditions, strict=True))


def _flattened(form: Any, n: Any) -> Any:
    """With x^(2·n) for (x²)^n. That needs an integer exponent, which shows only before n is divided."""

    def is_double_power(part: Any) -> bool:
        if not (part.is_Pow and part.base.is_Pow and part.base.exp.is_Integer and part.exp.is_polynomial(n)):
            return False
        return part.exp.has(n) and all(part.exp.subs(n, m).is_Integer for m in range(sp.degree(part.exp, n) + 1))

    return form.replace(is_double_power, lambda power: power.base.base ** (power.base.exp * power.exp))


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
