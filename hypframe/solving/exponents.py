"""A generalized exponent as users see it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, cast

from hypframe.algebra import Element, Ring
from hypframe.base.locking import exclusive
from hypframe.base.storing import State, Stored, stored
from hypframe.base.types import (
    Expr,
)
from hypframe.core.expansion import Exponent
from hypframe.core.formal import FormalSeries
from hypframe.fields.shift.formal.exponential import ExponentialPart


@stored
@dataclass(frozen=True, eq=False)
class RamifiedExponent(Exponent):
    """constant·u^(-degrees[0])·(1 + terms[0]·u + ... + index·u^r), where u = (h/x)^(1/r) for the step h."""

    terms: tuple[Element, ...] = ()


def ramified_exponents(basis: Sequence[FormalSeries]) -> list[Exponent]:
    """The starts of the ratios of the ramified members."""
    exponents: list[Exponent] = []
    for member, multiplicity in Counter(own for own in basis if own.ramification > 1).items():
        r, c = member.ramification, member.constant
        ratio = ExponentialPart(member.slope, c, member.exponential).ratios(1, r + 1)[1] / c
        _, *terms, last = map(member.ring, [*ratio.coefficients(), *[0] * (r - ratio.degree())])
        exponents.append(
            RamifiedExponent((int(member.slope * r),), c, multiplicity, last + member.index, terms=tuple(terms))
        )
    return exponents


class GeneralizedExponent(Stored):
    """The start of τ(Y)/Y at a place: c·t^s·(1 + d·t) for the shift, with t = 1/x, and c·t^s otherwise.

    A ramified exponent has further terms between 1 and d·t, in the powers of t^(1/ramification).

    Attributes:
        place: "oo" for the shift; otherwise the chain of places, such as "x=0".
        degrees: The exponent of each variable in the leading term. It may be a `Fraction` in a ramified exponent.
        ramification: 1, unless the exponent has fractional powers of t.
        multiplicity: The number of formal solutions with this exponent.
    """

    def __init__(self, exponent: Exponent, ring: Ring) -> None:
        self._exponent = exponent
        self._ring = ring
        self.place = exponent.place
        self._terms = exponent.terms if isinstance(exponent, RamifiedExponent) else ()
        self.ramification = r = len(self._terms) + 1
        self.degrees = tuple(
            cast(int, Fraction(degree, r)) if degree % r else degree // r for degree in exponent.degrees
        )
        self.multiplicity = exponent.multiplicity

    def _state(self) -> State:
        return self._exponent, self._ring

    @classmethod
    def _from_state(cls, *state: Any) -> GeneralizedExponent:
        return GeneralizedExponent(*state)

    @property
    def s(self) -> int:
        """The exponent of t = 1/x, for the first variable x. It may be a `Fraction` in a ramified exponent."""
        return -self.degrees[0]

    @property
    def c(self) -> Expr:
        """The leading constant."""
        constant = self._expr(self._exponent.constant)
        return constant * self._expr(self._step) ** self._rational(self.s) if self._terms else constant

    @property
    def d(self) -> Expr | None:
        """The d in c·t^s·(1 + d·t), or None in a field that has none."""
        index = self._exponent.index
        return None if index is None else self._expr(self._ring.adopt(index) * self._step)

    @exclusive()
    def as_expr(self) -> Expr:
        """The exponent in the field's own variables."""
        x = self._expr(self._ring.generators[0])
        if self.d is None:
            return self.c * self._expr(self._ring.monomial(self.degrees))
        power = x ** self._rational(-self.s) if self._terms else self._expr(self._ring.monomial(self.degrees))
        return self.c * power * (1 + sum(a / x**e for e, a in self._fractional_terms()) + self.d / x)

    @property
    def _step(self) -> Element:
        affine = self._ring.affine
        return self._ring(affine[0][1] if affine and affine[0][0] == 1 else 1)

    def _fractional_terms(self) -> list[tuple[Expr, Expr]]:
        """Each power of t between 0 and 1 that occurs, with its coefficient."""
        powers = ((self._rational(Fraction(i, self.ramification)), a) for i, a in enumerate(self._terms, 1) if a)
        return [(power, self._expr(a) * self._expr(self._step) ** power) for power, a in powers]

    def _rational(self, number: Fraction | int) -> Expr:
        return self._expr(self._ring(number.numerator) / number.denominator)

    def _expr(self, value: Element) -> Expr:
        from hypframe.symbolic.values import to_expr

        return to_expr(self._ring.adopt(value))

    def __repr__(self) -> str:
        from hypframe.symbolic.printing import plain

        times = f", {self.multiplicity} times" if (self.multiplicity or 1) > 1 else ""
        if self.d is None:
            return f"{plain(self.as_expr())} at {self.place}{times}"

        def factor(value: Expr) -> str:
            return plain(value) if value.is_Integer else f"({plain(value)})"

        between = "".join(f"{factor(a)}*t^({power}) + " for power, a in self._fractional_terms())
        power = factor(self._rational(self.s))
        return f"{factor(self.c)}*t^{power}*(1 + {between}{factor(self.d)}*t){times}".removeprefix("1*").replace(
            "+ -", "- "
        )

    def _repr_latex_(self) -> str:
        from hypframe.symbolic.printing import latex

        return f"${latex(self.as_expr())}$"
