"""A side of `prove_equal` as a recurrence and its terms."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial, reduce
from math import lcm
from typing import NamedTuple

import sympy as sp

from hypframe.algebra import Element
from hypframe.algebra.difference.annihilators import Annihilator
from hypframe.algebra.difference.sequences import affine_maps
from hypframe.base.errors import InitialValueError, InputError, UndecidedError
from hypframe.base.limits import require_within
from hypframe.base.names import fresh_name
from hypframe.forms.regions.region import Region, is_linear
from hypframe.operators.operator import Operator, operator_of
from hypframe.reading.field_choice import read_in_field
from hypframe.reading.sums import NOT_HYPERGEOMETRIC, TRY_SYMPY, Limit, PosedSum
from hypframe.recurrences.results.functions import scalar_recurrence
from hypframe.recurrences.rewriting.steps import as_at, changes
from hypframe.recurrences.unrolling.indexing import Indexing
from hypframe.recurrences.unrolling.preparation import prepared
from hypframe.sums.closing.inner_sums import nested_sums
from hypframe.sums.closing.integer_symbols import in_limits, inside, jumps
from hypframe.sums.closing.numeric_ranges import added_up
from hypframe.sums.closing.posing import InOneIndex, on_its_range
from hypframe.sums.closing.sections import holonomic_sum, sequence_of_sum
from hypframe.sums.closing.steps import steps, steps_with_free_tops
from hypframe.sums.comparing.reading import (
    OwnSymbols,
    as_expr,
    index_of_side,
    parts_of,
)
from hypframe.sums.holonomic.definite import HolonomicSum
from hypframe.sums.infinite.series import SeriesValue
from hypframe.sums.summands.reader import read_terms
from hypframe.sums.summands.shapes import NeedsSections
from hypframe.sums.summation import taken
from hypframe.sums.telescoping.sum_sequence import SumSequence
from hypframe.symbolic.finite_values import finite_value
from hypframe.symbolic.functions import QPochhammer
from hypframe.symbolic.q_binomials import QBinomial
from hypframe.symbolic.values import fresh_symbol, to_expr


class Side(NamedTuple):
    """The coefficients, in the SymPy symbol n, annihilate the sequence from `start` on. Its terms begin at `first`.

    All that is for generic parameters. `term` takes an index, and the symbols that are to stand for the parameters.
    """

    coefficients: list[sp.Expr]
    n: sp.Symbol
    start: int
    first: int
    term: Callable[[int, OwnSymbols], sp.Expr | None]
    doubt: str = ""  # why the recurrence may fail where parameters are integers


def common_index(sides: Sequence[Side]) -> sp.Symbol:
    return sp.Symbol(fresh_name("n", parameters_of(sides)))


def parameters_of(sides: Sequence[Side]) -> list[str]:
    return sorted({s.name for side in sides for s in sp.Tuple(*side.coefficients).free_symbols - {side.n}})


def common_operator(left: Side, right: Side) -> tuple[Operator, Annihilator]:
    """The least common left multiple, for users and with the index from which it holds."""
    n = common_index([left, right])
    coefficients = [c.xreplace({side.n: n}) for side in (left, right) for c in side.coefficients]
    labelled = [("a recurrence", c) for c in _in_independent_angles(coefficients)]
    field, ring, (*values, _) = read_in_field([*labelled, ("the index", n)], None, parameters_of([left, right]))
    split = len(left.coefficients)
    both = Annihilator(values[:split], left.start).plus(Annihilator(values[split:], right.start))
    return operator_of(field, ring, both.operator), both


def _in_independent_angles(values: list[sp.Expr]) -> list[sp.Expr]:
    """A ring cannot hold cos(x) beside cos(2x). So all cosines become polynomials in that of one angle."""
    multiples: dict[sp.Expr, dict[sp.Expr, sp.Expr]] = {}  # for each angle, the number in each of its cosines
    for call in sp.Tuple(*values).atoms(sp.cos):
        number, angle = sp.factor_terms(call.args[0]).as_coeff_Mul(rational=True)
        multiples.setdefault(angle, {})[call] = abs(number)
    polynomials = {}
    for angle, numbers in multiples.items():
        unit = reduce(sp.gcd, numbers.values())
        for cosine, multiple in numbers.items() if angle != sp.pi else ():
            require_within("degree", int(multiple / unit), "the multiple of an angle")
            polynomials[cosine] = sp.chebyshevt(multiple / unit, sp.cos(unit * angle))
    return [value.xreplace(polynomials) for value in values]


def of_sequence(view: Indexing) -> Side:
    def term(n: int, own: OwnSymbols) -> sp.Expr:
        ((value,),) = view.terms.values(range(n, n + 1))
        if value.has(*view.terms.symbols):
            raise InitialValueError(f"the initial values do not determine the term at the index {n}; give it too")
        return value.xreplace(own)

    coefficients, start = scalar_recurrence(view)
    return Side(coefficients, view.terms.n, start, view.first, term)


def of_terms(posed: PosedSum, other: sp.Symbol, own: OwnSymbols) -> Side:
    n = index_of_side(posed) or other
    return reduce(_added, (_of_part(part, n, own) for part in parts_of(posed)))


def _added(left: Side, right: Side) -> Side:
    def term(index: int, symbols: OwnSymbols) -> sp.Expr | None:
        a, b = left.term(index, symbols), right.term(index, symbols)
        return None if a is None or b is None else a + b

    operator, both = common_operator(left, right)
    coefficients = [c.xreplace({common_index([left, right]): left.n}) for c in operator.coefficients]
    return Side(coefficients, left.n, both.start, 0, term, left.doubt or right.doubt)


def _of_part(posed: PosedSum, n: sp.Symbol, own: OwnSymbols) -> Side:
    """A sum of sums needs closed forms for the inner ones only where it holds q-products or further bounds."""
    is_endless = sp.Tuple(*(bound for limit in posed.limits for bound in limit.span)).has(sp.oo, -sp.oo)
    if not posed.limits[1:]:
        try:
            return _of_value(posed, n, own)
        except InputError:
            if not (is_endless and isinstance(series := taken(posed, False)[1], SeriesValue)):
                raise
        if (value := series.as_expr()).has(sp.oo, -sp.oo):
            raise InputError(f"an infinite series is compared by its closed form, but this one is {value}")
        return _of_value(PosedSum(value, [], {}), n, own)
    if not is_endless:
        with suppress(InputError, UndecidedError):
            *inner, last = posed.limits
            return _of_value(PosedSum(nested_sums(posed.summand, inner, [last]), [last], {}), n, own)
    return _of_value(_as_single_sum(posed), n, own)


def _as_single_sum(posed: PosedSum) -> PosedSum:
    """With the closed form of its inner sums as the summand."""
    *_, last = steps(posed)
    if last.tops:
        raise UndecidedError("a factor of this sum of sums jumps at integer parameters; take it with summation first")
    return PosedSum(on_its_range(last.summand, last.limit), [last.limit], {})


def _of_value(posed: PosedSum, n: sp.Symbol, own: OwnSymbols) -> Side:
    """Where a factor jumps at integer parameters, the generic recurrence holds only after it has ceased to."""
    expr = posed.summand
    limits = [
        Limit(fresh_symbol("k", expr, n), low, high) if k == n else Limit(k, low, high) for k, low, high in posed.limits
    ]
    expr = expr.xreplace({old.symbol: new.symbol for old, new in zip(posed.limits, limits, strict=True)})
    integers = {s: symbol for s, symbol in own.items() if symbol.is_integer and s not in {n, *in_limits(limits)}}
    region = inside(limits, [n])
    for plain, symbol in integers.items():
        region = region.with_range(plain, -sp.oo, sp.oo).where(
            *Region.of([symbol]).substituted({symbol: plain}).conditions
        )
    jumping = list(jumps(expr, region, integers))
    if jumping and limits and all(symbol.is_nonnegative for symbol in integers.values()):
        for last in steps_with_free_tops(PosedSum(expr, limits, {}), {f for f, _ in jumping}, {*integers}):
            assert last.value is not None
            return _of_value(PosedSum(last.value, [], {}), n, own)
    # A constant keeps its name, so that no generic identity removes it.
    constants = {f: sp.Dummy() for f, _ in jumping if not f.has(n, *in_limits(limits))}
    ends = [(factor, part.greatest(n)) for factor, part in jumping if factor not in constants]
    hidden = expr.xreplace(constants)
    side = _of_sum(hidden, limits[0], n) if limits else _of_expression(hidden, n)

    def term(index: int, symbols: OwnSymbols) -> sp.Expr | None:
        is_finite = not limits or not sp.Tuple(*limits[0].span).has(sp.oo, -sp.oo)
        if is_finite and (ends or not (limits or expr.has(sp.hyper))):
            return finite_value(as_expr(PosedSum(expr, limits, {})).xreplace(symbols), n, index)
        value = side.term(index, {})
        return None if value is None else value.xreplace({s: f for f, s in constants.items()}).xreplace(symbols)

    doubt = next((f"{factor} jumps at integer parameters" for factor, end in ends if end is None), "")
    start = max([side.start, *(end + 1 for _, end in ends if end is not None)])
    return side._replace(start=start, term=term, doubt=doubt)


def _of_sum(summand: sp.Expr, limit: Limit, n: sp.Symbol) -> Side:
    k, low, high = limit.span
    try:
        total = _sequence_of(summand, limit, n)
    except NeedsSections as needs:
        whole = InOneIndex(summand, k, low, high, n, n)
        parts = (whole.on_residue(needs.period, r) for r in range(needs.period))
        return _interlaced([partial(_of_sum, own.summand, Limit(k, own.low, own.high), n) for own in parts], needs)
    except InputError:
        if low.is_Integer and high.is_Integer and not summand.has(n):
            return _of_expression(added_up(summand, k, low, high), n)
        # `rsolve` knows the recurrences of some further summands, such as a `RootSum`.
        if low.is_Integer and high.has(n) and not summand.has(n):
            with suppress(InputError):
                return _of_expression(as_expr(PosedSum(summand, [limit], {})), n)
        raise
    return _of_expression(sp.S.Zero, n) if total is None else _of_total(total)


def _sequence_of(summand: sp.Expr, limit: Limit, n: sp.Symbol) -> SumSequence | None:
    try:
        total = sequence_of_sum(_symmetrised(summand, limit, n), limit, n)
        _ = total and total.annihilator
    except NeedsSections:
        if summand.has(QPochhammer, QBinomial):
            raise
        return holonomic_sum(summand, limit, n)
    return total


def _symmetrised(summand: sp.Expr, limit: Limit, n: sp.Symbol) -> sp.Expr:
    """The mean of a q-term and its mirror image, if that is one term. Its telescoper often has a lower order."""
    k, low, high = limit.span
    if not summand.has(QPochhammer, QBinomial) or not summand.has(k):
        return summand
    is_finite = (
        is_linear(low, whole=True) and is_linear(high, whole=True) and not sp.Tuple(low, high).has(sp.oo, -sp.oo)
    )
    for ends in [low + high] if is_finite else [sp.S.Zero, n, 2 * n] * ((low, high) == (-sp.oo, sp.oo)):
        mirrored = summand.xreplace({k: ends - k})
        with suppress(InputError, NeedsSections):
            own, mean = (read_terms(term, n, k) for term in (summand, (summand + mirrored) / 2))
            if len(own) == len(mean) == 1:
                return (summand + mirrored) / 2
    return summand


def _interlaced(sections: Sequence[Callable[[], Side]], needs: NeedsSections) -> Side:
    """From the sequences at period·n + residue."""

    def spread(own: Side, residue: int) -> Side:
        at_index = [c.xreplace({own.n: (own.n - residue) / period}) for c in own.coefficients]
        coefficients = [entry for c in at_index for entry in (*[sp.S.Zero] * (period - 1), c)][period - 1 :]

        def term(index: int, symbols: OwnSymbols) -> sp.Expr | None:
            return own.term(index // period, symbols) if index % period == residue else sp.S.Zero

        return Side([sp.powdenest(c, force=True).expand() for c in coefficients], own.n, period * own.start, 0, term)

    period = needs.period
    try:
        return reduce(_added, (spread(section(), residue) for residue, section in enumerate(sections)))
    except InputError:
        raise needs.refusal from None


def _of_total(total: SumSequence) -> Side:
    """A q-sum has a telescoper of a much higher order than it needs, as a rule."""
    whole = total.annihilator
    operator, start = whole if total.axis.ring.is_shift or whole.order < 2 else total.least
    return Side(_in_sympy(operator, total.n), total.n, start, 0, lambda index, _: total.value(index))


def _in_sympy(operator: Sequence[Element], n: sp.Symbol) -> list[sp.Expr]:
    """Multiplied out, since they are only read again."""
    maps = affine_maps(operator[-1].ring)
    variables = [to_expr(b) * n if a == 1 else to_expr(a) ** n + to_expr(b / (1 - a)) for a, b in maps]
    return [to_expr(c, variables, factored=False) for c in operator]


def _of_expression(expr: sp.Expr, n: sp.Symbol) -> Side:
    """As a right-hand side of `rsolve`, or else as a summand."""
    names = {str(part.func) for part in expr.atoms(sp.Function)} | {symbol.name for symbol in expr.free_symbols}
    unknown = sp.Function(fresh_name("a", {*names, n.name}))(n)
    try:
        coefficients, start = scalar_recurrence(prepared(unknown - expr, unknown, None).view)
    except (InputError, UndecidedError):
        coefficients, _, start, *_ = side = _of_one_term(expr, n)
        if expr.has(sp.hyper):  # its own terms are in the first few series, which SymPy's are not
            return side
    return Side(coefficients, n, max(start, 0), 0, lambda index, _: finite_value(expr, n, index))


def _of_one_term(expr: sp.Expr, n: sp.Symbol) -> Side:
    try:
        if not expr.has(QPochhammer, QBinomial):
            return _of_total(HolonomicSum(expr, n))
        return _of_q_term(expr, n)
    except InputError as error:
        cause = str(error).removeprefix(NOT_HYPERGEOMETRIC).removesuffix(TRY_SYMPY)
        raise InputError(f"this is not known to satisfy a recurrence with rational coefficients: {cause}") from None


def _of_q_term(expr: sp.Expr, n: sp.Symbol) -> Side:
    """As a sum of one term, on each residue class if it has cases by those."""
    moduli = [int(own.args[1]) for own in expr.atoms(sp.Mod) if own.has(n) and own.args[1].is_Integer]
    if not moduli:
        settled = max(changes(expr, n), default=-1) + 1
        side = _of_sum(as_at(expr, n, settled), Limit(fresh_symbol("k", expr, n), sp.S.Zero, sp.S.Zero), n)
        return side._replace(start=max(side.start, settled))
    period, m = lcm(*moduli), sp.Dummy(integer=True)
    sections = [expr.subs(n, period * m + residue).xreplace({m: n}) for residue in range(period)]
    refusal = InputError(f"{expr} has no recurrence in powers such as q^{n}")
    if any(own.has(n) for section in sections for own in section.atoms(sp.Mod)):
        raise refusal
    return _interlaced([partial(_of_expression, own, n) for own in sections], NeedsSections(period, refusal))
