"""Values modulo the quotients τ(f)/f: Karr's problem of the multiplicative relations in a tower.

A value is such a quotient on the level k if and only if its local types vanish there, and its leading coefficient is
one on the level below, times a power of α_k. So the local types of the successive leading coefficients, and the last
constant, decide.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from math import prod

import gmpy2

from hypframe.algebra import Element, Rational, Ring, valuation
from hypframe.algebra.number_fields.powers import PowerProducts
from hypframe.algebra.polynomials.fractions import height_in_bits
from hypframe.core.difference_ring import DifferenceRing
from hypframe.towers.generators import factor_and_summand, is_product, leading, level_of


class ProductGroup:
    """The α of the products up to one level, modulo quotients τ(f)/f. `floors(k)` is the field of the level k."""

    def __init__(self, floors: Callable[[int], DifferenceRing], ring: Ring, level: int) -> None:
        self._floors, self._ring = floors, ring
        self._orbits: list[Element] = []
        self._known: dict[Element, int] = {}
        self.levels = [k for k in range(level + 1) if is_product(ring, k)]
        self._bases = [self._invariants(factor_and_summand(ring, k)[0]) for k in self.levels]
        # A new prime number stands for each orbit, so that all is one question about constants.
        self._markers = [gmpy2.mpz(2) ** (1 + max((height_in_bits(c) for _, c in self._bases), default=0))]
        for _ in self._orbits:
            self._markers.append(gmpy2.next_prime(self._markers[-1]))
        self._constants = PowerProducts([self._marked(*base) for base in self._bases], ring)

    def relation(self) -> tuple[int, ...] | None:
        """Exponents, not all zero, at which the product of the α is a quotient."""
        return self._constants.relation()

    def logarithm(self, value: Element) -> int | None:
        """The m for which value/α^m is a quotient on the level below that of the last α."""
        types, constant = self._invariants(value)
        if any(orbit + 1 >= len(self._markers) for orbit in types):
            return None
        exponents = self._constants.logarithm(self._marked(types, constant))
        # The value's own constant may hold a marker by chance.
        return exponents[-1] if exponents is not None and self._types_at(exponents) == types else None

    def _types_at(self, exponents: Sequence[int]) -> dict[int, int]:
        total: Counter[int] = Counter()
        for exponent, (types, _) in zip(exponents, self._bases, strict=True):
            total.update({orbit: exponent * power for orbit, power in types.items()})
        return {orbit: power for orbit, power in total.items() if power}

    def _marked(self, types: dict[int, int], constant: Element) -> Element:
        return constant * prod((Rational(int(self._markers[1 + k])) ** g for k, g in types.items()), start=Rational(1))

    def _invariants(self, value: Element) -> tuple[dict[int, int], Element]:
        """The non-zero local types on all levels, and the last constant."""
        types: Counter[int] = Counter()
        while (level := level_of(value)) >= 0:
            parts = (value.numerator, value.denominator)
            primes = {prime.monic(): None for part in parts for prime, _ in self._floors(level).factor(part)}
            for prime in primes:
                types[self._orbit_of(prime)] += valuation(value, prime)
            value = leading(value, level)
        return {orbit: power for orbit, power in types.items() if power}, value

    def _orbit_of(self, prime: Element) -> int:
        if prime not in self._known:
            level = level_of(prime)
            peers = (k for k, other in enumerate(self._orbits) if level_of(other) == level)
            found = next((k for k in peers if self._floors(level).distance(self._orbits[k], prime) is not None), None)
            self._orbits += [prime] if found is None else []
            self._known[prime] = len(self._orbits) - 1 if found is None else found
        return self._known[prime]
