"""Fields that are the shift or a q-shift in another coordinate, such as that of any Möbius map of infinite order."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from hypframe.algebra import Element, Ring, adjoin_root, factor
from hypframe.algebra.number_fields.logarithms import order_as_root_of_unity
from hypframe.algebra.polynomials.factoring import monic_gcd
from hypframe.base.errors import FieldError
from hypframe.base.names import variable_name
from hypframe.base.types import ValueLike, VariableLike
from hypframe.core.expansion import Exponent, Fit, LocalExpansion
from hypframe.core.field import DifferenceField
from hypframe.core.field_reader import field_reader
from hypframe.core.orbits import Ratio
from hypframe.core.problem import Problem


class TransportedField(DifferenceField):
    """A field in one variable that names a better coordinate. Define `substitution` and `coordinate`.

    Each problem is carried to that coordinate and solved there. Its answers come back in your variable and constants.
    """

    @abstractmethod
    def coordinate(self, ring: Ring) -> Element:
        """A z = (a·x + b)/(c·x + d) with τ(z) = z + h or τ(z) = q·z. It may lie in an extension of the ring."""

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
        above, below = _linear_parts(image)
        fixed = [prime for prime, _ in factor(above - x * below)] if not (above - x * below).is_constant() else []
        if not fixed:
            return x
        first = adjoin_root(fixed[0])
        if below.is_constant() or (len(fixed) == 1 and fixed[0].degree() == 1):
            return x - first if below.is_constant() else 1 / (x - first)
        _, linear, lead = (above - x * below).coefficients()
        return (x - first) / (x + linear / lead + first)


@dataclass(frozen=True)
class InOtherCoordinate(LocalExpansion):
    """The engine never runs in the field's own coordinate."""

    def exponents(self, problem: Problem, closure: bool) -> Sequence[Exponent]:
        raise FieldError("the exponents of this field belong to its other coordinate; pose the problem there")

    def fit(self, problem: Problem, exponent: Exponent, ratio: Ratio) -> Fit | None:
        return None


def inverse_map(function: Element) -> Element:
    """That of (a·x + b)/(c·x + d)."""
    x = function.ring.generators[0]
    (b, a), (d, c) = ([*part.coefficients(), 0, 0][:2] for part in _linear_parts(function))
    return (x * d - b) / (a - x * c)


def image_in(coordinate: Element) -> Element:
    """τ(z) as a function of z."""
    z = coordinate.ring.generators[0]
    image = coordinate.shift().substitute([inverse_map(coordinate)])
    step, base = image - z, image / z
    if not (step.is_constant() or base.is_constant()):
        raise FieldError(f"in the coordinate z = {coordinate}, τ is neither z + h nor q·z")
    if base.is_constant() and (order := order_as_root_of_unity(base)):
        raise FieldError(f"τ has the finite order {order}, so it fixes more than the constants")
    return image


def _linear_parts(function: Element) -> tuple[Element, Element]:
    """Its numerator and denominator. Over algebraic numbers, the stored ones share a conjugate factor."""
    above, below = function.numerator, function.denominator
    common = monic_gcd(above, below)
    above, below = above / common, below / common
    if max(above.degree(), below.degree()) != 1:
        raise FieldError(f"{function} is no Möbius map (a*x + b)/(c*x + d) with a*d ≠ b*c")
    return above, below
