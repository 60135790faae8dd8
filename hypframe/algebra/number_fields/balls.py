"""Complex balls: numbers with an error bound that arithmetic carries along.

A ball that lies across a branch cut or a jump gets an image that holds the values on both sides.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cmp_to_key, reduce
from math import prod
from typing import Any, TypeAlias

from flint import acb, acb_poly, arb, ctx, fmpq, fmpq_poly

from hypframe.base.locking import exclusive

# FLINT's complex ball. Its stubs lack most of the special functions.
Ball: TypeAlias = Any

UNKNOWN: Ball = acb("nan")

_TERMS_AT_ONE = 1000
_TIE = 2.0**-60  # real parts count as equal if they differ by this share of the distance of two roots


@contextmanager
def working_digits(digits: int) -> Iterator[None]:
    """Compute balls to this precision. FLINT has one precision for the whole process."""
    with exclusive(), ctx.workdps(digits):
        yield


def rational_ball(numerator: int, denominator: int = 1) -> Ball:
    return acb(fmpq(numerator, denominator))


def decimal_ball(real: str, imaginary: str) -> Ball:
    return acb(arb(real), arb(imaginary))


def short_bound(point: Ball, direction: int) -> fmpq:
    """A fraction with few digits on one side of a real point: below it for the direction -1, and above for 1."""
    mantissa, exponent = map(int, point.man_exp())
    dropped = max(mantissa.bit_length() - 24, 0)
    return ((mantissa >> dropped) + (direction > 0)) * fmpq(2) ** (exponent + dropped)


def rational_roots(coefficients: Sequence[fmpq]) -> list[Ball]:
    """The complex roots of a polynomial over Q, given from the constant term up, with repetitions."""
    roots: Any = fmpq_poly(list(coefficients)).complex_roots()
    return [root for root, multiplicity in roots for _ in range(multiplicity)]


def simple_roots(coefficients: Sequence[Ball]) -> list[Ball]:
    """The same for balls; unknown unless the roots can be told apart at this precision."""
    if coefficients[0].is_zero():
        return [acb(0), *simple_roots(coefficients[1:])]
    try:
        return list(acb_poly(list(coefficients)).roots(tol=arb(2) ** -(ctx.prec // 2), maxprec=4 * ctx.prec))
    except ValueError:
        return [UNKNOWN] * (len(coefficients) - 1)


def in_order(roots: Sequence[Ball]) -> list[Ball]:
    """By real part, then by imaginary part. Ties are relative, so the order does not change with the precision."""

    def compare(left: Ball, right: Ball) -> int:
        gap = left.mid() - right.mid()
        decisive = gap.real if abs(gap.real) > abs(gap) * _TIE else gap.imag
        return 1 if decisive.mid() > 0 else -1

    return sorted(roots, key=cmp_to_key(compare))


def union(balls: Sequence[Ball]) -> Ball:
    return reduce(lambda left, right: left.union(right), balls) if balls else UNKNOWN


def hypergeometric_ball(
    uppers: Sequence[Ball], lowers: Sequence[Ball], z: Ball, differences: Mapping[str, int]
) -> Ball:
    """pFq, continued as mpmath continues it. The divergent 2F0 stands for its Borel sum, which is Tricomi's U.

    Balls cannot tell that a difference of parameters is an integer. Those of a - b, a - c, b - c and a + b - c that
    are one are given, with the keys "ab", "ac", "bc" and "abc".
    """
    if (len(uppers), len(lowers)) == (2, 0):
        a, b = uppers
        return (-1 / z) ** a * (-1 / z).hypgeom_u(a, acb(1 + differences["ab"]) if differences else 1 + a - b)
    if (len(uppers), len(lowers)) == (2, 1):
        return z.hypgeom_2f1(*uppers, *lowers, **dict.fromkeys(differences, True))
    if len(uppers) == len(lowers) + 1 > 2 and z == 1:
        return _sum_at_one(uppers, [*lowers, acb(1)])
    return z.hypgeom(list(uppers), list(lowers))


def _sum_at_one(uppers: Sequence[Ball], lowers: Sequence[Ball]) -> Ball:
    """Only to a few digits, where the excess s is small.

    For k ≥ 2·|p| and each parameter p, the logarithm of the k-th ratio is at most -(s + 1)/k + Σ|p|²/k².
    """
    excess, squares = (sum(lowers) - sum(uppers)).real - 1, sum(abs(p) ** 2 for p in (*uppers, *lowers))
    if not (excess > 0 and 4 * squares < _TERMS_AT_ONE**2):
        return UNKNOWN
    total, term = acb(0), acb(1)
    for k in range(_TERMS_AT_ONE):
        total, term = total + term, term * prod(a + k for a in uppers) / prod(b + k for b in lowers)
    tail = arb(0, (abs(term) * (arb(squares) / (_TERMS_AT_ONE - 1)).exp() * (1 + _TERMS_AT_ONE / excess)).upper())
    return total + acb(tail, tail)


def _harmonic(z: Ball, order: Ball = 1) -> Ball:
    if order == 1:
        return (z + 1).digamma() + arb.const_euler()
    return order.zeta() - order.zeta(z + 1)


def _binomial(top: Ball, bottom: Ball) -> Ball:
    if bottom.is_exact() and bottom.contains_integer() and bottom.real < 0:
        return acb(0)
    return (top - bottom + 1).rising(bottom) * (bottom + 1).rgamma()


def _floor(z: Ball) -> Ball:
    return acb(z.real.floor(), z.imag.floor())


def _real(function: Callable[..., Any]) -> Callable[..., Ball]:
    """A function of real balls alone."""
    return lambda *zs: acb(function(*(z.real for z in zs))) if all(z.imag.is_zero() for z in zs) else UNKNOWN


def _method(name: str) -> Callable[..., Ball]:
    """FLINT takes the parameters of a special function after its argument, and SymPy before it."""
    return lambda *zs: getattr(zs[-1], name)(*zs[:-1])


def _of_reciprocal(name: str) -> Callable[[Ball], Ball]:
    return lambda z: getattr(1 / z, name)()


_SAME_NAME = (
    *("exp", "log", "sin", "cos", "tan", "cot", "sec", "csc", "sinh", "cosh", "tanh", "coth", "sech", "csch"),
    *("asin", "acos", "atan", "asinh", "acosh", "atanh", "gamma", "erf", "erfc", "erfi", "li", "expint"),
    *("conjugate", "polygamma", "polylog", "elliptic_k"),
)
_RECIPROCAL = {"acot": "atan", "asec": "acos", "acsc": "asin", "acoth": "atanh", "asech": "acosh", "acsch": "asinh"}
_OTHER_NAME = {
    **{f"bessel{kind}": f"bessel_{kind}" for kind in "ijky"},
    "airyai": "airy_ai",
    "airybi": "airy_bi",
    "Ei": "ei",
    "Si": "si",
    "Ci": "ci",
    "loggamma": "lgamma",
    "uppergamma": "gamma_upper",
    "lowergamma": "gamma_lower",
    "sign": "sgn",
}

# Constants and functions by their names in SymPy, with its branches.
FUNCTIONS: dict[str, Callable[..., Ball]] = {
    **{name: _method(name) for name in _SAME_NAME},
    **{name: _method(own) for name, own in _OTHER_NAME.items()},
    **{name: _of_reciprocal(own) for name, own in _RECIPROCAL.items()},
    "ImaginaryUnit": lambda: acb(0, 1),
    "Pi": lambda: acb(arb.pi()),
    "Exp1": lambda: acb(arb.const_e()),
    "EulerGamma": lambda: acb(arb.const_euler()),
    "Catalan": lambda: acb(arb.const_catalan()),
    "GoldenRatio": lambda: acb((1 + arb(5).sqrt()) / 2),
    "Abs": lambda z: acb(abs(z)),
    "re": lambda z: acb(z.real),
    "im": lambda z: acb(z.imag),
    "arg": lambda z: acb(z.arg()),
    "floor": _floor,
    "ceiling": lambda z: -_floor(-z),
    "Mod": _real(lambda a, b: a - b * (a / b).floor()),
    "Max": _real(lambda *xs: reduce(lambda a, b: a.max(b), xs)),
    "Min": _real(lambda *xs: reduce(lambda a, b: a.min(b), xs)),
    "factorial": lambda z: (z + 1).gamma(),
    "binomial": _binomial,
    "RisingFactorial": lambda z, count: z.rising(count),
    "FallingFactorial": lambda z, count: (z - count + 1).rising(count),
    "catalan": lambda z: _binomial(2 * z, z) / (z + 1),
    "harmonic": _harmonic,
    "zeta": lambda s, *shift: s.zeta(*shift),
    "LambertW": lambda z, *branch: UNKNOWN if branch else z.lambertw(),
    "elliptic_e": lambda *zs: UNKNOWN if len(zs) > 1 else zs[0].elliptic_e(),
}
