"""Conditions on the parameter w: irreducible polynomials in w over Q(other parameters).

A value may hold algebraic functions of w. Its norm vanishes wherever one of its branches does, so no zero is lost.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence

from hypframe.algebra import Element, Ring, Scalar, factor
from hypframe.algebra.linear.matrices import Echelon, Row
from hypframe.algebra.modular.ranks import has_rank_at_roots
from hypframe.algebra.number_fields.subfields import constant_norm
from hypframe.algebra.polynomials.factoring import divide, norm


class ParameterLine:
    """The polynomials in w, and the way there from the constants of a problem or of its extensions."""

    def __init__(self, ring: Ring, parameter: str) -> None:
        self.position = ring.parameters.index(parameter)
        self.ring = Ring([parameter], [name for name in ring.parameters if name != parameter])

    def holds_parameter(self, value: Element) -> bool:
        """Whether w is written in the value."""
        index = value.ring.span.stop + self.position
        return max(value.num.degrees()[index], value.den.degrees()[index]) > 0

    def rank_drops(self, rows: Sequence[Row], width: int, ring: Ring) -> tuple[int, list[Element]]:
        """The generic rank of a matrix of constants, and among the primes all at which it is finite and has less.

        The product of the pivots is one largest minor. Most of its needless zeros are refuted modulo a prime.
        """
        form = Echelon(width)
        for row in rows:
            if len(form) < width:
                form.add(row)
        orders: Counter[Element] = Counter()
        for pivot in reversed(form.divisors):
            orders.update(self._orders(pivot))
        zeros = [prime for prime, order in orders.items() if order > 0]
        return len(form), [p for p in zeros if not has_rank_at_roots(rows, len(form), ring, p, self.position)]

    def _orders(self, constant: Scalar) -> Counter[Element]:
        """The order of each prime in the norm of a non-zero constant. It is negative at a pole."""
        orders: Counter[Element] = Counter()
        if isinstance(constant, Element):
            product = constant_norm(constant)
            orders.update(dict(factor(self._moved(product.numerator))))
            orders.subtract(dict(factor(self._moved(product.denominator))))
        return orders

    def zeros(self, value: Scalar) -> list[Element]:
        """Among them, all w at which the numerator of a non-zero value vanishes for every x."""
        if not isinstance(value, Element):
            return []
        coefficients = (self._moved(norm(value.ring(c))) for c in value.numerator.coefficients() if c)
        shortest, *others = sorted(coefficients, key=Element.size)
        return [prime for prime, _ in factor(shortest) if all(divide(other, prime) for other in others)]

    def poles(self, value: Scalar) -> list[Element]:
        """Among them, all w at which the value is undefined for every x."""
        return self.zeros(value.denominator) if isinstance(value, Element) else []

    def zeros_and_poles(self, values: Iterable[Scalar]) -> list[Element]:
        return [prime for value in dict.fromkeys(values) for prime in (*self.zeros(value), *self.poles(value))]

    def _moved(self, constant: Element) -> Element:
        """A constant that is free of algebraic numbers, as a function of w."""
        parameters = list(self.ring.parameter_elements)
        parameters.insert(self.position, self.ring.generators[0])
        return self.ring.evaluate(constant, [*[self.ring.zero] * constant.ring.span.stop, *parameters])
