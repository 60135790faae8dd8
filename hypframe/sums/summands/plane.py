"""Rational functions of two indices n and k, and of the powers q^n and q^k of some bases."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import sympy as sp

from hypframe.algebra import Element, Ring
from hypframe.algebra.number_fields.logarithms import group_of
from hypframe.algebra.polynomials.fractions import product
from hypframe.algebra.polynomials.unknowns import by_name, regrouped
from hypframe.base.names import INDEX
from hypframe.core.field import DifferenceField
from hypframe.fields import MultibasicField, QShiftField, ShiftField
from hypframe.symbolic.values import to_expr


class Linear(NamedTuple):
    """An integer linear form: its slopes in n and in k, and its constant."""

    n: int
    k: int
    constant: int

    def at(self, n: int, k: int) -> int:
        return self.n * n + self.k * k + self.constant

    def composed(self, n: Linear, k: Linear) -> Linear:
        return n.times(self.n).plus(k.times(self.k)).plus(self.constant)

    def plus(self, other: Linear | int) -> Linear:
        other = Linear(0, 0, other) if isinstance(other, int) else other
        return Linear(self.n + other.n, self.k + other.k, self.constant + other.constant)

    def times(self, factor: int) -> Linear:
        return Linear(self.n * factor, self.k * factor, self.constant * factor)


N, K = Linear(1, 0, 0), Linear(0, 1, 0)


class Axis(NamedTuple):
    """The difference field of one index. Calling it brings a value of the plane into its ring."""

    field: DifferenceField
    ring: Ring

    def __call__(self, value: Element) -> Element:
        return by_name(value, self.ring)


class Plane:
    """The variables of the ring are the powers of the bases in k, then k, and then the same for n."""

    def __init__(self, ring: Ring, bases: Sequence[Element], n: sp.Symbol, k: sp.Symbol) -> None:
        self.ring, self.n_symbol, self.k_symbol = ring, n, k
        self.bases = list(bases)
        self.group = group_of(bases, ring)
        count = len(bases) + 1
        self.in_k, self.in_n = range(count), range(count, 2 * count)
        self.k, self.n = (ring.generators[positions[-1]] for positions in (self.in_k, self.in_n))

    def linear(self, form: Linear) -> Element:
        return self.n * form.n + self.k * form.k + form.constant

    def power(self, base: Element, form: Linear) -> Element:
        """base^form, for a product of powers of the bases."""
        if base == 1:
            return base
        exponents = self.ring.memo(("logarithm", base), lambda: self.group.logarithm(base))
        assert exponents is not None
        monomial = (*(e * form.k for e in exponents), 0, *(e * form.n for e in exponents), 0)
        return self.ring.monomial(monomial) * base**form.constant

    def images(self, n: Linear, k: Linear) -> list[Element]:
        """The variables, with these forms for n and k."""
        return [v for form in (k, n) for v in (*(self.power(base, form) for base in self.bases), self.linear(form))]

    def moved(self, value: Element, n: Linear, k: Linear) -> Element | None:
        """The value with these forms for n and k; None if its denominator vanishes there."""
        if value.is_constant():
            return value
        images = self.images(n, k)
        denominator = value.denominator.substitute(images)
        return value.numerator.substitute(images) / denominator if denominator else None

    def shifted(self, value: Element, n_steps: int, k_steps: int) -> Element:
        return value.substitute(self.images(N.plus(n_steps), K.plus(k_steps)))

    def product(self, factors: Iterable[Element]) -> Element:
        return product(factors, self.ring)

    def occurring(self, values: Iterable[Element], positions: Iterable[int]) -> list[int]:
        """Those of the variables at these positions on which a value depends."""
        degrees = [part.degrees() for value in values for part in (value.numerator, value.denominator)]
        return [position for position in positions if any(own[position] > 0 for own in degrees)]

    def k_axis(self, values: Iterable[Element]) -> Axis:
        """The least field in k that holds the values. The variables of n are constants in it."""
        constants = [self.ring.variables[position] for position in self.in_n]
        return self._axis(self.in_k, self.occurring(values, self.in_k), constants)

    def n_axis(self, values: Iterable[Element] | None = None) -> Axis:
        """The least field in n that holds the values; by default, all that are free of k."""
        return self._axis(self.in_n, self.in_n if values is None else self.occurring(values, self.in_n), [])

    def _axis(self, own: range, used: Sequence[int], constants: Sequence[str]) -> Axis:
        ring, index = self.ring, self.ring.variables[own[-1]]
        bases = {ring.variables[p]: base for p, base in zip(own, self.bases, strict=False) if p in used}
        variables = [*bases, *[index] * (own[-1] in used or not bases)]
        names = [*variables, *constants, *ring.parameters]
        symbols = {name: value for name, value in ring.symbols.items() if name in names} | {INDEX: index}
        still = regrouped(ring, variables, names[len(variables) :], symbols)
        scaled = [v * by_name(base, still) for v, base in zip(still.generators, bases.values(), strict=False)]
        moving = still.with_shift([*scaled, *(v + 1 for v in still.generators[len(bases) :])])
        shown = {name: to_expr(base) for name, base in bases.items()}
        if len(variables) > 1:
            return Axis(MultibasicField(shown, index if index in variables else None), moving)
        return Axis(QShiftField(*shown.popitem()) if shown else ShiftField(index), moving)
