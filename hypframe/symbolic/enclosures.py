"""Enclosures of SymPy values, so that rounding is never taken for a value."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cache
from math import prod
from typing import Any

import sympy as sp

from hypframe.algebra.balls import UNKNOWN, estimated_ball, rational_ball, working_digits
from hypframe.symbolic.values import numeric

_DIGITS = 120
_ARGUMENT_BITS = 100  # a function is evaluated only at arguments that are known this well


def excludes_zero(value: Any, point: Mapping[Any, Any]) -> bool:
    """Whether a ball around the value at a rational point leaves out zero. False proves nothing."""

    @cache
    def ball(expr: Any) -> Any:
        if expr.is_Rational:
            return rational_ball(expr.p, expr.q)
        if expr.is_Add:
            return sum(map(ball, expr.args))
        if expr.is_Mul:
            return prod(map(ball, expr.args))
        if expr.is_Pow:
            return ball(expr.base) ** ball(expr.exp)
        arguments = [ball(a) for a in expr.args if isinstance(a, sp.Expr)] if expr.is_Function else []
        is_sharp = all(a.rel_accuracy_bits() >= _ARGUMENT_BITS for a in arguments)
        return ball(point[expr]) if expr in point else _from_sympy(expr, point) if is_sharp else UNKNOWN

    with working_digits(_DIGITS):
        enclosure = ball(value)
        return bool(enclosure.is_finite() and not enclosure.contains(0))


def _from_sympy(atom: Any, point: Mapping[Any, Any]) -> Any:
    """SymPy gives no error bound, so it is estimated from two precisions."""

    def decimals(digits: int) -> list[str]:
        size = numeric(atom, point, digits)
        return [str(sp.Float(part, _DIGITS)) for part in ([size] if size.is_real else size.as_real_imag())]

    try:
        return estimated_ball(decimals(_DIGITS // 2), decimals(_DIGITS), _DIGITS // 2)
    except (ValueError, TypeError, ArithmeticError):  # no value there
        return UNKNOWN
