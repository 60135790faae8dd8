"""Why a series has its value, in words."""

from __future__ import annotations

from collections.abc import Iterator

import sympy as sp

from hypframe.forms.writing.notation import Notation
from hypframe.forms.writing.sums import spelled_word
from hypframe.forms.writing.writer import written
from hypframe.sums.infinite.constants.words import constant_of
from hypframe.sums.infinite.limits.limit import FormLimit
from hypframe.sums.infinite.limits.terms import has_an_expansion, single_terms
from hypframe.sums.infinite.partial_sums import partial_sums
from hypframe.sums.infinite.series import SeriesValue
from hypframe.symbolic.prose import at_least, formula, formula_of_sum
from hypframe.symbolic.values import fresh_symbol, to_expr


def lines_of_series(found: SeriesValue) -> Iterator[str]:
    itself = found.itself
    assert isinstance(itself, sp.Sum)
    where = f"for {formula(found.condition)}, " * (found.condition != sp.true)
    yield f"Claim: {where}{formula(itself)} " + ("converges." if found.value is None else f"= {formula(found.value)}.")
    if not found.sides:
        yield "The sum is taken in several parts. Ask for each on its own to see its steps."
    for summand, low in found.sides:
        yield from _of_one_side(summand, low, itself.limits[0][0])


def _of_one_side(summand: sp.Expr, low: int, k: sp.Symbol) -> Iterator[str]:
    n = fresh_symbol("N", summand, k)
    form = partial_sums(summand.xreplace({k: n}), n, low)
    if not all(map(has_an_expansion, form.branches)):
        yield f"{formula(summand)} is no product of Gamma functions and their sums, so there is no certificate."
        return
    yield f"1. For {at_least(n, max(form.start, low))}, {formula_of_sum(summand, k, low, n)} is"
    yield f"     {formula(written(form))}."
    yield f"   To check it, take its difference in {n}."
    constants = {}
    for branch in form.branches:
        for word in (term.word for term in single_terms(branch) if term.word):
            total, scale = spelled_word(sp.S.One, word, Notation.of(branch))
            constants[total] = FormLimit(constant_of(word) / to_expr(scale)).value()
    yield f"2. Expand that at {n} = oo, in powers of {n}!, c^{n}, {n} and harmonic({n}). The limit is the constant term"
    yield "   if the other terms tend to 0, and else the largest one decides."
    for total, constant in constants.items():
        if constant is not None:
            yield f"   The constant term of {formula(total)} is {formula(constant)}."
