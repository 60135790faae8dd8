"""The entries of a system's formal solution, each to an order relative to its own leading term."""

from __future__ import annotations

from collections.abc import Sequence

from hypframe.algebra import Element, SparseRow, as_integer, roots
from hypframe.algebra.linear.matrices import add_multiple
from hypframe.algebra.linear.pencils import uncouple
from hypframe.algebra.polynomials.fractions import without_content
from hypframe.base.errors import VerificationError
from hypframe.core.problem import Problem
from hypframe.fields.shift.formal.frobenius import Frobenius, LocalEquations, LogVector, truncated
from hypframe.fields.shift.formal.operators import operator_equation
from hypframe.fields.shift.formal.puiseux import Puiseux
from hypframe.fields.shift.formal.systems import PuiseuxForm
from hypframe.fields.shift.translations import in_unit_steps

Entry = dict[int, Element]
"""The coefficient of log(x)^l/l! for each l, unless it is zero."""

_LATE_START = 2  # powers of x; most entries start that close to the largest
_SUSPICIOUS = 8  # powers of x; a later start is first bounded, since the entry may be zero


def unit_equations(problem: Problem) -> list[SparseRow]:
    """Σ row[k·size + j]·τ^k(Y_j) = 0, in the coordinate whose step is 1."""
    rows = [{**row, problem.dimension + i: -problem.leads[i]} for i, row in enumerate(problem.rows)]
    return [dict(zip(row, in_unit_steps(list(row.values())), strict=True)) for row in rows]


def require_solutions(equations: LocalEquations, vectors: Sequence[LogVector], length: int) -> None:
    if any(equations.residual(vector, length) for vector in vectors):
        raise VerificationError("a formal solution failed its check by substitution; please report this")


class SystemEntries:
    """The linear forms `readout` on the solutions part·x^index·T·Z of one final form and one index.

    Attributes:
        pole: The highest degree in the readout. The entries are divided by x^(index + pole).
    """

    def __init__(
        self, problem: Problem, readout: Sequence[SparseRow], form: PuiseuxForm, index: Element, multiplicity: int
    ) -> None:
        self._problem = problem
        self._readout = readout
        self._form = form
        self._part = form.part.over(index.ring)
        self._index = index
        self._multiplicity = multiplicity
        self._length = 0
        self._reduced: list[LogVector] = []
        self._solutions: list[list[Entry]] = []
        self.pole = max(value.degree() for row in readout for value in row.values())

    def to_order(self, order: int) -> list[list[Entry]]:
        """For each solution its entries, with at least `order` powers of x from the first term of each."""
        r = self._part.ramification
        needed = self._length or (order + _LATE_START) * r
        while True:
            if needed > self._length:
                self._extend(needed)
            length = self._length
            for entries in self._solutions:
                for position, entry in enumerate(entries):
                    if entry:
                        needed = max(needed, valuation(self._part.series, entry) + order * r)
                    elif length < _SUSPICIOUS * r:
                        needed = max(needed, _SUSPICIOUS * r)
                    elif (latest := self._latest_start(position)) >= length:
                        needed = max(needed, min(latest + 1, 2 * length))
            if needed == length:
                return self._solutions

    def _extend(self, length: int) -> None:
        """Find the entries modulo u^length, and put Y into the system as it was given."""
        form, series, size = self._form, self._part.series, self._form.size
        form.require(length)
        solver = Frobenius(form.equations().with_index(self._index, length))
        if self._length:
            self._reduced = [solver.extended(z, self._length, length) for z in self._reduced]
        else:
            self._reduced = solver.solutions(self._multiplicity, length)
        self._length = length
        gauge = [
            {j - size: series.ring(entry) for j, entry in truncated(form.part.series, row, length).items()}
            for row in form.gauge
        ]
        vectors = [
            {log * size + i: part for i, row in enumerate(gauge) for log, part in self._value(row, z, length).items()}
            for z in self._reduced
        ]
        given = LocalEquations(series, self._part.divided_out(unit_equations(self._problem), size, length), 0)
        require_solutions(given.with_index(self._index, length), vectors, length)
        readout = [{j: self._expanded(value, length) for j, value in row.items()} for row in self._readout]
        self._solutions = [[self._value(row, vector, length) for row in readout] for vector in vectors]

    def _value(self, row: SparseRow, vector: LogVector, length: int) -> Entry:
        total: Entry = {}
        for place, entry in vector.items():
            log, j = divmod(place, self._form.size)
            if row.get(j):
                add_multiple(total, row[j], {log: entry})
        return truncated(self._part.series, total, length)

    def _expanded(self, value: Element, length: int) -> Element:
        """value/x^pole as a series."""
        series = self._part.series
        top, bottom = (series.at_infinity(p, length) for p in in_unit_steps([value.numerator, value.denominator]))
        unit = top / bottom if bottom.is_constant() else series.product(top, series.inverse(bottom, length), length)
        return series.lift(unit, (self.pole - value.degree()) * series.ramification)

    def _latest_start(self, position: int) -> int:
        """An entry without a term up to this power of u is zero.

        No number of terms shows that alone. But the entry solves a scalar equation, and so it starts at a root of
        that equation's indicial polynomial.
        """
        problem, row = self._problem, self._readout[position]
        if not row:
            return -1
        operator = problem.memo(
            (uncouple, *row.items()),
            lambda: in_unit_steps(without_content(uncouple(problem.matrix, row, problem.ring), problem.ring)),
        )
        _, indicial = operator_equation(operator, self._part, 0)
        highest, r = self._index + self.pole, self._part.ramification
        starts = (as_integer((highest - root) * r) for root, _ in (roots(indicial) if indicial.degree() else ()))
        return max((start for start in starts if start is not None), default=-1)


def valuation(series: Puiseux, entry: Entry) -> int:
    return min(map(series.order, entry.values()))
