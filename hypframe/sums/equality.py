"""Whether two sequences are equal. Their difference has a recurrence, so finitely many terms decide."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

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
from hypframe.forms.constants.finite_values import finite_value
from hypframe.forms.constants.zero_test import decide_zero
from hypframe.operators.operator import Operator, OperatorLike, as_operator, operator_of
from hypframe.reading.field_choice import read_in_field
from hypframe.reading.sums import is_sum_text, read_sum
from hypframe.reading.text.tables import is_recurrence
from hypframe.recurrences.results.sequence import RecurrenceSequence, indexing_of
from hypframe.recurrences.unrolling.indexing import Indexing
from hypframe.recurrences.unrolling.preparation import prepared
from hypframe.recurrences.unrolling.sequences import Sequences
from hypframe.sums.summands.ranges import require_linear
from hypframe.sums.summands.reader import read_terms
from hypframe.sums.summands.shapes import NeedsSections
from hypframe.sums.telescoping.definite import DefiniteSum
from hypframe.symbolic.printing import text
from hypframe.symbolic.values import sequence_expr

_N = sp.Symbol("n")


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
    """The coefficients, in the SymPy symbol n, annihilate the sequence from `start` on. Its terms begin at `first`."""

    coefficients: list[Any]
    n: Any
    start: int
    first: int
    term: Callable[[int], Any]


@exclusive()
def prove_equal(
    left: RecurrenceSequence | tuple[OperatorLike, InitialValuesLike] | ValueLike,
    right: RecurrenceSequence | tuple[OperatorLike, InitialValuesLike] | ValueLike,
    start: int | None = None,
) -> Equality:
    """Prove that two sequences are equal, or find the first index at which they differ.

    Args:
        left: A pair of an operator and initial values, a `RecurrenceSequence` or its text, a definite sum, or an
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
    index = next((side.n for side in read if isinstance(side, _Side)), _N)
    for given, side in zip((left, right), read, strict=True):
        if isinstance(given, str) and not isinstance(side, _Side):
            read_sum(given, [], index.name)  # refuses a name such as F_n, now that the index is known
    sides = [side if isinstance(side, _Side) else side(index) for side in read]
    operator, end = _common_operator(*sides)
    earliest = max(side.first for side in sides)
    if (first := earliest if start is None else integer_argument(start, "start")) < earliest:
        raise InputError(f"one of the sequences begins only at the index {earliest}")
    # The last terms that are compared must all have values, to determine the later ones.
    n, end = first, max(end, first + max(operator.order, 1))
    while n < end:
        a, b = (side.term(n) for side in sides)
        if a is None or b is None:
            end = max(end, n + 1 + max(operator.order, 1))
            require_within("dispersion", n - first, "the distance to the last term without a value")
        elif (is_zero := decide_zero(a - b)) is None:
            raise UndecidedError(f"cannot decide whether {text(a)} and {text(b)}, the terms at {n}, are equal")
        elif not is_zero:
            return Equality(operator, range(first, n + 1), n)
        n += 1
    return Equality(operator, range(first, end), None)


def _common_operator(left: _Side, right: _Side) -> tuple[Operator, int]:
    """The least common left multiple, and the index from which it determines each term."""
    names = {s.name for side in (left, right) for s in sp.Tuple(*side.coefficients).free_symbols - {side.n}}
    n = sp.Symbol(fresh_name("n", names))
    labelled = [("a recurrence", c.xreplace({side.n: n})) for side in (left, right) for c in side.coefficients]
    field, ring, (*values, _) = read_in_field([*labelled, ("the index", n)], None, sorted(names))
    split = len(left.coefficients)
    both = Annihilator(values[:split], left.start).plus(Annihilator(values[split:], right.start))
    return operator_of(field, ring, both.operator), both.determined_from()


def _read(given: Any) -> _Side | Callable[[Any], _Side]:
    """Where it does not tell its own index, it waits for that of the other side."""
    if isinstance(given, tuple) and len(given) == 2:
        is_equation = isinstance(given[0], str) and is_recurrence(given[0])
        given = RecurrenceSequence(given[0] if is_equation else as_operator(given[0]), init=given[1])
    elif isinstance(given, str) and "=" in given and not is_sum_text(given):
        given = RecurrenceSequence(given)
    if isinstance(given, RecurrenceSequence):
        view = indexing_of(given)
        coefficients, start = _recurrence(view)

        def term(n: int) -> Any:
            ((value,),) = view.terms.values(range(n, n + 1))
            if value.has(*view.terms.symbols):
                raise InitialValueError(f"the initial values do not determine the term at the index {n}; give it too")
            return value

        return _Side(coefficients, view.terms.n, start, view.first, term)
    expr, limits, _ = read_sum(given, [])
    if len(limits) > 1:
        raise InputError("a sum of sums cannot be compared; take the inner one with summation first")
    if not limits:
        return lambda index: _of_expression(expr, index if expr.has(index) else _N)
    k, low, high = limits[0]
    assert low is not None and high is not None
    if len(symbols := low.free_symbols | high.free_symbols) > 1 or k in symbols:
        raise InputError("the bounds of a sum must hold one index, for it to be a sequence")
    if not symbols:
        return lambda index: _of_sum(expr, k, low, high, index if index != k and expr.has(index) else _N)
    return _of_sum(expr, k, low, high, *symbols)


def _of_sum(summand: Any, k: Any, low: Any, high: Any, n: Any) -> _Side:
    for bound in (low, high):
        require_linear(bound)
    try:
        if not (terms := read_terms(summand, n, k)):
            return _of_expression(sp.S.Zero, n)
        definite = DefiniteSum(terms, low, high)
        operator, start = definite.annihilator
    except NeedsSections as needs:
        raise needs.refusal from None
    return _Side([sequence_expr(c, definite.axis.ring, n) for c in operator], n, start, 0, definite.value)


def _of_expression(expr: Any, n: Any) -> _Side:
    names = {str(part.func) for part in expr.atoms(sp.Function)} | {symbol.name for symbol in expr.free_symbols}
    unknown = sp.Function(fresh_name("a", {*names, n.name}))(n)
    coefficients, start = _recurrence(prepared(unknown - expr, unknown, None).view)
    return _Side(coefficients, n, max(start, 0), 0, lambda index: finite_value(expr, n, index))


def _recurrence(view: Indexing) -> tuple[list[Any], int]:
    """An operator for the one unknown of a problem, and the index from which it holds."""
    sequences = view.terms
    if not isinstance(sequences, Sequences) or view.powers or sequences.forcing.opaque or sequences.recurrence.offsets:
        raise InputError("this is not known to satisfy a recurrence with rational coefficients")
    if sequences.count > 1:
        raise InputError("a coupled system has several sequences; compare one at a time")
    ring, system = sequences.recurrence.ring, sequences.system
    operator = ore.primitive(uncouple(system.matrix, system.readout[0], ring))
    return [sequence_expr(c, ring, sequences.n) for c in operator], sequences.regular
