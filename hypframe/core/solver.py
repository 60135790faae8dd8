"""The protocol of step BP3."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Sequence

from typing_extensions import Protocol

from hypframe.algebra import Element
from hypframe.core.orbits import Ratio
from hypframe.core.problem import Problem


class PolySolver(Protocol):
    """Step BP3: linear algebra."""

    @abstractmethod
    def solve(self, problem: Problem, ratio: Ratio, degrees: tuple[int, ...]) -> Sequence[Sequence[Element]]:
        """A basis of the polynomial P within `degrees` for which hyp(ratio)·P is a solution."""
