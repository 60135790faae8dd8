"""Telling a caller how far a long run has come."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple

from hypframe.base.errors import InputError
from hypframe.core.problem import Problem


class Progress(NamedTuple):
    """Where a search stands: sent when the engine starts on a system, and for each candidate.

    Attributes:
        operator_order: The order of the operator that is being searched, or the dimension of the system.
        factor_order: The order of the factors that are sought: 1 for hypergeometric solutions, and 0 while
            all orders are tested at once.
        dimension: The dimension of the system that is solved for them.
        candidates: The candidates that have been built so far; for the order 0, the terms of a series.
    """

    operator_order: int
    factor_order: int
    dimension: int
    candidates: int


_LISTENER: ContextVar[Callable[[Progress], None] | None] = ContextVar("progress", default=None)


@contextmanager
def reporting(listener: Callable[[Progress], None] | None) -> Iterator[None]:
    """Send the progress of all runs in this block to `listener`."""
    if listener is not None and not callable(listener):
        raise InputError(f"progress must be a function that takes a Progress, not {listener!r}")
    token = _LISTENER.set(listener)
    try:
        yield
    finally:
        _LISTENER.reset(token)


def report(problem: Problem, candidates: int, factor_order: int | None = None) -> None:
    if listener := _LISTENER.get():
        source, power = problem.as_exterior_power()
        listener(
            Progress(source.dimension, power if factor_order is None else factor_order, problem.dimension, candidates)
        )
