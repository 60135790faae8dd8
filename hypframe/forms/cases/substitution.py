"""A summand or a coefficient at special values of its parameters."""

from __future__ import annotations

import sympy as sp

from hypframe.forms.cases.family import Values
from hypframe.forms.regions.poles import exponent_of
from hypframe.reading.sums import at_integers
from hypframe.symbolic.functions import QPochhammer


def at_values(expr: sp.Expr, values: Values) -> sp.Expr:
    """At q = 1, q-binomials and their like have their limits."""
    for symbol in (symbol for symbol, value in values.items() if value == 1):
        expr = sp.Add(*(_towards_one(term, symbol) for term in sp.Add.make_args(expr)))
    return at_integers(expr, dict(values)).replace(lambda part: part.is_Pow or part.is_Function, _tidied)


def _towards_one(term: sp.Expr, q: sp.Symbol) -> sp.Expr:
    """1 - q^a tends to a·(1 - q), and (q^a; q)_n to (a)_n·(1 - q)^n. That is used if the powers of 1 - q cancel."""
    order, limit = sp.S.Zero, sp.S.One
    for factor in sp.Mul.make_args(term):
        base, power = factor.as_base_exp()
        if isinstance(base, QPochhammer) and (exponents := _exponents(base.args[:2], q)):
            (first, step), length = exponents, base.args[2]
            order, limit = order + power * length, limit * (step**length * sp.rf(first / step, length)) ** power
        elif base.is_Add and len(base.args) == 2 and (exponents := _exponents((-base.args[0] / base.args[1],), q)):
            order, limit = order + power, limit * (base.args[1] * exponents[0]) ** power
        else:
            limit *= factor
    return limit if sp.expand(order) == 0 else term


def _exponents(powers: tuple[sp.Expr, ...], q: sp.Symbol) -> list[sp.Expr]:
    """Those of powers of q; none if one of them is no such power."""
    found = [exponent for power in powers if (exponent := exponent_of(power, q)) is not None]
    return found if len(found) == len(powers) else []


def _tidied(part: sp.Expr) -> sp.Expr:
    if isinstance(part, QPochhammer) and part.args[1] == 1:
        first, _, length = part.args
        return (1 - first) ** length
    return part.func(*(sp.factor(a) if isinstance(a, sp.Expr) and a.is_rational_function() else a for a in part.args))
