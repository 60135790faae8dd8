"""Constants such as Γ(1 + ε) on a right-hand side. They move from the ring into its terms, where they are expanded."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterator

import sympy as sp

from hypframe.algebra import Element, Ring
from hypframe.algebra.polynomials import raw
from hypframe.algebra.polynomials.unknowns import by_name
from hypframe.base.errors import UndecidedError
from hypframe.reading.equations import ForcingTerm, Recurrence
from hypframe.recurrences.series.coefficients import without_parameters
from hypframe.symbolic.printing import plain
from hypframe.symbolic.values import symbol, to_expr


def _varying_constants(ring: Ring, epsilon: sp.Symbol) -> list[str]:
    """The names of the parameters that stand for functions of ε, such as 2^ε."""
    return [name for name in ring.parameters if name != epsilon.name and symbol(ring, name).has(epsilon)]


def with_constants_in_sides(recurrence: Recurrence, epsilon: sp.Symbol) -> Recurrence:
    """The same problem, with coefficients that are rational in ε. Each constant gets its own copies of the terms."""
    if not _varying_constants(recurrence.ring, epsilon):
        return recurrence
    constants, count = _VaryingConstants(recurrence, epsilon), len(recurrence.unknowns)
    copies: list[tuple[sp.Expr, int]] = []

    def copy_of(constant: sp.Expr, term: int) -> int:
        if (constant, term) not in copies:
            copies.append((constant, term))
        return copies.index((constant, term))

    equations = []
    for equation in recurrence.equations:
        equations.append({(j, k): constants.absent_from(c) for (j, k), c in equation.items() if j < count})
        for (j, k), c in equation.items():
            for constant, rest in constants.split(c) if j >= count else ():
                equations[-1][count + copy_of(constant, j - count), k] = rest
    forcing: list[ForcingTerm] = []
    for constant, j in copies:  # the list grows by the terms that the rules refer to
        term = recurrence.forcing[j]
        others = [(copy_of(constant * own, i), rest) for i, c in term.others for own, rest in constants.split(c)]
        ratio = constants.absent_from(term.ratio)
        forcing.append(term._replace(expr=constant * term.expr, ratio=ratio, others=tuple(others)))
        if len(copies) > _MOST_COPIES * len(recurrence.forcing):
            raise constants.refusal(next(c for _, c in term.others))
    return dataclasses.replace(recurrence, ring=constants.rest, equations=equations, forcing=forcing)


_MOST_COPIES = 50  # of each term; rules that refer to one another could multiply their constants for ever


class _VaryingConstants:
    def __init__(self, recurrence: Recurrence, epsilon: sp.Symbol) -> None:
        self._ring, self._epsilon = recurrence.ring, epsilon
        names = _varying_constants(self._ring, epsilon)
        self.rest = without_parameters(self._ring, names)
        self._names = {self._ring.span.stop + self._ring.parameters.index(name): name for name in names}

    def _held_by(self, value: Element) -> list[str]:
        return [name for i, name in self._names.items() if max(value.num.degrees()[i], value.den.degrees()[i]) > 0]

    def refusal(self, value: Element) -> UndecidedError:
        shown = ", ".join(plain(symbol(self._ring, name)) for name in self._held_by(value) or self._names.values())
        return UndecidedError(
            f"a series needs coefficients that are rational in {self._epsilon}. {shown} can only be a factor of an "
            "initial value or of a right-hand side; write out its first terms"
        )

    def absent_from(self, value: Element) -> Element:
        if self._held_by(value):
            raise self.refusal(value)
        return by_name(value, self.rest)

    def split(self, value: Element) -> Iterator[tuple[sp.Expr, Element]]:
        """The value as Σ constant·rest, where no rest holds a varying constant."""
        below = value.denominator / self._by_monomials(value.denominator)[0][1]
        if not below.is_constant():
            raise self.refusal(value)
        for monomial, part in self._by_monomials(value.numerator):
            yield to_expr(monomial / below), self.absent_from(part * below / value.denominator)

    def _by_monomials(self, polynomial: Element) -> list[tuple[Element, Element]]:
        ring = self._ring
        parts = [(ring.one, polynomial.num)]
        for i in self._names:
            constant = ring.parameter_elements[i - ring.span.stop]
            parts = [
                (monomial * constant**power, own)
                for monomial, part in parts
                for (power,), own in raw.collect(part, slice(i, i + 1)).items()
            ]
        return [(monomial, ring.fraction(part, ring.unit)) for monomial, part in parts]
