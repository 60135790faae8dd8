"""Linear forms in the indices of a nested sum. The index of the level 0 is n, and each sum adds a level."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from itertools import zip_longest
from math import floor, lcm
from typing import NamedTuple, TypeAlias

Number: TypeAlias = int | Fraction
Slopes: TypeAlias = tuple[Number, ...]  # by level, without zeros at the end


class NeedsResidues(Exception):  # noqa: N818
    """The index of this level must be taken on each residue class apart."""

    def __init__(self, level: int, period: int) -> None:
        super().__init__()
        self.level, self.period = level, period


class Affine(NamedTuple):
    slopes: Slopes = ()
    constant: Number = 0

    @staticmethod
    def of_index(level: int) -> Affine:
        return Affine((0,) * level + (1,))

    @staticmethod
    def of(slopes: Sequence[Number], constant: Number = 0) -> Affine:
        end = len(slopes)
        while end and not slopes[end - 1]:
            end -= 1
        return Affine(tuple(slopes[:end]), constant)

    @property
    def level(self) -> int:
        """That of the innermost index in it."""
        return len(self.slopes) - 1

    @property
    def homogeneous(self) -> Affine:
        return Affine(self.slopes)

    def plus(self, other: Affine | Number) -> Affine:
        if not isinstance(other, Affine):
            return Affine(self.slopes, self.constant + other)
        if not (self.slopes and other.slopes):
            return Affine(self.slopes or other.slopes, self.constant + other.constant)
        slopes = [a + b for a, b in zip_longest(self.slopes, other.slopes, fillvalue=0)]
        return Affine.of(slopes, self.constant + other.constant)

    def minus(self, other: Affine) -> Affine:
        return self.plus(other.times(-1))

    def times(self, factor: Number) -> Affine:
        return Affine(tuple(slope * factor for slope in self.slopes) if factor else (), self.constant * factor)

    def at(self, point: Sequence[Affine]) -> Affine:
        """With these forms for the indices."""
        total = Affine((), self.constant)
        for slope, value in zip(self.slopes, point, strict=False):
            total = total.plus(value.times(slope))
        return total

    def floor(self) -> Affine:
        """With integer coefficients."""
        for level in reversed(range(len(self.slopes))):
            if self.slopes[level].denominator > 1:
                raise NeedsResidues(level, self.slopes[level].denominator)
        return Affine(tuple(map(int, self.slopes)), floor(self.constant))

    def ceiling(self) -> Affine:
        return self.times(-1).floor().times(-1)

    def cleared(self) -> Affine:
        """The least positive multiple with integer coefficients."""
        return self.times(lcm(*(c.denominator for c in (*self.slopes, self.constant)))).floor()


Point: TypeAlias = tuple[Affine, ...]  # a form for the index of each level
