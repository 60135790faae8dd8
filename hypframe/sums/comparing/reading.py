"""A side of `prove_equal` as a sequence or as sums, and its index."""

from __future__ import annotations

import sympy as sp

from hypframe.base.errors import InputError
from hypframe.operators.operator import as_operator
from hypframe.reading.sums import Limit, PosedSum, is_sum_text, read_value
from hypframe.reading.text.tables import is_recurrence
from hypframe.recurrences.results.sequence import RecurrenceSequence, indexing_of
from hypframe.recurrences.rewriting.sides import special_sides
from hypframe.recurrences.unrolling.indexing import Indexing
from hypframe.sums.closing.free_tops import needs_integers
from hypframe.sums.closing.integer_symbols import inside, jumps
from hypframe.sums.closing.steps import steps
from hypframe.sums.closing.visible import taken_apart
from hypframe.symbolic.functions import Sum
from hypframe.symbolic.values import fresh_symbol

_N = sp.Symbol("n")
OwnSymbols = dict[sp.Symbol, sp.Symbol]


def read_side(given: object) -> Indexing | PosedSum:
    if isinstance(given, tuple) and len(given) == 2:
        is_equation = isinstance(given[0], str) and is_recurrence(given[0])
        given = RecurrenceSequence(given[0] if is_equation else as_operator(given[0]), init=given[1])
    elif isinstance(given, str) and "=" in given and not is_sum_text(given):
        with special_sides():
            given = RecurrenceSequence(given)
    if isinstance(given, RecurrenceSequence):
        return indexing_of(given)
    posed = read_value(given)
    # A closed form of hypframe's may count on SymPy's convention for reversed bounds.
    is_answer = isinstance(given, sp.Expr) and given.has(Sum)
    if posed.limits or is_answer or not posed.summand.has(sp.Sum):
        return posed
    terms = (term if read_value(term).limits else with_empty_sums(term, []) for term in sp.Add.make_args(posed.summand))
    return posed._replace(summand=sp.Add(*terms))


def with_empty_sums(expr: sp.Expr, around: list[Limit]) -> sp.Expr:
    """Each sum is 0 where its bounds are reversed."""
    if not isinstance(expr, sp.Sum):
        return expr.func(*(with_empty_sums(part, around) for part in expr.args)) if expr.has(sp.Sum) else expr
    *inner, (k, low, high) = expr.limits
    limits = [Limit(k, low, high), *around]
    whole = Sum(with_empty_sums(Sum(expr.function, *inner) if inner else expr.function, limits), (k, low, high))
    region = inside(around, sp.Tuple(low, high).free_symbols)
    # With several symbols in the bounds, high ≥ low is assumed, as in `summation`.
    is_assumed = not around and len((high - low).free_symbols) > 1
    return whole if is_assumed or region.implies(high - low + 1) else sp.Piecewise((0, high < low), (whole, True))


def terms_of(posed: PosedSum) -> list[PosedSum]:
    """Those that are single sums have their limits."""
    if posed.limits or not posed.summand.has(sp.Sum):
        return [posed]
    return list(map(read_value, sp.Add.make_args(posed.summand)))


def parts_of(posed: PosedSum) -> list[PosedSum]:
    """The single sums that add up to it, and the rest."""
    if posed.limits or not posed.summand.has(sp.Sum):
        return [posed]
    terms = terms_of(posed)
    indices = {symbol for term in terms for symbol in in_bounds(term)}
    if len(indices) > 1 or _N in posed.summand.free_symbols:
        indices = {_N}  # a sum up to another symbol is a constant
    sums, others = sp.sift(terms, lambda term: bool(term.limits) and in_bounds(term) <= indices, binary=True)
    return sums + [PosedSum(sp.Add(*map(as_expr, others)), [], {})] * bool(others)


def in_bounds(posed: PosedSum) -> set[sp.Symbol]:
    """The symbols in its bounds that no outer sum runs over."""
    symbols = set[sp.Symbol]()
    for k, *bounds in (limit.span for limit in posed.limits):
        symbols = symbols - {k} | sp.Tuple(*bounds).free_symbols
    return symbols


def as_expr(posed: PosedSum) -> sp.Expr:
    spans = [limit.span for limit in posed.limits]
    return with_empty_sums(Sum(posed.summand, *spans), []) if spans else posed.summand


def cancelled_difference(sides: list[PosedSum], n: sp.Symbol) -> PosedSum:
    """Left minus right, with the closed forms of sums. Terms without a recurrence may cancel."""

    def closed(part: PosedSum) -> sp.Expr:
        last = steps(part)[-1] if part.limits else None
        return as_expr(part) if last is None or last.value is None else last.value

    left, right = (sp.Add(*map(closed, parts_of(side))) for side in sides)
    return PosedSum(taken_apart(left - right, n, sp.S.Zero), [], sides[0].originals | sides[1].originals)


def index_of_side(side: Indexing | PosedSum) -> sp.Symbol | None:
    """None where it does not tell its own index. Of several symbols in the bounds, n or else the last one serves."""
    if isinstance(side, Indexing):
        return side.terms.n
    parts = parts_of(side)
    if any(limit.symbol in in_bounds(part) for part in parts for limit in part.limits):
        raise InputError("a bound of this sum holds its own index, so it is no sequence")
    symbols = {symbol for part in parts for symbol in in_bounds(part)}
    return max(symbols, key=lambda symbol: (symbol == _N, symbol.name), default=None)


def in_the_index(side: PosedSum, other: Indexing | PosedSum, index: sp.Symbol) -> PosedSum:
    """An expression without the other side's index is one in n, unless n is a parameter of that side."""
    is_parameter = isinstance(other, PosedSum) and _N in _free_in(other)
    if index_of_side(side) is not None or is_parameter or index in _free_in(side) or _N not in _free_in(side):
        return side
    originals = {plain: own for plain, own in side.originals.items() if plain != _N}
    renamed = {_N: index, index: fresh_symbol("j", side.summand, index)}  # a sum may run over the index
    spans = (limit.span for limit in side.limits)
    limits = [Limit(renamed.get(k, k), low.xreplace(renamed), high.xreplace(renamed)) for k, low, high in spans]
    return PosedSum(side.summand.xreplace(renamed), limits, originals)


def _free_in(posed: PosedSum) -> set[sp.Symbol]:
    return posed.summand.free_symbols - {limit.symbol for limit in posed.limits}


def integers_of(posed: PosedSum, n: sp.Symbol) -> OwnSymbols:
    """Parameters that cannot be generic, such as the m of binomial(-2, m - k), are integers from 0 on."""
    region = inside(posed.limits, [n])
    needed = needs_integers(posed.summand, region.symbols)
    jumping = jumps(posed.summand, inside(posed.limits, {*needed, n}), needed)
    symbols = {symbol for factor, _ in jumping for symbol in needs_integers(factor, region.symbols)}
    return {symbol: sp.Symbol(symbol.name, integer=True, nonnegative=True) for symbol in symbols}
