"""The ways to read the constants of a ring as complex numbers, and exact real and imaginary parts in each.

If P is the minimal polynomial of z, then conj(z) is a root of P too. So z + conj(z), z - conj(z) and z·conj(z) are
roots of resultants of P with itself. A ball picks the root, which then has one name only: equality is decided.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from math import prod
from typing import Any, NamedTuple

from flint import acb, ctx, fmpq, fmpq_mat, fmpq_mpoly, fmpq_poly

from hypframe.algebra.number_fields.balls import Ball, rational_roots, simple_roots, working_digits
from hypframe.algebra.polynomials import raw
from hypframe.algebra.polynomials.ring import Element, Ring, Scalar
from hypframe.base.errors import UndecidedError

_FIRST_DIGITS, _MOST_DIGITS = 30, 200_000


class RealRoot(NamedTuple):
    """The real root at this position, from the least, of a primitive irreducible polynomial over Z."""

    coefficients: tuple[int, ...]  # from the constant term up
    position: int


def current_digits() -> int:
    return int(ctx.dps)


def rising_digits(what: str, first: int = _FIRST_DIGITS) -> Iterator[int]:
    """Precisions for a question that enough digits settle, unless constants have a relation that is not known."""
    digits = first
    while digits <= max(_MOST_DIGITS, 8 * first):
        yield digits
        digits *= 2
    raise UndecidedError(f"{digits // 2} digits do not suffice for {what}")


class ComplexEmbedding:
    """`parameters` gives the balls of the ring's parameters, and `near` meets one root of its modulus."""

    def __init__(self, roots: _Roots, near: Ball) -> None:
        self.ring, self._roots, self._near = roots.ring, roots, near
        self._generators: dict[int, Ball] = {}

    @staticmethod
    def all_of(ring: Ring, parameters: Callable[[], Sequence[Ball]] = tuple) -> list[ComplexEmbedding]:
        roots = _Roots(ring, parameters)
        for digits in rising_digits("the roots of a polynomial"):
            with working_digits(digits):
                if all(root.is_finite() for root in roots.balls()):
                    return [ComplexEmbedding(roots, root) for root in roots.balls()]
        raise AssertionError("unreachable")

    def generator(self) -> Ball:
        """The ring's algebraic number."""
        if ctx.prec not in self._generators:
            for digits in rising_digits("the roots of a polynomial", ctx.dps):
                with working_digits(digits):
                    found = [root for root in self._roots.balls() if root.overlaps(self._near)]
                if len(found) == 1 and found[0].is_finite():
                    break
            self._generators[ctx.prec] = found[0]
        return self._generators[ctx.prec]

    def ball(self, value: Scalar) -> Ball:
        """A constant at the working precision."""
        if not isinstance(value, Element):
            return acb(value)
        value = self.ring(value)
        point = [self.generator()] * self.ring.offset + [acb(0)] * len(self.ring.variables) + self._roots.parameters()
        return _value(value.num, point) / _value(value.den, point)

    def real_part(self, value: Scalar) -> RealRoot:
        """This and the next two are for number fields."""
        own = self._polynomial(value)
        sums = own if self.generator().imag.is_zero() else _resultant(own, lambda x, z: (2 * z - x, x**0))
        return _real_root(sums, lambda: self.ball(value).real)

    def imaginary_part(self, value: Scalar) -> RealRoot:
        if self.generator().imag.is_zero():
            return RealRoot((0, 1), 0)
        # The differences come in pairs ±2iy, so their polynomial is even or odd.
        differences = _resultant(self._polynomial(value), lambda x, z: (x - 2 * z, x**0))
        turned = fmpq_poly([c * (-1) ** (k // 2) for k, c in enumerate(differences.coeffs())])
        return _real_root(turned, lambda: self.ball(value).imag)

    def squared_modulus(self, value: Scalar) -> RealRoot:
        if self.generator().imag.is_zero():
            return self.real_part(value * value)
        return _real_root(_resultant(self._polynomial(value), lambda x, z: (z, x)), lambda: abs(self.ball(value)) ** 2)

    def _polynomial(self, value: Scalar) -> fmpq_poly:
        """The characteristic polynomial of multiplication by it is a power of its minimal polynomial."""
        assert self.ring.modulus is not None
        modulus, own = (fmpq_poly(raw.to_dense(part)) for part in (self.ring.modulus, self.ring(value).num))
        images = [own.left_shift(k) % modulus for k in range(modulus.degree())]
        whole = fmpq_mat([[image[k] for k in range(len(images))] for image in images]).charpoly()
        return whole // whole.gcd(whole.derivative())


class _Roots:
    """Those of a ring's modulus, kept for each precision."""

    def __init__(self, ring: Ring, parameters: Callable[[], Sequence[Ball]]) -> None:
        self.ring, self._given = ring, parameters
        self._balls: dict[int, list[Ball]] = {}
        self._parameters: dict[int, list[Ball]] = {}

    def parameters(self) -> list[Ball]:
        if ctx.prec not in self._parameters:
            self._parameters[ctx.prec] = list(self._given())
        return self._parameters[ctx.prec]

    def balls(self) -> list[Ball]:
        ring = self.ring
        if ring.modulus is None:
            return [acb(0)]
        if ctx.prec not in self._balls and not ring.parameters:
            self._balls[ctx.prec] = rational_roots(raw.to_dense(ring.modulus))
        elif ctx.prec not in self._balls:
            with working_digits(2 * ctx.dps):  # `simple_roots` keeps half of the digits
                point = [acb(1)] * ring.span.stop + self.parameters()
                parts = {
                    power: _value(part, point) for (power,), part in raw.collect(ring.modulus, slice(0, 1)).items()
                }
                found = simple_roots([parts.get(power, acb(0)) for power in range(ring.degree + 1)])
            self._balls[ctx.prec] = found
        return self._balls[ctx.prec]


def _value(polynomial: fmpq_mpoly, point: Sequence[Ball]) -> Ball:
    terms = (
        prod((x ** int(e) for x, e in zip(point, m, strict=True) if e), start=acb(c)) for m, c in polynomial.terms()
    )
    return sum(terms, acb(0))


def _resultant(own: fmpq_poly, other: Callable[[Any, Any], tuple[Any, Any]]) -> fmpq_poly:
    """It vanishes at each z for which a root x makes the fraction other(x, z) a root too."""
    x, z = raw.context(2).gens()

    def homogeneous(above: Any, below: Any) -> Any:
        return sum(c * above**k * below ** (own.degree() - k) for k, c in enumerate(own.coeffs()))

    terms = {int(m[1]): c for m, c in homogeneous(x, x**0).resultant(homogeneous(*other(x, z)), 0).terms()}
    return fmpq_poly([terms.get(k, fmpq(0)) for k in range(max(terms) + 1)])


def real_root(coefficients: Sequence[int], ball: Callable[[], Ball]) -> RealRoot:
    """The root of this polynomial that the real ball holds at each precision."""
    return _real_root(fmpq_poly(list(coefficients)), ball)


def _real_root(polynomial: fmpq_poly, ball: Callable[[], Ball]) -> RealRoot:
    primes: list[Any] = [prime for prime, _ in polynomial.numer().factor()[1]]
    for digits in rising_digits("a real algebraic number"):
        with working_digits(digits):
            value = ball()
            found = [
                RealRoot(tuple(map(int, prime.coeffs())), position)
                for prime in primes
                if prime(value).contains(0)
                for position, root in enumerate(root for root, _ in prime.complex_roots() if root.imag.is_zero())
                if root.real.overlaps(value)
            ]
        if len(found) == 1:
            return found[0]
    raise AssertionError("unreachable")
