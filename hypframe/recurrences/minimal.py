"""The recurrence of least order for one sequence."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import partial
from typing import NamedTuple

from hypframe.algebra import Element
from hypframe.algebra.difference import ore
from hypframe.algebra.difference.annihilators import Annihilator
from hypframe.algebra.difference.sequences import first_regular_index, point
from hypframe.algebra.difference.unrolling import KNOWN, Known, Unrolling
from hypframe.algebra.linear.matrices import Row, constant_dependencies, dot
from hypframe.base.errors import InitialValueError, InputError
from hypframe.base.types import InitialValuesLike
from hypframe.core.field import DifferenceField
from hypframe.core.problem import Problem
from hypframe.core.progress import Progress, reporting
from hypframe.operators.factors.beke import FactorSearch
from hypframe.operators.operator import Operator, OperatorLike, as_operator, exact_operator, in_one_ring, operator_of
from hypframe.reading.initial_values import read_initial_values
from hypframe.recurrences.relations import relation_test

_LARGE_ORDER = 6  # below it, the exterior powers cost less than the terms that would spare them


class MinimalRecurrence(NamedTuple):
    """`operator` annihilates the sequence at every index from `start` on, and no lower order does from any."""

    operator: Operator
    start: int


def minimal_recurrence(
    operator: OperatorLike, initial_values: InitialValuesLike, *, progress: Callable[[Progress], None] | None = None
) -> MinimalRecurrence:
    """The operator of least order that annihilates a sequence from some index on.

    Its constants are those of the operator and the values. Past a zero of the leading coefficient
    the sequence needs a further value.

    Args:
        operator: A shift `Operator`, its text, or a homogeneous recurrence.
        initial_values: A list from index 0, or a dict keyed by index.
        progress: Called with a `Progress` as the search goes on.

    Examples:
        >>> minimal_recurrence("a(n+2) = 3*a(n+1) - 2*a(n)", [3, 6])
        MinimalRecurrence(operator=S - 2, start=0)
    """
    given = as_operator(operator)
    own_ring = exact_operator(given).ring
    if not own_ring.is_shift or not given:
        raise InputError("minimal_recurrence needs a non-zero operator for the shift in one variable")
    initial = read_initial_values(initial_values, own_ring)
    if not initial:
        raise InitialValueError("minimal_recurrence needs initial values")
    # As the coefficients of an operator, the values are brought into one ring with the given one.
    ring, coefficients, values = in_one_ring(given, Operator([*(value for *_, value in initial), 1], given.field))
    known = [Known(0, n, v) for (_, n, _), v in zip(initial, values, strict=False)]
    with reporting(progress):
        least, start = least_annihilator(given.field, coefficients, known)
    return MinimalRecurrence(operator_of(given.field, ring, least), start)


def least_annihilator(field: DifferenceField, operator: ore.Ore, known: list[Known]) -> Annihilator:
    """The same for exact values, in any field whose variables are sequences."""
    sequence = ExactSequence(operator, known)
    least = ore.primitive(_least_operator(ore.without_left_shifts(operator), sequence, FactorSearch(field)))
    # The operator holds from the regular index on; before that, the terms themselves decide.
    start = sequence.regular
    while start > sequence.first and sequence.satisfies(least, start - 1):
        start -= 1
    return Annihilator(least, start)


class ExactSequence:
    """The terms that the initial values determine. From `regular` on, each step is invertible."""

    def __init__(self, operator: ore.Ore, known: list[Known]) -> None:
        self._ring = operator[-1].ring
        self._known = known
        self.first = min(position for _, position, _ in known)
        lowest = ore.lowest_power(operator)
        singular = [*(a.denominator for a in operator), operator[lowest].numerator, operator[-1].numerator]
        self.regular = first_regular_index(singular, self.first) + lowest
        equation = {(0, k): a for k, a in enumerate(operator) if a}
        self._terms = Unrolling([equation], 1, self.first, known, self._check)
        self._terms.extend(max(self.regular, *(position + 1 for _, position, _ in known)))

    def _value(self, form: Row) -> Element:
        """A linear form in the initial values, evaluated."""
        return dot({column - KNOWN: c for column, c in form.items()}, [value for *_, value in self._known], self._ring)

    def _check(self, relation: Row, n: int) -> None:
        if self._value(relation):
            names = ", ".join(f"a({self._known[column - KNOWN].position})" for column in sorted(relation))
            raise InitialValueError(f"the values of {names} contradict the recurrence near the index {n}")

    def term(self, n: int) -> Element | None:
        """The term at n, or None if the initial values do not determine it."""
        self._terms.extend(n + 1)
        form = self._terms.term(0, n)
        return None if any(column < KNOWN for column in form) else self._value(form)

    def window(self, n: int, length: int) -> list[Element]:
        """The terms at n, ..., n + length - 1, which must all be determined."""
        terms = [self.term(n + k) for k in range(length)]
        if None in terms:
            raise InitialValueError(
                f"the initial values do not determine the term at the index {n + terms.index(None)}; give it too"
            )
        return [term for term in terms if term is not None]

    def satisfies(self, operator: ore.Ore, n: int) -> bool:
        """Whether the operator is known to annihilate the sequence at the index n."""
        pairs = [(a.substitute(point(self._ring, n)), self.term(n + k)) for k, a in enumerate(operator)]
        is_known = all(term is not None for a, term in pairs if a)
        return is_known and not sum((a * term for a, term in pairs if term is not None), self._ring.zero)


def _least_operator(operator: ore.Ore, sequence: ExactSequence, search: FactorSearch) -> ore.Ore:
    """The relations among the terms settle most orders of a long shift operator, and exterior powers the others."""
    ring, order = operator[-1].ring, len(operator) - 1
    if not any(window := sequence.window(sequence.regular, order)):
        return [ring.one]
    source = search.problem(operator)
    orders = search.cheap_orders(source)
    if orders and order >= _LARGE_ORDER and ring.is_shift and ring.degree == 1:
        found, orders = relation_test(source, window, sequence.regular, orders, partial(_divides, operator, sequence))
        if found and orders:
            source = search.problem(found)
            orders = [m for m in search.cheap_orders(source) if m in orders]
        operator = found or operator
    return _from_exterior_powers(source, sorted(orders), sequence, search) or operator


def _divides(operator: ore.Ore, sequence: ExactSequence, factor: ore.Ore) -> bool:
    """Whether it is a right factor that annihilates the sequence.

    The quotient annihilates factor(y). So that vanishes if it does at as many indices in a row as the quotient's order,
    from which on the quotient is regular.
    """
    length = len(operator) - len(factor)
    if length < 1 or len(factor) < 2:
        return False
    n = first_regular_index([factor[-1]], sequence.regular)
    return all(sequence.satisfies(factor, n + k) for k in range(length)) and not ore.divide(operator, factor)[1]


def _from_exterior_powers(
    source: Problem, orders: Iterable[int], sequence: ExactSequence, search: FactorSearch
) -> ore.Ore | None:
    """If y ∧ W = 0 for a solution W of the m-th exterior power, then y has an operator of order m.

    The condition is linear in W, and holds at all regular indices if it holds at one. At the least
    such m, W is that operator's own, so no Plücker relation has to be solved.
    """
    ring = source.ring
    regular = first_regular_index([source.coefficients[0], source.coefficients[-1]], sequence.regular)
    for power in orders:
        exterior, spaces = search.spaces(source, power)
        for space in spaces:
            n = first_regular_index((prime.value for prime in space.ratio.factors), regular)
            state, at = sequence.window(n, source.order), point(ring, n)
            wedges = [
                list(exterior.wedge(state, [entry.substitute(at) for entry in vector])) for vector in space.vectors
            ]
            for relation in constant_dependencies(wedges):
                minors = [dot(relation, column, ring) for column in zip(*space.vectors, strict=True)]
                return exterior.operator_of(minors)
    return None
