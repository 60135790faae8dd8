"""The polynomials of a low degree that τ only scales.

Their prime factors are the periodic primes. If two of them have the same factor, τ fixes their quotient. Those with an
algebraic factor show too, at a higher degree, as the product of their conjugates.
"""

from __future__ import annotations

from itertools import product

from hypframe.algebra import Element, Ring, roots
from hypframe.algebra.linear.matrices import ZERO, constant_dependencies, dot, echelon

# By the number of variables. For a linear map in two, the quotient of conjugate eigenvalues has at most the order 6.
_DEGREES = {1: 6, 2: 6, 3: 4}
_LOW_DEGREE = 2


def scaled_polynomials(ring: Ring) -> dict[Element, list[Element]]:
    """For each constant c, a basis of the f with τ(f) = c·f, the lowest degrees first."""
    is_polynomial = all(image.is_polynomial() for image in ring.images(1))
    degree = _DEGREES.get(len(ring.variables), _LOW_DEGREE) if is_polynomial else _LOW_DEGREE
    exponents = sorted((m for m in product(range(degree + 1), repeat=len(ring.variables)) if sum(m) <= degree), key=sum)
    basis = _stable_part([ring.monomial(m) for m in exponents], ring)
    images = [f.shift() for f in basis]
    spaces = {}
    for c in dict.fromkeys(c for f in basis for c in _eigenvalues(f)):
        relations = constant_dependencies([[image - c * f] for f, image in zip(basis, images, strict=True)])
        spaces[c] = [dot(relation, basis, ring) for relation in relations]
    return spaces


def _stable_part(basis: list[Element], ring: Ring) -> list[Element]:
    """A basis of the largest subspace that τ maps into itself."""
    while True:
        size = len(basis)
        relations = constant_dependencies([[f] for f in (*basis, *(f.shift() for f in basis))])
        if len(relations) == size:
            return basis
        kept = ({j - size: c for j, c in relation.items() if j >= size} for relation in relations)
        basis = [dot(row, basis, ring) for row in echelon(kept, size).basis()]


def _eigenvalues(polynomial: Element) -> list[Element]:
    """The constant ones on the span of its shifts, which has a finite dimension."""
    ring, shifts = polynomial.ring, [polynomial]
    while not (relations := constant_dependencies([[f] for f in shifts])):
        shifts.append(shifts[-1].shift())
    return [ring(c) for c, _ in roots(ring.polynomial([relations[0].get(k, ZERO) for k in range(len(shifts))]))]
