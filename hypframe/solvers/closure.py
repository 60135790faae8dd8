"""Running the engine over every extension of the constants that a solution can need.

A type is defined over the field of its exponent, unless conjugate primes get different local
types. Its conjugates over that field are independent solutions with the same exponent, so the
multiplicity of the exponent bounds the degree of the further extension.
"""

from __future__ import annotations

import dataclasses
from collections.abc import Callable, Iterable, Iterator

from hypframe.algebra import Element, Ring
from hypframe.algebra.number_fields.extensions import minimal_polynomial
from hypframe.algebra.number_fields.subfields import are_isomorphic, factor_fields, may_split
from hypframe.algebra.polynomials.fractions import product
from hypframe.core.engine import Engine
from hypframe.core.expansion import Exponent
from hypframe.core.orbits import Ratio
from hypframe.core.problem import Problem
from hypframe.core.spaces import TypeSpace
from hypframe.strategies.growth import growth_bounds


def solve(engine: Engine, problem: Problem, closure: bool) -> list[TypeSpace]:
    """The spaces of all types over the constants; with `closure`, one of each set of conjugates."""
    engine.monitor.enter("BP2")
    exponents = engine.expansion.exponents(problem, closure)
    spaces = engine.solve(problem, [e for e in exponents if e.constant.ring is problem.ring])
    if not closure:
        return spaces

    for exponent in exponents:
        spaces += _over_extensions(engine, problem, exponent, spaces)
    return spaces


def _over_extensions(engine: Engine, problem: Problem, exponent: Exponent, known: list[TypeSpace]) -> list[TypeSpace]:
    """The types of one exponent that are not defined over the constants."""
    ring = exponent.constant.ring
    found: list[TypeSpace] = []

    # Dimensions are counted with all conjugates: a space over a field of degree d counts d times.
    def count(spaces: Iterable[TypeSpace]) -> int:
        return sum(len(space) * space.problem.ring.degree for space in spaces)

    multiplicity = exponent.multiplicity or problem.dimension
    left_in_system = problem.dimension * problem.ring.degree - count(known)
    left_in_exponent = multiplicity * ring.degree - count(s for s in known if s.exponent is exponent)

    def room() -> int:
        """How many more independent solutions this one exponent can have."""
        return (min(left_in_system, left_in_exponent) - count(found)) // ring.degree

    base = problem.over(ring) if room() else problem
    if base is not problem:
        found += engine.solve(base, [exponent])
    types = NewTypes(ring)
    for wider in _splitting_problems(base, room):
        # Each solution over the wider field brings [wider : ring] conjugates, which all need room.
        share = dataclasses.replace(exponent, multiplicity=room() * ring.degree // wider.ring.degree)
        found += engine.solve(wider, [share], types.is_new)
    return found


class NewTypes:
    """Admits each type once: over its own field of definition, and for one of its conjugates."""

    def __init__(self, base: Ring) -> None:
        self._base = base
        self._seen: dict[tuple[Element, ...], Element] = {}

    def is_new(self, ratio: Ratio) -> bool:
        """Whether to admit the ratio's type. Its signature is Π (monic representative)^(local type)."""
        ring = ratio.ring
        types = ratio.local_types().items()
        return self.admits(product((orbit.representative.monic() ** power for orbit, power in types), ring))

    def admits(self, signature: Element) -> bool:
        """`signature` determines the type, and conjugation acts on both alike."""
        key = minimal_polynomial(signature, self._base)
        degree_of_signature = (len(key) - 1) * self._base.degree
        if degree_of_signature < signature.ring.degree:  # it is defined over a smaller field
            return False
        first = self._seen.setdefault(key, signature)
        return first.ring is signature.ring and first == signature


def splitting_fields(
    base: Ring, primes_over: Callable[[Ring, int], Iterable[Element]], budget: Callable[[], int]
) -> Iterator[Ring]:
    """By rising degree, the extensions within `budget()` that factors of the given primes generate."""
    seen = [base]
    waiting = [base]
    while waiting:
        ring = waiting.pop(min(range(len(waiting)), key=lambda index: waiting[index].degree))
        if ring.degree > budget() * base.degree:
            return
        if ring is not base:
            yield ring
        further = budget() * base.degree // ring.degree  # the largest degree of an extension of `ring`
        if further <= 1:
            continue
        for prime in primes_over(ring, further):
            for wider in factor_fields(prime, further):
                if not any(are_isomorphic(wider, other, base) for other in seen):
                    seen.append(wider)
                    waiting.append(wider)


def _splitting_problems(base: Problem, budget: Callable[[], int]) -> Iterator[Problem]:
    """The problem over each field in which conjugate primes may get different local types."""

    def over(ring: Ring) -> Problem:
        return base.memo(("over", id(ring)), lambda: base.over(ring))

    def primes_over(ring: Ring, further: int) -> list[Element]:
        # Where valuation growth leaves one local type, all conjugate primes have it.
        return [
            orbit.representative
            for orbit in over(ring).orbits
            if may_split(orbit.representative, further) and len(growth_bounds(base, orbit).types) > 1
        ]

    return map(over, splitting_fields(base.ring, primes_over, budget))
