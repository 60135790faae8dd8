"""The protocol of a field whose problems are solved in another coordinate, and the maps to and from it."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass

from hypframe.algebra import Element, Ring
from hypframe.algebra.linear.matrices import Matrix
from hypframe.algebra.number_fields.logarithms import order_as_root_of_unity
from hypframe.algebra.polynomials.automorphism import inverse_map
from hypframe.algebra.polynomials.factoring import without_common_primes
from hypframe.algebra.polynomials.ring import Operand
from hypframe.base.errors import FieldError
from hypframe.core.expansion import Exponent, Fit, LocalExpansion
from hypframe.core.field import DifferenceField
from hypframe.core.orbits import Ratio
from hypframe.core.problem import Problem


class WithoutPrimes(DifferenceField):
    """The engine runs on another field in its place, which has the primes and the expansion."""

    def factor(self, polynomial: Element) -> list[tuple[Element, int]]:
        """None: the primes are those of the other coordinate."""
        return []

    def distance(self, prime: Element, other: Element) -> int | None:
        """None, as there are no primes in this coordinate."""
        return None

    def expansion(self) -> LocalExpansion:
        """A stand-in for the expansion of the other coordinate."""
        return InOtherCoordinate()


class ChangesVariable(WithoutPrimes):
    """What the solvers ask of such a field."""

    @abstractmethod
    def coordinate(self, ring: Ring) -> Element | Sequence[Element]:
        """A z with τ(z) = z + h or τ(z) = q·z, or a list with one for each variable."""

    def origin(self, ring: Ring) -> Sequence[Operand] | None:
        """Optional: the values of the variables at the index 0, on whose orbit closed forms are written."""
        return None

    @abstractmethod
    def field_in_coordinate(self, ring: Ring) -> DifferenceField:
        """The field that solves problems over a ring in z."""


class SolvesOnClasses(WithoutPrimes):
    """A field of sequences that is lawful only on the residue classes of the index. It runs the engine there itself."""

    @abstractmethod
    def rational_vectors(self, ring: Ring, matrix: Matrix) -> list[list[Element]]:
        """A basis of the rational solutions of τ(Y) = matrix·Y."""

    @abstractmethod
    def hypergeometric_vectors(self, ring: Ring, matrix: Matrix) -> list[tuple[Element, list[Element]]]:
        """Independent solutions hyp(ratio)·vector, one of each set of conjugates. They need not be all."""


@dataclass(frozen=True)
class InOtherCoordinate(LocalExpansion):
    """The engine never runs in the field's own coordinate."""

    def exponents(self, problem: Problem, closure: bool) -> Sequence[Exponent]:
        raise FieldError("the exponents of this field belong to its other coordinate; pose the problem there")

    def fit(self, problem: Problem, exponent: Exponent, ratio: Ratio) -> Fit | None:
        return None


class Chart:
    """The coordinates of a field over one ring, and the `ring` in which they are the variables.

    Of several, the one that τ translates comes last, and has the step 1.
    """

    def __init__(self, field: ChangesVariable, outer: Ring, given: Element | Sequence[Element]) -> None:
        listed = list(given) if isinstance(given, Sequence) else [given]
        if len(listed) != len(outer.variables) or not all(isinstance(z, Element) for z in listed):
            raise FieldError(f"coordinate() must give one element for each of {', '.join(outer.variables)}: {given!r}")
        self.outer = wider = max((z.ring for z in listed), key=lambda ring: ring.degree)
        if not all(wider.contains(z.ring) for z in listed):
            raise FieldError("the coordinates must lie in one ring; adjoin each root to the ring of the one before")
        maps = sorted(((z, *_base_and_step(z)) for z in map(wider, listed)), key=lambda own: bool(own[2]))
        if len(maps) > 1:
            if maps[-2][2]:
                raise FieldError(
                    f"τ translates both {maps[-2][0]} and {maps[-1][0]}, so it fixes a combination of them"
                )
            maps = [(z / step, base, wider.one) if step else (z, base, step) for z, base, step in maps]
        self.coordinates = [z for z, _, _ in maps]
        inverse = inverse_map(wider.generators, self.coordinates, lowest_terms)
        if inverse is None:
            raise FieldError(f"the variables are no rational functions of the coordinates {listed}, or not one by one")
        self._inverse = inverse
        self.ring = wider.with_shift([v * a + b for v, (_, a, b) in zip(wider.generators, maps, strict=True)])
        self.field = field.field_in_coordinate(self.ring)

    @staticmethod
    def of(field: ChangesVariable, outer: Ring) -> Chart:
        """Equal fields have one τ, and so any chart of theirs will do."""
        return outer.memo((Chart, type(field)), lambda: Chart(field, outer, field.coordinate(outer)))

    @staticmethod
    def of_orbit(field: ChangesVariable, outer: Ring) -> Chart:
        """Its coordinates are the sequences q^n and h·n. They are 1 and 0 at the origin, if the field has one."""
        if (origin := field.origin(outer)) is not None:
            coordinates = [_normalised_at(z, origin) for z in Chart.of(field, outer).coordinates]
        elif outer.affine is not None:  # as in any other field with this τ
            coordinates = [
                v if a == 1 else v + b / (a - 1) for v, (a, b) in zip(outer.generators, outer.affine, strict=True)
            ]
        else:
            return Chart.of(field, outer)
        return Chart(field, outer, coordinates)

    def there(self, value: Element) -> Element:
        return self.ring.adopt(self.outer(value).substitute(self._inverse))


def _normalised_at(z: Element, origin: Sequence[Operand]) -> Element:
    above, below = (part.substitute(list(map(z.ring, origin))) for part in lowest_terms(z))
    _, step = _base_and_step(z)
    if not (below and (above or step)):
        raise FieldError(f"the origin {list(origin)} is special: the coordinate {z} is 0 or infinite there")
    return z - above / below if step else z * below / above


def _base_and_step(z: Element) -> tuple[Element, Element]:
    if z.is_constant():
        raise FieldError(f"the coordinate {z} is a constant")
    base, step = z.shift() / z, z.shift() - z
    if not (step.is_constant() or base.is_constant()):
        raise FieldError(f"in the coordinate z = {z}, τ is neither z + h nor q·z")
    if base.is_constant() and (order := order_as_root_of_unity(base)):
        raise FieldError(f"τ has the finite order {order} on {z}, so it fixes more than the constants")
    return (base, z.ring.zero) if base.is_constant() else (z.ring.one, step)


def lowest_terms(function: Element) -> list[Element]:
    """Its numerator and denominator. Over algebraic numbers, the stored ones share a conjugate factor."""
    parts = [function.numerator, function.denominator]
    return without_common_primes(parts) if function.is_algebraic() else parts
