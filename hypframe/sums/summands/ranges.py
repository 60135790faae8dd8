"""The range of a sum as half-planes. A bound such as floor(n/2) is the condition n - 2k ≥ 0."""

from __future__ import annotations

from collections.abc import Callable
from math import lcm
from typing import NamedTuple

import sympy as sp

from hypframe.base.errors import InputError
from hypframe.base.limits import require_within
from hypframe.sums.summands.plane import Linear


class Bounds(NamedTuple):
    """The points at which neither form is negative. An infinite bound has no form."""

    low: Linear | None
    high: Linear | None

    @property
    def edges(self) -> list[Linear]:
        return [edge for edge in self if edge is not None]

    def holds(self, n: int, k: int) -> bool:
        return all(edge.at(n, k) >= 0 for edge in self.edges)

    def ends(self, n: int) -> tuple[int | None, int | None]:
        """The first and the last k at this n."""
        low, high = self
        return low and -(low.at(n, 0) // low.k), high and high.at(n, 0) // -high.k


def range_of(low: sp.Expr, high: sp.Expr, n: sp.Symbol) -> Bounds:
    """A bound that is no integer admits the integers up to it."""
    if low == sp.oo or high == -sp.oo:
        raise InputError(f"a sum cannot run from {low} to {high}")
    # k ≥ low is -k ≤ -low.
    below = None if low == -sp.oo else _at_most(-low, n)
    return Bounds(below and below._replace(k=-below.k), None if high == sp.oo else _at_most(high, n))


def rounded(end: sp.Expr, rounding: Callable[[sp.Expr], sp.Expr]) -> sp.Expr:
    """A bound as an integer, where its symbols are integers."""
    return end if is_whole(end) else rounding(end)


def is_whole(end: sp.Expr) -> bool:
    """Whether it is an integer wherever its symbols are integers from 0 on, as n(n + 1)/2 and 2^n are."""
    if len(symbols := end.free_symbols) == 1 and end.is_polynomial():
        (n,) = symbols  # by Newton's interpolation, the first few values decide
        return all(end.subs(n, value).is_Integer for value in range(int(sp.degree(end, n)) + 1))
    return bool(end.xreplace({symbol: sp.Dummy(integer=True, nonnegative=True) for symbol in symbols}).is_integer)


def pieces_of(bound: sp.Expr) -> list[sp.Expr]:
    """The bounds between which a minimum or a maximum in it chooses."""
    choice = next(iter(sp.ordered(bound.atoms(sp.Min, sp.Max))), None)
    return [bound] if choice is None else [p for own in choice.args for p in pieces_of(bound.xreplace({choice: own}))]


def require_linear(bound: sp.Expr) -> None:
    if not is_straight(bound):
        raise InputError(
            f"the bound {bound} is not linear with rational coefficients, nor the floor or ceiling of that"
        )


def is_straight(bound: sp.Expr) -> bool:
    """Whether it is linear in any symbols. One floor or ceiling may stand beside integer multiples of them."""
    parts = sp.expand(bound).as_coefficients_dict() if bound not in (sp.oo, -sp.oo) else {}
    roundings = [part for part in parts if isinstance(part, (sp.floor, sp.ceiling))]
    for part in roundings:
        if len(roundings) > 1 or abs(parts[part]) != 1 or not all(sp.S(c).is_Integer for c in parts.values()):
            return False
    plain = (
        sp.expand(bound.xreplace({part: part.args[0] for part in roundings})).as_coefficients_dict() if parts else {}
    )
    return all((part.is_Symbol or part.is_Integer) and sp.S(c).is_Rational for part, c in plain.items())


def is_curved(bound: sp.Expr) -> bool:
    """Whether it is not straight. The x of floor(x) is no integer, so that bound is not straight either."""
    rounds_a_real = any(own.args[0].is_Symbol for own in bound.atoms(sp.floor, sp.ceiling))
    return bool(bound.free_symbols) and (rounds_a_real or not all(map(is_straight, pieces_of(bound))))


def _at_most(bound: sp.Expr, n: sp.Symbol) -> Linear:
    """The form of k ≤ bound. For an integer k, k ≤ floor(x) is k ≤ x, and k ≤ ceiling(p/d) is k ≤ (p + d - 1)/d."""
    roundings = bound.atoms(sp.floor, sp.ceiling)
    linear = sp.expand(bound.xreplace({part: part.args[0] for part in roundings}))
    slope, constant = sp.Rational(linear.coeff(n)), sp.Rational(linear.subs(n, 0))
    denominator = lcm(slope.q, constant.q)
    require_within("order", abs(slope.p) + denominator, "the slope of a bound")
    rounds_up = any(isinstance(part, sp.ceiling) == (sp.expand(bound).coeff(part) == 1) for part in roundings)
    return Linear(int(slope * denominator), -denominator, int(constant * denominator) + (denominator - 1) * rounds_up)
