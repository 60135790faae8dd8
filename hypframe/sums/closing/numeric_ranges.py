"""Sums between bounds that are numbers. Their terms go over one denominator, unless that makes them longer."""

from __future__ import annotations

import sympy as sp

from hypframe.algebra import Element
from hypframe.algebra.polynomials.nesting import primes_of
from hypframe.base.errors import InputError
from hypframe.base.limits import require_within
from hypframe.forms.regions.region import is_linear
from hypframe.reading.sums import Limit, PosedSum, at_integers
from hypframe.sums.summands.ranges import Bounds, range_of
from hypframe.sums.summands.reader import read_terms
from hypframe.sums.summands.summand import Summand
from hypframe.sums.telescoping.direct_sums import INFINITE, DirectSum
from hypframe.symbolic.values import FACTORED_UP_TO, to_expr

_LONGEST_DENOMINATOR = 10_000  # monomials; each further term of the sum needs a gcd with it


def added_up(summand: sp.Expr, k: sp.Symbol, low: sp.Expr, high: sp.Expr) -> sp.Expr:
    """Between finite bounds, the summand need not be hypergeometric."""
    n = sp.Symbol("<no index>")
    bounds = range_of(low, high, n)
    first, last = bounds.ends(0)
    try:
        terms = read_terms(summand, n, k)
    except InputError:
        if first is None or last is None:
            raise
        return _side_by_side(summand, k, range(first, last + 1))
    ranges = [_indices_of(term, bounds) for term in terms]
    total = sp.S.Zero
    for term, indices in zip(terms, ranges, strict=True):
        if (value := _over_one_denominator(term, indices)) is None:
            return sp.Add(*(_side_by_side(own.shown, k, part) for own, part in zip(terms, ranges, strict=True)))
        total += term.constant * value
    return sp.factor(total) if total.is_rational_function() else total


def with_numeric_bounds(posed: PosedSum) -> PosedSum:
    """A range of a fixed length, such as n..n + 2, is moved to begin at 0."""
    summand, limits = posed.summand, list[Limit]()
    for k, low, high in posed.limits:
        if low is None or high is None or low.is_number or low.has(k) or not _is_fixed(low, high):
            limits.append(Limit(k, low, high))
            continue
        moved = {k: k + low}
        inner = [Limit(j, *(None if end is None else end.xreplace(moved) for end in own)) for j, *own in limits]
        summand, limits = summand.xreplace(moved), [*inner, Limit(k, sp.S.Zero, sp.expand(high - low))]
    return posed._replace(summand=summand, limits=limits)


def _is_fixed(low: sp.Expr, high: sp.Expr) -> bool:
    return is_linear(low, whole=True) and bool(sp.expand(high - low).is_Rational)


def with_numeric_ranges_first(posed: PosedSum) -> PosedSum:
    """Their terms are added up before the other sums are taken, unless a bound of those holds their index."""
    in_bounds = sp.Tuple(*(limit.span[1:] for limit in posed.limits)).free_symbols

    def is_numeric(limit: Limit) -> bool:
        return limit.symbol not in in_bounds and all(end.is_Rational for end in limit.span[1:])

    return posed._replace(limits=sorted(posed.limits, key=lambda limit: not is_numeric(limit)))


def _indices_of(term: Summand, bounds: Bounds) -> range:
    if (indices := DirectSum(term, bounds).indices(0)) is None:
        raise InputError(INFINITE)
    return indices


def _over_one_denominator(term: Summand, indices: range) -> sp.Expr | None:
    """None if the sum swells, and does not split into short factors."""
    total = term.plane.ring.zero
    for index in indices:
        if (value := term.at(0, index)) is None:
            raise _pole(term.plane.k_symbol, index)
        total += value
        if len(total.den) > _LONGEST_DENOMINATOR:
            return None
    if total.size() <= FACTORED_UP_TO or total.is_algebraic():
        return to_expr(total)
    (content, primes), ring = primes_of(total.num), total.ring
    if any(len(prime) > FACTORED_UP_TO for prime, _ in primes):
        return None
    above = (to_expr(Element(ring, prime, ring.unit), factored=False) ** power for prime, power in primes)
    return to_expr(Element(ring, total.den, ring.unit) ** -1 * content, times=sp.Mul(*above))


def _side_by_side(summand: sp.Expr, k: sp.Symbol, indices: range) -> sp.Expr:
    require_within("dispersion", indices.stop - indices.start, "the number of terms")
    terms = []
    for index in indices:
        terms.append(at_integers(summand, {k: sp.Integer(index)}).doit())
        if terms[-1].has(sp.nan, sp.zoo, sp.oo, -sp.oo):
            raise _pole(k, index)
    return sp.Add(*terms)


def _pole(k: sp.Symbol, index: int) -> InputError:
    return InputError(f"the summand has a pole inside the range, at {k} = {index}")
