"""The multibasic field on a residue class, which knows the primes of the homes.

A denominator is stored as its norm, and splitting that again takes long over a field of high degree.
"""

from __future__ import annotations

from functools import cached_property

from hypframe.algebra import Element, factor
from hypframe.algebra.number_fields.extensions import earlier_ring, embeddings
from hypframe.algebra.polynomials.factoring import norm, rational_factors
from hypframe.algebra.polynomials.fractions import product
from hypframe.fields.multibasic.field import MultibasicField
from hypframe.recurrent.factors import Homes

_STEPS = range(-4, 9)  # any other prime is found by factoring


class ClassField(MultibasicField):
    """Like each multibasic field, it reads the bases from the ring."""

    def __init__(self, homes: Homes) -> None:
        self._homes, self._ring = homes, homes.exponentials.classes
        self.bases, self.shift = {f"y{i}": f"q{i}" for i in range(len(self._ring.variables) - 1)}, "x"

    @cached_property
    def _by_norm(self) -> dict[Element, Element]:
        images = (image for home in self._homes.known for image in self._homes.images(home) if image)
        primes = {prime for image in images for prime, _ in factor(image.numerator)}
        return {norm(own).monic(): own for own in (prime.shift(steps).monic() for prime in primes for steps in _STEPS)}

    def factor(self, polynomial: Element) -> list[tuple[Element, int]]:
        if polynomial.ring is not self._ring or self._ring.degree <= 2 or polynomial.is_algebraic():
            return factor(polynomial)
        known = [(prime, power) for whole, power in rational_factors(polynomial) for prime in self._split(whole)]
        return known + factor(polynomial / product((prime**power for prime, power in known), self._ring))

    def _split(self, whole: Element) -> list[Element]:
        """The conjugates of a known prime, if they multiply to this rational one."""
        if (prime := self._by_norm.get(whole.monic())) is None:
            return []
        ground = earlier_ring(self._ring)
        conjugates = list(dict.fromkeys(embed(prime) for embed in embeddings(self._ring, self._ring, ground)))
        return [own.numerator for own in conjugates] if product(conjugates, self._ring) == whole.monic() else []
