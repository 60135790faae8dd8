"""Which coefficients in the scaled variables a solution can have, whatever its degree in the shift variable x.

At one value of x, P is a polynomial in the scaled variables. So `Sampling`'s annihilator kills its values at points
that share this x. The same holds one step further along the path of each point, and so on. These conditions are
linear in the initial values on those paths, and their rank can only drop at a point modulo p.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import reduce
from operator import add, mul
from typing import NamedTuple

from hypframe.algebra.modular.reductions import Residue, Unlucky, image_terms, reductions, scatter
from hypframe.algebra.modular.sampling import Path, Sampling
from hypframe.algebra.modular.vectors import Vector, annihilated, has_invertible_pivots, kernel
from hypframe.algebra.polynomials.rational_functions import Monomial
from hypframe.core.flow import Flow
from hypframe.core.orbits import Ratio
from hypframe.core.problem import Problem


class Slice(NamedTuple):
    """What one value of x shows of the P whose coefficients are any sequences in x.

    Attributes:
        dimension: An upper bound on the dimension of their space.
        support: The pairs of an entry and a monomial in the scaled variables that seem to occur.
    """

    dimension: int
    support: list[tuple[int, Monomial]]


def slice_of(problem: Problem, ratio: Ratio, box: tuple[int, ...]) -> Slice | None:
    """For the solutions hyp(ratio)·P of a system, with P within `box`. None at an unlucky point."""
    try:
        paths = _Paths(problem, ratio, box)
        basis = [] if paths.is_plainly_empty() else paths.initial_values()
    except Unlucky:
        return None
    size, sampling = problem.size, paths.sampling
    values = ((j, vector[j::size][: sampling.length]) for vector in basis for j in range(size))
    support = {(j, monomial[:-1]) for j, own in values for monomial in image_terms(sampling.interpolate(own))}
    return Slice(len(basis), sorted(support))


class _Paths:
    """Paths that start at one x, and at successive images of the scaled variables.

    A window is as many successive paths as the annihilator has coefficients.
    """

    def __init__(self, problem: Problem, ratio: Ratio, box: tuple[int, ...]) -> None:
        self._problem = problem
        self._ratio = ratio
        reduction = next(reductions(problem.ring))
        start = [scatter(reduction.prime, -2 - index) for index in range(len(box) + 1)]
        self.sampling = problem.memo((Slice, box), lambda: Sampling(Path(reduction, start), (*box, 0)))
        self._width = len(self.sampling.annihilator)

    def is_plainly_empty(self) -> bool:
        """The first conditions are a square of blocks, which gives the usual answer much sooner."""
        columns = [map(mul, flow.fundamental_matrices(self._width), weights) for flow, weights in self._window(0)]
        return has_invertible_pivots(list(zip(*columns, strict=True)))

    def initial_values(self) -> list[list[Residue]]:
        """A basis of the initial values, one path after another. Further windows are taken while they cut."""
        size, prime, (*lower, _) = self._problem.size, self.sampling.prime, self.sampling.annihilator
        basis, first = kernel(self._conditions(0), self._width * size, prime), 1
        while basis:
            for vector in basis:  # the annihilator is monic, so it gives the initial values on the next path
                columns = (vector[first * size + j :: size] for j in range(size))
                vector += [-reduce(add, map(mul, lower, column)) for column in columns]
            narrower = annihilated(self._conditions(first), basis, prime)
            if len(narrower) == len(basis):
                break
            basis, first = narrower, first + 1
        return basis

    def _conditions(self, first: int) -> list[Vector]:
        """For each step and each entry of P, the annihilator applied across the window from this path on."""
        size, conditions = self._problem.size, dict[tuple[int, int], Vector]()
        for path, (flow, weights) in enumerate(self._window(first), first):
            for step, (weight, state) in enumerate(zip(weights, flow.fundamental_states(), strict=False)):
                for j in range(size):
                    term = (state[j] * weight).left_shift(path * size)
                    conditions[step, j] = conditions[step, j] + term if path > first else term
        return list(conditions.values())

    def _window(self, first: int) -> Iterator[tuple[Flow, list[Residue]]]:
        """Each path, with its coefficient in the annihilator over hyp(ratio) at each step.

        Some conditions cut only slowly, so each window takes more steps than the one before.
        """
        for path, weight in enumerate(self.sampling.annihilator, first):
            flow = self._flow(path)
            yield flow, [weight * scale for scale in flow.reciprocal_terms(self._ratio, (first + 1) * self._width)]

    def _flow(self, path: int) -> Flow:
        across = self.sampling.path
        start = (*across[path][:-1], across[0][-1])
        return self._problem.memo((Flow, start), lambda: Flow(self._problem, Path(across.reduction, start)))
