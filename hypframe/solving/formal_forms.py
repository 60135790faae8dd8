"""A formal solution in SymPy, as text and in LaTeX. Text and LaTeX keep the terms in falling order."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property

import sympy as sp

from hypframe.algebra import Ring, Scalar
from hypframe.core.formal import FormalSeries
from hypframe.fields.shift.translations import step_of
from hypframe.symbolic.numbered_roots import with_quick_roots
from hypframe.symbolic.printing import latex, ordered_sum, text
from hypframe.symbolic.values import symbol, to_expr


class FormalForm:
    """One conjugate of a formal solution: `ring` says which numbers its roots stand for."""

    def __init__(self, series: FormalSeries, ring: Ring) -> None:
        self._series = series
        self._ring = with_quick_roots(ring)
        self._x = x = symbol(ring, ring.variables[0]) / self._number(step_of(series.ring))
        self.slope = sp.Rational(series.slope.numerator, series.slope.denominator)
        self.constant = self._number(series.constant)
        r = series.ramification
        self.exponential = sp.Add(
            *(self._number(q) * x ** sp.Rational(j, r) for j, q in enumerate(series.exponential, 1))
        )
        self.index = self._number(series.index)
        factors = sp.gamma(x) ** self.slope, self.constant**x, sp.exp(self.exponential), x**self.index
        self._factors = [factor for factor in factors if factor != 1]

    def value(self, is_scalar: bool, with_factor: bool) -> sp.Expr | sp.Matrix:
        factors = self._factors if with_factor else []
        entries = [sp.Mul(*factors, sp.Add(*terms)) for terms in self._terms]
        return entries[0] if is_scalar else sp.Matrix(entries)

    def text(self, is_scalar: bool) -> str:
        sums = self._sums(text, "...")
        factors = [f"({text(f)})" if f.is_Mul else text(f) for f in self._factors]
        if factors and self.index.is_negative and not self._x.is_Mul:
            factors[-1] = f"{text(self._x)}^({text(self.index)})"
        if is_scalar:
            return "*".join([*factors, f"({sums[0]})"]) if factors else sums[0]
        return "*".join([*factors, f"[{', '.join(sums)}]"])

    def latex(self, is_scalar: bool) -> str:
        sums = self._sums(latex, r"\cdots")
        rows = r"\\".join(sums)
        series = rf"\left({rows}\right)" if is_scalar else rf"\left[\begin{{matrix}}{rows}\end{{matrix}}\right]"
        return r" \, ".join([*map(latex, self._factors), series])

    def _sums(self, show: Callable[[sp.Expr], str], dots: str) -> list[str]:
        return [f"{ordered_sum(terms, show)} + {dots}" if terms else "0" for terms in self._terms]

    @cached_property
    def _terms(self) -> list[list[sp.Expr]]:
        """For each entry its terms, from the largest down."""
        x, r = self._x, self._series.ramification
        return [
            [
                sp.Mul(self._number(c), sp.log(x) ** log, x ** sp.Rational(-i, r))
                for i, column in enumerate(zip(*entry, strict=True))
                for log, c in reversed(list(enumerate(column)))
                if c
            ]
            for entry in self._series.entries
        ]

    def _number(self, value: Scalar) -> sp.Expr:
        return to_expr(self._ring.adopt(self._series.ring(value)))
