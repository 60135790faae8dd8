"""What all sums have once a recurrence is known for them: their values, and the proof that no closed form exists."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from functools import cached_property, reduce

import sympy as sp

from hypframe.algebra import Element
from hypframe.algebra.difference.annihilators import Annihilator
from hypframe.algebra.difference.first_order import Equation
from hypframe.algebra.difference.unrolling import Known
from hypframe.algebra.linear.matrices import dot
from hypframe.base.errors import NoClosedFormError, UndecidedError
from hypframe.base.names import fresh_name
from hypframe.forms.constants.zero_test import decide_zero
from hypframe.forms.exact.form import Form
from hypframe.reading.equations import Recurrence
from hypframe.reading.initial_values import InitialValue
from hypframe.recurrences.closing.no_closed_form import denial_of, with_closed_part
from hypframe.recurrences.minimal import least_annihilator
from hypframe.recurrences.unrolling.indexing import Indexing
from hypframe.recurrences.unrolling.sequences import Sequences
from hypframe.sums.summands.plane import Axis
from hypframe.sums.telescoper import operator_on
from hypframe.symbolic.values import to_expr

_LONGEST_SHOWN = 60  # terms in the coefficients of a recurrence in a message
Constants = dict[sp.Expr, sp.Expr]  # what stands for each constant


class SumSequence(ABC):
    """Each value is a sum of exact parts, times constants that the ring does not hold."""

    n: sp.Symbol
    axis: Axis

    @cached_property
    @abstractmethod
    def annihilator(self) -> Annihilator: ...

    @property
    @abstractmethod
    def start(self) -> int:
        """The n from which its derivation holds."""

    @property
    @abstractmethod
    def period(self) -> int:
        """That of the residue classes on which it has recurrences of a lower order."""

    @abstractmethod
    def closed(self) -> Form | None:
        """None if it is proved that there is no closed form."""

    @abstractmethod
    def least_axis(self, values: Iterable[Element]) -> Axis:
        """The least field in n that holds the values."""

    @abstractmethod
    def _parts(self, n: int) -> dict[sp.Expr, Element] | None:
        """The part of each constant; None if the sum has no value."""

    def value(self, n: int) -> sp.Expr | None:
        """In SymPy; None if the sum has none."""
        return None if self._parts(n) is None else self._written(n, {})

    def denial(self, originals: dict[sp.Symbol, sp.Symbol]) -> NoClosedFormError:
        """The error for a sum that is known to have no closed form."""
        constants = self._constants_in(self._determining)
        if any(decide_zero(constant) is not False for constant in constants):
            raise UndecidedError(f"the sum has no closed form unless {' or '.join(map(str, constants))} is zero")
        least = self.least
        recurrence = self._scalar(least)
        sequences = Sequences(recurrence)
        error, _ = with_closed_part(recurrence, Indexing(sequences, originals, sequences.floor))
        error.recurrence = operator_on(self.least_axis(least.operator), least.operator, originals)
        is_short = sum(c.size() for c in least.operator) <= _LONGEST_SHOWN
        shown = f": {error.recurrence}" if is_short else ", and is this error's .recurrence"
        error.args = (f"this sum {denial_of(recurrence)}. Its least recurrence has the order {least.order}{shown}",)
        return error

    def _scalar(self, annihilator: Annihilator, constants: Constants | None = None) -> Recurrence:
        """One homogeneous equation, from the least index at which direct sums confirm it."""
        indices, start = self._known_indices(annihilator.determined_from() + 1), annihilator.start
        while start > indices.start and self._satisfies(annihilator, start - 1):
            start -= 1
        equation = {(0, i): c for i, c in enumerate(annihilator.operator) if c}
        initial = [InitialValue(0, n, self._written(n, constants or {})) for n in indices]
        return self._recurrence([(equation, start)], initial)

    def _recurrence(self, equations: Sequence[tuple[Equation, int]], initial: list[InitialValue]) -> Recurrence:
        """Each equation holds from the index beside it. The first unknown is the sum, and the others are hidden."""
        count, name = len(equations), fresh_name("S", self.axis.ring.variables + self.axis.ring.parameters)
        names = [name, *(f"{name}_{j}" for j in range(1, count))]
        rows, begins = [row for row, _ in equations], {index: start for index, (_, start) in enumerate(equations)}
        return Recurrence(*self.axis, names, rows, [0] * count, [], initial, {}, begins, hidden=count - 1)

    def _known_indices(self, end: int) -> range:
        """Those below `end` that follow the last one at which the sum has no value."""
        return range(1 + max((n for n in range(end) if self._parts(n) is None), default=-1), end)

    @property
    def _determining(self) -> range:
        return range(self.annihilator.start, self.annihilator.determined_from() + 1)

    def _constants_in(self, indices: range) -> list[sp.Expr]:
        return list(dict.fromkeys(constant for n in indices for constant in self._parts(n) or {}))

    def _part(self, n: int, constant: sp.Expr) -> Element:
        return self.axis((self._parts(n) or {}).get(constant, self.axis.ring.zero))

    @cached_property
    def least(self) -> Annihilator:
        """Over the least field that holds the annihilator. Different constants count as independent."""
        whole = self.annihilator
        axis, found = self.least_axis(whole.operator), []
        for constant in self._constants_in(self._determining):
            known = [Known(0, n, axis(self._part(n, constant))) for n in self._determining]
            operator, start = least_annihilator(axis.field, [axis(c) for c in whole.operator], known)
            found.append(Annihilator([self.axis(c) for c in operator], start))
        return reduce(Annihilator.plus, found or [Annihilator([self.axis.ring.one], whole.start)])

    def _satisfies(self, annihilator: Annihilator, n: int) -> bool:
        coefficients, window = dict(enumerate(annihilator.at(n))), range(n, n + annihilator.order + 1)
        columns = ([self._part(index, constant) for index in window] for constant in self._constants_in(window))
        return not any(dot(coefficients, column, self.axis.ring) for column in columns)

    def _written(self, n: int, constants: Constants) -> sp.Expr:
        """At an index at which the sum has a value."""
        parts = self._parts(n)
        assert parts is not None
        return sp.Add(*(constants.get(c, c) * to_expr(part, factored=False) for c, part in parts.items()))
