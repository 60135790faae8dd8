"""The closed form of a recurrence with its initial values, or the proof that it has none."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterable
from typing import Any

import sympy as sp

from hypframe.algebra import Ring
from hypframe.algebra.pencils import uncouple
from hypframe.equations.reading import Recurrence, read_recurrence
from hypframe.errors import InputError, NoClosedFormError, UndecidedError
from hypframe.locking import exclusive
from hypframe.names import ASSUMED
from hypframe.operators import ore
from hypframe.operators.operator import Operator
from hypframe.recurrences.assumptions import PlainSymbols
from hypframe.recurrences.liouvillian import NotLiouvillian, Solver
from hypframe.recurrences.sequence import Sequences
from hypframe.recurrences.zero_test import decide_zero, has_numbered_roots, is_negligible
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

    @exclusive()
    def __init__(self, equations: Any, unknowns: Any, init: Any, closes_gaps: bool = False) -> None:
        self._symbols = symbols = PlainSymbols(equations, unknowns, init)
        recurrence = read_recurrence(symbols.equations, symbols.unknowns, symbols.init, True, symbols.originals)
        self._sequences = sequences = Sequences(recurrence)
        self._n = index_symbol(recurrence.ring)
        self._forms, start = _closed_forms(sequences, symbols.originals, closes_gaps)
        floor = sequences.first if recurrence.initial else sequences.regular
        self.start = max(start, floor)
        while self.start > floor and self._evidently_holds(self.start - 1):
            self.start -= 1
        self._early = range(floor if recurrence.initial else self.start, self.start)
        self.index = symbols.originals.get(self._n, self._n)
        self.closed_forms = {recurrence.term(j, self.index): self._own(form) for j, form in enumerate(self._forms)}
        self.exceptions = {
            recurrence.term(j, n): self._own(value)
            for n, row in zip(self._early, sequences.values(self._early), strict=True)
            for j, value in enumerate(row)
        }
        self.constants = list(sequences.constants.symbols)

    @exclusive()
    def as_expr(self) -> Any:
        """One expression, or a dict of them, that is right at every index from the first initial value on."""
        early = list(zip(self._early, self._sequences.values(self._early), strict=True))
        return self._keyed(
            sp.Piecewise(*((row[j], sp.Eq(self._n, n)) for n, row in early), (form, True))
            for j, form in enumerate(self._forms)
        )

    @exclusive()
    def terms(self, count: int, start: int | None = None) -> list[Any]:
        """Exact terms by unrolling, from the first initial value on; tuples for a system."""
        first = self._early.start if start is None else start
        if first < self._early.start:
            raise InputError(f"the sequence starts at the index {self._early.start}, not at {first}")
        rows = [tuple(map(self._own, row)) for row in self._sequences.values(range(first, first + count))]
        return [row if len(row) > 1 else row[0] for row in rows]

    @exclusive()
    def verify(self, count: int = 8) -> bool:
        """Compare `closed_forms` with `count` unrolled terms: exactly, or to 60 digits where `CRootOf` occurs."""
        for n, terms in enumerate(self.terms(count, self.start), self.start):
            rows = zip(self.closed_forms.values(), terms if len(self._forms) > 1 else [terms], strict=True)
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
            verdict = decide_zero(self._differences(n)[unknown])
        if verdict is None:
            raise UndecidedError(f"cannot decide whether {plain(difference)} is zero")
        return verdict

    @exclusive()
    def _continued(self) -> Any:
        """`as_expr`, but terms that a singular step left open are chosen to remove the exceptions, if they can."""
        differences = [difference for n in self._early if self.constants for difference in self._differences(n)]
        if differences and not any(has_numbered_roots(d) or d.has(sp.nan, sp.zoo) for d in differences):
            for values in sp.linsolve([sp.expand(d) for d in differences], self.constants):
                chosen = dict(zip(self.constants, values, strict=True))
                if self._keeps_starting_terms_free(chosen) and all(
                    decide_zero(d.xreplace(chosen)) for d in differences
                ):
                    return self._keyed(form.xreplace(chosen) for form in self._forms)
        return self.as_expr()

    def _keeps_starting_terms_free(self, chosen: dict[Any, Any]) -> bool:
        """Whether the initial values that were not given can still be what they could be before."""
        terms = sp.Matrix([self._term(*term) for term in self._sequences.starting_terms()])
        if not terms:
            return True
        before, after = (
            values.jacobian(self.constants).rank(simplify=True) for values in (terms, terms.xreplace(chosen))
        )
        return bool(before == after)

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
        return all(not has_numbered_roots(d) and decide_zero(d) for d in self._differences(n))

    @exclusive()
    def __repr__(self) -> str:
        forms = [
            f"{term} = {plain(form)}   for {self.index} >= {self.start}" for term, form in self.closed_forms.items()
        ]
        return "\n".join([*(f"{term} = {plain(value)}" for term, value in self.exceptions.items()), *forms])

    def _repr_latex_(self) -> str:
        equations = [f"{latex(term)} = {latex(value)}" for term, value in (self.exceptions | self.closed_forms).items()]
        return "$" + r",\quad ".join(equations) + rf" \qquad ({latex(self.index)} \ge {self.start})$"


def _closed_forms(sequences: Sequences, originals: dict[Any, Any], closes_gaps: bool) -> tuple[list[Any], int]:
    """With `closes_gaps`, terms that a singular step left open get the values that a closed form needs."""
    try:
        return _solver(sequences).closed_forms()
    except NotLiouvillian as stuck:
        obstruction = stuck.obstruction
    open_terms = sequences.open_terms()
    subject = "this sequence" if sequences.recurrence.initial else "the general solution"
    if not sequences.annul(obstruction):
        is_family = sequences.recurrence.initial and sequences.constants.are_any_free(obstruction)
        subject = "the general solution with these initial values" if is_family else subject
    elif closes_gaps:
        return _solver(sequences).closed_forms()
    else:
        names = ", ".join(str(sequences.recurrence.term(*term)) for term in open_terms)
        subject = f"a singular step leaves {names} open; rsolve finds a value with a closed form, but the general one"
    raise _no_closed_form(sequences.recurrence, subject, originals)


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


def _no_closed_form(recurrence: Recurrence, subject: str, originals: dict[Any, Any]) -> NoClosedFormError:
    count, field, ring = len(recurrence.unknowns), recurrence.field, recurrence.ring
    equations = [{key: c for key, c in equation.items() if key[0] < count} for equation in recurrence.equations]
    solver = _solver(Sequences(dataclasses.replace(recurrence, equations=equations, forcing=[], initial=[])))
    levels, anchor, _ = solver.reductions()
    forms, symbols = solver.assembled(levels, anchor), solver.constants.symbols
    columns = [[form.xreplace({s: sp.Integer(s == c) for s in symbols} | originals) for form in forms] for c in symbols]
    ring = _with_own_symbols(ring, originals)
    quotient = levels[-1].quotient if levels else solver.matrix
    rest = [{j: ring.adopt(entry) for j, entry in row.items()} for row in quotient]
    remaining: Any = None
    if rest and count == 1:
        remaining = Operator._of(field, ring, ore.primitive(uncouple(rest, {0: ring.one}, ring)))
    elif rest:
        remaining = System._from_matrix(field, ring, rest)
    return NoClosedFormError(
        f"{subject} has no closed form: it is no sum of hypergeometric terms, of nested sums of them, or of "
        f"interlacings of those. Nested sums give {len(columns)} of the {len(solver.matrix)} homogeneous solutions"
        + (f"; what remains is {remaining}" if count == 1 and rest else ""),
        [column[0] if count == 1 else sp.Matrix(column) for column in columns],
        remaining,
    )


def _with_own_symbols(ring: Ring, originals: dict[Any, Any]) -> Ring:
    def restored(value: Any) -> Any:
        return value.xreplace(originals) if isinstance(value, sp.Basic) else value

    symbols = {name: restored(value) for name, value in ring.symbols.items() if name != ASSUMED}
    return ring._relabelled(symbols | {symbol.name: own for symbol, own in originals.items()}, restored)
