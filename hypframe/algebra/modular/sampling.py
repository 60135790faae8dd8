"""Polynomials modulo p, seen through their values along one orbit of τ.

If τ(v) = a·v + b for each variable, then along an orbit a polynomial within a degree bound is a
sum of terms r^k·poly(k). One constant operator annihilates exactly those sequences, and the
first `length` values determine the polynomial.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from itertools import product
from math import prod

from flint import nmod, nmod_poly

from hypframe.algebra.modular.reductions import Image, Reduction, Unlucky
from hypframe.algebra.polynomials.rational_functions import Monomial
from hypframe.algebra.polynomials.ring import Ring


def can_sample(ring: Ring) -> bool:
    """Whether τ is affine in each variable and translates at most one of them."""
    return ring.affine is not None and sum(a == 1 for a, _ in ring.affine) <= 1


class Path:
    """The points ξ, τξ, τ²ξ, ... modulo p."""

    def __init__(self, reduction: Reduction, start: Sequence[int]) -> None:
        self.reduction = reduction
        self.maps = [(reduction.constant(a), reduction.constant(b)) for a, b in reduction.ring.affine or ()]
        self._points = [tuple(start)]

    def __getitem__(self, index: int) -> tuple[int, ...]:
        while len(self._points) <= index:
            self._points.append(tuple(int(a * v + b) for (a, b), v in zip(self.maps, self._points[-1], strict=True)))
        return self._points[index]


class Sampling:
    """The polynomials of degree at most `degrees`, along a path.

    Raises `Unlucky` unless distinct polynomials give distinct sequences.

    Attributes:
        length: The number of monomials, and so of the values that determine a polynomial.
        annihilator: The coefficients of Π (τ - r)^repeats from τ^0 up. Here r runs over the ratios of the
            monomials in the scaled variables, and repeats - 1 is the degree in the translated one.
    """

    def __init__(self, path: Path, degrees: Monomial) -> None:
        self.path = path
        self.prime = prime = path.reduction.prime
        self.length = prod(degree + 1 for degree in degrees)
        affine = path.reduction.ring.affine or ()
        self._translated = next((index for index, (a, _) in enumerate(affine) if a == 1), None)
        self._repeats = 1 if self._translated is None else degrees[self._translated] + 1
        if self._translated is not None and (self._repeats > prime or not path.maps[self._translated][1]):
            raise Unlucky
        # Measured from its fixed point, a scaled variable is a geometric sequence.
        self._centres = self._fixed_points()
        ranges = [range(degree + 1 if index in self._centres else 1) for index, degree in enumerate(degrees)]
        self._ratios = {m: self._power([a for a, _ in path.maps], m) for m in product(*ranges)}
        if len({int(ratio) for ratio in self._ratios.values()}) < len(self._ratios):
            raise Unlucky
        # The generating function Σ value(k)·z^k has the denominator Π (1 - r·z)^repeats.
        self._factors = [nmod_poly([1, -ratio], prime) ** self._repeats for ratio in self._ratios.values()]
        self._denominator = _tree(self._factors)[-1][0]
        self.annihilator = self._denominator.coeffs()[::-1]

    def interpolate(self, values: Sequence[nmod]) -> Image:
        """The polynomial that takes these `length` values at the first points of the path."""
        if not self._centres:
            return self._interpolate_translated(values)
        # Partial fractions of the generating function separate the ratios r.
        numerator = nmod_poly(list(values), self.prime).mul_low(self._denominator, self.length)
        terms: dict[Monomial, nmod] = {}
        for (monomial, weights), factor, (cofactor, series) in zip(
            self._weights.items(), self._factors, self._partial_fractions, strict=True
        ):
            # The fraction own_numerator/factor generates monomial(k)·poly(k); the weights leave poly(k).
            own_numerator = numerator % factor * cofactor % factor
            part = own_numerator.mul_low(series, self._repeats)
            if self._translated is None:
                terms[monomial] = part[0] * weights[0]
            elif part:
                polynomial = self._interpolate_translated([part[k] * w for k, w in enumerate(weights)])
                for power, c in enumerate(polynomial.coeffs()):
                    full = (*monomial[: self._translated], power, *monomial[self._translated + 1 :])
                    terms[full] = c
        return self._uncentre(self.path.reduction.from_terms({m: c for m, c in terms.items() if c}))

    def _fixed_points(self) -> dict[int, nmod]:
        """b/(1 - a) for each scaled variable v -> a·v + b. The path must not start there."""
        centres = {}
        for index, (a, b) in enumerate(self.path.maps):
            if index == self._translated:
                continue
            if int(a) in (0, 1):
                raise Unlucky
            centres[index] = b / (1 - a)
            if int(centres[index]) == self.path[0][index]:
                raise Unlucky
        return centres

    def _power(self, values: Sequence[nmod], monomial: Monomial) -> nmod:
        return prod((v**e for v, e in zip(values, monomial, strict=True)), start=nmod(1, self.prime))

    @cached_property
    def _weights(self) -> dict[Monomial, list[nmod]]:
        """For each monomial in the scaled variables, the reciprocals of its first values."""
        start = [nmod(v, self.prime) - self._centres.get(index, 0) for index, v in enumerate(self.path[0])]
        return {
            monomial: [1 / (self._power(start, monomial) * ratio**k) for k in range(self._repeats)]
            for monomial, ratio in self._ratios.items()
        }

    @cached_property
    def _partial_fractions(self) -> list[tuple[nmod_poly, nmod_poly]]:
        """For each factor of the denominator: the inverse of the others modulo it, and the series of 1/factor."""
        return [
            ((self._denominator // factor % factor).xgcd(factor)[1], factor.inverse_series_trunc(self._repeats))
            for factor in self._factors
        ]

    @cached_property
    def _lagrange(self) -> tuple[list[list[nmod_poly]], list[nmod]]:
        """The product tree of the nodes, which are equally spaced, and their barycentric weights."""
        assert self._translated is not None
        last, step = self._repeats - 1, self.path.maps[self._translated][1]
        # Π_(j≠k) (x_k - x_j) = (-1)^(last-k)·factorials[k]·factorials[last-k], with factorials[k] = k!·step^k.
        factorials = [nmod(1, self.prime)]
        for k in range(1, last + 1):
            factorials.append(factorials[-1] * k * step)
        weights = [(-1) ** (last - k) / (factorials[k] * factorials[last - k]) for k in range(last + 1)]
        return _tree([nmod_poly([-self.path[k][self._translated], 1], self.prime) for k in range(last + 1)]), weights

    def _interpolate_translated(self, values: Sequence[nmod]) -> nmod_poly:
        """Lagrange's Σ_k values[k]·weights[k]·Π_(j≠k) (x - x_j), summed up the product tree."""
        tree, weights = self._lagrange
        one = nmod_poly([1], self.prime)
        level = [one * (value * weight) for value, weight in zip(values, weights, strict=True)]
        for nodes in tree[:-1]:
            paired = [level[i] * nodes[i + 1] + level[i + 1] * nodes[i] for i in range(0, len(level) - 1, 2)]
            level = paired + level[2 * len(paired) :]
        return level[0]

    def _uncentre(self, image: Image) -> Image:
        """From a polynomial in the distances v - centre to one in the variables v."""
        if not any(self._centres.values()):
            return image
        if isinstance(image, nmod_poly):
            return image.compose(nmod_poly([-self._centres[0], 1], self.prime))
        generators = enumerate(image.context().gens())
        return image.compose(*(generator - int(self._centres.get(index, 0)) for index, generator in generators))


def _tree(leaves: list[nmod_poly]) -> list[list[nmod_poly]]:
    """The levels of the product tree: first the leaves, last their product alone."""
    levels = [leaves]
    while len(last := levels[-1]) > 1:
        paired = [a * b for a, b in zip(last[::2], last[1::2], strict=False)]
        levels.append(paired + last[2 * len(paired) :])
    return levels
