"""Solving in the other coordinate of a field that has one.

The standard form of a space of solutions is unique. So if its type is defined over the caller's constants, that form
is too, although the coordinate may have needed a square root.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import count, product
from typing import cast

from hypframe.algebra import Element, Ring, adjoin_root
from hypframe.algebra.linear.matrices import constant_dependencies
from hypframe.algebra.number_fields.extensions import coordinates, extended_like, last_step, minimal_polynomial
from hypframe.algebra.polynomials.factoring import norm, without_common_primes
from hypframe.algebra.polynomials.fractions import common_denominator, integer_scale
from hypframe.core.coordinates import ChangesVariable, Chart, InOtherCoordinate
from hypframe.core.engine import Engine
from hypframe.core.expansion import Exponent, LocalExpansion
from hypframe.core.orbits import Ratio
from hypframe.core.problem import Problem
from hypframe.core.spaces import TypeSpace

Solve = Callable[[Engine, Problem, bool], list[TypeSpace]]


class Transport:
    """A problem in the other coordinate, as `inner`, and the way back."""

    def __init__(self, problem: Problem) -> None:
        self.outer = problem
        chart = Chart.of(cast(ChangesVariable, problem.field), problem.ring)
        self.coordinates, self.field, ring, there = chart.coordinates, chart.field, chart.ring, chart.there
        self._rings = [(ring, chart.outer)]
        if problem.size == 1:
            self.inner = Problem.from_coefficients(self.field, list(map(there, problem.coefficients)))
        else:
            self.inner = Problem.from_matrix(
                self.field, ring, [{j: there(e) for j, e in row.items()} for row in problem.matrix]
            )

    def expansion(self, chosen: LocalExpansion) -> LocalExpansion:
        return self.field.expansion() if isinstance(chosen, InOtherCoordinate) else chosen

    def back(self, value: Element) -> Element:
        ring = self._outer_ring(value.ring)
        return ring.adopt(value).substitute(list(map(ring, self.coordinates)))

    def _outer_ring(self, ring: Ring) -> Ring:
        for inner, outer in self._rings:
            if inner == ring:
                return outer
        parent = self._outer_ring(last_step(ring).parent)
        self._rings.append((ring, extended_like(ring, parent, parent.adopt)))
        return self._rings[-1][1]

    def spaces(self, solve: Solve, engine: Engine, closure: bool) -> Iterator[TypeSpace]:
        """In standard form, over the constants that the inner problem needed."""
        for space in solve(replace(engine, expansion=self.expansion(engine.expansion)), self.inner, closure):
            vectors = [list(map(self.back, vector)) for vector in space.vectors]
            yield _space(self.outer, space.exponent, self.back(space.ratio.value), vectors)


def transported_spaces(solve: Solve, engine: Engine, problem: Problem, closure: bool) -> list[TypeSpace]:
    """Over the closure, each type is solved for again over its own field of definition."""
    if not closure:
        spaces = (_descended(space, problem) for space in Transport(problem).spaces(solve, engine, False))
        return [space for space in spaces if space is not None]
    found: dict[tuple[Element, ...], TypeSpace] = {}
    for space in Transport(problem).spaces(solve, engine, True):
        key = minimal_polynomial(space.ratio.value, problem.ring)
        if key not in found and len(key) == 2:
            found[key] = cast(TypeSpace, _descended(space, problem))
        elif key not in found:
            wider = problem.over(_field_of_definition(space.ratio.value, problem.ring, len(key) - 1))
            own = transported_spaces(solve, engine, wider, False)
            found[key] = next(s for s in own if minimal_polynomial(s.ratio.value, problem.ring) == key)
    return list(found.values())


def rational_vectors(transport: Transport, inner: Sequence[Sequence[Element]]) -> list[list[Element]]:
    """A basis over the caller's constants. The coordinates of a rational solution over them are solutions."""
    ring, basis = transport.outer.ring, list[list[Element]]()
    for vector in inner:
        for part in zip(*(coordinates(transport.back(entry), ring) for entry in vector), strict=True):
            basis += [list(part)] if any(part) and not constant_dependencies([*basis, list(part)]) else []
    return [_primitive(vector) for vector in basis] if ring.variables[1:] else basis


def _primitive(vector: Sequence[Element]) -> list[Element]:
    """The scale of the coordinates does not show in it."""
    scale = integer_scale([next(filter(None, vector))])
    return [entry * scale for entry in vector]


def _space(problem: Problem, exponent: Exponent, ratio: Element, vectors: list[list[Element]]) -> TypeSpace:
    """The whole ratio is a unit here, and takes in the denominators."""
    ring = ratio.ring
    below = common_denominator((entry for vector in vectors for entry in vector), ring)
    entries = [entry * below for vector in vectors for entry in vector if entry]
    multiple = ring(norm(min(entries, key=Element.size)))
    common = multiple / (without_common_primes([*entries, multiple])[-1] * below)
    unit = Ratio(ring, constant=ratio * common.shift() / common)
    space = TypeSpace(problem.over(ring), exponent, unit)
    space.add(unit, [[entry / common for entry in vector] for vector in vectors])
    return space


def _descended(space: TypeSpace, problem: Problem) -> TypeSpace | None:
    ratio, *others = coordinates(space.ratio.value, problem.ring)
    if any(others):
        return None
    vectors = [[coordinates(entry, problem.ring)[0] for entry in vector] for vector in space.vectors]
    return _space(problem, space.exponent, ratio, vectors)


def _field_of_definition(ratio: Element, base: Ring, degree: int) -> Ring:
    """Its values generate it, at all points with integer coordinates outside a hypersurface."""
    ring = ratio.ring
    boxes = (product(range(side), repeat=len(ring.variables)) for side in count(1))
    points = (list(map(ring, point)) for side, box in enumerate(boxes) for point in box if side in point)
    values = (ratio.substitute(point) for point in points if ratio.denominator.substitute(point))
    polynomial = next(p for value in values if len(p := minimal_polynomial(value, base)) == degree + 1)
    return adjoin_root(base.polynomial(polynomial)).ring
