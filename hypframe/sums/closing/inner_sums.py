"""When the closed form of an inner sum may stand for it inside an outer one.

It was proved for its own index n ≥ 0, and for generic values of all other symbols. The outer indices are
integers, so the form carries over by continuity only.
"""

from __future__ import annotations

from collections.abc import Sequence

import sympy as sp

from hypframe.base.errors import UndecidedError
from hypframe.forms.constants.zero_test import decide_zero
from hypframe.forms.regions.defects import defects
from hypframe.reading.sums import Limit
from hypframe.sums.closing.integer_symbols import in_limits, inside, jumps
from hypframe.sums.closing.posing import InOneIndex, is_curved_count, on_its_range
from hypframe.sums.summands.ranges import rounded
from hypframe.symbolic.functions import Sum
from hypframe.symbolic.root_sums import RootSum


def require_valid_inside(inner: InOneIndex, form: sp.Expr | None, outer: Sequence[Limit]) -> None:
    if form is None:
        raise UndecidedError(f"the inner sum over {inner.k} {inner.denial}, so the outer one cannot be taken")
    generic, around = in_limits(outer) - {inner.n}, inside(outer, {*inner.generic, *inner.meaning.free_symbols})
    terms = inside([Limit(inner.k, inner.low, inner.high), *outer], inner.generic)
    # The closed form may have no pole where a term has one, and so hide that the whole sum has no value.
    has_poles = any(pole & generic for defect in defects(inner.summand, terms) for pole in defect.poles)
    is_added_up = not generic and not inner.generic and not sp.Tuple(*outer[0].span[1:]).free_symbols
    if form.has(sp.Sum, RootSum) and not is_added_up and form.has(*in_limits(outer) - _free_in(outer)):
        raise UndecidedError(f"the inner sum over {inner.k} is {form}, which is no simpler than that sum")
    needed: list[sp.Expr] = [symbol for symbol in sp.ordered(inner.generic) if not around.implies(symbol)]
    is_count = is_curved_count(inner.meaning) and all(map(around.implies, inner.meaning.free_symbols))
    if not (
        is_count
        or around.implies(inner.meaning)
        or (around.implies(inner.meaning + 1) and _is_zero_if_empty(inner, form))
    ):
        needed.insert(0, inner.meaning)
    if not is_added_up and on_its_range(form, outer[0]).has(sp.Piecewise):
        cause = "it has exceptional values"
    elif has_poles or any(jumps(inner.summand, terms, generic)):
        cause = f"its summand may jump at integer values of {', '.join(sorted(map(str, generic)))}"
    elif needed:
        cause = f"it needs {needed[0]} >= 0"
    else:
        return
    raise UndecidedError(f"the sum over {inner.k} is {form}, but that may fail inside the outer sum: {cause}")


def _free_in(limits: Sequence[Limit]) -> set[sp.Symbol]:
    return in_limits(limits) - {limit.symbol for limit in limits}


def nested_sums(summand: sp.Expr, inner: Sequence[Limit], outer: Sequence[Limit]) -> sp.Expr:
    """The inner sums in SymPy, which takes a reversed range for a negative one. Here such a range gives 0."""
    for depth, (k, low, high) in enumerate((limit.span for limit in inner), 1):
        region = inside([*inner[depth:], *outer], sp.Tuple(low, high).free_symbols)
        first, last = rounded(low, sp.ceiling), rounded(high, sp.floor)
        summand = Sum(summand, (k, first, last if region.implies(last - first + 1) else sp.Max(last, first - 1)))
    return summand


def _is_zero_if_empty(inner: InOneIndex, form: sp.Expr) -> bool:
    """Whether the form is also right where the range has just no term, as that of j = i + 1..n has at i = n."""
    length = inner.meaning + 1
    symbol = next((s for s in sp.ordered(length.free_symbols) if length.diff(s) in (1, -1)), None)
    if symbol is None or inner.high - inner.low != inner.n:
        return False
    at_edge = form.subs(symbol, symbol - length * length.diff(symbol))
    integers = {s: sp.Dummy(integer=True, nonnegative=True) for s in {*inner.generic, *length.free_symbols}}
    return bool(decide_zero(at_edge.xreplace(integers)))
