"""Enclosures of SymPy values, so that rounding is never taken for a value."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import cache
from math import prod
from zlib import crc32

import sympy as sp
from sympy.core.function import AppliedUndef

from hypframe.algebra import Rational
from hypframe.algebra.number_fields.balls import (
    FUNCTIONS,
    UNKNOWN,
    Ball,
    decimal_ball,
    hypergeometric_ball,
    rational_ball,
    rational_roots,
    union,
)

_ROOT_DIGITS = 30  # of the approximation by which SymPy tells which root it means


def enclosure(value: sp.Expr, point: Mapping[sp.Expr, sp.Expr]) -> Ball:
    """A ball around the value at a point, at the working precision; not finite where no bound is known.

    A class of hypframe gives its own by a method `_enclosed(ball)`, where `ball` encloses its parts.
    """

    @cache
    def ball(expr: sp.Expr) -> Ball:
        if isinstance(expr, sp.Rational):
            return rational_ball(expr.p, expr.q)
        if expr in point:
            return ball(point[expr])
        if expr.is_Add:
            return sum(map(ball, expr.args))
        if expr.is_Mul:
            return prod(map(ball, expr.args))
        if isinstance(expr, sp.Pow):
            return ball(expr.base) ** ball(expr.exp)
        if isinstance(expr, sp.CRootOf):
            return _numbered_root(expr)
        if isinstance(expr, (AppliedUndef, sp.Indexed)):
            return _witness(expr, ball)
        if isinstance(expr, sp.hyper):
            return _series(expr, ball)
        if hasattr(expr, "_enclosed"):
            return expr._enclosed(ball)
        function = FUNCTIONS.get(type(expr).__name__) if type(expr).__module__.startswith("sympy.") else None
        return UNKNOWN if function is None else function(*map(ball, expr.args))

    return ball(value)


def as_float(ball: Ball, digits: int) -> sp.Expr:
    """A part that may be zero is left out."""
    parts = ("0" if part.contains(0) else part.str(digits, radius=False) for part in (ball.real, ball.imag))
    real, imaginary = (sp.Float(part, digits) for part in parts)
    return real + sp.I * imaginary


def _series(series: sp.hyper, ball: Callable[[sp.Expr], Ball]) -> Ball:
    differences = {}
    if len(series.ap) == 2:
        a, b = series.ap
        differences = {"ab": a - b} | {k: v - c for c in series.bq for k, v in (("ac", a), ("bc", b), ("abc", a + b))}
    whole = {key: int(value) for key, value in differences.items() if value.is_Integer}
    return hypergeometric_ball(list(map(ball, series.ap)), list(map(ball, series.bq)), ball(series.argument), whole)


def _numbered_root(root: sp.CRootOf) -> Ball:
    """Of the certified roots, all that SymPy's approximation may mean; as a rule, that is one."""
    approximation = decimal_ball(*map(str, root.eval_approx(_ROOT_DIGITS).as_real_imag()))
    tolerance = abs(approximation) / 10 ** (_ROOT_DIGITS // 2)
    roots = rational_roots([Rational(int(c)) for c in reversed(root.poly.all_coeffs())])
    return union([candidate for candidate in roots if not abs(candidate - approximation) > tolerance])


def _witness(term: AppliedUndef | sp.Indexed, ball: Callable[[sp.Expr], Ball]) -> Ball:
    """An unknown function takes the values of one smooth function, which depends on its name alone."""
    is_indexed = isinstance(term, sp.Indexed)
    if term.is_integer or term.is_nonpositive or term.is_real is False:
        return UNKNOWN
    seed = crc32(str(term.base if isinstance(term, sp.Indexed) else term.func).encode(errors="replace"))
    weights = (rational_ball(seed + 7 * place).log() for place in range(2, len(term.args) + 3))
    phase = next(weights) + sum(ball(argument) * next(weights) for argument in term.args[is_indexed:])
    return phase.sin().exp()
