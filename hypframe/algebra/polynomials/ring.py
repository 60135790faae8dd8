"""The field C(variables) with its automorphism τ, and its elements. The constants are C = Q(parameters)(alpha).

A ring names the generators, makes elements, and remembers the powers of τ. The arithmetic is in `rational_functions`.
"""

from __future__ import annotations

import dataclasses
from collections.abc import Mapping, Sequence
from functools import cached_property
from types import MappingProxyType
from typing import Any, TypeAlias

from flint import fmpq, fmpq_mpoly

from hypframe.algebra.polynomials import raw
from hypframe.algebra.polynomials.automorphism import affine_form, affine_power, inverse_map
from hypframe.algebra.polynomials.rational_functions import Monomial, RationalFunction
from hypframe.base.errors import FieldError
from hypframe.base.memo import Remembering
from hypframe.base.storing import State, Stored
from hypframe.base.types import Expr

Rational: TypeAlias = fmpq
"""A rational number, FLINT's `fmpq`: `Rational(3, 4)` has the numerator `.p` and the denominator `.q`.

It mixes with integers and elements in arithmetic, and is much faster than a constant `Element`.
"""

_REMEMBERED_STEPS = 256  # rings outlive problems, so far shifts are not kept


class Element(RationalFunction, Stored):
    """An immutable rational function of a `Ring`, with the arithmetic operators.

    Attributes:
        ring: The `Ring` in which it lies. Call that to convert numbers; its `generators` are the variables.
    """

    __slots__ = ()
    ring: Ring

    def _state(self) -> State:
        return self.ring, raw.to_plain(self.num), raw.to_plain(self.den)

    @classmethod
    def _from_state(cls, *state: Any) -> Element:
        return element_from_plain(*state)

    def __repr__(self) -> str:
        ring = self.ring
        names = ("alpha",) * ring.offset + ring.variables + ring.parameters
        num = raw.to_text(self.num, names)
        return num if self.den is ring.unit else f"({num})/({raw.to_text(self.den, names)})"

    def shift(self, steps: int = 1) -> Element:
        """τ^steps(self), for any integer."""
        return self.substitute(self.ring.images(steps)) if steps and not self.is_rational() else self

    def integer(self) -> int | None:
        """The value as an `int` if it is an integer, and None otherwise."""
        return as_integer(self.unboxed())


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
    choice: int | Expr = 0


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
    def _from_state(cls, *state: Any) -> Ring:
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
        parts = [self.monomial(monomial) * c for monomial, c in terms.items()] or [self.zero]
        while len(parts) > 1:  # along a balanced tree, few of the sums are long
            parts = [a + b for a, b in zip(parts[::2], parts[1::2], strict=False)] + parts[len(parts) // 2 * 2 :]
        return parts[0]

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
        return affine_form(self.images(1))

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
            return [affine_power(v, a, b, steps) for v, (a, b) in zip(self.generators, self.affine, strict=True)]
        if steps == -1:
            inverses = inverse_map(self.generators, self.images(1), lambda f: (f.numerator, f.denominator))
            if inverses is None:
                raise FieldError("τ cannot be solved for one variable after another: define inverse_substitution()")
            return inverses
        half = int(steps / 2)
        return [image.substitute(self.images(half)) for image in self.images(steps - half)]

    def _from_plain(self, fraction: _PlainFraction) -> Element:
        return self.fraction(*(raw.from_plain(part, self.context) for part in fraction))
