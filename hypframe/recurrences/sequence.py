"""The sequences that a recurrence and its initial values define."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import Any

import sympy as sp

from hypframe.algebra import Scalar
from hypframe.algebra.difference.first_order import Equation, first_order
from hypframe.algebra.difference.sequences import first_regular_index, value_at
from hypframe.algebra.difference.transition import advanced
from hypframe.algebra.difference.unrolling import KNOWN, Known, Unrolling
from hypframe.algebra.linear import matrices as linear
from hypframe.algebra.linear.matrices import ONE, Echelon, Row, add_multiple, echelon
from hypframe.base.errors import InitialValueError
from hypframe.base.limits import require_within
from hypframe.reading.atoms import gamma_factors
from hypframe.reading.equations import ForcingTerm, Recurrence
from hypframe.recurrences.constants import Constants
from hypframe.recurrences.spelling import Sample
from hypframe.recurrences.zero_test import decide_zero, with_real_arguments
from hypframe.symbolic.printing import plain
from hypframe.symbolic.values import index_symbol, to_expr

_FARTHEST_UNROLLED = 100

# Σ weight·term = Σ factor·value, where a term is (sequence, position) and a value is in SymPy.
Choice = tuple[dict[tuple[int, int], Scalar], list[tuple[Scalar, Any]]]


def _unchecked(relation: Row, n: int) -> None:
    """For a second unrolling of values that the first has checked."""


class Sequences:
    """Their terms from `first` on, and a first-order system that they satisfy from `regular` on.

    Each forcing term is one more sequence, with its own recurrence of order 1.
    """

    def __init__(self, recurrence: Recurrence) -> None:
        self.recurrence = recurrence
        ring, count = recurrence.ring, len(recurrence.unknowns)
        own = [{(j, 1): ring.one, (j, 0): -term.ratio} for j, term in enumerate(recurrence.forcing, count)]
        self._equations = recurrence.equations + own
        self.system = system = first_order(self._equations, recurrence.unknowns + [""] * len(own), ring)
        self.first = min((position for _, position, _ in recurrence.initial), default=0)
        poles = [c.denominator for equation in self._equations for c in equation.values()]
        singular = [*poles, *(part for divisor in system.divisors for part in (divisor.numerator, divisor.denominator))]
        self._breaks = {j: self._breaks_of(term) for j, term in enumerate(recurrence.forcing, count)}
        last_break = max((n + 1 for breaks in self._breaks.values() for n in breaks), default=self.first)
        self._begins = self._first_instances()
        settled = first_regular_index(singular, max(last_break, *self._begins))
        if not recurrence.initial:
            self.first = settled = first_regular_index(self._backward_poles(), settled)
        self.regular = settled + system.lag
        self._known = [Known(j, position, with_real_arguments(value)) for j, position, value in recurrence.initial]
        self._undefined: set[tuple[int, int]] = set()
        for j, term in enumerate(recurrence.forcing, count):
            self._start_stretches(j, term)
        self.constants = Constants(ring, (known.value for known in self._known), self._generic)
        self._terms = Unrolling(self._equations, self._count, self.first, self._known, self._check, self._holds)
        self._terms.extend(self._end)

    @property
    def floor(self) -> int:
        """The first index of an answer. A general solution starts past all singularities."""
        return self.first if self.recurrence.initial else self.regular

    @property
    def _count(self) -> int:
        return len(self.recurrence.unknowns) + len(self.recurrence.forcing)

    @property
    def _generic(self) -> set[Any]:
        """binomial(n, m) is carried as binomial(0, m) times its ratios, which must not vanish for a positive m."""
        return {s for known in self._known[len(self.recurrence.initial) :] for s in known.value.free_symbols}

    @property
    def _end(self) -> int:
        """An index past all singular steps and given values."""
        return max([self.regular, *(position for _, position, _ in self._known)]) + self.system.lag + 1

    def term(self, sequence: int, position: int) -> Row:
        self._terms.extend(position + self.system.lag + 1)
        return self._terms.term(sequence, position)

    def state(self, position: int) -> list[Row]:
        return [self.term(sequence, position + steps) for sequence, steps in self.system.state]

    def values(self, positions: range) -> list[list[Any]]:
        """The unknowns at each position, in SymPy, with the right-hand sides evaluated as they were given."""
        unknowns, constants = range(len(self.recurrence.unknowns)), self.constants
        is_plain = not (positions and self._generic and any(self.samples()))
        if is_plain and positions.start > self._end + _FARTHEST_UNROLLED:
            return self._far_values(positions)
        rows = [[constants.value(self.term(j, n)) for j in unknowns] for n in positions]
        if is_plain:
            return rows
        end = max(positions.stop + self.system.lag, self._end)
        known = self._known[: len(self.recurrence.initial)]
        for j, term in enumerate(self.recurrence.forcing, len(unknowns)):
            forcing = (Known(j, n, self._forcing_value(term, n)) for n in range(self.first, end))
            known += [entry for entry in forcing if entry.value is not None]
        direct = Unrolling(self.recurrence.equations, self._count, self.first, known, _unchecked, self._holds)
        direct.extend(end)

        def value(column: int) -> Any:
            return known[column - KNOWN].value if column >= KNOWN else constants.value({column: ONE})

        forms = [[direct.term(j, n) for j in unknowns] for n in positions]
        return [[sp.Add(*(to_expr(c) * value(column) for column, c in form.items())) for form in row] for row in forms]

    def _far_values(self, positions: range) -> list[list[Any]]:
        """The state has one column for each SymPy atom, and is carried past the terms in between."""
        ring, system, position = self.recurrence.ring, self.system, self._end
        forms = self.state(position)
        for form in forms:
            self.constants.settle(form)
        parts = [self.constants.parts(form) for form in forms]
        atoms = list(dict.fromkeys(atom for part in parts for atom in part))
        state = [{atoms.index(atom): value for atom, value in part.items()} for part in parts]
        readout, rows = system.readout[: len(self.recurrence.unknowns)], []
        whole = [{j: ring.one} for j in range(len(state))]
        for n in positions:
            if n + 1 < positions.stop:
                state, position = advanced(system.matrix, ring, position, n, state, whole), n
            values = advanced(system.matrix, ring, position, n, state, readout)
            rows.append([sp.Add(*(atoms[j] * to_expr(c) for j, c in row.items())) for row in values])
        return rows

    @cached_property
    def starting_terms(self) -> list[tuple[int, int]]:
        """The (sequence, position) of the terms that determine the others, where no coefficient vanishes."""
        far = self.regular - self.first
        equations = [{key: c.shift(far) for key, c in equation.items()} for equation in self._equations]

        def holds(equation: int, n: int) -> bool:
            return equation >= len(self._begins) or n >= self._begins[equation]

        return self._free_without_initial_values(equations, [Known(j, self.first, None) for j in self._breaks], holds)

    @cached_property
    def open_terms(self) -> list[tuple[int, int]]:
        """The (sequence, position) of the further terms that singular steps leave free, given or not."""
        forcing = self._known[len(self.recurrence.initial) :]
        free = self._free_without_initial_values(self._equations, forcing, self._holds)
        return [term for term in free if term not in self.starting_terms]

    def _free_without_initial_values(
        self, equations: Sequence[Equation], forcing: Sequence[Known], holds: Callable[[int, int], bool]
    ) -> list[tuple[int, int]]:
        terms = Unrolling(equations, self._count, self.first, forcing, _unchecked, holds)
        terms.extend(self._end)
        return terms.free_terms(self._end)

    def freedom(self) -> int:
        """The dimension that the starting terms keep, whatever values the open terms are given."""
        starting, opened = ([self.term(*term) for term in terms] for terms in (self.starting_terms, self.open_terms))
        return len(echelon(starting + opened, KNOWN)) - len(echelon(opened, KNOWN))

    def annul(self, forms: Sequence[Row]) -> bool:
        """Give the open terms values at which all these forms vanish, if there are any."""
        solved = Echelon(KNOWN)
        rests = [rest for form in forms if (rest := solved.add(form)) is not None]
        remaining = echelon((solved.reduce(self.term(*term)) for term in self.starting_terms), KNOWN)
        if len(remaining) < self.freedom() or not self.constants.are_zero(rests):
            return False
        for row in solved.basis():
            self._terms.impose(row)
        return True

    def choices(self) -> list[Choice]:
        """The values that free terms have been given, in a form that depends on no inner numbering."""
        return [
            ({self._terms.term_at(column): c for column, c in form.items()}, value)
            for form, value in self.constants.choices()
        ]

    def choose(self, choices: Sequence[Choice], symbols: Sequence[Any]) -> None:
        """The inverse of `choices`. The symbols are the free constants in them."""
        self.constants.adopt_symbols(symbols)
        for weights, value in choices:
            form: Row = {}
            for term, weight in weights.items():
                add_multiple(form, ONE * weight, self.term(*term))
            self.constants.assign(form, sp.Add(*(to_expr(factor) * part for factor, part in value)))

    def samples(self) -> Iterator[Sample]:
        """The values of forcing terms that the ring does not hold, such as binomial(0, m)."""
        count = len(self.recurrence.unknowns)
        for sequence, (_, position, value) in {known.sequence: known for known in self._known}.items():
            parts = self.constants.split_value(value) if sequence >= count else []
            if len(parts) == 1 and parts[0][0] != 1:
                term, earliest = self.recurrence.forcing[sequence - count], position
                while (
                    earliest > position - 3
                    and value_at(1 / term.ratio, earliest - 1)
                    and self._follows(term, earliest - 1)
                ):
                    earliest -= 1
                yield Sample(term, position, *parts[0], earliest)

    def _first_instances(self) -> list[int]:
        """Where each equation starts to hold. As typed, they all start at one n.

        At a negative n, a sequence that starts at 0 or later is extended, but never checked.
        """
        recurrence, begins = self.recurrence, []
        given = {(sequence, position) for sequence, position, _ in recurrence.initial}
        for equation, lowest in zip(recurrence.equations, recurrence.lowest, strict=True):
            begin = self.first + (lowest - min(recurrence.lowest) if given else 0)
            terms = [(j, k) for j, k in equation if j < len(recurrence.unknowns)]
            while begin < lowest and self.first >= 0 and all((j, begin + k) in given for j, k in terms):
                begin += 1
            begins.append(begin)
        return begins

    def _backward_poles(self) -> list[Any]:
        """Beyond these no solution of the homogeneous recurrence dies, so a basis stays one."""
        count, ring = len(self.recurrence.unknowns), self.recurrence.ring
        own = [index for index, (sequence, _) in enumerate(self.system.state) if sequence < count]
        block = [{own.index(j): c for j, c in self.system.matrix[i].items() if j in own} for i in own]
        return [entry.denominator for row in linear.inverse(block, ring) or () for entry in row.values()]

    def _forcing_value(self, term: ForcingTerm, n: int) -> Any:
        value = term.expr.subs(index_symbol(self.recurrence.ring), n).doit()
        return None if value.has(sp.nan, sp.zoo, sp.oo, -sp.oo) else value

    def _breaks_of(self, term: ForcingTerm) -> list[int]:
        """The n at which h(n + 1) = ratio·h(n) fails. That takes a pole of the ratio or of a Gamma function."""
        n = index_symbol(self.recurrence.ring)
        # A term without a value can gain one at a zero of its ratio, as (q; q)_(n-1) does.
        is_undefined = self._forcing_value(term, self.first) is None
        singular = [term.ratio.denominator, *([term.ratio.numerator] if is_undefined else [])]
        suspects = set(range(self.first, first_regular_index(singular, self.first)))
        for atom in term.expr.atoms(sp.Function):
            for argument, _ in gamma_factors(atom):
                if argument.has(n) and argument.subs(n, 0).is_Integer:
                    crossing = int(sp.floor(-argument.subs(n, 0) / argument.diff(n)))
                    require_within("dispersion", crossing - self.first, f"the index at which {atom} changes its form")
                    suspects |= {k for k in range(crossing - 1, crossing + 2) if k >= self.first}

        return [k for k in sorted(suspects) if not self._follows(term, k)]

    def _follows(self, term: ForcingTerm, n: int) -> bool:
        """Whether h(n + 1) = ratio(n)·h(n)."""
        now, then, ratio = self._forcing_value(term, n), self._forcing_value(term, n + 1), value_at(term.ratio, n)
        if now is None or then is None or ratio is None:
            return False
        return bool(decide_zero(then - to_expr(ratio) * now))

    def _start_stretches(self, sequence: int, term: ForcingTerm) -> None:
        """Give the forcing term its value after each break."""
        starts = [self.first, *(n + 1 for n in self._breaks[sequence] if n >= self.first)]
        for start, end in zip(starts, [*starts[1:], None], strict=True):
            if (value := self._forcing_value(term, start)) is not None:
                self._known.append(Known(sequence, start, value))
            elif end is None:
                raise InitialValueError(f"the right-hand side {term.expr} has no value from the index {start} on")
            else:
                self._undefined |= {(sequence, n) for n in range(start, end)}

    def _holds(self, equation: int, n: int) -> bool:
        own = equation - len(self.recurrence.equations)
        if own >= 0:
            return n not in self._breaks[len(self.recurrence.unknowns) + own]
        is_defined = not any((j, n) in self._undefined for j, _ in self._equations[equation])
        return is_defined and n >= self._begins[equation]

    def _check(self, relation: Row, n: int) -> None:
        if not self.constants.are_zero([relation]):
            used = [self._known[column - KNOWN] for column in sorted(relation)]
            given = [
                f"{self.recurrence.term(j, k)} = {plain(value)}"
                for j, k, value in used
                if j < len(self.recurrence.unknowns)
            ]
            subject = (
                f"the initial values {', '.join(given)} contradict" if given else "the right-hand side contradicts"
            )
            raise InitialValueError(f"{subject} the recurrence near the index {n}")
