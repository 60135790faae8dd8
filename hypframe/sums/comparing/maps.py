"""Whether one sequence is an operator applied to another, such as a shift, a multiple or a difference.

Such an operator takes all solutions of the one's least recurrence to solutions of the other's. Those maps form a space
of finite dimension, and the terms at one regular index choose among them.
"""

from __future__ import annotations

from typing import NamedTuple

import sympy as sp

from hypframe.algebra import Element
from hypframe.algebra.difference import ore
from hypframe.algebra.difference.annihilators import Annihilator
from hypframe.algebra.difference.sequences import first_regular_index, value_at
from hypframe.algebra.difference.unrolling import Known
from hypframe.algebra.linear.matrices import constant_dependencies, dot
from hypframe.base.errors import HypframeError
from hypframe.core.field import DifferenceField
from hypframe.core.problem import Problem
from hypframe.operators.operator import Operator, operator_of
from hypframe.reading.field_choice import read_in_field
from hypframe.recurrences.minimal import ExactSequence, least_annihilator
from hypframe.solvers.maps import rational_maps, system_of_maps
from hypframe.solvers.parts import engine_for
from hypframe.sums.comparing.sides import Side, common_index, parameters_of

_HIGHEST_ORDER = 4  # of the recurrences; the maps solve a system whose dimension is the product of the orders
_FURTHER_SHIFTS = 4  # beyond the order, up to which a map is tried with constant coefficients


class _Exact(NamedTuple):
    least: Annihilator
    terms: ExactSequence


def map_between(left: Side, right: Side, first: int) -> tuple[Operator | None, Operator | None, int]:
    """The maps in both directions, and an index from `first` on from which they hold. None proves nothing."""
    if max(len(side.coefficients) for side in (left, right)) > _HIGHEST_ORDER + 1:
        return None, None, 0
    try:
        field, a, b = _in_one_field(left, right, first)
        found = [_map(field, a, b, first), _map(field, b, a, first)]
    except HypframeError:  # the terms fit no field, or a limit is reached
        return None, None, 0
    there, back = (own and operator_of(field, own.operator[-1].ring, own.operator) for own in found)
    return there, back, max((own.start for own in found if own), default=0)


def _in_one_field(left: Side, right: Side, first: int) -> tuple[DifferenceField, _Exact, _Exact]:
    n, sides = common_index([left, right]), (left, right)
    coefficients = [[c.xreplace({side.n: n}) for c in side.coefficients] for side in sides]

    def read(*groups: list[sp.Expr]) -> tuple[DifferenceField, list[list[Element]]]:
        labelled = [("a sequence", value) for group in groups for value in group]
        field, _, values = read_in_field([*labelled, ("the index", n)], None, parameters_of(sides))
        waiting = iter(values)
        return field, [[next(waiting) for _ in group] for group in groups]

    terms = []
    for side, operator in zip(sides, read(*coefficients)[1], strict=True):
        ends = [operator[-1].numerator, operator[ore.lowest_power(operator)].numerator]
        end = first_regular_index(ends, max(side.start, first)) + len(operator)
        terms.append({index: term for index in range(first, end) if (term := side.term(index, {})) is not None})
    field, (*operators, a, b) = read(*coefficients, *(list(own.values()) for own in terms))
    exact = []
    for side, operator, indices, values in zip(sides, operators, terms, (a, b), strict=True):
        early = dict(zip(indices, values, strict=True))
        known = [Known(0, index, value) for index, value in early.items() if index >= side.start]
        exact.append(_Exact(least_annihilator(field, operator, known), _Terms(operator, known, early)))
    return field, exact[0], exact[1]


class _Terms(ExactSequence):
    """With the terms from before the recurrence sets in."""

    def __init__(self, operator: ore.Ore, known: list[Known], early: dict[int, Element]) -> None:
        self._early = early
        super().__init__(operator, known)

    def term(self, n: int) -> Element | None:
        return self._early.get(n) if n in self._early or n < self.first else super().term(n)


def _map(field: DifferenceField, source: _Exact, target: _Exact, first: int) -> Annihilator | None:
    """An operator that takes the one to the other from its start on."""
    (L, _), (R, _), width = source.least, target.least, source.least.order
    if not 0 < target.least.order <= width:
        return None
    ring, problems = L[-1].ring, (Problem.from_coefficients(field, operator) for operator in (L, R))
    basis = rational_maps(system_of_maps(*problems), engine_for(field))
    singular = [L[0], L[-1], R[0], R[-1], *(entry.denominator for X in basis for entry in X)]
    n = first_regular_index(singular, max(source.least.start, target.least.start, first))
    state, rows = source.terms.window(n, width), range(target.least.order)
    images = [[_applied(X[i * width : (i + 1) * width], state, n) or ring.zero for i in rows] for X in basis]
    for weights in constant_dependencies([*images, target.terms.window(n, len(rows))]):
        if weights.pop(len(basis), None):
            operator = ore.trimmed([-dot(weights, [X[j] for X in basis], ring) for j in range(width)])
            operator = _with_constant_coefficients(operator, L) or operator
            while n > first and _holds(operator, source.terms, target.terms, n - 1):
                n -= 1
            return Annihilator(operator, n)
    return None


def _applied(operator: ore.Ore, window: list[Element], n: int) -> Element | None:
    values = [value for c in operator if (value := value_at(c, n)) is not None]
    return dot(dict(enumerate(values)), window, operator[-1].ring) if len(values) == len(operator) else None


def _holds(operator: ore.Ore, source: ExactSequence, target: ExactSequence, n: int) -> bool:
    window = [term for i in range(len(operator)) if (term := source.term(n + i)) is not None]
    image = _applied(operator, window, n) if len(window) == len(operator) else None
    return image is not None and image == target.term(n)


def _with_constant_coefficients(operator: ore.Ore, modulus: ore.Ore) -> ore.Ore | None:
    """One that has the same remainder, and is shorter: S^2 reads better than what the recurrence makes of it."""
    ring, width = modulus[-1].ring, len(modulus) - 1
    powers = [ore.divide([ring.zero] * i + [ring.one], modulus)[1] for i in range(width + _FURTHER_SHIFTS)]
    for chosen in (*([i] for i in range(len(powers))), range(len(powers))):
        vectors = [[*own, *[ring.zero] * (width - len(own))] for own in (*(powers[i] for i in chosen), operator)]
        for weights in constant_dependencies(vectors):
            if weights.pop(len(chosen), None):
                placed = {chosen[j]: c for j, c in weights.items()}
                found = ore.trimmed([-ring(placed.get(i, 0)) for i in range(len(powers))])
                return found if _size(found) < _size(operator) else None
    return None


def _size(operator: ore.Ore) -> int:
    return sum(c.size() + (c != 1) for c in operator if c)
