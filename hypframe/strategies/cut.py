"""The protocol of a cut: a part of step BP1 that is smaller than a strategy."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from typing_extensions import Protocol

from hypframe.core.orbits import Orbit
from hypframe.core.problem import Problem
from hypframe.core.sieve import Alternatives
from hypframe.strategies.bounds import OrbitBounds


class Cut(Protocol):
    """A part that removes candidates from Versions I, II and III. Override either method, or both."""

    def narrow(self, problem: Problem, bounds: OrbitBounds) -> OrbitBounds:
        """Sharper bounds for one orbit."""
        return bounds

    def conditions(self, problem: Problem, orbits: Sequence[Orbit]) -> Iterable[Alternatives]:
        """Conditions that link the local types of different orbits; every solution satisfies each."""
        return ()
