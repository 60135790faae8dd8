"""The protocol of step BP1."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterable

from typing_extensions import Protocol

from hypframe.core.candidate import Candidate
from hypframe.core.problem import Problem
from hypframe.core.sieve import Sieve


class CandidateStrategy(Protocol):
    """Step BP1: the candidates A/B.

    Attributes:
        exhaustive: Whether the engine goes on after the solutions found fill the dimension.
    """

    exhaustive: bool = False

    @abstractmethod
    def candidates(self, problem: Problem, sieve: Sieve) -> Iterable[Candidate]:
        """Enough candidates that the solutions over them span all solutions, lazily."""
