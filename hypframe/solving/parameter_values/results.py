"""What `special_values` returns. SymPy values are built only when they are asked for."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any, overload

from hypframe.algebra import Element, Rational
from hypframe.base.errors import InputError
from hypframe.base.locking import exclusive
from hypframe.base.storing import State, Stored
from hypframe.base.types import Expr, MatrixBase, Symbol, ValueLike, VariableLike
from hypframe.reading.values import as_tree
from hypframe.solving.parameter_values.summary import Summary, summary_latex, summary_text
from hypframe.solving.parameter_values.terminating import Ending
from hypframe.solving.results import Solutions


class SpecialValues(Sequence[Expr], Stored):
    """The values of a parameter that have more hypergeometric solutions than a generic one.

    Rational numbers come first, in rising order. Each conjugate of an algebraic value is listed.

    Attributes:
        degree: The list is complete for the new solutions hyp(c·A/B)·P whose P has at most this degree.
        generic: The `Solutions` at a generic value.
    """

    def __init__(
        self,
        parameter: VariableLike,
        degree: int,
        generic: Solutions,
        special: Iterable[tuple[Element, Element, Solutions]],
        undefined: Iterable[Element],
        endings: Iterable[Ending],
    ) -> None:
        """Each of `special` is a value, its minimal polynomial and its solutions."""
        self._parameter = parameter
        self.degree = degree
        self.generic = generic
        self._special = sorted(special, key=lambda own: _place_in_list(own[0]))
        self._undefined = sorted(undefined, key=_place_in_list)
        self._endings = sorted(endings, key=lambda own: _place_in_list(own.value))

    def _state(self) -> State:
        endings = list(map(tuple, self._endings))
        return self._parameter, self.degree, self.generic, self._special, self._undefined, endings

    @classmethod
    def _from_state(cls, *state: Any) -> SpecialValues:
        parameter, degree, generic, special, undefined, endings = state
        return SpecialValues(parameter, degree, generic, special, undefined, (Ending(*own) for own in endings))

    @property
    def parameter(self) -> Symbol:
        """The parameter, in SymPy."""
        import sympy

        return self._parameter if isinstance(self._parameter, sympy.Symbol) else sympy.Symbol(str(self._parameter))

    @property
    def undefined(self) -> list[Expr]:
        """The values that pose no problem: a coefficient has a pole, or the equations leave a sequence free."""
        from hypframe.symbolic.values import to_expr

        return [to_expr(value) for value in self._undefined]

    @property
    def terminating(self) -> dict[Expr, list[list[Expr | MatrixBase]]]:
        """The values at which more solutions are 0 outside the indices 0 to `degree`, each with a basis of those.

        A member of the basis lists its terms from the index 0 on; for a system they are columns. These sequences do
        not count as hypergeometric solutions. They are the coefficients of polynomials.
        """
        import sympy

        from hypframe.symbolic.values import to_expr

        def written(term: Sequence[Element]) -> Expr | MatrixBase:
            return to_expr(term[0]) if len(term) == 1 else sympy.Matrix([to_expr(entry) for entry in term])

        return {to_expr(value): [list(map(written, own)) for own in basis] for value, _, basis in self._endings}

    def solutions(self, value: ValueLike) -> Solutions:
        """All hypergeometric solutions at one of the values, whatever their degree."""
        position = self._position(value)
        if position is None:
            raise InputError(f"{value} is not among these special values of {self._parameter}")
        return self._special[position][2]

    def items(self) -> list[tuple[Expr, Solutions]]:
        """Each value with its solutions."""
        return [(value, solutions) for value, (*_, solutions) in zip(self._values, self._special, strict=True)]

    def __len__(self) -> int:
        return len(self._special)

    @overload
    def __getitem__(self, index: int) -> Expr: ...
    @overload
    def __getitem__(self, index: slice) -> list[Expr]: ...
    def __getitem__(self, index: int | slice) -> Expr | list[Expr]:
        return self._values[index]

    def __contains__(self, value: object) -> bool:
        return self._position(value) is not None

    def __repr__(self) -> str:
        return summary_text(self._summary())

    def _repr_latex_(self) -> str:
        return f"${summary_latex(self._summary())}$"

    def _summary(self) -> Summary:
        endings = [(value, polynomial) for value, polynomial, _ in self._endings]
        return Summary(self.parameter, self.degree, len(self.generic), self._special, self._undefined, endings)

    @cached_property
    def _values(self) -> list[Expr]:
        from hypframe.symbolic.values import to_expr

        return [to_expr(value) for value, *_ in self._special]

    @exclusive()
    def _position(self, value: object) -> int | None:
        """A value is found also as text, or if it is expanded or factored in another way."""
        import sympy

        from hypframe.reading.sympy_trees import to_sympy
        from hypframe.symbolic.functions import ParametricRoot

        if not isinstance(value, sympy.Expr) or value.has(sympy.Float):
            symbols = {symbol.name: symbol for own in self._values for symbol in own.atoms(sympy.Symbol)}
            value = to_sympy(as_tree(value, "the value", {}), symbols)
        if value in self._values:
            return self._values.index(value)
        plain = ((k, own) for k, own in enumerate(self._values) if not own.has(sympy.CRootOf, ParametricRoot))
        return next((k for k, own in plain if sympy.cancel(sympy.expand(own - value)) == 0), None)


def summary_of(values: SpecialValues) -> Summary:
    return values._summary()


def _place_in_list(value: Element) -> tuple[bool, Rational | int]:
    """Other values than numbers keep the order in which they were found, the simpler fields first."""
    number = value.unboxed()
    return (True, value.ring.degree) if isinstance(number, Element) else (False, number)
