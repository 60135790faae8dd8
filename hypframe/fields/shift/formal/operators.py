"""The exponential parts and the series of a scalar operator, from its Newton polygons."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction

from hypframe.algebra import Element, adjoin_root, factor
from hypframe.algebra.linear.matrices import ZERO, sparse
from hypframe.fields.shift.formal.exponential import ExponentialPart
from hypframe.fields.shift.formal.frobenius import LocalEquations
from hypframe.fields.shift.formal_factors import PuiseuxBranch, logarithmic_derivative, puiseux_branches


def operator_parts(coefficients: Sequence[Element]) -> Iterator[ExponentialPart]:
    """One of each set of conjugates."""
    for branch, _ in puiseux_branches(coefficients):
        # The branch is a series in w with 1/x = scale·w^r. Each root of scale·z^r = 1 makes it one in u = w/z.
        equation = branch.ring.generators[0] ** branch.ramification * branch.scale - 1
        for prime, _ in factor(equation) if branch.ramification > 1 else [(equation, 1)]:
            yield _exponential_part(branch, adjoin_root(prime))


def _exponential_part(branch: PuiseuxBranch, root: Element) -> ExponentialPart:
    """The logarithm of the ratio of exp(q·x^(j/r)) is q·(j/r)·u^(r-j), up to terms beyond 1/x."""
    r, weighted = branch.ramification, logarithmic_derivative(branch, branch.ring)
    exponential = tuple(root ** (r - j) * weighted[r - j] * r / (j * (r - j)) for j in range(1, r))
    return ExponentialPart(Fraction(-branch.order, r), root**branch.order * branch.terms[0], exponential)


def operator_equation(
    coefficients: Sequence[Element], part: ExponentialPart, length: int
) -> tuple[LocalEquations, Element]:
    """The equation for y/part, with enough terms for `length` terms of a solution, and its indicial polynomial.

    The weight is the first at which that polynomial is not zero. It is at most r times the order.
    """
    series, r = part.series, part.ramification
    e, weight, highest = series.t, 0, r
    while True:
        rows = part.divided_out([sparse(coefficients)], 1, highest + max(length, 1))
        while weight <= highest:
            equation, indicial = LocalEquations(series, rows, weight), series.ring.zero
            for m, (row,) in reversed(list(enumerate(equation.indicial_matrices()))):
                indicial = indicial * (e - m) + row.get(0, ZERO)
            if indicial:
                return equation, indicial
            weight += 1
        highest *= 2
