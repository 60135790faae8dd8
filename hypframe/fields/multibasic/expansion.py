"""Constants and degree bounds in the q-shift, multibasic and mixed cases.

If P has the leading monomial y^m at a chain of places, then the leading constant of τ(Y)/Y there
is c·lc(A/B)·q^m. The bases are independent, so this determines m. Chains that start with y at
infinity and at 0 therefore bound the powers of y in P from above and from below.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from hypframe.algebra import Element, Scalar, adjoin_root, factor, roots
from hypframe.core.expansion import Constraint, Exponent, Fit, LocalExpansion
from hypframe.core.local.leading import FIRST_PRECISION, leading_terms
from hypframe.core.local.newton import exterior_leading_terms
from hypframe.core.local.places import LeadingTerms, leading_term
from hypframe.core.orbits import Orbit, Ratio
from hypframe.core.problem import Problem
from hypframe.fields.multibasic.bases import Bases, Chain
from hypframe.fields.multibasic.mixed import shift_degree_bound


@dataclass(frozen=True)
class MultibasicExpansion(LocalExpansion):
    """Expansions at 0 and at infinity in each scaled variable; with one, that is the q-shift.

    Attributes:
        precision: The number of terms that series start with. It rises as needed.
    """

    precision: int = FIRST_PRECISION

    def exponents(self, problem: Problem, closure: bool) -> list[Exponent]:
        """The leading terms with every variable at infinity, modulo powers of the bases."""
        bases = Bases.of(problem.ring)
        multiplicities: dict[tuple[tuple[int, ...], Element], int] = {}
        for degrees, polynomial, _ in self._terms(problem, bases.tops[0]):
            for prime, multiplicity in factor(polynomial):
                if closure or prime.degree() == 1:
                    known = (other for d, other in multiplicities if d == degrees and _equivalent(other, prime))
                    key = degrees, next(known, prime)
                    multiplicities[key] = multiplicities.get(key, 0) + multiplicity
        return [Exponent(degrees, adjoin_root(prime), total) for (degrees, prime), total in multiplicities.items()]

    def generalized_exponents(self, problem: Problem, closure: bool) -> list[Exponent]:
        """The leading terms at every chain of places, with the degrees in the order of the variables."""
        bases, names = Bases.of(problem.ring), problem.ring.variables
        found = []
        for chain in (*bases.tops, *bases.bottoms):
            label = ", ".join(f"{names[variable]}={'oo' if centre is None else 0}" for variable, centre in chain)
            for degrees, polynomial, _ in self._terms(problem, chain):
                degree_in = {place.variable: degree for place, degree in zip(chain, degrees, strict=True)}
                ordered = tuple(degree_in[variable] for variable in sorted(degree_in))
                for prime, multiplicity in factor(polynomial):
                    if closure or prime.degree() == 1:
                        found.append(Exponent(ordered, adjoin_root(prime), multiplicity, place=label))
        return found

    def fit(self, problem: Problem, exponent: Exponent, ratio: Ratio) -> Fit | None:
        """The constant c for this A/B, and a bound for the degree of P in each variable; None if no P can fit."""
        bases = Bases.of(problem.ring)
        degrees, lead = leading_term(ratio, bases.tops[0])
        if degrees != exponent.degrees:
            return None
        constant = (problem.ring(exponent.constant) / lead).unboxed()
        lows, highs = [], []
        for variable, (bottom, top) in enumerate(zip(bases.bottoms, bases.tops, strict=False)):
            below = [m[variable] - slack for m, slack in self._monomials(problem, bottom, ratio, constant)]
            if not below:
                return None
            above = [m[variable] + slack for m, slack in self._monomials(problem, top, ratio, constant)]
            if not above:
                return None
            lows.append(min(below))
            highs.append(max(above))
        if bases.has_shift and not any(True for _ in self._monomials(problem, bases.tops[-1], ratio, constant)):
            return None
        # τ(y^lows) = q^lows·y^lows, so that monomial moves from P into the constant.
        constant = (bases.group.power(lows) * constant).unboxed()
        box = tuple(high - low for low, high in zip(lows, highs, strict=True))
        if not bases.has_shift:
            return Fit(constant, box)
        bound = shift_degree_bound(problem, ratio.scaled(constant), box, self.precision) if min(box) >= 0 else -1
        return Fit(constant, (*box, bound))

    def constraints(self, problem: Problem, exponent: Exponent, orbits: Sequence[Orbit]) -> list[Constraint]:
        """At every chain, each degree of A/B is that of a leading term, since τ(P)/P has all degrees 0."""
        bases = Bases.of(problem.ring)
        primes = [Ratio(problem.ring, {orbit.prime(0): 1}) for orbit in orbits]
        constraints = []
        for chain in (*bases.tops, *bases.bottoms):
            weights = [leading_term(prime, chain)[0] for prime in primes]
            options = [exponent.degrees] if chain == bases.tops[0] else [t.degrees for t in self._terms(problem, chain)]
            for level in range(len(chain)):
                constraints.append(Constraint([w[level] for w in weights], list({o[level] for o in options})))
        return constraints

    def exterior(self) -> LocalExpansion:
        """The expansion for an exterior power of an operator, which needs only the operator's Newton polygons."""
        return _ExteriorMultibasicExpansion(self.precision)

    def _leading_terms(self, problem: Problem, chain: Chain) -> Sequence[LeadingTerms]:
        return leading_terms(problem, chain, self.precision)

    def _terms(self, problem: Problem, chain: Chain) -> Sequence[LeadingTerms]:
        return problem.origin.memo((self, chain), lambda: self._leading_terms(problem.origin, chain))

    def _monomials(
        self, problem: Problem, chain: Chain, ratio: Ratio, constant: Scalar
    ) -> Iterator[tuple[tuple[int, ...], int]]:
        """The exponents that the leading monomial of P can have at this chain, each with its slack."""
        degrees, lead = leading_term(ratio, chain)

        def constants() -> list[tuple[Scalar, int]]:
            matching = [terms for terms in self._terms(problem, chain) if terms.degrees == degrees]
            return [(root, terms.slack) for terms in matching for root, _ in roots(problem.ring(terms.polynomial))]

        group, scale = Bases.of(problem.ring).group, 1 / (constant * lead)
        for root, slack in problem.memo((self, chain, degrees), constants):
            if (exponents := group.logarithm(root * scale)) is not None:
                yield exponents, slack


class _ExteriorMultibasicExpansion(MultibasicExpansion):
    """The same bounds for an exterior power, from the Newton polygons of the operator."""

    def exponents(self, problem: Problem, closure: bool) -> list[Exponent]:
        return [replace(exponent, multiplicity=None) for exponent in super().exponents(problem, closure)]

    def _leading_terms(self, problem: Problem, chain: Chain) -> Sequence[LeadingTerms]:
        source, power = problem.as_exterior_power()
        return exterior_leading_terms(source.coefficients, chain, power)


def _equivalent(prime: Element, other: Element) -> bool:
    """Whether a power product of the bases carries the roots of one polynomial to those of the other."""
    ring, degree = prime.ring, prime.degree()
    if degree != other.degree():
        return False
    group = Bases.of(ring).group
    first, second = prime.monic(), other.monic()
    # Scaling all roots by s scales the constant term of a monic polynomial by s^degree.
    exponents = group.logarithm(first.coefficients()[0] / second.coefficients()[0])
    if exponents is None or any(exponent % degree for exponent in exponents):
        return False
    scale = group.power([exponent // degree for exponent in exponents])
    return first.substitute([ring.generators[0] * scale, *ring.generators[1:]]).monic() == second
