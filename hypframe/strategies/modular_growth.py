"""Valuation growth modulo p: the local types of an orbit, without any long number.

Take a root ρ of the orbit's prime modulo p, whose cycle under τ holds no other singular point. A solution
reduces to one with the same local type at ρ. Its vector may gain a content, but outside the orbit's
singular stretch that content is the same all around the cycle, so it cancels between the two ends. The
local type therefore lies between the exponents of the transition matrix across the stretch.
"""

from __future__ import annotations

from contextlib import suppress
from itertools import islice

from hypframe.algebra.modular.cycles import Cycles, LocalRing, SingularPoints, has_cycles
from hypframe.algebra.modular.reductions import Image, Reduction, Unlucky, reductions, small_primes
from hypframe.core.orbits import Orbit
from hypframe.core.problem import Problem, shows_all_singularities

_ATTEMPTS = 12  # primes; if none has a lone root, the caller computes exactly


def modular_types(problem: Problem, orbit: Orbit) -> range | None:
    """A range that holds the local type of every solution, also over the closure; None if no prime served."""
    source, power = problem.origin.as_exterior_power()
    exponents = growth_exponents(source, orbit.origin)
    return None if exponents is None else range(sum(exponents[:power]), sum(exponents[-power:]) + 1)


def growth_exponents(source: Problem, orbit: Orbit) -> list[int] | None:
    """The exponents of the transition matrix across the orbit, from the lowest up.

    `orbit` may be one of an exterior power of `source`.
    """
    if orbit.periodic or not has_cycles(source.ring) or not shows_all_singularities(source):
        return None
    own = next(o for o in source.orbits if source.field.distance(o.representative, orbit.representative) is not None)
    return source.memo(("modular growth", own), lambda: _first_lucky(source, own))


def _first_lucky(problem: Problem, orbit: Orbit) -> list[int] | None:
    linear = [o for o in problem.orbits if o.representative.degree() == 1]
    if problem.ring.shift_variable is not None and orbit in linear and len(linear) > 1:
        return None  # modulo p, a translation has one cycle of rational points
    for reduction in islice(reductions(problem.ring, small_primes()), _ATTEMPTS):
        with suppress(Unlucky):
            return exponents_modulo(problem, orbit, reduction)
    return None


def exponents_modulo(problem: Problem, orbit: Orbit, reduction: Reduction) -> list[int]:
    """`growth_exponents` at one prime. Raises `Unlucky` unless the theorem above applies."""
    cycles, stretch = Cycles(reduction), orbit.last + problem.order
    points = problem.memo(("singular points", reduction), lambda: _singular_points(problem, cycles, reduction))
    if cycles.period <= stretch + 1:
        raise Unlucky
    uniformiser = points.lone_factor(problem.orbits.index(orbit))
    leads, rows = problem.memo(("images", reduction), lambda: _images(problem, reduction))
    # The poles of M and of its inverse bound the exponents from below and from above.
    spread = sum(orbit.falls.values()) + sum(orbit.rises.values())
    local = LocalRing(cycles, uniformiser, spread + max(orbit.falls.values(), default=0) + 1)
    return local.transition_exponents(leads, rows, problem.dimension, stretch)


def _singular_points(problem: Problem, cycles: Cycles, reduction: Reduction) -> SingularPoints:
    return SingularPoints(cycles, [reduction.polynomial(orbit.representative) for orbit in problem.orbits])


def _images(problem: Problem, reduction: Reduction) -> tuple[list[Image], list[dict[int, Image]]]:
    leads = [reduction.polynomial(lead) for lead in problem.leads]
    return leads, [{column: reduction.polynomial(entry) for column, entry in row.items()} for row in problem.rows]
