"""Linear algebra modulo a prime."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TypeAlias

from flint import nmod, nmod_mat, nmod_poly

from hypframe.algebra.modular.reductions import (
    Unlucky,
    reductions,
    scatter,
)
from hypframe.algebra.polynomials.ring import Element, Ring

# A vector modulo p is stored as a polynomial, so that adding multiples runs inside FLINT.
Vector: TypeAlias = nmod_poly
Block: TypeAlias = nmod_mat


def unit_vectors(size: int, prime: int) -> list[Vector]:
    one = nmod_poly([1], prime)
    return [one.left_shift(index) for index in range(size)]


def as_matrix(rows: Sequence[Vector], width: int, prime: int) -> nmod_mat:
    # Setting entries is several times faster than the constructor that takes them all.
    matrix = nmod_mat(len(rows), width, prime)
    for i, row in enumerate(rows):
        for j, entry in enumerate(row.coeffs()):
            matrix[i, j] = entry
    return matrix


def kernel(rows: Sequence[Vector], width: int, prime: int) -> list[list[nmod]]:
    """A basis of the vectors of length `width` that every row annihilates."""
    basis, nullity = as_matrix(rows, width, prime).nullspace()
    return [[basis[i, j] for i in range(width)] for j in range(nullity)]


def has_invertible_pivots(blocks: Sequence[Sequence[Block]]) -> bool:
    """True proves that a square matrix of square blocks is invertible. No entry passes through Python."""
    while blocks:
        (pivot, *top), *lower = blocks
        try:
            inverse = pivot.inv()
        except ZeroDivisionError:
            return False
        top = [inverse * block for block in top]
        blocks = [[block - first * above for block, above in zip(row, top, strict=True)] for first, *row in lower]
    return True


def is_invertible_somewhere(rows: Sequence[Mapping[int, Element]], ring: Ring) -> bool:
    """True proves that a polynomial matrix is invertible; False proves nothing."""
    reduction = next(reductions(ring))
    point = [scatter(reduction.prime, -2 - index) for index in range(len(ring.variables))]
    matrix = nmod_mat(len(rows), len(rows), reduction.prime)
    try:
        for i, row in enumerate(rows):
            for j, entry in row.items():
                matrix[i, j] = reduction.polynomial(entry)(*point)
    except Unlucky:
        return False
    return matrix.rank() == len(rows)


def restrict(rows: Sequence[Vector], basis: Sequence[Sequence[nmod]], prime: int) -> list[Vector]:
    """Linear forms, rewritten in the coordinates of a subspace."""
    columns = [nmod_poly(list(column), prime) for column in zip(*basis, strict=True)]
    zero = nmod_poly([], prime)
    restricted = []
    for row in rows:
        last = row.degree()
        if row and not row.truncate(last):  # a single non-zero entry, as in a unit vector
            restricted.append(columns[last] * row[last])
        else:
            restricted.append(sum((column * c for column, c in zip(columns, row.coeffs(), strict=False) if c), zero))
    return restricted


def annihilated(rows: Sequence[Vector], basis: Sequence[Sequence[nmod]], prime: int) -> list[list[nmod]]:
    """A basis of the combinations of some independent vectors that every row annihilates."""
    columns = nmod_mat(basis, prime).transpose()
    weights, nullity = (as_matrix(rows, columns.nrows(), prime) * columns).nullspace()
    return (columns * weights).transpose().tolist()[:nullity]


def row_reduce(rows: Sequence[Sequence[int]], prime: int) -> list[list[int]]:
    """The non-zero rows of the reduced row echelon form."""
    if len(rows) == 1:
        scale = next((pow(entry, -1, prime) for entry in rows[0] if entry), None)
        return [[entry * scale % prime for entry in rows[0]]] if scale else []
    reduced, rank = nmod_mat(rows, prime).rref()
    return [[int(entry) for entry in row] for row in reduced.tolist()[:rank]]
