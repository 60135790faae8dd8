"""Polynomial solutions modulo p, from the values of all solutions along one path.

A polynomial solution is determined by its first values, and the annihilator of `Sampling` kills
it. That is a linear condition on `dimension` unknowns, whatever the degree bound. Ranks can only
drop modulo p, so the number of solutions found here bounds the true number from above.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import count, islice

from hypframe.algebra.linear.matrices import ONE
from hypframe.algebra.modular.reductions import Image, Residue, Unlucky
from hypframe.algebra.modular.sampling import Path, Sampling
from hypframe.algebra.modular.vectors import Vector, kernel, restrict, unit_vectors
from hypframe.core.content import prime_image
from hypframe.core.orbits import Ratio
from hypframe.core.problem import Problem

_KEPT_WORDS = 8_000_000  # 64 MB of the fundamental solution, shared by all candidates

# The sparse rows of M at one point, as (column, entry); None stands for an entry 1.
_Step = list[list[tuple[int, Residue | None]]]


class Stepper:
    """One problem, reduced modulo p along a path."""

    def __init__(self, problem: Problem, path: Path) -> None:
        self.problem = problem
        self.path = path
        self.reduction = reduction = path.reduction
        # Entries are often shared objects (all of an exterior power's are), and evaluated once.
        entries = {id(e): e for e in (*problem.leads, *(e for row in problem.rows for e in row.values()))}
        index = {key: position for position, key in enumerate(entries)}
        self._images = [reduction.polynomial(entry) for entry in entries.values()]
        self._leads = [index[id(lead)] for lead in problem.leads]
        self._rows = [[(column, index[id(entry)]) for column, entry in row.items()] for row in problem.rows]
        self._distinct_leads = set(self._leads)
        self._one = reduction.constant(ONE)
        self._steps: list[_Step] = []
        self._fundamental = [unit_vectors(problem.dimension, reduction.prime)]
        self._samplings: dict[tuple[int, ...], Sampling] = {}

    def solutions(self, ratio: Ratio, degrees: tuple[int, ...]) -> list[list[Image]]:
        """A basis of the polynomial solutions modulo p; at an unlucky point, of a larger space."""
        if degrees not in self._samplings:
            self._samplings[degrees] = Sampling(self.path, degrees)
        sampling, prime = self._samplings[degrees], self.reduction.prime
        size, order, width = self.problem.size, self.problem.order, self.problem.dimension
        # `initial` is the first state, as linear forms in the `width` unknowns that are still free.
        initial = self._fundamental[0]
        states: Iterable[list[Vector]] = self._fundamental_states()
        # Shift the condition along the path until it cuts no further: then the kernel is τ-stable.
        for first in count(0, order):
            scales = self._reciprocal_terms(ratio, first + order + sampling.length)
            basis = kernel(self._conditions(states, scales, sampling.annihilator, first), width, prime)
            if not basis:
                return []
            if len(basis) == width:
                break
            initial, width = restrict(initial, basis, prime), len(basis)
            states = list(islice(self._states(initial, 0), first + 2 * order + sampling.length))
        if first == 0:
            # Nothing was cut, and the conditions have used up the iterator.
            states = self._fundamental_states()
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
        totals = [[self._fundamental[0][0] * 0] * size for _ in range(order)]
        for position, (scale, state) in enumerate(zip(scales, states, strict=False)):
            distance = position - first
            # The windows with 0 ≤ distance - window < len(weights).
            for window in range(max(0, distance - len(weights) + 1), min(order, distance + 1)):
                factor = scale * weights[distance - window]
                totals[window] = [total + value * factor for total, value in zip(totals[window], state, strict=False)]
        return [row for rows in totals for row in rows]

    def _reciprocal_terms(self, ratio: Ratio, number: int) -> list[Residue]:
        """1/hyp(ratio) at the first points, taking it to be 1 at the start."""
        constant = self.reduction.constant(ratio.constant)
        top = bottom = self.reduction.polynomial(self.problem.ring.one)
        for prime, power in ratio.factors.items():
            image = prime_image(prime, self.reduction) ** abs(power)
            if power > 0:
                top = top * image
            else:
                bottom = bottom * image
        values = [self._one]
        for position in range(number - 1):
            point = self.path[position]
            above, below = constant * top(*point), bottom(*point)
            if not (above and below):
                raise Unlucky
            values.append(values[-1] * below / above)
        return values

    def _fundamental_states(self) -> Iterator[list[Vector]]:
        """`_states` with all initial values free. The first ones are kept, since no candidate changes them."""
        kept = self._fundamental
        yield from kept[:-1]
        start = len(kept) - 1
        for position, state in enumerate(self._states(kept[-1], start), start):
            if position == len(kept) and position * self.problem.size * self.problem.dimension < _KEPT_WORDS:
                kept.append(state)
            yield state

    def _states(self, state: list[Vector], start: int) -> Iterator[list[Vector]]:
        """(Y, τY, ...) at each point from `start` on, as linear forms in the initial values."""
        for position in count(start):
            yield state
            following = state[self.problem.size :]
            for row in self._step(position):
                total = None
                for column, factor in row:
                    term = state[column] if factor is None else state[column] * factor
                    total = term if total is None else total + term
                following.append(state[0] * 0 if total is None else total)
            state = following

    def _step(self, position: int) -> _Step:
        """The rows of M at a point of the path; None stands for an entry 1."""
        while len(self._steps) <= position:
            point = self.path[len(self._steps)]
            values = [image(*point) for image in self._images]
            scales = {lead: self._one / values[lead] for lead in self._distinct_leads if values[lead]}
            if len(scales) < len(self._distinct_leads):
                raise Unlucky
            self._steps.append(
                [
                    [(column, None if entry == lead else scales[lead] * values[entry]) for column, entry in row]
                    for lead, row in zip(self._leads, self._rows, strict=True)
                ]
            )
        return self._steps[position]
