"""The paper's sharper bounds, from the denominators of M_2, M_3, ..."""

from __future__ import annotations

from dataclasses import dataclass

from hypframe.algebra import Element, valuation
from hypframe.algebra.linear.matrices import Matrix, multiply, shift_matrix
from hypframe.algebra.polynomials.fractions import common_denominator
from hypframe.core.orbits import Orbit
from hypframe.core.problem import Problem
from hypframe.strategies.bounds import OrbitBounds
from hypframe.strategies.cut import Cut


@dataclass(frozen=True)
class PowerBounds(Cut):
    """The bounds from M_j = τ^(j-1)(M)···τ(M)·M and its inverse, for all j up to `depth`.

    The denominators of M_j bound E_k - E_(k-j). The best chain of such steps is at least as sharp
    as their average, which is the paper's bound.
    """

    depth: int

    def narrow(self, problem: Problem, bounds: OrbitBounds) -> OrbitBounds:
        """`bounds`, met with those from M_1, ..., M_depth."""
        origin, orbit = problem.origin, bounds.orbit.origin
        powers = origin.memo(self, lambda: self._powers(origin))
        if orbit.periodic:
            # All j shifts of the prime coincide, so -fall ≤ j·g ≤ rise.
            prime = orbit.representative
            lowest = -min(fall(prime) // j for j, (fall, _) in enumerate(powers, 1))
            highest = min(rise(prime) // j for j, (_, rise) in enumerate(powers, 1))
            return bounds.meet(OrbitBounds(orbit, range(lowest, highest + 1), [], []))
        # E is 0 below offset 0, and constant from `end` on, also for a companion matrix.
        end = orbit.last + origin.order - 1
        left = self._from_below(orbit, end, [rise for _, rise in powers])
        right = self._from_above(orbit, end, [fall for fall, _ in powers])
        lowest = -min(right[k] for k in range(-self.depth, 0))  # there E_k - g = -g
        highest = min(left[end:])  # there E_k = g
        types = range(lowest, highest + 1)
        return bounds.meet(OrbitBounds(orbit, types, left, [right[k] for k in range(orbit.last)]))

    def _from_below(self, orbit: Orbit, end: int, rises: list[_Poles]) -> list[int]:
        """Bounds on E_k, from E_k ≤ E_(k-j) + the pole order of M_j⁻¹ at prime k."""
        left: list[int] = []
        for k in range(end + self.depth):
            prime = orbit.prime(k).value
            options = []
            for j, rise in enumerate(rises, 1):
                earlier = left[k - j] if k >= j else 0
                options.append(earlier + rise(prime))
            left.append(min(options))
        return left

    def _from_above(self, orbit: Orbit, end: int, falls: list[_Poles]) -> dict[int, int]:
        """Bounds on E_k - g, from E_k ≤ E_(k+j) + the pole order of M_j at prime k + j."""
        right: dict[int, int] = {}
        for k in range(end - 1, -self.depth - 1, -1):
            right[k] = min(right.get(k + j, 0) + fall(orbit.prime(k + j).value) for j, fall in enumerate(falls, 1))
        return right

    def _powers(self, problem: Problem) -> list[tuple[_Poles, _Poles]]:
        """The poles of M_j and of M_j⁻¹, for j = 1, ..., depth."""
        forward, backward = problem.matrix, problem.inverse
        powers = [(_Poles(forward), _Poles(backward))]
        for steps in range(1, self.depth):
            forward = multiply(shift_matrix(problem.matrix, steps), forward)
            backward = multiply(backward, shift_matrix(problem.inverse, steps))
            powers.append((_Poles(forward), _Poles(backward)))
        return powers


class _Poles:
    """The exponent of a prime in the denominator of a matrix."""

    def __init__(self, matrix: Matrix) -> None:
        self._entries = [entry for row in matrix for entry in row.values()]
        self._denominator = common_denominator(self._entries, self._entries[0].ring)

    def __call__(self, prime: Element) -> int:
        order = valuation(self._denominator, prime)
        if order and prime.ring.degree > 1:
            return max(0, *(-valuation(entry, prime) for entry in self._entries))
        return order
