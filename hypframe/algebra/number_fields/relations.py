"""All multiplicative relations among algebraic numbers, or algebraic functions of the parameters.

The lattice of relations has a basis within Masser's bound (Linear relations on algebraic groups, 1988). In a reduced
lattice of complex logarithms, every vector within that bound lies in the span of the first few, and each of those is
tried exactly. Numbers for the parameters can only add relations, and those fail the trial.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import count
from math import ceil, lcm, log

import gmpy2
from flint import acb, arb, fmpq, fmpq_mpoly, fmpz_mat

from hypframe.algebra.number_fields.balls import Ball, rational_roots, working_digits
from hypframe.algebra.number_fields.extensions import earlier_ring, minimal_polynomial
from hypframe.algebra.polynomials import raw
from hypframe.algebra.polynomials.fractions import product
from hypframe.algebra.polynomials.ring import Element, Ring


class ComplexImage:
    """A homomorphism from constants to complex numbers: values for the parameters, and the choice of a root."""

    def __init__(self, ring: Ring, parameters: Sequence[fmpq], conjugate: int = 0) -> None:
        self._ring, self._parameters, self._conjugate = ring, parameters, conjugate

    @staticmethod
    def several(ring: Ring, scale: int = 1) -> Iterator[ComplexImage]:
        """Without end. The parameters get quotients of distinct primes, times the scale."""
        prime = 7
        while True:
            primes = [prime := int(gmpy2.next_prime(prime)) for _ in range(2 * len(ring.parameters))]
            yield ComplexImage(
                ring, [fmpq(scale * top, bottom) for bottom, top in zip(primes[::2], primes[1::2], strict=True)]
            )

    def conjugates(self) -> list[ComplexImage]:
        return [ComplexImage(self._ring, self._parameters, choice) for choice in range(self._ring.degree)]

    def _dense(self, polynomial: fmpq_mpoly) -> list[fmpq]:
        first = polynomial.context().nvars() - len(self._parameters)
        return raw.to_dense(polynomial.subs(dict[str | int, fmpq](enumerate(self._parameters, first))))

    def is_defined_at(self, constant: Element) -> bool:
        return any(self._dense(constant.den))

    def balls(self, constants: Sequence[Element]) -> list[Ball]:
        """At the working precision."""
        modulus = self._ring.modulus
        root = acb(0) if modulus is None else rational_roots(self._dense(modulus))[self._conjugate]

        def value(polynomial: fmpq_mpoly) -> Ball:
            return sum((root**power * acb(c) for power, c in enumerate(self._dense(polynomial))), acb(0))

        return [value(constant.num) / value(constant.den) for constant in map(self._ring, constants)]

    def height_bound(self, constant: Element) -> float | None:
        """By Landau's inequality for its polynomial. None if the image may be 0, or is not defined."""
        monic = absolute_polynomial(constant)
        if not all(map(self.is_defined_at, (constant, *monic))):
            return None
        numbers = [sum(self._dense(c.num), fmpq(0)) / self._dense(c.den)[0] for c in monic]
        scale = lcm(*(int(number.q) for number in numbers))
        return log(sum(abs(int((number * scale).p)) for number in numbers)) if numbers[0] else None


def absolute_polynomial(constant: Element) -> Sequence[Element]:
    """Its minimal polynomial over Q(parameters)."""
    return minimal_polynomial(constant, earlier_ring(constant.ring))


def multiplicative_relations(constants: Sequence[Element]) -> list[tuple[int, ...]]:
    """A basis of the e with Π constants[i]^e[i] = 1. They lie in one ring, and none is 0."""
    ring, size = constants[0].ring, len(constants)
    # Vectors that are no relations grow with the precision, or are gone at other values of the parameters.
    for attempt, image in zip(count(1), ComplexImage.several(ring)):
        heights = [height for constant in constants if (height := image.height_bound(constant)) is not None]
        if len(heights) < size:
            continue
        # Rounding adds less than this factor to the length of a relation.
        longest = 4 * (size + 1) * _masser_bound(size, ring.degree, max(heights))
        digits = attempt * ((size + 1) * len(str(longest)) + 20)
        with working_digits(2 * digits):
            logarithms = [_turn_logarithm(value) for value in image.balls(constants)]
            candidates = _short_vectors(logarithms, 10**digits, longest)
            if candidates is None or not all(_may_be_whole(e, logarithms) for e in candidates):
                continue
        if all(product((c**k for c, k in zip(constants, e, strict=True)), ring) == 1 for e in candidates):
            return candidates
    raise AssertionError("unreachable: the images do not end")


def _masser_bound(size: int, degree: int, height: float) -> int:
    least_height = min(log(2), 2 / (degree * log(3 * degree) ** 3))  # of what is no root of unity (Voutier 1996)
    roots_of_unity = 2 * degree**2
    return int(roots_of_unity * (size * (1 + ceil(height / least_height))) ** (size - 1))


def _turn_logarithm(value: Ball) -> Ball:
    """The logarithm over 2πi, taken away from its branch cut. In a relation, these add up to an integer."""
    turn = 2 * acb.pi() * acb(0, 1)
    return (-value).log() / turn + acb(fmpq(1, 2)) if value.real.mid() < 0 else value.log() / turn


def _short_vectors(logarithms: Sequence[Ball], scale: int, longest: int) -> list[tuple[int, ...]] | None:
    """Exponents that span all lattice vectors within this length; None if the precision is too low to tell."""
    size, scaled = len(logarithms), [[value.real * scale, value.imag * scale] for value in logarithms]
    if not all(part.is_finite() and part.rad() < arb(fmpq(1, 4)) for parts in scaled for part in parts):
        return None
    rounded = [[int((part.mid() + arb(fmpq(1, 2))).floor().unique_fmpz()) for part in parts] for parts in scaled]
    rows = [[int(i == j) for j in range(size)] + parts for i, parts in enumerate(rounded)]
    reduced = [list(map(int, row)) for row in fmpz_mat([*rows, [0] * size + [scale, 0]]).lll().tolist()]
    # A vector that uses the last row is at least as long as the distance of that row from the others.
    while reduced and _volume_squared(reduced) > longest**2 * _volume_squared(reduced[:-1]):
        reduced.pop()
    return [tuple(row[:size]) for row in reduced]


def _volume_squared(rows: list[list[int]]) -> int:
    return int((fmpz_mat(rows) * fmpz_mat(rows).transpose()).det()) if rows else 1


def _may_be_whole(exponents: Sequence[int], logarithms: Sequence[Ball]) -> bool:
    """It spares the exact trial of exponents that may be huge."""
    return bool(sum((value * e for e, value in zip(exponents, logarithms, strict=True)), acb(0)).contains_integer())
