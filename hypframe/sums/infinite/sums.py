"""Which sums are infinite series, and a multiple sum with infinite ranges, sign by sign."""

from __future__ import annotations

from itertools import groupby

import sympy as sp
from sympy.logic.boolalg import Boolean

from hypframe.base.errors import InputError, LimitError, NoClosedFormError, UndecidedError
from hypframe.forms.cases.family import branches_of
from hypframe.forms.regions.region import is_linear
from hypframe.reading.atoms import gamma_factors
from hypframe.reading.sums import Limit, PosedSum
from hypframe.recurrences.results.sequence import RecurrenceSequence
from hypframe.sums.closing.integer_symbols import in_bottoms, in_limits, inside
from hypframe.sums.closing.special_cases import SumFamily
from hypframe.sums.closing.steps import Step, steps
from hypframe.sums.infinite.constants.spelling import spelled_constant
from hypframe.sums.infinite.digits import InfiniteSum
from hypframe.sums.infinite.limits.convergence import NoLimitError, all_of
from hypframe.sums.infinite.series import InfiniteSeries, SeriesValue

_USUAL_COUNTS = ("n", "m", "N", "M")  # on top of a binomial, these names mean that the sum ends
_NEVER_ENDING = (sp.exp, sp.log, sp.sin, sp.cos, sp.sinh, sp.cosh, sp.harmonic, sp.fibonacci, sp.lucas, sp.catalan)


def steps_or_series(posed: PosedSum, is_complete: bool) -> list[Step] | SeriesValue:
    """An infinite range in which only finitely many terms are not zero makes a finite sum."""
    if not any(map(_is_endless, posed.limits)) or any(limit.low is None for limit in posed.limits):
        return steps(posed)
    if any(_may_end(function, posed.limits) for function in posed.summand.atoms(sp.Function)):
        try:
            found = steps(posed)
        except (InputError, LimitError):
            pass
        except UndecidedError as doubt:
            try:
                return _series(posed, is_complete)
            except UndecidedError:
                raise doubt from None
        else:
            return _at_general_tops(posed, found, is_complete) or found
    return _series(posed, is_complete)


def _at_general_tops(posed: PosedSum, finite: list[Step], is_complete: bool) -> SeriesValue | None:
    """binomial(a, k)·x^k ends only if a is an integer from 0 on. If that is not known, it is tried as a series."""
    step, *outer = finite
    if outer or step.found is None:
        return None
    ending = step.found.posed.meaning.free_symbols & posed.summand.free_symbols
    if not (tops := ending - _integers(posed) - _usual_counts(posed)):
        return None
    # Unlike a >= 0, this test can be asked of a complex number.
    least = {top: _least_that_ends(posed.summand, step.limit.symbol, top) for top in tops}
    ends = sp.And(*(sp.Eq(top - least[top], sp.floor(sp.Abs(top - least[top]))) for top in tops))
    try:
        series = _series(posed, is_complete)
    except NoLimitError:
        return _only_where(ends, posed, finite, is_complete)
    except (InputError, UndecidedError):
        return None
    if series.value is None:
        return None
    if series.value.has(sp.oo, -sp.oo):
        return _only_where(ends, posed, finite, is_complete)
    if step.value is None or series.condition == sp.true:
        return series
    if sp.expand(step.value - series.value) == 0:
        counts = {top: least[top] + sp.Dummy(nonnegative=True) for top in tops}
        is_covered = series.condition.xreplace(counts) == sp.true
        return series if is_covered else series._replace(condition=series.condition | ends)
    family = SumFamily(posed, is_complete, taken=finite)
    cases = [(value, test & ends) for value, test in branches_of(family.with_cases(family.special_cases()))]
    return series._replace(cases=(*cases, *series.cases))


def _least_that_ends(summand: sp.Expr, k: sp.Symbol, top: sp.Symbol) -> sp.Expr:
    """The finite form holds where the series converges, and binomial(a - 3, k) ends from a = 3 on only."""
    calls = (f for f in summand.atoms(sp.binomial, sp.FallingFactorial, sp.RisingFactorial) if f.args[1].has(k))
    lengths = (-f.args[0] if isinstance(f, sp.RisingFactorial) else f.args[0] for f in calls)
    rising = (own for own in lengths if own.free_symbols == {top} and is_linear(own) and own.diff(top) > 0)
    return sp.Max(0, *(sp.ceiling(-own.subs(top, 0) / own.diff(top)) for own in rising))


def _only_where(ends: Boolean, posed: PosedSum, finite: list[Step], is_complete: bool) -> SeriesValue | None:
    """For a series that diverges unless it ends."""
    if finite[0].value is None:
        return None
    family = SumFamily(posed, is_complete, taken=finite)
    itself = InfiniteSum(posed.summand, posed.limits[0].span)
    return SeriesValue(family.with_cases(family.special_cases()), ends, itself)


def _usual_counts(posed: PosedSum) -> set[sp.Symbol]:
    named = {symbol for symbol in posed.summand.free_symbols if symbol.name in _USUAL_COUNTS}
    return named - _known_to_be_no_counts(posed)


def _known_to_be_no_counts(posed: PosedSum) -> set[sp.Symbol]:
    return {symbol for symbol, own in posed.originals.items() if own.is_integer is False or own.is_negative}


def _integers(posed: PosedSum) -> set[sp.Symbol]:
    """The free symbols that stand for integers from 0 on."""
    declared = {symbol for symbol, own in posed.originals.items() if own.is_integer and own.is_nonnegative}
    named = {symbol for symbol in posed.summand.free_symbols if symbol.name == "n"}
    named |= sp.Tuple(*posed.summand.atoms(sp.KroneckerDelta)).free_symbols
    integers = declared | named | in_bottoms(posed.summand) | in_limits(posed.limits)
    return integers - {limit.symbol for limit in posed.limits} - _known_to_be_no_counts(posed)


def _may_end(function: sp.Expr, limits: list[Limit]) -> bool:
    """Whether it may be 0 at all large indices, or its reciprocal."""
    k, low, _ = limits[0].span
    if limits[1:] or low == -sp.oo or not isinstance(function, (sp.factorial, sp.gamma, sp.binomial)):
        return not isinstance(function, _NEVER_ENDING)
    return not all(argument.diff(k).is_positive for argument, _ in gamma_factors(function))


def _is_endless(limit: Limit) -> bool:
    return (limit.low == -sp.oo and limit.high != -sp.oo) or (limit.high == sp.oo and limit.low != sp.oo)


def _series(posed: PosedSum, is_complete: bool) -> SeriesValue:
    """The signs are taken in the given order."""
    integers = _integers(posed)
    if len(posed.limits) == 1:
        return _single(posed, frozenset(integers), is_complete)

    value, conditions, outer = posed.summand, list[Boolean](), list(posed.limits)
    itself = InfiniteSum(posed.summand, *(limit.span for limit in posed.limits))
    for is_endless, group in groupby(posed.limits, _is_endless):
        for own in [[limit] for limit in group] if is_endless else [list(group)]:
            outer = outer[len(own) :]
            region = inside(outer, integers)
            counts = frozenset(integers | {limit.symbol for limit in outer if region.implies(limit.symbol)})
            if not is_endless:
                value = _finite(posed._replace(summand=value, limits=own), counts, outer[0].symbol if outer else None)
                continue
            found = InfiniteSeries(value, own[0], counts, posed.originals).value(is_complete and not outer)
            conditions.append(_throughout(found.condition, outer))
            if not outer:
                return found._replace(condition=_all(conditions), itself=itself, sides=())
            if found.value is None:
                raise UndecidedError(f"the inner series over {own[0].symbol} has no closed form that is known")
            if found.value.has(sp.oo, -sp.oo):
                raise NoLimitError(f"the inner series over {own[0].symbol} diverges")
            value = sp.Piecewise(*found.cases, (found.value, True))
    return SeriesValue(value, _all(conditions), itself)


def _single(posed: PosedSum, integers: frozenset[sp.Symbol], is_complete: bool) -> SeriesValue:
    """If the summand changes its form at k = n, as |k - n| does, the series is counted from there."""
    ((k, low, high),) = (limit.span for limit in posed.limits)
    summand = posed.summand.xreplace({f: f.rewrite(sp.Abs) for f in posed.summand.atoms(sp.Max, sp.Min) if f.has(k)})
    switches = [f.args[0] for f in summand.atoms(sp.Abs, sp.sign, sp.Heaviside)]
    switches += [f.args[0] - f.args[1] for f in summand.atoms(sp.KroneckerDelta)]
    switches += [test.lhs - test.rhs for test in summand.atoms(sp.Rel)]
    lines = (sp.expand(line) for line in switches if line.diff(k) in (1, -1))
    places = {sp.expand(k - line / line.diff(k)).as_coeff_Add()[1] for line in lines}
    place = places.pop() if len(places) == 1 else sp.S.Zero
    is_moving = place.free_symbols and place.free_symbols <= integers and is_linear(place, whole=True)
    if not (is_moving and high == sp.oo and (low == -sp.oo or inside([], integers).implies(place + 1 - low))):
        return InfiniteSeries(posed.summand, posed.limits[0], integers, posed.originals).value(is_complete)
    moved = summand.xreplace({k: k + place})
    moved = moved.xreplace({f: sp.KroneckerDelta(f.args[0] - f.args[1], 0) for f in moved.atoms(sp.KroneckerDelta)})
    moved = moved.xreplace({test: test.func(test.lhs - test.rhs, 0) for test in moved.atoms(sp.Rel)})
    tail = Limit(k, low if low == -sp.oo else sp.S.One, high)
    found = InfiniteSeries(moved, tail, integers, posed.originals).value(is_complete)
    head = sp.S.Zero if low == -sp.oo else _finite(posed._replace(limits=[Limit(k, low, place)]), integers)
    return SeriesValue(
        None if found.value is None else _with_head(head, found.value, integers),
        found.condition,
        InfiniteSum(posed.summand, (k, low, high)),
        tuple((head + value, test) for value, test in found.cases),
    )


def _with_head(head: sp.Expr, tail: sp.Expr, integers: frozenset[sp.Symbol]) -> sp.Expr:
    total = head + tail
    return total if total.has(sp.Piecewise, sp.oo, -sp.oo) else spelled_constant(total, integers)


def _all(conditions: list[Boolean]) -> Boolean:
    if (condition := all_of(conditions)) == sp.false:
        raise UndecidedError("the series is not decided: the conditions of its summation signs contradict each other")
    return condition


def _finite(posed: PosedSum, counts: frozenset[sp.Symbol], index: sp.Symbol | None = None) -> sp.Expr:
    """A closed form, or else a term of a sequence in the `index`. It holds where the bounds have no negative symbol."""
    k = posed.limits[-1].symbol
    if others := in_limits(posed.limits) - {limit.symbol for limit in posed.limits} - counts:
        raise UndecidedError(f"the bounds of the sum over {k} hold {min(map(str, others))}, which can be negative")
    try:
        family = SumFamily(posed, False)
    except NoClosedFormError:
        bound = (limit.symbol for limit in posed.limits)
        outside, summand = sp.expand_power_exp(posed.summand).as_independent(*bound, as_Add=False)
        inner = PosedSum(summand, posed.limits, {})
        if index is not None and index in counts and (sequence := as_sequence(inner, index)) is not None:
            return outside * sequence(index)
        raise UndecidedError(f"the sum over {k} has no closed form, so the whole series is not decided") from None
    return family.with_cases(family.special_cases())


def as_sequence(posed: PosedSum, n: sp.Symbol) -> RecurrenceSequence | None:
    """For a finite sum without a closed form. None unless it has one recurrence in n, for all residue classes."""
    if (found := steps(posed)[-1].found) is None or found.form is not None:
        return None
    section, error = found.denial(posed.originals)
    is_plain = found.posed.n == found.posed.meaning == n and section.period == 1 and not found.frozen
    sequence: RecurrenceSequence = error.sequence
    return sequence if is_plain else None


def _throughout(condition: Boolean, outer: list[Limit]) -> Boolean:
    """A condition that is free of the outer indices, and implies the given one on their ranges."""
    for k, low, _ in (limit.span for limit in outer):
        if low.is_finite is not False:
            condition = condition.xreplace({k: low + sp.Dummy(integer=True, nonnegative=True)})
    # A condition has no negation in it, so it only gets stronger if a part is taken for false.
    moving = (test for test in condition.atoms(sp.Rel) if test.has(sp.Dummy, *(limit.symbol for limit in outer)))
    if (condition := condition.xreplace(dict.fromkeys(moving, sp.false))) == sp.false:
        raise UndecidedError("it is not decided whether an inner series converges at all values of the outer indices")
    return condition
