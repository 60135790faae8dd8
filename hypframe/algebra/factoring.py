"""Primes of C[variables]. FLINT factors over Q(parameters); norms carry that over to C.

Reference: B. Trager, Algebraic factoring and rational function integration, SYMSAC 1976.
"""

from __future__ import annotations

from collections.abc import Iterator
from math import gcd

from hypframe.algebra.element import Element, Scalar


def factor(polynomial: Element) -> list[tuple[Element, int]]:
    """The prime factors of a non-zero polynomial, with multiplicities; constants are dropped."""
    ring = polynomial.ring
    if not polynomial.is_algebraic():
        rational = rational_factors(polynomial)
        if ring.modulus is None:
            return rational
        return [(prime, power) for part, power in rational for prime in _split_rational(part)]
    return [(prime, valuation(polynomial, prime)) for prime in _primes(polynomial, attempt=0)]


def roots(polynomial: Element) -> list[tuple[Scalar, int]]:
    """The constant roots of a polynomial in the first variable, with multiplicities."""
    linear = [(prime.coefficients(), power) for prime, power in factor(polynomial) if prime.degree() == 1]
    return [(-constant / lead, power) for (constant, lead), power in linear]


def valuation(value: Element, prime: Element) -> int:
    """The exponent of `prime` in a non-zero rational function."""
    if not value.is_polynomial():
        return valuation(value.numerator, prime) - valuation(value.denominator, prime)
    count = 0
    while (quotient := divide(value, prime)) is not None:
        value, count = quotient, count + 1
    return count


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
    ring, monic = polynomial.ring, divisor.monic()
    top = max(monic.terms())
    while divisible := [
        (m, c) for m, c in polynomial.terms().items() if all(a >= b for a, b in zip(m, top, strict=True))
    ]:
        monomial, coefficient = max(divisible, key=lambda term: term[0])
        polynomial -= monic * ring.monomial(tuple(a - b for a, b in zip(monomial, top, strict=True))) * coefficient
    return polynomial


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


def rational_factors(polynomial: Element) -> list[tuple[Element, int]]:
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
    """The distinct primes. A simple factor of the norm meets the polynomial in just one."""
    ring = polynomial.ring
    if polynomial.is_constant():
        return
    variable = _first_variable(polynomial)

    def translate(value: Element, amount: int) -> Element:
        images = list(ring.generators)
        images[variable] += ring.leading_generators[0] * amount
        return value.substitute(images) if amount else value

    moved = translate(polynomial, attempt)
    parts = rational_factors(norm(moved))
    for part, power in parts:
        whole = len(parts) == 1 and power == 1
        shared = polynomial if whole else translate(_gcd_with_prime(moved, part), -attempt)
        if power == 1 or max(shared.degrees()) == 1 == sum(shared.degrees()):
            yield shared.monic().numerator
        else:
            yield from _primes(shared, attempt + 1)


def _gcd_with_prime(polynomial: Element, rational_prime: Element) -> Element:
    """All factors of the prime have the same variables, so the gcd has no content in any."""
    shared = monic_gcd(polynomial, rational_prime, _first_variable(rational_prime))
    result = shared.numerator
    for prime, _ in factor(shared.denominator):
        result /= prime ** valuation(result, prime)
    return result


def _first_variable(polynomial: Element) -> int:
    return next(index for index, degree in enumerate(polynomial.degrees()) if degree > 0)
