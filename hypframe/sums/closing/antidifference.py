"""Indefinite sums: a T with T(k + 1) - T(k) = f(k). Where the summand is free of n, a sum is a difference of two."""

from __future__ import annotations

from itertools import count
from typing import NamedTuple

import sympy as sp

from hypframe.algebra.difference.sequences import first_regular_index
from hypframe.base.errors import HypframeError, InputError
from hypframe.forms.constants.zero_test import decide_zero
from hypframe.forms.writing.powers import at_index, with_joined_powers
from hypframe.recurrences.closing.stages import solve
from hypframe.sums.closing.posing import InOneIndex
from hypframe.sums.summands.ranges import range_of, rounded
from hypframe.sums.summands.reader import read_terms
from hypframe.sums.telescoping.creative import least_relation
from hypframe.symbolic.finite_values import finite_value, gaps_of
from hypframe.symbolic.harmonic import NESTED_SUMS
from hypframe.symbolic.printing import plain
from hypframe.symbolic.values import fresh_symbol, to_expr


class Closed(NamedTuple):
    """The sum equals the form for n ≥ start."""

    form: sp.Expr
    start: int


def gosper_term(summand: sp.Expr, k: sp.Symbol) -> sp.Expr | None:
    """The rational multiple T of the summand, if there is one that is right at all k ≥ 0 where it has values."""
    try:
        terms = read_terms(summand, fresh_symbol("N", summand, k), k)
    except InputError:
        return None
    if len(terms) != 1 or len((relation := least_relation(terms[0])).coefficients) != 1:
        return None
    certificate = to_expr(relation.multiplier / relation.coefficients[0] / terms[0].rational)
    rational, rest = sp.sift(sp.Mul.make_args(summand), lambda f: bool(f.is_rational_function(k)), binary=True)
    T = sp.factor(sp.Mul(*rational) * certificate) * sp.Mul(*rest)
    # Across an edge, the summand need not follow its ratio.
    crossings = {-edge.constant // edge.k for edge in terms[0].edges() if edge.k}
    steps = [j for crossing in crossings for j in (crossing - 1, crossing) if j >= 0]
    gaps = (T.subs(k, j + 1) - T.subs(k, j) - summand.subs(k, j) for j in steps)
    return with_joined_powers(T) if all(gap.has(sp.nan, sp.zoo) or decide_zero(gap) for gap in gaps) else None


def rational_between(summand: sp.Expr, k: sp.Symbol, low: sp.Expr, high: sp.Expr) -> sp.Expr | None:
    """For any bounds, if the summand is rational and its sums are harmonic ones; else None."""
    n = fresh_symbol("N", summand, k, low, high)
    if not summand.is_rational_function(k) or summand.has(*low.free_symbols, *high.free_symbols):
        return None
    first = first_regular(summand, k)
    # The terms before the lower bound have a form of their own, which has a value where there are none.
    up_to, before = _partial_sum(summand, k, first, n), _partial_sum(summand.subs(k, k - 1), k, first + 1, n)
    if up_to is None or before is None or up_to.form.has(sp.Sum):
        return None
    return up_to.form.subs(n, high) - before.form.subs(n, low)


def as_difference(posed: InOneIndex) -> Closed | None:
    """T(high + 1) - T(low), if the summand is a function of k + slope·n and both bounds rise in that."""
    summand, k, low, high, n, *_ = posed
    slope = next((s for s in (0, 1, -1) if not summand.xreplace({k: k - s * n}).has(n)), None)
    if slope is None or sp.Tuple(low, high).has(sp.oo, -sp.oo, sp.Min, sp.Max):
        return None
    summand, low, high = summand.xreplace({k: k - slope * n}), low + slope * n, high + slope * n
    if low.is_Integer and (steps := high - n).is_Integer and steps != 0 and low >= steps:
        # A form without sums is plainest if it is written at n itself, and a sum mostly if it keeps its summand.
        at_n = _difference(summand.xreplace({k: k + steps}), k, low - steps, n, n)
        if at_n is not None and not at_n.form.has(sp.Sum, *NESTED_SUMS):
            return at_n
        forms = filter(None, (_difference(summand, k, low, high, n), at_n))
        return min(forms, key=lambda own: len(plain(own.form)), default=None)
    return _difference(summand, k, low, high, n)


def _difference(summand: sp.Expr, k: sp.Symbol, low: sp.Expr, high: sp.Expr, n: sp.Symbol) -> Closed | None:
    limits, index = range_of(low, high, n), fresh_symbol("N", summand, k, n)
    assert limits.low and limits.high
    rise_of_low, rise_of_high = (sp.Rational(-edge.n, edge.k) for edge in limits.edges)
    if not 0 <= rise_of_low < rise_of_high:
        return None
    first = first_regular(summand, k) if rise_of_low else limits.ends(0)[0] or 0
    if (partial := _partial_sum(summand, k, first, index)) is None:
        return None

    def holds(at: int) -> bool:
        before, last = (end or 0 for end in limits.ends(at))
        return last >= max(before - 1, partial.start) and (not rise_of_low or before - 1 >= partial.start)

    # A floor can make the range empty once more, but not after a whole period of both bounds.
    period = limits.low.k * -limits.high.k
    start = next(at for at in count() if all(map(holds, range(at, at + period))))
    earlier = at_index(partial.form, index, rounded(low, sp.ceiling) - 1) if rise_of_low else 0
    return Closed(at_index(partial.form, index, rounded(high, sp.floor)) - earlier, start)


def _partial_sum(summand: sp.Expr, k: sp.Symbol, first: int, n: sp.Symbol) -> Closed | None:
    """The sum from `first` to n, as `rsolve` writes it. Its terms begin at 0 where they can, as a user's would."""
    T = sp.Function(fresh_symbol("T", summand, n).name)
    at_zero = finite_value(summand, k, 0) if first == 0 else None
    initial = {first - 1: 0} if at_zero is None else {0: at_zero}
    try:
        solved = solve(T(n) - T(n - 1) - summand.xreplace({k: n}), T(n), initial, False, False)
    except HypframeError:  # the sum's own recurrence then decides
        return None
    return Closed(solved.forms[0], solved.start)


def first_regular(summand: sp.Expr, k: sp.Symbol) -> int:
    """The least index from 0 on after which the summand has a value, or else never gains one."""
    poles = [-1]
    try:
        terms = read_terms(summand, fresh_symbol("N", summand, k), k)
    except InputError:
        return max([-1, *gaps_of(summand, k, 0)]) + 1
    for term in terms:
        axis = term.plane.k_axis([term.rational])
        crossings = [-edge.constant // edge.k + 1 for edge in term.edges() if edge.k]
        settled = max([first_regular_index([axis(term.rational.denominator)], 0), *crossings])
        poles += [k for k in range(settled) if term.at(0, k) is None]
    return max(poles) + 1
