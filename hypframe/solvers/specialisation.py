"""A problem at one value of its parameters, where questions are cheap and "none" is a proof.

At a point where τ, M and their inverses are defined, a solution or a factor specialises to one: scale its vector so
that it is defined there and not zero. Its ratio is then defined and not zero as well, because M is invertible.
The special problem can be solved if τ still obeys the laws of a field, which a step 0 or a base 1 does not.
"""

from __future__ import annotations

from collections.abc import Sequence

from hypframe.algebra import Element, Rational, Ring
from hypframe.algebra.modular.vectors import is_invertible_somewhere
from hypframe.algebra.polynomials.unknowns import at_parameters
from hypframe.base.errors import FieldError, LimitError
from hypframe.core.laws import require_lawful
from hypframe.core.problem import Problem


def specialised(problem: Problem) -> Problem | None:
    """The problem over Q at the first good point that its field offers, if there is one."""
    offers = getattr(problem.field, "specialisations", None)  # a field need not subclass its protocol
    if offers is None or not problem.ring.parameters or problem.ring.degree > 1:
        return None
    attempts = (specialised_at(problem, values) for values in offers(problem.ring))
    return problem.memo(specialised, lambda: next(filter(None, attempts), None))


def specialised_at(problem: Problem, values: Sequence[Rational]) -> Problem | None:
    """None if the point is bad: τ degenerates there, or M or its inverse has a pole."""
    still = Ring(problem.ring.variables)
    try:
        images = ([at_parameters(v, values, still) for v in problem.ring.images(k)] for k in problem.ring.given_shifts)
        ring = still.with_shift(*images)
        if _translations(ring) != _translations(problem.ring):
            return None
        problem.field.validate(ring)
        require_lawful(problem.field, ring)

        def special(entry: Element) -> Element:
            return at_parameters(entry, values, ring)

        leads = list(map(special, problem.leads))
        rows = [{j: image for j, entry in row.items() if (image := special(entry))} for row in problem.rows]
    except (FieldError, LimitError, ZeroDivisionError):
        return None
    # The determinant of M is, up to the leads, that of the block that multiplies the lowest shift.
    lowest = [{j: entry for j, entry in row.items() if j < problem.size} for row in rows]
    if not (all(leads) and is_invertible_somewhere(lowest, ring)):
        return None
    if problem.size == 1:
        return Problem.from_coefficients(problem.field, Problem(problem.field, leads, rows, problem.order).coefficients)
    return Problem(problem.field, leads, rows, problem.order)


def _translations(ring: Ring) -> list[bool]:
    """Which variables τ translates. Where v -> a·v + b has a = 1, it has lost its periodic prime."""
    return [a == 1 for a, _ in ring.affine or ()]
