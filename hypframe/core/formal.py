"""Formal solutions at infinity of the shift, as exact values."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from typing import TypeAlias

from hypframe.algebra import Element, Ring, Scalar

LogSeries: TypeAlias = tuple[tuple[Scalar, ...], ...]
"""The coefficient of log(x)^l·x^(-i/r) stands at [l][i]. All rows are equally long, and the last one is not zero."""


@dataclass(frozen=True)
class FormalSeries:
    """The solution Γ(x)^slope·constant^x·exp(Σ exponential[j-1]·x^(j/r))·x^index·entries, with 0 < j < r.

    Powers of x and of Γ(x) are the positive ones. For τ(x) = x + h, read x/h in place of x. All numbers lie in
    `ring`, and each way to read that ring as numbers gives another solution.

    Attributes:
        ramification: The least r for which the factor before `entries` has this shape.
        entries: A truncated series for each unknown. It has no rows if that unknown is exactly zero.
            In at least one of them, a coefficient with i = 0 is not zero.
    """

    ramification: int
    slope: Fraction
    constant: Element
    exponential: tuple[Element, ...]
    index: Element
    entries: tuple[LogSeries, ...]

    @property
    def ring(self) -> Ring:
        """The problem's ring, with the algebraic numbers that this solution needs."""
        return self.constant.ring
