"""Primes that are integer translates of each other."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from hypframe.algebra import Element, Ring, Scalar, as_integer, factor
from hypframe.algebra.linear.matrices import ONE
from hypframe.base.errors import FieldError


def step_of(ring: Ring) -> Scalar:
    """The h in τ(x) = x + h."""
    if len(ring.variables) > 1 or ring.affine is None or ring.affine[0][0] != 1 or not ring.affine[0][1]:
        raise FieldError("this holds for x -> x + h with a step h ≠ 0 only; a field with another τ needs its own")
    return ring.affine[0][1]


def in_unit_steps(coefficients: Sequence[Element]) -> Sequence[Element]:
    """An operator in the coordinate z = x/h. A ratio c·x^s·(1 + d·h/x) is c·h^s·z^s·(1 + d/z) there."""
    ring = coefficients[0].ring
    return coefficients if ring.is_shift else [a.substitute([ring.generators[0] * step_of(ring)]) for a in coefficients]


def translation_distance(prime: Element, other: Element, variable: int, step: Scalar = ONE) -> int | None:
    """The k for which prime(x + k·step) is a constant times `other`, for polynomials in x alone."""
    degree = prime.degree(variable)
    if degree != other.degree(variable):
        return None
    first, second = prime.coefficients(variable), other.coefficients(variable)
    # Each step adds degree·step to the second coefficient of a monic polynomial.
    steps = as_integer((second[-2] / second[-1] - first[-2] / first[-1]) / (step * degree))
    if steps is None or degree == 1:
        return steps
    images = list(prime.ring.generators)
    images[variable] += step * steps
    return steps if prime.substitute(images) * second[-1] == other * first[-1] else None


def integer_classes(polynomial: Element) -> Iterator[tuple[Element, list[tuple[int, int]]]]:
    """Each prime with no translate further right, and (distance, multiplicity) of its translates."""
    remaining = [(polynomial, 1)] if polynomial.degree() == 1 else factor(polynomial)
    while remaining:
        (first, count), *others = remaining
        distances = [(translation_distance(first, prime, 0), prime, power) for prime, power in others]
        group = [(0, first, count), *((k, prime, power) for k, prime, power in distances if k is not None)]
        remaining = [(prime, power) for k, prime, power in distances if k is None]
        least, highest, _ = min(group, key=lambda member: member[0])
        yield highest, [(k - least, power) for k, _, power in group]
