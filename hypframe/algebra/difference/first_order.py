"""Homogeneous equations of any order as one invertible first-order system."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from hypframe.algebra.linear.matrices import ONE, Matrix, Row, multiply
from hypframe.algebra.linear.pencils import Pencil, backward_pencil
from hypframe.algebra.polynomials.ring import Element, Ring
from hypframe.base.errors import SingularSystemError
from hypframe.base.limits import require_within

Equation = dict[tuple[int, int], Element]


class FirstOrder(NamedTuple):
    """τ(Z) = matrix·Z, equivalent to the equations for all large n.

    Attributes:
        state: The (sequence, shift) that each coordinate of Z is.
        readout: Each sequence as a linear form in Z.
        divisors: Everything that was divided by; the equivalence holds beyond their zeros and poles.
        lag: How many steps beyond those it may take to set in.
    """

    matrix: Matrix
    state: list[tuple[int, int]]
    readout: Matrix
    divisors: list[Element]
    lag: int


def sequence_orders(equations: Sequence[Equation], sequences: int) -> list[int]:
    """The highest shift of each sequence in the equations, but at least 1."""
    return [max([1, *(k for equation in equations for j, k in equation if j == i)]) for i in range(sequences)]


def _implicit_rows(
    equations: Sequence[Equation], orders: Sequence[int], column: dict[tuple[int, int], int]
) -> list[Row]:
    """Rows [E | N] of E·τ(Z) + N·Z = 0, where Z[column[j, k]] is the k-th shift of sequence j."""
    size = len(column)
    rows: list[Row] = [{column[j, k - 1]: ONE, size + column[j, k]: -ONE} for j, k in column if k]
    for equation in equations:
        row: Row = {}
        for (j, k), coefficient in equation.items():
            # The highest shift is not in the state: it is τ of the one before.
            position = size + column[j, k] if k < orders[j] else column[j, k - 1]
            row[position] = coefficient.unboxed()
        rows.append(row)
    return rows


def first_order(equations: Sequence[Equation], names: Sequence[str], ring: Ring) -> FirstOrder:
    """The state holds each sequence up to its highest shift, less what the equations eliminate."""
    orders = sequence_orders(equations, len(names))
    require_within("order", sum(orders), "the order of the recurrence")
    # Forcing terms, which have no name, come first: echelon bases then isolate particular solutions.
    state = [(j, steps) for j in sorted(range(len(names)), key=lambda j: bool(names[j])) for steps in range(orders[j])]
    size, column = len(state), {pair: index for index, pair in enumerate(state)}
    forward = Pencil(_implicit_rows(equations, orders, column), size)
    if not forward.is_regular:
        raise SingularSystemError(
            f"the equations do not determine the sequences {', '.join(name for name in names if name)}: "
            "an equation is missing or repeated, or a product needs a '*'"
        )
    # The forward constraints hold for every solution; the backward ones remove what dies out after a few steps.
    core = forward.core()
    backward = backward_pencil(core)
    kept = [forward.constraints.free_columns()[index] for index in backward.constraints.free_columns()]

    def exact(matrix: Sequence[Row]) -> Matrix:
        return [{j: ring(c) for j, c in row.items()} for row in matrix]

    readout = multiply([forward.inclusion()[column[j, 0]] for j in range(len(names))], exact(backward.inclusion()))
    forms = [forward.solved, forward.constraints]
    if backward.constraints:
        forms += [backward.solved, backward.constraints]
    divisors = [ring(divisor) for form in forms for divisor in form.divisors]
    lag = len(forward.constraints) + len(backward.constraints)
    return FirstOrder(exact(backward.restrict(core)), [state[index] for index in kept], readout, divisors, lag)
