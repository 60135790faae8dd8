"""The paper's three versions of step BP1."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import prod
from typing import ClassVar

from hypframe.base.errors import InputError
from hypframe.core.candidate import Candidate
from hypframe.core.orbits import Orbit, Prime, Ratio
from hypframe.core.problem import Problem
from hypframe.core.sieve import Alternatives, Sieve
from hypframe.core.strategy import CandidateStrategy
from hypframe.strategies.bounds import OrbitBounds, denominator_bound
from hypframe.strategies.cut import Cut
from hypframe.strategies.power_bounds import PowerBounds


@dataclass(frozen=True)
class _Version(CandidateStrategy):
    depth: int = 1
    cuts: Sequence[Cut] = ()

    def __post_init__(self) -> None:
        if not isinstance(self.depth, int) or self.depth < 1:
            raise InputError(f"the bound depth must be a positive integer, not {self.depth!r}")
        if not isinstance(self.cuts, Sequence) or not all(map(_is_cut, self.cuts)):
            raise InputError(f"cuts must be a list of Cut objects, such as [ValuationGrowth()], not {self.cuts!r}")

    def bounds(self, problem: Problem) -> list[OrbitBounds]:
        """The bounds in each orbit, after `depth` and `cuts` have narrowed them."""
        bounds = [OrbitBounds.of(orbit) for orbit in problem.orbits]
        cuts = list(self.cuts)
        if self.depth > 1:
            cuts.insert(0, PowerBounds(self.depth))
        for cut in cuts:
            bounds = [cut.narrow(problem, bound) for bound in bounds]
        return bounds

    def _conditions(self, problem: Problem) -> list[Alternatives]:
        return [condition for cut in self.cuts for condition in cut.conditions(problem, problem.orbits)]


@dataclass(frozen=True)
class VersionI(_Version):
    """Every A/B with A | denom(M⁻¹) and B | denom(M); polynomial solutions.

    Attributes:
        depth: Use M_2, ..., M_depth to narrow the local types.
        cuts: Further parts that remove candidates.
        exhaustive: True: every candidate is tried, even when no further solution is possible.
    """

    exhaustive: ClassVar[bool] = True  # type: ignore[misc]

    def candidates(self, problem: Problem, sieve: Sieve) -> Iterator[Candidate]:
        """For each type that passes `sieve` and the cuts, every A/B of that type that divides the denominators."""
        orbits, ranges = problem.orbits, [bound.types for bound in self.bounds(problem)]
        count = prod(_number_of_divisors(orbit, types) for orbit, types in zip(orbits, ranges, strict=True))
        for types in sieve.select(orbits, ranges, self._conditions(problem), count):
            for factors in _divisors(list(zip(orbits, types, strict=True))):
                yield Candidate(Ratio(problem.ring, factors))


@dataclass(frozen=True)
class VersionII(_Version):
    """One A/B for each type; rational solutions.

    Attributes:
        depth: Use M_2, ..., M_depth to narrow the local types and the denominator bound.
        cuts: Further parts that remove candidates.
        exhaustive: False: the search stops once every exponent has as many solutions as it can have.
    """

    def candidates(self, problem: Problem, sieve: Sieve) -> Iterator[Candidate]:
        """For each type that passes `sieve` and the cuts, Π representative^(local type) and a denominator bound."""
        orbits, bounds = problem.orbits, self.bounds(problem)
        for types in sieve.select(orbits, [bound.types for bound in bounds], self._conditions(problem)):
            ratio = Ratio(problem.ring, {orbit.prime(0): g for orbit, g in zip(orbits, types, strict=True)})
            yield Candidate(ratio, denominator_bound(bounds, ratio))


@dataclass(frozen=True)
class VersionIII(_Version):
    """The ≼-smallest A/B of each type; polynomial solutions.

    Attributes:
        depth: Use M_2, ..., M_depth to narrow the local types and the degree bounds.
        cuts: Further parts that remove candidates.
        exhaustive: False: the search stops once every exponent has as many solutions as it can have.
    """

    def candidates(self, problem: Problem, sieve: Sieve) -> Iterator[Candidate]:
        """For each type that passes `sieve` and the cuts, the A/B with the greatest heights within `bounds`."""
        return smallest_candidates(problem, sieve, self.bounds(problem), self._conditions(problem))


def _is_cut(cut: object) -> bool:
    return not isinstance(cut, type) and hasattr(cut, "narrow") and hasattr(cut, "conditions")


def smallest_candidates(
    problem: Problem, sieve: Sieve, bounds: Sequence[OrbitBounds], conditions: Sequence[Alternatives]
) -> Iterator[Candidate]:
    """The ≼-smallest A/B within `bounds`, for each type that passes the sieve and the conditions."""
    for types in sieve.select(problem.orbits, [bound.types for bound in bounds], conditions):
        factors: dict[Prime, int] = {}
        for bound, local_type in zip(bounds, types, strict=True):
            factors.update(bound.smallest(local_type))
        yield Candidate(Ratio(problem.ring, factors))


def _exponent_ranges(orbit: Orbit) -> list[tuple[Prime, range]]:
    """Each singular prime, with the exponents -falls[k], ..., rises[k] that it can have in A/B."""
    offsets = sorted({*orbit.rises, *orbit.falls})
    return [(orbit.prime(k), range(-orbit.falls.get(k, 0), orbit.rises.get(k, 0) + 1)) for k in offsets]


def _number_of_divisors(orbit: Orbit, types: range) -> int:
    """The number of ways to choose the orbit's exponents so that their sum lies in `types`."""
    ways_to = Counter({0: 1})  # for each sum of the exponents chosen so far
    for _, exponents in _exponent_ranges(orbit):
        extended: Counter[int] = Counter()
        for total, ways in ways_to.items():
            for exponent in exponents:
                extended[total + exponent] += ways
        ways_to = extended
    return sum(ways_to[local_type] for local_type in types)


def _divisors(types: Sequence[tuple[Orbit, int]]) -> Iterator[dict[Prime, int]]:
    """All A/B with the given local types."""
    if not types:
        yield {}
        return
    (orbit, local_type), *rest = types
    for first in _distributions(_exponent_ranges(orbit), local_type):
        for others in _divisors(rest):
            yield first | others


def _distributions(ranges: Sequence[tuple[Prime, range]], total: int) -> Iterator[dict[Prime, int]]:
    """All choices of one exponent from each range that add up to `total`."""
    if not ranges:
        yield {}
        return
    (prime, exponents), *rest = ranges
    low, high = sum(r[0] for _, r in rest), sum(r[-1] for _, r in rest)
    for exponent in exponents:
        if low <= total - exponent <= high:
            for others in _distributions(rest, total - exponent):
                yield {prime: exponent} | others
