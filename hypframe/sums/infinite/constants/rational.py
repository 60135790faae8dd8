"""Σ z^k·R(k) for a rational R, by partial fractions."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import sympy as sp

from hypframe.algebra import Element, factor, valuation
from hypframe.algebra.number_fields.extensions import coordinates, formal_root
from hypframe.forms.exact.words import Letter
from hypframe.sums.infinite.constants.lerch import Lerch
from hypframe.sums.infinite.kernels import order_at_infinity, roots_of
from hypframe.symbolic.root_sums import RootSum
from hypframe.symbolic.values import fresh_symbol, to_expr


def rational_constant(letter: Letter) -> sp.Expr | None:
    """For a letter with a constant ratio. None if it has a polynomial part, which reduction takes off."""
    if order_at_infinity(letter.rational) >= 0:
        return None
    z, total = to_expr(letter.ratio), []
    for roots, order, c in _by_prime(letter.rational):
        if isinstance(roots[0], sp.CRootOf):
            total.append(_over_roots(roots[0].poly, z, order, c, letter.low))
        else:
            total += [_at(c, root) * Lerch(z, order, letter.low - root) for root in roots]
    return to_expr(letter.term(letter.low)) * sp.Add(*total)


def _over_roots(polynomial: sp.Poly, z: sp.Expr, order: int, c: Sequence[sp.Expr], low: int) -> sp.Expr:
    """One sum over the roots, which are moved by the integer that makes their polynomial shortest."""
    x = fresh_symbol("z", z, *c)
    given = sp.Poly(polynomial.all_coeffs(), x)
    steps = min(range(-3, 4), key=lambda steps: sum(map(abs, given.shift(steps).coeffs())))
    weight, a, roots = sp.expand(_at(c, x + steps)), low - steps - x, given.shift(steps).as_expr()
    if z != 1:
        return RootSum(roots, sp.Lambda(x, weight * sp.lerchphi(z, order, a)), x)
    total = RootSum(roots, sp.Lambda(x, weight * sp.polygamma(order - 1, a)), x) / sp.factorial(order - 1)
    return sp.S.NegativeOne**order * total - (
        sp.EulerGamma * sp.RootSum(roots, sp.Lambda(x, weight), x) if order == 1 else 0
    )


def partial_fractions(function: Element) -> Iterator[tuple[sp.Expr, int, sp.Expr]]:
    """(a, m, c) for each fraction c/(n + a)^m, over the algebraic closure."""
    return ((-root, order, _at(c, root)) for roots, order, c in _by_prime(function) for root in roots)


def _at(coefficients: Sequence[sp.Expr], root: sp.Expr) -> sp.Expr:
    return sp.Add(*(c * sp.expand(root**i) for i, c in enumerate(coefficients)))


def _by_prime(function: Element) -> Iterator[tuple[list[sp.Expr], int, list[sp.Expr]]]:
    """(roots, m, c): at each of the roots, the fraction of the order m has a polynomial c in it as its numerator."""
    ring = function.ring
    for prime, _ in factor(function.denominator):
        if prime.degree() == 0 or (order := -valuation(function, prime)) <= 0:
            continue
        root, values = formal_root(prime), roots_of(prime)
        n, series = root.ring.generators[0], list[Element]()
        # The Taylor coefficients of function·(n - root)^order at the root.
        above, below = (_moved(part, n + root) for part in (function.numerator, function.denominator))
        for j in range(order):
            known = sum((b * c for b, c in zip(below[order + 1 :], reversed(series), strict=False)), root.ring.zero)
            series.append(((above[j] if j < len(above) else root.ring.zero) - known) / below[order])
            if series[j]:
                parts = [series[j]] if prime.degree() == 1 else coordinates(series[j], ring)
                yield values, order - j, list(map(to_expr, parts))


def _moved(polynomial: Element, argument: Element) -> list[Element]:
    ring = argument.ring
    return [ring(c) for c in ring(polynomial).substitute([argument]).coefficients()]
