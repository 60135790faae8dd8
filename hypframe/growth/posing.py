"""From a recurrence, a coupled system, a sum or a formula to one `ScalarSequence` for each unknown."""

from __future__ import annotations

from contextlib import suppress
from functools import partial, reduce
from typing import NamedTuple

import sympy as sp
from sympy.core.function import AppliedUndef

from hypframe.algebra.linear.pencils import uncouple
from hypframe.base.errors import InputError, ReadingWarning
from hypframe.base.names import fresh_name
from hypframe.base.types import EquationsLike, InitialValuesLike
from hypframe.base.warning import doubts_collected, warn
from hypframe.growth.sequences import RATIONAL_ONLY, ScalarSequence, require_the_shift
from hypframe.operators.operator import Operator
from hypframe.operators.system import System
from hypframe.reading.statements import Reading
from hypframe.reading.sums import is_sum_text, read_value
from hypframe.reading.tree import Kind
from hypframe.recurrences.results.sequence import RecurrenceSequence, indexing_of, sequence_of
from hypframe.recurrences.rewriting.products import FirstOrderTerms
from hypframe.recurrences.unrolling.indexing import Indexing
from hypframe.recurrences.unrolling.sequences import Sequences
from hypframe.symbolic.printing import text

SequenceLike = RecurrenceSequence | Operator | System | EquationsLike


class PosedSequences(NamedTuple):
    """The unknowns are keyed by their terms such as a(n), in plain symbols. `originals` has the caller's own.

    Attributes:
        sequence: It gives their terms.
        reading: How the input was read.
    """

    n: sp.Symbol
    unknowns: dict[sp.Expr, ScalarSequence]
    originals: dict[sp.Symbol, sp.Symbol]
    sequence: RecurrenceSequence
    reading: str


def posed_sequences(problem: SequenceLike, init: InitialValuesLike | None) -> PosedSequences:
    if isinstance(problem, RecurrenceSequence):
        if init is not None:
            raise InputError("a RecurrenceSequence has its initial values already")
        return _of_sequence(problem)
    if init is None and (formula := as_formula(problem)) is not None:
        expr, n, originals = formula
        name = fresh_name("S" if expr.has(sp.Sum) else "a", {own.name for own in expr.atoms(sp.Symbol)})
        found = sequence_of_formula(expr, n)
        terms = found.unrolled()
        sequence = sequence_of(terms.recurrence, Indexing(terms, {}, terms.floor))
        return PosedSequences(n, {sp.Function(name)(n): found}, originals, sequence, f"{name}({n}) = {text(expr)}")
    return _of_sequence(RecurrenceSequence(problem, None, init))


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
    return expr, n, originals


def _has_several_terms(text: str) -> bool:
    """As a recurrence has. A single one, such as foo(n), is rather a function that is not known."""
    with suppress(InputError), doubts_collected():
        nodes = (node for statement in Reading(text).equations for side in statement for node in side.walk())
        return sum(node.kind is Kind.TERM for node in nodes) > 1
    return False


def sequence_of_formula(expr: sp.Expr, n: sp.Symbol) -> ScalarSequence:
    """Sums are telescoped, and the rest is read like a right-hand side."""
    if isinstance(expr, sp.Sum):
        from hypframe.growth.definite_sums import sequence_of_sum  # few problems need the sums, which load slowly

        own = sequence_of_sum(expr, n)
        return own if isinstance(own, ScalarSequence) else sequence_of_formula(own, n)
    if expr.has(sp.Sum) and (expr.is_Add or expr.is_Mul):
        combined = ScalarSequence.plus if expr.is_Add else ScalarSequence.times
        return reduce(combined, (sequence_of_formula(part, n) for part in expr.args))
    unknown = sp.Function(fresh_name("a", {own.name for own in expr.atoms(sp.Symbol)}))
    (found,) = _of_sequence(RecurrenceSequence(unknown(n) - expr, unknown(n))).unknowns.values()
    return found


def _of_sequence(sequence: RecurrenceSequence) -> PosedSequences:
    view = indexing_of(sequence)
    terms = view.terms
    if not isinstance(terms, Sequences):
        foreign = f"{terms.ratio} is none" if isinstance(terms, FirstOrderTerms) else "these are not"
        raise InputError(f"{RATIONAL_ONLY}, and {foreign}")
    recurrence, system = terms.recurrence, terms.system
    if opaque := [*(term.expr for term in recurrence.forcing if term.is_opaque), *recurrence.offsets.values()]:
        _, term = opaque[0].as_coeff_Mul()
        raise InputError(f"asymptotics and limits need a right-hand side with a recurrence, and {term} has none")
    require_the_shift(
        [recurrence.ring.one, *(entry for row in (*system.matrix, *system.readout) for entry in row.values())]
    )
    start = max(terms.regular, view.first, *(position + 1 for _, position, _ in recurrence.initial))
    unknowns = {
        terms.name(j, terms.n): ScalarSequence(
            uncouple(system.matrix, form, recurrence.ring), start, partial(terms.value, j)
        )
        for j, form in enumerate(system.readout[: terms.count])
    }
    return PosedSequences(terms.n, unknowns, view.originals, sequence, sequence.reading)
