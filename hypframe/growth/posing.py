"""From a recurrence, a coupled system, a sum or a formula to one `ScalarSequence` for each unknown."""

from __future__ import annotations

from contextlib import suppress
from functools import reduce
from typing import NamedTuple

import sympy as sp
from sympy.core.function import AppliedUndef

from hypframe.base.errors import InputError, ReadingWarning
from hypframe.base.names import fresh_name
from hypframe.base.types import EquationsLike, InitialValuesLike
from hypframe.base.warning import doubts_collected, warn
from hypframe.growth.forced.sequences import ForcedSequence, unknown_of
from hypframe.growth.sequences import RATIONAL_ONLY, ScalarSequence, require_the_shift
from hypframe.operators.operator import Operator
from hypframe.operators.system import System
from hypframe.reading.statements import Reading
from hypframe.reading.sums import is_sum_text, read_value
from hypframe.reading.tree import Kind
from hypframe.recurrences.results.sequence import RecurrenceSequence, indexing_of, sequence_of
from hypframe.recurrences.rewriting.products import FirstOrderTerms
from hypframe.recurrences.rewriting.sides import special_sides
from hypframe.recurrences.unrolling.indexing import Indexing
from hypframe.recurrences.unrolling.sequences import Sequences
from hypframe.symbolic.printing import plain, text
from hypframe.symbolic.values import fresh_symbol

SequenceLike = RecurrenceSequence | Operator | System | EquationsLike


class PosedSequences(NamedTuple):
    """The unknowns are keyed by their terms such as a(n), in plain symbols. `originals` has the caller's own.

    Attributes:
        sequence: It gives their terms.
        reading: How the input was read.
    """

    n: sp.Symbol
    unknowns: dict[sp.Expr, ScalarSequence | ForcedSequence]
    originals: dict[sp.Symbol, sp.Symbol]
    sequence: RecurrenceSequence
    reading: str


def posed_sequences(problem: SequenceLike, init: InitialValuesLike | None) -> PosedSequences:
    if isinstance(problem, RecurrenceSequence):
        if init is not None:
            raise InputError("a RecurrenceSequence has its initial values already")
        return _of_sequence(problem)
    if init is None and (formula := as_formula(problem)) is not None:
        return posed_formula(*formula)
    with special_sides():
        return _of_sequence(RecurrenceSequence(problem, None, init))


def posed_formula(expr: sp.Expr, n: sp.Symbol, originals: dict[sp.Symbol, sp.Symbol]) -> PosedSequences:
    name, found = name_for(expr, n), sequence_of_formula(expr, n)
    terms = found.unrolled()
    sequence = sequence_of(terms.recurrence, Indexing(terms, {}, terms.floor))
    return PosedSequences(n, {name: found}, originals, sequence, f"{name} = {text(expr)}")


def name_for(formula: sp.Expr, n: sp.Symbol) -> sp.Expr:
    """Such as a(n)."""
    taken = {own.name for own in formula.atoms(sp.Symbol)}
    name: sp.Expr = sp.Function(fresh_name("S" if formula.has(sp.Sum) else "a", taken))(n)
    return name


def as_formula(problem: object) -> tuple[sp.Expr, sp.Symbol, dict[sp.Symbol, sp.Symbol]] | None:
    """An expression that holds no unknown sequence, with its index and the caller's own symbols."""
    if isinstance(problem, str):
        if "=" in problem and not is_sum_text(problem):
            return None
    elif not isinstance(problem, sp.Expr) or problem.atoms(AppliedUndef, sp.Indexed):
        return None
    try:
        with doubts_collected() as doubts:
            summand, limits, originals = read_value(problem)
    except InputError:
        if isinstance(problem, str) and _has_several_terms(problem):
            return None
        raise
    for doubt in doubts:
        warn(ReadingWarning(doubt))
    expr = sp.Sum(summand, *(limit.span for limit in limits)) if limits else summand
    in_bounds = {
        own for total in expr.atoms(sp.Sum) for _, *bounds in total.limits for b in bounds for own in b.free_symbols
    }
    symbols = {sp.Symbol("n")} & expr.free_symbols or in_bounds & expr.free_symbols or expr.free_symbols
    if len(symbols) > 1:
        raise InputError(f"any of {', '.join(sorted(map(str, symbols)))} could be the index; call it n")
    n = next(iter(symbols), sp.Symbol("n"))
    if constants := [total for total in expr.atoms(sp.Sum) if total.free_symbols <= expr.free_symbols - {n}]:
        from hypframe.sums.summation import summation

        expr = expr.xreplace({total: summation(total) for total in constants})
    return expr.xreplace({total: _with_factor_outside(total, n) for total in expr.atoms(sp.Sum)}), n, originals


def _with_factor_outside(total: sp.Sum, n: sp.Symbol) -> sp.Expr:
    """A factor such as 1/sqrt(n) would keep a sum from having a recurrence."""
    factor, summand = total.function.as_independent(*total.variables, as_Add=False)
    is_apart = factor.has(n) and not summand.has(n) and not factor.is_rational_function(n)
    return factor * total.func(summand, *total.limits) if is_apart else total


def _has_several_terms(text: str) -> bool:
    """As a recurrence has. A single one, such as foo(n), is rather a function that is not known."""
    with suppress(InputError), doubts_collected():
        nodes = (node for statement in Reading(text).equations for side in statement for node in side.walk())
        return sum(node.kind is Kind.TERM for node in nodes) > 1
    return False


def sequence_of_formula(expr: sp.Expr, n: sp.Symbol) -> ScalarSequence:
    """Sums are telescoped, and the rest is read like a right-hand side."""
    expr = expr.xreplace({series: _as_a_sum(series, n) for series in expr.atoms(sp.hyper)})
    if isinstance(expr, sp.Sum):
        from hypframe.growth.definite_sums import sequence_of_sum  # few problems need the sums, which load slowly

        own = sequence_of_sum(expr, n)
        return own if isinstance(own, ScalarSequence) else sequence_of_formula(own, n)
    if expr.has(sp.Sum) and (expr.is_Add or expr.is_Mul):
        combined = ScalarSequence.plus if expr.is_Add else ScalarSequence.times
        return reduce(combined, (sequence_of_formula(part, n) for part in expr.args))
    unknown = name_for(expr, n)
    with special_sides():
        sequence = RecurrenceSequence(unknown - expr, unknown)
    if isinstance(terms := indexing_of(sequence).terms, Sequences) and terms.recurrence.offsets:
        raise InputError(f"no recurrence is known for {plain(terms.recurrence.offsets[0].as_coeff_Mul()[1])}")
    (found,) = _of_sequence(sequence).unknowns.values()
    assert isinstance(found, ScalarSequence)
    return found


def sequence_of_part(expr: sp.Expr, n: sp.Symbol) -> ScalarSequence | ForcedSequence:
    """As `sequence_of_formula`; but partial sums, as of sqrt(k), may have their summand on a right-hand side."""
    try:
        return sequence_of_formula(expr, n)
    except InputError:
        if not isinstance(expr, sp.Sum) or expr.limits[1:] or expr.function.has(n):
            raise
        ((k, low, high),) = expr.limits
        if not (low.is_Integer and (high - n).is_Integer):
            raise
    a = name_for(expr, n).func
    steps = RecurrenceSequence(a(n) - a(n - 1) - expr.function.subs(k, high), a(n), {a(low - 1 - high + n): 0})
    (found,) = _of_sequence(steps).unknowns.values()
    return found


def _as_a_sum(series: sp.hyper, n: sp.Symbol) -> sp.Expr:
    """The series itself, unless it terminates for all large n. Two tops a and a + 1/2 count as one, 2a."""
    k, tops = fresh_symbol("k", series), list(series.ap)
    for top in (own for own in tops if (slope := own.diff(n)).is_Rational and slope < 0):
        others = tops[: tops.index(top)] + tops[tops.index(top) + 1 :]
        if is_half := top + sp.S.Half in others:
            others.remove(top + sp.S.Half)
        if (degree := sp.expand(-top * (1 + is_half))).diff(n).is_Integer and degree.subs(n, 0).is_Integer:
            first = sp.rf(-degree, 2 * k) / 4**k if is_half else sp.rf(top, k)
            rest = sp.Mul(*(sp.rf(a, k) for a in others), *(1 / sp.rf(b, k) for b in series.bq))
            return sp.Sum(first * rest * series.argument**k / sp.factorial(k), (k, 0, degree))
    return series


def _of_sequence(sequence: RecurrenceSequence) -> PosedSequences:
    view = indexing_of(sequence)
    terms = view.terms
    if not isinstance(terms, Sequences):
        foreign = f"{terms.ratio} is none" if isinstance(terms, FirstOrderTerms) else "these are not"
        raise InputError(f"{RATIONAL_ONLY}, and {foreign}")
    recurrence, system = terms.recurrence, terms.system
    require_the_shift(
        [recurrence.ring.one, *(entry for row in (*system.matrix, *system.readout) for entry in row.values())]
    )
    start = max(terms.regular, view.first, *(position + 1 for _, position, _ in recurrence.initial))
    unknowns = {terms.name(j, terms.n): unknown_of(terms, j, start) for j in range(terms.count)}
    return PosedSequences(terms.n, unknowns, view.originals, sequence, sequence.reading)
