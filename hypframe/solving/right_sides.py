"""Rational and polynomial solutions of equations with right-hand sides.

Each term on the right is one more unknown of a homogeneous system. A solution of that system solves the given
equations if those unknowns take the values that the terms have.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import Any

from hypframe.algebra import Element
from hypframe.algebra.difference.sequences import first_regular_index, value_at
from hypframe.base.errors import InputError, UndecidedError
from hypframe.base.storing import State, Stored
from hypframe.base.types import Expr, MatrixBase
from hypframe.core.problem import Problem
from hypframe.reading.equations import ForcingTerm, Recurrence
from hypframe.solving.problems import first_order_problem
from hypframe.solving.results import View

Vectors = list[list[Element]]


class AffineSolutions(list[Expr | MatrixBase], Stored):
    """Solutions of equations with right-hand sides: a particular one, then its sum with each homogeneous one.

    Every member solves the given equations, so an empty list proves that there is no solution of this kind.

    Attributes:
        particular: The first member, or None.
        homogeneous: A basis of the solutions of that kind without the right-hand sides.
    """

    def __init__(self, particular: Any, homogeneous: Iterable[Any]) -> None:
        self.particular: Expr | MatrixBase | None = particular
        self.homogeneous: list[Expr | MatrixBase] = list(homogeneous)
        super().__init__([] if particular is None else [particular, *(particular + own for own in self.homogeneous)])

    def _repr_latex_(self) -> str:
        from hypframe.symbolic.printing import latex_list

        return f"${latex_list(self)}$"

    def _state(self) -> State:
        return self.particular, self.homogeneous

    @classmethod
    def _from_state(cls, *state: Any) -> AffineSolutions:
        return cls(*state)


def affine_solutions(
    recurrence: Recurrence, rational: Callable[[Problem], Vectors], sifted: Callable[[Vectors], Vectors]
) -> AffineSolutions:
    """`rational` gives a basis for a homogeneous problem, and `sifted` one for the part of a space that is wanted."""
    import sympy as sp

    from hypframe.symbolic.values import to_expr

    if recurrence.initial:
        raise InputError("this recurrence has initial values; ask for its closed form, with rsolve")
    count, ring = len(recurrence.unknowns), recurrence.ring
    problem, view = _with_sides_as_unknowns(recurrence)
    functions = [_with_ratio(term.ratio, recurrence, rational) for term in recurrence.forcing]
    vectors = [] if problem is None else list(map(view.entries, rational(problem)))
    # In a rational solution, each term of the right-hand sides is a constant multiple of its function.
    weights = [[e / f if f else ring.zero for e, f in zip(v[count:], functions, strict=True)] for v in vectors]
    vectors = sifted([vector[:count] + own for vector, own in zip(vectors, weights, strict=True)])
    columns = sp.Matrix(len(vectors), count + len(functions), [to_expr(e) for vector in vectors for e in vector]).T
    shown, taken = columns[:count, :], columns[count:, :]

    def combination(coefficients: sp.MatrixBase) -> Expr | MatrixBase:
        column = (shown * coefficients).applyfunc(sp.factor)
        return column[0] if count == 1 else column

    homogeneous = list(map(combination, taken.nullspace())) if vectors else []
    if not (vectors and _others_cancel(recurrence, functions)):
        return AffineSolutions(None, homogeneous)
    needed = sp.Matrix([_multiple(term, f) if f else 0 for term, f in zip(recurrence.forcing, functions, strict=True)])
    relation = next((own for own in taken.row_join(-needed).nullspace(simplify=True) if own[-1] != 0), None)
    return AffineSolutions(None if relation is None else combination(relation[:-1, :] / relation[-1]), homogeneous)


def _with_sides_as_unknowns(recurrence: Recurrence) -> tuple[Problem | None, View]:
    count, ring = len(recurrence.unknowns), recurrence.ring
    rules = [{(j, 1): ring.one, (j, 0): -term.ratio} for j, term in enumerate(recurrence.forcing, count)]
    names: Sequence[str] = [*recurrence.unknowns, *[""] * len(rules)]
    return first_order_problem(recurrence.field, ring, [*recurrence.equations, *rules], names)


def _with_ratio(ratio: Element, recurrence: Recurrence, rational: Callable[[Problem], Vectors]) -> Element | None:
    """A rational function f with τ(f) = ratio·f, if there is one."""
    if ratio == 1:
        return recurrence.ring.one
    vectors = rational(Problem.from_matrix(recurrence.field, recurrence.ring, [{0: ratio}]))
    return vectors[0][0] if vectors else None


def _others_cancel(recurrence: Recurrence, functions: Sequence[Element | None]) -> bool:
    """Whether the terms that are not rational add up to zero in each equation, as n! - n·(n - 1)! does."""
    import sympy as sp

    from hypframe.forms.constants.zero_test import decide_zero
    from hypframe.symbolic.values import index_symbol, to_expr

    first, n = len(recurrence.unknowns), index_symbol(recurrence.ring)
    others = {j: term.expr for j, term in enumerate(recurrence.forcing, first) if functions[j - first] is None}
    for equation in recurrence.equations:
        rest = sp.Add(*(to_expr(c) * others[j].subs(n, n + k) for (j, k), c in equation.items() if j in others))
        if (is_zero := decide_zero(rest)) is None:
            raise UndecidedError(f"cannot decide whether {rest}, on a right-hand side, is zero")
        if not is_zero:
            return False
    return True


def _multiple(term: ForcingTerm, function: Element) -> Expr:
    """The constant c with term = c·function, for a rational function that has the same ratio."""
    import sympy as sp

    from hypframe.symbolic.values import index_symbol, to_expr

    n = index_symbol(function.ring)
    if not term.expr.has(n):
        return term.expr / to_expr(function)
    parts = (part for own in (term.ratio, function) for part in (own.numerator, own.denominator))
    index = first_regular_index(parts, 0)
    value = value_at(function, index)
    assert value is not None
    return sp.gammasimp(term.expr.subs(n, index) / to_expr(value))
