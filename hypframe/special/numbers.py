"""Numbers in place of symbolic parameters, for choices that need no proof."""

from __future__ import annotations

from itertools import product

from hypframe.algebra import Element, Ring, adjoin_root, factor
from hypframe.algebra.polynomials.unknowns import generic_points
from hypframe.special.series import MovingSeries


class WithNumbers:
    """A homomorphism from the ring of a series to one without parameters.

    Arithmetic with algebraic numbers is slow. So where the series holds i·x, the parameter x gets an imaginary value.
    """

    def __init__(self, series: MovingSeries) -> None:
        ring = series.ring
        still = Ring(ring.variables)
        plain = still.with_shift([still.generators[0] + 1])
        (n,), numbers = plain.generators, list(map(plain, next(generic_points(len(ring.parameters)))))
        roots = []
        if ring.modulus is not None:
            modulus = plain.evaluate(Element(ring, ring.modulus, ring.unit), [n, n, *numbers])
            roots.append(adjoin_root(factor(modulus)[0][0]))
        self._ring, self.ring = ring, roots[0].ring if roots else plain
        self._images = list(map(self.ring, [*roots, n, *numbers]))
        for root, position in product(roots, range(2, len(self._images))):
            before, number = self._algebraic_count(series), self._images[position]
            self._images[position] = number * root
            if self._algebraic_count(series) >= before or self._breaks_the_modulus():
                self._images[position] = number

    def _algebraic_count(self, series: MovingSeries) -> int:
        return sum(self.value(value).is_algebraic() for value in series.parameters)

    def _breaks_the_modulus(self) -> bool:
        assert self._ring.modulus is not None
        return bool(self.ring.evaluate(Element(self._ring, self._ring.modulus, self._ring.unit), self._images))

    def value(self, element: Element) -> Element:
        return self.ring.evaluate(self._ring(element), self._images)

    def series(self, series: MovingSeries) -> MovingSeries:
        return series.with_parameters(map(self.value, series.parameters))._replace(argument=self.value(series.argument))
