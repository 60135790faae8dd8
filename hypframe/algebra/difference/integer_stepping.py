"""Polynomial solutions over Q of high degree, for a translation, by stepping in long integers.

A polynomial of degree D is a sequence whose difference of order D + 1 vanishes. That is one small linear
system for the initial values, and interpolation gives the polynomial. Modulo primes the same steps would be
repeated once for each 60 bits of the answer.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import accumulate
from operator import mul

from flint import fmpq, fmpq_mat, fmpq_poly, fmpz, fmpz_mat, fmpz_poly

from hypframe.algebra.linear.matrices import Matrix
from hypframe.algebra.polynomials import raw
from hypframe.algebra.polynomials.fractions import integer_scale
from hypframe.algebra.polynomials.ring import Element, Rational, Ring


def stepped_solutions(equations: Matrix, order: int, degree: int, step: Rational, ring: Ring) -> list[list[Element]]:
    """Vectors that span at least the polynomial solutions up to this degree. Callers verify them.

    Equation i is Σ row[k·size + j]·τ^k(P_j) = 0, and of the shifts τ^order it holds only that of P_i.
    """
    size = len(equations)
    rows = [_in_integers(row, step, ring) for row in equations]
    leads = [row.pop(order * size + i) for i, row in enumerate(rows)]
    start = _regular_stretch(leads, degree + 1)
    steps = [_step(rows, leads, order, k) for k in range(start, start + degree + 1)]
    index = ring.generators[0] / step - start
    solutions = []
    for initial in _initial_values(steps):
        # An initial value may be long, so the gcds in fractions are cheaper than letting denominators grow.
        states = accumulate(steps[:-1], lambda state, pair: pair[0] * state / pair[1], initial=initial)
        values = [state.entries()[:size] for state in states]
        polynomials = _interpolated(list(zip(*values, strict=True)))
        in_index = [ring.polynomial(fmpq_poly(polynomial).coeffs()) for polynomial in polynomials]
        solutions.append([entry.substitute([index]) for entry in in_index] if start or step != 1 else in_index)
    return solutions


def _in_integers(row: dict[int, Element], step: Rational, ring: Ring) -> dict[int, fmpz_poly]:
    """The row as integer polynomials in the index k, where x = step·k."""
    entries = [entry.substitute([ring.generators[0] * step]) for entry in row.values()]
    scale = integer_scale(entries)
    return {j: fmpq_poly(raw.to_dense((entry * scale).num)).numer() for j, entry in zip(row, entries, strict=True)}


def _regular_stretch(leads: Sequence[fmpz_poly], length: int) -> int:
    """The first index from 0 on, from which no lead vanishes for `length` steps."""
    start = index = 0
    while index < start + length:
        index += 1
        if not all(lead(index - 1) for lead in leads):
            start = index
    return start


def _step(
    rows: Sequence[dict[int, fmpz_poly]], leads: Sequence[fmpz_poly], order: int, k: int
) -> tuple[fmpz_mat, fmpz]:
    """The matrix that takes (P, ..., τ^(order-1)P) from the index k to the next, as integers over a denominator."""
    size, divisors = len(rows), [lead(k) for lead in leads]
    denominator, dimension = fmpz(1), size * order
    for divisor in divisors:
        denominator = denominator.lcm(divisor)
    matrix = fmpz_mat(dimension, dimension)
    for i in range(dimension - size):
        matrix[i, i + size] = denominator
    for i, (row, divisor) in enumerate(zip(rows, divisors, strict=True), dimension - size):
        for j, entry in row.items():
            matrix[i, j] = -entry(k) * (denominator // divisor)
    return matrix, denominator


def _initial_values(steps: Sequence[tuple[fmpz_mat, fmpz]]) -> list[fmpq_mat]:
    """The kernel of Σ (-1)^k·binomial(N, k)·(the product of the first k steps), for N steps."""
    count, dimension = len(steps), steps[0][0].nrows()
    # Term k + 1 of the sum is term k times the step and -(N - k)/(k + 1).
    terms = [(matrix * (k - count), denominator * (k + 1)) for k, (matrix, denominator) in enumerate(steps)]
    _, denominator, total = _split_sum(terms)
    for i in range(dimension):
        total[i, i] += denominator
    basis, nullity = total.nullspace()
    columns = [[basis[i, j] for i in range(dimension)] for j in range(nullity)]
    return [fmpq_mat(dimension, 1, column) / fmpz_poly(column).content() for column in columns]


def _split_sum(terms: Sequence[tuple[fmpz_mat, fmpz]]) -> tuple[fmpz_mat, fmpz, fmpz_mat]:
    """(P, q, S): the product of all the fractions is P/q, and the sum of their partial products is S/q."""
    if len(terms) == 1:
        return terms[0][0], terms[0][1], terms[0][0] * 1
    middle = len(terms) // 2
    (first, q1, early), (second, q2, late) = _split_sum(terms[:middle]), _split_sum(terms[middle:])
    return second * first, q1 * q2, early * q2 + late * first


def _interpolated(sequences: Sequence[Sequence[fmpq]]) -> list[fmpz_poly]:
    """The polynomials with these values at 0, 1, ..., times one common number."""
    degree = len(sequences[0]) - 1
    values = [fmpq_poly(list(sequence)) for sequence in sequences]
    multiple = fmpz(1)
    for value in values:
        multiple = multiple.lcm(value.denom())
    # Newton's form is Σ Δ^k(v)·x(x - 1)···(x - k + 1)/k!, and Σ Δ^k(v)·t^k = V(t/(1 + t))/(1 + t).
    reciprocal = fmpz_poly([(-1) ** k * fmpz.bin_uiui(degree + k, k) for k in range(degree + 1)])
    falling = list(accumulate(range(degree, 0, -1), mul, initial=fmpz(1)))[::-1]  # degree!/k!
    newton = []
    for value in values:
        padded = [*(value * multiple).numer().coeffs(), *[fmpz(0)] * (degree - value.degree())]
        shifted = fmpz_poly(padded[::-1])(fmpz_poly([1, 1]))
        differences = fmpz_poly([shifted[degree - k] for k in range(degree + 1)]).mul_low(reciprocal, degree + 1)
        newton.append([differences[k] * falling[k] for k in range(degree + 1)])
    content = fmpz_poly([c for coefficients in newton for c in coefficients]).content()
    return [_from_newton([c // content for c in coefficients], 0)[0] for coefficients in newton]


def _from_newton(coefficients: Sequence[fmpz], first: int) -> tuple[fmpz_poly, fmpz_poly]:
    """Σ c_k·(x - first)···(x - first - k + 1), and the product of all those linear factors."""
    if len(coefficients) == 1:
        return fmpz_poly(list(coefficients)), fmpz_poly([-first, 1])
    middle = len(coefficients) // 2
    (low, nodes), (high, later) = (
        _from_newton(coefficients[:middle], first),
        _from_newton(coefficients[middle:], first + middle),
    )
    return low + nodes * high, nodes * later
