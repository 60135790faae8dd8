"""Many runs, each with a hard time limit, on local processes or on any executor."""

from __future__ import annotations

import os
import uuid
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import ExitStack
from dataclasses import asdict, dataclass
from functools import partial
from queue import SimpleQueue
from typing import Any, NamedTuple, TypeAlias, TypeVar, cast

from typing_extensions import NotRequired, TypedDict

from hypframe.base.errors import InputError
from hypframe.base.limits import Limits, current_limits
from hypframe.base.types import (
    ExtensionLike,
    SymPyValue,
)
from hypframe.base.warning import doubts_collected
from hypframe.experiments import documents
from hypframe.experiments.fingerprints import fingerprint
from hypframe.experiments.isolation import Outcome, Workers, packed, require_time_limit, run_isolated
from hypframe.experiments.journal import Journal
from hypframe.experiments.printed_keys import printed_key, solve_identity
from hypframe.operators.operator import Operator
from hypframe.operators.system import System
from hypframe.solvers.parts import SolverLike, StrategyLike, solver_from, strategy_from
from hypframe.solving.problems import ProblemLike
from hypframe.testing.families import Case

_Value = TypeVar("_Value")

ProblemsLike: TypeAlias = (
    System | Operator | Case | SymPyValue | Iterable[ProblemLike | Case] | Mapping[str, ProblemLike | Case]
)
"""One problem or `families.Case`, several of them, or a dict from names to them."""


class BatchRow(TypedDict):
    """One result of `solve_batch`, a plain dict.

    Attributes:
        name: The name of the problem.
        status: "ok", "error", "timeout" or "crash".
        answer: If the status is "ok", the JSON document of the command.
        message: Otherwise, what happened.
    """

    name: str
    status: str
    answer: NotRequired[dict[str, Any]]
    message: NotRequired[str]


class Job(NamedTuple):
    """A call whose result is JSON, the exact values that identify it, and its identity in `printed_keys`."""

    identity: object
    printed_identity: object
    call: Callable[[], object]


@dataclass(frozen=True)
class Schedule:
    """How the jobs of a batch run; see `solve_batch`."""

    timeout: float | None
    executor: Executor | None
    workers: int | None
    journal: str | os.PathLike[str] | None
    progress: bool | None

    def __post_init__(self) -> None:
        require_time_limit(self.timeout)
        if self.workers is not None and self.workers < 1:
            raise InputError(f"the number of workers must be positive, not {self.workers}")

    def run(self, jobs: Sequence[Job], fresh: bool) -> list[Outcome]:
        """The outcomes in the order of the jobs. With `fresh`, no process runs two of them."""
        from tqdm import tqdm

        journal = None if self.journal is None else Journal(self.journal)
        changed = sorted(asdict(current_limits()).items() - asdict(Limits()).items())
        timeout = float(self.timeout or 0)
        keys = [fingerprint((job.identity, timeout, changed)) for job in jobs]
        done: dict[str, Outcome] = {}
        for key, job in zip(keys, jobs, strict=True):
            if journal and (row := journal.find(key, printed_key(job.printed_identity, timeout, changed))):
                done[key] = Outcome(row["status"], row["value"])
        pending = {key: job for key, job in zip(keys, jobs, strict=True) if key not in done}
        with ExitStack() as stack:
            executor, run = self.executor, run_isolated
            if executor is None:
                executor, workers = (
                    stack.enter_context(ThreadPoolExecutor(self.workers or os.cpu_count())),
                    Workers(fresh),
                )
                stack.callback(workers.close)
                run = workers.run
            hidden = None if self.progress is None else not self.progress
            bar = stack.enter_context(
                tqdm(total=len(jobs), initial=len(jobs) - len(pending), unit="run", disable=hidden)
            )
            # as_completed would wait for ever for a future that an executor cancels as it shuts down.
            finished: SimpleQueue[Future[Outcome]] = SimpleQueue()
            futures = {}
            for key, job in pending.items():
                futures[future := _submitted(executor, run, packed(job.call), self.timeout)] = key
                stack.callback(future.cancel)
                future.add_done_callback(finished.put)
            for _ in futures:
                future = finished.get()
                done[futures[future]] = outcome = _outcome(future)
                if journal:
                    journal.add(futures[future], *outcome)
                bar.update()
        return [done[key] for key in keys]


def _submitted(executor: Executor, run: Callable[..., Outcome], *arguments: object) -> Future[Outcome]:
    try:
        # Dask takes equal calls for one, and answers with the earlier result. The ticket makes each call new.
        return executor.submit(_ticketed, uuid.uuid4().hex, run, *arguments)
    except Exception as error:  # a pool that has lost a worker refuses the remaining runs
        refused: Future[Outcome] = Future()
        refused.set_exception(error)
        return refused


def _ticketed(_ticket: str, run: Callable[..., Outcome], *arguments: object) -> Outcome:
    return run(*arguments)


def _outcome(future: Future[Outcome]) -> Outcome:
    if future.cancelled():
        return Outcome("crash", "the run was cancelled")
    error = future.exception()
    return future.result() if error is None else Outcome("crash", repr(error))


def solve_batch(
    problems: ProblemsLike,
    *,
    extension: ExtensionLike = True,
    strategy: StrategyLike = "auto",
    solver: SolverLike | None = None,
    timeout: float | None = 60,
    executor: Executor | None = None,
    workers: int | None = None,
    journal: str | os.PathLike[str] | None = None,
    progress: bool | None = None,
) -> list[BatchRow]:
    """Solve many problems as `hypframe solve` does. A run that fails is a row, and the others go on.

    Args:
        problems: A list of problems, or a dict from names to problems.
        extension: As for `hypergeometric_solutions`.
        strategy: Likewise; it applies to the hypergeometric solutions, and so does `solver`.
        solver: Likewise.
        timeout: The hard limit for each run, in seconds.
        executor: Any `concurrent.futures.Executor`; by default, local processes.
        workers: The number of local processes; by default, one for each core.
        journal: A file that receives each row as it finishes. Runs already in it are not repeated,
            unless they crashed.
        progress: Whether to show a progress bar; by default, only on a terminal.

    Returns:
        For each problem a dict with its "name" and a "status": "ok" with an "answer" in the JSON
        format of the command, or "error", "timeout" or "crash" with a "message". A run that was
        cancelled or lost its worker is a "crash".

    Examples:
        >>> [row["status"] for row in solve_batch(["a(n+1) = 2a(n)", "a(n+1) = a(n)^2"])]
        ['ok', 'error']
    """
    named = named_problems(problems)
    is_default = strategy == "auto" and solver is None
    parts = {} if is_default else {"strategy": strategy_from(strategy), "solver": solver and solver_from(solver)}
    jobs = [
        Job(
            ("solve", problem, extension, *parts.values()),
            solve_identity(problem, extension) if is_default else None,
            partial(_answer, problem, extension, **parts),
        )
        for problem in map(unwrapped, named.values())
    ]
    outcomes = Schedule(timeout, executor, workers, journal, progress).run(jobs, fresh=False)
    return [
        BatchRow(name=name, status=status, answer=value)
        if status == "ok"
        else BatchRow(name=name, status=status, message=value)
        for name, (status, value) in zip(named, outcomes, strict=True)
    ]


def _answer(problem: ProblemLike, extension: ExtensionLike, **parts: Any) -> dict[str, Any]:
    with doubts_collected() as doubts:
        document = documents.solve(problem, extension=extension, **parts).document()
    return document | ({"warnings": doubts} if doubts else {})


def named_problems(problems: ProblemsLike) -> dict[str, ProblemLike | Case]:
    """A dict keeps its names; a case has one; text is its own, and anything else is numbered."""
    if isinstance(problems, Mapping):
        return distinctly_named((str(name), problem) for name, problem in problems.items())
    is_single = isinstance(problems, (str, System, Operator, Case)) or hasattr(problems, "free_symbols")
    listed = cast("Iterable[ProblemLike | Case]", [problems] if is_single else problems)
    return distinctly_named(
        (
            problem.name if isinstance(problem, Case) else problem if isinstance(problem, str) else f"problem {n}",
            problem,
        )
        for n, problem in enumerate(listed, 1)
    )


def distinctly_named(pairs: Iterable[tuple[str, _Value]]) -> dict[str, _Value]:
    """A name that is taken gains the position, so that no value replaces another."""
    named: dict[str, _Value] = {}
    for number, (name, value) in enumerate(pairs, 1):
        free = name
        while free in named:
            free += f" ({number})"
        named[free] = value
    return named


def unwrapped(problem: ProblemLike | Case) -> ProblemLike:
    return problem.problem if isinstance(problem, Case) else problem
