"""Conjugate terms as real functions: exp(i·t) + exp(-i·t) is 2·cos(t).

A value is split as A + i·B by identities that hold for complex values of the symbols too.
"""

from __future__ import annotations

from collections import defaultdict
from functools import reduce

import sympy as sp

from hypframe.forms.constants.zero_test import decide_zero
from hypframe.sums.infinite.constants.combinations import by_monomial
from hypframe.sums.infinite.numbers import sign_of

_Parts = tuple[sp.Expr, sp.Expr]
_LARGEST_MULTIPLE = 12  # of an angle that is written out in the single one


class LogOfOneLess(sp.Function):
    """log(1 - z) for |z| ≤ 1. Its argument has a positive real part, so two of them add up without a jump."""

    nargs = 1
    is_number = False


class _NoParts(Exception):  # noqa: N818
    """No identity splits this function."""


def without_imaginary_unit(value: sp.Expr) -> sp.Expr:
    """An equal value without i, if one is found; else the value itself."""
    if not value.has(sp.I):
        return value
    try:
        real, imaginary = _parts(value)
    except _NoParts:
        return value
    if by_monomial(imaginary, expands=True) and _reduced(imaginary) != 0:
        if not value.is_number:
            return value
        if not decide_zero(imaginary):
            return min(value, real + sp.I * imaginary, key=sp.count_ops)
    return min(real, _reduced(real), key=sp.count_ops) if real.has(sp.sin, sp.cos) else real


def _parts(value: sp.Expr) -> _Parts:
    if not value.has(sp.I):
        return value, sp.S.Zero
    if value == sp.I:
        return sp.S.Zero, sp.S.One
    if value.is_Add:
        real, imaginary = zip(*map(_parts, value.args), strict=True)
        return sp.Add(*real), sp.Add(*imaginary)
    if value.is_Mul:
        return reduce(_product, map(_parts, value.args))
    if isinstance(value, sp.Pow):
        return _of_power(value.base, value.exp)
    if isinstance(value, LogOfOneLess):
        return _of_logarithm(1 - value.args[0])
    if isinstance(value, sp.log) and value.is_number and sp.re(value.args[0]).is_positive:
        return _of_logarithm(value.args[0])
    if isinstance(value, (sp.exp, sp.sin, sp.cos, sp.sinh, sp.cosh, sp.tan, sp.cot, sp.tanh, sp.coth)):
        return _of_exponential(value)
    if isinstance(value, (sp.polygamma, sp.polylog)) and value.is_number and not value.args[0].has(sp.I):
        side = sign_of(-sp.I * value.args[1])
        upper = value if side > 0 else value.func(value.args[0], sp.conjugate(value.args[1]), evaluate=False)
        if side:
            return sp.re(upper, evaluate=False), side * sp.im(upper, evaluate=False)
    raise _NoParts


def _product(left: _Parts, right: _Parts) -> _Parts:
    return left[0] * right[0] - left[1] * right[1], left[0] * right[1] + left[1] * right[0]


def _norm(value: sp.Expr) -> sp.Expr:
    """A² + B²."""
    real, imaginary = _parts(value)
    return _reduced(real**2 + imaginary**2)


def _of_power(base: sp.Expr, exponent: sp.Expr) -> _Parts:
    real, imaginary = _parts(base)
    if exponent.is_Integer:
        norm = _norm(base) if exponent < 0 else 1
        return reduce(_product, [(real / norm, sp.sign(exponent) * imaginary / norm)] * abs(int(exponent)))
    if exponent.has(sp.I) or not (real.is_number and real.is_positive):
        raise _NoParts
    size, angle = _norm(base) ** (exponent / 2), exponent * sp.atan(imaginary / real)
    return size * sp.cos(angle), size * sp.sin(angle)


def _of_logarithm(argument: sp.Expr) -> _Parts:
    real, imaginary = _parts(argument)
    slope = sp.radsimp(imaginary / real) if argument.is_algebraic else sp.factor(imaginary / real)
    return sp.log(sp.expand(_norm(argument))) / 2, sp.atan(slope)


def _of_exponential(value: sp.Expr) -> _Parts:
    a, b = (sp.factor_terms(sp.expand(part)) for part in _parts(value.args[0]))
    if isinstance(value, sp.exp):
        return sp.exp(a) * sp.cos(b), sp.exp(a) * sp.sin(b)
    if isinstance(value, (sp.tan, sp.cot)):
        sign = 1 if isinstance(value, sp.tan) else -1
        below = sp.cosh(2 * b) + sign * sp.cos(2 * a)
        return sp.sin(2 * a) / below, sign * sp.sinh(2 * b) / below
    if isinstance(value, (sp.tanh, sp.coth)):
        below = sp.cosh(2 * a) + (sign := 1 if isinstance(value, sp.tanh) else -1) * sp.cos(2 * b)
        return sp.sinh(2 * a) / below, sign * sp.sin(2 * b) / below
    return {
        sp.sin: (sp.sin(a) * sp.cosh(b), sp.cos(a) * sp.sinh(b)),
        sp.cos: (sp.cos(a) * sp.cosh(b), -sp.sin(a) * sp.sinh(b)),
        sp.sinh: (sp.sinh(a) * sp.cos(b), sp.cosh(a) * sp.sin(b)),
        sp.cosh: (sp.cosh(a) * sp.cos(b), sp.sinh(a) * sp.sin(b)),
    }[type(value)]


def _reduced(value: sp.Expr) -> sp.Expr:
    """Over one denominator, in single angles, and with no square of a sine. Other functions are left alone."""
    others = {f: sp.Dummy() for f in value.atoms(sp.Function) if not isinstance(f, (sp.sin, sp.cos))}
    value, angles = _in_single_angles(value.xreplace(others))
    parts = [sp.expand(part) for part in sp.together(value).as_numer_denom()]
    squares = [p for p in sp.Tuple(*parts).atoms(sp.Pow) if isinstance(p.base, sp.sin) and p.exp.is_Integer]
    table = {p: p.base ** (p.exp % 2) * (1 - sp.cos(*p.base.args) ** 2) ** (p.exp // 2) for p in squares if p.exp > 1}
    above, below = (sp.expand(part.xreplace(table)) for part in parts)
    return sp.factor(above / below).xreplace(angles).xreplace({symbol: f for f, symbol in others.items()})


def _in_single_angles(value: sp.Expr) -> tuple[sp.Expr, dict[sp.Symbol, sp.Expr]]:
    """The value in the sines and cosines of symbols, and the angles that those stand for."""
    waves = {wave: wave.args[0].as_coefficients_dict() for wave in value.atoms(sp.sin, sp.cos)}
    multiples = defaultdict(list)
    for angle, c in (pair for own in waves.values() for pair in own.items()):
        multiples[angle].append(sp.S(c))
    units = {angle: abs(sp.gcd_list(own)) for angle, own in multiples.items()}
    if any(abs(c) > _LARGEST_MULTIPLE * units[angle] for angle, own in multiples.items() for c in own):
        return value, {}
    names = {angle: sp.Dummy() for angle in units}
    table = {
        wave: sp.expand_trig(wave.func(sp.Add(*(c / units[angle] * names[angle] for angle, c in own.items()))))
        for wave, own in waves.items()
    }
    return value.xreplace(table), {names[angle]: unit * angle for angle, unit in units.items()}
