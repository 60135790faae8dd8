"""The exact form of a system or an operator: what expansions, strategies and solvers receive."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from itertools import accumulate
from operator import mul
from typing import Any

from hypframe.algebra.linear import matrices as linear
from hypframe.algebra.linear.matrices import SparseMatrix
from hypframe.algebra.polynomials.factoring import valuation
from hypframe.algebra.polynomials.fractions import common_denominator, product, without_content, without_denominators
from hypframe.algebra.polynomials.ring import Element, Ring
from hypframe.base.errors import SingularSystemError
from hypframe.base.memo import Remembering
from hypframe.base.storing import State, Stored
from hypframe.core.difference_ring import DifferenceRing
from hypframe.core.orbits import Orbit, Prime, Ratio, find_orbits

Factors = list[tuple[Element, int]]

_LONG_PRIME = 30  # degree


class Problem(Remembering, Stored):
    """The equations `leads[i]·τ^order(Y_i) = Σ rows[i][k·size + j]·τ^k(Y_j)`, with polynomial coefficients.

    A system has order 1, and an operator has size 1. A matrix is a `SparseMatrix`.

    Attributes:
        field: The difference field.
        ring: The ring of all its values.
        leads: The polynomial on the left of each equation.
        rows: The polynomials on the right, as a `SparseMatrix` with `dimension` columns.
        size: The number of unknowns.
        order: The highest power of τ.
        dimension: size·order.
        origin: The problem before the constants were extended; itself if they were not.
    """

    _likely_primes: Sequence[Element] = ()  # a subclass may know some primes next to its singular ones

    def __init__(
        self,
        field: DifferenceRing,
        leads: Sequence[Element],
        rows: SparseMatrix,
        order: int,
        narrower: Problem | None = None,
    ) -> None:
        self.field = field
        self.ring = leads[0].ring
        self.leads = list(leads)
        self.rows = rows
        self.order = order
        self.size = len(rows)
        self.dimension = self.size * order
        self.origin: Problem = self if narrower is None else narrower.origin
        self._narrower = narrower
        super().__init__()

    @staticmethod
    def from_matrix(
        field: DifferenceRing, ring: Ring, matrix: SparseMatrix, inverse: SparseMatrix | None = None
    ) -> Problem:
        """τ(Y) = M·Y; pass the inverse of M if it is known."""
        problem = Problem(field, *polynomial_rows(matrix, ring), order=1)
        problem.matrix = matrix
        if inverse is not None:
            problem.inverse = inverse
        return problem

    @staticmethod
    def from_coefficients(field: DifferenceRing, coefficients: Sequence[Element]) -> Problem:
        """Σ coefficients[k]·τ^k(y) = 0, of positive order and with both end coefficients non-zero."""
        *lower, lead = without_content(coefficients, coefficients[0].ring)
        return Problem(field, [lead], [{k: -a for k, a in enumerate(lower) if a}], len(lower))

    def _state(self) -> State:
        """Ratios name the orbits by identity, so those that are known stay with the problem."""
        return self.field, self.leads, self.rows, self.order, self._narrower, vars(self).get("orbits")

    @classmethod
    def _from_state(cls, *state: Any) -> Problem:
        *arguments, orbits = state
        problem = cls.__new__(cls)
        Problem.__init__(problem, *arguments)
        if orbits is not None:
            problem.orbits = orbits
        return problem

    @cached_property
    def coefficients(self) -> list[Element]:
        """For size 1, the polynomials a_0, ..., a_n of the operator."""
        (row,) = self.rows
        return [-row[k] if k in row else self.ring.zero for k in range(self.order)] + self.leads

    @cached_property
    def matrix(self) -> SparseMatrix:
        """M; for an operator, its companion matrix."""
        chain = [{column: self.ring.one} for column in range(self.size, self.dimension)]
        return chain + [{j: a / lead for j, a in row.items()} for lead, row in zip(self.leads, self.rows, strict=True)]

    @cached_property
    def inverse(self) -> SparseMatrix:
        """The inverse of `matrix`."""
        inverse = linear.inverse(self.matrix, self.ring)
        if inverse is None:
            raise SingularSystemError("the matrix is singular: its determinant is 0")
        return inverse

    @cached_property
    def orbits(self) -> list[Orbit]:
        """The orbits of all primes that can occur in A/B."""
        if self._narrower is None:
            return find_orbits(self.field, *self._singular_factors())
        return [
            Orbit(prime, orbit.periodic, orbit.rises, orbit.falls, orbit.origin)
            for orbit in self._narrower.orbits
            for prime in self._split(self.ring(orbit.representative))
        ]

    @cached_property
    def periodic_primes(self) -> list[Prime]:
        """The field's periodic primes, singular or not."""
        return [Orbit(prime, True, {}, {}).prime(0) for prime in self.field.periodic_primes(self.ring)]

    @cached_property
    def has_constant_units(self) -> bool:
        """False in a tower, where each polynomial in the lower variables is a unit."""
        return all(map(self.field.factor, self.ring.generators))

    @property
    def is_affine(self) -> bool:
        """Whether τ is affine and each polynomial splits into primes and a constant: the setting of modular methods."""
        return self.ring.affine is not None and self.has_constant_units

    def over(self, ring: Ring) -> Problem:
        """The same problem over an extension of the constants."""
        if ring is self.ring:
            return self
        rows = [{column: ring(entry) for column, entry in row.items()} for row in self.rows]
        return Problem(self.field, [ring(lead) for lead in self.leads], rows, self.order, self)

    def as_exterior_power(self) -> tuple[Problem, int]:
        """(P, m) such that this is the m-th exterior power of the smallest known problem P."""
        return self, 1

    def multipliers(self, ratio: Ratio) -> list[Element]:
        """Polynomials proportional to τ^k(h)/h for h = hyp(ratio) and k = 0, ..., order."""
        if not ratio.factors and self.ring(ratio.constant).is_constant():
            return [self.ring(ratio.constant**k) for k in range(self.order + 1)]
        tops = accumulate((ratio.numerator.shift(k) for k in range(self.order)), mul, initial=self.ring.one)
        downwards = (ratio.denominator.shift(k) for k in reversed(range(self.order)))
        bottoms = list(accumulate(downwards, mul, initial=self.ring.one))
        return [top * bottom for top, bottom in zip(tops, reversed(bottoms), strict=True)]

    def twisted(self, ratio: Ratio) -> SparseMatrix:
        """The equations Σ row[k·size + j]·τ^k(P_j) = 0, k ≤ order, for Y = hyp(ratio)·P."""
        factors = self.multipliers(ratio)
        return [
            {**{j: a * factors[j // self.size] for j, a in row.items()}, self.dimension + i: -lead * factors[-1]}
            for i, (lead, row) in enumerate(zip(self.leads, self.rows, strict=True))
        ]

    def is_solution(self, ratio: Ratio, vector: Sequence[Element]) -> bool:
        """Whether hyp(ratio)·vector is a non-zero solution, by exact substitution."""
        if len(vector) != self.size or not any(vector):
            return False
        state = [entry.shift(k) * factor for k, factor in enumerate(self.multipliers(ratio)) for entry in vector]
        return all(
            linear.dot(row, state, self.ring) == lead * top
            for lead, row, top in zip(self.leads, self.rows, state[self.dimension :], strict=True)
        )

    def _singular_factors(self) -> tuple[Factors, Factors]:
        """Bronstein: A | denom(M⁻¹) and B | denom(M). Petkovšek: A | a_0 and B | τ^(1-n)(a_n)."""
        if self.size == 1:
            rises = self._factors(self.rows[0][0], self._likely_primes)
            return rises, self._factors(self.leads[0].shift(1 - self.order), [prime for prime, _ in rises])
        rises = self._denominator_factors(self.inverse, self._likely_primes)
        return rises, self._denominator_factors(self.matrix, [prime for prime, _ in rises])

    def _factors(self, polynomial: Element, likely: Sequence[Element]) -> Factors:
        """An apparent singularity comes again nearby. Dividing by a long prime is far cheaper than finding it."""
        found = []
        long = (
            prime for prime in likely if sum(prime.degrees()) > _LONG_PRIME and self.ring.is_plain and self.is_affine
        )
        for prime in (prime.shift(k) for prime in long for k in sorted({0, 1, -1, -self.order})):
            power = 0
            while (quotient := polynomial / prime).is_polynomial():  # a gcd fails at once, but a remainder swells
                polynomial, power = quotient, power + 1
            found += [(prime, power)] if power else []
        return self.field.factor(polynomial) + found

    def _denominator_factors(self, matrix: SparseMatrix, likely: Sequence[Element]) -> Factors:
        entries = [entry for row in matrix for entry in row.values()]
        factors = self._factors(common_denominator(entries, self.ring), likely)
        if self.ring.degree == 1:
            return factors
        # Stored denominators are norms, so they hold conjugates that need not be poles.
        orders = [(prime, max(-valuation(entry, prime) for entry in entries)) for prime, _ in factors]
        return [(prime, order) for prime, order in orders if order > 0]

    def _split(self, prime: Element) -> list[Element]:
        return [prime] if sum(prime.degrees()) == 1 else [part for part, _ in self.field.factor(prime)]


def polynomial_rows(matrix: SparseMatrix, ring: Ring) -> tuple[list[Element], SparseMatrix]:
    """Each row as a denominator and the polynomials above it."""
    cleared = [without_denominators([ring.one, *row.values()], ring) for row in matrix]
    rows = [dict(zip(row, values[1:], strict=True)) for row, values in zip(matrix, cleared, strict=True)]
    return [values[0] for values in cleared], rows


def shows_all_singularities(problem: Problem) -> bool:
    """Whether no singular prime is a unit to the field. Then the orbits and a constant make up each ratio."""
    source, _ = problem.origin.as_exterior_power()
    if getattr(type(source.field), "factor", None) is DifferenceRing.factor:
        return True

    def is_shown(matrix: SparseMatrix) -> bool:
        poles = common_denominator((entry for row in matrix for entry in row.values()), source.ring)
        return (
            poles / product((prime**power for prime, power in source.field.factor(poles)), source.ring)
        ).is_constant()

    return source.memo(shows_all_singularities, lambda: is_shown(source.matrix) and is_shown(source.inverse))


def term_count(problem: Problem) -> int:
    """How large the problem is."""
    return sum(entry.size() for entry in (*problem.leads, *(e for row in problem.rows for e in row.values())))
