"""The law of an expansion's own formal solutions."""

from __future__ import annotations

from math import factorial

from hypframe.core.expansion import LocalExpansion
from hypframe.core.formal import FormalSeries
from hypframe.core.problem import Problem
from hypframe.fields import ShiftExpansion
from hypframe.fields.shift.formal.entries import unit_equations
from hypframe.fields.shift.formal.exponential import ExponentialPart
from hypframe.fields.shift.formal.frobenius import LocalEquations
from hypframe.fields.shift.formal.operators import operator_equation
from hypframe.fields.shift.translations import in_unit_steps
from hypframe.solving.problems import exact_problem
from hypframe.testing.families import Case
from hypframe.testing.verdicts import law, require

_LAW = "formal solutions"
_ORDER = 3


def has_own_formal_solutions(expansion: LocalExpansion) -> bool:
    method = getattr(type(expansion), "formal_solutions", None)
    return method not in (None, LocalExpansion.formal_solutions, ShiftExpansion.formal_solutions)


def check_formal_solutions(expansion: LocalExpansion, case: Case) -> None:
    """With their conjugates they are as many as the dimension, and each solves the equations to its order."""
    problem, _ = exact_problem(case.problem)
    assert problem is not None
    with law(_LAW, "the call of formal_solutions"):
        basis = expansion.formal_solutions(problem, _ORDER, None)
        count = sum(member.ring.degree // problem.ring.degree for member in basis)
        require(count == problem.dimension, _LAW, f"there are {count} in the dimension {problem.dimension}")
        for member in basis:
            require(_solves(problem, member), _LAW, f"{member} is no solution to the order {_ORDER}")


def _solves(problem: Problem, member: FormalSeries) -> bool:
    part = ExponentialPart(member.slope, member.constant, member.exponential)
    length, size = _ORDER * member.ramification, problem.size
    if size == 1:
        equations, _ = operator_equation(in_unit_steps(problem.coefficients), part, length)
    else:
        equations = LocalEquations(part.series, part.divided_out(unit_equations(problem), size, length), 0)
    vector = {
        log * size + j: part.series.from_coefficients(row[:length]) * factorial(log)
        for j, entry in enumerate(member.entries)
        for log, row in enumerate(entry)
        if any(row[:length])
    }
    starts = any(row[0] for entry in member.entries for row in entry)
    return starts and not equations.with_index(member.index, length).residual(vector, length)
