"""The power series that solves p·f' + q·f = r for polynomials p, q and r, in closed form.

The solutions are one particular solution plus the multiples of h = exp(-∫q/p). So one coefficient of the series tells
which of them it is. Each polynomial under a root or a logarithm is 1 at z = 0, so principal branches are right there.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable
from typing import NamedTuple

import sympy as sp
from sympy.integrals.rationaltools import ratint_ratpart
from sympy.polys.polytools import div
from sympy.solvers.solveset import linsolve


class _Integral(NamedTuple):
    """rational + arcs + Σ weight·log(polynomial). The arcs are arc tangents that are 0 at z = 0."""

    rational: sp.Expr
    arcs: sp.Expr
    logs: dict[sp.Expr, sp.Expr]  # the weight of each irreducible polynomial, which is z or has the constant term 1


def solved_series(
    p: sp.Expr, q: sp.Expr, r: sp.Expr, z: sp.Symbol, coefficient: Callable[[int], sp.Expr]
) -> sp.Expr | None:
    """For the series with these coefficients. None if that needs an integral that is not one of a rational function."""
    if p == 0:
        return r / q
    if (exponent := _integral(-q / p, z)) is None:
        return None
    order, is_regular = exponent.logs.get(z, sp.S.Zero), sp.denom(sp.cancel(exponent.rational)).subs(z, 0) != 0
    h, transcendental = _exponential(exponent, z, is_regular), sp.S.Zero
    if r == 0:
        rational: sp.Expr | None = sp.S.Zero
    elif not h.is_rational_function(z):
        rational = _rational_solution(p, q, r, z, exponent)
    elif (varied := _integral(r / (p * h), z)) is not None and z not in varied.logs:  # variation of the constant
        rational = h * varied.rational
        transcendental = h * sp.Add(varied.arcs, *(c * sp.log(own) for own, c in varied.logs.items()))
    else:
        return None
    if rational is None or not (is_regular and order.is_Integer):  # then no multiple of h is a Laurent series
        return rational
    # h begins with z^order, and the transcendental part after that.
    wanted = coefficient(int(order)) if order >= 0 else sp.S.Zero
    return rational + transcendental + sp.factor(wanted - _laurent_coefficient(rational, z, int(order))) * h


def _integral(function: sp.Expr, z: sp.Symbol) -> _Integral | None:
    """None if it needs the single roots of a polynomial of a degree above 2."""
    above, below = (sp.Poly(part, z, field=True) for part in sp.fraction(sp.cancel(function)))
    whole, rest = div(above, below)
    rational, simple = ratint_ratpart(rest, below, z) if rest else (sp.S.Zero, sp.S.Zero)
    above, below = (sp.Poly(part, z, field=True) for part in sp.fraction(sp.cancel(simple)))
    arcs, logs = sp.S.Zero, {}
    for factor, _ in below.factor_list()[1]:
        prime = factor * (1 / (factor.TC() or factor.LC()))
        numerator = (above * div(below, prime)[0].invert(prime)).rem(prime)
        weight, left = (sp.factor(part.as_expr()) for part in div(numerator, prime.diff()))
        if weight != 0:
            logs[prime.as_expr()] = weight
        if left != 0 and prime.degree() > 2:
            return None
        if left != 0:
            root = sp.sqrt(sp.factor(prime.discriminant()))
            arcs += 2 * left / root * sp.atanh(root * z / (2 + prime.nth(1) * z))
    polynomial = sp.Add(*(c * z ** (j + 1) / (j + 1) for (j,), c in whole.terms()))
    return _Integral(rational + polynomial, arcs, logs)


def _exponential(exponent: _Integral, z: sp.Symbol, is_regular: bool) -> sp.Expr:
    """If it `is_regular` at 0, this is a power of z times a series that begins with 1."""
    rational = sp.cancel(exponent.rational)
    rational = sp.cancel(rational - rational.subs(z, 0)) if is_regular else rational
    bases = defaultdict(list)
    for base, weight in exponent.logs.items():
        bases[weight].append(base)
    powers = []
    for weight, own in bases.items():
        is_joined = not weight.is_Integer and z not in own and sp.degree(sp.Mul(*own), z) == 2
        powers += [sp.expand(sp.Mul(*own)) ** weight] if is_joined else [base**weight for base in own]
    plain = sp.expand(rational) if rational.is_polynomial(z) else sp.factor(rational)
    return sp.Mul(sp.exp(plain + exponent.arcs), *powers)


def _rational_solution(p: sp.Expr, q: sp.Expr, r: sp.Expr, z: sp.Symbol, exponent: _Integral) -> sp.Expr | None:
    """At a pole, or at infinity, either the leading terms of p·f' and q·f cancel, or one of them matches that of r.

    They cancel only if f has the same order there as h.
    """
    poles = [base ** -int(weight) for base, weight in exponent.logs.items() if weight.is_Integer and weight < 0]
    below = sp.Mul(p, *poles)
    at_infinity = sp.Add(*(weight * sp.degree(base, z) for base, weight in exponent.logs.items()))
    matching = sp.degree(r, z) - max(sp.degree(p, z) - 1, sp.degree(q, z))
    degree = sp.degree(below, z) + max(matching, at_infinity if at_infinity.is_Integer else 0, 0)
    unknowns = sp.symbols(f"c:{degree + 1}", cls=sp.Dummy)
    above = sp.Add(*(c * z**j for j, c in enumerate(unknowns)))
    gap = p * (above.diff(z) * below - above * below.diff(z)) + q * above * below - r * below**2
    for values in linsolve(sp.Poly(gap, z).coeffs(), unknowns):  # there is at most one, since h is not rational
        return sp.factor(above.xreplace(dict(zip(unknowns, values, strict=True))) / below)
    return None


def _laurent_coefficient(function: sp.Expr, z: sp.Symbol, power: int) -> sp.Expr:
    """That of z^power in a rational function."""
    above, below = (sp.Poly(part, z, field=True) for part in sp.fraction(sp.cancel(function)))
    (pole,) = below.monoms()[-1]
    unit, _ = div(below, sp.Poly(z**pole, z))
    if not above or (place := power + pole) < 0:
        return sp.S.Zero
    return (above * unit.invert(sp.Poly(z ** (place + 1), z))).nth(place)
