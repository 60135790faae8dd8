"""Primes that are integer translates of each other."""

from __future__ import annotations

from collections.abc import Iterator

from hypframe.algebra import Element, as_integer, factor


def translation_distance(prime: Element, other: Element, variable: int) -> int | None:
    """The k for which prime(x + k) is a constant times `other`, for polynomials in x alone."""
    degree = prime.degree(variable)
    if degree != other.degree(variable):
        return None
    first, second = prime.coefficients(variable), other.coefficients(variable)
    # x -> x + k adds degree·k to the second coefficient of a monic polynomial.
    steps = as_integer((second[-2] / second[-1] - first[-2] / first[-1]) / degree)
    if steps is None or degree == 1:
        return steps
    images = list(prime.ring.generators)
    images[variable] += steps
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
