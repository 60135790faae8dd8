"""Series of terms z^k·p(k)·(k + a)^(-s), for a polynomial p and an s that is no integer, in ζ and its kin."""

from __future__ import annotations

import sympy as sp

from hypframe.sums.infinite.limits.convergence import Assuming, vanishing
from hypframe.sums.infinite.limits.expansions import Rate, Scale
from hypframe.sums.infinite.limits.limit import FormLimit
from hypframe.sums.infinite.numbers import canonical_base
from hypframe.sums.infinite.partial_sums import require_values

_MOST_TERMS = 50  # that are added or taken off, to begin at an offset in (0, 1]


def dirichlet_series(term: sp.Expr, k: sp.Symbol, low: int, assuming: Assuming) -> FormLimit | None:
    """None for another term, or for one whose series converges nowhere."""
    constant, moving = term.as_independent(k, as_Add=False)
    z, polynomial, lines = sp.S.One, sp.S.One, dict[sp.Expr, sp.Expr]()
    for factor in sp.Mul.make_args(moving):
        base, exponent = factor.as_base_exp()
        if not base.has(k) and not exponent.diff(k).has(k):
            z, constant = z * base ** exponent.diff(k), constant * base ** exponent.subs(k, 0)
        elif factor.is_polynomial(k):
            polynomial *= factor
        elif (
            not exponent.has(k)
            and base.is_polynomial(k)
            and _is_a_positive_constant(slope := base.diff(k), k, assuming)
        ):
            a, constant = sp.expand(base / slope - k), constant * slope**exponent
            lines[a] = lines.get(a, sp.S.Zero) - exponent
        else:
            return None
    if len(lines) != 1:
        return None
    ((a, s),) = lines.items()
    z, x = canonical_base(z), sp.Dummy()
    coefficients = sp.Poly(polynomial.xreplace({k: x - a}), x).terms()
    # As in a partial sum, which is one order larger than its last term at z = 1.
    condition = vanishing([Scale(*Rate.of(0, z, coefficients[0][0][0] - s + int(z == 1)))])
    first = max(low, int(sp.floor(-a)) + 1) if a.is_Rational else low
    if condition.xreplace(assuming) == sp.false or first - low > _MOST_TERMS:
        return None
    require_values(term, k, range(low, first))
    tail = sp.Add(*(c * _lerch(z, s - j, a + first) for (j,), c in coefficients))
    return FormLimit(
        sp.Add(*(term.subs(k, index) for index in range(low, first)), constant * z**first * tail), condition
    )


def _is_a_positive_constant(value: sp.Expr, k: sp.Symbol, assuming: Assuming) -> bool:
    return not value.has(k) and bool(value.xreplace(assuming).is_positive)


def _lerch(z: sp.Expr, s: sp.Expr, a: sp.Expr) -> sp.Expr:
    if isinstance(a, sp.Rational) and a.q <= 2 and 1 < a <= _MOST_TERMS:
        return (_lerch(z, s, a - 1) - (a - 1) ** -s) / z
    if z == 1:
        return sp.zeta(s) if a == 1 else (2**s - 1) * sp.zeta(s) if a == sp.S.Half else sp.zeta(s, a)
    if z == -1 and a == 1:
        return sp.dirichlet_eta(s) if s.free_symbols else (1 - 2 ** (1 - s)) * sp.zeta(s)
    return sp.polylog(s, z) / z if a == 1 else sp.lerchphi(z, s, a)
