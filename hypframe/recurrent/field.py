"""The field of the index and of sequences with constant recurrences, and its solutions.

τ may fix more than the constants here, as it does (F(n + 1)² - F(n)·F(n + 1) - F(n)²)². So the engine runs on the
indices period·m, where the field is a multibasic one. The system itself carries each solution to the other classes.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from itertools import product

from hypframe.algebra import Element, Ring, adjoin_root, as_integer, factor, valuation
from hypframe.algebra.difference.closures import steps_at_once
from hypframe.algebra.difference.sequences import value_at
from hypframe.algebra.linear.matrices import ONE, Matrix, Row, dependencies, dot, echelon
from hypframe.algebra.number_fields.extensions import coordinates, earlier_ring, minimal_polynomial, relative_norm
from hypframe.algebra.polynomials.fractions import product as multiplied
from hypframe.algebra.polynomials.unknowns import by_name
from hypframe.base.errors import UndecidedError
from hypframe.base.storing import stored
from hypframe.base.types import ValueLike
from hypframe.core.coordinates import SolvesOnClasses
from hypframe.core.problem import Problem
from hypframe.core.spaces import echelon_basis
from hypframe.fields.multibasic.bases import Bases
from hypframe.fields.multibasic.field import standard_field
from hypframe.recurrent.classes import ClassField
from hypframe.recurrent.factors import Homes
from hypframe.solvers import closure
from hypframe.solvers.parts import chosen_engine
from hypframe.solvers.rational import rational_solutions
from hypframe.strategies.versions import VersionII

_FARTHEST_POWER = 12  # of a base, in the search for a plain constant; beyond it, the constant is only longer
_TRIED_INDICES = range(7, 13)


@stored
class RecurrentField(SolvesOnClasses):
    """Its ring holds the values of the variables at the index 0."""

    def __init__(self, images: Mapping[str, ValueLike]) -> None:
        self.images = dict(images)

    def __repr__(self) -> str:
        return f"RecurrentField({self.images!r})"

    def substitution(self) -> Mapping[str, ValueLike]:
        return self.images

    def eigenvector(self, constant: Element) -> Element | None:
        return next((entry for (entry,) in self.rational_vectors(constant.ring, [{0: constant}])), None)

    def rational_vectors(self, ring: Ring, matrix: Matrix) -> list[list[Element]]:
        homes, problem = Homes.of(ring), _on_first_class(ring, matrix)
        homes.learn(entry.denominator for row in matrix for entry in row.values())
        exponentials, engine = homes.exponentials, chosen_engine(problem.field)
        steps = [_images(ring, steps_at_once(matrix, residue)) for residue in range(1, exponentials.period)]
        solutions = []
        for vector in rational_solutions(problem, VersionII().bounds(problem), engine.expansion, engine.solver):
            later = ([dot(row, vector, problem.ring) for row in step] for step in steps)
            solutions.append(list(zip(vector, *later, strict=True)))
        below = homes.denominator([entry for solution in solutions for entry in solution])
        clearing = homes.images(below)
        lifted = [
            [exponentials.lifted([a * b for a, b in zip(entry, clearing, strict=True)]) for entry in solution]
            for solution in solutions
        ]
        # The sequences take their values in the ring's own constants, so each coordinate of a solution is one.
        parts = [list(part) for own in lifted for part in zip(*(coordinates(e, ring) for e in own), strict=True)]
        scale = multiplied({entry.denominator.monic() for part in parts for entry in part}, ring)
        basis = echelon_basis([[entry * scale for entry in part] for part in parts if any(part)]) if parts else []
        return [[homes.simplified(entry / (scale * below)) for entry in vector] for vector in reversed(basis)]

    def hypergeometric_vectors(self, ring: Ring, matrix: Matrix) -> list[tuple[Element, list[Element]]]:
        homes, problem = Homes.of(ring), _on_first_class(ring, matrix)
        determinant = _determinant(matrix, ring)
        homes.learn([*(entry.denominator for row in matrix for entry in row.values()), determinant])
        if len(matrix) == 1:
            return [(homes.simplified(determinant), [ring.one])]
        found: list[tuple[Element, list[Element]]] = []
        for space in closure.solve(chosen_engine(problem.field), problem, closure=True):
            if (ratio := _root_of(space.ratio.value, homes)) is not None:
                twisted = [{j: ratio.ring(entry) / ratio for j, entry in row.items()} for row in matrix]
                for vector in self.rational_vectors(ratio.ring, twisted):
                    found += [(ratio, vector)] * _are_independent([*(own for _, own in found), vector], ring)
        return found


def _images(ring: Ring, matrix: Matrix) -> Matrix:
    homes = Homes.of(ring)
    return [{j: image for j, entry in row.items() if (image := homes.images(entry)[0])} for row in matrix]


def _on_first_class(ring: Ring, matrix: Matrix) -> Problem:
    exponentials = Homes.of(ring).exponentials
    field = ClassField(Homes.of(ring))
    step = _images(ring, steps_at_once(matrix, exponentials.period))
    if not _determinant(step, exponentials.classes):
        raise UndecidedError("the system is singular at infinitely many indices")
    return Problem.from_matrix(field, exponentials.classes, step)


def _determinant(matrix: Matrix, ring: Ring) -> Element:
    """Up to its sign, unless the matrix has one entry."""
    form = echelon(matrix, len(matrix))
    return multiplied(map(ring, form.divisors), ring) if len(form) == len(matrix) else ring.zero


def _are_independent(vectors: Sequence[Sequence[Element]], ring: Ring) -> bool:
    """With all their conjugates. A full rank at one index proves that."""
    spanning = [part for own in vectors for part in zip(*(coordinates(entry, ring) for entry in own), strict=True)]
    for n in _TRIED_INDICES:
        values = [[value_at(entry, n) for entry in vector] for vector in spanning]
        rows = [{j: value for j, value in enumerate(row) if value} for row in values if None not in row]
        if len(echelon(rows, len(spanning[0]))) == len(spanning):
            return True
    return False


def _root_of(ratio: Element, homes: Homes) -> Element | None:
    """An r whose product over one period has the type of the ratio; None if no product of the homes will do."""
    ring, period = homes.ring, homes.exponentials.period
    types = _LocalTypes(ratio.ring)
    target, candidates = types.of(ratio), [*homes.known, *_primes_in_the_index(ratio, homes)]
    periods = [ratio.ring(multiplied(homes.images(home), homes.exponentials.classes)) for home in candidates]
    usable = [(home, whole) for home, whole in zip(candidates, periods, strict=True) if whole]
    relations = dependencies([*(types.of(whole) for _, whole in usable), target], types.width)
    if not relations or len(usable) not in relations[-1]:
        return None
    root, rest = ring.one, ratio
    for position, weight in relations[-1].items():
        if position < len(usable):
            if (power := as_integer(-weight)) is None:
                return None
            root, rest = root * usable[position][0] ** power, rest / usable[position][1] ** power
    constant = ratio.ring(rest.numerator.leading_coefficient() / rest.denominator.leading_coefficient())
    return _constant_root(constant, homes, period) * root


class _LocalTypes:
    """Those of values in a multibasic ring, as rows with a column for each orbit."""

    def __init__(self, ring: Ring) -> None:
        self._field, self._orbits = standard_field(len(ring.variables) - 1, True), list[Element]()

    @property
    def width(self) -> int:
        return len(self._orbits)

    def of(self, value: Element) -> Row:
        types: Row = {}
        for prime in {prime.monic() for part in (value.numerator, value.denominator) for prime, _ in factor(part)}:
            same = (j for j, known in enumerate(self._orbits) if self._field.distance(known, prime) is not None)
            if (column := next(same, self.width)) == self.width:
                self._orbits.append(prime)
            types[column] = ONE * valuation(value, prime) + types.get(column, 0)
        return {column: power for column, power in types.items() if power}


def _primes_in_the_index(ratio: Element, homes: Homes) -> Iterator[Element]:
    """Over the ring's own constants, and as polynomials in n = period·m."""
    ring, exponentials = homes.ring, homes.exponentials
    in_n = [ring.generators[0] / exponentials.period, *ring.generators[1:]]
    for prime in (prime for part in (ratio.numerator, ratio.denominator) for prime, _ in factor(part)):
        if not any(prime.degrees()[:-1]):
            lowered = by_name(relative_norm(prime, exponentials.classes), exponentials.wider)
            yield from (own for own, _ in factor(relative_norm(lowered, ring).substitute(in_n)))


def _constant_root(constant: Element, homes: Homes, period: int) -> Element:
    """One of the least degree, whose product over a period is the constant up to powers of the bases."""
    ring, exponentials = homes.ring, homes.exponentials
    group, own = Bases.of(exponentials.classes).group, earlier_ring(constant.ring, ring.degree)
    boxes = (product(range(-side, side + 1), repeat=len(group.bases)) for side in range(_FARTHEST_POWER + 1))
    powers = (group.power(e) for side, box in enumerate(boxes) for e in box if side in map(abs, e))
    multiples = [constant]
    for multiple in (constant * power for power in powers):
        multiples.append(multiple)
        if not any(coordinates(multiple, own)[1:]):
            multiples = [multiple]
            break
    least = min((minimal_polynomial(multiple, own) for multiple in multiples[:30]), key=len)
    polynomial, x = ring.polynomial([by_name(c, ring) for c in least]), ring.generators[0]

    def root_of(power: Element) -> Element:
        primes = (prime for prime, _ in factor(polynomial.substitute([power, *ring.generators[1:]])))
        return min(primes, key=lambda prime: (prime.degree(), repr(prime.monic()).count("+")))

    plain = root_of(x**period)
    if period == 2 and (signed := root_of(-(x**2))).degree() < plain.degree():
        return adjoin_root(signed) * homes.from_images([exponentials.classes(1), exponentials.classes(-1)])
    return adjoin_root(plain)
