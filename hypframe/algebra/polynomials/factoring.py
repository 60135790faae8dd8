"""Primes of C[variables]. FLINT factors over Q(parameters); norms carry that over to C.

Reference: B. Trager, Algebraic factoring and rational function integration, SYMSAC 1976.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import count
from math import gcd

from flint import fmpq_poly

from hypframe.algebra.polynomials import raw
from hypframe.algebra.polynomials.ring import Element, Scalar

_LONGEST_SINGLY = 8  # divisions by a prime, before its powers are tried


def factor(polynomial: Element) -> list[tuple[Element, int]]:
    """The prime factors of a non-zero polynomial, with multiplicities; constants are dropped.

    Examples:
        >>> (x,) = hf.algebra.Ring(["x"]).generators
        >>> dict(hf.algebra.factor(3 * x**3 + 3 * x**2)) == {x: 2, x + 1: 1}
        True
    """
    ring = polynomial.ring
    if not polynomial.is_algebraic():
        rational = rational_factors(polynomial)
        if ring.modulus is None:
            return rational
        return [(prime, power) for part, power in rational for prime in _split_rational(part)]
    return [(prime, valuation(polynomial, prime)) for prime in _primes(polynomial, attempt=0)]


def roots(polynomial: Element) -> list[tuple[Scalar, int]]:
    """The constant roots of a polynomial in the first variable, with multiplicities.

    Only roots in the polynomial's own ring are found; `adjoin_root` gives the others.

    Examples:
        >>> (x,) = hf.algebra.Ring(["x"]).generators
        >>> hf.algebra.roots((2 * x - 1) ** 2 * (x**2 - 2))
        [(1/2, 2)]
    """
    linear = [(prime.coefficients(), power) for prime, power in factor(polynomial) if prime.degree() == 1]
    return [(-constant / lead, power) for (constant, lead), power in linear]


def valuation(value: Element, prime: Element) -> int:
    """The exponent of `prime` in a non-zero rational function.

    Examples:
        >>> (x,) = hf.algebra.Ring(["x"]).generators
        >>> hf.algebra.valuation((x + 1) / x**2, x)
        -2
    """
    if not value.is_polynomial():
        return valuation(value.numerator, prime) - valuation(value.denominator, prime)
    order, power, exponent = 0, prime, 1
    while (quotient := divide(value, power)) is not None or exponent > 1:
        if quotient is None:
            power, exponent = prime, 1
            continue
        value, order = quotient, order + exponent
        if order > _LONGEST_SINGLY and 2 * power.degree() <= value.degree():
            power, exponent = power * power, 2 * exponent
    return order


def divide(polynomial: Element, divisor: Element) -> Element | None:
    """The exact quotient of two polynomials, if there is one."""
    ring = polynomial.ring
    if ring.is_rational:
        num, remainder = divmod(polynomial.num, divisor.num)
        return Element(ring, num, ring.unit) if remainder.is_zero() else None
    quotient = polynomial / divisor
    return quotient if quotient.is_polynomial() else None


def constant_remainder(polynomial: Element, divisor: Element) -> Element:
    """The remainder of the division over the constants; it is linear in `polynomial`."""
    ring = polynomial.ring
    if ring.is_rational and divisor.ring is ring:
        return Element(ring, polynomial.num % divisor.num, ring.unit)
    monic = divisor.monic()
    top = max(monic.terms())
    while True:
        terms = polynomial.terms()
        divisible = [m for m in terms if all(a >= b for a, b in zip(m, top, strict=True))]
        if not divisible:
            return polynomial
        monomial = max(divisible)
        quotient = ring.monomial(tuple(a - b for a, b in zip(monomial, top, strict=True)))
        polynomial -= monic * quotient * terms[monomial]


def norm(polynomial: Element) -> Element:
    """The product of the conjugates of the numerator over Q(parameters)."""
    ring = polynomial.ring
    if ring.modulus is None:
        return polynomial.numerator
    return Element(ring, ring.modulus.resultant(polynomial.num, 0), ring.unit)


def is_squarefree(polynomial: Element) -> bool:
    """For a polynomial free of algebraic numbers: whether no prime divides it twice."""
    span = polynomial.ring.span
    return all(power == 1 or not any(part.degrees()[span]) for part, power in polynomial.num.factor_squarefree()[1])


def monic_gcd(left: Element, right: Element, variable: int = 0) -> Element:
    """Euclid's algorithm in one variable, over the field of all the others."""
    a, b = left.coefficients(variable), right.coefficients(variable)
    while b:
        scale = 1 / b[-1]
        b = [c * scale for c in b]
        while len(a) >= len(b):
            lead = a.pop()
            for index, c in enumerate(b[:-1], len(a) - len(b) + 1):
                a[index] = a[index] - lead * c
        while a and not a[-1]:
            a.pop()
        a, b = b, a
    return left.ring.polynomial(a, variable)


def bezout(left: Element, right: Element) -> tuple[Element, Element, Element]:
    """(g, u, v) with u·left + v·right = g, a gcd of two non-zero polynomials in a ring with one variable."""
    ring = left.ring
    if ring.is_plain:
        first, second = (fmpq_poly(raw.to_dense(polynomial.num)) for polynomial in (left, right))
        g, u, v = (ring.polynomial(part.coeffs()) for part in first.xgcd(second))
        return g, u, v
    above, below = (left, ring.one, ring.zero), (right, ring.zero, ring.one)
    while below[0]:
        quotient = (above[0] - constant_remainder(above[0], below[0])) / below[0]
        g, u, v = (a - quotient * b for a, b in zip(above, below, strict=True))
        above, below = below, (g, u, v)
    return above


def rational_factors(polynomial: Element) -> list[tuple[Element, int]]:
    """The primes of the numerator over Q(parameters), with multiplicities. It must be free of algebraic numbers."""
    ring = polynomial.ring
    return [
        (Element(ring, part, ring.unit), int(power))
        for part, power in polynomial.num.factor()[1]
        if ring.is_rational or any(part.degrees()[ring.span])
    ]


def _split_rational(prime: Element) -> list[Element]:
    # The factors are conjugate, so their number divides every degree, the field's included.
    if gcd(prime.ring.degree, *prime.degrees()) == 1:
        return [prime]
    return list(_primes(prime, attempt=1))


def _primes(polynomial: Element, attempt: int) -> Iterator[Element]:
    """The distinct primes. A simple factor of the norm meets the polynomial in just one.

    The norm is taken after v -> v + attempt·alpha. What a repeated factor shares with the polynomial
    may hold several primes, and goes to the next attempt.
    """
    ring = polynomial.ring
    if polynomial.is_constant():
        return
    variable = _first_variable(polynomial)

    def translate(value: Element, amount: int) -> Element:
        images = list(ring.generators)
        images[variable] += ring.leading_generators[0] * amount
        return value.substitute(images) if amount else value

    moved = translate(polynomial, attempt)
    parts = sorted(rational_factors(norm(moved)), key=lambda pair: pair[0].size())
    rest = polynomial
    for part, power in parts:
        # The largest factor is what the others leave, which spares its gcd.
        is_last = part is parts[-1][0] and power == 1
        shared = rest if is_last else translate(_gcd_with_prime(part, moved), -attempt)
        is_prime = power == 1 or sum(shared.degrees()) == 1
        primes = [shared] if is_prime else _primes(shared, attempt + 1)
        for prime in primes:
            yield prime.monic().numerator
            if not is_last and parts[-1][1] == 1:
                rest /= prime ** valuation(rest, prime)


def without_common_primes(polynomials: Sequence[Element]) -> list[Element]:
    """Divide polynomials by their gcd over the constants. The last is free of algebraic numbers, and not zero."""
    for prime, power in rational_factors(polynomials[-1]):
        for _ in range(power):
            shared = _gcd_with_prime(prime, *filter(None, polynomials))
            if shared.is_constant():
                break
            scale = shared.inverse()
            polynomials = [polynomial * scale for polynomial in polynomials]
    return list(polynomials)


def _gcd_with_prime(rational_prime: Element, *polynomials: Element) -> Element:
    """All factors of the prime have the same variables, so the gcd has no content in any."""
    variable, shared = _first_variable(rational_prime), rational_prime
    for polynomial in polynomials:
        shared = _scaled_gcd(polynomial.numerator, shared.numerator, variable)
        if not shared.degree(variable):
            return shared.ring.one
    return without_common_primes([shared, shared.ring(shared.coefficients(variable)[-1])])[0]


def _scaled_gcd(left: Element, right: Element, variable: int) -> Element:
    """The gcd in one variable, with the leading coefficient of `right`.

    Euclid swells over other variables and parameters, so they are evaluated and interpolated
    (Brown's algorithm), except for the parameters on which the algebraic number depends.
    """
    ring = left.ring
    lead = ring(right.coefficients(variable)[-1])
    generators = [*ring.leading_generators, *ring.generators, *ring.parameter_elements]
    in_modulus = (ring.unit if ring.modulus is None else ring.modulus).degrees()
    occurs = map(max, left.num.degrees(), right.num.degrees())
    others = [i for i, degree in enumerate(occurs) if degree > 0 and not in_modulus[i] and i != ring.offset + variable]
    if not others:
        return monic_gcd(left, right, variable) * lead
    other = others[0]
    # `result` interpolates the images of the least degree so far, at the roots of `nodes`.
    least, result, nodes = right.degree(variable) + 1, ring.zero, ring.one
    for value in count(1):
        at = partial(ring.evaluate, images=[ring(value) if i == other else g for i, g in enumerate(generators)])
        if not at(lead):
            continue
        image = _scaled_gcd(at(left), at(right), variable)
        # Where `lead` survives, the degree of the gcd can only rise; the values at which it does are unlucky.
        degree = image.degree(variable)
        if degree == 0:
            return lead
        if degree < least:
            least, result, nodes = degree, ring.zero, ring.one
        if degree == least:
            result += (image - at(result)) * nodes / at(nodes)  # Newton's interpolation
            nodes *= generators[other] - value
            is_complete = nodes.num.degrees()[other] > right.num.degrees()[other]
            if is_complete and all(monic_gcd(p, result, variable).degree(variable) == least for p in (left, right)):
                return result
    raise AssertionError("unreachable: only finitely many values are unlucky")


def _first_variable(polynomial: Element) -> int:
    return next(index for index, degree in enumerate(polynomial.degrees()) if degree > 0)
