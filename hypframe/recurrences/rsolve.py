"""The entry points for recurrences with right-hand sides and initial values."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TypeVar, overload

from hypframe.base.errors import InputError
from hypframe.base.types import (
    EquationsLike,
    Expr,
    InitialValuesLike,
    SeriesLike,
    SymPyValue,
)
from hypframe.core.progress import Progress, reporting
from hypframe.operators.operator import Operator
from hypframe.operators.system import System
from hypframe.solvers.parts import ExpansionLike, Parts, SolverLike, StrategyLike, choosing

if TYPE_CHECKING:
    from hypframe.recurrences.closing.closed_recurrence import ClosedRecurrence
    from hypframe.recurrences.results.solution import RecurrenceSolution

_Answer = TypeVar("_Answer")


def solve_recurrence(
    f: Operator | System | EquationsLike,
    y: EquationsLike | None = None,
    init: InitialValuesLike | None = None,
    *,
    cases: bool = False,
    exponential: bool = False,
    special: bool = False,
    series: SeriesLike | None = None,
    strategy: StrategyLike = "auto",
    solver: SolverLike | None = None,
    expansion: ExpansionLike | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> RecurrenceSolution:
    """Like `rsolve`, but the result also has the start index, the constants, terms and a check.

    Examples:
        >>> solve_recurrence("(n-2)*a(n+1) = (n-2)*a(n)", init={0: 1, 3: 5})
        a(0) = 1
        a(1) = 1
        a(2) = 1
        a(n) = 5   for n >= 3
    """
    from hypframe.recurrences.results.solution import RecurrenceSolution

    with reporting(progress), choosing(Parts(strategy, solver, expansion)):
        if series is not None:
            return _in_series(f, y, init, series, exponential, cases, special)
        return _with_the_choice(special, lambda: RecurrenceSolution(_solution(f, y, init, exponential, cases, False)))


@overload
def rsolve(
    f: Operator | SymPyValue,
    y: EquationsLike | None = None,
    init: InitialValuesLike | None = None,
    *,
    cases: bool = False,
    exponential: bool = False,
    special: bool = False,
    series: SeriesLike | None = None,
    strategy: StrategyLike = "auto",
    solver: SolverLike | None = None,
    expansion: ExpansionLike | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> Expr: ...


# Text and lists may hold one equation or a system. With Any in the union, callers need no isinstance check.
@overload
def rsolve(
    f: System | EquationsLike,
    y: EquationsLike | None = None,
    init: InitialValuesLike | None = None,
    *,
    cases: bool = False,
    exponential: bool = False,
    special: bool = False,
    series: SeriesLike | None = None,
    strategy: StrategyLike = "auto",
    solver: SolverLike | None = None,
    expansion: ExpansionLike | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> Expr | Any: ...


def rsolve(
    f: Operator | System | EquationsLike,
    y: EquationsLike | None = None,
    init: InitialValuesLike | None = None,
    *,
    cases: bool = False,
    exponential: bool = False,
    special: bool = False,
    series: SeriesLike | None = None,
    strategy: StrategyLike = "auto",
    solver: SolverLike | None = None,
    expansion: ExpansionLike | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> Expr | dict[Expr, Expr]:
    """The closed form of a linear recurrence, or of a coupled system.

    Args:
        f: An expression that vanishes, an `Eq`, or text; or a list of those. Any right-hand side will do.
            An `Operator` has the unknown a(n), and a `System` y1(n), y2(n), ...
        y: The unknown y(n), or a list of them. By default, every sequence in the equations.
        init: Initial values: a dict keyed by terms or indices, a list from index 0, or text.
        cases: Give a `Piecewise` that is right at the special values of the parameters too. Without it, the
            form may have no value at those.
        exponential: Write each conjugate as a power of its own, in place of cosines, periodic terms and
            sums over roots.
        special: Where there is no closed form, look for one in Bessel functions, orthogonal polynomials and `hyper`.
        series: A parameter and an order, such as ("eps", 3). The result is then the Laurent series below eps**3,
            with a closed form for each coefficient. Initial values may end in an order term such as O(eps**3).
        strategy: As for `hypergeometric_solutions`. It serves for each system on the way.
        solver: Likewise.
        expansion: Likewise.
        progress: Called with a `Progress` as each system on the way is solved.

    Returns:
        A SymPy expression with free constants C0, C1, ...; for a system, a dict keyed by a(n), b(n).
        It is right from the first initial value on, with a `Piecewise` for exceptional early terms.
        If a zero of the leading coefficient leaves a term open, it gets the value that continues the
        closed form, as in SymPy, where there is one; `solve_recurrence` keeps it as a constant.

    Raises:
        NoClosedFormError: If it is proved that there is no closed form. Its `sequence` still gives the terms.
        UndecidedError: If that can be neither found nor excluded, as when the search with `special` fails.

    Examples:
        >>> rsolve("a(n) = 2*a(n-1) + n*3^n", init={"a(0)": 1})
        7*2**n + 3**(n + 1)*(n - 2)
    """
    with reporting(progress), choosing(Parts(strategy, solver, expansion)):
        if series is not None:
            return _in_series(f, y, init, series, exponential, cases, special).as_expr()
        return _with_the_choice(special, lambda: _solution(f, y, init, exponential, cases, True).answer(True))


def _in_series(
    f: Operator | System | EquationsLike,
    y: EquationsLike | None,
    init: InitialValuesLike | None,
    series: SeriesLike,
    exponential: bool,
    cases: bool,
    special: bool,
) -> RecurrenceSolution:
    from hypframe.recurrences.series.solution import solve_in_series

    if cases:
        raise InputError("a series is for general values of the other parameters; it does not go with cases=True")
    if special:
        raise InputError("the coefficients of a series are nested sums; it does not go with special=True")
    return solve_in_series(f, y, init, series, exponential)


def _with_the_choice(special: bool, solve: Callable[[], _Answer]) -> _Answer:
    from hypframe.recurrences.closing.special_option import solved_with

    return solved_with(special, solve)


def _solution(
    f: Operator | System | EquationsLike,
    y: EquationsLike | None,
    init: InitialValuesLike | None,
    exponential: bool,
    cases: bool,
    closes_gaps: bool,
) -> ClosedRecurrence:
    from hypframe.recurrences.closing.special_cases import solve_by_cases

    return solve_by_cases(f, y, init, closes_gaps, exponential, cases)
