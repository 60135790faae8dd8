"""Maps from the constants onto the integers modulo a prime."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cache
from itertools import count
from typing import Any, TypeAlias

import gmpy2
from flint import fmpq, fmpq_mpoly, nmod, nmod_mpoly, nmod_mpoly_ctx, nmod_poly

from hypframe.algebra.polynomials import raw
from hypframe.algebra.polynomials.rational_functions import Monomial
from hypframe.algebra.polynomials.ring import Element, Ring, Scalar
from hypframe.base.errors import InputError, UndecidedError

# A polynomial modulo p in the ring's variables. Which of FLINT's two types it has depends on
# their number, and the two are never mixed. Both are called with one integer for each variable.
Image: TypeAlias = Any
Residue: TypeAlias = nmod


_LONG = 40  # terms


class Unlucky(Exception):  # noqa: N818
    """This prime or point proves nothing; the caller moves on to the next."""


@cache
def _word_prime(index: int) -> int:
    return int(gmpy2.next_prime(2**61 + index * 2**40))


def word_primes() -> Iterator[int]:
    """An endless, fixed sequence of 62-bit primes."""
    return map(_word_prime, count())


def small_primes() -> Iterator[int]:
    """Primes of 26 bits, for work whose cost grows with the size of the prime."""
    return (int(gmpy2.next_prime(2**25 + index * 2**12)) for index in count())


def require_primes(numbers: Iterable[int]) -> None:
    """FLINT can abort the process on a composite modulus."""
    for number in numbers:
        if not (isinstance(number, int) and 1 < number < 2**64 and gmpy2.is_prime(number)):
            raise InputError(f"{number!r} is not a prime below 2^64")


def scatter(prime: int, *seeds: int) -> int:
    """A residue that depends on the seeds alone, and shows no pattern."""
    return pow(0x9E3779B97F4A7C15 + hash(seeds) % 2**32, 0x10001, 2**127 - 1) % prime


class Reduction:
    """A homomorphism from a subring of the constants onto the integers modulo `prime`.

    The algebraic number goes to a simple root, so the map extends to a place of the constants
    with the same residue field.
    """

    def __init__(self, ring: Ring, prime: int, parameters: Sequence[int]) -> None:
        self.ring = ring
        self.prime = prime
        self._values = list(parameters)
        self._context = nmod_mpoly_ctx.get([f"g{i}" for i in range(len(ring.variables))], ordering="lex", modulus=prime)
        if ring.modulus is not None:
            self._values = [self._simple_root(ring.modulus), *parameters]

    def constant(self, value: Scalar) -> nmod:
        """The image of a constant. Raises `Unlucky` if its denominator goes to 0."""
        if not isinstance(value, Element):
            return self._number(value)
        origin = (0,) * len(self.ring.variables)
        return self._terms(value).get(origin, nmod(0, self.prime))

    def polynomial(self, value: Element) -> Image:
        """The image of a polynomial. Raises `Unlucky` if the denominator of a coefficient goes to 0."""
        if not self.ring.is_plain:
            return self.from_terms(self._terms(value))
        try:
            return nmod_poly(raw.to_dense(value.num), self.prime)
        except ZeroDivisionError:
            raise Unlucky from None

    def from_terms(self, terms: Mapping[Monomial, nmod]) -> Image:
        if len(self.ring.variables) > 1:
            return self._context.from_dict({monomial: int(c) for monomial, c in terms.items()})
        image = nmod_poly([], self.prime)
        for (power,), coefficient in terms.items():
            image[power] = coefficient
        return image

    def cycle_type(self, polynomial: Element) -> list[int]:
        """The degrees of the factors of a separable polynomial in the first variable."""
        image = nmod_poly([self.constant(c) for c in polynomial.coefficients()], self.prime)
        degrees = [part.degree() for part, _ in image.factor()[1]] if image else []
        if sum(degrees) != polynomial.degree():
            raise Unlucky
        return degrees

    def _number(self, value: fmpq) -> nmod:
        try:
            return nmod(value, self.prime)
        except ZeroDivisionError:
            raise Unlucky from None

    def _terms(self, value: Element) -> dict[Monomial, nmod]:
        terms = self._collect(value.num, self.ring.span, self._values)
        if value.den.is_one():
            return terms
        (denominator,) = self._collect(value.den, self.ring.span, self._values).values()
        if not denominator:
            raise Unlucky
        scale = 1 / denominator
        return {monomial: c * scale for monomial, c in terms.items()}

    def _collect(self, poly: fmpq_mpoly, kept: slice, values: Sequence[int]) -> dict[Monomial, nmod]:
        """Evaluate the generators outside `kept` at `values`."""
        terms: dict[Monomial, nmod] = {}
        points = [nmod(value, self.prime) for value in values]
        if len(poly) > _LONG:  # FLINT substitutes integers much faster than this loop
            outside = [*range(kept.start), *range(kept.stop, len(values) + kept.stop - kept.start)]
            poly = poly.subs(dict(zip(outside, values, strict=True)))
        for monomial, coefficient in zip(poly.monoms(), poly.coeffs(), strict=True):
            term = self._number(coefficient)
            for point, power in zip(points, monomial[: kept.start] + monomial[kept.stop :], strict=True):
                if power:
                    term *= point**power
            key = tuple(map(int, monomial[kept]))
            terms[key] = terms[key] + term if key in terms else term
        return terms

    def _simple_root(self, modulus: fmpq_mpoly) -> int:
        """A simple root of the algebraic number's minimal polynomial, at the values of the parameters."""
        image = nmod_poly([], self.prime)
        values = [0] * len(self.ring.variables) + self._values
        for (power,), coefficient in self._collect(modulus, slice(0, 1), values).items():
            image[power] = coefficient
        for root, multiplicity in image.roots():
            if multiplicity == 1:
                return int(root)
        raise Unlucky


def reductions(
    ring: Ring, primes: Iterable[int] | None = None, sample: Callable[..., int] = scatter
) -> Iterator[Reduction]:
    """A reduction for each of the primes that admits one, with parameters drawn from `sample`."""
    latest = 0
    for attempt, prime in enumerate(word_primes() if primes is None else primes):
        # By Chebotarev's theorem, at least one prime in `degree` has a root of the modulus.
        if attempt - latest > 1000 * ring.degree:
            raise UndecidedError("the field has no good reduction modulo any prime that was tried")
        values = tuple(sample(prime, attempt, index) for index in range(len(ring.parameters)))
        if reduction := ring.memo((prime, values), lambda: _try_reduction(ring, prime, values)):  # noqa: B023
            latest = attempt
            yield reduction


def _try_reduction(ring: Ring, prime: int, values: Sequence[int]) -> Reduction | None:
    try:
        return Reduction(ring, prime, values)
    except Unlucky:
        return None


def image_terms(image: Image) -> dict[Monomial, int]:
    """The non-zero coefficient of each monomial."""
    if isinstance(image, nmod_mpoly):
        return {tuple(map(int, monomial)): int(c) for monomial, c in image.terms()}
    return {(power,): int(c) for power, c in enumerate(image.coeffs()) if c}
