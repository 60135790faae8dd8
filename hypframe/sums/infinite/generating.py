"""The entry point for generating functions."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from typing import Any, cast

import sympy as sp
from sympy.core.function import AppliedUndef

from hypframe.base.errors import InputError, NoClosedFormError, UndecidedError
from hypframe.base.locking import exclusive
from hypframe.base.names import variable_name
from hypframe.base.types import EquationsLike, InitialValuesLike, ValueLike, VariableLike
from hypframe.operators.operator import Operator
from hypframe.operators.system import System
from hypframe.reading.sums import Limit, PosedSum, is_sum_text, read_value
from hypframe.recurrences.closing.stages import closed
from hypframe.recurrences.results.sequence import RecurrenceSequence, indexing_of
from hypframe.recurrences.rewriting.sides import special_sides
from hypframe.recurrences.unrolling.indexing import Indexing
from hypframe.recurrences.unrolling.preparation import Prepared
from hypframe.recurrences.unrolling.sequences import Sequences
from hypframe.sums.closing.integer_symbols import in_bottoms
from hypframe.sums.infinite.constants.combinations import by_monomial
from hypframe.sums.infinite.constants.spelling import spelled_constant
from hypframe.sums.infinite.power_series import PowerSeries
from hypframe.sums.infinite.series import InfiniteSeries
from hypframe.sums.infinite.sums import as_sequence
from hypframe.sums.summation import summation
from hypframe.symbolic.finite_values import gaps_of
from hypframe.symbolic.twins import with_twins
from hypframe.symbolic.values import fresh_symbol, to_expr

_N = sp.Symbol("n")
_Originals = dict[sp.Symbol, sp.Symbol]  # the caller's own symbols


@exclusive()
def generating_function(
    f: RecurrenceSequence | Operator | System | EquationsLike | ValueLike,
    y: EquationsLike | None = None,
    init: InitialValuesLike | None = None,
    *,
    exponential: bool = False,
    variable: VariableLike = "z",
) -> Any:
    """The power series Σ a(n)·z^n of a sequence, in closed form or else by its differential equation.

    Args:
        f: A recurrence or a system, as for `rsolve`; a `RecurrenceSequence`; or a formula for the term at n.
        y: As for `rsolve`.
        init: As for `rsolve`. The series begins at the first initial value, or at 0 if that lies before 0.
        exponential: The series is Σ a(n)·z^n/n!.
        variable: That of the series.

    Returns:
        A SymPy expression, which equals the series near z = 0. Without a closed form, an `Eq` for the function f(z).
        For a system, a dict of these that is keyed by a(n), b(n), with the functions A(z), B(z).

    Examples:
        >>> generating_function("a(n) = a(n-1) + a(n-2)", init=[0, 1])
        z/(-z**2 - z + 1)
        >>> generating_function("a(n) = n*a(n-1) + (-1)^n", init=[1], exponential=True)
        exp(-z)/(1 - z)
    """
    z = sp.Symbol(variable_name(variable))
    own = {z: variable} if isinstance(variable, sp.Symbol) else {}
    is_bare = y is None and init is None and _is_an_expression(f)
    if is_bare and (formula := _formula(f)) is not None:
        return _of_formula(formula, z, exponential, own)
    with special_sides():  # legendre(n, x) on a right-hand side follows its recurrence
        sequence = f if isinstance(f, RecurrenceSequence) else RecurrenceSequence(cast(Any, f), y, init)
    return _of_sequence(sequence, z, exponential, own, is_bare)


def _is_an_expression(f: object) -> bool:
    return isinstance(f, (int, sp.Expr)) or (isinstance(f, str) and ("=" not in f or is_sum_text(f)))


def _formula(f: object) -> PosedSum | None:
    """None for the left side of a recurrence."""
    with suppress(InputError):
        if not (posed := read_value(f, index=_N.name)).summand.has(AppliedUndef, sp.Indexed):
            return posed
    return None


def _of_formula(formula: PosedSum, z: sp.Symbol, is_exponential: bool, own: _Originals) -> Any:
    term = formula.summand
    try:
        term = summation(term, *(limit.span for limit in formula.limits)) if formula.limits else term
    except NoClosedFormError as error:
        if (sequence := as_sequence(formula, _N)) is None:
            raise UndecidedError(f"the series is not found: {error}") from None
        return _of_sequence(sequence, z, is_exponential, own)
    _require_free(z, {_N, *term.free_symbols})
    first = max((index + 1 for index in gaps_of(term, _N, 0)), default=0)
    if (value := _closed_series(term * _weight(z, _N, is_exponential), _N, first)) is not None:
        return with_twins(_spelled(value, z).xreplace(formula.originals | own))
    a, term = sp.Function(fresh_symbol("a", term).name), term.xreplace(formula.originals)
    n = formula.originals.get(_N, _N)
    with special_sides():
        sequence = RecurrenceSequence(a(n) - term, a(n), {first: term.subs(n, first).doit()})
    return _of_sequence(sequence, z, is_exponential, own)


def _of_sequence(
    sequence: RecurrenceSequence, z: sp.Symbol, is_exponential: bool, own: _Originals, is_bare: bool = False
) -> Any:
    """It `is_bare` if it was given without an equals sign, and so may have been meant as a formula."""
    view = indexing_of(sequence)
    terms = view.terms
    if view.powers is not None or not isinstance(terms, Sequences) or not terms.recurrence.ring.is_shift:
        raise InputError("a generating function needs a recurrence whose coefficients are rational in the index")
    recurrence = terms.recurrence
    if is_bare and len({(j, shift) for row in recurrence.equations for j, shift in row if j < terms.count}) == 1:
        raise InputError(f"{recurrence.unknowns[0]} is no function with a known recurrence, and none is given for it")
    given = sp.Tuple(terms.n, *terms.constants.values, *(term.expr for term in recurrence.forcing))
    _require_free(z, {*given.free_symbols, *map(sp.Symbol, recurrence.ring.parameters)})
    values = _GeneratingFunctions(view, terms, z, is_exponential).all()
    found = [_restored(value, view.originals | own) for value in values]
    return found[0] if terms.count == 1 else {terms.name(j, view.index): value for j, value in enumerate(found)}


def _require_free(z: sp.Symbol, taken: set[sp.Symbol]) -> None:
    if z.name in map(str, taken):
        raise InputError(f"{z}, the variable of the series, occurs in the sequence; choose another variable")


def _restored(value: sp.Expr | sp.Eq, own: _Originals) -> sp.Expr | sp.Eq:
    if isinstance(value, sp.Eq):
        return sp.Eq(value.lhs.xreplace(own), value.rhs.xreplace(own), evaluate=False)
    return with_twins(value.xreplace(own))


def _weight(z: sp.Symbol, index: sp.Expr | int, is_exponential: bool) -> sp.Expr:
    return z**index / (sp.factorial(index) if is_exponential else 1)


def _closed_series(summand: sp.Expr, n: sp.Symbol, start: int) -> sp.Expr | None:
    """None if it has no closed form, or converges at z = 0 alone."""
    with suppress(InputError, UndecidedError):
        integers = frozenset(in_bottoms(summand) - {n})
        return InfiniteSeries(summand, Limit(n, sp.Integer(start), sp.oo), integers, {}).general().value
    return None


class _GeneratingFunctions:
    def __init__(self, view: Indexing, terms: Sequences, z: sp.Symbol, is_exponential: bool) -> None:
        self._view, self._terms, self._z, self._is_exponential = view, terms, z, is_exponential
        self._first = max(view.first, 0)

    def all(self) -> list[sp.Expr | sp.Eq]:
        """One for each unknown."""
        if (values := self._by_linear_algebra()) is not None:
            return [*values]
        return [self._by_its_equation(j) if own is None else own for j, own in enumerate(self._of_closed_forms())]

    def _part(self, unknown: int, start: int, stop: int) -> sp.Expr:
        terms = (self._terms.value(unknown, n) * _weight(self._z, n, self._is_exponential) for n in range(start, stop))
        return sp.Add(*terms)

    def _tail(self, term: sp.Expr, start: int) -> sp.Expr | None:
        n = self._terms.n
        return _closed_series(term * _weight(self._z, n, self._is_exponential), n, start)

    def _by_linear_algebra(self) -> list[sp.Expr] | None:
        """With constant coefficients, the equations are linear ones for the series from a late index on."""
        recurrence, n, z = self._terms.recurrence, self._terms.n, self._z
        size, start = len(recurrence.unknowns), max(self._terms.regular, self._first)
        own = (c for equation in recurrence.equations for (j, _), c in equation.items() if j < size)
        if self._is_exponential or recurrence.offsets or not all(c.is_constant() for c in own):
            return None
        matrix, right = sp.zeros(len(recurrence.equations), size), []
        for i, equation in enumerate(recurrence.equations):
            known, forcing = sp.S.Zero, sp.S.Zero
            for (j, shift), c in equation.items():
                if j < size:
                    matrix[i, j] += to_expr(c) / z**shift
                    known += to_expr(c) / z**shift * self._part(j, start, start + shift)
                else:
                    forcing += to_expr(c, [n]) * recurrence.forcing[j - size].expr.subs(n, n + shift)
            if (series := self._tail(forcing, start) if forcing != 0 else forcing) is None:
                return None
            right.append(known - series)
        if matrix.rows != size:
            return None
        tails = matrix.inv() * sp.Matrix(right)
        return [_spelled(self._part(j, self._first, start) + tails[j], z) for j in range(self._terms.count)]

    def _of_closed_forms(self) -> list[sp.Expr | None]:
        try:
            solved = closed(Prepared(replace(self._view)), False, False)
        except (NoClosedFormError, UndecidedError):
            return [None] * self._terms.count
        start = max(solved.start, self._first)
        tails = (self._tail(form, start) for form in solved.forms)
        return [
            None if own is None else _spelled(self._part(j, self._first, start) + own, self._z)
            for j, own in enumerate(tails)
        ]

    def _by_its_equation(self, unknown: int) -> sp.Expr | sp.Eq:
        name = "f" if self._terms.count == 1 else self._terms.recurrence.unknowns[unknown].upper()
        f = sp.Function(name)(self._z)
        series = PowerSeries(self._terms, unknown, self._first, self._z, self._is_exponential)
        equation = series.equation(f)
        return equation if (value := series.solved(equation, f)) is None else _spelled(value, self._z)


def _spelled(value: sp.Expr, z: sp.Symbol) -> sp.Expr:
    """A rational function goes over one denominator. By convention, a factor is 1 - z and not z - 1."""
    parts = by_monomial(value)
    value = parts[sp.S.One] if parts.keys() == {1} else spelled_constant(value, frozenset())
    terms = []
    for term in sp.Add.make_args(value):
        factors = []
        for base, power in (factor.as_base_exp() for factor in sp.Mul.make_args(term)):
            is_polynomial = base.is_Add and base.has(z) and power.is_Integer and base.is_polynomial(z)
            sign = -1 if is_polynomial and base.subs(z, 0).could_extract_minus_sign() else 1
            factors += [(sign * base) ** power, sp.Integer(sign) ** power]
        terms.append(sp.Mul(*factors))
    return sp.Add(*terms)
