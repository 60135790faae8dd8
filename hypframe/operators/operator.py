"""Linear difference operators as elements of the ring F[τ], in which τ·f = τ(f)·τ."""

from __future__ import annotations

import numbers
from collections.abc import Iterable, Mapping
from typing import Any

from hypframe.algebra import Element, Ring
from hypframe.algebra.pencils import uncouple
from hypframe.equations.reading import Recurrence, read_recurrence
from hypframe.errors import InputError
from hypframe.fields.inference import read_in_field
from hypframe.limiting import require_within
from hypframe.locking import exclusive
from hypframe.operators import ore
from hypframe.operators.reading import SHIFT_NAMES, read_operator
from hypframe.problem import Problem
from hypframe.protocols import DifferenceField
from hypframe.syntax.matrices import is_recurrence
from hypframe.syntax.reading import is_sympy
from hypframe.syntax.tokens import cleaned
from hypframe.system import System


class Operator:
    """a_0 + a_1·τ + ... + a_n·τ^n, with +, -, *, ** and ==; `divmod`, // and % divide on the right.

    Args:
        coefficients: A list from a_0 up, of text, numbers or SymPy values. Or the whole operator
            as text in S, τ or tau, where the order of factors counts.
        field: The difference field; by default chosen as for a `System`.

    >>> Operator("S - x") * Operator("S + x")
    S^2 + S - x^2
    """

    def __init__(self, coefficients: Any, field: DifferenceField | None = None) -> None:
        if isinstance(coefficients, str):
            self.field, self._ring, self._ore = read_operator(coefficients, field)
            return
        if isinstance(coefficients, (Mapping, set, bytes)) or not isinstance(coefficients, Iterable):
            raise InputError(f"an operator is a list of coefficients, or text such as 'S^2 - x', not {coefficients!r}")
        labelled = [(f"coefficient {k}", value) for k, value in enumerate(coefficients)]
        require_within("order", len(labelled) - 1, "the order of the operator")
        self.field, self._ring, values = read_in_field(labelled, field)
        self._ore = ore.trimmed(values)

    @classmethod
    def from_recurrence(cls, equation: Any, unknown: Any = None) -> Operator:
        """The operator of one homogeneous equation, shifted so that its lowest index is n.

        >>> Operator.from_recurrence("a(n) = n*a(n-1)")
        S - n - 1
        """
        return cls._from_recurrence(read_recurrence(equation, unknown))

    @classmethod
    def from_system(cls, system: System, entry: int = 0) -> Operator:
        """The least operator that annihilates one entry of every solution; it undoes `companion`."""
        if not 0 <= entry < system.dimension:
            raise InputError(f"a system of dimension {system.dimension} has no entry {entry}")
        ring = system._ring
        return cls._of(system.field, ring, ore.primitive(uncouple(system._matrix, {entry: ring.one}, ring)))

    @classmethod
    def _from_recurrence(cls, recurrence: Recurrence) -> Operator:
        if len(recurrence.unknowns) > 1 or len(recurrence.equations) > 1 or recurrence.forcing:
            raise InputError("an operator comes from one homogeneous equation in one sequence")
        equation, ring = recurrence.equations[0], recurrence.ring
        order = max(steps for _, steps in equation)
        require_within("order", order, "the order of the recurrence")
        return cls._of(recurrence.field, ring, [equation.get((0, k), ring.zero) for k in range(order + 1)])

    @classmethod
    def _of(cls, field: DifferenceField, ring: Ring, coefficients: Iterable[Element]) -> Operator:
        operator = cls.__new__(cls)
        operator.field, operator._ring, operator._ore = field, ring, [ring(a) for a in coefficients]
        return operator

    def _like(self, coefficients: ore.Ore) -> Operator:
        return self._of(self.field, coefficients[-1].ring if coefficients else self._ring, coefficients)

    def _problem(self) -> Problem | None:
        if not self._ore:
            raise InputError("every sequence is a solution of the zero operator")
        regular = ore.without_left_shifts(self._ore)
        return Problem.from_coefficients(self.field, regular) if len(regular) > 1 else None

    @property
    def order(self) -> int:
        """The highest power of τ; -1 for the zero operator."""
        return len(self._ore) - 1

    @property
    def coefficients(self) -> list[Any]:
        """a_0, ..., a_n in SymPy."""
        from hypframe.symbolic.values import to_expr

        return [to_expr(a) for a in self._ore]

    def monic(self) -> Operator:
        """The left multiple with leading coefficient 1."""
        return self._like(ore.monic(self._ore) if self._ore else [])

    def primitive(self) -> Operator:
        """The left multiple with polynomial coefficients that have no common factor."""
        return self._like(ore.primitive(self._ore))

    def adjoint(self) -> Operator:
        """τ^n·Σ τ^(-k)·a_k. Up to shifts of the coefficients, it reverses products."""
        return self._like(ore.adjoint(self._ore))

    def gcrd(self, other: Any) -> Operator:
        """The greatest common right divisor, primitive."""
        left, right = self._with(other)
        return left._like(ore.gcrd(left._ore, right._ore))

    def lclm(self, other: Any) -> Operator:
        """The least common left multiple, primitive."""
        left, right = self._with(other)
        return left._like(ore.lclm(left._ore, right._ore, left._ring))

    def companion(self) -> System:
        """The system for (y, τy, ..., τ^(n-1)y)."""
        if self.order < 1 or not self._ore[0]:
            raise InputError("a companion system needs a positive order and a non-zero trailing coefficient")
        return System._from_matrix(self.field, self._ring, ore.companion(self._ore))

    @exclusive()
    def to_recurrence(self, name: str = "a") -> Any:
        """The SymPy equation in name(n), with q^n for a variable with the base q."""
        import sympy

        from hypframe.symbolic.closed_forms import sequence_expr
        from hypframe.symbolic.values import index_symbol

        n, sequence = index_symbol(self._ring), sympy.Function(name)
        return sympy.Eq(
            sympy.Add(*(sequence_expr(a, self._ring, n) * sequence(n + k) for k, a in enumerate(self._ore))), 0
        )

    @exclusive()
    def __call__(self, expr: Any) -> Any:
        """Apply to an expression in the field's variables, or in the index n of closed forms."""
        from hypframe.operators.application import apply_operator

        return apply_operator(self._ore, self._ring, expr)

    def _with(self, other: Any) -> tuple[Operator, Operator]:
        """Both operands over one ring."""
        if not isinstance(other, Operator):
            other = Operator(other if isinstance(other, str) else [other], self.field)
        for ring in (self._ring, other._ring):
            if ring.contains(self._ring) and ring.contains(other._ring):
                return self._of(self.field, ring, self._ore), self._of(self.field, ring, other._ore)
        from hypframe.symbolic.numbers import common_ring

        left, right = common_ring(self._ring, other._ring)
        ring = left(self._ring.one).ring
        return self._of(self.field, ring, map(left, self._ore)), self._of(self.field, ring, map(right, other._ore))

    def __add__(self, other: Any) -> Operator:
        left, right = self._with(other)
        return left._like(ore.add(left._ore, right._ore))

    __radd__ = __add__

    def __neg__(self) -> Operator:
        return self._like([-a for a in self._ore])

    def __sub__(self, other: Any) -> Operator:
        left, right = self._with(other)
        return left + -right

    def __rsub__(self, other: Any) -> Operator:
        return (-self).__add__(other)

    def __mul__(self, other: Any) -> Operator:
        left, right = self._with(other)
        return left._like(ore.multiply(left._ore, right._ore))

    def __rmul__(self, other: Any) -> Operator:
        right, left = self._with(other)
        return left * right

    def __pow__(self, exponent: int) -> Operator:
        if not isinstance(exponent, numbers.Integral) or exponent < 0:
            raise InputError(f"the power of an operator must be a non-negative integer, not {exponent!r}")
        require_within("order", int(exponent) * max(self.order, 1), "the order of the operator")
        result = [self._ring.one]
        for _ in range(exponent):
            result = ore.multiply(self._ore, result)
        return self._like(result)

    def __divmod__(self, other: Any) -> tuple[Operator, Operator]:
        left, right = self._with(other)
        if not right:
            raise InputError("division by the zero operator")
        quotient, remainder = ore.divide(left._ore, right._ore)
        return left._like(quotient), left._like(remainder)

    def __floordiv__(self, other: Any) -> Operator:
        return self.__divmod__(other)[0]

    def __mod__(self, other: Any) -> Operator:
        return self.__divmod__(other)[1]

    def __bool__(self) -> bool:
        return bool(self._ore)

    def __eq__(self, other: object) -> bool:
        if not (isinstance(other, (Operator, numbers.Rational)) or is_sympy(other)):
            return NotImplemented
        try:
            left, right = self._with(other)
        except InputError:
            return False
        return left._ore == right._ore

    def __hash__(self) -> int:
        return hash(tuple(bool(a) for a in self._ore))

    def __repr__(self) -> str:
        from hypframe.symbolic.printing import operator_text

        taken = self._ring.variables + self._ring.parameters
        return operator_text(self.coefficients, next((name for name in SHIFT_NAMES[::-2] if name not in taken), "tau"))

    def _repr_latex_(self) -> str:
        from hypframe.symbolic.printing import operator_latex

        return f"${operator_latex(self.coefficients)}$"


def as_operator(value: Any) -> Operator:
    """An operator from itself, its text, its coefficients, or its recurrence."""
    if isinstance(value, Operator):
        return value
    if isinstance(value, str):
        return Operator.from_recurrence(value) if is_recurrence(cleaned(value)) else Operator(value)
    return Operator.from_recurrence(value) if is_sympy(value) else Operator(value)
