"""Hypergeometric, rational and polynomial solutions of whatever the user passes."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from hypframe.algebra import Element
from hypframe.algebra.number_fields.extensions import conjugate_rings
from hypframe.base.rendering import RenderedList
from hypframe.base.types import (
    Expr,
    ExtensionLike,
    MatrixBase,
)
from hypframe.core.coordinates import ChangesVariable
from hypframe.core.field import DifferenceField
from hypframe.core.monitor import Monitor, Statistics
from hypframe.core.problem import Problem
from hypframe.core.progress import Progress, reporting
from hypframe.operators.operator import Operator
from hypframe.operators.system import System
from hypframe.reading.equations import Recurrence
from hypframe.solvers import closure, rational
from hypframe.solvers.parts import ExpansionLike, SolverLike, StrategyLike, engine_for
from hypframe.solving.exponents import GeneralizedExponent, ramified_exponents
from hypframe.solving.formal import formal_series
from hypframe.solving.problems import ProblemLike, as_problem, exact_problem, reading_of, with_constants
from hypframe.solving.results import Solutions, View
from hypframe.solving.right_sides import affine_solutions
from hypframe.strategies.versions import VersionII


def hypergeometric_solutions(
    problem: ProblemLike,
    strategy: StrategyLike = "auto",
    extension: ExtensionLike = True,
    *,
    field: DifferenceField | None = None,
    solver: SolverLike | None = None,
    expansion: ExpansionLike | None = None,
    progress: Callable[[Progress], None] | None = None,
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
        progress: Called with a `Progress` as the search goes on.

    Examples:
        >>> hypergeometric_solutions("(n+2)*a(n+1) = (4n+2)*a(n)")[0].as_expr()
        binomial(2*n, n)/(n + 1)
    """
    with reporting(progress):
        return solutions_of(as_problem(problem, field), strategy, extension, solver, expansion)


def solutions_of(
    problem: System | Operator | Recurrence,
    strategy: StrategyLike = "auto",
    extension: ExtensionLike = True,
    solver: SolverLike | None = None,
    expansion: ExpansionLike | None = None,
) -> Solutions:
    """`hypergeometric_solutions` of a problem that has already been read."""
    return solve(*exact_problem(problem), strategy, extension, solver, expansion, Monitor(), reading_of(problem))


def solve(
    problem: Problem | None,
    view: View,
    strategy: StrategyLike,
    extension: ExtensionLike,
    solver: SolverLike | None,
    expansion: ExpansionLike | None,
    monitor: Monitor,
    reading: object = "",
) -> Solutions:
    if problem is None:
        return Solutions([], view, Statistics(), reading)
    problem, is_closed = with_constants(problem, extension)
    engine = engine_for(problem.field, strategy, solver, expansion, monitor)
    return Solutions(closure.solve(engine, problem, is_closed), view, monitor.statistics, reading)


def generalized_exponents(
    problem: ProblemLike,
    extension: ExtensionLike = True,
    *,
    field: DifferenceField | None = None,
    expansion: ExpansionLike | None = None,
    ramified: bool = False,
) -> list[GeneralizedExponent]:
    """The unramified generalized exponents; in a q-case, those at 0 and at infinity.

    For the shift, `ramified=True` adds those with fractional powers of t = 1/x. The other arguments are those of
    `hypergeometric_solutions`.

    Examples:
        >>> generalized_exponents("a(n+1) = (2n+3)*a(n)")
        [2*t^-1*(1 + (3/2)*t)]
        >>> generalized_exponents("a(n) = a(n-1) + (n-1)*a(n-2)", ramified=True)[0]
        t^(-1/2)*(1 + (1/2)*t^(1/2) + (3/8)*t)
    """
    exact, _ = exact_problem(problem, field)
    if exact is None:
        return []
    exact, is_closed = with_constants(exact, extension)
    exponents = engine_for(exact.field, expansion=expansion).expansion.generalized_exponents(exact, is_closed)
    if ramified:
        basis = [own for own in formal_series(exact, expansion, 0) if is_closed or own.ring == exact.ring]
        exponents = [*exponents, *ramified_exponents(basis)]
    return [GeneralizedExponent(e, ring) for e in exponents for ring in conjugate_rings(e.constant.ring, exact.ring)]


def polynomial_solutions(
    problem: ProblemLike,
    *,
    field: DifferenceField | None = None,
    solver: SolverLike | None = None,
    expansion: ExpansionLike | None = None,
) -> list[Expr | MatrixBase]:
    """A basis of the polynomial solutions: SymPy expressions, or columns for a system.

    For equations with right-hand sides, the list is an `AffineSolutions`.

    Examples:
        >>> polynomial_solutions("n*a(n+1) = (n+2)*a(n)")
        [n*(n + 1)]
    """
    if isinstance(given := as_problem(problem, field), Recurrence) and given.forcing:
        return affine_solutions(given, _rational_basis(1, solver, expansion), rational.polynomial_part)
    exact, view = exact_problem(given)
    if exact is None:
        return []
    engine = engine_for(exact.field, solver=solver, expansion=expansion)
    if view.readout is None and exact.is_affine and not isinstance(exact.field, ChangesVariable):
        return _as_sympy(rational.polynomial_solutions(exact, engine.expansion, engine.solver), view)
    # A readout, a change of variable or a unit can make or unmake polynomials, so sift all rational solutions.
    vectors = _rational_basis(1, solver, expansion)(exact)
    return _as_sympy(rational.polynomial_part([view.entries(v) for v in vectors]), View(view.is_scalar))


def rational_solutions(
    problem: ProblemLike,
    depth: int = 1,
    *,
    field: DifferenceField | None = None,
    solver: SolverLike | None = None,
    expansion: ExpansionLike | None = None,
) -> list[Expr | MatrixBase]:
    """A basis of the rational solutions. The denominator bound uses M_j for j up to `depth`.

    For equations with right-hand sides, the list is an `AffineSolutions`.

    Examples:
        >>> rational_solutions("(n+2)*a(n+1) = n*a(n)")
        [1/(n*(n + 1))]
        >>> rational_solutions("a(n+1) = a(n) + 1/((n+1)*(n+2))").particular
        -1/(n + 1)
    """
    basis = _rational_basis(depth, solver, expansion)
    if isinstance(given := as_problem(problem, field), Recurrence) and given.forcing:
        return affine_solutions(given, basis, list)
    exact, view = exact_problem(given)
    return [] if exact is None else _as_sympy(basis(exact), view)


def _rational_basis(
    depth: int, solver: SolverLike | None, expansion: ExpansionLike | None
) -> Callable[[Problem], list[list[Element]]]:
    def basis(problem: Problem) -> list[list[Element]]:
        engine = engine_for(problem.field, solver=solver, expansion=expansion)
        return rational.rational_solutions(problem, VersionII(depth).bounds(problem), engine.expansion, engine.solver)

    return basis


def _as_sympy(vectors: Sequence[Sequence[Element]], view: View) -> list[Expr | MatrixBase]:
    import sympy

    from hypframe.symbolic.printing import latex_list
    from hypframe.symbolic.values import to_expr

    columns = [[to_expr(entry) for entry in view.entries(vector)] for vector in vectors]
    return RenderedList((column[0] if view.is_scalar else sympy.Matrix(column) for column in columns), latex_list)
