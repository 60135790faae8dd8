"""The terms of a recurrence as users receive them, whether or not it has a closed form."""

from __future__ import annotations

import os
from dataclasses import replace
from importlib import import_module
from operator import index as as_index
from typing import TYPE_CHECKING, Any

from hypframe.base.errors import InputError
from hypframe.base.locking import exclusive
from hypframe.base.storing import State, Stored, stored
from hypframe.base.types import EquationsLike, Expr, InitialValuesLike, Symbol
from hypframe.operators.operator import Operator
from hypframe.operators.system import System
from hypframe.reading.equations import Recurrence
from hypframe.recurrences.results.display import sequence_latex
from hypframe.recurrences.results.functions import as_function
from hypframe.recurrences.results.plots import plot_terms
from hypframe.recurrences.unrolling.indexing import Indexing
from hypframe.recurrences.unrolling.preparation import prepared
from hypframe.recurrences.unrolling.sequences import Sequences

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@stored
class RecurrenceSequence(Stored):
    """The sequence that a recurrence and its initial values define. It takes the arguments of `rsolve`.

    Attributes:
        index: The symbol n.

    Examples:
        >>> motzkin = RecurrenceSequence("(n+2)*a(n) = (2n+1)*a(n-1) + 3(n-1)*a(n-2)", init=[1, 1])
        >>> motzkin.terms(7), motzkin.term(100_000).p.bit_length()
        ([1, 1, 2, 4, 9, 21, 51], 158472)
    """

    @exclusive()
    def __init__(
        self,
        f: Operator | System | EquationsLike,
        y: EquationsLike | None = None,
        init: InitialValuesLike | None = None,
    ) -> None:
        problem = prepared(f, y, init)
        if problem.posed is not None and problem.posed.conditions:
            raise InputError("boundary values need the closed form; take the terms from solve_recurrence")
        self._adopt(_with_named_constants(problem.view))

    def _adopt(self, view: Indexing) -> None:
        self._view = view
        self.index: Symbol = view.index

    @property
    def reading(self) -> str:
        """How the input was read: its equations and values in plain notation, the index, and the parameters."""
        return str(self._view.terms.reading)

    def _state(self) -> State:
        return self._view.state()

    @classmethod
    @exclusive()
    def _from_state(cls, *state: Any) -> Any:
        return cls._of(Indexing.from_state(*state))

    @classmethod
    def _of(cls, view: Indexing) -> RecurrenceSequence:
        made = cls.__new__(cls)
        made._adopt(view)
        return made

    def _positions(self, count: int, start: int | None) -> range:
        view = self._view
        try:
            first = view.first if start is None else view.position_of(start if view.powers else as_index(start))
            return range(first, first + as_index(count))
        except TypeError:
            raise InputError("the index of a term and the number of terms are integers") from None

    @exclusive()
    def terms(self, count: int, start: int | None = None) -> list[Expr | Any]:
        """Exact terms, from the first initial value on; tuples for a system.

        For a recurrence in T(n/b), these are the terms at successive powers of b.
        """
        rows = [tuple(map(self._view.own, row)) for row in self._view.terms.values(self._positions(count, start))]
        return [row if len(row) > 1 else row[0] for row in rows]

    def term(self, n: int) -> Expr:
        """One exact term. A far one is reached by binary splitting, without those before it."""
        return self.terms(1, n)[0]

    @exclusive()
    def __call__(self, index: Expr | int) -> Expr:
        """The term at a SymPy index such as k or 2*k + 1, for use in a summand. It evaluates at integers."""
        return as_function(self._view, self)(index)

    @exclusive()
    def plot(self, count: int = 30, start: int | None = None, path: str | os.PathLike[str] | None = None) -> Figure:
        """A matplotlib figure of `count` terms, saved to `path` if that is given."""
        rows = [row if isinstance(row, tuple) else (row,) for row in self.terms(count, start)]
        series = {name: [row[j] for row in rows] for j, name in enumerate(self._names())}
        powers = self._view.powers
        axis = self.index if powers is None else powers.exact_position(self.index)
        return plot_terms(axis, self._positions(count, start), dict(series), path)

    def asymptotics(self, order: int = 4, digits: int = 30) -> Any:
        """Its `Asymptotics`, as from the function `asymptotics`."""
        # That function also takes sums, so it lies in a higher layer.
        return import_module("hypframe.growth.asymptotics").asymptotics(self, order=order, digits=digits)

    def _names(self) -> list[str]:
        return [str(self._view.terms.name(j, self.index)) for j in range(self._view.terms.count)]

    @exclusive()
    def __repr__(self) -> str:
        return f"<the sequence {', '.join(self._names())}, for {self._view.range_from(self._view.first)}>"

    @exclusive()
    def _repr_latex_(self) -> str:
        return sequence_latex(self._view)


def indexing_of(sequence: RecurrenceSequence) -> Indexing:
    return sequence._view


def sequence_at(view: Indexing) -> RecurrenceSequence:
    return RecurrenceSequence._of(view)


def sequence_of(recurrence: Recurrence, like: Indexing) -> RecurrenceSequence:
    return RecurrenceSequence._of(_with_named_constants(replace(like, terms=Sequences(recurrence))))


def _with_named_constants(view: Indexing) -> Indexing:
    if isinstance(view.terms, Sequences):
        view.terms.name_constants()
    return view
