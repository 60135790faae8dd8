"""Antidifferences of quotients of Fibonacci and Lucas numbers, such as 1/(F(k)·F(k + 2)).

Each of those numbers is linear in x = F(m) and y = F(m - 1), and Cassini's identity removes y². The denominator of an
antidifference is made of shifts of the summand's, and its numerator solves a linear system. A failure proves nothing.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import product

import sympy as sp

_NUMBERS = (sp.fibonacci, sp.lucas)
_HIGHEST_DEGREE = 8  # of a numerator
_X, _Y, _SIGN = sp.Dummy("x"), sp.Dummy("y"), sp.Dummy("sign")  # F(m), F(m - 1) and (-1)^k


def antidifference_of_quotient(summand: sp.Expr, k: sp.Symbol) -> sp.Expr | None:
    """T with T(k + 1) - T(k) = summand at all integers at which both sides have values; None if none is found."""
    above, below = sp.fraction(sp.together(summand))
    powers = below.as_powers_dict().items()
    poles: dict[sp.Expr, int] = {f: int(e) for f, e in powers if isinstance(f, _NUMBERS) and f.has(k)}
    if not poles:
        return None
    m = min((f.args[0] for f in poles), key=lambda index: index.as_coeff_Add()[0])
    numbers = [f for f in summand.atoms(*_NUMBERS) if f.has(k)]
    if not (m.diff(k).is_Integer and m.subs(k, 0).is_Integer) or any(f.args[1:] for f in numbers):
        return None
    if not all((f.args[0] - m).is_Integer for f in numbers):
        return None
    above, below = (_in_basis(part, k, m) for part in (above, below))
    if not all(part.is_polynomial(_X, _Y, _SIGN) and not part.has(k) for part in (above, below)):
        return None
    denominator = sp.Mul(*_factors_between(poles, k))
    growth = max(_degree(above) - _degree(below), 0)
    if (degree := _degree(_in_basis(denominator, k, m)) + growth) > _HIGHEST_DEGREE:
        return None
    x, y, signs = sp.fibonacci(m), sp.fibonacci(m - 1), [sp.S.One, (-1) ** k]
    terms = [s * x**i * y**j for i, j, s in product(range(degree + 1), (0, 1), signs) if i + j <= degree]
    weights = [sp.Dummy() for _ in terms]
    numerator = sp.Add(*(weight * term for weight, term in zip(weights, terms, strict=True)))
    top, bottom, next_top, next_bottom = (
        _in_basis(part.xreplace({k: index}), k, m) for index in (k, k + 1) for part in (numerator, denominator)
    )
    gap = (next_top * bottom - top * next_bottom) * below - above * bottom * next_bottom
    for solution in sp.linsolve(_coefficients(gap, k, m), weights):  # type: ignore[attr-defined]
        # The free weights belong to constants.
        chosen = (weight.xreplace(dict.fromkeys(weights, sp.S.Zero)) for weight in solution)
        return numerator.xreplace(dict(zip(weights, chosen, strict=True))) / denominator
    return None


def _degree(polynomial: sp.Expr) -> int:
    return max(map(sum, sp.Poly(polynomial, _X, _Y).monoms()))


def _in_basis(expr: sp.Expr, k: sp.Symbol, m: sp.Expr) -> sp.Expr:
    def linear(call: sp.Expr) -> sp.Expr:
        steps = sp.expand(call.args[0] - m)
        return call.func(steps + 1) * _X + call.func(steps) * _Y

    signs = (p for p in expr.atoms(sp.Pow) if p.base == -1 and p.exp.diff(k).is_Integer)
    values = {p: _SIGN ** (p.exp.diff(k) % 2) * p.subs(k, 0) for p in signs}
    return expr.xreplace(values | {f: linear(f) for f in expr.atoms(*_NUMBERS) if f.has(k)})


def _factors_between(poles: dict[sp.Expr, int], k: sp.Symbol) -> Iterator[sp.Expr]:
    """A factor of T's denominator needs a pole of the summand at or before it, and another one after it."""
    powers: dict[sp.Expr, int] = {}
    for (first, a), (last, b) in product(poles.items(), repeat=2):
        distance = sp.expand(last.args[0] - first.args[0]) / first.args[0].diff(k)
        for steps in range(int(distance)) if first.func == last.func and distance.is_Integer else ():
            factor = first.func(sp.expand(first.args[0].subs(k, k + steps)))
            powers[factor] = max(powers.get(factor, 0), min(a, b))
    return (factor**power for factor, power in powers.items())


def _coefficients(polynomial: sp.Expr, k: sp.Symbol, m: sp.Expr) -> list[sp.Expr]:
    """They all vanish exactly if it does at all k. Cassini's identity is x² - xy - y² = (-1)^(m + 1)."""
    cassini = _Y**2 + _X * _Y - _X**2 + _in_basis((-1) ** (m + 1), k, m)
    _, rest = sp.reduced(polynomial, [cassini, _SIGN**2 - 1], _Y, _X, _SIGN)  # type: ignore[attr-defined]
    return list(sp.Poly(rest, _Y, _X, _SIGN).coeffs())
