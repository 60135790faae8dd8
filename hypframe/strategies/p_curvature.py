"""The p-curvature as a source of linear equations for the local types.

Modulo p, τ has a finite order k, and the norm of a solution's ratio is an eigenvalue of M_k.
Factoring each eigenvalue gives equations that construct the possible types. Rational singularities of
the shift all collapse modulo p, unless
p divides their denominators; then the same argument runs in a coordinate that separates them.

Reference: T. Cluzeau and M. van Hoeij, Computing hypergeometric solutions of linear recurrence
equations, AAECC 17 (2006).
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

from hypframe.algebra import Element
from hypframe.algebra.linear.matrices import ZERO
from hypframe.algebra.linear.pencils import cyclic_operator
from hypframe.algebra.modular.curvature import Disc, Divisor
from hypframe.algebra.modular.cycles import has_cycles
from hypframe.algebra.modular.places import CurvaturePlace, affine_places
from hypframe.algebra.modular.reductions import Reduction, Unlucky, reductions, require_primes, scatter
from hypframe.algebra.polynomials.combinatorics import selections, upper_edges
from hypframe.algebra.polynomials.fractions import common_denominator
from hypframe.base.errors import InputError
from hypframe.core.expansion import Constraint
from hypframe.core.orbits import Orbit
from hypframe.core.problem import Problem, shows_all_singularities
from hypframe.core.sieve import Alternatives
from hypframe.strategies.cut import Cut

_LARGEST_UNCOUPLED = 6


@dataclass(frozen=True)
class PCurvature(Cut):
    """Conditions from the p-curvature. It gives none unless τ is an affine map of a single variable.

    The field names the primes. For a q-shift, they are those modulo which q is a root of unity of small order.

    A prime at which the reduced matrix is undefined or singular is bad, and is passed over. So is one modulo which
    τ degenerates, or has a very long period.

    Attributes:
        primes: The number of good primes to use, or the primes themselves.
    """

    primes: int | tuple[int, ...] = 4

    def __post_init__(self) -> None:
        if not isinstance(self.primes, int):
            require_primes(self.primes)
        elif self.primes < 0:
            raise InputError(f"the number of primes cannot be {self.primes}")

    def conditions(self, problem: Problem, orbits: Sequence[Orbit]) -> Iterator[Alternatives]:
        """One condition for each good prime, computed only when it is asked for.

        It says that the local types g_i of `orbits` give the divisor of an eigenvalue of the p-curvature:
        Σ g_i·div(norm of orbit i) = div(eigenvalue). Each possible eigenvalue is one alternative.
        """
        if not (has_cycles(problem.ring) and orbits and shows_all_singularities(problem)):
            return iter(())
        if isinstance(self.primes, int):
            return islice(_conditions(problem, orbits, curvature_reductions(problem, orbits)), self.primes)
        given = ((r, CurvaturePlace(prime)) for prime in self.primes for r in reductions(problem.ring, [prime]))
        return _conditions(problem, orbits, given)


def curvature_reductions(problem: Problem, orbits: Sequence[Orbit]) -> Iterator[tuple[Reduction, CurvaturePlace]]:
    """The places that the field names for telling these orbits apart, each with its reduction."""
    offers = getattr(problem.field, "curvature_places", affine_places)  # a field need not subclass its protocol
    for place in offers(problem.ring, [orbit.representative for orbit in orbits]) if has_cycles(problem.ring) else ():
        require_primes([place.prime])
        residues = place.parameters
        sample = scatter if residues is None else lambda _, __, index, residues=residues: residues[index]
        for reduction in reductions(problem.ring, [place.prime], sample):
            yield reduction, place


def _conditions(
    problem: Problem, orbits: Sequence[Orbit], places: Iterable[tuple[Reduction, CurvaturePlace]]
) -> Iterator[Alternatives]:
    source, power = problem.as_exterior_power()
    for reduction, place in places:
        try:
            disc = Disc(reduction, place.centre, place.zoom)
            norms = [disc.norm_divisor(disc.reduce(orbit.representative.numerator)[1]) for orbit in orbits]
            spectrum = _spectrum(source.over(problem.ring), disc, power)
        except Unlucky:
            continue
        options = (_equations(norms, eigenvalue) for eigenvalue in _eigenvalues(spectrum, power))
        yield list(dict.fromkeys(options))


def possibly_split(problem: Problem, orbits: Sequence[Orbit], places: int) -> list[Orbit]:
    """Those of `orbits` at whose conjugate roots a solution over the closure may have different local types.

    Its ratio's norm is an eigenvalue of the curvature. If all eigenvalues are defined over F_p, and have one
    exponent at all roots of an orbit that stay apart from each other and from the rest, so has the solution.
    """
    doubtful = list(orbits)
    if not shows_all_singularities(problem):
        return doubtful
    plain = (reduction for reduction, place in curvature_reductions(problem, problem.orbits) if not place.zoom)
    for reduction in islice(plain, places):
        try:
            disc, denominator = Disc(reduction, ZERO, 0), _common_denominator(problem)
            norms = {o: disc.norm_divisor(reduction.polynomial(o.representative)) for o in problem.orbits}
            rows = [{j: reduction.polynomial(e * denominator) for j, e in row.items()} for row in problem.matrix]
            spectrum = disc.spectrum(rows, reduction.polynomial(denominator), is_absolute=True)
        except Unlucky:
            continue
        everywhere = sum(norms.values(), Counter[tuple[int, ...]]())
        for orbit in list(doubtful):
            factors = norms[orbit].keys()  # each is its list of coefficients
            has_all_roots = sum(len(factor) - 1 for factor in factors) == orbit.representative.degree()
            are_apart = has_all_roots and all(everywhere[factor] == 1 for factor in factors)
            if are_apart and all(
                len({divisor[f] for f in factors}) == 1 for degree, divisor in spectrum if degree == 1
            ):
                doubtful.remove(orbit)
        if len(doubtful) < 2:
            break
    return doubtful


def _common_denominator(problem: Problem) -> Element:
    return common_denominator((e for row in problem.matrix for e in row.values()), problem.ring)


def _eigenvalues(spectrum: Sequence[tuple[int, Divisor]], power: int) -> Iterator[Divisor]:
    """The divisors of the products of `power` eigenvalues that are made of whole sets of conjugates."""
    degrees = [degree for degree, _ in spectrum]
    for taken in selections(degrees, [1] * len(spectrum), power):
        eigenvalue: Divisor = Counter()
        for is_taken, (_, divisor) in zip(taken, spectrum, strict=True):
            if is_taken:
                eigenvalue.update(divisor)
        yield eigenvalue


def _equations(norms: Sequence[Divisor], eigenvalue: Divisor) -> tuple[Constraint, ...]:
    """Σ g_i·norms[i] = eigenvalue, as one equation for each irreducible polynomial that occurs."""
    irreducibles = sorted({key for divisor in (eigenvalue, *norms) for key in divisor})
    return tuple(Constraint(tuple(norm[key] for norm in norms), (eigenvalue[key],)) for key in irreducibles)


def _spectrum(problem: Problem, disc: Disc, power: int) -> list[tuple[int, Divisor]]:
    """`Disc.spectrum` of the problem. A power of p is a constant factor, and changes no divisor."""
    if problem.size == 1:
        return _operator_spectrum(problem.coefficients, disc, power)
    denominator = _common_denominator(problem)
    rows = [{j: disc.reduce(entry * denominator) for j, entry in row.items()} for row in problem.matrix]
    least = min(order for row in rows for order, _ in row.values())
    try:
        leading = [{j: image for j, (order, image) in row.items() if order == least} for row in rows]
        return disc.spectrum(leading, disc.reduce(denominator)[1])
    except Unlucky:
        # A polynomial gauge change makes every zoomed disc bad, but no disc is bad for an operator.
        if not disc.is_zoomed or problem.size > _LARGEST_UNCOUPLED:
            raise
        operator = problem.memo(cyclic_operator, lambda: cyclic_operator(problem.matrix, problem.ring))
        if operator is None:
            raise
        return _operator_spectrum(operator, disc, power)


def _operator_spectrum(coefficients: Sequence[Element], disc: Disc, power: int) -> list[tuple[int, Divisor]]:
    """A right factor reduces edge by edge along the p-adic Newton polygon."""
    reduced = {k: disc.reduce(a) for k, a in enumerate(coefficients) if a}
    spectrum = []
    for start, end, (drop,), powers in upper_edges({k: (-order,) for k, (order, _) in reduced.items()}):
        length = end - start
        if drop % length == 0:
            # The companion matrix of the edge's operator, times its leading coefficient.
            lead = reduced[end][1]
            upper_rows = [{column: lead} for column in range(1, length)]
            last_row = {k - start: -reduced[k][1] for k in powers[:-1]}
            spectrum += disc.spectrum([*upper_rows, last_row], lead)
        elif power > 1:
            # A fractional slope belongs to no factor of order 1, but may to one of higher order.
            raise Unlucky
    return spectrum
