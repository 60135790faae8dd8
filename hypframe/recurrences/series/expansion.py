"""The steps from a problem to the closed forms of its Laurent coefficients."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cache, cached_property

import sympy as sp

from hypframe.algebra.difference.sequences import first_regular_index, value_at
from hypframe.algebra.linear.matrices import Matrix, Row, identity, inverse, multiply, row_times, shift_matrix
from hypframe.base.errors import NoClosedFormError, UndecidedError
from hypframe.forms.exact.form import Branch, Form
from hypframe.forms.writing.notation import Notation
from hypframe.recurrences.closing.liouvillian import NotLiouvillian, Solver, lowest_limit_of
from hypframe.recurrences.closing.no_closed_form import KINDS, has_no_closed_form
from hypframe.recurrences.closing.opaque_sides import OpaqueSide, without_opaque
from hypframe.recurrences.closing.reduction import Level, entries
from hypframe.recurrences.series.lattice import invariant_lattice
from hypframe.recurrences.series.laurent import laurent_coefficients
from hypframe.recurrences.series.orders import BlockSearch, OrderSystem, stacked
from hypframe.recurrences.series.terms import Coefficients, ExpandedSequences
from hypframe.symbolic.finite_values import gaps_of
from hypframe.symbolic.printing import plain
from hypframe.symbolic.values import symbol


class LaurentSolver:
    """The coordinates Z = lattice·Y have a matrix without a pole, so from `start` on their poles cannot grow.

    Attributes:
        powers: Those of ε that Z has, below the order that is asked for.
    """

    def __init__(self, terms: ExpandedSequences, exponential: bool) -> None:
        self._terms, self._exponential, self._search = terms, exponential, BlockSearch()
        self._field, expander = terms.recurrence.field, terms.expander
        system, sides = without_opaque(terms)
        self._state, readout = system.state, system.readout[: terms.count]
        lattice = invariant_lattice(system.matrix, readout, expander)
        if lattice is None:
            raise UndecidedError(
                f"the poles of the general solution at {terms.epsilon} = 0 get higher as {terms.n} grows, so its "
                f"series has no lowest order. Take a power such as {terms.epsilon}^(-{terms.n}) out of the unknowns"
            )
        self._lattice, back = lattice, inverse(lattice, expander.ring)
        assert back is not None
        self._matrix = multiply(multiply(shift_matrix(lattice), system.matrix), back)
        self._readout = multiply(readout, back)
        self._sides = [part for side in sides for part in self._expanded_side(side.times(shift_matrix(lattice)))]
        used = [*entries([*lattice, *self._matrix, *self._readout]), *(c for side in sides for c in side.column)]
        self.start = first_regular_index({expander.singularity(entry) for entry in used}, terms.regular)
        for _, side in self._sides:
            self.start = max([self.start, *(n + 1 for n in gaps_of(side.expr, terms.n, self.start))])
        self._expanded_state = cache(self._expand_state)
        early = (terms.term(j, n) for n in range(terms.floor, self.start) for j in range(terms.count))
        terms.require_long_initial_values([*map(terms.expanded, early), *self._expanded_state(self.start)])
        present = [*(power for own in self._expanded_state(self.start) for power in own), *(p for p, _ in self._sides)]
        self.powers = range(min(present, default=terms.order), terms.order)

    def _expand_state(self, n: int) -> list[Coefficients]:
        state = [self._terms.term(j, n + steps) for j, steps in self._state]
        rows = ({j: value for j, entry in row.items() if (value := value_at(entry, n))} for row in self._lattice)
        return [self._terms.expanded(row_times(row, state)) for row in rows]

    def _expanded_side(self, side: OpaqueSide) -> Iterator[tuple[int, OpaqueSide]]:
        """Its parts, each with its power of ε."""
        terms, expander = self._terms, self._terms.expander
        lowest = min((expander.valuation(entry) for entry in side.column if entry), default=terms.order)
        for power, expr in laurent_coefficients(side.expr, terms.epsilon, terms.order - lowest).items():
            column = [expander.coefficients(entry, terms.order - power) for entry in side.column]
            for own in sorted({own for coefficients in column for own in coefficients}):
                yield power + own, OpaqueSide(expr, [c.get(own, expander.base.zero) for c in column])

    def closed_forms(self) -> Iterator[list[Form]]:
        """For each of the powers in turn, the coefficient of each unknown."""
        if not self.powers:
            return
        system, count = self._all_orders, self._terms.count
        self.start = system.start
        if self._has_closed_basis(system):
            forms = self._solver(system).closed_forms()
            yield from (forms[k : k + count] for k in range(0, len(forms), count))
            return
        # Some solutions have no closed form, and each order may be the first to hold one of those.
        for k, power in enumerate(self.powers):
            try:
                yield self._solver(system.seen_by(system.readout[k * count : (k + 1) * count])).closed_forms()
            except NotLiouvillian as stuck:
                raise self._no_closed_form(power, stuck.obstruction, system) from None

    def direct_parts(self, power: int) -> list[sp.Expr]:
        """For each unknown, the multiples of opaque sides that its coefficient has beside its form."""
        system, count = self._all_orders, self._terms.count
        notation = Notation.of(Branch(self._field, system.ring, self._terms.floor, system.start))
        rows = range((power - self.powers[0]) * count, (power + 1 - self.powers[0]) * count)
        return [sp.Add(*(notation.value(side.column[j], side.expr) for side in system.direct)) for j in rows]

    @cached_property
    def _all_orders(self) -> OrderSystem:
        expander, size, count = self._terms.expander, len(self._matrix), len(self.powers)
        ring, matrices, readouts = expander.base, *(expander.matrices(m, count) for m in (self._matrix, self._readout))
        sides = []
        for power, side in self._sides:
            before, after = ([ring.zero] * size * k for k in (self.powers[-1] - power, power - self.powers[0]))
            sides.append(side._replace(column=[*before, *side.column, *after]))
        system = OrderSystem(
            ring,
            [row for order in reversed(range(count)) for row in stacked(matrices, size, order)],
            [row for order in range(count) for row in stacked(readouts, size, order)],
            identity(size * count, ring),
            sides,
            self.start,
        )
        if inverse(matrices[0], ring) is None:
            while transients := system.transients():
                system = system.without(transients)
        return system

    def _has_closed_basis(self, system: OrderSystem) -> bool:
        """Whether reduction of order solves the lowest block, and so all of them."""
        first = len(system.matrix) - len(system.matrix) // len(self.powers)
        block: Matrix = [{j - first: entry for j, entry in row.items()} for row in system.matrix[first:]]
        while block and (found := self._search(self._field, system.ring, block)):
            block = Level(self._field, system.ring, block, found).quotient
        return not block

    def _solver(self, system: OrderSystem) -> Solver:
        terms = self._terms

        @cache
        def state(n: int) -> list[Row]:
            orders = [own.get(power, {}) for power in reversed(self.powers) for own in self._expanded_state(n)]
            rows = ({j: value_at(entry, n) for j, entry in row.items()} for row in system.coordinates)
            return [row_times({j: value.unboxed() for j, value in row.items() if value}, orders) for row in rows]

        return Solver(
            self._field,
            system.ring,
            system.matrix,
            system.readout,
            system.start,
            state,
            terms.atoms,
            terms.floor,
            lowest_limit_of(terms),
            self._exponential,
            system.sides,
            search=self._search,
        )

    def _no_closed_form(self, power: int, obstruction: Sequence[Row], system: OrderSystem) -> Exception:
        terms, ring = self._terms, system.ring
        subject = f"the coefficient of {terms.epsilon}^{power}"
        if system.sides:
            return UndecidedError(
                f"in {subject}, a sum over {plain(system.sides[0].expr)} needs closed forms "
                "for all homogeneous solutions, and some have none"
            )
        terms.atoms.are_zero(obstruction)  # raises unless one of them is proved not to vanish
        values = sp.Tuple(*(symbol(ring, name) for name in ring.parameters), *map(terms.atoms.value, obstruction))
        error = NoClosedFormError(f"{subject} {has_no_closed_form(values.free_symbols)}: {KINDS}")
        error.order = power
        return error
