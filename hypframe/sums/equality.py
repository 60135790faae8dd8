"""Whether two sequences are equal. Their difference has a recurrence, so finitely many terms decide."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import TypeGuard

import sympy as sp

from hypframe.base.arguments import integer_argument
from hypframe.base.errors import HypframeError, InputError, UndecidedError
from hypframe.base.limits import require_within
from hypframe.base.locking import exclusive
from hypframe.base.storing import stored
from hypframe.base.types import Expr, InitialValuesLike, Symbol, ValueLike
from hypframe.forms.constants.zero_test import decide_zero, is_nonzero_somewhere
from hypframe.forms.regions.defects import defects
from hypframe.forms.regions.region import Region, is_linear
from hypframe.operators.operator import Operator, OperatorLike
from hypframe.reading.sums import PosedSum, read_value
from hypframe.recurrences.results.sequence import RecurrenceSequence
from hypframe.recurrences.rsolve import rsolve
from hypframe.recurrences.unrolling.indexing import Indexing
from hypframe.sums.comparing.bessel import in_few_bessel_functions
from hypframe.sums.comparing.by_forms import difference_of_forms, has_further_integers
from hypframe.sums.comparing.cases import parameter_cases
from hypframe.sums.comparing.maps import map_between
from hypframe.sums.comparing.reading import (
    OwnSymbols,
    cancelled_difference,
    in_bounds,
    in_the_index,
    index_of_side,
    integers_of,
    parts_of,
    read_side,
)
from hypframe.sums.comparing.sides import Side, common_index, common_operator, of_sequence, of_terms
from hypframe.symbolic.printing import text
from hypframe.symbolic.prose import as_latex, as_plain, formula, spelled

_LONGEST_SHOWN = 120  # characters of a map
_FURTHER = 8  # terms that are compared to find a difference, where equality cannot be proved


@stored
@dataclass(frozen=True, repr=False)
class Equality:
    """The verdict of `prove_equal`. It is true if the sequences are equal, and prints as the proof.

    Attributes:
        operator: It annihilates both sequences for all large n, or their difference if they have no recurrences.
        indices: The terms that were compared. They determine all later ones.
        counterexample: The first index at which the sequences differ; None if they are equal.
        map: For sequences that differ, an operator that takes the left one to the right one, if one is found.
        inverse_map: Likewise from the right one to the left one.
        map_start: The index from which those two hold.
        case: The values of parameters at which they differ, if they are equal at general ones, or those of
            further integers in the bounds.
        conditions: The proof holds where these do. They say that ranges such as m..n have terms.
    """

    operator: Operator
    indices: range
    counterexample: int | None
    map: Operator | None = None
    inverse_map: Operator | None = None
    map_start: int = 0
    case: dict[Symbol, Expr] | None = None
    conditions: tuple[sp.Ge, ...] = ()

    def __bool__(self) -> bool:
        return self.counterexample is None

    def __repr__(self) -> str:
        return as_plain(" ".join(self._sentences()))

    def _repr_latex_(self) -> str:
        return as_latex("\n".join(self._sentences()))

    def _sentences(self) -> Iterator[str]:
        if self.counterexample is not None:
            values = (f", for {formula(symbol)} = {formula(value)}" for symbol, value in (self.case or {}).items())
            yield f"The sequences differ at the index {self.counterexample}{''.join(values)}."
            yield from self._relation()
            return
        where = f", where {' and '.join(map(formula, self.conditions))}" * bool(self.conditions)
        yield f"The sequences are equal from the index {self.indices[0]} on{where}."
        yield f"They agree up to the index {self.indices[-1]},"
        if self.operator.order:
            yield f"and each later term of both follows from {_formula_of(self.operator)}."
        else:
            yield "and after that their difference cancels."

    def _relation(self) -> Iterator[str]:
        """The shorter of the two maps."""
        ways = [(self.map, ".map", "left", "right"), (self.inverse_map, ".inverse_map", "right", "left")]
        if known := [(own, name, source, image) for own, name, source, image in ways if own is not None]:
            own, name, source, image = min(known, key=lambda way: len(str(way[0])))
            is_short = len(str(own)) <= _LONGEST_SHOWN
            operator = f"the operator {_formula_of(own)}" if is_short else f"this verdict's {name}"
            yield f"But from the index {self.map_start} on, {operator} takes the {source} one to the {image} one."


def _formula_of(operator: Operator) -> str:
    return spelled(str(operator), operator._repr_latex_().strip("$"))


@exclusive()
def prove_equal(
    left: RecurrenceSequence | tuple[OperatorLike, InitialValuesLike] | ValueLike,
    right: RecurrenceSequence | tuple[OperatorLike, InitialValuesLike] | ValueLike,
    start: int | None = None,
) -> Equality:
    """Prove that two sequences are equal, or find the first index at which they differ.

    Args:
        left: A pair of an operator and initial values, a `RecurrenceSequence` or its text, or an expression in n or
            in the index of the other sequence. It may hold sums, and any function that `summation` takes.
        right: The same.
        start: The first index to compare. By default, the one at which both have begun. Indices at which one
            has no value are passed over.

    Examples:
        >>> bool(prove_equal("Sum(binomial(n,k)^3, (k,0,n))", "Sum(binomial(n,k)^2*binomial(2k,n), (k,0,n))"))
        True
        >>> prove_equal(("S^2 - S - 1", [0, 1]), "fibonacci(n) + binomial(n, 7)").counterexample
        7
    """
    read = [read_side(left), read_side(right)]
    index = next((n for n in map(index_of_side, read) if n is not None), sp.Symbol("n"))
    for given, side in zip((left, right), read, strict=True):
        if isinstance(given, str) and index_of_side(side) is None:
            read_value(given, [], index.name)  # refuses a name such as F_n, now that the index is known
    pairs = zip(read, read[::-1], strict=True)
    read = [in_the_index(side, other, index) if isinstance(side, PosedSum) else side for side, other in pairs]
    try:
        return _verdict(read, index, start)
    except UndecidedError:
        for given, own, other in zip((left, right), read, read[::-1], strict=True):
            if isinstance(given, str) and isinstance(own, Indexing) and _has_series(other):
                with suppress(HypframeError):
                    return _beside_its_solution(given, other, index, own.first if start is None else start)
        raise


def _verdict(read: list[Indexing | PosedSum], index: sp.Symbol, start: int | None) -> Equality:
    """From recurrences where the sides have them, and else from closed forms."""
    sums = [side for side in read if isinstance(side, PosedSum)]
    if len(sums) == 2 and any(has_further_integers(side, index) for side in sums):
        return _by_closed_forms(sums, index, start)
    if any(len(in_bounds(part)) > 1 for side in sums for part in parts_of(side)):
        raise InputError("to be compared with a recurrence, a sum must have one index in its bounds")
    try:
        return _in_each_case(read, index, start)
    except (InputError, UndecidedError):
        if len(sums) == 2:  # such as a bound n², or a case that cannot be solved
            with suppress(InputError, UndecidedError):
                return _by_closed_forms(sums, index, start)
        raise


def _has_series(side: Indexing | PosedSum) -> TypeGuard[PosedSum]:
    return isinstance(side, PosedSum) and not side.limits and side.summand.has(sp.hyper)


def _beside_its_solution(recurrence: str, side: PosedSum, index: sp.Symbol, start: int) -> Equality:
    """Values of `hyper` have relations that the zero test does not know. They may cancel against `rsolve`'s answer."""
    difference = read_value(rsolve(recurrence, special=True)).summand - side.summand
    return _in_each_case([side._replace(summand=difference), PosedSum(sp.S.Zero, [], {})], index, start)


def _by_closed_forms(sides: list[PosedSum], index: sp.Symbol, start: int | None) -> Equality:
    first = 0 if start is None else integer_argument(start, "start")
    if first < 0:
        raise InputError("one of the sequences begins only at the index 0")
    difference = difference_of_forms(sides, index, first)
    if difference.value != 0 and (found := difference.counterexample(index, first)) is not None:
        last, values = found
        return Equality(Operator([1]), range(first, last + 1), last, case=values or None)
    if not difference.vanishes():
        raise UndecidedError(f"cannot decide whether {text(difference.value)}, the difference of the sides, is 0")
    conditions = tuple(sp.Ge(length, 0) for length in difference.lengths)
    return Equality(Operator([1]), range(first, first + 1), None, conditions=conditions)


def _in_each_case(read: list[Indexing | PosedSum], index: sp.Symbol, start: int | None) -> Equality:
    """The verdict for general parameters, unless the sequences differ only in a special case of a `Piecewise`."""
    general, special = parameter_cases(read, index)
    verdict = _compared(general, index, start)
    for values, sides in special if verdict else ():
        if not (own := _in_each_case(sides, index, start)):
            return replace(own, case=values | dict(own.case or {}))
    return verdict


def _compared(read: list[Indexing | PosedSum], index: sp.Symbol, start: int | None) -> Equality:
    own: OwnSymbols = {plain: symbol for side in read for plain, symbol in side.originals.items()}
    for side in (side for side in read if isinstance(side, PosedSum)):
        for part in parts_of(side):
            own = integers_of(part, index_of_side(side) or index) | own
    sides = _sides(read, index, own)
    own = {plain: symbol for plain, symbol in own.items() if all(plain != side.n for side in sides)}
    operator, both = common_operator(*sides)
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
        elif (is_zero := decide_zero(in_few_bessel_functions(a - b))) is None and not is_nonzero_somewhere(a - b):
            raise UndecidedError(f"cannot decide whether {text(a)} and {text(b)}, the terms at {n}, are equal")
        elif not is_zero:
            is_generic = not doubts and not any(symbol.is_integer for symbol in own.values())
            maps = map_between(sides[0], sides[1], first) if is_generic else (None, None, 0)
            return Equality(operator, range(first, n + 1), n, *maps)
        n += 1
        if n == end and not doubts and not _carries_on(operator, sides, range(end - order, end), own):
            doubts, end = [f"the leading coefficient of {operator} may vanish at integers"], end + _FURTHER
    if doubts:
        raise UndecidedError(f"the sequences agree up to the index {end - 1}, but {doubts[0]}")
    return Equality(operator, range(first, end), None)


def _sides(read: list[Indexing | PosedSum], index: sp.Symbol, own: OwnSymbols) -> list[Side]:
    """Where the two have no recurrences, their difference is compared with 0."""
    try:
        return [of_sequence(side) if isinstance(side, Indexing) else of_terms(side, index, own) for side in read]
    except InputError:
        if len(sums := [side for side in read if isinstance(side, PosedSum)]) == 2:
            with suppress(InputError):
                zero = PosedSum(sp.S.Zero, [], {})
                return [of_terms(side, index, own) for side in (cancelled_difference(sums, index), zero)]
        raise


def _carries_on(operator: Operator, sides: list[Side], last: range, own: OwnSymbols) -> bool:
    """Whether equal terms at the last indices make later ones equal, also if they are so at integer parameters only.

    m·binomial(n, m) is 0 at n = 0 for each integer m. But its recurrence has the leading coefficient n + 1 - m.
    """
    integers = {plain: symbol for plain, symbol in own.items() if symbol.is_integer}
    factors = sp.Mul.make_args(sp.factor(operator.coefficients[-1])) if integers else ()
    critical = [base for factor in factors if (base := factor.as_base_exp()[0]).has(*integers)]
    n = common_index(sides)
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
