"""A recurrence beside its closed forms: from which index they hold, and the one expression that `rsolve` gives."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterable
from typing import Any

import sympy as sp

from hypframe.base.locking import exclusive
from hypframe.recurrences.assumptions import read_plainly, restored
from hypframe.recurrences.constant_coefficients import constant_pieces
from hypframe.recurrences.constants import Constants
from hypframe.recurrences.denial import no_closed_form
from hypframe.recurrences.liouvillian import NotLiouvillian, solver_of
from hypframe.recurrences.sequence import Sequences
from hypframe.recurrences.writing import Writer
from hypframe.recurrences.zero_test import decide_zero, has_numbered_roots
from hypframe.symbolic.harmonic import NESTED_SUMS
from hypframe.symbolic.printing import plain
from hypframe.symbolic.values import index_symbol


@dataclasses.dataclass
class Solved:
    """`forms` hold from `start` on; the sequences begin at `first`. All is in plain symbols, with `originals` aside."""

    sequences: Sequences
    originals: dict[Any, Any]
    forms: list[Any]
    first: int
    start: int

    @property
    def n(self) -> Any:
        return index_symbol(self.sequences.recurrence.ring)

    @property
    def early(self) -> range:
        """The indices at which the forms do not hold."""
        return range(self.first, self.start)

    def own(self, expr: Any) -> Any:
        """The expression in the caller's symbols."""
        return restored(expr, self.originals, self.n, self.first)

    def keyed(self, forms: Iterable[Any]) -> dict[Any, Any]:
        """The forms in the caller's symbols, keyed by their terms a(n)."""
        index = self.originals.get(self.n, self.n)
        return {self.sequences.recurrence.term(j, index): self.own(form) for j, form in enumerate(forms)}

    def differences(self, n: int) -> list[Any]:
        """Each form less its term, at the index n."""
        return [form.subs(self.n, n).doit() - self._term(j, n) for j, form in enumerate(self.forms)]

    def evidently_holds(self, n: int) -> bool:
        """Where this cannot be shown cheaply, the term is listed, which is right in any case."""
        return all(not has_numbered_roots(d) and decide_zero(d) for d in self.differences(n))

    @exclusive()
    def with_exceptions(self) -> Any:
        """The forms with the early terms in a `Piecewise`: one expression, or a dict of them."""
        early = list(zip(self.early, self.sequences.values(self.early), strict=True))
        return self._answer(
            sp.Piecewise(*((row[j], sp.Eq(self.n, n)) for n, row in early), (form, True))
            for j, form in enumerate(self.forms)
        )

    @exclusive()
    def continued(self) -> Any:
        """The same, but terms that a singular step left open are chosen to remove the exceptions, if they can."""
        self.sequences.values(self.early)  # names the free terms among them
        constants = list(self.sequences.constants.symbols)
        differences = [difference for n in self.early if constants for difference in self.differences(n)]
        if differences and not any(has_numbered_roots(d) or d.has(sp.nan, sp.zoo) for d in differences):
            for values in sp.linsolve([sp.expand(d) for d in differences], constants):
                chosen = dict(zip(constants, values, strict=True))
                if self._keeps_starting_terms_free(chosen) and all(
                    decide_zero(d.xreplace(chosen)) for d in differences
                ):
                    return self._answer(form.xreplace(chosen) for form in self.forms)
        return self.with_exceptions()

    def _keeps_starting_terms_free(self, chosen: dict[Any, Any]) -> bool:
        """Whether the initial values that were not given can still be what they could be before."""
        terms = sp.Matrix([self._term(*term) for term in self.sequences.starting_terms]).xreplace(chosen)
        freedom = self.sequences.freedom()
        return not freedom or terms.jacobian(list(chosen)).rank(simplify=True) >= freedom

    def _answer(self, forms: Iterable[Any]) -> Any:
        answers = self.keyed(forms)
        return answers if len(answers) > 1 else next(iter(answers.values()))

    def _term(self, unknown: int, n: int) -> Any:
        return self.sequences.constants.value(self.sequences.term(unknown, n))


@exclusive()
def solve(equations: Any, unknowns: Any, init: Any, closes_gaps: bool, exponential: bool) -> Solved:
    recurrence, originals = read_plainly(equations, unknowns, init)
    sequences = Sequences(recurrence)
    forms, start = _closed_forms(sequences, originals, closes_gaps, exponential)
    forms = _without_stray_factors(forms, sequences.constants)
    floor = sequences.floor
    solved = Solved(sequences, originals, forms, floor, max(start, floor))
    while solved.start > floor and solved.evidently_holds(solved.start - 1):
        solved.start -= 1
    if not recurrence.initial:
        solved.first = solved.start
    return solved


def _without_stray_factors(forms: list[Any], constants: Constants) -> list[Any]:
    """Each free constant takes in the number that stands beside it in its longest term."""
    factors = {}
    terms = [term for form in forms for term in sp.Add.make_args(form)]
    for symbol in constants.symbols:
        own = [term for term in terms if symbol in sp.Mul.make_args(term)]
        with_sums = [term for term in own if term.has(sp.Sum, sp.harmonic, *NESTED_SUMS)]
        if with_sums and (factor := max(with_sums, key=_weight).as_coeff_Mul()[0]) != 1:
            factors[symbol] = factor
    former = constants.rescale(factors) if factors else {}
    return [form.xreplace(former) for form in forms]


def _weight(term: Any) -> tuple[int, Any]:
    sums = (factor for factor in sp.Mul.make_args(term) if factor.has(sp.Sum, sp.harmonic, *NESTED_SUMS))
    return sum(len(plain(factor)) for factor in sums), sp.default_sort_key(term)


def _closed_forms(
    sequences: Sequences, originals: dict[Any, Any], closes_gaps: bool, exponential: bool
) -> tuple[list[Any], int]:
    """With `closes_gaps`, terms that a singular step left open get the values that a closed form needs."""
    if (pieces := constant_pieces(sequences, exponential)) is not None:
        writer = Writer(sequences.recurrence.field, sequences.recurrence.ring, sequences.regular, [], exponential)
        return [writer.written(pieces)], sequences.regular
    try:
        return solver_of(sequences, exponential).closed_forms()
    except NotLiouvillian as stuck:
        obstruction = stuck.obstruction
    open_terms = [term for term in sequences.open_terms if sequences.constants.are_free([sequences.term(*term)])]
    subject = "this sequence" if sequences.recurrence.initial else "the general solution"
    if not sequences.annul(obstruction):
        is_family = sequences.recurrence.initial and sequences.constants.are_any_free(obstruction)
        subject = "the general solution with these initial values" if is_family else subject
    elif closes_gaps:
        return solver_of(sequences, exponential).closed_forms()
    else:
        names = ", ".join(str(sequences.recurrence.term(*term)) for term in open_terms)
        subject = f"a singular step leaves {names} open; rsolve finds a value with a closed form, but the general one"
    raise no_closed_form(sequences.recurrence, subject, originals)
