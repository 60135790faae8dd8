"""A sum between bounds that are linear in n, as a sequence: its values, its recurrence, and its closed form."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from functools import cached_property, reduce
from math import lcm

import sympy as sp

from hypframe.algebra import Element
from hypframe.algebra.difference.annihilators import Annihilator
from hypframe.algebra.difference.first_order import Equation
from hypframe.algebra.polynomials.unknowns import by_name
from hypframe.base.errors import NoClosedFormError
from hypframe.forms.exact.form import Form
from hypframe.forms.exact.terms import Term
from hypframe.reading.equations import Recurrence
from hypframe.reading.initial_values import InitialValue
from hypframe.recurrences.closing.stages import exact_form
from hypframe.recurrences.unrolling.sequences import Sequences
from hypframe.sums.summands.plane import Axis
from hypframe.sums.summands.ranges import range_of
from hypframe.sums.summands.summand import Summand
from hypframe.sums.telescoping.derivation import Derivation, derivations_of
from hypframe.sums.telescoping.sum_sequence import Constants, SumSequence
from hypframe.symbolic.values import to_expr


class DefiniteSum(SumSequence):
    """The summand must not be zero. Terms with one constant are added exactly, and the constants come last."""

    def __init__(self, terms: list[Summand], low: sp.Expr, high: sp.Expr) -> None:
        self.n = terms[0].plane.n_symbol
        self.derivations = derivations_of(terms, range_of(low, high, self.n))
        self.plane, self.axis = terms[0].plane, self.derivations[0].axis
        self._by_constant: dict[sp.Expr, list[Derivation]] = defaultdict(list)
        for derivation in self.derivations:
            self._by_constant[derivation.term.constant].append(derivation)

    @cached_property
    def annihilator(self) -> Annihilator:
        return reduce(Annihilator.plus, (derivation.annihilator() for derivation in self.derivations))

    @property
    def start(self) -> int:
        return max(derivation.start for derivation in self.derivations)

    @property
    def period(self) -> int:
        return lcm(*(derivation.period for derivation in self.derivations))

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
                return exact_form(Sequences(self._scalar(self.annihilator)))
        return None

    def _cheapest_recurrence(self, symbols: Constants) -> Recurrence:
        """A system is mostly cheaper than one equation, which has large apparent singularities."""
        is_one_term = sum(d.telescoper.order + len(d.residues[0].parts) for d in self.derivations) == 1
        is_homogeneous = not any(residue.parts for d in self.derivations for residue in d.residues)
        if self.plane.bases and is_homogeneous and not is_one_term:
            # Closed forms are sought with n beside q^n. A factor is found much faster without it.
            return self._scalar(self.least, symbols)
        return self._scalar(self.annihilator, symbols) if is_one_term or self.period > 1 else self._system(symbols)

    def _system(self, constants: Constants) -> Recurrence:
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

    def least_axis(self, values: Iterable[Element]) -> Axis:
        return self.plane.n_axis([by_name(value, self.plane.ring) for value in values])

    def _parts(self, n: int) -> dict[sp.Expr, Element] | None:
        parts = {}
        for constant, derivations in self._by_constant.items():
            values = [value for derivation in derivations if (value := derivation.direct(n)) is not None]
            if len(values) < len(derivations):
                return None
            parts[constant] = sum(values, self.plane.ring.zero)
        return parts
