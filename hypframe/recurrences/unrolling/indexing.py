"""The terms of a problem as the caller sees them: in their own symbols, and at their own indices."""

from __future__ import annotations

import dataclasses
from typing import Any

import sympy as sp

from hypframe.base.errors import InputError
from hypframe.base.storing import State
from hypframe.reading.equations import ForcingTerm, Recurrence
from hypframe.reading.initial_values import InitialValue
from hypframe.recurrences.rewriting.assumptions import restored
from hypframe.recurrences.rewriting.halving import PowerIndices
from hypframe.recurrences.rewriting.products import FirstOrderTerms
from hypframe.recurrences.rewriting.stepwise import SteppedTerms
from hypframe.recurrences.unrolling.sequences import Choice, Sequences
from hypframe.symbolic.twins import with_twins


@dataclasses.dataclass
class Indexing:
    """`terms` are in plain symbols, with the `originals` aside, at the positions from `first` on.

    A position is the index, unless the recurrence holds on `powers` only.
    """

    terms: Sequences | FirstOrderTerms | SteppedTerms
    originals: dict[sp.Symbol, sp.Symbol]
    first: int
    powers: PowerIndices | None = None

    @property
    def index(self) -> sp.Symbol:
        return self.originals.get(self.terms.n, self.terms.n)

    def index_at(self, position: int) -> sp.Expr | int:
        return position if self.powers is None else self.own(self.powers.at(position))

    def position_of(self, index: int) -> int:
        position: int | None = index if self.powers is None else self.powers.position(index)
        if position is None or position < self.first:
            raise InputError(f"the sequence is known for {self.range_from(self.first)}, and not at {index}")
        return position

    def range_from(self, position: int) -> str:
        return (
            f"{self.index} >= {position}" if self.powers is None else f"{self.index} = {self.powers.listing(position)}"
        )

    def in_index(self, expr: sp.Expr) -> sp.Expr:
        return expr if self.powers is None else self.powers.in_index(expr, self.terms.n)

    def own(self, expr: sp.Expr) -> sp.Expr:
        """An expression in the index, in the caller's symbols."""
        own: sp.Expr = restored(expr, self.originals, self.terms.n, self.first if self.powers is None else 1)
        return with_twins(own)

    def state(self) -> State:
        is_plain = isinstance(self.terms, Sequences)
        terms = _sequences_state(self.terms) if isinstance(self.terms, Sequences) else _fields(self.terms)
        return is_plain, terms, self.originals, self.first, self.powers and tuple(self.powers)

    @staticmethod
    def from_state(
        is_plain: bool, terms: Any, originals: dict[sp.Symbol, sp.Symbol], first: int, powers: State | None
    ) -> Indexing:
        loaded = (
            _sequences_from(*terms) if is_plain else (SteppedTerms if "lows" in terms else FirstOrderTerms)(**terms)
        )
        return Indexing(loaded, originals, first, PowerIndices(*powers) if powers else None)


def _fields(given: Recurrence | FirstOrderTerms | SteppedTerms) -> dict[str, object]:
    return {field.name: getattr(given, field.name) for field in dataclasses.fields(given)} | {
        "reading": str(given.reading)
    }


def _sequences_state(sequences: Sequences) -> State:
    given = sequences.recurrence
    lists = {"forcing": list(map(tuple, given.forcing)), "initial": list(map(tuple, given.initial))}
    return _fields(given) | lists, sequences.symbols, sequences.choices()


def _sequences_from(fields: dict[str, Any], constants: list[sp.Symbol], choices: list[Choice]) -> Sequences:
    """Nothing is solved again, so the meaning of the constants stays as it was stored."""
    recurrence = Recurrence(**fields)
    recurrence.forcing = [ForcingTerm(*term) for term in recurrence.forcing]
    recurrence.initial = [InitialValue(*value) for value in recurrence.initial]
    sequences = Sequences(recurrence)
    sequences.choose(choices, constants)
    return sequences
