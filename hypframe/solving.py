"""Hypergeometric, rational and polynomial solutions of whatever the user passes."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from hypframe import closure
from hypframe.algebra import Element
from hypframe.algebra.extensions import conjugate_rings
from hypframe.equations.first_order import first_order
from hypframe.equations.reading import Recurrence, read_recurrence
from hypframe.errors import InputError
from hypframe.monitor import Monitor, Statistics
from hypframe.operators.operator import Operator
from hypframe.parts import constants_for, engine_for
from hypframe.problem import Problem
from hypframe.protocols import DifferenceField
from hypframe.results import GeneralizedExponent, Solutions, View
from hypframe.solvers import rational
from hypframe.strategies.versions import VersionII
from hypframe.syntax.matrices import is_matrix, is_single_cell
from hypframe.syntax.statements import declared_parameters
from hypframe.syntax.tokens import cleaned
from hypframe.system import System


def hypergeometric_solutions(
    problem: Any,
    strategy: Any = "auto",
    extension: Any = True,
    *,
    field: DifferenceField | None = None,
    solver: Any = None,
    expansion: Any = None,
) -> Solutions:
    """A basis of all hypergeometric solutions, each verified exactly.

    Args:
        problem: A `System`, an `Operator`, a matrix, or homogeneous equations (text or SymPy; a
            list for a system). Other symbols are parameters, and the result holds for generic
            values of them.
        strategy: "auto", "I", "II", "III", a name such as "III+M2+growth", or a `CandidateStrategy`.
        extension: True for the algebraic closure, False for the field of the coefficients, or
            algebraic numbers to adjoin.
        field: The `DifferenceField` of a bare matrix.
        solver: "modular", "ansatz" or a `PolySolver`.
        expansion: A `LocalExpansion` in place of the field's own.

    >>> hypergeometric_solutions("(n+2)*a(n+1) = (4n+2)*a(n)")[0].as_expr()
    binomial(2*n, n)/(n + 1)
    """
    return solve(*exact_problem(problem, field), strategy, extension, solver, expansion, Monitor())


def solve(
    problem: Problem | None, view: View, strategy: Any, extension: Any, solver: Any, expansion: Any, monitor: Monitor
) -> Solutions:
    if problem is None:
        return Solutions([], view, Statistics())
    problem, is_closed = with_constants(problem, extension)
    engine = engine_for(problem.field, strategy, solver, expansion, monitor)
    return Solutions(closure.solve(engine, problem, is_closed), view, monitor.statistics)


def generalized_exponents(
    problem: Any, extension: Any = True, *, field: DifferenceField | None = None, expansion: Any = None
) -> list[GeneralizedExponent]:
    """The unramified generalized exponents; in a q-case, those at 0 and at infinity.

    The arguments are those of `hypergeometric_solutions`.

    >>> generalized_exponents("a(n+1) = (2n+3)*a(n)")
    [2*t^-1*(1 + (3/2)*t)]
    """
    exact, _ = exact_problem(problem, field)
    if exact is None:
        return []
    exact, is_closed = with_constants(exact, extension)
    exponents = engine_for(exact.field, expansion=expansion).expansion.generalized_exponents(exact, is_closed)
    return [GeneralizedExponent(e, ring) for e in exponents for ring in conjugate_rings(e.constant.ring, exact.ring)]


def polynomial_solutions(
    problem: Any, *, field: DifferenceField | None = None, solver: Any = None, expansion: Any = None
) -> list[Any]:
    """A basis of the polynomial solutions: SymPy expressions, or columns for a system.

    >>> polynomial_solutions("n*a(n+1) = (n+2)*a(n)")
    [n*(n + 1)]
    """
    exact, view = exact_problem(problem, field)
    if exact is None:
        return []
    engine = engine_for(exact.field, solver=solver, expansion=expansion)
    if view.readout is None:
        return _as_sympy(rational.polynomial_solutions(exact, engine.expansion, engine.solver), view)
    # A readout with denominators can make or unmake polynomials, so sift all rational solutions.
    vectors = rational.rational_solutions(exact, VersionII().bounds(exact), engine.expansion, engine.solver)
    return _as_sympy(rational.polynomial_part([view.entries(v) for v in vectors]), View(view.is_scalar))


def rational_solutions(
    problem: Any, depth: int = 1, *, field: DifferenceField | None = None, solver: Any = None, expansion: Any = None
) -> list[Any]:
    """A basis of the rational solutions. The denominator bound uses M_j for j up to `depth`.

    >>> rational_solutions("(n+2)*a(n+1) = n*a(n)")
    [1/(n*(n + 1))]
    """
    exact, view = exact_problem(problem, field)
    if exact is None:
        return []
    engine = engine_for(exact.field, solver=solver, expansion=expansion)
    bounds = VersionII(depth).bounds(exact)
    return _as_sympy(rational.rational_solutions(exact, bounds, engine.expansion, engine.solver), view)


def as_problem(value: Any, field: DifferenceField | None = None) -> System | Operator | Recurrence:
    """Tell matrices from equations, and read them."""
    if isinstance(value, Recurrence):
        return value
    if isinstance(value, (System, Operator)):
        if field is not None and field != value.field:
            raise InputError(f"this problem already has the field {value.field!r}")
        return value
    is_tabular_text = is_matrix_text(value)
    if is_tabular_text and is_single_cell(declared_parameters(cleaned(value))[0]):
        operator = Operator(value, field)
        if operator.order < 1:
            raise InputError("this is no recurrence, no operator in S or τ, and no matrix such as [[x]]")
        return operator
    is_table = isinstance(value, (list, tuple)) and bool(value) and isinstance(value[0], (list, tuple))
    if is_table or (hasattr(value, "shape") and len(value.shape) == 2) or is_tabular_text:
        return System(value, field)
    if field is not None:
        raise InputError("equations choose their own field; a field goes with a matrix or an Operator")
    return read_recurrence(value)


def is_matrix_text(value: Any) -> bool:
    return isinstance(value, str) and is_matrix(declared_parameters(cleaned(value))[0])


def exact_problem(value: Any, field: DifferenceField | None = None) -> tuple[Problem | None, View]:
    """The problem for the engine, or None if it has no solution but zero."""
    given = as_problem(value, field)
    if isinstance(given, System):
        return given._problem(), View(is_scalar=False)
    if isinstance(given, Recurrence):
        if given.forcing or given.initial:
            cause = "is not homogeneous" if given.forcing else "has initial values"
            raise InputError(
                f"this recurrence {cause}, so it has no space of hypergeometric solutions; "
                "ask for its closed form, with rsolve or a plain solve command"
            )
        if len(given.unknowns) > 1 or len(given.equations) > 1:
            matrix, _, readout, _, _ = first_order(given.equations, given.unknowns, given.ring)
            is_whole = readout == [{j: 1} for j in range(len(matrix))]
            problem = Problem.from_matrix(given.field, given.ring, matrix) if matrix else None
            return problem, View(len(given.unknowns) == 1, None if is_whole else readout)
        given = Operator._from_recurrence(given)
    return given._problem(), View(is_scalar=True)


def with_constants(problem: Problem, extension: Any) -> tuple[Problem, bool]:
    """Adjoined numbers count as part of the input: their conjugates are not listed."""
    ring, is_closed = constants_for(problem.ring, extension)
    if ring is not problem.ring:
        wider = problem.over(ring)
        problem = Problem(problem.field, wider.leads, wider.rows, problem.order)
    return problem, is_closed


def _as_sympy(vectors: Sequence[Sequence[Element]], view: View) -> list[Any]:
    import sympy

    from hypframe.symbolic.values import to_expr

    columns = [[to_expr(entry) for entry in view.entries(vector)] for vector in vectors]
    return [column[0] if view.is_scalar else sympy.Matrix(column) for column in columns]
