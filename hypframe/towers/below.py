"""What a level asks of the one below it: its hypergeometric types, and its solutions of linear equations."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from hypframe.algebra import Element, Ring
from hypframe.algebra.difference.first_order import Equation, first_order
from hypframe.algebra.linear.matrices import Matrix, dot
from hypframe.core.field import DifferenceField
from hypframe.core.problem import Problem
from hypframe.core.solver import PolySolver
from hypframe.fields.multibasic.field import standard_field
from hypframe.solvers import closure
from hypframe.solvers.parts import engine_for
from hypframe.solvers.rational import rational_solutions
from hypframe.strategies.versions import VersionII
from hypframe.towers.generators import is_product
from hypframe.towers.ground import Ground


class Below:
    """The field of one level, for values in the tower's ring. The lowest level works in a ring of its own."""

    def __init__(self, field: DifferenceField, ring: Ring, is_lowest: bool) -> None:
        ground = Ground.of(ring) if is_lowest else None
        lowest = standard_field(is_product(ring, 0), not is_product(ring, 0))
        self._field = field if ground is None else lowest
        self._ring = ring if ground is None else ground.ring
        self._down: Callable[[Element], Element] = ring if ground is None else ground.down
        self._up: Callable[[Element], Element] = (lambda value: value) if ground is None else ground.up

    def types(self, matrix: Matrix, is_closed: bool) -> list[Element]:
        """A ratio for each type of τ(Y) = matrix·Y; with `is_closed`, also one of each set of conjugates."""
        rows = [{j: self._down(entry) for j, entry in row.items()} for row in matrix]
        spaces = closure.solve(engine_for(self._field), Problem.from_matrix(self._field, self._ring, rows), is_closed)
        return [self._up(space.ratio.value) for space in spaces]

    def solutions(
        self, equations: Sequence[Equation], count: int, solver: PolySolver | None = None
    ) -> list[list[Element]]:
        """A basis of the solutions in this field, for equations in `count` unknowns that determine their shifts."""
        own = [{key: self._down(c) for key, c in equation.items() if c} for equation in equations]
        system = first_order([equation for equation in own if equation], [str(j) for j in range(count)], self._ring)
        if not system.matrix:
            return []
        problem, engine = (
            Problem.from_matrix(self._field, self._ring, system.matrix),
            engine_for(self._field, solver=solver),
        )
        vectors = rational_solutions(problem, VersionII().bounds(problem), engine.expansion, engine.solver)
        return [[self._up(dot(row, vector, self._ring)) for row in system.readout] for vector in vectors]

    def summable_multiple(self, value: Element, summand: Element) -> tuple[Element, Element] | None:
        """(c, f) with value = c·summand + τ(f) - f for a constant c. `summand` is 0 or does not telescope."""
        one = value.ring.one
        difference = {(0, 1): one, (0, 0): -one, (1, 0): -value, (2, 0): summand}
        constants = [{(j, 1): one, (j, 0): -one} for j in (1, 2)]
        found = (row for row in self.solutions([difference, *constants], 3) if row[1])
        return next(((multiple / weight, f / weight) for f, weight, multiple in found), None)
