"""Listing the combinations of local types that satisfy linear constraints, pruning on the way."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import accumulate
from math import gcd, prod
from typing import TypeAlias

from hypframe.core.expansion import Constraint, Exponent, LocalExpansion
from hypframe.core.monitor import Monitor
from hypframe.core.orbits import Orbit
from hypframe.core.problem import Problem

# At least one of the inner lists must hold in full.
Alternatives: TypeAlias = Sequence[Sequence[Constraint]]


class Sieve:
    """A strategy's view of step BP2: integer conditions on local types, and nothing else."""

    def __init__(
        self, problem: Problem, expansion: LocalExpansion, exponents: Sequence[Exponent], monitor: Monitor
    ) -> None:
        self._problem = problem
        self._expansion = expansion
        self._exponents = exponents
        self._monitor = monitor
        self._known: dict[tuple[Orbit, ...], Alternatives] = {}

    @property
    def is_empty(self) -> bool:
        """Whether there is no exponent, so that no candidate can fit."""
        return not self._exponents

    def select(
        self,
        orbits: Sequence[Orbit],
        types: Sequence[range],
        extra: Sequence[Alternatives] = (),
        count: int | None = None,
    ) -> Iterator[tuple[int, ...]]:
        """The choices of one local type for each orbit that can fit an exponent and satisfy `extra`.

        Args:
            orbits: The orbits, usually `problem.orbits`. Each choice is a tuple in their order.
            types: For each orbit, the local types to choose from.
            extra: Further conditions, as `Cut.conditions` gives them.
            count: The number of candidates to report, if that is not the number of choices.
        """
        self._monitor.ranges(self._problem, orbits, types, prod(map(len, types)) if count is None else count)
        conditions = [self._alternatives(orbits), *extra] if self._monitor.prunes else extra
        return (choice for choice in _search(types, conditions) if choice is not None)

    def estimate(self, orbits: Sequence[Orbit], types: Sequence[range], extra: Sequence[Alternatives], cap: int) -> int:
        """The number of choices that `select` yields, with dead ends counted too, up to `cap`.

        A dead end counts as a small fraction of a choice. If there are fewer than `cap` choices before
        sieving, their number is returned without a search. Nothing is reported to the statistics.
        """
        if (total := prod(map(len, types))) < cap:
            return total
        work = 0
        for choice in _search(types, [self._alternatives(orbits), *extra]):
            work += 1 if choice is None else _DEAD_ENDS_PER_CANDIDATE
            if work >= cap * _DEAD_ENDS_PER_CANDIDATE:
                break
        return work // _DEAD_ENDS_PER_CANDIDATE

    def _alternatives(self, orbits: Sequence[Orbit]) -> Alternatives:
        key = tuple(orbits)
        if key not in self._known:
            self._known[key] = [self._expansion.constraints(self._problem, e, orbits) for e in self._exponents]
        return self._known[key]


_DEAD_ENDS_PER_CANDIDATE = 30


class _Reach:
    """What the orbits from each depth on can still add to the sum in a constraint.

    Each local type is the first of its range plus a step ≥ 0, so the constraint asks that
    Σ weights[d]·step_d be one of `values`. The terms from depth d on add up to a number between
    lows[d] and highs[d]; divisors[d] is the gcd of their weights and the modulus.
    """

    __slots__ = ("divisors", "highs", "lows", "modulus", "values", "weights")

    def __init__(self, constraint: Constraint, types: Sequence[range], free: Sequence[int]) -> None:
        weights, values, self.modulus = constraint
        base = sum(weight * choices[0] for weight, choices in zip(weights, types, strict=True))
        self.values = [value - base for value in values]
        self.weights = [weights[i] for i in free]
        spans = [weights[i] * (len(types[i]) - 1) for i in reversed(free)]
        self.lows = list(accumulate((min(span, 0) for span in spans), initial=0))[::-1]
        self.highs = list(accumulate((max(span, 0) for span in spans), initial=0))[::-1]
        self.divisors = list(accumulate(reversed(self.weights), gcd, initial=self.modulus))[::-1]

    def allows(self, total: int, depth: int) -> bool:
        """False only if no steps from `depth` on can bring the sum from `total` to one of the values."""
        divisor = self.divisors[depth] or 1
        for value in self.values:
            missing = value - total
            if not missing % divisor and (self.modulus or self.lows[depth] <= missing <= self.highs[depth]):
                return True
        return False


# One alternative: each of its constraints, with the sum of the steps taken so far.
_Sums: TypeAlias = list[tuple[_Reach, int]]


def _search(types: Sequence[range], conditions: Sequence[Alternatives]) -> Iterator[tuple[int, ...] | None]:
    """Depth first, keeping the alternatives that can still hold. A dead end yields None."""
    if not all(types):
        return
    # The orbits that leave a choice, those with the fewest first. Depth d decides orbit free[d].
    free = sorted((i for i, choices in enumerate(types) if len(choices) > 1), key=lambda i: len(types[i]))
    choice = [choices[0] for choices in types]

    def advanced(sums: _Sums, step: int, depth: int) -> _Sums | None:
        """The sums after the step at depth - 1; None if a constraint is then out of reach."""
        moved = []
        for reach, total in sums:
            # A constraint is checked at the root, where the step is 0, and then wherever its weight is not 0.
            weight = reach.weights[depth - 1] if depth else 1
            if weight and not reach.allows(total + weight * step, depth):
                return None
            moved.append((reach, total + weight * step))
        return moved

    def visit(before: list[list[_Sums]], step: int, depth: int) -> Iterator[tuple[int, ...] | None]:
        alive = []
        for group in before:
            alive.append([moved for sums in group if (moved := advanced(sums, step, depth)) is not None])
            if not alive[-1]:
                yield None
                return
        if depth == len(free):
            yield tuple(choice)
            return
        for offset, local_type in enumerate(types[free[depth]]):
            choice[free[depth]] = local_type
            yield from visit(alive, offset, depth + 1)

    start = [[[(_Reach(c, types, free), 0) for c in option] for option in group] for group in conditions]
    yield from visit(start, 0, 0)
