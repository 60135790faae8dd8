"""The default strategy: Version III, with each cut added only when it is estimated to pay."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from hypframe.core.candidate import Candidate
from hypframe.core.orbits import Orbit
from hypframe.core.problem import Problem, term_count
from hypframe.core.sieve import Alternatives, Sieve
from hypframe.core.strategy import CandidateStrategy
from hypframe.strategies.bounds import OrbitBounds
from hypframe.strategies.growth import ValuationGrowth
from hypframe.strategies.modular_growth import modular_types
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
_EXACT_DEGREE = 2
_EXACT_ORDER = 6
_MODULAR_ORBIT = 1500
_MODULAR_GAIN = 4
_TERMS_PER_DOUBLING = 150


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

        inexact = [bound for bound in bounds if _would_swell(source, bound.orbit)]
        rest = bounds
        if inexact:
            if not is_worth(_MODULAR_ORBIT * len(inexact) + _growth_cost(source, inexact) / _MODULAR_GAIN):
                return smallest_candidates(problem, sieve, bounds, conditions)
            bounds = [_modular_growth(problem, bound) if bound in inexact else bound for bound in bounds]
            # Exact growth is left for the orbits at which no prime has served.
            rest = [bound for bound in bounds if not _has_modular_growth(problem, bound.orbit)]
        swell = 1 + term_count(source) / _TERMS_PER_DOUBLING if inexact else 1
        is_dear = is_worth(power * swell * _growth_cost(source, rest))
        if is_dear:
            bounds = [ValuationGrowth().narrow(problem, bound) if bound in rest else bound for bound in bounds]
        if is_dear or inexact:
            primes = PCurvature(_MOST_PRIMES).conditions(problem, problem.orbits)
            prime_cost = _CURVATURE_PRODUCT * source.dimension**4
            while is_worth(prime_cost):
                condition = next(primes, None)
                if condition is None:
                    break
                conditions.append(condition)
        return smallest_candidates(problem, sieve, bounds, conditions)


def possible_types(problem: Problem, orbit: Orbit) -> range:
    """The local types that valuation growth allows, found in the cheaper way."""
    bounds = OrbitBounds.of(orbit)
    if _has_modular_growth(problem, orbit):
        return _modular_growth(problem, bounds).types
    return ValuationGrowth().narrow(problem, bounds).types


def _would_swell(source: Problem, orbit: Orbit) -> bool:
    """Whether exact growth would meet long numbers. Where it would not, it is the better, since it bounds heights."""
    degree = sum(orbit.origin.representative.degrees())
    is_long = source.size == 1 and (source.order > _EXACT_ORDER or term_count(source) > _TERMS_PER_DOUBLING)
    return degree > _EXACT_DEGREE or not source.origin.ring.is_rational or is_long


def _has_modular_growth(problem: Problem, orbit: Orbit) -> bool:
    source, _ = problem.as_exterior_power()
    return _would_swell(source, orbit) and modular_types(problem, orbit) is not None


def _modular_growth(problem: Problem, bounds: OrbitBounds) -> OrbitBounds:
    types = modular_types(problem, bounds.orbit)
    return bounds if types is None else bounds.meet(replace(bounds, types=types))


def _growth_cost(problem: Problem, bounds: Sequence[OrbitBounds]) -> float:
    """The estimated cost of valuation growth: a product with M and one with M⁻¹ for each step of each orbit."""
    entries = problem.dimension - problem.size + sum(map(len, problem.rows))
    # The products are taken modulo a power of the prime as high as the range of types is wide.
    steps = sum(
        (bound.orbit.last + problem.order) * (1 + len(bound.types) / _LINEAR_PRECISION) ** 2 for bound in bounds
    )
    return 2 * _LOCAL_PRODUCT * steps * entries * min(problem.dimension, 6)
