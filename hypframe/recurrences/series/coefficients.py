"""Rational functions as Laurent series in one parameter of their ring."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection

import sympy as sp

from hypframe.algebra import Element, Ring
from hypframe.algebra.linear.matrices import Matrix
from hypframe.algebra.polynomials import raw
from hypframe.algebra.polynomials.unknowns import by_name, regrouped
from hypframe.base.errors import UndecidedError
from hypframe.symbolic.printing import plain
from hypframe.symbolic.values import to_expr


def without_parameters(ring: Ring, names: Collection[str]) -> Ring:
    still = regrouped(ring, ring.variables, [name for name in ring.parameters if name not in names], ring.symbols)
    return still.with_shift([by_name(image, still) for image in ring.images(1)])


def require_steady_field(ring: Ring, epsilon: sp.Symbol) -> None:
    """Neither an algebraic number of the ring nor the base of a power may depend on ε."""
    for value in (*ring.leading_generators, *(ring(c) for pair in ring.affine or () for c in pair)):
        if to_expr(value).has(epsilon):
            raise UndecidedError(
                f"a series needs coefficients that are rational in {epsilon}, "
                f"and {plain(to_expr(value))} stands in them as a root or as the base of a power"
            )


class Expander:
    """The coefficients of the elements of `ring` lie in `base`, which is that ring without ε."""

    def __init__(self, ring: Ring, epsilon: sp.Symbol) -> None:
        self.ring = ring
        self._index: int | None = None
        self.base = without_parameters(ring, [epsilon.name])
        if epsilon.name in ring.parameters:
            self._index = ring.span.stop + ring.parameters.index(epsilon.name)

    def power(self, exponent: int) -> Element:
        """ε^exponent."""
        if not exponent:
            return self.ring.one
        assert self._index is not None
        return self.ring.parameter_elements[self._index - self.ring.span.stop] ** exponent

    def valuation(self, value: Element) -> int:
        """The lowest power of ε in a value that is not zero."""
        if self._index is None:
            return 0
        above, below = (int(part.term_content().degrees()[self._index]) for part in (value.num, value.den))
        return above - below

    def coefficients(self, value: Element, order: int) -> dict[int, Element]:
        """Those below ε^order that are not zero, by their powers."""
        return {power: by_name(c, self.base) for power, c in self._quotient(value, order).items()}

    def polar_part(self, value: Element) -> Element:
        return sum((c * self.power(power) for power, c in self._quotient(value, 0).items()), self.ring.zero)

    def matrices(self, matrix: Matrix, count: int) -> list[Matrix]:
        """The first coefficients of a matrix without a pole."""
        found: list[Matrix] = [[{} for _ in matrix] for _ in range(count)]
        for i, row in enumerate(matrix):
            for j, entry in row.items():
                for power, c in self.coefficients(entry, count).items():
                    found[power][i][j] = c
        return found

    def singularity(self, value: Element) -> Element:
        """A polynomial in `base`. At an index where it does not vanish, the value has the expansion of its formula."""
        parts = self._by_powers(value.denominator)
        return by_name(parts[min(parts)], self.base)

    def _by_powers(self, polynomial: Element) -> dict[int, Element]:
        if self._index is None:
            return {0: polynomial}
        parts = raw.collect(polynomial.num, slice(self._index, self._index + 1))
        return {power: self.ring.fraction(part, self.ring.unit) for (power,), part in parts.items()}

    def _quotient(self, value: Element, order: int) -> dict[int, Element]:
        """Long division, from the lowest power up."""
        if not value or (lowest := self.valuation(value)) >= order:
            return {}
        rest = defaultdict(lambda: self.ring.zero, self._by_powers(value.numerator))
        divisor = self._by_powers(value.denominator)
        lead, quotient = divisor.pop(shift := min(divisor)), {}
        for power in range(lowest, order):
            if c := rest[power + shift] / lead:
                quotient[power] = c
                for own, part in divisor.items():
                    if power + own - shift < order:
                        rest[power + own] -= c * part
        return quotient
