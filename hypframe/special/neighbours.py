"""The two contiguous series in which a sequence has the shortest coefficients; if it can, it needs only the first.

The degree of the quotient of its two coefficients falls as the parameters come nearer to the best ones.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import count
from typing import NamedTuple

from hypframe.algebra import Element
from hypframe.algebra.polynomials.fractions import height_in_bits
from hypframe.special.numbers import WithNumbers
from hypframe.special.series import MovingSeries, Pair, determinant, in_basis, offset, slope

_PATIENCE = 4  # steps without a gain
_LIGHT = 4  # the sum of the slopes up to which the next term of a series is as near as a neighbour
_Basis = tuple[MovingSeries, MovingSeries]


class _Candidate(NamedTuple):
    """The sequence is row·(series, its companion)."""

    cost: tuple[int, int]
    series: MovingSeries
    row: Pair


def shortest_basis(basis: _Basis, row: Pair, is_allowed: Callable[[MovingSeries], bool]) -> _Basis:
    """For the sequence row·basis, where the basis is a series and its companion."""
    series = basis[0]
    numbers = WithNumbers(series.over(row[0].ring))  # only degrees are compared
    special = numbers.series(series)

    def general(own: MovingSeries) -> MovingSeries:
        return series.moved(steps_between(special, own))

    (start,) = _places(special, (numbers.value(row[0]), numbers.value(row[1])), [special])
    best = _descended(start, lambda own: is_allowed(general(own)))
    first = general(best.series)
    others = [first.shift(1), first.shift(-1), *first.neighbours()]
    others = [other for other in others if is_allowed(other)]
    if not best.row[1]:
        return next((first, other) for other in others if in_basis((best.series, numbers.series(other)), []))
    vectors = _vectors(best.series, list(map(numbers.series, others)))
    # The next term of the same sequence is the more familiar.
    costs = [_degree(determinant(best.row, v), best.row[1]) - (i < 2) if v[1] else None for i, v in enumerate(vectors)]
    ranked = [(cost, i) for i, cost in enumerate(costs) if cost is not None]
    return (first, others[min(ranked)[1]]) if ranked else basis


def steps_between(start: MovingSeries, end: MovingSeries) -> list[int]:
    return [(new - old).integer() or 0 for new, old in zip(end.parameters, start.parameters, strict=True)]


def _descended(start: _Candidate, is_allowed: Callable[[MovingSeries], bool]) -> _Candidate:
    """A search that goes on from the best place so far."""
    best, waiting, seen, last_gain = start, [start], {start.series}, 0
    for step in count():
        if not waiting or not best.row[1] or step - last_gain > _PATIENCE:
            break
        place = waiting.pop(min(range(len(waiting)), key=lambda i: waiting[i].cost))
        near = [
            *place.series.neighbours(),
            *(place.series.shift(steps) for steps in (1, -1) if _is_light(place.series)),
        ]
        others = [other for other in dict.fromkeys(near) if other not in seen and is_allowed(other)]
        seen.update(others)
        waiting += _places(place.series, place.row, others)
        if (nearest := min(waiting, key=lambda own: own.cost, default=best)).cost < best.cost:
            best, last_gain = nearest, step
    return best


def _places(series: MovingSeries, row: Pair, others: Sequence[MovingSeries]) -> Iterator[_Candidate]:
    """A series costs what it costs beside its companion or beside its next term, whichever is less."""
    following = [other.shift() for other in others] if _is_light(series) else []
    vectors, size = _vectors(series, [*others, *(other.companion() for other in others), *following]), len(others)
    for index, other in enumerate(others if vectors else ()):
        own, *beside = vectors[index::size]
        if determinant(own, beside[0]):
            firsts, second = [determinant(row, vector) for vector in beside], determinant(own, row)
            height = sum(height_in_bits(offset(value)) for value in other.parameters)
            cost = min(_degree(first, second) for first in firsts), height
            yield _Candidate(cost, other, (firsts[0] / second, other.ring.one) if second else (other.ring.one, second))


def _is_light(series: MovingSeries) -> bool:
    return sum(abs(slope(value)) for value in series.parameters) <= _LIGHT


def _vectors(series: MovingSeries, others: Sequence[MovingSeries]) -> list[Pair]:
    relations = in_basis((series, series.companion()), others)
    return [] if relations is None else relations.rows


def _degree(first: Element, second: Element) -> int:
    if not (first and second):
        return -1 if second else -2
    quotient = first / second
    return quotient.numerator.degree() + quotient.denominator.degree()
