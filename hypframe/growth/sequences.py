"""A sequence with one homogeneous operator for the shift, and the sequences that are made from such."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import cache, cached_property, reduce

import sympy as sp

from hypframe.algebra import Element, Ring
from hypframe.algebra.difference import closures, ore
from hypframe.algebra.difference.annihilators import spread
from hypframe.algebra.difference.sequences import first_regular_index, value_at
from hypframe.algebra.difference.unrolling import Known
from hypframe.algebra.number_fields.extensions import earlier_ring
from hypframe.algebra.polynomials.unknowns import regrouped
from hypframe.base.errors import InputError, UndecidedError
from hypframe.fields import ShiftField
from hypframe.forms.constants.zero_test import decide_zero
from hypframe.reading.equations import Recurrence
from hypframe.reading.initial_values import InitialValue
from hypframe.recurrences.minimal import least_annihilator
from hypframe.recurrences.unrolling.constants import Constants
from hypframe.recurrences.unrolling.sequences import Sequences
from hypframe.symbolic.numbers import common_ring
from hypframe.symbolic.values import symbol, to_expr


class ScalarSequence:
    """`operator` annihilates the terms `value(n)` from `start` on, and each step from there is invertible."""

    def __init__(self, operator: ore.Ore, start: int, value: Callable[[int], sp.Expr]) -> None:
        lowest = ore.lowest_power(operator)
        operator = ore.without_left_shifts(operator)
        one = operator[-1].ring.one
        if not operator[1:]:  # then the terms are zero past its roots
            start, operator = first_regular_index(operator, start + lowest) - lowest, [-one, one]
        self.operator = _in_least_ring(ore.primitive(operator))
        self.ring, self.order = self.operator[-1].ring, len(self.operator) - 1
        self.field = ShiftField(self.ring.variables[0])
        self.start = first_regular_index([self.operator[0], self.operator[-1], operator[-1].numerator], start + lowest)
        self.value = cache(value)

    @cached_property
    def window(self) -> list[sp.Expr]:
        """The terms that determine all later ones."""
        return [self.value(self.start + k) for k in range(self.order)]

    @property
    def parameters(self) -> set[sp.Symbol]:
        """The symbols in the operator. A constant such as pi is none."""
        return {own for name in self.ring.parameters for own in symbol(self.ring, name).free_symbols}

    @property
    def has_constant_coefficients(self) -> bool:
        return all(c.is_constant() for c in self.operator)

    def is_zero(self) -> bool:
        verdicts = [decide_zero(value) for value in self.window]
        if None in verdicts and False not in verdicts:
            raise UndecidedError(f"cannot decide whether the term {self.window[verdicts.index(None)]} is zero")
        return False not in verdicts

    def with_window(self, window: Sequence[sp.Expr], first: int | None = None) -> ScalarSequence:
        """Another solution of the same operator, with these terms from its start or from a later index on."""
        terms, start = list(window), self.start if first is None else first

        def value(n: int) -> sp.Expr:
            for k in range(len(terms) - self.order, n - start - self.order + 1):
                *lower, lead = (value_at(c, start + k) or self.ring.zero for c in self.operator)
                parts = (to_expr(-c / lead) * term for c, term in zip(lower, terms[k:], strict=True))
                terms.append(sp.expand_mul(sp.Add(*parts)))
            return terms[n - start]

        return ScalarSequence(self.operator, start, value)

    def by_symbols(self) -> dict[sp.Expr, ScalarSequence]:
        """Sequences of numbers, each with the expression in symbols that multiplies it."""
        symbols = sp.Tuple(*self.window).free_symbols
        if self.parameters or not symbols:
            return {sp.S.One: self}
        windows: dict[sp.Expr, list[sp.Expr]] = defaultdict(lambda: [sp.S.Zero] * self.order)
        for k, value in enumerate(self.window):
            for term in sp.Add.make_args(sp.expand_mul(value)):
                number, rest = term.as_independent(*symbols, as_Add=False)
                windows[rest][k] += number
        return {rest: self.with_window(windows[rest]) for rest in sp.ordered(windows)}

    def least(self) -> ScalarSequence:
        """With the least operator that serves for the part of each constant outside the ring."""
        if self.order == 1 or self.has_constant_coefficients:  # the closed form then shows what is absent
            return self
        constants = Constants(self.ring, ())
        windows: dict[sp.Expr, list[Element]] = defaultdict(lambda: [self.ring.zero] * self.order)
        for k, value in enumerate(self.window):
            for atom, element in constants.split_value(value):
                windows[atom][k] += element
        known = ([Known(0, self.start + k, term) for k, term in enumerate(window)] for window in windows.values())
        operators = [least_annihilator(self.field, self.operator, own).operator for own in known]
        if any(len(own) == len(self.operator) for own in operators):
            return self
        start = first_regular_index((own[-1] for own in operators), self.start)
        return ScalarSequence(reduce(lambda a, b: ore.lclm(a, b, self.ring), operators), start, self.value)

    def unrolled(self) -> Sequences:
        """As the solvers for closed forms take it."""
        equation = {(0, k): c for k, c in enumerate(self.operator) if c}
        initial = [InitialValue(0, self.start + k, value) for k, value in enumerate(self.window)]
        return Sequences(Recurrence(self.field, self.ring, ["a"], [equation], [0], [], initial, {}, {0: self.start}))

    def plus(self, other: ScalarSequence) -> ScalarSequence:
        operator = ore.lclm(*self._beside(other))
        return ScalarSequence(operator, max(self.start, other.start), lambda n: self.value(n) + other.value(n))

    def times(self, other: ScalarSequence) -> ScalarSequence:
        operator = closures.symmetric_product(*self._beside(other))
        return ScalarSequence(operator, max(self.start, other.start), lambda n: self.value(n) * other.value(n))

    def section(self, step: int, offset: int) -> ScalarSequence:
        """The terms at step·n + offset."""
        operator = closures.section(self.operator, step, offset, self.ring)
        return ScalarSequence(operator, -((offset - self.start) // step), lambda n: self.value(step * n + offset))

    def spread(self, period: int, residue: int) -> ScalarSequence:
        """The term at m moves to period·m + residue, and zeros fill the gaps."""
        operator = spread(self.operator, period, residue)
        assert operator is not None
        return ScalarSequence(
            operator,
            period * self.start + residue,
            lambda n: self.value(n // period) if n % period == residue else sp.S.Zero,
        )

    def _beside(self, other: ScalarSequence) -> tuple[ore.Ore, ore.Ore, Ring]:
        left, right = common_ring(self.ring, other.ring)
        return list(map(left, self.operator)), list(map(right, other.operator)), left(self.ring.one).ring


def require_the_shift(values: Sequence[Element]) -> None:
    ring = values[0].ring
    held = (part.degrees() for value in values for part in (value.numerator, value.denominator))
    used = {j for degrees in held for j, degree in enumerate(degrees) if degree > 0}
    position = _index_position(ring)
    if foreign := [symbol(ring, ring.variables[j]) for j in sorted(used - {position})]:
        raise InputError(f"{RATIONAL_ONLY}, and these hold {', '.join(map(str, foreign))}")


RATIONAL_ONLY = "asymptotics and limits need coefficients that are rational functions of the index"


def _index_position(ring: Ring) -> int | None:
    return next((j for j, image in enumerate(ring.images(1)) if image == ring.generators[j] + 1), None)


def _in_least_ring(operator: ore.Ore) -> ore.Ore:
    """Symbols and algebraic numbers that only initial values brought would count as part of the operator."""
    require_the_shift(operator)
    ring = operator[-1].ring
    position = _index_position(ring)
    if not any(c.is_algebraic() for c in operator):
        ring = earlier_ring(ring)
    polynomials = [c.num for c in operator] + [c.den for c in operator]
    used = [
        name
        for j, name in enumerate(ring.parameters, operator[-1].ring.span.stop)
        if ring.adjunction or any(polynomial.degrees()[j] > 0 for polynomial in polynomials)
    ]
    variable = "<index>" if position is None else ring.variables[position]
    if ring is operator[-1].ring and ring.variables == (variable,) and len(used) == len(ring.parameters):
        return operator
    least = regrouped(ring, [variable], used, {name: symbol(ring, name) for name in used})
    least = least.with_shift([least.generators[0] + 1])
    images = [*least.leading_generators] or [least.zero] * operator[-1].ring.offset
    named = dict(zip((variable, *used), (*least.generators, *least.parameter_elements), strict=True))
    images += [named.get(name, least.zero) for name in ring.variables + ring.parameters]
    return [least.evaluate(c, images) for c in operator]
