"""Implicit first-order systems E·τ(v) + N·v = 0, given as rows [E | N]."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable, Mapping, Sequence

from hypframe.algebra.linear.matrices import ONE, ZERO, Echelon, Matrix, Row, row_times
from hypframe.algebra.polynomials.fractions import without_content
from hypframe.algebra.polynomials.ring import Element, Ring, Scalar, shifted


class Pencil:
    """The constraints C·v = 0 that the rows imply, found by Luenberger's shuffle.

    A combination of rows without τ(v) is a constraint, and its shift is a new row. The kernel of
    the constraints is the limit of the Wong sequence. τ acts `steps` times on coefficients.
    """

    def __init__(self, rows: Iterable[Mapping[int, Scalar]], size: int, steps: int = 1) -> None:
        self.size = size
        self.solved = Echelon(size)
        self.constraints = Echelon(size)
        waiting = deque(sorted(rows, key=len))
        while waiting:
            rest = self.solved.add(waiting.popleft())
            if not rest:
                continue
            constraint = self.constraints.reduce({j - size: c for j, c in rest.items()})
            if constraint:
                self.constraints.add(constraint)
                waiting.append({j: shifted(c, steps) for j, c in constraint.items()})

    @property
    def is_regular(self) -> bool:
        """Whether v determines τ(v)."""
        return len(self.solved) == self.size

    def core(self) -> list[Row]:
        """For a regular pencil, J with τ(v) = J·v in the coordinates that the constraints leave free."""
        explicit = {i: {j - self.size: -c for j, c in row.items()} for i, row in self.solved.rows.items()}
        return self.restrict(explicit)

    def restrict(self, matrix: Mapping[int, Row] | Sequence[Row]) -> list[Row]:
        """The action of `matrix` on the kernel of the constraints."""
        position = {column: index for index, column in enumerate(self.constraints.free_columns())}
        return [{position[j]: c for j, c in self.constraints.reduce(matrix[i]).items()} for i in position]

    def inclusion(self) -> list[Row]:
        """The matrix that gives v from its free coordinates."""
        position = {column: index for index, column in enumerate(self.constraints.free_columns())}
        return [{position[j]: c for j, c in self.constraints.reduce({i: ONE}).items()} for i in range(self.size)]


def backward_pencil(matrix: Sequence[Row]) -> Pencil:
    """τ(v) = J·v read backwards. Restricted by the result, J is invertible and keeps its solutions."""
    size = len(matrix)
    rows = [{**{j: shifted(c, -1) for j, c in row.items()}, size + i: -ONE} for i, row in enumerate(matrix)]
    return Pencil(rows, size, -1)


def uncouple(matrix: Matrix, form: dict[int, Element], ring: Ring) -> list[Element]:
    """The coefficients of the least operator that annihilates form·Y for all Y with τ(Y) = matrix·Y."""
    size = len(matrix)
    span = Echelon(size)
    # τ(form·Y) = τ(form)·matrix·Y, and the tag columns record the first relation among these forms.
    while (relation := span.add({**form, size + len(span): ONE})) is None:
        form = row_times({j: entry.shift() for j, entry in form.items()}, matrix)
    return [ring(relation.get(size + power, ZERO)) for power in range(len(span) + 1)]


def cyclic_operator(matrix: Matrix, ring: Ring) -> list[Element] | None:
    """An operator equivalent to the whole system, if one of a few simple linear forms gives one."""
    x = ring.generators[0]
    for degree in range(3):
        form = {j: (x + j) ** (degree * j) for j in range(len(matrix))} if degree else {0: ring.one}
        if len(coefficients := uncouple(matrix, form, ring)) > len(matrix):
            return without_content(coefficients, ring)
    return None
