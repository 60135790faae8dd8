"""Linear conditions on the free constants of a closed form: boundary values, and relations between terms."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence

import sympy as sp
from sympy.core.function import AppliedUndef

from hypframe.base.errors import InitialValueError, UndecidedError
from hypframe.forms.constants.gamma_relations import steps_between
from hypframe.forms.constants.zero_test import decide_zero
from hypframe.symbolic.functions import QPochhammer
from hypframe.symbolic.printing import plain

_SAMPLE_INDICES = (16, 27)
_CHECKED_INDEX = 6
_LONGEST_FACTORED = 300  # operations


def solve_linear(
    equations: Sequence[sp.Expr], unknowns: Sequence[sp.Symbol], indices: Collection[sp.Symbol] = ()
) -> tuple[dict[sp.Symbol, sp.Expr], list[sp.Expr]]:
    """Values for as many unknowns as these determine, and what is left of the equations.

    The symbols `indices` are generic integers. Each pivot is proved not to vanish identically.
    """
    values: dict[sp.Symbol, sp.Expr] = {}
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


def boundary_values(
    conditions: Sequence[sp.Expr], constants: Sequence[sp.Symbol], indices: Collection[sp.Symbol]
) -> dict[sp.Symbol, sp.Expr]:
    if any(condition.has(sp.nan, sp.zoo) for condition in conditions):
        raise UndecidedError("the general solution has no value at the index of a boundary value")
    values, left = solve_linear(conditions, constants, indices)
    if not all(vanishes(rest, indices) for rest in left):
        raise InitialValueError("the boundary values contradict the recurrence, or the other given values")
    return {constant: shortest(value) for constant, value in values.items()}


def at_boundary(form: sp.Expr, n: sp.Symbol, index: sp.Expr) -> sp.Expr:
    """The form at a symbolic index. If its symbols are parameters too, a factor 0 can meet a hidden pole there.

    At n = m, the form (n - m)/rf(1 - m, n) is not 0: the last factor of the denominator is n - m as well.
    """
    if form.is_Add:
        return sp.Add(*(at_boundary(part, n, index) for part in form.args))
    if not form.is_Mul:
        return form.subs(n, index)

    def is_singular(factor: sp.Expr) -> bool:
        value = factor.subs(n, index).replace(lambda part: part.is_Mul, sp.powsimp)
        return bool(value == 0 or value.has(sp.zoo))

    if not any(map(is_singular, form.args)):
        return sp.Mul(*(at_boundary(factor, n, index) for factor in form.args))
    opened = form.xreplace({f: _with_last_factors(f, n, index) for f in form.atoms(sp.Function) if f.has(n)})
    singular, regular = sp.sift(sp.Mul.make_args(opened), is_singular, binary=True)
    return sp.Mul(sp.cancel(sp.Mul(*singular).expand(force=True)), *regular).subs(n, index)


def _with_last_factors(function: sp.Expr, n: sp.Symbol, index: sp.Expr) -> sp.Expr:
    """A product whose factors pass 0 just before the index, with those from 0 on written out."""

    def passed(following: sp.Expr) -> int:
        count = sp.expand(following.subs(n, index))
        return max(int(count), 0) if count.is_Integer else 0

    if isinstance(function, (sp.gamma, sp.factorial)):
        argument = function.args[0] + int(isinstance(function, sp.factorial))
        count = passed(1 - argument)
        return sp.gamma(argument + count) / sp.rf(argument, count) if count else function
    if isinstance(function, sp.rf):
        first, length = function.args
        count = passed(first + length)
        return sp.rf(first, length - count) * sp.rf(first + length - count, count)
    if isinstance(function, (sp.binomial, sp.ff)):
        top, length = function.args
        count = passed(length - top)
        below = sp.ff(length, count) if isinstance(function, sp.binomial) else 1
        return function.func(top, length - count) * sp.ff(top - length + count, count) / below
    if isinstance(function, QPochhammer):
        first, base, length = function.args
        count = max(steps_between(sp.S.One, sp.expand((first * base**length).subs(n, index)), base) or 0, 0)
        return QPochhammer(first, base, length - count) * QPochhammer(first * base ** (length - count), base, count)
    return function


def fails_at_a_sample(condition: sp.Expr, forms: Mapping[str, sp.Expr], n: sp.Symbol) -> bool:
    """Whether the forms, keyed by the names of their sequences, miss a boundary value at some integer indices."""
    terms = [term for term in condition.atoms(AppliedUndef) if term.func.__name__ in forms]
    symbols = sorted({symbol for term in terms for symbol in term.free_symbols}, key=str)
    point = {symbol: sp.Integer(_CHECKED_INDEX + 3 * k) for k, symbol in enumerate(symbols)}
    values = {term: forms[term.func.__name__].subs(n, term.args[0].xreplace(point)).doit() for term in terms}
    # The index goes in first, so that a factor which vanishes with the parameter can cancel.
    rest = condition.xreplace({term: _factors_cancelled(value) for term, value in values.items()}).subs(point).doit()
    return decide_zero(rest) is False


def _factors_cancelled(value: sp.Expr) -> sp.Expr:
    return value.replace(lambda part: part.is_Add and part.is_polynomial(), sp.factor)


def vanishes(value: sp.Expr, indices: Collection[sp.Symbol]) -> bool:
    for sample in _SAMPLE_INDICES if value.has(*indices) else ():
        at_sample = value.subs({index: sample + 3 * k for k, index in enumerate(sorted(indices, key=str))}).doit()
        if decide_zero(at_sample) is False:
            return False
    counts = {index: sp.Dummy(integer=True, positive=True) for index in indices}
    if (verdict := decide_zero(value.xreplace(counts).doit()) or decide_zero(value.doit())) is None:
        raise UndecidedError(f"cannot decide whether {plain(value)} is zero")
    return verdict


def shortest(expr: sp.Expr) -> sp.Expr:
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


def _slope(equation: sp.Expr, unknown: sp.Symbol, unknowns: Sequence[sp.Symbol]) -> sp.Expr:
    zeros = dict.fromkeys(unknowns, sp.S.Zero)
    return equation.xreplace(zeros | {unknown: sp.S.One}) - equation.xreplace(zeros)
