"""How τ(Y)/Y can start at a place, for a generic w and for all but finitely many values of w."""

from __future__ import annotations

from typing import NamedTuple

from hypframe.algebra import Scalar
from hypframe.algebra.linear.matrices import Row
from hypframe.core.local.leading import FIRST_PRECISION, nonzero_spectrum, over_slopes
from hypframe.core.local.newton import leading_edges, operator_leading_terms
from hypframe.core.local.places import LeadingTerms, Place, leading_term, signs
from hypframe.core.local.simple_forms import LocalForm
from hypframe.core.problem import Problem


class GenericStarts(NamedTuple):
    """At a value where each of the `divisors` is finite and not 0, every solution starts as one of `terms` says."""

    terms: list[LeadingTerms]
    divisors: list[Scalar]


def generic_starts(problem: Problem, place: Place) -> GenericStarts:
    return _of_operator(problem, place) if problem.size == 1 else _of_system(problem, place)


def _of_operator(problem: Problem, place: Place) -> GenericStarts:
    """The Newton polygon stays the same as long as its corners do."""
    edges, constants = leading_edges(problem.coefficients, [place])
    corners = [constants[power] for edge in edges for power in (edge.start, edge.end)]
    return GenericStarts(list(operator_leading_terms(problem.coefficients, [place])), corners)


def _of_system(problem: Problem, place: Place) -> GenericStarts:
    """The simple forms stay valid as long as their pivots do. The leads exclude a higher slope than the first."""
    divisors = [leading_term(lead, [place])[1] for lead in problem.leads]
    (sign,) = signs([place])

    def analyse(slope: int, form: LocalForm, core: list[Row]) -> tuple[list[LeadingTerms], int]:
        polynomial, lower = nonzero_spectrum(core, problem.ring.one)
        divisors.extend(form.divisors)
        if not lower:  # an eigenvalue 0 would stand for a lower slope than the last
            divisors.append(polynomial.coefficients()[0])
        return [LeadingTerms((sign * slope,), polynomial)] if lower < len(core) else [], lower

    return GenericStarts(over_slopes(problem.leads, problem.rows, place, FIRST_PRECISION, analyse), divisors)
