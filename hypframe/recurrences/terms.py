"""The terms of a recurrence as users receive them, whether or not it has a closed form."""

from __future__ import annotations

import os
from operator import index as as_index
from typing import TYPE_CHECKING, Any

from hypframe.base.errors import InputError
from hypframe.base.locking import exclusive
from hypframe.base.storing import State, Stored, stored
from hypframe.base.types import EquationsLike, Expr, InitialValuesLike, Symbol
from hypframe.operators.operator import Operator
from hypframe.reading.equations import ForcingTerm, Recurrence
from hypframe.reading.initial_values import InitialValue
from hypframe.recurrences.assumptions import read_plainly, restored
from hypframe.recurrences.sequence import Sequences
from hypframe.recurrences.term_plots import plot_terms
from hypframe.symbolic.values import index_symbol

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
        self, f: Operator | EquationsLike, y: EquationsLike | None = None, init: InitialValuesLike | None = None
    ) -> None:
        recurrence, originals = read_plainly(f, y, init)
        self._adopt(Sequences(recurrence), originals)

    def _adopt(self, sequences: Sequences, originals: dict[Any, Any], first: int | None = None) -> None:
        self._sequences, self._originals = sequences, originals
        self._first = sequences.floor if first is None else first
        self._n = index_symbol(sequences.recurrence.ring)
        self.index: Symbol = originals.get(self._n, self._n)

    def _state(self) -> State:
        sequences = self._sequences
        return recurrence_state(sequences.recurrence), self._originals, sequences.constants.symbols, sequences.choices()

    @classmethod
    @exclusive()
    def _from_state(cls, *state: Any) -> Any:
        given, originals, constants, choices = state
        return cls._of(sequences_from_state(given, constants, choices), originals)

    @classmethod
    def _of(cls, sequences: Sequences, originals: dict[Any, Any]) -> RecurrenceSequence:
        made = cls.__new__(cls)
        made._adopt(sequences, originals)
        return made

    @exclusive()
    def terms(self, count: int, start: int | None = None) -> list[Expr]:
        """Exact terms, from the first initial value on; tuples for a system."""
        try:
            first = self._first if start is None else as_index(start)
            indices = range(first, first + as_index(count))
        except TypeError:
            raise InputError("the index of a term and the number of terms are integers") from None
        if first < self._first:
            raise InputError(f"the sequence starts at the index {self._first}, not at {first}")
        rows = [
            tuple(restored(value, self._originals, self._n, self._first) for value in row)
            for row in self._sequences.values(indices)
        ]
        return [row if len(row) > 1 else row[0] for row in rows]

    def term(self, n: int) -> Expr:
        """One exact term. A far one is reached by binary splitting, without those before it."""
        return self.terms(1, n)[0]

    @exclusive()
    def plot(self, count: int = 30, start: int | None = None, path: str | os.PathLike[str] | None = None) -> Figure:
        """A matplotlib figure of `count` terms, saved to `path` if that is given."""
        recurrence, first = self._sequences.recurrence, self._first if start is None else start
        rows = [row if isinstance(row, tuple) else (row,) for row in self.terms(count, start)]
        series = {
            str(recurrence.term(j, self.index)): [row[j] for row in rows] for j in range(len(recurrence.unknowns))
        }
        figure: Figure = plot_terms(self.index, range(first, first + count), dict(series), path)
        return figure

    @exclusive()
    def __repr__(self) -> str:
        recurrence = self._sequences.recurrence
        names = ", ".join(str(recurrence.term(j, self.index)) for j in range(len(recurrence.unknowns)))
        return f"<the sequence {names}, for {self.index} >= {self._first}>"


def sequence_of(recurrence: Recurrence, originals: dict[Any, Any]) -> RecurrenceSequence:
    return RecurrenceSequence._of(Sequences(recurrence), originals)


def recurrence_state(given: Recurrence) -> State:
    return (
        *(given.field, given.ring, given.unknowns, given.equations, given.lowest),
        *([tuple(item) for item in items] for items in (given.forcing, given.initial)),
        given.functions,
    )


def sequences_from_state(given: State, constants: list[Any], choices: list[Any]) -> Sequences:
    """Nothing is solved again, so the meaning of the constants stays as it was stored."""
    recurrence = Recurrence(*given)
    recurrence.forcing = [ForcingTerm(*term) for term in recurrence.forcing]
    recurrence.initial = [InitialValue(*value) for value in recurrence.initial]
    sequences = Sequences(recurrence)
    sequences.choose(choices, constants)
    return sequences
