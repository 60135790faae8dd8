"""First-order systems τ(Y) = M·Y as users give them.

Other modules pass between a `System` and its exact form by `exact_system` and `system_of`.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from typing_extensions import Self

from hypframe.algebra import Element, Ring
from hypframe.algebra.linear.matrices import Matrix
from hypframe.algebra.modular.vectors import is_invertible_somewhere
from hypframe.base.storing import State, Stored
from hypframe.base.types import Expr, MatrixBase, MatrixLike
from hypframe.core.field import DifferenceField
from hypframe.core.problem import Problem
from hypframe.reading.matrices import ExactSystem, read_matrix


class System(Stored):
    """The system τ(Y) = M·Y, for an invertible matrix of rational functions.

    Args:
        rows: Rows of text, numbers or SymPy values; a SymPy matrix; or a whole matrix as text.
        field: The difference field. By default, the shift in the matrix's variable, with a base
            for each power such as q^n. All other symbols are parameters.

    Attributes:
        field: The difference field.

    Examples:
        >>> System([[0, 1], ["x", "1/2"]])
        System([[0, 1], [x, 1/2]], ShiftField(variable='x'))
    """

    def __init__(self, rows: MatrixLike, field: DifferenceField | None = None) -> None:
        self.field, self._ring, self._matrix = read_matrix(rows, field)
        _require_invertible(self)

    def _state(self) -> State:
        return self.field, self._ring, self._matrix

    @classmethod
    def _from_state(cls, *state: Any) -> Self:
        system = cls.__new__(cls)
        system.field, system._ring, system._matrix = state
        return system

    @property
    def dimension(self) -> int:
        """The number of unknowns."""
        return len(self._matrix)

    @property
    def matrix(self) -> MatrixBase:
        """M, in SymPy."""
        import sympy

        from hypframe.symbolic.values import to_expr

        def entry(row: Mapping[int, Element], column: int) -> Expr | int:
            return to_expr(row[column]) if column in row else 0

        return sympy.ImmutableMatrix([[entry(row, j) for j in range(self.dimension)] for row in self._matrix])

    def __repr__(self) -> str:
        from hypframe.symbolic.printing import plain

        return f"System({plain(self.matrix.tolist())}, {plain(self.field, repr)})"

    def _repr_latex_(self) -> str:
        from hypframe.symbolic.printing import latex

        return rf"$\tau(Y) = {latex(self.matrix)} Y$"


def exact_system(system: System) -> ExactSystem:
    return ExactSystem(*system._state())


def system_of(field: DifferenceField, ring: Ring, matrix: Matrix) -> System:
    system = System._from_state(field, ring, matrix)
    _require_invertible(system)
    return system


def system_problem(system: System) -> Problem:
    """A new one each time, so that no run profits from the caches of another."""
    return Problem.from_matrix(*exact_system(system))


def _require_invertible(system: System) -> None:
    problem = system_problem(system)
    if not is_invertible_somewhere(problem.rows, problem.ring):
        _ = problem.inverse  # raises if the matrix is singular, and not just unlucky
