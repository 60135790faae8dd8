"""Hypergeometric series Σ z^k·Π (a)_k/Π (b)_k with known sums. A k! is listed among the b, as (1)_k.

Any series whose parameters differ from these by integers is reduced to them. Earlier entries are preferred.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple

import sympy as sp
from sympy import Catalan, EulerGamma, asin, cos, cosh, exp, gamma, log, pi, sin, sinh, sqrt, zeta

from hypframe.algebra import Rational
from hypframe.sums.infinite.constants.lerch import Lerch, polylogarithm
from hypframe.sums.infinite.numbers import any_root, looks_negative, root_of_unity

_H = Rational(1, 2)
_HALF = sp.S.Half


class KnownSeries(NamedTuple):
    """`parameters` takes so many free ones as exact values, and `value` takes z and those in SymPy.

    Attributes:
        value: It gives None where it has no plain spelling.
        at: The only z at which the sum is known, if there is just one.
        weighted: It takes the same and an offset c, and gives the sum with the weights 1/c + ... + 1/(c + k - 1).
    """

    free: int
    parameters: Callable[..., tuple[Sequence[Any], Sequence[Any]]]
    value: Callable[..., sp.Expr | None]
    at: Rational | int | None = None
    weighted: Callable[..., sp.Expr | None] = lambda *_: None


def _root(z: sp.Expr) -> sp.Expr:
    """Either square root: it is used in even functions."""
    return sp.I * any_root(-z, 2) if looks_negative(z) else any_root(z, 2)


def _even(function: Callable[..., sp.Expr]) -> Callable[..., sp.Expr]:
    return lambda z, *free: function(_root(z), *free)


def _gammas(above: Sequence[sp.Expr], below: Sequence[sp.Expr]) -> sp.Expr | None:
    if any(x.is_Integer and x <= 0 for x in above):
        return None
    return sp.Mul(*map(gamma, above)) / sp.Mul(*map(gamma, below))


def _bessel(z: sp.Expr, b: sp.Expr) -> sp.Expr:
    """0F1(; b; z)."""
    function, r = (sp.besselj, any_root(-z, 2)) if looks_negative(z) else (sp.besseli, any_root(z, 2))
    return gamma(b) * r ** (1 - b) * function(b - 1, 2 * r)


def _error_function(z: sp.Expr) -> sp.Expr:
    """Σ (-z)^k/(k!·(2k + 1))."""
    function, r = (sp.erfi, any_root(-z, 2)) if looks_negative(z) else (sp.erf, any_root(z, 2))
    return sqrt(pi) * function(r) / (2 * r)


def _incomplete_gamma(z: sp.Expr, b: sp.Expr) -> sp.Expr | None:
    """Σ (-z)^k·b/(k!·(k + b))."""
    return None if (z.is_number and z.is_negative) or b.is_Integer else b * z**-b * sp.lowergamma(b, z)


def _exponential_integral(z: sp.Expr) -> sp.Expr:
    whole = sp.Ei(z) - log(abs(z)) if z.is_number and z.is_real else sp.Shi(z) + sp.Chi(z) - log(z)
    return (whole - EulerGamma) / z


def _cosine_integral(z: sp.Expr) -> sp.Expr:
    function, r = (sp.Ci, any_root(-z, 2)) if looks_negative(z) else (sp.Chi, any_root(z, 2))
    return (function(2 * r) - log(2 * r) - EulerGamma) / z


def _section_of_exp(period: int, residue: int, z: sp.Expr) -> sp.Expr:
    turn = Fraction(int(looks_negative(z)), 2)
    size = period * any_root(z * root_of_unity(turn), period)
    roots = [size * sp.expand_complex(root_of_unity((turn + j) / period)) for j in range(period)]
    return sp.factorial(residue) * sp.Add(*(exp(x) / x**residue for x in roots)) / period


def _section(period: int, residue: int) -> KnownSeries:
    lowers = [Rational(residue + j + 1, period) for j in range(period)]
    return KnownSeries(0, lambda: ([], lowers), partial(_section_of_exp, period, residue))


def _mean(z: sp.Expr) -> sp.Expr:
    return (1 + sqrt(1 - z)) / 2


def _odd_binomials(r: sp.Expr, a: sp.Expr) -> sp.Expr:
    power = 1 - 2 * a
    return ((1 + r) ** power - (1 - r) ** power) / (2 * r * power)


def _weighted_exp(z: sp.Expr, offset: sp.Expr) -> sp.Expr | None:
    if offset != 1:
        return None
    rest = log(abs(z)) - sp.Ei(-z) if z.is_number and z.is_real else log(z) + sp.expint(1, z)
    return exp(z) * (EulerGamma + rest)


def _weighted_binomial(z: sp.Expr, a: sp.Expr, offset: sp.Expr) -> sp.Expr | None:
    """At the offset a, it is the derivative of the series in a."""
    if offset == a:
        return -log(1 - z) * (1 - z) ** -a
    return (2 * log(_mean(z)) - log(1 - z)) / sqrt(1 - z) if a == _HALF and offset == 1 else None


def _central_dilogarithm(z: sp.Expr) -> sp.Expr:
    """Σ binomial(2k, k)·(z/4)^k/k² over k ≥ 1, divided by its first term."""
    return (4 * polylogarithm(sp.Integer(2), 1 - _mean(z)) - 2 * log(_mean(z)) ** 2) / z


def _weighted_central_logarithm(z: sp.Expr, offset: sp.Expr) -> sp.Expr | None:
    """From Σ H(k)·binomial(2k, k)·(z/4)^k/k = 2·Li_2((1 - s)/(1 + s)), with s = sqrt(1 - z)."""
    if offset != 1:
        return None
    return 4 * polylogarithm(sp.Integer(2), (1 - sqrt(1 - z)) / (1 + sqrt(1 - z))) / z - _central_dilogarithm(z)


def _digamma_step(low: sp.Expr, high: sp.Expr) -> sp.Expr:
    """ψ(high) - ψ(low)."""
    return sp.nan if any(x.is_Integer and x <= 0 for x in (low, high)) else Lerch(1, 1, low) - Lerch(1, 1, high)


def _gauss(_: sp.Expr, a: sp.Expr, b: sp.Expr, c: sp.Expr) -> sp.Expr | None:
    return _gammas([c, c - a - b], [c - a, c - b])


def _dixon(_: sp.Expr, a: sp.Expr, b: sp.Expr, c: sp.Expr) -> sp.Expr | None:
    half = 1 + a / 2
    return _gammas([half, 1 + a - b, 1 + a - c, half - b - c], [1 + a, half - b, half - c, 1 + a - b - c])


def _watson(_: sp.Expr, a: sp.Expr, b: sp.Expr, c: sp.Expr) -> sp.Expr | None:
    above = [_HALF, c + _HALF, (a + b + 1) / 2, c + (1 - a - b) / 2]
    return _gammas(above, [(a + 1) / 2, (b + 1) / 2, c + (1 - a) / 2, c + (1 - b) / 2])


def _whipple(_: sp.Expr, e: sp.Expr, a: sp.Expr, c: sp.Expr) -> sp.Expr | None:
    f = 2 * c + 1 - e
    quotient = _gammas([e, f], [(a + e) / 2, (a + f) / 2, (1 - a + e) / 2, (1 - a + f) / 2])
    return None if quotient is None else pi * 2 ** (1 - 2 * c) * quotient


def _dougall(_: sp.Expr, a: sp.Expr, b: sp.Expr, c: sp.Expr, d: sp.Expr) -> sp.Expr | None:
    s = 1 + a
    return _gammas([s - b, s - c, s - d, s - b - c - d], [s, s - b - c, s - b - d, s - c - d])


def _ramanujan(s: Rational, slope: int, start: int, z: Rational, value: sp.Expr) -> KnownSeries:
    """Σ (slope·k + start)·z^k·(1/2)_k·(s)_k·(1 - s)_k/k!³ is value/π."""
    return _fixed([_H, s, 1 - s, Rational(start, slope) + 1], [1, 1, 1, Rational(start, slope)], value / start / pi, z)


def _fixed(uppers: Sequence[Any], lowers: Sequence[Any], value: Any, at: Rational | int | None = None) -> KnownSeries:
    return KnownSeries(0, lambda: (uppers, lowers), value if at is None else lambda _: value, at)


_ENTIRE = [
    _fixed([], [1], exp)._replace(weighted=_weighted_exp),
    _fixed([], [1, _H], _even(lambda r: cosh(2 * r))),
    _fixed([], [1, 3 * _H], _even(lambda r: sinh(2 * r) / (2 * r))),
    *(_section(period, residue) for period in range(3, 7) for residue in range(period)),
    _fixed([_H], [1, 3 * _H], lambda z: _error_function(-z)),
    _fixed([], [3 * _H], lambda z: exp(z) * _error_function(z)),
    _fixed([1], [2, 2], _exponential_integral),
    _fixed([_H], [1, 3 * _H, 3 * _H], _even(lambda r: sp.Shi(2 * r) / (2 * r))),
    _fixed([1], [2, 2, 3 * _H], _cosine_integral),
    KnownSeries(1, lambda b: ([], [1, b]), _bessel),
    KnownSeries(1, lambda b: ([b], [1, b + 1]), lambda z, b: _incomplete_gamma(-z, b)),
    KnownSeries(1, lambda b: ([], [b + 1]), lambda z, b: (value := _incomplete_gamma(z, b)) and exp(z) * value),
    KnownSeries(1, lambda a: ([a], [1, 2 * a]), lambda z, a: exp(z / 2) * _bessel(z**2 / 16, a + _HALF)),
    KnownSeries(1, lambda a: ([a + _H], [1, a + 1, 2 * a + 1]), lambda z, a: _bessel(z / 4, a + 1) ** 2),
    KnownSeries(
        1,
        lambda a: ([a + _H], [1, a + 1, 2 * a]),
        lambda z, a: _bessel(z / 4, a) * _bessel(z / 4, a + 1),
    ),
]

_IN_THE_DISC = [
    KnownSeries(1, lambda a: ([a], [1]), lambda z, a: sp.nan if z == 1 else (1 - z) ** -a, weighted=_weighted_binomial),
    _fixed([_H, _H], [1, 3 * _H], _even(lambda r: asin(r) / r)),
    _fixed([1, 3 * _H], [2, 2], lambda z: -4 * log(_mean(z)) / z)._replace(weighted=_weighted_central_logarithm),
    _fixed([1, 1, 3 * _H], [2, 2, 2], _central_dilogarithm),
    _fixed([1], [3 * _H], _even(lambda r: asin(r) / (r * sqrt(1 - r**2)))),
    _fixed([1, 1], [2, 3 * _H], _even(lambda r: (asin(r) / r) ** 2)),
    KnownSeries(
        1, lambda a: ([a, a + _H], [1, _H]), _even(lambda r, a: ((1 + r) ** (-2 * a) + (1 - r) ** (-2 * a)) / 2)
    ),
    KnownSeries(1, lambda a: ([a, a + _H], [1, 3 * _H]), _even(_odd_binomials)),
    KnownSeries(1, lambda a: ([a, a + _H], [1, 2 * a + 1]), lambda z, a: _mean(z) ** (-2 * a)),
    KnownSeries(1, lambda a: ([a, a + _H], [1, 2 * a]), lambda z, a: _mean(z) ** (1 - 2 * a) / sqrt(1 - z)),
    KnownSeries(1, lambda a: ([a, -a], [1, _H]), _even(lambda r, a: cos(2 * a * asin(r)))),
    KnownSeries(
        1,
        lambda a: ([a, 1 - a], [1, 3 * _H]),
        _even(lambda r, a: sin((2 * a - 1) * asin(r)) / ((2 * a - 1) * r)),
    ),
]

_AT_ONE_POINT = [
    _fixed([1, 1, 1], [2, 2, 3 * _H], 4 * zeta(3) / 5, Rational(-1, 4)),
    _fixed([1, 1, 1], [2, 2, 3 * _H], pi**2 * log(2) / 2 - 7 * zeta(3) / 4, 1),
    _fixed([1, 1, 1, 1], [2, 2, 2, 3 * _H], 17 * pi**4 / 1620, Rational(1, 4)),
    _fixed([1, _H], [3 * _H, 3 * _H], 2 * Catalan, 1),
    _fixed([1, _H], [3 * _H, 3 * _H], (8 * Catalan - pi * log(2 + sqrt(3))) / 3, Rational(1, 4)),
    _fixed([_H, _H, _H], [1, 1, 3 * _H], 4 * Catalan / pi, 1),
    _ramanujan(_H, 6, 1, Rational(1, 4), sp.Integer(4)),
    _ramanujan(_H, 42, 5, Rational(1, 64), sp.Integer(16)),
    _ramanujan(_H / 2, 20, 3, Rational(-1, 4), sp.Integer(8)),
    _ramanujan(_H / 2, 26390, 1103, Rational(1, 99**4), 9801 / sqrt(8)),
    _ramanujan(_H / 3, 545140134, 13591409, Rational(-1, 53360**3), 426880 * sqrt(10005)),
    KnownSeries(2, lambda a, c: ([a + 1, 1], [2, c + 1]), lambda _, a, c: c / a * _digamma_step(c - a, c), 1),
    KnownSeries(
        2,
        lambda b, a: ([a - 1, b, b], [1, b + 1, b + 1]),
        lambda _, b, a: b**2 * gamma(b) * gamma(2 - a) / gamma(b + 2 - a) * _digamma_step(b, b + 2 - a),
        1,
    ),
    # Gauss's theorem, first where the duplication formula takes out its Gamma functions.
    KnownSeries(1, lambda a: ([a, a + _H], [1, _H]), lambda _, a: 2 ** (-2 * a - 1), 1),
    KnownSeries(1, lambda a: ([a, a + _H], [1, 3 * _H]), lambda _, a: 2 ** (-2 * a) / (1 - 2 * a), 1),
    KnownSeries(3, lambda c, a, b: ([a, b], [1, c]), lambda z, c, a, b: _gauss(z, a, b, c), 1),
    # Kummer's theorem, Gauss's second, and Bailey's.
    KnownSeries(
        2,
        lambda a, b: ([a, b], [1, 1 + a - b]),
        lambda _, a, b: _gammas([1 + a - b, 1 + a / 2], [1 + a, 1 + a / 2 - b]),
        -1,
    ),
    KnownSeries(
        2,
        lambda a, b: ([a, b], [1, (a + b + 1) / 2]),
        lambda _, a, b: _gammas([_HALF, (a + b + 1) / 2], [(a + 1) / 2, (b + 1) / 2]),
        _H,
    ),
    KnownSeries(
        2,
        lambda c, a: ([a, 1 - a], [1, c]),
        lambda _, c, a: _gammas([c / 2, (c + 1) / 2], [(c + a) / 2, (c - a + 1) / 2]),
        _H,
    ),
    KnownSeries(3, lambda a, b, c: ([a, b, c], [1, 1 + a - b, 1 + a - c]), _dixon, 1),
    KnownSeries(3, lambda a, b, c: ([a, b, c], [1, (a + b + 1) / 2, 2 * c]), _watson, 1),
    KnownSeries(3, lambda e, a, c: ([a, 1 - a, c], [1, e, 2 * c + 1 - e]), _whipple, 1),
    KnownSeries(
        3,
        lambda a, b, c: ([a, 1 + a / 2, b, c], [1, a / 2, 1 + a - b, 1 + a - c]),
        lambda _, a, b, c: _gammas([1 + a - b, 1 + a - c], [1 + a, 1 + a - b - c]),
        -1,
    ),
    KnownSeries(
        4, lambda a, b, c, d: ([a, 1 + a / 2, b, c, d], [1, a / 2, 1 + a - b, 1 + a - c, 1 + a - d]), _dougall, 1
    ),
]

_ELLIPTIC = [
    _fixed([_H, _H], [1, 1], lambda z: 2 * sp.elliptic_k(z) / pi),
    _fixed([-_H, _H], [1, 1], lambda z: 2 * sp.elliptic_e(z) / pi),
    _fixed([_H, _H, _H], [1, 1, 1], lambda z: (2 * sp.elliptic_k(1 - _mean(z)) / pi) ** 2),
]

KNOWN_SERIES = [*_ENTIRE, *_IN_THE_DISC, *_AT_ONE_POINT, *_ELLIPTIC]
