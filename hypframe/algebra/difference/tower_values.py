"""The variables of a tower as sequences, and the indices at which a polynomial in them can vanish.

Unless the ring says otherwise, a product is 1 and a sum is 0 at its origin: the first index from 0 on beyond which its
step is regular. So (x + 1)·t makes t = n!, and h + 1/(x + 1) makes h the harmonic number.

A polynomial has no more zeros once it keeps its sign. Divided by one of its end terms, it has a difference of a lower
degree, which keeps its sign by induction. From there on it is monotonic, and it is followed until it moves away from 0.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import NamedTuple

from flint import fmpq

from hypframe.algebra.number_fields.balls import rational_roots, short_bound, working_digits
from hypframe.algebra.number_fields.extensions import coordinates, earlier_ring, inherited
from hypframe.algebra.polynomials import raw
from hypframe.algebra.polynomials.factoring import norm, rational_factors
from hypframe.algebra.polynomials.ring import Element, Ring
from hypframe.algebra.polynomials.unknowns import at_parameters, generic_points
from hypframe.base.errors import UndecidedError
from hypframe.base.limits import require_within
from hypframe.base.names import SECTION

_FOLLOWED = (0, 1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024)  # steps; beyond them, the zeros are undecided
_BEFORE_BOUNDS = 16  # steps
_PERIODS = (1, 2, 4)  # of signs

_Start = tuple[int, Element]  # an index, and the value there


class TowerValues:
    """τ(v) = α·v + β for each variable v, with α and β in the variables before it."""

    def __init__(self, ring: Ring, start: Callable[[int], _Start] | None = None) -> None:
        self.ring, self._given = ring, start
        self._steps = [_factor_and_summand(image, level) for level, image in enumerate(ring.images(1))]
        self._known: dict[int, dict[int, Element | None]] = {}
        self._origins: dict[int, int] = {}

    @staticmethod
    def of(ring: Ring) -> TowerValues:
        def build() -> TowerValues:
            return TowerValues(ring, partial(_start_of_section, ring) if SECTION in ring.symbols else None)

        return ring.memo(TowerValues, build)

    def origin(self, level: int) -> int:
        if level not in self._origins:
            index, value = self._own_start(level) if self._given is None else self._given(level)
            self._origins[level], self._known[level] = index, {index: value}
        return self._origins[level]

    def _own_start(self, level: int) -> _Start:
        factor, summand = self._steps[level]
        index = 0
        for part in (factor.numerator, factor.denominator, summand.denominator):
            index = self._after_zeros(part, index)
        index = max([index, *map(self.origin, _levels(summand))])
        return index, self.ring(int(not summand))

    def value(self, level: int, n: int) -> Element | None:
        """None before a singular step."""
        origin, (factor, summand) = self.origin(level), self._steps[level]
        known = self._known[level]
        require_within("dispersion", abs(n - origin), "the distance of an index in a tower")
        for k in () if n in known else range(max(known), n):
            a, b, v = self.at(factor, k), self.at(summand, k), known[k]
            known[k + 1] = None if a is None or b is None or v is None else a * v + b
        for k in () if n in known else range(min(known) - 1, n - 1, -1):
            a, b, v = self.at(factor, k), self.at(summand, k), known[k + 1]
            known[k] = None if not a or b is None or v is None else (v - b) / a
        return known[n]

    def at(self, function: Element, n: int) -> Element | None:
        """None at a pole, or where one of its variables has no value."""
        values = {level: self.value(level, n) for level in _levels(function)}
        if any(value is None for value in values.values()):
            return None
        point = [values.get(level) or self.ring.zero for level in range(len(self._steps))]
        below = function.denominator.substitute(point)
        return function.numerator.substitute(point) / below if below else None

    def first_regular_index(self, polynomial: Element, start: int) -> int:
        """From there on all variables have values, and the polynomial is not 0."""
        return self._after_zeros(polynomial, max(start, *map(self.origin, range(len(self._steps)))))

    def _after_zeros(self, polynomial: Element, start: int) -> int:
        if polynomial.is_constant():
            return start
        start = max(start, *map(self.origin, _levels(polynomial)))
        end = self.ring.memo((_Signs, polynomial), lambda: self._end_of_zeros(polynomial))
        require_within("dispersion", end - start, "the stretch of indices in which a coefficient may vanish")
        return next((n + 1 for n in range(end - 1, start - 1, -1) if not self.at(polynomial, n)), start)

    def _end_of_zeros(self, polynomial: Element) -> int:
        """Its norm, and numbers for the parameters, can only add zeros."""
        for numbers in generic_points(len(self.ring.parameters)):
            with suppress(ZeroDivisionError, _Unsettled):
                special, values = self._at_numbers(numbers)
                for period in _PERIODS:
                    with suppress(_Unsettled):
                        signs = (_Signs(values, period, residue) for residue in range(period))
                        return max(own.settled(special(norm(polynomial.numerator))) for own in signs)
            if not numbers:
                break
        names = (self.ring.variables[level] for level in _levels(polynomial))
        labels = [f"{name} = {label}" for name in names if str(label := self.ring.symbols.get(name, name)) != name]
        where = f", where {' and '.join(labels)}" * bool(labels)
        raise UndecidedError(f"cannot tell at which indices {polynomial} vanishes{where}")

    def _at_numbers(self, numbers: list[fmpq]) -> tuple[Callable[[Element], Element], TowerValues]:
        """The same tower over Q, and the map to it."""
        still, plain = Ring(self.ring.variables), earlier_ring(self.ring)

        def special(value: Element, ring: Ring) -> Element:
            return at_parameters(coordinates(value, plain)[0], [10 * number for number in numbers], ring)

        ring = still.with_shift([special(image, still) for image in self.ring.images(1)])

        def start(level: int) -> _Start:
            return self.origin(level), special(self.value(level, self.origin(level)) or self.ring.zero, ring)

        return partial(special, ring=ring), TowerValues(ring, start)


def _start_of_section(ring: Ring, level: int) -> _Start:
    """Its variables are those of another tower at the indices period·m, but for the first, which is m."""
    parent, period = ring.symbols[SECTION]
    whole = TowerValues.of(parent)
    index = -(-whole.origin(level) // period)
    value = whole.value(level, period * index)
    assert value is not None
    return index, inherited(value, ring) / (1 if level else period)


def _levels(function: Element) -> list[int]:
    degrees = zip(function.numerator.degrees(), function.denominator.degrees(), strict=True)
    return [level for level, pair in enumerate(degrees) if max(pair) > 0]


def _factor_and_summand(image: Element, level: int) -> tuple[Element, Element]:
    if max(_levels(image)) == level and image.numerator.degree(level) == 1 and not image.denominator.degree(level):
        summand, factor = map(image.ring, image.coefficients(level))
        if factor == 1 or not summand:
            return factor, summand
    raise UndecidedError("the variables of this field stand for no known sequences; use .ratio and .vector")


class _Unsettled(Exception):  # noqa: N818
    """A sign may keep changing."""


class _Monotonic(NamedTuple):
    """From `start` on, all differences of the function have the sign `direction`."""

    function: Element
    direction: int
    start: int


class _Signs:
    """At the indices of one residue class, in a tower over Q."""

    def __init__(self, values: TowerValues, period: int, residue: int) -> None:
        self._values, self._period, self._residue = values, period, residue
        self._known: dict[Element, int] = {}

    def settled(self, function: Element) -> int:
        """An index of the class from which it is finite, is not 0, and keeps its sign."""
        if not function:
            raise _Unsettled
        primes = [prime for part in (function.numerator, function.denominator) for prime, _ in rational_factors(part)]
        for prime in (prime for prime in primes if prime not in self._known):
            self._known[prime] = self._of_prime(prime)
        return self._in_class(max((self._known[prime] for prime in primes), default=0))

    def _in_class(self, index: int) -> int:
        return index + (self._residue - index) % self._period

    def _sign(self, function: Element, n: int) -> int:
        if (value := self._values.at(function, n)) is None:
            raise _Unsettled
        return (1 if value.num.leading_coefficient() > 0 else -1) * bool(value)

    def _of_prime(self, prime: Element) -> int:
        level = max(_levels(prime))
        variable, first = prime.ring.generators[level], max(map(self._values.origin, _levels(prime)))
        growth = variable.shift(self._period) / variable
        is_product = level not in _levels(growth)
        terms = [variable**k * c for k, c in enumerate(prime.coefficients(level)) if c]
        if is_product and len(terms) == 1:
            first = self._in_class(max(first, self.settled(growth)))
            if self._sign(growth, first) < 0 or not self._sign(variable, first):
                raise _Unsettled
            return first
        if not (is_product or level):
            return max(first, _beyond_real_roots(prime))
        ends = [terms[-1], terms[0]] if is_product else [terms[-1] / variable ** prime.degree(level)]
        if terms[1:]:
            with suppress(_Unsettled):
                late = self._in_class(max(first, *map(self.settled, terms)))
                if len({self._sign(term, late) for term in terms}) == 1:
                    return late
        return self._moving_away([prime / end for end in ends], max(first, *map(self.settled, ends)))

    def _moving_away(self, quotients: list[Element], first: int) -> int:
        """An index at which one of them, or a bound for it, has the sign of all its later differences."""
        monotonic = [own for quotient in quotients for own in self._monotonic(quotient, first)]
        for steps in _FOLLOWED:
            for function, direction, start in monotonic:
                n = start + self._period * steps
                if (sign := self._sign(function, n)) and direction in (0, sign):
                    return n
            if steps == _BEFORE_BOUNDS:
                monotonic += [bound for own in monotonic for bound in self._bound(own)]
        raise _Unsettled

    def _monotonic(self, function: Element, first: int) -> list[_Monotonic]:
        difference = function.shift(self._period) - function
        try:
            start = self._in_class(max(first, self.settled(difference) if difference else first))
        except _Unsettled:
            return []
        return [_Monotonic(function, self._sign(difference, start), start)]

    def _bound(self, given: _Monotonic) -> list[_Monotonic]:
        """If f rises to a limit, then f + c/n falls to it for a large c. Once that is negative, so is f."""
        function, direction, start = given
        x, late = function.ring.generators[0], max(start, 0) + self._period * _BEFORE_BOUNDS
        if not (step := x.shift() - x).is_constant():
            return []
        difference = self._values.at(function.shift(self._period) - function, self._in_class(late)) or 0 * x
        weight = abs(difference.num.leading_coefficient() * 2 * late**2).ceil() if difference else 0
        bounds = self._monotonic(function + step * direction * int(weight) / x, max(start, 1))
        return [bound for bound in bounds if bound.direction == -direction]


def _beyond_real_roots(polynomial: Element) -> int:
    """For one in the first variable, which is step·n."""
    ring = polynomial.ring
    step = ring.images(1)[0] - ring.generators[0]
    in_index = polynomial.substitute([ring.generators[0] * step, *ring.generators[1:]])
    with working_digits(15):
        real = [root.real for root in rational_roots(raw.to_dense(in_index.num)) if root.imag.contains(0)]
        return max((int(short_bound(root.upper(), 1).floor()) + 1 for root in real), default=0)
