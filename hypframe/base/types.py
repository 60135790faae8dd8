"""The kinds of value that users pass and receive, for type checkers and readers.

SymPy ships no types, so in a user's program a union with one of its classes would admit everything.
Inputs are therefore told by their attributes. No name here imports SymPy when the program runs.
"""

from __future__ import annotations

import sys
from collections.abc import Iterable, Mapping, Sequence, Set
from typing import TYPE_CHECKING, Any, Protocol, SupportsFloat, TypeAlias


class SymPyValue(Protocol):
    """A SymPy expression, equation or matrix."""

    @property
    def free_symbols(self) -> object: ...


class Fraction(Protocol):
    """An exact number, such as a `Rational` of FLINT."""

    @property
    def denominator(self) -> object: ...


class Array(Protocol):
    """A matrix of NumPy or SymPy."""

    def tolist(self) -> object: ...


if TYPE_CHECKING:
    from sympy import Eq as Eq
    from sympy import Expr as Expr
    from sympy import MatrixBase as MatrixBase
    from sympy import Symbol as Symbol
else:
    Eq = Expr = MatrixBase = Symbol = SymPyValue

ValueLike: TypeAlias = str | SupportsFloat | Fraction | SymPyValue
"""One coefficient or constant: text, a number, or a SymPy expression."""

VariableLike: TypeAlias = str | SymPyValue
"""A name, or a SymPy symbol."""

MatrixLike: TypeAlias = str | Iterable[Iterable[ValueLike]] | Array
"""Rows of values, a SymPy or NumPy matrix, or a whole matrix as text."""

EquationsLike: TypeAlias = str | SymPyValue | Sequence[str | SymPyValue] | Set[str | SymPyValue]
"""An equation as text or in SymPy, or several of them. Unknowns such as y(n) are given in the same way."""

# A mapping is invariant in its keys, so a union of the kinds of key would refuse a dict[int, int].
InitialValuesLike: TypeAlias = str | Sequence[ValueLike] | Mapping[Any, ValueLike]
"""A list from the index 0, a dict keyed by indices or by terms such as a(0), or text."""

SeriesLike: TypeAlias = tuple[VariableLike, int]
"""The parameter of a series, and the power of its order term."""

ExtensionLike: TypeAlias = bool | ValueLike | Sequence[ValueLike] | Set[ValueLike] | None
"""True for the algebraic closure, False for the field of the coefficients, or algebraic numbers to adjoin."""


def is_sympy(value: object) -> bool:
    """SymPy is slow to import, and a value cannot come from it before it is imported."""
    sympy = sys.modules.get("sympy")
    return sympy is not None and isinstance(value, (sympy.Basic, sympy.MatrixBase))
