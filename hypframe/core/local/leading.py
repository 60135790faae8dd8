"""The possible leading terms of τ(Y)/Y, one variable at a time."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TypeVar

from hypframe.algebra import Element
from hypframe.algebra.linear.matrices import Matrix, Row, characteristic_polynomial
from hypframe.algebra.linear.pencils import backward_pencil
from hypframe.algebra.polynomials.series import Series
from hypframe.base.errors import FieldError
from hypframe.core.local.newton import edge_operators, operator_leading_terms
from hypframe.core.local.places import LeadingTerms, Place, place_sign
from hypframe.core.local.simple_forms import LocalForm, slope_forms, with_rising_precision
from hypframe.core.problem import Problem

T = TypeVar("T")

FIRST_PRECISION = 24


def leading_terms(problem: Problem, places: Sequence[Place], precision: int = FIRST_PRECISION) -> list[LeadingTerms]:
    """All leading terms that τ(Y)/Y can have, where Y stands for the dominant entries of a solution.

    The system is expanded at the first place over the field of the other variables. Its leading
    system there is expanded at the second place, and so on. τ must be v -> a·v + b in each
    variable. `precision` is only where the series start; it rises as needed.

    Examples:
        An expansion calls this on the problem that it is given. Here τ(y)/y starts with 2·x^1 at infinity:

        >>> class Shown(hf.fields.ShiftExpansion):
        ...     def exponents(self, problem, closure):
        ...         print(hf.fields.leading_terms(problem, [hf.fields.Place(0)]))
        ...         return super().exponents(problem, closure)
        >>> _ = hf.generalized_exponents("y(x+1) = (2*x + 1)*y(x)", expansion=Shown())
        [LeadingTerms(degrees=(1,), polynomial=x - 2, slack=0)]
    """
    expanded = sorted(place.variable for place in places)
    if problem.ring.affine is None or expanded != list(range(len(problem.ring.variables))):
        raise FieldError("leading_terms needs τ(v) = a*v + b, and one place, for each variable")
    if problem.size == 1:
        return list(operator_leading_terms(problem.coefficients, places))
    return _system_leading_terms(problem, places, precision)


def _system_leading_terms(problem: Problem, places: Sequence[Place], precision: int) -> list[LeadingTerms]:
    place, *rest = places
    if rest:
        return [
            LeadingTerms((degree, *degrees), polynomial)
            for degree, leading in leading_problems(problem, place, precision)
            for degrees, polynomial, _ in _system_leading_terms(leading, rest, precision)
        ]

    def analyse(slope: int, _: LocalForm, core: list[Row]) -> tuple[list[LeadingTerms], int]:
        polynomial, lower = nonzero_spectrum(core, problem.ring.one)
        return [LeadingTerms((place_sign(place) * slope,), polynomial)] * (lower < len(core)), lower

    return over_slopes(problem.leads, problem.rows, place, precision, analyse)


def leading_problems(problem: Problem, place: Place, precision: int = FIRST_PRECISION) -> list[tuple[int, Problem]]:
    """For each degree that τ(Y)/Y can have at the place, a problem in the other variables.

    The leading coefficient of a solution's ratio has the type of a hypergeometric solution of that problem.
    """
    field, ring = problem.field, problem.ring

    def analyse(slope: int, _: LocalForm, core: list[Row]) -> tuple[list[tuple[int, Problem]], int]:
        # The invertible part of the core belongs to this slope, and the nilpotent part to the lower ones.
        leading = [{j: ring(c) for j, c in row.items()} for row in backward_pencil(core).restrict(core)]
        found = [(place_sign(place) * slope, Problem.from_matrix(field, ring, leading))] if leading else []
        return found, len(core) - len(leading)

    def compute() -> list[tuple[int, Problem]]:
        if problem.size > 1:
            return over_slopes(problem.leads, problem.rows, place, precision, analyse)
        edges = edge_operators(problem.coefficients, place)
        return [(degree, Problem.from_coefficients(field, operator)) for degree, operator in edges]

    return problem.memo((leading_problems, place), compute)


def nonzero_spectrum(core: list[Row], sample: Element) -> tuple[Element, int]:
    """The characteristic polynomial without its root 0, and the multiplicity of that root."""
    series = Series(sample.ring, 0)
    polynomial = characteristic_polynomial(core, sample.ring)
    zeros = series.order(polynomial)
    return series.lower(polynomial, zeros), zeros


def over_slopes(
    leads: Sequence[Element],
    rows: Matrix,
    place: Place,
    precision: int,
    analyse: Callable[[int, LocalForm, list[Row]], tuple[list[T], int]],
) -> list[T]:
    """Collect `analyse(slope, simple form, core)`, which also says how many lower slopes remain."""
    done: dict[int, list[T]] = {}

    def sweep(precision: int) -> None:
        for slope, form in slope_forms(leads, rows, place, precision):
            core = form.simplify()
            if slope not in done:
                done[slope], lower = analyse(slope, form, core)
                if not lower:
                    return

    with_rising_precision(sweep, precision)
    return [item for items in done.values() for item in items]
