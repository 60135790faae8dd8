"""One constant of an asymptotic expansion, as users receive it."""

from __future__ import annotations

from functools import cached_property
from typing import Any

import sympy as sp

from hypframe.base.locking import exclusive
from hypframe.base.storing import State, Stored, stored
from hypframe.base.types import Expr
from hypframe.growth.results.recognition import guessed
from hypframe.symbolic.printing import text


@stored
class AsymptoticConstant(Stored):
    """A factor of a term of the expansion, or the phase in its cosine.

    Attributes:
        value: The exact constant, or a `Float`. An unknown function of the parameters is a symbol K0, K1, ...
        term: The function that it multiplies.
        is_exact: Whether a closed form or a special function gave the value.
        is_phase: Whether it stands in the cosine of an oscillating term.
        center: With `radius`, the certified enclosure, in rational numbers. None if the recurrence has parameters.
        radius: The constant is at most so far from the centre.
    """

    def __init__(
        self, value: Expr, term: Expr, is_exact: bool, center: Expr | None, radius: Expr | None, base: Expr | None
    ) -> None:
        self.value: Expr = value
        self.term: Expr = term
        self.is_exact: bool = is_exact
        self.is_phase: bool = base is None
        self.center: Expr | None = center
        self.radius: Expr | None = radius
        self._base = base

    def _state(self) -> State:
        return self.value, self.term, self.is_exact, self.center, self.radius, self._base

    @classmethod
    def _from_state(cls, *state: Any) -> AsymptoticConstant:
        return AsymptoticConstant(*state)

    @cached_property
    @exclusive()
    def guess(self) -> Expr | None:
        """A formula that lies in the enclosure, for a constant that is not exact. It is not proved."""
        if self.is_exact or self.center is None or self.radius is None:
            return None
        return guessed(self.center, self.radius, self._base)

    @exclusive()
    def __repr__(self) -> str:
        if self.is_exact:
            return f"{text(self.value)} (exact)"
        if self.radius is None:
            return f"{self.value} (not known)"
        guess = "" if self.guess is None else f"; a guess is {text(self.guess)}"
        return f"{self.value} (within {sp.Float(self.radius * sp.Rational(21, 20), 2)}{guess})"


def is_plainly_real(value: sp.Basic) -> bool:
    """Whether a real value is written without complex numbers. In a formula, any other is shown by its digits."""
    return not value.has(sp.I, sp.Abs, sp.arg, sp.re, sp.im) and all(root.is_real for root in value.atoms(sp.CRootOf))
