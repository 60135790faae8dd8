"""Proofs, modulo a prime, that a matrix of constants keeps its rank where one parameter is a root of a polynomial.

If the rank is less at one root, the polynomial divides all minors of that size. They then vanish at each of its
points modulo a prime. So one point with the full rank refutes that.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice

from flint import nmod_mat, nmod_poly

from hypframe.algebra.linear.matrices import Row
from hypframe.algebra.modular.reductions import Reduction, Unlucky, scatter, word_primes
from hypframe.algebra.polynomials.ring import Element, Ring

_TRIED = 40  # primes; without a point on any of them, nothing is proved and nothing is lost


def has_rank_at_roots(rows: Sequence[Row], rank: int, ring: Ring, polynomial: Element, position: int) -> bool:
    """True proves that the generic `rank` holds at each root, for each conjugate of the matrix. False proves nothing.

    The irreducible `polynomial` has the ring's parameter at `position` as its variable, and the others as its own.
    """
    for prime, values in _points(polynomial, position):
        with suppress(Unlucky):
            return _rank_of_all_conjugates(rows, ring, prime, values) == rank * ring.degree
    return False


def _points(polynomial: Element, position: int) -> Iterator[tuple[int, list[int]]]:
    for attempt, prime in enumerate(islice(word_primes(), _TRIED)):
        others = [scatter(prime, attempt, index) for index in range(len(polynomial.ring.parameters))]
        with suppress(Unlucky):
            image = Reduction(polynomial.ring, prime, others).polynomial(polynomial)
            for root, _ in image.roots()[:1] if image else ():
                yield prime, [*others[:position], int(root), *others[position:]]


def _rank_of_all_conjugates(rows: Sequence[Row], ring: Ring, prime: int, values: Sequence[int]) -> int:
    """Each entry becomes the block that multiplies by it, in the basis of the powers of the algebraic number."""
    # In this ring the first generator is the only variable: the algebraic number, if there is one.
    free = Ring(["g"], [f"g{index}" for index in range(ring.span.stop + len(values) - 1)])
    reduction = Reduction(free, prime, [*[0] * (ring.span.stop - 1), *values])
    modulus = nmod_poly([0, 1], prime)
    if ring.modulus is not None:
        modulus = reduction.polynomial(Element(free, ring.modulus, free.unit))
    if modulus.gcd(modulus.derivative()).degree():
        raise Unlucky  # only for distinct conjugates is the rank of the blocks the sum of their ranks
    degree, width = ring.degree, 1 + max((column for row in rows for column in row), default=0)
    matrix = nmod_mat(len(rows) * degree, width * degree, prime)
    for i, row in enumerate(rows):
        for j, entry in row.items():
            image = reduction.polynomial(free.adopt(ring(entry)))
            for power in range(degree):
                for k, coefficient in enumerate((image.left_shift(power) % modulus).coeffs()):
                    matrix[i * degree + k, j * degree + power] = coefficient
    return int(matrix.rank())
