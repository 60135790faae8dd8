"""From the operator modulo one prime to the exact one, by more primes, and by interpolation in the parameters."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import partial, reduce
from itertools import accumulate, count, dropwhile
from operator import mul
from typing import Protocol

from hypframe.algebra import Element, Rational, Ring
from hypframe.algebra.difference import ore
from hypframe.algebra.difference.sequences import point
from hypframe.algebra.linear.matrices import constant_dependencies
from hypframe.algebra.modular.interpolants import InterpolantBasis, interpolated
from hypframe.algebra.modular.lifting import Lift
from hypframe.algebra.modular.reductions import Image, Reduction, Unlucky, image_terms, scatter, word_primes
from hypframe.algebra.polynomials.unknowns import by_name, regrouped
from hypframe.guessing.fitting import ModularFit, ModularTerms, RelationShape
from hypframe.guessing.terms import Terms

_FEWEST_NODES, _SPARE_NODES = 8, 2

Key = tuple[int, ...]  # the power of τ, that of the variable, and those of the parameters


class Sampled(Protocol):
    """Terms that have an image for each prime, and each list of values of the parameters."""

    ring: Ring

    def sampler(self, prime: int) -> Callable[[Sequence[int]], ModularTerms]: ...


def candidates(terms: Terms, fit: ModularFit, first_prime: int) -> Iterator[ore.Ore]:
    """Operators that the caller must verify. They end when a prime shows that the fit was luck."""
    if terms.ring.degree > 1:
        return _by_elimination(terms, fit)
    return lifted_operators(terms, fit.shape, first_prime)


def lifted_operators(terms: Sampled, shape: RelationShape, first_prime: int) -> Iterator[ore.Ore]:
    """The same without algebraic numbers, for which the exact terms are not needed."""
    lifts: dict[tuple[Key, ...], Lift] = defaultdict(Lift)
    for prime in dropwhile(first_prime.__gt__, word_primes()):
        try:
            image = _Images(terms, shape, prime).whole()
        except Unlucky:
            continue
        except _NoRelation:
            return
        # Images can be combined only if they have the same support, so an unlucky prime spoils no other lift.
        support = tuple(sorted(image))
        scale = pow(image[support[-1]], -1, prime)
        if numbers := lifts[support].add([image[key] * scale % prime for key in support], prime):
            yield _operator(terms, dict(zip(support, numbers, strict=True)))


class _NoRelation(Exception):  # noqa: N818
    """An exact relation would have an image here."""


def _operator(terms: Sampled, numbers: dict[Key, Rational]) -> ore.Ore:
    ring = terms.ring
    flat = regrouped(ring, ring.variables + ring.parameters, [], {})
    coefficients: list[dict[Key, Rational]] = [{} for _ in range(max(numbers)[0] + 1)]
    for (power, *monomial), number in numbers.items():
        coefficients[power][tuple(monomial)] = number
    return ore.primitive([by_name(flat.from_terms(c), ring) for c in coefficients])


class _Images:
    """The operator modulo one prime."""

    def __init__(self, terms: Sampled, shape: RelationShape, prime: int) -> None:
        self._shape, self._prime = shape, prime
        self._parameters = terms.ring.parameters
        self._ring, self._sampler = terms.ring, terms.sampler(prime)

    def whole(self) -> dict[Key, int]:
        if not self._parameters:
            return self._at([])
        images = self._along(lambda t: [t]) if len(self._parameters) == 1 else self._in_several_parameters()
        return {key + monomial: c for key, image in images.items() for monomial, c in image_terms(image).items()}

    def _in_several_parameters(self) -> dict[Key, Image]:
        """Kronecker's substitution makes them powers of t, after a translation that leaves them no common factor."""
        prime = self._prime
        origin = [scatter(prime, -1, i) for i in range(len(self._parameters))]

        def on_axis(axis: int, t: int) -> list[int]:
            return [c + t * (i == axis) for i, c in enumerate(origin)]

        axes = (self._along(partial(on_axis, axis)) for axis in range(len(origin)))
        lengths = [1 + max(image.degree() for image in axis.values()) for axis in axes]
        powers = list(accumulate(lengths[:-1], mul, initial=1))
        packed = self._along(lambda t: [c + pow(t, e, prime) for c, e in zip(origin, powers, strict=True)])
        reduction = Reduction(regrouped(self._ring, self._parameters, [], {}), prime, [])
        back = [reduction.polynomial(v - c) for v, c in zip(reduction.ring.generators, origin, strict=True)]

        def unpacked(image: Image) -> Image:
            digits = list(zip(powers, lengths, strict=True))
            terms = {tuple(e // power % length for power, length in digits): c for e, c in enumerate(image.coeffs())}
            return reduction.from_terms(terms).compose(*back)

        return {key: unpacked(image) for key, image in packed.items()}

    def _at(self, parameters: Sequence[int]) -> dict[Key, int]:
        """With a monic leading coefficient."""
        sample = self._sampler(parameters)
        operator = sample.operator(self._shape)
        size = len(operator or ())
        if not operator or list(sample.operators.failures(operator, sample.values[-size:], sample.points[-size:])):
            raise _NoRelation
        return {(power, *m): c for power, image in enumerate(operator) for m, c in image_terms(image).items()}

    def _along(self, curve: Callable[[int], list[int]]) -> dict[Key, Image]:
        """The coefficients as polynomials in t. A random combination of them shows their common denominator."""
        prime, first, images = self._prime, scatter(self._prime, -2), list[dict[Key, int]]()
        for size in (_FEWEST_NODES << doublings for doublings in count()):
            nodes = [(first + j) % prime for j in range(size)]
            images += [self._at(curve(t)) for t in nodes[len(images) :]]
            if any(image.keys() != images[0].keys() for image in images):
                raise Unlucky
            weights = {key: scatter(prime, *key) for key in images[0]}
            combined = [sum(c * weights[key] for key, c in image.items()) % prime for image in images]
            basis = InterpolantBasis([combined, [1] * size], nodes, prime)
            if min(basis.settled) <= size - _SPARE_NODES:
                row = basis.settled.index(min(basis.settled))
                denominator, _ = basis.combination({row: 1})
                nodes = nodes[: basis.degrees[row] + 1]
                values = [
                    [image[key] * int(denominator(t)) for key in weights]
                    for t, image in zip(nodes, images, strict=False)
                ]
                return dict(zip(weights, interpolated(nodes, values, prime), strict=True))
        raise AssertionError("unreachable")


def _by_elimination(terms: Terms, fit: ModularFit) -> Iterator[ore.Ore]:
    """For algebraic numbers: the exact relations of the fit's shape."""
    ring, (order, degree, _, seen) = terms.ring, fit.shape
    positions = range(seen - order)
    xs = [point(ring, terms.start + j)[0] for j in positions]
    unknowns = [(power, e) for power in range(order + 1) for e in range(degree + 1)]
    columns = [[xs[j] ** e * terms.values[j + power] for j in positions] for power, e in unknowns]
    relations: list[list[Element]] = []
    for relation in constant_dependencies(columns):
        coefficients = [ring.zero] * (order + 1)
        for index, c in relation.items():
            coefficients[unknowns[index][0]] += ring.generators[0] ** unknowns[index][1] * c
        relations.append(ore.without_left_shifts(ore.trimmed(coefficients)))
    if relations:
        yield ore.primitive(ore.without_left_shifts(reduce(ore.gcrd, relations)))
