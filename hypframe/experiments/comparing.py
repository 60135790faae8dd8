"""Running every strategy, bound depth and solver on every problem."""

from __future__ import annotations

import dataclasses
import os
import warnings
from collections.abc import Mapping, Sequence
from concurrent.futures import Executor
from functools import partial
from statistics import median
from time import perf_counter
from typing import Any

from hypframe.base.errors import DisagreementWarning, InputError
from hypframe.base.types import (
    ExtensionLike,
)
from hypframe.experiments.batches import Job, ProblemsLike, Schedule, distinctly_named, named_problems, unwrapped
from hypframe.experiments.isolation import peak_megabytes
from hypframe.experiments.printed_keys import compare_identity, digest
from hypframe.experiments.runs import Run, alarm_text
from hypframe.experiments.tables import Comparison
from hypframe.solvers.parts import SolverLike, StrategyLike, solver_from, strategy_from
from hypframe.solving.problems import as_problem
from hypframe.solving.results import standard_forms
from hypframe.solving.solutions import solutions_of
from hypframe.testing.families import Case


def compare(
    problems: ProblemsLike,
    strategies: StrategyLike | Sequence[StrategyLike] | Mapping[str, StrategyLike] = ("I", "II", "III"),
    *,
    depths: Sequence[int] | None = None,
    solvers: SolverLike | Sequence[SolverLike] | Mapping[str, SolverLike] = ("modular",),
    extension: ExtensionLike = False,
    repeats: int = 3,
    timeout: float | None = 60,
    executor: Executor | None = None,
    workers: int | None = None,
    journal: str | os.PathLike[str] | None = None,
    progress: bool | None = None,
) -> Comparison:
    """Measure each combination on each problem, in a fresh process, and check that the answers agree.

    Args:
        problems: A problem, a list, or a dict from names to problems. A `families.Case` is also
            checked against its known answer.
        strategies: Names or objects, as `hypergeometric_solutions` takes them; a dict gives labels.
        depths: Run each strategy that has a `depth` at each of these.
        solvers: Like `strategies`.
        extension: As for `hypergeometric_solutions`.
        repeats: Times are medians over this many runs.
        timeout: The hard limit in seconds for one combination, with all its repeats.
        executor: See `solve_batch`.
        workers: See `solve_batch`. Use 1 for undisturbed times.
        journal: See `solve_batch`.
        progress: See `solve_batch`.

    Warns:
        DisagreementWarning: If two runs on one problem found different spaces.

    Examples:
        >>> table = compare("a(n+2) = a(n+1) + 2a(n)", ["II", "III"], repeats=1)
        >>> [(run.strategy, run.solutions) for run in table], table.agree
        ([('II', 2), ('III', 2)], True)
    """
    if not isinstance(repeats, int) or repeats < 1:
        raise InputError(f"the number of repeats must be a positive integer, not {repeats!r}")
    named = named_problems(problems)
    variants = [v for label, s in _labelled(strategies) for v in _at_depths(label, strategy_from(s), depths)]
    engines = [(label, solver_from(solver)) for label, solver in _labelled(solvers)]
    grid = [(name, variant, engine) for name in named for variant in variants for engine in engines]
    jobs = [_job(name, unwrapped(named[name]), variant, engine, extension, repeats) for name, variant, engine in grid]
    outcomes = Schedule(timeout, executor, workers, journal, progress).run(jobs, fresh=True)
    runs = [
        Run(name, strategy, solver, status, **(value if status == "ok" else {"message": value}))
        for (name, (strategy, _), (solver, _)), (status, value) in zip(grid, outcomes, strict=True)
    ]
    comparison = Comparison([_judged(run, runs, named[run.problem], extension) for run in runs])
    if not comparison.agree:
        warnings.warn(alarm_text(comparison), DisagreementWarning, stacklevel=2)
    return comparison


def _job(
    name: str, problem: Any, strategy: tuple[str, Any], solver: tuple[str, Any], extension: Any, repeats: int
) -> Job:
    arguments = name, problem, strategy, solver, extension, repeats
    call = partial(_measure, problem, strategy[1], solver[1], extension, repeats)
    return Job(("compare", *arguments), compare_identity(*arguments), call)


def _labelled(parts: Any) -> list[tuple[str, Any]]:
    if isinstance(parts, Mapping):
        pairs = [(str(label), part) for label, part in parts.items()]
    else:
        listed = parts if isinstance(parts, (list, tuple)) else [parts]
        pairs = [(p if isinstance(p, str) else getattr(p, "__name__", type(p).__name__), p) for p in listed]
    return list(distinctly_named(pairs).items())


def _at_depths(label: str, strategy: Any, depths: Sequence[int] | None) -> list[tuple[str, Any]]:
    if not depths or "depth" not in getattr(strategy, "__dataclass_fields__", ()):
        return [(label, strategy)]
    return [
        (f"{label}+M{depth}" if depth > 1 else label, dataclasses.replace(strategy, depth=depth)) for depth in depths
    ]


def _measure(problem: Any, strategy: Any, solver: Any, extension: Any, repeats: int) -> dict[str, Any]:
    given, totals, steps = as_problem(problem), [], []
    for _ in range(repeats):
        start = perf_counter()
        solutions = solutions_of(given, strategy, extension, solver)
        totals.append(perf_counter() - start)
        steps.append(solutions.statistics.seconds)
    counts = {name: value for name, value in dataclasses.asdict(solutions.statistics).items() if name != "seconds"}
    times = {f"{step.lower()}_seconds": median(seconds[step] for seconds in steps) for step in steps[0]}
    spread = {"seconds": median(totals), "fastest": min(totals), "slowest": max(totals), "peak_mb": peak_megabytes()}
    return {"solutions": len(solutions), **counts, **times, **spread, "space": digest(standard_forms(solutions))}


def _judged(run: Run, runs: Sequence[Run], problem: Any, extension: Any) -> Run:
    if run.status != "ok":
        return run
    agrees = all(other.space == run.space for other in runs if other.problem == run.problem and other.status == "ok")
    if isinstance(problem, Case) and isinstance(extension, bool):
        agrees &= run.solutions == (problem.closure if extension else problem.solutions)
    return dataclasses.replace(run, agrees=agrees)
