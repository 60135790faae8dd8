"""How a check says that a law is broken."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from hypframe.base.errors import ConformanceError, FieldError
from hypframe.core.problem import term_count
from hypframe.solving.problems import exact_problem
from hypframe.testing.families import Case
from hypframe.testing.runs import LeftOut

_LONGEST_SHOWN = 60  # terms


def require(holds: object, name: str, example: str) -> None:
    if not holds:
        raise ConformanceError(f"the law of {name} is broken: {example}", name)


@contextmanager
def law(name: str, example: object) -> Iterator[None]:
    """An exception in the user's code breaks the law under test."""
    try:
        yield
    except (ConformanceError, LeftOut):
        raise
    except Exception as error:
        if isinstance(error, FieldError) and (own := vars(error).get("law")):
            raise ConformanceError(f"the law of {own} is broken: {error}", own) from error
        raise ConformanceError(f"the law of {name} is broken: {error!r} at {example}", name) from error


@contextmanager
def on_problem(case: Case) -> Iterator[None]:
    """An error gets the problem, which is costly to print. A long one goes by its name."""
    try:
        yield
    except ConformanceError as error:
        problem, _ = exact_problem(case.problem)
        is_long = problem and term_count(problem) > _LONGEST_SHOWN
        error.args = (f"{error}, for {f'the case {case.name!r}' if is_long else case.problem}",)
        raise
