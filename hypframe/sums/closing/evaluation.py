"""The value of one sum as an expression: the closed form, and beside it the early values that differ from it."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from itertools import count, takewhile
from typing import NamedTuple

import sympy as sp
from sympy.logic.boolalg import Boolean

from hypframe.algebra.number_fields.balls import FUNCTIONS
from hypframe.base.errors import InputError, NoClosedFormError, UndecidedError, VerificationError
from hypframe.base.limits import current_limits, require_within
from hypframe.forms.constants.zero_test import decide_zero, has_numbered_roots, is_negligible
from hypframe.forms.writing.combinations import shorter
from hypframe.forms.writing.powers import at_index
from hypframe.forms.writing.writer import Style, written
from hypframe.reading.atoms import gamma_factors
from hypframe.recurrences.closing.stages import solve
from hypframe.recurrences.rewriting.sides import in_single_waves
from hypframe.sums.closing.antidifference import as_difference
from hypframe.sums.closing.frozen import first_regular_for, has_a_fine_angle, thawed, with_frozen_constants
from hypframe.sums.closing.numeric_ranges import added_up
from hypframe.sums.closing.posing import InOneIndex
from hypframe.sums.closing.progressions import in_general_sequences, step_of
from hypframe.sums.closing.sections import ExactSum, Section, by_recurrence, by_sections, shared_ratio, whole_section
from hypframe.sums.closing.visible import Telescoped, telescoped
from hypframe.sums.holonomic.definite import HolonomicSum
from hypframe.sums.summands.ranges import range_of, rounded
from hypframe.sums.summands.shapes import NeedsSections
from hypframe.symbolic.finite_values import finite_value
from hypframe.symbolic.known_recurrences import index_of
from hypframe.symbolic.printing import plain
from hypframe.symbolic.values import fresh_symbol

_LONGEST_ADDED_UP = 200  # terms between numeric bounds; beyond that, the closed form is tried first
_CONVENTIONAL = 1.5  # times as long as a form in the functions of the summand
_PROBED = 6  # terms that are evaluated, to tell a sum without a value from one with a form
_LATEST_START = 50  # a recurrence that starts later is not solved, where a difference of indefinite sums serves


class Evaluated(NamedTuple):
    """The sum is `form` for n ≥ start, as the `sections` prove. `value` adds it up at any n.

    If there is no closed form, the form is None, and no section has one.
    """

    posed: InOneIndex
    form: sp.Expr | None
    start: int
    value: Callable[[int], sp.Expr | None]
    sections: list[Section]
    cancelled: Telescoped | None = None  # where terms visibly cancel; the sections are then about the rest
    frozen: tuple[tuple[sp.Expr, sp.Expr], ...] = ()  # what the sections take as general, and what that stands for

    @property
    def is_closed(self) -> bool:
        """Whether it has a form in which no `Sum` is left."""
        return self.form is not None and not self.form.has(sp.Sum)

    def gap(self, n: int) -> sp.Expr:
        """The form minus the sum; 0 where the sum has no value."""
        assert self.form is not None
        value = self.value(n)
        return sp.S.Zero if value is None else self.form.subs(self.posed.n, n).doit() - value

    def denial(self, originals: dict[sp.Symbol, sp.Symbol]) -> tuple[Section, NoClosedFormError]:
        """For the whole sum, unless only its sections have recurrences."""
        for section in self.sections:
            with suppress(NeedsSections):
                error = section.definite.denial(originals)
                error.args = (self.posed.preamble + section.preamble + str(error),)
                return section, error
        raise AssertionError("unreachable: the last section has the period 1")

    def exceptions(self, first: int = 0) -> Iterator[tuple[int, sp.Expr]]:
        """Where the form is not evidently right, the value is listed, which is right in any case."""
        for n in range(first, self.start):
            if (value := self.value(n)) is not None and (
                has_numbered_roots(gap := self.gap(n)) or not decide_zero(gap)
            ):
                yield n, value

    def as_expr(self, first: int = 0) -> sp.Expr:
        """It is right at each n ≥ first at which the sum has a value."""
        assert self.form is not None
        n, early = self.posed.n, dict(self.exceptions(first))
        cases: list[tuple[sp.Expr, Boolean]] = [(value, sp.Eq(n, index)) for index, value in early.items()]
        # Equal values at the beginning, such as those of an empty range, are one case.
        equal = takewhile(
            lambda index: self.value(index) in (cases[0][0], None), range(first, max(early, default=-1) + 1)
        )
        if len(joined := [index for index in equal if index in early]) > 1:
            cases[: len(joined)] = [(cases[0][0], n <= joined[-1])]
        whole = sp.Piecewise(*cases, (self.form, True))
        if self.posed.meaning == n:
            return whole
        whole = at_index(whole, n, self.posed.meaning)
        if self.sections and whole.is_rational_function():
            # At a number, x^1001 - 1 would split into cyclotomic polynomials.
            whole = shorter(sp.factor(whole), whole) if self.posed.meaning.is_number else sp.factor(whole)
        return sp.Piecewise((whole, self.posed.meaning >= 0), (0, True)) if self.posed.may_be_empty else whole


def in_one_index(posed: InOneIndex) -> Evaluated:
    return _between_numbers(posed) if posed.meaning.is_number else _up_to_n(posed)


def _up_to_n(posed: InOneIndex) -> Evaluated:
    with suppress(InputError, UndecidedError):
        if has_a_fine_angle(posed.summand, posed.k) and (found := _at_frozen_constants(posed)) is not None:
            return found
    try:
        return _by_telescoping(posed)
    except NeedsSections as needs:
        period, refusal = needs.period, needs.refusal
    except InputError:
        for method in (_by_cancelling, _along_a_progression, _at_frozen_constants, _as_right_side):
            if (found := method(posed)) is not None:
                return found
        raise
    try:
        return _written(posed, by_sections(posed, period))
    except NeedsSections:
        raise refusal from None


def _by_cancelling(posed: InOneIndex) -> Evaluated | None:
    """For a summand without a recurrence, in which terms cancel and the rest has a closed form."""
    summand, k, low, high, n, *_ = posed
    if sp.Tuple(low, high).has(sp.oo, -sp.oo, sp.Min, sp.Max):
        return None
    first, last, bounds = rounded(low, sp.ceiling), rounded(high, sp.floor), range_of(low, high, n)
    slopes = [sp.Rational(-edge.n, edge.k) for edge in bounds.edges]
    if slopes[0] >= slopes[1]:
        return None

    value = _term_by_term(posed)
    lengths = ((index, (last - first).subs(n, index)) for index in count())
    start = next(
        index for index, length in lengths if length >= (0 if sp.Tuple(first, last).has(sp.floor, sp.ceiling) else -1)
    )
    # The terms are those of the sum as it was typed, whose lower bound tells their signs.
    for typed in telescoped(summand.xreplace({k: k - posed.shift}), k, first + posed.shift):
        found = Telescoped(*(part.xreplace({k: k + posed.shift}) for part in typed))
        form = found.antidifference.xreplace({k: last + 1}) - found.antidifference.xreplace({k: first})
        if value(start + _PROBED) is None:
            raise InputError("the summand has a pole inside the range")
        if form.has(sp.nan, sp.zoo, sp.oo, -sp.oo):  # tan(x) is cot(x) - 2·cot(2x), but not at x = π
            continue
        if found.rest == 0:
            return _checked(Evaluated(posed, form, start, value, [], found))
        with suppress(InputError, NeedsSections):
            if (rest := _by_telescoping(posed._replace(summand=found.rest))).form is not None:
                return _checked(Evaluated(posed, form + rest.form, max(start, rest.start), value, rest.sections, found))
    return None


def _as_right_side(posed: InOneIndex) -> Evaluated | None:
    """`rsolve` takes constants that may be related, such as those of exp(-k)·sin(k)."""
    summand, k, low, high, n, *_ = posed
    if not (low.is_Integer and (high - n).is_Integer) or summand.has(n) or not summand.has(sp.sin, sp.cos):
        return None
    difference, value = as_difference(posed), _term_by_term(posed)
    if difference is None or difference.form.has(sp.Sum) or value(difference.start + _PROBED) is None:
        return None
    cancelled = Telescoped(at_index(difference.form, n, k - 1 - high + n), sp.S.Zero)
    return _checked(Evaluated(posed, *difference, value, [], cancelled))


def _at_frozen_constants(posed: InOneIndex) -> Evaluated | None:
    summand, meanings = with_frozen_constants(posed.summand, posed.k, posed.n)
    if not meanings or sp.Tuple(posed.low, posed.high).has(sp.oo, -sp.oo):
        return None
    found = _up_to_n(posed._replace(summand=summand))
    if found.form is None or (start := first_regular_for(found.form, meanings, posed.n)) is None:
        names = " and ".join(map(str, meanings.values()))
        raise UndecidedError(f"no closed form is found with {names} taken for constant, that holds for all large n")
    form = thawed(found.form, meanings, posed.n)
    start, frozen = max(start, found.start), (*meanings.items(),)
    return _checked(Evaluated(posed, form, start, _term_by_term(posed), found.sections, frozen=frozen))


def _along_a_progression(posed: InOneIndex) -> Evaluated | None:
    """For Fibonacci numbers such as F(m·k). A form for a general (-1)^m may divide by zero at even or at odd m."""
    summand, k, low, high, n, *_ = posed
    if (step := step_of(summand, k, n)) is None or sp.Tuple(low, high).has(sp.oo, -sp.oo):
        return None

    def solved(sign: int | None) -> Evaluated:
        general = in_general_sequences(summand, k, step, n, sign)
        own = posed._replace(summand=general.summand)
        whole = whole_section(own)
        if whole is None or not isinstance(total := whole.definite, HolonomicSum) or not (form := total.telescoped()):
            raise UndecidedError(f"with the step {step} in Fibonacci numbers, only a summand that telescopes is summed")
        frozen = (*general.meanings.items(), *((u(k), own(k)) for u, own in general.terms.items()))
        return Evaluated(posed, general.restored(form), total.start, _term_by_term(posed), [whole], frozen=frozen)

    found = solved(None)
    assert found.form is not None
    if not any(sp.denom(sp.together(found.form)).subs((-1) ** step, sign).expand() == 0 for sign in (1, -1)):
        return found
    even, odd = solved(1), solved(-1)
    assert even.form is not None and odd.form is not None
    form = sp.Piecewise((even.form, sp.Eq(sp.Mod(step, 2), 0)), (odd.form, True))
    return even._replace(form=form, start=max(even.start, odd.start), sections=even.sections + odd.sections)


def _term_by_term(posed: InOneIndex) -> Callable[[int], sp.Expr | None]:
    summand, k, low, high, n, *_ = posed

    @cache
    def value(index: int) -> sp.Expr | None:
        first, last = range_of(low, high, n).ends(index)
        assert first is not None and last is not None
        require_within("dispersion", last - first, "the number of terms that must be added up one by one")
        try:
            terms = [finite_value(summand.subs(n, index), k, j) for j in range(first, last + 1)]
        except IndexError:  # an entry outside of its matrix
            return None
        return None if None in terms else sp.Add(*(term for term in terms if term is not None))

    return value


def _by_telescoping(posed: InOneIndex) -> Evaluated:
    whole = whole_section(posed)
    if whole is None or not isinstance(own := whole.definite, HolonomicSum):
        return _solved(posed, whole)
    form = own.telescoped()
    in_own_functions = Evaluated(posed, form, own.start, own.value, [whole])
    if form is not None and own.has_special_functions:
        return _checked(in_own_functions)
    found = _solved(posed, whole)
    if _has_root_of_a_cosine(found) or (form is not None and _has_product_of_waves(posed)):
        found = min(_in_real_waves(found, own), key=lambda other: len(plain(other.as_expr())))
    is_plainer = form is not None and (found.form is None or not found.is_closed or _is_much_shorter(form, found.form))
    return _checked(in_own_functions) if is_plainer else found


def _has_root_of_a_cosine(found: Evaluated) -> bool:
    powers = found.form.atoms(sp.Pow) if found.form is not None else ()
    return any(power.base.has(sp.cos) and power.exp == sp.S.Half for power in powers)


def _has_product_of_waves(posed: InOneIndex) -> bool:
    powers = (term.as_powers_dict().items() for term in sp.Add.make_args(posed.summand))
    return any(sum(e for f, e in own if isinstance(f, (sp.sin, sp.cos)) and f.has(posed.k)) > 1 for own in powers)


def _in_real_waves(found: Evaluated, total: HolonomicSum) -> Iterator[Evaluated]:
    """A form is written with sines and cosines only where its ring holds the cosine of their own angle."""
    posed = found.posed
    yield found
    with suppress(InputError):
        waves = sp.Add.make_args(in_single_waves(posed.summand, posed.k))
        if any(_has_product_of_waves(posed._replace(summand=wave)) for wave in waves):
            return
        if waves[1:] or _has_product_of_waves(posed):
            parts = [_by_telescoping(posed._replace(summand=wave)) for wave in waves]
            if len(forms := [part.form for part in parts if part.form is not None]) == len(parts):
                form = shorter(sp.Add(*forms), sp.Add(*(sp.expand_mul(own, deep=False) for own in forms)))
                yield _checked(found._replace(form=form, start=max(part.start for part in parts)))
        else:  # 1 + exp(i·t) is a real multiple of exp(i·t/2)
            yield _written(posed, by_recurrence(Section(posed, HolonomicSum(total.expr, total.n, 2)), total.n))


def _is_much_shorter(form: sp.Expr, solved: sp.Expr) -> bool:
    """The solver's spelling follows conventions, which are worth some length. With waves, books take the shortest."""
    return shorter(solved, form, 1 if form.has(sp.sin, sp.cos) else _CONVENTIONAL) != solved


def _solved(posed: InOneIndex, whole: Section | None) -> Evaluated:
    """A sum up to n of a summand in k alone is `rsolve`'s problem, and gets its answer."""
    if whole is None or (difference := as_difference(posed)) is None or _is_opaque(difference.form):
        return _written(posed, by_recurrence(whole, posed.n))
    found = _checked(Evaluated(posed, *difference, whole.definite.value, [whole]))
    is_partial_sum = posed.low.is_Integer and (posed.high - posed.n).is_Integer and not posed.summand.has(posed.n)
    is_late = whole.definite.start > _LATEST_START
    if is_late or (is_partial_sum and found.is_closed):
        return found

    def preference(own: Evaluated) -> tuple[bool, int]:
        """A `Sum` in the answer says that it does not telescope, so it loses even where it is shorter."""
        return not own.is_closed, 0 if is_partial_sum else len(plain(own.as_expr()))

    return min(found, _written(posed, by_recurrence(whole, posed.n)), key=preference)


def _is_opaque(form: sp.Expr) -> bool:
    """`rsolve` sums a function such as legendre(k, x) as it stands, and so proves nothing about that sum."""
    calls = (call for total in form.atoms(sp.Sum) for call in total.function.atoms(sp.Function))
    return any(
        index_of(call) is not None and not isinstance(call, (sp.harmonic, sp.fibonacci, sp.lucas)) for call in calls
    )


def _written(posed: InOneIndex, exact: ExactSum) -> Evaluated:
    form, value, sections = exact
    if form is None:
        return Evaluated(posed, None, 0, value, sections)
    style = Style(fibonacci=posed.summand.has(sp.fibonacci, sp.lucas))
    if form.branches[1:] and (shared := shared_ratio(form)):
        # The sections are those of one recurrence, whose solution may need no cases.
        (ratio, start), period, S = shared, len(form.branches), sp.Function(fresh_symbol("S", *posed[:5]).name)
        first = {index: term for index in range(start, start + period) if (term := value(index)) is not None}
        solved = solve(S(posed.n + period) - ratio * S(posed.n), S(posed.n), first, False, False)
        return _checked(Evaluated(posed, solved.forms[0], solved.start, value, sections))
    return _checked(Evaluated(posed, written(form, style), max(form.start, 0), value, sections))


def _checked(found: Evaluated) -> Evaluated:
    """The proof is about exact values. This guards the way from those to the spelling in SymPy."""
    for n in (found.start, found.start + 1):
        gap = found.gap(n)
        # The test takes functions without an enclosure, such as fibonacci(m) and fibonacci(m + 1), for independent.
        related = [f.func for f in gap.atoms(sp.Function) if type(f).__name__ not in FUNCTIONS]
        if len(set(related)) == len(related) and is_negligible(gap) is False:
            raise VerificationError(f"the closed form {found.form} differs from the sum at {found.posed.n} = {n}")
    return found


def _between_numbers(posed: InOneIndex) -> Evaluated:
    low, high = (end or 0 for end in range_of(posed.low, posed.high, posed.n).ends(0))
    # Hypergeometric terms add up fast in numbers, but a rational summand has a closed form that is faster still.
    is_numeric = posed.summand.free_symbols <= {posed.k} and not posed.summand.is_rational_function(posed.k)
    is_numeric = is_numeric and all(map(gamma_factors, posed.summand.atoms(sp.Function)))
    if high - low > (current_limits().dispersion if is_numeric else _LONGEST_ADDED_UP):
        open_ended = posed._replace(low=sp.Integer(low), high=posed.n + low, meaning=sp.Integer(high - low))
        with suppress(InputError, UndecidedError):  # a pole may lie beyond the range
            if (found := _up_to_n(open_ended)).is_closed:
                return found
    total = added_up(posed.summand, posed.k, posed.low, posed.high)
    return Evaluated(posed, total, 0, lambda _: total, [])
