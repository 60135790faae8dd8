"""The integer-valued parts of a summand as linear forms: arguments, bounds and tests.

Floors, absolute values, minima and cases are linear on each cone and residue class.
"""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from functools import lru_cache
from math import gcd
from typing import TypeAlias

import sympy as sp

from hypframe.sums.holonomic.affine import Affine, Number
from hypframe.sums.holonomic.cones import Cone

Values: TypeAlias = Mapping[sp.Symbol, Affine]  # of the indices that are in scope
STEPS = (sp.floor, sp.ceiling, sp.Mod, sp.frac, sp.Abs, sp.sign, sp.Min, sp.Max, sp.KroneckerDelta, sp.Heaviside)
_SIGNS = {"==": (0,), "!=": (-1, 1), "<": (-1,), "<=": (-1, 0), ">": (1,), ">=": (0, 1)}


class NoRule(Exception):  # noqa: N818
    """A function is not known to have a recurrence. The cause, if there is one, reads on from its name."""

    def __init__(self, cause: str = "") -> None:
        super().__init__()
        self.cause = cause


def _not_linear(part: sp.Basic) -> NoRule:
    return NoRule(f"holds {part}, which is not linear in the indices with rational coefficients")


def number_of(value: sp.Expr) -> Number:
    assert isinstance(value, sp.Rational)
    return value.p if value.q == 1 else Fraction(value.p, value.q)


@lru_cache(maxsize=4096)
def by_constants(expr: sp.Expr, indices: frozenset[sp.Symbol]) -> dict[sp.Expr, sp.Expr]:
    """The expression as Σ constant·part, where the parts have only rational numbers beside the indices."""
    parts: dict[sp.Expr, sp.Expr] = {}
    for term in sp.Add.make_args(sp.expand_mul(sp.expand_multinomial(expr, deep=False), deep=False)):
        outside, inside = term.as_independent(*indices, as_Add=False)
        number, constant = outside.as_coeff_Mul(rational=True)
        parts[constant] = parts.get(constant, sp.S.Zero) + number * inside
    return parts


@lru_cache(maxsize=4096)
def _split(expr: sp.Expr, indices: frozenset[sp.Symbol]) -> tuple[sp.Expr, Number, list[tuple[Number, sp.Expr]]]:
    """The parameters, the number, and the other terms."""
    parts = by_constants(sp.expand(expr, power_exp=False, power_base=False, log=False), indices)
    generic = sp.Add(*(constant * part for constant, part in parts.items() if constant != 1))
    if generic.has(*indices):
        raise _not_linear(expr)
    number, rest = parts.get(sp.S.One, sp.S.Zero).as_coeff_Add(rational=True)
    terms = (term.as_coeff_Mul(rational=True) for term in sp.Add.make_args(rest) if term != 0)
    return generic, number_of(number), [(number_of(c), part) for c, part in terms]


def with_parameters(expr: sp.Expr, values: Values, cone: Cone) -> tuple[sp.Expr, Affine]:
    """A constant without a rational term, and a linear form, that add up to it."""
    generic, number, terms = _split(expr, frozenset(values))
    form = Affine((), number)
    for c, part in terms:
        own = values[part] if isinstance(part, sp.Symbol) else _of_step(part, values, cone)
        form = form.plus(own if c == 1 else own.times(c))
    return generic, form


def linear(expr: sp.Expr, values: Values, cone: Cone) -> Affine:
    generic, form = with_parameters(expr, values, cone)
    if generic is not sp.S.Zero:
        raise _not_linear(expr)
    return form


def _of_step(step: sp.Expr, values: Values, cone: Cone) -> Affine:
    if isinstance(step, sp.Piecewise):
        return linear(chosen(step, values, cone), values, cone)
    if not isinstance(step, STEPS):
        raise _not_linear(step)
    if isinstance(step, sp.KroneckerDelta):
        return Affine((), int(holds(sp.Eq(step.args[0], step.args[1], evaluate=False), values, cone)))
    first, *others = (linear(argument, values, cone) for argument in step.args)
    if isinstance(step, (sp.floor, sp.ceiling)):
        return first.floor() if isinstance(step, sp.floor) else first.ceiling()
    if isinstance(step, (sp.Mod, sp.frac)):
        modulus = others[0] if others else Affine((), 1)
        if modulus.slopes or not modulus.constant:
            raise _not_linear(step)
        return first.minus(first.times(Fraction(1) / modulus.constant).floor().times(modulus.constant))
    if isinstance(step, (sp.Min, sp.Max)):
        for other in others:
            first = other if cone.is_negative(first.minus(other)) == isinstance(step, sp.Max) else first
        return first
    if isinstance(step, sp.Abs):
        return first.times(-1) if cone.is_negative(first) else first
    sign = cone.sign(first)
    return Affine((), sign) if isinstance(step, sp.sign) else Affine((), int(sign > 0)) if sign else others[0]


def chosen(cases: sp.Piecewise, values: Values, cone: Cone) -> sp.Expr:
    return next((value for value, test in cases.args if holds(test, values, cone)), sp.nan)


def holds(test: sp.Basic, values: Values, cone: Cone) -> bool:
    """For generic parameters."""
    if isinstance(test, (sp.And, sp.Or)):
        return (all if isinstance(test, sp.And) else any)(holds(part, values, cone) for part in test.args)
    if isinstance(test, sp.Not):
        return not holds(test.args[0], values, cone)
    if not isinstance(test, sp.core.relational.Relational):
        if test not in (sp.true, sp.false):
            raise _not_linear(test)
        return bool(test)
    generic, gap = with_parameters(_gap(test), values, cone)
    if generic is not sp.S.Zero:
        raise _not_linear(test)
    if test.rel_op in ("==", "!=") and gap.slopes and (whole := gap.cleared()).constant % _content(whole):
        return test.rel_op == "!="
    return cone.sign(gap) in _SIGNS[test.rel_op]


@lru_cache(maxsize=1024)
def _gap(test: sp.core.relational.Relational) -> sp.Expr:
    return test.lhs - test.rhs


def _content(form: Affine) -> int:
    return gcd(*map(int, form.slopes))
