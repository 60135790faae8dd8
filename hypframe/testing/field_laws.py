"""The laws of a field, sampled on primes of many kinds."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import product as grid

from hypframe.algebra import Element, Ring
from hypframe.algebra.number_fields.logarithms import group_of
from hypframe.algebra.polynomials.fractions import product
from hypframe.core.coordinates import ChangesVariable
from hypframe.core.field import DifferenceField
from hypframe.core.orbits import prime_image
from hypframe.reading.context import field_ring
from hypframe.testing.extremes import OTHER_CONSTANTS, constant_in, irreducible, mixed_primes
from hypframe.testing.invariants import scaled_polynomials
from hypframe.testing.runs import EXTREME, FIRST, Check
from hypframe.testing.verdicts import law, require

_STEPS = (0, *(sign * size for size in (1, 2, 3, 7, 12, 25, 50, 101) for sign in (1, -1)))
_FEW_STEPS = 9  # where τ is not affine, the far images of a prime are long
_PRIME_DEGREES = (2, 3, 5, 11)
_POWERS = (1, -2, 7, -30, 101)


def lawful_ring(field: DifferenceField) -> Ring:
    with law("automorphism", "building the ring"):
        ring = field_ring(field)
        for v in ring.generators:
            require(v.shift().shift(-1) == v == v.shift(-1).shift(), "automorphism", f"τ⁻¹ does not undo τ at {v}")
    return ring


def field_checks(field: DifferenceField, ring: Ring) -> Iterator[Check]:
    yield Check(
        FIRST, "constants", "the field, on the polynomials that τ scales", partial(_check_constants, field, ring)
    )
    if isinstance(field, ChangesVariable):  # making its ring has checked the coordinate, and the rest is built in
        return
    yield Check(FIRST, "primes", "the field, on short primes", partial(_check_short_primes, field, ring))
    if len(ring.variables) > 1:
        yield Check(FIRST, "primes", "the field, on primes in all variables", partial(_check_mixed_primes, field, ring))
    yield Check(FIRST, "eigenvectors", "the field's eigenvectors", partial(_check_eigenvectors, field, ring))
    for place, degree in enumerate(_PRIME_DEGREES if ring.affine else _PRIME_DEGREES[:2]):
        name = f"the field, on primes of degree {degree}"
        yield Check(FIRST + place // 2, "primes", name, partial(_check_degree, field, ring.one, degree))
    for name, text in OTHER_CONSTANTS.items():
        yield Check(EXTREME, name, f"the field, on primes with {name}", partial(_check_other_constant, field, text))


def _check_constants(field: DifferenceField, ring: Ring) -> None:
    spaces = scaled_polynomials(ring)
    for first, *others in spaces.values():
        for other in others:
            require(False, "constants", f"τ fixes {other / first}, which is no constant")
    if isinstance(field, ChangesVariable):
        return
    with law("factoring", "the polynomials that τ scales"):
        primes = list(dict.fromkeys(prime for (f,) in spaces.values() for prime, _ in field.factor(f)))
    # The polynomial that a relation among their factors gives may have any degree.
    factors = {prime: c for prime in primes if (c := prime.shift() / prime).is_constant() and not c.is_algebraic()}
    if factors and (relation := group_of(list(factors.values()), ring).relation()):
        fixed = " * ".join(f"({prime})^{power}" for prime, power in zip(factors, relation, strict=True) if power)
        require(False, "constants", f"τ fixes {fixed}, which is no constant")
    for prime in primes:
        _check_periodicity(field, prime)


def _check_short_primes(field: DifferenceField, ring: Ring) -> None:
    linear = [v * a + b for v in ring.generators for a, b in ((1, 0), (1, 1), (1, -2), (2, 1), (3, 5))]
    fixed = [v + b / (a - 1) for v, (a, b) in zip(ring.generators, ring.affine or (), strict=False) if a != 1]
    primes = [*linear, *fixed, *(v * v + 3 for v in ring.generators), sum(ring.generators, ring(7))]
    primes = [prime for prime in primes if _is_prime(field, prime)]
    for prime in primes:
        _check_periodicity(field, prime)
    for prime, other in grid(primes, repeat=2):
        _check_distance(field, prime, other)
        _check_factoring(field, [prime, prime, other])


def _check_mixed_primes(field: DifferenceField, ring: Ring) -> None:
    """In a near miss, one variable has not moved with the others."""
    for prime in (prime for prime in mixed_primes(ring.generators) if _is_prime(field, prime)):
        _check_periodicity(field, prime)
        _check_distance(field, prime, prime)
        for v in ring.generators if ring.affine else ():
            _check_distance(field, prime, prime.substitute([w if w == v else w.shift(2) for w in ring.generators]))


def _check_degree(field: DifferenceField, constant: Element, degree: int) -> None:
    """Each prime is also compared with near misses: its images with one coefficient changed."""
    for v in (v for v in constant.ring.generators if _is_prime(field, v)):
        prime = irreducible(v, degree).substitute([w * constant + 1 for w in v.ring.generators])
        _check_distance(field, prime, prime)
        _check_factoring(field, [prime, prime, prime_image(prime, 3), prime_image(prime, -1)])
        for miss in (prime_image(prime, 2) + 9 * v**power for power in range(degree)):
            _check_distance(field, prime, miss)


def _check_other_constant(field: DifferenceField, text: str) -> None:
    constant = constant_in(field, text)
    for degree in (1, 3) if constant.ring.affine else (1,):
        _check_degree(field, constant, degree)


def _check_eigenvectors(field: DifferenceField, ring: Ring) -> None:
    with law("eigenvector", "the constants 1, -1 and 7/11"):
        require(field.eigenvector(ring.one), "eigenvector", "τ(1) = 1·1, but eigenvector(1) is None")
        for c in (ring(7) / 11, ring(-1)):
            found = field.eigenvector(c)
            require(found is None or found.shift() == found * c, "eigenvector", f"τ({found}) is not {c} times it")
        periodic = list(field.periodic_primes(ring))
    for signs in grid((1, -3), repeat=len(periodic)) if len(periodic) > 1 else ():
        _check_eigenvector(field, product((p**sign for p, sign in zip(periodic, signs, strict=True)), ring))


def _is_prime(field: DifferenceField, irreducible: Element) -> bool:
    """In a tower, the others are units."""
    with law("factoring", irreducible):
        return bool(field.factor(irreducible))


def _is_multiple(field: DifferenceField, left: Element, right: Element) -> bool:
    """By a unit."""
    quotient = left / right
    return quotient.is_constant() or (
        quotient.ring.affine is None and not (field.factor(quotient.denominator) or field.factor(quotient.numerator))
    )


def _check_periodicity(field: DifferenceField, prime: Element) -> None:
    with law("periodic primes", prime):
        period = next((k for k in range(1, 13) if _is_multiple(field, prime.shift(k), prime)), None)
        returns = f"{prime} returns after {period} steps, but τ does not scale it"
        require(period in (None, 1), "periodic primes", returns)
        require(field.is_periodic(prime) == (period == 1), "periodic primes", f"τ({prime}) = {prime.shift()}")
    if period:
        require(prime.shift() != prime, "constants", f"τ fixes {prime}, which is no constant")
        for power in _POWERS if prime.ring.affine else _POWERS[:2]:
            _check_eigenvector(field, prime**power)


def _check_eigenvector(field: DifferenceField, function: Element) -> None:
    constant = function.shift() / function
    require(constant != 1, "constants", f"τ fixes {function}, which is no constant")
    with law("eigenvector", constant):
        found = field.eigenvector(constant)
        holds = found and _is_multiple(field, found, function)
        require(holds, "eigenvector", f"{constant} belongs to {function}, not {found}")


def _check_distance(field: DifferenceField, prime: Element, other: Element) -> None:
    with law("distance", (prime, other)):
        steps = field.distance(prime, other)
        holds = steps is None or _is_multiple(field, prime.shift(steps), other)
        require(holds, "distance", f"τ^{steps}({prime}) is no multiple of {other}")
        for steps in _STEPS[: None if prime.ring.affine else _FEW_STEPS] if prime is other else ():
            expected, image = 0 if field.is_periodic(prime) else steps, prime_image(prime, steps) * -3
            if (found := field.distance(prime, image)) != expected:
                require(False, "distance", f"from {prime} to {image} it is {expected}, not {found}")


def _check_factoring(field: DifferenceField, parts: Sequence[Element]) -> None:
    """None of the parts is a unit."""
    polynomial = product(parts, parts[0].ring)
    with law("factoring", polynomial):
        factors = field.factor(polynomial)
        whole = product((prime**power for prime, power in factors), polynomial.ring)
        if not (_is_multiple(field, whole, polynomial) and sum(power for _, power in factors) >= len(parts)):
            require(False, "factoring", f"{factors} is not the factorisation of {polynomial}")
