"""The closed form of a recurrence with its initial values, or the proof that it has none."""

from __future__ import annotations

import dataclasses
from typing import Any

import sympy as sp

from hypframe.algebra.pencils import uncouple
from hypframe.equations.reading import Recurrence
from hypframe.errors import InputError, NoClosedFormError, UndecidedError
from hypframe.operators import ore
from hypframe.operators.operator import Operator
from hypframe.recurrences.constants import has_numbered_roots, is_numerically_zero, is_zero
from hypframe.recurrences.liouvillian import NotLiouvillian, Solver
from hypframe.recurrences.sequence import Sequences
from hypframe.symbolic.printing import latex
from hypframe.symbolic.values import index_symbol
from hypframe.system import System


class RecurrenceSolution:
    """The solution of a recurrence, with all that is known about it.

    Attributes:
        closed_forms: For each unknown, keyed by its term such as a(n), the closed form.
        start: The index from which the closed forms hold.
        exceptions: The terms between the first initial value and `start`, keyed as a(0).
        constants: The free constants C0, C1, ...
        index: The symbol n.
    """

    def __init__(self, recurrence: Recurrence) -> None:
        self._recurrence = recurrence
        self._sequences = sequences = Sequences(recurrence)
        self._unknowns = range(len(recurrence.unknowns))
        self.index = index_symbol(recurrence.ring)
        try:
            forms, self.start = _solver(sequences).closed_forms()
        except NotLiouvillian:
            raise _no_closed_form(recurrence) from None
        self.closed_forms = {recurrence.term(j, self.index): form for j, form in enumerate(forms)}
        self.start = max(self.start, sequences.first)
        while self.start > sequences.first and self._evidently_holds(self.start - 1):
            self.start -= 1
        self._first = sequences.first if recurrence.initial else self.start
        early = range(self._first, self.start)
        self.exceptions = {recurrence.term(j, n): self._term(j, n) for n in early for j in self._unknowns}
        self.constants = list(sequences.constants.symbols)

    def as_expr(self) -> Any:
        """One expression, or a dict of them, that is right at every index from the first initial value on."""
        early = range(self._first, self.start)
        answers = {
            term: sp.Piecewise(*((self._term(j, n), sp.Eq(self.index, n)) for n in early), (form, True))
            if early
            else form
            for j, (term, form) in enumerate(self.closed_forms.items())
        }
        return answers if len(answers) > 1 else next(iter(answers.values()))

    def _continued(self) -> Any:
        """`as_expr`, but constants that a singular step left free are chosen to remove the exceptions, if they can."""
        early = range(self._first, self.start) if self.constants else ()
        differences = [difference for n in early for difference in self._differences(n)]
        if not differences or any(has_numbered_roots(d) or d.has(sp.nan, sp.zoo) for d in differences):
            return self.as_expr()
        for values in sp.linsolve([sp.expand(d) for d in differences], self.constants):
            choice = dict(zip(self.constants, values, strict=True))
            forms = {term: form.xreplace(choice) for term, form in self.closed_forms.items()}
            return forms if len(forms) > 1 else next(iter(forms.values()))
        return self.as_expr()

    def terms(self, count: int, start: int | None = None) -> list[Any]:
        """Exact terms by unrolling, from the first initial value on; tuples for a system."""
        first = self._first if start is None else start
        if first < self._first:
            raise InputError(f"the sequence starts at the index {self._first}, not at {first}")
        rows = [tuple(self._term(j, n) for j in self._unknowns) for n in range(first, first + count)]
        return [row if len(row) > 1 else row[0] for row in rows]

    def verify(self, count: int = 8) -> bool:
        """Compare the closed forms with `count` unrolled terms: exactly, or to 120 digits where `CRootOf` occurs."""
        differences = (d for n in range(self.start, self.start + count) for d in self._differences(n))
        return all(is_numerically_zero(d) if has_numbered_roots(d) else is_zero(d) for d in differences)

    def _term(self, unknown: int, n: int) -> Any:
        return self._sequences.constants.value(self._sequences.term(unknown, n))

    def _differences(self, n: int) -> list[Any]:
        return [form.subs(self.index, n).doit() - self._term(j, n) for j, form in enumerate(self.closed_forms.values())]

    def _evidently_holds(self, n: int) -> bool:
        """Where this cannot be shown cheaply, the term is listed, which is right in any case."""
        try:
            return all(not has_numbered_roots(d) and is_zero(d) for d in self._differences(n))
        except UndecidedError:
            return False

    def __repr__(self) -> str:
        forms = [f"{term} = {form}   for {self.index} >= {self.start}" for term, form in self.closed_forms.items()]
        return "\n".join([*(f"{term} = {value}" for term, value in self.exceptions.items()), *forms])

    def _repr_latex_(self) -> str:
        equations = [f"{latex(term)} = {latex(value)}" for term, value in (self.exceptions | self.closed_forms).items()]
        return "$" + r",\quad ".join(equations) + rf" \qquad ({latex(self.index)} \ge {self.start})$"


def _solver(sequences: Sequences) -> Solver:
    recurrence, system = sequences.recurrence, sequences.system
    readout = system.readout[: len(recurrence.unknowns)]
    return Solver(
        recurrence.field,
        recurrence.ring,
        system.matrix,
        readout,
        sequences.regular,
        sequences.state,
        sequences.constants,
    )


def _no_closed_form(recurrence: Recurrence) -> NoClosedFormError:
    count, field, ring = len(recurrence.unknowns), recurrence.field, recurrence.ring
    equations = [{key: c for key, c in equation.items() if key[0] < count} for equation in recurrence.equations]
    solver = _solver(Sequences(dataclasses.replace(recurrence, equations=equations, forcing=[], initial=[])))
    levels, anchor, _ = solver.reductions()
    forms, symbols = solver.assembled(levels, anchor), solver.constants.symbols
    columns = [[form.xreplace({s: sp.Integer(s == c) for s in symbols}) for form in forms] for c in symbols]
    rest = levels[-1].quotient if levels else solver.matrix
    remaining: Any = None
    if rest and count == 1:
        remaining = Operator._of(field, ring, ore.primitive(uncouple(rest, {0: ring.one}, ring)))
    elif rest:
        remaining = System._from_matrix(field, ring, rest)
    subject = "this sequence" if recurrence.initial else "the general solution"
    return NoClosedFormError(
        f"{subject} has no closed form: it is no sum of hypergeometric terms, of nested sums of them, or of "
        f"interlacings of those. Nested sums give {len(columns)} of the {len(solver.matrix)} homogeneous solutions"
        + (f"; what remains is {remaining}" if count == 1 and rest else ""),
        [column[0] if count == 1 else sp.Matrix(column) for column in columns],
        remaining,
    )
