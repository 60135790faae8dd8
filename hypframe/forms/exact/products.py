"""The normal form of a hypergeometric term: a rational function, times powers, times Gamma functions.

Each prime of the ratio gives a Gamma function, a q-Gamma function or an unevaluated product. Primes of one orbit give
the same function up to a rational factor, so each function is moved to one place, its home. Functions that make up
one of a multiple argument are joined, by Gauss's multiplication formula and its q-analogues. The result depends on
the term alone, and not on how it was split into a ratio and a rational factor.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from itertools import combinations
from math import gcd
from typing import NamedTuple

from hypframe.algebra import Element, Rational, roots, valuation
from hypframe.algebra.difference.sequences import affine_maps, first_regular_index, point
from hypframe.algebra.polynomials.fractions import product
from hypframe.core.difference_ring import DifferenceRing
from hypframe.forms.exact.gammas import GammaQuotient

_NEAR = 12  # steps; each one that a function is moved adds a factor to the rational function
_FARTHEST_FACTORIAL = 200  # beyond it, (a)_n avoids the number a!
_LARGEST_MULTIPLE = 12
_MOST_COPIES = 24  # of one prime; a higher power stays one function, where it is


class PrimeProduct(NamedTuple):
    """The product of prime(k)^power over low ≤ k < n."""

    prime: Element
    power: int
    low: int

    def value(self, index: int) -> Element:
        ring = self.prime.ring
        return product((self.prime.substitute(point(ring, k)) for k in range(self.low, index)), ring) ** self.power


class GammaProduct(NamedTuple):
    """rational·hyp(geometric)·Π gammas·Π products.

    `geometric` is a constant times powers of q^n, and its term is 1 at n = 0.
    """

    rational: Element
    geometric: Element
    gammas: tuple[GammaQuotient, ...]
    products: tuple[PrimeProduct, ...]

    def bases(self) -> tuple[Element, Element]:
        """The constants whose powers n and n·(n - 1)/2 make up hyp(geometric)."""
        return self.geometric.substitute(point(self.geometric.ring, 0)), self.geometric.shift() / self.geometric

    def times(self, function: Element) -> GammaProduct:
        return self._replace(rational=self.rational * function)

    def replaced(self, position: int, *gammas: GammaQuotient) -> GammaProduct:
        return self._replace(gammas=(*self.gammas[:position], *gammas, *self.gammas[position + 1 :]))

    def moved(self, position: int, steps: int) -> GammaProduct:
        """The same term, with the argument of one Gamma function moved."""
        gamma = self.gammas[position]
        rest = self.times(gamma.run(gamma.argument, steps) ** -gamma.power)
        return rest.replaced(position, gamma._replace(argument=gamma.step(gamma.argument, steps)))

    def with_origin_moved(self, position: int, steps: int) -> GammaProduct:
        gamma = self.gammas[position]
        rest = self.times(gamma.run(gamma.origin, steps) ** gamma.power)
        return rest.replaced(position, gamma._replace(origin=gamma.step(gamma.origin, steps)))

    def reflected(self, position: int) -> GammaProduct:
        gamma = self.gammas[position]
        mirrored, at_zero = gamma.reflected()
        rest = self.times(at_zero)._replace(geometric=self.geometric * gamma.ratio / mirrored.ratio)
        return rest.replaced(position, mirrored)

    def without_constant_quotients(self) -> GammaProduct:
        """Factorials of integers are numbers, and the quotient of two that are some steps apart is rational."""
        constants = [i for i, gamma in enumerate(self.gammas) if not gamma.slope and gamma.is_factorial]
        for i in constants:
            if (height := self.gammas[i].height(0)) is not None:
                return self.moved(i, -height).replaced(i).without_constant_quotients()
        for i, j in combinations(constants, 2):
            one, other = self.gammas[i], self.gammas[j]
            is_pair = one.power != other.power and one.base == other.base
            if is_pair and (steps := one.distance(one.argument, other.argument)) is not None:
                return self.moved(i, steps).replaced(j).replaced(i).without_constant_quotients()
        return self


def normal_product(
    field: DifferenceRing, ratio: Element, anchor: int, primes: Mapping[Element, int] | None = None
) -> GammaProduct:
    """hyp(ratio), which is 1 at the anchor and has no pole from there on. `primes` is the ratio factored, if known."""
    ring = ratio.ring
    if ratio.is_constant():
        return GammaProduct(ratio**-anchor, ratio, (), ())
    if primes is None:
        found = (prime for part in (ratio.numerator, ratio.denominator) for prime, _ in field.factor(part))
        primes = {prime: valuation(ratio, prime) for prime in map(Element.monic, found)}
    functions = _Functions(field, ring.one, anchor)
    for prime, power in primes.items():
        if power and not field.is_periodic(prime):
            functions.multiply(prime, power)
    functions.join_multiples()
    functions.name_the_rest()

    gammas, products, rational = functions.gammas, functions.products, functions.rational
    ratios = [*(gamma.ratio for gamma in gammas), *(own.prime**own.power for own in products)]
    geometric = ratio * rational / (rational.shift() * product(ratios, ring))
    gammas.sort(key=lambda gamma: (-gamma.slope, -gamma.power, repr(gamma.argument)))
    whole = GammaProduct(rational, geometric, tuple(gammas), tuple(products))
    base, quadratic = whole.bases()
    at_anchor = [
        rational.substitute(point(ring, anchor)) * base**anchor * quadratic ** (anchor * (anchor - 1) // 2),
        *(gamma.run(gamma.origin, gamma.length(anchor)) ** gamma.power for gamma in gammas),
        *(own.value(anchor) for own in products),
    ]
    return whole.times(1 / product(at_anchor, ring))


class _Functions:
    """Up to a geometric term, hyp(ratio) is rational·Π gammas·Π products·Π hyp(prime)^sign over the waiting primes."""

    def __init__(self, field: DifferenceRing, rational: Element, anchor: int) -> None:
        self._field, self._ring, self._anchor = field, rational.ring, anchor
        self._low = min(anchor, 0)  # the index at which a factorial at home is 0!
        self._waiting: list[tuple[Element, int]] = []
        self.rational = rational
        self.gammas: list[GammaQuotient] = []
        self.products: list[PrimeProduct] = []

    def multiply(self, prime: Element, power: int) -> None:
        ends = power > 0 and first_regular_index([prime], self._anchor) > self._anchor
        copies, each = (1, power) if abs(power) > _MOST_COPIES else (abs(power), 1 if power > 0 else -1)
        if not ends and abs(each) == 1:
            for _ in range(copies):
                self._cancel(prime, each, _NEAR)
        elif (gamma := _gamma_of(prime, each)) is None:
            self.products.append(PrimeProduct(prime, power, self._anchor))
        elif ends:
            self.gammas += [gamma._replace(origin=gamma.argument_at(self._low), ends=True)] * copies
        else:
            self.gammas.append(self._at_home(gamma, near=0))

    def join_multiples(self) -> None:
        while joined := next(filter(self._is_a_gain, self._multiples()), None):
            self._take(joined)

    def name_the_rest(self) -> None:
        while self._waiting:
            prime, sign = self._waiting[0]
            if gamma := _gamma_of(prime, sign):
                self._take(self._at_home(gamma))
                continue
            shifts = (prime.shift(steps).monic() for steps in range(-3, 4))
            regular = (own for own in shifts if first_regular_index([own], self._anchor) == self._anchor)
            home = min(regular, key=lambda own: (own.size(), len(repr(own)), repr(own)))
            self._cancel(home, -sign, 3 * _NEAR)
            self.products.append(PrimeProduct(home, sign, min(self._anchor, first_regular_index([home], 0))))

    def _nearest(self, prime: Element, sign: int, reach: int) -> tuple[int, int] | None:
        """(position, steps) of the waiting prime with this sign that is the fewest steps before the given one."""
        distances = (self._field.distance(own, prime) if power == sign else None for own, power in self._waiting)
        near = [(i, steps) for i, steps in enumerate(distances) if steps is not None and abs(steps) <= reach]
        return min(near, key=lambda pair: abs(pair[1]), default=None)

    def _cancel(self, prime: Element, sign: int, reach: int) -> None:
        """Multiply by hyp(prime)^sign. With a near prime of the other sign, that leaves the primes between the two."""
        if (nearest := self._nearest(prime, -sign, reach)) is None:
            self._waiting.append((prime, sign))
            return
        (other, _), steps = self._waiting.pop(nearest[0]), nearest[1]
        between = product((other.shift(k) for k in range(min(steps, 0), max(steps, 0))), self._ring)
        self.rational *= between ** (sign if steps > 0 else -sign)

    def _primes(self, gamma: GammaQuotient) -> list[Element]:
        factors = [gamma.factor(gamma.argument, k).numerator for k in range(gamma.slope)]
        return factors if gamma.base is None else [p for factor in factors for p, _ in self._field.factor(factor)]

    def _take(self, gamma: GammaQuotient) -> None:
        self.gammas.append(gamma)
        for prime in self._primes(gamma):
            self._cancel(prime, -gamma.power, 3 * _NEAR)

    def _at_home(self, gamma: GammaQuotient, near: int = _NEAR) -> GammaQuotient:
        """At n! or (q; q)_n if its orbit has that, and else at the plainest origin. A far one stays where it is."""
        reach, origin, height = near * gamma.slope, gamma.argument_at(0), gamma.height(self._low)
        if height is not None:
            steps = -height if abs(height) <= reach else 0
            origin = gamma.unit if height <= (_FARTHEST_FACTORIAL if gamma.base is None else reach) else origin
            return gamma._replace(argument=gamma.step(gamma.argument, steps), origin=origin)
        if gamma.base is None:
            steps = -int(_rational_part(origin).floor())
            steps *= abs(steps) <= reach
        else:
            origins = {k: repr(gamma.step(origin, k)) for k in range(-reach, reach + 1)}
            steps = min(origins, key=lambda k: (origins[k] == "-1", len(origins[k]), origins[k]))
        return gamma._replace(argument=gamma.step(gamma.argument, steps), origin=gamma.step(origin, steps))

    def _multiples(self) -> Iterator[GammaQuotient]:
        """Functions of a multiple argument that hold a waiting prime, those with the most primes first."""
        found = [gamma for prime, sign in self._waiting for gamma in _multiples_of(prime, sign, len(self._waiting))]
        return map(self._at_home, sorted(found, key=lambda gamma: -gamma.slope))

    def _is_a_gain(self, gamma: GammaQuotient) -> bool:
        """Whether it stands for several functions, and brings in none but factorials.

        A factorial of a multiple always counts as plainer than the fractions with that denominator.
        """
        primes = self._primes(gamma)
        is_waiting = [self._nearest(prime, gamma.power, 3 * _NEAR) is not None for prime in primes]
        if gamma.base is None and (height := gamma.height(0)) is not None:
            new = [is_waiting[k] for k in range(gamma.slope) if gcd(height + 1 + k, gamma.slope) == 1]
            return all(new) and gamma.is_factorial and gamma.height(self._low) == 0
        singles = [_gamma_of(prime, 1) for prime in primes]
        replaced = sum(1 if single else 2 for single, waits in zip(singles, is_waiting, strict=True) if waits)
        brought = (single for single, waits in zip(singles, is_waiting, strict=True) if not waits)
        return replaced >= 2 and all(single and single.height(0) is not None for single in brought)


def _gamma_of(prime: Element, power: int) -> GammaQuotient | None:
    """hyp(prime)^power up to a geometric term, if the prime is linear in n or has two geometric terms."""
    ring, degrees = prime.ring, prime.degrees()
    maps = [affine for affine, degree in zip(affine_maps(ring), degrees, strict=True) if degree]
    if sum(degrees) == 1 and maps[0][0] == 1:
        argument = prime.monic() / maps[0][1]
        return GammaQuotient(argument, argument, None, 1, power)
    if len(prime.terms()) != 2 or any(translation for _, translation in maps):
        return None
    argument = -_quotient_of_lowest_terms(prime)
    return GammaQuotient(argument, argument, argument.shift() / argument, 1, power)


def _quotient_of_lowest_terms(prime: Element) -> Element:
    (lowest, below), (second, above) = sorted(prime.terms().items())[:2]
    return prime.ring.monomial(second) / prime.ring.monomial(lowest) * (above / below)


def _multiples_of(prime: Element, power: int, most: int) -> Iterator[GammaQuotient]:
    """Functions with this prime among several. None can join more than `most` primes, unless it is a factorial."""
    ring, single = prime.ring, _gamma_of(prime, power)
    if single is None:  # 1 + u + ... + u^(p-1) divides 1 - u^p
        u, count = _quotient_of_lowest_terms(prime), len(prime.terms())
        if (u.shift() / u).is_constant() and prime.monic() == ((u**count - 1) / (u - 1)).numerator.monic():
            yield GammaQuotient(u**count, u**count, (u.shift() / u) ** count, 1, power)
    elif single.base is None:
        offset = single.argument_at(0).unboxed()
        slopes = [int(offset.q)] if isinstance(offset, Rational) else range(2, most + 1)
        for slope in (slope for slope in slopes if 1 < slope <= _LARGEST_MULTIPLE):
            yield single._replace(argument=single.argument * slope, slope=slope)
    elif most > 1:
        yield single._replace(argument=single.argument**2, base=single.base**2)
        for slope in range(2, min(most, _LARGEST_MULTIPLE) + 1):
            for root, _ in roots(ring.generators[0] ** slope - single.base):
                if not ring(root).is_algebraic() and ring(root).num.leading_coefficient() > 0:
                    yield single._replace(base=ring(root), slope=slope)


def _rational_part(constant: Element) -> Rational:
    """The number that is added to the parameters in it."""
    if not constant.den.is_constant():
        return Rational(0)
    return constant.num(*[Rational(0)] * constant.num.context().nvars())
