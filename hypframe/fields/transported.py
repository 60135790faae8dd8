"""Fields that are built-in ones in other coordinates: those of Möbius maps, and of linear maps in several variables."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from hypframe.algebra import Element, Rational, Ring, adjoin_root, factor
from hypframe.algebra.polynomials.ring import Operand
from hypframe.base.errors import FieldError
from hypframe.base.names import variable_name
from hypframe.base.types import ValueLike, VariableLike
from hypframe.core.coordinates import ChangesVariable, Chart, lowest_terms
from hypframe.core.field import DifferenceField
from hypframe.core.field_reader import field_reader
from hypframe.core.linear_maps import eigencoordinates, is_linear_map, require_independent
from hypframe.fields.multibasic.field import standard_field


class TransportedField(ChangesVariable):
    """A field that names better coordinates. Define `substitution`, and `coordinate` unless τ is linear.

    Each problem is carried to those coordinates and solved there. Answers come back in your variables and constants.
    """

    def coordinate(self, ring: Ring) -> Element | Sequence[Element]:
        """A z with τ(z) = q·z or τ(z) = z + h; for several variables, a list with as many.

        They may lie in an extension of the ring. Each must be a Möbius function (a·x + b)/(c·x + d) of a further
        variable, as independent linear forms are. By default, they come from the eigenvectors of a linear τ.
        """
        if not is_linear_map(ring):
            raise FieldError("τ is not linear; subclass TransportedField, and define coordinate()")
        return eigencoordinates(ring)

    def field_in_coordinate(self, ring: Ring) -> DifferenceField:
        """The shift, the q-shift or a multibasic field; each reads its step and its bases from the ring."""
        has_step = (ring.images(1)[-1] - ring.generators[-1]).is_constant()
        return standard_field(len(ring.variables) - has_step, has_step)

    def validate(self, ring: Ring) -> None:
        """Raise `FieldError` unless `coordinate` gives such z, and no product of powers of their q is 1."""
        if (coordinates := Chart.of(self, ring).coordinates)[1:]:
            require_independent(coordinates)


class LinearField(TransportedField):
    """Rational functions in several variables, each of which τ sends to a polynomial of degree 1.

    Attributes:
        images: The image of each variable under τ.
        start: Rational values of the variables at the index 0. Closed forms are written on their orbit.

    Examples:
        >>> hf.rational_solutions("S - 6", field=LinearField({"x": "y", "y": "5*y - 6*x"}))
        [(2*x - y)*(3*x - y)]
    """

    def __init__(self, images: Mapping[Any, ValueLike], start: Sequence[int | Fraction | str] | None = None) -> None:
        self.start = None if start is None else [start] if isinstance(start, (str, int, Fraction)) else list(start)
        self.images = {variable_name(variable): image for variable, image in images.items()}
        if not self.images or (self.start is not None and len(self.start) != len(self.images)):
            raise FieldError("a field needs one or more variables, and its start a value for each")
        Chart.of_orbit(self, field_reader().ring(self))

    def __repr__(self) -> str:
        return f"LinearField({self.images!r}{f', start={self.start!r}' * bool(self.start)})"

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and (*self.images.items(), self.start) == (*other.images.items(), other.start)

    def __hash__(self) -> int:
        return hash(tuple(self.images))

    def substitution(self) -> Mapping[str, ValueLike]:
        """The `images`."""
        return self.images

    def origin(self, ring: Ring) -> Sequence[Operand] | None:
        """The `start`."""
        return None if self.start is None else list(map(_rational, self.start))


@dataclass(frozen=True)
class MobiusField(TransportedField):
    """Rational functions in one variable, with τ(x) = (a·x + b)/(c·x + d) of infinite order.

    Attributes:
        variable: A name or a SymPy symbol.
        image: τ(x).
        start: A rational x_0. Closed forms are written on its orbit x_n, and by default on one that suits the map.

    Examples:
        >>> hf.rational_solutions("S - (x + 1)", field=MobiusField("x", "x/(x + 1)"))
        [1/x]
    """

    variable: VariableLike
    image: ValueLike
    start: int | Fraction | str | None = field(default=None, repr=False)

    def __post_init__(self) -> None:
        Chart.of_orbit(self, field_reader().ring(self))

    def origin(self, ring: Ring) -> Sequence[Operand] | None:
        """The `start`."""
        return None if self.start is None else [_rational(self.start)]

    def substitution(self) -> Mapping[str, ValueLike]:
        """The variable's name, with its image."""
        return {variable_name(self.variable): self.image}

    def coordinate(self, ring: Ring) -> Element:
        """It sends the fixed points to 0 and infinity, or a double one to infinity."""
        (x,), (image,) = ring.generators, ring.images(1)
        above, below = lowest_terms(image)
        if max(above.degree(), below.degree()) != 1:
            raise FieldError(f"{image} is no Möbius map (a*x + b)/(c*x + d) with a*d ≠ b*c")
        fixed = [prime for prime, _ in factor(above - x * below)] if not (above - x * below).is_constant() else []
        if not fixed:
            return x
        first = adjoin_root(fixed[0])
        if below.is_constant() or (len(fixed) == 1 and fixed[0].degree() == 1):
            return x - first if below.is_constant() else 1 / (x - first)
        _, linear, lead = (above - x * below).coefficients()
        return (x - first) / (x + linear / lead + first)


def _rational(value: object) -> Rational:
    if not re.fullmatch(r"-?\d+(/0*[1-9]\d*)?", text := str(value).replace(" ", "")):
        raise FieldError(f"the start of an orbit must be a rational number, not {value!r}")
    return Rational(*map(int, text.split("/")))
