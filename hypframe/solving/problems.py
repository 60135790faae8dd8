"""From whatever the user passes to a problem for the engine."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, TypeAlias

from hypframe.algebra import Ring
from hypframe.algebra.difference.first_order import Equation, first_order
from hypframe.base.errors import InputError
from hypframe.base.types import EquationsLike, ExtensionLike, MatrixLike
from hypframe.core.field import DifferenceField
from hypframe.core.problem import Problem
from hypframe.operators.operator import Operator, exact_operator, operator_of, operator_problem, require_same_field
from hypframe.operators.system import System, exact_system, system_problem
from hypframe.reading.equations import Recurrence, read_recurrence
from hypframe.reading.extensions import constants_for
from hypframe.reading.matrices import is_expression_text, is_matrix_value
from hypframe.reading.operators import recurrence_operator
from hypframe.solving.results import View

ProblemLike: TypeAlias = System | Operator | MatrixLike | EquationsLike
"""A `System`, an `Operator` or its text, a matrix, or equations."""


def as_problem(value: Any, field: DifferenceField | None = None) -> System | Operator | Recurrence:
    """Tell matrices from equations, and read them."""
    if isinstance(value, Recurrence):
        return value
    if isinstance(value, (System, Operator)):
        require_same_field(value.field, field)
        return value
    if is_expression_text(value):
        operator = Operator(value, field)
        if operator.order < 1:
            raise InputError("this is no recurrence, no operator in S or τ, and no matrix such as [[x]]")
        return operator
    if is_matrix_value(value):
        return System(value, field)
    require_same_field(None, field)
    return read_recurrence(value)


def exact_problem(value: ProblemLike | Recurrence, field: DifferenceField | None = None) -> tuple[Problem | None, View]:
    """The problem for the engine, or None if it has no solution but zero."""
    given = as_problem(value, field)
    if isinstance(given, System):
        return system_problem(given), View(is_scalar=False)
    if isinstance(given, Recurrence):
        if given.forcing or given.initial:
            cause = "is not homogeneous" if given.forcing else "has initial values"
            raise InputError(
                f"this recurrence {cause}, so it has no space of hypergeometric solutions; "
                "ask for its closed form, with rsolve or a plain solve command"
            )
        if len(given.unknowns) > 1 or len(given.equations) > 1:
            return first_order_problem(given.field, given.ring, given.equations, given.unknowns)
        given = operator_of(*recurrence_operator(given))
    return operator_problem(given), View(is_scalar=True)


def first_order_problem(
    field: DifferenceField, ring: Ring, equations: Sequence[Equation], unknowns: Sequence[str]
) -> tuple[Problem | None, View]:
    """`exact_problem` of coupled homogeneous equations."""
    matrix, _, readout, _, _ = first_order(equations, unknowns, ring)
    is_whole = readout == [{j: 1} for j in range(len(matrix))]
    problem = Problem.from_matrix(field, ring, matrix) if matrix else None
    return problem, View(len(unknowns) == 1, None if is_whole else readout)


def reading_of(given: System | Operator | Recurrence) -> object:
    """What prints as the way in which the input was read."""
    if isinstance(given, Recurrence):
        return given.reading
    if isinstance(given, Operator):
        kind, ring = f"an operator of order {given.order}", exact_operator(given).ring
    else:
        kind, ring = f"a system of dimension {given.dimension}", exact_system(given).ring
    parameters = ", ".join(name.strip("<>") for name in ring.parameters) or "none"
    return f"{kind}\nfield: {given.field!r}\nparameters: {parameters}"


def with_constants(problem: Problem, extension: ExtensionLike) -> tuple[Problem, bool]:
    """Adjoined numbers count as part of the input: their conjugates are not listed."""
    ring, is_closed = constants_for(problem.ring, extension)
    if ring is not problem.ring:
        wider = problem.over(ring)
        problem = Problem(problem.field, wider.leads, wider.rows, problem.order)
    return problem, is_closed
