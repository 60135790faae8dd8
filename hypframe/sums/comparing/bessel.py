"""Values of Bessel functions in as few of them as their recurrences and Wronskians allow."""

from __future__ import annotations

import sympy as sp

from hypframe.symbolic.known_recurrences import POSITION, known_recurrence

_BESSEL = (sp.besseli, sp.besselj, sp.besselk, sp.bessely)


def in_few_bessel_functions(value: sp.Expr) -> sp.Expr:
    """Of each kind, the orders v and v + 1 are left, with the rational part of v in [0, 1). K and Y keep only v."""
    lowered = value.replace(lambda part: isinstance(part, _BESSEL), _in_lowest_orders)
    return lowered.replace(lambda part: isinstance(part, (sp.besselk, sp.bessely)), _by_wronskian)


def _steps(order: sp.Expr) -> int:
    return int(sp.floor(order.as_coeff_Add(rational=True)[0]))


def _in_lowest_orders(call: sp.Expr) -> sp.Expr:
    steps = _steps(call.args[0])
    known = known_recurrence(call, call.args[0] - steps)
    assert known is not None
    low, high = known.at(sp.S.Zero), known.at(sp.S.One)
    for m in range(steps) if steps >= 0 else range(-1, steps - 1, -1):
        p, q = (c.subs(POSITION, m) for c in known.coefficients)
        low, high = (high, sp.expand(p * low + q * high)) if steps > 0 else (sp.expand((high - q * low) / p), low)
    return low


def _by_wronskian(call: sp.Expr) -> sp.Expr:
    (order, z), v = call.args, call.args[0] - 1
    if _steps(order) != 1:
        return call
    if isinstance(call, sp.besselk):
        return (1 / z - sp.besseli(order, z) * sp.besselk(v, z)) / sp.besseli(v, z)
    return (sp.besselj(order, z) * sp.bessely(v, z) - 2 / (sp.pi * z)) / sp.besselj(v, z)
