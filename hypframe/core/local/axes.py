"""A problem in several variables, seen along one of them.

Send each other variable to infinity or to its fixed point. The leading coefficient of a solution's ratio is then a
function of one variable, and has the type of a solution of one of the leading problems. It is a constant times
Π (trace of orbit i)^(g_i), where the trace of a prime is its own leading coefficient. So whatever is known about
local types in one variable restricts the g_i.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cached_property
from itertools import product
from typing import NamedTuple

from hypframe.algebra import Element, Ring
from hypframe.algebra.polynomials.unknowns import by_name, in_one_variable
from hypframe.base.types import ValueLike
from hypframe.core.difference_ring import DifferenceRing
from hypframe.core.local.leading import leading_problems
from hypframe.core.local.places import Place, leading_part
from hypframe.core.problem import Problem


class Face(NamedTuple):
    """The leading problem of the solutions whose ratio has these degrees at the places of an axis."""

    degrees: tuple[int, ...]
    problem: Problem


class CoordinateAxis:
    """One free variable, and a place for each other. A problem in one variable is its own only face.

    Attributes:
        ring: The ring of the free variable, in which the faces and the traces lie.
    """

    def __init__(self, problem: Problem, variable: int, places: Sequence[Place]) -> None:
        self._problem = problem
        self._places = places
        self.ring, self.field = problem.ring, problem.field
        if places:
            self.ring = in_one_variable(problem.ring, variable)
            self.field = _OneVariable(problem.field, problem.ring, self.ring)

    def trace(self, prime: Element) -> tuple[tuple[int, ...], Element]:
        """The degrees of a polynomial at the places, and its leading coefficient there."""
        degrees = []
        for place in self._places:
            degree, prime = leading_part(prime, place)
            degrees.append(degree)
        return tuple(degrees), self._restricted(prime)

    @cached_property
    def faces(self) -> list[Face]:
        """For an exterior power, those of its source. Ramified parts have no face."""
        if not self._places:
            return [Face((), self._problem.as_exterior_power()[0].over(self.ring))]
        faces = [Face((), self._problem.origin.as_exterior_power()[0])]
        for place in self._places:
            faces = [
                Face((*degrees, degree), leading)
                for degrees, outer in faces
                for degree, leading in leading_problems(outer, place)
            ]
        return [Face(degrees, self._restricted_problem(leading)) for degrees, leading in faces]

    def serves(self, power: int) -> bool:
        """A ramified part holds no solution, but may hold a piece of a right factor of a higher order."""
        source, _ = self._problem.as_exterior_power()
        return power == 1 or sum(face.problem.dimension for face in self.faces) == source.dimension

    def _restricted(self, value: Element) -> Element:
        return by_name(self._problem.ring(value), self.ring) if self._places else value

    def _restricted_problem(self, problem: Problem) -> Problem:
        rows = [{j: self._restricted(entry) for j, entry in row.items()} for row in problem.rows]
        return Problem(self.field, list(map(self._restricted, problem.leads)), rows, problem.order)


def axes(problem: Problem) -> list[CoordinateAxis]:
    """All axes of a problem; none unless τ(v) = a·v + b for each variable."""

    def compute() -> list[CoordinateAxis]:
        maps = problem.origin.ring.affine
        if maps is None or (len(maps) > 1 and not problem.is_affine):
            return []
        ends = [[Place(v)] if a == 1 else [Place(v), Place(v, b / (1 - a))] for v, (a, b) in enumerate(maps)]
        return [
            CoordinateAxis(problem, v, places)
            for v in range(len(maps))
            for places in product(*ends[:v], *ends[v + 1 :])
        ]

    return problem.memo(axes, compute)


class _OneVariable(DifferenceRing):
    """A subfield that τ keeps. Its orbits are those of the whole field."""

    def __init__(self, field: DifferenceRing, whole: Ring, ring: Ring) -> None:
        self._field = field
        self._whole = whole
        self._name = ring.variables[0]

    def substitution(self) -> Mapping[str, ValueLike]:
        return {self._name: self._field.substitution()[self._name]}

    def distance(self, prime: Element, other: Element) -> int | None:
        return self._field.distance(by_name(prime, self._whole), by_name(other, self._whole))

    def is_periodic(self, prime: Element) -> bool:
        return self._field.is_periodic(by_name(prime, self._whole))
