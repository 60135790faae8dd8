"""The protocol of a field whose problems are solved in another coordinate, and the maps to and from it."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass

from hypframe.algebra import Element, Ring
from hypframe.algebra.number_fields.logarithms import order_as_root_of_unity
from hypframe.algebra.polynomials.factoring import monic_gcd
from hypframe.base.errors import FieldError
from hypframe.core.expansion import Exponent, Fit, LocalExpansion
from hypframe.core.field import DifferenceField
from hypframe.core.orbits import Ratio
from hypframe.core.problem import Problem


class ChangesVariable(DifferenceField):
    """What the solvers ask of such a field."""

    @abstractmethod
    def coordinate(self, ring: Ring) -> Element:
        """A z = (a·x + b)/(c·x + d) with τ(z) = z + h or τ(z) = q·z. It may lie in an extension of the ring."""

    @abstractmethod
    def field_in_coordinate(self, ring: Ring) -> DifferenceField:
        """The field that solves problems over a ring in z."""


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
    (b, a), (d, c) = ([*part.coefficients(), 0, 0][:2] for part in linear_parts(function))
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


def linear_parts(function: Element) -> tuple[Element, Element]:
    """Its numerator and denominator. Over algebraic numbers, the stored ones share a conjugate factor."""
    above, below = function.numerator, function.denominator
    common = monic_gcd(above, below)
    above, below = above / common, below / common
    if max(above.degree(), below.degree()) != 1:
        raise FieldError(f"{function} is no Möbius map (a*x + b)/(c*x + d) with a*d ≠ b*c")
    return above, below
