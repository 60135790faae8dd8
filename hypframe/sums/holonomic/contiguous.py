"""The recurrence of a series pFq whose parameters move with an index, from the telescoper of its terms.

For a general index, the certificate vanishes at the first term, so the recurrence holds for the power series in z. It
carries over to each index and argument at which the series and the coefficients have values, by continuity.
"""

from __future__ import annotations

from itertools import permutations
from math import lcm

import sympy as sp

from hypframe.base.errors import InputError
from hypframe.sums.summands.plane import Linear, N
from hypframe.sums.summands.reader import read_terms
from hypframe.sums.summands.shapes import NeedsSections
from hypframe.sums.telescoping.creative import least_relation
from hypframe.symbolic.known_recurrences import POSITION, KnownRecurrence
from hypframe.symbolic.values import fresh_symbol, to_expr


def recurrence_of_series(call: sp.hyper, m: sp.Symbol) -> KnownRecurrence | None:
    """None unless the parameters move by integers, or by halves in pairs. At the argument 1 a series may diverge."""
    j, z = fresh_symbol("j", call), fresh_symbol("z", call)
    whole = [(b.diff(m), b.subs(m, 0)) for b in call.bq if b.has(m) and b.subs(m, 0).is_Integer]
    if call.argument.has(m) or call.argument == 1 or any(not slope.is_positive for slope, _ in whole):
        return None
    try:
        (term,) = read_terms(_rising([*call.ap], j, m) / _rising([*call.bq, sp.S.One], j, m) * z**j, m, j)
    except (InputError, NeedsSections):
        return None
    coefficients, multiplier = least_relation(term)
    *lower, lead = (to_expr(c).xreplace({z: call.argument, m: POSITION}) for c in coefficients)
    if term.plane.moved(multiplier, N, Linear(0, 0, 0)) != 0 or not lower or sp.expand(lower[0] * lead) == 0:
        return None
    poles = [int(sp.floor(-start / slope)) for slope, start in whole if start <= 0]
    weights = tuple(sp.factor(-c / lead) for c in lower)
    return KnownRecurrence(
        call.xreplace({m: POSITION}), weights, first=max(poles) + 1 if poles else None, is_special=True
    )


def period_of_series(call: sp.hyper, m: sp.Symbol) -> int:
    """On each residue class of m modulo this number, the parameters move by integers."""
    return lcm(*(slope.q for a in (*call.ap, *call.bq) if isinstance(slope := a.diff(m), sp.Rational)))


def _rising(parameters: list[sp.Expr], j: sp.Symbol, m: sp.Symbol) -> sp.Expr:
    """The product of their rising factorials. (a)_j·(a + 1/2)_j is (2a)_2j/4^j."""
    for a, b in permutations(parameters, 2):
        if b - a == sp.S.Half and not a.diff(m).is_Integer:
            parameters.remove(a)
            parameters.remove(b)
            return sp.rf(2 * a, 2 * j) / 4**j * _rising(parameters, j, m)
    return sp.Mul(*(sp.rf(a, j) for a in parameters))
