"""The generalized exponents c·t^s·(1 + d·t) of the shift, at t = 1/x."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from math import lcm

from hypframe.algebra import Element, Rational, Scalar, adjoin_root, as_integer, factor
from hypframe.algebra.linear.matrices import ZERO, Row
from hypframe.algebra.polynomials.combinatorics import selections, upper_edges
from hypframe.algebra.polynomials.fractions import product, rational_coordinates
from hypframe.base.errors import FieldError
from hypframe.core.expansion import Constraint, Exponent, Fit, LocalExpansion
from hypframe.core.orbits import Orbit, Ratio
from hypframe.core.problem import Problem
from hypframe.fields.local.leading import FIRST_PRECISION, nonzero_spectrum, over_slopes
from hypframe.fields.local.places import Place
from hypframe.fields.local.simple_forms import Form
from hypframe.fields.shift.formal_factors import formal_blocks
from hypframe.fields.shift.indicial import operator_indicial, simple_indicial
from hypframe.fields.shift.translations import integer_classes


@dataclass(frozen=True)
class ShiftExpansion(LocalExpansion):
    """Unramified exponents: from simple forms for a system, from the Newton polygon for an operator.

    Attributes:
        precision: The number of terms that series start with. It rises as needed.
    """

    precision: int = FIRST_PRECISION

    def exponents(self, problem: Problem, closure: bool) -> list[Exponent]:
        _require_shift(problem)
        if problem.size == 1:
            return list(_operator_exponents(problem.coefficients, closure))

        def analyse(slope: int, form: Form, core: list[Row]) -> tuple[list[Exponent], int]:
            polynomial, lower = nonzero_spectrum(core, problem.ring.one)
            return list(_classes(slope, polynomial, lambda c, _: form.indicial_polynomial(c), closure)), lower

        return over_slopes(problem.leads, problem.rows, Place(0), self.precision, analyse)

    def fit(self, problem: Problem, exponent: Exponent, ratio: Ratio) -> Fit | None:
        """The compatibility relations: deg(A/B) = -s, and deg(P) ≤ d - slc(A/B), an integer."""
        degree, lead = 0, ratio.constant
        second: Scalar = ZERO
        for prime, power in ratio.factors.items():
            own_degree, own_lead, own_second = _top_terms(prime.orbit)
            degree += power * own_degree
            lead = lead * own_lead**power
            second = second + (own_second + prime.offset * own_degree) * power
        assert exponent.index is not None
        if degree != exponent.degrees[0] or (bound := as_integer(exponent.index.unboxed() - second)) is None:
            return None
        return Fit((problem.ring(exponent.constant) / lead).unboxed(), (bound,))

    def constraints(self, problem: Problem, exponent: Exponent, orbits: Sequence[Orbit]) -> list[Constraint]:
        ring, terms = problem.ring, [_top_terms(orbit) for orbit in orbits]
        assert exponent.index is not None
        seconds = [*(second for _, _, second in terms), exponent.index.unboxed()]
        numbers = [second for second in seconds if isinstance(second, Rational)]
        rows = [numbers] if len(numbers) == len(seconds) else rational_coordinates([ring(s) for s in seconds], ring)
        constraints = [Constraint([degree for degree, _, _ in terms], exponent.degrees)]
        for index, row in enumerate(rows):
            scale = lcm(*(int(number.q) for number in row))
            if index or scale > 1:
                *weights, value = (int((number * scale).p) for number in row)
                constraints.append(Constraint(weights, [value], 0 if index else scale))
        return constraints

    def exterior(self) -> LocalExpansion:
        return _ExteriorShiftExpansion()


class _ExteriorShiftExpansion(ShiftExpansion):
    """The exponents of the minors of a right factor's solutions, as products of the operator's.

    With the slopes s_1 ≤ ... ≤ s_m of those solutions, the minor on the rows i_1 < ... < i_m has
    at most the degree Σ i_j·s_j above their product.
    """

    def exponents(self, problem: Problem, closure: bool) -> list[Exponent]:
        _require_shift(problem)
        source, power = problem.as_exterior_power()
        blocks = sorted(source.memo(formal_blocks, lambda: formal_blocks(source.coefficients)), key=lambda b: b.slope)
        classes: dict[tuple[int, Element], list[Element]] = {}
        for taken in selections([b.size for b in blocks], [b.multiplicity for b in blocks], power):
            chosen = [block for block, count in zip(blocks, taken, strict=True) for _ in range(count)]
            slopes = [block.slope for block in chosen for _ in range(block.size)]
            reach = sum((j + (source.order - power) * (slope > 0)) * slope for j, slope in enumerate(slopes))
            index = sum((block.index for block in chosen), problem.ring(Rational(*reach.as_integer_ratio())))
            constant = product((block.constant for block in chosen), problem.ring)
            indices = classes.setdefault((int(sum(slopes)), constant), [])
            same = [other for other in indices if (index - other).integer() is not None]
            indices[:] = [other for other in indices if other not in same]
            indices.append(max([index, *same], key=lambda other: (other - index).integer() or 0))
        return [Exponent((degree,), c, None, index) for (degree, c), indices in classes.items() for index in indices]


def _require_shift(problem: Problem) -> None:
    if not problem.ring.is_shift:
        raise FieldError("this expansion holds for x -> x + 1 only; a field with another τ needs its own")


def _top_terms(orbit: Orbit) -> tuple[int, Scalar, Scalar]:
    """The degree, leading coefficient and slc of the orbit's representative."""
    cache = orbit.prime(0).cache
    if "top terms" not in cache:
        dense = orbit.representative.coefficients()
        cache["top terms"] = (len(dense) - 1, dense[-1], dense[-2] / dense[-1])
    terms: tuple[int, Scalar, Scalar] = cache["top terms"]
    return terms


def _classes(
    degree: int, polynomial: Element, indicial: Callable[[Element, int], Element], closure: bool
) -> Iterator[Exponent]:
    """The exponents of one slope, grouped by c and by d modulo the integers."""
    for prime, multiplicity in factor(polynomial):
        if closure or prime.degree() == 1:
            constant = adjoin_root(prime)
            for highest, lowerings in integer_classes(indicial(constant, multiplicity)):
                if closure or highest.degree() == 1:
                    index = adjoin_root(highest)
                    c = index.ring(constant)
                    members = tuple(Exponent((degree,), c, count, index - k) for k, count in sorted(lowerings))
                    yield Exponent((degree,), c, sum(count for _, count in lowerings), index, members)


def _operator_exponents(coefficients: Sequence[Element], closure: bool) -> Iterator[Exponent]:
    degrees = {power: (a.degree(),) for power, a in enumerate(coefficients) if a}
    for start, end, (drop,), powers in upper_edges(degrees):
        if not drop % (end - start):
            slope = drop // (end - start)
            newton = [coefficients[k].leading_coefficient() if k in powers else ZERO for k in range(start, end + 1)]

            def indicial(constant: Element, multiplicity: int, slope: int = slope) -> Element:
                if multiplicity == 1:
                    return simple_indicial(coefficients, slope, constant)
                return operator_indicial(coefficients, slope, constant, multiplicity)

            yield from _classes(slope, coefficients[0].ring.polynomial(newton), indicial, closure)
