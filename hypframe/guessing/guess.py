"""The entry point for guessing, and the operator that knows it is a guess."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from itertools import islice
from os import PathLike
from typing import Any, cast

from typing_extensions import Self

from hypframe.algebra import Element, Ring
from hypframe.algebra.difference import ore
from hypframe.algebra.difference.sequences import point, value_at
from hypframe.algebra.modular.reductions import Unlucky, reductions
from hypframe.algebra.polynomials.fractions import product
from hypframe.base.arguments import integer_argument
from hypframe.base.errors import NoGuessError, UndecidedError
from hypframe.base.storing import State
from hypframe.base.types import Expr, ValueLike
from hypframe.core.field import DifferenceField
from hypframe.guessing.fitting import ModularFit, OrderSearch
from hypframe.guessing.lifting import candidates
from hypframe.guessing.polynomials import interpolated, least_degree
from hypframe.guessing.terms import Terms
from hypframe.operators.operator import Operator, operator_of
from hypframe.reading.term_lists import fields_for, read_term_list

_MOST_SEARCHES = 20  # each but the last was spoilt by an unlucky prime
_LISTED_ORDERS = 8


class Guess(Operator):
    """An operator that annihilates all given terms. That it holds beyond them is not proved, and it prints so.

    Operators that are computed from it are plain ones.

    Attributes:
        confirmed: The number of spare terms that satisfy it, but played no part in finding it.
        exceptions: The early indices at which it holds only because all of its coefficients vanish.
    """

    confirmed: int
    exceptions: list[int]
    _initial: dict[int, Element]

    def _state(self) -> State:
        return *super()._state(), self.confirmed, self.exceptions, self._initial

    @classmethod
    def _from_state(cls, *state: Any) -> Self:
        if len(state) == 3:  # an inherited constructor or operation
            return cast(Self, operator_of(*state))
        guessed = super()._from_state(*state[:3])
        guessed.confirmed, guessed.exceptions, guessed._initial = state[3:]
        return guessed

    @property
    def initial_values(self) -> dict[int, Expr]:
        """The given terms that the operator does not determine, as `rsolve` takes them."""
        from hypframe.symbolic.values import to_expr

        return {n: to_expr(value) for n, value in self._initial.items()}

    def __repr__(self) -> str:
        return f"{super().__repr__()}  # {caveat(self)}"

    def _repr_latex_(self) -> str:
        return rf"${super()._repr_latex_().strip('$')} \qquad \text{{({caveat(self)})}}$"


def caveat(guessed: Guess) -> str:
    spare = f"{guessed.confirmed} spare term{'s' * (guessed.confirmed != 1)}"
    skipped = f", with an exception at {', '.join(map(str, guessed.exceptions))}" if guessed.exceptions else ""
    unpredicted = ", ".join(map(str, _late_initial_indices(guessed)))
    return f"a guess, confirmed by {spare}{skipped}" + f"; it does not predict the term at {unpredicted}" * bool(
        unpredicted
    )


def _late_initial_indices(guessed: Guess) -> list[int]:
    """Those after a predicted term, where no exception explains them. A mistyped term can hide there."""
    indices = sorted(guessed._initial)
    late = [n for count, n in enumerate(indices) if n != indices[0] + count]
    return [n for n in late if n - guessed.order not in guessed.exceptions]


def guess(
    terms: str | PathLike[str] | Iterable[ValueLike] | Mapping[int, ValueLike],
    start: int = 0,
    field: DifferenceField | None = None,
    *,
    spare: int = 4,
    max_order: int | None = None,
) -> Guess:
    """The recurrence of least order that fits the terms. It is a guess: nothing proves it beyond them.

    Args:
        terms: Exact values: a list, a dict keyed by indices, text with a list or an OEIS b-file, or the `Path` of that.
        start: The index of the first term, unless the terms come with their indices.
        field: A shift or a q-shift. By default the shift in n, and then the q-shift if the terms hold a symbol q.
        spare: How many terms must confirm the recurrence after the others have determined it.
        max_order: The highest order to try, also for multiples of the answer. By default, high orders are tried
            with only a part of many terms.

    Raises:
        NoGuessError: If nothing fits. It tells which orders and degrees are excluded.

    Examples:
        >>> guess([1, 1, 2, 5, 14, 42, 132, 429, 1430, 4862])
        (n + 2)*S - 4*n - 2  # a guess, confirmed by 6 spare terms
    """
    spare = integer_argument(spare, "spare", least=1)
    max_order = None if max_order is None else integer_argument(max_order, "max_order", least=1)
    start, labelled = read_term_list(terms, integer_argument(start, "start"))
    refusals = []
    for own_field, ring, values in fields_for(labelled, field):
        try:
            return _guessed(own_field, Terms(ring, values, start), spare, max_order)
        except NoGuessError as refusal:
            refusals.append(refusal)
    if refusals[1:]:
        refusals[-1].args = (f"in the q-case, {refusals[-1]} With the shift, nothing fits either.",)
    raise refusals[-1]


def _guessed(field: DifferenceField, terms: Terms, spare: int, highest_order: int | None) -> Guess:
    ring = terms.ring
    if len(terms.values) >= spare and not any(terms.values):
        return Guess._from_state(field, ring, [ring.one], len(terms.values), [], {terms.start: ring.zero})
    for reduction in islice(reductions(ring), _MOST_SEARCHES):
        try:
            sample = terms.sample(reduction)
            if [bool(value) for value in sample.values] != [bool(value) for value in terms.values]:
                continue
            degree = least_degree(sample)
            polynomial = None if degree is None else interpolated(terms, degree)
            by_polynomial = 0 if degree is None or polynomial is None else len(terms.values) - degree - 1
            search = OrderSearch(sample, spare, highest_order)
            fit = search.least()
        except Unlucky:
            continue
        confirmed = 0 if fit is None or len(fit.operator) > 2 else search.confirming(fit)
        if polynomial is not None and by_polynomial >= max(spare, confirmed):
            own = ore.primitive([-polynomial.shift(1), polynomial])
            return Guess._from_state(field, ring, own, by_polynomial, [], _initial_values(own, terms))
        if fit is None:
            raise _refusal(search, terms, spare, by_polynomial)
        if (operator := _exact(terms, fit, reduction.prime)) is not None:
            exceptions = [terms.start + j for j in fit.exceptions]
            whole = _fitting_all(operator, exceptions, ring)
            state = field, ring, whole, search.confirming(fit), exceptions, _initial_values(whole, terms)
            return Guess._from_state(*state)
    raise UndecidedError("no prime gave a recurrence that the exact terms confirm")


def _exact(terms: Terms, fit: ModularFit, prime: int) -> ore.Ore | None:
    """None if the fit was due to its prime. A candidate that is right at the end needs no more primes."""
    for operator in candidates(terms, fit, prime):
        size = len(operator)
        end = Terms(terms.ring, terms.values[-size:], terms.start + len(terms.values) - size)
        if not list(end.failures(operator)):
            is_right = size == len(fit.operator) and sorted(terms.failures(operator)) == fit.exceptions
            return operator if is_right else None
    return None


def _fitting_all(operator: ore.Ore, exceptions: list[int], ring: Ring) -> ore.Ore:
    """With a factor that vanishes at each exceptional index."""
    factor = product(((ring.generators[0] - point(ring, n)[0]).numerator for n in exceptions), ring)
    return [c * factor for c in operator]


def _initial_values(operator: ore.Ore, terms: Terms) -> dict[int, Element]:
    order, indices = len(operator) - 1, enumerate(terms.values, terms.start)
    return {n: value for n, value in indices if n < terms.start + order or not value_at(operator[-1], n - order)}


def _refusal(search: OrderSearch, terms: Terms, spare: int, by_polynomial: int) -> NoGuessError:
    # A recurrence has multiples of each higher order and the same degree, so only the corners need be told.
    excluded = {order: degree for order, degree in sorted(search.excluded.items()) if degree >= 0}
    corners = [(r, d) for r, d in excluded.items() if not any(s > r and e >= d for s, e in excluded.items())]
    shown = corners[:: -(-len(corners) // _LISTED_ORDERS) or 1]
    listed = "; ".join(f"order {r} with degree {d}" for r, d in dict([*shown, *corners[-1:]]).items())
    message = f"no recurrence fits the {len(terms.values)} given terms with {spare} to spare. "
    message += f"Excluded are all up to: {listed}." if corners else "No order is excluded."
    if not any(terms.values[-spare:]):
        message += " The terms end in zeros, which confirm nothing."
    elif by_polynomial > (search.nearest[1] if search.nearest else 0):
        degree = len(terms.values) - by_polynomial - 1
        message += f" A polynomial of degree {degree} fits with {by_polynomial} to spare; more terms may confirm it."
    elif search.nearest is not None:
        (_, operator, exceptions), confirming = search.nearest
        size = f"order {len(operator) - 1} and degree {max(c.degree() for c in operator)}"
        if exceptions:
            suspects = f"{terms.start + exceptions[0]} to {terms.start + exceptions[-1] + len(operator) - 1}"
            message += f" One of {size} fails only among the terms {suspects}; one of those may be wrong."
        else:
            message += f" One of {size} fits with {confirming} to spare; more terms may confirm it."
    return NoGuessError(message, excluded)
