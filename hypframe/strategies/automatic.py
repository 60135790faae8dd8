"""The default strategy: Version III, with each cut added only when it is estimated to pay."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice
from math import inf
from typing import NamedTuple

from hypframe.algebra.modular.curvature import Curvature
from hypframe.core.candidate import Candidate
from hypframe.core.orbits import Orbit
from hypframe.core.problem import Problem, term_count
from hypframe.core.sieve import Alternatives, Sieve
from hypframe.core.strategy import CandidateStrategy
from hypframe.strategies.bounds import OrbitBounds
from hypframe.strategies.growth import ValuationGrowth
from hypframe.strategies.modular_growth import modular_types
from hypframe.strategies.p_curvature import LEAST_CURVATURE_COST, CurvatureView, curvature_views
from hypframe.strategies.versions import smallest_candidates

# Rough costs in microseconds. They only steer the choice: every choice is complete.
_FIT = 60
_ORBIT = 10
_MATRIX_ENTRY = 0.7
_LOCAL_PRODUCT = 8
_LINEAR_PRECISION = 30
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

        The p-curvature is taken one prime at a time: before valuation growth while it is the cheaper, and then after.
        """
        if sieve.is_empty:
            return ()
        search = _Search(problem, sieve)
        search.cut()
        return smallest_candidates(problem, sieve, search.bounds, search.conditions)


class _Search:
    """The bounds and the conditions that have been paid for."""

    def __init__(self, problem: Problem, sieve: Sieve) -> None:
        self._problem = problem
        self._sieve = sieve
        self.bounds = [OrbitBounds.of(orbit) for orbit in problem.orbits]
        self.conditions: list[Alternatives] = []
        each = _FIT + _ORBIT * len(problem.orbits) + _MATRIX_ENTRY * problem.dimension**2
        self._candidate_cost = each * len(problem.ring.variables) ** 2
        self._spent_on_curvature = 0.0
        self._counted: object = None
        self._count = self._cap = 0

    def cut(self) -> None:
        problem = self._problem
        source, power = problem.as_exterior_power()
        # Growth never settles at a periodic prime, whose type the curvature tells.
        rest = [bound for bound in self.bounds if not (bound.orbit.periodic and problem.is_affine)]
        inexact = [bound for bound in rest if _would_swell(source, bound.orbit)]
        if inexact:
            if not self._pays(_MODULAR_ORBIT * len(inexact) + _growth_cost(source, inexact) / _MODULAR_GAIN):
                return
            self.bounds = [_modular_growth(problem, bound) if bound in inexact else bound for bound in self.bounds]
            # Exact growth is left for the orbits at which no prime has served.
            rest = [bound for bound in rest if not _has_modular_growth(problem, bound.orbit)]
        swell = 1 + term_count(source) / _TERMS_PER_DOUBLING if inexact or len(problem.ring.variables) > 1 else 1
        if self._pays(power * swell * _growth_cost(source, rest)):
            self.bounds = [ValuationGrowth().narrow(problem, b) if b in rest else b for b in self.bounds]
            self._add_curvature(inf)

    def _pays(self, cost: float) -> bool:
        """Whether a cut of this cost still pays, once the curvature has had as much."""
        self._add_curvature(cost)
        return self._is_worth(cost)

    def _is_worth(self, cost: float) -> bool:
        """Whether trying the candidates that are left would cost more than this."""
        cap = _FEW + int(cost / self._candidate_cost)
        types = [bound.types for bound in self.bounds]
        state = types, len(self.conditions)
        # A count that has stopped at its cap serves again. It is taken with room, since the costs rise.
        if state != self._counted or self._cap <= self._count < cap:
            self._counted, self._cap = state, 2 * cap if state == self._counted else cap
            self._count = self._sieve.estimate(self._problem.orbits, types, self.conditions, self._cap)
        return self._count >= cap

    def _add_curvature(self, budget: float) -> None:
        """A prime may tell nothing new, so all primes together may cost only as much as the candidates."""
        least = self._spent_on_curvature + LEAST_CURVATURE_COST
        if budget < least or not self._is_worth(least):
            return
        while self._places:
            place = min(self._places, key=lambda place: place.total)
            spent = self._spent_on_curvature + place.cost
            if spent > budget or not self._is_worth(spent):
                return
            view, curvature, cost, total, later = place
            if not view.is_promising(curvature):
                cost = view.norm_cost(curvature)
            elif (condition := view.condition(curvature)) is not None:
                self.conditions.append(condition)
            self._spent_on_curvature += cost
            self._places.remove(place)
            self._places += _next_place(view, later, total - place.cost + cost)

    @cached_property
    def _places(self) -> list[_Place]:
        """The next place of each view. The one whose view has cost the least goes first."""
        views = curvature_views(self._problem, self._problem.orbits)
        return [place for view in views for place in _next_place(view, view.curvatures(), 0)]


class _Place(NamedTuple):
    """A curvature that is still to be computed. `total` is its cost together with the earlier ones of its view."""

    view: CurvatureView
    curvature: Curvature
    cost: float
    total: float
    later: Iterator[Curvature]


def _next_place(view: CurvatureView, curvatures: Iterator[Curvature], spent: float) -> list[_Place]:
    return [_Place(view, c, cost := view.cost(c), spent + cost, curvatures) for c in islice(curvatures, 1)]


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
