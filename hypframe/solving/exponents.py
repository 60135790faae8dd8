"""A generalized exponent as users see it."""

from __future__ import annotations

from typing import Any

from hypframe.algebra import Element, Ring
from hypframe.base.locking import exclusive
from hypframe.base.storing import State, Stored
from hypframe.base.types import (
    Expr,
)
from hypframe.core.expansion import Exponent


class GeneralizedExponent(Stored):
    """The start of τ(Y)/Y at a place: c·t^s·(1 + d·t) for the shift, with t = 1/x, and c·t^s otherwise.

    Attributes:
        place: "oo" for the shift; otherwise the chain of places, such as "x=0".
        degrees: The exponent of each variable in the leading term.
        multiplicity: The number of formal solutions with this exponent.
    """

    def __init__(self, exponent: Exponent, ring: Ring) -> None:
        self._exponent = exponent
        self._ring = ring
        self.place = exponent.place
        self.degrees = exponent.degrees
        self.multiplicity = exponent.multiplicity

    def _state(self) -> State:
        return self._exponent, self._ring

    @classmethod
    def _from_state(cls, *state: Any) -> GeneralizedExponent:
        return GeneralizedExponent(*state)

    @property
    def s(self) -> int:
        """The exponent of t = 1/x, for the first variable x."""
        return -self.degrees[0]

    @property
    def c(self) -> Expr:
        """The leading constant."""
        return self._expr(self._exponent.constant)

    @property
    def d(self) -> Expr | None:
        """The d in c·t^s·(1 + d·t), or None in a field that has none."""
        index, affine = self._exponent.index, self._ring.affine
        step = affine[0][1] if affine and affine[0][0] == 1 else 1
        return None if index is None else self._expr(self._ring.adopt(index) * step)

    @exclusive()
    def as_expr(self) -> Expr:
        """The exponent in the field's own variables."""
        leading = self.c * self._expr(self._ring.monomial(self.degrees))
        return leading if self.d is None else leading * (1 + self.d / self._expr(self._ring.generators[0]))

    def _expr(self, value: Element) -> Expr:
        from hypframe.symbolic.values import to_expr

        return to_expr(self._ring.adopt(value))

    def __repr__(self) -> str:
        from hypframe.symbolic.printing import plain

        times = f", {self.multiplicity} times" if (self.multiplicity or 1) > 1 else ""
        if self.d is None:
            return f"{plain(self.as_expr())} at {self.place}{times}"
        c, d = (plain(value) if value.is_Integer else f"({plain(value)})" for value in (self.c, self.d))
        return f"{c}*t^{self.s}*(1 + {d}*t){times}".removeprefix("1*").replace("+ -", "- ")

    def _repr_latex_(self) -> str:
        from hypframe.symbolic.printing import latex

        return f"${latex(self.as_expr())}$"
