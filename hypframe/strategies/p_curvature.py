"""The p-curvature as a source of linear equations for the local types.

Modulo p, the norm of a solution's ratio is an eigenvalue of M_p. Factoring each eigenvalue gives
equations that construct the possible types. Rational singularities all collapse modulo p, unless
p divides their denominators; then the same argument runs in a coordinate that separates them.

Reference: T. Cluzeau and M. van Hoeij, Computing hypergeometric solutions of linear recurrence
equations, AAECC 17 (2006).
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

import gmpy2

from hypframe.algebra import Element, Rational
from hypframe.algebra.linear.matrices import ZERO
from hypframe.algebra.linear.pencils import cyclic_operator
from hypframe.algebra.modular.curvature import Disc, Divisor, p_adic_valuation, prime_divisors
from hypframe.algebra.modular.reductions import Unlucky, reductions, require_primes
from hypframe.algebra.polynomials.combinatorics import selections, upper_edges
from hypframe.algebra.polynomials.fractions import common_denominator
from hypframe.base.errors import InputError
from hypframe.core.expansion import Constraint
from hypframe.core.orbits import Orbit
from hypframe.core.problem import Problem
from hypframe.core.sieve import Alternatives
from hypframe.strategies.cut import Cut

_PLAIN_PRIMES = 40  # tried at most; fewer conditions cost time, never a solution
_LARGEST_UNCOUPLED = 6


@dataclass(frozen=True)
class PCurvature(Cut):
    """Conditions from the p-curvature. It gives none unless τ is the shift in a single variable.

    A prime at which the reduced matrix is undefined or singular is bad, and is passed over.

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
        if not problem.ring.is_shift or not orbits:
            return iter(())
        if isinstance(self.primes, int):
            return islice(_conditions(problem, orbits, _places(orbits)), self.primes)
        return _conditions(problem, orbits, ((prime, ZERO, 0) for prime in self.primes))


def _conditions(
    problem: Problem, orbits: Sequence[Orbit], places: Iterator[tuple[int, Rational, int]]
) -> Iterator[Alternatives]:
    source, power = problem.as_exterior_power()
    for prime, centre, zoom in places:
        for reduction in reductions(problem.ring, [prime]):
            disc = Disc(reduction, centre, zoom)
            try:
                norms = [disc.norm_divisor(disc.reduce(orbit.representative.numerator)[1]) for orbit in orbits]
                spectrum = _spectrum(source.over(problem.ring), disc, power)
            except Unlucky:
                continue
            options = (_equations(norms, eigenvalue) for eigenvalue in _eigenvalues(spectrum, power))
            yield list(dict.fromkeys(options))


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


def _disc_centres(roots: Sequence[Rational], prime: int, zoom: int) -> list[Rational]:
    """0 and some of the roots: one centre for each disc v_p(x - centre) ≥ -zoom that holds 0 or a root."""
    centres = [ZERO]
    for root in roots:
        if all(root != centre and p_adic_valuation(root - centre, prime) < -zoom for centre in centres):
            centres.append(root)
    return centres


def _places(orbits: Sequence[Orbit]) -> Iterator[tuple[int, Rational, int]]:
    """(p, centre, zoom): first the discs that separate fractional roots, then plain primes."""
    roots, denominators = [], set()
    for orbit in orbits:
        numbers = [c for c in orbit.representative.monic().coefficients() if isinstance(c, Rational)]
        denominators |= {int(c.q) for c in numbers}
        if orbit.representative.degree() == 1 and len(numbers) == 2:
            roots.append(-numbers[0])
    for prime in sorted({p for number in denominators for p in prime_divisors(number)}, reverse=True):
        deepest = max((-p_adic_valuation(root, prime) for root in roots if root), default=0)
        for zoom in range(max(deepest, 1), 0, -1):
            for centre in _disc_centres(roots, prime, zoom):
                yield prime, centre, zoom
    # A prime below the number of orbits could not tell them apart.
    prime = len(orbits)
    for _ in range(_PLAIN_PRIMES):
        prime = int(gmpy2.next_prime(prime))
        yield prime, ZERO, 0


def _spectrum(problem: Problem, disc: Disc, power: int) -> list[tuple[int, Divisor]]:
    """`Disc.spectrum` of the problem. A power of p is a constant factor, and changes no divisor."""
    if problem.size == 1:
        return _operator_spectrum(problem.coefficients, disc, power)
    denominator = common_denominator((e for row in problem.matrix for e in row.values()), problem.ring)
    rows = [{j: disc.reduce(entry * denominator) for j, entry in row.items()} for row in problem.matrix]
    least = min(order for row in rows for order, _ in row.values())
    try:
        leading = [{j: image for j, (order, image) in row.items() if order == least} for row in rows]
        return disc.spectrum(leading, disc.reduce(denominator)[1])
    except Unlucky:
        # A polynomial gauge change makes every zoomed disc bad, but no disc is bad for an operator.
        if disc.period > 1 or problem.size > _LARGEST_UNCOUPLED:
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
