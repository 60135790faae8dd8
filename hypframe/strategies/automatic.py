"""The default strategy: Version III, with each cut added only when it is estimated to pay."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from hypframe.core.candidate import Candidate
from hypframe.core.problem import Problem
from hypframe.core.sieve import Alternatives, Sieve
from hypframe.core.strategy import CandidateStrategy
from hypframe.strategies.bounds import OrbitBounds
from hypframe.strategies.growth import ValuationGrowth
from hypframe.strategies.p_curvature import PCurvature
from hypframe.strategies.versions import smallest_candidates

# Rough costs in microseconds. They only steer the choice: every choice is complete.
_FIT = 60
_MATRIX_ENTRY = 0.7
_LOCAL_PRODUCT = 8
_CURVATURE_PRODUCT = 400
_LINEAR_PRECISION = 30
_MOST_PRIMES = 30
_FEW = 8


@dataclass(frozen=True)
class Automatic(CandidateStrategy):
    """Count the candidates that survive the sieve, and cut while they cost more than the cut.

    Attributes:
        exhaustive: False: the search stops once every exponent has as many solutions as it can have.
    """

    def candidates(self, problem: Problem, sieve: Sieve) -> Iterable[Candidate]:
        """The ≼-smallest A/B of each type that passes `sieve` and the cuts that were worth their cost.

        Valuation growth comes first, then the p-curvature, one prime at a time.
        """
        if sieve.is_empty:
            return ()
        bounds = [OrbitBounds.of(orbit) for orbit in problem.orbits]
        conditions: list[Alternatives] = []
        source, power = problem.as_exterior_power()
        candidate_cost = _FIT + _MATRIX_ENTRY * problem.dimension**2

        def is_worth(cost: float) -> bool:
            """Whether trying the candidates that are left would cost more than this."""
            cap = _FEW + int(cost / candidate_cost)
            return sieve.estimate(problem.orbits, [bound.types for bound in bounds], conditions, cap) >= cap

        if is_worth(power * _growth_cost(source, bounds)):
            bounds = [ValuationGrowth().narrow(problem, bound) for bound in bounds]
            primes = PCurvature(_MOST_PRIMES).conditions(problem, problem.orbits)
            prime_cost = _CURVATURE_PRODUCT * source.dimension**4
            while is_worth(prime_cost):
                condition = next(primes, None)
                if condition is None:
                    break
                conditions.append(condition)
        return smallest_candidates(problem, sieve, bounds, conditions)


def _growth_cost(problem: Problem, bounds: Sequence[OrbitBounds]) -> float:
    """The estimated cost of valuation growth: a product with M and one with M⁻¹ for each step of each orbit."""
    entries = problem.dimension - problem.size + sum(map(len, problem.rows))
    # The products are taken modulo a power of the prime as high as the range of types is wide.
    steps = sum(
        (bound.orbit.last + problem.order) * (1 + len(bound.types) / _LINEAR_PRECISION) ** 2 for bound in bounds
    )
    return 2 * _LOCAL_PRODUCT * steps * entries * min(problem.dimension, 6)
