"""One home for each orbit of primes, so that terms and poles that differ by a shift become equal."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from hypframe.algebra import Element, Rational, Ring, valuation
from hypframe.algebra.difference.sequences import point
from hypframe.algebra.polynomials.factoring import divide
from hypframe.core.difference_ring import DifferenceRing
from hypframe.core.orbits import Orbit, Prime, Ratio


class Reach(NamedTuple):
    """A prime goes to the usual home of its orbit if that is `near`. None is moved by more than `farthest` steps.

    Each step adds a term to the answer.
    """

    near: int
    farthest: int


NORMAL_FORM, IN_PLACE = Reach(12, 60), Reach(0, 2)


class Positions:
    """The primes met so far. Homes are chosen so that nothing has a pole from the index `anchor` on.

    `first` is the index at which the usual pole stands: 0, as in 1/n, unless the sequence starts before it.
    """

    def __init__(self, field: DifferenceRing, ring: Ring, first: int, anchor: int, reach: Reach = NORMAL_FORM) -> None:
        self.reach = reach
        self.field = field
        self.ring = ring
        self._first = first
        self._anchor = anchor
        self._orbits: list[Orbit] = []
        self._known: dict[Element, Prime] = {}
        self._homes: dict[tuple[Orbit, bool], Prime] = {}

    def primes(self, polynomial: Element) -> list[Prime]:
        """Its prime factors. Long ones come again and again, and dividing by them is cheaper than factoring."""
        found = []
        for value, prime in self._known.items():
            if sum(value.degrees()) > 1 and (quotient := divide(polynomial, value)) is not None:
                found.append(prime)
                polynomial = quotient
        found += [self._locate(value) for value, _ in self.field.factor(polynomial)]
        return list(dict.fromkeys(found))

    def poles(self, function: Element) -> dict[Prime, int]:
        """The order of each pole."""
        below = function.denominator
        # Over an algebraic extension the stored denominator also holds conjugates, which may cancel.
        inverse = function if function.is_algebraic() else 1 / below
        orders = {prime: -valuation(inverse, prime.value) for prime in self.primes(below)}
        return {prime: order for prime, order in orders.items() if order > 0}

    def factored(self, function: Element) -> Ratio:
        factors = self.poles(1 / function) | {prime: -order for prime, order in self.poles(function).items()}
        return Ratio(self.ring, factors, (function / Ratio(self.ring, factors).value).unboxed())

    def home(self, primes: Iterable[Prime], is_factor: bool) -> Prime:
        """Where the orbit of these primes has its poles; with `is_factor`, its factor in the ratio of a term.

        The usual ones are those of 1/n and 1/(2n + 1), and of n! and (1/2)_n. The first call decides.
        """
        (orbit,), offsets = {prime.orbit for prime in primes}, [prime.offset for prime in primes]
        if (orbit, is_factor) not in self._homes:
            self._homes[orbit, is_factor] = orbit.prime(self._home_offset(orbit, offsets, is_factor))
        return self._homes[orbit, is_factor]

    def factor_homes(self, ratio: Ratio) -> dict[Prime, int]:
        """The ratio of the same type with each orbit at home.

        An orbit without a usual home moves along with one that has it, so that the term is only shifted.
        """
        types = ratio.local_types()
        primes = {orbit: [prime for prime in ratio.factors if prime.orbit is orbit] for orbit in types}
        leader = next((orbit for orbit in types if self._zero_index(orbit.representative) is not None), None)
        if leader is not None and len(primes[leader]) == 1:
            steps = self.home(primes[leader], is_factor=True).offset - primes[leader][0].offset
            for orbit, (prime, *others) in primes.items():
                has_usual_home = (
                    self._rational_root(prime.value) is not None or self._zero_index(prime.value) is not None
                )
                if not (others or has_usual_home or orbit.periodic):
                    self._homes.setdefault((orbit, True), orbit.prime(prime.offset + steps))
        return {self.home(primes[orbit], is_factor=True): power for orbit, power in types.items()}

    def _home_offset(self, orbit: Orbit, offsets: list[int], is_factor: bool) -> int:
        if orbit.periodic:
            return 0
        zero = self._zero_index(orbit.representative)
        if zero is not None:
            # The prime at the offset k vanishes at the index zero - k. A factor's pole lies one index later.
            usual, least = zero - self._first + is_factor, zero - self._anchor + 1 + is_factor
        elif (root := self._rational_root(orbit.representative)) is not None:
            usual, least = int(root.floor()) + 1, min(offsets)
        else:
            return min(offsets, key=lambda offset: len(repr(orbit.prime(offset).value)))
        nearest = min(offsets, key=lambda offset: abs(offset - usual))
        return usual if abs(nearest - usual) <= self.reach.near else max(nearest, least)

    def _zero_index(self, prime: Element) -> int | None:
        """The index at which a prime in one variable vanishes, if there is one."""
        if sum(prime.degrees()) > 1:
            return None
        variable = prime.degrees().index(1)
        return self.field.distance(prime, self.ring.generators[variable] - point(self.ring, 0)[variable])

    def _rational_root(self, prime: Element) -> Rational | None:
        variable = self.ring.shift_variable
        if variable is None or sum(prime.degrees()) > 1 or prime.degree(variable) != 1:
            return None
        constant, lead = prime.coefficients(variable)
        root = self.ring(-constant / lead).unboxed()
        return root if isinstance(root, Rational) else None

    def _locate(self, value: Element) -> Prime:
        if value not in self._known:
            distances = ((orbit, self.field.distance(orbit.representative, value)) for orbit in self._orbits)
            prime = next((orbit.prime(steps) for orbit, steps in distances if steps is not None), None)
            if prime is None:
                self._orbits.append(Orbit(value, self.field.is_periodic(value), {}, {}))
                prime = self._orbits[-1].prime(0)
            self._known[value] = prime
        return self._known[value]
