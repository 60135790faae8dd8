"""Step BP2 in a tower. The leading coefficient of a solution is a hypergeometric solution on the level below."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from hypframe.algebra import Element, Ring
from hypframe.algebra.linear.matrices import Matrix, Row
from hypframe.algebra.linear.pencils import backward_pencil
from hypframe.algebra.number_fields.extensions import embeddings
from hypframe.algebra.polynomials.series import series_product
from hypframe.core.expansion import Constraint, Exponent, Fit, LocalExpansion
from hypframe.core.local.leading import over_slopes
from hypframe.core.local.places import Place
from hypframe.core.local.simple_forms import LocalForm
from hypframe.core.orbits import Orbit, Ratio
from hypframe.core.problem import Problem, polynomial_rows
from hypframe.towers.below import Below
from hypframe.towers.generators import coefficients_in, end_term, factor_and_summand, is_product
from hypframe.towers.index import Indices, NeedsPrecision

_FIRST_PRECISION = 4


class _Slope(NamedTuple):
    """A simple form: its rows [E | N], known to `precision` terms, and the invertible part of its leading system."""

    core: Matrix
    rows: Matrix
    precision: int


@dataclass(frozen=True)
class TowerExpansion(LocalExpansion):
    """At the variable of one level. `below(ring)` is the level under it, and `logarithm` is that to the base α."""

    level: int
    below: Callable[[Ring], Below]
    logarithm: Callable[[Element], int | None]

    def exponents(self, problem: Problem, closure: bool) -> list[Exponent]:
        """One for each degree and each type of the leading system at infinity; for a product, modulo powers of α."""
        exponents = []
        for degree, slope in self._slopes(problem, at_zero=False).items():
            chosen: list[Element] = []
            for ratio in (
                self.below(problem.ring).types(slope.core, True) if closure else self._types(problem, False, degree)
            ):
                if not (
                    is_product(problem.ring, self.level)
                    and any(self._is_conjugate(ratio, r, problem.ring) for r in chosen)
                ):
                    chosen.append(ratio)
            exponents += [Exponent(self._degrees(problem, degree), r, len(slope.core)) for r in chosen]
        return exponents

    def fit(self, problem: Problem, exponent: Exponent, ratio: Ratio) -> Fit | None:
        """The unit c for this A/B, and a bound for the degree of P in the variable."""
        degree, lead = end_term(ratio, self.level, at_zero=False)
        if degree != exponent.degrees[self.level]:
            return None
        unit = exponent.constant / lead
        if not is_product(problem.ring, self.level):
            highest = self._index(problem, degree, ratio.scaled(unit))
            return None if highest is None else Fit(unit.unboxed(), self._degrees(problem, highest))
        # If P ends in w·v^m, then the end coefficient of c·A/B, times α^m, is a type of the leading system there.
        order, trail = end_term(ratio.scaled(unit), self.level, at_zero=True)
        lows = self._powers(self._types(problem, True, order), trail)
        if not lows:
            return None
        highest = max(self._powers(self._types(problem, False, degree), problem.ring(exponent.constant)))
        unit *= factor_and_summand(problem.ring, self.level)[0] ** min(lows)
        return Fit(unit.unboxed(), self._degrees(problem, highest - min(lows)))

    def constraints(self, problem: Problem, exponent: Exponent, orbits: Sequence[Orbit]) -> list[Constraint]:
        """The degree of A/B is that of the exponent; for a product, its order at 0 is one of the slopes there."""
        degrees = [orbit.representative.degree(self.level) for orbit in orbits]
        constraints = [Constraint(degrees, [exponent.degrees[self.level]])]
        if is_product(problem.ring, self.level):
            constraints.append(Constraint([int(orbit.periodic) for orbit in orbits], list(self._slopes(problem, True))))
        return constraints

    def _degrees(self, problem: Problem, degree: int) -> tuple[int, ...]:
        return tuple(degree * (variable == self.level) for variable in range(len(problem.ring.variables)))

    def _is_conjugate(self, ratio: Element, other: Element, base: Ring) -> bool:
        """Modulo powers of α."""
        maps = embeddings(other.ring, ratio.ring, base) if other.ring.degree == ratio.ring.degree else ()
        return any(self.logarithm(ratio / embed(other)) is not None for embed in maps)

    def _powers(self, types: Sequence[Element], unit: Element) -> list[int]:
        """The m for which unit·α^m is one of the types."""
        return [m for ratio in types if (m := self.logarithm(ratio / unit)) is not None]

    def _types(self, problem: Problem, at_zero: bool, degree: int) -> list[Element]:
        slope = self._slopes(problem, at_zero).get(degree)
        key = self.level, "types", at_zero, degree
        return problem.memo(key, lambda: self.below(problem.ring).types(slope.core, False) if slope else [])

    def _slopes(self, problem: Problem, at_zero: bool, precision: int = _FIRST_PRECISION) -> dict[int, _Slope]:
        """By the degree at infinity, or the order at 0, that τ(Y)/Y has."""
        origin = problem.origin

        def analyse(slope: int, form: LocalForm, core: list[Row]) -> tuple[list[tuple[int, _Slope]], int]:
            leading = [{j: origin.ring(c) for j, c in row.items()} for row in backward_pencil(core).restrict(core)]
            found = _Slope(leading, [dict(row) for row in form.rows], form.precision)
            return [(-slope if at_zero else slope, found)] * bool(leading), len(core) - len(leading)

        def compute() -> dict[int, _Slope]:
            place = Place(self.level, 0 if at_zero else None)
            return dict(over_slopes(*polynomial_rows(origin.matrix, origin.ring), place, precision, analyse))

        return origin.memo((self.level, "slopes", at_zero, precision), compute)

    def _index(self, problem: Problem, degree: int, ratio: Ratio) -> int | None:
        """Each precision that is too low is doubled; `Indices` needs only finitely many terms."""
        ring, precision = problem.ring, _FIRST_PRECISION
        while True:
            slope = self._slopes(problem, False, precision)[degree]
            terms = _twisted_terms(slope, _series(ratio, self.level, slope.precision), self.level)
            try:
                return Indices(self.below(ring), factor_and_summand(ring, self.level)[1], *terms).largest_integer()
            except NeedsPrecision:
                precision *= 2


def _series(ratio: Ratio, level: int, length: int) -> list[Element]:
    """The first coefficients of its expansion at infinity."""
    ring = ratio.ring
    above, below = (
        (coefficients_in(part, level)[::-1] + [ring.zero] * length)[:length]
        for part in (ratio.numerator, ratio.denominator)
    )
    series: list[Element] = []
    for k in range(length):
        series.append((above[k] - sum((series[j] * below[k - j] for j in range(k)), ring.zero)) / below[0])
    return series


def _twisted_terms(slope: _Slope, twist: list[Element], level: int) -> tuple[list[Matrix], list[Matrix]]:
    """The coefficients of E·twist and of N, by the power of 1/v."""
    ring, size, length = twist[0].ring, len(slope.rows), len(twist)
    shifted, plain = ([[dict[int, Element]() for _ in range(size)] for _ in twist] for _ in range(2))
    for i, row in enumerate(slope.rows):
        for column, entry in row.items():
            series = (coefficients_in(ring(entry), level) + [ring.zero] * length)[:length]
            target, terms = (shifted, series_product(twist, series)) if column < size else (plain, series)
            for k, term in enumerate(terms):
                target[k][i] |= {column % size: ring(term)} if term else {}
    return shifted, plain
