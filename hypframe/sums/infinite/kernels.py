"""What the ratio of a hypergeometric term in the shift case says about the term."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction

import sympy as sp

from hypframe.algebra import Element, factor
from hypframe.algebra.difference.sequences import first_regular_index
from hypframe.sums.infinite.numbers import any_root, looks_negative, root_of_unity
from hypframe.symbolic.functions import ParametricRoot
from hypframe.symbolic.values import to_expr


def leading(function: Element) -> Element:
    """The constant c with function ~ c·n^d."""
    return function.ring(function.numerator.leading_coefficient() / function.denominator.leading_coefficient())


def order_at_infinity(function: Element) -> int:
    return function.numerator.degree() - function.denominator.degree()


def at_infinity(function: Element, length: int) -> list[Element]:
    """The first coefficients of function/n^d as a series in 1/n."""
    ring = function.ring
    above, below = ([*map(ring, p.coefficients()[::-1])] for p in (function.numerator, function.denominator))
    series: list[Element] = []
    for m in range(length):
        known = sum((b * c for b, c in zip(below[1:], reversed(series), strict=False)), ring.zero)
        series.append(((above[m] if m < len(above) else ring.zero) - known) / below[0])
    return series


def end_of(ratio: Element, start: int) -> int | None:
    """An index from which hyp(ratio) is zero, if it is not zero at the start and has such an index."""
    end = first_regular_index([ratio.numerator], start)
    return end if end > start else None


def offsets(polynomial: Element) -> list[Element] | None:
    """The a with polynomial = c·Π (n + a), if its ring has them."""
    primes = [(prime, power) for prime, power in factor(polynomial) if prime.degree()]
    if any(prime.degree() > 1 for prime, _ in primes):
        return None
    return [prime.monic() - prime.ring.generators[0] for prime, power in primes for _ in range(power)]


def all_offsets(polynomial: Element) -> Iterator[sp.Expr]:
    """The same in SymPy, in the algebraic closure."""
    for prime, power in factor(polynomial):
        yield from [-root for root in roots_of(prime)] * power


def roots_of(prime: Element) -> list[sp.Expr]:
    """In radicals where those are short."""
    coefficients = [to_expr(c) for c in prime.monic().coefficients()][::-1]
    if len(coefficients) <= 2:
        return [-c for c in coefficients[1:]]
    degree = len(coefficients) - 1
    centre = -prime.ring(prime.monic().coefficients()[-2]) / degree
    last, *middle, _ = prime.monic().substitute([prime.ring.generators[0] + centre]).coefficients()
    if not any(middle):
        return [to_expr(centre) + root for root in _pure_roots(-to_expr(last), degree)]
    if not all(c.is_Rational for c in coefficients):
        return [ParametricRoot(coefficients, index) for index in range(degree)]
    polynomial = sp.Poly(coefficients, sp.Dummy("z"))
    found = sp.roots(polynomial) if degree == 4 and not any(middle[::2]) else {}
    if len(found) == degree and not any(root.has(sp.Function) for root in found):
        return [sp.expand_complex(root) for root in found]
    return [sp.CRootOf(polynomial, index) for index in range(degree)]


def _pure_roots(value: sp.Expr, degree: int) -> list[sp.Expr]:
    turn = Fraction(int(looks_negative(value)), 2)
    root = any_root(value * root_of_unity(turn), degree)
    return [sp.expand_mul(root * sp.expand_complex(root_of_unity((turn + j) / degree))) for j in range(degree)]
