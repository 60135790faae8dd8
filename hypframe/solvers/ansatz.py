"""The reference solver: unknown coefficients, and one exact linear system."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

from hypframe.algebra import Element
from hypframe.algebra.linear.matrices import Echelon, Row, cost
from hypframe.algebra.polynomials.rational_functions import Monomial
from hypframe.base.errors import FieldError
from hypframe.core.orbits import Ratio
from hypframe.core.problem import Problem
from hypframe.core.solver import PolySolver


@dataclass(frozen=True)
class AnsatzSolver(PolySolver):
    """Substitute a polynomial with unknown coefficients, and compare coefficients."""

    def solve(self, problem: Problem, ratio: Ratio, degrees: tuple[int, ...]) -> list[list[Element]]:
        """A basis of the polynomial vectors P for which hyp(ratio)·P solves the problem.

        `degrees` bounds the degree of P in each variable. It works for every τ whose only units are constants.
        """
        if not problem.has_constant_units:
            raise FieldError("in this field the coefficients of P are no constants; use the field's own solver")
        monomials = list(product(*(range(degree + 1) for degree in degrees)))
        return solve_on_support(problem, ratio, list(product(range(problem.size), monomials)))


def ansatz_equations(
    problem: Problem, ratio: Ratio, support: Sequence[tuple[int, Monomial]]
) -> dict[tuple[int, Monomial], Row]:
    """For each equation and monomial, a linear form in the coefficients of the given (entry, monomial) pairs."""
    ring, size = problem.ring, problem.size
    shifts = {m: [ring.monomial(m).shift(k) for k in range(problem.order + 1)] for m in {m for _, m in support}}
    equations: dict[tuple[int, Monomial], Row] = defaultdict(dict)
    for index, row in enumerate(problem.twisted(ratio)):
        for unknown, (entry, monomial) in enumerate(support):
            # The unknown's monomial m contributes Σ_k (coefficient of τ^k(P_entry))·τ^k(m) to this row.
            parts = [row[k * size + entry] * m for k, m in enumerate(shifts[monomial]) if k * size + entry in row]
            if not parts:
                continue
            for term, coefficient in sum(parts, ring.zero).terms().items():
                equations[index, term][unknown] = coefficient
    return equations


def solve_on_support(
    problem: Problem, ratio: Ratio, support: Sequence[tuple[int, Monomial]], nullity: int = 0
) -> list[list[Element]]:
    """The solutions made of the given (entry, monomial) pairs.

    Elimination stops once only `nullity` vectors are left, and the caller must then verify them.
    """
    ring, size, equations = problem.ring, problem.size, ansatz_equations(problem, ratio, support)
    form = Echelon(len(support))
    # With parameters, a few long entries swell the elimination more than many short ones.
    for equation in sorted(equations.values(), key=lambda row: len(row) + sum(map(cost, row.values()))):
        if len(support) - len(form) <= nullity:
            break
        form.add(equation)
    return [
        [ring.from_terms({support[i][1]: c for i, c in vector.items() if support[i][0] == j}) for j in range(size)]
        for vector in form.kernel()
    ]
