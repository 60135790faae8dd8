"""Small problems that are extreme in one respect each. A fault that sets in at some size shows on one of them."""

from __future__ import annotations

import random
from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial, reduce
from itertools import cycle
from math import prod
from typing import NamedTuple, TypeAlias

from hypframe.algebra import Element, factor
from hypframe.algebra.difference import ore
from hypframe.algebra.linear.matrices import Matrix, inverse, multiply, shift_matrix
from hypframe.algebra.polynomials.fractions import product
from hypframe.base.errors import InputError
from hypframe.base.names import fresh_name
from hypframe.core.field import DifferenceField
from hypframe.operators.operator import operator_of
from hypframe.operators.system import system_of
from hypframe.reading.context import field_context, field_ring
from hypframe.reading.values import as_tree
from hypframe.testing.families import Case
from hypframe.testing.runs import LeftOut

LARGEST, _SMALL = 100, 6
OTHER_CONSTANTS = {
    "a square root": "sqrt(3)",
    "a cube root": "5^(1/3)",
    "a parameter": "{u}",
    "two parameters": "{u}/{w} + 1",
    "a parameter and a root": "{u} + sqrt(-1)",
}
_PRIMES = (17, 19, 23, 29, 31, 37, 41, 43, 47, 53, 59, 61, 67, 71, 73, 79, 83, 89, 97, 101)
_POPULAR_PRIMES = (101, 32003, 65521, 65537, 998244353, 10**9 + 7, 2**31 - 1, 2**61 - 1)
_ROOT_DEGREES = (2, 3, 5)

# From a name, a ratio and a polynomial, a problem that has their product as a solution.
_Pose: TypeAlias = Callable[[str, Element, Element], Case]


class Sample(NamedTuple):
    """A problem that is made when it is needed. Those of one `kind` grow with their `place`."""

    kind: str
    place: int
    name: str
    case: Callable[[], Case]


def geometric_scale(largest: int, generator: random.Random) -> list[int]:
    """Sizes from 2 on that roughly triple, and end a little above `largest`."""
    sizes = [largest + generator.randrange(1 + largest // 10)]
    while sizes[-1] > 3:
        sizes.append(max(2, sizes[-1] // 3 + generator.randrange(2)))
    return sizes[::-1]


def irreducible(variable: Element, degree: int) -> Element:
    """By Eisenstein's criterion at 3."""
    return variable**degree + 3 * variable + 6 if degree > 1 else 2 * variable + 5


def mixed_primes(variables: Sequence[Element]) -> list[Element]:
    """In two or more variables: one with their product as a term, and two without a constant term."""
    first, *others = variables
    rest = sum(others, first.ring.zero)
    return [product(variables, first.ring) + 5, first + 7 * rest, first * first + 3 * rest]


def constant_in(field: DifferenceField, text: str) -> Element:
    """One of `OTHER_CONSTANTS`, in the ring that a user's problem with it would have."""
    ring, context = field_ring(field), field_context(field)
    names = {name: fresh_name(name, ring.variables + ring.parameters) for name in "uw"}
    tree = context.add(as_tree(text.format(**names), "", context.symbols))
    try:
        return context.evaluator(field)(tree)
    except InputError as refusal:
        raise LeftOut(f"the field refuses such constants: {refusal}") from None


def largest_size(field: DifferenceField) -> int:
    """With units, or without an affine τ, nothing is solved modulo primes. With many symbols the expansions swell."""
    ring = field_ring(field)
    if ring.affine is None or not all(map(field.factor, ring.generators)):
        return _SMALL
    return LARGEST if len(ring.variables + ring.parameters) < 3 else 25


def _of_one_slope(v: Element, number: int) -> list[Element]:
    """Ratios of different types. The first two also share their leading constant."""
    return [5 * (11 * v + 2) / (11 * v + 7), 5 * (13 * v + 3) / (13 * v + 7), *map(v.ring, _PRIMES)][:number]


class Extremes:
    """The variables take turns in the problems of one kind."""

    def __init__(self, field: DifferenceField, seed: int) -> None:
        self._field, self._ring, self._seed = field, field_ring(field), seed
        self._random, self._largest = random.Random(f"extremes {seed}"), largest_size(field)
        # In a tower, all variables but the last are units.
        self._variables = [v for v in self._ring.generators if field.factor(v)] or list(self._ring.generators)

    def with_witnesses(self) -> Iterator[Sample]:
        """All their solutions lie over their own constants."""
        yield from self._of_growing_terms("a system", self._pair, self._largest)
        # A part often treats operators on a path of their own. Their coefficients are longer, so they stop earlier.
        yield from self._of_growing_terms("an operator", self._last_factor, self._largest // 4)
        if len(self._variables) > 1:
            yield from self._in_all_variables()
        # Each has its sizes, and how many of them a costly field gets.
        for kind, make, sizes, affordable in (
            ("an operator of order {}", self._operator, (2, 3, 5, 9), 3),
            ("an operator with {} slopes", self._with_slopes, (1, 2, 3), 1),
            ("an operator with {} types", self._with_one_slope, (3, 6), 1),
            ("{} types", self._many_types, (3, 6, 12), 2),
            ("{} solutions of one type", self._one_type, (3, 6, 12), 2),
            ("an operator with {} solutions of one type", self._with_one_type, (2, 4), 1),
            ("{} orbits", self._many_orbits, (3, 6, 9), 2),
            ("{} singularities in one orbit", self._crowded_orbit, (3, 6), 1),
            ("a full matrix of dimension {}", self._full, (2, 3, 4), 1),
            ("poles only off the diagonal, in column {}", self._with_hidden_pole, (1, 2), 2),
            ("numbers of {} digits", self._long_numbers, (7, 25, 150), 3),
        ):
            yield from self._kind(kind, make, sizes[:affordable] if self._largest == _SMALL else sizes)
        for name, text in OTHER_CONSTANTS.items():
            for shape, pose in (("a system", self._pair), ("an operator", self._last_factor), ("twins", self._twins)):
                title = f"{shape} with {name}"
                yield Sample(title, 0, title, cache(partial(self._with_constant, pose, title, text)))

    def over_extensions(self) -> Iterator[Sample]:
        """Their solutions are all conjugates of one."""
        yield from self._kind("an algebraic constant of degree {}", partial(self._conjugates, False), _ROOT_DEGREES)
        yield from self._kind("{} conjugate primes", partial(self._conjugates, True), _ROOT_DEGREES[:2])

    def _of_growing_terms(self, shape: str, pose: _Pose, largest: int) -> Iterator[Sample]:
        *lower, highest = geometric_scale(largest, self._random)
        for feature, make, sizes in (
            ("a solution of degree {}", self._of_degree, [*lower, *[highest] * len(self._variables)]),
            ("singularities {} steps apart", self._apart, self._signed_scale(largest)),
            ("the local type {}", self._of_local_type, self._signed_scale(largest // 4)),
            ("a prime of degree {}", self._with_prime, sorted({3, *geometric_scale(largest // 8, self._random)})),
        ):
            yield from self._kind(f"{shape} with {feature}", partial(make, pose), [size for size in sizes if size])

    def _in_all_variables(self) -> Iterator[Sample]:
        degrees = [degree for degree in (4, self._largest // 4) for _ in self._variables]
        yield from self._kind("a lower term of degree {}", self._with_lower_term, degrees)
        yield from self._kind(
            "a solution of degree {} in each variable, and a linear term", self._of_all_degrees, (2, 6)
        )
        for place, prime in enumerate(mixed_primes(self._variables)):
            if not self._field.is_periodic(prime):
                name = f"a system with the prime {prime}"
                yield Sample("a mixed prime", place, name, cache(partial(self._pair, name, 5 * prime, prime + 1)))

    def _kind(self, kind: str, make: Callable[[str, Element, int], Case], sizes: Sequence[int]) -> Iterator[Sample]:
        for place, (v, size) in enumerate(zip(cycle(self._variables), sizes, strict=False)):
            name = kind.format(size) + f" in {v}" * (len(self._variables) > 1)
            yield Sample(kind, place, name, cache(partial(make, name, v, size)))

    def _signed_scale(self, largest: int) -> list[int]:
        return [sign * size for size in geometric_scale(largest, self._random) for sign in (1, -1)]

    def _prime(self, v: Element) -> Element:
        return next(p for p in (2 * v + 5, 3 * v + 5) if not self._field.is_periodic(p))

    def _triangular(self, name: str, terms: Sequence[tuple[Element, Element]], last: Element | None = None) -> Case:
        """For each (ratio, P) there is the solution hyp(ratio)·(a unit vector, P). One more is hyp(last)·(0, 1)."""
        ring, size = terms[0][0].ring, len(terms)
        last = ring(-11) / 13 if last is None else last
        coupling = {j: p.shift() * ratio - last * p for j, (ratio, p) in enumerate(terms)}
        matrix: Matrix = [*({j: ratio} for j, (ratio, _) in enumerate(terms)), {**coupling, size: last}]
        witnesses = tuple(
            (ratio, [*(ring(int(i == j)) for i in range(size)), p])
            for j, (ratio, p) in enumerate([*terms, (last, ring.one)])
        )
        return Case(name, system_of(self._field, ring, matrix), size + 1, size + 1, witnesses=witnesses)

    def _pair(self, name: str, ratio: Element, polynomial: Element) -> Case:
        return self._triangular(name, [(ratio, polynomial)])

    def _twins(self, name: str, ratio: Element, polynomial: Element) -> Case:
        """Two solutions of one type, of different degrees."""
        return self._triangular(name, [(ratio, polynomial**4 + 1), (ratio, polynomial)])

    def _last_factor(self, name: str, ratio: Element, polynomial: Element, order: int = 3) -> Case:
        """The left factor τ^k - prime has no solution for k > 1, since the prime's local type is no multiple of k."""
        ring = ratio.ring
        right = [-ratio * polynomial.shift(), polynomial]
        witnesses = [(ratio, [polynomial])]
        if order == 2:
            whole = ore.lclm(right, [ring(11), ring(13)], ring)
            witnesses.append((ring(-11) / 13, [ring.one]))
        else:
            v = ring.generators[self._ring.generators.index(self._variables[0])]
            whole = ore.multiply([7 * v + 3, *[ring.zero] * (order - 2), ring.one], ore.monic(right))
        operator = operator_of(self._field, ring, ore.primitive(whole))
        return Case(name, operator, len(witnesses), len(witnesses), witnesses=tuple(witnesses))

    def _of_degree(self, pose: _Pose, name: str, v: Element, degree: int) -> Case:
        return pose(name, v.ring(5), irreducible(v, degree))

    def _with_lower_term(self, name: str, v: Element, degree: int) -> Case:
        """The leading coefficient in another variable does not show the degree in v."""
        others = sum((w for w in self._variables if w != v), v.ring.zero)
        return self._pair(name, v.ring(5), irreducible(v, degree) + others)

    def _of_all_degrees(self, name: str, v: Element, degree: int) -> Case:
        return self._pair(name, v.ring(5), product(self._variables, v.ring) ** degree + v + 1)

    def _apart(self, pose: _Pose, name: str, v: Element, steps: int) -> Case:
        return pose(name, 5 * self._prime(v).shift(steps) / self._prime(v), v.ring.one)

    def _of_local_type(self, pose: _Pose, name: str, v: Element, power: int) -> Case:
        return pose(name, self._prime(v) ** power, v + 1)

    def _with_prime(self, pose: _Pose, name: str, v: Element, degree: int) -> Case:
        return pose(name, irreducible(v, degree) / self._prime(self._variables[-1]), v + 1)

    def _operator(self, name: str, v: Element, order: int) -> Case:
        return self._last_factor(name, 5 / self._prime(v), irreducible(v, 2 if v.ring.affine else 1), order)

    def _many_types(self, name: str, v: Element, size: int) -> Case:
        return self._triangular(name, [(ratio, v + j) for j, ratio in enumerate(_of_one_slope(v, size - 1), 1)])

    def _one_type(self, name: str, v: Element, size: int) -> Case:
        return self._triangular(name, [(v.ring(5), irreducible(v, 2 - j % 2) + 9 * j) for j in range(size)])

    def _many_orbits(self, name: str, v: Element, number: int) -> Case:
        """Each orbit has the local types -1, 0 and 1. The two solutions have the first and the last of all choices."""
        ratio = product((prime * (v + 1) - 2 for prime in _PRIMES[:number]), v.ring)
        return self._triangular(name, [(ratio, v.ring.one)], 1 / ratio)

    def _crowded_orbit(self, name: str, v: Element, number: int) -> Case:
        """One ratio has them all as zeros, one as poles, and one as both in turn."""
        ring, primes = v.ring, [self._prime(v).shift(2 * k) for k in range(number)]
        even, odd = product(primes[::2], ring), product(primes[1::2], ring)
        return self._triangular(name, [(5 * even * odd, ring.one), (17 * odd / even, ring.one)], 19 / (even * odd))

    def _with_slopes(self, name: str, v: Element, number: int) -> Case:
        """The constants 5 and -5 share a slope, so a coefficient lies below that edge of the Newton polygon."""
        return self._with_ratios(name, [10 * v + 35, -10 * v - 15, 7 / self._prime(v), v.ring(17)][: number + 1])

    def _with_one_slope(self, name: str, v: Element, order: int) -> Case:
        return self._with_ratios(name, _of_one_slope(v, order))

    def _with_ratios(self, name: str, ratios: Sequence[Element]) -> Case:
        return self._with_terms(name, [(ratio, ratio.ring.one) for ratio in ratios])

    def _with_one_type(self, name: str, v: Element, order: int) -> Case:
        """All but the last vanish at 0."""
        polynomials = [*(v**degree + v for degree in range(order, 1, -1)), v.ring.one]
        return self._with_terms(name, [(v.ring(5), polynomial) for polynomial in polynomials])

    def _with_terms(self, name: str, terms: Sequence[tuple[Element, Element]]) -> Case:
        """The operator that has hyp(ratio)·P as a solution, for each (ratio, P)."""
        ring = terms[0][0].ring
        factors = ([-ratio * p.shift() / p, ring.one] for ratio, p in terms)
        whole = reduce(lambda left, right: ore.lclm(left, right, ring), factors)
        witnesses = tuple((ratio, [p]) for ratio, p in terms)
        return Case(name, operator_of(self._field, ring, whole), len(terms), len(terms), witnesses=witnesses)

    def _full(self, name: str, v: Element, size: int) -> Case:
        """The solutions are the columns of a gauge change, whose determinant is an apparent singularity."""
        ring, dice = v.ring, random.Random(f"{name} {self._seed}")
        ratios = [_PRIMES[j] * (_PRIMES[j] * (v + 1) - 2) ** (-1) ** (j + size) for j in range(size)]
        back = None
        while back is None:
            gauge = [{j: v * dice.randint(0, 2) + dice.randint(1, 9) for j in range(size)} for _ in range(size)]
            gauge = [row | {i: ring.one} for i, row in enumerate(gauge)]
            back = inverse(gauge, ring)
        matrix = multiply(multiply(shift_matrix(gauge), [{j: ratio} for j, ratio in enumerate(ratios)]), back)
        witnesses = tuple((ratio, [row.get(j, ring.zero) for row in gauge]) for j, ratio in enumerate(ratios))
        return Case(name, system_of(self._field, ring, matrix), size, size, witnesses=witnesses)

    def _with_hidden_pole(self, name: str, v: Element, column: int) -> Case:
        """The diagonal is constant, and one solution has the entries 5^n and 5^n/prime²."""
        ring, square = v.ring, self._prime(v) ** 2
        own, other = column - 1, 2 - column
        rows = {
            own: {own: ring(5)},
            other: dict(sorted({other: ring(17), own: 5 / square.shift() - 17 / square}.items())),
        }
        vector, unit = (
            [entries[j != own] for j in range(2)] for entries in ((square, ring.one), (ring.zero, ring.one))
        )
        witnesses = (5 * square / square.shift(), vector), (ring(17), unit)
        return Case(name, system_of(self._field, ring, [rows[0], rows[1]]), 2, 2, witnesses=witnesses)

    def _long_numbers(self, name: str, v: Element, digits: int) -> Case:
        """The constant of the ratio is smooth, since a field may factor it."""
        number = 10**digits + 1 if digits < 100 else 10**digits * prod(_POPULAR_PRIMES)
        return self._pair(name, (v.ring(11) / 7) ** digits * self._prime(v), number * v * v + v / number + 1)

    def _with_constant(self, pose: _Pose, name: str, text: str) -> Case:
        c = constant_in(self._field, text)
        v = c.ring.generators[self._ring.generators.index(self._variables[-1])]
        return pose(name, (c + 2) * (v + c), v + 2 * c + 1)

    def _conjugates(self, in_primes: bool, name: str, v: Element, degree: int) -> Case:
        """A constant matrix has the eigenvalues α with α^degree = c. The ratios are prime + α, or prime·α."""
        ring, prime = v.ring, self._prime(v)
        c = next(c for c in _PRIMES if len(factor(ring.generators[0] ** degree - c)) == 1)
        constant = [{(j + 1) % degree: ring(1 if j else c)} for j in range(degree)]
        if in_primes:
            matrix = [row | {j: prime} for j, row in enumerate(constant)]
        else:
            matrix = [{k: entry * prime for k, entry in row.items()} for row in constant]
        return Case(name, system_of(self._field, ring, matrix), 0, degree)
