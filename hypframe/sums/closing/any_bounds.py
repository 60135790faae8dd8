"""A sum as T(high + 1) - T(low), for an antidifference T. The bounds may then be anything, such as n² and (n + 1)²."""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from contextlib import suppress
from functools import cache
from itertools import count

import sympy as sp

from hypframe.base.errors import InputError, UndecidedError
from hypframe.forms.regions.region import Region, is_linear
from hypframe.forms.writing.powers import at_index
from hypframe.reading.sums import Limit
from hypframe.sums.closing.antidifference import first_regular
from hypframe.sums.closing.integer_symbols import in_limits
from hypframe.sums.closing.readings import antidifference
from hypframe.sums.summands.ranges import rounded
from hypframe.symbolic.harmonic import harmonic

_LATEST_LISTED = 50  # index up to which an empty range is looked for


def between_any_bounds(summand: sp.Expr, limit: Limit, outer: Sequence[Limit]) -> sp.Expr:
    """Right where the free symbols in the bounds are integers from 0 on, and the outer indices are in their ranges."""
    k, low, high = limit.span
    first, last, integers = rounded(low, sp.ceiling), rounded(high, sp.floor), in_limits([limit, *outer])

    def is_count(value: sp.Expr) -> bool:
        return is_count_inside(value, outer, integers)

    total = collected(difference_of_ends(summand, Limit(k, first, last), integers, is_count), integers)
    return total if is_count(last - first + 1) else unless_empty(total, first, last)


def unless_empty(form: sp.Expr, first: sp.Expr, last: sp.Expr) -> sp.Expr:
    """0 for an empty range. If its length is a polynomial that only grows, the test is one such as n ≤ 2."""
    length = sp.expand(last - first + 1)
    if len(length.free_symbols) == 1 and length.is_polynomial():
        (n,) = length.free_symbols
        if all(c >= 0 for c in sp.Poly(length, n).all_coeffs()[:-1]) and length.subs(n, _LATEST_LISTED) > 0:
            start = next(index for index in count() if length.subs(n, index) > 0)
            is_right = all(form.subs(n, index) == 0 for index in range(start))
            return form if is_right else sp.Piecewise((0, n <= start - 1 if start > 1 else sp.Eq(n, 0)), (form, True))
    return sp.Piecewise((0, last < first), (form, True))


def is_count_inside(value: sp.Expr, outer: Sequence[Limit], integers: set[sp.Symbol]) -> bool:
    """Whether it is never negative, as far as shows once each outer index is counted from its lower bound."""
    for k, low, _ in (limit.span for limit in outer):
        value = value.xreplace({k: k + low})
    counts = {symbol: sp.Dummy(integer=True, nonnegative=True) for symbol in integers}
    value = sp.expand(value.xreplace(counts))
    if len(value.free_symbols) == 1 and value.is_polynomial():  # k² - k + 1 shows its sign from k = 1 on only
        (n,) = value.free_symbols
        return bool(value.subs(n, 0).is_nonnegative and sp.expand(value.subs(n, n + 1)).is_nonnegative)
    return bool(value.is_nonnegative)


def difference_of_ends(
    summand: sp.Expr, limit: Limit, integers: set[sp.Symbol], is_count: Callable[[sp.Expr], bool]
) -> sp.Expr:
    """For whole bounds that are not reversed. `is_count` says whether a value in the integers is never negative."""
    (k, low, high), parts = limit.span, []
    for term in _terms(summand):
        outside, inside = term.as_independent(k, as_Add=False)
        if inside.free_symbols & integers - {k}:
            raise UndecidedError(f"between {low} and {high}, the factor {inside} may hold no integer but {k}")
        T, first = _antidifference(inside, k)
        if first is not None and not is_count(low - first):
            raise UndecidedError(f"{inside} is summed from {k} = {first} on only, and {low} may be less")
        parts.append(outside * (at_index(T, k, high + 1) - at_index(T, k, low)))
    return sp.Add(*parts)


def _terms(expr: sp.Expr) -> list[sp.Expr]:
    """Multiplied out, with x^(j - k) as x^j/x^k. SymPy would leave that whole, and multiply it into denominators."""
    names: dict[sp.Expr, sp.Symbol] = {}

    def apart(power: sp.Expr) -> sp.Expr:
        base, exponent = power.as_base_exp()
        parts = (term.as_coeff_Mul() for term in sp.Add.make_args(sp.expand(exponent)))
        return sp.Mul(*((base if own == 1 else names.setdefault(base**own, sp.Dummy())) ** c for c, own in parts))

    powers = (own for own in expr.atoms(sp.Pow) if own.base.is_Symbol and is_linear(own.exp, whole=True))
    flat = sp.expand(expr.xreplace({own: apart(own) for own in powers}), log=False)
    meanings = {name: power for power, name in names.items()}
    return [sp.factor_terms(term).xreplace(meanings) for term in sp.Add.make_args(flat)]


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
    for term in _terms(total):
        factors = sp.Mul.make_args(term)
        rational, others = sp.sift(factors, lambda f: bool(f.is_rational_function(*integers)), binary=True)
        key = sp.Mul(*others)
        coefficients[key] = coefficients.get(key, sp.S.Zero) + sp.Mul(*rational)
    return sp.Add(*(sp.powsimp(sp.factor(c) * key) for key, c in coefficients.items()))


def with_shifted_sums_closed(form: sp.Expr, region: Region) -> sp.Expr:
    """The sum of 1/(j + m) up to n is harmonic(m + n) - harmonic(m), which has a value where m is not negative.

    A sum of harmonic(j + m) is likewise one of harmonic(j), between other bounds. Such a difference of two values is
    also right for a reversed range, as SymPy reads that.
    """

    def closed(total: sp.Sum) -> sp.Expr:
        (j, low, high), *others = total.limits
        base, power = total.function.as_base_exp()
        index = next((own.args[0] for own in sp.ordered(total.function.atoms(sp.harmonic)) if own.has(j)), base)
        offset = sp.expand(index - j)
        is_whole = is_linear(offset, whole=True) and offset.free_symbols <= region.symbols - {j}
        if others or not is_whole or not region.implies(high + offset):
            return total
        # A first term with a pole gives harmonic(-1). That is right unless the range can be empty.
        least = 0 if region.implies(high - low) else 1
        if index == base and base.is_polynomial() and power.is_Integer and region.implies(low + offset - least):
            return harmonic(high + offset, -power) - harmonic(low + offset - 1, -power) if power < 0 else total
        with suppress(InputError, UndecidedError):
            if offset.free_symbols and total.function.has(sp.harmonic):
                moved, ends = total.function.subs(j, j - offset), Limit(j, low + offset, high + offset)
                return collected(difference_of_ends(moved, ends, {*region.symbols}, region.implies), region.symbols)
        return total

    return form.xreplace({total: closed(total) for total in form.atoms(sp.Sum)})
