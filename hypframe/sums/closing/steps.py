"""The summation signs of a sum, taken one by one for general values of its parameters."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from contextlib import suppress
from typing import NamedTuple

import sympy as sp

from hypframe.base.errors import InputError, UndecidedError
from hypframe.base.types import Expr
from hypframe.forms.cases.family import branches_of
from hypframe.forms.regions.defects import bottom_of
from hypframe.forms.regions.region import Region
from hypframe.reading.sums import Limit, PosedSum
from hypframe.sums.closing.chambers import by_chambers, compared_symbols
from hypframe.sums.closing.evaluation import Evaluated
from hypframe.sums.closing.free_tops import at_given_tops, needs_integers, with_free_tops
from hypframe.sums.closing.inner_sums import nested_sums, require_valid_inside
from hypframe.sums.closing.integer_symbols import in_bottoms, in_limits, inside, jumps
from hypframe.sums.closing.posing import InOneIndex
from hypframe.sums.closing.readings import antidifference, at_counts, evaluated
from hypframe.symbolic.functions import QPochhammer
from hypframe.symbolic.q_binomials import QBinomial
from hypframe.symbolic.values import fresh_symbol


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
    is_by_chambers: bool = False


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
    *_, last = taken = _generic_steps(posed, integers)
    proved = {*last.found.posed.generic, last.found.posed.n} if last.found else set()
    for factor in sp.ordered(jumping):
        if unproved := (integers & bottom_of(factor).free_symbols) - proved:
            names = ", ".join(sorted(map(str, unproved)))
            raise UndecidedError(
                f"{factor} jumps at integer values of {names}, and no form is found that does the same"
            )
    return taken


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
            with suppress(InputError, UndecidedError):
                return [_in_chambers(posed, symbols)]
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
    summand, unused = nested_sums(posed.summand, inner, [last]), fresh_symbol("N", posed.summand, *last.span)
    n = min(symbols & in_limits(posed.limits), key=lambda s: (s.name != "n", s.name), default=unused)
    found = Evaluated(InOneIndex(summand, *last.span, n, n), form, 0, lambda _: None, [])
    return Step(summand, last, found, 0, form, is_by_chambers=True)


def _one_by_one(posed: PosedSum, integers: set[sp.Symbol]) -> Iterator[Step]:
    value: Expr | None = posed.summand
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
            if depth == 1:
                raise
            raise UndecidedError(f"the inner sums come to {value}, and for that, {error}") from None
        first = int(not outer and bool(posed.originals.get(found.posed.n, found.posed.n).is_positive))
        form = None if found.form is None else found.as_expr(first)
        if outer:
            require_valid_inside(found.posed, form, outer)
        value = None if form is None else outside * form
        yield Step(summand, limit, found, first, value)


def _is_endless(limit: Limit) -> bool:
    return sp.Tuple(*limit.span).has(sp.oo, -sp.oo)
