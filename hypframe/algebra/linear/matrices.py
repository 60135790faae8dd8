"""Sparse exact linear algebra. A row is a dict from columns to non-zero scalars."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import TypeAlias, TypeVar

from flint import fmpq, fmpq_mat

from hypframe.algebra.polynomials.fractions import without_content, without_denominators
from hypframe.algebra.polynomials.ring import Element, Operand, Ring, Scalar
from hypframe.base.errors import InputError

Row: TypeAlias = dict[int, Scalar]
SparseRow: TypeAlias = dict[int, Element]
"""A row of a matrix: a dict from the columns, counted from 0, to the entries that are not zero."""

SparseMatrix: TypeAlias = list[SparseRow]
"""A list of sparse rows."""

Matrix: TypeAlias = SparseMatrix
Entry = TypeVar("Entry", Element, Scalar)

ZERO = fmpq(0)
ONE = fmpq(1)


def add_multiple(row: dict[int, Entry], factor: Scalar, other: Mapping[int, Entry]) -> None:
    """row += factor·other, in place."""
    is_boxed = isinstance(factor, Element)  # a Rational on the left would first fail to multiply it
    for column, entry in other.items():
        if column in row:
            total = row[column] + (factor * entry if is_boxed else entry * factor)
            if total:
                row[column] = total
            else:
                del row[column]
        else:
            row[column] = factor * entry if is_boxed else entry * factor


def cost(entry: Scalar) -> int:
    return entry.size() if isinstance(entry, Element) else 0


def sparse(values: Iterable[Entry]) -> dict[int, Entry]:
    return {column: value for column, value in enumerate(values) if value}


class Echelon:
    """A reduced row echelon form that grows a row at a time.

    Only columns below `width` become pivots; the others ride along, as tags or right-hand sides.
    `rows[p]` is the row of pivot p without its entry 1. With `ordered`, pivots are leftmost and
    the form is canonical; otherwise they are the cheapest entries.
    """

    def __init__(self, width: int, ordered: bool = False) -> None:
        self.width = width
        self.ordered = ordered
        self.rows: dict[int, Row] = {}
        self.divisors: list[Scalar] = []
        self._occupied: set[int] = set()

    def __len__(self) -> int:
        return len(self.rows)

    def reduce(self, row: Mapping[int, Scalar]) -> Row:
        rest = dict(row)
        for pivot in [column for column in row if column in self.rows]:
            add_multiple(rest, -rest.pop(pivot), self.rows[pivot])
        return rest

    def add(self, row: Mapping[int, Scalar]) -> Row | None:
        """Insert `row`. If it brings no new pivot, return what is left of it instead."""
        rest = self.reduce(row)
        columns = [column for column in rest if column < self.width]
        if not columns:
            return rest
        pivot = min(columns) if self.ordered else min(columns, key=lambda c: (cost(rest[c]), c))
        divisor = rest.pop(pivot)
        self.divisors.append(divisor)
        if rest and divisor != 1:
            scale = 1 / divisor
            rest = {column: entry * scale for column, entry in rest.items()}
        if pivot in self._occupied:  # otherwise no row has ever had an entry in this column
            for other in self.rows.values():
                if pivot in other:
                    add_multiple(other, -other.pop(pivot), rest)
        self._occupied.update(rest)
        self.rows[pivot] = rest
        return None

    def free_columns(self) -> list[int]:
        return [column for column in range(self.width) if column not in self.rows]

    def basis(self) -> list[Row]:
        """The rows, with their pivots, in the order of the pivots."""
        return [{pivot: ONE, **self.rows[pivot]} for pivot in sorted(self.rows)]

    def kernel(self) -> list[Row]:
        """One null vector for each free column."""
        vectors: dict[int, Row] = {column: {column: ONE} for column in self.free_columns()}
        for pivot, row in self.rows.items():
            for column, entry in row.items():
                if column in vectors:
                    vectors[column][pivot] = -entry
        return list(vectors.values())


def echelon(rows: Iterable[Mapping[int, Scalar]], width: int, ordered: bool = False) -> Echelon:
    form = Echelon(width, ordered)
    for row in rows:
        form.add(row)
    return form


def nullspace(
    rows: Iterable[Sequence[Operand] | Mapping[int, Operand]], width: int | None = None
) -> list[list[Scalar]]:
    """A basis of the v with rows·v = 0. Rows are lists, or dicts from columns to entries; dicts need the `width`.

    Examples:
        >>> hf.algebra.nullspace([[1, 2, 3], [0, 1, 1]])
        [[-1, -1, 1]]
    """
    given = list(rows)
    widths = {len(row) for row in given if not isinstance(row, Mapping)} | ({width} if width is not None else set())
    if len(widths) != 1:
        raise InputError("the rows need one length; for dicts, or for no rows, give the width")
    (size,) = widths
    entries = [row if isinstance(row, Mapping) else dict(enumerate(row)) for row in given]
    if not all(column in range(size) for row in entries for column in row):
        raise InputError(f"the columns of these rows must lie from 0 to {size - 1}")
    exact = ({j: c if isinstance(c, Element) else fmpq(c) for j, c in row.items() if c} for row in entries)
    return [[vector.get(j, ZERO) for j in range(size)] for vector in echelon(exact, size, ordered=True).kernel()]


def constant_relations(vectors: Sequence[Sequence[Element]]) -> list[list[Scalar]]:
    """A basis of the lists of constants c with Σ c[i]·vectors[i] = 0, for vectors of rational functions.

    Examples:
        >>> (x,) = hf.algebra.Ring(["x"]).generators
        >>> hf.algebra.constant_relations([[x + 1], [x - 1], [x]])
        [[-1/2, -1/2, 1]]
    """
    return [[row.get(i, ZERO) for i in range(len(vectors))] for row in constant_dependencies(vectors)]


def dependencies(rows: Sequence[Mapping[int, Scalar]], width: int) -> list[Row]:
    """A basis of the linear relations among `rows`; each has entry 1 at its last row."""
    form = Echelon(width)
    rests = [form.add({**row, width + index: ONE}) for index, row in enumerate(rows)]
    return [{column - width: c for column, c in rest.items()} for rest in rests if rest is not None]


def polynomial_dependencies(rows: Sequence[Sequence[Element]], ring: Ring) -> list[list[Element]]:
    """The same without fractions, for a few long entries: one gcd for a row is far cheaper than one for each entry."""
    width = len(rows[0])
    waiting = [
        without_content([*row, *(ring(int(i == j)) for j in range(len(rows)))], ring) for i, row in enumerate(rows)
    ]
    relations = []
    while waiting:
        pivot = waiting.pop(0)
        column = min((j for j in range(width) if pivot[j]), key=lambda j: pivot[j].size(), default=None)
        if column is None:
            relations.append(pivot[width:])
            continue
        for index, row in enumerate(waiting):
            if multiple := row[column] / pivot[column]:
                above, below = multiple.numerator, multiple.denominator
                waiting[index] = without_content([a * below - b * above for a, b in zip(row, pivot, strict=True)], ring)
    return relations


def inverse(matrix: Sequence[Mapping[int, Scalar]], ring: Ring) -> Matrix | None:
    """The inverse, or None if there is none. Markowitz pivots keep sparse matrices sparse."""
    size = len(matrix)
    waiting: list[Row] = [{**row, size + index: ONE} for index, row in enumerate(matrix)]
    done: list[tuple[int, Row]] = []
    while waiting:
        choice = _markowitz_pivot(waiting, size)
        if choice is None:
            return None
        index, pivot = choice
        chosen = waiting.pop(index)
        scale = 1 / chosen.pop(pivot)
        chosen = {column: entry * scale for column, entry in chosen.items()}
        for row in waiting:
            if pivot in row:
                add_multiple(row, -row.pop(pivot), chosen)
        done.append((pivot, chosen))
    solved: dict[int, Row] = {}
    for pivot, row in reversed(done):
        for column in [column for column in row if column < size]:
            add_multiple(row, -row.pop(column), solved[column])
        solved[pivot] = row
    return [{column - size: ring(entry) for column, entry in solved[i].items()} for i in range(size)]


def _markowitz_pivot(rows: Sequence[Row], size: int) -> tuple[int, int] | None:
    """The row and the column below `size` of the best pivot, if there is any.

    A pivot fills in at most (others in its row)·(others in its column) entries. That is weighed by its cost.
    """
    heights = [0] * (2 * size)
    for row in rows:
        for column in row:
            heights[column] += 1
    choices = [
        ((len(row) - 1) * (heights[column] - 1) * (cost(entry) + 1), cost(entry), index, column)
        for index, row in enumerate(rows)
        for column, entry in row.items()
        if column < size
    ]
    if not choices:
        return None
    *_, index, column = min(choices)
    return index, column


def row_times(row: Mapping[int, Scalar], matrix: Sequence[Mapping[int, Entry]]) -> dict[int, Entry]:
    total: dict[int, Entry] = {}
    for index, factor in row.items():
        add_multiple(total, factor, matrix[index])
    return total


def multiply(left: Sequence[Mapping[int, Scalar]], right: Matrix) -> Matrix:
    return [row_times(row, right) for row in left]


def dot(row: Mapping[int, Scalar], vector: Sequence[Element], ring: Ring) -> Element:
    return sum((vector[column] * entry for column, entry in row.items()), ring.zero)


def shift_matrix(matrix: Matrix, steps: int = 1) -> Matrix:
    return [{column: entry.shift(steps) for column, entry in row.items()} for row in matrix]


def identity(size: int, ring: Ring) -> Matrix:
    return [{index: ring.one} for index in range(size)]


def characteristic_polynomial(matrix: Sequence[Mapping[int, Scalar]], ring: Ring) -> Element:
    """det(v - matrix) for a constant matrix, as a polynomial in the ring's first variable v."""
    size = len(matrix)
    numbers = fmpq_mat(size, size)
    for i, row in enumerate(matrix):
        for j, entry in row.items():
            number = entry.unboxed() if isinstance(entry, Element) else entry
            if isinstance(number, Element):
                return _krylov_polynomial(matrix, ring)
            numbers[i, j] = number
    return ring.polynomial(numbers.charpoly().coeffs())


def _krylov_polynomial(matrix: Sequence[Mapping[int, Scalar]], ring: Ring) -> Element:
    """The product of the polynomials of a chain of cyclic subspaces.

    Each is the first relation among v, v·M, v·M², ... modulo the subspaces before. The tag columns record it.
    """
    size = len(matrix)
    span, result = Echelon(size), ring.one
    while len(span) < size:
        first = size + len(span)
        vector: Row = {span.free_columns()[0]: ONE}
        while (relation := span.add({**vector, size + len(span): ONE})) is None:
            vector = row_times(vector, matrix)
        result *= ring.polynomial([relation.get(tag, ZERO) for tag in range(first, size + len(span) + 1)])
    return result


def constant_dependencies(vectors: Sequence[Sequence[Element]]) -> list[Row]:
    """A basis of the relations with constant coefficients among vectors of rational functions."""
    columns: dict[tuple[int, tuple[int, ...]], int] = {}
    rows: list[Row] = [{} for _ in vectors]
    for j, entries in enumerate(zip(*vectors, strict=True)):
        for row, polynomial in zip(rows, without_denominators(entries, entries[0].ring), strict=True):
            row |= {columns.setdefault((j, m), len(columns)): c for m, c in polynomial.terms().items()}
    return dependencies(rows, len(columns))
