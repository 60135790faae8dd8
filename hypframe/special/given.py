"""What the caller has said beside the recurrence, and what that means for the choice of series."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence
from itertools import permutations
from typing import NamedTuple

import sympy as sp

from hypframe.algebra import Element
from hypframe.special.series import MovingSeries, offset, slope
from hypframe.symbolic.values import to_expr


class Given(NamedTuple):
    """The caller's own `symbols`, which may have assumptions, and the series that the initial `values` hold."""

    symbols: Mapping[sp.Symbol, sp.Symbol]
    values: Collection[sp.hyper] = ()

    def holds(self, series: MovingSeries) -> bool:
        return any(_is_contiguous(series, value) for value in self.values)

    def forces_a_pole(self, series: MovingSeries) -> bool:
        """Whether the assumptions let a bottom be only an integer, and one that falls as the index or a symbol grows.

        A series that terminates is kept: the Krawtchouk polynomials have the bottom -N.
        """
        for bottom in () if series.ending_tops() else series.bottoms:
            start = to_expr(offset(bottom), factored=False).xreplace(self.symbols)
            _, symbolic = start.as_coeff_Add()
            falls = slope(bottom) < 0 or (not slope(bottom) and symbolic != 0 and symbolic.is_nonpositive)
            if start.is_integer and falls:
                return True
        return False


def _is_contiguous(series: MovingSeries, value: sp.hyper) -> bool:
    """Whether the value is that of a contiguous series, at some index."""
    if series.kind != (len(value.ap), len(value.bq)) or sp.cancel(to_expr(series.argument) - value.argument) != 0:
        return False

    def agree(parameters: Sequence[Element], given: Iterable[sp.Expr]) -> bool:
        own = [to_expr(offset(parameter), factored=False) for parameter in parameters]
        return any(all((a - b).is_Integer for a, b in zip(own, order, strict=True)) for order in permutations(given))

    return agree(series.uppers, value.ap) and agree(series.bottoms, value.bq)
