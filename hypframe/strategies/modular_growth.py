"""Valuation growth modulo p: the local types of an orbit, without any long number.

Take a root ρ of the orbit's prime modulo p, whose cycle under τ holds no other singular point. A solution
reduces to one with the same local type at ρ. Its vector may gain a content, but outside the orbit's
singular stretch that content is the same all around the cycle, so it cancels between the two ends. The
local type therefore lies between the exponents of the transition matrix across the stretch.

In several variables, ρ is a point at which the orbit's hypersurface meets an axis, and no other orbit's does. The
local type is then that of a solution of one of the faces, which are problems in one variable.
"""

from __future__ import annotations

from contextlib import suppress
from itertools import islice

from hypframe.algebra import Element, factor
from hypframe.algebra.modular.cycles import Cycles, LocalRing, SingularPoints, has_cycles
from hypframe.algebra.modular.reductions import Image, Reduction, Unlucky, reductions, small_primes
from hypframe.base.errors import LimitError
from hypframe.core.local.axes import CoordinateAxis, axes
from hypframe.core.orbits import Orbit
from hypframe.core.problem import Problem, shows_all_singularities

_ATTEMPTS = 12  # primes; if none has a lone root, the caller computes exactly


def modular_types(problem: Problem, orbit: Orbit) -> range | None:
    """A range that holds the local type of every solution, also over the closure; None if no prime served."""
    source, power = problem.origin.as_exterior_power()
    exponents = growth_exponents(source, orbit.origin, power)
    return None if exponents is None else range(sum(exponents[:power]), sum(exponents[-power:]) + 1)


def growth_exponents(source: Problem, orbit: Orbit, power: int = 1) -> list[int] | None:
    """The exponents of the transition matrix across the orbit, from the lowest up.

    `orbit` may be one of an exterior power of `source`. For the power 1, those of ramified parts may be missing.
    """
    if orbit.periodic or not axes(source) or not shows_all_singularities(source):
        return None
    own = _orbit_of(source, orbit.representative)
    assert own is not None
    if has_cycles(source.ring):
        return source.memo(("modular growth", own), lambda: _first_lucky(source, own))
    attempts = (_along_axis(source, axis, own) for axis in axes(source) if axis.serves(power))
    return source.memo(("modular growth", own, power == 1), lambda: next(filter(None, attempts), None))


def _orbit_of(problem: Problem, prime: Element) -> Orbit | None:
    return next((o for o in problem.orbits if problem.field.distance(o.representative, prime) is not None), None)


def _along_axis(source: Problem, axis: CoordinateAxis, orbit: Orbit) -> list[int] | None:
    """The exponents of all faces at a simple prime of the orbit's trace, whose own orbit meets no further trace."""
    traces = source.memo(("traces", axis), lambda: {o: factor(axis.trace(o.representative)[1]) for o in source.orbits})

    def is_lone(prime: Element) -> bool:
        met = (
            e for factors in traces.values() for other, e in factors if axis.field.distance(prime, other) is not None
        )
        return not axis.field.is_periodic(prime) and sum(met) == 1

    exponents = []
    try:
        lone = next((prime for prime, _ in traces[orbit] if is_lone(prime)), None)
        if lone is None:
            return None
        for _, face in axis.faces:
            singular = _orbit_of(face, lone)
            own = [0] * face.dimension if singular is None else growth_exponents(face, singular)
            if own is None:
                return None
            exponents += own
    except LimitError:  # traces can lie far apart in one orbit, although the primes lie in two
        return None
    return sorted(exponents)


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
