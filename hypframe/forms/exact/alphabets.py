"""Values of a tower, or of recurrent sequences, as products of shifts of a few polynomials, their homes.

What is left holds only variables that τ scales or translates. It goes to the `flat` ring, for Gamma functions.
"""

from __future__ import annotations

from typing import NamedTuple

from hypframe.algebra import Element, Ring, factor, valuation
from hypframe.algebra.polynomials.fractions import height_in_bits
from hypframe.algebra.polynomials.unknowns import by_name, regrouped
from hypframe.base.names import INDEX, SECTION, START
from hypframe.core.difference_ring import DifferenceRing
from hypframe.fields.multibasic.field import standard_field
from hypframe.recurrent.factors import Homes, Powers
from hypframe.symbolic.values import index_symbol, presentable
from hypframe.towers.generators import factor_and_summand, is_product, level_of
from hypframe.towers.level import TowerLevel

_STEPS = sorted(range(-4, 5), key=abs)  # at which a plainer home is looked for


def has_gamma_functions(field: DifferenceRing, ring: Ring) -> bool:
    """Whether each hypergeometric term is a product of them. In any other field, it needs an `Alphabet`."""
    return ring.affine is not None and all(map(field.factor, ring.generators))


class Meaning(NamedTuple):
    """A home of the section of a tower is this home of the whole tower, at the index period·m + residue."""

    home: Element
    period: int
    residue: int


class Alphabet:
    def __init__(self, ring: Ring) -> None:
        self.ring, self._homes = ring, list[Element]()
        self.meanings: dict[Element, Meaning] = {}
        scaled, translated = self._flat_levels()
        self.levels = [*scaled, *translated]
        symbols = {name: value for name, value in ring.symbols.items() if name not in (START, SECTION, *ring.variables)}
        names = [ring.variables[level] for level in self.levels]
        still = regrouped(ring, names, ring.parameters, symbols | {INDEX: index_symbol(ring)})
        self.flat = still.with_shift([by_name(ring.images(1)[level], still) for level in self.levels])
        self.flat_field = standard_field(len(scaled), bool(translated))

    @staticmethod
    def of(ring: Ring) -> Alphabet:
        return ring.memo(Alphabet, lambda: Alphabet(ring))

    def _flat_levels(self) -> tuple[list[int], list[int]]:
        levels = range(1 if START in self.ring.symbols else len(self.ring.variables))
        steps = {level: factor_and_summand(self.ring, level) for level in levels}
        if steps[0][1] not in (0, 1):  # no multibasic field has another step
            return [], [0]
        scaled = [level for level, (a, b) in steps.items() if a.is_constant() and not b]
        return scaled, [level for level, (_, b) in steps.items() if b == 1]

    def is_flat(self, value: Element) -> bool:
        degrees = zip(value.numerator.degrees(), value.denominator.degrees(), strict=True)
        return all(level in self.levels for level, pair in enumerate(degrees) if max(pair) > 0)

    def lowered(self, value: Element) -> Element:
        return by_name(self.ring(value), self.flat)

    def factors(self, value: Element) -> tuple[Element, Powers]:
        """A flat value, and the power of each (home, steps) that it multiplies."""
        rest, powers = self.ring(value), Powers()
        if START in self.ring.symbols and not self.is_flat(rest):
            return Homes.of(self.ring).factors(rest)
        if SECTION in self.ring.symbols and self.ring.degree == self.ring.symbols[SECTION][0].degree:
            return (rest, powers) if self.is_flat(rest) else self._in_whole_tower(rest, *self.ring.symbols[SECTION])
        while not self.is_flat(rest):
            primes = [prime for part in (rest.numerator, rest.denominator) for prime, _ in factor(part)]
            moving = [prime for prime in primes if not self.is_flat(prime) and valuation(rest, prime)]
            # A shift brings a factor from the levels below, so those come later.
            for prime in (prime for prime in moving if level_of(prime) == max(map(level_of, moving))):
                power = valuation(rest, prime)
                home, steps = self._place(prime, rest, power)
                rest, powers[home, steps] = rest / home.shift(steps) ** power, power
        return rest, powers

    def plainest_shell(self, ratio: Element) -> Element:
        """The power f of a product in the ratio, for which ratio·τ(f)/f leaves the least beside its homes."""
        levels = () if START in self.ring.symbols else range(len(self.ring.variables))
        present = [v for v in levels if v not in self.levels and is_product(self.ring, v) and ratio.degree(v)]
        shells = [self.ring.one, *(self.ring.generators[v] ** power for v in present for power in (1, -1))]
        return min(shells, key=lambda f: _length(self.factors(ratio * f.shift() / f)[0])[0])

    def _in_whole_tower(self, value: Element, whole: Ring, period: int) -> tuple[Element, Powers]:
        """So that (2m + 1)·(2m)! is seen as (2m + 1)!."""
        x, *others = whole.generators
        rest, found = Alphabet.of(whole).factors(whole.adopt(value).substitute([x / period, *others]))
        powers = Powers()
        for (home, steps), power in found.items():
            own = self.ring.adopt(home.shift(steps % period).substitute([x * period, *others]))
            self.meanings[own], powers[own, steps // period] = Meaning(home, period, steps % period), power
        return self.ring.adopt(rest.substitute([x * period, *others])), powers

    def _place(self, prime: Element, within: Element, power: int) -> tuple[Element, int]:
        """A product such as n! takes in the factors that make it (n + 1)!."""
        field = TowerLevel(level_of(prime))
        if field.is_periodic(prime):
            home = prime.monic()
            return home, min(_STEPS, key=lambda steps: _length(within / home.shift(steps) ** power))
        peers = (home for home in self._homes if level_of(home) == field.top)
        for home in peers:
            if (steps := field.distance(home, prime)) is not None:
                return home, steps
        shifts = {steps: presentable(field.factor(prime.shift(-steps))[0][0]) for steps in _STEPS}
        steps = min(shifts, key=lambda steps: _length(shifts[steps]))
        self._homes.append(shifts[steps])
        return shifts[steps], steps


def _length(value: Element) -> tuple[int, int, int]:
    return sum(value.numerator.degrees()) + sum(value.denominator.degrees()), value.size(), height_in_bits(value)
