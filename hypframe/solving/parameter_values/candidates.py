"""Finitely many conditions on w, outside which each solution within the degree bound is a limit of generic ones.

Write a solution at w = w0 as hyp(c·A/B)·P. Unless something degenerates at w0, its c, A and B are values of algebraic
functions of w from a finite list. For each choice, P lies in the kernel of the matrix of step BP3, whose entries are
finite at w0. If a largest minor that is not zero stays so at w0, the kernel there is the limit of the generic one.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence

from hypframe.algebra import Element, Ring, Scalar, adjoin_root, factor
from hypframe.algebra.linear.matrices import cost
from hypframe.base.limits import require_within
from hypframe.core.local.places import LeadingTerms, Place, leading_term
from hypframe.core.orbits import Orbit, Ratio
from hypframe.core.problem import Problem
from hypframe.solvers.ansatz import ansatz_equations
from hypframe.solving.parameter_values.conditions import ParameterLine
from hypframe.solving.parameter_values.leading import generic_starts
from hypframe.solving.parameter_values.ratios import Powers, Roots, choices, is_apparent, roots_of_orbit, settled_roots

_LONGEST_SPLIT = 2  # the degree up to which splitting an operator's apparent prime costs less than its system


def singular_conditions(problem: Problem, line: ParameterLine) -> list[Element]:
    """Where M or its inverse has a pole, or a root of a singular prime goes to infinity or to the fixed point 0."""
    if problem.size == 1:
        polynomials = [problem.coefficients[0], problem.coefficients[-1]]
    else:
        polynomials = [e.denominator for row in (*problem.matrix, *problem.inverse) for e in row.values()]
    return line.zeros_and_poles(leading_term(p, [place])[1] for p in polynomials for place in _places(problem.ring))


def solution_conditions(problem: Problem, line: ParameterLine, degree: int) -> Iterator[Element]:
    """Where the leading terms of τ(Y)/Y degenerate, or step BP3 loses rank for some c·A/B."""
    orbits = [orbit for orbit in problem.orbits if not orbit.periodic]
    if problem.size == 1 and any(
        orbit.representative.degree() > _LONGEST_SPLIT and is_apparent(problem, orbit) for orbit in orbits
    ):
        # The vector of the shifts of y has order - 1 further factors, each a shift of A or of B.
        longest = max(problem.coefficients[0].degree(), problem.coefficients[-1].degree())
        companion = Problem.from_matrix(problem.field, problem.ring, problem.matrix, problem.inverse)
        yield from singular_conditions(companion, line)
        yield from solution_conditions(companion, line, degree + (problem.order - 1) * longest)
        return
    roots, slack = _roots(problem, orbits)
    require_within("degree_bound", degree + slack, "the degree bound of a polynomial solution")
    starts = [generic_starts(problem, place) for place in _places(problem.ring)]
    yield from line.zeros_and_poles(divisor for start in starts for divisor in start.divisors)
    for wider, ratio in _ratios(problem, roots, [start.terms for start in starts]):
        yield from _rank_conditions(wider, ratio, degree + slack, line)


def _places(ring: Ring) -> list[Place]:
    """Infinity, and for a q-shift also 0."""
    assert ring.affine is not None
    return [Place(0)] if ring.affine[0][0] == 1 else [Place(0), Place(0, 0)]


def _roots(problem: Problem, orbits: Sequence[Orbit]) -> tuple[list[Roots], int]:
    """What A/B can consist of, and by how much the bound on P must rise for the orbits that were settled."""
    roots: list[Roots] = []
    slack = 0
    for orbit in orbits:
        # A long orbit of a linear prime has few choices, and would raise the bound by its length.
        is_costly = orbit.representative.degree() > 1 or orbit.last <= problem.dimension
        if problem.size > 1 and is_costly and is_apparent(problem, orbit):
            settled, rise = settled_roots(problem, orbit)
            roots, slack = roots + settled, slack + rise
        else:
            roots += roots_of_orbit(orbit)
    return roots, slack


def _ratios(
    problem: Problem, roots: Sequence[Roots], starts: Sequence[Sequence[LeadingTerms]]
) -> Iterator[tuple[Problem, Ratio]]:
    """Each c·A/B that fits the leading terms, with the problem over its ring.

    For the shift, τ(P)/P tends to 1 at infinity, so the leading term there gives c. For a q-shift it tends to 1 at 0,
    once c has taken in the power of x that divides P. The leading term at 0 then gives c, and the power of x in A/B.
    """
    place = _places(problem.ring)[-1]
    slopes = {terms.degrees[0] for terms in starts[0]}
    for terms in starts[-1]:
        power = terms.degrees[0] if place.centre is not None else 0
        degrees = {slope - power for slope in slopes} if place.centre is not None else terms.degrees
        for prime, _ in factor(terms.polynomial):
            start = adjoin_root(prime)
            for ring, powers in choices(roots, start.ring, degrees):
                wider = problem.memo(("over", id(ring)), lambda: problem.over(ring))  # noqa: B023
                yield wider, _starting_with(ring(start), [*powers, (ring.generators[0], power)], place)


def _starting_with(start: Element, powers: Powers, place: Place) -> Ratio:
    """The multiple of the product that has this leading constant at the place."""
    exponents: Counter[Element] = Counter()
    for polynomial, power in powers:
        exponents[polynomial] += power
    ratio = Ratio(start.ring, {Orbit(p, False, {}, {}).prime(0): e for p, e in exponents.items() if p.degree()})
    constant: Scalar = (start / leading_term(ratio, [place])[1]).unboxed()
    return ratio.scaled(constant)


def _rank_conditions(problem: Problem, ratio: Ratio, degree: int, line: ParameterLine) -> list[Element]:
    """Where step BP3 loses rank.

    From the highest power of x down, the matrix is nearly triangular. For an operator, the pivots are then the values
    of the indicial polynomial, and their zeros are the w at which an index becomes an integer within the bound.
    """
    if problem.size == 1 and problem.ring.degree == 1:
        # A and B divide the end coefficients, so the equation for P has a long common factor.
        twisted = [a * m for a, m in zip(problem.coefficients, problem.multipliers(ratio), strict=True)]
        problem, ratio = Problem.from_coefficients(problem.field, twisted), Ratio(problem.ring)
    support = [(entry, (power,)) for power in reversed(range(degree + 1)) for entry in range(problem.size)]
    equations = ansatz_equations(problem, ratio, support).values()
    rows = sorted(equations, key=lambda row: (max(row), sum(map(cost, row.values()))))
    return line.rank_drops(rows, len(support), problem.ring)[1]
