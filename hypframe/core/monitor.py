"""What a run counts, and the events that explanations and progress reports listen to."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from time import perf_counter

from hypframe.core.candidate import Candidate
from hypframe.core.expansion import Exponent, Fit
from hypframe.core.orbits import Orbit
from hypframe.core.problem import Problem


@dataclass
class Statistics:
    """The work behind a result, summed over all fields of constants that were searched.

    Attributes:
        candidates: The candidates A/B before step BP2, counted without being built.
        generated: Those that passed the constraints on local types, and were built.
        after_bp2: The pairs (c, A/B) after step BP2.
        solver_calls: Calls of the polynomial solver.
        duplicates: Solutions found that depend on earlier ones.
        seconds: The time in each of "BP1", "BP2" and "BP3".
    """

    candidates: int = 0
    generated: int = 0
    after_bp2: int = 0
    solver_calls: int = 0
    duplicates: int = 0
    seconds: dict[str, float] = field(default_factory=lambda: {"BP1": 0.0, "BP2": 0.0, "BP3": 0.0})


class Monitor:
    """Keeps the statistics of one run. Subclasses also look at the events."""

    prunes = True

    def __init__(self) -> None:
        self.statistics = Statistics()
        self._step: str | None = None
        self._since = 0.0

    def enter(self, step: str | None) -> None:
        """Charge the time from now on to `step`."""
        now = perf_counter()
        if self._step:
            self.statistics.seconds[self._step] += now - self._since
        self._step, self._since = step, now

    def ranges(self, problem: Problem, orbits: Sequence[Orbit], types: Sequence[range], count: int) -> None:
        """A strategy is about to list `count` candidates with these local types."""
        self.statistics.candidates += count

    def built(self, problem: Problem, candidate: Candidate) -> None:
        """A candidate reached step BP2."""
        self.statistics.generated += 1
        self.statistics.candidates = max(self.statistics.candidates, self.statistics.generated)

    def fate(self, exponent: Exponent, fit: Fit, found: int | None, new: int) -> None:
        """The last candidate fits an exponent. `found` is None if its degree bound is negative."""
        self.statistics.duplicates += (found or 0) - new
