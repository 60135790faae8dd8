"""The field of the shift x -> x + h."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import cast

from hypframe.algebra import Element, Rational, Ring
from hypframe.algebra.linear.matrices import ONE
from hypframe.algebra.polynomials.unknowns import generic_points
from hypframe.base.names import variable_name
from hypframe.base.types import Symbol, ValueLike, VariableLike
from hypframe.core.expansion import LocalExpansion
from hypframe.core.field import DifferenceField
from hypframe.core.field_reader import field_reader
from hypframe.fields.shift.expansion import (
    ShiftExpansion,
)
from hypframe.fields.shift.translations import step_of, translation_distance


@dataclass(frozen=True)
class ShiftField(DifferenceField):
    """Rational functions in one variable, with τ(x) = x + step.

    Attributes:
        variable: A name or a SymPy symbol.
        step: Any constant but 0: a number, a parameter, or an expression in those.
    """

    variable: VariableLike = "x"
    step: ValueLike = field(default=1, kw_only=True, repr=False)

    def __post_init__(self) -> None:
        variable_name(self.variable)
        if self.step != 1:
            step_of(field_reader().ring(self))

    def __repr__(self) -> str:
        return f"{type(self).__qualname__}(variable={self.variable!r}{f', step={self.step!r}' * (self.step != 1)})"

    def substitution(self) -> Mapping[str, ValueLike]:
        """The variable's name, with its image x + step."""
        name, variable = variable_name(self.variable), self.variable
        if self.step != 1:
            return {name: field_reader().translated(variable, self.step)}
        return {name: f"{name} + 1" if isinstance(variable, str) else cast("Symbol", variable) + 1}

    def distance(self, prime: Element, other: Element) -> int | None:
        """The k for which prime(x + k·step) is a constant times `other`, or None."""
        return translation_distance(
            prime, other, 0, affine[0][1] if (affine := prime.ring.affine) and affine[0][0] == 1 else ONE
        )

    def specialisations(self, ring: Ring) -> Iterable[Sequence[Rational]]:
        """Fractions with different denominators, at which singularities stay in different orbits."""
        return generic_points(len(ring.parameters))

    def expansion(self) -> LocalExpansion:
        """A `ShiftExpansion`: the generalized exponents at infinity."""
        return ShiftExpansion()
