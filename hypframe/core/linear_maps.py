"""The coordinates in which a linear τ of several variables scales each one, or translates it.

They are the eigenvectors of τ on the polynomials of degree 1. A Jordan block of size 2 adds the quotient of its two
polynomials, which τ translates. With a larger block, τ fixes more than the constants.
"""

from __future__ import annotations

from collections.abc import Sequence

from hypframe.algebra import Element, Ring, Scalar, constant_relations
from hypframe.algebra.linear.matrices import characteristic_polynomial, sparse
from hypframe.algebra.number_fields.logarithms import group_of
from hypframe.algebra.number_fields.subfields import distinct_roots
from hypframe.algebra.polynomials.fractions import product
from hypframe.base.errors import FieldError


def is_linear_map(ring: Ring) -> bool:
    return all(image.is_polynomial() and max(map(sum, image.terms()), default=0) <= 1 for image in ring.images(1))


def eigencoordinates(ring: Ring) -> list[Element]:
    """They lie in the splitting field of the characteristic polynomial."""
    units = [variable.degrees() for variable in ring.generators]
    matrix = [sparse(image.terms().get(unit, ring.zero) for unit in units) for image in ring.images(1)]
    eigenvalues = distinct_roots(characteristic_polynomial(matrix, ring))
    if not all(eigenvalues):
        raise FieldError("τ has the eigenvalue 0, so it has no inverse")
    wider = eigenvalues[0].ring
    coordinates = [own for eigenvalue in eigenvalues for own in _of_one_eigenvalue(wider(eigenvalue))]
    if len(coordinates) < len(units):
        raise FieldError("τ has a Jordan block of size 3 or more, so it fixes more than the constants")
    return coordinates


def require_independent(coordinates: Sequence[Element]) -> None:
    """τ may fix no product of powers of those that it scales. They lie in one ring."""
    scaled, ring = [z for z in coordinates if (z.shift() / z).is_constant()], coordinates[0].ring
    if scaled and (relation := group_of([z.shift() / z for z in scaled], ring).relation()):
        sign = 1 if sum(relation) >= 0 else -1
        fixed = product((z ** (sign * power) for z, power in zip(scaled, relation, strict=True)), ring)
        raise FieldError(f"τ fixes {fixed / fixed.numerator.leading_coefficient()}, which is no constant")


def _of_one_eigenvalue(eigenvalue: Element) -> list[Element]:
    ring = eigenvalue.ring
    basis = [ring.one, *ring.generators]

    def lowered(form: Element) -> Element:
        return form.shift() - eigenvalue * form

    def combined(weights: list[Scalar]) -> Element:
        return sum((form * weight for form, weight in zip(basis, weights, strict=True)), ring.zero)

    scaled, *others = map(combined, constant_relations([[lowered(form)] for form in basis]))
    if others:
        raise FieldError(f"τ fixes {others[0] / scaled}, which is no constant")
    chain = map(combined, constant_relations([[lowered(lowered(form))] for form in basis]))
    translated = [form / lowered(form) for form in chain if lowered(form)]
    return [scaled] * (eigenvalue != 1) + translated[:1]
