"""The factors that an expression divides by, each with the region in which it does so.

Gamma functions, and factors that are linear in the indices, are left to `lattices`.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import sympy as sp

from hypframe.forms.cases.outline import atoms_of_polynomial
from hypframe.forms.regions.region import Region
from hypframe.reading.atoms import gamma_factors
from hypframe.symbolic.functions import ParametricRoot, QPochhammer
from hypframe.symbolic.q_binomials import QBinomial


class Divisor(NamedTuple):
    """The symbols of the region are the indices, and those of the sums and products around the factor."""

    factor: sp.Expr
    region: Region

    @property
    def moves(self) -> bool:
        return self.factor.has(*self.region.symbols)


def divisors(expr: sp.Basic, region: Region, only_moving: bool = False) -> Iterator[Divisor]:
    """Those that hold a parameter. With `only_moving`, parts without an index or a sum may be passed over."""
    if only_moving and not expr.has(*region.symbols, sp.Sum, sp.Product, QPochhammer, QBinomial):
        return
    if expr.is_Atom or atoms_of_polynomial(expr) or expr.free_symbols <= region.symbols:
        return
    if isinstance(expr, sp.Piecewise):
        for value, part in region.branches(expr):
            yield from divisors(value, part, only_moving)
    elif isinstance(expr, (sp.Sum, sp.Product)):
        for part in region.inside(expr.limits):
            yield from divisors(expr.function, part)
    elif isinstance(expr, sp.RootSum):
        yield from _of_root_sum(expr, region)
    else:
        for below, part in _divided_by(expr, region):
            yield from zeros(below, part)
        for argument in expr.args:
            yield from divisors(argument, region, only_moving)


def _divided_by(expr: sp.Basic, region: Region) -> Iterator[tuple[sp.Expr, Region]]:
    if isinstance(expr, sp.Pow) and not is_never_negative(expr.exp, region):
        yield expr.base, region.where_negative(expr.exp) if expr.exp.free_symbols <= region.symbols else region
    elif isinstance(expr, sp.log):
        yield expr.args[0], region
    elif isinstance(expr, (sp.tan, sp.cot)):
        yield (sp.cos if isinstance(expr, sp.tan) else sp.sin)(expr.args[0]), region
    elif isinstance(expr, ParametricRoot):
        yield expr.args[0].args[0], region
    elif isinstance(expr, QPochhammer):  # a negative length divides
        first, base, length = expr.args
        yield from _factors_of(first, base, length, sp.S.NegativeOne, region)


def is_never_negative(exponent: sp.Expr, region: Region) -> bool:
    if exponent.is_number:
        return not exponent.is_negative
    if not exponent.free_symbols <= region.symbols:
        return False
    counts = {symbol: sp.Dummy(integer=True, nonnegative=True) for symbol in region.symbols if region.implies(symbol)}
    is_triangular = any(sp.expand(2 * exponent - n * (n - 1)).xreplace(counts).is_nonnegative for n in counts)
    return is_triangular or bool(exponent.xreplace(counts).is_nonnegative) or region.implies(exponent)


def _factors_of(
    first: sp.Expr, base: sp.Expr, low: sp.Expr, high: sp.Expr, region: Region
) -> Iterator[tuple[sp.Expr, Region]]:
    index = sp.Dummy("j")
    if not (inside := region.with_range(index, low, high)).is_empty():
        yield 1 - first * base**index, inside


def _of_root_sum(total: sp.RootSum, region: Region) -> Iterator[Divisor]:
    """A factor vanishes at some root where its norm does."""
    polynomial, (root,) = sp.numer(sp.together(total.args[0])), total.fun.variables
    yield from zeros(sp.Poly(polynomial, root).LC(), region)
    yield from divisors(total.args[0], region)
    for factor, part in divisors(total.fun.expr, region):
        has_a_norm = factor.has(root) and factor.is_polynomial(root)
        yield from zeros(sp.resultant(polynomial, factor, root), part) if has_a_norm else [Divisor(factor, part)]


def zeros(expr: sp.Expr, region: Region) -> Iterator[Divisor]:
    """The irreducible factors, of those that hold a parameter."""
    if expr.free_symbols <= region.symbols or gamma_factors(expr) or isinstance(expr, sp.exp):
        return
    if isinstance(expr, sp.Mul):
        yield from (found for factor in expr.args for found in zeros(factor, region))
    elif isinstance(expr, sp.Pow):
        yield from () if is_never_negative(-expr.exp, region) else zeros(expr.base, region)
    elif isinstance(expr, sp.Product):
        yield from zeros(expr.function, region.with_ranges(expr.limits))
    elif isinstance(expr, QBinomial):
        top, bottom, base = expr.args
        yield from zeros(QPochhammer(base ** (top - bottom + 1), base, bottom), region)
    elif isinstance(expr, QPochhammer):
        first, base, length = expr.args
        yield from (Divisor(*pair) for pair in _factors_of(first, base, sp.S.Zero, length - 1, region))
    elif (factors := irreducible_factors(expr)) == [expr] or factors == [-expr]:
        yield Divisor(expr, region)
    else:
        for factor in factors:
            is_final = factor.is_Add and not factor.free_symbols <= region.symbols
            yield from [Divisor(factor, region)] if is_final else zeros(factor, region)


@sp.cacheit
def irreducible_factors(expr: sp.Expr) -> list[sp.Expr]:
    """Those of the numerator. Each function, and each power that is no polynomial, counts as a variable."""
    if not expr.is_Add and not expr.is_rational_function():
        return [expr]
    parts = (*expr.atoms(sp.Function, sp.Sum, sp.Product, sp.RootSum, ParametricRoot), *expr.atoms(sp.Pow))
    hidden = {part: sp.Dummy() for part in parts if part.free_symbols and not _is_integer_power(part)}
    numerator = sp.numer(sp.together(expr.xreplace(hidden)))
    if not numerator.free_symbols:
        return []
    shown = {dummy: part for part, dummy in hidden.items()}
    return [factor.xreplace(shown) for factor, _ in sp.factor_list(numerator)[1] if factor.free_symbols]


def _is_integer_power(expr: sp.Expr) -> bool:
    return isinstance(expr, sp.Pow) and expr.exp.is_Integer


def brackets(form: sp.Expr, with_powers: bool = False) -> Iterator[tuple[sp.Expr, sp.Expr]]:
    """Each factor that can hide a pole, with the product of the other factors. A power hides one as 0^(n - 1)."""
    for product in form.atoms(sp.Mul):
        for factor in product.args:
            base, exponent = factor.as_base_exp()
            if not (base.is_Atom or base.is_polynomial() or gamma_factors(base)) or (
                with_powers and base.free_symbols and exponent.free_symbols
            ):
                yield factor, sp.Mul(*(other for other in product.args if other is not factor))
