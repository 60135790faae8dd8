"""Small systems that are extreme in one respect each. A fault that sets in at some size shows on one of them."""

from __future__ import annotations

import random
from collections.abc import Iterator
from itertools import cycle

from hypframe.algebra import Element
from hypframe.core.field import DifferenceField
from hypframe.fields import ShiftField
from hypframe.operators.system import system_of
from hypframe.reading.context import field_ring
from hypframe.testing.families import Case


def geometric_scale(largest: int, generator: random.Random) -> list[int]:
    """Sizes from 2 on that roughly triple, and end a little above `largest`."""
    sizes = [largest + generator.randrange(1 + largest // 10)]
    while sizes[-1] > 3:
        sizes.append(max(2, sizes[-1] // 3 + generator.randrange(2)))
    return sizes[::-1]


def irreducible(variable: Element, degree: int) -> Element:
    """By Eisenstein's criterion at 3."""
    return variable**degree + 3 * variable + 6 if degree > 1 else 2 * variable + 5


def extreme_cases(field: DifferenceField | None, seed: int) -> Iterator[Case]:
    """High degrees of solutions, far singularities, high multiplicities, and primes of high degree."""
    field = ShiftField() if field is None else field
    ring, generator = field_ring(field), random.Random(f"extremes {seed}")
    # Without an affine τ nothing is solved modulo primes, and with many symbols the local expansions swell.
    largest = 6 if ring.affine is None else 100 if len(ring.variables + ring.parameters) < 3 else 25

    def case(name: str, ratio: Element, polynomial: Element) -> Case:
        """The solutions are hyp(ratio)·(1, polynomial) and hyp(other)·(0, 1)."""
        other = ring(-11) / 13
        matrix = [{0: ratio}, {0: polynomial.shift() * ratio - other * polynomial, 1: other}]
        witnesses = (ratio, [ring.one, polynomial]), (other, [ring.zero, ring.one])
        return Case(name, system_of(field, ring, matrix), 2, 2, witnesses=witnesses)

    # The variables take turns, and each has the largest degree.
    # In a tower, all variables but the last are units.
    variables = [v for v in ring.generators if field.factor(v)] or ring.generators
    turns = cycle(variables)

    def prime() -> Element:
        v = next(turns)
        return next(p for p in (2 * v + 5, 3 * v + 5) if not field.is_periodic(p))

    *lower, highest = geometric_scale(largest, generator)
    for v, degree in [*zip(turns, lower, strict=False), *((v, highest) for v in variables)]:
        yield case(f"a solution of degree {degree} in {v}", ring(5), irreducible(v, degree))
    for size in geometric_scale(largest, generator):
        for steps, near in ((size, prime()), (-size, prime())):
            yield case(f"singularities {steps} steps apart", 5 * near.shift(steps) / near, ring.one)
    for size in geometric_scale(largest // 4, generator):
        for power in (size, -size):
            yield case(f"the local type {power}", prime() ** power, next(turns) + 1)
    for degree in sorted({3, *geometric_scale(largest // 8, generator)}):
        yield case(f"a prime of degree {degree}", irreducible(next(turns), degree) / prime(), next(turns) + 1)
