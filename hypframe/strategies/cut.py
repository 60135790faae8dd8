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
        """Sharper bounds for the orbit `bounds.orbit`, usually `bounds.meet(...)`. By default, `bounds` itself.

        Every solution must satisfy the result.
        """
        return bounds

    def conditions(self, problem: Problem, orbits: Sequence[Orbit]) -> Iterable[Alternatives]:
        """Conditions that link the local types of different orbits; every solution satisfies each. By default, none.

        A condition is a list of alternatives, of which at least one holds. An alternative is a list of
        `Constraint`s that all hold, each with one weight for each of `orbits`.
        """
        return ()
