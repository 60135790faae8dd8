"""τ in characteristic p, where it has finite order and its power is a linear map."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Iterable, Sequence
from math import lcm
from typing import TypeAlias

from flint import fmpq, nmod_mat, nmod_mpoly, nmod_mpoly_ctx, nmod_poly

from hypframe.algebra.modular.curves import curve_factors, fibre
from hypframe.algebra.modular.cycles import Cycles
from hypframe.algebra.modular.places import p_adic_valuation
from hypframe.algebra.modular.reductions import Image, Reduction, Unlucky, scatter
from hypframe.algebra.polynomials.fractions import integer_scale
from hypframe.algebra.polynomials.ring import Element

# The exponents of the irreducible factors of a rational function over the integers modulo p.
Divisor: TypeAlias = Counter[tuple[int, ...]]

_TRIED_POINTS = 20
_LONGEST_SCALING = 400  # steps; at a longer period the prime is passed over
_LONGEST_TRANSLATION = 2**15


class Curvature(ABC):
    """A map from polynomials to those in one variable modulo p, under which τ^period is the identity.

    Attributes:
        period: That order.
        stride: The degree of the invariant of τ, in which norms and characteristic polynomials are written.
    """

    is_zoomed = False

    def __init__(self, reduction: Reduction, period: int, stride: int) -> None:
        self.reduction = reduction
        self.prime = reduction.prime
        self.period = period
        self.stride = stride

    @abstractmethod
    def _shifts(self, image: Image) -> list[nmod_poly]:
        """τ^k(image) for each k below the period."""

    def _in_invariant(self, image: nmod_poly) -> nmod_poly:
        return image

    def reduce(self, polynomial: Element) -> tuple[int, Image]:
        """The power of p in a non-zero polynomial, and the image of what is left."""
        if not polynomial.den.is_one():
            raise Unlucky
        power = p_adic_valuation(1 / integer_scale([polynomial]), self.prime)
        image = self.reduction.polynomial(polynomial / fmpq(self.prime) ** power)
        if not image:
            raise Unlucky
        return power, image

    def norm_divisor(self, image: Image) -> Divisor:
        """The divisor of the product of all shifts of `image`."""
        norm = nmod_poly([1], self.prime)
        for shifted in self._shifts(image):
            norm *= shifted
        if not norm:
            raise Unlucky
        return _divisor(self._in_invariant(norm))

    def spectrum(
        self, rows: Sequence[dict[int, Image]], denominator: Image, is_absolute: bool = False
    ) -> list[tuple[int, Divisor]]:
        """For each irreducible factor of the characteristic polynomial of the p-curvature of
        rows/denominator: its degree, and the divisor of the product of its roots.

        With `is_absolute`, raise `Unlucky` unless the factors stay irreducible over the algebraic closure of F_p.
        """
        coefficients = self._characteristic_polynomial(rows)
        if not coefficients[0]:
            raise Unlucky
        # The characteristic polynomial in two variables: the eigenvalue, and the invariant of τ.
        terms: dict[tuple[int, ...], int] = {
            (power, k): int(c) for power, poly in enumerate(coefficients) for k, c in enumerate(poly.coeffs())
        }
        context = nmod_mpoly_ctx.get(["g0", "g1"], ordering="lex", modulus=self.prime)
        below = self.norm_divisor(denominator)
        spectrum = []
        for part, multiplicity in curve_factors(context.from_dict(terms)):
            if is_absolute and not self._has_simple_point(part):
                raise Unlucky
            # The product of the roots is the constant term, up to a number.
            constant, degree = nmod_poly([], self.prime), int(part.degrees()[0])
            for (_, k), c in part.subs({0: 0}).terms():
                constant[k] = c
            divisor = _divisor(constant)
            # Each root is still to be divided by the norm of the denominator.
            divisor.subtract({key: degree * power for key, power in below.items()})
            spectrum += [(degree, divisor)] * multiplicity
        return spectrum

    def _has_simple_point(self, curve: nmod_mpoly) -> bool:
        """A rational point lies on all conjugate components, so at a simple one there is only one component."""
        for value in range(min(self.prime, _TRIED_POINTS)):
            if any(multiplicity == 1 for _, multiplicity in fibre(curve, value).roots()):
                return True
        return False

    def _characteristic_polynomial(self, rows: Sequence[dict[int, Image]]) -> list[nmod_poly]:
        """That of τ^(period-1)(rows)···τ(rows)·rows, whose coefficients τ fixes."""
        size, zero = len(rows), nmod_poly([], self.prime)
        shifts = [{j: self._shifts(entry) for j, entry in row.items()} for row in rows]
        product = [[zero + 1 if i == j else zero for j in range(size)] for i in range(size)]
        for step in range(self.period):
            product = [
                [sum((s[step] * product[k][j] for k, s in row.items()), zero) for j in range(size)] for row in shifts
            ]
        return [self._in_invariant(c) for c in _berkowitz(product, zero)]


class Disc(Curvature):
    """Reduction modulo p in the coordinate z = p^zoom·(x - centre), for a single variable.

    A translation moves z by a multiple of p^zoom, so it has order p for zoom 0, and is the identity otherwise.
    Any other affine τ is a scaling about its fixed point, with the order of its factor, and has no zoom.
    """

    def __init__(self, reduction: Reduction, centre: fmpq, zoom: int) -> None:
        self._cycles = Cycles(reduction)
        if zoom < 0 or (zoom and not self._cycles.is_translation):
            raise Unlucky
        period = 1 if zoom else _short_period(self._cycles)
        super().__init__(reduction, period, period)
        self.is_zoomed = bool(zoom)
        self._x = reduction.ring.generators[0] / self.prime**zoom + centre

    def reduce(self, polynomial: Element) -> tuple[int, Image]:
        return super().reduce(polynomial.substitute([self._x]) if self.is_zoomed else polynomial)

    def _shifts(self, image: Image) -> list[nmod_poly]:
        return [image.compose(self._cycles.point(step)) for step in range(self.period)]

    def _in_invariant(self, image: nmod_poly) -> nmod_poly:
        """A polynomial that τ fixes, as one in z^p - z, or in (z - fixed point)^period."""
        if self.period == 1:
            return image
        if not self._cycles.is_translation:
            centred = image.compose(nmod_poly([self._cycles.centre, 1], self.prime))
            return nmod_poly(centred.coeffs()[:: self.period], self.prime)
        invariant, digits = nmod_poly([0, -1] + [0] * (self.prime - 2) + [1], self.prime), []
        while image:
            image, digit = divmod(image, invariant)
            digits.append(digit[0])
        return nmod_poly(digits, self.prime)


class Line(Curvature):
    """Reduction modulo p in several variables, on a line that is parallel to no axis.

    The period is the least common multiple of those of the variables. The characteristic polynomial of the
    curvature vanishes at the norm of a solution's ratio, and that identity holds on every line.
    """

    def __init__(self, reduction: Reduction) -> None:
        prime, variables = reduction.prime, range(len(reduction.ring.variables))
        cycles = [Cycles(reduction, variable) for variable in variables]
        super().__init__(reduction, lcm(*(own.period for own in cycles)), 1)
        if self.period > _LONGEST_SCALING:
            raise Unlucky
        self._context = nmod_mpoly_ctx.get(["g0"], ordering="lex", modulus=prime)
        line = [self._context.gen(0) * (1 + scatter(prime - 1, v, 1)) + scatter(prime, v, 0) for v in variables]
        self._lines = []
        for step in range(self.period):
            maps = (own.point(step) for own in cycles)
            self._lines.append([v * int(moved[1]) + int(moved[0]) for v, moved in zip(line, maps, strict=True)])

    def _shifts(self, image: Image) -> list[nmod_poly]:
        shifts = [nmod_poly([], self.prime) for _ in self._lines]
        for shifted, line in zip(shifts, self._lines, strict=True):
            for (power,), coefficient in image.compose(*line, ctx=self._context).terms():
                shifted[power] = coefficient
        return shifts


def pointwise_degrees(coefficients: Sequence[Element], reduction: Reduction, seed: int) -> list[int]:
    """The degrees of the factors of an operator's curvature at one point of F_(p²), as a matrix over F_p.

    That matrix has twice the size, so a right factor of order m takes up the degree 2m.
    """
    cycles, prime, order = Cycles(reduction), reduction.prime, len(coefficients) - 1
    if prime == 2:
        raise Unlucky
    square = next(r for r in range(2, prime) if pow(r, (prime - 1) // 2, prime) != 1)
    modulus = nmod_poly([-square, 0, 1], prime)  # F_(p²) = F_p(θ) with θ² = square
    start = nmod_poly([scatter(prime, seed, 0), 1 + scatter(prime - 1, seed, 1)], prime)
    images = [reduction.polynomial(a) for a in coefficients]
    step = nmod_mat(2 * order, 2 * order, prime)
    for i in range(2 * order - 2):
        step[i, i + 2] = 1
    product = None
    for steps in range(_short_period(cycles)):
        point = cycles.point(steps).compose(start)
        *lower, lead = (image.compose_mod(point, modulus) for image in images)
        if not (lead and lower[0]):
            raise Unlucky
        scale = -lead.xgcd(modulus)[1]
        for k, value in enumerate(lower):
            entry = value * scale % modulus  # u + v·θ acts as the block [[u, square·v], [v, u]]
            top, bottom = 2 * order - 2, 2 * order - 1
            step[top, 2 * k] = step[bottom, 2 * k + 1] = entry[0]
            step[top, 2 * k + 1], step[bottom, 2 * k] = entry[1] * square, entry[1]
        product = step * 1 if product is None else step * product
    assert product is not None
    return [part.degree() for part, power in product.charpoly().factor()[1] for _ in range(power)]


def _short_period(cycles: Cycles) -> int:
    if cycles.period > (_LONGEST_TRANSLATION if cycles.is_translation else _LONGEST_SCALING):
        raise Unlucky
    return cycles.period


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
