"""Arithmetic in F[τ], on coefficient lists without a zero at the top. Zero is the empty list."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import zip_longest
from typing import TypeAlias

from hypframe.algebra.linear.matrices import Matrix
from hypframe.algebra.linear.pencils import uncouple
from hypframe.algebra.polynomials.factoring import without_common_primes
from hypframe.algebra.polynomials.fractions import integer_scale, without_content
from hypframe.algebra.polynomials.ring import Element, Ring

Ore: TypeAlias = list[Element]


def trimmed(coefficients: Sequence[Element]) -> Ore:
    result = list(coefficients)
    while result and not result[-1]:
        result.pop()
    return result


def add(left: Ore, right: Ore) -> Ore:
    return trimmed([a + b for a, b in zip_longest(left, right, fillvalue=0)])  # type: ignore[misc]


def multiply(left: Ore, right: Ore) -> Ore:
    if not (left and right):
        return []
    result = [(left[-1] * right[-1]).ring.zero] * (len(left) + len(right) - 1)
    for i, a in enumerate(left):
        for j, b in enumerate(right if a else ()):
            result[i + j] += a * b.shift(i)
    return result


def divide(dividend: Ore, divisor: Ore) -> tuple[Ore, Ore]:
    """(Q, R) with dividend = Q·divisor + R."""
    rest, order = list(dividend), len(divisor) - 1
    quotient = [divisor[-1].ring.zero] * (len(rest) - order)
    for power in reversed(range(len(quotient))):
        if top := rest.pop():
            quotient[power] = top / divisor[-1].shift(power)
            for j in range(order):
                rest[power + j] -= quotient[power] * divisor[j].shift(power)
    return quotient, trimmed(rest)


def primitive(operator: Ore) -> Ore:
    """The multiple with polynomial coefficients, no content, and coprime integers or else a monic lead."""
    if not operator:
        return []
    ring = operator[-1].ring
    cleared = without_content(monic(operator) if ring.degree > 1 else operator, ring)
    if any(a.is_algebraic() for a in cleared):
        cleared = without_common_primes(cleared)
        return [a / cleared[-1].leading_coefficient() for a in cleared]
    scale = integer_scale(cleared)
    return [a * scale for a in cleared]


def monic(operator: Ore) -> Ore:
    scale = operator[-1].inverse()
    return [a * scale for a in operator]


def gcrd(left: Ore, right: Ore) -> Ore:
    while right:
        left, right = right, primitive(divide(left, right)[1])
    return primitive(left)


def companion(operator: Ore, first: int = 0) -> Matrix:
    """The companion matrix, with its columns numbered from `first`."""
    ring, order = operator[-1].ring, len(operator) - 1
    last = {first + k: -a / operator[-1] for k, a in enumerate(operator[:-1]) if a}
    return [*({first + k: ring.one} for k in range(1, order)), last] if order else []


def lclm(left: Ore, right: Ore, ring: Ring) -> Ore:
    """The annihilator of the sum of a solution of each."""
    if not (left and right):
        return []
    split = len(left) - 1
    matrix = companion(left) + companion(right, split)
    form = {column: ring.one for column, operator in ((0, left), (split, right)) if len(operator) > 1}
    return primitive(uncouple(matrix, form, ring))


def adjoint(operator: Ore) -> Ore:
    """τ^n·Σ τ^(-k)·a_k, for an operator of order n."""
    order = len(operator) - 1
    return trimmed([operator[order - k].shift(k) for k in range(order + 1)])


def lowest_power(operator: Ore) -> int:
    return next(k for k, a in enumerate(operator) if a)


def without_left_shifts(operator: Ore) -> Ore:
    """L' with operator = τ^k·L' and a non-zero trailing coefficient; it has the same solutions."""
    lowest = lowest_power(operator)
    return [a.shift(-lowest) for a in operator[lowest:]]
