"""Exact rational functions, and the field C(variables) with its automorphism τ in which they lie.

The constants are C = Q(parameters)(alpha). A ring makes its elements, and an element computes in its ring, so
the two classes are one unit.
"""

from __future__ import annotations

import dataclasses
from collections.abc import Mapping, Sequence
from functools import cached_property
from types import MappingProxyType
from typing import Any, TypeAlias

from flint import fmpq, fmpq_mpoly

from hypframe.algebra.polynomials import raw
from hypframe.base.errors import FieldError
from hypframe.base.memo import Remembering
from hypframe.base.storing import State, Stored

Rational: TypeAlias = fmpq
"""A rational number, FLINT's `fmpq`: `Rational(3, 4)` has the numerator `.p` and the denominator `.q`.

It mixes with integers and elements in arithmetic, and is much faster than a constant `Element`.
"""

Monomial: TypeAlias = tuple[int, ...]

_LONG_PRODUCT = 2000  # pairs of terms; beyond it, cancelling crosswise first is cheaper


class Element(Stored):
    """An immutable rational function of a `Ring`, with the arithmetic operators.

    The form `num/den` is canonical: `num` is reduced modulo the minimal polynomial of the ring's
    algebraic number, `den` is monic and free of it, and the two are coprime.

    Attributes:
        ring: The `Ring` in which it lies. Call that to convert numbers; its `generators` are the variables.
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

    def _state(self) -> State:
        return self.ring, raw.to_plain(self.num), raw.to_plain(self.den)

    @classmethod
    def _from_state(cls, *state: Any) -> Any:
        return element_from_plain(*state)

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
        left, right = left / shared, right / shared
        cancelled = ring.fraction(self.num * right + other.num * left, shared)  # nothing else can cancel
        return Element(ring, cancelled.num, cancelled.den * left * right) if cancelled else cancelled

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
        if self.den is not other.den and ring.modulus is None and len(self.num) * len(other.num) > _LONG_PRODUCT:
            left, right = ring.fraction(self.num, other.den), ring.fraction(other.num, self.den)
            den = left.den * right.den
            return Element(ring, left.num * right.num, ring.unit if den.is_one() else den)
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
        """The value as an `int` if it is an integer, and None otherwise."""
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
        """The degree of the numerator minus that of the denominator, in the variable at this position."""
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
        if not self.ring.offset and self:
            # The variables come first in the order of terms, so only the top terms hold the top monomial.
            top = self.ring.monomial(tuple(map(int, self.num.monomial(0)[self.ring.span])))
            return self.ring.fraction(self.num // top.num, self.den).unboxed()
        terms = self.terms()
        return terms[max(terms)]

    def monic(self) -> Element:
        """A polynomial divided by its leading coefficient."""
        return self / self.leading_coefficient()

    def size(self) -> int:
        """The number of terms: the cost of this value as a pivot."""
        return len(self.num) + len(self.den)


Scalar: TypeAlias = Element | fmpq
"""An `Element` or a `Rational`; a ring turns either into an element."""

Operand: TypeAlias = Element | fmpq | int


def as_integer(value: Scalar) -> int | None:
    """The value as an `int` if it is an integer, and None otherwise.

    Examples:
        >>> hf.algebra.as_integer(hf.algebra.Rational(6, 3))
        2
        >>> hf.algebra.as_integer(hf.algebra.Rational(1, 2)) is None
        True
    """
    if isinstance(value, Element):
        return value.integer() if value.is_rational() else None
    return int(value.p) if value.q == 1 else None


def shifted(value: Scalar, steps: int = 1) -> Scalar:
    return value.shift(steps) if isinstance(value, Element) else value


def _affine_power(v: Element, a: Scalar, b: Scalar, steps: int) -> Element:
    """τ^steps(v) for τ(v) = a·v + b. Unless a = 1, τ scales the distance from its fixed point by a."""
    if a == 1:
        return v + b * steps
    fixed = b / (1 - a)
    return (v - fixed) * a**steps + fixed


def _triangular_inverse(ring: Ring) -> list[Element]:
    """τ⁻¹(v) = (d·v - b)/(a - c·v) at τ⁻¹ of the variables before v, where τ(v) = (a·v + b)/(c·v + d) in those."""
    inverses = list(ring.generators)
    for index, image in enumerate(ring.images(1)):
        parts = image.numerator, image.denominator
        degrees = [max(pair) for pair in zip(*(part.degrees() for part in parts), strict=True)]
        if degrees[index] != 1 or any(degrees[index + 1 :]):
            raise FieldError("τ is not v -> a*v + b in each variable: define inverse_substitution()")
        b, a, d, c = (ring(k).substitute(inverses) for part in parts for k in [*part.coefficients(index), 0][:2])
        inverses[index] = (inverses[index] * d - b) / (a - inverses[index] * c)
    return inverses


def _together(left: Element, right: Element) -> tuple[Element, Element]:
    ring = left.ring if left.ring.contains(right.ring) else right.ring
    return ring(left), ring(right)


def element_from_plain(ring: Ring, num: raw.Plain, den: raw.Plain) -> Element:
    return ring.fraction(raw.from_plain(num, ring.context), raw.from_plain(den, ring.context))


_PlainFraction = tuple[raw.Plain, raw.Plain]


@dataclasses.dataclass(frozen=True)
class Adjunction:
    """How a ring arises from `parent` by a root θ of an irreducible polynomial.

    The ring's own generator is the primitive element alpha = scale·(θ + offset·beta), where beta
    generates the parent. `choice` tells conjugates apart: the SymPy value of θ, or its place in
    the list of roots.
    """

    parent: Ring
    polynomial: tuple[Element, ...]
    scale: Element
    offset: int
    modulus: raw.Plain
    beta: _PlainFraction | None
    choice: Any = 0


class Ring(Remembering, Stored):
    """The home of `Element`s: rational functions in `variables` over a field of constants.

    Calling a ring converts an integer, a `Rational` or an element of a subfield.

    Attributes:
        variables: The names on which τ acts.
        parameters: The names of the transcendental constants.
        generators: The variables as elements.
    """

    def __init__(
        self,
        variables: Sequence[str],
        parameters: Sequence[str] = (),
        symbols: Mapping[str, Any] | None = None,
        adjunction: Adjunction | None = None,
        shifts: Mapping[int, Sequence[_PlainFraction]] | None = None,
    ) -> None:
        self.variables = tuple(variables)
        self.parameters = tuple(parameters)
        self.symbols = MappingProxyType(dict(symbols or {}))  # read-only, because problems share rings
        self.adjunction = adjunction
        self._shifts = {steps: tuple(images) for steps, images in (shifts or {}).items()}
        self.offset = int(adjunction is not None)
        self.span = slice(self.offset, self.offset + len(self.variables))
        self.context = raw.context(self.span.stop + len(self.parameters))
        self.modulus = raw.from_plain(adjunction.modulus, self.context) if adjunction else None
        self.is_rational = adjunction is None and not self.parameters
        self.is_plain = self.is_rational and len(self.variables) == 1
        self.unit = self.context.constant(1)
        self.zero = Element(self, self.context.constant(0), self.unit)
        self.one = Element(self, self.unit, self.unit)
        everything = [Element(self, generator, self.unit) for generator in self.context.gens()]
        self.leading_generators = everything[: self.offset]
        self.generators = everything[self.span]
        self.parameter_elements = everything[self.span.stop :]
        super().__init__()

    def _state(self) -> State:
        step = None if self.adjunction is None else tuple(vars(self.adjunction).values())
        return self.variables, self.parameters, sorted(self.symbols.items()), step, self._shifts

    @classmethod
    def _from_state(cls, *state: Any) -> Any:
        variables, parameters, symbols, step, shifts = state
        return Ring(variables, parameters, dict(symbols), step and Adjunction(*step), shifts)

    def __eq__(self, other: object) -> bool:
        return self is other or (isinstance(other, Ring) and self._state() == other._state())

    def __hash__(self) -> int:
        return hash((self.variables, self.parameters))

    def __repr__(self) -> str:
        constants = ", ".join(self.parameters + ("alpha",) * self.offset)
        return f"Q{f'({constants})' if constants else ''}({', '.join(self.variables)})"

    def __call__(self, value: Operand) -> Element:
        if not isinstance(value, Element):
            return Element(self, self.context.constant(value), self.unit)
        if value.ring is self:
            return value
        if value.ring == self:
            return self.adopt(value)
        if self.adjunction is None:
            raise TypeError(f"{value} lies in {value.ring}, which is no subfield of {self}")
        value = self.adjunction.parent(value)
        return self.evaluate(value, [*self.parent_generators, *self.generators, *self.parameter_elements])

    def adopt(self, value: Element) -> Element:
        """The same fraction, from a ring with the same generators."""
        return Element(self, value.num, self.unit if value.den.is_one() else value.den)

    def contains(self, other: Ring) -> bool:
        """Whether this ring is `other` or arises from it by adjoining algebraic numbers."""
        return self == other or (self.adjunction is not None and self.adjunction.parent.contains(other))

    @property
    def degree(self) -> int:
        """The degree of the constants over Q(parameters)."""
        return 1 if self.modulus is None else int(self.modulus.degrees()[0])

    @cached_property
    def parent_generators(self) -> list[Element]:
        """The parent's algebraic number, if it has one, as an element of this ring."""
        beta = self.adjunction.beta if self.adjunction else None
        return [self._from_plain(beta)] if beta else []

    def fraction(self, num: fmpq_mpoly, den: fmpq_mpoly) -> Element:
        """Cancel num/den, where `num` is reduced and `den` is free of alpha."""
        if den is self.unit:
            return Element(self, num, den)
        shared = num.gcd(den)
        if not shared.is_one():
            num, den = num / shared, den / shared
        lead = den.leading_coefficient()
        if lead != 1:
            num, den = num / lead, den / lead
        return Element(self, num, self.unit if den.is_one() else den)

    def evaluate(self, value: Element, images: Sequence[Element]) -> Element:
        """The image of `value` when every generator of its own ring is sent into this one."""
        nums = [image.num for image in images]

        def image_of(poly: fmpq_mpoly) -> Element:
            if all(image.den is self.unit for image in images):
                num, den = raw.compose(poly, nums), self.unit
            else:
                num, den = raw.compose_fractions(poly, nums, [image.den for image in images])
            return self.fraction(num if self.modulus is None else num % self.modulus, den)

        return image_of(value.num) if value.den.is_one() else image_of(value.num) / image_of(value.den)

    def polynomial(self, coefficients: Sequence[Operand], variable: int = 0) -> Element:
        """The polynomial in one variable with these coefficients, from the constant term up."""
        numbers = [fmpq(c) for c in coefficients if not isinstance(c, Element)]
        if len(numbers) == len(coefficients):
            return Element(self, raw.from_dense(numbers, self.context, self.offset + variable), self.unit)
        total = self.zero
        for coefficient in reversed(coefficients):
            total = total * self.generators[variable] + coefficient
        return total

    def expanded(self, text: str) -> Element:
        """A polynomial from well-formed text: a sum of products of integers and powers of this ring's names."""
        positions = {name: index for index, name in enumerate(self.variables + self.parameters, self.offset)}
        return Element(self, raw.from_text(text, positions, self.context), self.unit)

    def monomial(self, exponents: Monomial) -> Element:
        """The product of the variables to these powers, which may be negative."""
        before, after = (0,) * self.offset, (0,) * len(self.parameters)
        num = self.context.term(1, (*before, *(max(e, 0) for e in exponents), *after))
        if min(exponents) >= 0:
            return Element(self, num, self.unit)
        return Element(self, num, self.context.term(1, (*before, *(max(-e, 0) for e in exponents), *after)))

    def from_terms(self, terms: Mapping[Monomial, Scalar]) -> Element:
        """The polynomial with these constant coefficients, keyed by exponents: the inverse of `Element.terms`."""
        if self.is_rational:
            numbers = {m: c.num.leading_coefficient() if isinstance(c, Element) else c for m, c in terms.items()}
            return Element(self, self.context.from_dict(numbers), self.unit)
        return sum((self.monomial(monomial) * c for monomial, c in terms.items()), self.zero)

    def with_shift(self, images: Sequence[Element], inverse_images: Sequence[Element] | None = None) -> Ring:
        """A copy of this ring in which τ sends the variables to `images`."""
        given = {1: images} if inverse_images is None else {1: images, -1: inverse_images}
        shifts = {
            steps: [(raw.to_plain(image.num), raw.to_plain(image.den)) for image in values]
            for steps, values in given.items()
        }
        return Ring(self.variables, self.parameters, self.symbols, self.adjunction, shifts)

    @property
    def given_shifts(self) -> list[int]:
        """The powers of τ that `with_shift` gave this very ring."""
        return list(self._shifts)

    @cached_property
    def affine(self) -> list[tuple[Scalar, Scalar]] | None:
        """The constants (a, b) with τ(v) = a·v + b for each variable v, if τ has that form."""
        pairs: list[tuple[Scalar, Scalar]] = []
        for index, image in enumerate(self.images(1)):
            if not image.is_polynomial() or image.degree(index) != 1:
                return None
            b, a = image.coefficients(index)
            if not (self(a).is_constant() and self(b).is_constant()):
                return None
            pairs.append((a, b))
        return pairs

    @property
    def shift_variable(self) -> int | None:
        """The position of the variable with τ(x) = x + 1, if there is one."""
        return next((index for index, (a, b) in enumerate(self.affine or ()) if a == 1 and b == 1), None)

    @property
    def is_shift(self) -> bool:
        """Whether there is just one variable x, and τ(x) = x + 1."""
        return len(self.variables) == 1 and self.shift_variable == 0

    def images(self, steps: int) -> list[Element]:
        """τ^steps of each variable, for any integer. In a ring that was given no τ, it is the identity."""
        known: list[Element] | None = self._memo.get(steps)
        if known is None:
            known = self._compute_images(steps)
            if abs(steps) <= _REMEMBERED_STEPS:
                self._memo[steps] = known
        return known

    def _compute_images(self, steps: int) -> list[Element]:
        if steps in self._shifts:
            return [self._from_plain(image) for image in self._shifts[steps]]
        if not self._shifts and self.adjunction is not None:
            return [self(image) for image in self.adjunction.parent.images(steps)]
        if steps == 0 or not self._shifts:
            return self.generators
        if self.affine is not None:
            return [_affine_power(v, a, b, steps) for v, (a, b) in zip(self.generators, self.affine, strict=True)]
        if steps == -1:
            return _triangular_inverse(self)
        half = int(steps / 2)
        return [image.substitute(self.images(half)) for image in self.images(steps - half)]

    def _from_plain(self, fraction: _PlainFraction) -> Element:
        return self.fraction(*(raw.from_plain(part, self.context) for part in fraction))


_REMEMBERED_STEPS = 256  # rings outlive problems, so far shifts are not kept
