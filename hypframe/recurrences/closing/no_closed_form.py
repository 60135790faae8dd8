"""The error for a sequence without a closed form, with the part of the solutions that has one."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterable
from contextlib import suppress

import sympy as sp

from hypframe.algebra import Ring
from hypframe.algebra.difference import ore
from hypframe.algebra.linear.pencils import uncouple
from hypframe.algebra.polynomials.unknowns import relabelled
from hypframe.base.errors import LimitError, NoClosedFormError, UndecidedError
from hypframe.base.names import ASSUMED
from hypframe.forms.exact.form import Form
from hypframe.forms.writing.writer import written
from hypframe.operators.operator import Operator, operator_of
from hypframe.operators.system import System, system_of
from hypframe.reading.equations import Recurrence
from hypframe.recurrences.closing.liouvillian import NotLiouvillian, solver_of
from hypframe.recurrences.results.sequence import sequence_at, sequence_of
from hypframe.recurrences.unrolling.indexing import Indexing
from hypframe.recurrences.unrolling.sequences import Sequences
from hypframe.symbolic.printing import plain
from hypframe.symbolic.values import index_symbol, symbol

KINDS = "it is no sum of hypergeometric terms, of nested sums of them, or of interlacings of those"
TERMS_HINT = ". For its terms, use this error's .sequence, as in .sequence.terms(10) or .sequence.term(1000)"


def has_no_closed_form(parameters: Iterable[sp.Basic]) -> str:
    """The proofs take parameters for independent unknowns, so special values may have a closed form."""
    names = ", ".join(sorted(set(map(str, parameters))))
    return "has no closed form" + f" for general values of {names}" * bool(names)


def denial_of(recurrence: Recurrence) -> str:
    """What is proved about the solution, in words that follow its name."""
    ring = recurrence.ring
    values = [symbol(ring, name) for name in ring.parameters]
    values += [*(term.expr for term in recurrence.forcing), *(value for _, _, value in recurrence.initial)]
    return f"{has_no_closed_form(sp.Tuple(*values).free_symbols - {index_symbol(ring)})}: {KINDS}"


def no_closed_form(recurrence: Recurrence, subject: str, view: Indexing) -> NoClosedFormError:
    error, dimension = with_closed_part(recurrence, view)
    shows_rest = len(recurrence.unknowns) == 1 and error.remaining is not None
    error.args = (
        f"{subject} {denial_of(recurrence)}. "
        f"Nested sums give {len(error.basis)} of the {dimension} homogeneous solutions"
        + (f"; what remains is {error.remaining}" if shows_rest else "")
        + TERMS_HINT * bool(recurrence.initial),
    )
    return error


def with_scale(error: NoClosedFormError, scale: sp.Expr, view: Indexing) -> NoClosedFormError:
    """The error for a sequence that is `scale` times the one which it is about."""
    own = view.own(scale)
    error.args = (f"once the factor {plain(own)} is taken out, {error}",)
    error.basis = [own * member for member in error.basis]
    error.particular = None if error.particular is None else own * error.particular
    error.sequence = sequence_at(view)
    return error


def none_found(recurrence: Recurrence, view: Indexing) -> UndecidedError:
    """Over such coefficients as n!, a closed form could need roots of them, and those are not searched."""
    error = UndecidedError(
        "no closed form is found in products and nested sums over these coefficients; that there is none is not proved"
        + TERMS_HINT * bool(recurrence.initial)
    )
    vars(error)["sequence"] = sequence_of(recurrence, view)
    return error


def with_closed_part(recurrence: Recurrence, view: Indexing) -> tuple[NoClosedFormError, int]:
    """The error without its message, and the dimension of the homogeneous solutions."""
    count, field, ring, originals = recurrence.shown, recurrence.field, recurrence.ring, view.originals
    equations = [
        {key: c for key, c in equation.items() if key[0] < len(recurrence.unknowns)}
        for equation in recurrence.equations
    ]
    solver = solver_of(
        Sequences(dataclasses.replace(recurrence, equations=equations, forcing=[], initial=[], offsets={}))
    )
    levels, anchor, _ = solver.reductions()
    forms, symbols = list(map(written, solver.assembled(levels, anchor))), solver.constants.symbols
    columns = [
        [view.in_index(form).xreplace({s: sp.Integer(s == c) for s in symbols} | originals) for form in forms]
        for c in symbols
    ]
    ring = _with_own_symbols(ring, originals)
    quotient = levels[-1].quotient if levels else solver.matrix
    rest = [{j: ring.adopt(entry) for j, entry in row.items()} for row in quotient]
    remaining: Operator | System | None = None
    is_scalar = len(recurrence.unknowns) == 1
    if rest and is_scalar:
        remaining = operator_of(field, ring, ore.primitive(uncouple(rest, {0: ring.one}, ring)))
    elif rest:
        remaining = system_of(field, ring, rest)
    error = NoClosedFormError("", [column[0] if count == 1 else sp.Matrix(column) for column in columns], remaining)
    error.sequence = sequence_of(recurrence, view)
    return error, len(solver.matrix)


def add_particular(error: NoClosedFormError, recurrence: Recurrence, view: Indexing) -> None:
    """The free terms are chosen so that nothing is left for the part without closed forms."""
    is_forced = any(j >= len(recurrence.unknowns) for equation in recurrence.equations for j, _ in equation)
    if not (is_forced or recurrence.offsets):
        return
    auxiliary = [given for given in recurrence.initial if given.unknown >= recurrence.shown]
    with suppress(UndecidedError, LimitError):
        sequences = Sequences(dataclasses.replace(recurrence, initial=auxiliary))
        if (forms := _narrowed_to_closed_forms(sequences)) is None:
            return
        zeros = dict.fromkeys(sequences.symbols, sp.S.Zero)
        exprs = (written(form).xreplace(zeros) + recurrence.offsets.get(j, 0) for j, form in enumerate(forms))
        column = [view.own(view.in_index(expr)) for expr in exprs]
        error.particular = column[0] if len(column) == 1 else sp.Matrix(column)
        claim, hint, _ = str(error).partition(TERMS_HINT)
        error.args = (f"{claim}. A particular solution is {plain(error.particular)}{hint}",)


def _narrowed_to_closed_forms(sequences: Sequences) -> list[Form] | None:
    """Each obstruction costs a free term, so this ends."""
    while True:
        try:
            return solver_of(sequences).closed_forms()
        except NotLiouvillian as stuck:
            can_spend = sequences.constants.are_any_free(stuck.obstruction)
            if not (can_spend and sequences.annul(stuck.obstruction, spends_all=True)):
                return None


def _with_own_symbols(ring: Ring, originals: dict[sp.Symbol, sp.Symbol]) -> Ring:
    def own(value: sp.Expr) -> sp.Expr:
        return value.xreplace(originals) if isinstance(value, sp.Basic) else value

    symbols = {name: own(value) for name, value in ring.symbols.items() if name != ASSUMED}
    return relabelled(ring, symbols | {symbol.name: given for symbol, given in originals.items()}, own)
