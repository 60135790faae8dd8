"""One row of a comparison, and what is said about a list of them."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterable

_WIDEST = 40  # characters of a name in the terminal


@dataclasses.dataclass(frozen=True)
class Run:
    """One problem under one strategy and solver. The counts are those of `Statistics`.

    Attributes:
        problem: The name of the problem.
        strategy: The label of the strategy.
        solver: The label of the solver.
        solutions: The number of solutions, or of factors.
        bp1_seconds: The median time in step BP1; likewise `bp2_seconds` and `bp3_seconds`.
        status: "ok"; or "timeout", "crash" or "error", with a `message` and no measurements.
        seconds: The median time of a whole solve, between `fastest` and `slowest`.
        peak_mb: The peak resident memory of the process.
        space: A digest of the solution space.
        agrees: Whether all finished runs of this problem, and its known answer, give this space.
    """

    problem: str
    strategy: str
    solver: str
    status: str
    message: str = ""
    solutions: int | None = None
    candidates: int | None = None
    generated: int | None = None
    after_bp2: int | None = None
    solver_calls: int | None = None
    duplicates: int | None = None
    bp1_seconds: float | None = None
    bp2_seconds: float | None = None
    bp3_seconds: float | None = None
    seconds: float | None = None
    fastest: float | None = None
    slowest: float | None = None
    peak_mb: float | None = None
    space: str | None = None
    agrees: bool | None = None


def failures(runs: Iterable[Run]) -> list[Run]:
    return [run for run in runs if run.status in ("error", "crash")]


def alarm_text(runs: Iterable[Run]) -> str:
    """Names the problems on which runs disagree; empty if there are none."""
    names = dict.fromkeys(run.problem for run in runs if run.agrees is False)
    return f"DISAGREEMENT: different solution spaces for {', '.join(names)}" if names else ""


def printable(text: str, width: int = _WIDEST) -> str:
    text = "".join(character if character.isprintable() else " " for character in text)
    return text if len(text) <= width else text[: width - 1] + "…"
