"""Reduction of a system to simple form, on truncated series and without a cyclic vector.

Let E·δ(Y) + N·Y = 0 have a singular leading pencil, and let V be the kernel of its constraints.
The leading vector of every solution lies in V. Multiplying the coordinates outside V by t
therefore keeps every solution primitive, so the exponents do not move. After that step more rows
are divisible by t than columns were multiplied by it. The least valuation of a maximal minor of
E drops, so the reduction ends.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import TypeVar

from hypframe.algebra import Element, Ring, Scalar
from hypframe.algebra.linear.matrices import (
    ONE,
    ZERO,
    Echelon,
    Matrix,
    Row,
    add_multiple,
    characteristic_polynomial,
    row_times,
)
from hypframe.algebra.linear.pencils import Pencil
from hypframe.algebra.polynomials.ring import shifted
from hypframe.algebra.polynomials.series import Series
from hypframe.core.local.places import Place, centred

T = TypeVar("T")


class _PrecisionExhausted(Exception):  # noqa: N818
    """The series were truncated too early; `with_rising_precision` starts again."""


def with_rising_precision(compute: Callable[[int], T], precision: int) -> T:
    while True:
        try:
            return compute(precision)
        except _PrecisionExhausted:
            precision *= 2


class LocalForm:
    """Rows [E | N] of series, known modulo t^precision.

    δ is τ, or with `euler` the operator θ = (τ - 1)/t of the shift at infinity.

    Attributes:
        divisors: All pivots so far. The reduction holds at each value of the parameters at which none of them is 0.
        gauge: Rows [0 | T] that take part in each change of the unknowns. There are none unless a caller adds them.
    """

    def __init__(self, ring: Ring, place: Place, rows: Matrix, size: int, precision: int, euler: bool = False) -> None:
        self.series = Series(ring, place.variable)
        self.place = place
        self.rows = rows
        self.size = size
        self.precision = precision
        self.euler = euler
        self.divisors: list[Scalar] = []
        self.gauge: Matrix = []

    def require(self, precision: int) -> None:
        """Have `with_rising_precision` start again unless so many terms are known."""
        if self.precision < precision:
            raise _PrecisionExhausted

    @cached_property
    def _affine_map(self) -> list[Scalar]:
        """The b and a in τ(v) = a·v + b."""
        return self.series.ring.images(1)[self.place.variable].coefficients(self.place.variable)

    @cached_property
    def _shifted_t(self) -> Element:
        """τ(t) is t/(a + b·t) for t = 1/v, and a·t for t = v - centre."""
        b, a = self._affine_map
        return self.series.t * (self.series.reciprocal(a, b, self.precision) if self.place.centre is None else a)

    @cached_property
    def _drift(self) -> Scalar:
        """The w in δ(t·z) = τ(t)·(δ(z) + w·z). For δ = θ it comes from θ(t) = -b·τ(t)."""
        return -self._affine_map[0] if self.euler else ZERO

    def simplify(self) -> list[Row]:
        """Make the leading pencil regular, and return its core: the matrix J of δ(v) = J·v."""
        is_square = len(self.rows) == self.size
        while True:
            leading = list(map(self._leading_part, self.rows))
            while is_square and self._divide_dependent_rows(leading):
                pass
            pencil = Pencil(leading, self.size)
            self.divisors += [*pencil.solved.divisors, *pencil.constraints.divisors]
            if pencil.is_regular:
                return pencil.core()
            self._shrink_outside(pencil.constraints)
            if not is_square:
                self._divide_dependent_rows(list(map(self._leading_part, self.rows)))

    def lower_slope(self) -> None:
        """From the equation for Y/Γ^s, pass to that for Y/Γ^(s-1). As τ(Γ) = Γ/t, that multiplies E by t."""
        t, size = self.series.t, self.size
        for row in self.rows:
            row.update(self._truncated({j: row.pop(j) * t for j in list(row) if j < size}))

    def indicial_polynomial(self, constant: Element) -> Element:
        """For a translation: the polynomial whose roots are the d of the solutions constant^x·x^d·F."""
        ring, size = constant.ring, self.size

        def with_precision(precision: int) -> Element | None:
            series, rows = Series(ring, self.place.variable), []
            for row in self.rows:
                cut = {j: ring(s) for j, entry in row.items() if (s := self.series.truncate(entry, precision))}
                rows.append(euler_row({j: e * constant if j < size else e for j, e in cut.items()}, size, series))
            try:
                core = LocalForm(ring, self.place, rows, size, precision, True).simplify()
                # θ(x^d) starts with step·d·x^d.
                step, _ = self._affine_map
                return characteristic_polynomial([{j: c / step for j, c in row.items()} for row in core], ring)
            except _PrecisionExhausted:
                if precision == self.precision:
                    raise
                return None

        precision = 2
        while (polynomial := with_precision(min(precision, self.precision))) is None:
            precision *= 2
        return polynomial

    def _leading_part(self, row: dict[int, Element]) -> Row:
        constant_term = self.series.constant_term
        return {j: c for j, entry in row.items() if (c := constant_term(entry))}

    def _truncated(self, row: dict[int, Element]) -> dict[int, Element]:
        return {j: cut for j, entry in row.items() if (cut := self.series.truncate(entry, self.precision))}

    def _divide_dependent_rows(self, leading: list[Row]) -> bool:
        """Replace each row whose leading part depends on others by the combination, divided by t."""
        width = 2 * self.size
        form, divided = Echelon(width), {}
        for index in sorted(range(len(leading)), key=lambda index: len(self.rows[index])):
            relation = form.add({**leading[index], width + index: ONE})
            if relation is not None:
                combination = row_times({j - width: c for j, c in relation.items()}, self.rows)
                divided[index] = {j: low for j, entry in combination.items() if (low := self.series.lower(entry))}
        if divided:
            self.divisors += form.divisors
            self.precision -= 1  # the division by t costs one known term
        self.require(1)
        for index, row in divided.items():
            self.rows[index], leading[index] = row, self._leading_part(row)
        return bool(divided)

    def _shrink_outside(self, constraints: Echelon) -> None:
        """Substitute y_p = t·z_p - Σ C[p][f]·z_f for each pivot p of the constraints C."""
        size, t = self.size, self.series.t
        moves: dict[int, Row] = {}
        for pivot, row in constraints.rows.items():
            # The columns of E multiply shifted unknowns, so they take τ(C); those of N take C.
            moves[pivot] = {column: -shifted(c) for column, c in row.items()}
            moves[size + pivot] = {size + column: -c for column, c in row.items()}
        for full in self.rows + self.gauge:
            scaled: dict[int, Element] = {}
            for column in [column for column in full if column in moves]:
                entry = full.pop(column)
                add_multiple(full, ONE, {target: entry * c for target, c in moves[column].items()})
                scaled[column] = entry * (self._shifted_t if column < size else t)
            if self._drift:
                add_multiple(scaled, self._drift, {size + j: entry for j, entry in scaled.items() if j < size})
            full.update(self._truncated(scaled))


def euler_row(row: dict[int, Element], size: int, series: Series) -> dict[int, Element]:
    """Rewrite E·τ + N as t·E·θ + (E + N)."""
    result = {j: entry * series.t if j < size else entry for j, entry in row.items()}
    add_multiple(result, ONE, {size + j: entry for j, entry in row.items() if j < size})
    return result


def slope_forms(
    leads: Sequence[Element], rows: Matrix, place: Place, precision: int
) -> Iterator[tuple[int, LocalForm]]:
    """For each integer pole order s of τ(Y)/Y, from the highest possible down, the system for Y/Γ^s.

    It is one form, changed in place, so each reduction starts where the last one ended. The caller
    stops when the core has no eigenvalue 0, which stands for the lower slopes.
    """
    ring, size = leads[0].ring, len(rows)
    series = Series(ring, place.variable)
    leads = [centred(lead, [place]) for lead in leads]
    rows = [{j: centred(entry, [place]) for j, entry in row.items()} for row in rows]

    def pole(polynomial: Element) -> int:
        return polynomial.degree(place.variable) if place.centre is None else -series.order(polynomial)

    def expand(polynomial: Element, order: int) -> Element:
        if place.centre is None:
            return series.reverse(polynomial, order, precision)
        return series.truncate(polynomial * series.t**order, precision)

    slope = max(pole(entry) - pole(lead) for lead, row in zip(leads, rows, strict=True) for entry in row.values())
    # Row i is lead·τ(Y_i) - Σ entry·Y_j = 0. For Y/Γ^slope, a power of t makes `lead` a unit and leaves no pole.
    expanded = []
    for i, (lead, row) in enumerate(zip(leads, rows, strict=True)):
        order = pole(lead)
        equation = {i: expand(lead, order)}
        for j, entry in row.items():
            if term := expand(entry, order + slope):
                equation[size + j] = -term
        expanded.append(equation)
    form = LocalForm(ring, place, expanded, size, precision)
    while True:
        yield slope, form
        form.lower_slope()
        slope -= 1
