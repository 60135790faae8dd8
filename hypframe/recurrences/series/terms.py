"""The terms of a recurrence as series in ε. They are unrolled exactly, for a general ε, and then expanded."""

from __future__ import annotations

import dataclasses
from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import NamedTuple

import sympy as sp

from hypframe.algebra import Element
from hypframe.algebra.difference.unrolling import KNOWN
from hypframe.algebra.linear.matrices import Row, add_multiple
from hypframe.base.errors import InitialValueError, InputError
from hypframe.reading.equations import Recurrence
from hypframe.reading.series_notation import ORDER_TERM
from hypframe.recurrences.series.coefficients import Expander, require_steady_field
from hypframe.recurrences.series.laurent import laurent_coefficients
from hypframe.recurrences.series.sides import with_constants_in_sides
from hypframe.recurrences.unrolling.constants import Constants
from hypframe.recurrences.unrolling.sequences import Sequences
from hypframe.symbolic.printing import plain

_FARTHEST_TAIL = 64  # orders beyond those asked for, in which a relation is checked

Coefficients = dict[int, Row]  # by powers of ε, as forms in the `atoms` of the sequences


class _Tail(NamedTuple):
    """The part O(ε^power) of an initial value is ε^power times the symbol."""

    symbol: sp.Symbol
    term: sp.Expr
    power: int


class ExpandedSequences(Sequences):
    """`value` and `values` give the series below ε^order, without an order term.

    Attributes:
        given: The recurrence as it was read.
        atoms: The values that the coefficients are made of. None holds ε.
    """

    def __init__(self, recurrence: Recurrence, epsilon: sp.Symbol, order: int) -> None:
        self.given, self.epsilon, self.order = recurrence, epsilon, order
        require_steady_field(recurrence.ring, epsilon)
        recurrence = with_constants_in_sides(recurrence, epsilon)
        self.expander = Expander(recurrence.ring, epsilon)
        self.atoms = Constants(self.expander.base, [])
        self._columns: dict[sp.Expr, int] = {}
        self._tails: list[_Tail] = []
        initial = [
            own._replace(value=self._with_tails(own.value, recurrence.term(own.unknown, own.position)))
            for own in recurrence.initial
        ]
        super().__init__(dataclasses.replace(recurrence, initial=initial))

    def _with_tails(self, value: sp.Expr, term: sp.Expr) -> sp.Expr:
        """An unknown series may stand as a constant: both show first at the same order of any result."""
        tails = {}
        for part in value.atoms(ORDER_TERM):
            base, power = (self.epsilon, sp.S.Zero) if part.args[0] == 1 else part.args[0].as_base_exp()
            if base != self.epsilon or not power.is_Integer:
                raise InputError(f"the order term in {term} must be O({self.epsilon}^k) with an integer k, not {part}")
            self._tails.append(_Tail(sp.Symbol(f"<the rest {len(self._tails)} of {term}>"), term, int(power)))
            tails[part] = self._tails[-1].symbol * base**power
        if any(power.base in tails and power.exp != 1 for power in value.atoms(sp.Pow)):
            raise InputError(f"the order term in {term} must be O({self.epsilon}^k), with the power inside")
        return value.xreplace(tails)

    def _check(self, relation: Row, n: int) -> None:
        """Truncated values need to meet a relation only as far as they are known."""
        parts = self.constants.parts(relation)
        tails = [tail.symbol for tail in self._tails if sp.Tuple(*parts).has(tail.symbol)]
        for order in range(self.order, self.order + _FARTHEST_TAIL) if tails else ():
            coefficients = self._expanded_parts(parts, order)
            if unknown := [power for power, form in coefficients.items() if self.atoms.value(form).has(*tails)]:
                if self.atoms.are_zero([form for power, form in coefficients.items() if power < min(unknown)]):
                    return
                break
        super()._check(relation, n)

    def expanded(self, form: Row) -> Coefficients:
        """The series of a linear form in the terms."""
        self.constants.settle(form)
        return self._expanded_parts(self.constants.parts(form), self.order)

    def _expanded_parts(self, parts: Mapping[sp.Expr, Element], order: int) -> Coefficients:
        totals: Coefficients = defaultdict(dict)
        for atom, factor in parts.items():
            for power, value in laurent_coefficients(
                atom, self.epsilon, order - self.expander.valuation(factor)
            ).items():
                form = self._in_atoms(value)
                for own, c in self.expander.coefficients(factor, order - power).items():
                    add_multiple(totals[power + own], c.unboxed(), form)
        return {power: form for power, form in totals.items() if form}

    def _in_atoms(self, value: sp.Expr) -> Row:
        form: Row = {}
        for atom, c in self.atoms.split_value(value):
            if atom not in self._columns:
                self._columns[atom] = KNOWN + len(self.atoms.values)
                self.atoms.values.append(atom)
            add_multiple(form, c.unboxed(), {self._columns[atom]: c.ring.one.unboxed()} if c else {})
        return form

    def require_long_initial_values(self, expansions: Iterable[Coefficients]) -> None:
        """No coefficient of these may depend on what an initial value leaves out."""
        needed: dict[_Tail, int] = {}
        for power, form in (pair for own in expansions for pair in own.items()) if self._tails else ():
            value = self.atoms.value(form)
            for tail in (tail for tail in self._tails if value.has(tail.symbol)):
                needed[tail] = max(needed.get(tail, 0), self.order - power)
        if needed:
            eps, demands = self.epsilon, []
            for tail, more in sorted(needed.items(), key=lambda item: self._tails.index(item[0])):
                count = f"{more} more order{'s' * (more > 1)}"
                demands.append(f"{tail.term} needs {count}, up to O({plain(eps ** (tail.power + more))})")
            raise InitialValueError(
                f"the initial values are too short for a series up to O({plain(eps**self.order)}): {'; '.join(demands)}"
            )

    def _series(self, coefficients: Coefficients) -> sp.Expr:
        self.require_long_initial_values([coefficients])
        return sp.Add(*(self.atoms.value(form) * self.epsilon**power for power, form in coefficients.items()))

    def _truncated(self, value: sp.Expr) -> sp.Expr:
        parts: dict[sp.Expr, Element] = defaultdict(lambda: self.expander.ring.zero)
        for atom, factor in self.constants.split_value(value):
            parts[atom] += factor
        return self._series(self._expanded_parts({atom: c for atom, c in parts.items() if c}, self.order))

    def value(self, unknown: int, n: int) -> sp.Expr:
        return self._series(self.expanded(self.term(unknown, n))) + self._truncated(self._offset(unknown, n))

    def values(self, positions: range) -> list[list[sp.Expr]]:
        return [[self.value(j, n) for j in range(self.count)] for n in positions]
