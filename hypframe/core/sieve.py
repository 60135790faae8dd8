"""Listing the combinations of local types that satisfy linear constraints, pruning on the way."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import accumulate
from math import gcd, prod
from operator import or_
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
_REMEMBERED_TOTALS = 2000


class _Form:
    """A sum Σ weights[i]·(local type in orbit i), and the values that each alternative allows for it.

    Alternatives are the bits of an integer. Those of one condition usually share their forms, which are then summed
    only once. Each local type is the first of its range plus a number of the range's steps. The terms from depth d on
    add up to a number between lows[d] and highs[d]; divisors[d] is the gcd of their weights and the modulus.
    """

    __slots__ = ("_divisors", "_excluded", "_highs", "_lows", "_modulus", "allowed", "start", "weights")

    def __init__(self, weights: Sequence[int], modulus: int, types: Sequence[range], free: Sequence[int]) -> None:
        self.start = sum(weight * choices[0] for weight, choices in zip(weights, types, strict=True))
        self.weights = [weights[i] * types[i].step for i in free]
        self.allowed: list[tuple[int, Sequence[int]]] = []
        self._modulus = modulus
        spans = [weights[i] * (types[i][-1] - types[i][0]) for i in reversed(free)]
        self._lows = list(accumulate((min(span, 0) for span in spans), initial=0))[::-1]
        self._highs = list(accumulate((max(span, 0) for span in spans), initial=0))[::-1]
        self._divisors = list(accumulate(reversed(self.weights), gcd, initial=modulus))[::-1]
        self._excluded: dict[tuple[int, int], int] = {}

    def excluded(self, total: int, depth: int) -> int:
        """Alternatives for which no steps from `depth` on can bring the sum from `total` to one of their values."""
        bits = self._excluded.get((total, depth))
        if bits is None:
            bits, divisor, low, high = 0, self._divisors[depth] or 1, self._lows[depth], self._highs[depth]
            for bit, values in self.allowed:
                for value in values:
                    if not (value - total) % divisor and (self._modulus or low <= value - total <= high):
                        break
                else:
                    bits |= bit
            if len(self._excluded) < _REMEMBERED_TOTALS:
                self._excluded[total, depth] = bits
        return bits


def _forms(
    types: Sequence[range], free: Sequence[int], conditions: Sequence[Alternatives]
) -> tuple[list[_Form], list[int]]:
    """The distinct forms of all constraints, and for each condition the bits of its alternatives."""
    forms: dict[tuple[int, ...], _Form] = {}
    groups, bit = [], 1
    for alternatives in conditions:
        first = bit
        for constraints in alternatives:
            for weights, values, modulus in constraints:
                if (key := (modulus, *weights)) not in forms:
                    forms[key] = _Form(weights, modulus, types, free)
                forms[key].allowed.append((bit, values))
            bit *= 2
        groups.append(bit - first)
    return list(forms.values()), groups


def _order_of_decisions(types: Sequence[range], conditions: Sequence[Alternatives]) -> list[int]:
    """The orbits that leave a choice. A form prunes best once it is complete, so those of short forms come first.

    The expansion's own forms are long, and leave the order to the numbers of choices.
    """
    free = [i for i, choices in enumerate(types) if len(choices) > 1]
    shortest = dict.fromkeys(free, len(free))
    for weights in {tuple(c.weights) for group in conditions[1:] for option in group[:1] for c in option}:
        members = [i for i in free if weights[i]]
        for i in members:
            shortest[i] = min(shortest[i], len(members))
    return sorted(free, key=lambda i: (shortest[i], len(types[i])))


def _search(types: Sequence[range], conditions: Sequence[Alternatives]) -> Iterator[tuple[int, ...] | None]:
    """Depth first, keeping the alternatives that can still hold. A dead end yields None."""
    if not all(types):
        return
    free = _order_of_decisions(types, conditions)  # depth d decides orbit free[d]
    choice = [choices[0] for choices in types]
    forms, groups = _forms(types, free, conditions)
    moved = [[(k, f.weights[d], f) for k, f in enumerate(forms) if f.weights[d]] for d in range(len(free))]

    # A node is a depth, the step that was taken just above it, and the sums and live alternatives before that step.
    excluded = reduce(or_, (form.excluded(form.start, 0) for form in forms), 0)
    waiting = [(0, 0, [form.start for form in forms], ~excluded)]
    while waiting:
        depth, step, totals, alive = waiting.pop()
        if depth:
            choice[free[depth - 1]], totals = types[free[depth - 1]][step], totals.copy()
            for k, weight, form in moved[depth - 1]:
                totals[k] += weight * step
                alive &= ~form.excluded(totals[k], depth)
        if not all(map(alive.__and__, groups)):
            yield None
        elif depth == len(free):
            yield tuple(choice)
        else:
            waiting += [(depth + 1, step, totals, alive) for step in reversed(range(len(types[free[depth]])))]
