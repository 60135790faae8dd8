"""The reduction of Abramov and Petkovšek: f·H = Δ(g·H) + r·H with the least r, in one variable.

Let τ(H)/H = u/v, with each orbit at one prime of u or of v. Adding (u/v)·τ(g) - g moves a pole by one step,
and a pole that passes u or v loses some of its order. So r has its poles at one prime of each orbit, and a
polynomial part from a fixed complement. It is linear in f, and zero exactly if f·H telescopes.

Reference: S. Chen, H. Huang, M. Kauers and Z. Li, A modified Abramov-Petkovšek reduction and creative
telescoping for hypergeometric terms, ISSAC 2015.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from itertools import count

from hypframe.algebra import Element, Scalar
from hypframe.algebra.linear.matrices import ZERO
from hypframe.core.orbits import Orbit, Prime, Ratio
from hypframe.solvers.telescoping.polynomial_part import PolynomialImage
from hypframe.solvers.telescoping.positions import NORMAL_FORM, Positions

Poles = dict[Prime, int]


class TooFar(Exception):  # noqa: N818
    """A pole lies so far from its home that moving it would swamp the answer."""


class Reducer:
    """Reduces the rational multiples of one term H. Its `kernel` u/v and they hold only the one `variable`."""

    def __init__(self, positions: Positions, kernel: Ratio, variable: int) -> None:
        self._positions = positions
        self._kernel = kernel
        self._variable = variable
        self._ring = kernel.ring
        self._x = kernel.ring.generators[variable]
        self._ratio = kernel.value
        self._own = {prime.orbit: (prime, power) for prime, power in kernel.factors.items()}

    def reduce(self, function: Element) -> tuple[Element, Element]:
        """(g, r) with function = (u/v)·τ(g) - g + r."""
        poles = self._positions.poles(function)
        linear = {p: order for p, order in poles.items() if self._is_linear(p)}
        # Linear poles are moved apart from the rest of the function, which may be long.
        near = sum((self._principal_part(function, p, order) for p, order in linear.items()), self._ring.zero)
        certificate, moved = self._moved_home(near, linear)
        at_home = sum(
            (
                self._principal_part(moved, p, order)
                for p, order in self._positions.poles(moved).items()
                if self._is_linear(p)
            ),
            self._ring.zero,
        )
        further, remainder = self._by_ansatz(function - near + (moved - at_home))
        return certificate + further, at_home + remainder

    def partial_fractions(self, remainder: Element) -> Iterator[tuple[Prime, int, Scalar]]:
        """(prime, m, c) for each term c/(monic prime)^m at a linear pole."""
        for prime, order in self._positions.poles(remainder).items():
            if self._is_linear(prime):
                terms = zip(range(order, 0, -1), self._laurent(remainder, prime, order), strict=True)
                yield from ((prime, power, c) for power, c in terms if c)

    def _is_linear(self, prime: Prime) -> bool:
        return prime.orbit.representative.degree(self._variable) == 1 and not prime.orbit.periodic

    def _home(self, primes: list[Prime]) -> Prime:
        """Poles stop at a prime of u, and just before one of v."""
        orbit = primes[0].orbit
        if orbit in self._own:
            prime, power = self._own[orbit]
            home = prime if power > 0 else orbit.prime(prime.offset - 1)
        else:
            home = self._positions.home(primes, is_factor=False)
        if any(abs(prime.offset - home.offset) > self._positions.reach.farthest for prime in primes):
            raise TooFar
        return home

    def _moved_home(self, function: Element, poles: Poles) -> tuple[Element, Element]:
        """(g, h) with function = (u/v)·τ(g) - g + h, where h has its linear poles at home."""
        certificate = self._ring.zero
        for orbit, primes in _by_orbit(poles).items():
            home, offsets = self._home(primes).offset, [prime.offset for prime in primes]
            for offset in (*range(min(offsets), home), *range(max(offsets), home, -1)):
                step = self._step(function, orbit.prime(offset), is_forward=offset < home)
                certificate += step
                function -= self._ratio * step.shift() - step
        return certificate, function

    def _step(self, function: Element, prime: Prime, is_forward: bool) -> Element:
        """The g whose image has the function's pole at the prime, and a new one only at its neighbour.

        τ(g) is a multiple of v, so that the image has no pole at any other prime of v.
        """
        v = self._kernel.denominator
        if is_forward:
            return -v.shift(-1) * self._principal_part(function / v.shift(-1), prime)
        return (v * self._principal_part(function / self._kernel.numerator, prime)).shift(-1)

    def _principal_part(self, function: Element, prime: Prime, order: int | None = None) -> Element:
        if order is None:
            order = self._positions.poles(function).get(prime, 0) if function else 0
        monic = prime.value.monic()
        terms = self._laurent(function, prime, order) if order else []
        return sum((monic**k * c for k, c in enumerate(terms)), self._ring.zero) / monic**order

    def _laurent(self, function: Element, prime: Prime, order: int) -> list[Scalar]:
        """The coefficients of the powers -order, ..., -1 of the monic prime."""
        images = list(self._ring.generators)
        images[self._variable] = 2 * self._x - prime.value.monic()
        above, below = (
            part.substitute(images).coefficients(self._variable) for part in (function.numerator, function.denominator)
        )
        zeros = next(k for k, c in enumerate(below) if c)
        above, below = [*above[zeros - order :], *[ZERO] * order], below[zeros:]
        terms: list[Scalar] = []
        for k in range(order):
            known = sum((terms[j] * below[k - j] for j in range(max(0, k + 1 - len(below)), k)), self._ring.zero)
            terms.append(self._ring((above[k] - known) / below[0]).unboxed())
        return terms

    def _by_ansatz(self, function: Element) -> tuple[Element, Element]:
        """The same for other poles and the polynomial part, with g = τ⁻¹(v)·w/U for a polynomial w.

        A partial fraction at a long prime would be far longer than the answer, where the pole is only apparent.
        """
        ring = self._ring
        if not function:
            return function, function
        bound, homes = self._denominator_bound(self._positions.poles(function))
        below = Ratio(ring, bound).numerator
        shifted = {(p if p.orbit.periodic else p.orbit.prime(p.offset + 1)): power for p, power in bound.items()}
        common = Ratio(
            ring, {p: max(d.get(p, 0) for d in (bound, shifted, homes)) for p in (*bound, *shifted, *homes)}
        ).numerator
        u, v = self._kernel.numerator, self._kernel.denominator.shift(-1)
        image = PolynomialImage(
            self._positions.field, u * (common / below.shift()), v * (common / below), self._variable
        )
        offers = ((remainder * common, remainder) for remainder in self._remainders(homes))
        numerator, remainder = image.split(function * common, offers)
        return v * numerator / below, remainder

    def _denominator_bound(self, poles: Poles) -> tuple[Poles, Poles]:
        """U, which has every prime from the poles to their home, and the highest order that a pole at home can have."""
        bound: Poles = {}
        homes: Poles = {}
        for orbit, primes in _by_orbit({p: order for p, order in poles.items() if not p.orbit.periodic}).items():
            home, order = self._home(primes), max(poles[prime] for prime in primes)
            offsets = [home.offset, *(prime.offset for prime in primes)]
            in_v = max(0, -self._own.get(orbit, (home, 0))[1])
            bound |= {orbit.prime(k): order + in_v * (k == home.offset) for k in range(min(offsets), max(offsets))}
            homes[home] = order
        if self._ring.shift_variable != self._variable:
            (zero,) = self._positions.primes(self._x)
            bound[zero] = homes[zero] = self._order_at_zero(poles.get(zero, 0))
        return bound, homes

    def _order_at_zero(self, order: int) -> int:
        """For a q-shift, a bound on the pole of g at 0. The lowest terms of u·τ(g) and v·g can cancel at one power."""
        u, v = (
            part.coefficients(self._variable) for part in (self._kernel.numerator, self._kernel.denominator.shift(-1))
        )
        power = self._positions.field.eigenvector(self._ring(v[0] / u[0])) if u[0] and v[0] else None
        return max(order, 0 if power is None else min(-power.degree(self._variable), NORMAL_FORM.farthest))

    def _remainders(self, homes: Poles) -> Iterator[Element]:
        """A list that spans all remainders, the simplest first: low powers, poles by their degree, high powers."""
        x, low = (
            self._x,
            max(part.degree(self._variable) for part in (self._kernel.numerator, self._kernel.denominator)),
        )
        yield from (x**k for k in range(low + 1))
        for prime in sorted(homes, key=lambda prime: prime.value.degree(self._variable)):
            for order in range(1, homes[prime] + 1):
                yield from (x**k / prime.value**order for k in range(prime.value.degree(self._variable)))
        yield from (x**k for k in count(low + 1))


def _by_orbit(poles: Poles) -> dict[Orbit, list[Prime]]:
    groups: dict[Orbit, list[Prime]] = defaultdict(list)
    for prime in poles:
        groups[prime.orbit].append(prime)
    return groups
