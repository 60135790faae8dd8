"""Bounds on a solution along one orbit, from the denominators of M, M_2, M_3, ...

Write e_k for the exponent of the orbit's k-th prime in τ(h)/h, where h is the content of a
solution. The height E_k = e_0 + ... + e_k is the order of h's pole at that prime, and its final
value is the local type. The ≼-smallest candidate of a type is the one with the greatest heights.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import accumulate

from typing_extensions import Protocol

from hypframe.algebra import Element, valuation
from hypframe.algebra.element import common_denominator
from hypframe.algebra.linear import Matrix, multiply, shift_matrix
from hypframe.orbits import Orbit, Prime, Ratio
from hypframe.problem import Problem
from hypframe.sieve import Alternatives


@dataclass(frozen=True)
class OrbitBounds:
    """A solution's local type g lies in `types`, and E_k ≤ min(left[k], g + right[k]) for k < orbit.last."""

    orbit: Orbit
    types: range
    left: Sequence[int]
    right: Sequence[int]

    @staticmethod
    def of(orbit: Orbit) -> OrbitBounds:
        """The bounds from denom(M) and denom(M⁻¹)."""
        left = list(accumulate(orbit.rises.get(k, 0) for k in range(orbit.last + 1)))
        right = list(accumulate(orbit.falls.get(k, 0) for k in range(orbit.last, -1, -1)))[::-1]
        return OrbitBounds(orbit, range(-right[0], left[-1] + 1), left[:-1], right[1:])

    def meet(self, other: OrbitBounds) -> OrbitBounds:
        """Both bounds at once."""
        types = range(max(self.types.start, other.types.start), min(self.types.stop, other.types.stop))
        return OrbitBounds(
            self.orbit, types, list(map(min, self.left, other.left)), list(map(min, self.right, other.right))
        )

    def heights(self, local_type: int) -> list[int]:
        """The greatest possible E_0, ..., E_last."""
        return [*(min(up, local_type + down) for up, down in zip(self.left, self.right, strict=True)), local_type]

    def smallest(self, local_type: int) -> dict[Prime, int]:
        """The exponents of the ≼-smallest candidate with this local type."""
        heights = self.heights(local_type)
        steps = enumerate(zip(heights, [0, *heights], strict=False))
        return {self.orbit.prime(k): height - before for k, (height, before) in steps if height != before}


class Cut(Protocol):
    """A part that removes candidates from Versions I, II and III. Override either method, or both."""

    def narrow(self, problem: Problem, bounds: OrbitBounds) -> OrbitBounds:
        """Sharper bounds for one orbit."""
        return bounds

    def conditions(self, problem: Problem, orbits: Sequence[Orbit]) -> Iterable[Alternatives]:
        """Conditions that link the local types of different orbits; every solution satisfies each."""
        return ()


@dataclass(frozen=True)
class PowerBounds(Cut):
    """The bounds from M_j = τ^(j-1)(M)···τ(M)·M and its inverse, for all j up to `depth`.

    The denominators of M_j bound E_k - E_(k-j). The best chain of such steps is at least as sharp
    as their average, which is the paper's bound.
    """

    depth: int

    def narrow(self, problem: Problem, bounds: OrbitBounds) -> OrbitBounds:
        origin, orbit = problem.origin, bounds.orbit.origin
        powers = origin.memo(self, lambda: self._powers(origin))
        if orbit.periodic:
            poles = [[pole(orbit.representative) // j for pole in pair] for j, pair in enumerate(powers, 1)]
            lowest, highest = (min(side) for side in zip(*poles, strict=True))
            return bounds.meet(OrbitBounds(orbit, range(-lowest, highest + 1), [], []))
        # E is 0 below offset 0, and constant from `end` on, also for a companion matrix.
        end = orbit.last + origin.order - 1
        left: list[int] = []
        for k in range(end + self.depth):
            prime = orbit.prime(k).value
            left.append(min((left[k - j] if k >= j else 0) + rise(prime) for j, (_, rise) in enumerate(powers, 1)))
        right: dict[int, int] = {}
        for k in range(end - 1, -self.depth - 1, -1):
            steps = enumerate(powers, 1)
            right[k] = min(right.get(k + j, 0) + fall(orbit.prime(k + j).value) for j, (fall, _) in steps)
        types = range(-min(right[k] for k in range(-self.depth, 0)), min(left[end:]) + 1)
        return bounds.meet(OrbitBounds(orbit, types, left, [right[k] for k in range(orbit.last)]))

    def _powers(self, problem: Problem) -> list[tuple[_Poles, _Poles]]:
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


def denominator_bound(bounds: Iterable[OrbitBounds], ratio: Ratio) -> Ratio:
    """A U that clears the denominators, but for periodic primes, of every solution hyp(ratio)·P."""
    types = ratio.local_types()
    smallest = {p: e for bound in bounds for p, e in bound.smallest(types.get(bound.orbit, 0)).items()}
    quotient = ratio.quotient_of_terms(Ratio(ratio.ring, smallest))
    return Ratio(ratio.ring, {prime: power for prime, power in quotient.items() if power > 0})
