"""Linear inequalities and congruences in integers, decided by Fourier-Motzkin elimination.

Each inequality is rounded as only integers allow. So "empty" and "implies" are proved. Their denials are proved too
where each eliminated symbol has the coefficient ±1; elsewhere, the points of a region may all be fractional.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache, reduce
from itertools import product
from math import gcd, inf, lcm

import sympy as sp

# Σ slope·part + constant ≥ 0. A part is a symbol, or another integer such as floor(n/2), which is then an unknown.
_Row = tuple[frozenset[tuple[sp.Expr, int]], int]


@dataclass(frozen=True)
class Region:
    """The integer values of the `symbols` at which none of the `conditions` is negative.

    The `congruences` say of forms such as m/2 whether they are integers.
    """

    symbols: frozenset[sp.Symbol]
    conditions: tuple[sp.Expr, ...] = ()
    congruences: frozenset[tuple[sp.Expr, bool]] = frozenset()

    @staticmethod
    def of(symbols: Iterable[sp.Symbol], least: int | None = None) -> Region:
        """All values that the assumptions allow, from `least` on."""
        own = sorted(symbols, key=sp.default_sort_key)
        floors = [] if least is None else [symbol - least for symbol in own]
        return Region(frozenset(own), (*floors, *(fact for symbol in own for fact in _facts(symbol))))

    def where(self, *conditions: sp.Expr) -> Region:
        """The part in which none of these is negative."""
        finite = (sp.S.NegativeOne if c.has(-sp.oo) else c for c in conditions if not c.has(sp.oo, sp.nan))
        return replace(self, conditions=(*self.conditions, *finite))

    def where_negative(self, form: sp.Expr) -> Region:
        return self.where(-form * _denominator(form) - 1)

    def with_range(self, index: sp.Symbol, low: sp.Expr, high: sp.Expr) -> Region:
        return replace(self, symbols=self.symbols | {index}).where(index - low, high - index)

    def with_ranges(self, spans: Iterable[tuple[sp.Symbol, sp.Expr, sp.Expr]]) -> Region:
        return reduce(lambda region, span: region.with_range(*span), spans, self)

    def inside(self, spans: Iterable[tuple[sp.Symbol, sp.Expr, sp.Expr]]) -> list[Region]:
        """Where the terms of a SymPy sum or product lie. A reversed range has the terms between its bounds."""
        regions = [self]
        for index, low, high in reversed(list(spans)):
            both = (r.with_range(index, *ends) for r in regions for ends in ((low, high), (high + 1, low - 1)))
            regions = [region for region in both if not region.is_empty()]
        return regions

    def substituted(self, values: Mapping[sp.Symbol, sp.Expr]) -> Region:
        return Region(self.symbols, tuple(condition.xreplace(values) for condition in self.conditions))

    def is_empty(self) -> bool:
        return any(constant < 0 for _, constant in self._shadow(self._unknowns()))

    def implies(self, condition: sp.Expr) -> bool:
        """Whether it is negative nowhere."""
        return self.where_negative(condition).is_empty()

    def greatest(self, form: sp.Expr) -> int | None:
        """An upper bound for the form's floor in a region that is not empty; None if there is none."""
        above = self.where(form - _LEVEL)
        rows = above._shadow(above._unknowns() - {_LEVEL})
        return min((constant for slopes, constant in rows if slopes == {(_LEVEL, -1)}), default=None)

    def values_of(self, form: sp.Expr) -> range | None:
        """Those that an integer form may take; None if they have no bound."""
        low, high = self.greatest(-form), self.greatest(form)
        return None if low is None or high is None else range(-low, high + 1)

    def projected(self, symbols: frozenset[sp.Symbol]) -> Region:
        """A region in these symbols that holds the shadow of this one."""
        rows = self._shadow(self.symbols - symbols)
        conditions = (sp.Add(constant, *(slope * part for part, slope in row)) for row, constant in rows)
        return Region(symbols, tuple(sorted(conditions, key=sp.default_sort_key)))

    def has_a_bounded_symbol(self, bound: float = inf) -> bool:
        """Whether one of the symbols stays finite, and does not pass the bound."""
        return any((greatest := self.greatest(s)) is not None and greatest <= bound for s in self.symbols)

    def slices(self, symbols: Iterable[sp.Symbol], most: int) -> list[tuple[sp.Symbol, sp.Expr]]:
        """Values for one of the symbols, in terms of others, that cover the region; none if it takes too many."""
        edges = (condition.as_content_primitive()[1] for condition in self.conditions)
        for edge, symbol in product(edges, sp.ordered(symbols)):
            if (slope := edge.diff(symbol)) in (1, -1) and (width := self.greatest(edge)) is not None and width < most:
                return [(symbol, symbol + (level - edge) * slope) for level in range(width + 1)]
        return []

    def split_by(self, test: sp.Basic) -> tuple[Region, list[Region]]:
        """A region that holds the points which pass the test, and regions that hold the others."""
        if not isinstance(test, (sp.Ge, sp.Le, sp.Eq)):
            return self, [self] * (test != sp.true)
        gap = (test.lhs - test.rhs).replace(sp.Mod, lambda x, modulus: x - modulus * sp.floor(x / modulus))
        sides = [gap] * (test.rel_op != "<=") + [-gap] * (test.rel_op != ">=")
        return self.where(*sides), [part for part in map(self.where_negative, sides) if not part.is_empty()]

    def branches(self, cases: sp.Piecewise) -> Iterator[tuple[sp.Expr, Region]]:
        """Each value, with regions that hold the points at which it is taken."""
        rests = [self]
        for value, test in cases.args:
            splits = [rest.split_by(test) for rest in rests]
            rests = [part for _, others in splits for part in others]
            yield from ((value, part) for part, _ in splits if not part.is_empty())

    def outside(self, other: Region, *indices: sp.Symbol) -> Iterator[Region]:
        """Parts of this region over which the other has no point, whatever its further symbols `indices` are."""
        if not (other.congruences <= self.congruences and other._has_a_full_shadow(indices)):
            yield self
            return
        rest = self
        for condition in other.projected(other.symbols - {*indices}).conditions:
            if not (beyond := rest.where_negative(condition)).is_empty():
                yield beyond
                rest = rest.where(condition)

    def _has_a_full_shadow(self, indices: Sequence[sp.Symbol]) -> bool:
        """Between two bounds with larger slopes, there may be no integer."""
        ordered = sorted(indices, key=sp.default_sort_key)
        for count, index in enumerate(ordered):
            slopes = {0, *(dict(row).get(index, 0) for row, _ in self._shadow(ordered[:count]))}
            if max(slopes) > 1 and min(slopes) < -1:
                return False
        return not any(fraction.has(*indices) for fraction, _ in self.congruences)

    def by_integrality(self, form: sp.Expr) -> Iterator[tuple[Region, bool]]:
        """The parts in which the form is an integer, and is none. Other symbols than the region's are generic."""
        parts = _parts(form)
        fraction = sp.Add(*(c % 1 * part if _is_whole(part) else c * part for part, c in parts.items()))
        common = lcm(*(c.q for part, c in parts.items() if part != 1))
        if fraction.is_number or not form.free_symbols <= self.symbols:
            yield self, fraction == 0 and form.free_symbols <= self.symbols
        elif common % parts.get(sp.S.One, sp.Integer(0)).q and all(map(_is_whole, parts)):
            yield self, False
        else:
            for holds in (False, True):
                if (fraction, not holds) not in self.congruences:
                    yield replace(self, congruences=self.congruences | {(fraction, holds)}), holds

    def _unknowns(self) -> set[sp.Expr]:
        return {part for condition in self._all_conditions() for part in _parts(condition)} - {sp.S.One}

    def _all_conditions(self) -> Iterator[sp.Expr]:
        yield from self.conditions
        for fraction, holds in self.congruences:
            if fraction.free_symbols and is_linear(fraction):
                excess = fraction - sp.floor(fraction, evaluate=False)
                yield -excess if holds else excess * _denominator(excess) - 1

    def _shadow(self, along: Iterable[sp.Expr]) -> frozenset[_Row]:
        facts = (fact for part in self._unknowns() for fact in _facts(part))
        rows = _strictest(map(_row, (*self._all_conditions(), *facts)))
        for part in _in_order(frozenset(along)):
            rows = _eliminated(rows, part)
        return rows


_LEVEL = sp.Dummy("level")


def is_linear(form: sp.Expr, whole: bool = False) -> bool:
    """In symbols, with rational coefficients, or with `whole` ones."""
    return all((part.is_Symbol or part == 1) and (c.q == 1 or not whole) for part, c in _parts(form).items())


@lru_cache(maxsize=4096)
def _parts(form: sp.Expr) -> dict[sp.Expr, sp.Rational]:
    terms = (term.as_coeff_Mul(rational=True) for term in sp.Add.make_args(sp.expand(form)))
    return {part: sp.Rational(c) for c, part in terms}


def _denominator(form: sp.Expr) -> int:
    return lcm(*(c.q for c in _parts(form).values()))


@lru_cache(maxsize=4096)
def _is_whole(part: sp.Expr) -> bool:
    return bool(part.xreplace({s: sp.Dummy(integer=True) for s in part.free_symbols if not s.is_integer}).is_integer)


@lru_cache(maxsize=4096)
def _facts(part: sp.Expr) -> tuple[sp.Expr, ...]:
    """What the assumptions, or the rounding, say about a part."""
    facts = [sign * part - 1 for sign in (1, -1) if (sign * part).is_positive]
    facts += [sign * part for sign in (1, -1) if (sign * part).is_nonnegative]
    if isinstance(part, (sp.floor, sp.ceiling)) and all(map(_is_whole, _parts(part.args[0]))):
        gap = part.args[0] - part if isinstance(part, sp.floor) else part - part.args[0]
        facts += [gap, (1 - gap) * _denominator(gap) - 1]
    return tuple(facts)


@lru_cache(maxsize=4096)
def _row(condition: sp.Expr) -> _Row:
    """A condition on what may be no integer is left out, which only enlarges the region."""
    slopes = {part: int(c * _denominator(condition)) for part, c in _parts(condition).items()}
    constant = slopes.pop(sp.S.One, 0)
    return _rounded(slopes, constant) if all(map(_is_whole, slopes)) else (frozenset(), 0)


@lru_cache(maxsize=256)
def _in_order(parts: frozenset[sp.Expr]) -> list[sp.Expr]:
    return sorted(parts, key=sp.default_sort_key)


def _strictest(rows: Iterable[_Row]) -> frozenset[_Row]:
    """Of parallel rows, the strictest comes last and stays."""
    return frozenset(dict(sorted(rows, key=lambda row: -row[1])).items())


@lru_cache(maxsize=4096)
def _eliminated(rows: frozenset[_Row], part: sp.Expr) -> frozenset[_Row]:
    slopes = {row: dict(row[0]).get(part, 0) for row in rows}
    lower, upper = ([row for row in rows if sign * slopes[row] > 0] for sign in (1, -1))
    joined = (_cancelled(*pair, part) for pair in product(lower, upper))
    return _strictest([*(row for row in rows if not slopes[row]), *joined])


@lru_cache(maxsize=16384)
def _cancelled(lower: _Row, upper: _Row, part: sp.Expr) -> _Row:
    """The combination of a lower and an upper bound for the part that is free of it."""
    a, b = -dict(upper[0])[part], dict(lower[0])[part]
    slopes = Counter({own: a * slope for own, slope in lower[0]})
    slopes.update({own: b * slope for own, slope in upper[0]})
    return _rounded(slopes, a * lower[1] + b * upper[1])


def _rounded(slopes: dict[sp.Expr, int], constant: int) -> _Row:
    common = gcd(*slopes.values()) or 1
    return frozenset((part, slope // common) for part, slope in slopes.items() if slope), constant // common
