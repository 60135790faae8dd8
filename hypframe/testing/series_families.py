"""Seeded coupled systems in a parameter eps, whose Laurent coefficients are harmonic sums by construction."""

from __future__ import annotations

import random

from hypframe.algebra import Element, Ring
from hypframe.algebra.linear.matrices import Matrix, add_multiple, dot, identity, multiply, shift_matrix
from hypframe.base.errors import InputError

_SMALL = (-2, -1, 1, 2, 3)


def epsilon_system(dimension: int, seed: int = 0, poles: bool = True) -> str:
    """A system for y1(n), y2(n), ... with its initial values, as text for `rsolve` with `series=("eps", order)`.

    It starts as Z(n) = (D + eps·A/n)·Z(n - 1) + b/n. Here D is diagonal with entries ±1, apart from one coupling 1/n
    for each four unknowns, and A links all unknowns in a cycle and at random. A gauge change in n and eps hides that.
    With `poles`, the matrix, the right-hand side and the initial values have poles at eps = 0.

    Examples:
        >>> found = hf.solve_recurrence(epsilon_system(2), series=("eps", 1))
        >>> len(found.coefficients), found.verify()
        (2, True)
    """
    if not isinstance(dimension, int) or dimension < 1:
        raise InputError(f"the dimension of a system must be a positive integer, not {dimension!r}")
    dice = random.Random(f"epsilon {dimension} {seed}")
    ring = Ring(["n"], ["eps"], {})
    ring = ring.with_shift([ring.generators[0] + 1])
    (n,), (eps,) = ring.generators, ring.parameter_elements
    gauge, inverse = _gauge(dice, dimension, ring, poles)
    matrix = multiply(multiply(gauge, _core(dice, dimension, ring)), shift_matrix(inverse, -1))
    lowest = 1 / eps if poles else ring.one
    side = [ring.zero] * (dimension - 1) + [lowest * dice.choice(_SMALL) / n]
    start = [lowest * dice.choice((0, *_SMALL)) + eps * lowest * dice.choice(_SMALL) for _ in range(dimension)]
    equations, values = [], []
    for i, (row, change) in enumerate(zip(matrix, gauge, strict=True), 1):
        terms = [f"({entry!r})*y{j + 1}(n-1)" for j, entry in sorted(row.items())]
        equations.append(f"y{i}(n) = {' + '.join(terms)} + ({dot(change, side, ring)!r})")
        values.append(f"y{i}(0) = {dot(change, start, ring).substitute([ring.zero])!r}")
    return "; ".join(equations + values)


def _core(dice: random.Random, dimension: int, ring: Ring) -> Matrix:
    (n,), (eps,) = ring.generators, ring.parameter_elements
    core: Matrix = [{i: ring(dice.choice((1, 1, -1)))} for i in range(dimension)]
    for i, row in enumerate(core):
        for j in ((i + 1) % dimension, dice.randrange(dimension)):
            add_multiple(row, eps / n, {j: ring(dice.choice(_SMALL))})
        if i % 4 == 3:
            add_multiple(row, 1 / n, {i - 1: ring.one})
    return core


def _gauge(dice: random.Random, dimension: int, ring: Ring, poles: bool) -> tuple[Matrix, Matrix]:
    """It and its inverse. Both are polynomial in n."""
    (n,), (eps,) = ring.generators, ring.parameter_elements
    gauge, inverse = identity(dimension, ring), identity(dimension, ring)
    for _ in range(dimension + 1 if dimension > 1 else 0):
        i, j = dice.sample(range(dimension), 2)
        multiplier: Element = dice.choice((n, n, eps, ring.zero)) + dice.choice(_SMALL)
        add_multiple(gauge[i], multiplier, gauge[j])
        for row in inverse:
            add_multiple(row, -multiplier, {j: row[i]} if i in row else {})
    scales = [eps ** (i % 2 if poles else 0) for i in range(dimension)]
    return (
        [{j: entry * scale for j, entry in row.items()} for row, scale in zip(gauge, scales, strict=True)],
        [{j: entry / scales[j] for j, entry in row.items()} for row in inverse],
    )
