"""When a relation between principal roots holds for all values of their symbols, if it holds at one.

Write each radicand as a part of constant phase times an indefinite part B. Parts of constant phase
stay off the cut, or on it, so their roots are continuous. A root of B jumps, but all roots of one
B are powers of one function, and coprime B enter no relation together.
"""

from __future__ import annotations

from itertools import combinations
from math import gcd
from typing import NamedTuple

import sympy as sp


class _Indefinite(NamedTuple):
    """phase·Π factor^exponent, where the assumptions fix the sign of no factor."""

    phase: sp.Expr
    powers: frozenset[tuple[sp.Expr, sp.Expr]]


def have_one_branch(values: sp.Basic) -> bool:
    """Whether the radicals in these values can be related in one way only."""
    parts = {part for radical in _radicals(values) if (part := _indefinite_part(radical.base)).powers}
    for part in parts:
        # Factoring cannot see how a factor with a radical inside is related to others.
        inner = {_indefinite_part(radical.base) for factor, _ in part.powers for radical in _radicals(factor)}
        if inner and parts - inner - {part}:
            return False
    pairs = ((f, g) for left, right in combinations(parts, 2) for f, _ in left.powers for g, _ in right.powers)
    return all(sp.gcd(f, g, extension=True).is_number for f, g in pairs)


def may_be_root_of_a_power(radicand: sp.Expr, index: int) -> bool:
    """Whether the root may be like sqrt(B²), which is B on one side and -B on the other."""
    powers = _indefinite_part(radicand).powers
    if any(_radicals(factor) or not exponent.is_Integer for factor, exponent in powers):
        return True
    return bool(powers) and gcd(index, *(int(exponent) for _, exponent in powers)) > 1


def _radicals(values: sp.Basic) -> list[sp.Pow]:
    return [power for power in values.atoms(sp.Pow) if not power.exp.is_Integer and not power.base.is_number]


def _indefinite_part(radicand: sp.Expr) -> _Indefinite:
    phase, powers = sp.S.One, {}
    for factor, exponent in sp.factor(radicand, extension=True).as_powers_dict().items():
        if factor.is_number:
            phase *= sp.sign(factor**exponent)
        elif factor.is_nonpositive:
            phase *= sp.S.NegativeOne**exponent
        elif not factor.is_nonnegative:
            powers[factor] = sp.S.One * exponent
    return _Indefinite(phase, frozenset(powers.items()))
