"""The values at which a combination of parameters, such as w, 2w or a + b, is an integer.

That integer is then one more index. Gamma functions and linear factors have their poles where linear inequalities
hold, so finitely many regions describe infinitely many special values.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from math import lcm
from typing import NamedTuple

import sympy as sp

from hypframe.forms.regions.defects import bottom_of
from hypframe.forms.regions.poles import exponent_of
from hypframe.reading.atoms import gamma_factors
from hypframe.symbolic.functions import QPochhammer
from hypframe.symbolic.harmonic import NESTED_SUMS
from hypframe.symbolic.q_binomials import QBinomial


class Lattice(NamedTuple):
    """The parameters at which `meaning` is an integer, called `symbol`. Then the `pivot` has this `value`."""

    symbol: sp.Symbol
    meaning: sp.Expr
    pivot: sp.Expr
    value: sp.Expr

    def applied(self, expr: sp.Expr) -> sp.Expr:
        if self.pivot == self.value:
            return expr
        return expr.xreplace({self.pivot: self.value}) if self.pivot.is_Symbol else expr.subs(self.pivot, self.value)


def lattices(expressions: Iterable[sp.Expr], parameters: set[sp.Symbol]) -> list[Lattice]:
    """Those on which an argument of a Gamma function can be an integer, or a linear factor can vanish."""
    scales: dict[sp.Expr, set[tuple[sp.Expr, int]]] = {}
    for argument in {argument for expr in expressions for argument in _arguments(expr, parameters)}:
        rest, moving = sp.expand(argument).as_independent(*parameters, as_Add=True)
        content, direction = moving.as_content_primitive()
        if moving != 0 and moving.free_symbols <= parameters:
            sign = -1 if direction.could_extract_minus_sign() else 1
            denominators = [sp.Rational(term.as_coeff_Mul(rational=True)[0]).q for term in sp.Add.make_args(rest)]
            scales.setdefault(sign * direction, set()).add((content, lcm(*denominators)))
    return [lattice for direction in sp.ordered(scales) for lattice in _cosets(direction, scales[direction])]


def _cosets(direction: sp.Expr, scales: set[tuple[sp.Expr, int]]) -> Iterator[Lattice]:
    """Each is so fine that all the arguments have integer slopes in its symbol."""
    period = lcm(*(sp.Rational(content).q for content, _ in scales))
    steps = {1 / (content * denominator) for content, denominator in scales}
    offsets = {step * j % period for step in steps for j in range(sp.Rational(step / period).q)}
    terms = [term.as_coeff_Mul() for term in sp.Add.make_args(direction)]
    slope, pivot = min(terms, key=lambda term: (not term[1].is_Symbol, abs(term[0]) != 1, str(term[1])))
    for offset in sorted(offsets, key=lambda offset: (sp.Rational(offset).q, offset)):
        meaning = (direction - offset) / period
        symbol = meaning if isinstance(meaning, sp.Symbol) else sp.Dummy("t")
        yield Lattice(symbol, meaning, pivot, pivot + (period * symbol + offset - direction) / slope)


def _arguments(expr: sp.Expr, parameters: set[sp.Symbol]) -> Iterator[sp.Expr]:
    for part in expr.atoms(sp.Function, sp.Pow):
        if not part.has(*parameters):
            continue
        yield from (argument for argument, _ in gamma_factors(part))
        if isinstance(part, QBinomial):
            yield from (part.args[0], part.args[1], part.args[0] - part.args[1])
        elif isinstance(part, QPochhammer):
            first = exponent_of(*part.args[:2])
            yield from [bottom_of(part)] if first is None else [first, first + bottom_of(part)]
        elif isinstance(part, (sp.harmonic, *NESTED_SUMS)):
            yield part.args[0 if isinstance(part, sp.harmonic) else -1]
        elif isinstance(part, sp.Pow) and part.exp.is_negative and (slope := index_slope(part.base, parameters)):
            yield part.base / slope


def index_slope(factor: sp.Expr, parameters: set[sp.Symbol]) -> sp.Expr | None:
    """The content of the part in the indices, if the factor is linear in those with rational slopes."""
    if factor.free_symbols <= parameters:
        return None
    in_indices, moving = sp.expand(factor).as_independent(*parameters, as_Add=True)
    _, slopes = in_indices.as_coeff_Add()
    is_linear = all(term.as_coeff_Mul()[1].is_Symbol for term in sp.Add.make_args(slopes))
    return slopes.as_content_primitive()[0] if is_linear and moving.free_symbols <= parameters else None
