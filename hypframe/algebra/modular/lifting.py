"""The way back from images modulo primes to rational numbers."""

from __future__ import annotations

from collections.abc import Sequence
from math import prod

import gmpy2
from flint import fmpq


class Lift:
    """Images of a list of rational numbers, modulo more and more distinct primes."""

    def __init__(self) -> None:
        self._images: dict[int, Sequence[int]] = {}

    def add(self, residues: Sequence[int], prime: int) -> list[fmpq] | None:
        """Record an image, and guess the numbers when it is worth a try. Callers verify a guess."""
        self._images[prime] = residues
        number = len(self._images)
        # A guess costs more than an image, so there are only four for each doubling of their number.
        if number > 4 and number % (1 << (number.bit_length() - 3)):
            return None
        modulus = prod(map(gmpy2.mpz, self._images))
        # Chinese remainders: each weight is 1 modulo its own prime, and 0 modulo the others.
        weights = [modulus // p * gmpy2.invert(modulus // p, p) for p in self._images]
        # The numbers share most of their denominator, so few of them need a continued fraction.
        denominator, small, guesses = gmpy2.mpz(1), modulus >> _SAFETY_BITS, []
        for column in zip(*self._images.values(), strict=True):
            value = sum(map(gmpy2.mul, weights, column)) * denominator % modulus
            if small < value < modulus - small:
                extra = _likely_denominator(value, modulus)
                if extra is None:
                    return None
                denominator, value = denominator * extra, value * extra % modulus
            numerator = value if 2 * value < modulus else value - modulus
            guesses.append(fmpq(int(numerator), int(denominator)))
        return guesses


_SAFETY_BITS = 12


def _likely_denominator(residue: int, modulus: int) -> int | None:
    """The denominator before the largest partial quotient (Monagan's reconstruction)."""
    best, largest = None, modulus.bit_length() << _SAFETY_BITS
    # Euclid's algorithm, with r_i ≡ t_i·residue. A large quotient means that r1·t1 is far below the modulus.
    r0, r1, t0, t1 = modulus, residue, 0, 1
    while r1 and r0 > largest:
        quotient, remainder = divmod(r0, r1)
        if quotient > largest:
            best, largest = abs(t1), quotient
        r0, r1, t0, t1 = r1, remainder, t1, t0 - quotient * t1
    return best
