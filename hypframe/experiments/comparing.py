"""Running every strategy, bound depth, solver and expansion on every problem."""

from __future__ import annotations

import dataclasses
import os
import warnings
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import Executor
from functools import partial
from itertools import product
from statistics import median
from time import perf_counter
from typing import Any, Literal, NamedTuple

from hypframe.base.errors import DisagreementWarning, InputError
from hypframe.base.types import (
    ExtensionLike,
)
from hypframe.core.field import DifferenceField
from hypframe.core.monitor import Monitor, Statistics
from hypframe.experiments.batches import Job, ProblemsLike, Schedule, distinctly_named, named_problems, unwrapped
from hypframe.experiments.isolation import peak_megabytes
from hypframe.experiments.printed_keys import compare_identity, digest
from hypframe.experiments.runs import Run, alarm_text
from hypframe.experiments.tables import Comparison
from hypframe.operators.factors.beke import Unfinished
from hypframe.operators.factors.factoring import prepared
from hypframe.operators.operator import Operator, operator_of
from hypframe.operators.system import System
from hypframe.reading.equations import Recurrence
from hypframe.reading.operators import recurrence_operator
from hypframe.solvers.parts import (
    ExpansionLike,
    Parts,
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
    task: Literal["solve", "factor"] = "solve",
    field: DifferenceField | None = None,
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
        task: "solve" for hypergeometric solutions, or "factor" for `factor`. Factorisations agree if their factors
            have the same orders, and the count of `solutions` is then that of the factors.
        field: The `DifferenceField` of bare matrices, and of operators in text.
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
    if task not in _TASKS:
        raise InputError(f"there is no task {task!r}; use {' or '.join(_TASKS)}")
    named = named_problems(problems)
    question = _Question(task, field, extension, repeats)
    variants = [
        v for part in _labelled(strategies) for v in _at_depths(part._replace(part=strategy_from(part.part)), depths)
    ]
    engines = [solver._replace(part=solver_from(solver.part)) for solver in _labelled(solvers)]
    places = [e._replace(part=e.part and expansion_from(e.part)) for e in _labelled(expansions)]
    grid = list(product(named, variants, engines, places))
    jobs = [_job(name, unwrapped(named[name]), parts, question) for name, *parts in grid]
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
    comparison = Comparison(
        [_judged(run, runs, named[run.problem] if task == "solve" else None, extension) for run in runs]
    )
    if not comparison.agree:
        warnings.warn(alarm_text(comparison), DisagreementWarning, stacklevel=2)
    return comparison


class _Labelled(NamedTuple):
    """`key` is the name of the part in a journal, which does not show its options."""

    label: str
    key: str
    part: Any


class _Question(NamedTuple):
    """What all runs of a comparison share."""

    task: str
    field: DifferenceField | None
    extension: ExtensionLike
    repeats: int


def _job(name: str, problem: ProblemLike, parts: Sequence[_Labelled], question: _Question) -> Job:
    (strategy, solver, expansion), (task, field, extension, repeats) = parts, question
    arguments = name, problem, (strategy.key, strategy.part), (solver.key, solver.part), extension, repeats
    call = partial(_measure, problem, Parts(strategy.part, solver.part, expansion.part), question)
    # A journal knows a run by its identity, so an option joins that only where it is used.
    options: list[object] = [(expansion.key, expansion.part)] * (expansion.part is not None)
    options += [(task, field)] * (task != "solve" or field is not None)
    return Job(("compare", *arguments, *options), None if options else compare_identity(*arguments), call)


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


class _Found(NamedTuple):
    """`normal_form` is computed when the clock has stopped. It is the same for all right answers."""

    size: int
    statistics: Statistics
    normal_form: Callable[[], list[str]]


def _solved(given: System | Operator | Recurrence, parts: Parts, extension: ExtensionLike) -> _Found:
    solutions = solutions_of(given, parts.strategy, extension, parts.solver, parts.expansion)
    return _Found(len(solutions), solutions.statistics, partial(standard_forms, solutions))


def _factored(given: System | Operator | Recurrence, parts: Parts, extension: ExtensionLike) -> _Found:
    """The orders of the factors are unique, by the theorem of Jordan and Hölder."""
    if isinstance(given, System):
        raise InputError("a system has no factors; Operator.from_system gives an operator")
    operator = given if isinstance(given, Operator) else operator_of(*recurrence_operator(given))
    (_, _, coefficients), closure, search = prepared(operator, extension, None, *parts)
    monitor = Monitor()
    try:
        factors = dataclasses.replace(search, monitor=monitor).factorisation(coefficients, closure)
    except Unfinished as stop:
        raise stop.cause from None
    return _Found(len(factors), monitor.statistics, lambda: sorted(str(len(factor) - 1) for factor in factors))


_TASKS = {"solve": _solved, "factor": _factored}


def _measure(problem: ProblemLike, parts: Parts, question: _Question) -> dict[str, object]:
    given, totals, steps = as_problem(problem, question.field), [], []
    for _ in range(question.repeats):
        start = perf_counter()
        found = _TASKS[question.task](given, parts, question.extension)
        totals.append(perf_counter() - start)
        steps.append(found.statistics.seconds)
    counts = {name: value for name, value in dataclasses.asdict(found.statistics).items() if name != "seconds"}
    times = {f"{step.lower()}_seconds": median(seconds[step] for seconds in steps) for step in steps[0]}
    spread = {"seconds": median(totals), "fastest": min(totals), "slowest": max(totals), "peak_mb": peak_megabytes()}
    return {"solutions": found.size, **counts, **times, **spread, "space": digest(found.normal_form())}


def _judged(run: Run, runs: Sequence[Run], problem: object, extension: ExtensionLike) -> Run:
    if run.status != "ok":
        return run
    agrees = all(other.space == run.space for other in runs if other.problem == run.problem and other.status == "ok")
    if isinstance(problem, Case) and isinstance(extension, bool):
        agrees &= run.solutions == (problem.closure if extension else problem.solutions)
    return dataclasses.replace(run, agrees=agrees)
