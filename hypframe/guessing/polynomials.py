"""Terms that are the values of a polynomial.

Its degree d takes d + 1 terms to determine, but each of its recurrences takes about twice as many.
"""

from __future__ import annotations

from itertools import pairwise

from hypframe.algebra import Element
from hypframe.algebra.difference.sequences import point
from hypframe.algebra.polynomials.fractions import evaluator
from hypframe.guessing.fitting import ModularTerms
from hypframe.guessing.terms import Terms

_MOST_TERMS = 300  # that are differenced; the work is quadratic in them


def least_degree(sample: ModularTerms) -> int | None:
    """That of the polynomial through the first terms modulo p, unless it takes all of them.

    For τ(x) = a·x + b, the operator S - a^d lowers the degree of a polynomial of degree d.
    """
    values, prime, (x0, x1, x2, *_) = list(sample.values[:_MOST_TERMS]), sample.prime, (*sample.points, 0, 0, 0)
    if len(values) < 3 or x0 == x1:
        return None
    a = (x2 - x1) * pow(x1 - x0, -1, prime)
    for degree in range(len(values) - 1):
        eigenvalue = pow(a, degree, prime)
        values = [(after - eigenvalue * before) % prime for before, after in pairwise(values)]
        if not any(values):
            return degree
    return None


def interpolated(terms: Terms, degree: int) -> Element | None:
    """Newton's polynomial through the first terms, if all the others are its values too."""
    ring = terms.ring
    polynomial, vanishing = ring.zero, ring.one
    for n, value in enumerate(terms.values, terms.start):
        (x,) = point(ring, n)
        error = value - evaluator(polynomial)(x)
        if n - terms.start <= degree:
            polynomial += vanishing * error / evaluator(vanishing)(x)
            vanishing *= ring.generators[0] - x
        elif error:
            return None
    return polynomial
