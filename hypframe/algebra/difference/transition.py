"""Many steps of a system at once. Binary splitting multiplies numbers of equal length, which FLINT does fast."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from math import lcm
from operator import mul
from typing import Any, TypeVar

from flint import acb_mat, acb_poly, fmpq, fmpq_mat, fmpq_poly, fmpz, fmpz_mat, fmpz_poly

from hypframe.algebra.difference.sequences import value_at
from hypframe.algebra.linear.matrices import Matrix, multiply
from hypframe.algebra.number_fields.balls import Ball
from hypframe.algebra.polynomials.fractions import common_denominator
from hypframe.algebra.polynomials.ring import Element, Ring, Scalar

T = TypeVar("T")

_STRETCH = 128  # steps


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
    above, divisor = _integer_steps(matrix, ring, indices, is_constant)
    size, width = len(matrix), 1 + max((j for row in state for j in row), default=0)
    left, right = (
        fmpq_mat([[_rational(row.get(j, ring.zero)) for j in range(count)] for row in given]).numer_denom()
        for given, count in ((readout, size), (state, width))
    )
    rows = (left[0] * above * right[0]).tolist()
    return [{j: ring(fmpq(c, divisor * left[1] * right[1])) for j, c in enumerate(row) if c} for row in rows]


def _cleared(matrix: Matrix, ring: Ring) -> list[list[Scalar]]:
    """The coefficients of the common denominator, and of each entry times that."""
    below = common_denominator((entry for row in matrix for entry in row.values()), ring)
    cleared = [below, *(row.get(j, ring.zero) * below for row in matrix for j in range(len(matrix)))]
    return [polynomial.coefficients() for polynomial in cleared]


def _integer_steps(matrix: Matrix, ring: Ring, indices: range, is_constant: bool) -> tuple[fmpz_mat, fmpz]:
    size, rational = len(matrix), [fmpq_poly(list(map(_rational, own))) for own in _cleared(matrix, ring)]
    scale = lcm(*(int(polynomial.denom()) for polynomial in rational))
    denominator, *entries = (fmpz_poly((polynomial * scale).numer()) for polynomial in rational)
    above = _product(lambda n: fmpz_mat(size, size, [p(n) for p in entries]), fmpz_mat.__mul__, indices, is_constant)
    return above, _product(denominator, fmpz.__mul__, indices, is_constant)


class BallSteps:
    """The steps of a shift system from the index `low` on, for states in balls. `ball` encloses a constant."""

    def __init__(self, matrix: Matrix, ring: Ring, low: int, ball: Callable[[Scalar], Ball]) -> None:
        self._matrix, self._ring, self._low, self._ball = matrix, ring, low, ball
        self._is_constant = all(entry.is_constant() for row in matrix for entry in row.values())
        self._exact: dict[range, tuple[fmpz_mat, fmpz]] = {}

    def advanced(self, state: Sequence[Ball], high: int) -> list[Ball]:
        """The state at `high`, at the working precision. Over Q the steps are exact, and serve each precision."""
        column: Any = acb_mat(len(state), 1, list(state))
        if not self._ring.is_rational:
            return list((self._ball_steps(range(self._low, high)) * column).entries())
        # The ends of the stretches are the same for each `high`, so that their exact products are shared.
        ends = [self._low, *range((self._low // _STRETCH + 1) * _STRETCH, high, _STRETCH), high]
        steps = _product(lambda k: self._stretch(range(ends[k], ends[k + 1])), mul, range(len(ends) - 1), False)
        return list((steps * column).entries())

    def _stretch(self, indices: range) -> Any:
        """Longer products would have many more digits than the balls keep."""
        if indices not in self._exact:
            self._exact[indices] = _integer_steps(self._matrix, self._ring, indices, self._is_constant)
        above, divisor = self._exact[indices]
        return acb_mat(above) / divisor

    def _ball_steps(self, indices: range) -> Any:
        size = len(self._matrix)
        polynomials: list[Any] = [acb_poly(list(map(self._ball, own))) for own in _cleared(self._matrix, self._ring)]

        def step(n: int) -> Any:
            denominator, *entries = (polynomial(n) for polynomial in polynomials)
            return acb_mat(size, size, entries) / denominator

        return _product(step, mul, indices, self._is_constant)
