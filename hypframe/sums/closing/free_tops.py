"""Summands that jump at integers, such as binomial(-2, m - k).

With a generic t for the -2, the summand is continuous in m. At integers m and k it is continuous in t. So the sum is
the limit at t = -2 of the form for generic t and m.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable

import sympy as sp

from hypframe.forms.regions.defects import JUMPING, bottom_of, defects
from hypframe.forms.regions.region import Region
from hypframe.reading.sums import at_integers
from hypframe.symbolic.functions import QPochhammer
from hypframe.symbolic.values import fresh_symbol


def needs_integers(expr: sp.Expr, indices: Collection[sp.Symbol]) -> set[sp.Symbol]:
    """The m of binomial(-2, m - k) or rf(-n, m): if its top is a negative integer, it is no function of a generic m."""
    functions = expr.atoms(*JUMPING)
    pairs = [(_with_number_on_top(f).args[0].free_symbols, bottom_of(f).free_symbols) for f in functions]
    bases = {s for function in expr.atoms(QPochhammer) for s in function.args[1].free_symbols}
    return {s for first, last in pairs if first <= {*indices, *bases} for s in last} - {*indices}


def with_free_tops(summand: sp.Expr, jumping: Iterable[sp.Expr]) -> tuple[sp.Expr, dict[sp.Symbol, sp.Expr]]:
    """The summand with a new parameter in the first argument of these functions, and the numbers that undo that.

    No Gamma function in them then has poles that cancel, so they are continuous in their last arguments.
    """
    numbers: dict[sp.Symbol, sp.Expr] = {}
    for function in sp.ordered(jumping):
        top = fresh_symbol("t", summand)
        first, *others = (negated := _with_number_on_top(function)).args
        if isinstance(function, QPochhammer):
            numbers[top], freed = sp.S.One, function.func(top * first, *others)
        else:
            numbers[top], rest = first.as_coeff_Add()
            freed = function.func(top + rest, *others) * (1 if negated == function else (-1) ** -others[0])
        summand = sp.powsimp(summand.xreplace({function: freed}), combine="exp")
    return summand, numbers


def at_given_tops(form: sp.Expr, tops: dict[sp.Symbol, sp.Expr], region: Region) -> sp.Expr | None:
    """The limit of the form at those numbers; None unless that is its value there, in all of the region."""
    form = with_bottoms_free_of(form, tops)
    for top, number in tops.items():
        region = region.with_range(top, number, number)
    value, flaws = at_integers(form, tops), defects(form, region, lambda argument: argument.has(*tops))
    if value.has(sp.nan, sp.zoo) or any(d.jumping or any(pole & tops.keys() for pole in d.poles) for d in flaws):
        return None
    return value


def with_bottoms_free_of(form: sp.Expr, tops: Collection[sp.Symbol]) -> sp.Expr:
    """A binomial is continuous in its top alone, so these symbols leave its bottom where its symmetry allows that."""
    return form.replace(
        lambda part: isinstance(part, sp.binomial) and part.args[1].has(*tops),
        lambda part: part if (rest := part.args[0] - part.args[1]).has(*tops) else sp.binomial(part.args[0], rest),
    )


def _with_number_on_top(function: sp.Expr) -> sp.Expr:
    """binomial(m + 1, m) is binomial(-2, m) up to the sign (-1)^m, and that is how the second is read."""
    if isinstance(function, sp.binomial) and (top := sp.expand(function.args[1] - function.args[0] - 1)).is_Integer:
        return sp.binomial(top, function.args[1], evaluate=False) if top < 0 else function
    return function
