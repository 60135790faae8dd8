"""The given terms as exact values: their images modulo primes, and the exact check of an operator."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from hypframe.algebra import Element, Ring
from hypframe.algebra.difference import ore
from hypframe.algebra.difference.sequences import affine_maps, point
from hypframe.algebra.modular.operators import ModularOperators
from hypframe.algebra.modular.reductions import Reduction, Unlucky
from hypframe.algebra.polynomials.fractions import as_integers, evaluator, without_denominators
from hypframe.algebra.polynomials.unknowns import by_name, regrouped
from hypframe.guessing.fitting import ModularTerms

_BLOCK = 64  # windows whose terms are brought to one denominator


@dataclass
class Terms:
    """values[j] is the term at the index start + j. The ring has one variable, with an affine τ."""

    ring: Ring
    values: list[Element]
    start: int

    def sample(self, reduction: Reduction) -> ModularTerms:
        return self._sample([int(reduction.constant(c.unboxed())) for c in self._constants()], reduction.prime)

    def sampler(self, prime: int) -> Callable[[Sequence[int]], ModularTerms]:
        """For many values of the parameters at one prime. There must be no algebraic numbers."""
        if not self.ring.parameters:
            return lambda _: self.sample(Reduction(self.ring, prime, []))
        reduction = Reduction(regrouped(self.ring, self.ring.parameters, [], {}), prime, [])
        flat = (by_name(constant, reduction.ring) for constant in self._constants())
        fractions = [(reduction.polynomial(c.numerator), reduction.polynomial(c.denominator)) for c in flat]

        def at(parameters: Sequence[int]) -> ModularTerms:
            pairs = [(int(above(*parameters)), int(below(*parameters))) for above, below in fractions]
            if not all(below for _, below in pairs):
                raise Unlucky
            return self._sample([above * pow(below, -1, prime) % prime for above, below in pairs], prime)

        return at

    def failures(self, operator: ore.Ore) -> Iterator[int]:
        """The positions at which the operator does not annihilate the terms."""
        ring, order = self.ring, len(operator) - 1
        coefficients = [evaluator(c) for c in operator]
        for first in range(0, len(self.values) - order, _BLOCK):
            block = self.values[first : first + _BLOCK + order]
            cleared = as_integers(block) if ring.is_plain else without_denominators(block, ring)
            for j in range(len(block) - order):
                (x,) = point(ring, self.start + first + j)
                if sum(c(x) * term for c, term in zip(coefficients, cleared[j:], strict=False)):
                    yield first + j

    def _constants(self) -> list[Element]:
        return [*map(self.ring, affine_maps(self.ring)[0]), *self.values]

    def _sample(self, constants: list[int], prime: int) -> ModularTerms:
        a, b, *values = constants
        if not a or (a == 1) != (affine_maps(self.ring)[0][0] == 1):
            raise Unlucky
        return ModularTerms(values, ModularOperators(a, b, prime), self.start, prime)
