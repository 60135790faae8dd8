"""Orbits of primes under τ, and ratios kept as products of their members."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Mapping
from functools import cached_property
from typing import Any

from hypframe.algebra.linear.matrices import ONE
from hypframe.algebra.polynomials.factoring import factor, valuation
from hypframe.algebra.polynomials.fractions import product
from hypframe.algebra.polynomials.ring import Element, Ring, Scalar
from hypframe.base.limits import require_within
from hypframe.base.storing import State, Stored
from hypframe.core.difference_ring import DifferenceRing


class Orbit(Stored):
    """The primes τ^k(representative), and where a problem is singular among them.

    Attributes:
        representative: The singular prime with the lowest k; it has offset 0.
        periodic: Whether τ only scales it, so that it is the orbit's one prime.
        rises: For each offset, the largest exponent that the prime can have in A.
        falls: The same for B.
        last: The highest offset at which the problem is singular; 0 for a periodic orbit.
        origin: The orbit before the constants were extended; itself if they were not.
    """

    def __init__(
        self,
        representative: Element,
        periodic: bool,
        rises: Mapping[int, int],
        falls: Mapping[int, int],
        origin: Orbit | None = None,
    ) -> None:
        self.representative = representative
        self.periodic = periodic
        self.rises = rises
        self.falls = falls
        self.origin: Orbit = origin or self
        self.last = max((*rises, *falls), default=0)
        self._primes: dict[int, Prime] = {}

    def _state(self) -> State:
        origin = None if self.origin is self else self.origin
        return self.representative, self.periodic, dict(self.rises), dict(self.falls), origin

    @classmethod
    def _from_state(cls, *state: Any) -> Orbit:
        return Orbit(*state)

    def __repr__(self) -> str:
        return f"[{self.representative}]"

    def prime(self, offset: int) -> Prime:
        """τ^offset(representative), as it comes: not made monic."""
        if offset not in self._primes:
            self._primes[offset] = Prime(self, offset)
        return self._primes[offset]


class Prime(Stored):
    """One member of an orbit. Get it from `Orbit.prime`; it is compared by identity.

    Attributes:
        orbit: Its orbit.
        offset: The k with which it is τ^k of the orbit's representative.
        cache: A place for what your part has computed about this prime. It may be cleared at any time.
    """

    def __init__(self, orbit: Orbit, offset: int) -> None:
        self.orbit = orbit
        self.offset = offset
        self.cache: dict[Hashable, Any] = {}

    def _state(self) -> State:
        return self.orbit, self.offset

    @classmethod
    def _from_state(cls, *state: Any) -> Prime:
        return Orbit.prime(*state)

    def __repr__(self) -> str:
        return f"({self.value})"

    @cached_property
    def value(self) -> Element:
        """The polynomial τ^offset(representative), not made monic; in a tower, without the unit that it gains."""
        return prime_image(self.orbit.representative, self.offset)


class Ratio(Stored):
    """A constant times powers of primes. It is expanded only on request.

    Attributes:
        ring: The ring of its value.
        factors: The non-zero exponent of each `Prime`: positive in A, negative in B.
        constant: The c of c·A/B: a constant, or in a tower a unit.
    """

    def __init__(self, ring: Ring, factors: Mapping[Prime, int] | None = None, constant: Scalar = ONE) -> None:
        self.ring = ring
        self.factors = {prime: power for prime, power in (factors or {}).items() if power}
        self.constant = constant

    def _state(self) -> State:
        return self.ring, self.factors, self.constant

    @classmethod
    def _from_state(cls, *state: Any) -> Ratio:
        ratio = cls.__new__(cls)
        Ratio.__init__(ratio, *state)
        return ratio

    def __repr__(self) -> str:
        return "*".join([f"({self.constant})", *(f"{prime}^{power}" for prime, power in self.factors.items())])

    @cached_property
    def numerator(self) -> Element:
        """The constant times A."""
        return product((p.value**e for p, e in self.factors.items() if e > 0), self.ring) * self.constant

    @cached_property
    def denominator(self) -> Element:
        """B, the product of the primes with negative exponents, multiplied out."""
        return product((p.value**-e for p, e in self.factors.items() if e < 0), self.ring)

    @property
    def value(self) -> Element:
        """The rational function c·A/B, multiplied out."""
        return self.numerator / self.denominator

    def scaled(self, constant: Scalar) -> Ratio:
        """The same factors, with the constant multiplied by `constant`."""
        return Ratio(self.ring, self.factors, self.constant * constant)

    def absorbing(self, content: Mapping[Prime, int]) -> Ratio:
        """The ratio of hyp(self)·g, which is self·τ(g)/g, for g = Π prime^content[prime]."""
        factors, constant = dict(self.factors), self.constant
        for prime, power in content.items():
            if prime.orbit.periodic:
                constant = constant * ((prime.value.shift() / prime.value) ** power).unboxed()
            else:
                following = prime.orbit.prime(prime.offset + 1)
                factors[prime] = factors.get(prime, 0) - power
                factors[following] = factors.get(following, 0) + power
                if self.ring.affine is None:
                    constant = constant * ((prime.value.shift() / following.value) ** power).unboxed()
        return Ratio(self.ring, factors, constant)

    def local_types(self) -> dict[Orbit, int]:
        """The non-zero sums of the exponents in each orbit."""
        types: dict[Orbit, int] = {}
        for prime, power in self.factors.items():
            types[prime.orbit] = types.get(prime.orbit, 0) + power
        return {orbit: total for orbit, total in types.items() if total}

    def as_function(self, field: DifferenceRing) -> Element | None:
        """hyp(self), if that is a rational function."""
        if self.local_types():
            return None
        quotient, unit = term_quotient(self, Ratio(self.ring))
        scale = field.eigenvector(unit)  # τ(scale) = unit·scale
        return quotient.value * scale if scale else None

    def quotient_of_terms(self, other: Ratio) -> dict[Prime, int]:
        """hyp(self)/hyp(other) for equal local types, up to the effect of the two constants.

        The result maps each prime to its exponent. At offset k, hyp has a pole of order
        E_k = e_0 + ... + e_k, so the quotient has the exponent E_k(other) - E_k(self).
        """
        steps: dict[Orbit, dict[int, int]] = {}
        for ratio, sign in ((other, 1), (self, -1)):
            for prime, power in ratio.factors.items():
                exponents = steps.setdefault(prime.orbit, {})
                exponents[prime.offset] = exponents.get(prime.offset, 0) + sign * power
        quotient = {}
        for orbit, exponents in steps.items():
            height = 0
            for offset in range(min(exponents), max(exponents)):
                height += exponents.get(offset, 0)
                if height:
                    quotient[orbit.prime(offset)] = height
        return quotient


def prime_image(prime: Element, steps: int) -> Element:
    """τ^steps(prime), less the factor in the earlier variables that it gains where τ is not affine."""
    image = prime.shift(steps)
    if prime.ring.affine is not None or not steps or prime.is_constant():
        return image
    last = max(index for index, degree in enumerate(prime.degrees()) if degree)
    primes = [part for part, _ in factor(image.numerator)]
    is_prime = len(primes) == 1 and image.is_polynomial()
    return image if is_prime else next(part for part in primes if part.degree(last))


def term_quotient(ratio: Ratio, other: Ratio) -> tuple[Ratio, Element]:
    """(Q, c) with hyp(ratio) = hyp(other)·Q·hyp(c) for a unit c, if the local types are equal."""
    primes = ratio.quotient_of_terms(other)
    is_plain = ratio.ring.affine is not None  # then τ takes each prime to the next, without a unit
    return Ratio(ratio.ring, primes), ratio.ring(
        ratio.constant / (other if is_plain else other.absorbing(primes)).constant
    )


def find_orbits(
    field: DifferenceRing, rises: Iterable[tuple[Element, int]], falls: Iterable[tuple[Element, int]]
) -> list[Orbit]:
    """Sort the primes that may divide A, and those that may divide B, into orbits."""
    # For each orbit: the first prime that was met, and the exponents in A and in B by distance from it.
    groups: list[tuple[Element, tuple[dict[int, int], dict[int, int]]]] = []
    for side, primes in enumerate((rises, falls)):
        for prime, power in primes:
            for first, exponents in groups:
                offset = 0 if first == prime else field.distance(first, prime)
                if offset is not None:
                    exponents[side][offset] = power
                    break
            else:
                exponents = ({}, {})
                exponents[side][0] = power
                groups.append((prime, exponents))
    orbits = []
    for first, (up, down) in groups:
        lowest, highest = min((*up, *down)), max((*up, *down))
        require_within("dispersion", highest - lowest, "the distance between two singularities")
        above, below = ({offset - lowest: power for offset, power in side.items()} for side in (up, down))
        periodic = lowest == highest and field.is_periodic(first)
        orbits.append(Orbit(prime_image(first, lowest).numerator, periodic, above, below))
    return orbits


def possible_content(orbits: Iterable[Orbit], ratio: Ratio, periodic: Iterable[Prime]) -> Iterator[Prime]:
    """The primes that can divide all of P in a solution hyp(ratio)·P: those between singularities."""
    spans = {orbit: (0, orbit.last) for orbit in orbits}
    for prime in ratio.factors:
        low, high = spans.get(prime.orbit, (prime.offset, prime.offset))
        spans[prime.orbit] = (min(low, prime.offset), max(high, prime.offset))
    yield from periodic
    for orbit, (low, high) in spans.items():
        yield from map(orbit.prime, range(low, high))


def factored(field: DifferenceRing, value: Element) -> Ratio:
    """A non-zero rational function as a ratio, with orbits of its own."""
    primes = dict.fromkeys(p.monic() for part in (value.numerator, value.denominator) for p, _ in field.factor(part))
    powers = [(prime, valuation(value, prime)) for prime in primes]
    orbits = find_orbits(field, [(p, e) for p, e in powers if e > 0], [(p, -e) for p, e in powers if e < 0])
    factors = {
        orbit.prime(offset): sign * power
        for orbit in orbits
        for side, sign in ((orbit.rises, 1), (orbit.falls, -1))
        for offset, power in side.items()
    }
    return Ratio(value.ring, factors, (value / Ratio(value.ring, factors).value).unboxed())
