"""All factors of one order: isolated ones, and families."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any, NamedTuple

from hypframe.algebra import Ring
from hypframe.algebra.difference import ore
from hypframe.algebra.number_fields.extensions import conjugate_rings
from hypframe.algebra.polynomials.unknowns import moved, with_variables
from hypframe.algebra.varieties import Component
from hypframe.base.errors import UndecidedError
from hypframe.base.storing import State, Stored
from hypframe.base.types import (
    Expr,
)
from hypframe.operators.factors.pluecker import FactorPiece
from hypframe.operators.operator import Operator, exact_operator, operator_of


class FactorConversion(NamedTuple):
    """How a right factor R of the operator without its powers of τ becomes an answer."""

    operator: Operator
    shifts: int
    is_left: bool

    @property
    def base(self) -> Ring:
        return exact_operator(self.operator).ring

    def of(self, factor: ore.Ore, ring: Ring) -> Operator:
        """τ^shifts·R, or the quotient by it, read in the conjugate `ring`."""
        own = factor[-1].ring
        result = ore.primitive([own.zero] * self.shifts + [a.shift(self.shifts) for a in factor])
        if self.is_left:
            home = with_variables(self.base, own.variables)
            result = ore.divide([own(moved(a, home)) for a in exact_operator(self.operator).coefficients], result)[0]
        return operator_of(self.operator.field, ring, map(ring.adopt, result))


class FactorFamily(Stored):
    """Infinitely many factors: `coefficients` at all values of `parameters` that satisfy `conditions`."""

    def __init__(self, piece: FactorPiece, conversion: FactorConversion, conjugate: int) -> None:
        self._piece = piece
        self._conversion = conversion
        self._conjugate = conjugate

    def _state(self) -> State:
        piece = self._piece
        factors = piece.source, piece.operators, piece.landmarks, *piece.component, piece.closure
        return factors, tuple(self._conversion), self._conjugate

    @classmethod
    def _from_state(cls, *state: Any) -> FactorFamily:
        (source, operators, landmarks, values, conditions, closure), conversion, conjugate = state
        piece = FactorPiece(source, operators, landmarks, Component(values, conditions), closure)
        return FactorFamily(piece, FactorConversion(*conversion), conjugate)

    @property
    def parameters(self) -> list[Expr]:
        """The SymPy symbols that stand for constants."""
        from hypframe.symbolic.values import to_expr

        return [to_expr(self._ring().generators[index]) for index in self._piece.free]

    @property
    def conditions(self) -> list[Expr]:
        """Polynomials in the parameters that must vanish."""
        from hypframe.symbolic.values import to_expr

        return [to_expr(self._ring().adopt(condition)) for condition in self._piece.component.conditions]

    @property
    def coefficients(self) -> list[Expr]:
        """The coefficients of the general member, in SymPy."""
        return self._general().coefficients

    def __iter__(self) -> Iterator[Operator]:
        """Distinct members, without end. Raises `UndecidedError` when no further one can be found."""
        own = with_variables(self._ring(), self._piece.source.ring.variables)
        inner = with_variables(self._piece.component.values[0].ring, own.variables)
        for factor in self._piece.factors():
            ring = factor[-1].ring
            each = ring.degree // inner.degree
            yield self._conversion.of(factor, conjugate_rings(ring, self._conversion.base)[self._conjugate * each])

    def _ring(self) -> Ring:
        ring = self._piece.component.values[0].ring
        return conjugate_rings(ring, with_variables(self._conversion.base, ring.variables))[self._conjugate]

    def _general(self) -> Operator:
        return self._conversion.of(self._piece.generic(), self._ring())

    def __repr__(self) -> str:
        from hypframe.symbolic.printing import plain

        where = (
            f" with {', '.join(f'{plain(condition)} = 0' for condition in self.conditions)}" if self.conditions else ""
        )
        return f"{self._general()}, for all {', '.join(map(str, self.parameters))}{where}"

    def _repr_latex_(self) -> str:
        from hypframe.symbolic.printing import latex

        where = "".join(rf",\ {latex(condition)} = 0" for condition in self.conditions)
        general, parameters = self._general()._repr_latex_().strip("$"), ", ".join(map(latex, self.parameters))
        return rf"${general} \quad (\forall {parameters}{where})$"


class Factors:
    """All factors of one order: those in `isolated`, and the members of `families`.

    Iteration gives the isolated factors and a few members of each family, so it ends; iterate a
    family for more. It raises `UndecidedError` at a family in which no member can be found.

    Attributes:
        isolated: The factors that lie in no family.
        families: The infinite families.
    """

    def __init__(self, isolated: Sequence[Operator], families: Sequence[FactorFamily]) -> None:
        self.isolated = list(isolated)
        self.families = list(families)

    def __iter__(self) -> Iterator[Operator]:
        given = list(self.isolated)
        yield from self.isolated
        for family in self.families:
            has_member = False
            try:
                for member in islice(family, len(family.parameters) + 1):
                    has_member = True
                    if member not in given:
                        given.append(member)
                        yield member
            except UndecidedError:
                if not has_member:
                    raise

    def __bool__(self) -> bool:
        return next(iter(self), None) is not None

    def __repr__(self) -> str:
        return "\n".join(map(repr, (*self.isolated, *self.families))) or "no factors"

    def _repr_latex_(self) -> str:
        shown = [operator._repr_latex_().strip("$") for operator in self.isolated]
        shown += [family._repr_latex_().strip("$") for family in self.families]
        return "$" + (r";\quad ".join(shown) or r"\text{no factors}") + "$"
