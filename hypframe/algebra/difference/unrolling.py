"""The terms of a recurrence near its initial values and singularities, as exact linear forms.

Each equation holds at every index at which it is defined. Where a leading coefficient vanishes,
it constrains the earlier terms and leaves the next one free.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from hypframe.algebra.difference.first_order import Equation, sequence_orders
from hypframe.algebra.difference.sequences import value_at
from hypframe.algebra.linear.matrices import ONE, Echelon, Row
from hypframe.algebra.polynomials.ring import Element
from hypframe.base.limits import require_within

# Columns below this are terms, the latest first; those from it on are the known values.
KNOWN = 2**40


class Known(NamedTuple):
    """The term `sequence`(`position`) is `value`."""

    sequence: int
    position: int
    value: Any


class Unrolling:
    """Terms from the index `start` on, in the free terms and the known values.

    `check(relation, n)` is called with each relation among the known values that the equation at
    n imposes, and raises if they break it.
    """

    def __init__(
        self,
        equations: Sequence[Equation],
        sequences: int,
        start: int,
        known: Sequence[Known],
        check: Callable[[Row, int], None],
        holds: Callable[[int, int], bool] = lambda _, __: True,
    ) -> None:
        self.start = start
        self._equations = equations
        self._sequences = sequences
        self._check = check
        self._holds = holds
        self._form = Echelon(KNOWN, ordered=True)
        self._next = start
        self._waiting: dict[int, list[Row]] = {}
        for index, (sequence, position, _) in enumerate(known):
            self.give(sequence, position, index)

    def give(self, sequence: int, position: int, index: int) -> None:
        """Make a term that has not been reached the known value with this index."""
        self._waiting.setdefault(position, []).append({self.column(sequence, position): ONE, KNOWN + index: -ONE})

    def extend(self, end: int) -> None:
        """Impose the equations and known values at all indices below `end`."""
        require_within("dispersion", end - self.start, "the distance from the initial values to the last singularity")
        for n in range(self._next, end):
            rows = [self._row(equation, n) for index, equation in enumerate(self._equations) if self._holds(index, n)]
            for row in (*self._waiting.pop(n, ()), *rows):
                if relation := self._form.add(row):
                    self._check(relation, n)
        self._next = max(self._next, end)

    def term(self, sequence: int, position: int) -> Row:
        return self._form.reduce({self.column(sequence, position): ONE})

    def impose(self, relation: Row) -> None:
        """Make a form in the free terms vanish."""
        self._form.add(relation)

    def free_terms(self, end: int) -> list[tuple[int, int]]:
        """The (sequence, position) of the terms that the equations below `end` hold, and leave free for good."""
        orders = sequence_orders(self._equations, self._sequences)
        terms = ((j, n) for j in range(self._sequences) for n in range(self.start, end + orders[j] - 1))
        return [term for term in terms if self.column(*term) not in self._form.rows]

    def column(self, sequence: int, position: int) -> int:
        """Later terms lie further left, so that they become pivots and are expressed by earlier ones."""
        return KNOWN - 1 - (position - self.start) * self._sequences - (self._sequences - 1 - sequence)

    def term_at(self, column: int) -> tuple[int, int]:
        """The inverse of `column`."""
        steps, from_last = divmod(KNOWN - 1 - column, self._sequences)
        return self._sequences - 1 - from_last, self.start + steps

    def _row(self, equation: Equation, n: int) -> Row:
        values: dict[int, Element | None] = {self.column(j, n + k): value_at(c, n) for (j, k), c in equation.items()}
        if any(value is None for value in values.values()):
            return {}
        return {column: value.unboxed() for column, value in values.items() if value}
