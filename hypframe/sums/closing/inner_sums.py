"""When the closed form of an inner sum may stand for it inside an outer one.

It was proved for its own index n ≥ 0, and for generic values of all other symbols. The outer indices are
integers, so the form carries over by continuity only.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import sympy as sp

from hypframe.base.errors import InputError, UndecidedError
from hypframe.reading.sums import Limit
from hypframe.sums.closing.integer_symbols import is_never_negative, jumping_factor
from hypframe.sums.closing.posing import InOneIndex
from hypframe.symbolic.harmonic import NESTED_SUMS
from hypframe.symbolic.root_sums import RootSum


def require_valid_inside(inner: InOneIndex, form: Any, outer: Sequence[Limit]) -> None:
    if form is None:
        raise UndecidedError(f"the inner sum over {inner.k} {inner.denial}, so the outer one cannot be taken")
    generic = {s for limit in outer for part in limit if part is not None for s in part.free_symbols} - {inner.n}
    limits = [Limit(inner.k, inner.low, inner.high), *outer]
    needed = [x for x in (inner.meaning, *inner.generic) if not is_never_negative(x, outer)]
    if isinstance(form, sp.Piecewise):
        cause = "it has exceptional values"
    elif form.has(sp.Sum, sp.harmonic, RootSum, *NESTED_SUMS):
        raise InputError(f"the summand is not hypergeometric: the inner sum over {inner.k} is {form}")
    elif _may_have_poles(inner.summand, generic) or jumping_factor(
        inner.summand, generic, {inner.k, inner.n, *generic}, limits
    ):
        cause = f"its summand may jump at integer values of {', '.join(sorted(map(str, generic)))}"
    elif needed:
        cause = f"it needs {needed[0]} >= 0"
    else:
        return
    raise UndecidedError(f"the sum over {inner.k} is {form}, but that may fail inside the outer sum: {cause}")


def _may_have_poles(expr: Any, symbols: set[Any]) -> bool:
    """The closed form may have none there, and so hide that the whole sum has no value."""
    base, exponent = expr.as_base_exp()
    if expr.is_Symbol or not base.has(*symbols):
        return False
    if expr.is_Add or expr.is_Mul:
        return any(_may_have_poles(part, symbols) for part in expr.args)
    if isinstance(base, sp.factorial):
        return not exponent.is_negative
    if exponent != 1:
        return not (exponent.is_Integer and exponent > 0) or _may_have_poles(base, symbols)
    return not isinstance(expr, sp.binomial)
