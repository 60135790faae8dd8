"""The closed form of a recurrence with its initial values, or the proof that it has none."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterable
from typing import Any

import sympy as sp

from hypframe.algebra.pencils import uncouple
from hypframe.equations.reading import Recurrence, read_recurrence
from hypframe.errors import InputError, NoClosedFormError, UndecidedError
from hypframe.operators import ore
from hypframe.operators.operator import Operator
from hypframe.recurrences.assumptions import PlainSymbols
from hypframe.recurrences.constants import has_numbered_roots, is_numerically_zero, is_zero
from hypframe.recurrences.liouvillian import NotLiouvillian, Solver
from hypframe.recurrences.sequence import Sequences
from hypframe.symbolic.printing import latex, plain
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

    def __init__(self, equations: Any, unknowns: Any, init: Any) -> None:
        self._symbols = symbols = PlainSymbols(equations, unknowns, init)
        recurrence = read_recurrence(symbols.equations, symbols.unknowns, symbols.init, with_shift=True)
        self._sequences = sequences = Sequences(recurrence)
        self._n = index_symbol(recurrence.ring)
        try:
            self._forms, start = _solver(sequences).closed_forms()
        except NotLiouvillian:
            raise _no_closed_form(recurrence, symbols.originals) from None
        floor = sequences.first if recurrence.initial else sequences.regular
        self.start = max(start, floor)
        while self.start > floor and self._evidently_holds(self.start - 1):
            self.start -= 1
        self._early = range(floor if recurrence.initial else self.start, self.start)
        self.index = symbols.originals.get(self._n, self._n)
        self.closed_forms = {recurrence.term(j, self.index): self._own(form) for j, form in enumerate(self._forms)}
        self.exceptions = {
            recurrence.term(j, n): self._own(self._term(j, n)) for n in self._early for j in range(len(self._forms))
        }
        self.constants = list(sequences.constants.symbols)

    def as_expr(self) -> Any:
        """One expression, or a dict of them, that is right at every index from the first initial value on."""
        return self._keyed(
            sp.Piecewise(*((self._term(j, n), sp.Eq(self._n, n)) for n in self._early), (form, True))
            for j, form in enumerate(self._forms)
        )

    def terms(self, count: int, start: int | None = None) -> list[Any]:
        """Exact terms by unrolling, from the first initial value on; tuples for a system."""
        first = self._early.start if start is None else start
        if first < self._early.start:
            raise InputError(f"the sequence starts at the index {self._early.start}, not at {first}")
        rows = [
            tuple(self._own(self._term(j, n)) for j in range(len(self._forms))) for n in range(first, first + count)
        ]
        return [row if len(row) > 1 else row[0] for row in rows]

    def verify(self, count: int = 8) -> bool:
        """Compare the closed forms with `count` unrolled terms: exactly, or to 60 digits where `CRootOf` occurs."""
        differences = (d for n in range(self.start, self.start + count) for d in self._differences(n))
        return all(is_numerically_zero(d) if has_numbered_roots(d) else is_zero(d) for d in differences)

    def _continued(self) -> Any:
        """`as_expr`, but constants that a singular step left free are chosen to remove the exceptions, if they can."""
        differences = [difference for n in self._early if self.constants for difference in self._differences(n)]
        if differences and not any(has_numbered_roots(d) or d.has(sp.nan, sp.zoo) for d in differences):
            for values in sp.linsolve([sp.expand(d) for d in differences], self.constants):
                return self._keyed(
                    form.xreplace(dict(zip(self.constants, values, strict=True))) for form in self._forms
                )
        return self.as_expr()

    def _own(self, expr: Any) -> Any:
        return self._symbols.restored(expr, self._n, self._early.start)

    def _keyed(self, forms: Iterable[Any]) -> Any:
        answers = dict(zip(self.closed_forms, map(self._own, forms), strict=True))
        return answers if len(answers) > 1 else next(iter(answers.values()))

    def _term(self, unknown: int, n: int) -> Any:
        return self._sequences.constants.value(self._sequences.term(unknown, n))

    def _differences(self, n: int) -> list[Any]:
        return [form.subs(self._n, n).doit() - self._term(j, n) for j, form in enumerate(self._forms)]

    def _evidently_holds(self, n: int) -> bool:
        """Where this cannot be shown cheaply, the term is listed, which is right in any case."""
        try:
            return all(not has_numbered_roots(d) and is_zero(d) for d in self._differences(n))
        except UndecidedError:
            return False

    def __repr__(self) -> str:
        forms = [
            f"{term} = {plain(form)}   for {self.index} >= {self.start}" for term, form in self.closed_forms.items()
        ]
        return "\n".join([*(f"{term} = {plain(value)}" for term, value in self.exceptions.items()), *forms])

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
        list(sequences.samples()),
    )


def _no_closed_form(recurrence: Recurrence, originals: dict[Any, Any]) -> NoClosedFormError:
    count, field, ring = len(recurrence.unknowns), recurrence.field, recurrence.ring
    equations = [{key: c for key, c in equation.items() if key[0] < count} for equation in recurrence.equations]
    solver = _solver(Sequences(dataclasses.replace(recurrence, equations=equations, forcing=[], initial=[])))
    levels, anchor, _ = solver.reductions()
    forms, symbols = solver.assembled(levels, anchor), solver.constants.symbols
    columns = [[form.xreplace({s: sp.Integer(s == c) for s in symbols} | originals) for form in forms] for c in symbols]
    rest = levels[-1].quotient if levels else solver.matrix
    ring.symbols |= {plain_symbol.name: own for plain_symbol, own in originals.items()}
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
