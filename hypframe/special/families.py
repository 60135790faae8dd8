"""The series whose contiguous series span a plane, the directions in which they move, and their other spellings.

The equation of a series is reducible where one of some linear forms in its parameters is an integer: a top, a top less
a bottom, or for 3F2 at 1 the excess. Along a direction, such a form with the slope m is an integer on |m| orbits of n.
Those are the singularities. The sum of the |m| is the weight of the direction.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator
from functools import cache
from itertools import combinations, combinations_with_replacement, permutations, product
from operator import mul
from typing import NamedTuple

from hypframe.algebra import Element, Rational
from hypframe.algebra.polynomials.unknowns import generic_value
from hypframe.special.series import MovingSeries, slope

Vector = tuple[int, ...]  # an entry for each parameter

_LARGEST_SLOPE_AT_ONE = 3


class SeriesFamily(NamedTuple):
    """The numbers of tops and bottoms. With three tops or more, the argument is 1."""

    tops: int
    bottoms: int
    is_quadratic: bool = False

    @property
    def is_confluent(self) -> bool:
        return self.tops + self.is_quadratic != self.bottoms + 1

    @property
    def is_at_one(self) -> bool:
        return self.tops > 2

    @property
    def excess(self) -> Vector:
        return (-1 if self.tops else 0,) * self.tops + (1,) * self.bottoms

    def forms(self) -> list[Vector]:
        size, weight = self.tops + self.bottoms, 1 + self.is_quadratic
        pairs = product(range(self.tops), [None, *range(self.tops, size)])
        differences = [tuple((k == i) - weight * (k == j) for k in range(size)) for i, j in pairs]
        return differences + [self.excess] * (self.tops == 3)


# In the order in which they are tried: those with the plainest names first.
HERMITE, BESSEL, KUMMER = SeriesFamily(1, 0, True), SeriesFamily(0, 1), SeriesFamily(1, 1)
GEGENBAUER, GAUSS, HAHN, WILSON = SeriesFamily(1, 1, True), SeriesFamily(2, 1), SeriesFamily(3, 2), SeriesFamily(4, 3)


def along(form: Vector, direction: Vector) -> int:
    return sum(map(mul, form, direction))


@cache
def directions(family: SeriesFamily, weight: int, degree: int) -> list[Vector]:
    """One of each set whose series are equivalent. At infinity they have the `degree` of a `Behaviour`."""
    if family == BESSEL:
        return [(degree // 2,)] if degree and not degree % 2 and not weight else []
    reach = min(weight // 4, _LARGEST_SLOPE_AT_ONE) if family.is_at_one else weight // 2 + (family.tops == 1) * weight
    slopes = sorted(range(-reach, reach + 1), key=abs)
    found: dict[Hashable, Vector] = {}
    forms = family.forms()
    for tops in combinations_with_replacement(slopes, family.tops):
        for bottoms in combinations_with_replacement(slopes, family.bottoms):
            direction = tops + bottoms
            is_fit = family != KUMMER or abs(bottoms[0]) == degree
            if is_fit and (family != WILSON or sum(tops) == sum(bottoms)):
                sizes = tuple(sorted(abs(along(form, direction)) for form in forms))
                if sum(sizes) == weight > 0:
                    found.setdefault(sizes, direction)
    return [] if degree and family != KUMMER else list(found.values())


def modulo_one(number: Rational) -> tuple[int, int]:
    return int(number.p % number.q), int(number.q)


def class_key(series: MovingSeries) -> Hashable:
    """It is the same for contiguous series."""

    def key(part: Iterable[Element]) -> Hashable:
        values = ((slope(value), generic_value(value)) for value in part)
        return tuple(sorted((steps, *modulo_one(value)) for steps, value in values))

    return key(series.tops), key(series.bottoms), str(generic_value(series.argument)), series.is_quadratic


def forms_key(family: SeriesFamily, series: MovingSeries) -> Hashable:
    """The transformations permute the forms and change their signs, so this is the same for all spellings."""
    slopes, values = tuple(map(slope, series.parameters)), list(map(generic_value, series.parameters))
    forms = ((along(form, slopes), sum(map(mul, values, form), Rational(0))) for form in family.forms())
    signed = ([(sign * steps, *modulo_one(sign * value)) for sign in (1, -1)] for steps, value in forms)
    return tuple(sorted(map(max, signed)))


def spellings(series: MovingSeries) -> list[MovingSeries]:
    """The series that classical transformations relate to this one, such as Kummer's 24 solutions.

    This only proposes them. Each is used with a map of its own, which the engine finds and verifies.
    """
    found, waiting = {class_key(series): series}, [series]
    for current in waiting:
        for other in _transformed(current):
            if found.setdefault(class_key(other), other) is other:
                waiting.append(other)
    return waiting


def partner(series: MovingSeries, position: int = 0) -> MovingSeries:
    """The solution whose powers of the argument start at 1 - b, for the bottom b at this position."""
    step = 1 - series.bottoms[position]
    tops = tuple(top + step * (1 + series.is_quadratic) for top in series.tops)
    return series._replace(
        tops=tops, bottoms=tuple(1 + step if j == position else b + step for j, b in enumerate(series.bottoms))
    )


def _transformed(series: MovingSeries) -> Iterator[MovingSeries]:
    tops, bottoms, z, is_quadratic = series
    yield from (partner(series, j) for j in range(len(bottoms)))
    if is_quadratic and bottoms:
        (a,), (c,) = tops, bottoms
        yield series._replace(tops=(2 * c - a - 1,))
        yield series._replace(bottoms=(a - c + z.ring(3) / 2,), argument=1 - z)
    elif is_quadratic:
        yield series._replace(tops=(1 - tops[0],), argument=-z)
    else:
        yield from _reversed(series)
        yield from _classical(series)


def _reversed(series: MovingSeries) -> Iterator[MovingSeries]:
    """The sums downwards from k = -a, for each top a."""
    tops, bottoms, z, _ = series
    argument = (-1) ** (len(tops) + len(bottoms) + 1) / z
    for i, a in enumerate(tops):
        others = tops[:i] + tops[i + 1 :]
        yield MovingSeries((a, *(1 + a - b for b in bottoms)), tuple(1 + a - other for other in others), argument)


def _classical(series: MovingSeries) -> Iterator[MovingSeries]:
    """The transformations of Kummer, Pfaff, Sheppard and Whipple."""
    tops, bottoms, z, _ = series
    if series.kind == (1, 1):
        yield MovingSeries((bottoms[0] - tops[0],), bottoms, -z)
    elif series.kind == (2, 1):
        yield from (MovingSeries((a, bottoms[0] - b), bottoms, z / (z - 1)) for a, b in permutations(tops))
    elif len(tops) > 2:
        for i, j in combinations(range(len(tops)), 2):
            kept = tuple(a for k, a in enumerate(tops) if k not in (i, j))
            for k, e in enumerate(bottoms):
                others = (f + e - tops[i] - tops[j] for f in bottoms[:k] + bottoms[k + 1 :])
                yield MovingSeries((*kept, e - tops[i], e - tops[j]), (e, *others), z)
