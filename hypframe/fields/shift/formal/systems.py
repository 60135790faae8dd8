"""The exponential parts of a system, from simple forms. No cyclic vector is used.

Write the system as E·δ(Y) + N·Y = 0, with δ = x^level·τ at first. The core of a simple form has one eigenvalue for
each solution whose δ(Y)/Y is bounded, and that is its limit. So the eigenvalues that are not 0 are the constants c of
the slope -level, and the zeros count the solutions of higher levels. Those that are missing from the core at the next
level lie between the two, and need a finer u.

Once Γ^s·c^x is divided out, the same holds for δ = x^level·(τ - 1). An eigenvalue then gives the term x^(1 - level)
of the exponent. At level 1 the eigenvalues are the indices d, and the form is ready for the method of Frobenius.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import cached_property
from math import gcd

from hypframe.algebra import Element, Rational, Scalar, SparseMatrix, adjoin_root, factor
from hypframe.algebra.linear.matrices import ONE, ZERO, Row, add_multiple, characteristic_polynomial
from hypframe.core.local.leading import nonzero_spectrum
from hypframe.core.local.places import Place
from hypframe.core.local.simple_forms import LocalForm
from hypframe.fields.shift.formal.exponential import ExponentialPart, exponential_ratio
from hypframe.fields.shift.formal.frobenius import LocalEquations, truncated


class PuiseuxForm(LocalForm):
    """The system for Z, where Y = part·T·Z and the rows of T are the `gauge`. Each step returns a new form.

    Attributes:
        level: None while δ is τ and the slope is sought. Afterwards the k in δ = (τ - 1)/u^k.
    """

    def __init__(
        self, part: ExponentialPart, level: int | None, rows: SparseMatrix, gauge: SparseMatrix, precision: int
    ) -> None:
        super().__init__(part.constant.ring, Place(0), rows, len(rows), precision)
        self.part = part
        self.level = level
        self.gauge = gauge

    @property
    def is_final(self) -> bool:
        return self.level == self.part.ramification

    def raised(self) -> PuiseuxForm:
        """The next level: δ is divided by u, so E is multiplied by it."""
        part, level = self.part, self.level
        if level is None:
            part = ExponentialPart(part.slope - Fraction(1, part.ramification), part.constant, part.exponential)
        form = self._copy(part, None if level is None else level + 1, lambda entry: entry, self.precision)
        form.lower_slope()
        return form

    def ramified(self, power: int) -> PuiseuxForm:
        """The same form in a root of u."""
        exponential = [self.series.ring.zero] * (self.part.ramification * power - 1)
        exponential[power - 1 :: power] = self.part.exponential
        part = ExponentialPart(self.part.slope, self.part.constant, tuple(exponential))
        level = self.level and self.level * power
        return self._copy(part, level, lambda entry: self.series.inflate(entry, power), self.precision * power)

    def twisted(self, eigenvalue: Element) -> PuiseuxForm:
        """Divide out the factor h that has this eigenvalue, so that it becomes 0.

        With τ(h)/h = 1 + u^k·A, the rule is δ(h·Z)/h = (1 + u^k·A)·δ(Z) + A·Z.
        """
        ring, r, size, level = eigenvalue.ring, self.part.ramification, self.size, self.level
        part = self.part.over(ring)
        series = part.series
        if level is None:
            part = ExponentialPart(part.slope, eigenvalue, part.exponential)
            ratio = addend = eigenvalue  # E·c·τ is E·c·(τ - 1) + E·c
        else:
            term = [eigenvalue * r / j if j == r - level else ring.zero for j in range(1, r)]
            exponential = tuple(q + new for q, new in zip(part.exponential, term, strict=True))
            part = ExponentialPart(part.slope, part.constant, exponential)
            ratio = exponential_ratio(series, term, 1, self.precision + level)
            addend = series.lower(ratio, level)
        form = self._copy(part, level or 0, ring, self.precision)
        for index, row in enumerate(form.rows):
            leading = {j: entry for j, entry in row.items() if j < size}
            add_multiple(row, addend, {size + j: entry for j, entry in leading.items()})
            form.rows[index] = truncated(series, row | {j: e * ratio for j, e in leading.items()}, self.precision)
        return form

    def equations(self) -> LocalEquations:
        """At the final level, t times the form is E·τ + (t·N - E)."""
        series, size, r = self.part.series, self.size, self.part.ramification
        rows = []
        for row in self.rows:
            own = {(j + size) % (2 * size): entry if j < size else series.lift(entry, r) for j, entry in row.items()}
            add_multiple(own, -ONE, {j: entry for j, entry in row.items() if j < size})
            rows.append(own)
        return LocalEquations(series, rows, r)

    @cached_property
    def _shifted_t(self) -> Element:
        return self.part.series.shift(self.series.t, 1, self.precision + 1)

    @cached_property
    def _drift(self) -> Scalar:
        """δ(u)/τ(u) = (1 - u/τ(u))/u^k, where u/τ(u) = (1 + t)^(1/r)."""
        if self.level is None:
            return ZERO
        series = self.part.series
        quotient = series.shifted_power(Rational(1, series.ramification), 1, self.precision + self.level)
        return series.lower(1 - quotient, self.level)

    def _copy(
        self, part: ExponentialPart, level: int | None, convert: Callable[[Element], Element], precision: int
    ) -> PuiseuxForm:
        rows, gauge = ([{j: convert(e) for j, e in row.items()} for row in own] for own in (self.rows, self.gauge))
        return PuiseuxForm(part, level, rows, gauge, precision)


Leaves = Iterator[tuple[PuiseuxForm, Element]]


def final_forms(equations: SparseMatrix, precision: int) -> Leaves:
    """For one of each set of conjugate exponential parts, the simple form at level 1 and its indicial polynomial.

    Equation i is Σ row[j]·Y_j + row[size + i]·τ(Y_i) = 0, with polynomial coefficients.
    """
    size, ring = len(equations), equations[0][len(equations)].ring
    slope = max(
        a.degree() - row[size + i].degree() for i, row in enumerate(equations) for j, a in row.items() if j < size
    )
    part = ExponentialPart(Fraction(slope + 1), ring.one)  # above every solution, so all eigenvalues are 0
    rows = [
        {(j + size) % (2 * size): e for j, e in row.items()} for row in part.divided_out(equations, size, precision)
    ]
    return _above(PuiseuxForm(part, None, rows, [{size + i: ring.one} for i in range(size)], precision), size)


def _above(form: PuiseuxForm, count: int) -> Leaves:
    """The `count` solutions of higher levels than that of a simple form."""
    while count:
        below, form = form, form.raised()
        core = form.simplify()
        yield from _between(below, count - len(core))
        if form.is_final:
            if core:
                yield form, characteristic_polynomial(core, form.series.ring)
            return
        spectrum, count = _spectrum(form, core)
        yield from _at(form, spectrum)


def _between(below: PuiseuxForm, count: int) -> Leaves:
    """The `count` solutions strictly between a level and the next, by rising denominator q of their level.

    They come in sets of q, which a q-th root of unity permutes.
    """
    for q in range(2, count + 1):
        if count == q or count >= 2 * q:
            form = below.ramified(q)
            for p in range(1, q):
                form = form.raised()
                core = form.simplify()
                if gcd(p, q) == 1:
                    spectrum, _ = _spectrum(form, core)
                    yield from _at(form, spectrum)
                    if not (count := count - spectrum.degree()):
                        return


def _at(form: PuiseuxForm, spectrum: Element) -> Leaves:
    for prime, multiplicity in factor(spectrum) if spectrum.degree() else ():
        yield from _above(form.twisted(adjoin_root(prime)), multiplicity)


def _spectrum(form: PuiseuxForm, core: list[Row]) -> tuple[Element, int]:
    return nonzero_spectrum(core, form.series.ring.one)
