"""Polynomial and rational solutions: the solutions whose type is that of 1."""

from __future__ import annotations

from collections.abc import Sequence

from hypframe.algebra import Element
from hypframe.algebra.linear.matrices import constant_dependencies
from hypframe.algebra.polynomials.factoring import constant_remainder
from hypframe.algebra.polynomials.fractions import common_denominator
from hypframe.core.coordinates import ChangesVariable
from hypframe.core.engine import verified_solutions
from hypframe.core.expansion import Exponent, LocalExpansion
from hypframe.core.orbits import Ratio
from hypframe.core.problem import Problem
from hypframe.core.solver import PolySolver
from hypframe.core.spaces import TypeSpace
from hypframe.solvers.transport import Transport, rational_vectors
from hypframe.strategies.bounds import OrbitBounds, denominator_bound


def polynomial_solutions(problem: Problem, expansion: LocalExpansion, solver: PolySolver) -> list[list[Element]]:
    """A basis of the polynomial solutions."""
    one = Ratio(problem.ring)
    for exponent in expansion.exponents(problem, closure=False):
        fit = expansion.fit(problem, exponent, one)
        if fit is None:
            continue
        # hyp(constant) must be a rational function, `scale`; the solutions are then scale·P.
        scale = problem.field.eigenvector(problem.ring(fit.constant))
        if scale is None:
            continue
        degrees = tuple(degree + scale.degree(index) for index, degree in enumerate(fit.degrees))
        if min(degrees) >= 0:
            return _as_functions(problem, exponent, *verified_solutions(solver, problem, one, degrees))
    return []


def rational_solutions(
    problem: Problem, bounds: Sequence[OrbitBounds], expansion: LocalExpansion, solver: PolySolver
) -> list[list[Element]]:
    """A basis of the rational solutions: P/U for the denominator bound U, which needs local type 0 everywhere."""
    if isinstance(problem.field, ChangesVariable):
        transport = Transport(problem)
        own = [OrbitBounds.of(orbit) for orbit in transport.inner.orbits]
        return rational_vectors(
            transport, rational_solutions(transport.inner, own, transport.expansion(expansion), solver)
        )
    if not all(0 in bound.types for bound in bounds):
        return []
    one = Ratio(problem.ring)
    ratio = one.absorbing({prime: -power for prime, power in denominator_bound(bounds, one).factors.items()})
    for exponent in expansion.exponents(problem, closure=False):
        fit = expansion.fit(problem, exponent, ratio)
        if fit is not None and min(fit.degrees) >= 0 and problem.field.eigenvector(problem.ring(fit.constant)):
            found = verified_solutions(solver, problem, ratio.scaled(fit.constant), fit.degrees)
            return _as_functions(problem, exponent, *found)
    return []


def _as_functions(
    problem: Problem, exponent: Exponent, ratio: Ratio, vectors: Sequence[Sequence[Element]]
) -> list[list[Element]]:
    """A basis of the span of hyp(ratio)·vectors, multiplied out; hyp(ratio) must be rational."""
    if not vectors:
        return []
    space = TypeSpace(problem, exponent, ratio)
    space.add(ratio, vectors)
    term = space.ratio.as_function(problem.field)
    assert term is not None
    term /= term.numerator.leading_coefficient() / term.denominator.leading_coefficient()
    return [[entry * term for entry in vector] for vector in reversed(space.vectors)]


def polynomial_part(vectors: Sequence[Sequence[Element]]) -> list[list[Element]]:
    """A basis of the constant combinations of rational vectors that are polynomial."""
    if not vectors:
        return []
    ring = vectors[0][0].ring
    denominator = common_denominator((entry for vector in vectors for entry in vector), ring)
    rests = [[constant_remainder(entry * denominator, denominator) for entry in vector] for vector in vectors]
    found = (
        [sum((vectors[i][j] * c for i, c in relation.items()), ring.zero) for j in range(len(vectors[0]))]
        for relation in constant_dependencies(rests)
    )
    return [
        [entry / next(filter(None, vector), ring.one).leading_coefficient() for entry in vector] for vector in found
    ]
