"""A sum that is a terminating hypergeometric series as it stands: its first term times a pFq."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from itertools import product

import sympy as sp

from hypframe.algebra import Element, factor
from hypframe.base.errors import InputError, NoClosedFormError, VerificationError
from hypframe.forms.constants.zero_test import is_negligible
from hypframe.forms.regions.region import Region, is_linear
from hypframe.forms.writing.powers import with_joined_powers
from hypframe.reading.sums import PosedSum, at_integers
from hypframe.recurrences.closing.special_option import solved_with
from hypframe.recurrences.closing.special_solver import is_searching, with_special_functions
from hypframe.sums.summands.ranges import range_of
from hypframe.sums.summands.reader import read_terms
from hypframe.sums.summands.shapes import NeedsSections
from hypframe.sums.summands.summand import Summand
from hypframe.sums.telescoping.direct_sums import DirectSum
from hypframe.symbolic.twins import hyper, with_twins
from hypframe.symbolic.values import to_expr

_LARGEST_NAMED = 2  # the p up to which a pFq may be a classical polynomial
_LATEST_ONSET = 2  # the n from which a series must hold


def summed_with(special: bool, posed: PosedSum, value: Callable[[], sp.Expr]) -> sp.Expr:
    """A closed form comes first, and then a function with a name of its own."""

    def best() -> sp.Expr:
        try:
            with with_special_functions(0):
                return value()
        except NoClosedFormError:
            if not is_searching():
                raise
        series = _as_series(posed)
        if series is None or all(len(own.ap) <= _LARGEST_NAMED for own in series.atoms(sp.hyper)):
            try:
                return value()
            except NoClosedFormError:
                if series is None:
                    raise
        return with_twins(series.xreplace(posed.originals))

    return solved_with(special, best)


def _as_series(posed: PosedSum) -> sp.Expr | None:
    """From its lower bound upwards, or from its upper bound downwards."""
    k, low, high = posed.limits[0].span
    indices = sp.Tuple(low, high).free_symbols or {sp.Symbol("n")}
    if posed.limits[1:] or len(indices) > 1:
        return None
    (n,) = indices
    for onset, (start, sign) in product(range(_LATEST_ONSET + 1), ((low, 1), (high, -1))):
        with suppress(InputError, NeedsSections):
            terms = read_terms(posed.summand.xreplace({k: start + sign * k}), n, k, True) if _is_whole(start) else []
            if len(terms) == 1 and (series := _from_zero(terms[0], high - low, onset)) is not None:
                return _with_early_values(series, terms[0], high - low, onset)
    return None


def _is_whole(bound: sp.Expr) -> bool:
    return bool(bound.is_finite is not False and is_linear(bound, whole=True))


def _from_zero(term: Summand, length: sp.Expr, onset: int) -> sp.Expr | None:
    """The terms follow their ratio, if it has no pole at any k ≥ 0 and the first term has no edge at any n ≥ onset."""
    n, k, ratio = term.plane.n_symbol, term.plane.k_symbol, term.ratio(0, 1)
    if term.plane.bases or any(edge.n < 0 or edge.n * onset + edge.constant < 0 for edge in term.edges()):
        return None
    (uppers, above), (lowers, below) = (_linear_factors(part, k) for part in (ratio.numerator, ratio.denominator))
    argument, counts = above / below, Region.of([n], least=onset)
    has_poles = any(b.free_symbols <= {n} and not (is_linear(b) and counts.implies(2 * b - 1)) for b in lowers)
    if argument.has(n, k) or has_poles or not _ends_within(uppers, length, n, onset):
        return None
    first = at_integers(term.shown, {k: sp.S.Zero})
    first = first.xreplace({own: sp.S.One for own in first.atoms(sp.binomial) if own.args[0] == own.args[1]})
    return with_joined_powers(first * hyper([*uppers, 1], lowers, argument))


def _linear_factors(polynomial: Element, k: sp.Symbol) -> tuple[list[sp.Expr], sp.Expr]:
    """The a of its factors k + a, and the product of all else."""
    starts, rest = [], to_expr(polynomial)
    for prime, power in factor(polynomial):
        if (slope := (shown := to_expr(prime, factored=False)).diff(k)) != 0 and not slope.has(k):
            starts += [sp.expand(shown.subs(k, 0) / slope)] * power
    return starts, sp.cancel(rest / sp.Mul(*(k + start for start in starts)))


def _ends_within(uppers: list[sp.Expr], length: sp.Expr, n: sp.Symbol, onset: int) -> bool:
    """Whether, for even and for odd n ≥ onset, some upper parameter is an integer between -length and 0."""
    m = sp.Dummy(integer=True)
    counts = Region.of([m], least=0)
    for residue in (onset, onset + 1):
        last, degrees = length.subs(n, 2 * m + residue), [-a.subs(n, 2 * m + residue) for a in uppers]
        whole = (d for d in degrees if d.free_symbols <= {m} and is_linear(d, whole=True) and counts.implies(d))
        if not any(last == sp.oo or (is_linear(last) and counts.implies(sp.expand(last - d))) for d in whole):
            return False
    return True


def _with_early_values(series: sp.Expr, term: Summand, length: sp.Expr, onset: int) -> sp.Expr | None:
    """The next values guard the way from the exact ratio to the spelling in SymPy."""
    n, early = term.plane.n_symbol, []
    direct = DirectSum(term, range_of(sp.S.Zero, length, n))
    for index in range(onset + 3):
        if (exact := direct(index)) is None:
            if index < onset:
                return None
            continue
        value, own = term.constant * to_expr(exact), series.subs(n, index)
        if index < onset and sp.expand(own - value) != 0:
            early.append((value, sp.Eq(n, index)))
        elif index >= onset and is_negligible(own - value) is False:
            raise VerificationError(f"the series {series} differs from the sum at {n} = {index}")
    return sp.Piecewise(*early, (series, True))
