"""The values of all solutions modulo p along one path ξ, τξ, τ²ξ, ..., as linear forms in their initial values."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import count, islice
from typing import TypeAlias

from hypframe.algebra.linear.matrices import ONE
from hypframe.algebra.modular.reductions import Residue, Unlucky
from hypframe.algebra.modular.sampling import Path
from hypframe.algebra.modular.vectors import Block, Vector, as_matrix, unit_vectors
from hypframe.core.content import prime_image
from hypframe.core.orbits import Ratio
from hypframe.core.problem import Problem

_KEPT_WORDS = 8_000_000  # 64 MB of the fundamental solution, shared by all candidates

# The sparse rows of M at one point, as (column, entry); None stands for an entry 1.
_Step: TypeAlias = list[list[tuple[int, Residue | None]]]


class Flow:
    """One problem, reduced modulo p along a path. Its methods raise `Unlucky` where the path meets a singularity."""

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
        self._matrices: list[Block] = []
        self._steps: list[_Step] = []
        self._fundamental = [unit_vectors(problem.dimension, reduction.prime)]

    def reciprocal_terms(self, ratio: Ratio, number: int) -> list[Residue]:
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

    def fundamental_states(self) -> Iterator[list[Vector]]:
        """`states` with all initial values free. The first ones are kept, since no candidate changes them."""
        kept = self._fundamental
        yield from kept[:-1]
        start = len(kept) - 1
        for position, state in enumerate(self.states(kept[-1], start), start):
            if position == len(kept) and position * self.problem.size * self.problem.dimension < _KEPT_WORDS:
                kept.append(state)
            yield state

    def fundamental_matrices(self, number: int) -> list[Block]:
        """The first `fundamental_states`, as matrices."""
        if len(self._matrices) < number:
            states = islice(self.fundamental_states(), number)
            self._matrices = [as_matrix(state, self.problem.dimension, self.reduction.prime) for state in states]
        return self._matrices[:number]

    def states(self, state: list[Vector], start: int) -> Iterator[list[Vector]]:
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
