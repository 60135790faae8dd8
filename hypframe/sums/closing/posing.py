"""Which index a sum depends on. Any limits are brought to bounds in one n ≥ 0, with other symbols as parameters."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from typing import NamedTuple

import sympy as sp
from sympy.logic.boolalg import Boolean

from hypframe.base.errors import InputError
from hypframe.forms.regions.region import is_linear
from hypframe.reading.sums import Limit
from hypframe.recurrences.closing.no_closed_form import has_no_closed_form
from hypframe.sums.closing.integer_symbols import in_bottoms, inside, natural_bounds
from hypframe.sums.summands.ranges import is_curved, is_whole, pieces_of, require_linear
from hypframe.symbolic.values import fresh_symbol

_LONGEST_LISTED = 12  # terms of a range that shrinks; a longer one is summed by its length


class InOneIndex(NamedTuple):
    """The sum that was asked for is this one, at n = `meaning`.

    Attributes:
        generic: The parameters that stand for integers.
        shift: What has been added to k.
        may_be_empty: Whether the meaning can be negative where the given range is not empty. The sum is 0 there.
        counts: The symbols that must be integers from 0 on, since terms that then vanish were left out.
    """

    summand: sp.Expr
    k: sp.Symbol
    low: sp.Expr
    high: sp.Expr
    n: sp.Symbol
    meaning: sp.Expr
    generic: frozenset[sp.Symbol] = frozenset()
    shift: sp.Expr = sp.S.Zero
    may_be_empty: bool = False
    counts: frozenset[sp.Symbol] = frozenset()

    @property
    def preamble(self) -> str:
        """For messages about this sum."""
        changes = [f"{self.n} = {self.meaning}"] * (self.meaning != self.n and not self.meaning.is_number)
        changes += [f"{self.k + self.shift} for {self.k}"] * (self.shift != 0)
        return f"with {' and '.join(changes)}, " if changes else ""

    @property
    def denial(self) -> str:
        """For a sum without a closed form, the words that follow its name."""
        return has_no_closed_form(self.summand.free_symbols - {self.k, self.n})

    def on_residue(self, period: int, residue: int) -> InOneIndex:
        """The sum at period·n + residue."""
        integer = sp.Dummy(integer=True)

        def moved(expr: sp.Expr) -> sp.Expr:
            rounded = {
                part: part.subs(self.n, period * integer + residue).xreplace({integer: self.n})
                for part in expr.atoms(sp.floor, sp.ceiling)
            }
            return expr.xreplace({self.n: period * self.n + residue} | rounded)

        return self._replace(summand=moved(self.summand), low=moved(self.low), high=moved(self.high))


def readings(summand: sp.Expr, k: sp.Symbol, low: sp.Expr, high: sp.Expr) -> Iterator[InOneIndex]:
    """Ways to see the sum, the most direct first. Later ones move the bounds to where the summand begins to vanish."""
    moving = (term.as_independent(k, as_Add=False)[1] for term in sp.Add.make_args(summand))
    if low.is_Integer and is_curved_count(high) and not high.has(k) and not sp.Tuple(*moving).has(*high.free_symbols):
        new = fresh_symbol("N", summand, k, high)
        yield InOneIndex(summand, k, low, new, new, high, frozenset(high.free_symbols & summand.free_symbols))
        return
    for bound in (low, high):
        for piece in pieces_of(bound):
            require_linear(piece)
    integers = low.free_symbols | high.free_symbols
    if k in integers:
        raise InputError(f"a bound of the sum holds its own index {k}")
    summand = on_its_range(summand, Limit(k, low, high))
    new = fresh_symbol("N", summand, k, low, high)
    is_finite = not sp.Tuple(low, high).has(sp.oo, -sp.oo)
    given = InOneIndex(summand, k, low, high, new, sp.S.Zero)
    if is_finite or integers:
        yield from _between(given, integers)
    else:  # any symbol may be what ends the sum, or none
        symbols = by_preference(summand.free_symbols - {k})
        integers = {symbol for symbol in symbols if symbol.name == "n"}
        candidates = symbols if integers else [new, *symbols]
        yield from (given._replace(n=n, meaning=n, generic=frozenset(integers - {n})) for n in candidates)
    if not is_finite:
        integers |= {symbol for symbol in summand.free_symbols - {k} if symbol.name == "n"}
        integers |= in_bottoms(summand) - {k}
    if len(integers) > 1:
        yield from _between_natural_bounds(given, integers)


def is_curved_count(bound: sp.Expr) -> bool:
    """Whether it is not linear, but an integer from 0 on wherever its symbols are, as n² and 2^n are."""
    value = bound.xreplace({symbol: sp.Dummy(integer=True, nonnegative=True) for symbol in bound.free_symbols})
    return is_curved(bound) and bool(is_whole(bound) and (value.is_nonnegative or (value + 1).is_positive))


def on_its_range(summand: sp.Expr, limit: Limit) -> sp.Expr:
    """Without the cases of a `Piecewise` that no term of the sum meets, such as the early values of an inner sum."""
    region = inside([limit])

    def met(whole: sp.Expr) -> sp.Expr:
        assert isinstance(whole, sp.Piecewise)
        cases: list[tuple[sp.Expr, Boolean]] = []
        for value, test in whole.args:
            passing, failing = region.split_by(test) if test.free_symbols <= region.symbols else (region, [region])
            if not failing:
                return sp.Piecewise(*cases, (value, True))
            cases += [(value, test)] * (not passing.is_empty())
        return whole

    return summand.replace(lambda part: isinstance(part, sp.Piecewise), met)


def readings_at_integers(summand: sp.Expr, limit: Limit, bottoms: Collection[sp.Symbol]) -> Iterator[InOneIndex]:
    """Those that leave out the terms which vanish once these bottoms of binomials are integers too."""
    k, low, high = limit.span
    given = InOneIndex(summand, k, low, high, fresh_symbol("N", summand, k, low, high), sp.S.Zero)
    return _between_natural_bounds(given, low.free_symbols | high.free_symbols | {*bottoms})


def _between_natural_bounds(given: InOneIndex, integers: set[sp.Symbol]) -> Iterator[InOneIndex]:
    """A bound beyond which the summand is zero can be exchanged for any other such bound."""
    lows, highs = natural_bounds(given.summand, Limit(given.k, given.low, given.high), integers)
    counts = inside([], integers)
    lows = lows if any(counts.implies(low - given.low) for low in lows) else []
    highs = highs if any(counts.implies(given.high - high) for high in highs) else []
    pairs = [(low, high) for low in [given.low, *lows] for high in [given.high, *highs]][1:]
    for low, high in sorted(dict.fromkeys(pairs), key=lambda pair: len(sp.Tuple(*pair).free_symbols)):
        if not sp.Tuple(low, high).has(sp.oo, -sp.oo):
            for posed in _between(given._replace(low=low, high=high), integers):
                is_as_long = counts.where(given.high - given.low).implies(high - low)
                may_be_empty = posed.meaning != posed.n and not is_as_long
                yield posed._replace(may_be_empty=may_be_empty, counts=frozenset(integers))


def _between(given: InOneIndex, integers: set[sp.Symbol]) -> Iterator[InOneIndex]:
    symbols = by_preference(given.low.free_symbols | given.high.free_symbols)
    length = sp.expand(given.high - given.low)
    if len(symbols) > 1:
        yield from _by_length(given, symbols, integers)
    elif not symbols:
        yield given
    else:
        (n,) = symbols
        if (length + n).is_Integer and length + n > _LONGEST_LISTED:
            yield from (posed._replace(may_be_empty=True) for posed in _by_length(given, symbols, integers))
        yield given._replace(n=n, meaning=n, generic=frozenset(integers - {n}))


def by_preference(symbols: set[sp.Symbol]) -> list[sp.Symbol]:
    return sorted(symbols, key=lambda symbol: (symbol.name != "n", symbol.name))


def _by_length(given: InOneIndex, symbols: list[sp.Symbol], integers: set[sp.Symbol]) -> Iterator[InOneIndex]:
    """The sum from 0 to n = high - low, where one of the symbols is written in n and the others."""
    k, length = given.k, sp.expand(given.high - given.low)
    if not (is_linear(given.low, whole=True) and is_linear(length, whole=True)):
        return
    summand = given.summand.xreplace({k: k + given.low})
    moved = given._replace(summand=summand, low=sp.S.Zero, shift=given.low, generic=frozenset(integers))
    if length.is_Integer:
        yield moved._replace(high=length)
        return
    moved = moved._replace(high=given.n, meaning=length)
    solved = [symbol for symbol in symbols if length.diff(symbol) in (1, -1)]
    # The summand is counted from the lower bound, so it is simplest where that keeps its symbols.
    for symbol in sorted(solved, key=lambda symbol: (symbol.name != "n", given.low.has(symbol))):
        value = symbol + length.diff(symbol) * (given.n - length)
        yield moved._replace(summand=summand.xreplace({symbol: value}), generic=moved.generic - {symbol})
    if not solved and not summand.has(*length.free_symbols):
        yield moved
