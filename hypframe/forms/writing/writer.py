"""A form as one SymPy expression."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import partial
from typing import NamedTuple

import sympy as sp

from hypframe.algebra import Element, Ring
from hypframe.algebra.polynomials.unknowns import by_name
from hypframe.core.coordinates import ChangesVariable, Chart
from hypframe.core.difference_ring import DifferenceRing
from hypframe.forms.exact.alphabets import has_gamma_functions
from hypframe.forms.exact.form import Branch, Form
from hypframe.forms.exact.outer_factors import with_shared_outers
from hypframe.forms.exact.products import normal_product
from hypframe.forms.exact.terms import Term
from hypframe.forms.writing.arrangement import stray_constant
from hypframe.forms.writing.combinations import TermWriter, shorter
from hypframe.forms.writing.conjugates import conjugates, root_sum
from hypframe.forms.writing.end_terms import with_tidy_ends, without_cancelling_ends
from hypframe.forms.writing.fibonacci import in_fibonacci_numbers
from hypframe.forms.writing.gathering import gathered
from hypframe.forms.writing.harmonic_numbers import with_harmonic_numbers
from hypframe.forms.writing.lowering import Lowering, variable_values
from hypframe.forms.writing.notation import Notation
from hypframe.forms.writing.periods import with_periods
from hypframe.forms.writing.powers import with_joined_powers
from hypframe.forms.writing.rotations import rotated
from hypframe.forms.writing.sums import spelled_word
from hypframe.symbolic.values import index_symbol, sequence_expr, to_expr

_FAMILIAR = 1.5  # sines and cosines may be this much longer than a list of values


class Style(NamedTuple):
    """With `exponential`, each conjugate is a power of its own. With `fibonacci`, the golden ratio does not show.

    With `gathers`, a long combination of harmonic sums may become a few nested sums.
    """

    exponential: bool = False
    fibonacci: bool = False
    gathers: bool = False


def written(form: Form, style: Style = Style()) -> sp.Expr:  # noqa: B008
    """It is right from the form's `start` on."""
    cases = []
    for branch in form.branches:
        notation = Notation.of(branch)
        is_last = branch is form.branches[-1]
        test = sp.true if is_last else sp.Eq(sp.Mod(notation.n, branch.period), branch.residue)
        cases.append((with_joined_powers(_branch_written(notation, style)), test))
    return sp.Piecewise(*cases)


def _branch_written(notation: Notation, style: Style = Style()) -> sp.Expr:  # noqa: B008
    if has_gamma_functions(notation.branch.field, notation.base):
        return _BranchWriter(notation, style).written()
    return Lowering(notation, partial(_branch_written, style=style)).written()


def along_orbit(field: DifferenceRing, ring: Ring, functions: Iterable[Element]) -> list[sp.Expr]:
    """Values of the field, as the sequences in its index that they stand for."""
    n, own = index_symbol(ring), list(map(ring.adopt, functions))
    if isinstance(field, ChangesVariable):
        chart = Chart.of_orbit(field, ring)
        return [sequence_expr(chart.there(function), chart.ring, n) for function in own]
    if ring.affine is not None:
        return [sequence_expr(function, ring, n) for function in own]
    variables = variable_values(ring, _branch_written)
    return [to_expr(function, variables) for function in own]


def stray_constant_of(term: Term, branch: Branch) -> Element:
    """The constant that a free multiple of the term is divided by, so that it shows none."""
    if not has_gamma_functions(branch.field, branch.base):
        lowering = Lowering(Notation.of(branch), _branch_written)
        return by_name(stray_constant_of(lowering.lowered(term), lowering.flat_branch()), term.ring)
    scale = spelled_word(sp.S.One, term.word, Notation.of(branch))[1] if term.word else 1
    return stray_constant(normal_product(branch.field, term.ratio, branch.anchor).times(term.rational * scale), branch)


class _BranchWriter:
    def __init__(self, notation: Notation, style: Style) -> None:
        self._notation, self._style, self._terms = notation, style, TermWriter(notation)

    def written(self) -> sp.Expr:
        terms = self._notation.branch.terms
        parts, others = gathered(terms, self._notation) if self._style.gathers else ([], terms)
        return sp.Add(self._listed(others), *(self._listed(factor) * sums for factor, sums in parts))

    def _listed(self, terms: Sequence[Term]) -> sp.Expr:
        notation, base = self._notation, self._notation.base
        terms = with_harmonic_numbers(with_shared_outers(terms), notation)
        terms = with_tidy_ends(without_cancelling_ends(terms, base))
        if self._style.exponential:
            return self._terms.sum([own for term in terms for own in conjugates(term, base)])
        if (listed := with_periods(terms, notation)) is None:
            return self._with_traces(terms)
        is_familiar = all(term.ring.degree <= 2 * base.degree for term in terms)
        return shorter(self._with_traces(terms), self._with_traces(listed), _FAMILIAR if is_familiar else 1)

    def _with_traces(self, terms: Sequence[Term]) -> sp.Expr:
        """A pair of conjugates is written in real functions where it has such, and else in radicals."""
        single: list[Term] = []
        by_field: dict[Ring, list[Term]] = defaultdict(list)
        for term in terms:
            real = [term] if term.is_single else self._in_real_functions(term)
            if real is None:
                by_field[term.ring].append(term)
            else:
                single += real
        return sp.Add(self._terms.sum(single), *map(self._trace, by_field.values()))

    def _in_real_functions(self, term: Term) -> list[Term] | None:
        if term.ring.degree != 2 * self._notation.base.degree:
            return None
        in_numbers = in_fibonacci_numbers(term, self._notation) if self._style.fibonacci else None
        return in_numbers or rotated(term, self._notation)

    def _trace(self, terms: Sequence[Term]) -> sp.Expr:
        base = self._notation.base
        if terms[0].ring.degree > 2 * base.degree:
            return root_sum(terms, self._terms, base)
        return self._terms.sum([own for term in terms for own in conjugates(term, base)])
