"""Which combinations of the hypergeometric solutions of an exterior power are right factors."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import islice

from hypframe.algebra import Element, Ring, Scalar
from hypframe.algebra.combinatorics import small_integer_vectors
from hypframe.algebra.element import Monomial
from hypframe.algebra.linear import ZERO, constant_dependencies
from hypframe.algebra.unknowns import moved, with_variables
from hypframe.algebra.varieties import Component, components
from hypframe.errors import UndecidedError, VerificationError
from hypframe.operators import ore
from hypframe.operators.eigenring import Eigenring
from hypframe.operators.exterior import ExteriorPower
from hypframe.problem import Problem
from hypframe.syntax.names import fresh_name

_FRUITLESS_TRIES = 40  # after so many in a row, a search for points gives up and says so


class Piece:
    """The right factors Σ values[i]·operators[i] of the operator of `source`, over one component."""

    def __init__(self, source: Problem, operators: Sequence[ore.Ore], component: Component, closure: bool) -> None:
        self.source = source
        self.operators = operators
        self.component = component
        self.closure = closure
        self.free = component.free_variables()

    def generic(self) -> ore.Ore:
        """The factor with the free unknowns in it."""
        ring = self.component.values[0].ring
        own = with_variables(self.source.ring, ring.variables)
        return _combination(self.component.values, [[moved(a, own) for a in operator] for operator in self.operators], ring)

    def at(self, values: Sequence[Element]) -> ore.Ore:
        """The factor at a point, checked by exact division."""
        ring = with_variables(values[0].ring, self.source.ring.variables)
        ring = self.source.ring if ring == self.source.ring else ring
        return _checked(self.source, _combination([moved(value, ring) for value in values], self.operators, ring))

    def factors(self) -> Iterator[ore.Ore]:
        """Distinct factors: the one at a point, or else without end, unless points cannot be found."""
        if not self.free:
            yield self.at(self.component.values)
            return
        seen: list[ore.Ore] = []
        for attempts in (self._by_slices(self.component), self._by_eigenring(seen)):
            failures = 0
            for found in attempts:
                failures = failures + 1 if found is None or found in seen else 0
                if found is not None and not failures:
                    seen.append(found)
                    yield found
                elif failures > _FRUITLESS_TRIES:
                    break
        order = len(self.operators[0]) - 1
        raise UndecidedError(
            f"there is a family of right factors of order {order} over the algebraic closure, but it could not be "
            f"decided whether it has {'another' if seen else 'a'} member over the constants"
        )

    def _by_slices(self, component: Component) -> Iterator[ore.Ore | None]:
        """Fix unknowns at small integers; each attempt gives a factor or None."""
        ring, free = component.values[0].ring, component.free_variables()
        for attempt, numbers in enumerate(small_integer_vectors(len(free))):
            current: Component | None = component
            for step in range(len(free)):
                variable = free[(step + attempt) % len(free)]
                if current is not None and variable in current.free_variables():
                    ring = current.values[0].ring
                    equations = [ring.generators[variable] - numbers[(step + attempt) % len(free)], *current.conditions]
                    current = next(iter(components(equations, current.values, self.closure)), None)
            yield None if current is None else self.at(current.values)

    def _by_eigenring(self, seeds: Sequence[ore.Ore]) -> Iterator[ore.Ore | None]:
        """Kernels of zero divisors, and then the images of known members under automorphisms."""
        eigenring = self.source.memo(Eigenring, lambda: Eigenring(self.source))
        yield from islice(filter(self._holds, eigenring.rational_factors()), 1)
        for element in eigenring.elements() if seeds else ():
            image = eigenring.kernel(eigenring.times(seeds[0], element))
            yield image if self._holds(image) else None

    def _holds(self, factor: ore.Ore) -> bool:
        """Whether a right factor over the constants lies in this piece."""
        if len(factor) != len(self.operators[0]):
            return False
        ring = self.component.values[0].ring
        own = with_variables(self.source.ring, ring.variables)
        first = next(index for index, value in enumerate(self.component.values) if value)
        crossed = [[a * factor[-1] - b * operator[-1] for a, b in zip(operator, factor, strict=True)] for operator in self.operators]
        for relation in constant_dependencies(crossed):
            if first in relation:
                point = [self.source.ring(relation.get(i, ZERO) / relation[first]) for i in range(len(crossed))]
                if self.component.contains(Component([ring(moved(c, own)) for c in point], [])):
                    return True
        return False


def pieces(exterior: ExteriorPower, vectors: Sequence[Sequence[Element]], closure: bool) -> list[Piece]:
    """All right factors of one type. `vectors` is in echelon form, with the Casoratian first.

    A factor's Casoratian is not zero, so its first non-zero weight is at a vector that has one.
    Setting that weight to 1 splits the projective space into disjoint affine charts.
    """
    source, ring = exterior.source, exterior.ring
    operators = [exterior.operator_of(vector) for vector in vectors]
    names = list(ring.variables)
    for index in range(len(vectors)):
        names.append(fresh_name(f"t{index}", {*names, *ring.parameters, *ring.symbols}))
    wide = with_variables(ring, names)
    unknowns = wide.generators[len(ring.variables) :]
    if len(vectors) == 1:
        is_factor = operators[0][-1] and not ore.divide(source.coefficients, operators[0])[1]
        return [Piece(source, operators, Component([wide.one], []), closure)] if is_factor else []
    minors = _combination(unknowns, [[moved(entry, wide) for entry in vector] for vector in vectors], wide)
    quadrics = list(dict.fromkeys(_coefficients(exterior.pluecker_relations(minors), len(ring.variables), wide)))
    found = []
    for chart in (index for index, vector in enumerate(vectors) if vector[0]):
        values = [*[wide.zero] * chart, wide.one, *unknowns[chart + 1 :]]
        equations = [quadric.substitute(wide.generators[: len(ring.variables)] + values) for quadric in quadrics]
        found += [Piece(source, operators, component, closure) for component in components(equations, values, closure)]
    return found


def _coefficients(polynomials: Iterator[Element], variables: int, ring: Ring) -> Iterator[Element]:
    """The coefficients at the monomials in the first variables."""
    for polynomial in polynomials:
        groups: dict[Monomial, dict[Monomial, Scalar]] = defaultdict(dict)
        for monomial, c in polynomial.terms().items():
            groups[monomial[:variables]][(0,) * variables + monomial[variables:]] = c
        yield from map(ring.from_terms, groups.values())


def _combination(weights: Sequence[Element], vectors: Sequence[Sequence[Element]], ring: Ring) -> list[Element]:
    return [sum((w * ring(e) for w, e in zip(weights, column, strict=True)), ring.zero) for column in zip(*vectors, strict=True)]


def _checked(source: Problem, factor: ore.Ore) -> ore.Ore:
    factor = ore.primitive(factor)
    if ore.divide([factor[-1].ring(a) for a in source.coefficients], factor)[1]:
        raise VerificationError(f"{factor} satisfies the Plücker relations, but is no right factor")
    return factor
