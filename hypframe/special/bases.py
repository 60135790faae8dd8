"""The special functions in which a solution of an irreducible system is written.

A series that terminates comes first, if the initial values pick it. Otherwise two functions make a basis: those of a
classical pair, else two series with a known Wronskian, else any two. Real ones go before complex ones.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache, partial
from itertools import combinations
from math import inf

import sympy as sp

from hypframe.algebra import Element
from hypframe.algebra.polynomials.fractions import height_in_bits
from hypframe.core.orbits import factored
from hypframe.core.problem import Problem
from hypframe.special.families import class_key, partner
from hypframe.special.given import Given
from hypframe.special.names import Name, looks_negative, named_pairs, plain, polynomial_name
from hypframe.special.neighbours import shortest_basis, steps_between
from hypframe.special.numbers import WithNumbers
from hypframe.special.pairs import SolutionPair, State, frobenius_wronskian
from hypframe.special.recognition import Map, map_at_numbers, map_from, without_constant_poles
from hypframe.special.series import MovingSeries, Pair, determinant, offset, slope
from hypframe.special.solutions import SpecialPart, SpecialSolution, is_a_function
from hypframe.symbolic.values import to_expr

_MOST_TRIED = 6  # spellings of one proposal that get a map, for each purpose


class Terminating:
    """The multiples of one solution."""

    def __init__(self, solution: SpecialSolution) -> None:
        self.solution = solution

    def start(self, least: int) -> int:
        return self.solution.start(least)

    def parts(self, state: State, anchor: int) -> list[SpecialPart]:
        exact = self.solution.exact_vector_at(anchor)
        scales = {atom: next(a / b for a, b in zip(own, exact, strict=True) if b) for atom, own in state.items()}
        return [part for atom, scale in scales.items() for part in self.solution.parts(atom, scale)]


class Spellings:
    """The equivalent series of one proposal, the best first, with their maps into a system of dimension 2."""

    def __init__(
        self, problem: Problem, equivalent: Sequence[MovingSeries], shown: Pair, given: Given, known: Map | None = None
    ) -> None:
        self._problem, self._shown, self._given = problem, shown, given
        self.series = [series for series in functions_among(equivalent) if not given.forces_a_pole(series)]
        self.is_at_one = len(equivalent[0].tops) > 2
        self._has_many_parameters = len(equivalent[0].ring.parameters) > 1
        self._map = cache(lambda series: known if known and known.basis[0] == series else self._new_map(series))
        self._quick_map = cache(partial(map_at_numbers, problem=problem)) if self._has_many_parameters else self._map

    def _new_map(self, series: MovingSeries) -> Map | None:
        """With symbolic parameters, a map of low degree is far cheaper. So the best offsets are found at numbers."""
        if self._has_many_parameters:
            if (found := self._quick_map(series)) is None:
                return None
            first, second = map(WithNumbers(series).value, self._shown)
            best, _ = shortest_basis(found.basis, found.row((first, second)), is_a_function)
            series = series.moved(steps_between(found.basis[0], best))
        return map_from(series, self._problem)

    def is_confirmed(self) -> bool:
        """Whether it is worth going on. Each solution gets an exact map of its own."""
        return bool(self.series) and self._quick_map(self.series[0]) is not None

    def _solution(self, series: MovingSeries, name: Name | None = None) -> SpecialSolution | None:
        found = self._map(series)
        return found and SpecialSolution(found, found.basis, name or polynomial_name(series) or plain, self._shown)

    def terminating(self, least: int, fits: Callable[[Pair, int], bool]) -> SpecialSolution | None:
        """One whose value at some index `fits`. Of equally plain series, the one with the plainest factor before it."""
        candidates = [series for series in self.series if series.ending_tops()][:_MOST_TRIED]
        if is_costly := self.is_at_one and self._has_many_parameters:
            candidates.sort(key=lambda series: (_rank(series)[:-1], self._length_at_numbers(series)))
        fitting: dict[SpecialSolution, int] = {}
        for series in candidates:
            if any(_rank(series)[:-1] > _rank(own.basis[0])[:-1] for own in fitting):
                break
            solution = self._solution(series)
            if solution and any(exact := solution.exact_vector_at(n := solution.start(least))) and fits(exact, n):
                fitting[solution] = self._length(solution.ratio)
                if is_costly or not fitting[solution]:
                    break
        return min(fitting, key=fitting.__getitem__).shortened() if fitting else None

    def _length(self, ratio: Element) -> int:
        """That of a hypergeometric factor: 2 for each Gamma function, and 1 for a power."""
        has_a_power = ratio.numerator.leading_coefficient() != ratio.denominator.leading_coefficient()
        return 2 * sum(map(abs, factored(self._problem.field, ratio).local_types().values())) + has_a_power

    def _length_at_numbers(self, series: MovingSeries) -> float:
        return self._length(found.ratio) if (found := self._quick_map(series)) else inf

    def pair_rank(self) -> int:
        """How good the first of the `pairs` is, without a map; the lowest is best."""
        if self._in_the_initial_values():
            return -1
        if any(any(named_pairs(series)) for series in self.series):
            return 0
        real = [series for series in self.series if _is_real(series)]
        return 1 if any(map(self._partner_of, real)) else 2 if real[1:] else 3

    def _in_the_initial_values(self) -> list[MovingSeries]:
        return [series for series in self.series if self._given.holds(series)]

    def pairs(self) -> Iterator[SolutionPair]:
        for series in self._in_the_initial_values():
            others = [self._partner_of(series), *self.series[:_MOST_TRIED]]
            yield from self._pairs_of((series, other) for other in others if other and other is not series)
        for series in sorted(self.series, key=lambda own: not looks_negative(own.argument)):
            for names, wronskian in named_pairs(series):
                if first := self._solution(series, names[0]):
                    first = first.shortened()
                    yield SolutionPair(
                        first, SpecialSolution(first.found, first.basis, names[1], self._shown), wronskian
                    )
        real = [series for series in self.series if _is_real(series)]
        yield from self._pairs_of([*self._twos(real), *self._twos(self.series)])

    def _pairs_of(self, twos: Iterable[tuple[MovingSeries, MovingSeries]]) -> Iterator[SolutionPair]:
        for two in dict.fromkeys(twos):
            first, second = map(self._solution, two)
            if first and second:
                wronskian = frobenius_wronskian if self._partner_of(two[0]) == two[1] else None
                if wronskian or SolutionPair(first, second).are_independent(0):
                    yield SolutionPair(first.shortened(), second.shortened(), wronskian)

    def _twos(self, chosen: Sequence[MovingSeries]) -> list[tuple[MovingSeries, MovingSeries]]:
        """A polynomial with a name is kept. Two series that terminate are the same solution, as a rule."""
        partners = [(series, other) for series in chosen if (other := self._partner_of(series))]
        seconds = sorted(chosen[1:], key=lambda series: bool(series.ending_tops()))
        others = [(chosen[0], second) for second in seconds[:_MOST_TRIED]]
        if chosen and polynomial_name(chosen[0]):
            return [*(two for two in partners if two[0] == chosen[0]), *others, *partners[:1]]
        return [*partners[:1], *others]

    def _partner_of(self, series: MovingSeries) -> MovingSeries | None:
        if series.kind not in ((1, 1), (2, 1)) or offset(series.bottoms[0]).integer() is not None:
            return None
        return next((other for other in self.series if class_key(other) == class_key(partner(series))), None)


def functions_among(equivalent: Sequence[MovingSeries]) -> list[MovingSeries]:
    """Those that have values, the best first."""
    convergent = (own.moved(_to_convergence(own)) for own in map(without_constant_poles, equivalent))
    return sorted(filter(is_a_function, convergent), key=_rank)


def _to_convergence(series: MovingSeries) -> list[int]:
    """The steps that raise a constant excess of a 3F2 above 2."""
    steps = [0] * len(series.parameters)
    if series.kind == (3, 2) and series.excess.is_rational() and not series.ending_tops():
        steps[-1] = max(0, 3 - int(series.excess.num.leading_coefficient().floor()))
    return steps


def _rank(series: MovingSeries) -> tuple[int, ...]:
    moving = sum(abs(slope(value)) for value in series.parameters)
    size = sum(offset(value).size() for value in series.parameters) + series.argument.size()
    is_named = polynomial_name(series) is not None
    is_slow = series.kind == (3, 2) and not series.ending_tops() and not slope(series.excess)
    return (
        not series.ending_tops(),
        not is_named,
        not _is_real(series),
        is_slow,
        moving,
        8 * size + _height(series.argument),
    )


def _height(argument: Element) -> int:
    return height_in_bits(argument) + (not argument.den.is_one())


def _is_real(series: MovingSeries) -> bool:
    """False if its argument is complex, or lies on a branch cut."""
    z = to_expr(series.argument)
    if not z.is_number:
        return not z.has(sp.I)
    if not z.is_real or series.ending_tops():
        return bool(z.is_real)
    return bool(z < 1) if series.kind == (2, 1) else bool(z < 0) if series.kind == (2, 0) else True


def chosen_basis(
    rounds: Iterator[Iterator[Spellings]], least: int, fits: Callable[[Pair, int], bool] | None
) -> Terminating | SolutionPair | None:
    """Without `fits`, all solutions are wanted."""
    for proposed in rounds:
        others, found = [], []
        for spellings in proposed:
            can_end = fits is not None and any(series.ending_tops() for series in spellings.series)
            if fits and can_end and spellings.is_confirmed() and (solution := spellings.terminating(least, fits)):
                # A combination of two Gegenbauer polynomials may be a single 2F1.
                found.append(solution)
                if solution.is_single or not solution.basis[0].is_quadratic:
                    return Terminating(solution if solution.is_single else found[0])
            others.append(spellings)
            if spellings.is_at_one and spellings.is_confirmed():  # its spellings are all that there are
                break
        if found:
            return Terminating(found[0])
        for spellings in filter(Spellings.is_confirmed, sorted(others, key=Spellings.pair_rank)):
            if pair := next((pair for pair in spellings.pairs() if pair.are_independent(least)), None):
                return pair
            if spellings.is_at_one:
                return None
    return None


def is_multiple(state: State, vector: Sequence[Element]) -> bool:
    pairs = list(combinations(range(len(vector)), 2))
    minors = (determinant([own[i], own[j]], [vector[i], vector[j]]) for own in state.values() for i, j in pairs)
    return not any(minors)
