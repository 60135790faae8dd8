"""Fields that are the shift or a q-shift in another coordinate, such as that of any Möbius map of infinite order."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass

from hypframe.algebra import Element, Ring, adjoin_root, factor
from hypframe.base.names import variable_name
from hypframe.base.types import ValueLike, VariableLike
from hypframe.core.coordinates import ChangesVariable, InOtherCoordinate, image_in, linear_parts
from hypframe.core.expansion import LocalExpansion
from hypframe.core.field import DifferenceField
from hypframe.core.field_reader import field_reader
from hypframe.fields.multibasic.field import QShiftField
from hypframe.fields.shift.field import ShiftField


class TransportedField(ChangesVariable):
    """A field in one variable that names a better coordinate. Define `substitution` and `coordinate`.

    Each problem is carried to that coordinate and solved there. Its answers come back in your variable and constants.
    """

    @abstractmethod
    def coordinate(self, ring: Ring) -> Element:
        """A z = (a·x + b)/(c·x + d) with τ(z) = z + h or τ(z) = q·z. It may lie in an extension of the ring."""

    def field_in_coordinate(self, ring: Ring) -> DifferenceField:
        """The shift or the q-shift; each reads its step or its base from the ring."""
        return ShiftField() if (ring.images(1)[0] - ring.generators[0]).is_constant() else QShiftField("x", 2)

    def validate(self, ring: Ring) -> None:
        """Raise `FieldError` unless `coordinate` is such a z, and q is no root of unity."""
        image_in(self.coordinate(ring))

    def factor(self, polynomial: Element) -> list[tuple[Element, int]]:
        """None: the primes are those of the other coordinate."""
        return []

    def distance(self, prime: Element, other: Element) -> int | None:
        """None, as there are no primes in this coordinate."""
        return None

    def expansion(self) -> LocalExpansion:
        """A stand-in for the expansion of the other coordinate."""
        return InOtherCoordinate()


@dataclass(frozen=True)
class MobiusField(TransportedField):
    """Rational functions in one variable, with τ(x) = (a·x + b)/(c·x + d) of infinite order.

    Attributes:
        variable: A name or a SymPy symbol.
        image: τ(x).

    Examples:
        >>> hf.rational_solutions("S - (x + 1)", field=MobiusField("x", "x/(x + 1)"))
        [1/x]
    """

    variable: VariableLike
    image: ValueLike

    def __post_init__(self) -> None:
        field_reader().ring(self)

    def substitution(self) -> Mapping[str, ValueLike]:
        """The variable's name, with its image."""
        return {variable_name(self.variable): self.image}

    def coordinate(self, ring: Ring) -> Element:
        """It sends the fixed points to 0 and infinity, or a double one to infinity."""
        (x,), (image,) = ring.generators, ring.images(1)
        above, below = linear_parts(image)
        fixed = [prime for prime, _ in factor(above - x * below)] if not (above - x * below).is_constant() else []
        if not fixed:
            return x
        first = adjoin_root(fixed[0])
        if below.is_constant() or (len(fixed) == 1 and fixed[0].degree() == 1):
            return x - first if below.is_constant() else 1 / (x - first)
        _, linear, lead = (above - x * below).coefficients()
        return (x - first) / (x + linear / lead + first)
