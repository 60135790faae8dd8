"""The entry points for recurrences with right-hand sides and initial values."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from hypframe.operators.operator import Operator

if TYPE_CHECKING:
    from hypframe.recurrences.answers import RecurrenceSolution


def solve_recurrence(f: Any, y: Any = None, init: Any = None) -> RecurrenceSolution:
    """Like `rsolve`, but the result also has the start index, the constants, terms and a check.

    >>> solve_recurrence("(n-2)*a(n+1) = (n-2)*a(n)", init={0: 1, 3: 5})
    a(0) = 1
    a(1) = 1
    a(2) = 1
    a(n) = 5   for n >= 3
    """
    return _solution(f, y, init, closes_gaps=False)


def rsolve(f: Any, y: Any = None, init: Any = None) -> Any:
    """The closed form of a linear recurrence, or of a coupled system.

    Args:
        f: An expression that vanishes, an `Eq`, or text; or a list of those. Right-hand sides are
            sums of hypergeometric terms.
        y: The unknown y(n), or a list of them. By default, every sequence in the equations.
        init: Initial values: a dict keyed by terms or indices, a list from index 0, or text.

    Returns:
        A SymPy expression with free constants C0, C1, ...; for a system, a dict keyed by a(n), b(n).
        It is right from the first initial value on, with a `Piecewise` for exceptional early terms.
        If a zero of the leading coefficient leaves a term open, it gets the value that continues the
        closed form, as in SymPy, where there is one; `solve_recurrence` keeps it as a constant.

    Raises:
        NoClosedFormError: If it is proved that there is no closed form.

    >>> rsolve("a(n) = 2*a(n-1) + n*3^n", init={"a(0)": 1})
    7*2**n + 3*3**n*(n - 2)
    """
    return _solution(f, y, init, closes_gaps=True)._continued()


def _solution(f: Any, y: Any, init: Any, closes_gaps: bool) -> RecurrenceSolution:
    from hypframe.recurrences.answers import RecurrenceSolution

    return RecurrenceSolution(f.to_recurrence() if isinstance(f, Operator) else f, y, init, closes_gaps)
