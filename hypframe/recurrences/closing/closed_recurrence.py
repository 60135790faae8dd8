"""A recurrence beside its closed forms: from which index they hold, and the one expression that `rsolve` gives."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress

import sympy as sp
from sympy.logic.boolalg import Boolean

from hypframe.base.errors import UndecidedError
from hypframe.base.locking import exclusive
from hypframe.base.rendering import RenderedDict
from hypframe.forms.cases.family import Case
from hypframe.forms.cases.splitting import joined
from hypframe.forms.constants.zero_test import decide_zero, has_numbered_roots
from hypframe.forms.writing.powers import with_joined_powers
from hypframe.recurrences.closing.boundary_values import solve_linear
from hypframe.recurrences.unrolling.indexing import Indexing
from hypframe.recurrences.unrolling.sequences import Sequences
from hypframe.symbolic.printing import latex

# What `rsolve` gives: one expression, or one for each unknown of a system.
Answer = sp.Expr | dict[sp.Expr, sp.Expr]


@dataclasses.dataclass
class ClosedRecurrence:
    """`forms` hold from the position `start` on. They are in plain symbols, as the terms of the view are.

    Each of the `stretches` (low, high, forms) has forms for the early terms from low to high.

    For each unknown, the `cases` come before all that.
    """

    view: Indexing
    forms: list[sp.Expr]
    start: int
    stretches: list[tuple[int, int, list[sp.Expr]]] = dataclasses.field(default_factory=list)
    conditions: list[sp.Expr] = dataclasses.field(default_factory=list)  # the boundary values; each is to vanish
    cases: list[list[Case]] = dataclasses.field(default_factory=list)
    find_conditions: Callable[[], list[Boolean]] = list  # on the parameters, for the forms; found on demand

    @property
    def n(self) -> sp.Symbol:
        return self.view.terms.n

    @property
    def early(self) -> range:
        """The positions at which the forms do not hold."""
        return range(self.view.first, self.start)

    def keyed(self, forms: Iterable[sp.Expr]) -> dict[sp.Expr, sp.Expr]:
        """Forms in the index, in the caller's symbols and keyed by their terms a(n)."""
        return {self.view.terms.name(j, self.view.index): self.view.own(form) for j, form in enumerate(forms)}

    def differences(self, n: int) -> list[sp.Expr]:
        """Each form less its term, at the position n."""
        return [form.subs(self.n, n).doit() - self.view.terms.value(j, n) for j, form in enumerate(self.forms)]

    def evidently_holds(self, n: int) -> bool:
        """Where this cannot be shown cheaply, the term is listed, which is right in any case."""
        try:
            return all(not has_numbered_roots(d) and decide_zero(d) for d in self.differences(n))
        except ValueError:  # SymPy refuses a polynomial of negative degree
            return False

    @exclusive()
    def answer(self, closes_gaps: bool) -> Answer:
        """The forms with their cases and early terms in a `Piecewise`: one expression, or a dict of them."""
        # With floors in the recurrence, the form is stated for the powers alone.
        powers = self.view.powers
        holds: Boolean = sp.true
        if powers and powers.is_rounded:
            holds = sp.Eq(sp.Mod(powers.exact_position(self.n), 1, evaluate=False), 0, evaluate=False)
        answers = self.keyed(self.with_cases(j, own, holds) for j, own in enumerate(self.branches(closes_gaps)))
        return RenderedDict(answers, latex) if len(answers) > 1 else next(iter(answers.values()))

    def with_cases(self, unknown: int, general: list[Case], holds: Boolean = sp.true) -> sp.Expr:
        """In the index."""
        cases = joined(self.cases[unknown] if self.cases else [], general)
        tests = [self.test_in_index(test) for _, test in cases]
        tests = [test if isinstance(test, sp.Eq) and test.lhs == self.n else test & holds for test in tests]
        return sp.Piecewise(*zip((self.view.in_index(value) for value, _ in cases), tests, strict=True))

    def test_in_index(self, test: Boolean) -> Boolean:
        if (powers := self.view.powers) is None:
            return test
        listed = (own for own in test.atoms(sp.Eq) if own.lhs == self.n and own.rhs.is_Integer)
        table: dict[sp.Basic, sp.Basic] = {own: sp.Eq(self.n, powers.at(int(own.rhs))) for own in listed}
        return test.xreplace(table | {self.n: powers.exact_position(self.n)})

    def branches(self, closes_gaps: bool) -> list[list[Case]]:
        """For each unknown, the early terms and then the form, at positions."""
        if closes_gaps and (forms := self._continued()) is not None:
            return [[(form, sp.true)] for form in forms]
        early = list(self._early_cases())
        return [[*((row[j], test) for row, test in early), (form, sp.true)] for j, form in enumerate(self.forms)]

    def _early_cases(self) -> Iterator[tuple[list[sp.Expr], Boolean]]:
        ends = {high: forms for _, high, forms in self.stretches}
        for n, row in zip(self.early, self.view.terms.values(self.early), strict=True):
            if n in ends:
                yield ends[n], self.n <= n
            elif not any(low <= n < high for low, high, _ in self.stretches):
                yield row, sp.Eq(self.n, n)

    def _continued(self) -> list[sp.Expr] | None:
        """Forms without exceptions, if terms that a singular step left open can be chosen for that."""
        terms = self.view.terms
        terms.values(self.early)  # names the free terms among them
        constants = list(terms.symbols)
        differences = [difference for n in self.early if constants for difference in self.differences(n)]
        is_open = isinstance(terms, Sequences) and differences and terms.open_terms
        if is_open and not any(has_numbered_roots(d) or d.has(sp.nan, sp.zoo) for d in differences):
            with suppress(UndecidedError):
                chosen, left = solve_linear(differences, constants[::-1])
                chosen = {constant: sp.factor(chosen.get(constant, constant)) for constant in constants}
                if all(map(decide_zero, left)) and self._keeps_starting_terms_free(chosen):
                    return [with_joined_powers(form.xreplace(chosen)) for form in self.forms]
        return None

    def _keeps_starting_terms_free(self, chosen: dict[sp.Symbol, sp.Expr]) -> bool:
        """Whether the initial values that were not given can still be what they could be before."""
        sequences = self.view.terms
        assert isinstance(sequences, Sequences)
        terms = sp.Matrix([sequences.value(*term) for term in sequences.starting_terms]).xreplace(chosen)
        freedom = sequences.freedom()
        return not freedom or terms.jacobian(list(chosen)).rank(simplify=True) >= freedom
