"""First-order systems τ(Y) = M·Y as users give them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from itertools import islice
from typing import Any

from hypframe.algebra import Element, Ring
from hypframe.algebra.linear import Matrix, sparse
from hypframe.algebra.modular import is_invertible_somewhere
from hypframe.errors import InputError
from hypframe.fields.inference import read_in_field
from hypframe.limiting import require_within
from hypframe.problem import Problem
from hypframe.protocols import DifferenceField
from hypframe.syntax.matrices import matrix_entries
from hypframe.syntax.statements import declared_parameters
from hypframe.syntax.tokens import cleaned


class System:
    """The system τ(Y) = M·Y, for an invertible matrix of rational functions.

    Args:
        rows: Rows of text, numbers or SymPy values; a SymPy matrix; or a whole matrix as text.
        field: The difference field. By default, the shift in the matrix's variable, with a base
            for each power such as q^n. All other symbols are parameters.

    >>> System([[0, 1], ["x", "1/2"]])
    System([[0, 1], [x, 1/2]], ShiftField(variable='x'))
    """

    def __init__(self, rows: Any, field: DifferenceField | None = None) -> None:
        parameters: list[str] = []
        if isinstance(rows, str):
            text, parameters = declared_parameters(cleaned(rows))
            rows = matrix_entries(text)
        table = _square(rows.tolist() if hasattr(rows, "tolist") else rows)
        entries = [(f"row {i}, column {j}", entry) for i, row in enumerate(table, 1) for j, entry in enumerate(row, 1)]
        self.field, ring, values = read_in_field(entries, field, parameters)
        remaining = iter(values)
        self._set(ring, [sparse(islice(remaining, len(table))) for _ in table])

    @classmethod
    def _from_matrix(cls, field: DifferenceField, ring: Ring, matrix: Matrix) -> System:
        system = cls.__new__(cls)
        system.field = field
        system._set(ring, matrix)
        return system

    def _set(self, ring: Ring, matrix: Matrix) -> None:
        self._ring = ring
        self._matrix = matrix
        problem = self._problem()
        if not is_invertible_somewhere(problem.rows, ring):
            _ = problem.inverse  # raises if the matrix is singular, and not just unlucky

    def _problem(self) -> Problem:
        """A new one each time, so that no run profits from the caches of another."""
        return Problem.from_matrix(self.field, self._ring, self._matrix)

    @property
    def dimension(self) -> int:
        """The number of unknowns."""
        return len(self._matrix)

    @property
    def matrix(self) -> Any:
        """M, in SymPy."""
        import sympy

        from hypframe.symbolic.values import to_expr

        def entry(row: Mapping[int, Element], column: int) -> Any:
            return to_expr(row[column]) if column in row else 0

        return sympy.ImmutableMatrix([[entry(row, j) for j in range(self.dimension)] for row in self._matrix])

    def __repr__(self) -> str:
        from hypframe.symbolic.printing import plain

        return f"System({plain(self.matrix.tolist())}, {plain(self.field, repr)})"

    def _repr_latex_(self) -> str:
        from hypframe.symbolic.printing import latex

        return rf"$\tau(Y) = {latex(self.matrix)} Y$"


def _square(rows: Any) -> list[Sequence[Any]]:
    def listed(value: Any, what: str) -> list[Any]:
        if isinstance(value, (str, bytes, Mapping, set)) or not isinstance(value, Iterable):
            raise InputError(f"{what} must be a list, not {value!r}")
        return list(value)

    table: list[Sequence[Any]] = [listed(row, f"row {i}") for i, row in enumerate(listed(rows, "the matrix"), 1)]
    if not table:
        raise InputError("the matrix is empty")
    require_within("order", len(table), "the dimension of the system")
    for number, row in enumerate(table, 1):
        if len(row) != len(table):
            raise InputError(
                f"the matrix is not square: it has {len(table)} rows, but row {number} has {len(row)} entries"
            )
    return table
