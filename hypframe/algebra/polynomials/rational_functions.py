"""A rational function in canonical form: its arithmetic, and its degrees and coefficients.

This is all that an `Element` does without τ. It asks of its ring only what `_Home` lists.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, Protocol, TypeAlias, TypeVar, cast

from flint import fmpq, fmpq_mpoly
from typing_extensions import Self

from hypframe.algebra.polynomials import raw

Monomial: TypeAlias = tuple[int, ...]

_Value = TypeVar("_Value")
_LONG_PRODUCT = 2000  # pairs of terms; beyond it, cancelling crosswise first is cheaper


class _Home(Protocol[_Value]):
    """The part of a `Ring` in which its elements compute."""

    unit: fmpq_mpoly
    modulus: fmpq_mpoly | None
    offset: int
    span: slice
    is_rational: bool
    is_plain: bool
    one: _Value
    leading_generators: list[_Value]
    parameter_elements: list[_Value]

    def __call__(self, value: _Value) -> _Value: ...

    def contains(self, other: Self) -> bool: ...

    def fraction(self, num: fmpq_mpoly, den: fmpq_mpoly) -> _Value: ...

    def evaluate(self, value: _Value, images: Sequence[_Value]) -> _Value: ...

    def monomial(self, exponents: Monomial) -> _Value: ...


class RationalFunction:
    """`num/den`, where `num` is reduced modulo the minimal polynomial of the ring's algebraic number.

    `den` is monic and free of that number, and the two are coprime. So equal values have equal parts.
    """

    __slots__ = ("den", "num", "ring")
    ring: _Home[Self]

    def __init__(self, ring: _Home[Any], num: fmpq_mpoly, den: fmpq_mpoly) -> None:
        # A denominator 1 is always the object `ring.unit`, so that `is` finds the fast path.
        self.ring = ring
        self.num = num
        self.den = den

    def __bool__(self) -> bool:
        return not self.num.is_zero()

    def __eq__(self, other: object) -> bool:
        if isinstance(other, RationalFunction):
            if other.ring is self.ring:
                return self.num == other.num and self.den == other.den
            return self._equals_across_rings(cast("Self", other))
        if isinstance(other, (int, fmpq)):
            return self.den is self.ring.unit and self.num == other
        return NotImplemented

    def __hash__(self) -> int:
        return hash(self.num.leading_coefficient())

    def __neg__(self) -> Self:
        return type(self)(self.ring, -self.num, self.den)

    def __add__(self, other: Self | fmpq | int) -> Self:
        ring = self.ring
        if not isinstance(other, RationalFunction):
            return type(self)(ring, self.num + self.den * other, self.den)
        if other.ring is not ring:
            self, other = self._together(other)  # noqa: PLW0642
            ring = self.ring
        left, right = self.den, other.den
        if right is ring.unit:
            added = other.num if left is right else other.num * left
            return type(self)(ring, self.num + added, left)
        if left is ring.unit:
            return type(self)(ring, self.num * right + other.num, right)
        if left == right:
            return ring.fraction(self.num + other.num, left)
        shared = left.gcd(right)
        if shared.is_one():
            return type(self)(ring, self.num * right + other.num * left, left * right)
        left, right = left / shared, right / shared
        cancelled = ring.fraction(self.num * right + other.num * left, shared)  # nothing else can cancel
        return type(self)(ring, cancelled.num, cancelled.den * left * right) if cancelled else cancelled

    __radd__ = __add__

    def __sub__(self, other: Self | fmpq | int) -> Self:
        if isinstance(other, RationalFunction) and self.den is other.den and self.den is self.ring.unit:
            return type(self)(self.ring, self.num - other.num, self.den)
        return self + -other

    def __rsub__(self, other: Self | fmpq | int) -> Self:
        return -self + other

    def __mul__(self, other: Self | fmpq | int) -> Self:
        ring = self.ring
        if not isinstance(other, RationalFunction):
            return type(self)(ring, self.num * other, self.den if other else ring.unit)
        if other.ring is not ring:
            self, other = self._together(other)  # noqa: PLW0642
            ring = self.ring
        if self.den is not other.den and ring.modulus is None and len(self.num) * len(other.num) > _LONG_PRODUCT:
            left, right = ring.fraction(self.num, other.den), ring.fraction(other.num, self.den)
            den = left.den * right.den
            return type(self)(ring, left.num * right.num, ring.unit if den.is_one() else den)
        num = self.num * other.num
        if ring.modulus is not None:
            num %= ring.modulus
        if other.den is ring.unit:
            return type(self)(ring, num, self.den) if self.den is ring.unit else ring.fraction(num, self.den)
        return ring.fraction(num, self.den * other.den)

    __rmul__ = __mul__

    def __truediv__(self, other: Self | fmpq | int) -> Self:
        if isinstance(other, RationalFunction):
            return self * other.inverse()
        return type(self)(self.ring, self.num / other, self.den)

    def __rtruediv__(self, other: Self | fmpq | int) -> Self:
        return self.inverse() * other

    def __pow__(self, exponent: int) -> Self:
        ring = self.ring
        if exponent == 1:
            return self
        if exponent <= 0:
            return self.inverse() ** -exponent if exponent else ring.one
        if ring.modulus is None:
            den = self.den if self.den is ring.unit else self.den**exponent
            return type(self)(ring, self.num**exponent, den)
        half = self ** (exponent // 2)
        return half * half * self if exponent % 2 else half * half

    def inverse(self) -> Self:
        """1/self."""
        ring = self.ring
        if self.num.is_zero():
            raise ZeroDivisionError("division by zero")
        if ring.modulus is not None and self.is_algebraic():
            cofactor, norm = raw.invert_modulo(self.num, ring.modulus)
            return ring.fraction(cofactor * self.den, norm)
        lead = self.num.leading_coefficient()
        return type(self)(ring, self.den / lead, ring.unit if self.num.is_constant() else self.num / lead)

    def substitute(self, values: Sequence[Self]) -> Self:
        """Replace the ring's variables by `values`, which lie in the same ring."""
        ring = self.ring
        return ring.evaluate(self, [*ring.leading_generators, *values, *ring.parameter_elements])

    def is_rational(self) -> bool:
        """Whether this is a rational number."""
        return self.den is self.ring.unit and self.num.is_constant()

    def is_polynomial(self) -> bool:
        """Whether this is a polynomial in the variables; constants may have denominators."""
        return self.den is self.ring.unit or not any(self.den.degrees()[self.ring.span])

    def is_constant(self) -> bool:
        """Whether this is free of the variables."""
        return self.is_polynomial() and max(self.num.degrees()[self.ring.span]) <= 0

    def is_algebraic(self) -> bool:
        """Whether an irrational algebraic number occurs in this value."""
        return self.ring.modulus is not None and self.num.degrees()[0] > 0

    def unboxed(self) -> Self | fmpq:
        """The same value, as a much faster `Rational` when it is one."""
        if self.den is self.ring.unit and self.num.is_constant():
            return self.num.leading_coefficient()
        return self

    @property
    def numerator(self) -> Self:
        """The polynomial `self * self.denominator`."""
        return type(self)(self.ring, self.num, self.ring.unit)

    @property
    def denominator(self) -> Self:
        """The least denominator that is free of algebraic numbers."""
        return type(self)(self.ring, self.den, self.ring.unit)

    def degrees(self) -> Monomial:
        """The degree of the numerator in each variable; -1 for zero."""
        return tuple(map(int, self.num.degrees()[self.ring.span]))

    def degree(self, variable: int = 0) -> int:
        """The degree of the numerator minus that of the denominator, in the variable at this position."""
        index = self.ring.offset + variable
        degree = self.num.degrees()[index]
        return int(degree if self.den is self.ring.unit else degree - self.den.degrees()[index])

    def terms(self) -> dict[Monomial, Self | fmpq]:
        """The constant coefficients of a polynomial, keyed by exponents of the variables."""
        ring = self.ring
        if ring.is_rational:
            monomials = [tuple(map(int, monomial)) for monomial in self.num.monoms()]
            return dict(zip(monomials, self.num.coeffs(), strict=True))
        parts = raw.collect(self.num, ring.span)
        return {key: ring.fraction(part, self.den).unboxed() for key, part in parts.items()}

    def coefficients(self, variable: int = 0) -> list[Self | fmpq]:
        """The coefficients of a polynomial in one variable, from the constant term up."""
        ring = self.ring
        if ring.is_plain:
            return list(raw.to_dense(self.num))
        index = ring.offset + variable
        dense: list[Self | fmpq] = [fmpq(0)] * (int(self.num.degrees()[index]) + 1)
        for (power,), part in raw.collect(self.num, slice(index, index + 1)).items():
            dense[power] = ring.fraction(part, self.den).unboxed()
        return dense

    def leading_coefficient(self) -> Self | fmpq:
        """The constant at the lexicographically largest monomial of a polynomial."""
        if self.ring.is_rational:
            return self.num.leading_coefficient()
        if not self.ring.offset and self:
            # The variables come first in the order of terms, so only the top terms hold the top monomial.
            top = self.ring.monomial(tuple(map(int, self.num.monomial(0)[self.ring.span])))
            return self.ring.fraction(self.num // top.num, self.den).unboxed()
        terms = self.terms()
        return terms[max(terms)]

    def monic(self) -> Self:
        """A polynomial divided by its leading coefficient."""
        return self / self.leading_coefficient()

    def size(self) -> int:
        """The number of terms: the cost of this value as a pivot."""
        return len(self.num) + len(self.den)

    def _equals_across_rings(self, other: Self) -> bool:
        if not (self.ring.contains(other.ring) or other.ring.contains(self.ring)):
            return False
        left, right = self._together(other)
        return left == right

    def _together(self, other: Self) -> tuple[Self, Self]:
        """Both in the wider of their rings."""
        ring = self.ring if self.ring.contains(other.ring) else other.ring
        return ring(self), ring(other)
