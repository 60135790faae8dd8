"""The cases of a `Piecewise` that are about parameters, as `summation` and `rsolve` write them."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from math import lcm

import sympy as sp

from hypframe.base.errors import UndecidedError
from hypframe.forms.cases.substitution import at_values
from hypframe.forms.regions.region import is_linear
from hypframe.reading.sums import Limit, PosedSum
from hypframe.recurrences.unrolling.indexing import Indexing

_WAVES = (sp.sin, sp.cos, sp.tan, sp.cot, sp.exp)
_Sides = list[Indexing | PosedSum]
_Values = dict[sp.Symbol, sp.Expr]


def parameter_cases(sides: _Sides, n: sp.Symbol) -> tuple[_Sides, Iterator[tuple[_Values, _Sides]]]:
    """The sides for general parameters, and at each solution of an equation among the tests.

    A recurrence with initial values stands for its solution at general parameters, and so has no special cases.
    """
    tests = dict.fromkeys(test for side in sides if isinstance(side, PosedSum) for test in _tests(side, n))
    general = {test: sp.false if isinstance(test, sp.Eq) else sp.true for test in tests}
    plain = [
        side._replace(summand=side.summand.xreplace(general)) if isinstance(side, PosedSum) else side for side in sides
    ]
    sums = [side for side in sides if isinstance(side, PosedSum)]
    whole = sp.Tuple(*(side.summand for side in sums))
    indices = {
        n,
        *(limit.symbol for side in sums for limit in side.limits),
        *whole.atoms(sp.Symbol) - whole.free_symbols,
    }
    gaps = [test.args[0] - test.args[1] for test in tests if len(sums) == len(sides)]
    solutions = (values for gap in gaps for values in _zeros(gap, whole, indices))
    special = ((values, [_at(side, values) for side in sums]) for values in solutions)
    return plain, ((values, [*own]) for values, own in special if not any(s.summand.has(sp.nan, sp.zoo) for s in own))


def _tests(side: PosedSum, n: sp.Symbol) -> Iterator[sp.Expr]:
    parameters = side.summand.free_symbols - {n, *(limit.symbol for limit in side.limits)}
    for cases in sp.ordered(side.summand.atoms(sp.Piecewise)):
        for test in sp.ordered(cases.atoms(sp.Eq, sp.Ne)):
            if test.free_symbols <= parameters and not test.has(sp.Mod):
                yield test


def _zeros(gap: sp.Expr, whole: sp.Tuple, indices: set[sp.Symbol]) -> Iterator[_Values]:
    """Those of a periodic function are listed for one period of the `whole` that is compared."""
    gap = sp.factor(gap)
    for symbol in sorted(gap.free_symbols, key=lambda s: (gap.diff(s).has(s), s.name)):
        with suppress(NotImplementedError):
            roots = sp.solve(gap, symbol)  # type: ignore[attr-defined]
            if roots and _are_all_zeros(roots, gap, symbol):
                # The other symbols may make a factor vanish that this one does not meet.
                others = gap.as_independent(symbol, as_Add=False)[0]
                yield from ({symbol: root + step} for step in _periods(gap, whole, indices, symbol) for root in roots)
                yield from _zeros(others, whole, indices) if others.free_symbols else ()
                return
    raise UndecidedError(f"the sequences are equal for general parameters, but the case {gap} = 0 cannot be solved")


def _are_all_zeros(roots: list[sp.Expr], gap: sp.Expr, symbol: sp.Symbol) -> bool:
    """SymPy leaves out those that it cannot write. Its list is trusted for one wave, and counted for a polynomial."""
    numerator, waves = sp.numer(gap), [own for own in gap.atoms(*_WAVES) if own.has(symbol)]
    if numerator.is_polynomial(symbol):
        repeated = sp.gcd(numerator, numerator.diff(symbol))
        return len(roots) == sp.degree(numerator, symbol) - sp.degree(repeated, symbol)
    plain = numerator.xreplace(dict.fromkeys(waves, unknown := sp.Dummy()))
    return len(waves) == 1 and not plain.has(symbol) and not plain.diff(unknown).has(unknown)


def _periods(gap: sp.Expr, whole: sp.Tuple, indices: set[sp.Symbol], symbol: sp.Symbol) -> list[sp.Expr]:
    """The multiples of the gap's period that the whole may tell apart: cos(k·x/2) differs at x = 0 and at x = 2π."""
    if (inner := next((own for own in sp.ordered(gap.atoms(*_WAVES)) if own.has(symbol)), None)) is None:
        return [sp.S.Zero]
    waves, slope = [own for own in whole.atoms(*_WAVES) if own.has(symbol)], _turn(inner).diff(symbol)
    # In one period of that wave, each other one turns by a multiple of 2π that is linear in the indices.
    turns = [sp.expand(_turn(own).diff(symbol) / slope) for own in waves]
    is_whole = all(is_linear(own) and own.free_symbols <= indices for own in turns)
    if not is_whole or whole.xreplace(dict.fromkeys(waves, sp.Dummy())).has(symbol):
        raise UndecidedError(f"the sequences are equal for general parameters, but {gap} has infinitely many zeros")
    count = lcm(*(int(sp.denom(c)) for own in turns for c in own.as_coefficients_dict().values()))
    return [2 * sp.pi * i / slope for i in range(count)]


def _turn(wave: sp.Expr) -> sp.Expr:
    """The angle in which it has the period 2π."""
    return wave.args[0] / sp.I if isinstance(wave, sp.exp) else wave.args[0]


def _at(side: PosedSum, values: _Values) -> PosedSum:
    limits = [
        Limit(k, *(bound.xreplace(values) for bound in bounds)) for k, *bounds in (own.span for own in side.limits)
    ]
    return side._replace(summand=at_values(side.summand, values), limits=limits)
