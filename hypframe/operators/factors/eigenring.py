"""The operators that map the solutions of L to solutions of L, modulo L.

A zero divisor among them has a kernel, which is a right factor. An operator that is irreducible
over its constants splits over an extension exactly if this algebra is more than the constants.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import count, islice

from hypframe.algebra import Element, Rational, Scalar, adjoin_root, factor
from hypframe.algebra.difference import ore
from hypframe.algebra.linear.matrices import ZERO, constant_dependencies
from hypframe.algebra.polynomials.combinatorics import small_integer_vectors
from hypframe.core.problem import Problem
from hypframe.solvers.maps import rational_maps, system_of_maps
from hypframe.solvers.parts import engine_for

_TRIES = 60  # elements tried as zero divisors; callers report failure as undecided


class Eigenring:
    """The eigenring of the operator of a scalar problem."""

    def __init__(self, problem: Problem) -> None:
        self.ring, self.operator = problem.ring, problem.coefficients
        maps = rational_maps(system_of_maps(problem, problem), engine_for(problem.field))
        self.basis = [ore.trimmed(entries[: problem.order]) for entries in maps]

    def kernel(self, element: ore.Ore) -> ore.Ore:
        """The right factor whose solutions `element` annihilates."""
        ring = element[-1].ring if element else self.ring
        return ore.gcrd([ring(a) for a in self.operator], element)

    def times(self, left: ore.Ore, right: ore.Ore) -> ore.Ore:
        """The product modulo the operator."""
        return ore.divide(ore.multiply(left, right), self.operator)[1]

    def elements(self) -> Iterator[ore.Ore]:
        """All integer combinations of the basis, the small ones first."""
        return (_combination(weights, self.basis) for weights in small_integer_vectors(len(self.basis)) if any(weights))

    def minimal_polynomial(self, element: ore.Ore) -> Element:
        """The first linear relation over the constants between the powers of the element."""
        powers = [[self.ring.one]]
        while not (relations := constant_dependencies([self._padded(power) for power in powers])):
            powers.append(self.times(element, powers[-1]))
        return self.ring.polynomial([relations[0].get(k, ZERO) for k in range(len(powers))])

    def rational_factors(self) -> Iterator[ore.Ore]:
        """Proper right factors over the constants, as far as zero divisors can be found."""
        for element in (*self._nilpotent_quaternions(), *islice(self.elements(), _TRIES)):
            primes = factor(self.minimal_polynomial(element))
            is_irreducible = len(primes) == 1 and primes[0][1] == 1
            if is_irreducible:
                continue
            # A proper factor of the minimal polynomial, taken at the element, is a zero divisor.
            for prime, _ in primes:
                yield self.kernel(self._evaluated(prime, element))

    def algebraic_factor(self) -> ore.Ore | None:
        """An eigenspace over an extension; None if the eigenring is only the constants."""
        options = [
            (prime, element)
            for element in self.basis
            if len(element) > 1
            for prime, _ in factor(self.minimal_polynomial(element))
        ]
        if not options:
            return None
        prime, element = min(options, key=lambda option: (option[0].degree(), len(option[1])))
        root = adjoin_root(prime)
        return self.kernel(ore.add([root.ring(a) for a in element], [-root]))

    def centre_polynomial(self) -> Element:
        """For an irreducible operator, a polynomial with one root for each kind of absolute factor."""
        commutators = [[c for b in self.basis for c in self._padded(self._bracket(a, b, -1))] for a in self.basis]
        centre = [
            _combination([row.get(i, ZERO) for i in range(len(self.basis))], self.basis)
            for row in constant_dependencies(commutators)
        ]
        # The centre is a field, and all but finitely many of the Σ seed^i·centre[i] generate it.
        elements = (_combination([seed**i for i in range(len(centre))], centre) for seed in count())
        return next(p for p in map(self.minimal_polynomial, elements) if p.degree() == len(centre))

    def _evaluated(self, polynomial: Element, element: ore.Ore) -> ore.Ore:
        """polynomial(element), by Horner's rule."""
        value: ore.Ore = []
        for coefficient in reversed(polynomial.coefficients()):
            value = ore.add(self.times(element, value), [self.ring(coefficient)])
        return value

    def _bracket(self, a: ore.Ore, b: ore.Ore, sign: int) -> ore.Ore:
        """a·b + sign·b·a."""
        return ore.add(self.times(a, b), [c * sign for c in self.times(b, a)])

    def _padded(self, element: ore.Ore) -> list[Element]:
        return element + [self.ring.zero] * (len(self.operator) - 1 - len(element))

    def _nilpotent_quaternions(self) -> list[ore.Ore]:
        """With i² = a and j² = b anticommuting, z + x·i + y·j has norm 0 on the conic z² = a·x² + b·y²."""
        if len(self.basis) != 4:
            return []
        # Commutators have trace 0, and the commutator of two such elements anticommutes with both.
        pure = [c for a in self.basis for b in self.basis if (c := self._bracket(a, b, -1))]
        i = next(iter(pure), [])
        j = next((c for b in pure if (c := self._bracket(i, b, -1))), [])
        squares = [square[0].unboxed() for e in (i, j) if len(square := self.times(e, e)) == 1]
        numbers = [square for square in squares if isinstance(square, Rational)]
        if len(numbers) < 2:
            return []
        from hypframe.symbolic.numbers import conic_point

        point = conic_point(*numbers)
        return [] if point is None else [_combination(point, [i, j, [self.ring.one]])]


def _combination(weights: Sequence[Scalar | int], elements: Sequence[ore.Ore]) -> ore.Ore:
    total: ore.Ore = []
    for weight, element in zip(weights, elements, strict=True):
        total = ore.add(total, [a * weight for a in element])
    return total
