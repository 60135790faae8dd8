"""The series that have the invariants of a given system, and the maps that prove them equivalent to it.

A direction and its offsets come from the singularities. The argument, and an offset that no singularity shows, come
from the behaviour at infinity. All that only proposes series: the map is a solution of a system, which the engine
verifies. The directions are bounded, so finding nothing proves nothing.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from functools import cache, partial
from itertools import chain
from operator import mul
from typing import NamedTuple

from hypframe.algebra import Element, Ring, adjoin_root, factor, roots
from hypframe.algebra.difference.closures import symmetric_matrix
from hypframe.algebra.linear.matrices import sparse
from hypframe.algebra.polynomials.fractions import product
from hypframe.algebra.polynomials.unknowns import generic_points, moved, with_variables
from hypframe.core.orbits import factored
from hypframe.core.problem import Problem
from hypframe.forms.exact.terms import in_base
from hypframe.solvers.maps import rational_maps, system_of_maps
from hypframe.solvers.parts import chosen_engine
from hypframe.special import families
from hypframe.special.families import SeriesFamily, Vector, class_key, directions, forms_key, spellings
from hypframe.special.invariants import Behaviour, Singularity, behaviour_of, behaviours_of_roots, singularities_of
from hypframe.special.numbers import WithNumbers
from hypframe.special.offsets import Offsets, offsets_for
from hypframe.special.series import MovingSeries, Pair, Square, as_square, determinant, row_times_square, system_of

_CONFLUENT = (families.HERMITE, families.BESSEL, families.KUMMER)
_GAUSSIAN = (families.GEGENBAUER, families.GAUSS)
_AT_ONE = (families.HAHN, families.WILSON)
_HEAVIEST_HIDDEN = 16  # up to this weight, most of the forms of a series at 1 may cancel, as Apéry's do
_HEAVIEST = 24


class Map(NamedTuple):
    """hyp(ratio)·rows·v solves the system, where v holds the two series, or for a square their three products."""

    basis: tuple[MovingSeries, MovingSeries]
    ratio: Element
    rows: list[list[Element]]

    def row(self, shown: Pair) -> Pair:
        """For the dimension 2, shown·rows."""
        (a, b), (c, d) = self.rows
        return row_times_square(shown, ((a, b), (c, d)))


def map_from(series: MovingSeries, problem: Problem) -> Map | None:
    """None if there is none. An irreducible system has one at most, so it needs no further algebraic number."""
    basis, ring, size = (series, series.companion()), series.ring, problem.dimension
    if (matrix := system_of(basis)) is None:
        return None
    if (lowered := _over_the_base(matrix, problem.ring)) is not None:
        matrix, ring = lowered, problem.ring
    own = symmetric_matrix(list(map(sparse, matrix)), size - 1, ring)
    target = Problem.from_matrix(problem.field, ring, [{j: ring(c) for j, c in row.items()} for row in problem.matrix])
    for ratio in _possible_factors(target, determinant(*matrix) ** (2 * size - 3)):
        source = Problem.from_matrix(problem.field, ring, [{j: c * ratio for j, c in row.items()} for row in own])
        for vector in rational_maps(
            system_of_maps(source, target), chosen_engine(problem.field), bool(ring.parameters)
        ):
            entries = list(map(series.ring, vector))
            return Map(basis, series.ring(ratio), [entries[i * size :][:size] for i in range(size)])
    return None


def _over_the_base(matrix: Square, base: Ring) -> Square | None:
    """Conjugate parameters, such as Wilson's a ± ix, leave no algebraic number in the recurrence."""
    p, q, r, s = (in_base(entry, base) for row in matrix for entry in row)
    return None if p is None or q is None or r is None or s is None else ((p, q), (r, s))


def _possible_factors(target: Problem, given: Element) -> list[Element]:
    """A map with the factor hyp(r) multiplies the determinant by r^size, up to the ratio of a rational function."""
    ring, size = target.ring, target.dimension
    rows = [[row.get(j, ring.zero) for j in range(size)] for row in target.matrix]
    quotient = _determinant_of(rows) / given
    types = factored(target.field, quotient).local_types()
    if any(power % size for power in types.values()):
        return []
    primes = product((orbit.representative.monic() ** (power // size) for orbit, power in types.items()), ring)
    constant = quotient.numerator.leading_coefficient() / quotient.denominator.leading_coefficient()
    return [primes * root for root, _ in roots(ring.generators[0] ** size - constant)]


def _determinant_of(rows: Sequence[Sequence[Element]]) -> Element:
    if len(rows) == 2:
        return determinant(*rows)
    minors = (determinant(*([row[(j + 1) % 3], row[(j + 2) % 3]] for row in rows[1:])) for j in range(3))
    return sum(map(mul, rows[0], minors), rows[0][0].ring.zero)


def map_at_numbers(series: MovingSeries, problem: Problem) -> Map | None:
    """With numbers for the parameters. It is quick, and serves only to choose among series."""
    numbers = WithNumbers(series)
    matrix = [{j: numbers.value(entry) for j, entry in row.items()} for row in problem.matrix]
    return map_from(numbers.series(series), Problem.from_matrix(problem.field, numbers.ring, matrix))


def proposals(problem: Problem) -> Iterator[Iterator[list[MovingSeries]]]:
    """In rounds of rising cost. Each proposal is a list of series that are equivalent to one another."""
    is_square = problem.dimension == 3
    singularities = singularities_of(problem)
    if singularities is None or (is_square and any(own.spread % 2 for own in singularities)):
        return
    if is_square:
        singularities = [own._replace(spread=own.spread // 2) for own in singularities]
    behaviours = behaviours_of_roots(problem) if is_square else [behaviour_of(as_square(problem.matrix, problem.ring))]
    searches = [_Proposer(problem, singularities, behaviour) for behaviour in behaviours if behaviour]
    rounds: list[Callable[[_Proposer], Iterator[list[MovingSeries]]]] = [
        *(partial(_Proposer.with_an_argument, is_heavy=False, degree=degree) for degree in (1, 2)),
        _Proposer.at_one,
        *(partial(_Proposer.with_an_argument, is_heavy=True, degree=degree) for degree in (1, 2)),
    ]
    yield from (chain.from_iterable(map(propose, searches)) for propose in rounds)


class _Proposer:
    def __init__(self, problem: Problem, singularities: Sequence[Singularity], behaviour: Behaviour) -> None:
        self._ring = singularities[-1].position.ring if singularities else problem.ring
        self._problem = problem
        self._singularities, self._behaviour = singularities, behaviour
        self._visible = sum(own.spread for own in singularities)
        self._seen: set[Hashable] = set()
        self._offsets = cache(lambda family, direction: list(offsets_for(family, direction, singularities, self._ring)))

    def _directions(self, family: SeriesFamily, least: int, most: int) -> Iterator[Vector]:
        """Those whose weights lie between the two. Forms cancel in pairs."""
        weights = (weight for weight in range(self._visible, min(most, _HEAVIEST) + 1, 2) if weight >= least)
        return (direction for weight in weights for direction in directions(family, weight, self._behaviour.degree))

    def with_an_argument(self, is_heavy: bool, degree: int) -> Iterator[list[MovingSeries]]:
        """Of this degree over the constants. In a heavy direction, more than one pair of forms cancels."""
        light = self._visible + max(2, self._behaviour.degree)
        for family in _CONFLUENT if self._behaviour.is_irregular else _GAUSSIAN:
            for direction in self._directions(family, *((light + 1, 2 * light) if is_heavy else (0, light))):
                choices = self._offsets(family, direction)
                primes = self._argument_primes(family, direction) if choices else []
                for argument in (adjoin_root(prime) for prime in primes if prime.degree() == degree):
                    if argument and (family.is_confluent or argument != 1):
                        yield from self._completed(family, direction, choices, argument)

    def at_one(self) -> Iterator[list[MovingSeries]]:
        weights = range(self._visible, max(self._visible, min(3 * self._visible, _HEAVIEST_HIDDEN)) + 1, 2)
        moving = ((own, d) for weight in weights for own in _AT_ONE for d in self._directions(own, weight, weight))
        for family, direction in () if self._behaviour.is_irregular else moving:
            generic = _generic_behaviour(family, direction) if self._behaviour.constant.is_rational() else None
            if generic and generic.constant.unboxed() == self._behaviour.constant.unboxed():
                choices = offsets_for(family, direction, self._singularities, self._ring)
                yield from self._completed(family, direction, choices, self._ring.one)

    def _argument_primes(self, family: SeriesFamily, direction: Vector) -> list[Element]:
        """The first coefficient at infinity that depends on the argument is an equation for it."""
        generic, given, ring = _generic_behaviour(family, direction), self._behaviour, self._ring
        if generic is None or generic.degree != given.degree:
            return []
        is_ramified = bool(generic.ramification)
        if is_ramified and generic.constant.unboxed() != given.constant.unboxed():
            return []
        function, value = (own.ramification if is_ramified else own.constant for own in (generic, given))
        above, below = (ring.polynomial(part.coefficients(1)) for part in (function.numerator, function.denominator))
        equation = above - below * ring(value)
        return [prime for prime, _ in factor(equation)] if equation else []

    def _completed(
        self, family: SeriesFamily, direction: Vector, choices: Iterable[Offsets], argument: Element
    ) -> Iterator[list[MovingSeries]]:
        for offsets in choices:
            start = _series(family, direction, offsets.constants, argument)
            for series in self._with_the_index(start, offsets.free[0]) if offsets.free else [start]:
                key = forms_key(family, series) if family.is_at_one else class_key(series)
                if key not in self._seen:
                    self._seen.add(key)
                    # A series at 1 has hundreds of spellings and many parameters, so a quick test comes first.
                    if not family.is_at_one or map_at_numbers(without_constant_poles(series), self._problem):
                        equivalent = spellings(series)
                        self._seen.update(map(class_key, equivalent))
                        yield equivalent

    def _with_the_index(self, series: MovingSeries, free: Vector) -> Iterator[MovingSeries]:
        """The index at infinity is linear in the unknown offset t, say rate·(t - centre)."""
        ring = series.ring
        wider = with_variables(ring, [*ring.variables, "<offset>"])
        t = wider.generators[1]
        general = series.with_parameters(moved(p, wider) + t * v for p, v in zip(series.parameters, free, strict=True))
        found = _behaviour_of_series(general._replace(argument=moved(series.argument, wider)))
        square = wider.zero if found is None else found.index_squared
        if not square.is_polynomial() or square.degree(1) != 2:
            return
        _, linear, leading = (moved(wider(c), ring) for c in square.coefficients(1))
        rate, index = square_root(leading), square_root(ring(self._behaviour.index_squared))
        if not rate.is_rational():
            return
        steps, centre = rate.num.leading_coefficient(), -linear / (2 * leading)
        for sign in (1, -1):
            for whole in range(int(steps.p)):
                value = index.ring(centre) + (index * sign + whole) / steps
                parameters = (index.ring(p) + value * v for p, v in zip(series.parameters, free, strict=True))
                yield series.over(index.ring).with_parameters(parameters)


def square_root(value: Element) -> Element:
    """In the least ring that has one. Of two in the ring, the one with a positive leading coefficient."""
    primes = [prime for prime, _ in factor(value.ring.generators[0] ** 2 - value)]
    root = adjoin_root(primes[0])
    return -root if root.num.leading_coefficient() < 0 else root


def _series(family: SeriesFamily, direction: Vector, constants: Sequence[Element], argument: Element) -> MovingSeries:
    ring = argument.ring
    values = tuple(ring.generators[0] * steps + ring(c) for steps, c in zip(direction, constants, strict=True))
    return MovingSeries(values[: family.tops], values[family.tops :], argument, family.is_quadratic)


def _behaviour_of_series(series: MovingSeries) -> Behaviour | None:
    series = without_constant_poles(series)
    matrix = system_of((series, series.companion()))
    return None if matrix is None else behaviour_of(matrix)


def without_constant_poles(series: MovingSeries) -> MovingSeries:
    """A contiguous series in which no bottom is one of 0, -1, -2, ..., and which is balanced if it is a 4F3."""
    bottoms = tuple(b.ring.one if (whole := b.integer()) is not None and whole < 1 else b for b in series.bottoms)
    series = series._replace(bottoms=bottoms)
    if series.kind == (4, 3):
        series = series._replace(tops=(*series.tops[:-1], series.tops[-1] + series.excess - 1))
    return series


@cache
def _generic_behaviour(family: SeriesFamily, direction: Vector) -> Behaviour | None:
    """As a function of the argument, the second variable. Its leading terms do not depend on the offsets."""
    still = Ring(["n", "z"])
    ring = still.with_shift([still.generators[0] + 1, still.generators[1]])
    constants = list(map(ring, next(generic_points(len(direction)))))
    return _behaviour_of_series(
        _series(family, direction, constants, ring.one if family.is_at_one else ring.generators[1])
    )
