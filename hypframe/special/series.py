"""A series pFq whose parameters are linear in n, and the linear relations among its contiguous series.

Series are contiguous if their parameters differ by integers. Their terms are then polynomial multiples f(k)·T(k) of
one term T. With T(k + 1)/T(k) = A(k)/B(k + 1), the sum of (A(k)·g(k) - B(k)·g(k - 1))·T(k) telescopes to zero for
each polynomial g. Modulo those, the polynomials f have the dimension 2 for all series here.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import permutations, zip_longest
from typing import NamedTuple

from hypframe.algebra import Element, Rational, Ring
from hypframe.algebra.linear.matrices import Matrix
from hypframe.algebra.polynomials.fractions import derivative, product

Pair = tuple[Element, Element]
Square = tuple[Pair, Pair]  # a matrix, by its rows
_Polynomial = list[Element]  # in k, from the constant term up


class MovingSeries(NamedTuple):
    """pFq(tops; bottoms; argument). If it `is_quadratic`, its one top A stands for the two A/2 and (A + 1)/2."""

    tops: tuple[Element, ...]
    bottoms: tuple[Element, ...]
    argument: Element
    is_quadratic: bool = False

    @property
    def ring(self) -> Ring:
        return self.argument.ring

    @property
    def uppers(self) -> tuple[Element, ...]:
        return (self.tops[0] / 2, (self.tops[0] + 1) / 2) if self.is_quadratic else self.tops

    @property
    def parameters(self) -> tuple[Element, ...]:
        return self.tops + self.bottoms

    @property
    def kind(self) -> tuple[int, int]:
        """The p and q of pFq."""
        return len(self.uppers), len(self.bottoms)

    @property
    def excess(self) -> Element:
        """At the argument 1, a series converges where this is positive. It is balanced if this is 1."""
        return sum(self.bottoms, self.ring.zero) - sum(self.uppers, self.ring.zero)

    def with_parameters(self, values: Iterable[Element]) -> MovingSeries:
        listed = tuple(values)
        return self._replace(tops=listed[: len(self.tops)], bottoms=listed[len(self.tops) :])

    def moved(self, steps: Iterable[int]) -> MovingSeries:
        return self.with_parameters(value + step for value, step in zip(self.parameters, steps, strict=True))

    def shift(self, steps: int = 1) -> MovingSeries:
        return self.with_parameters(value.shift(steps) for value in self.parameters)

    def over(self, ring: Ring) -> MovingSeries:
        return self.with_parameters(map(ring, self.parameters))._replace(argument=ring(self.argument))

    def ending_tops(self) -> list[Element]:
        """Those that are negative integers for all large n, so that the series terminates."""
        return [top for top in self.tops if slope(top) < 0 and offset(top).integer() is not None]

    def has_poles(self) -> bool:
        """Whether a bottom is one of 0, -1, -2, ... for all large n."""
        whole = ((slope(b), value) for b in self.bottoms if (value := offset(b).integer()) is not None)
        return any(pair <= (0, 0) for pair in whole)

    def neighbours(self) -> Iterator[MovingSeries]:
        """The nearest contiguous series without poles. Those of a balanced 4F3 are balanced."""
        size, count = len(self.parameters), len(self.tops)
        if self.kind == (4, 3):
            signs = [1] * count + [-1] * (size - count)
            moves = [{i: signs[i], j: -signs[j]} for i, j in permutations(range(size), 2)]
        else:
            moves = [{i: sign} for sign in (1, -1) for i in range(size)]
            moves += [{i: sign, j: sign} for sign in (1, -1) for i in range(count) for j in range(count, size)]
        moved = (self.moved(move.get(i, 0) for i in range(size)) for move in moves)
        return (series for series in moved if not series.has_poles())

    def companion(self) -> MovingSeries:
        """A contiguous series that makes a basis with this one. Conjugate tops stay conjugate."""
        steps = [0] * len(self.parameters)
        steps[-1] = 1
        if self.kind == (4, 3):
            steps[next((i for i, top in enumerate(self.tops) if not top.is_algebraic()), 0)] = 1
        return self.moved(steps)


def slope(parameter: Element) -> int:
    steps = derivative(parameter).integer()
    assert steps is not None
    return steps


def offset(parameter: Element) -> Element:
    """Its value at n = 0."""
    return parameter - parameter.ring.generators[0] * slope(parameter)


def as_square(matrix: Matrix, ring: Ring) -> Square:
    first, second = ((row.get(0, ring.zero), row.get(1, ring.zero)) for row in matrix)
    return first, second


def determinant(first: Sequence[Element], second: Sequence[Element]) -> Element:
    return first[0] * second[1] - first[1] * second[0]


def row_times_square(row: Pair, square: Square) -> Pair:
    return row[0] * square[0][0] + row[1] * square[1][0], row[0] * square[0][1] + row[1] * square[1][1]


def rising(start: Element, count: int) -> Element:
    """Γ(start + count)/Γ(start)."""
    factors = product((start + j for j in range(min(count, 0), max(count, 0))), start.ring)
    return factors if count >= 0 else 1 / factors


def integer_classes(values: Iterable[Element]) -> list[list[Element]]:
    """Those that differ by integers stand together, in rising order."""
    classes: list[list[Element]] = []
    for value in values:
        if (own := next((c for c in classes if (value - c[0]).integer() is not None), None)) is None:
            classes.append(own := [])
        own.append(value)
    return [sorted(own, key=lambda value, first=own[0]: _steps(first, value)) for own in classes]  # type: ignore[misc]


def _steps(low: Element, high: Element) -> int:
    steps = (high - low).integer()
    assert steps is not None
    return steps


class Contiguity:
    """Some contiguous series as vectors. A linear relation among the vectors holds for the series.

    Attributes:
        vectors: One for each series; None if they span no plane, as for parameters that make the equation reducible.
        divisors: What the relations divide by. They hold at each n at which none of these vanishes.
    """

    def __init__(self, series: Sequence[MovingSeries]) -> None:
        self._ring = ring = series[0].ring
        tops, bottoms = _aligned([s.uppers for s in series]), _aligned([s.bottoms for s in series])
        lows = [min(column, key=lambda a, first=column[0]: _steps(first, a)) for column in tops]  # type: ignore[misc]
        highs = [max(column, key=lambda b, first=column[0]: _steps(first, b)) for column in bottoms]  # type: ignore[misc]
        # (a)_k = (low)_k·(low + k)_j/(low)_j for a = low + j, and likewise 1/(b)_k for b = high - j.
        runs = [
            [
                *(low + j for low, column in zip(lows, tops, strict=True) for j in range(_steps(low, column[i]))),
                *(b[i] + j for high, b in zip(highs, bottoms, strict=True) for j in range(_steps(b[i], high))),
            ]
            for i in range(len(series))
        ]
        self.divisors = list(dict.fromkeys(start for run in runs for start in run))
        self._pivots: dict[int, _Polynomial] = {}
        above = [c * series[0].argument for c in self._with_roots(lows)]
        below = self._with_roots([ring.zero, *(high - 1 for high in highs)])
        for _ in range(max(map(len, runs)) - 1):
            self._add_relation([a - b for a, b in zip_longest(above, below, fillvalue=ring.zero)])
            above, below = _times_linear(above, ring.zero), _times_linear(below, -ring.one)
        self.vectors = self._vectors(runs) if all(self.divisors) else None

    def _with_roots(self, starts: Iterable[Element]) -> _Polynomial:
        """The product of the k + start."""
        polynomial = [self._ring.one]
        for start in starts:
            polynomial = _times_linear(polynomial, start)
        return polynomial

    def _reduced(self, polynomial: _Polynomial) -> _Polynomial:
        rest = list(polynomial)
        for degree in reversed(range(len(rest))):
            if (lead := rest[degree]) and degree in self._pivots:
                rest[: degree + 1] = [c - lead * p for c, p in zip(rest, self._pivots[degree], strict=False)]
        return rest

    def _add_relation(self, polynomial: _Polynomial) -> None:
        rest = polynomial
        while rest and (not rest[-1] or len(rest) - 1 in self._pivots):
            rest = self._reduced(rest) if rest[-1] else rest[:-1]
        if rest:
            self.divisors.append(rest[-1].numerator)
            scale = 1 / rest[-1]
            self._pivots[len(rest) - 1] = [c * scale for c in rest]

    def _vectors(self, runs: Sequence[Sequence[Element]]) -> list[Pair] | None:
        length, zero = max(2, max(map(len, runs)) + 1), self._ring.zero
        free = [degree for degree in range(length) if degree not in self._pivots]
        if len(free) != 2:
            return None
        vectors = []
        for run in runs:
            rest, scale = self._reduced(self._with_roots(run)) + [zero] * length, 1 / product(run, self._ring)
            vectors.append((rest[free[0]] * scale, rest[free[1]] * scale))
        return vectors


def _times_linear(polynomial: _Polynomial, start: Element) -> _Polynomial:
    """Times k + start."""
    zero = start.ring.zero
    return [low + same * start for low, same in zip([zero, *polynomial], [*polynomial, zero], strict=True)]


def _aligned(lists: Sequence[Sequence[Element]]) -> list[list[Element]]:
    """Columns with one parameter of each series, such that those in a column differ by integers."""
    firsts = [own[0] for own in integer_classes(lists[0])]

    def place(value: Element) -> tuple[int, int]:
        return next((i, steps) for i, first in enumerate(firsts) if (steps := (value - first).integer()) is not None)

    return [list(column) for column in zip(*(sorted(own, key=place) for own in lists), strict=True)]


class Relations(NamedTuple):
    """Each of some series as a combination of two, wherever none of the `divisors` vanishes."""

    rows: list[Pair]
    divisors: list[Element]


def in_basis(basis: tuple[MovingSeries, MovingSeries], targets: Sequence[MovingSeries]) -> Relations | None:
    """None if the two are no basis."""
    contiguity = Contiguity([*basis, *targets])
    if contiguity.vectors is None:
        return None
    first, second, *others = contiguity.vectors
    if not (volume := determinant(first, second)):
        return None
    rows = [(determinant(vector, second) / volume, determinant(first, vector) / volume) for vector in others]
    return Relations(rows, [*contiguity.divisors, volume.numerator])


def system_of(basis: tuple[MovingSeries, MovingSeries]) -> Square | None:
    """The matrix that takes the two series at n to those at n + 1; None unless there is an invertible one."""
    relations = in_basis(basis, [series.shift() for series in basis])
    return None if relations is None or not determinant(*relations.rows) else (relations.rows[0], relations.rows[1])


def value_of(series: MovingSeries, n: int) -> Element:
    """At an index at which it terminates."""
    ring = series.ring
    uppers, bottoms = ([value.substitute([ring(n)]) for value in own] for own in (series.uppers, series.bottoms))
    total, term = ring.zero, ring.one
    for k in range(1 + min(-whole for a in uppers if (whole := a.integer()) is not None and whole <= 0)):
        if k:
            above, below = (product((value + (k - 1) for value in own), ring) for own in (uppers, bottoms))
            term *= above * series.argument * Rational(1, k) / below
        total += term
    return total
