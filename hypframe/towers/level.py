"""One level K(v) of a tower as a difference field: its primes are those of K[v], and its units are K."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial

from hypframe.algebra import Element, Ring, factor
from hypframe.base.limits import require_within
from hypframe.base.types import ValueLike
from hypframe.core.expansion import LocalExpansion
from hypframe.core.field import DifferenceField
from hypframe.core.orbits import Ratio, factored
from hypframe.core.solver import PolySolver
from hypframe.fields.shift.translations import translation_distance
from hypframe.towers.below import Below
from hypframe.towers.expansion import TowerExpansion
from hypframe.towers.generators import coefficients_in, factor_and_summand, is_product, level_of
from hypframe.towers.solver import TowerSolver
from hypframe.towers.types import ProductGroup


@dataclass(frozen=True)
class TowerLevel(DifferenceField):
    """All that it knows of τ, it reads from the ring of the values that it is given."""

    top: int

    def substitution(self) -> Mapping[str, ValueLike]:
        """A level makes no ring of its own."""
        return {}

    def factor(self, polynomial: Element) -> list[tuple[Element, int]]:
        """The primes that hold the top variable; all others are units."""
        has_top = polynomial.numerator.degree(self.top) > 0
        return [
            (prime, power)
            for prime, power in (factor(polynomial.numerator) if has_top else ())
            if prime.degree(self.top)
        ]

    def periodic_primes(self, ring: Ring) -> Sequence[Element]:
        """A product is periodic. Over a sum no prime is."""
        return [ring.generators[self.top]] if is_product(ring, self.top) else []

    def distance(self, prime: Element, other: Element) -> int | None:
        """Karr's method: one coefficient leaves a single k, which is then tried."""
        ring, top = prime.ring, self.top
        if top == 0 and not is_product(ring, 0):
            return translation_distance(prime, other, 0, factor_and_summand(ring, 0)[1].unboxed())
        first, second = (_monic_coefficients(p, top) for p in (prime, other))
        if len(first) != len(second) or first == second:
            return 0 if first == second else None
        steps = ring.memo((self, prime, other), lambda: self._only_distance(first, second))
        if steps is not None:
            require_within("dispersion", abs(steps), "the distance between two singularities")
        return steps if steps is not None and _monic_coefficients(prime.shift(steps), top) == second else None

    def _only_distance(self, first: list[Element], second: list[Element]) -> int | None:
        ring, degree = first[0].ring, len(first) - 1
        if is_product(ring, self.top):
            # Each step divides the constant coefficient by α^degree, up to a quotient τ(f)/f.
            power = self._logarithm(first[0] / second[0]) if first[0] and second[0] else None
            return None if power is None or power % degree else power // degree
        # Each step adds degree·β to the second coefficient, up to a difference τ(f) - f.
        found = below(self.top, ring).summable_multiple(second[-2] - first[-2], factor_and_summand(ring, self.top)[1])
        return None if found is None else (found[0] / degree).integer()

    def eigenvector(self, constant: Element) -> Element | None:
        """The f with τ(f) = constant·f, for any non-zero value on this level."""
        ring, scale = constant.ring, constant.ring.one
        if level_of(constant) == self.top:
            ratio = factored(self, constant)
            if ratio.local_types():
                return None
            scale = Ratio(ring, ratio.quotient_of_terms(Ratio(ring))).value
        if is_product(ring, self.top):
            power = self._logarithm(constant * scale / scale.shift())
            if power is None:
                return None
            scale *= ring.generators[self.top] ** power
        rest = constant * scale / scale.shift()
        lower = TowerLevel(self.top - 1).eigenvector(rest) if self.top else ring.one if rest == 1 else None
        return None if lower is None else scale * lower

    def expansion(self) -> LocalExpansion:
        """The expansions at infinity, and for a product also at 0."""
        return TowerExpansion(self.top, partial(below, self.top), self._logarithm)

    def solver(self) -> PolySolver | None:
        """It solves for the coefficients on the level below."""
        return TowerSolver(self.top, partial(below, self.top))

    def _logarithm(self, value: Element) -> int | None:
        return products(value.ring, self.top).logarithm(value)


def below(level: int, ring: Ring) -> Below:
    return Below(TowerLevel(level - 1), ring, is_lowest=level == 1)


def products(ring: Ring, level: int) -> ProductGroup:
    return ring.memo((ProductGroup, level), lambda: ProductGroup(TowerLevel, ring, level))


def _monic_coefficients(polynomial: Element, level: int) -> list[Element]:
    coefficients = coefficients_in(polynomial, level)
    return [c / coefficients[-1] for c in coefficients]
