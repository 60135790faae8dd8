"""Many steps of a system at once. Binary splitting multiplies numbers of equal length, which FLINT does fast."""

from __future__ import annotations

from collections.abc import Callable
from math import lcm
from typing import TypeVar

from flint import fmpq, fmpq_mat, fmpq_poly, fmpz, fmpz_mat, fmpz_poly

from hypframe.algebra.difference.sequences import value_at
from hypframe.algebra.linear.matrices import Matrix, multiply
from hypframe.algebra.polynomials.fractions import common_denominator
from hypframe.algebra.polynomials.ring import Element, Ring, Scalar

T = TypeVar("T")


def advanced(matrix: Matrix, ring: Ring, low: int, high: int, state: Matrix, readout: Matrix) -> Matrix:
    """readout(high)·M(high - 1)···M(low)·state, where no M has a pole. `state` holds constants."""
    is_constant = all(entry.is_constant() for row in matrix for entry in row.values())
    if low == high:
        return multiply(_at(readout, high), state)
    if ring.is_shift and ring.is_rational:
        return _advanced_over_integers(matrix, ring, range(low, high), state, _at(readout, high), is_constant)
    steps = _product(lambda n: _at(matrix, n), multiply, range(low, high), is_constant)
    return multiply(multiply(_at(readout, high), steps), state)


def _at(matrix: Matrix, n: int) -> Matrix:
    return [{j: value for j, entry in row.items() if (value := value_at(entry, n))} for row in matrix]


def _rational(value: Scalar) -> fmpq:
    number = value.unboxed() if isinstance(value, Element) else value
    assert isinstance(number, fmpq)
    return number


def _product(factor: Callable[[int], T], times: Callable[[T, T], T], indices: range, is_constant: bool) -> T:
    """The factors from the last index down to the first. Equal factors make the two halves equal."""
    if len(indices) == 1:
        return factor(indices[0])
    half = len(indices) // 2
    lower = _product(factor, times, indices[:half], is_constant)
    if not is_constant:
        return times(_product(factor, times, indices[half:], is_constant), lower)
    square = times(lower, lower)
    return times(factor(indices[0]), square) if len(indices) % 2 else square


def _advanced_over_integers(
    matrix: Matrix, ring: Ring, indices: range, state: Matrix, readout: Matrix, is_constant: bool
) -> Matrix:
    """Numerators and denominators are multiplied apart, and cancelled once."""
    size, below = len(matrix), common_denominator((entry for row in matrix for entry in row.values()), ring)
    cleared = [below, *(row.get(j, ring.zero) * below for row in matrix for j in range(size))]
    rational = [fmpq_poly(list(map(_rational, polynomial.coefficients()))) for polynomial in cleared]
    scale = lcm(*(int(polynomial.denom()) for polynomial in rational))
    denominator, *entries = (fmpz_poly((polynomial * scale).numer()) for polynomial in rational)
    above = _product(lambda n: fmpz_mat(size, size, [p(n) for p in entries]), fmpz_mat.__mul__, indices, is_constant)
    divisor: fmpz = _product(denominator, fmpz.__mul__, indices, is_constant)
    width = 1 + max((j for row in state for j in row), default=0)
    left, right = (
        fmpq_mat([[_rational(row.get(j, ring.zero)) for j in range(count)] for row in given]).numer_denom()
        for given, count in ((readout, size), (state, width))
    )
    rows = (left[0] * above * right[0]).tolist()
    return [{j: ring(fmpq(c, divisor * left[1] * right[1])) for j, c in enumerate(row) if c} for row in rows]
