"""One summation sign: the first of its readings that gives an answer which holds for the sum as it was asked."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from contextlib import suppress
from enum import IntEnum

import sympy as sp

from hypframe.base.errors import HypframeError, InputError, NoTelescoperError, UndecidedError
from hypframe.base.limits import require_within
from hypframe.forms.regions.defects import Defect
from hypframe.reading.sums import Limit, at_integers
from hypframe.sums.closing.antidifference import first_regular, gosper_term, rational_between
from hypframe.sums.closing.evaluation import Evaluated, in_one_index
from hypframe.sums.closing.integer_symbols import defects_of_form, in_limits, inside, jumps
from hypframe.sums.closing.posing import InOneIndex, readings, readings_at_integers
from hypframe.symbolic.functions import Sum
from hypframe.symbolic.values import fresh_symbol


class _Gaps(IntEnum):
    """The values of a single symbol at which a form has no value, although the sum has one."""

    NONE = 0
    AT_ZERO = 1  # as in (m - n)/m
    AT_A_FEW = 2
    IN_CASES = 3  # it would mislead there, so a Piecewise has the values


def evaluated(summand: sp.Expr, limit: Limit, integers: Collection[sp.Symbol] = ()) -> Evaluated:
    """The generic form, unless it misleads where these parameters are integers.

    If it does so on a few hyperplanes, those become cases. Else the answer is a form for those integers alone.
    """
    found = _best_reading(readings(summand, *limit.span), summand, limit)
    if found.form is None or not integers:
        return found
    index = found.posed.meaning
    flaws = list(defects_of_form(form := found.as_expr(), summand, limit, {*integers, *found.posed.generic}, index))
    is_continuous = not any(jumps(summand, inside([limit], integers), integers))
    if index.is_number:
        return found if is_continuous and (found.sections or not flaws) else _term_by_term(found, integers)
    lasting = [defect for defect in flaws if defect.region.greatest(index) is None]
    # The limit proves nothing about a summand that jumps, and a form that jumps with it may well be right.
    wrong = [d for d in lasting if d.depends_on_the_order or (d.misleads and (d.is_in_a_sum or is_continuous))]
    in_sums = [defect for defect in flaws if defect.is_in_a_sum]
    # A closed form that is plainly 0/0 shows its limit, but one with a `Sum` does not.
    cases = wrong or ([] if found.is_closed else lasting)
    with suppress(InputError, UndecidedError):
        if cases and not in_sums and (mended := _with_cases(found, cases, summand, limit, integers)):
            return mended
    if is_continuous and not (wrong or in_sums):
        return found
    if other := at_counts(summand, limit, integers):
        return other
    fails = wrong or not all(defect.region.has_a_bounded_symbol() for defect in in_sums)
    if (fails or not is_continuous) and (itself := _as_it_stands(found, integers)):
        return itself
    if fails:
        raise only_generic(form, integers)
    return found


def at_counts(summand: sp.Expr, limit: Limit, integers: Collection[sp.Symbol]) -> Evaluated | None:
    """A form for the case that these parameters are integers from 0 on, without the terms that then vanish."""
    with suppress(InputError, UndecidedError):
        if (found := _best_reading(readings_at_integers(summand, limit, integers), summand, limit)).form is not None:
            return found
    return None


def _as_it_stands(found: Evaluated, integers: Collection[sp.Symbol]) -> Evaluated | None:
    """An indefinite sum that does not telescope is its own form, and that is right for all parameters."""
    summand, k, low, high, n, _, generic, *_ = found.posed
    if found.is_closed or summand.has(n) or not (low.is_Integer and inside([], [n]).implies(high - low + 1)):
        return None
    posed = found.posed._replace(generic=generic | {*integers})
    return Evaluated(posed, Sum(summand, (k, low, high)), 0, found.value, [])


def _term_by_term(found: Evaluated, integers: Collection[sp.Symbol]) -> Evaluated:
    """Over a common denominator, a few terms can be 0/0 at integers. Side by side, they are right as they stand."""
    summand, k, low, high, n, length, generic, *_ = found.posed
    indices = range(int(sp.ceiling(low)), int(sp.floor(high.xreplace({n: length}))) + 1)
    require_within("dispersion", indices.stop - indices.start, "the number of terms")
    total = sp.Add(*(at_integers(summand, {k: sp.Integer(index)}) for index in indices))
    return Evaluated(found.posed._replace(generic=generic | {*integers}), total, 0, lambda _: total, [])


def _with_cases(
    found: Evaluated, wrong: Iterable[Defect], summand: sp.Expr, limit: Limit, integers: Collection[sp.Symbol]
) -> Evaluated | None:
    """On a hyperplane, the sum has one parameter less, and is taken again."""
    slices = [defect.region.slices(integers, most=1) for defect in wrong]
    if not all(slices):
        return None
    cases, counts = [], found.posed.counts
    for symbol, value in dict.fromkeys(hyperplane for own in slices for hyperplane in own):
        k, low, high = limit.span
        own = Limit(k, low.subs(symbol, value), high.subs(symbol, value))
        if (
            part := evaluated(at_integers(summand, {symbol: value}), own, {*integers} - {symbol} - in_limits([own]))
        ).form is None:
            return None
        cases.append((part.as_expr(), sp.Eq(symbol, value)))
        counts |= part.posed.counts
    form = sp.Piecewise(*cases, (found.as_expr(), True))
    return found._replace(posed=found.posed._replace(counts=counts), form=form, start=0)


def _best_reading(candidates: Iterable[InOneIndex], summand: sp.Expr, limit: Limit) -> Evaluated:
    refusals: list[tuple[InOneIndex, HypframeError]] = []
    answers: list[tuple[Evaluated, _Gaps]] = []
    for posed in candidates:
        try:
            found, gaps = _at_integers(in_one_index(posed), summand, limit)
        except (InputError, UndecidedError) as refusal:
            refusals.append((posed, refusal))
        except NoTelescoperError as proof:
            refusals.append((posed, UndecidedError(f"cannot decide whether this sum has a closed form: {proof}")))
        else:
            # A sum that stays open for generic parameters may close where another reading makes them indices.
            if not posed.generic or (found.is_closed and gaps <= _Gaps.AT_ZERO):
                return found
            answers.append((found, gaps))
    if answers:
        return min(answers, key=lambda answer: (answer[0].form is None, answer[1]))[0]
    if not refusals:
        raise InputError(
            f"the bounds {limit.low} and {limit.high} hold several symbols; then they need integer coefficients, "
            "and their difference needs the coefficient 1 or -1 in one of them"
        )
    # The clearest refusal is about the sum as it was typed.
    posed, error = min(refusals, key=lambda pair: (isinstance(pair[1], InputError), bool(pair[0].preamble)))
    error.args = (posed.preamble * isinstance(error, InputError) + str(error),)
    raise error


def antidifference(summand: sp.Expr, k: sp.Symbol, integers: Collection[sp.Symbol]) -> sp.Expr:
    """Gosper's term where there is one, and else the sum up to k - 1 from the first index past all poles."""
    if (term := gosper_term(summand, k)) is None:
        j, first = fresh_symbol("j", summand, k), first_regular(summand, k)
        term = evaluated(summand.xreplace({k: j}), Limit(j, sp.Integer(first), k - 1), integers).as_expr(first)
    return term


def _at_integers(found: Evaluated, summand: sp.Expr, limit: Limit) -> tuple[Evaluated, _Gaps]:
    """Where integers were taken for generic, the summand must be continuous, and the form must show its limit."""
    posed = found.posed
    if not posed.generic or found.form is None:
        return found, _Gaps.NONE
    terms = inside([Limit(posed.k, posed.low, posed.high)], {posed.n, *posed.generic})
    for factor, _ in jumps(posed.summand, terms, posed.generic):
        names = ", ".join(sorted(map(str, posed.generic)))
        raise UndecidedError(
            f"{posed.preamble}{factor} may jump at integer values of {names}, so the sum is not decided"
        )

    harmonic = None if found.is_closed else rational_between(summand, *limit.span)
    for candidate in [found] if harmonic is None else [found._replace(form=harmonic, start=0), found]:
        flaws = list(defects_of_form(candidate.as_expr(), summand, limit, posed.generic, posed.meaning))
        if all(defect.region.has_a_bounded_symbol() and not defect.misleads for defect in flaws):
            if all(defect.region.has_a_bounded_symbol(0) for defect in flaws):
                return candidate, _Gaps.AT_ZERO if flaws else _Gaps.NONE
            if found.is_closed:
                return candidate, _Gaps.AT_A_FEW
    if found.is_closed and (mended := _with_cases(found, flaws, summand, limit, posed.generic)):
        return mended, _Gaps.IN_CASES
    raise only_generic(found.as_expr(), posed.generic)


def only_generic(form: sp.Expr, symbols: Collection[sp.Symbol]) -> UndecidedError:
    names = ", ".join(sorted(map(str, symbols)))
    return UndecidedError(f"for generic {names} the sum is {form}, but that is 0/0 or fails at integers")
