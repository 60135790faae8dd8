"""Numbers in place of symbolic parameters, for choices that need no proof."""

from __future__ import annotations

from hypframe.algebra import Element, Ring, adjoin_root, factor
from hypframe.algebra.polynomials.unknowns import generic_points
from hypframe.special.series import MovingSeries


class WithNumbers:
    """A homomorphism from a ring to one without parameters."""

    def __init__(self, ring: Ring) -> None:
        still = Ring(ring.variables)
        plain = still.with_shift([still.generators[0] + 1])
        (n,), numbers = plain.generators, list(map(plain, next(generic_points(len(ring.parameters)))))
        roots = []
        if ring.modulus is not None:
            modulus = plain.evaluate(Element(ring, ring.modulus, ring.unit), [n, n, *numbers])
            roots.append(adjoin_root(factor(modulus)[0][0]))
        self._ring, self.ring = ring, roots[0].ring if roots else plain
        self._images = list(map(self.ring, [*roots, n, *numbers]))

    def value(self, element: Element) -> Element:
        return self.ring.evaluate(self._ring(element), self._images)

    def series(self, series: MovingSeries) -> MovingSeries:
        return series.with_parameters(map(self.value, series.parameters))._replace(argument=self.value(series.argument))
