"""Exact constants for an operator of order 2 that is equivalent to the recurrence of a classical series f.

The equivalence, read backwards, takes each solution y to f = (s0(n)·y(n) + s1(n)·y(n + 1))/hyp(n). Applied to a formal
solution it gives a multiple of a known leading term of f, and that multiple fixes the constant.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress

import sympy as sp

from hypframe.algebra import Element
from hypframe.core.problem import Problem
from hypframe.forms.exact.form import Branch
from hypframe.forms.exact.terms import Term
from hypframe.growth.finding.basis import Member
from hypframe.growth.finding.branches import TermsAtInfinity
from hypframe.growth.finding.classical import bessel_value, is_bessel, is_minimal, logarithmic_value, polynomial_terms
from hypframe.growth.finding.shares import member_expansion
from hypframe.growth.numbers import is_zero
from hypframe.growth.scales.expansions import Expansion, TooShort
from hypframe.growth.scales.functions import ExpressionExpander
from hypframe.growth.scales.scale import ONE
from hypframe.growth.sequences import ScalarSequence
from hypframe.special.bases import functions_among
from hypframe.special.names import plain
from hypframe.special.recognition import map_from, proposals
from hypframe.special.series import MovingSeries, determinant
from hypframe.special.solutions import SpecialSolution
from hypframe.symbolic.values import to_expr

_N = sp.Dummy("n", positive=True)
_LENGTHS = (2, 5, 9)  # of the expansions, where their first terms cancel
_DIGITS = 60


def special_constants(sequence: ScalarSequence, members: list[Member], tier: list[Member]) -> dict[Member, sp.Expr]:
    """For members of the first tier. The sequence has no closed form, and its operator has rational coefficients."""
    problem = Problem.from_coefficients(sequence.field, sequence.operator)
    problem = Problem.from_matrix(sequence.field, sequence.ring, problem.matrix)
    # The classical series have rational arguments and light directions, so the first round of the search has them.
    for equivalent in next(proposals(problem), ()):
        functions = [series for series in functions_among(equivalent) if series.ring.degree == 1]
        for solution in _solutions(problem, (f for f in functions if is_bessel(f) or polynomial_terms(f, _N))):
            comparison = _Comparison(sequence, solution)
            if is_bessel(solution.basis[0]):
                found = comparison.by_bessel(members, tier)
            else:
                found = comparison.by_polynomial(tier, _solutions(problem, filter(is_minimal, functions)))
            if found:
                return found
    return {}


def _solutions(problem: Problem, equivalent: Iterable[MovingSeries]) -> Iterator[SpecialSolution]:
    """One of these series gives a solution only if all do."""
    for series in equivalent:
        if (found := map_from(series, problem)) is None:
            return
        yield SpecialSolution(found, found.basis, plain, (problem.ring.one, problem.ring.zero))


class _Comparison:
    """The special solution is hyp(ratio)·rows·(f, g), where hyp is 1 at the anchor."""

    def __init__(self, sequence: ScalarSequence, solution: SpecialSolution) -> None:
        self._sequence, self._solution = sequence, solution
        self._anchor = solution.start(sequence.start)
        self._terms = [sequence.value(self._anchor + k) for k in range(2)]

    def by_polynomial(self, tier: list[Member], minimal: Iterable[SpecialSolution]) -> dict[Member, sp.Expr]:
        """Empty unless the sequence is a multiple of the special solution, plus a known one of the `minimal` ones."""
        own = list(map(to_expr, self._solution.exact_vector_at(self._anchor)))
        if not any(own):
            return {}
        if is_zero(self._terms[0] * own[1] - self._terms[1] * own[0]):
            multiples: Iterable[sp.Expr | None] = (t / v for t, v in zip(self._terms, own, strict=True) if v)
        else:
            multiples = () if tier[1:] else map(self._multiple_beside, minimal)
        if (multiple := next((found for found in multiples if found is not None), None)) is None:
            return {}
        terms = [
            term for term in polynomial_terms(self._solution.basis[0], _N) if term and not term.has(sp.zoo, sp.nan)
        ]
        weights = ((member, self._weight(member, term)) for member in tier for term in terms)
        return {member: multiple * weight for member, weight in weights if weight is not None}

    def _multiple_beside(self, minimal: SpecialSolution) -> sp.Expr | None:
        """By Cramer's rule, where the minimal solution is made of logarithms or arc tangents."""
        n = minimal.start(self._anchor)
        pairs = [
            (logarithmic_value(f, n), column) for f, column in zip(minimal.basis, minimal.columns_at(n), strict=True)
        ]
        known = [(value, column) for value, column in pairs if value is not None]
        if len(known) < len(pairs):
            return None
        slow = [sp.Add(*(to_expr(column[k]) * value for value, column in known)) for k in range(2)]
        own = self._sequence.with_window(list(map(to_expr, self._solution.exact_vector_at(self._anchor))), self._anchor)
        above, below = (sp.expand(y.value(n) * slow[1] - y.value(n + 1) * slow[0]) for y in (self._sequence, own))
        return None if is_zero(below) else sp.expand(above / below)

    def by_bessel(self, members: list[Member], tier: list[Member]) -> dict[Member, sp.Expr]:
        """The special solution is the slow one. Its Casoratian with the sequence sees the fast one alone."""
        if len(tier) != 1:
            return {}
        (fast,), (slow,) = tier, [member for member in members if member not in tier]
        if (weight := self._weight(slow, sp.S.One)) is None:
            return {}
        pairs = list(zip(self._solution.basis, self._solution.columns_at(self._anchor), strict=True))
        own = [sp.Add(*(to_expr(column[k]) * bessel_value(f, self._anchor) for f, column in pairs)) for k in range(2)]
        casoratian, operator = sp.expand(self._terms[0] * own[1] - self._terms[1] * own[0]), self._sequence.operator

        def formal(expand: ExpressionExpander) -> Expansion:
            u, v = ([member_expansion(expand, m, _N + k, expand.length) for k in range(2)] for m in (fast, slow))
            return expand.total([expand.product(u[0], v[1]), expand.scaled(expand.product(u[1], v[0]), -1)])

        factor = _quotient(self._leading(operator[0] / operator[2]), formal)
        return {} if factor is None else {fast: sp.expand(casoratian * factor / weight)}

    def _weight(self, member: Member, term: sp.Expr) -> sp.Expr | None:
        """The constant of the member in the special solution, if it gives this leading term of f."""
        top, bottom = self._solution.rows
        row = [to_expr(entry / determinant(top, bottom), [_N]) for entry in (bottom[1], -top[1])]

        def image(expand: ExpressionExpander) -> Expansion:
            shifts = (member_expansion(expand, member, _N + k, expand.length) for k in range(2))
            return expand.total(expand.product(expand(c), shift) for c, shift in zip(row, shifts, strict=True))

        return _quotient(term * self._leading(self._solution.ratio), image)

    def _leading(self, ratio: Element) -> sp.Expr:
        """The leading term of hyp(ratio)."""
        term = Term(sp.S.One, ratio, (), ratio.ring.one, is_single=True)
        expansion = TermsAtInfinity(Branch(self._sequence.field, ratio.ring, self._anchor, self._anchor, (term,)), 1)
        (rate,) = expansion.rates
        factorials, base, power = rate
        series = expansion.series(rate)
        order, _ = series.places[0]
        coefficient = series.coefficient(order, 0)
        leading: sp.Expr = coefficient * sp.factorial(_N) ** factorials * base**_N * _N ** (power + order)
        return leading


def _plain(number: sp.Expr) -> sp.Expr:
    return sp.factor_terms(sp.expand(sp.radsimp(sp.factor_terms(number))))


def _quotient(above: sp.Expr, below: Callable[[ExpressionExpander], Expansion]) -> sp.Expr | None:
    """Its limit, if the two grow alike."""
    front, above = sp.expand_power_base(sp.expand_power_exp(above)).as_independent(_N, as_Add=False)
    for length in _LENGTHS:
        expand = ExpressionExpander(_N, length, _DIGITS)
        with suppress(TooShort):
            ((top, a),), ((bottom, b),) = expand(above).leading(), below(expand).leading()
            scale = top.times(bottom.inverse())
            return front * _plain(a / b) if not scale.compared(ONE) and scale.has_the_phase_of(ONE) else None
    return None
