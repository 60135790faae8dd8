"""Linear conditions on the free constants of a closed form: boundary values, and relations between terms."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from typing import Any

import sympy as sp

from hypframe.base.errors import InitialValueError, UndecidedError
from hypframe.forms.constants.zero_test import decide_zero
from hypframe.symbolic.printing import plain

_SAMPLE_INDICES = (16, 27)
_LONGEST_FACTORED = 300  # operations


def solve_linear(
    equations: Sequence[Any], unknowns: Sequence[Any], indices: Collection[Any] = ()
) -> tuple[dict[Any, Any], list[Any]]:
    """Values for as many unknowns as these determine, and what is left of the equations.

    The symbols `indices` are generic integers. Each pivot is proved not to vanish identically.
    """
    values: dict[Any, Any] = {}
    left = []
    for given in equations:
        equation = given.xreplace(values)
        slopes = {unknown: _slope(equation, unknown, unknowns) for unknown in unknowns if equation.has(unknown)}
        slopes = {unknown: slope for unknown, slope in slopes.items() if not vanishes(slope, indices)}
        constant = equation.xreplace(dict.fromkeys(unknowns, sp.S.Zero))
        if not slopes:
            left.append(constant)
            continue
        pivot, slope = slopes.popitem()
        value = -sp.Add(constant, *(unknown * other for unknown, other in slopes.items())) / slope
        values = {unknown: earlier.xreplace({pivot: value}) for unknown, earlier in values.items()} | {pivot: value}
    return values, left


def boundary_values(conditions: Sequence[Any], constants: Sequence[Any], indices: Collection[Any]) -> dict[Any, Any]:
    if any(condition.has(sp.nan, sp.zoo) for condition in conditions):
        raise UndecidedError("the general solution has no value at the index of a boundary value")
    values, left = solve_linear(conditions, constants, indices)
    if not all(vanishes(rest, indices) for rest in left):
        raise InitialValueError("the boundary values contradict the recurrence, or the other given values")
    return {constant: shortest(value) for constant, value in values.items()}


def vanishes(value: Any, indices: Collection[Any]) -> bool:
    for sample in _SAMPLE_INDICES if value.has(*indices) else ():
        at_sample = value.subs({index: sample + 3 * k for k, index in enumerate(sorted(indices, key=str))}).doit()
        if decide_zero(at_sample) is False:
            return False
    if (verdict := decide_zero(value.doit())) is None:
        raise UndecidedError(f"cannot decide whether {plain(value)} is zero")
    return verdict


def shortest(expr: Any) -> Any:
    """As it is, over one denominator, or factored."""
    if sp.count_ops(expr) > _LONGEST_FACTORED:
        return expr
    parts = (
        *expr.atoms(sp.Function, sp.Sum, sp.Product, sp.RootSum),
        *(p for p in expr.atoms(sp.Pow) if not p.exp.is_Integer),
    )
    hidden = {part: sp.Dummy() for part in parts}
    rational, shown = expr.xreplace(hidden), {dummy: part for part, dummy in hidden.items()}
    spellings = (rational, sp.factor_terms(rational), sp.together(rational), sp.factor(rational))
    return min((spelling.xreplace(shown) for spelling in spellings), key=lambda spelling: len(plain(spelling)))


def _slope(equation: Any, unknown: Any, unknowns: Sequence[Any]) -> Any:
    zeros = dict.fromkeys(unknowns, sp.S.Zero)
    return equation.xreplace(zeros | {unknown: sp.S.One}) - equation.xreplace(zeros)
