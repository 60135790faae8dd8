"""The proof of a sum in words, with each step small enough to be checked by hand."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import sympy as sp

from hypframe.algebra.difference.annihilators import Annihilator
from hypframe.base.locking import exclusive
from hypframe.base.names import fresh_name
from hypframe.base.types import ValueLike, VariableLike
from hypframe.forms.exact.form import Branch, Form
from hypframe.forms.exact.terms import Term
from hypframe.forms.writing.writer import written
from hypframe.operators.operator import Operator
from hypframe.reading.sums import PosedSum, read_sum
from hypframe.sums.closing.sections import Section
from hypframe.sums.closing.steps import Step
from hypframe.sums.holonomic.certificates import steps_of
from hypframe.sums.holonomic.definite import HolonomicSum
from hypframe.sums.infinite.explanation import lines_of_series
from hypframe.sums.infinite.series import SeriesValue
from hypframe.sums.summands.plane import Linear
from hypframe.sums.summation import taken
from hypframe.sums.telescoper import operator_on
from hypframe.sums.telescoping.boundary import BoundaryTerm, Residue
from hypframe.sums.telescoping.definite import DefiniteSum
from hypframe.sums.telescoping.derivation import Derivation
from hypframe.sums.telescoping.sum_sequence import SumSequence
from hypframe.symbolic.prose import at_least, difference_of, formula, formula_of_sum, formula_of_terms, term_of
from hypframe.symbolic.values import to_expr


@exclusive()
def proof_of(summand: object, limits: Sequence[VariableLike | Sequence[ValueLike]]) -> tuple[list[str], Operator]:
    """The lines of the proof, as prose with formulas, and the last telescoper in it."""
    posed = read_sum(summand, limits)
    lines, telescoper = list[str](), Operator([1])
    posed, found = taken(posed, False)
    if isinstance(found, SeriesValue):
        return list(lines_of_series(found)), telescoper
    for step in found:
        lines += [""] * bool(lines) + list(lines_of(step, posed))
        for section in step.found.sections if step.found else ():
            last = _telescoper(section.definite).operator
            telescoper = operator_on(section.definite.least_axis(last), last, {})
    return lines, telescoper


def _telescoper(total: SumSequence) -> Annihilator:
    return total.derivations[-1].telescoper if isinstance(total, DefiniteSum) else total.annihilator


def lines_of(step: Step, posed: PosedSum) -> Iterator[str]:
    if step.tops and step.value is not None:
        numbers = ", ".join(f"{top} = {number}" for top, number in step.tops)
        total = formula(step.value)
        yield f"The sum is {total}. That is the claim below at {numbers}, where both sides are continuous."
    (k, low, high), found = step.limit, step.found
    if found is None or low is None or high is None:
        value = step.value if step.generic is None else step.generic
        assert value is not None  # an indefinite sum without a form raises an error before
        antidifference = f"{term_of('T', k)} = {formula(value)}"
        yield f"Claim: {difference_of('T', k)} = {formula(step.summand)} for {antidifference}."
        yield "To check it, write each term at the index + 1 as a rational multiple of the term itself."
        return
    shown, n = formula_of_sum(step.summand, k, low, high), found.posed.n
    if found.form is None:
        section, error = found.denial(posed.originals)
        yield f"Claim: {found.posed.preamble}{shown} {found.posed.denial}."
        yield from _Writer(section).denial(error.recurrence)
        return
    holds = f"for {at_least(n, step.first)}, " * (found.posed.meaning == n)
    yield f"Claim: {holds}{shown} = {formula(found.as_expr(step.first))}."
    if found.frozen:
        meanings = ", ".join(f"{formula(name)} stands for {formula(meaning)}" for name, meaning in found.frozen)
        yield f"Below, {meanings}. The form is found for general values in their place."
        yield f"By continuity, it holds for {at_least(n, found.start)} wherever it does not divide by zero."
    if step.argument:
        yield from step.argument.splitlines()
    elif found.cancelled is not None:
        T, rest = found.cancelled
        yield f"Here {found.posed.preamble}the summand is {difference_of('T', k)}{' + F' * (rest != 0)}, with"
        yield from [f"     {term_of('T', k)} = {formula(T)}.", *[f"     F = {formula(rest)}."] * (rest != 0)]
        yield "The differences add up to T after the upper bound, less T at the lower bound."
    elif not found.sections:
        yield "This is the sum of its terms."
    elif found.posed.meaning != n:
        yield f"Below, {n} stands for {formula(found.posed.meaning)}, which must not be negative."
    if found.sections and found.posed.generic:
        names = ", ".join(sorted(map(str, found.posed.generic)))
        yield f"The sum below differs only by terms that are zero. It is proved for generic {names}, and holds at"
        yield "the integers from 0 on by continuity."
    for section in found.sections:
        yield from _Writer(section).closed_form((found.start - section.residue) // section.period + 1)


class _Writer:
    def __init__(self, section: Section) -> None:
        self._section, self._definite = section, section.definite
        self._n, self._k, self._number = section.posed.n, section.posed.k, 0
        names = [*section.definite.axis.ring.parameters, self._n.name, self._k.name]
        self._R, self._m = fresh_name("R", names), sp.Symbol(fresh_name("m", names))

    def closed_form(self, start: int) -> Iterator[str]:
        """The form is known to be right from `start` on, and the early values are to cover all before that."""
        yield from self._recurrences()
        is_plain = isinstance(self._definite, DefiniteSum) and len(self._definite.derivations) == 1
        last = _telescoper(self._definite) if is_plain else self._definite.annihilator
        if not is_plain:
            yield from self._homogeneous(last)
        begin = max(last.determined_from(), start + last.order - 1)
        values = ((n, self._definite.value(n)) for n in range(max(begin, 1)))
        yield from self._step("Adding up the terms gives")
        known = (f"{term_of('S', n)} = {formula(sp.factor(value))}" for n, value in values if value is not None)
        yield f"     {', '.join(known)}."
        yield "   The claimed form has these values, and satisfies the last recurrence. Its leading coefficient has"
        yield f"   no zero for {at_least(self._n, begin - last.order)}, so the two sequences are equal."

    def denial(self, least: Operator) -> Iterator[str]:
        yield from self._recurrences()
        yield from self._step("The recurrence of least order for S is")
        yield f"     {self._equation(least.coefficients, 'S')} = {formula(0)}."
        yield "   A closed form would show as a hypergeometric solution of it, of a quotient, or of a section. The"
        yield "   complete search over the algebraic numbers finds none that gives S. This step is the program's."

    def _recurrences(self) -> Iterator[str]:
        posed, total = self._section.posed, self._definite
        shown = formula_of_sum(posed.summand, self._k, posed.low, posed.high)
        opening = f"{self._section.preamble}let {term_of('S', self._n)} = {shown}."
        yield from ("", opening[0].upper() + opening[1:])
        if isinstance(total, HolonomicSum):
            for opening, *lines in steps_of(total):
                yield from (*self._step(opening), *(f"   {line}" for line in lines))
        elif isinstance(total, DefiniteSum):
            yield from self._of_terms(total.derivations)

    def _of_terms(self, derivations: Sequence[Derivation]) -> Iterator[str]:
        if len(derivations) > 1:
            names = " + ".join(f"F{i + 1}" for i in range(len(derivations)))
            yield f"The summand is {names}, and S1 is the sum of F1, and so on."
        for index, derivation in enumerate(derivations, 1):
            suffix = str(index) * (len(derivations) > 1)
            yield from self._certificate(derivation, suffix)
            for residue in derivation.residues:
                yield from self._summed(derivation, residue, suffix)

    def _certificate(self, derivation: Derivation, suffix: str) -> Iterator[str]:
        n, k, term = self._n, self._k, derivation.term
        F, G = sp.Function(f"F{suffix}"), sp.Function(f"G{suffix}")
        left = formula_of_terms(to_expr(c) * F(n + i, k) for i, c in enumerate(derivation.relation.coefficients))
        here, R = formula(F(n, k)), formula(sp.Symbol(self._R))
        yield from self._step(f"Let {here} = {formula(term.shown)}, and {formula(G(n, k))} = {R}*{here} with")
        yield f"     {R} = {formula(to_expr(derivation.relation.multiplier / term.rational))}."
        yield "   Then"
        yield f"     {left} = {formula(G(n, k + 1))} - {formula(G(n, k))}."
        yield f"   Divided by {here}, this is an identity of rational functions, because"
        yield f"     {formula(F(n + 1, k))}/{here} = {formula(to_expr(term.ratio(1, 0)))},"
        yield f"     {formula(F(n, k + 1))}/{here} = {formula(to_expr(term.ratio(0, 1)))}."

    def _summed(self, derivation: Derivation, residue: Residue, suffix: str) -> Iterator[str]:
        m = self._n if residue.n.n == 1 else self._m
        n = self._linear(residue.n, m)
        coefficients = [to_expr(c).subs(self._n, n) for c in derivation.relation.coefficients]
        F, G = sp.Function(f"F{suffix}"), sp.Function(f"G{suffix}")

        def shown(piece: BoundaryTerm) -> sp.Expr:
            k = self._linear(piece.k, m)
            return piece.sign * G(n, k) if piece.sign else coefficients[piece.shift] * F(n + piece.shift, k)

        holds = f"{formula(self._n)} = {formula(n)} with " * (m != self._n) + at_least(m, residue.start)
        exceptions = f"{formula(self._k)} = " + ", ".join(formula(self._linear(k, m)) for k in residue.exceptions)
        yield from self._step(f"Take {holds}, and {F} = 0 outside the range. The identity holds at all integers but")
        yield f"   {exceptions}, near a bound or a pole. Sum it over the others, and add these as they are:"
        yield f"     {self._equation(coefficients, f'S{suffix}', n)}"
        if residue.pieces:
            yield f"       = {formula_of_terms(map(shown, residue.pieces))}"
        terms = (Term(derivation.term.constant, ratio, (), coefficient) for coefficient, ratio in residue.parts)
        right = Branch(*derivation.axis, residue.start, residue.start).with_terms(terms)
        yield f"       = {formula(written(Form((right,))).subs(self._n, m))}."

    def _homogeneous(self, annihilator: Annihilator) -> Iterator[str]:
        yield from self._step(
            f"Shifts of these recurrences combine to one for S. For {at_least(self._n, annihilator.start)},"
        )
        yield f"     {self._equation([to_expr(c) for c in annihilator.operator], 'S')} = {formula(0)}."

    def _equation(self, coefficients: Sequence[sp.Expr], name: str, n: sp.Expr | None = None) -> str:
        return formula_of_terms(c * sp.Function(name)((n or self._n) + i) for i, c in enumerate(coefficients))

    def _linear(self, form: Linear, m: sp.Expr) -> sp.Expr:
        return form.n * m + form.constant

    def _step(self, opening: str) -> Iterator[str]:
        self._number += 1
        yield f"{self._number}. {opening}"
