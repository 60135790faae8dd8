"""Lerch's series Φ(z, m, a) = Σ z^k/(k + a)^m over k ≥ 0, in π, logarithms, ζ, polylogarithms and polygamma."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection
from fractions import Fraction
from itertools import combinations

import sympy as sp

from hypframe.sums.infinite.constants.combinations import by_monomial
from hypframe.sums.infinite.constants.real_parts import LogOfOneLess, without_imaginary_unit
from hypframe.sums.infinite.constants.relations import log_in_primes
from hypframe.sums.infinite.numbers import (
    any_root,
    canonical_base,
    integer_part,
    looks_negative,
    root_of_unity,
    turn_of,
)

_LARGEST_DENOMINATOR = 12  # up to which an offset or a root of unity is split into its residue classes
_FARTHEST_MOVE = 200  # steps of an offset; each adds a fraction
_HALF = sp.S.Half


class Lerch(sp.Function):
    """It stays as it is until all parts of a value are known. At z = m = 1 it is the constant beside H(n)."""

    nargs = 3
    is_number = False


def without_lerch(value: sp.Expr, integers: Collection[sp.Symbol]) -> sp.Expr:
    for number in value.atoms(sp.harmonic):
        a, m, *_ = *number.args, sp.S.One
        if a.is_Rational and not a.is_Integer and m.is_Integer and m > 0:
            value = value.xreplace({number: Lerch(1, m, 1) - Lerch(1, m, a + 1)})
    if not value.has(Lerch):
        return value
    value = _with_joined_sides(_at_shared_offsets(value))
    series = value.atoms(Lerch)
    bases = {own.args[0] for own in series}
    return value.xreplace({own: _named(own, integers, 1 / own.args[0] in bases) for own in series})


def _moved(z: sp.Expr, m: sp.Expr, a: sp.Expr, steps: int) -> sp.Expr:
    """Φ at a, by that at a + steps."""
    between = sp.Add(*(z**k / (a + k) ** m for k in range(min(steps, 0), max(steps, 0))))
    return z**steps * Lerch(z, m, a + steps) + (between if steps > 0 else -between)


def _at_shared_offsets(value: sp.Expr) -> sp.Expr:
    """Offsets that differ by integers become one. A number lies in (0, 1], and a parameter stays near its place."""
    classes = defaultdict(list)
    for series in value.atoms(Lerch):
        z, m, a = series.args
        a = sp.expand(a)
        classes[canonical_base(z), m, a - integer_part(a)].append((series, a))
    table: dict[Lerch, sp.Expr] = {}
    for (z, m, home), members in classes.items():
        if home.is_number and any(abs(a - home) <= _FARTHEST_MOVE for _, a in members):
            homes = [home if home != 0 else sp.S.One]
        else:
            low, high = min(int(a - home) for _, a in members), max(int(a - home) for _, a in members)
            homes = [home + j for j in dict.fromkeys((low, high, low - 1, high + 1, low - 2))]
        options = [
            {own: _moved(z, m, a, int(to - a)) if abs(to - a) <= _FARTHEST_MOVE else own for own, a in members}
            for to in homes
        ]
        table |= min(options, key=lambda option: _poles(value.xreplace(option))) if options[1:] else options[0]
    return value.xreplace(table)


def _poles(value: sp.Expr) -> int:
    return sum(sp.count_ops(sp.denom(c)) + 1 for c in by_monomial(value).values())


def _with_joined_sides(value: sp.Expr) -> sp.Expr:
    """Two series that are the halves of one over all integers give a trigonometric function."""
    for one, other in combinations(sp.ordered(value.atoms(Lerch)), 2):
        (z, m, a), (w, order, b) = one.args, other.args
        steps = sp.expand(1 - a - b)
        if order != m or not steps.is_Integer or a.is_Rational or canonical_base(z * w) != 1 or not value.has(one):
            continue
        if (whole := _over_all_integers(z, m, a)) is not None:
            mirrored = _moved(w, m, b, int(steps)).xreplace({Lerch(w, m, b + steps): (-1) ** m * z * (whole - one)})
            parts = by_monomial(value.xreplace({other: mirrored}), expands=True)
            if not any(monomial.has(one) for monomial in parts):
                value = sp.Add(*(c * monomial for monomial, c in parts.items()))
    return value


def _over_all_integers(z: sp.Expr, m: sp.Expr, a: sp.Expr) -> sp.Expr | None:
    """For z on the unit circle, where both halves converge."""
    if (angle := _angle(z)) is None:
        return None
    x, c = sp.Dummy(), sp.Dummy()
    sine, cotangent = sp.sin(sp.expand(sp.pi * a)), sp.cot(sp.expand(sp.pi * a))
    # The sum for m = 1 is π·c or π·exp(i·(π - angle)·a)/sin(πa), with c = cot(πa). Higher ones are its derivatives.
    slope = sp.S.Zero if z == 1 else sp.I * (sp.pi - angle) - sp.pi * c
    factor = c if z == 1 else sp.S.One
    for j in range(1, int(m)):
        factor = sp.expand(sp.pi * (1 + c**2) * factor.diff(c) - slope * factor) / j
    if z == 1 and m > 1:
        factor = sp.cancel(factor / (1 + c**2)) * x
    whole = integer_part(a)  # for that part, exp(i·(π - angle)) is written -1/z, without the Mod of the angle
    outside = sp.S.One if z == 1 else sp.exp(sp.I * (sp.pi - angle) * (a - whole)) * (-z) ** -whole / sine
    return sp.pi * outside * factor.xreplace({c: cotangent, x: sine**-2})


def _angle(z: sp.Expr) -> sp.Expr | None:
    """The t in [0, 2π) with z = exp(i·t), if z is written so."""
    if (turn := turn_of(z)) is not None:
        return 2 * sp.pi * turn
    sign, rest = z.as_coeff_Mul()
    if abs(sign) != 1 or not isinstance(rest, sp.exp) or (angle := sp.expand(rest.exp / sp.I)).has(sp.I):
        return None
    is_mirrored = angle.could_extract_minus_sign()
    angle = (-angle if is_mirrored else angle) + sp.pi * int(sign == -1)
    turns = sp.floor(angle / (2 * sp.pi))
    reduced = angle - 2 * sp.pi * turns if angle.is_number else sp.Mod(angle, 2 * sp.pi, evaluate=False)
    return 2 * sp.pi - reduced if is_mirrored else reduced


def _named(series: Lerch, integers: Collection[sp.Symbol], has_mirror: bool) -> sp.Expr:
    z, m, a = series.args
    if z == 1:
        return hurwitz(m, a, integers)
    turn = turn_of(z)
    if a == 1:
        return polylogarithm(m, z, has_mirror) / z
    if turn is not None and turn.denominator <= (_LARGEST_DENOMINATOR if a.is_Rational else 2):
        return _by_residues(turn, m, a)
    if isinstance(a, sp.Rational) and 0 < a < 1 and (a.q == 2 or (m == 1 and a.q <= (8 if z.is_Rational else 4))):
        return _by_roots(z, m, a, has_mirror)
    return sp.lerchphi(z, m, a)


def _by_residues(turn: Fraction, m: sp.Expr, a: sp.Expr) -> sp.Expr:
    period = turn.denominator
    parts = (sp.expand_complex(root_of_unity(turn * j)) * hurwitz(m, (a + j) / period) for j in range(period))
    return sp.Add(*parts) / period**m


def _by_roots(z: sp.Expr, m: sp.Expr, a: sp.Rational, has_mirror: bool) -> sp.Expr:
    """The sum over the q-th roots of z picks the indices p modulo q out of a polylogarithm."""
    turn = Fraction(int(looks_negative(z)), 2)
    size = any_root(z * root_of_unity(turn), a.q)
    if m == 1 and a.q == 2 and _angle(z) is None:
        return 2 * (sp.atan(size) if turn else sp.atanh(size)) / size
    roots = [size * root_of_unity((turn + j) / a.q) for j in range(a.q)]
    return a.q ** (m - 1) * sp.Add(*(polylogarithm(m, root, has_mirror) / root**a.p for root in roots))


def polylogarithm(m: sp.Expr, z: sp.Expr, has_mirror: bool = False) -> sp.Expr:
    """Li_m(z). With `has_mirror`, the series at 1/z converges too, so that an angle in z is real."""
    if z == 1:
        return hurwitz(m, sp.S.One)
    angle = _angle(z)
    if angle is not None and (has_mirror or angle.is_number):
        return _on_the_circle(m, z, angle)
    if m == 1:
        return -LogOfOneLess(z)
    if m == 3 and z == _HALF:
        return 7 * sp.zeta(3) / 8 - sp.pi**2 * sp.log(2) / 12 + sp.log(2) ** 3 / 6
    return sp.polylog(m, z, evaluate=z.is_number)


def _on_the_circle(m: sp.Expr, z: sp.Expr, angle: sp.Expr) -> sp.Expr:
    """The Fourier series of a Bernoulli polynomial is one half of it, and Clausen's function is the other."""
    turn = turn_of(z)
    if m == 1:
        return -sp.log(without_imaginary_unit(2 - z - 1 / z)) / 2 + sp.I * (sp.pi - angle) / 2
    if turn is not None and turn.denominator in (2, 3, 4, 6):
        return sp.expand_complex(z) * _by_residues(turn, m, sp.S.One)
    x = sp.Dummy()
    fourier = -((2 * sp.pi * sp.I) ** m) * sp.bernoulli(m, x).xreplace({x: angle / (2 * sp.pi)}) / sp.factorial(m)
    return (fourier + sp.polylog(m, z, evaluate=False) - (-1) ** m * sp.polylog(m, 1 / z, evaluate=False)) / 2


def hurwitz(m: sp.Expr, a: sp.Expr, integers: Collection[sp.Symbol] = ()) -> sp.Expr:
    """Φ(1, m, a)."""
    if a == 1:
        return sp.S.Zero if m == 1 else sp.zeta(m)
    if isinstance(a, sp.Rational) and 0 < a < 1 and a.q <= _LARGEST_DENOMINATOR:
        return _gauss_digamma(a) if m == 1 else _at_a_fraction(m, a)
    whole = a.xreplace({symbol: sp.Dummy(integer=True, nonnegative=True) for symbol in integers})
    if whole.is_integer and not whole.could_extract_minus_sign():
        return hurwitz(m, sp.S.One) - sp.harmonic(a - 1, *[m] * int(m != 1), evaluate=False)
    return _polygamma(m, a)


def _polygamma(m: sp.Expr, a: sp.Expr) -> sp.Expr:
    value = (-1) ** m * sp.polygamma(m - 1, a, evaluate=False) / sp.factorial(m - 1)
    return value - sp.EulerGamma if m == 1 else value


def _gauss_digamma(a: sp.Rational) -> sp.Expr:
    logs = (sp.cos(2 * sp.pi * j * a) * _log_of_sine(sp.Rational(j, a.q)) for j in range(1, (a.q + 1) // 2))
    return log_in_primes(sp.Integer(2 * a.q)) + sp.pi * sp.cot(sp.pi * a) / 2 - 2 * sp.Add(*logs)


def _log_of_sine(x: sp.Rational) -> sp.Expr:
    """With the denominators 5, 8, 10 and 12, (2·sin(πx))^2 is a power of a prime times one of a unit."""
    square = sp.expand(2 - 2 * sp.cos(2 * sp.pi * x))
    if square.is_Rational:
        return log_in_primes(square / 4) / 2
    if x.q not in _UNITS:
        return sp.log(sp.sin(sp.pi * x))
    unit, prime, powers = _UNITS[x.q]
    return (log_in_primes(sp.Integer(prime)) / 2 + powers[x.p] * sp.log(unit)) / 2 - sp.log(2)


_GOLDEN = (1 + sp.sqrt(5)) / 2
_UNITS = {
    5: (_GOLDEN, 5, {1: -1, 2: 1}),
    8: (1 + sp.sqrt(2), 2, {1: -1, 3: 1}),
    10: (_GOLDEN, 1, {1: -2, 3: 2}),
    12: (2 + sp.sqrt(3), 1, {1: -1, 5: 1}),
}


def _at_a_fraction(m: sp.Expr, a: sp.Expr) -> sp.Expr:
    """By the formulas of reflection and multiplication, which leave few independent values."""
    assert isinstance(a, sp.Rational)
    if a == _HALF:
        return (2**m - 1) * sp.zeta(m)
    whole = _over_all_integers(sp.S.One, m, a)
    assert whole is not None
    if a > _HALF:
        return whole - (-1) ** m * _at_a_fraction(m, 1 - a)
    if a.q % 4 == 2:
        return 2**m * _at_a_fraction(m, 2 * a) - _at_a_fraction(m, a + _HALF)
    if a.q in (3, 4) and m % 2:
        return ((a.q**m - (1 if a.q == 3 else 2**m)) * sp.zeta(m) + whole) / 2
    if a.q in (8, 12) and a > sp.Rational(1, 4):
        return 2**m * _at_a_fraction(m, 2 * a) - _at_a_fraction(m, a + _HALF)
    return sp.pi**2 + 8 * sp.Catalan if m == 2 and a.q == 4 else _polygamma(m, a)
