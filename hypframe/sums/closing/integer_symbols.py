"""Symbols that stand for integers, but that a proof has treated as generic parameters.

That happens to the bottoms of binomials, to the further symbols in the bounds of a sum, and to the outer indices of
an inner one. The result carries over to the integers where the summand and the form are continuous in them.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Sequence

import sympy as sp

from hypframe.forms.regions.defects import JUMPING, Defect, bottom_of, defects
from hypframe.forms.regions.region import Region, is_linear
from hypframe.reading.sums import Limit
from hypframe.symbolic.functions import QPochhammer


def inside(limits: Sequence[Limit], integers: Iterable[sp.Symbol] = ()) -> Region:
    """Each index within its bounds. The symbols in those, and the further integers, are not negative."""
    region = Region.of({*integers, *in_limits(limits)} - {limit.symbol for limit in limits}, least=0)
    for limit in limits:
        region = region.with_range(*limit.span)
    return region


def in_limits(limits: Sequence[Limit]) -> set[sp.Symbol]:
    return {symbol for limit in limits for part in limit.span for symbol in part.free_symbols}


def in_bottoms(summand: sp.Expr) -> set[sp.Symbol]:
    """The symbols in the bottoms of binomials. Those of q-binomials are in q-factorials below the bar alone."""
    bottoms = {symbol for binomial in summand.atoms(sp.binomial) for symbol in binomial.args[1].free_symbols}
    below, above = set[sp.Symbol](), set[sp.Symbol]()
    for base, power in summand.as_powers_dict().items():
        if is_q_factorial(base):
            (below if sp.S(power).is_negative else above).update(base.args[2].free_symbols)
    return bottoms | (below - above)


def jumps(expr: sp.Expr, region: Region, generic: Collection[sp.Symbol]) -> Iterator[tuple[sp.Expr, Region]]:
    """The factors whose values at integers are not their limits in the generic symbols, and where that shows."""
    if any(bottom_of(function).has(*generic) for function in expr.atoms(*JUMPING)):
        found = defects(expr, region, lambda argument: argument.has(*generic))
        yield from ((defect.jumping, defect.region) for defect in found if defect.jumping and defect.misleads)


def defects_of_form(
    form: sp.Expr, summand: sp.Expr, limit: Limit, generic: Collection[sp.Symbol], index: sp.Expr
) -> Iterator[Defect]:
    """Those at which the sum has a value and a range. It was proved with the linear form `index` as an integer."""
    k, low, high = limit.span
    region = inside([], {*generic, *index.free_symbols, *in_limits([limit])} - {k}).where(high - low)
    symbol = min(index.free_symbols, key=str, default=None)

    def moves(argument: sp.Expr) -> bool:
        rest = argument if symbol is None else argument - index * argument.diff(symbol) / index.diff(symbol)
        return sp.expand(rest).has(*generic, *index.free_symbols)

    terms = defects(summand, region.with_range(k, low, high))
    infinite = [defect.region for defect in terms if defect.poles]
    for defect in defects(form, region, moves):
        parts = [defect.region]
        for poles in infinite:
            parts = [rest for part in parts for rest in part.outside(poles, k)]
        yield from (defect._replace(region=part) for part in parts)


def natural_bounds(summand: sp.Expr, limit: Limit, integers: set[sp.Symbol]) -> tuple[list[sp.Expr], list[sp.Expr]]:
    """Lower and upper bounds beyond which the summand is zero, if those symbols are integers and not negative."""
    k, powers = limit.symbol, summand.as_powers_dict()

    def bounds(conditions: list[sp.Expr]) -> tuple[list[sp.Expr], list[sp.Expr]]:
        linear = [
            c for c in map(sp.expand, conditions) if c.free_symbols <= {k, *integers} and is_linear(c, whole=True)
        ]
        ordered = sorted(set(linear), key=sp.default_sort_key)
        return [k - c for c in ordered if c.coeff(k) == 1], [c + k for c in ordered if c.coeff(k) == -1]

    # The summand is zero where one of the conditions is negative.
    binomials = [base for base, power in powers.items() if isinstance(base, sp.binomial) and power.is_positive]
    below = [f for f, power in powers.items() if power.is_negative and (is_q_factorial(f) or f.func == sp.factorial)]
    conditions = [function.args[-1] for function in (*binomials, *below)]
    ranges = [inside([limit._replace(low=low)], summand.free_symbols) for low in (limit.low, *bounds(conditions)[0])]
    for top, bottom in (binomial.args for binomial in binomials):
        conditions += [top - bottom] * any(region.implies(top) for region in ranges)
    return bounds(conditions)


def from_first_terms(summand: sp.Expr, limits: Sequence[Limit], counts: set[sp.Symbol]) -> list[Limit]:
    """Each lower bound is raised past terms that are zero, if the `counts` are integers from 0 on.

    With binomial(j, m) in the summand, j = 0..k becomes j = m..k, and then k = 0..n becomes k = m..n.
    """
    raised: list[Limit] = []
    for depth, limit in enumerate(limits, 1):
        k, low, high = limit.span
        lengths = [sp.expand(own.span[2] - own.span[1]) for own in raised]
        starts = [k - length for length in lengths if length.coeff(k) == 1 and is_linear(length, whole=True)]
        starts += natural_bounds(summand, limit, counts)[0]
        region = inside(limits[depth:], counts)
        later = (s for s in starts if s.has(*counts) and s.free_symbols <= counts and region.implies(s - low))
        raised.append(limit if limit.low is None else Limit(k, next(later, low), high))
    return raised


def without_minus_signs(form: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """The two sides of an inequality, as (n + 1, m) for n - m + 1."""
    left = sp.Add(*(term for term in sp.Add.make_args(sp.expand(form)) if not term.could_extract_minus_sign()))
    return left, sp.expand(left - form)


def is_q_factorial(function: sp.Expr) -> bool:
    return isinstance(function, QPochhammer) and function.args[0] == function.args[1]
