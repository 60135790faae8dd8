"""The public field of a tower, and the check that each of its generators is new."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from hypframe.algebra import Element, Ring
from hypframe.base.errors import FieldError
from hypframe.base.names import variable_name
from hypframe.base.types import ValueLike
from hypframe.core.expansion import LocalExpansion
from hypframe.core.field import DifferenceField
from hypframe.core.field_reader import field_reader
from hypframe.core.solver import PolySolver
from hypframe.towers.generators import factor_and_summand, is_product, level_of
from hypframe.towers.level import TowerLevel, below, products


class TowerField(DifferenceField):
    """A shift or a q-shift, then products τ(t) = α·t and sums τ(h) = h + β, with α and β in the variables before.

    Attributes:
        images: The image of each variable under τ, from the lowest up.

    Examples:
        >>> factorials = TowerField({"x": "x + 1", "t": "(x + 1)*t"})
        >>> hf.rational_solutions("(x + 1)*S - 1", field=factorials)
        [1/t]
    """

    def __init__(self, images: Mapping[Any, ValueLike]) -> None:
        self.images = {variable_name(variable): image for variable, image in images.items()}
        if len(self.images) < 2:
            raise FieldError("a tower has two or more variables; for one, use a ShiftField or a QShiftField")
        field_reader().ring(self)

    def __repr__(self) -> str:
        return f"TowerField({self.images!r})"

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and list(self.images.items()) == list(other.images.items())

    def __hash__(self) -> int:
        return hash(tuple(self.images))

    @property
    def _top(self) -> TowerLevel:
        return TowerLevel(len(self.images) - 1)

    def substitution(self) -> Mapping[str, ValueLike]:
        """The `images`."""
        return self.images

    def validate(self, ring: Ring) -> None:
        """Raise `FieldError` unless each variable is a product or a sum that brings no new constant."""
        for level in range(len(ring.variables)):
            _require_shape(ring, level)
        for level in range(len(ring.variables)):
            if (constant := new_constant(ring, level)) is not None:
                raise FieldError(f"{ring.variables[level]} is not new: τ fixes {constant}")

    def factor(self, polynomial: Element) -> list[tuple[Element, int]]:
        """The primes that hold the last variable. All other values are units."""
        return self._top.factor(polynomial)

    def distance(self, prime: Element, other: Element) -> int | None:
        """The k for which τ^k(prime) is a unit times `other`, or None."""
        return self._top.distance(prime, other)

    def periodic_primes(self, ring: Ring) -> Sequence[Element]:
        """The last variable, if it is a product."""
        return self._top.periodic_primes(ring)

    def eigenvector(self, constant: Element) -> Element | None:
        """The f with τ(f) = constant·f for a unit, or None."""
        return self._top.eigenvector(constant)

    def expansion(self) -> LocalExpansion:
        """The expansions in the last variable: at infinity, and for a product also at 0."""
        return self._top.expansion()

    def solver(self) -> PolySolver | None:
        """It finds the coefficients of P as rational solutions in the variables before the last."""
        return self._top.solver()


def new_constant(ring: Ring, level: int) -> Element | None:
    """A value with the variable of this level that τ fixes, if there is one. The levels below have none."""
    variable, (_, summand) = ring.generators[level], factor_and_summand(ring, level)
    if not is_product(ring, level):
        if not level:
            return None
        found = below(level, ring).summable_multiple(summand, ring.zero)
        return None if found is None else variable - found[1]
    group = products(ring, level)
    exponents = group.relation()
    if exponents is None:
        return None
    power = variable ** abs(exponents[-1])
    function = TowerLevel(level - 1).eigenvector(power.shift() / power) if level else ring.one
    assert function is not None
    return power / function


def _require_shape(ring: Ring, level: int) -> None:
    name, image = ring.variables[level], ring.images(1)[level]
    if level_of(image) == level and image.degree(level) == 1 and not image.denominator.degree(level):
        factor, summand = factor_and_summand(ring, level)
        if factor == 1 or not summand:
            if image.is_algebraic():
                raise FieldError(f"τ({name}) = {image} holds an irrational number, which a tower cannot")
            return
    kinds = f"α*{name} or {name} + β, with α and β {'in the variables before it' if level else 'constant'}"
    raise FieldError(f"τ({name}) = {image}, but it must be {kinds}")
