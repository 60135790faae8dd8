"""The degrees d of the formal solutions v^d·(w_0 + w_1/v + ...) at a sum v, without uncoupling.

Comparing powers of 1/v gives one equation for each w_k, over the level below. Whether it has a solution is a set of
linear conditions on the constants of the earlier ones, with coefficients in C[d]. After finitely many of them no
generic d is left, or there would be infinitely many independent formal solutions.
"""

from __future__ import annotations

from collections.abc import Sequence
from math import factorial

from hypframe.algebra import Element, Ring, as_integer, roots
from hypframe.algebra.linear.matrices import Echelon, Matrix, Row, add_multiple, dot, echelon, sparse
from hypframe.towers.below import Below

Vector = list[Element]
InD = dict[int, Vector]  # the coefficient of each power of d


class NeedsPrecision(Exception):  # noqa: N818
    """More terms of the equations are needed."""


class Indices:
    """The equations Σ t^k·(shifted[k]·τ(Y) + plain[k]·Y) = 0, with t = 1/v and τ(v) = v + summand.

    The pencil of the order 0 is regular. In the ring, the first variable stands for d in the conditions.
    """

    def __init__(self, below: Below, summand: Element, shifted: Sequence[Matrix], plain: Sequence[Matrix]) -> None:
        self._below, self._summand, self._shifted, self._plain = below, summand, shifted, plain
        self._ring: Ring = summand.ring
        self._size = len(plain[0])
        # A solution up to the current order is Σ c_j·truncations[j], for constants c that meet the conditions.
        self._truncations: list[list[InD]] = []
        self._conditions: list[dict[int, Element]] = []

    def largest_integer(self) -> int | None:
        """The largest integer d that a solution with w_0 ≠ 0 can have; None if there is none."""
        self._add_order(0)
        leading, order = len(self._truncations), 0
        while self._leaves_leading(form := self._eliminated(self._conditions, leading), leading):
            order += 1
            if order == len(self._plain):
                raise NeedsPrecision
            self._add_order(order)
        # At any other d than a zero or a pole of a pivot, the elimination goes as it does for a generic one.
        pivots = (self._ring(divisor) for divisor in form.divisors)
        zeros = (
            as_integer(root)
            for pivot in pivots
            for part in (pivot.numerator, pivot.denominator)
            for root, _ in roots(part)
        )
        return next(
            (d for d in sorted({d for d in zeros if d is not None}, reverse=True) if self._is_possible(d, leading)),
            None,
        )

    def _is_possible(self, d: int, leading: int) -> bool:
        point = [self._ring(d), *self._ring.generators[1:]]
        rows = [{j: value for j, c in row.items() if (value := c.substitute(point))} for row in self._conditions]
        return self._leaves_leading(self._eliminated(rows, leading), leading)

    def _eliminated(self, conditions: Sequence[dict[int, Element]], leading: int) -> Echelon:
        """The constants of w_0 come last, so that the rows with a pivot among them hold no others."""
        width = len(self._truncations)
        return echelon(({width - 1 - j: c for j, c in row.items()} for row in conditions), width, ordered=True)

    def _leaves_leading(self, form: Echelon, leading: int) -> bool:
        return sum(pivot >= len(self._truncations) - leading for pivot in form.rows) < leading

    def _add_order(self, order: int) -> None:
        """Solve for w_order, with a new constant γ in place of each product c_j·d^m that drives it."""
        ring, size = self._ring, self._size
        sides = [
            (j, m, side)
            for j, earlier in enumerate(self._truncations)
            for m, side in self._side(earlier, order).items()
            if any(side)
        ]
        equations = [
            {(j, 1): c for j, c in self._shifted[0][i].items()}
            | {(j, 0): c for j, c in self._plain[0][i].items()}
            | {(size + k, 0): side[i] for k, (_, _, side) in enumerate(sides)}
            for i in range(size)
        ]
        equations += [{(size + k, 1): ring.one, (size + k, 0): -ring.one} for k in range(len(sides))]
        driven, free = Echelon(len(sides)), []
        for solution in self._below.solutions(equations, size + len(sides)):
            if (rest := driven.add(sparse([*solution[size:], *solution[:size]]))) is not None:
                free.append(self._vector(rest, len(sides)))
        for truncation in self._truncations:
            truncation.append({})
        products = [{j: ring.generators[0] ** m} for j, m, _ in sides]
        for pivot, row in driven.rows.items():
            self._truncations[sides[pivot][0]][order][sides[pivot][1]] = self._vector(row, len(sides))
        for column in driven.free_columns():
            condition = dict(products[column])
            for pivot, row in driven.rows.items():
                add_multiple(condition, -ring(row.get(column, 0)), products[pivot]) if column in row else None
            self._conditions.append(condition)
        self._truncations += [[*({} for _ in range(order)), {0: w}] for w in free]

    def _vector(self, row: Row, offset: int) -> Vector:
        return [self._ring(row.get(offset + i, 0)) for i in range(self._size)]

    def _side(self, truncation: list[InD], order: int) -> InD:
        """What the earlier terms add at this order, by τ(v^(d-i)) = v^(d-i)·Σ binomial(d - i, j)·summand^j·t^j."""
        ring, total = self._ring, dict[int, Vector]()

        def add(power: int, factor: Element, matrix: Matrix, vector: Vector) -> None:
            before = total.get(power, [ring.zero] * self._size)
            total[power] = [a + factor * dot(row, vector, ring) for a, row in zip(before, matrix, strict=True)]

        for i, term in enumerate(truncation):
            for power, w in term.items():
                add(power, ring.one, self._plain[order - i], w)
                image, falling = [entry.shift() for entry in w], ring.one
                for j in range(order - i + 1):
                    for extra, c in enumerate(falling.coefficients()):
                        add(power + extra, self._summand**j * c / factorial(j), self._shifted[order - i - j], image)
                    falling *= ring.generators[0] - i - j
        return total
