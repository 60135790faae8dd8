"""The offsets of the parameters of a series, modulo the integers, at which it has given singularities.

An orbit on which c forms are integers has a spread of at most c, with the parity of c. So each orbit with too few
forms, or with the wrong parity, needs one more, and that is a linear congruence for the offsets.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from math import gcd
from typing import NamedTuple

from hypframe.algebra import Element, Rational, Ring
from hypframe.algebra.polynomials.unknowns import generic_value
from hypframe.special.families import WILSON, SeriesFamily, Vector, along, modulo_one
from hypframe.special.invariants import Singularity

_Class = tuple[int, int]  # a fraction modulo 1
_Orbit = tuple[tuple[tuple[int, int], ...], _Class]  # a value of n: its slopes in the unknowns, and the rest

_MOST_STATES = 1000  # of one search in which forms may cancel


class Offsets(NamedTuple):
    """The vectors constants + Σ t·free[i], for unknown t."""

    constants: tuple[Element, ...]
    free: tuple[Vector, ...]

    def value(self, form: Vector) -> Element:
        """Where all unknowns are 0."""
        return sum((c * w for c, w in zip(self.constants, form, strict=True) if w), self.constants[0].ring.zero)

    def solved(self, form: Vector, added: Element) -> Iterator[Offsets]:
        """Where form + added is an integer; nothing if it holds no unknown. Euclid's algorithm leaves it only one."""
        involved = [vector for vector in self.free if along(form, vector)]
        others = [vector for vector in self.free if not along(form, vector)]
        while involved[1:]:
            least, other, *rest = sorted(involved, key=lambda vector: abs(along(form, vector)))
            quotient = along(form, other) // along(form, least)
            other = tuple(a - quotient * b for a, b in zip(other, least, strict=True))
            involved = [least, *rest]
            (involved if along(form, other) else others).append(other)
        for vector in involved:
            for whole in range(abs(steps := along(form, vector))):
                t = (whole - self.value(form) - added) / steps
                yield Offsets(tuple(c + t * v for c, v in zip(self.constants, vector, strict=True)), tuple(others))


def offsets_for(
    family: SeriesFamily, direction: Vector, singularities: Sequence[Singularity], ring: Ring
) -> Iterator[Offsets]:
    """Those with at most one unknown left, which the behaviour at infinity can determine."""
    size = len(direction)
    everything = Offsets((ring.zero,) * size, tuple(tuple(int(i == j) for j in range(size)) for i in range(size)))
    search = _OffsetSearch(family, direction, singularities)
    for start in everything.solved(family.excess, -ring.one) if family == WILSON else [everything]:
        yield from (found for found in search.completed(start) if len(found.free) <= 1)


class _OffsetSearch:
    def __init__(self, family: SeriesFamily, direction: Vector, singularities: Sequence[Singularity]) -> None:
        self._forms = [(form, steps) for form in family.forms() if (steps := along(form, direction))]
        self._given = {modulo_one(generic_value(own.position)): own for own in singularities}
        self._spare = sum(abs(steps) for _, steps in self._forms) - sum(own.spread for own in singularities)
        self._seen: set[Hashable] = set()

    def completed(self, offsets: Offsets) -> Iterator[Offsets]:
        values = list(map(generic_value, offsets.constants))
        if (state := (offsets.free, *map(modulo_one, values))) in self._seen or (
            self._spare and len(self._seen) > _MOST_STATES
        ):
            return
        self._seen.add(state)
        passing = self._forms_by_orbit(offsets, values)
        fixed = {rest: len(forms) for (slopes, rest), forms in passing.items() if not slopes}
        surplus = {rest: fixed.get(rest, 0) - self._spread(rest) for rest in (*self._given, *fixed)}
        if sum(count + count % 2 for count in surplus.values() if count > 0) > self._spare:
            return
        branches: Iterator[Offsets]
        if (short := next((rest for rest in self._given if surplus[rest] < 0 or surplus[rest] % 2), None)) is not None:
            position = self._given[short].position
            branches = (own for form, steps in self._forms for own in offsets.solved(form, position * steps))
        elif unpaired := [f[0] for (slopes, rest), f in passing.items() if (len(f) if slopes else surplus[rest]) % 2]:
            branches = self._meetings(offsets, *unpaired[0])
        else:
            yield offsets
            return
        for branch in branches:
            yield from self.completed(branch)

    def _spread(self, rest: _Class) -> int:
        return self._given[rest].spread if rest in self._given else 0

    def _forms_by_orbit(self, offsets: Offsets, values: Sequence[Rational]) -> dict[_Orbit, list[tuple[Vector, int]]]:
        passing: dict[_Orbit, list[tuple[Vector, int]]] = defaultdict(list)
        for form, steps in self._forms:
            fractions = [Rational(along(form, vector), steps) for vector in offsets.free]
            slopes = tuple((int(c.p), int(c.q)) for c in fractions) if any(fractions) else ()
            value = sum((v * w for v, w in zip(values, form, strict=True) if w), Rational(0))
            for whole in range(abs(steps)):
                passing[slopes, modulo_one((whole - value) / steps)].append((form, steps))
        return passing

    def _meetings(self, offsets: Offsets, form: Vector, steps: int) -> Iterator[Offsets]:
        """Two forms are integers at one n exactly if their combination without n is an integer."""
        for other, other_steps in self._forms:
            shared = gcd(steps, other_steps)
            combination = tuple((a * other_steps - b * steps) // shared for a, b in zip(form, other, strict=True))
            yield from offsets.solved(combination, offsets.constants[0].ring.zero)
