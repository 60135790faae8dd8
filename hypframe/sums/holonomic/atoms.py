"""Gamma functions, and sequences with a recurrence, at linear forms. A recurrence removes their constants."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from math import factorial

import sympy as sp

from hypframe.algebra import Element
from hypframe.algebra.polynomials.fractions import product
from hypframe.base.errors import InputError
from hypframe.base.limits import require_within
from hypframe.sums.holonomic.affine import Affine, Point
from hypframe.sums.holonomic.combinations import (
    UNIT,
    Combination,
    IndexedAtom,
    Monomial,
    added,
    multiplied,
    of_atom,
    of_constant,
    of_element,
    of_power,
    raised,
    rational_at,
    scaled,
)
from hypframe.sums.holonomic.cones import Cone, NoValue
from hypframe.sums.holonomic.frame import Frame
from hypframe.symbolic.known_recurrences import POSITION, KnownRecurrence


class _Gamma(IndexedAtom):
    """Γ(anchor + form)/Γ(anchor), for a form without a constant. For the anchor 1, the form is not negative."""

    is_hypergeometric = True

    def __init__(self, anchor: sp.Expr, form: Affine) -> None:
        super().__init__()
        self._anchor, self._form = anchor, form

    def moved(self, point: Point, cone: Cone) -> Combination:
        return _rising(self._anchor, self._form.at(point), cone)

    def shown(self, frame: Frame) -> sp.Expr:
        length = frame.shown(self._form)
        return sp.factorial(length) if self._anchor == 1 else sp.rf(self._anchor, length, evaluate=False)


def _rising(anchor: sp.Expr, length: Affine, cone: Cone) -> Combination:
    frame, steps, form = cone.frame, int(length.constant), length.homogeneous
    if anchor is sp.S.One and (cone.is_negative(length) or cone.is_negative(form)):
        raise NoValue
    require_within("dispersion", abs(steps), "the argument of a factorial in the summand")
    if anchor is sp.S.One and not form.slopes:
        return {UNIT: frame.ring(factorial(steps))}

    def value() -> Combination:
        start = frame.exact(anchor) + frame.linear(form)
        run = product((start + j for j in range(min(steps, 0), max(steps, 0))), frame.ring)
        atoms = ((frame.memo((_Gamma, anchor, form), lambda: _Gamma(anchor, form)), 1),) if form.slopes else ()
        return {Monomial(atoms=atoms): run if steps >= 0 else 1 / run}

    return frame.memo((_rising, anchor, length), value)


def gamma_quotient(gammas: Sequence[tuple[sp.Expr, Affine, int]], cone: Cone) -> Combination:
    """The product of the Γ(anchor + position)^power. Poles that cancel give their limit, with one ε everywhere."""
    frame, order, factors = cone.frame, 0, []
    for anchor, position, power in gammas:
        if anchor is sp.S.One and cone.is_negative(position):
            # Γ(ε - m) is (-1)^m/(m!·ε), up to terms without the pole.
            m, order = position.times(-1).plus(-1), order + power
            factors += [of_power(-frame.ring.one, m.times(power)), raised(_rising(anchor, m, cone), -power, cone)]
        else:
            factors.append(raised(_rising(anchor, position, cone), power, cone))
    if order > 0:
        raise NoValue
    generic = [_gamma_at(anchor) ** power for anchor, _, power in gammas if anchor is not sp.S.One]
    factors += [of_constant(sp.Mul(*generic), frame)] if generic else []
    return {} if order else multiplied(factors, frame)


def _gamma_at(anchor: sp.Expr) -> sp.Expr:
    return sp.factorial(anchor - 1) if anchor.as_coeff_Add()[0] == 1 else sp.gamma(anchor)


@dataclass(eq=False)
class ExactRecurrence:
    """A known recurrence in the ring, where the index of the level 0 stands for the position."""

    known: KnownRecurrence
    coefficients: list[Element]
    increment: Element

    @staticmethod
    def of(known: KnownRecurrence, frame: Frame) -> ExactRecurrence:
        def build() -> ExactRecurrence:
            variables: dict[sp.Expr, Element] = {POSITION: frame.ring.generators[0]}
            *coefficients, increment = (frame.rational(c, variables) for c in (*known.coefficients, known.increment))
            return ExactRecurrence(known, coefficients, increment)

        return frame.memo(known, build)

    def at(self, position: Affine, cone: Cone) -> Combination:
        """In the first few terms from the position without its constant on."""
        form, steps, first = position.homogeneous, int(position.constant), self.known.first
        require_within("dispersion", abs(steps), f"the index of {self.known.term.func.__name__}")
        if first is not None and not form.slopes:
            return cone.frame.memo((self, steps), lambda: self._basic(position, cone))
        if first is not None and (cone.is_negative(position.plus(-first)) or cone.is_negative(form.plus(-first))):
            raise self._before_its_start(position, cone.frame)
        try:
            return self._unrolled(form, steps, cone)
        except NoValue:  # a step of the recurrence is singular, but the term may have a value
            if form.slopes:
                raise
            return self._basic(position, cone)

    def _unrolled(self, form: Affine, steps: int, cone: Cone) -> Combination:
        order = len(self.coefficients)
        terms = cone.memo((self, form), lambda: {i: self._basic(form.plus(i), cone) for i in range(order)})
        while steps > max(terms):
            m = max(terms) + 1 - order
            *weights, increment = self._rule_at(form.plus(m), cone)
            terms[m + order] = added([of_element(increment), *(scaled(terms[m + i], c) for i, c in enumerate(weights))])
        while steps < min(terms):
            m = min(terms) - 1
            lowest, *weights, increment = self._rule_at(form.plus(m), cone)
            cone.require_nonzero(lowest.numerator)
            known = [scaled(terms[m + order], -1), *(scaled(terms[m + i], c) for i, c in enumerate(weights, 1))]
            terms[m] = scaled(added([of_element(increment), *known]), -1 / lowest)
        return terms[steps]

    def _rule_at(self, position: Affine, cone: Cone) -> list[Element]:
        return [rational_at(c, (position,), cone) for c in (*self.coefficients, self.increment)]

    def _basic(self, position: Affine, cone: Cone) -> Combination:
        frame = cone.frame
        if not position.slopes:
            return of_constant(self.known.at(sp.Integer(position.constant)), frame)
        return of_atom(frame.memo((self, position), lambda: SequenceAtom(self, position)), frame)

    def _before_its_start(self, position: Affine, frame: Frame) -> InputError:
        term = self.known.term.xreplace({POSITION: frame.shown(position)})
        return InputError(f"{term} is taken at negative indices inside the range, where it has no known recurrence")


class SequenceAtom(IndexedAtom):
    """A term of a sequence with a known recurrence."""

    def __init__(self, recurrence: ExactRecurrence, position: Affine) -> None:
        super().__init__()
        self.recurrence, self.position = recurrence, position
        self.is_hypergeometric = len(recurrence.coefficients) == 1 and not recurrence.increment

    def moved(self, point: Point, cone: Cone) -> Combination:
        return self.recurrence.at(self.position.at(point), cone)

    def shown(self, frame: Frame) -> sp.Expr:
        return self.recurrence.known.at(frame.shown(self.position))
