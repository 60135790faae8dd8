"""Many runs, each with a hard time limit, on local processes or on any executor."""

from __future__ import annotations

import hashlib
import os
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import Executor, ThreadPoolExecutor, as_completed
from contextlib import ExitStack
from dataclasses import asdict, dataclass
from functools import partial
from typing import Any, NamedTuple

from hypframe import documents
from hypframe.errors import InputError
from hypframe.experiments.isolation import Outcome, Workers, packed, require_time_limit, run_isolated
from hypframe.experiments.journal import Journal
from hypframe.families import Case
from hypframe.limiting import Limits, current_limits
from hypframe.operators.operator import Operator
from hypframe.system import System


class Job(NamedTuple):
    """A call whose result is JSON, and what identifies it when a batch resumes."""

    identity: Any
    call: Callable[[], Any]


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
        keys = [digest((job.identity, float(self.timeout or 0), changed)) for job in jobs]
        done = {key: Outcome(row["status"], row["value"]) for key, row in (journal.rows if journal else {}).items()}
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
            futures = {}
            for key, job in pending.items():
                futures[future := executor.submit(run, packed(job.call), self.timeout)] = key
                stack.callback(future.cancel)
            for future in as_completed(futures):
                error = future.exception()
                done[futures[future]] = outcome = future.result() if error is None else Outcome("crash", repr(error))
                if journal:
                    journal.add(futures[future], *outcome)
                bar.update()
        return [done[key] for key in keys]


def solve_batch(
    problems: Any,
    *,
    extension: Any = True,
    timeout: float | None = 60,
    executor: Executor | None = None,
    workers: int | None = None,
    journal: str | os.PathLike[str] | None = None,
    progress: bool | None = None,
) -> list[dict[str, Any]]:
    """Solve many problems as `hypframe solve` does. A run that fails is a row, and the others go on.

    Args:
        problems: A list of problems, or a dict from names to problems.
        extension: As for `hypergeometric_solutions`.
        timeout: The hard limit for each run, in seconds.
        executor: Any `concurrent.futures.Executor`; by default, local processes.
        workers: The number of local processes; by default, one for each core.
        journal: A file that receives each row as it finishes. Runs already in it are not repeated.
        progress: Whether to show a progress bar; by default, only on a terminal.

    Returns:
        For each problem a dict with its "name" and a "status": "ok" with an "answer" in the JSON
        format of the command, or "error", "timeout" or "crash" with a "message".
    """
    named = named_problems(problems)
    jobs = [
        Job(("solve", describe(p), str(extension)), partial(_answer, unwrapped(p), extension)) for p in named.values()
    ]
    outcomes = Schedule(timeout, executor, workers, journal, progress).run(jobs, fresh=False)
    return [
        {"name": name, "status": status, "answer" if status == "ok" else "message": value}
        for name, (status, value) in zip(named, outcomes, strict=True)
    ]


def _answer(problem: Any, extension: Any) -> dict[str, Any]:
    return documents.solve(problem, extension=extension).document()


def named_problems(problems: Any) -> dict[str, Any]:
    """A dict keeps its names; a case has one; text is its own, and anything else is numbered."""
    if isinstance(problems, Mapping):
        return {str(name): problem for name, problem in problems.items()}
    is_single = isinstance(problems, (str, System, Operator, Case)) or hasattr(problems, "free_symbols")
    named: dict[str, Any] = {}
    for number, problem in enumerate([problems] if is_single else problems, 1):
        name = (
            problem.name if isinstance(problem, Case) else problem if isinstance(problem, str) else f"problem {number}"
        )
        named[f"{name} ({number})" if name in named else name] = problem
    return named


def unwrapped(problem: Any) -> Any:
    return problem.problem if isinstance(problem, Case) else problem


def describe(value: Any) -> Any:
    """Something that is the same for the same problem or part in every process."""
    value = unwrapped(value)
    if isinstance(value, (System, Operator)):
        ring, data = value._ring, value._matrix if isinstance(value, System) else value._ore
        return str(value) if ring.degree > 1 else repr((data, ring.images(1), type(value.field).__qualname__))
    if isinstance(value, (list, tuple)):
        return [describe(item) for item in value]
    if repr(value) == object.__repr__(value) or hasattr(value, "__dataclass_fields__"):
        return type(value).__qualname__, {name: describe(item) for name, item in getattr(value, "__dict__", {}).items()}
    return getattr(value, "__qualname__", None) or repr(value)


def digest(value: Any) -> str:
    return hashlib.sha256(repr(value).encode(errors="backslashreplace")).hexdigest()[:24]
