"""Shorter spellings for the products of Gamma values and sines that the residue classes of an interlacing bring.

The constants of the classes are often equal. In these spellings they cancel, with no arithmetic in a large field.
"""

from __future__ import annotations

from collections import Counter
from itertools import product
from math import lcm

import sympy as sp

_MULTIPLES = (2, 3, 5, 7)  # in Gauss's formula


def with_joined_factors(constant: sp.Expr) -> sp.Expr:
    """An equal value."""
    terms = (_with_joined_roots(_with_joined_sines(_with_joined_gammas(t))) for t in sp.Add.make_args(constant))
    return sp.Add(*terms)


def _whole_powers(term: sp.Expr, function: type[sp.Function], unit: sp.Expr) -> tuple[Counter[sp.Expr], sp.Expr]:
    """The exponent of function(unit·a) for each rational a between 0 and 1, and the other factors."""
    exponents: Counter[sp.Expr] = Counter()
    others = []
    for factor in sp.Mul.make_args(term):
        base, exponent = factor.as_base_exp()
        if isinstance(base, function) and exponent.is_Integer and (a := base.args[0] / unit).is_Rational and 0 < a < 1:
            exponents[a] += int(exponent)
        else:
            others.append(factor)
    return exponents, sp.Mul(*others)


def _with_joined_gammas(term: sp.Expr) -> sp.Expr:
    """By Gauss, Γ(a)·Γ(a + 1/m)···Γ(a + (m - 1)/m) = (2π)^((m - 1)/2)·m^(1/2 - m·a)·Γ(m·a)."""
    exponents, rest = _whole_powers(term, sp.gamma, sp.S.One)
    for m, a, sign in product(_MULTIPLES, sorted(exponents), (1, -1)):
        run = [a + sp.Rational(k, m) for k in range(m)]
        if all(sign * exponents[own] > 0 for own in run):
            exponents.subtract(dict.fromkeys(run, sign))
            joined = (2 * sp.pi) ** sp.Rational(m - 1, 2) * m ** (sp.S.Half - m * a) * sp.gamma(m * a)
            return _with_joined_gammas(rest * joined**sign * sp.Mul(*(sp.gamma(b) ** e for b, e in exponents.items())))
    return term


def _with_joined_sines(term: sp.Expr) -> sp.Expr:
    """sin(π·k/N)² is (2 - ζ^k - ζ^-k)/4 for ζ = exp(2πi/N). So a product has a rational square, or it is left."""
    exponents, rest = _whole_powers(term, sp.sin, sp.pi)
    if len(exponents) < 2:
        return term
    order, z = lcm(*(int(sp.denom(a)) for a in exponents)), sp.Dummy()
    modulus = sp.Poly(sp.cyclotomic_poly(order, z), z)
    above = below = sp.Poly(1, z)
    for a, exponent in exponents.items():
        square = sp.Poly((2 - z ** (a * order) - z ** (order - a * order)) / 4, z) ** abs(exponent)
        above, below = (above * square % modulus, below) if exponent > 0 else (above, below * square % modulus)
    quotient = above.LC() / below.LC()
    return rest * sp.sqrt(quotient) if (above - below * quotient).is_zero else term


def _with_joined_roots(term: sp.Expr) -> sp.Expr:
    """Such as sqrt(2 - sqrt(2))·sqrt(2 + sqrt(2)), which SymPy writes for sines."""

    def is_nested_root(factor: sp.Expr) -> bool:
        base, exponent = factor.as_base_exp()
        return bool(base.is_Add and base.is_number and abs(exponent) == sp.S.Half and base.is_positive)

    roots, others = sp.sift(sp.Mul.make_args(term), is_nested_root, binary=True)
    powers = [root.as_base_exp() for root in roots]
    above, below = (sp.expand(sp.Mul(*(b for b, e in powers if sign * e > 0))) for sign in (1, -1))
    return sp.Mul(*others) * sp.sqrt(above / below) if roots and (above / below).is_Rational else term
