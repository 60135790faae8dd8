"""One summation sign: the first of its readings that gives an answer which holds for the sum as it was asked."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from contextlib import suppress
from itertools import product
from typing import Any

import sympy as sp

from hypframe.base.errors import HypframeError, InputError, NoTelescoperError, UndecidedError
from hypframe.forms.constants.zero_test import is_negligible
from hypframe.reading.sums import Limit, at_integers
from hypframe.sums.closing.antidifference import first_regular, gosper_term, rational_between
from hypframe.sums.closing.evaluation import Evaluated, added_up, in_one_index
from hypframe.sums.closing.integer_symbols import hides_poles, jumping_factor
from hypframe.sums.closing.posing import InOneIndex, readings, readings_at_integers
from hypframe.sums.summands.shapes import NeedsSections
from hypframe.symbolic.values import fresh_symbol

_SAMPLED = 40  # points at which a generic form is tried
_LARGE_INDEX = sp.Integer(5)  # beside bottoms of 1 and 2


def evaluated(summand: Any, limit: Limit) -> Evaluated:
    return _best_reading(readings(summand, *limit), summand, limit)


def with_integer_bottoms(generic: Evaluated, summand: Any, limit: Limit, bottoms: set[Any]) -> Evaluated:
    """The generic form, unless it fails where these symbols are integers. Then one for those integers alone."""
    form = generic.as_expr()
    if not (hides_poles(form, summand, bottoms) or _loses_a_term(form, summand, limit, bottoms)):
        return generic
    with suppress(InputError, UndecidedError):
        if (found := _best_reading(readings_at_integers(summand, limit, bottoms), summand, limit)).form is not None:
            return found
    raise only_generic(form, bottoms)


def _loses_a_term(form: Any, summand: Any, limit: Limit, bottoms: set[Any]) -> bool:
    """SymPy takes 1/((-m)!·(1 - m)_n) for 0 once m is 1, although it is 0/0 for each n ≥ 1. Small integers show it."""
    ends = dict.fromkeys(sp.Tuple(*limit[1:]).free_symbols | ({sp.Symbol("n")} & summand.free_symbols), _LARGE_INDEX)
    if all(function.has(*ends) or not function.has(*bottoms) for function in form.atoms(sp.Function)):
        return False
    for number in (sp.Integer(1), sp.Integer(2)):
        early = dict.fromkeys(bottoms, number)
        low, high = (bound.xreplace(ends) for bound in limit[1:])
        with suppress(InputError, NeedsSections):  # the sum has no value at this point
            value = added_up(at_integers(summand, ends | early), limit.symbol, low, high)
            gap = form.xreplace(early).xreplace(ends).doit() - value
            if not gap.has(sp.nan, sp.zoo) and is_negligible(gap) is False:
                return True
    return False


def _best_reading(candidates: Iterable[InOneIndex], summand: Any, limit: Limit) -> Evaluated:
    refusals: list[tuple[InOneIndex, HypframeError]] = []
    answers: list[Evaluated] = []
    for posed in candidates:
        try:
            answers.append(found := _at_integers(in_one_index(posed), summand, limit))
        except (InputError, UndecidedError) as refusal:
            refusals.append((posed, refusal))
        except NoTelescoperError as proof:
            refusals.append((posed, UndecidedError(f"cannot decide whether this sum has a closed form: {proof}")))
        else:
            # A sum that stays open for generic parameters may close where another reading makes them indices.
            if not posed.generic or (found.form is not None and not found.form.has(sp.Sum)):
                return found
    if answers:
        return next((found for found in answers if found.form is not None), answers[0])
    if not refusals:
        raise InputError(
            f"the bounds {limit.low} and {limit.high} hold several symbols; then they need integer coefficients, "
            "and their difference needs the coefficient 1 or -1 in one of them"
        )
    # The clearest refusal is about the sum as it was typed.
    posed, error = min(refusals, key=lambda pair: (isinstance(pair[1], InputError), bool(pair[0].preamble)))
    error.args = (posed.preamble * isinstance(error, InputError) + str(error),)
    raise error


def antidifference(summand: Any, k: Any) -> Any:
    """Gosper's term where there is one, and else the sum up to k - 1 from the first index past all poles."""
    if (term := gosper_term(summand, k)) is not None:
        return term
    j, first = fresh_symbol("j", summand, k), first_regular(summand, k)
    return evaluated(summand.xreplace({k: j}), Limit(j, sp.Integer(first), k - 1)).as_expr(first)


def _at_integers(found: Evaluated, summand: Any, limit: Limit) -> Evaluated:
    """Where integers were taken for generic, the summand must be continuous, and the form must show its limit."""
    posed = found.posed
    if not posed.generic or found.form is None:
        return found
    names = ", ".join(sorted(map(str, posed.generic)))
    integers = {posed.k, posed.n, *posed.generic}
    if jumping := jumping_factor(posed.summand, posed.generic, integers, [Limit(posed.k, posed.low, posed.high)]):
        raise UndecidedError(
            f"{posed.preamble}{jumping} may jump at integer values of {names}, so the sum is not decided"
        )
    harmonic = rational_between(summand, *limit) if found.form.has(sp.Sum) else None
    symbols = sorted(posed.generic | posed.meaning.free_symbols, key=str)
    for candidate in [found] if harmonic is None else [found._replace(form=harmonic, start=0), found]:
        is_sound = not hides_poles(candidate.form, posed.summand, posed.generic)
        if is_sound and _shows_its_limit(candidate.as_expr(), symbols, summand, limit):
            return candidate
    raise only_generic(found.as_expr(), posed.generic)


def only_generic(form: Any, symbols: Collection[Any]) -> UndecidedError:
    names = ", ".join(sorted(map(str, symbols)))
    return UndecidedError(f"for generic {names} the sum is {form}, but that is 0/0 or fails at integers")


def _shows_its_limit(form: Any, symbols: list[Any], summand: Any, limit: Limit) -> bool:
    """At small integers. A form may lack a value where a symbol is 0, as (m - n)/m does."""
    size = max(2, min(4, int(_SAMPLED ** (1 / len(symbols)))))
    for point in product(range(size), repeat=len(symbols)):
        at = dict(zip(symbols, map(sp.Integer, point), strict=True))
        low, high = (bound.xreplace(at) for bound in limit[1:])
        try:
            value = added_up(at_integers(summand, at), limit.symbol, low, high)
        except (InputError, NeedsSections):
            continue
        gap = form.xreplace(at).doit() - value
        if high >= low and (all(point) if gap.has(sp.nan, sp.zoo) else is_negligible(gap) is False):
            return False
    return True
