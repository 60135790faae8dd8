"""Finding what is periodic in the index, and writing it as a list of values."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from math import lcm

import sympy as sp

from hypframe.base.limits import require_within
from hypframe.symbolic.periodic import Periodic

_WAVES = (sp.sin, sp.cos, sp.tan, sp.cot, sp.exp)
_LONGEST_WAVE = 24  # a slower wave is cheaper as a sine than as a list


def with_periodic_atoms(expr: sp.Expr, n: sp.Symbol) -> sp.Expr:
    """The expression with each periodic part as a `Periodic`, and each floor as its argument less one."""
    if not expr.has(n) or expr.is_Symbol or isinstance(expr, (sp.Sum, sp.Product, sp.RootSum)):
        return expr
    if expr.is_Add or expr.is_Mul or (isinstance(expr, sp.Pow) and expr.exp.is_Integer):
        return expr.func(*(with_periodic_atoms(argument, n) for argument in expr.args))
    if (values := _values(expr, n)) is not None:
        return listed(values, n)
    if isinstance(expr, (sp.floor, sp.ceiling)) and (values := _values(expr - expr.args[0], n)) is not None:
        return expr.args[0] + listed(values, n)
    if isinstance(expr, sp.Piecewise):
        return _by_cases(expr, n)
    if isinstance(expr, sp.Pow) and not expr.base.has(n):
        return _power(expr.base, expr.exp, n)
    return expr


def listed(values: Sequence[sp.Expr | int], n: sp.Symbol) -> sp.Expr:
    """With the least period."""
    period = next(p for p in range(1, len(values) + 1) if list(values) == list(values[:p]) * (len(values) // p))
    return Periodic(tuple(values[:period]), n) if period > 1 else sp.sympify(values[0])


def period_of(expressions: Iterable[sp.Expr], n: sp.Symbol) -> int:
    period = lcm(
        *(len(atom.args[0].args) for expr in expressions for atom in expr.atoms(Periodic) if atom.args[1] == n)
    )
    require_within("order", period, "the period of the coefficients")
    return period


def on_residue(expr: sp.Expr, n: sp.Symbol, residue: int) -> sp.Expr:
    """With the values that the periodic atoms have at an index."""
    return expr.xreplace({atom: atom.func(atom.args[0], residue) for atom in expr.atoms(Periodic) if atom.args[1] == n})


def _values(expr: sp.Expr, n: sp.Symbol) -> list[sp.Expr] | None:
    """One period, if the index drops out of the expression on each residue class."""
    period, quotient = _possible_period(expr, n), sp.Dummy(integer=True)
    if period is None:
        return None
    values = []
    expr = expr.replace(
        lambda part: isinstance(part, sp.Pow) and part.base == sp.I, lambda part: (-1) ** (part.exp / 2)
    )
    for residue in range(period):
        value = _expanded_inside(expr.subs(n, period * quotient + residue))
        if value.has(quotient, sp.nan, sp.zoo):
            return None
        require_within("order", period, "the period of a term")
        values.append(value)
    return values


def _expanded_inside(expr: sp.Expr) -> sp.Expr:
    if expr.is_Atom:
        return expr
    rebuilt = expr.func(*map(_expanded_inside, expr.args))
    return sp.expand(rebuilt, deep=False) if isinstance(rebuilt, sp.Expr) and rebuilt.is_polynomial() else rebuilt


def _possible_period(expr: sp.Expr, n: sp.Symbol) -> int | None:
    moduli = []
    for part in sp.preorder_traversal(expr):
        if not part.has(n) or not isinstance(part, sp.Expr):
            continue
        if isinstance(part, sp.Mod) and part.args[1].is_Integer:
            moduli.append(abs(int(part.args[1])))
        elif isinstance(part, Periodic):
            moduli.append(len(part.args[0].args))
        elif isinstance(part, (sp.floor, sp.ceiling)):
            moduli.append(1)
        elif (isinstance(part, _WAVES) and part.has(sp.pi)) or (isinstance(part, sp.Pow) and part.base in (-1, sp.I)):
            moduli.append(4 if isinstance(part, sp.Pow) and part.base == sp.I else 2)
    period = lcm(*moduli) * lcm(*(number.q for number in expr.atoms(sp.Rational)))
    return period if moduli and (period <= 2 * _LONGEST_WAVE or not expr.has(*_WAVES)) else None


def _power(base: sp.Expr, exponent: sp.Expr, n: sp.Symbol) -> sp.Expr:
    """The sign of the base, and the periodic terms of the exponent, are split off."""
    if (
        base != -1
        and base.could_extract_minus_sign()
        and (base.is_number or exponent.subs(n, sp.Dummy(integer=True)).is_integer)
    ):
        return with_periodic_atoms((-1) ** exponent, n) * _power(-base, exponent, n)
    terms = sp.Add.make_args(sp.expand(with_periodic_atoms(exponent, n)))
    periodic = sp.Add(*(term for term in terms if term.has(Periodic)))
    values = _values(base**periodic, n) if periodic else None
    return base**exponent if values is None else base ** (sp.Add(*terms) - periodic) * listed(values, n)


def _by_cases(cases: sp.Piecewise, n: sp.Symbol) -> sp.Expr:
    """Cases by residue are a sum, with a factor that is 1 on one residue and 0 on the others."""
    choice = _values(sp.Piecewise(*((k, test) for k, (_, test) in enumerate(cases.args))), n)
    if choice is None:
        return cases
    values = [with_periodic_atoms(value, n) for value, _ in cases.args]
    return sp.Add(*(value * listed([int(c == k) for c in choice], n) for k, value in enumerate(values)))
