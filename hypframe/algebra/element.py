"""Exact rational functions: the one inner value type for constants, polynomials and fractions."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

from flint import fmpq, fmpq_mpoly, fmpz

from hypframe.algebra import raw

if TYPE_CHECKING:
    from hypframe.algebra.ring import Ring

Rational: TypeAlias = fmpq
Monomial: TypeAlias = tuple[int, ...]


class Element:
    """An immutable rational function of a `Ring`, with the arithmetic operators.

    The form `num/den` is canonical: `num` is reduced modulo the minimal polynomial of the ring's
    algebraic number, `den` is monic and free of it, and the two are coprime.
    """

    __slots__ = ("den", "num", "ring")

    def __init__(self, ring: Ring, num: fmpq_mpoly, den: fmpq_mpoly) -> None:
        # A denominator 1 is always the object `ring.unit`, so that `is` finds the fast path.
        self.ring = ring
        self.num = num
        self.den = den

    def __bool__(self) -> bool:
        return not self.num.is_zero()

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Element):
            if other.ring is not self.ring:
                if self.ring.contains(other.ring):
                    other = self.ring(other)
                else:
                    return other.ring.contains(self.ring) and other == self
            return self.num == other.num and self.den == other.den
        if isinstance(other, (int, fmpq)):
            return self.den is self.ring.unit and self.num == other
        return NotImplemented

    def __hash__(self) -> int:
        return hash(self.num.leading_coefficient())

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickle, (self.ring, raw.to_plain(self.num), raw.to_plain(self.den))

    def __repr__(self) -> str:
        ring = self.ring
        names = ("alpha",) * ring.offset + ring.variables + ring.parameters
        num = raw.to_text(self.num, names)
        return num if self.den is ring.unit else f"({num})/({raw.to_text(self.den, names)})"

    def __neg__(self) -> Element:
        return Element(self.ring, -self.num, self.den)

    def __add__(self, other: Operand) -> Element:
        ring = self.ring
        if not isinstance(other, Element):
            return Element(ring, self.num + self.den * other, self.den)
        if other.ring is not ring:
            self, other = _together(self, other)  # noqa: PLW0642
            ring = self.ring
        left, right = self.den, other.den
        if right is ring.unit:
            added = other.num if left is right else other.num * left
            return Element(ring, self.num + added, left)
        if left is ring.unit:
            return Element(ring, self.num * right + other.num, right)
        if left == right:
            return ring.fraction(self.num + other.num, left)
        shared = left.gcd(right)
        if shared.is_one():
            return Element(ring, self.num * right + other.num * left, left * right)
        right = right / shared
        return ring.fraction(self.num * right + other.num * (left / shared), left * right)

    __radd__ = __add__

    def __sub__(self, other: Operand) -> Element:
        if isinstance(other, Element) and self.den is other.den and self.den is self.ring.unit:
            return Element(self.ring, self.num - other.num, self.den)
        return self + -other

    def __rsub__(self, other: Operand) -> Element:
        return -self + other

    def __mul__(self, other: Operand) -> Element:
        ring = self.ring
        if not isinstance(other, Element):
            return Element(ring, self.num * other, self.den if other else ring.unit)
        if other.ring is not ring:
            self, other = _together(self, other)  # noqa: PLW0642
            ring = self.ring
        num = self.num * other.num
        if ring.modulus is not None:
            num %= ring.modulus
        if other.den is ring.unit:
            return Element(ring, num, self.den) if self.den is ring.unit else ring.fraction(num, self.den)
        return ring.fraction(num, self.den * other.den)

    __rmul__ = __mul__

    def __truediv__(self, other: Operand) -> Element:
        if isinstance(other, Element):
            return self * other.inverse()
        return Element(self.ring, self.num / other, self.den)

    def __rtruediv__(self, other: Operand) -> Element:
        return self.inverse() * other

    def __pow__(self, exponent: int) -> Element:
        ring = self.ring
        if exponent == 1:
            return self
        if exponent <= 0:
            return self.inverse() ** -exponent if exponent else ring.one
        if ring.modulus is None:
            den = self.den if self.den is ring.unit else self.den**exponent
            return Element(ring, self.num**exponent, den)
        half = self ** (exponent // 2)
        return half * half * self if exponent % 2 else half * half

    def inverse(self) -> Element:
        """1/self."""
        ring = self.ring
        if self.num.is_zero():
            raise ZeroDivisionError("division by zero")
        if ring.modulus is not None and self.is_algebraic():
            cofactor, norm = raw.invert_modulo(self.num, ring.modulus)
            return ring.fraction(cofactor * self.den, norm)
        lead = self.num.leading_coefficient()
        return Element(ring, self.den / lead, ring.unit if self.num.is_constant() else self.num / lead)

    def shift(self, steps: int = 1) -> Element:
        """τ^steps(self), for any integer."""
        return self.substitute(self.ring.images(steps)) if steps and not self.is_rational() else self

    def substitute(self, values: Sequence[Element]) -> Element:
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

    def integer(self) -> int | None:
        """The value, if it is an integer."""
        return as_integer(self.unboxed())

    def unboxed(self) -> Scalar:
        """The same value, as a much faster `Rational` when it is one."""
        if self.den is self.ring.unit and self.num.is_constant():
            return self.num.leading_coefficient()
        return self

    @property
    def numerator(self) -> Element:
        """The polynomial `self * self.denominator`."""
        return Element(self.ring, self.num, self.ring.unit)

    @property
    def denominator(self) -> Element:
        """The least denominator that is free of algebraic numbers."""
        return Element(self.ring, self.den, self.ring.unit)

    def degrees(self) -> Monomial:
        """The degree of the numerator in each variable; -1 for zero."""
        return tuple(map(int, self.num.degrees()[self.ring.span]))

    def degree(self, variable: int = 0) -> int:
        """The degree of the numerator minus that of the denominator, in one variable."""
        index = self.ring.offset + variable
        degree = self.num.degrees()[index]
        return int(degree if self.den is self.ring.unit else degree - self.den.degrees()[index])

    def terms(self) -> dict[Monomial, Scalar]:
        """The constant coefficients of a polynomial, keyed by exponents of the variables."""
        ring = self.ring
        if ring.is_rational:
            monomials = [tuple(map(int, monomial)) for monomial in self.num.monoms()]
            return dict(zip(monomials, self.num.coeffs(), strict=True))
        parts = raw.collect(self.num, ring.span)
        return {key: ring.fraction(part, self.den).unboxed() for key, part in parts.items()}

    def coefficients(self, variable: int = 0) -> list[Scalar]:
        """The coefficients of a polynomial in one variable, from the constant term up."""
        ring = self.ring
        if ring.is_plain:
            return list(raw.to_dense(self.num))
        index = ring.offset + variable
        dense: list[Scalar] = [fmpq(0)] * (int(self.num.degrees()[index]) + 1)
        for (power,), part in raw.collect(self.num, slice(index, index + 1)).items():
            dense[power] = ring.fraction(part, self.den).unboxed()
        return dense

    def leading_coefficient(self) -> Scalar:
        """The constant at the lexicographically largest monomial of a polynomial."""
        if self.ring.is_rational:
            return self.num.leading_coefficient()
        terms = self.terms()
        return terms[max(terms)]

    def monic(self) -> Element:
        """A polynomial divided by its leading coefficient."""
        return self / self.leading_coefficient()

    def size(self) -> int:
        """The number of terms: the cost of this value as a pivot."""
        return len(self.num) + len(self.den)


Scalar: TypeAlias = Element | fmpq
Operand: TypeAlias = Element | fmpq | int


def as_integer(value: Scalar) -> int | None:
    if isinstance(value, Element):
        return value.integer() if value.is_rational() else None
    return int(value.p) if value.q == 1 else None


def shifted(value: Scalar, steps: int = 1) -> Scalar:
    return value.shift(steps) if isinstance(value, Element) else value


def product(factors: Iterable[Element], ring: Ring) -> Element:
    """Multiply along a balanced tree, which keeps long products quasi-linear."""
    level = list(factors) or [ring.one]
    while len(level) > 1:
        paired = [a * b for a, b in zip(level[::2], level[1::2], strict=False)]
        level = paired + level[2 * len(paired) :]
    return level[0]


def common_denominator(values: Iterable[Element], ring: Ring) -> Element:
    multiple = ring.unit
    for value in values:
        if value.den is not ring.unit and value.den != multiple:
            multiple = multiple * (value.den / multiple.gcd(value.den))
    return Element(ring, multiple, ring.unit)


def without_denominators(values: Sequence[Element], ring: Ring) -> list[Element]:
    """The values times their common denominator."""
    if all(value.den is ring.unit for value in values):
        return list(values)
    multiple = common_denominator(values, ring).num
    return [Element(ring, value.num * (multiple / value.den), ring.unit) for value in values]


def without_content(values: Sequence[Element], ring: Ring) -> list[Element]:
    """A multiple of the values without denominators or a common factor free of algebraic numbers."""
    cleared = without_denominators(values, ring)
    content = ring.zero.num
    for value in cleared:
        parts = raw.collect(value.num, slice(0, 1)).values() if ring.offset else [value.num]
        for part in parts:
            content = content.gcd(part)
        if content.is_one():
            return cleared
    return [Element(ring, value.num / content, ring.unit) if value else value for value in cleared]


def integer_scale(values: Sequence[Element]) -> fmpq:
    """The number that gives the numerators coprime integer coefficients, and the last a positive lead."""
    top, bottom = fmpz(0), fmpz(1)
    for value in values:
        for coefficient in value.num.coeffs():
            top, bottom = top.gcd(coefficient.p), bottom.lcm(coefficient.q)
    return fmpq(bottom, top if values[-1].num.leading_coefficient() > 0 else -top)


def _together(left: Element, right: Element) -> tuple[Element, Element]:
    ring = left.ring if left.ring.contains(right.ring) else right.ring
    return ring(left), ring(right)


def _unpickle(ring: Ring, num: raw.Plain, den: raw.Plain) -> Element:
    return ring.fraction(raw.from_plain(num, ring.context), raw.from_plain(den, ring.context))


def rational_coordinates(values: Sequence[Element], ring: Ring) -> list[list[fmpq]]:
    """Coordinates of constants over Q, a row for each basis vector. The first basis vector is 1."""
    multiple = common_denominator(values, ring).num
    nums = [value.num * (multiple / value.den) for value in values]
    along_one = [num[multiple.monomial(0)] for num in nums]
    rests = [num - multiple * c for num, c in zip(nums, along_one, strict=True)]
    monomials = dict.fromkeys(monomial for rest in rests for monomial in rest.monoms())
    return [along_one, *([rest[monomial] for rest in rests] for monomial in monomials)]


def parse_integer(digits: str) -> int:
    """`int`, without its cap on the number of digits."""
    return int(fmpz(digits))
