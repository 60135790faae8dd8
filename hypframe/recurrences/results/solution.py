"""The solution of a recurrence as users receive it."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from typing import Any, cast

import sympy as sp
from sympy.logic.boolalg import Boolean

from hypframe.base.errors import UndecidedError
from hypframe.base.locking import exclusive
from hypframe.base.storing import State, stored
from hypframe.base.types import (
    Expr,
    Symbol,
)
from hypframe.forms.cases.splitting import joined
from hypframe.forms.cases.wording import condition_latex, condition_text, when
from hypframe.forms.constants.zero_test import decide_zero, has_numbered_roots, has_special_functions, is_negligible
from hypframe.recurrences.closing.boundary_values import fails_at_a_sample
from hypframe.recurrences.closing.closed_recurrence import ClosedRecurrence
from hypframe.recurrences.closing.special_cases import stored_conditions
from hypframe.recurrences.results.sequence import RecurrenceSequence
from hypframe.recurrences.unrolling.indexing import Indexing
from hypframe.symbolic.printing import latex, plain


@stored
class RecurrenceSolution(RecurrenceSequence):
    """The solution of a recurrence, with all that is known about it. It has `terms`, `term` and `plot` too.

    Attributes:
        closed_forms: For each unknown, keyed by its term such as a(n), the closed form.
        start: The index from which the closed forms hold.
        exceptions: The terms between the first initial value and `start`, keyed as a(0).
        conditions: Those on the parameters under which the general form is right, such as [Ne(r, 1)].
        constants: The free constants C0, C1, ...
        holds_for: Their range as text: "n >= 2", or "n = 1, 2, 4, ..." for a recurrence in T(n/2).
        index: The symbol n.
    """

    @exclusive()
    def __init__(self, solved: ClosedRecurrence) -> None:
        self._solved = solved
        view, terms = solved.view, solved.view.terms
        self._adopt(view)
        start = view.index_at(solved.start)
        self.start: int = int(start) if sp.sympify(start).is_Integer else cast(int, start)
        self.closed_forms: dict[Expr, Expr] = solved.keyed(
            solved.with_cases(j, [(form, sp.true)]) for j, form in enumerate(solved.forms)
        )
        self._general = solved.keyed(map(view.in_index, solved.forms)) if any(solved.cases) else self.closed_forms
        self.exceptions: dict[Expr, Expr] = {
            terms.name(j, view.index_at(n)): view.own(value)
            for n, row in zip(solved.early, terms.values(solved.early), strict=True)
            for j, value in enumerate(row)
        }
        self.constants: list[Symbol] = list(terms.symbols)
        self.holds_for: str = view.range_from(solved.start)

    @cached_property
    @exclusive()
    def conditions(self) -> list[Boolean]:
        """With `cases=True`, the general form is the last branch."""
        solved = self._solved
        return [solved.test_in_index(test).xreplace(solved.view.originals) for test in solved.find_conditions()]

    def _state(self) -> State:
        solved = self._solved
        general = solved.view.state(), solved.forms, solved.start, solved.stretches, solved.conditions
        return *general, solved.cases, solved.find_conditions()

    @classmethod
    @exclusive()
    def _from_state(cls, *state: Any) -> RecurrenceSolution:
        solved = ClosedRecurrence(Indexing.from_state(*state[0]), *state[1:6])
        solved.find_conditions = lambda: state[6] if state[6:] else stored_conditions(solved)
        return RecurrenceSolution(solved)

    def as_expr(self) -> Expr | Any:
        """One expression, or a dict of them, that is right at every index from the first initial value on."""
        return self._solved.answer(closes_gaps=False)

    @exclusive()
    def verify(self, count: int = 8) -> bool:
        """Compare the forms with `count` unrolled terms: exactly, or to 60 digits for `CRootOf` and special functions.

        Parameters stay general. Boundary values are checked with a small integer for each symbolic index.
        """
        if self._solved.conditions and self._misses_a_boundary_value():
            return False
        for n, terms in enumerate(self.terms(count, self.start), self._solved.start):
            rows = zip(self._general.values(), terms if isinstance(terms, tuple) else [terms], strict=True)
            for j, (form, term) in enumerate(rows):
                difference = form.subs(self.index, self._view.index_at(n)).doit() - term
                if not self._vanishes(difference, j, n):
                    return False
        return True

    def _misses_a_boundary_value(self) -> bool:
        solved = self._solved
        terms = solved.view.terms
        named = (terms.name(j, solved.n) for j in range(len(solved.forms)))
        names = [str(term.base if isinstance(term, sp.Indexed) else term.func) for term in named]
        forms = dict(zip(names, solved.forms, strict=True))
        early = {sp.Function(name)(n): terms.value(j, n) for n in solved.early for j, name in enumerate(names)}
        return any(fails_at_a_sample(condition.xreplace(early), forms, solved.n) for condition in solved.conditions)

    def _vanishes(self, difference: sp.Expr, unknown: int, n: int) -> bool:
        if difference.has(sp.nan, sp.zoo):
            return False
        needs_digits = has_numbered_roots(difference) or has_special_functions(difference)
        verdict = is_negligible(difference) if needs_digits else decide_zero(difference)
        if verdict is None and is_negligible(difference):
            # Assumptions can evaluate a part of an identity between Gamma functions, and so hide it.
            verdict = decide_zero(self._solved.differences(n)[unknown])
        if verdict is None:
            raise UndecidedError(f"cannot decide whether {plain(difference)} is zero")
        return verdict

    @exclusive()
    def __repr__(self) -> str:
        holds = self.holds_for + f", and for {condition_text(self.conditions)}" * bool(self.conditions)
        cases = list(self._cases())
        always = "   otherwise" if len(cases) > len(self._general) else f"   for {self.holds_for}"
        lines = [f"{term} = {plain(value)}{when(test, always)}" for term, value, test in cases]
        if any(test == sp.true for _, _, test in cases):
            return "\n".join(lines)
        lines += [f"{term} = {plain(value)}" for term, value in self.exceptions.items()]
        return "\n".join([*lines, *(f"{term} = {plain(form)}   for {holds}" for term, form in self._general.items())])

    def _cases(self) -> Iterator[tuple[Expr, Expr, Boolean]]:
        solved, view = self._solved, self._view
        for term, cases in zip(self._general, solved.cases, strict=False):
            for value, test in joined(cases, []):
                yield term, view.own(view.in_index(value)), solved.test_in_index(test).xreplace(view.originals)

    def _repr_latex_(self) -> str:
        equations = [f"{latex(term)} = {latex(value)}" for term, value in (self.exceptions | self.closed_forms).items()]
        powers, holds = self._view.powers, rf"\ge {self.start}"
        if powers is not None:
            indices = (latex(sp.sympify(self._view.index_at(self._solved.start + k))) for k in range(3))
            holds = rf"= {', '.join(indices)}, \ldots" + r"\text{ only}" * powers.is_rounded
        if self.conditions and not any(self._solved.cases):
            holds += rf",\ {condition_latex(self.conditions)}"
        return "$" + r",\quad ".join(equations) + rf" \qquad ({latex(self.index)} {holds})$"
