"""Primes modulo which τ has a small order, so that its curvature can be computed."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import gmpy2
from flint import fmpq, fmpq_mpoly, fmpz, nmod, nmod_poly

from hypframe.algebra.modular.cycles import multiplicative_order
from hypframe.algebra.modular.reductions import Reduction, Unlucky, reductions, scatter
from hypframe.algebra.polynomials.factoring import norm
from hypframe.algebra.polynomials.ring import Element, Rational, Ring

_TRIED = 40  # places of each kind; fewer cost time, never a solution
_LEAST_PERIOD = 3


class CurvaturePlace(NamedTuple):
    """A reduction modulo a prime, under which τ has a small order.

    Attributes:
        prime: The prime, below 2^64.
        parameters: The residues of the parameters, if they matter for that order.
        centre: With `zoom`, where the reduction looks.
        zoom: For a translation: reduce in the coordinate prime^zoom·(x - centre). With a positive zoom the
            translation becomes the identity, and roots that the prime's power divides stay apart.
    """

    prime: int
    parameters: tuple[int, ...] | None = None
    centre: Rational = fmpq(0)
    zoom: int = 0


def place_reduction(ring: Ring, place: CurvaturePlace) -> Reduction | None:
    """None if the algebraic number of the ring has no image there."""
    residues = place.parameters
    sample = scatter if residues is None else lambda _, __, index: residues[index]
    return next(reductions(ring, [place.prime], sample), None)


def affine_places(ring: Ring, primes: Sequence[Element]) -> Iterator[CurvaturePlace]:
    """For τ(v) = a·v + b in each variable, places that promise to tell the orbits of these primes apart; else none."""
    if ring.affine is None:
        return iter(())
    if len(ring.variables) > 1:
        return _small_places()
    ((a, _),) = ring.affine
    if a == 1:
        return _translation_places(primes)
    base = ring(a)
    unknown = _parameter_of(base)
    places = _number_places(base, len(primes)) if unknown is None else _parameter_places(base, unknown, len(primes))
    # A norm vanishes at some conjugate of the base, which need not be the one that the reduction takes.
    return (place for place in places if not base.is_algebraic() or _has_small_order(base, place))


def prime_divisors(number: int) -> list[int]:
    """The word-size prime divisors that come cheaply."""
    return [int(p) for p, _ in fmpz(number).factor_smooth(24) if p < 2**62 and p.is_prime()]


def p_adic_valuation(number: fmpq, prime: int) -> int:
    """The exponent of the prime in a non-zero rational number."""
    return int(gmpy2.remove(int(number.p), prime)[1] - gmpy2.remove(int(number.q), prime)[1])


def _small_places() -> Iterator[CurvaturePlace]:
    """Modulo p, each base has an order that divides p - 1, and each translation the order p."""
    prime = 5
    for _ in range(_TRIED):
        prime = int(gmpy2.next_prime(prime))
        yield CurvaturePlace(prime)


def _translation_places(primes: Sequence[Element]) -> Iterator[CurvaturePlace]:
    """First the discs that separate fractional roots, then plain primes."""
    roots, denominators = [], set()
    for polynomial in primes:
        numbers = [c for c in polynomial.monic().coefficients() if isinstance(c, Rational)]
        denominators |= {int(c.q) for c in numbers}
        if polynomial.degree() == 1 and len(numbers) == 2:
            roots.append(-numbers[0])
    for prime in sorted({p for number in denominators for p in prime_divisors(number)}, reverse=True):
        deepest = max((-p_adic_valuation(root, prime) for root in roots if root), default=0)
        for zoom in range(max(deepest, 1), 0, -1):
            for centre in _disc_centres(roots, prime, zoom):
                yield CurvaturePlace(prime, None, centre, zoom)
    prime = len(primes)  # a smaller one could not tell the orbits apart
    for _ in range(_TRIED):
        prime = int(gmpy2.next_prime(prime))
        yield CurvaturePlace(prime)


def _disc_centres(roots: Sequence[Rational], prime: int, zoom: int) -> list[Rational]:
    """The point 0, and one root in each further disc of p-adic radius p^zoom that holds any."""
    centres = [fmpq(0)]
    for root in roots:
        if all(root != centre and p_adic_valuation(root - centre, prime) < -zoom for centre in centres):
            centres.append(root)
    return centres


def _own_norm(value: Element) -> fmpq_mpoly:
    """Of the numerator. Without an algebraic number it would be a power, which is harder to factor."""
    return (norm(value) if value.is_algebraic() else value).num


def _parameter_of(base: Element) -> int | None:
    """The position of a parameter on which the base depends, perhaps through an algebraic number."""
    parts = (_own_norm(base + 1), base.den)
    start = base.ring.span.stop
    return next((i for i in range(len(base.ring.parameters)) if any(p.degrees()[start + i] > 0 for p in parts)), None)


def _has_small_order(base: Element, place: CurvaturePlace) -> bool:
    try:
        reduction = place_reduction(base.ring, place)
        return reduction is not None and bool(a := reduction.constant(base)) and multiplicative_order(a) <= _TRIED
    except Unlucky:
        return False


def _number_places(base: Element, orbits: int) -> Iterator[CurvaturePlace]:
    """The base has the order k modulo most prime divisors of the norm of base^k - 1."""
    seen = set()
    for period in range(_LEAST_PERIOD, _TRIED + 1):
        for prime in prime_divisors(int(abs(_own_norm(base**period - 1).leading_coefficient().p))):
            # Modulo the prime there are (prime - 1)/period cycles of rational points.
            if prime not in seen and prime > period * orbits:
                yield CurvaturePlace(prime)
            seen.add(prime)


def _parameter_places(base: Element, unknown: int, orbits: int) -> Iterator[CurvaturePlace]:
    """Solve base = a root of unity for one parameter, with the others at scattered residues."""
    ring = base.ring
    prime = 1000 + 20 * orbits**2
    for attempt in range(_TRIED):
        period = _LEAST_PERIOD + attempt % 5
        prime = int(gmpy2.next_prime(prime))
        while prime % period != 1:
            prime = int(gmpy2.next_prime(prime))
        powers = (nmod(g, prime) ** ((prime - 1) // period) for g in range(2, prime))
        unity = next(power for power in powers if multiplicative_order(power) == period)
        values = [scatter(prime, attempt, index) for index in range(len(ring.parameters))]
        fixed: dict[str | int, int] = {ring.span.stop + i: value for i, value in enumerate(values) if i != unknown}
        equation = _own_norm(base - int(unity)).subs(fixed)
        if all(c.q % prime for c in equation.coeffs()):
            image = nmod_poly([], prime)
            for monomial, c in equation.terms():
                image[monomial[ring.span.stop + unknown]] = nmod(c, prime)
            for root, _ in image.roots()[:1] if image else ():
                yield CurvaturePlace(prime, (*values[:unknown], int(root), *values[unknown + 1 :]))
