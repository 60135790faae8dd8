"""The series of a solution as users receive it, and the way to it from the arguments of `rsolve`."""

from __future__ import annotations

import dataclasses
from functools import cmp_to_key
from typing import Any

import sympy as sp

from hypframe.base.arguments import integer_argument
from hypframe.base.errors import InputError, NoClosedFormError, UndecidedError
from hypframe.base.limits import require_within
from hypframe.base.locking import exclusive
from hypframe.base.storing import State, stored
from hypframe.base.types import EquationsLike, Expr, InitialValuesLike, SeriesLike, Symbol
from hypframe.forms.writing.writer import Style, written
from hypframe.operators.operator import Operator
from hypframe.operators.system import System
from hypframe.reading.equations import Recurrence
from hypframe.recurrences.closing.closed_recurrence import ClosedRecurrence
from hypframe.recurrences.results.solution import RecurrenceSolution
from hypframe.recurrences.series.expansion import LaurentSolver
from hypframe.recurrences.series.laurent import laurent_coefficients
from hypframe.recurrences.series.terms import ExpandedSequences
from hypframe.recurrences.unrolling.indexing import Indexing
from hypframe.recurrences.unrolling.preparation import MAY_BE_RELATED, prepared
from hypframe.recurrences.unrolling.sequences import Sequences
from hypframe.symbolic.values import symbol

SERIES_HINT = ". This error's .series has the orders below it"

Written = list[dict[int, sp.Expr]]  # for each unknown, its coefficients by their powers


@dataclasses.dataclass
class _SeriesIndexing(Indexing):
    """Each value that the caller sees ends in its order term."""

    terms: ExpandedSequences

    def coefficient(self, expr: sp.Expr) -> sp.Expr:
        return super().own(expr)

    def index_at(self, position: int) -> sp.Expr | int:
        return position if self.powers is None else self.coefficient(self.powers.at(position))

    def own(self, expr: sp.Expr) -> sp.Expr:
        epsilon = self.originals.get(self.terms.epsilon, self.terms.epsilon)
        # SymPy would take the limit of each term, to see whether the order term absorbs it. So they are sorted here.
        number, rest = self.coefficient(expr).as_coeff_Add()
        parts = [*sp.Add.make_args(rest), sp.Order(epsilon**self.terms.order, epsilon)]
        parts.sort(key=cmp_to_key(sp.Basic.compare))
        return sp.Add(*(part for part in (number, *parts) if part != 0), evaluate=False)


@stored
class SeriesSolution(RecurrenceSolution):
    """A `RecurrenceSolution` whose closed forms, exceptions and terms are Laurent series that end in an order term.

    Attributes:
        parameter: The symbol of the series.
        order: The power in the order term.
        coefficients: For each unknown, keyed by its term such as a(n), the coefficients that are not zero, keyed by
            their powers. They hold from `start` on.
    """

    @exclusive()
    def __init__(self, view: _SeriesIndexing, coefficients: Written, start: int) -> None:
        terms, self._written = view.terms, coefficients
        super().__init__(ClosedRecurrence(view, _summed(coefficients, terms.epsilon), start))
        self.parameter: Symbol = view.originals.get(terms.epsilon, terms.epsilon)
        self.order: int = terms.order
        self.coefficients: dict[Expr, dict[int, Expr]] = {
            term: {power: view.coefficient(view.in_index(c)) for power, c in own.items()}
            for term, own in zip(self.closed_forms, coefficients, strict=True)
        }

    def _state(self) -> State:
        view = self._solved.view
        assert isinstance(view, _SeriesIndexing)
        terms = view.terms
        return view.state(), terms.given.initial, terms.epsilon, terms.order, self._written, self._solved.start

    @classmethod
    @exclusive()
    def _from_state(cls, *state: Any) -> SeriesSolution:
        stored_view, initial, epsilon, order, coefficients, start = state
        view = Indexing.from_state(*stored_view)
        assert isinstance(view.terms, Sequences)
        terms = ExpandedSequences(dataclasses.replace(view.terms.recurrence, initial=initial), epsilon, order)
        terms.choose(view.terms.choices(), view.terms.symbols)
        return SeriesSolution(_SeriesIndexing(terms, view.originals, view.first, view.powers), coefficients, start)

    def _vanishes(self, difference: sp.Expr, unknown: int, n: int) -> bool:
        """The difference is taken again, without the order terms."""
        return super()._vanishes(self._solved.differences(n)[unknown], unknown, n)


@exclusive()
def solve_in_series(
    equations: Operator | System | EquationsLike,
    unknowns: EquationsLike | None,
    init: InitialValuesLike | None,
    series: SeriesLike,
    exponential: bool,
) -> SeriesSolution:
    name, order = _parameter_and_order(series)
    epsilon = sp.Symbol(name)
    problem = prepared(equations, unknowns, init, lambda recurrence: ExpandedSequences(recurrence, epsilon, order))
    terms = problem.view.terms
    if not isinstance(terms, ExpandedSequences):
        raise UndecidedError(f"a series needs coefficients that are rational in {terms.n}, or in powers such as q^n")
    if problem.posed is not None and problem.posed.conditions:
        raise UndecidedError("a series needs initial values at integer indices, and no other boundary values")
    _require_parameter(terms.given, epsilon, terms.n)
    terms.name_constants()
    view = _SeriesIndexing(terms, problem.view.originals, problem.view.first, problem.view.powers)
    solver = LaurentSolver(terms, exponential)
    has_fibonacci = any(term.expr.has(sp.fibonacci, sp.lucas) for term in terms.recurrence.forcing)
    style = Style(exponential, has_fibonacci, gathers=True)
    coefficients: Written = [{} for _ in range(terms.count)]
    start = max(solver.start, view.first)
    try:
        for power, forms in zip(solver.powers, solver.closed_forms(), strict=True):
            start = max(start, solver.start, *(form.start for form in forms))
            for own, form in zip(coefficients, forms, strict=True):
                own[power] = written(form, style)
            for own, part in zip(coefficients, solver.direct_parts(power), strict=True):
                own[power] += part
    except NoClosedFormError as error:
        if problem.may_be_related:
            raise UndecidedError(f"{MAY_BE_RELATED}; if they do not, {error}") from None
        assert error.order is not None
        terms.order = error.order
        error.series = _solution(view, coefficients, start)
        error.args = (f"{error}{SERIES_HINT}",)
        raise
    return _solution(view, coefficients, start)


def _solution(view: _SeriesIndexing, coefficients: Written, start: int) -> SeriesSolution:
    terms = view.terms
    for j, offset in terms.recurrence.offsets.items():
        for power, c in laurent_coefficients(offset, terms.epsilon, terms.order).items():
            coefficients[j][power] = coefficients[j].get(power, sp.S.Zero) + c
    coefficients = [{power: own[power] for power in sorted(own) if own[power] != 0} for own in coefficients]
    solved = ClosedRecurrence(view, _summed(coefficients, terms.epsilon), start)
    while start > view.first and solved.evidently_holds(start - 1):
        start -= 1
    return SeriesSolution(view, coefficients, start)


def _summed(coefficients: Written, epsilon: sp.Symbol) -> list[sp.Expr]:
    return [sp.Add(*(epsilon**power * c for power, c in own.items())) for own in coefficients]


def _parameter_and_order(series: object) -> tuple[str, int]:
    if not (isinstance(series, (tuple, list)) and len(series) == 2 and isinstance(series[0], (str, sp.Symbol))):
        raise InputError(f'series takes a parameter and an order, such as ("eps", 3), not {series!r}')
    order = integer_argument(series[1], "the order of a series")
    require_within("order", abs(order), "the order of a series")
    return str(series[0]).strip(), order


def _require_parameter(recurrence: Recurrence, epsilon: sp.Symbol, n: sp.Symbol) -> None:
    """A problem without any parameter is its own series. Among others, a missing one is likely misspelt."""
    if epsilon == n:
        raise InputError(f"{n} is the index, and a series is in a parameter")
    values = [symbol(recurrence.ring, name) for name in recurrence.ring.parameters]
    values += [*(term.expr for term in recurrence.forcing), *(value for _, _, value in recurrence.initial)]
    names = sorted(str(s) for s in sp.Tuple(*values, *recurrence.offsets.values()).free_symbols - {n})
    if names and epsilon.name not in names:
        raise InputError(f"the problem has no parameter {epsilon}; it has {', '.join(names)}")
