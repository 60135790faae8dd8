"""Divide and conquer. At the indices n = scale·b^m, the term T(n/b) is a shift in m, and n is a power b^m."""

from __future__ import annotations

from math import gcd, lcm
from typing import NamedTuple

import sympy as sp
from sympy.core.function import AppliedUndef

from hypframe.base.errors import InitialValueError, InputError
from hypframe.reading.initial_values import InitialValue
from hypframe.reading.text.ranges import Range
from hypframe.recurrences.rewriting.posed import Equation, Posed, linear_parts


class PowerIndices(NamedTuple):
    """The indices scale·base^m. With `is_rounded`, the recurrence has other values at the indices between them."""

    base: sp.Expr
    scale: int
    is_rounded: bool

    def at(self, m: int) -> sp.Expr:
        return self.scale * self.base**m

    def position(self, index: sp.Expr | int) -> int | None:
        """The m of an index."""
        quotient = sp.sympify(index) / self.scale
        base, exponent = quotient.as_base_exp()
        if self.base.is_Symbol:
            return 0 if quotient == 1 else int(exponent) if base == self.base and exponent.is_Integer else None
        m, is_exact = sp.integer_log(quotient, self.base) if quotient.is_Integer and quotient > 0 else (0, False)
        return int(m) if is_exact else None

    def listing(self, m: int) -> str:
        return ", ".join(str(self.at(m + k)) for k in range(3)) + ", ..." + " only" * self.is_rounded

    def exact_position(self, n: sp.Expr) -> sp.Expr:
        """The logarithm that is an integer as soon as n is one of the indices."""
        return sp.log(n / self.scale, self.base, evaluate=False)

    def in_index(self, expr: sp.Expr, n: sp.Symbol) -> sp.Expr:
        """An expression in m, for which the symbol n stood, in the true index."""
        if expr == n:
            return sp.log(n / self.scale) / sp.log(self.base)
        if expr.is_Add or expr.is_Mul or (isinstance(expr, sp.Pow) and expr.exp.is_Integer):
            return expr.func(*(self.in_index(argument, n) for argument in expr.args))
        base, exponent = expr.as_base_exp()
        if exponent.has(n) and not (base.has(n) or base.is_negative or base.has(sp.I) or exponent.diff(n).has(n)):
            slope = sp.expand(
                exponent.diff(n) * sp.expand_log(sp.log(base), force=True, factor=True) / sp.log(self.base)
            )
            slope = sp.cancel(sp.expand_log(slope, force=True, factor=True))
            return base ** exponent.subs(n, 0) * (n / self.scale) ** slope
        return expr.xreplace({self.base**n: n / self.scale, n: self.exact_position(n)})


def on_powers(posed: Posed) -> PowerIndices | None:
    """If all indices are multiples of n, make the symbol n stand for m."""
    n, terms = posed.n, [term for equation in posed.equations for term in equation.terms]
    factors: dict[sp.Expr, sp.Expr] = {
        t: c for t in terms if isinstance(t, AppliedUndef) and (c := _factor(t.args[0], n)) is not None
    }
    if factors.keys() != set(terms) or set(factors.values()) == {1}:
        return None
    base, exponents = _common_base(set(factors.values()))
    is_rounded = any(term.has(sp.floor, sp.ceiling) for term in terms)
    if is_rounded:
        _add_value_at_one(posed)
    powers = PowerIndices(base, _scale(posed, base), is_rounded)
    _keep_values_on(posed, powers)
    for equation in posed.equations:
        shifts = {term: exponents[factors[term]] for term in equation.terms}
        least = powers.at(-min(shifts.values()))
        merged = sp.Add(*(_at_power(c, n, powers, least) * t.func(n + shifts[t]) for t, c in equation.terms.items()))
        equation.terms, equation.rest = linear_parts(merged, posed.names), _at_power(equation.rest, n, powers, least)
        equation.holds = _range_on(equation, powers)
    return powers


def _factor(index: sp.Expr, n: sp.Symbol) -> sp.Expr | None:
    """The c with index = c·n, wherever c·n is an integer."""
    multiple, denominator = (
        sp.Dummy(integer=True, positive=True),
        lcm(*(number.q for number in index.atoms(sp.Rational))),
    )
    if index.has(sp.floor, sp.ceiling) and index.free_symbols != {n}:
        index = index.args[0] if isinstance(index, (sp.floor, sp.ceiling)) else index
    factor = sp.expand(index.subs(n, denominator * multiple) / (denominator * multiple))
    return None if factor.has(multiple) else factor


def _common_base(factors: set[sp.Expr]) -> tuple[sp.Expr, dict[sp.Expr, int]]:
    powers = {}
    for factor in factors - {1}:
        number = factor if not factor.is_Rational or factor.is_Integer else 1 / factor
        is_whole = number.is_Integer and number > 1
        base, exponent = (sp.perfect_power(number) or (number, 1)) if is_whole else number.as_base_exp()
        powers[factor] = sp.sympify(base), exponent if number == factor else -exponent
    bases = {base for base, _ in powers.values()}
    base = bases.pop()
    if (
        bases
        or not (base.is_Symbol or (base.is_Integer and base > 1))
        or not all(e == int(e) for _, e in powers.values())
    ):
        shown = ", ".join(sorted(map(str, factors - {1})))
        raise InputError(f"the index is multiplied by {shown}; an exact solution needs powers of one integer")
    common = gcd(*(int(exponent) for _, exponent in powers.values()))
    return base**common if base.is_Integer else base, {sp.S.One: 0} | {
        factor: int(exponent) // (common if base.is_Integer else 1) for factor, (_, exponent) in powers.items()
    }


def _add_value_at_one(posed: Posed) -> None:
    """With floors, the terms at 0 may determine that at 1."""
    known = {sp.Function(posed.names[j])(position): value for j, position, value in posed.initial}
    for equation in posed.equations if all(position <= 0 for _, position, _ in posed.initial) else ():
        at_one = sp.Add(equation.rest, *(c * term for term, c in equation.terms.items())).subs(posed.n, 1)
        parts = linear_parts(at_one.xreplace(known), posed.names)
        rest = parts.pop(sp.S.One, sp.S.Zero)
        if len(parts) == 1 and not at_one.has(sp.nan, sp.zoo) and (equation.holds.low or 0) <= 1:
            ((term, c),) = parts.items()
            posed.initial += [InitialValue(posed.names.index(term.func.__name__), 1, -rest / c)] * (term.args[0] == 1)


def _scale(posed: Posed, base: sp.Expr) -> int:
    """1, unless no given value stands at a power."""
    positions = [position for _, position, _ in posed.initial if position > 0]
    if posed.initial and not positions:
        raise InitialValueError("dividing the index never leads to 0; give the value at 1")
    on_powers = not positions or any(
        PowerIndices(base, 1, False).position(position) is not None for position in positions
    )
    return 1 if on_powers else min(positions)


def _keep_values_on(posed: Posed, powers: PowerIndices) -> None:
    """Values at other indices have no bearing on these."""
    positions = ((j, powers.position(index), value) for j, index, value in posed.initial)
    posed.initial = [InitialValue(j, m, value) for j, m, value in positions if m is not None]

    def moved(term: sp.Expr) -> sp.Expr:
        m = powers.position(term.args[0])
        return term.func(powers.exact_position(term.args[0]) if m is None else m)

    posed.conditions = [
        c.replace(lambda t: isinstance(t, AppliedUndef) and t.func.__name__ in posed.names, moved)
        for c in posed.conditions
    ]


def _range_on(equation: Equation, powers: PowerIndices) -> Range:
    low = equation.holds.low
    if low is None or powers.base.is_Symbol:
        return Range(is_rest=True)
    return Range(low=next(m for m in range(low + 1 if low > 0 else 1) if powers.at(m) >= low))


def _at_power(expr: sp.Expr, n: sp.Symbol, powers: PowerIndices, least: sp.Expr) -> sp.Expr:
    """At the index scale·base^m, which is a multiple of the `least` one at which the equation holds."""
    m, multiple = sp.Dummy(integer=True, nonnegative=True), sp.Dummy(integer=True, positive=True)
    if least.is_Integer:
        roundings = expr.atoms(sp.floor, sp.ceiling)
        exact = {
            f: f.subs(n, least * multiple).subs(multiple, n / least) for f in roundings if f.args[0].is_polynomial(n)
        }
        expr = expr.xreplace(exact)
    base = sp.Dummy(positive=True)
    value = expr.subs(n, powers.scale * base**m)
    value = value.replace(lambda part: isinstance(part, sp.log) and part.has(m), sp.expand_log)
    value = value.replace(
        lambda part: isinstance(part, sp.Pow) and part.base.has(m),
        lambda part: sp.powdenest(sp.expand_power_base(part), force=True),
    )
    value = value.xreplace({base: powers.base})
    return value.replace(
        lambda part: isinstance(part, sp.log) and part.args[0].is_Integer, lambda part: sp.expand_log(part, factor=True)
    ).xreplace({m: n})
