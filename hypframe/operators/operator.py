"""Linear difference operators as elements of the ring F[τ], in which τ·f = τ(f)·τ.

Other modules pass between an `Operator` and its exact form by `exact_operator` and `operator_of`.
"""

from __future__ import annotations

import numbers
from collections.abc import Iterable
from typing import Any, TypeAlias, cast

from typing_extensions import Self

from hypframe.algebra import Element, Ring
from hypframe.algebra.difference import closures, ore
from hypframe.algebra.difference.annihilators import spread
from hypframe.algebra.linear.pencils import uncouple
from hypframe.base.arguments import integer_argument
from hypframe.base.errors import InputError
from hypframe.base.limits import require_within
from hypframe.base.locking import exclusive
from hypframe.base.names import variable_name
from hypframe.base.storing import State, Stored
from hypframe.base.types import (
    Eq,
    EquationsLike,
    Expr,
    InitialValuesLike,
    SymPyValue,
    ValueLike,
    VariableLike,
    is_sympy,
)
from hypframe.core.coordinates import ChangesVariable
from hypframe.core.field import DifferenceField
from hypframe.core.problem import Problem
from hypframe.operators.desingularization import desingularized
from hypframe.operators.system import System, exact_system, system_of
from hypframe.reading.equations import read_recurrence
from hypframe.reading.operators import (
    ExactOperator,
    is_recurrence_text,
    read_operator,
    recurrence_operator,
)


class Operator(Stored):
    """a_0 + a_1·τ + ... + a_n·τ^n, with +, -, *, ** and ==; `divmod`, // and % divide on the right.

    Args:
        coefficients: A list from a_0 up, of text, numbers or SymPy values. Or the whole operator
            as text in S, τ or tau, where the order of factors counts.
        field: The difference field; by default chosen as for a `System`.

    Attributes:
        field: The difference field.

    Examples:
        >>> Operator("S - x") * Operator("S + x")
        S^2 + S - x^2
    """

    def __init__(self, coefficients: str | Iterable[ValueLike], field: DifferenceField | None = None) -> None:
        self.field, self._ring, self._ore = read_operator(coefficients, field)

    def _state(self) -> State:
        return self.field, self._ring, self._ore

    @classmethod
    def _from_state(cls, *state: Any) -> Self:
        operator = cls.__new__(cls)
        operator.field, operator._ring, operator._ore = state
        return operator

    @classmethod
    def from_recurrence(cls, equation: EquationsLike, unknown: EquationsLike | None = None) -> Operator:
        """The operator of one homogeneous equation, shifted so that its lowest index is n.

        Examples:
            >>> Operator.from_recurrence("a(n) = n*a(n-1)")
            S - n - 1
        """
        return cls._from_state(*recurrence_operator(read_recurrence(equation, unknown)))

    @classmethod
    def from_system(cls, system: System, entry: int = 0) -> Operator:
        """The least operator that annihilates one entry of every solution; it undoes `companion`."""
        if not 0 <= entry < system.dimension:
            raise InputError(f"a system of dimension {system.dimension} has no entry {entry}")
        field, ring, matrix = exact_system(system)
        return cls._from_state(field, ring, ore.primitive(uncouple(matrix, {entry: ring.one}, ring)))

    @classmethod
    @exclusive()
    def from_differential(cls, equation: str | SymPyValue, *, exponential: bool = False) -> Operator:
        """The operator for the coefficients a(n), n ≥ 0, of each power series that solves a differential equation.

        Args:
            equation: In SymPy, or text with f'(z) or diff(f(z), z). Its coefficients are rational functions.
            exponential: The series is Σ a(n)·z^n/n!.

        Examples:
            >>> Operator.from_differential("(1 - 4z)*f'(z) = 2*f(z)")
            (n + 1)*S - 4*n - 2
        """
        from hypframe.operators.generating_functions import recurrence_of

        return cls._from_state(*recurrence_of(equation, exponential))

    @property
    def order(self) -> int:
        """The highest power of τ; -1 for the zero operator."""
        return len(self._ore) - 1

    @property
    def coefficients(self) -> list[Expr]:
        """a_0, ..., a_n in SymPy."""
        from hypframe.symbolic.values import to_expr

        return [to_expr(a) for a in self._ore]

    def monic(self) -> Operator:
        """The left multiple with leading coefficient 1."""
        return self._with(ore.monic(self._ore) if self._ore else [])

    def primitive(self) -> Operator:
        """The left multiple with polynomial coefficients that have no common factor."""
        return self._with(ore.primitive(self._ore))

    def adjoint(self) -> Operator:
        """τ^n·Σ τ^(-k)·a_k. Up to shifts of the coefficients, it reverses products."""
        return self._with(ore.adjoint(self._ore))

    def gcrd(self, other: Operator | ValueLike) -> Operator:
        """The greatest common right divisor, primitive."""
        ring, left, right = in_one_ring(self, other)
        return self._with(ore.gcrd(left, right), ring)

    def lclm(self, other: Operator | ValueLike) -> Operator:
        """The least common left multiple, primitive."""
        ring, left, right = in_one_ring(self, other)
        return self._with(ore.lclm(left, right, ring), ring)

    def symmetric_product(self, other: Operator | ValueLike) -> Operator:
        """The least operator that annihilates each product of a solution of this one and a solution of the other."""
        ring, left, right = in_one_ring(self, other)
        return self._with(closures.symmetric_product(left, right, ring) if left and right else [], ring)

    def symmetric_power(self, exponent: int) -> Operator:
        """The least operator that annihilates this power of each solution.

        Examples:
            >>> Operator("S^2 - S - 1").symmetric_power(2)
            S^3 - 2*S^2 - 2*S + 1
        """
        exponent = integer_argument(exponent, "the exponent of a symmetric power", least=0)
        return self._with(closures.symmetric_power(self._ore, exponent, self._ring) if self else [])

    def partial_sums(self) -> Operator:
        """An operator that annihilates a(0) + ... + a(n), for each solution a."""
        one = self._ring.one
        return self._with(ore.multiply([a.shift() for a in self._ore], [-one, one]))

    def section(self, step: int, offset: int = 0) -> Operator:
        """The least operator that annihilates a(step·n + offset), for each solution a."""
        step, offset = (
            integer_argument(step, "the step of a section", least=1),
            integer_argument(offset, "the offset of a section"),
        )
        return self._with(closures.section(self._ore, step, offset, self._ring) if self else [])

    def interlace(self, *others: Operator | ValueLike) -> Operator:
        """The least operator for a(0), b(0), ..., a(1), b(1), ..., where a, b, ... solve the operators in turn."""
        total = self._with([self._ring.one])
        for residue, part in enumerate((self, *others)):
            ring, _, coefficients = in_one_ring(self, part)
            spaced = spread(ore.primitive(coefficients), len(others) + 1, residue) if coefficients else []
            if spaced is None:
                raise InputError(
                    f"this interlacing has no operator over the field: it needs a root of {ring.variables[0]}"
                )
            total = total.lclm(self._with(spaced, ring))
        return total

    def desingularize(self) -> Operator:
        """A left multiple with polynomial coefficients, whose leading one has the least degree.

        Examples:
            >>> Operator("x*S - x - 1").desingularize()
            S^2 - 2*S + 1
        """
        if len(self._ring.variables) > 1 or self._ring.affine is None or isinstance(self.field, ChangesVariable):
            raise InputError("desingularize needs a shift or a q-shift in one variable")
        return self._with(desingularized(self.field, self._ore) if self else [])

    @exclusive()
    def to_differential(
        self,
        initial_values: InitialValuesLike | None = None,
        *,
        exponential: bool = False,
        name: str = "f",
        variable: VariableLike = "z",
    ) -> Eq:
        """The SymPy equation of f(z) = Σ a(n)·z^n, where the operator annihilates a from n = 0 on.

        Args:
            initial_values: With them, the equation has a polynomial on its right. Without, it holds for every a.
            exponential: The series is Σ a(n)·z^n/n!.
            name: That of the function.
            variable: That of the series.

        Examples:
            >>> Operator("S^2 - S - 1").to_differential([0, 1])
            Eq((-z**2 - z + 1)*f(z), z)
        """
        import sympy

        from hypframe.operators.generating_functions import differential_equation

        if not self or not self._ring.is_shift or variable_name(variable) in self._ring.parameters:
            raise InputError("this needs a non-zero operator for the shift, and a variable that is no parameter of it")
        z = variable if isinstance(variable, sympy.Symbol) else sympy.Symbol(variable_name(variable))
        return differential_equation(self._ore, sympy.Function(variable_name(name))(z), z, initial_values, exponential)

    def companion(self) -> System:
        """The system for (y, τy, ..., τ^(n-1)y)."""
        if self.order < 1 or not self._ore[0]:
            raise InputError("a companion system needs a positive order and a non-zero trailing coefficient")
        return system_of(self.field, self._ring, ore.companion(self._ore))

    @exclusive()
    def to_recurrence(self, name: str = "a") -> Eq:
        """The SymPy equation in name(n), with q^n for a variable with the base q."""
        import sympy

        from hypframe.forms.writing.writer import along_orbit
        from hypframe.symbolic.values import index_symbol

        n, sequence = index_symbol(self._ring), sympy.Function(name)
        terms = (a * sequence(n + k) for k, a in enumerate(along_orbit(self.field, self._ring, self._ore)))
        return sympy.Eq(sympy.Add(*terms), 0, evaluate=False)

    @exclusive()
    def __call__(self, expr: ValueLike) -> Expr:
        """Apply to an expression in the field's variables, or in the index n of closed forms."""
        from hypframe.operators.application import apply_operator

        return apply_operator(self.field, self._ore, self._ring, expr)

    def _with(self, coefficients: ore.Ore, ring: Ring | None = None) -> Operator:
        """An operator of the same class and field, over `ring` or else this one's."""
        ring = ring or self._ring
        return self._from_state(self.field, ring, [ring(a) for a in coefficients])

    def __add__(self, other: Operator | ValueLike) -> Operator:
        ring, left, right = in_one_ring(self, other)
        return self._with(ore.add(left, right), ring)

    __radd__ = __add__

    def __neg__(self) -> Operator:
        return self._with([-a for a in self._ore])

    def __sub__(self, other: Operator | ValueLike) -> Operator:
        ring, left, right = in_one_ring(self, other)
        return self._with(ore.add(left, [-a for a in right]), ring)

    def __rsub__(self, other: ValueLike) -> Operator:
        return (-self).__add__(other)

    def __mul__(self, other: Operator | ValueLike) -> Operator:
        ring, left, right = in_one_ring(self, other)
        return self._with(ore.multiply(left, right), ring)

    def __rmul__(self, other: ValueLike) -> Operator:
        ring, right, left = in_one_ring(self, other)
        return self._with(ore.multiply(left, right), ring)

    def __pow__(self, exponent: int) -> Operator:
        exponent = integer_argument(exponent, "the power of an operator", least=0)
        require_within("order", exponent * max(self.order, 1), "the order of the operator")
        result = [self._ring.one]
        for _ in range(exponent):
            result = ore.multiply(self._ore, result)
        return self._with(result)

    def __divmod__(self, other: Operator | ValueLike) -> tuple[Operator, Operator]:
        ring, left, right = in_one_ring(self, other)
        if not right:
            raise InputError("division by the zero operator")
        quotient, remainder = ore.divide(left, right)
        return self._with(quotient, ring), self._with(remainder, ring)

    def __floordiv__(self, other: Operator | ValueLike) -> Operator:
        return self.__divmod__(other)[0]

    def __mod__(self, other: Operator | ValueLike) -> Operator:
        return self.__divmod__(other)[1]

    def __bool__(self) -> bool:
        return bool(self._ore)

    def __eq__(self, other: object) -> bool:
        if not (isinstance(other, (Operator, numbers.Rational)) or is_sympy(other)):
            return NotImplemented
        try:
            _, left, right = in_one_ring(self, cast("Operator | ValueLike", other))
        except InputError:
            return False
        return left == right

    def __hash__(self) -> int:
        return hash(tuple(bool(a) for a in self._ore))

    def __repr__(self) -> str:
        from hypframe.symbolic.printing import operator_text

        taken = self._ring.variables + self._ring.parameters
        return operator_text(self.coefficients, next((name for name in ("S", "τ") if name not in taken), "tau"))

    def _repr_latex_(self) -> str:
        from hypframe.symbolic.printing import operator_latex

        return f"${operator_latex(self.coefficients)}$"


OperatorLike: TypeAlias = Operator | str | SymPyValue | Iterable[ValueLike]
"""An `Operator`, its text, its coefficients from a_0 up, or a homogeneous recurrence."""


def as_operator(value: OperatorLike, field: DifferenceField | None = None) -> Operator:
    """An operator from anything that is `OperatorLike`."""
    if isinstance(value, Operator):
        require_same_field(value.field, field)
        return value
    if is_sympy(value) or is_recurrence_text(value):
        require_same_field(None, field)
        return Operator.from_recurrence(cast("EquationsLike", value))
    return Operator(cast("str | Iterable[ValueLike]", value), field)


def require_same_field(own: DifferenceField | None, asked: DifferenceField | None) -> None:
    """`own` is None for equations."""
    if asked is not None and own is None:
        raise InputError("equations choose their own field; a field goes with a matrix or an Operator")
    if asked is not None and asked != own:
        raise InputError(f"this problem already has the field {own!r}")


def exact_operator(operator: Operator) -> ExactOperator:
    return ExactOperator(*Operator._state(operator))


def operator_of(field: DifferenceField, ring: Ring, coefficients: Iterable[Element]) -> Operator:
    return Operator._from_state(field, ring, [ring(a) for a in coefficients])


def operator_problem(operator: Operator) -> Problem | None:
    """The problem with the same solutions, or None if there is none but zero."""
    if not operator:
        raise InputError("every sequence is a solution of the zero operator")
    regular = ore.without_left_shifts(exact_operator(operator).coefficients)
    return Problem.from_coefficients(operator.field, regular) if len(regular) > 1 else None


def in_one_ring(operator: Operator, other: Operator | ValueLike) -> tuple[Ring, ore.Ore, ore.Ore]:
    """A ring that holds both operands, and the coefficients of each in it."""
    if not isinstance(other, Operator):
        other = Operator(other if isinstance(other, str) else [other], operator.field)
    left, right = exact_operator(operator), exact_operator(other)
    for ring in (left.ring, right.ring):
        if ring.contains(left.ring) and ring.contains(right.ring):
            return ring, list(map(ring, left.coefficients)), list(map(ring, right.coefficients))
    from hypframe.symbolic.numbers import common_ring

    from_left, from_right = common_ring(left.ring, right.ring)
    return (
        from_left(left.ring.one).ring,
        list(map(from_left, left.coefficients)),
        list(map(from_right, right.coefficients)),
    )
