"""Formal solutions at infinity, as users see them."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any

from hypframe.algebra import Ring, SparseMatrix
from hypframe.algebra.number_fields.extensions import conjugate_rings
from hypframe.base.arguments import integer_argument
from hypframe.base.errors import InputError
from hypframe.base.limits import require_within
from hypframe.base.locking import exclusive
from hypframe.base.storing import State, Stored
from hypframe.base.types import Expr, MatrixBase
from hypframe.core.expansion import LocalExpansion
from hypframe.core.field import DifferenceField
from hypframe.core.formal import FormalSeries
from hypframe.core.problem import Problem
from hypframe.reading.equations import Recurrence
from hypframe.solvers.parts import ExpansionLike, engine_for
from hypframe.solving.problems import ProblemLike, as_problem, exact_problem

if TYPE_CHECKING:
    from hypframe.solving.formal_forms import FormalForm


class FormalSolution(Stored):
    """Γ(x)^slope·constant^x·exp(exponential)·x^index times a series in x^(-1/ramification) and log(x).

    For a system there is one series for each unknown. For the shift by a step h, read x/h in place of x.

    Attributes:
        ramification: The r in x^(-1/r).
    """

    def __init__(self, series: FormalSeries, ring: Ring, is_scalar: bool) -> None:
        self._series = series
        self._ring = ring
        self._is_scalar = is_scalar
        self.ramification = series.ramification

    def _state(self) -> State:
        own = self._series
        entries = [[[own.ring(c) for c in row] for row in entry] for entry in own.entries]
        return (
            own.slope.as_integer_ratio(),
            own.constant,
            own.exponential,
            own.index,
            entries,
            self._ring,
            self._is_scalar,
        )

    @classmethod
    def _from_state(cls, *state: Any) -> FormalSolution:
        slope, constant, exponential, index, listed, ring, is_scalar = state
        entries = tuple(tuple(tuple(c.unboxed() for c in row) for row in entry) for entry in listed)
        series = FormalSeries(len(exponential) + 1, Fraction(*slope), constant, exponential, index, entries)
        return FormalSolution(series, ring, is_scalar)

    @cached_property
    def _form(self) -> FormalForm:
        from hypframe.solving.formal_forms import FormalForm

        return FormalForm(self._series, self._ring)

    @property
    def slope(self) -> Expr:
        """The power of Γ(x), a rational number."""
        return self._form.slope

    @property
    def constant(self) -> Expr:
        """The base of the power constant^x."""
        return self._form.constant

    @property
    def exponential(self) -> Expr:
        """A sum of powers of x between 0 and 1. It is 0 unless the solution is ramified."""
        return self._form.exponential

    @property
    def index(self) -> Expr:
        """The power of x in front of the series."""
        return self._form.index

    @property
    @exclusive()
    def series(self) -> Expr | MatrixBase:
        """The truncated series alone; a column for a system."""
        return self._form.value(self._is_scalar, with_factor=False)

    @exclusive()
    def as_expr(self) -> Expr | MatrixBase:
        """The truncated solution in SymPy; a column for a system."""
        return self._form.value(self._is_scalar, with_factor=True)

    def __repr__(self) -> str:
        with exclusive():
            return self._form.text(self._is_scalar)

    def _repr_latex_(self) -> str:
        with exclusive():
            return f"${self._form.latex(self._is_scalar)}$"


def formal_solutions(
    problem: ProblemLike,
    order: int = 4,
    *,
    field: DifferenceField | None = None,
    expansion: ExpansionLike | None = None,
) -> list[FormalSolution]:
    """A basis of the formal solutions at infinity, for the shift. Each is exact, and checked by substitution.

    Args:
        problem: As for `hypergeometric_solutions`. With parameters, the result holds for generic values of them.
        order: Each entry has a relative error O(x^-order), up to logarithms. A system gets more terms if its
            truncated columns would otherwise be dependent.
        field: The `DifferenceField` of a bare matrix.
        expansion: A `LocalExpansion` in place of the field's own.

    Examples:
        >>> formal_solutions("(n+2)*a(n+1) = (4n+2)*a(n)", order=3)
        [4^n*n^(-3/2)*(1 - 9/(8*n) + 145/(128*n^2) + ...)]
    """
    order = integer_argument(order, "the order", 1)
    require_within("degree", order, "the order of a formal solution")
    if isinstance(given := as_problem(problem, field), Recurrence) and (given.forcing or given.initial):
        cause = "a right-hand side" if given.forcing else "initial values"
        raise InputError(f"this recurrence has {cause}, so its solutions form no space; ask for its asymptotics")
    exact, view = exact_problem(given)
    if exact is None:
        return []
    return [
        FormalSolution(series, ring, view.is_scalar)
        for series in formal_series(exact, expansion, order, view.readout)
        for ring in conjugate_rings(series.ring, exact.ring)
    ]


def formal_series(
    problem: Problem, expansion: ExpansionLike | None, order: int, readout: SparseMatrix | None = None
) -> Sequence[FormalSeries]:
    """An expansion that does not subclass the protocol may lack the method, and then the default refuses."""
    own = engine_for(problem.field, expansion=expansion).expansion
    if not hasattr(own, "formal_solutions"):
        return LocalExpansion.formal_solutions(own, problem, order, readout)
    return own.formal_solutions(problem, order, readout)
