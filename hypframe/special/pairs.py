"""Two independent solutions, and the combination of them that has given values."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from itertools import product
from math import prod
from typing import NamedTuple

import sympy as sp

from hypframe.algebra import Element
from hypframe.algebra.difference.sequences import value_at
from hypframe.forms.constants.zero_test import is_nonzero_somewhere
from hypframe.special.families import partner
from hypframe.special.names import Wronskian, plain
from hypframe.special.series import MovingSeries, determinant
from hypframe.special.solutions import SpecialPart, SpecialSolution
from hypframe.symbolic.values import index_symbol, to_expr

# A vector of constants: for each SymPy atom, its exact coefficients.
State = Mapping[sp.Expr, Sequence[Element]]

_FARTHER = 12  # steps; a series at 1 converges faster there


class SolutionPair(NamedTuple):
    first: SpecialSolution
    second: SpecialSolution
    wronskian: Callable[[MovingSeries], Wronskian] | None = None

    def start(self, least: int) -> int:
        return self.second.start(self.first.start(least))

    def are_independent(self, least: int) -> bool:
        """True is proved, for general parameters."""
        start = self.start(least)
        if self._closed_casoratian(start) is not None:
            return True
        return any(is_nonzero_somewhere(self.casoratian(n)) for n in (start, start + _FARTHER))

    def casoratian(self, n: int) -> sp.Expr:
        """The determinant of the two, where their hypergeometric factors are 1."""
        if (closed := self._closed_casoratian(n)) is not None:
            return closed
        values = product(self.first.functions_at(n), self.second.functions_at(n))
        return _combination([(f * g, minor) for (f, g), minor in zip(values, self._minors(n), strict=True)])

    def _minors(self, n: int) -> list[Element]:
        return [determinant(*columns) for columns in product(self.first.columns_at(n), self.second.columns_at(n))]

    def _closed_casoratian(self, n: int) -> sp.Expr | None:
        """It is a bilinear form in the functions of the two, and a multiple of the Wronskian's."""
        if self.wronskian is None:
            return None
        known = self.wronskian(self.first.basis[0])
        rows = []
        for solution, factors in ((self.first, known.first), (self.second, known.second)):
            for weight, series in factors:
                row, scale = solution.row_of(series, n), value_at(weight, n)
                if row is None or scale is None:
                    return None
                if self.wronskian is frobenius_wronskian:  # that is about the series, which may have a name
                    scale *= (solution.name(series) or plain(series)).at(n).factor_over(None)
                rows.append([entry * scale for entry in row])
        own = [rows[0][i] * rows[3][j] - rows[1][i] * rows[2][j] for i, j in product(range(2), repeat=2)]
        value, pairs = known.value.subs(index_symbol(self.first.ring), n), list(zip(self._minors(n), own, strict=True))
        multiple = next((minor / c for minor, c in pairs if c), None)
        is_regular = multiple and value != 0 and not value.has(sp.nan, sp.zoo)
        return (
            to_expr(multiple, times=value)
            if multiple and is_regular and all(m == multiple * c for m, c in pairs)
            else None
        )

    def solutions(self) -> list[list[SpecialPart]]:
        return [self.first.parts(sp.S.One), self.second.parts(sp.S.One)]

    def parts(self, state: State, n: int) -> list[SpecialPart]:
        """The solution that is `state` at the index n, by Cramer's rule."""
        solutions = self.first, self.second
        minors = [_minor(state, solution, n) for solution in solutions]
        for solution, minor in zip(solutions, minors, strict=True):
            if sp.expand(minor) == 0:  # the initial values are those of one function
                given = (sp.Add(*(to_expr(own[i], times=atom) for atom, own in state.items())) for i in range(2))
                pairs = zip(given, solution.vector_at(n), strict=True)
                return solution.parts(next(sp.factor(value / own) for value, own in pairs if own != 0))
        casoratian = self.casoratian(n)
        return [*self.first.parts(minors[1] / casoratian), *self.second.parts(-minors[0] / casoratian)]

    def inverse_rows(self, step: Element, n: int) -> list[list[SpecialPart]]:
        """The rows of the inverse of the matrix of the two solutions, at the next index.

        The determinant of the system is `step`, so theirs is hyp(step) times that at the anchor n.
        """
        index, casoratian, rows = index_symbol(step.ring), self.casoratian(n), []
        for sign, other in ((1, self.second), (-1, self.first)):
            ratio = other.ratio / step
            rows.append(
                [
                    SpecialPart(
                        sign / casoratian, ratio, f.subs(index, index + 1), [b.shift() * ratio, -a.shift() * ratio]
                    )
                    for _, _, f, (a, b) in other.parts(sp.S.One)
                ]
            )
        return rows


def _minor(state: State, solution: SpecialSolution, n: int) -> sp.Expr:
    pairs = list(zip(solution.functions_at(n), solution.columns_at(n), strict=True))
    return _combination([(atom * f, determinant(own, column)) for atom, own in state.items() for f, column in pairs])


def _combination(terms: Sequence[tuple[sp.Expr, Element]]) -> sp.Expr:
    return sp.factor_terms(sp.Add(*(to_expr(c, times=value) for value, c in terms)), clear=True)


def frobenius_wronskian(series: MovingSeries) -> Wronskian:
    """For a series F, 1F1 or 2F1, and its `partner` G, by Abel's formula for F and z^(1 - c)·G.

    With θ = z·d/dz, F·(1 - c + θ)(G) - θ(F)·G is (1 - c)·exp(z), or (1 - c)·(1 - z)^(c - a - b - 1).
    """
    (c,), z, one, other = series.bottoms, series.argument, series.ring.one, partner(series)
    derivative = series.moved([*[1 + series.is_quadratic] * len(series.tops), 1])
    rate = prod(series.uppers, start=z / c)
    lowered = other.moved([*[0] * len(series.tops), -1])
    power = to_expr(1 - z) ** to_expr(series.excess - 1, factored=False)
    value = to_expr(1 - c) * (sp.exp(to_expr(z)) if series.kind == (1, 1) else power)
    return Wronskian([(one, series), (rate, derivative)], [(one, other), (1 - c, lowered)], value)
