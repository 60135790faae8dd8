"""Polynomial solutions modulo p, from the values of all solutions along one path.

A polynomial solution is determined by its first values, and the annihilator of `Sampling` kills
it. That is a linear condition on `dimension` unknowns, whatever the degree bound. Ranks can only
drop modulo p, so the number of solutions found here bounds the true number from above.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import count, islice

from hypframe.algebra.modular.reductions import Image, Residue
from hypframe.algebra.modular.sampling import Path, Sampling
from hypframe.algebra.modular.vectors import Vector, kernel, restrict, unit_vectors
from hypframe.core.flow import Flow
from hypframe.core.orbits import Ratio
from hypframe.core.problem import Problem


class Stepper(Flow):
    """The solutions along a path that are polynomials."""

    def __init__(self, problem: Problem, path: Path) -> None:
        super().__init__(problem, path)
        self._samplings: dict[tuple[int, ...], Sampling] = {}

    def solutions(self, ratio: Ratio, degrees: tuple[int, ...]) -> list[list[Image]]:
        """A basis of the polynomial solutions modulo p; at an unlucky point, of a larger space."""
        if degrees not in self._samplings:
            self._samplings[degrees] = Sampling(self.path, degrees)
        sampling, prime = self._samplings[degrees], self.reduction.prime
        size, order, width = self.problem.size, self.problem.order, self.problem.dimension
        # `initial` is the first state, as linear forms in the `width` unknowns that are still free.
        initial = unit_vectors(width, prime)
        states: Iterable[list[Vector]] = self.fundamental_states()
        # Shift the condition along the path until it cuts no further: then the kernel is τ-stable.
        for first in count(0, order):
            scales = self.reciprocal_terms(ratio, first + order + sampling.length)
            basis = kernel(self._conditions(states, scales, sampling.annihilator, first), width, prime)
            if not basis:
                return []
            if len(basis) == width:
                break
            initial, width = restrict(initial, basis, prime), len(basis)
            states = list(islice(self.states(initial, 0), first + 2 * order + sampling.length))
        if first == 0:
            # Nothing was cut, and the conditions have used up the iterator.
            states = self.fundamental_states()
        # P = Y/hyp(ratio), and its first `length` values determine it.
        samples = list(zip(states, scales[: sampling.length], strict=False))
        return [
            [sampling.interpolate([state[j][solution] * scale for state, scale in samples]) for j in range(size)]
            for solution in range(width)
        ]

    def _conditions(
        self, states: Iterable[list[Vector]], scales: Sequence[Residue], weights: Sequence[Residue], first: int
    ) -> list[Vector]:
        """The annihilator, applied to P from each of `order` consecutive starting points.

        With P(k) = scales[k]·Y(k), window w gives the linear forms Σ_i weights[i]·P(first + w + i).
        The states come as a stream, so each is added to all the windows that contain it.
        """
        size, order = self.problem.size, self.problem.order
        totals = [[unit_vectors(1, self.reduction.prime)[0] * 0] * size for _ in range(order)]
        for position, (scale, state) in enumerate(zip(scales, states, strict=False)):
            distance = position - first
            # The windows with 0 ≤ distance - window < len(weights).
            for window in range(max(0, distance - len(weights) + 1), min(order, distance + 1)):
                factor = scale * weights[distance - window]
                totals[window] = [total + value * factor for total, value in zip(totals[window], state, strict=False)]
        return [row for rows in totals for row in rows]
