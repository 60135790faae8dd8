"""The system for the m×m minors of (τ^i y_j), where y_1, ..., y_m solve an operator.

The minors of a right factor's solutions are a hypergeometric solution of it (Beke, Bronstein).
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import combinations
from math import comb

from hypframe.algebra import Element
from hypframe.algebra.linear.matrices import Matrix
from hypframe.base.limits import require_within
from hypframe.core.problem import Factors, Problem


def require_small_power(order: int, power: int) -> None:
    """Raise if the dimension binomial(order, power) is beyond the limit `exterior_dimension`."""
    what = f"the dimension of the exterior power for factors of order {power} in order {order}"
    require_within("exterior_dimension", comb(order, power), what)


class ExteriorPower(Problem):
    """One coordinate for each set of `power` rows. It has at most power + 1 entries in a row."""

    def __init__(self, source: Problem, power: int) -> None:
        require_small_power(source.order, power)
        self.source = source
        self.power = power
        self.position = {rows: index for index, rows in enumerate(combinations(range(source.order), power))}
        one, (lead,) = source.ring.one, source.leads
        leads = [lead if rows[-1] == source.order - 1 else one for rows in self.position]
        super().__init__(source.field, leads, self._shifted(1, source.rows[0]), order=1)

    def as_exterior_power(self) -> tuple[Problem, int]:
        return self.source, self.power

    @cached_property
    def inverse(self) -> Matrix:
        return self._shifted(-1, self.source.inverse[0])

    def _singular_factors(self) -> tuple[Factors, Factors]:
        coefficients = self.source.coefficients
        return self.field.factor(coefficients[0]), self.field.factor(coefficients[-1])

    def _shifted(self, direction: int, outer_row: dict[int, Element]) -> Matrix:
        """Move each set of rows by one; the row that falls off the end is `outer_row`."""
        signed = {column: (entry, -entry) for column, entry in outer_row.items()}
        matrix = []
        for rows in self.position:
            kept = tuple(i + direction for i in rows if 0 <= i + direction < self.source.order)
            if len(kept) == self.power:
                matrix.append({self.position[kept]: self.source.ring.one})
            else:
                # Expand along `outer_row`, which stands last or first. Sorting it into place gives the sign.
                outer_place = len(kept) if direction > 0 else 0
                expansion = {}
                for column, (entry, negated) in signed.items():
                    if column not in kept:
                        full, place = _inserted(kept, column)
                        expansion[self.position[full]] = negated if (outer_place - place) % 2 else entry
                matrix.append(expansion)
        return matrix

    def operator_of(self, minors: Sequence[Element]) -> list[Element]:
        """The coefficients of the Casoratian of the solutions and one more unknown."""
        # Expanded along the unknown's column, τ^j has the cofactor (-1)^(m-j)·(the minor of rows 0..m without j).
        coefficients = []
        for j in range(self.power + 1):
            without_j = tuple(i for i in range(self.power + 1) if i != j)
            coefficients.append(minors[self.position[without_j]] * (-1) ** (self.power - j))
        return coefficients

    def pluecker_relations(self, minors: Sequence[Element]) -> Iterator[Element]:
        """`operator_of(minors)` contracted with the minors.

        If it is not zero and these vanish, so do the contractions with its shifts. The minors then
        lie in the top exterior power of the solutions that it shares with the operator.
        """
        operator = self.operator_of(minors)
        for rows in combinations(range(self.source.order), self.power - 1):
            # Σ_j b_j·(the minor of row j followed by `rows`)
            relation = operator[0] * 0
            for j, b in enumerate(operator):
                if j not in rows:
                    full, place = _inserted(rows, j)
                    relation += b * minors[self.position[full]] * (-1) ** place
            yield relation

    def cell_relations(self, minors: Sequence[Element], pivot: int) -> Iterator[Element]:
        """If the minor at `pivot` is 1, these give each minor from those that differ from it in fewer rows."""
        base = list(self.position)[pivot]
        for rows in sorted(self.position, key=lambda rows: len(set(rows) - set(base))):
            outside = [row for row in rows if row not in base]
            if len(outside) > 1:
                # Moving one row from `rows` to `base` gives a relation with the term ±minor(base)·minor(rows).
                shorter = tuple(row for row in rows if row != outside[0])
                longer, _ = _inserted(base, outside[0])
                yield self._exchange_relation(minors, shorter, longer)

    def _exchange_relation(
        self, minors: Sequence[Element], shorter: tuple[int, ...], longer: tuple[int, ...]
    ) -> Element:
        """Plücker's Σ_k (-1)^k·minor(`longer` without its k-th row)·minor(that row followed by `shorter`)."""
        relation = minors[0].ring.zero
        for k, row in enumerate(longer):
            if row not in shorter:
                full, place = _inserted(shorter, row)
                without_row = longer[:k] + longer[k + 1 :]
                relation += minors[self.position[without_row]] * minors[self.position[full]] * (-1) ** (k + place)
        return relation

    def wedge(self, vector: Sequence[Element], minors: Sequence[Element]) -> Iterator[Element]:
        """The coordinates of vector ∧ minors."""
        for rows in combinations(range(self.source.order), self.power + 1):
            terms = (
                vector[i] * minors[self.position[rows[:k] + rows[k + 1 :]]] * (-1) ** k for k, i in enumerate(rows)
            )
            yield sum(terms, self.ring.zero)


def _inserted(rows: tuple[int, ...], row: int) -> tuple[tuple[int, ...], int]:
    """The sorted rows with one more, and its place. Moving it there from the front has the sign (-1)^place."""
    place = sum(other < row for other in rows)
    return (*rows[:place], row, *rows[place:]), place
