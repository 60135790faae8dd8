"""When the closed form of an inner sum may stand for it inside an outer one.

It was proved for its own index n ≥ 0, and for generic values of all other symbols. The outer indices are
integers, so the form carries over by continuity only.
"""

from __future__ import annotations

from collections.abc import Sequence

import sympy as sp

from hypframe.base.errors import InputError, UndecidedError
from hypframe.forms.regions.defects import defects
from hypframe.reading.sums import Limit
from hypframe.sums.closing.integer_symbols import in_limits, inside, jumps
from hypframe.sums.closing.posing import InOneIndex
from hypframe.symbolic.harmonic import NESTED_SUMS
from hypframe.symbolic.root_sums import RootSum


def require_valid_inside(inner: InOneIndex, form: sp.Expr | None, outer: Sequence[Limit]) -> None:
    if form is None:
        raise UndecidedError(f"the inner sum over {inner.k} {inner.denial}, so the outer one cannot be taken")
    generic, around = in_limits(outer) - {inner.n}, inside(outer, {*inner.generic, *inner.meaning.free_symbols})
    terms = inside([Limit(inner.k, inner.low, inner.high), *outer], inner.generic)
    # The closed form may have no pole where a term has one, and so hide that the whole sum has no value.
    has_poles = any(pole & generic for defect in defects(inner.summand, terms) for pole in defect.poles)
    if isinstance(form, sp.Piecewise):
        cause = "it has exceptional values"
    elif form.has(sp.Sum, sp.harmonic, RootSum, *NESTED_SUMS):
        raise InputError(f"the summand is not hypergeometric: the inner sum over {inner.k} is {form}")
    elif has_poles or any(jumps(inner.summand, terms, generic)):
        cause = f"its summand may jump at integer values of {', '.join(sorted(map(str, generic)))}"
    elif needed := [x for x in (inner.meaning, *inner.generic) if not around.implies(x)]:
        cause = f"it needs {needed[0]} >= 0"
    else:
        return
    raise UndecidedError(f"the sum over {inner.k} is {form}, but that may fail inside the outer sum: {cause}")
