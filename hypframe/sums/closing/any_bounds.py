"""A sum as T(high + 1) - T(low), for an antidifference T. The bounds may then be anything, such as n² and (n + 1)²."""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from functools import cache

import sympy as sp

from hypframe.base.errors import UndecidedError
from hypframe.forms.writing.powers import at_index
from hypframe.reading.sums import Limit
from hypframe.sums.closing.antidifference import first_regular
from hypframe.sums.closing.integer_symbols import in_limits
from hypframe.sums.closing.readings import antidifference
from hypframe.sums.summands.ranges import rounded


def between_any_bounds(summand: sp.Expr, limit: Limit, outer: Sequence[Limit]) -> sp.Expr:
    """Right where the free symbols in the bounds are integers from 0 on, and the outer indices are in their ranges."""
    k, low, high = limit.span
    first, last, integers = rounded(low, sp.ceiling), rounded(high, sp.floor), in_limits([limit, *outer])

    def is_count(value: sp.Expr) -> bool:
        return is_count_inside(value, outer, integers)

    total = collected(difference_of_ends(summand, Limit(k, first, last), integers, is_count), integers)
    return total if is_count(last - first + 1) else sp.Piecewise((0, last < first), (total, True))


def is_count_inside(value: sp.Expr, outer: Sequence[Limit], integers: set[sp.Symbol]) -> bool:
    """Whether it is never negative, as far as shows once each outer index is counted from its lower bound."""
    for k, low, _ in (limit.span for limit in outer):
        value = value.xreplace({k: k + low})
    counts = {symbol: sp.Dummy(integer=True, nonnegative=True) for symbol in integers}
    value = sp.expand(value.xreplace(counts))
    if len(value.free_symbols) == 1 and value.is_polynomial():  # k² - k + 1 shows its sign from k = 1 on only
        (count,) = value.free_symbols
        return bool(value.subs(count, 0).is_nonnegative and sp.expand(value.subs(count, count + 1)).is_nonnegative)
    return bool(value.is_nonnegative)


def difference_of_ends(
    summand: sp.Expr, limit: Limit, integers: set[sp.Symbol], is_count: Callable[[sp.Expr], bool]
) -> sp.Expr:
    """For whole bounds that are not reversed. `is_count` says whether a value in the integers is never negative."""
    (k, low, high), parts = limit.span, []
    for term in sp.Add.make_args(sp.expand(summand, log=False)):
        outside, inside = term.as_independent(k, as_Add=False)
        if inside.free_symbols & integers - {k}:
            raise UndecidedError(f"between {low} and {high}, the factor {inside} may hold no integer but {k}")
        T, first = _antidifference(inside, k)
        if first is not None and not is_count(low - first):
            raise UndecidedError(f"{inside} is summed from {k} = {first} on only, and {low} may be less")
        parts.append(outside * (at_index(T, k, high + 1) - at_index(T, k, low)))
    return sp.Add(*parts)


@cache
def _antidifference(term: sp.Expr, k: sp.Symbol) -> tuple[sp.Expr, int | None]:
    """With the index from which it holds. For a polynomial times powers, it holds at all integers."""
    T = k if term == 1 else antidifference(term, k, ())
    if T.has(sp.Piecewise):
        raise UndecidedError(f"the sums of {term} have exceptional values")
    factors = (factor for factor in sp.Mul.make_args(term) if not factor.is_polynomial(k))
    is_entire = all(isinstance(f, (sp.Pow, sp.exp)) and not f.as_base_exp()[0].has(k) for f in factors)
    return T, None if is_entire and not T.has(sp.Sum) else first_regular(term, k)


def collected(total: sp.Expr, integers: Collection[sp.Symbol]) -> sp.Expr:
    """Each product of powers and functions of the integers once, with its coefficient in factors."""
    coefficients: dict[sp.Expr, sp.Expr] = {}
    for term in sp.Add.make_args(sp.expand(total, log=False)):
        factors = sp.Mul.make_args(sp.factor_terms(term))
        rational, others = sp.sift(factors, lambda f: bool(f.is_rational_function(*integers)), binary=True)
        key = sp.Mul(*others)
        coefficients[key] = coefficients.get(key, sp.S.Zero) + sp.Mul(*rational)
    return sp.Add(*(sp.powsimp(sp.factor(c) * key) for key, c in coefficients.items()))
