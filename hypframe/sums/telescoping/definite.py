"""A sum between bounds that are linear in n, as a sequence: its values, its recurrence, and its closed form."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property, reduce
from math import lcm

import sympy as sp

from hypframe.algebra import Element
from hypframe.algebra.difference.annihilators import Annihilator
from hypframe.algebra.difference.first_order import Equation
from hypframe.algebra.difference.unrolling import Known
from hypframe.algebra.linear.matrices import dot
from hypframe.algebra.polynomials.unknowns import by_name
from hypframe.base.errors import NoClosedFormError, UndecidedError
from hypframe.base.names import fresh_name
from hypframe.forms.constants.zero_test import decide_zero
from hypframe.forms.exact.form import Form
from hypframe.forms.exact.terms import Term
from hypframe.reading.equations import Recurrence
from hypframe.reading.initial_values import InitialValue
from hypframe.recurrences.closing.no_closed_form import denial_of, with_closed_part
from hypframe.recurrences.closing.stages import exact_form
from hypframe.recurrences.minimal import least_annihilator
from hypframe.recurrences.unrolling.indexing import Indexing
from hypframe.recurrences.unrolling.sequences import Sequences
from hypframe.sums.summands.ranges import range_of
from hypframe.sums.summands.summand import Summand
from hypframe.sums.telescoper import operator_on
from hypframe.sums.telescoping.derivation import Derivation, derivations_of
from hypframe.symbolic.values import to_expr

_LONGEST_SHOWN = 60  # terms in the coefficients of a recurrence in a message
_Constants = dict[sp.Expr, sp.Expr]  # what stands for the constant of each term


class DefiniteSum:
    """The summand must not be zero. Terms with one constant are added exactly, and the constants come last."""

    def __init__(self, terms: list[Summand], low: sp.Expr, high: sp.Expr) -> None:
        self.n = terms[0].plane.n_symbol
        self.derivations = derivations_of(terms, range_of(low, high, self.n))
        self.plane, self.axis = terms[0].plane, self.derivations[0].axis
        self._by_constant: dict[sp.Expr, list[Derivation]] = defaultdict(list)
        for derivation in self.derivations:
            self._by_constant[derivation.term.constant].append(derivation)
        self._own_constants = {c: c for c in self._by_constant}

    @cached_property
    def annihilator(self) -> Annihilator:
        return reduce(Annihilator.plus, (derivation.annihilator() for derivation in self.derivations))

    @property
    def period(self) -> int:
        return lcm(*(derivation.period for derivation in self.derivations))

    def value(self, n: int) -> sp.Expr | None:
        """In SymPy; None if the sum has none."""
        return None if self._parts(n) is None else self._written(n, self._own_constants)

    def closed(self) -> Form | None:
        """None if it is proved that there is no closed form."""
        constants = list(self._by_constant)
        # Symbols keep the constants whole. They may be dependent, so a proof needs their values.
        symbols = {c: sp.Symbol(f"<constant {i}>") if constants[1:] else sp.S.One for i, c in enumerate(constants)}

        def with_constants(term: Term) -> Term:
            meanings = {symbols[c]: c for c in constants}
            return term._replace(outer=term.outer.xreplace(meanings) if constants[1:] else term.outer * constants[0])

        with suppress(NoClosedFormError):
            return exact_form(Sequences(self._cheapest_recurrence(symbols))).mapped(with_constants)
        # Only one equation with the true constants sees when the sums of several terms cancel.
        if constants[1:] or (self.derivations[1:] and self.period == 1):
            with suppress(NoClosedFormError):
                return exact_form(Sequences(self._scalar(self.annihilator, self._own_constants)))
        return None

    def _cheapest_recurrence(self, symbols: _Constants) -> Recurrence:
        """A system is mostly cheaper than one equation, which has large apparent singularities."""
        is_one_term = sum(d.telescoper.order + len(d.residues[0].parts) for d in self.derivations) == 1
        is_homogeneous = not any(residue.parts for d in self.derivations for residue in d.residues)
        if self.plane.bases and is_homogeneous and not is_one_term:
            # Closed forms are sought with n beside q^n. A factor is found much faster without it.
            return self._scalar(self._least, symbols)
        return self._scalar(self.annihilator, symbols) if is_one_term or self.period > 1 else self._system(symbols)

    def denial(self, originals: dict[sp.Symbol, sp.Symbol]) -> NoClosedFormError:
        """The error for a sum that is known to have no closed form."""
        if any(decide_zero(constant) is not False for constant in self._by_constant):
            raise UndecidedError(
                f"the sum has no closed form unless {' or '.join(map(str, self._by_constant))} is zero"
            )
        least = self._least
        recurrence = self._scalar(least, self._own_constants)
        sequences = Sequences(recurrence)
        error, _ = with_closed_part(recurrence, Indexing(sequences, originals, sequences.floor))
        error.recurrence = operator_on(self.plane, [by_name(c, self.plane.ring) for c in least.operator], originals)
        is_short = sum(c.size() for c in least.operator) <= _LONGEST_SHOWN
        shown = f": {error.recurrence}" if is_short else ", and is this error's .recurrence"
        error.args = (f"this sum {denial_of(recurrence)}. Its least recurrence has the order {least.order}{shown}",)
        return error

    def _scalar(self, annihilator: Annihilator, constants: _Constants) -> Recurrence:
        """One homogeneous equation, from the least index at which direct sums confirm it."""
        indices, start = self._known_indices(annihilator.determined_from() + 1), annihilator.start
        while start > indices.start and self._satisfies(annihilator, start - 1):
            start -= 1
        equation = {(0, i): c for i, c in enumerate(annihilator.operator) if c}
        return self._recurrence([(equation, start)], [InitialValue(0, n, self._written(n, constants)) for n in indices])

    def _system(self, constants: _Constants) -> Recurrence:
        """For the period 1. The unknowns are the sum, those of several terms, and the parts of the right sides."""
        one, is_single = self.axis.ring.one, len(self.derivations) == 1
        indices = self._known_indices(max(d.telescoper.determined_from() for d in self.derivations) + 1)
        total: Equation = {(0, 0): -one}
        equations, initial = [] if is_single else [(total, indices.start)], list[InitialValue]()
        for derivation in self.derivations:
            own, constant = len(equations), constants[derivation.term.constant]
            start, parts = derivation.earliest()
            total[own, 0] = one
            left = {(own, i): c for i, c in enumerate(derivation.telescoper.operator) if c}
            equations.append((left | {(j, 0): -c for j, (c, _) in enumerate(parts, own + 1)}, start))
            for _, ratio in parts:
                initial.append(InitialValue(len(equations), start, constant))
                equations.append(({(len(equations), 1): one, (len(equations), 0): -ratio}, start))
            values = ((n, derivation.direct(n)) for n in indices)
            initial += [InitialValue(own, n, constant * to_expr(v, factored=False)) for n, v in values if v is not None]
        initial.append(InitialValue(0, indices.start, self._written(indices.start, constants)))
        return self._recurrence(equations, initial)

    def _recurrence(self, equations: Sequence[tuple[Equation, int]], initial: list[InitialValue]) -> Recurrence:
        """Each equation holds from the index beside it. The first unknown is the sum, and the others are hidden."""
        count, name = len(equations), fresh_name("S", self.plane.ring.variables + self.plane.ring.parameters)
        names = [name, *(f"{name}_{j}" for j in range(1, count))]
        rows, begins = [row for row, _ in equations], {index: start for index, (_, start) in enumerate(equations)}
        return Recurrence(*self.axis, names, rows, [0] * count, [], initial, {}, begins, hidden=count - 1)

    def _known_indices(self, end: int) -> range:
        """Those below `end` that follow the last one at which the sum has no value."""
        return range(1 + max((n for n in range(end) if self._parts(n) is None), default=-1), end)

    @cached_property
    def _least(self) -> Annihilator:
        """Over the least field that holds the annihilator. Different constants count as independent."""
        whole = self.annihilator
        coefficients = [by_name(c, self.plane.ring) for c in whole.operator]
        axis, found = self.plane.n_axis(coefficients), []
        for constant in self._by_constant:
            indices = range(whole.start, whole.determined_from() + 1)
            known = [Known(0, n, axis((self._parts(n) or {})[constant])) for n in indices]
            operator, start = least_annihilator(axis.field, [axis(c) for c in coefficients], known)
            found.append(Annihilator([self.axis(c) for c in operator], start))
        return reduce(Annihilator.plus, found)

    def _satisfies(self, annihilator: Annihilator, n: int) -> bool:
        coefficients = dict(enumerate(annihilator.at(n)))
        window = [self._parts(n + i) or {} for i in coefficients]
        columns = ([self.axis(parts[constant]) for parts in window] for constant in self._by_constant)
        return not any(dot(coefficients, column, self.axis.ring) for column in columns)

    def _written(self, n: int, constants: _Constants) -> sp.Expr:
        """At an index at which the sum has a value."""
        parts = self._parts(n)
        assert parts is not None
        return sp.Add(*(constants[c] * to_expr(part, factored=False) for c, part in parts.items()))

    def _parts(self, n: int) -> dict[sp.Expr, Element] | None:
        parts = {}
        for constant, derivations in self._by_constant.items():
            values = [value for derivation in derivations if (value := derivation.direct(n)) is not None]
            if len(values) < len(derivations):
                return None
            parts[constant] = sum(values, self.plane.ring.zero)
        return parts
