"""The field C(variables) with its automorphism τ, over constants C = Q(parameters)(alpha)."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from types import MappingProxyType
from typing import Any

from flint import fmpq, fmpq_mpoly

from hypframe.algebra import raw
from hypframe.algebra.element import Element, Monomial, Operand, Scalar
from hypframe.algebra.memo import Remembering
from hypframe.errors import FieldError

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


class Ring(Remembering):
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

    def __reduce__(self) -> tuple[Any, ...]:
        return Ring, (self.variables, self.parameters, dict(self.symbols), self.adjunction, self._shifts)

    def __eq__(self, other: object) -> bool:
        return self is other or (isinstance(other, Ring) and self.__reduce__() == other.__reduce__())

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

    def expanded(self, text: str, letters: Mapping[str, Element]) -> Element:
        """A polynomial from well-formed text whose names are single letters that stand for generators."""
        names = text.translate({ord(letter): str(generator.num) for letter, generator in letters.items()})
        return Element(self, fmpq_mpoly(names, self.context), self.unit)

    def monomial(self, exponents: Monomial) -> Element:
        """The product of the variables to these powers, which may be negative."""
        before, after = (0,) * self.offset, (0,) * len(self.parameters)
        num = self.context.term(1, (*before, *(max(e, 0) for e in exponents), *after))
        if min(exponents) >= 0:
            return Element(self, num, self.unit)
        return Element(self, num, self.context.term(1, (*before, *(max(-e, 0) for e in exponents), *after)))

    def from_terms(self, terms: Mapping[Monomial, Scalar]) -> Element:
        """The inverse of `Element.terms`."""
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

    def _relabelled(self, symbols: Mapping[str, Any], relabel: Callable[[Any], Any] = lambda value: value) -> Ring:
        """A copy that shows its names as `symbols`, and the SymPy values of its roots through `relabel`."""
        step = self.adjunction
        if step is not None:
            parent = step.parent._relabelled(symbols, relabel)
            step = dataclasses.replace(
                step,
                parent=parent,
                polynomial=tuple(map(parent.adopt, step.polynomial)),
                scale=parent.adopt(step.scale),
                choice=step.choice if isinstance(step.choice, int) else relabel(step.choice),
            )
        return Ring(self.variables, self.parameters, symbols, step, self._shifts)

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
        """Whether that is the only variable."""
        return len(self.variables) == 1 and self.shift_variable == 0

    def images(self, steps: int) -> list[Element]:
        """τ^steps of each variable."""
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
            return [
                v + b * steps if a == 1 else (v + b / (a - 1)) * a**steps - b / (a - 1)
                for v, (a, b) in zip(self.generators, self.affine, strict=True)
            ]
        if steps == -1:
            raise FieldError("τ is not v -> a*v + b in each variable: define inverse_substitution()")
        half = int(steps / 2)
        return [image.substitute(self.images(half)) for image in self.images(steps - half)]

    def _from_plain(self, fraction: _PlainFraction) -> Element:
        return self.fraction(*(raw.from_plain(part, self.context) for part in fraction))


_REMEMBERED_STEPS = 256  # rings outlive problems, so far shifts are not kept
