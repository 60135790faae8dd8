"""Step BP3 in a tower: the coefficients of P are the solutions of one system on the level below."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from hypframe.algebra import Element, Ring
from hypframe.algebra.difference.first_order import Equation
from hypframe.core.orbits import Ratio
from hypframe.core.problem import Problem
from hypframe.core.solver import PolySolver
from hypframe.towers.below import Below
from hypframe.towers.generators import coefficients_in


@dataclass(frozen=True)
class TowerSolver(PolySolver):
    """Only the degree in the variable of its level is bounded. The denominators of P are units."""

    level: int
    below: Callable[[Ring], Below]
    lowest: PolySolver | None = None

    def above(self, lowest: PolySolver) -> PolySolver:
        """The same, with this solver on the lowest level."""
        return replace(self, lowest=lowest)

    def solve(self, problem: Problem, ratio: Ratio, degrees: tuple[int, ...]) -> Sequence[list[Element]]:
        """The unknown j·length + i is the coefficient of v^i in P_j."""
        ring, length = problem.ring, degrees[self.level] + 1
        equations: dict[tuple[int, int], Equation] = defaultdict(dict)
        for index, row in enumerate(problem.twisted(ratio)):
            for column, entry in row.items():
                steps, j = divmod(column, problem.size)
                for i in range(length):
                    image = entry * ring.images(steps)[self.level] ** i
                    for power, coefficient in enumerate(coefficients_in(image, self.level)):
                        equations[index, power][j * length + i, steps] = coefficient
        found = self.below(ring).solutions(list(equations.values()), problem.size * length, self.lowest)
        return [[ring.polynomial(row[j * length :][:length], self.level) for j in range(problem.size)] for row in found]
