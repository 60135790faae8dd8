"""Sides that have no recurrence in one index, because their bounds or their cases hold further integers.

Each sum gives way to its closed form. The sides are equal if the difference vanishes in each of its cases, and they
differ if they do so at one point. Anything else is left open.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice, product
from typing import NamedTuple

import sympy as sp

from hypframe.base.errors import NoClosedFormError
from hypframe.forms.cases.family import branches_of
from hypframe.forms.constants.zero_test import decide_zero, is_nonzero_somewhere
from hypframe.forms.regions.region import Region, is_linear
from hypframe.reading.sums import PosedSum, at_integers
from hypframe.sums.closing.integer_symbols import in_bottoms
from hypframe.sums.closing.special_cases import SumFamily
from hypframe.sums.comparing.reading import as_expr, in_bounds, terms_of
from hypframe.symbolic.finite_values import finite_value

_INDICES = 12  # that are searched for a difference
_LARGEST = 3  # value of a further integer in that search
_MOST_POINTS = 64  # for each index


class Difference(NamedTuple):
    """Left minus right, where the symbols are in the region. `further` are its integers other than the index."""

    value: sp.Expr
    region: Region
    further: list[sp.Symbol]
    originals: dict[sp.Symbol, sp.Symbol]
    lengths: list[sp.Expr]  # of ranges; the region takes them to be at least 0

    def vanishes(self) -> bool:
        """Whether that is proved, wherever both sides have values."""
        counts = self.originals | {symbol: sp.Dummy(integer=True, nonnegative=True) for symbol in self.region.symbols}
        whole = sp.piecewise_fold(self.value)  # type: ignore[attr-defined]
        values = self._values_taken(whole) if isinstance(whole, sp.Piecewise) else [whole]
        return all(own == sp.nan or sp.expand(own) == 0 or decide_zero(own.xreplace(counts)) for own in values)

    def _values_taken(self, cases: sp.Piecewise) -> list[sp.Expr]:
        """A region knows integers only, and reads m > n as m ≥ n + 1."""
        gaps = {test: test.lhs - test.rhs for test in cases.atoms(sp.Rel)}
        if not all(gap.free_symbols <= self.region.symbols and is_linear(gap, whole=True) for gap in gaps.values()):
            return [value for value, _ in cases.args]
        above = {test: gap >= 1 for test, gap in gaps.items() if isinstance(test, sp.Gt)}
        below = {test: gap <= -1 for test, gap in gaps.items() if isinstance(test, sp.Lt)}
        whole = cases.xreplace({**above, **below})
        return [value for value, _ in self.region.branches(whole)] if isinstance(whole, sp.Piecewise) else [whole]

    def counterexample(self, n: sp.Symbol, first: int) -> tuple[int, dict[sp.Symbol, sp.Expr]] | None:
        """An index, and values of the further integers."""
        for index, values in product(range(first, first + _INDICES), self._points()):
            point = values | {n: sp.Integer(index)}
            if self.region.substituted(point).is_empty():
                continue
            gap = finite_value(at_integers(self.value, point), n, index)
            if gap is not None and gap != 0 and (gap.is_Rational or is_nonzero_somewhere(gap.xreplace(self.originals))):
                return index, values
        return None

    def _points(self) -> Iterator[dict[sp.Symbol, sp.Expr]]:
        """Small values that the assumptions of the symbols allow."""
        small = list(map(sp.Integer, range(_LARGEST + 1)))
        choices = ([own for own in small if sp.check_assumptions(own, self.originals.get(s, s))] for s in self.further)
        for numbers in islice(product(*choices), _MOST_POINTS):
            yield dict(zip(self.further, numbers, strict=True))


def has_further_integers(side: PosedSum, n: sp.Symbol) -> bool:
    """Whether its bounds hold several symbols, or it has cases in which a parameter is an integer."""
    residues = (own for cases in side.summand.atoms(sp.Piecewise) for own in cases.atoms(sp.Mod))
    indices = {n, *(limit.symbol for limit in side.limits)}
    return len(_bounding(side)) > 1 or any(own.free_symbols - indices for own in residues)


def difference_of_forms(sides: list[PosedSum], n: sp.Symbol, first: int) -> Difference:
    """As in `summation`, the symbols in bounds are integers from 0 on. A range in several of them has terms."""
    left, right = (_closed(side, False) for side in sides)
    if _subtracted(left, right).has(sp.Eq):  # one side may have the cases that `cases=True` gives
        complete = [_closed(side, True) for side in sides]
        left, right = (left, right) if _subtracted(*complete).has(sp.Eq) else complete
    integers = {n}.union(*map(_bounding, sides))
    counts = Region.of(integers, least=0)
    lengths = _lengths_to_assume(counts, sides)
    region = counts.where(*lengths).where(n - first)
    tested = sp.Tuple(*sp.Tuple(left, right).atoms(sp.Mod)).free_symbols
    further = (integers | tested | in_bottoms(left - right)) & (left.free_symbols | right.free_symbols)
    originals = sides[0].originals | sides[1].originals
    return Difference(_subtracted(left, right), region, list(sp.ordered(further - {n})), originals, lengths)


def _lengths_to_assume(region: Region, sides: list[PosedSum]) -> list[sp.Expr]:
    """Those of the ranges in several symbols, if they can all be long at once.

    Otherwise they work against each other, as m..n and n + 1..m do, and a proof where all have terms would say nothing.
    """
    spans = (term.limits[-1].span for side in sides for term in terms_of(side) if term.limits)
    lengths = [sp.expand(high - low) for _, low, high in spans if len((high - low).free_symbols) > 1]
    growths = (length.as_coeff_Add()[1] - 1 for length in lengths)
    if region.where(*growths).is_empty():
        return []
    return [length for length in dict.fromkeys(lengths) if not region.implies(length)]


def _bounding(side: PosedSum) -> set[sp.Symbol]:
    return {symbol for term in terms_of(side) for symbol in in_bounds(term)}


def _closed(side: PosedSum, is_complete: bool) -> sp.Expr:
    return sp.Add(*(_of_term(term, is_complete) for term in terms_of(side)))


def _of_term(term: PosedSum, is_complete: bool) -> sp.Expr:
    if not term.limits:
        return term.summand
    try:
        family = SumFamily(term, is_complete)
    except NoClosedFormError:
        return as_expr(term)
    # The sum may have a value where its form has none.
    return family.with_cases(family.special_cases()).xreplace({sp.nan: as_expr(term)})


def _subtracted(left: sp.Expr, right: sp.Expr) -> sp.Expr:
    """Case by case, if both have the same tests. Equal sums in those cases then cancel."""
    ours, theirs = branches_of(left), branches_of(right)
    if [test for _, test in ours] != [test for _, test in theirs]:
        return left - right
    return sp.Piecewise(*((a - b, test) for (a, test), (b, _) in zip(ours, theirs, strict=True)))
