"""Values in recurrent sequences as products of shifts of a few polynomials, their homes.

The sequences satisfy relations, such as Cassini's, so a value has many spellings and no unique factorisation. Its
images on the residue classes are unique. They are divided by those of the homes, and what is left becomes a new home.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import cache

from hypframe.algebra import Element, Ring, factor, valuation
from hypframe.algebra.difference.exponentials import Exponentials
from hypframe.algebra.number_fields.extensions import coordinates, relative_norm
from hypframe.algebra.polynomials.fractions import height_in_bits, integer_scale, product
from hypframe.base.errors import UndecidedError
from hypframe.core.coordinates import lowest_terms

_STEPS = sorted(range(-12, 13), key=lambda steps: (abs(steps), steps < 0))  # a farther shift becomes a home of its own

Images = Sequence[Element]  # one for each residue class
Powers = Counter[tuple[Element, int]]  # of (home, steps)


class Homes:
    """Of one ring. Each variable is a home, unless it is a shift of one before it."""

    def __init__(self, ring: Ring) -> None:
        self.ring, self.exponentials = ring, Exponentials.of(ring)
        self.known: list[Element] = []
        self._spreads: dict[Element, int] = {}
        self._divisors = cache(self._inverse_images)
        for variable in ring.generators[1:]:
            powers = Powers()
            is_product = all(map(_is_unit, self._divided(self.images(variable), powers)))
            if not is_product or powers.total() != 1:  # F(2n) is shorter than F(n)·L(n)
                self._add(variable)

    @staticmethod
    def of(ring: Ring) -> Homes:
        return ring.memo(Homes, lambda: Homes(ring))

    def images(self, function: Element) -> Images:
        try:
            return self.exponentials.on_classes(self.ring(function))
        except ZeroDivisionError:
            raise UndecidedError("a divisor on the way vanishes at infinitely many indices") from None

    def learn(self, values: Iterable[Element]) -> None:
        """The factors of the values, as they are spelled, become homes if they are new."""
        parts = dict.fromkeys(part for value in values for part in (value.numerator, value.denominator))
        primes = (prime for part in parts for prime, _ in factor(part) if any(prime.degrees()[1:]))
        for prime in sorted(dict.fromkeys(primes), key=Element.size):
            self._split(prime)

    def factors(self, function: Element) -> tuple[Element, Powers]:
        """A function of the index alone, and the shifts of homes that it multiplies."""
        return self._of_images(self.images(function))

    def simplified(self, function: Element) -> Element:
        return self.from_images(self.images(function))

    def from_images(self, images: Images) -> Element:
        rest, powers = self._of_images(images)
        return rest * product((home.shift(steps) ** power for (home, steps), power in powers.items()), self.ring)

    def denominator(self, values: Sequence[Images]) -> Element:
        """A polynomial whose images clear the denominators of these."""
        whole = self.ring.one
        for own in values:
            cleared = [value * image for value, image in zip(own, self.images(whole), strict=True)]
            whole *= self._denominator(cleared)
        return whole

    def _denominator(self, images: Images) -> Element:
        powers = Powers()
        # Where the value is 0, any denominator will do.
        left = self._divided([value and lowest_terms(value)[1] for value in images], powers)
        left = [value or value.ring.one for value in left]
        found = product((home.shift(steps) ** power for (home, steps), power in powers.items()), self.ring)
        if all(map(_is_unit, left)):
            return found
        lifted = self.exponentials.lifted(left).numerator
        rest, *others = coordinates(lifted / lifted.leading_coefficient(), self.ring)
        return found * (relative_norm(lifted, self.ring) if any(others) else rest)

    def _of_images(self, images: Images) -> tuple[Element, Powers]:
        if not any(images):
            return self.ring.zero, Powers()
        below = self._denominator(images)
        lower, powers = self._split(below)
        cleared = [value * image for value, image in zip(images, self.images(below), strict=True)]
        upper, others = self._split_images(cleared)
        others.subtract(powers)
        return upper / lower, Powers({key: power for key, power in others.items() if power})

    def _split(self, polynomial: Element) -> tuple[Element, Powers]:
        return self._split_images(self.images(polynomial), polynomial)

    def _split_images(self, images: Images, spelling: Element | None = None) -> tuple[Element, Powers]:
        powers = Powers()
        rest = coordinates(self.exponentials.lifted(self._divided(images, powers)), self.ring)[0]
        if spelling is not None and not powers and spelling.size() <= rest.size():
            rest = spelling
        parts = (rest.numerator, rest.denominator)
        for prime in (prime for part in parts for prime, _ in factor(part) if any(prime.degrees()[1:])):
            steps = min(_STEPS, key=lambda steps: _size(prime.shift(-steps)))
            home, power = _primitive(prime.shift(-steps)), valuation(rest, prime)
            self._add(home)
            rest /= home.shift(steps) ** power
            powers[home, steps] += power
        return rest, powers

    def _add(self, home: Element) -> None:
        if home not in self.known:
            self.known.append(home)
            self._spreads[home] = sum(sum(image.numerator.degrees()) for image in self.images(home))

    def _divided(self, images: Images, powers: Powers) -> Images:
        """The longest homes are tried first. Each one that divides is counted in `powers`."""
        for key in self._shifts():
            if all(map(_is_unit, filter(None, images))):
                break
            while (inverses := self._divisors(*key)) and _is_laurent(images[0] * inverses[0]):
                quotients = [value * inverse for value, inverse in zip(images, inverses, strict=True)]
                if not all(map(_is_laurent, quotients)):
                    break
                images, powers[key] = quotients, powers[key] + 1
        return images

    def _shifts(self) -> Iterator[tuple[Element, int]]:
        for home in sorted(self.known, key=self._spreads.__getitem__, reverse=True):
            yield from ((home, steps) for steps in _STEPS)

    def _inverse_images(self, home: Element, steps: int) -> Images:
        """There are none if it is a unit, or vanishes on a class."""
        images = self.images(home.shift(steps))
        return [] if not all(images) or all(map(_is_unit, images)) else [1 / image for image in images]


def _is_laurent(value: Element) -> bool:
    """Whether only powers of the bases divide it."""
    return len(value.denominator.terms()) == 1 and not value.denominator.degrees()[-1]


def _is_unit(value: Element) -> bool:
    return _is_laurent(value) and len(value.numerator.terms()) == 1 and not value.numerator.degrees()[-1]


def _primitive(polynomial: Element) -> Element:
    return (
        polynomial.monic()
        if polynomial.is_algebraic()
        else polynomial.numerator * integer_scale([polynomial.numerator])
    )


def _size(polynomial: Element) -> tuple[int, int]:
    return polynomial.size(), height_in_bits(_primitive(polynomial))
