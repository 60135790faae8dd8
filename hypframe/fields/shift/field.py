"""The field of the shift x -> x + 1."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, cast

from hypframe.algebra import Element, Rational, Ring
from hypframe.algebra.polynomials.unknowns import generic_points
from hypframe.base.names import variable_name
from hypframe.base.types import VariableLike
from hypframe.core.expansion import LocalExpansion
from hypframe.core.field import DifferenceField
from hypframe.fields.shift.expansion import (
    ShiftExpansion,
)
from hypframe.fields.shift.translations import translation_distance


@dataclass(frozen=True)
class ShiftField(DifferenceField):
    """Rational functions in one variable, with τ(x) = x + 1.

    Attributes:
        variable: A name or a SymPy symbol.
    """

    variable: VariableLike = "x"

    def __post_init__(self) -> None:
        variable_name(self.variable)

    def substitution(self) -> Mapping[str, Any]:
        """The variable's name, with its image x + 1."""
        name, variable = variable_name(self.variable), cast(Any, self.variable)
        return {name: f"{name} + 1" if isinstance(variable, str) else variable + 1}

    def distance(self, prime: Element, other: Element) -> int | None:
        """The k for which prime(x + k) is a constant times `other`, or None."""
        return translation_distance(prime, other, 0)

    def specialisations(self, ring: Ring) -> Iterable[Sequence[Rational]]:
        """Fractions with different denominators, at which singularities stay in different orbits."""
        return generic_points(len(ring.parameters))

    def expansion(self) -> LocalExpansion:
        """A `ShiftExpansion`: the generalized exponents at infinity."""
        return ShiftExpansion()
