"""A polynomial solution of an operator of order 2 as a terminating series Σ t_j·φ_j in a factorial basis.

Write the operator as L = a·τ⁻¹ + b + c·τ. Take primes f of a and g of c, and let φ_(j+1)/φ_j = τ^(-j)(f)·τ^j(g).
For an equation of hypergeometric type, such as that of any family in the Askey scheme, one such basis has
L(φ_j) = w·(α_j·φ_j + β_j·φ_(j-1)) with constants α_j and β_j. If α_k = 0 and t_j·α_j + t_(j+1)·β_(j+1) = 0 below k,
then L(Σ t_j·φ_j) telescopes to 0. Each of these identities is found exactly, so together they verify the solution.
They are all short, while the solution may have a million terms in its parameters.

Reference: A. Nikiforov, S. Suslov and V. Uvarov, Classical Orthogonal Polynomials of a Discrete Variable (1991).
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import product
from math import prod
from typing import NamedTuple

from hypframe.algebra.linear.matrices import constant_dependencies
from hypframe.algebra.polynomials.factoring import factor
from hypframe.algebra.polynomials.ring import Element


class _FactorialBasis(NamedTuple):
    """φ_j = scaled^(length - j)·Π τ^(-i)(falling)·τ^i(rising) over i < j, for j up to `length`.

    `scaled` is 1, or a prime that τ only scales: then the series is one in Laurent polynomials.
    """

    falling: Element
    rising: Element
    scaled: Element
    length: int

    def factors(self, j: int) -> tuple[Element, Element]:
        """Their product is scaled·φ_(j+1)/φ_j."""
        return self.falling.shift(-j), self.rising.shift(j)

    def step(self, j: int) -> Element:
        """τ(φ_j)/φ_j."""
        ends = self.falling.shift() * self.rising.shift(j) / (self.falling.shift(1 - j) * self.rising)
        return ends * (self.scaled.shift() / self.scaled) ** (self.length - j)


def terminating_series(operator: Sequence[Element], degree: int, periodic: Sequence[Element]) -> Element | None:
    """A verified polynomial solution of this degree in the only variable. None proves nothing.

    `operator` has three polynomial coefficients, and `periodic` lists the primes that τ only scales.
    """
    centred = [coefficient.shift(-1) for coefficient in operator]
    for basis in _bases(centred, degree, periodic):
        if (ratios := _term_ratios(centred, basis)) is not None:
            return _summed(basis, ratios)
    return None


def _bases(operator: Sequence[Element], degree: int, periodic: Sequence[Element]) -> Iterator[_FactorialBasis]:
    one = operator[0].ring.one
    falling, rising = ([one, *(prime for prime, _ in factor(end) if prime.degree() == 1)] for end in operator[::2])
    for f, g, scaled in product(falling, rising, [one, *periodic]):
        width = f.degree() + g.degree()
        if width and degree % width == 0:
            yield _FactorialBasis(f, g, scaled, degree // width)


def _term_ratios(operator: Sequence[Element], basis: _FactorialBasis) -> list[Element] | None:
    """The t_(j+1)/t_j, if the operator has two terms in the basis and the series ends at its length."""
    ring = operator[0].ring

    def image(j: int) -> Element:
        """L(φ_j)/φ_j."""
        step = basis.step(j)
        return operator[0] / step.shift(-1) + operator[1] + operator[2] * step

    weight, alpha, ratios = image(0), ring.one, []
    if not weight:
        return None
    for j in range(1, basis.length + 1):
        earlier = basis.scaled / prod(basis.factors(j - 1), start=ring.one)  # φ_(j-1)/φ_j
        # A relation has the entry 1 at its last member, so its others are -α_j and -β_j.
        relations = constant_dependencies([[ring.one], [earlier], [image(j) / weight]])
        if len(relations) != 1 or 1 not in relations[0] or 2 not in relations[0]:
            return None
        ratios.append(alpha / relations[0][1])
        alpha = -ring(relations[0].get(0, 0))
    return None if alpha else ratios


def _summed(basis: _FactorialBasis, ratios: Sequence[Element]) -> Element:
    """Horner's rule without fractions. The long total is multiplied only by short factors, one at a time."""
    total = below = basis.scaled.ring.one
    for j, ratio in reversed(list(enumerate(ratios))):
        falling, rising = basis.factors(j)
        constant = ratio / (falling.denominator * rising.denominator)
        below = below * (constant.denominator * basis.scaled)
        total = total * constant.numerator * falling.numerator * rising.numerator + below
    return total
