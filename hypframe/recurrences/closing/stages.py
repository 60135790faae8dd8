"""The steps from a prepared problem to its closed forms."""

from __future__ import annotations

import copy
from contextlib import suppress
from itertools import pairwise, takewhile

import sympy as sp
from sympy.core.function import AppliedUndef

from hypframe.base.errors import HypframeError, InitialValueError, LimitError, NoClosedFormError, UndecidedError
from hypframe.base.locking import exclusive
from hypframe.base.types import EquationsLike, InitialValuesLike
from hypframe.forms.exact.alphabets import has_gamma_functions
from hypframe.forms.exact.form import Branch, Form
from hypframe.forms.writing.powers import with_joined_powers
from hypframe.forms.writing.writer import Style, written
from hypframe.operators.operator import Operator
from hypframe.operators.system import System
from hypframe.reading.statements import Reading
from hypframe.recurrences.closing.boundary_values import at_boundary, boundary_values, shortest, solve_linear, vanishes
from hypframe.recurrences.closing.closed_recurrence import ClosedRecurrence
from hypframe.recurrences.closing.constant_coefficients import by_partial_fractions
from hypframe.recurrences.closing.liouvillian import NotLiouvillian, solver_of
from hypframe.recurrences.closing.no_closed_form import add_particular, no_closed_form, none_found, with_scale
from hypframe.recurrences.closing.special_solver import special_forms
from hypframe.recurrences.rewriting.posed import Posed, terms_in
from hypframe.recurrences.rewriting.steps import as_at, changes
from hypframe.recurrences.rewriting.stepwise import SteppedTerms
from hypframe.recurrences.unrolling.indexing import Indexing
from hypframe.recurrences.unrolling.preparation import (
    MAY_BE_RELATED,
    Prepared,
    prepared,
    rewritten,
    unsolved_coefficient,
)
from hypframe.recurrences.unrolling.sequences import Sequences
from hypframe.symbolic.printing import plain

_SHORTEST_STRETCH = 5  # early terms; fewer are listed
_LENGTH_OF_A_SUM = 150  # characters that it is worth to be rid of a sum or a product


@exclusive()
def solve(
    equations: Operator | System | EquationsLike,
    unknowns: EquationsLike | None,
    init: InitialValuesLike | None,
    closes_gaps: bool,
    exponential: bool,
) -> ClosedRecurrence:
    """For general values of the parameters."""
    return closed(prepared(equations, unknowns, init), closes_gaps, exponential)


def closed(problem: Prepared, closes_gaps: bool, exponential: bool) -> ClosedRecurrence:
    """A product and a sum solve any equation of order 1. They stand unless its field gives a plainer form."""
    if problem.as_product is not None:
        forms = [closed(problem.as_product, closes_gaps, exponential)]
        with suppress(UndecidedError, LimitError):
            forms.append(closed(problem._replace(as_product=None), closes_gaps, exponential))
        return min(forms, key=_length)
    solved = _solved(problem, closes_gaps, exponential)
    if problem.posed is not None and problem.posed.conditions:
        _meet_conditions(solved, problem.posed)
    elif problem.posed is not None and len(solved.early) >= _SHORTEST_STRETCH and problem.view.powers is None:
        _add_stretches(solved, problem.posed, exponential)
    return solved


def _length(solved: ClosedRecurrence) -> int:
    (form,) = solved.forms
    return _LENGTH_OF_A_SUM * len(form.atoms(sp.Sum, sp.Product)) + len(plain(form))


def exact_form(sequences: Sequences) -> Form:
    """For the one unknown of a recurrence that was not read, but derived."""
    return _closed_forms(sequences, Indexing(sequences, {}, sequences.floor), closes_gaps=False, exponential=False)[0]


def _solved(problem: Prepared, closes_gaps: bool, exponential: bool) -> ClosedRecurrence:
    view, terms = problem.view, problem.view.terms
    if isinstance(terms, SteppedTerms):
        solved = _from_its_multiple(problem, terms, closes_gaps, exponential)
    elif not isinstance(terms, Sequences):
        solved = ClosedRecurrence(view, [terms.closed_form()], terms.start)
    else:
        try:
            forms = _closed_forms(terms, view, closes_gaps, exponential)
        except NoClosedFormError as error:
            _require_proof(problem, error)
            add_particular(error, terms.recurrence, view)
            raise
        has_fibonacci = any(term.expr.has(sp.fibonacci, sp.lucas) for term in terms.recurrence.forcing)
        style, offsets = Style(exponential, has_fibonacci), terms.recurrence.offsets
        exprs = [written(form, style) + offsets.get(j, 0) for j, form in enumerate(forms)]
        solved = ClosedRecurrence(view, exprs, max(forms[0].start, view.first))
    while solved.start > view.first and solved.evidently_holds(solved.start - 1):
        solved.start -= 1
    if isinstance(terms, Sequences) and not terms.recurrence.initial:
        view.first = solved.start
    if problem.may_be_related:
        _require_no_degeneration(solved)
    return solved


def _from_its_multiple(
    problem: Prepared, terms: SteppedTerms, closes_gaps: bool, exponential: bool
) -> ClosedRecurrence:
    """The terms take over its free constants."""
    assert problem.posed is not None
    if problem.multiple is None:
        raise unsolved_coefficient(problem.posed)
    view, (multiple, (_, scale, origin)) = problem.view, problem.multiple
    try:
        inner = _solved(multiple, closes_gaps, exponential)
    except NoClosedFormError as error:
        raise with_scale(error, scale, view) from None
    own = inner.view.terms
    assert isinstance(own, Sequences)
    positions = range(inner.view.first, max(inner.start, own.regular) + len(own.system.matrix))
    values = {n: own.value(0, n) * scale.subs(terms.n, n).doit() for n in positions}
    terms.go_on_from(values, own.symbols)
    view.first = view.first if problem.posed.initial else inner.view.first
    return ClosedRecurrence(view, [with_joined_powers(scale * inner.forms[0])], max(inner.start, origin))


def _closed_forms(sequences: Sequences, view: Indexing, closes_gaps: bool, exponential: bool) -> list[Form]:
    """With `closes_gaps`, terms that a singular step left open get the values that a closed form needs."""
    recurrence = sequences.recurrence
    if (terms := by_partial_fractions(sequences, exponential)) is not None:
        branch = Branch(recurrence.field, recurrence.ring, sequences.floor, sequences.regular)
        return [Form((branch.with_terms(terms),))]
    try:
        return solver_of(sequences, exponential).closed_forms()
    except NotLiouvillian as stuck:
        obstruction = stuck.obstruction
    opaque = [term.expr for term in recurrence.forcing if term.is_opaque]
    open_terms = [term for term in sequences.open_terms if sequences.constants.are_free([sequences.term(*term)])]
    may_close_a_gap = closes_gaps and open_terms and not opaque
    if not may_close_a_gap and (forms := special_forms(sequences, view.originals, exponential)):
        return forms
    if opaque:
        raise UndecidedError(
            f"a sum over {opaque[0]} needs closed forms for all homogeneous solutions, and some have none"
        )
    if not has_gamma_functions(recurrence.field, recurrence.ring):
        raise none_found(recurrence, view)
    subject = "this sequence" if recurrence.initial else "the general solution"
    if not sequences.annul(obstruction):
        if may_close_a_gap and (forms := special_forms(sequences, view.originals, exponential)):
            return forms
        is_family = recurrence.initial and sequences.constants.are_any_free(obstruction)
        subject = "the general solution with these initial values" if is_family else subject
    elif closes_gaps:
        return solver_of(sequences, exponential).closed_forms()
    else:
        names = ", ".join(str(recurrence.term(*term)) for term in open_terms if term[0] < recurrence.shown)
        subject = f"a singular step leaves {names or 'a term'} open; "
        subject += "rsolve finds a value with a closed form, but the general one"
    raise no_closed_form(recurrence, subject, view)


def _require_proof(problem: Prepared, error: NoClosedFormError) -> None:
    """What was proved is about independent constants, and about all values of the free ones."""
    if problem.may_be_related:
        raise UndecidedError(f"{MAY_BE_RELATED}; if they do not, {error}") from None
    if problem.posed is not None and problem.posed.conditions:
        raise UndecidedError(
            "the boundary values cannot be used, since the general solution has no closed form"
        ) from error


def _require_no_degeneration(solved: ClosedRecurrence) -> None:
    """A solution for independent constants holds for related ones, unless it divides by zero or loses a constant."""
    everything, n = sp.Tuple(*solved.forms), solved.n
    below = {
        f for p in everything.atoms(sp.Pow) if p.exp.is_negative for f in sp.Mul.make_args(sp.factor_terms(p.base))
    }
    bound = everything.atoms(sp.Symbol) - everything.free_symbols
    present = [constant for constant in solved.view.terms.symbols if everything.has(constant)]
    first = [form.subs(n, solved.start + k).doit() for k in range(len(present) + 2) for form in solved.forms]
    if (
        any(value.has(sp.nan, sp.zoo) for value in first)
        or any(vanishes(factor, [n]) for factor in below if not factor.has(*bound))
        or len(solve_linear(first, present)[0]) < len(present)
    ):
        raise UndecidedError("the constants in the coefficients satisfy a relation; write them in independent ones")


def _meet_conditions(solved: ClosedRecurrence, posed: Posed) -> None:
    """A symbolic index is taken to lie where the closed forms hold."""
    terms = solved.view.terms
    terms.values(solved.early)  # names the free terms among them

    def value(term: sp.Expr) -> sp.Expr:
        j, (index,) = posed.names.index(term.func.__name__), term.args
        if index.is_Integer and index >= solved.view.first:
            return terms.value(j, int(index))
        if index.is_number:
            raise InitialValueError(f"{term} lies outside the range of the solution")
        return at_boundary(solved.forms[j], solved.n, index)

    used = {term for condition in posed.conditions for term in terms_in(condition, posed.names)}
    indices = {symbol for term in used for symbol in term.free_symbols}
    if any(isinstance(term, AppliedUndef) and term.args[0].atoms(AppliedUndef) for term in used):
        raise InitialValueError("the index of a boundary value must not hold a sequence")
    conditions = [condition.xreplace({term: value(term) for term in used}) for condition in posed.conditions]
    values = boundary_values(conditions, terms.symbols, indices)
    terms.fix(values)
    solved.conditions = posed.conditions
    solved.forms = [with_joined_powers(shortest(form.xreplace(values))) for form in solved.forms]
    while solved.start > solved.view.first and solved.evidently_holds(solved.start - 1):
        solved.start -= 1


def _add_stretches(solved: ClosedRecurrence, posed: Posed, exponential: bool) -> None:
    """Between two steps of a right-hand side, the terms are those of the problem without the later steps."""
    n, view, reading = posed.n, solved.view, solved.view.terms.reading
    assert isinstance(reading, Reading)
    steps = sorted({k for equation in posed.equations for k in changes(equation.rest, n) if k >= view.first})
    for low, high in pairwise([view.first - 1, *steps]) if not view.terms.symbols else ():
        if high - low < _SHORTEST_STRETCH:
            continue
        cut = copy.deepcopy(posed)
        for equation in cut.equations:
            equation.rest = sp.Piecewise((equation.rest, n <= low), (as_at(equation.rest, n, low + 1), True))
        with suppress(HypframeError):  # then the terms are listed
            part = _solved(rewritten(cut, reading, view.originals), False, exponential)
            begin = max(part.start, 1 + max((end for _, end, _ in solved.stretches), default=view.first - 1))
            agreeing = list(
                takewhile(ClosedRecurrence(view, part.forms, begin).evidently_holds, range(begin, solved.start))
            )
            if len(agreeing) >= _SHORTEST_STRETCH:
                solved.stretches.append((agreeing[0], agreeing[-1], part.forms))
