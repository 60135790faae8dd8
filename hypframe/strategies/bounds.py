"""Bounds on a solution along one orbit, from the denominators of M and its inverse.

Write e_k for the exponent of the orbit's k-th prime in τ(h)/h, where h is the content of a
solution. The height E_k = e_0 + ... + e_k is the order of h's pole at that prime, and its final
value is the local type. The ≼-smallest candidate of a type is the one with the greatest heights.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import accumulate

from hypframe.core.orbits import Orbit, Prime, Ratio


@dataclass(frozen=True)
class OrbitBounds:
    """What is known about every solution along one orbit.

    Let e_k be the exponent of `orbit.prime(k)` in A/B. The height E_k = e_0 + ... + e_k is the order of the
    pole of hyp(A/B) at that prime, and the last height is the local type g. For k < `orbit.last`, the content
    of every solution has E_k ≤ min(left[k], g + right[k]).

    Attributes:
        orbit: The orbit.
        types: The local types g that are possible.
        left: For each k, a bound on E_k, from the steps up to k.
        right: For each k, a bound on E_k - g, from the steps after k.
    """

    orbit: Orbit
    types: range
    left: Sequence[int]
    right: Sequence[int]

    @staticmethod
    def of(orbit: Orbit) -> OrbitBounds:
        """The bounds from denom(M) and denom(M⁻¹) alone, for one of `problem.orbits`."""
        # -falls[k] ≤ e_k ≤ rises[k], so E_k ≤ Σ_(i≤k) rises[i] and E_k - g = -Σ_(i>k) e_i ≤ Σ_(i>k) falls[i].
        offsets = range(orbit.last + 1)
        rises_up_to = list(accumulate(orbit.rises.get(k, 0) for k in offsets))
        falls_from = list(accumulate(orbit.falls.get(k, 0) for k in reversed(offsets)))[::-1]
        types = range(-falls_from[0], rises_up_to[-1] + 1)
        return OrbitBounds(orbit, types, left=rises_up_to[:-1], right=falls_from[1:])

    def meet(self, other: OrbitBounds) -> OrbitBounds:
        """Both bounds at once: the local types that both allow, and the lesser bound on each height."""
        types = range(max(self.types.start, other.types.start), min(self.types.stop, other.types.stop))
        return OrbitBounds(
            self.orbit, types, list(map(min, self.left, other.left)), list(map(min, self.right, other.right))
        )

    def heights(self, local_type: int) -> list[int]:
        """The greatest possible E_0, ..., E_last for the local type g: min(left[k], g + right[k]), and last g."""
        return [*(min(up, local_type + down) for up, down in zip(self.left, self.right, strict=True)), local_type]

    def smallest(self, local_type: int) -> dict[Prime, int]:
        """The exponents of the ≼-smallest candidate with this local type."""
        exponents = {}
        previous = 0
        for k, height in enumerate(self.heights(local_type)):
            if height != previous:
                exponents[self.orbit.prime(k)] = height - previous  # e_k = E_k - E_(k-1)
            previous = height
        return exponents


def denominator_bound(bounds: Iterable[OrbitBounds], ratio: Ratio) -> Ratio:
    """A U that clears the denominators, but for periodic primes, of every solution hyp(ratio)·P."""
    types = ratio.local_types()
    smallest = {p: e for bound in bounds for p, e in bound.smallest(types.get(bound.orbit, 0)).items()}
    # Every solution is hyp(smallest) times polynomials, so P has at most the poles of hyp(smallest)/hyp(ratio).
    quotient = ratio.quotient_of_terms(Ratio(ratio.ring, smallest))
    return Ratio(ratio.ring, {prime: power for prime, power in quotient.items() if power > 0})
