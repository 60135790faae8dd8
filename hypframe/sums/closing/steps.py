"""The summation signs of a sum, taken one by one for general values of its parameters."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

import sympy as sp

from hypframe.base.errors import InputError, UndecidedError
from hypframe.base.types import Expr
from hypframe.forms.cases.family import branches_of
from hypframe.forms.regions.defects import bottom_of
from hypframe.forms.regions.region import Region
from hypframe.reading.sums import Limit, PosedSum
from hypframe.sums.closing.any_bounds import between_any_bounds, is_count_inside, with_shifted_sums_closed
from hypframe.sums.closing.chambers import by_chambers, compared_symbols
from hypframe.sums.closing.evaluation import Evaluated
from hypframe.sums.closing.free_tops import at_given_tops, needs_integers, with_free_tops
from hypframe.sums.closing.inner_sums import nested_sums, require_valid_inside
from hypframe.sums.closing.integer_symbols import from_first_terms, in_bottoms, in_limits, inside, jumps
from hypframe.sums.closing.plateaus import by_plateaus
from hypframe.sums.closing.posing import InOneIndex, by_preference
from hypframe.sums.closing.readings import antidifference, at_counts, evaluated
from hypframe.sums.summands.ranges import is_curved
from hypframe.symbolic.functions import QPochhammer
from hypframe.symbolic.q_binomials import QBinomial
from hypframe.symbolic.values import fresh_symbol

_BY_ENDS = "The sum is the difference of two values of its indefinite sum: after the upper bound, and at the lower one."
_BY_PLATEAUS = (
    "Cut the range where the rounded value steps. On each part that value is constant, and the sum is a difference\n"
    "of two values of an indefinite sum. The last part is taken as it is, and the others are summed likewise."
)
_BY_CHAMBERS = (
    "In each case, the summand has no steps between the points at which it changes its form. The sum between\n"
    "two such points is a difference of two values of its indefinite sum."
)


class Step(NamedTuple):
    """One summation sign. `value` includes the factors before it, and is None if there is no closed form."""

    summand: Expr
    limit: Limit
    found: Evaluated | None  # None for an indefinite sum
    first: int
    value: Expr | None
    # Where the summand has been given free tops, `value` is `generic` at these numbers.
    tops: tuple[tuple[sp.Symbol, Expr], ...] = ()
    generic: Expr | None = None
    holds_at_all_integers: bool = False  # and not only at those from 0 on
    argument: str = ""  # the proof in words, for a form that comes from no recurrence


def steps(posed: PosedSum, counts: Collection[sp.Symbol] = ()) -> list[Step]:
    """From the inside out. The answer is asked for only where the `counts` are integers from 0 on."""
    if not posed.limits:
        raise InputError("a sum needs its limits, such as (k, 0, n)")
    indices = in_limits(posed.limits)
    is_single = len(posed.limits) == 1 and bool(indices)
    if counts and is_single and (found := at_counts(posed.summand, posed.limits[0], counts)):
        return [Step(posed.summand, posed.limits[0], found, 0, found.as_expr())]
    declared = {symbol for symbol, own in posed.originals.items() if own.is_integer}
    integers = (declared | needs_integers(posed.summand, indices) | in_bottoms(posed.summand)) - indices
    jumping = {factor for factor, _ in jumps(posed.summand, inside(posed.limits, integers), integers)}
    if jumping and (taken := steps_with_free_tops(posed, jumping, integers)):
        return taken
    known = {*counts, *_declared_counts(posed)} - indices
    if known and (taken := _steps_at_counts(posed, known)):
        return taken
    try:
        *_, last = taken = _generic_steps(posed, integers)
    except UndecidedError:
        if taken := _steps_at_counts(posed, in_bottoms(posed.summand) - indices):
            return taken
        raise
    may_close = is_single and known and (last.value is None or last.value.has(sp.Sum))
    if may_close and (found := at_counts(posed.summand, posed.limits[0], known)) and found.is_closed:
        return [Step(posed.summand, posed.limits[0], found, 0, found.as_expr())]
    proved = {*last.found.posed.generic, last.found.posed.n} if last.found else set()
    for factor in sp.ordered(jumping):
        if unproved := (integers & bottom_of(factor).free_symbols) - proved:
            names = ", ".join(sorted(map(str, unproved)))
            raise UndecidedError(
                f"{factor} jumps at integer values of {names}, and no form is found that does the same"
            )
    return taken


def _declared_counts(posed: PosedSum) -> set[sp.Symbol]:
    return {symbol for symbol, own in posed.originals.items() if own.is_integer and own.is_nonnegative}


def _steps_at_counts(posed: PosedSum, counts: set[sp.Symbol]) -> list[Step]:
    """Those of a multiple sum without the terms that vanish if these are integers from 0 on; none if that fails."""
    if not posed.limits[1:] or (limits := from_first_terms(posed.summand, posed.limits, counts)) == posed.limits:
        return []
    try:
        *inner, last = _one_by_one(posed._replace(limits=limits), set())
    except (InputError, UndecidedError):
        return []
    if last.found is None or not last.found.is_closed:
        return []
    read = last.found.posed
    read = read._replace(counts=read.counts | (counts & in_limits(limits)), may_be_empty=read.meaning != read.n)
    found = last.found._replace(posed=read)
    return [*inner, last._replace(limit=posed.limits[-1], found=found, value=found.as_expr(last.first))]


def steps_with_free_tops(posed: PosedSum, jumping: set[Expr], integers: set[sp.Symbol]) -> list[Step]:
    """With generic tops in the jumping factors; none unless the form is continuous where those get their values.

    At integers, each term is continuous in the tops, and so the sum is the limit of that form.
    """
    summand, tops = with_free_tops(posed.summand, jumping)
    try:
        *inner, last = _generic_steps(posed._replace(summand=summand), integers)
    except (InputError, UndecidedError):
        return []
    counts = Region.of(integers | in_limits(posed.limits), least=0)
    if last.value is None or (value := at_given_tops(last.value, tops, counts)) is None:
        return []
    signed = Region(counts.symbols, inside(posed.limits).conditions)
    is_continuous = not any(jumps(summand, signed, integers)) and not any(jumps(last.value, signed, integers))
    everywhere = is_continuous and at_given_tops(last.value, tops, signed) is not None
    return [
        *inner,
        last._replace(value=value, tops=(*tops.items(),), generic=last.value, holds_at_all_integers=everywhere),
    ]


def _generic_steps(posed: PosedSum, integers: set[sp.Symbol]) -> list[Step]:
    """Each inner sum gives way to its closed form. Where that fails, the inner sums are the summand of the last."""
    *inner, last = posed.limits
    for limit in inner:
        if limit.low is None:
            raise InputError(f"the inner sum over {limit.symbol} needs its bounds")
    try:
        return list(_one_by_one(posed, integers))
    except (InputError, UndecidedError) as refusal:
        symbols = compared_symbols(posed.summand, posed.limits)
        if last.low is not None and (len(symbols) > 1 or posed.summand.has(sp.KroneckerDelta)):
            try:
                return [_in_chambers(posed, symbols)]
            except (InputError, UndecidedError) as error:
                # With a step and a second integer, no other method applies, and this error names the cause.
                if len(symbols) > 1 and posed.summand.has(sp.Min, sp.Max, sp.Abs) and inner:
                    raise error from None
        if not inner or posed.summand.has(QPochhammer, QBinomial) or any(map(_is_endless, inner)):
            raise
        nested = posed._replace(summand=nested_sums(posed.summand, inner, [last]), limits=[last])
        try:
            return list(_one_by_one(nested, integers))
        except UndecidedError as error:
            raise (refusal if isinstance(refusal, InputError) else error) from None


def _in_chambers(posed: PosedSum, symbols: set[sp.Symbol]) -> Step:
    """The form has no value where a symbol that may well be real is no integer."""
    (*inner, last), form = posed.limits, by_chambers(posed.summand, posed.limits)
    known = in_limits(posed.limits).union(*(delta.free_symbols for delta in posed.summand.atoms(sp.KroneckerDelta)))
    for symbol in sp.ordered(symbols - known):
        if not posed.originals.get(symbol, symbol).is_integer:
            form = sp.Piecewise((sp.nan, sp.Ne(sp.Mod(symbol, 1), 0)), *branches_of(form))
    summand = nested_sums(posed.summand, inner, [last])
    return _direct_step(summand, last, symbols & in_limits(posed.limits), form, _BY_CHAMBERS)


def _direct_step(summand: Expr, limit: Limit, indices: set[sp.Symbol], form: Expr, argument: str) -> Step:
    """For a form that holds at all values of the indices from 0 on."""
    n = next(iter(by_preference(indices)), fresh_symbol("N", summand, *limit.span))
    found = Evaluated(InOneIndex(summand, *limit.span, n, n), form, 0, lambda _: None, [])
    return Step(summand, limit, found, 0, form, argument=argument)


def _one_by_one(posed: PosedSum, integers: set[sp.Symbol]) -> Iterator[Step]:
    value: Expr | None = posed.summand
    counts = _declared_counts(posed) | in_limits(posed.limits) - {limit.symbol for limit in posed.limits}
    for depth, limit in enumerate(posed.limits, 1):
        assert value is not None  # an inner sum without a closed form was refused
        k, outer = limit.symbol, posed.limits[depth:]
        if limit.low is None:
            yield Step(value, limit, None, 0, antidifference(value, k, integers))
            return
        outside, summand = value.as_independent(k, as_Add=False) if outer else (sp.S.One, value)
        try:
            found = evaluated(summand, limit, () if outer else integers)
        except InputError as error:
            if (step := _without_a_recurrence(summand, limit, outer)) is not None and step.value is not None:
                value = outside * step.value
                yield step._replace(value=value)
                continue
            if depth == 1:
                raise
            raise UndecidedError(f"the inner sums come to {value}, and for that, {error}") from None
        first = int(not outer and bool(posed.originals.get(found.posed.n, found.posed.n).is_positive))
        found = _in_harmonic_numbers(found, [limit, *outer], counts)
        form = None if found.form is None else found.as_expr(first)
        if outer:
            require_valid_inside(found.posed, form, outer)
        value = None if form is None else outside * form
        yield Step(summand, limit, found, first, value)


def _without_a_recurrence(summand: Expr, limit: Limit, outer: Sequence[Limit]) -> Step | None:
    """Bounds such as n², and summands such as floor(sqrt(k)), may still leave a closed form."""
    k, low, high = limit.span
    indices = in_limits([limit]) - {k}
    if _is_endless(limit) or sp.Tuple(low, high).has(k):
        return None
    if not all(is_count_inside(index, outer, in_limits(outer)) for index in indices & in_limits(outer)):
        return None  # both forms take the symbols in the bounds for integers from 0 on
    if (form := by_plateaus(summand, limit, outer)) is not None:
        return _direct_step(summand, limit, indices, form, _BY_PLATEAUS)
    if is_curved(low) or is_curved(high):
        with suppress(UndecidedError):
            return _direct_step(summand, limit, indices, between_any_bounds(summand, limit, outer), _BY_ENDS)
    return None


def _in_harmonic_numbers(found: Evaluated, limits: Sequence[Limit], counts: set[sp.Symbol]) -> Evaluated:
    """The first of the limits is that of the sum."""
    if found.form is None or found.is_closed:
        return found
    region = inside(limits[1:], (counts | in_limits(limits)) - {limits[0].symbol})
    _, low, high = limits[0].span
    if len((high - low).free_symbols) > 1:  # the form is for a range with terms
        region = region.where(high - low)
    form = with_shifted_sums_closed(found.as_expr(), region)
    return found if form.has(sp.Sum) else found._replace(form=form, start=0)


def _is_endless(limit: Limit) -> bool:
    return sp.Tuple(*limit.span).has(sp.oo, -sp.oo)
