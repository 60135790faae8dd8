"""A problem with parameters, as far as its special cases depend on it."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import sympy as sp
from sympy.logic.boolalg import Boolean

from hypframe.forms.regions.region import Region

Case = tuple[sp.Expr, Boolean]
Values = Mapping[sp.Symbol, sp.Expr]
# Expressions, each with the ranges (index, low, high) over which it is evaluated.
Ingredients = Sequence[tuple[sp.Expr, Sequence[tuple[sp.Symbol, sp.Expr, sp.Expr]]]]


def branches_of(form: sp.Expr) -> list[Case]:
    return [(value, test) for value, test in form.args] if isinstance(form, sp.Piecewise) else [(form, sp.true)]


class Locus(NamedTuple):
    """Points at which a form fails. They all pass the `test`.

    Attributes:
        values: What the test says about some symbols, if it is a system of equations.
        region: The same as inequalities, if it is about integers alone.
        misleads: Whether the form may give a wrong number there, and not merely none.
        cause: What a reader is told, if the test says too little or too much.
    """

    test: Boolean
    values: Values | None = None
    region: Region | None = None
    misleads: bool = False
    cause: Boolean | None = None

    @property
    def stated(self) -> Boolean:
        return self.test if self.cause is None else self.cause


class Family(ABC):
    """All its symbols are plain.

    Attributes:
        form: The answer for general values of the parameters.
        domain: The indices, and where the answer is asked for.
        originals: The caller's own symbols, whose assumptions may rule a case out.
        bottoms: The parameters in the bottoms of binomials. Some values exist only where those are integers.
        ends: The symbols in the indices of boundary values, as the N of a(N) = 1. They are no part of the domain.
        has_a_start: False if the answer is asked for only past all singular indices.
    """

    form: sp.Expr
    domain: Region
    originals: Mapping[sp.Symbol, sp.Symbol]
    bottoms: frozenset[sp.Symbol] = frozenset()
    ends: frozenset[sp.Symbol] = frozenset()
    has_a_start: bool = True

    @property
    def parameters(self) -> set[sp.Symbol]:
        return self.watched.free_symbols - self.domain.symbols

    @property
    def watched(self) -> sp.Expr:
        """An expression with a pole wherever the form may fail."""
        return self.form

    @abstractmethod
    def ingredients(self) -> Ingredients:
        """What a direct computation evaluates, over which ranges. Where one has a pole, the problem has no value."""

    @abstractmethod
    def at(self, values: Values) -> Family | None:
        """The problem at these values, solved anew. None if it has no solution there."""

    @abstractmethod
    def directly(self, locus: Locus) -> list[Case]:
        """The value on the locus, without a division by anything. No case if there is no such expression."""

    @abstractmethod
    def statement(self) -> sp.Basic:
        """All the expressions that the problem is made of."""

    def has_period(self, symbol: sp.Symbol, period: sp.Expr) -> bool:
        statement = self.statement()
        plain = statement.xreplace({s: sp.Dummy(integer=True) for s in statement.atoms(sp.Symbol) - self.parameters})

        def expanded(expr: sp.Basic) -> sp.Basic:
            powers = {power: power.rewrite(sp.exp) for power in expr.atoms(sp.Pow) if power.exp.has(symbol)}
            functions = expr.xreplace(powers)
            return functions.replace(lambda part: part.is_Function, lambda part: part.func(*map(sp.expand, part.args)))

        return expanded(plain.xreplace({symbol: symbol + period})) == expanded(plain)

    def degenerations(self) -> list[sp.Expr]:
        """Where one of these is zero, the form has a value but is no general solution."""
        return []

    def needs(self, values: Values) -> bool:
        """False if the form is known to hold at these values, although `watched` has a pole there."""
        return True

    def is_proved_on(self, region: Region, are_whole: bool) -> bool:
        """Whether the proof has dealt with all factors that jump in this region.

        If `are_whole`, the symbols of the region are parameters and indices, and no combinations of them.
        """
        return False

    def unproved(self) -> list[Locus]:
        """What the proof has left out."""
        return []


class Bare(Family):
    """A form without its problem. With no domain, it is a term that was computed directly, and has no cases."""

    def __init__(self, form: sp.Expr, domain: Region | None = None) -> None:
        self.form, self.domain, self.originals = form, domain or Region.of([]), {}

    @property
    def parameters(self) -> set[sp.Symbol]:
        return super().parameters if self.domain.symbols else set()

    def ingredients(self) -> Ingredients:
        return []

    def statement(self) -> sp.Basic:
        return self.form

    def at(self, values: Values) -> Family | None:
        return Bare(self.form.subs(values))

    def directly(self, locus: Locus) -> list[Case]:
        return []
