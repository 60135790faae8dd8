"""The leading terms of classical series whose degree or order grows.

The first four are polynomials of the degree m. Their terms come from the singularities of their generating functions,
by Darboux's method or at saddle points; see chapters 13, 15 and 18 of the NIST Digital Library of Mathematical
Functions. Each term is right if no other one outgrows it.
"""

from __future__ import annotations

import sympy as sp

from hypframe.special.series import MovingSeries, slope
from hypframe.symbolic.values import to_expr

_HALF = sp.S.Half


def polynomial_terms(series: MovingSeries, n: sp.Symbol) -> list[sp.Expr]:
    """Empty unless the series is a polynomial of Hermite, Laguerre, Gegenbauer, Meixner or Jacobi, of degree n + c."""
    ending = [top for top in series.ending_tops() if slope(top) == -1]
    if len(ending) != 1 or any(map(slope, series.bottoms)) or series.kind not in ((2, 0), (1, 1), (2, 1)):
        return []
    m, z, others = to_expr(-ending[0], [n]), to_expr(series.argument), [top for top in series.tops if top != ending[0]]
    if not series.bottoms:
        return _hermite(m, n, z) if series.is_quadratic else []
    c = to_expr(series.bottoms[0])
    if not others:
        return _gegenbauer(m, n, c - _HALF, z) if series.is_quadratic else _laguerre(n, c, z)
    if slope(others[0]) == 1:
        return _jacobi(m, n, c - 1, to_expr(others[0] + ending[0]) - c, z)
    return [] if slope(others[0]) else _meixner(m, n, to_expr(others[0]), c, z)


def _hermite(m: sp.Expr, n: sp.Symbol, z: sp.Expr) -> list[sp.Expr]:
    """The exponential generating function is exp(t + z·t²/4)."""
    roots = (sign * sp.sqrt(z / 2) for sign in (1, -1))
    return [s**m * m ** (m / 2) * sp.exp(sp.sqrt(n) / s - m / 2 - 1 / (2 * z)) / sp.sqrt(2) for s in roots]


def _laguerre(n: sp.Symbol, c: sp.Expr, z: sp.Expr) -> list[sp.Expr]:
    front, roots = sp.gamma(c) * n ** ((_HALF - c) / 2) / (2 * sp.sqrt(sp.pi)), (sp.sqrt(-z), -sp.sqrt(-z))
    return [front * w ** (_HALF - c) * sp.exp(z / 2 + 2 * w * sp.sqrt(n)) for w in roots]


def _gegenbauer(m: sp.Expr, n: sp.Symbol, order: sp.Expr, z: sp.Expr) -> list[sp.Expr]:
    """Times (2·order)_m/m!, its generating function is ((1 - a·t)·(1 - b·t))^-order, with a and b = 1 ± sqrt(z)."""
    front, roots = 2 ** (2 * order - 1) * sp.gamma(order + _HALF) / sp.sqrt(sp.pi), (1 + sp.sqrt(z), 1 - sp.sqrt(z))
    return [front * a**m * n**-order * sp.expand(sp.radsimp(1 - b / a)) ** -order for a, b in (roots, roots[::-1])]


def _meixner(m: sp.Expr, n: sp.Symbol, b: sp.Expr, c: sp.Expr, z: sp.Expr) -> list[sp.Expr]:
    """Times (c)_m/m!, its generating function is (1 - t)^(b - c)·(1 - (1 - z)·t)^-b."""
    return [
        sp.gamma(c) / sp.gamma(c - b) * z**-b * n**-b,
        sp.gamma(c) / sp.gamma(b) * (z / (z - 1)) ** (b - c) * (1 - z) ** m * n ** (b - c),
    ]


def _jacobi(m: sp.Expr, n: sp.Symbol, alpha: sp.Expr, beta: sp.Expr, z: sp.Expr) -> list[sp.Expr]:
    front = sp.gamma(alpha + 1) * 2 ** (alpha + beta) * n ** (-alpha - _HALF) / sp.sqrt(sp.pi)
    roots = [1 - 2 * z + sign * 2 * sp.sqrt(z**2 - z) for sign in (1, -1)]
    return [front * a**m * (1 - b) ** (-alpha - _HALF) * (1 + b) ** (-beta - _HALF) for a, b in (roots, roots[::-1])]


def is_minimal(series: MovingSeries) -> bool:
    """Whether it is a 2F1 that falls behind all other solutions of its recurrence.

    By Pincherle's theorem that is so where its continued fraction converges to it, as Gauss's does for z < 1.
    """
    if series.kind != (2, 1) or not series.argument.is_rational():
        return False
    slopes, z = tuple(map(slope, series.parameters)), to_expr(series.argument)
    return bool(z < 1 if slopes in ((1, 1), (1, 1, 2)) else slopes == (0, 0, 1) and z < _HALF)


def logarithmic_value(series: MovingSeries, index: int) -> sp.Expr | None:
    """Of a 2F1 whose coefficient of z^k is a proper rational function of k, with poles at multiples of 1/2."""
    *tops, c, z = (
        to_expr(own.substitute([series.ring(index)])) for own in (*series.uppers, *series.bottoms, series.argument)
    )
    for a, b in (tops, tops[::-1]):
        if a.is_Integer and (count := c - b).is_Integer and 0 < a <= count and (2 * b).is_Integer and b > 0:
            front = sp.rf(b, count) / sp.factorial(a - 1) / sp.factorial(count - 1)
            residues = ((-1) ** j * sp.binomial(count - 1, j) * sp.rf(1 - b - j, a - 1) for j in range(int(count)))
            return sp.expand(front * sp.Add(*(residue * _lerch(z, b + j) for j, residue in enumerate(residues))))
    return None


def _lerch(z: sp.Expr, shift: sp.Expr) -> sp.Expr:
    """Σ z^k/(k + shift), continued to all z < 1."""
    steps, root = int(sp.ceiling(shift)) - 1, sp.sqrt(abs(z))
    if shift.is_Integer:
        first = -sp.log(1 - z) / z
    else:
        first = (2 * sp.atan(root) if z < 0 else sp.log(sp.radsimp((1 + root) / (1 - root)))) / root
    return (first - sp.Add(*(z**k / (k + shift - steps) for k in range(steps)))) / z**steps


def is_bessel(series: MovingSeries) -> bool:
    """Then it tends to 1."""
    return series.kind == (0, 1) and slope(series.bottoms[0]) > 0 and series.argument.is_rational()


def bessel_value(series: MovingSeries, index: int) -> sp.Expr:
    """In two Bessel functions of low order, or in elementary ones."""
    b, z = to_expr(series.bottoms[0].substitute([series.ring(index)])), to_expr(series.argument)
    x, function, sign = 2 * sp.sqrt(abs(z)), (sp.besseli if z > 0 else sp.besselj), sp.sign(z)
    if b.is_Rational and sp.denom(b) == 2 and b > 0:
        waves = (sp.cosh(x).rewrite(sp.exp), sp.sinh(x).rewrite(sp.exp)) if z > 0 else (sp.cos(x), sp.sin(x))
        lowest, values = -_HALF, [sp.sqrt(2 / (sp.pi * x)) * wave for wave in waves]
    else:
        lowest = b - 1 - (max(int(sp.floor(b - 1)), 0) if b.is_Rational else 0)
        values = [function(lowest + k, x) for k in range(2)]
    for k in range(1, int(b - 1 - lowest)):
        values.append(sp.expand(sign * (values[-2] - 2 * (lowest + k) / x * values[-1])))
    return sp.gamma(b) * (x / 2) ** (1 - b) * values[int(b - 1 - lowest)]
