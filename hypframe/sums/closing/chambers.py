"""Sums over a polytope that depends on several integers, as in Σ Min(i, j) over i ≤ m and j ≤ n.

The summand is cut into pieces without steps. One index after the other is summed out by an antidifference, for each
choice of its greatest lower and its least upper bound. What remains is a formula on each chamber of the integers.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple, TypeAlias

import sympy as sp
from sympy.logic.boolalg import Boolean

from hypframe.base.errors import UndecidedError
from hypframe.forms.regions.region import Region, is_linear
from hypframe.reading.sums import Limit
from hypframe.sums.closing.any_bounds import collected, difference_of_ends
from hypframe.sums.closing.integer_symbols import in_limits, without_minus_signs

_STEPS = (sp.Abs, sp.sign, sp.Heaviside, sp.KroneckerDelta, sp.Min, sp.Max, sp.core.relational.Relational)
_THIN = 2  # hyperplanes, on which the formula of a neighbouring chamber is tried


class _Piece(NamedTuple):
    """The value on the region, and 0 elsewhere."""

    value: sp.Expr
    region: Region


class _Fork(NamedTuple):
    form: sp.Expr
    otherwise: _Cases
    if_negative: _Cases


_Cases: TypeAlias = "sp.Expr | _Fork"


def compared_symbols(summand: sp.Expr, limits: Sequence[Limit]) -> set[sp.Symbol]:
    """The free symbols in the bounds, and those that a step compares with an index."""
    indices = {limit.symbol for limit in limits}
    return in_limits(limits).union(*(s.free_symbols for s in summand.atoms(*_STEPS) if s.has(*indices))) - indices


def by_chambers(summand: sp.Expr, limits: Sequence[Limit]) -> sp.Expr:
    """Right for all integers, where those in the bounds are not negative. Lower bounds often may be."""
    by_symbols = sp.sift(
        sp.Add.make_args(sp.expand_mul(summand)), lambda term: frozenset(compared_symbols(term, limits))
    )
    if len(by_symbols) > 1:  # each set of symbols has chambers of its own
        return sp.Add(*(by_chambers(sp.Add(*terms), limits) for terms in by_symbols.values()))
    indices, symbols = {limit.symbol for limit in limits}, compared_symbols(summand, limits)
    above, below = (sp.Tuple(*(limit.span[i] for limit in limits)).free_symbols - indices for i in (2, 1))
    try:
        return _on_domain(summand, limits, Region.of(symbols).where(*sp.ordered(above)))
    except UndecidedError:
        if below <= above:
            raise
    return _on_domain(summand, limits, Region.of(symbols).where(*sp.ordered(above | below)))


def _on_domain(summand: sp.Expr, limits: Sequence[Limit], domain: Region) -> sp.Expr:
    indices = [limit.symbol for limit in limits]
    pieces = []
    whole = [summand, *(bound for limit in limits for bound in limit.span[1:])]
    for (value, *bounds), region in _without_steps(whole, Region(domain.symbols | {*indices}, domain.conditions)):
        pieces.append(_Piece(value, region.with_ranges(zip(indices, bounds[::2], bounds[1::2], strict=True))))
    for k in indices:
        pieces = [new for piece in pieces if piece.value != 0 for new in _summed(piece, k)]
    return sp.Piecewise(*_listed(_chambers(pieces, domain), domain, []))


def _without_steps(exprs: list[sp.Expr], region: Region) -> Iterator[tuple[list[sp.Expr], Region]]:
    steps = (s for s in sp.ordered(sp.Tuple(*exprs).atoms(*_STEPS)) if s.free_symbols & region.symbols)
    if (step := next((s for s in steps if not sp.Tuple(*s.args).has(*_STEPS)), None)) is None:
        yield exprs, region
        return
    is_unary = isinstance(step, (sp.Abs, sp.sign, sp.Heaviside))
    form = sp.expand(step.args[0] - (0 if is_unary else step.args[1])).as_content_primitive()[1]
    if not (is_linear(form, whole=True) and form.free_symbols <= region.symbols):
        raise UndecidedError(f"{step} is no step at a linear form in integers")
    below, on, above = (_at_sign(step, sign) for sign in (-1, 0, 1))
    parts = [(below, [-form - 1]), (on, [form, -form]), (above, [form - 1])]
    if on in (below, above):
        parts = [(below, [-form]), parts[2]] if on == below else [parts[0], (above, [form])]
    for value, conditions in parts:
        if not (own := region.where(*conditions)).is_empty():
            yield from _without_steps([expr.xreplace({step: value}) for expr in exprs], own)


def _at_sign(step: sp.Expr, sign: int) -> sp.Expr:
    """Its value where its first argument, less the second if it compares two, has this sign."""
    first, *others = step.args
    if isinstance(step, (sp.Min, sp.Max)):
        return step.func(first if (sign < 0) == isinstance(step, sp.Min) else others[0], *others[1:])
    if isinstance(step, sp.Abs):
        return -first if sign < 0 else first
    return step.func(sp.Integer(sign), *(others if isinstance(step, (sp.sign, sp.Heaviside)) else [sp.S.Zero]))


def _summed(piece: _Piece, k: sp.Symbol) -> Iterator[_Piece]:
    conditions = list(dict.fromkeys(map(sp.expand, piece.region.conditions)))
    if any(c.has(k) and not (is_linear(c, whole=True) and abs(c.coeff(k)) == 1) for c in conditions):
        raise UndecidedError(f"with several symbols in the bounds, those of {k} need integer coefficients")
    lows, highs = ([k - c * side for c in conditions if c.coeff(k) == side] for side in (1, -1))
    rest = Region(piece.region.symbols - {k}, tuple(c for c in conditions if not c.has(k)))
    if not (lows and highs) and not piece.region.is_empty():
        raise UndecidedError(f"the sum over {k} has infinitely many terms")
    for (i, low), (j, high) in product(enumerate(lows), enumerate(highs)):
        # Of equal bounds, the first one counts.
        region = rest.where(*(low - own - int(m < i) for m, own in enumerate(lows)), high - low)
        region = region.where(*(own - high - int(m < j) for m, own in enumerate(highs)))
        if not region.is_empty():
            yield _Piece(_between(piece.value, k, low, high, region), region)


def _between(value: sp.Expr, k: sp.Symbol, low: sp.Expr, high: sp.Expr, region: Region) -> sp.Expr:
    if region.implies(low - high):
        return value.subs(k, low)
    return difference_of_ends(value, Limit(k, low, high), {*region.symbols}, region.implies)


def _chambers(pieces: Sequence[_Piece], region: Region) -> _Cases:
    met = [piece for piece in pieces if not region.where(*piece.region.conditions).is_empty()]
    form = next((c for piece in met for c in piece.region.conditions if not region.implies(c)), None)
    if form is None:
        return collected(sp.Add(*(piece.value for piece in met)), region.symbols)
    sides = region.where(form), region.where_negative(form)
    cases = [_chambers(met, side) for side in sides]
    for own, other, side in zip(cases, cases[::-1], sides, strict=True):
        if _agree(own, other, side):
            return other
    return _Fork(form, *cases)


def _agree(left: _Cases, right: _Cases, region: Region) -> bool:
    """Whether that shows on the few hyperplanes that cover the region, or on all of it."""
    if region.is_empty():
        return True
    if isinstance(left, _Fork):
        form, otherwise, if_negative = left
        return _agree(right, otherwise, region.where(form)) and _agree(right, if_negative, region.where_negative(form))
    if isinstance(right, _Fork):
        return _agree(right, left, region)
    if sp.expand(left - right) == 0:
        return True
    slices = [{symbol: value} for symbol, value in region.slices(region.symbols, most=_THIN)]
    return bool(slices) and all(_agree(left.subs(at), right.subs(at), region.substituted(at)) for at in slices)


def _listed(cases: _Cases, domain: Region, passed: list[sp.Expr]) -> list[tuple[sp.Expr, Boolean]]:
    """Each case leaves out the tests that the earlier cases, or its other tests, make needless."""
    if isinstance(cases, _Fork):
        return [*_listed(cases.otherwise, domain, [*passed, cases.form]), *_listed(cases.if_negative, domain, passed)]
    needed = list(passed)
    for form in passed:
        if domain.where(*(own for own in needed if own != form)).implies(form):
            needed.remove(form)
    return [(cases, sp.And(*(sp.Le(*without_minus_signs(-form)) for form in needed)))]
