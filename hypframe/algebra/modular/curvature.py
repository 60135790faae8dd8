"""The shift in characteristic p, where it has finite order and its power is a linear map."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import TypeAlias

import gmpy2
from flint import fmpq, fmpz, nmod_mpoly_ctx, nmod_poly

from hypframe.algebra.modular.reductions import Reduction, Unlucky
from hypframe.algebra.polynomials.ring import Element

# The exponents of the irreducible factors of a rational function over the integers modulo p.
Divisor: TypeAlias = Counter[tuple[int, ...]]


def prime_divisors(number: int) -> list[int]:
    """The word-size prime divisors that come cheaply."""
    return [int(p) for p, _ in fmpz(number).factor_smooth(24) if p < 2**62 and p.is_prime()]


def p_adic_valuation(number: fmpq, prime: int) -> int:
    """The exponent of the prime in a non-zero rational number."""
    return int(gmpy2.remove(int(number.p), prime)[1] - gmpy2.remove(int(number.q), prime)[1])


class Disc:
    """Reduction modulo p in the coordinate z = p^zoom·(x - centre).

    The shift moves z by p^zoom, so it has order p for zoom 0, and is the identity otherwise.
    """

    def __init__(self, reduction: Reduction, centre: fmpq, zoom: int) -> None:
        self.reduction = reduction
        self.prime = reduction.prime
        self.period = 1 if zoom else self.prime
        self._x = reduction.ring.generators[0] / self.prime**zoom + centre

    def reduce(self, polynomial: Element) -> tuple[int, nmod_poly]:
        """The power of p in a non-zero polynomial, and the image of what is left."""
        moved = polynomial.substitute([self._x])
        if not moved.den.is_one():
            raise Unlucky
        power = min(p_adic_valuation(c, self.prime) for c in moved.num.coeffs())
        image: nmod_poly = self.reduction.polynomial(moved / fmpq(self.prime) ** power)
        if not image:
            raise Unlucky
        return power, image

    def norm_divisor(self, image: nmod_poly) -> Divisor:
        """The divisor of the product of all shifts of `image`."""
        norm = nmod_poly([1], self.prime)
        for shifted in self._shifts(image):
            norm *= shifted
        return _divisor(self._in_invariant(norm))

    def spectrum(self, rows: Sequence[dict[int, nmod_poly]], denominator: nmod_poly) -> list[tuple[int, Divisor]]:
        """For each irreducible factor of the characteristic polynomial of the p-curvature of
        rows/denominator: its degree, and the divisor of the product of its roots.
        """
        coefficients = self._characteristic_polynomial(rows)
        if not coefficients[0]:
            raise Unlucky
        # The characteristic polynomial in two variables: the eigenvalue, and the invariant of the shift.
        terms: dict[tuple[int, ...], int] = {
            (power, k): int(c) for power, poly in enumerate(coefficients) for k, c in enumerate(poly.coeffs())
        }
        context = nmod_mpoly_ctx.get(["g0", "g1"], ordering="lex", modulus=self.prime)
        below = self.norm_divisor(denominator)
        spectrum = []
        for part, multiplicity in context.from_dict(terms).factor()[1]:
            # The product of the roots is the constant term, up to a number.
            constant, degree = nmod_poly([], self.prime), int(part.degrees()[0])
            for (_, k), c in part.subs({0: 0}).terms():
                constant[k] = c
            divisor = _divisor(constant)
            # Each root is still to be divided by the norm of the denominator.
            divisor.subtract({key: degree * power for key, power in below.items()})
            spectrum += [(degree, divisor)] * multiplicity
        return spectrum

    def _characteristic_polynomial(self, rows: Sequence[dict[int, nmod_poly]]) -> list[nmod_poly]:
        """That of τ^(period-1)(rows)···τ(rows)·rows, whose coefficients the shift fixes."""
        size, zero = len(rows), nmod_poly([], self.prime)
        shifts = [{j: self._shifts(entry) for j, entry in row.items()} for row in rows]
        product = [[zero + 1 if i == j else zero for j in range(size)] for i in range(size)]
        for step in range(self.period):
            product = [
                [sum((s[step] * product[k][j] for k, s in row.items()), zero) for j in range(size)] for row in shifts
            ]
        return [self._in_invariant(c) for c in _berkowitz(product, zero)]

    def _shifts(self, image: nmod_poly) -> list[nmod_poly]:
        return [image.compose(nmod_poly([step, 1], self.prime)) for step in range(self.period)]

    def _in_invariant(self, image: nmod_poly) -> nmod_poly:
        """A polynomial that the shift fixes, as one in z^p - z."""
        if self.period == 1:
            return image
        invariant, digits = nmod_poly([0, -1] + [0] * (self.prime - 2) + [1], self.prime), []
        while image:
            image, digit = divmod(image, invariant)
            digits.append(digit[0])
        return nmod_poly(digits, self.prime)


def _divisor(image: nmod_poly) -> Divisor:
    return Counter({tuple(map(int, part.coeffs())): power for part, power in image.factor()[1]})


def _berkowitz(matrix: list[list[nmod_poly]], zero: nmod_poly) -> list[nmod_poly]:
    """The characteristic polynomial from the constant term up, without a division."""

    def dot(left: Iterable[nmod_poly], right: Iterable[nmod_poly]) -> nmod_poly:
        return sum((a * b for a, b in zip(left, right, strict=False)), zero)

    # Bordering the leading k×k block A by a row R, a column C and a corner a multiplies its polynomial,
    # from the top term down, by the Toeplitz matrix of 1, -a, -RC, -RAC, ..., -RA^(k-1)C.
    polynomial = [zero + 1]
    for k, row in enumerate(matrix):
        toeplitz, column = [zero + 1, -row[k]], [matrix[i][k] for i in range(k)]
        for _ in range(k):
            toeplitz.append(-dot(row, column))
            column = [dot(matrix[i], column) for i in range(k)]
        polynomial = [dot(toeplitz[i::-1], polynomial) for i in range(k + 2)]
    return polynomial[::-1]
