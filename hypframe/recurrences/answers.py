"""The solution of a recurrence as users receive it."""

from __future__ import annotations

from typing import Any

import sympy as sp

from hypframe.base.errors import UndecidedError
from hypframe.base.locking import exclusive
from hypframe.base.storing import State, stored
from hypframe.base.types import (
    Expr,
    Symbol,
)
from hypframe.recurrences.solved import Solved
from hypframe.recurrences.terms import RecurrenceSequence, recurrence_state, sequences_from_state
from hypframe.recurrences.zero_test import decide_zero, has_numbered_roots, is_negligible
from hypframe.symbolic.printing import latex, plain


@stored
class RecurrenceSolution(RecurrenceSequence):
    """The solution of a recurrence, with all that is known about it. It has `terms`, `term` and `plot` too.

    Attributes:
        closed_forms: For each unknown, keyed by its term such as a(n), the closed form.
        start: The index from which the closed forms hold.
        exceptions: The terms between the first initial value and `start`, keyed as a(0).
        constants: The free constants C0, C1, ...
        index: The symbol n.
    """

    @exclusive()
    def __init__(self, solved: Solved) -> None:
        self._solved = solved
        sequences = solved.sequences
        self.start = solved.start
        self._adopt(sequences, solved.originals, solved.first)
        self.closed_forms: dict[Expr, Expr] = solved.keyed(solved.forms)
        self.exceptions: dict[Expr, Expr] = {
            sequences.recurrence.term(j, n): solved.own(value)
            for n, row in zip(solved.early, sequences.values(solved.early), strict=True)
            for j, value in enumerate(row)
        }
        self.constants: list[Symbol] = list(sequences.constants.symbols)

    def _state(self) -> State:
        solved = self._solved
        recurrence, choices = recurrence_state(solved.sequences.recurrence), solved.sequences.choices()
        return recurrence, solved.originals, solved.forms, solved.first, solved.start, self.constants, choices

    @classmethod
    @exclusive()
    def _from_state(cls, *state: Any) -> Any:
        given, originals, forms, first, start, constants, choices = state
        return RecurrenceSolution(
            Solved(sequences_from_state(given, constants, choices), originals, forms, first, start)
        )

    def as_expr(self) -> Expr | Any:
        """One expression, or a dict of them, that is right at every index from the first initial value on."""
        return self._solved.with_exceptions()

    @exclusive()
    def verify(self, count: int = 8) -> bool:
        """Compare `closed_forms` with `count` unrolled terms: exactly, or to 60 digits where `CRootOf` occurs."""
        for n, terms in enumerate(self.terms(count, self.start), self.start):
            rows = zip(self.closed_forms.values(), terms if len(self.closed_forms) > 1 else [terms], strict=True)
            for j, (form, term) in enumerate(rows):
                difference = form.subs(self.index, n).doit() - term
                if not self._vanishes(difference, j, n):
                    return False
        return True

    def _vanishes(self, difference: Any, unknown: int, n: int) -> bool:
        if difference.has(sp.nan, sp.zoo):
            return False
        verdict = is_negligible(difference) if has_numbered_roots(difference) else decide_zero(difference)
        if verdict is None and is_negligible(difference):
            # Assumptions can evaluate a part of an identity between Gamma functions, and so hide it.
            verdict = decide_zero(self._solved.differences(n)[unknown])
        if verdict is None:
            raise UndecidedError(f"cannot decide whether {plain(difference)} is zero")
        return verdict

    @exclusive()
    def __repr__(self) -> str:
        forms = [
            f"{term} = {plain(form)}   for {self.index} >= {self.start}" for term, form in self.closed_forms.items()
        ]
        return "\n".join([*(f"{term} = {plain(value)}" for term, value in self.exceptions.items()), *forms])

    def _repr_latex_(self) -> str:
        equations = [f"{latex(term)} = {latex(value)}" for term, value in (self.exceptions | self.closed_forms).items()]
        return "$" + r",\quad ".join(equations) + rf" \qquad ({latex(self.index)} \ge {self.start})$"
