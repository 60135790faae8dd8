"""Running every strategy, bound depth, solver and expansion on every problem."""

from __future__ import annotations

import dataclasses
import os
import warnings
from collections.abc import Mapping, Sequence
from concurrent.futures import Executor
from functools import partial
from itertools import product
from statistics import median
from time import perf_counter
from typing import Any, NamedTuple

from hypframe.base.errors import DisagreementWarning, InputError
from hypframe.base.types import (
    ExtensionLike,
)
from hypframe.experiments.batches import Job, ProblemsLike, Schedule, distinctly_named, named_problems, unwrapped
from hypframe.experiments.isolation import peak_megabytes
from hypframe.experiments.printed_keys import compare_identity, digest
from hypframe.experiments.runs import Run, alarm_text
from hypframe.experiments.tables import Comparison
from hypframe.solvers.parts import (
    ExpansionLike,
    SolverLike,
    StrategyLike,
    cut_name,
    expansion_from,
    solver_from,
    strategy_from,
)
from hypframe.solving.problems import ProblemLike, as_problem
from hypframe.solving.results import standard_forms
from hypframe.solving.solutions import solutions_of
from hypframe.testing.families import Case


def compare(
    problems: ProblemsLike,
    strategies: StrategyLike | Sequence[StrategyLike] | Mapping[str, StrategyLike] = ("I", "II", "III"),
    *,
    depths: Sequence[int] | None = None,
    solvers: SolverLike | Sequence[SolverLike] | Mapping[str, SolverLike] = ("modular",),
    expansions: ExpansionLike | Sequence[ExpansionLike | None] | Mapping[str, ExpansionLike | None] | None = None,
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
        expansions: Likewise; None is the field's own. Their labels follow those of the solvers, after a slash.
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
    variants = [
        v for part in _labelled(strategies) for v in _at_depths(part._replace(part=strategy_from(part.part)), depths)
    ]
    engines = [solver._replace(part=solver_from(solver.part)) for solver in _labelled(solvers)]
    places = [e._replace(part=e.part and expansion_from(e.part)) for e in _labelled(expansions)]
    grid = list(product(named, variants, engines, places))
    jobs = [_job(name, unwrapped(named[name]), parts, extension, repeats) for name, *parts in grid]
    outcomes = Schedule(timeout, executor, workers, journal, progress).run(jobs, fresh=True)
    runs = [
        Run(
            name,
            strategy.label,
            solver.label if expansions is None else f"{solver.label}/{expansion.label}",
            status,
            **(value if status == "ok" else {"message": value}),
        )
        for (name, strategy, solver, expansion), (status, value) in zip(grid, outcomes, strict=True)
    ]
    comparison = Comparison([_judged(run, runs, named[run.problem], extension) for run in runs])
    if not comparison.agree:
        warnings.warn(alarm_text(comparison), DisagreementWarning, stacklevel=2)
    return comparison


class _Labelled(NamedTuple):
    """`key` is the name of the part in a journal, which does not show its options."""

    label: str
    key: str
    part: Any


def _job(name: str, problem: ProblemLike, parts: Sequence[_Labelled], extension: ExtensionLike, repeats: int) -> Job:
    strategy, solver, expansion = parts
    arguments = name, problem, (strategy.key, strategy.part), (solver.key, solver.part), extension, repeats
    call = partial(_measure, problem, strategy.part, solver.part, expansion.part, extension, repeats)
    if expansion.part is not None:
        return Job(("compare", *arguments, (expansion.key, expansion.part)), None, call)
    return Job(("compare", *arguments), compare_identity(*arguments), call)


def _labelled(parts: object) -> list[_Labelled]:
    if isinstance(parts, Mapping):
        return [
            _Labelled(label, label, part)
            for label, part in distinctly_named((str(k), v) for k, v in parts.items()).items()
        ]
    listed = parts if isinstance(parts, (list, tuple)) else [parts]
    labels = distinctly_named((_name(part) + _options(part), part) for part in listed)
    keys = distinctly_named((_name(part), part) for part in listed)
    return list(map(_Labelled, labels, keys, listed))


def _name(part: object) -> str:
    return "own" if part is None else part if isinstance(part, str) else getattr(part, "__name__", type(part).__name__)


def _options(part: object) -> str:
    """As in the name "III+M2+growth"."""
    if isinstance(part, (str, type)):
        return ""
    depth, cuts = getattr(part, "depth", 1), getattr(part, "cuts", ())
    names = [cut_name(cut) for cut in cuts] if isinstance(cuts, (list, tuple)) else []
    return "".join(f"+{name}" for name in [f"M{depth}"] * (isinstance(depth, int) and depth > 1) + names)


def _at_depths(strategy: _Labelled, depths: Sequence[int] | None) -> list[_Labelled]:
    label, key, part = strategy
    if not depths or "depth" not in getattr(part, "__dataclass_fields__", ()):
        return [strategy]
    suffixes = {depth: f"+M{depth}" * (depth > 1) for depth in depths}
    return [_Labelled(label + suffixes[d], key + suffixes[d], dataclasses.replace(part, depth=d)) for d in depths]


def _measure(
    problem: ProblemLike,
    strategy: StrategyLike,
    solver: SolverLike,
    expansion: ExpansionLike | None,
    extension: ExtensionLike,
    repeats: int,
) -> dict[str, object]:
    given, totals, steps = as_problem(problem), [], []
    for _ in range(repeats):
        start = perf_counter()
        solutions = solutions_of(given, strategy, extension, solver, expansion)
        totals.append(perf_counter() - start)
        steps.append(solutions.statistics.seconds)
    counts = {name: value for name, value in dataclasses.asdict(solutions.statistics).items() if name != "seconds"}
    times = {f"{step.lower()}_seconds": median(seconds[step] for seconds in steps) for step in steps[0]}
    spread = {"seconds": median(totals), "fastest": min(totals), "slowest": max(totals), "peak_mb": peak_megabytes()}
    return {"solutions": len(solutions), **counts, **times, **spread, "space": digest(standard_forms(solutions))}


def _judged(run: Run, runs: Sequence[Run], problem: object, extension: ExtensionLike) -> Run:
    if run.status != "ok":
        return run
    agrees = all(other.space == run.space for other in runs if other.problem == run.problem and other.status == "ok")
    if isinstance(problem, Case) and isinstance(extension, bool):
        agrees &= run.solutions == (problem.closure if extension else problem.solutions)
    return dataclasses.replace(run, agrees=agrees)
