"""Parametrised telescoping for the shift or a q-shift in one variable, by Gosper's form.

Write the ratio of a term T as (A/B)·τ(C)/C, where no prime of A is τ^h of one of B for an h ≥ 0. If p·T
telescopes for a polynomial p, then its antidifference is τ⁻¹(B)·w·T/C, where A·τ(w) - τ⁻¹(B)·w = C·p and w is a
polynomial; for a q-shift, a Laurent polynomial. That equation is triangular in the coefficients of w.

References: R. W. Gosper, Decision procedure for indefinite hypergeometric summation, PNAS 75 (1978);
T. Koornwinder, On Zeilberger's algorithm and its q-analogue, J. Comput. Appl. Math. 48 (1993).
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from hypframe.algebra import Element
from hypframe.algebra.linear.matrices import dot, polynomial_dependencies
from hypframe.algebra.polynomials.fractions import common_denominator, top_coefficient, without_denominators
from hypframe.base.limits import require_within
from hypframe.core.difference_ring import DifferenceRing
from hypframe.core.orbits import Prime, Ratio, factored
from hypframe.solvers.telescoping.polynomial_part import exceptional_exponent


def gosper_combinations(field: DifferenceRing, ratio: Element, functions: Sequence[Element]) -> list[list[Element]]:
    """A basis of the vectors (g, c_1, ..., c_m) with constants c_i and ratio·τ(g) - g = Σ c_i·functions[i]."""
    ring = ratio.ring
    denominator = common_denominator(functions, ring)
    reduced, between = _gosper_form(factored(field, ratio * (denominator / denominator.shift())))
    upper, lower = without_denominators([reduced.numerator, reduced.denominator.shift(-1)], ring)
    between = between.numerator
    targets = [numerator * between for numerator in without_denominators(functions, ring)]
    # With w = v/pole, the unknown v is a polynomial.
    pole = ring.generators[0] ** _order_of_pole(field, upper, lower)
    image = _Image(field, upper * (pole / pole.shift()), lower)
    combinations = image.combinations([target * pole for target in targets])
    return [[lower * v / (pole * between * denominator), *constants] for v, *constants in combinations]


def _gosper_form(ratio: Ratio) -> tuple[Ratio, Element]:
    """(A/B, C). A prime of A that lies beyond one of B cancels it, and the run of primes between them goes to C."""
    run: Counter[Prime] = Counter()
    for orbit in dict.fromkeys(prime.orbit for prime in ratio.factors):
        waiting: list[int] = []  # the offsets of B's primes so far
        for prime in sorted((p for p in ratio.factors if p.orbit is orbit), key=lambda p: p.offset):
            power = ratio.factors[prime]
            waiting += [prime.offset] * -power
            for _ in range(min(power, len(waiting))):
                run.update(map(orbit.prime, range(waiting.pop(), prime.offset)))
    return ratio.absorbing({prime: -power for prime, power in run.items()}), Ratio(ratio.ring, run).numerator


def _order_of_pole(field: DifferenceRing, upper: Element, lower: Element) -> int:
    """A bound on the pole of w at 0. The lowest term of its image has no pole, unless the lowest terms cancel."""
    if upper.ring.is_shift:
        return 0
    (above, first_above), (below, first_below) = (
        next((power, c) for power, c in enumerate(polynomial.coefficients()) if c) for polynomial in (upper, lower)
    )
    cancelling = field.eigenvector(upper.ring(first_below / first_above)) if above == below else None
    return max(min(above, below), 0 if cancelling is None else -cancelling.degree())


class _Image:
    """The polynomials A·τ(v) - B·v. The image of x^i has the degree i + rise, but for one exceptional i."""

    def __init__(self, field: DifferenceRing, upper: Element, lower: Element) -> None:
        self._ring = ring = upper.ring
        self._upper, self._lower = upper, lower
        self._rise = max(upper.degree(), lower.degree())
        if ring.is_shift and (upper - lower).degree() < self._rise:
            self._rise -= 1
        self._exceptional = exceptional_exponent(field, upper, lower)
        require_within("degree_bound", self._exceptional, "the degree of a certificate")
        self._of_power: dict[int, Element] = {}

    def combinations(self, targets: Sequence[Element]) -> list[list[Element]]:
        """A basis of the vectors (v, c_1, ..., c_m) for which v has the image Σ c_i·targets[i]."""
        ring, has_exception = self._ring, self._exceptional >= 0
        # The exceptional power is no pivot, so its image is one more target. As the first, it spoils no relation.
        columns = [-self._image_of(self._exceptional)] * has_exception + list(targets)
        found = []
        remainders = [self._divided(column)[1].terms() for column in columns]
        monomials = sorted({monomial for remainder in remainders for monomial in remainder})
        rows = [[ring(remainder.get(monomial, 0)) for monomial in monomials] for remainder in remainders]
        for weights in polynomial_dependencies(rows, ring):
            quotient, _ = self._divided(dot(dict(enumerate(weights)), columns, ring))
            own = weights[0] * ring.generators[0] ** self._exceptional if has_exception else ring.zero
            found.append([quotient + own, *weights[has_exception:]])
        return found

    def _image_of(self, exponent: int) -> Element:
        if exponent not in self._of_power:
            x = self._ring.generators[0]
            self._of_power[exponent] = self._upper * x.shift() ** exponent - self._lower * x**exponent
        return self._of_power[exponent]

    def _divided(self, polynomial: Element) -> tuple[Element, Element]:
        """(v, r) with polynomial = A·τ(v) - B·v + r, where r has no term that leads the image of a power.

        To spare a gcd in each step, v and the rest are kept as polynomials over one `scale`.
        """
        ring, x = self._ring, self._ring.generators[0]
        rest, quotient, remainder, scale = polynomial.numerator, ring.zero, ring.zero, polynomial.denominator
        for exponent in range(polynomial.degree() - self._rise, -1, -1):
            degree = exponent + self._rise
            if degree < 0 or not (top := top_coefficient(rest, degree)):
                continue
            if exponent == self._exceptional:
                rest, remainder = rest - top * x**degree, top * x**degree / scale
                continue
            image = self._image_of(exponent)
            multiple = top / top_coefficient(image, degree)
            above, below = multiple.numerator, multiple.denominator
            rest = rest * below - image * above
            quotient, scale = quotient * below + x**exponent * above, scale * below
        return quotient / scale, remainder + rest / scale
