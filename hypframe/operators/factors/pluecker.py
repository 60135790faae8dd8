"""Which combinations of the hypergeometric solutions of an exterior power are right factors."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

from hypframe.algebra import Element, Ring, Scalar
from hypframe.algebra.difference import ore
from hypframe.algebra.difference.sequences import first_regular_index, point
from hypframe.algebra.linear.matrices import ONE, ZERO, constant_dependencies, echelon, sparse
from hypframe.algebra.polynomials.combinatorics import small_integer_vectors
from hypframe.algebra.polynomials.rational_functions import Monomial
from hypframe.algebra.polynomials.unknowns import moved, with_variables
from hypframe.algebra.varieties.decomposition import Component, components
from hypframe.base.errors import UndecidedError, VerificationError
from hypframe.base.names import fresh_name
from hypframe.core.orbits import Ratio
from hypframe.core.problem import Problem
from hypframe.operators.factors.eigenring import Eigenring
from hypframe.operators.factors.exterior import ExteriorPower

_Chart = tuple[list[Element], list[Element]]  # equations, and the weights that they constrain

_FRUITLESS_TRIES = 40  # after so many in a row, a search for points gives up and says so


@dataclass
class FactorPiece:
    """The right factors Σ values[i]·operators[i] of the operator of `source`, over one component.

    `landmarks` are known factors of the same type, in this piece or not.
    """

    source: Problem
    operators: Sequence[ore.Ore]
    landmarks: Sequence[ore.Ore]
    component: Component
    closure: bool

    @property
    def free(self) -> list[int]:
        return self.component.free_variables()

    def generic(self) -> ore.Ore:
        """The factor with the free unknowns in it."""
        ring = self.component.values[0].ring
        own = with_variables(self.source.ring, ring.variables)
        return _combination(
            self.component.values, [[moved(a, own) for a in operator] for operator in self.operators], ring
        )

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
                if found is None or found in seen:
                    failures += 1
                    if failures > _FRUITLESS_TRIES:
                        break
                else:
                    failures = 0
                    seen.append(found)
                    yield found
        order = len(self.operators[0]) - 1
        raise UndecidedError(
            f"there is a family of right factors of order {order} over the algebraic closure, but it could not be "
            f"decided whether it has {'another' if seen else 'a'} member over the constants"
        )

    def _by_slices(self, component: Component) -> Iterator[ore.Ore | None]:
        """Fix unknowns at small integers; each attempt gives a factor or None."""
        free = component.free_variables()
        for attempt, numbers in enumerate(small_integer_vectors(len(free))):
            current: Component | None = component
            for step in range(len(free)):
                # Each attempt starts at another unknown.
                index = (step + attempt) % len(free)
                variable = free[index]
                if current is not None and variable in current.free_variables():
                    ring = current.values[0].ring
                    equations = [ring.generators[variable] - numbers[index], *current.conditions]
                    current = next(iter(components(equations, current.values, self.closure)), None)
            yield None if current is None else self.at(current.values)

    def _by_eigenring(self, seen: Sequence[ore.Ore]) -> Iterator[ore.Ore | None]:
        """The images, under automorphisms, of known factors or else of kernels of zero divisors."""
        eigenring = self.source.memo(Eigenring, lambda: Eigenring(self.source))
        kernels = (kernel for kernel in eigenring.rational_factors() if len(kernel) == len(self.operators[0]))
        seeds = [*seen[:1], *self.landmarks] or list(islice(kernels, _FRUITLESS_TRIES))
        if not seeds:
            return
        for element in eigenring.elements():
            images = (eigenring.kernel(eigenring.times(seed, element)) for seed in seeds)
            yield next((image for image in images if image not in seen and self._holds(image)), None)

    def _holds(self, factor: ore.Ore) -> bool:
        """Whether a right factor over the constants lies in this piece."""
        if len(factor) != len(self.operators[0]):
            return False
        ring = self.component.values[0].ring
        own = with_variables(self.source.ring, ring.variables)
        first = next(index for index, value in enumerate(self.component.values) if value)
        # Σ w_i·operators[i] is a multiple of the factor exactly if Σ w_i·crossed[i] = 0.
        crossed = [
            [a * factor[-1] - b * operator[-1] for a, b in zip(operator, factor, strict=True)]
            for operator in self.operators
        ]
        for relation in constant_dependencies(crossed):
            if first in relation:
                weights = [self.source.ring(relation.get(i, ZERO) / relation[first]) for i in range(len(crossed))]
                if self.component.contains(Component([ring(moved(c, own)) for c in weights], [])):
                    return True
        return False


def pieces(
    exterior: ExteriorPower, ratio: Ratio, vectors: Sequence[Sequence[Element]], closure: bool
) -> list[FactorPiece]:
    """All right factors among the combinations of hyp(ratio)·vectors, which are in echelon form.

    Setting the first non-zero weight to 1 splits the projective space into disjoint affine charts.
    """
    source, ring = exterior.source, exterior.ring
    names = list(ring.variables)
    for index in range(len(vectors)):
        names.append(fresh_name(f"t{index}", {*names, *ring.parameters, *ring.symbols}))
    wide = with_variables(ring, names)
    operators = [exterior.operator_of(vector) for vector in vectors]
    landmarks = [o for o in operators if o[-1] and not ore.divide(source.coefficients, o)[1]]
    if len(vectors) == 1:
        # The only combination is the vector itself, and division has decided it.
        return [FactorPiece(source, operators, landmarks, Component([wide.one], []), closure)] if landmarks else []
    # The curves of two equivalent factors tend to be parametrised in the first charts, and
    # Grassmannians always are in the second.
    if len(vectors) <= exterior.power + 1 or exterior.power == 1 or not source.is_affine:
        charts = _charts_by_degree(exterior, vectors, wide)
    else:
        vectors, charts = _charts_by_value(exterior, ratio, vectors, wide)
        operators = [exterior.operator_of(vector) for vector in vectors]
    return [
        FactorPiece(source, operators, landmarks, component, closure)
        for equations, values in charts
        for component in components(equations, values, closure)
    ]


def _weights(chart: int, count: int, wide: Ring) -> list[Element]:
    """(0, ..., 0, 1, t_(chart+1), ..., t_(count-1)), where the t are the last `count` variables of `wide`."""
    unknowns = wide.generators[len(wide.generators) - count :]
    return [*[wide.zero] * chart, wide.one, *unknowns[chart + 1 :]]


def _charts_by_degree(exterior: ExteriorPower, vectors: Sequence[Sequence[Element]], wide: Ring) -> list[_Chart]:
    """A factor's Casoratian, the first entry, is not zero, so its first weight is at a vector that has one."""
    widened, charts = [[moved(entry, wide) for entry in vector] for vector in vectors], []
    for chart in (index for index, vector in enumerate(vectors) if vector[0]):
        weights = _weights(chart, len(vectors), wide)
        relations = exterior.pluecker_relations(_combination(weights, widened, wide))
        charts.append((list(_coefficients(relations, len(exterior.ring.variables), wide)), weights))
    return charts


def _charts_by_value(
    exterior: ExteriorPower, ratio: Ratio, vectors: Sequence[Sequence[Element]], wide: Ring
) -> tuple[list[list[Element]], list[_Chart]]:
    """A solution is decomposable if its value at one regular point is. There the charts are Schubert cells."""
    ring, size = exterior.ring, exterior.size
    ends = exterior.source.coefficients[0], exterior.source.coefficients[-1]
    at = point(ring, first_regular_index([*ends, *(prime.value for prime in ratio.factors)], 0))
    # Row-reduce (values | identity): the right half records which combination of the vectors has each new value.
    tagged = [
        sparse([e.substitute(at).unboxed() for e in vector]) | {size + i: ONE} for i, vector in enumerate(vectors)
    ]
    rows = echelon(tagged, size, ordered=True).basis()
    basis = [_combination([ring(row.get(size + i, ZERO)) for i in range(len(vectors))], vectors, ring) for row in rows]
    values = [[moved(ring(row.get(j, ZERO)), wide) for j in range(size)] for row in rows]
    charts = []
    for chart, row in enumerate(rows):
        weights = _weights(chart, len(rows), wide)
        charts.append(
            ([e for e in exterior.cell_relations(_combination(weights, values, wide), min(row)) if e], weights)
        )
    return basis, charts


def _coefficients(polynomials: Iterator[Element], variables: int, ring: Ring) -> Iterator[Element]:
    """The coefficients at the monomials in the first variables."""
    for polynomial in polynomials:
        groups: dict[Monomial, dict[Monomial, Scalar]] = defaultdict(dict)
        for monomial, c in polynomial.terms().items():
            groups[monomial[:variables]][(0,) * variables + monomial[variables:]] = c
        yield from map(ring.from_terms, groups.values())


def _combination(weights: Sequence[Element], vectors: Sequence[Sequence[Element]], ring: Ring) -> list[Element]:
    return [
        sum((w * ring(e) for w, e in zip(weights, column, strict=True) if w and e), ring.zero)
        for column in zip(*vectors, strict=True)
    ]


def _checked(source: Problem, factor: ore.Ore) -> ore.Ore:
    factor = ore.primitive(factor)
    if ore.divide([factor[-1].ring(a) for a in source.coefficients], factor)[1]:
        raise VerificationError(f"{factor} satisfies the Plücker relations, but is no right factor")
    return factor
