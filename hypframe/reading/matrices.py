"""Square matrices, from rows of values, from SymPy or NumPy, or from text."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from itertools import islice
from typing import NamedTuple

from hypframe.algebra import Ring
from hypframe.algebra.linear.matrices import Matrix, sparse
from hypframe.base.errors import InputError
from hypframe.base.limits import require_within
from hypframe.core.field import DifferenceField
from hypframe.reading.field_choice import read_in_field
from hypframe.reading.text.calls import has_call
from hypframe.reading.text.latex import from_latex, is_latex
from hypframe.reading.text.statements import declared_parameters
from hypframe.reading.text.tables import is_matrix, is_single_cell, matrix_entries
from hypframe.reading.text.tokens import cleaned
from hypframe.reading.tree import Source


class ExactSystem(NamedTuple):
    """τ(Y) = matrix·Y."""

    field: DifferenceField
    ring: Ring
    matrix: Matrix


def read_matrix(rows: object, field: DifferenceField | None) -> ExactSystem:
    parameters: list[str] = []
    if isinstance(rows, str):
        text, parameters = _plain(rows)
        rows = matrix_entries(text)
        _require_no_title(rows)
    table = _square(rows.tolist() if hasattr(rows, "tolist") else rows)
    entries = [(f"row {i}, column {j}", entry) for i, row in enumerate(table, 1) for j, entry in enumerate(row, 1)]
    field, ring, values = read_in_field(entries, field, parameters)
    remaining = iter(values)
    return ExactSystem(field, ring, [sparse(islice(remaining, len(table))) for _ in table])


def _plain(text: str) -> tuple[str, list[str]]:
    """The text without comments and LaTeX, and its declared parameters."""
    plain, parameters = declared_parameters(cleaned(text))
    return from_latex(plain, Source(text))[0] if is_latex(plain) else plain, parameters


def _require_no_title(rows: Sequence[Sequence[str]]) -> None:
    is_square_below = len(rows) > 1 and all(len(row) == len(rows) - 1 for row in rows[1:])
    if is_square_below and (len(rows[0]) != len(rows[1]) or all(cell[:1].isalpha() for cell in rows[0] if cell)):
        advice = "If it is a title or a head, remove it or put a # before it"
        raise InputError(f"the matrix is square without its first line, {' '.join(rows[0])[:60]!r}. {advice}")


def _square(rows: object) -> list[list[object]]:
    def listed(value: object, what: str) -> list[object]:
        if isinstance(value, (str, bytes, Mapping, set)) or not isinstance(value, Iterable):
            raise InputError(f"{what} must be a list, not {value!r}")
        return list(value)

    table = [listed(row, f"row {i}") for i, row in enumerate(listed(rows, "the matrix"), 1)]
    if not table:
        raise InputError("the matrix is empty")
    require_within("order", len(table), "the dimension of the system")
    for number, row in enumerate(table, 1):
        if len(row) != len(table):
            raise InputError(
                f"the matrix is not square: it has {len(table)} rows, but row {number} has {len(row)} entries"
            )
    return table


def is_matrix_value(value: object) -> bool:
    """Whether the value is a matrix in any form, and not equations."""
    is_table = isinstance(value, (list, tuple)) and bool(value) and isinstance(value[0], (list, tuple))
    return is_table or (hasattr(value, "shape") and len(value.shape) == 2) or is_matrix_text(value)


def is_expression_text(value: object) -> bool:
    """Whether the value is text with a single expression and no sequence, which can only be an operator."""
    return isinstance(value, str) and is_matrix_text(value) and is_single_cell(_plain(value)[0])


def is_matrix_text(value: object) -> bool:
    return isinstance(value, str) and not has_call(value) and is_matrix(_plain(value)[0])
