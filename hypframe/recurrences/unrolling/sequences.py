"""The sequences that a recurrence and its initial values define."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import product

import sympy as sp

from hypframe.algebra import Element, Scalar
from hypframe.algebra.difference.first_order import Equation, FirstOrder, first_order, sequence_orders
from hypframe.algebra.difference.sequences import first_regular_index, require_values
from hypframe.algebra.difference.transition import advanced
from hypframe.algebra.difference.unrolling import KNOWN, Known, Unrolling
from hypframe.algebra.linear import matrices as linear
from hypframe.algebra.linear.matrices import ONE, Echelon, Row, add_multiple, echelon
from hypframe.base.errors import InitialValueError, UndecidedError
from hypframe.base.limits import require_within
from hypframe.forms.constants.zero_test import with_real_arguments
from hypframe.reading.equations import Recurrence
from hypframe.recurrences.unrolling.constants import Constants
from hypframe.recurrences.unrolling.forcing import Forcing
from hypframe.symbolic.finite_values import finite_value
from hypframe.symbolic.printing import plain
from hypframe.symbolic.values import index_symbol, to_expr

_FARTHEST_UNROLLED = 100

# Σ weight·term = Σ factor·value, where a term is (sequence, position) and a value is in SymPy.
Choice = tuple[dict[tuple[int, int], Scalar], list[tuple[Scalar, sp.Expr]]]


def _unchecked(relation: Row, n: int) -> None:
    """For a second unrolling of values that the first has checked."""


class Sequences:
    """Their terms from `first` on, and a first-order system that they satisfy from `regular` on.

    Each forcing term is one more sequence. The first `count` are the caller's.
    """

    def __init__(self, recurrence: Recurrence) -> None:
        self.recurrence, self.reading = recurrence, recurrence.reading
        self.n, self.count = index_symbol(recurrence.ring), recurrence.shown
        ranges = (begin + recurrence.lowest[index] for index, begin in recurrence.begins.items())
        self.first = min((position for _, position, _ in recurrence.initial), default=min(ranges, default=0))
        self.forcing = Forcing(recurrence, self.first)
        self._equations = recurrence.equations + self.forcing.equations()
        self.system = system = self.system_with(opaque_ratio=1)
        poles = [c.denominator for equation in self._equations for c in equation.values()]
        singular = [*poles, *(part for divisor in system.divisors for part in (divisor.numerator, divisor.denominator))]
        self._begins = self._first_instances()
        exact = [] if recurrence.exact_from is None else [recurrence.exact_from + k for k in recurrence.lowest]
        settled = first_regular_index(singular, max(self.forcing.settled, *self._begins, *exact))
        if not recurrence.initial:
            self.first = settled = first_regular_index(self._backward_poles(), settled)
        elif exact and any(begin < least for begin, least in zip(self._begins, exact, strict=True)):
            raise UndecidedError(
                f"a product or a sum in the coefficients is irregular before {self.n} = {recurrence.exact_from}; "
                "start later"
            )
        require_values(recurrence.ring, max(self.first, min(self._begins)))
        self.regular = settled + system.lag
        self._known = [Known(j, position, with_real_arguments(value)) for j, position, value in recurrence.initial]
        self._known += [*self._zeros(), *self.forcing.starts(self.first)]
        self.constants = Constants(recurrence.ring, (known.value for known in self._known), self._generic)
        self.constants.reserve(symbol for term in recurrence.forcing for symbol in term.expr.free_symbols)
        self._terms = Unrolling(self._equations, self._count, self.first, self._known, self._check, self._holds)
        self._given_up_to = self.first
        self._extend(self._end)

    def system_with(self, opaque_ratio: int) -> FirstOrder:
        recurrence, own = self.recurrence, self.forcing.equations(opaque_ratio)
        return first_order(recurrence.equations + own, recurrence.unknowns + [""] * len(own), recurrence.ring)

    @property
    def symbols(self) -> list[sp.Symbol]:
        """The free constants that have a name so far."""
        return self.constants.symbols

    def name(self, unknown: int, index: sp.Expr | int) -> sp.Expr:
        name: sp.Expr = self.recurrence.term(unknown, index)
        return name

    def fix(self, values: Mapping[sp.Symbol, sp.Expr]) -> None:
        """Give free constants their values."""
        self.constants.substitute(values)
        self.constants.symbols = [symbol for symbol in self.symbols if symbol not in values]

    def name_constants(self) -> None:
        """Make the earliest free terms the constants."""
        for n in range(self.floor, self._end + max(steps for _, steps in self.system.state or [(0, 0)])):
            for j in range(self.count):
                self.constants.settle(self.term(j, n))

    @property
    def floor(self) -> int:
        """The first index of an answer. A general solution starts past all singularities."""
        shown = [position for j, position, _ in self.recurrence.initial if j < self.count]
        return min(shown, default=max((position for _, position, _ in self.recurrence.initial), default=self.regular))

    @property
    def _count(self) -> int:
        return len(self.recurrence.unknowns) + len(self.recurrence.forcing)

    @property
    def _generic(self) -> set[sp.Symbol]:
        """binomial(n, m) is carried as binomial(0, m) times its ratios, which must not vanish for a positive m."""
        return {s for known in self._known[len(self.recurrence.initial) :] for s in known.value.free_symbols}

    @property
    def _end(self) -> int:
        """An index past all singular steps and given values."""
        return max([self.regular, *(position for _, position, _ in self._known)]) + self.system.lag + 1

    def term(self, sequence: int, position: int) -> Row:
        self._extend(position + self.system.lag + 1)
        return self._terms.term(sequence, position)

    def _extend(self, end: int) -> None:
        """An opaque right-hand side gets its values as they are needed."""
        if self.forcing.opaque:
            require_within("dispersion", end - self.first, "the distance from the initial values")
            for n, j in product(range(self._given_up_to, end), self.forcing.opaque):
                if (value := self.forcing.value(j, n)) is not None:
                    self._terms.give(j, n, len(self.constants.values))
                    self.constants.values.append(value)
            self._given_up_to = max(self._given_up_to, end)
        self._terms.extend(end)

    def _zeros(self) -> Iterator[Known]:
        """A part that lives on one residue class vanishes on the others, also past each singular step."""
        end = self.regular + max(sequence_orders(self._equations, self._count))
        for j, (period, residue) in self.recurrence.classes.items():
            yield from (Known(j, n, sp.S.Zero) for n in range(self.first, end) if n % period != residue)

    def value(self, unknown: int, n: int) -> sp.Expr:
        return self.constants.value(self.term(unknown, n)) + self._offset(unknown, n)

    def _offset(self, unknown: int, n: int) -> sp.Expr:
        offset = self.recurrence.offsets.get(unknown)
        return sp.S.Zero if offset is None else finite_value(offset, self.n, n) or sp.S.Zero

    def state(self, position: int) -> list[Row]:
        return [self.term(sequence, position + steps) for sequence, steps in self.system.state]

    def values(self, positions: range) -> list[list[sp.Expr]]:
        """The unknowns at each position, in SymPy, with the right-hand sides evaluated as they were given."""
        unknowns, constants = range(self.count), self.constants
        is_plain = not (positions and self._generic and self.has_symbolic_forcing) or bool(self.forcing.opaque)
        if is_plain and positions.start > self._end + _FARTHEST_UNROLLED and not self.forcing.opaque:
            return self._far_values(positions)
        rows = [[self.value(j, n) for j in unknowns] for n in positions]
        if is_plain:
            return rows
        end = max(positions.stop + self.system.lag, self._end)
        known = [known for known in self._known if known.sequence not in self.forcing.terms]
        for j in self.forcing.terms:
            forcing = (Known(j, n, self.forcing.value(j, n)) for n in range(self.first, end))
            known += [entry for entry in forcing if entry.value is not None]
        direct = Unrolling(self.recurrence.equations, self._count, self.first, known, _unchecked, self._holds)
        direct.extend(end)

        def value(column: int) -> sp.Expr:
            return known[column - KNOWN].value if column >= KNOWN else constants.value({column: ONE})

        forms = [[direct.term(j, n) for j in unknowns] for n in positions]
        return [[sp.Add(*(to_expr(c) * value(column) for column, c in form.items())) for form in row] for row in forms]

    def _far_values(self, positions: range) -> list[list[sp.Expr]]:
        """The state has one column for each SymPy atom, and is carried past the terms in between."""
        ring, system, position = self.recurrence.ring, self.system, self._end
        forms = self.state(position)
        for form in forms:
            self.constants.settle(form)
        parts = [self.constants.parts(form) for form in forms]
        atoms = list(dict.fromkeys(atom for part in parts for atom in part))
        state = [{atoms.index(atom): value for atom, value in part.items()} for part in parts]
        readout, rows = system.readout[: self.count], []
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

        return self._free_without_initial_values(
            equations, [Known(j, self.first, None) for j in self.forcing.terms], holds
        )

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
        return [term for term in terms.free_terms(self._end) if term[0] not in self.forcing.opaque]

    def freedom(self) -> int:
        """The dimension that the starting terms keep, whatever values the open terms are given."""
        starting, opened = ([self.term(*term) for term in terms] for terms in (self.starting_terms, self.open_terms))
        return len(echelon(starting + opened, KNOWN)) - len(echelon(opened, KNOWN))

    def annul(self, forms: Sequence[Row], spends_all: bool = False) -> bool:
        """Give the open terms, or all free ones, values at which all these forms vanish, if there are any."""
        solved = Echelon(KNOWN)
        rests = [rest for form in forms if (rest := solved.add(form)) is not None]
        remaining = echelon((solved.reduce(self.term(*term)) for term in self.starting_terms), KNOWN)
        if (not spends_all and len(remaining) < self.freedom()) or not self.constants.are_zero(rests):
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

    def choose(self, choices: Sequence[Choice], symbols: Sequence[sp.Symbol]) -> None:
        """The inverse of `choices`. The symbols are the free constants in them."""
        self.constants.adopt_symbols(symbols)
        for weights, value in choices:
            form: Row = {}
            for term, weight in weights.items():
                add_multiple(form, ONE * weight, self.term(*term))
            self.constants.assign(form, sp.Add(*(to_expr(factor) * part for factor, part in value)))

    @cached_property
    def has_symbolic_forcing(self) -> bool:
        """Whether a hypergeometric forcing term has a value that the ring does not hold, such as binomial(0, m)."""
        values = {known.sequence: known.value for known in self._known}
        return any(
            [atom != 1 for atom, _ in self.constants.split_value(values[j])] == [True]
            for j, term in self.forcing.terms.items()
            if j in values and term.ratio and not term.others and term.settled is None and term.expr.has(self.n)
        )

    def _first_instances(self) -> list[int]:
        """Where each equation starts to hold. As typed, those without a range all start at one n.

        At a negative n, a sequence that starts at 0 or later is extended, but never checked.
        """
        recurrence, begins = self.recurrence, []
        given = {(sequence, position) for sequence, position, _ in recurrence.initial}
        common = min((k for index, k in enumerate(recurrence.lowest) if index not in recurrence.begins), default=0)
        for index, (equation, lowest) in enumerate(zip(recurrence.equations, recurrence.lowest, strict=True)):
            if index in recurrence.begins:
                begins.append(max(self.first, recurrence.begins[index] + lowest))
                continue
            begin = self.first + (lowest - common if given else 0)
            terms = [(j, k) for j, k in equation if j < len(recurrence.unknowns)]
            while begin < lowest and self.first >= 0 and all((j, begin + k) in given for j, k in terms):
                begin += 1
            begins.append(begin)
        return begins

    def _backward_poles(self) -> list[Element]:
        """Beyond these no solution of the homogeneous recurrence dies, so a basis stays one."""
        count, ring = len(self.recurrence.unknowns), self.recurrence.ring
        own = [index for index, (sequence, _) in enumerate(self.system.state) if sequence < count]
        block = [{own.index(j): c for j, c in self.system.matrix[i].items() if j in own} for i in own]
        return [entry.denominator for row in linear.inverse(block, ring) or () for entry in row.values()]

    def _holds(self, equation: int, n: int) -> bool:
        own = equation - len(self.recurrence.equations)
        if own >= 0:
            return self.forcing.holds(len(self.recurrence.unknowns) + own, n)
        return n >= self._begins[equation] and all(self.forcing.is_defined(j, n) for j, _ in self._equations[equation])

    def _check(self, relation: Row, n: int) -> None:
        if not self.constants.are_zero([relation]):
            used = [self._known[column - KNOWN] for column in sorted(relation) if column - KNOWN < len(self._known)]
            given = [f"{self.recurrence.term(j, k)} = {plain(value)}" for j, k, value in used if j < self.count]
            subject = (
                f"the initial values {', '.join(given)} contradict" if given else "the right-hand side contradicts"
            )
            raise InitialValueError(f"{subject} the recurrence near the index {n}")
