"""The standard form of a product: each factor but the first is primitive.

A factor passes its content c on to its left neighbour, whose own content then holds a shift of c. So c grows with
each factor, while the primitive parts depend only on τ(c)/c, which stays much smaller.
"""

from __future__ import annotations

from itertools import accumulate
from operator import mul

from hypframe.algebra import Element, adjoin_root
from hypframe.algebra.difference import ore
from hypframe.algebra.number_fields.extensions import conjugate_rings
from hypframe.algebra.polynomials.fractions import product


class _Content:
    """A product c of shifted parts, which is multiplied out only on request, and its ratio τ(c)/c."""

    def __init__(self, value: Element) -> None:
        self._parts = [(value, 0)]
        self._ratio = value.shift() / value

    def times(self, factor: Element, steps: int = 0) -> Element:
        """factor·τ^steps(c). Cancelling with each part is far cheaper than with their product."""
        above, below = factor.numerator, [factor.denominator]
        for part, own_steps in self._parts:
            multiple = above * part.shift(own_steps + steps)
            above = multiple.numerator
            below.append(multiple.denominator)
        return above / product(below, above.ring)

    def pass_through(self, operator: ore.Ore) -> ore.Ore:
        """Write operator·c as a new c times a primitive operator, and return that operator."""
        order = len(operator) - 1
        quotients = accumulate((self._ratio.shift(k) for k in range(order)), mul, initial=self._ratio.ring.one)
        primitive = ore.primitive([a * quotient for a, quotient in zip(operator, quotients, strict=True)])
        part = operator[-1] / primitive[-1]
        self._parts = [*((old, steps + order) for old, steps in self._parts), (part, 0)]
        self._ratio = self._ratio.shift(order) * (part.shift() / part)
        return primitive


def with_primitive_tail(factors: list[ore.Ore], closure: bool) -> list[ore.Ore]:
    """The same product, with each factor's content passed on to its left neighbour.

    With `closure`, those with constant coefficients are split into linear factors on the way.
    """
    backwards: list[ore.Ore] = []
    content = _Content(factors[-1][-1].ring.one)
    for position, operator in reversed(list(enumerate(factors))):
        if closure and len(operator) > 2 and has_constant_coefficients(operator):
            linear, rest = _linear_factors(operator, content.times(operator[-1].ring.one))
            if not position:
                linear[-1] = [a * a.ring(rest) for a in linear[-1]]
            backwards += linear
            content = _Content(rest)
        elif position:
            backwards.append(content.pass_through(operator))
        else:
            backwards.append([content.times(a, k) for k, a in enumerate(operator)])
    return backwards[::-1]


def has_constant_coefficients(operator: ore.Ore) -> bool:
    return all(a.is_constant() for a in ore.monic(operator))


def _linear_factors(operator: ore.Ore, content: Element) -> tuple[list[ore.Ore], Element]:
    """operator·content as a new content times linear factors, which are listed from the right.

    (τ - r)·c = g·((τc/g)·τ - r·c/g), where g = gcd(c, τc) is free of r. So each root stays in its own field.
    """
    base = operator[-1].ring
    root, content, factors = adjoin_root(base.polynomial(ore.monic(operator))), base(content), []
    for ring in reversed(conjugate_rings(root.ring, base)):
        lower, upper = ore.primitive([content, content.shift()])
        factors.append([ring.adopt(-root * lower), ring.adopt(root.ring(upper))])
        content /= lower
    return factors, content * operator[-1]
