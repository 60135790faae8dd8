"""Operators for sequences that are made from others. Each is the first relation among the shifts of one linear form.

They hold beyond all singularities.
"""

from __future__ import annotations

from itertools import combinations_with_replacement
from math import comb

from hypframe.algebra.difference import ore
from hypframe.algebra.difference.sequences import affine_maps
from hypframe.algebra.linear.matrices import Matrix, multiply, shift_matrix
from hypframe.algebra.linear.pencils import uncouple
from hypframe.algebra.polynomials.ring import Element, Ring
from hypframe.base.limits import require_within


def symmetric_product(left: ore.Ore, right: ore.Ore, ring: Ring) -> ore.Ore:
    """The products τ^i(y)·τ^j(z) satisfy the Kronecker product of the two companion systems."""
    width = len(right) - 1
    require_within("order", (len(left) - 1) * width, "the order of the symmetric product")
    rows = [
        {i * width + j: a * b for i, a in upper.items() for j, b in lower.items()}
        for upper in ore.companion(left)
        for lower in ore.companion(right)
    ]
    return _of_first_entry(rows, ring)


def symmetric_power(operator: ore.Ore, exponent: int, ring: Ring) -> ore.Ore:
    companion = ore.companion(operator)
    require_within("order", comb(max(len(companion) + exponent - 1, 0), exponent), "the order of the symmetric power")
    require_within("degree", exponent, "the exponent of a symmetric power")
    return _of_first_entry(symmetric_matrix(companion, exponent, ring), ring)


def symmetric_matrix(matrix: Matrix, exponent: int, ring: Ring) -> Matrix:
    """What the matrix does to the monomials of that degree in its unknowns, in their lexicographic order."""
    monomials = list(combinations_with_replacement(range(len(matrix)), exponent))
    position = {monomial: index for index, monomial in enumerate(monomials)}
    rows = []
    for monomial in monomials:
        image: dict[tuple[int, ...], Element] = {(): ring.one}
        for unknown in monomial:
            factors, image = image, {}
            for earlier, c in factors.items():
                for j, entry in matrix[unknown].items():
                    key = tuple(sorted((*earlier, j)))
                    image[key] = image.get(key, ring.zero) + c * entry
        rows.append({position[key]: c for key, c in image.items() if c})
    return rows


def section(operator: ore.Ore, step: int, offset: int, ring: Ring) -> ore.Ore:
    """For y(step·n + offset): `step` steps of the system at once, with the variables taken at that index."""
    require_within("order", step, "the step of a section")
    require_within("dispersion", abs(offset), "the offset of a section")
    images = [
        v * step + b * offset if a == 1 else (v - b / (1 - a)) ** step * a**offset + b / (1 - a)
        for v, (a, b) in zip(ring.generators, affine_maps(ring), strict=True)
    ]
    matrix = steps_at_once(ore.companion(operator), step)
    return _of_first_entry([{j: entry.substitute(images) for j, entry in row.items()} for row in matrix], ring)


def steps_at_once(matrix: Matrix, count: int) -> Matrix:
    """The matrix that takes Y to τ^count(Y)."""
    power = matrix
    for steps in range(1, count):
        power = multiply(shift_matrix(matrix, steps), power)
    return power


def _of_first_entry(matrix: Matrix, ring: Ring) -> ore.Ore:
    return ore.primitive(uncouple(matrix, {0: ring.one} if matrix else {}, ring))
