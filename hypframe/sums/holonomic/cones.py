"""The cells into which a region of summation is cut, and how far from their faces a formula is right.

A cone is n > 0, low(n) < k < high(n), low(n, k) < j < high(n, k), and so on, with linear bounds and no constants. A
computation asks it for the signs of linear forms. The cone answers for its points far from all faces, and notes the
inequality that makes the answer true. The sum over its innermost index then takes the terms near the two bounds
apart, and hands the remaining inequalities to the level above. At the top, they say from which n on all is proved.
"""

from __future__ import annotations

from fractions import Fraction
from math import gcd

from hypframe.algebra import Element, Rational
from hypframe.algebra.difference.sequences import first_regular_index
from hypframe.algebra.polynomials.fractions import derivative, parts_over_parameters
from hypframe.base.errors import UndecidedError
from hypframe.base.memo import Remembering
from hypframe.sums.holonomic.affine import Affine, Number, Point, Slopes
from hypframe.sums.holonomic.frame import Frame
from hypframe.symbolic.values import to_expr

_MARGINS = (0, 1, 2, 4, 8)  # from the faces, beyond which the signs of a polynomial's coefficients are tried


class NoValue(Exception):  # noqa: N818
    """A term has no value."""


class NeedsCut(Exception):  # noqa: N818
    """The form has both signs in a cone. The range of its innermost index must be cut at its zero."""

    def __init__(self, form: Affine) -> None:
        super().__init__()
        self.level = form.level
        self.zero = Affine.of(form.slopes[:-1]).times(Fraction(-1) / form.slopes[-1])


class Cone(Remembering):
    """Without a parent it is n > 0."""

    def __init__(self, frame: Frame, parent: Cone | None = None, low: Affine = Affine(), high: Affine = Affine()):  # noqa: B008
        super().__init__()
        self.frame, self.parent, self.low, self.high = frame, parent, low, high
        self.level: int = 0 if parent is None else parent.level + 1
        self.indices: Point = tuple(map(Affine.of_index, range(self.level + 1)))
        self._corners: list[tuple[Number, ...]] = [(1,)]
        if parent is not None:
            self._corners = [(*c, _along(end.slopes, c)) for c in parent._corners for end in (low, high)]
        self._least: dict[Slopes, int] = {}  # the value that each primitive form must reach

    def inner(self, low: Affine, high: Affine) -> Cone:
        """The cone of one more index. The bounds must differ in their slopes."""
        return self.memo((low.slopes, high.slopes), lambda: Cone(self.frame, self, low.homogeneous, high.homogeneous))

    def shifted(self) -> Point:
        """The point with the innermost index raised by 1."""
        return (*self.indices[:-1], self.indices[-1].plus(1))

    @property
    def start(self) -> int:
        """For the top level: the n from which all answers so far are true."""
        return max(self._least.get((1,), 0), 0)

    def is_negative(self, form: Affine) -> bool:
        if not form.slopes:
            return form.constant < 0
        is_below = self._direction(form) < 0
        self._require(form.cleared().times(-1).plus(-1) if is_below else form.cleared())
        return is_below

    def sign(self, form: Affine) -> int:
        return -1 if self.is_negative(form) else int(self.is_negative(form.times(-1)))

    def _direction(self, form: Affine) -> int:
        values = [_along(form.slopes, corner) for corner in self._corners]
        if min(values) < 0 < max(values):
            raise NeedsCut(form)
        return 1 if max(values) > 0 else -1

    def _require(self, form: Affine) -> None:
        """That a form with integer coefficients, which is positive deep inside, is not negative."""
        common = gcd(*map(int, form.slopes))
        slopes, least = tuple(slope // common for slope in form.slopes), -(form.constant // common)
        self._least[slopes] = max(self._least.get(slopes, least), least)

    def margins(self, first: int, last: int) -> tuple[int, int]:
        """The widest range from low + first to high + last, within the given one, on which all answers are true.

        The level above learns what that needs there, and that the range is not reversed.
        """
        assert self.parent is not None
        forms = [Affine(slopes, -least) for slopes, least in self._least.items()]
        rises = [form.slopes[-1] if form.level == self.level else 0 for form in forms]
        for form, rise in zip(forms, rises, strict=True):
            if rise and not self._on_face(form, self.low if rise > 0 else self.high).slopes:
                edge = Fraction(-form.constant) / rise
                first, last = (max(first, -(-edge // 1)), last) if rise > 0 else (first, min(last, edge // 1))
        low, high = self.low.plus(first), self.high.plus(last)
        worst = [self._on_face(form, low if rise > 0 else high) for form, rise in zip(forms, rises, strict=True)]
        for form in (*worst, high.minus(low).plus(1)):
            is_violated = self.parent.is_negative(form)
            assert not is_violated
        return first, last

    def _on_face(self, form: Affine, bound: Affine) -> Affine:
        return form.at((*self.indices[:-1], bound))

    def require_nonzero(self, polynomial: Element) -> None:
        """For generic parameters."""
        if not polynomial:
            raise NoValue
        for prime in self.frame.primes(polynomial):
            self.memo(("nonzero", str(prime.num)), lambda: self._avoid(prime))  # noqa: B023

    def _avoid(self, prime: Element) -> bool:
        if not any(prime.degrees()[1:]):
            last_zero = first_regular_index([self.frame.axis(0)(prime)], 0) - 1
            return self.is_negative(Affine((-1,), last_zero))
        # At a zero, the coefficient of each monomial in the parameters vanishes.
        for part in parts_over_parameters(prime):
            if all(map(self._avoids, self.frame.primes(part))):
                return True
        raise UndecidedError(f"cannot tell whether the denominator {to_expr(prime)} vanishes inside the range")

    def _avoids(self, prime: Element) -> bool:
        """For a prime over Q. One of a higher degree in a single linear form has no rational zero."""
        if (direction := direction_of(prime, self.level)) is None:
            return any(self._has_one_sign(prime, margin) for margin in _MARGINS)
        terms = {monomial: prime.ring(c).num.leading_coefficient() for monomial, c in prime.terms().items()}
        if max(map(sum, terms)) == 1:
            constant, slope = terms.get((0,) * len(prime.degrees()), Rational(0)), terms[max(terms)]
            offset = constant / slope * int(next(filter(None, direction.slopes)))
            if offset.q == 1:
                self.sign(direction.plus(int(offset.p)))
        return True

    def _has_one_sign(self, prime: Element, margin: int) -> bool:
        """As a polynomial in the distances to the faces. They are coordinates if the cone has no more than needed."""
        faces = self._faces()
        if len(faces) != self.level + 1:
            return False
        terms = prime.substitute(self.frame.images(_in_distances(faces, margin))).terms()
        if any(min(terms)) or len({prime.ring(c).num.leading_coefficient() > 0 for c in terms.values()}) > 1:
            return False
        return not any(self.is_negative(face.plus(-margin)) for face in faces)

    def _faces(self) -> list[Affine]:
        if self.parent is None:
            return [self.indices[0]]
        index, length = self.indices[-1], self.high.minus(self.low)
        outer = [face for face in self.parent._faces() if not _are_parallel(face, length)]
        return [*outer, index.minus(self.low), self.high.minus(index)]


def direction_of(prime: Element, level: int) -> Affine | None:
    """The primitive integer form of which it is a polynomial, if there is one."""
    gradient = [derivative(prime, own) for own in range(level + 1)]
    pivot = next(filter(None, gradient))
    ratios = [ratio for entry in gradient if isinstance(ratio := (entry / pivot).unboxed(), Rational)]
    return Affine.of([Fraction(int(r.p), int(r.q)) for r in ratios]).cleared() if len(ratios) > level else None


def _along(slopes: Slopes, corner: tuple[Number, ...]) -> Number:
    return sum(slope * value for slope, value in zip(slopes, corner, strict=False))


def _are_parallel(left: Affine, right: Affine) -> bool:
    return left.times(right.slopes[-1]) == right.times(left.slopes[-1])


def _in_distances(faces: list[Affine], margin: int) -> Point:
    """The indices as forms in variables d, where faces[i] = d[i] + margin. It is Gauss's elimination."""
    rows = [(face, Affine.of_index(i).plus(margin)) for i, face in enumerate(faces)]
    solved: list[Affine] = []
    pivots = []
    for level in reversed(range(len(faces))):
        form, value = rows.pop(next(i for i, (own, _) in enumerate(rows) if own.level == level))
        form, value = (part.times(Fraction(1) / form.slopes[-1]) for part in (form, value))
        weights = [own.slopes[-1] if own.level == level else 0 for own, _ in rows]
        rows = [(a.minus(form.times(w)), b.minus(value.times(w))) for (a, b), w in zip(rows, weights, strict=True)]
        pivots.append((form, value))
    for form, value in reversed(pivots):
        solved.append(value.minus(Affine.of(form.slopes[:-1]).at(solved)))
    return tuple(solved)
