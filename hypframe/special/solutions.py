"""One solution of a system of dimension 2, in two contiguous special functions."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import sympy as sp

from hypframe.algebra import Element, Rational
from hypframe.algebra.difference.sequences import first_regular_index, value_at
from hypframe.algebra.polynomials.fractions import without_content
from hypframe.special.names import Name, Named, plain
from hypframe.special.neighbours import shortest_basis
from hypframe.special.recognition import Map
from hypframe.special.series import (
    MovingSeries,
    Pair,
    Square,
    determinant,
    in_basis,
    offset,
    row_times_square,
    slope,
    value_of,
)
from hypframe.symbolic.values import index_symbol, to_expr


class SpecialPart(NamedTuple):
    """The vector outer·hyp(ratio)·function·column. Here hyp is 1 at the anchor, and the function is in SymPy."""

    outer: sp.Expr
    ratio: Element
    function: sp.Expr
    column: Sequence[Element]

    def entry_at(self, position: int, anchor: int) -> sp.Expr:
        entry = self.column[position]
        value = self.function.subs(index_symbol(entry.ring), anchor)
        return to_expr(entry.substitute([entry.ring(anchor)]), times=self.outer * value)


def is_a_function(series: MovingSeries) -> bool:
    """Whether it has values for all large n, and satisfies the relations. At the argument 1, it may diverge."""
    if series.has_poles() or series.ending_tops() or len(series.tops) < 3:
        return not series.has_poles()
    rate, constant = slope(series.excess), offset(series.excess).unboxed()
    if series.kind != (3, 2) or offset(series.excess).is_algebraic():
        return False
    return rate > 0 or (not rate and isinstance(constant, Rational) and constant > 0)


class SpecialSolution:
    """hyp(ratio)·rows·(f, g), for the functions that the `name` gives to the two series of the basis.

    The entry `shown`·solution is the one that an answer will hold, so its two coefficients are coprime polynomials.
    """

    def __init__(self, found: Map, basis: tuple[MovingSeries, MovingSeries], name: Name, shown: Pair) -> None:
        self.found, self.basis, self.shown = found, basis, shown
        self.name = name if all(map(name, basis)) else plain
        self.named = first, second = self._named(basis[0]), self._named(basis[1])
        self.ring = first.base.ring
        change = in_basis(basis, found.basis)
        assert change is not None
        old = (change.rows[0], change.rows[1])
        top, bottom = (row_times_square((row[0], row[1]), old) for row in found.rows)
        scale = second.factor_over(first)
        rows = (self.ring(top[0]), top[1] * scale), (self.ring(bottom[0]), bottom[1] * scale)
        entry = row_times_square(shown, rows)
        content = next(a / b for a, b in zip(entry, without_content(entry, self.ring), strict=True) if a)
        self.rows: Square = ((rows[0][0] / content, rows[0][1] / content), (rows[1][0] / content, rows[1][1] / content))
        step = self._named(basis[0].shift()).factor_over(first)
        self.ratio = found.ratio * step * content.shift() / content

    def _named(self, series: MovingSeries) -> Named:
        return self.name(series) or plain(series)

    def shortened(self) -> SpecialSolution:
        """The same in the best basis."""
        basis = shortest_basis(self.found.basis, self.found.row(self.shown), is_a_function)
        return SpecialSolution(self.found, basis, self.name, self.shown)

    def start(self, least: int) -> int:
        """From this index on, the functions have values and satisfy their relations, and the map is invertible.

        But at the argument 1, a series is continuous in its parameters, so a relation holds wherever it is finite.
        """
        volume = determinant(*self.rows)
        singular = [self.ratio.numerator, self.ratio.denominator, volume.numerator]
        singular += [entry.denominator for row in self.rows for entry in row]
        counts = [count for named in self.named for count in named.counts if offset(count).integer() is not None]
        if len(self.basis[0].tops) > 2:
            relations = in_basis(self.basis, [series.shift() for series in self.basis])
            assert relations is not None
            singular += relations.divisors
        bounds = [-((offset(count).integer() or 0) // slope(count)) for count in counts if slope(count) > 0]
        if len(self.basis[0].tops) > 2 and not self.basis[0].ending_tops():
            excesses = ((slope(series.excess), offset(series.excess).unboxed()) for series in self.basis)
            bounds += [int((-s / rate).floor()) + 1 for rate, s in excesses if rate and isinstance(s, Rational)]
        return first_regular_index(singular, max([least, *bounds]))

    def parts(self, outer: sp.Expr, scale: Element | int = 1) -> list[SpecialPart]:
        columns = zip(self.named, zip(*self.rows, strict=True), strict=True)
        return [
            SpecialPart(outer, self.ratio, named.function, [c * scale for c in column]) for named, column in columns
        ]

    def columns_at(self, n: int) -> Square:
        (a, b), (c, d) = ([entry.substitute([self.ring(n)]) for entry in row] for row in self.rows)
        return (a, c), (b, d)

    def functions_at(self, n: int) -> list[sp.Expr]:
        if self.is_exact:
            return list(map(to_expr, self._exact_functions_at(n)))
        return [named.function.subs(index_symbol(self.ring), n) for named in self.named]

    @property
    def is_single(self) -> bool:
        """Whether the entry that is shown needs only the first function."""
        return not row_times_square(self.shown, self.rows)[1]

    @property
    def is_exact(self) -> bool:
        """Whether its functions are series that terminate."""
        return bool(self.basis[0].ending_tops()) and self.named[0].is_the_series

    def _exact_functions_at(self, n: int) -> Pair:
        pairs = zip(self.basis, self.named, strict=True)
        first, second = (value_of(series, n) / named.at(n).factor_over(None) for series, named in pairs)
        return first, second

    def vector_at(self, n: int) -> list[sp.Expr]:
        """Without its hypergeometric factor."""
        pairs = list(zip(self.functions_at(n), self.columns_at(n), strict=True))
        return [sp.Add(*(to_expr(column[i], times=value) for value, column in pairs)) for i in range(2)]

    def exact_vector_at(self, n: int) -> Pair:
        """The same for series that terminate."""
        return row_times_square(self._exact_functions_at(n), self.columns_at(n))

    def row_of(self, series: MovingSeries, n: int) -> Pair | None:
        """The function for a contiguous series as a combination of the two, at an index; None at a pole."""
        relations, named = in_basis(self.basis, [series]), self.name(series)
        if relations is None or named is None:
            return None
        pairs = zip(relations.rows[0], self.named, strict=True)
        first, second = (value_at(self.ring(c * own.factor_over(named)), n) for c, own in pairs)
        return None if first is None or second is None else (first, second)
