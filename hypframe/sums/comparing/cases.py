"""The cases of a `Piecewise` that are about parameters, as `summation` and `rsolve` write them."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

import sympy as sp

from hypframe.base.errors import UndecidedError
from hypframe.forms.cases.substitution import at_values
from hypframe.reading.sums import Limit, PosedSum
from hypframe.recurrences.unrolling.indexing import Indexing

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
    solutions = (values for test in tests for values in _zeros(test.args[0] - test.args[1]) if len(sums) == len(sides))
    special = ((values, [_at(side, values) for side in sums]) for values in solutions)
    return plain, ((values, [*own]) for values, own in special if not any(s.summand.has(sp.nan, sp.zoo) for s in own))


def _tests(side: PosedSum, n: sp.Symbol) -> Iterator[sp.Expr]:
    parameters = side.summand.free_symbols - {n, *(limit.symbol for limit in side.limits)}
    for cases in sp.ordered(side.summand.atoms(sp.Piecewise)):
        for test in sp.ordered(cases.atoms(sp.Eq, sp.Ne)):
            if test.free_symbols <= parameters and not test.has(sp.Mod):
                yield test


def _zeros(gap: sp.Expr) -> Iterator[_Values]:
    """Periodic functions have one solution for each period, and the first stands for all."""
    gap = sp.factor(gap)
    for symbol in sorted(gap.free_symbols, key=lambda s: (gap.diff(s).has(s), s.name)):
        with suppress(NotImplementedError):
            if roots := sp.solve(gap, symbol):  # type: ignore[attr-defined]
                # The other symbols may make a factor vanish that this one does not meet.
                others = gap.as_independent(symbol, as_Add=False)[0]
                yield from ({symbol: root} for root in roots)
                yield from _zeros(others) if others.free_symbols else ()
                return
    raise UndecidedError(f"the sequences are equal for general parameters, but the case {gap} = 0 cannot be solved")


def _at(side: PosedSum, values: _Values) -> PosedSum:
    limits = [
        Limit(k, *(bound.xreplace(values) for bound in bounds)) for k, *bounds in (own.span for own in side.limits)
    ]
    return side._replace(summand=at_values(side.summand, values), limits=limits)
