"""The solutions x^d·Z of equations Σ W_k·τ^k(Y) = 0, where Z is a series in u and a polynomial in log x.

For a polynomial z in log x, the left side at Y = x^e·z is x^e·u^weight·(P(e + D)·z + O(u)), where D = d/d(log x).
The matrix P is the indicial matrix. If det P ≠ 0, then P(e + D) is onto, and its kernel has the multiplicity of e
in det P as its dimension. So each vector in a kernel starts a solution, and each truncation whose residual is small
enough goes on to a solution. This is the method of Frobenius.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import count
from math import comb
from typing import TypeAlias

from hypframe.algebra import Element, Rational, Scalar, SparseMatrix
from hypframe.algebra.linear.matrices import ONE, ZERO, Row, add_multiple, echelon
from hypframe.base.errors import VerificationError
from hypframe.fields.shift.formal.puiseux import Puiseux

LogVector: TypeAlias = dict[int, Element]
"""A vector of series. The coefficient of log(x)^l/l! in its entry j stands at l·size + j, unless it is zero."""


class LocalEquations:
    """The equations Σ rows[i][k·size + j]·τ^k(Y_j) = 0 over series in u, of which each starts at u^weight."""

    def __init__(self, series: Puiseux, rows: SparseMatrix, weight: int) -> None:
        self.series = series
        self.rows = rows
        self.weight = weight
        self.size = len(rows)
        self._truncations: dict[int, SparseMatrix] = {}

    def with_index(self, index: Element, length: int) -> LocalEquations:
        """The equations for Y/x^index, over the ring of the index, to the precision that `length` terms need."""
        ring, size, precision = index.ring, self.size, length + self.weight
        series = self.series if ring is self.series.ring else Puiseux(ring, self.series.ramification)
        rows = self._truncated(precision)
        shifts = {column // size for row in rows for column in row}
        powers = {k: series.shifted_power(index.unboxed(), k, precision) for k in shifts}
        rows = [{c: series.product(ring(w), powers[c // size], precision) for c, w in row.items()} for row in rows]
        return LocalEquations(series, rows, self.weight)

    def indicial_matrices(self) -> list[list[Row]]:
        """The P_m in P(e) = Σ P_m·e(e-1)...(e-m+1).

        As τ^k = Σ binomial(k, m)·(τ - 1)^m, they come from (τ - 1)^m(x^e) = e(e-1)...(e-m+1)·x^e·t^m·(1 + O(t)).
        """
        r, size = self.series.ramification, self.size
        matrices: list[list[Row]] = [[{} for _ in self.rows] for _ in range(self.weight // r + 1)]
        for i, row in enumerate(self._truncated(self.weight + 1)):
            for column, entry in row.items():
                (k, j), terms = divmod(column, size), entry.coefficients()
                for m, matrix in enumerate(matrices[: k + 1]):
                    if (power := self.weight - m * r) < len(terms) and terms[power]:
                        add_multiple(matrix[i], Rational(comb(k, m)), {j: terms[power]})
        return matrices

    def residual(self, vector: LogVector, length: int, start: int = 0) -> LogVector:
        """The left sides at u^start·vector, divided by u^start, modulo u^(weight + length)."""
        precision, size = length + self.weight, self.size
        rows, shifts = self._truncated(precision), {0: vector}
        total: LogVector = {}
        logs = max(vector, default=-1) // size + 1
        for i, row in enumerate(rows):
            for column, entry in row.items():
                k, j = divmod(column, size)
                if k not in shifts:
                    shifts[k] = self._shifted(vector, k, precision, start)
                parts = {log * size + i: shifts[k].get(log * size + j) for log in range(logs)}
                add_multiple(total, entry, {place: part for place, part in parts.items() if part})
        return truncated(self.series, total, precision)

    def _shifted(self, vector: LogVector, steps: int, length: int, start: int) -> LogVector:
        """τ^k turns log(x)^l/l! into Σ_m log(x)^(l-m)/(l-m)!·log(1 + kt)^m/m!."""
        series, size = self.series, self.size
        term = {place: series.shift(entry, steps, length, start) for place, entry in vector.items()}
        total = dict(term)
        for m in range(1, max(vector, default=0) // size + 1):
            factor = series.shifted_logarithm(steps, length) / m
            term = truncated(series, {p - size: entry * factor for p, entry in term.items() if p >= size}, length)
            add_multiple(total, ONE, term)
        return total

    def _truncated(self, precision: int) -> SparseMatrix:
        if precision not in self._truncations:
            self._truncations[precision] = [truncated(self.series, row, precision) for row in self.rows]
        return self._truncations[precision]


class Frobenius:
    """The series solutions that start at u^0, of equations with a regular indicial matrix that is singular at 0."""

    def __init__(self, equations: LocalEquations) -> None:
        self._equations = equations
        self._series = equations.series
        self._indicial = equations.indicial_matrices()
        self._scale: Scalar = ONE
        if equations.size == 1:  # with a monic P, a simple root costs one algebraic inverse in all
            self._scale = 1 / next(row[0] for (row,) in reversed(self._indicial) if row)
            self._indicial = [[{0: _plain(row[0] * self._scale)} if row else {}] for (row,) in self._indicial]

    def solutions(self, multiplicity: int, length: int) -> list[LogVector]:
        """One for each vector in a basis of the kernel of P(D), by rising degree in log x."""
        ring, width = self._series.ring, multiplicity * self._equations.size
        kernel = echelon(self._indicial_rows(ZERO, multiplicity), width, ordered=True).kernel()
        return [self.extended({p: ring(c) for p, c in first.items()}, 1, length) for first in kernel]

    def particular(self, side: LogVector, length: int) -> LogVector:
        """A solution with the right-hand side u^weight·side, checked by substitution. P need not be singular at 0."""
        series, weight = self._series, self._equations.weight
        found = self._solve({place: -entry for place, entry in side.items()}, 0, length)
        if self._equations.residual(found, length) != {p: series.lift(e, weight) for p, e in side.items()}:
            raise VerificationError("a formal solution failed its check by substitution; please report this")
        return found

    def extended(self, solution: LogVector, known: int, length: int) -> LogVector:
        """More terms of a solution."""
        return self._continued(dict(solution), known, {}, 0, length)

    def _solve(self, residual: LogVector, start: int, length: int) -> LogVector:
        """The terms u^start·Z that cancel the first `length` terms of u^(start + weight)·residual.

        The second half is found from what the first half leaves, so the work is done in a few long products.
        """
        residual = truncated(self._series, residual, length)
        if not residual:
            return {}
        if length == 1:
            return self._term(residual, Rational(-start, self._series.ramification))
        half = length // 2
        return self._continued(self._solve(residual, start, half), half, residual, start, length)

    def _continued(self, first: LogVector, known: int, residual: LogVector, start: int, length: int) -> LogVector:
        """`_solve`, given its first `known` terms."""
        series, weight = self._series, self._equations.weight
        left = {p: series.lower(e, weight) for p, e in self._equations.residual(first, length, start).items()}
        add_multiple(left, ONE, residual)
        rest = self._solve({p: series.lower(e, known) for p, e in left.items()}, start + known, length - known)
        add_multiple(first, ONE, {p: series.lift(e, known) for p, e in rest.items()})
        return first

    def _term(self, residual: LogVector, exponent: Rational) -> LogVector:
        """A z with P(exponent + D)·z + residual = 0. Its degree in log x is higher only at a root of det P."""
        size = self._equations.size
        for logs in count(max(residual) // size + 1):
            rows, width = self._indicial_rows(exponent, logs), logs * size
            for place, value in residual.items():
                rows[place][width] = (value * self._scale).unboxed()
            form = echelon((), width)
            if not any(map(form.add, rows)):
                return {p: -self._series.ring(row[width]) for p, row in form.rows.items() if width in row}
        raise AssertionError("unreachable: P(e + D) is onto")

    def _indicial_rows(self, exponent: Rational, logs: int) -> list[Row]:
        """The matrix of P(exponent + D) on the polynomials of degree below `logs`."""
        size = self._equations.size
        rows: list[Row] = [{} for _ in range(logs * size)]
        falling: Sequence[Scalar] = [ONE, *[ZERO] * (logs - 1)]  # e(e-1)...(e-m+1) at e = exponent + D
        for m, matrix in enumerate(self._indicial):
            for power, c in enumerate(falling):
                for place in range((logs - power) * size if c else 0):
                    log, i = divmod(place, size)
                    add_multiple(rows[place], c, {(log + power) * size + j: entry for j, entry in matrix[i].items()})
            falling = [c * (exponent - m) + lower for c, lower in zip(falling, [ZERO, *falling], strict=False)]
        return rows


def _plain(value: Scalar) -> Scalar:
    return value.unboxed() if isinstance(value, Element) else value


def truncated(series: Puiseux, vector: dict[int, Element], length: int) -> dict[int, Element]:
    return {place: cut for place, entry in vector.items() if (cut := series.truncate(entry, length))}
