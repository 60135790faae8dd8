"""The generalized exponents c·t^s·(1 + d·h·t) of the shift x -> x + h, at t = 1/x."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import lcm

from hypframe.algebra import Element, Rational, Scalar, SparseMatrix, adjoin_root, as_integer, factor
from hypframe.algebra.linear.matrices import ZERO, Row
from hypframe.algebra.number_fields.extensions import minimal_polynomial
from hypframe.algebra.polynomials.combinatorics import selections, upper_edges
from hypframe.algebra.polynomials.fractions import product, rational_coordinates
from hypframe.core.expansion import Constraint, Exponent, Fit, LocalExpansion
from hypframe.core.formal import FormalSeries
from hypframe.core.local.leading import FIRST_PRECISION, nonzero_spectrum, over_slopes
from hypframe.core.local.places import Place
from hypframe.core.local.simple_forms import LocalForm
from hypframe.core.orbits import Orbit, Ratio
from hypframe.core.problem import Problem
from hypframe.fields.shift.formal.basis import formal_basis
from hypframe.fields.shift.formal_factors import formal_blocks
from hypframe.fields.shift.indicial import operator_indicial, simple_indicial
from hypframe.fields.shift.translations import in_unit_steps, integer_classes, step_of

_Factors = Sequence[tuple[Element, int]]


@dataclass(frozen=True)
class ShiftExpansion(LocalExpansion):
    """Unramified exponents: from simple forms for a system, from the Newton polygon for an operator.

    Attributes:
        precision: The number of terms that series start with. It rises as needed.
    """

    precision: int = FIRST_PRECISION

    def exponents(self, problem: Problem, closure: bool) -> list[Exponent]:
        """One exponent for each slope, constant c, and class of d modulo the integers, with the highest d in it."""
        step_of(problem.ring)  # refuses any other τ
        if problem.size == 1:
            return list(_operator_exponents(problem.coefficients, closure))

        def analyse(slope: int, form: LocalForm, core: list[Row]) -> tuple[list[Exponent], int]:
            polynomial, lower = nonzero_spectrum(core, problem.ring.one)
            constants = self._primes_of_spectrum(polynomial)
            return list(_classes(slope, constants, lambda c, _: form.indicial_polynomial(c), closure)), lower

        return over_slopes(problem.leads, problem.rows, Place(0), self.precision, analyse)

    def _primes_of_spectrum(self, spectrum: Element) -> _Factors:
        """The minimal polynomials of the constants c of one slope of a system, with their multiplicities."""
        return factor(spectrum)

    def fit(self, problem: Problem, exponent: Exponent, ratio: Ratio) -> Fit | None:
        """The compatibility relations: deg(A/B) = -s, and deg(P) ≤ d - slc(A/B), an integer.

        Here slc(f) is the e in f = lc(f)·x^deg(f)·(1 + e·h/x + ...). It turns products into sums, and
        slc(τ^k(p)) = slc(p) + k·deg(p).
        """
        degree, lead = 0, ratio.constant
        slc: Scalar = ZERO
        for prime, power in ratio.factors.items():
            own_degree, own_lead, own_slc = _top_terms(prime.orbit)
            degree += power * own_degree
            lead = lead * own_lead**power
            slc = slc + (own_slc + prime.offset * own_degree) * power
        assert exponent.index is not None
        if degree != exponent.degrees[0]:
            return None
        bound = as_integer(exponent.index.unboxed() - slc)
        if bound is None:
            return None
        return Fit((problem.ring(exponent.constant) / lead).unboxed(), (bound,))

    def constraints(self, problem: Problem, exponent: Exponent, orbits: Sequence[Orbit]) -> list[Constraint]:
        """The relations of `fit` for the local types g_i: Σ g_i·deg(p_i) = -s, and Σ g_i·slc(p_i) ≡ d modulo Z."""
        ring, terms = problem.ring, [_top_terms(orbit) for orbit in orbits]
        assert exponent.index is not None
        values = [*(slc for _, _, slc in terms), exponent.index.unboxed()]
        numbers = [value for value in values if isinstance(value, Rational)]
        rows = [numbers] if len(numbers) == len(values) else rational_coordinates([ring(v) for v in values], ring)
        # In a basis of the constants over Q, only the coordinate along 1 is taken modulo Z.
        along_one, *along_others = rows
        constraints = [Constraint([degree for degree, _, _ in terms], exponent.degrees)]
        (*weights, target), denominator = _over_common_denominator(along_one)
        if denominator > 1:
            constraints.append(Constraint(weights, [target], denominator))
        for row in along_others:
            (*weights, target), _ = _over_common_denominator(row)
            constraints.append(Constraint(weights, [target], 0))
        return constraints

    def formal_solutions(self, problem: Problem, order: int, readout: SparseMatrix | None = None) -> list[FormalSeries]:
        """A whole basis, the ramified solutions included. Each member is checked by substitution."""
        step_of(problem.ring)  # refuses any other τ
        return formal_basis(problem, order, readout)

    def exterior(self) -> LocalExpansion:
        """The expansion for an exterior power of an operator, which needs only the operator's own exponents."""
        return _ExteriorShiftExpansion()


@dataclass(frozen=True)
class RepeatedShiftExpansion(ShiftExpansion):
    """Leaves out the exponents of a system whose slope and constant occur fewer than `times` times."""

    times: int = 1

    def _primes_of_spectrum(self, spectrum: Element) -> _Factors:
        return [(prime, multiplicity) for prime, multiplicity in factor(spectrum) if multiplicity >= self.times]


def indicial_polynomial(problem: Problem, slope: int, constant: Scalar) -> Element:
    """For τ(x) = x + h: the monic polynomial of the d in the ratios c·x^s·(1 + d·h/x + ...) of formal solutions.

    It is 1 if none has this slope s and this constant c, which lies in the problem's ring.

    Examples:
        >>> class Shown(hf.fields.ShiftExpansion):
        ...     def exponents(self, problem, closure):
        ...         print(hf.fields.indicial_polynomial(problem, 1, 2))
        ...         return super().exponents(problem, closure)
        >>> _ = hf.hypergeometric_solutions("S - 2*x - 3", field=hf.ShiftField(step="1/2"), expansion=Shown())
        x - 3
    """
    ring, factors = problem.ring, []
    for exponent in problem.memo(indicial_polynomial, lambda: ShiftExpansion().exponents(problem, True)):
        for single in exponent.members if exponent.degrees == (slope,) and exponent.constant == constant else ():
            assert single.index is not None
            factors.append(ring.polynomial(minimal_polynomial(single.index, ring)) ** (single.multiplicity or 1))
    return product(factors, ring)


class _ExteriorShiftExpansion(ShiftExpansion):
    """The exponents of the minors of a right factor's solutions, as products of the operator's."""

    def exponents(self, problem: Problem, closure: bool) -> list[Exponent]:
        """A right factor takes whole blocks, so each choice of blocks with its order gives an exponent.

        Slopes and indices add up, and constants multiply.
        """
        ring, step = problem.ring, step_of(problem.ring)
        source, power = problem.as_exterior_power()
        blocks = sorted(
            source.memo(formal_blocks, lambda: formal_blocks(in_unit_steps(source.coefficients))), key=lambda b: b.slope
        )
        classes: dict[tuple[int, Element], list[Element]] = {}
        for taken in selections([b.size for b in blocks], [b.multiplicity for b in blocks], power):
            chosen = [block for block, count in zip(blocks, taken, strict=True) for _ in range(count)]
            slopes = [block.slope for block in chosen for _ in range(block.size)]
            degree = int(sum(slopes))
            constant = product((block.constant for block in chosen), ring) / step**degree
            excess = _largest_minor_excess(slopes, source.order)
            index = sum((block.index for block in chosen), ring(Rational(excess.numerator, excess.denominator)))
            _keep_highest_of_class(classes.setdefault((degree, constant), []), index)
        return [Exponent((degree,), c, None, index) for (degree, c), indices in classes.items() for index in indices]


def _largest_minor_excess(slopes: Sequence[Fraction], order: int) -> Fraction:
    """By what degree in x a minor of (τ^i(y_j)), 0 ≤ i < order, can exceed the product of the y_j.

    τ^i(y_j)/y_j has the degree i·s_j. With the slopes s_0 ≤ ... ≤ s_(m-1), the minor on the rows
    i_0 < ... < i_(m-1) exceeds the product by at most Σ i_j·s_j. That sum is largest when the
    positive slopes take the last rows, and the others the first.
    """
    spare_rows = order - len(slopes)
    excess = Fraction(0)
    for j, slope in enumerate(slopes):
        row = j + spare_rows if slope > 0 else j
        excess += row * slope
    return excess


def _keep_highest_of_class(indices: list[Element], index: Element) -> None:
    """Add `index` to a list with one index of each class modulo Z. The highest gives a bound for all."""
    for position, other in enumerate(indices):
        difference = (other - index).integer()
        if difference is not None:
            del indices[position]
            indices.append(other if difference > 0 else index)
            return
    indices.append(index)


def _over_common_denominator(numbers: Sequence[Rational]) -> tuple[list[int], int]:
    """The numerators over the least common denominator, and that denominator."""
    denominator = lcm(*(int(number.q) for number in numbers))
    return [int((number * denominator).p) for number in numbers], denominator


def _top_terms(orbit: Orbit) -> tuple[int, Scalar, Scalar]:
    """The degree, leading coefficient and slc of the orbit's representative."""
    cache = orbit.prime(0).cache
    if "top terms" not in cache:
        dense = orbit.representative.coefficients()
        cache["top terms"] = (len(dense) - 1, dense[-1], dense[-2] / (dense[-1] * step_of(orbit.representative.ring)))
    terms: tuple[int, Scalar, Scalar] = cache["top terms"]
    return terms


def _classes(
    degree: int, constants: _Factors, indicial: Callable[[Element, int], Element], closure: bool
) -> Iterator[Exponent]:
    """The exponents of one slope, grouped by c and by d modulo the integers."""
    for prime, multiplicity in constants:
        if closure or prime.degree() == 1:
            constant = adjoin_root(prime)
            for highest, lowerings in integer_classes(indicial(constant, multiplicity)):
                if closure or highest.degree() == 1:
                    index = adjoin_root(highest)
                    c = index.ring(constant)
                    members = tuple(Exponent((degree,), c, count, index - k) for k, count in sorted(lowerings))
                    yield Exponent((degree,), c, sum(count for _, count in lowerings), index, members)


def _operator_exponents(coefficients: Sequence[Element], closure: bool) -> Iterator[Exponent]:
    """The edges of integer slope s of the points (k, deg a_k). On each, c is a root of Σ lc(a_k)·c^(k - start)."""
    step, unit_steps = step_of(coefficients[0].ring), in_unit_steps(coefficients)
    degrees = {power: (a.degree(),) for power, a in enumerate(coefficients) if a}
    for start, end, (drop,), powers in upper_edges(degrees):
        if not drop % (end - start):
            slope = drop // (end - start)
            newton = [coefficients[k].leading_coefficient() if k in powers else ZERO for k in range(start, end + 1)]

            def indicial(constant: Element, multiplicity: int, slope: int = slope) -> Element:
                rescaled = constant * step**slope
                if multiplicity == 1:
                    return simple_indicial(unit_steps, slope, rescaled)
                return operator_indicial(unit_steps, slope, rescaled, multiplicity)

            yield from _classes(slope, factor(coefficients[0].ring.polynomial(newton)), indicial, closure)
