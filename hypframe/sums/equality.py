"""Whether two sequences are equal. Their difference has a recurrence, so finitely many terms decide."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import reduce
from typing import NamedTuple

import sympy as sp

from hypframe.algebra.difference import ore
from hypframe.algebra.difference.annihilators import Annihilator
from hypframe.algebra.linear.pencils import uncouple
from hypframe.base.arguments import integer_argument
from hypframe.base.errors import InitialValueError, InputError, UndecidedError
from hypframe.base.limits import require_within
from hypframe.base.locking import exclusive
from hypframe.base.names import fresh_name
from hypframe.base.storing import stored
from hypframe.base.types import InitialValuesLike, ValueLike
from hypframe.forms.constants.zero_test import decide_zero, is_nonzero_somewhere
from hypframe.forms.regions.defects import defects
from hypframe.forms.regions.region import Region, is_linear
from hypframe.operators.operator import Operator, OperatorLike, as_operator, operator_of
from hypframe.reading.field_choice import read_in_field
from hypframe.reading.sums import Limit, PosedSum, is_sum_text, read_value
from hypframe.reading.text.tables import is_recurrence
from hypframe.recurrences.results.sequence import RecurrenceSequence, indexing_of
from hypframe.recurrences.unrolling.indexing import Indexing
from hypframe.recurrences.unrolling.preparation import prepared
from hypframe.recurrences.unrolling.sequences import Sequences
from hypframe.sums.closing.free_tops import needs_integers
from hypframe.sums.closing.integer_symbols import in_limits, inside, jumps
from hypframe.sums.closing.numeric_ranges import added_up
from hypframe.sums.closing.posing import on_its_range
from hypframe.sums.closing.steps import steps, steps_with_free_tops
from hypframe.sums.summands.ranges import require_linear
from hypframe.sums.summands.reader import read_terms
from hypframe.sums.summands.shapes import NeedsSections
from hypframe.sums.telescoping.definite import DefiniteSum
from hypframe.symbolic.finite_values import finite_value
from hypframe.symbolic.functions import Sum
from hypframe.symbolic.printing import text
from hypframe.symbolic.values import fresh_symbol, sequence_expr

_N = sp.Symbol("n")
_FURTHER = 8  # terms that are compared to find a difference, where equality cannot be proved
_Symbols = dict[sp.Symbol, sp.Symbol]


@stored
@dataclass(frozen=True, repr=False)
class Equality:
    """The verdict of `prove_equal`. It is true if the sequences are equal, and prints as the proof.

    Attributes:
        operator: It annihilates both sequences for all large n.
        indices: The terms that were compared. They determine all later ones.
        counterexample: The first index at which the sequences differ; None if they are equal.
    """

    operator: Operator
    indices: range
    counterexample: int | None

    def __bool__(self) -> bool:
        return self.counterexample is None

    def __repr__(self) -> str:
        if self.counterexample is not None:
            return f"The sequences differ at the index {self.counterexample}."
        return (
            f"The sequences are equal from the index {self.indices[0]} on. They agree up to the index "
            f"{self.indices[-1]}, and each later term of both follows from {self.operator}."
        )


class _Side(NamedTuple):
    """The coefficients, in the SymPy symbol n, annihilate the sequence from `start` on. Its terms begin at `first`.

    All that is for generic parameters. `term` takes an index, and the symbols that are to stand for the parameters.
    """

    coefficients: list[sp.Expr]
    n: sp.Symbol
    start: int
    first: int
    term: Callable[[int, _Symbols], sp.Expr | None]
    doubt: str = ""  # why the recurrence may fail where parameters are integers


@exclusive()
def prove_equal(
    left: RecurrenceSequence | tuple[OperatorLike, InitialValuesLike] | ValueLike,
    right: RecurrenceSequence | tuple[OperatorLike, InitialValuesLike] | ValueLike,
    start: int | None = None,
) -> Equality:
    """Prove that two sequences are equal, or find the first index at which they differ.

    Args:
        left: A pair of an operator and initial values, a `RecurrenceSequence` or its text, or definite sums plus an
            expression that `rsolve` takes as a right-hand side, in n or in the index of the other sequence.
        right: The same.
        start: The first index to compare. By default, the one at which both have begun. Indices at which one
            has no value are passed over.

    Examples:
        >>> bool(prove_equal("Sum(binomial(n,k)^3, (k,0,n))", "Sum(binomial(n,k)^2*binomial(2k,n), (k,0,n))"))
        True
        >>> prove_equal(("S^2 - S - 1", [0, 1]), "fibonacci(n) + binomial(n, 7)")
        The sequences differ at the index 7.
    """
    read = [_read(left), _read(right)]
    index = next((n for n in map(_index_of, read) if n is not None), _N)
    own: _Symbols = {}
    for given, side in zip((left, right), read, strict=True):
        if isinstance(given, str) and _index_of(side) is None:
            read_value(given, [], index.name)  # refuses a name such as F_n, now that the index is known
        own = own | side.originals
    for side in (side for side in read if isinstance(side, PosedSum)):
        for part in _parts_of(side):
            own = _integers_of(part, _index_in(side, index)) | own
    sides = [_of_sequence(side) if isinstance(side, Indexing) else _of_terms(side, index, own) for side in read]
    own = {plain: symbol for plain, symbol in own.items() if all(plain != side.n for side in sides)}
    operator, both = _common_operator(*sides)
    earliest = max(side.first for side in sides)
    if (first := earliest if start is None else integer_argument(start, "start")) < earliest:
        raise InputError(f"one of the sequences begins only at the index {earliest}")
    # The last terms that are compared must all have values, to determine the later ones.
    order, doubts = max(operator.order, 1), [side.doubt for side in sides if side.doubt]
    n, end = first, max(both.determined_from(), first + order) + _FURTHER * bool(doubts)
    while n < end:
        a, b = (side.term(n, own) for side in sides)
        if a is None or b is None:
            end = max(end, n + 1 + order)
            require_within("dispersion", n - first, "the distance to the last term without a value")
        elif (is_zero := decide_zero(a - b)) is None and not is_nonzero_somewhere(a - b):
            raise UndecidedError(f"cannot decide whether {text(a)} and {text(b)}, the terms at {n}, are equal")
        elif not is_zero:
            return Equality(operator, range(first, n + 1), n)
        n += 1
        if n == end and not doubts and not _carries_on(operator, sides, range(end - order, end), own):
            doubts, end = [f"the leading coefficient of {operator} may vanish at integers"], end + _FURTHER
    if doubts:
        raise UndecidedError(f"the sequences agree up to the index {end - 1}, but {doubts[0]}")
    return Equality(operator, range(first, end), None)


def _carries_on(operator: Operator, sides: list[_Side], last: range, own: _Symbols) -> bool:
    """Whether equal terms at the last indices make later ones equal, also if they are so at integer parameters only.

    m·binomial(n, m) is 0 at n = 0 for each integer m. But its recurrence has the leading coefficient n + 1 - m.
    """
    integers = {plain: symbol for plain, symbol in own.items() if symbol.is_integer}
    factors = sp.Mul.make_args(sp.factor(operator.coefficients[-1])) if integers else ()
    critical = [base for factor in factors if (base := factor.as_base_exp()[0]).has(*integers)]
    n = _common_index(sides)
    region = Region.of([n, *integers.values()]).where(n - last.start)
    if all(is_linear(factor) and not any(defects(1 / factor.xreplace(own), region)) for factor in critical):
        return True
    # A difference that is 0, or a constant solution, for generic parameters stays so by continuity.
    terms = [[side.term(index, {}) for side in sides] for index in last]
    gaps = [a - b for a, b in terms if a is not None and b is not None]
    if len(gaps) < len(last):
        return False
    constant = gaps[0] if decide_zero(sp.Add(*operator.coefficients)) else sp.S.Zero
    # Signs and periodic terms may have their values, since those are constant on residue classes.
    periodic = {
        p: p.xreplace(own) for p in sp.Tuple(*gaps).atoms(sp.Pow, sp.exp, sp.sin, sp.cos) if p.args[-1].has(*own)
    }
    return all(decide_zero((gap - constant).xreplace(periodic)) for gap in gaps)


def _common_index(sides: Sequence[_Side]) -> sp.Symbol:
    return sp.Symbol(fresh_name("n", _parameters(sides)))


def _parameters(sides: Sequence[_Side]) -> list[str]:
    return sorted({s.name for side in sides for s in sp.Tuple(*side.coefficients).free_symbols - {side.n}})


def _common_operator(left: _Side, right: _Side) -> tuple[Operator, Annihilator]:
    """The least common left multiple, for users and with the index from which it holds."""
    n = _common_index([left, right])
    labelled = [("a recurrence", c.xreplace({side.n: n})) for side in (left, right) for c in side.coefficients]
    field, ring, (*values, _) = read_in_field([*labelled, ("the index", n)], None, _parameters([left, right]))
    split = len(left.coefficients)
    both = Annihilator(values[:split], left.start).plus(Annihilator(values[split:], right.start))
    return operator_of(field, ring, both.operator), both


def _read(given: object) -> Indexing | PosedSum:
    if isinstance(given, tuple) and len(given) == 2:
        is_equation = isinstance(given[0], str) and is_recurrence(given[0])
        given = RecurrenceSequence(given[0] if is_equation else as_operator(given[0]), init=given[1])
    elif isinstance(given, str) and "=" in given and not is_sum_text(given):
        given = RecurrenceSequence(given)
    if isinstance(given, RecurrenceSequence):
        return indexing_of(given)
    posed = read_value(given)
    # A closed form of hypframe's may count on SymPy's convention for reversed bounds.
    is_answer = isinstance(given, sp.Expr) and given.has(Sum)
    if posed.limits or is_answer or not posed.summand.has(sp.Sum):
        return posed
    terms = (
        term if read_value(term).limits else _with_empty_sums(term, []) for term in sp.Add.make_args(posed.summand)
    )
    return posed._replace(summand=sp.Add(*terms))


def _with_empty_sums(expr: sp.Expr, around: list[Limit]) -> sp.Expr:
    """Each sum is 0 where its bounds are reversed."""
    if not isinstance(expr, sp.Sum):
        return expr.func(*(_with_empty_sums(part, around) for part in expr.args)) if expr.has(sp.Sum) else expr
    *inner, (k, low, high) = expr.limits
    limits = [Limit(k, low, high), *around]
    whole = Sum(_with_empty_sums(Sum(expr.function, *inner) if inner else expr.function, limits), (k, low, high))
    region = inside(around, sp.Tuple(low, high).free_symbols)
    # With several symbols in the bounds, high ≥ low is assumed, as in `summation`.
    is_assumed = not around and len((high - low).free_symbols) > 1
    return whole if is_assumed or region.implies(high - low + 1) else sp.Piecewise((0, high < low), (whole, True))


def _parts_of(posed: PosedSum) -> list[PosedSum]:
    """The single sums that add up to it, and the rest."""
    if posed.limits or not posed.summand.has(sp.Sum):
        return [posed]
    terms = list(map(read_value, sp.Add.make_args(posed.summand)))
    indices = {symbol for term in terms for symbol in _in_bounds(term)}
    if len(indices) > 1 or _N in posed.summand.free_symbols:
        indices = {_N}  # a sum up to another symbol is a constant
    sums, others = sp.sift(terms, lambda term: bool(term.limits) and _in_bounds(term) <= indices, binary=True)
    return sums + [PosedSum(sp.Add(*map(_as_expr, others)), [], {})] * bool(others)


def _in_bounds(posed: PosedSum) -> set[sp.Symbol]:
    """The symbols in its bounds that no outer sum runs over."""
    symbols = set[sp.Symbol]()
    for k, *bounds in (limit.span for limit in posed.limits):
        symbols = symbols - {k} | sp.Tuple(*bounds).free_symbols
    return symbols


def _as_expr(posed: PosedSum) -> sp.Expr:
    spans = [limit.span for limit in posed.limits]
    return _with_empty_sums(Sum(posed.summand, *spans), []) if spans else posed.summand


def _index_of(side: Indexing | PosedSum) -> sp.Symbol | None:
    """Where it does not tell its own index, it takes that of the other side."""
    if isinstance(side, Indexing):
        return side.terms.n
    parts = _parts_of(side)
    symbols = {symbol for part in parts for symbol in _in_bounds(part)}
    if len(symbols) > 1 or any(limit.symbol in _in_bounds(part) for part in parts for limit in part.limits):
        raise InputError("the bounds of a sum must hold one index, for it to be a sequence")
    return min(symbols, key=str, default=None)


def _index_in(posed: PosedSum, other: sp.Symbol) -> sp.Symbol:
    free = posed.summand.free_symbols - {limit.symbol for limit in posed.limits}
    return _index_of(posed) or (other if other in free else _N)


def _integers_of(posed: PosedSum, n: sp.Symbol) -> _Symbols:
    """Parameters that cannot be generic, such as the m of binomial(-2, m - k), are integers from 0 on."""
    region = inside(posed.limits, [n])
    needed = needs_integers(posed.summand, region.symbols)
    jumping = jumps(posed.summand, inside(posed.limits, {*needed, n}), needed)
    symbols = {symbol for factor, _ in jumping for symbol in needs_integers(factor, region.symbols)}
    return {symbol: sp.Symbol(symbol.name, integer=True, nonnegative=True) for symbol in symbols}


def _of_sequence(view: Indexing) -> _Side:
    def term(n: int, own: _Symbols) -> sp.Expr:
        ((value,),) = view.terms.values(range(n, n + 1))
        if value.has(*view.terms.symbols):
            raise InitialValueError(f"the initial values do not determine the term at the index {n}; give it too")
        return value.xreplace(own)

    coefficients, start = _recurrence(view)
    return _Side(coefficients, view.terms.n, start, view.first, term)


def _of_terms(posed: PosedSum, other: sp.Symbol, own: _Symbols) -> _Side:
    n = _index_in(posed, other)
    return reduce(_added, (_of_value(_as_single_sum(part), n, own) for part in _parts_of(posed)))


def _added(left: _Side, right: _Side) -> _Side:
    def term(index: int, symbols: _Symbols) -> sp.Expr | None:
        a, b = left.term(index, symbols), right.term(index, symbols)
        return None if a is None or b is None else a + b

    operator, both = _common_operator(left, right)
    coefficients = [c.xreplace({_common_index([left, right]): left.n}) for c in operator.coefficients]
    return _Side(coefficients, left.n, both.start, 0, term, left.doubt or right.doubt)


def _as_single_sum(posed: PosedSum) -> PosedSum:
    """With the closed form of its inner sums as the summand."""
    if not posed.limits[1:]:
        return posed
    *_, last = steps(posed)
    if last.tops:
        raise UndecidedError("a factor of this sum of sums jumps at integer parameters; take it with summation first")
    return PosedSum(on_its_range(last.summand, last.limit), [last.limit], {})


def _of_value(posed: PosedSum, n: sp.Symbol, own: _Symbols) -> _Side:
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

    def term(index: int, symbols: _Symbols) -> sp.Expr | None:
        if not limits or (ends and not sp.Tuple(*limits[0].span).has(sp.oo, -sp.oo)):
            return finite_value(_as_expr(PosedSum(expr, limits, {})).xreplace(symbols), n, index)
        value = side.term(index, {})
        return None if value is None else value.xreplace({s: f for f, s in constants.items()}).xreplace(symbols)

    doubt = next((f"{factor} jumps at integer parameters" for factor, end in ends if end is None), "")
    start = max([side.start, *(end + 1 for _, end in ends if end is not None)])
    return side._replace(start=start, term=term, doubt=doubt)


def _of_sum(summand: sp.Expr, limit: Limit, n: sp.Symbol) -> _Side:
    k, low, high = limit.span
    for bound in (low, high):
        require_linear(bound)
    try:
        if not (terms := read_terms(summand, n, k)):
            return _of_expression(sp.S.Zero, n)
        definite = DefiniteSum(terms, low, high)
        operator, start = definite.annihilator
    except NeedsSections as needs:
        raise needs.refusal from None
    except InputError:
        if low.is_Integer and high.is_Integer and not summand.has(n):
            return _of_expression(added_up(summand, k, low, high), n)
        # `rsolve` knows the recurrences of more summands, such as harmonic(k).
        if low.is_Integer and high.has(n) and not summand.has(n):
            with suppress(InputError):
                return _of_expression(_as_expr(PosedSum(summand, [limit], {})), n)
        raise
    coefficients = [sequence_expr(c, definite.axis.ring, n) for c in operator]
    return _Side(coefficients, n, start, 0, lambda index, _: definite.value(index))


def _of_expression(expr: sp.Expr, n: sp.Symbol) -> _Side:
    names = {str(part.func) for part in expr.atoms(sp.Function)} | {symbol.name for symbol in expr.free_symbols}
    unknown = sp.Function(fresh_name("a", {*names, n.name}))(n)
    coefficients, start = _recurrence(prepared(unknown - expr, unknown, None).view)
    return _Side(coefficients, n, max(start, 0), 0, lambda index, _: finite_value(expr, n, index))


def _recurrence(view: Indexing) -> tuple[list[sp.Expr], int]:
    """An operator for the one unknown of a problem, and the index from which it holds."""
    sequences = view.terms
    if not isinstance(sequences, Sequences) or view.powers or sequences.forcing.opaque or sequences.recurrence.offsets:
        raise InputError("this is not known to satisfy a recurrence with rational coefficients")
    if sequences.count > 1:
        raise InputError("a coupled system has several sequences; compare one at a time")
    ring, system = sequences.recurrence.ring, sequences.system
    operator = ore.primitive(uncouple(system.matrix, system.readout[0], ring))
    return [sequence_expr(c, ring, sequences.n) for c in operator], sequences.regular
