"""The solutions of one type, and their standard form, which no choice of parts affects."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from hypframe.algebra import Element
from hypframe.algebra.linear.matrices import echelon
from hypframe.algebra.modular.reductions import Unlucky, reductions
from hypframe.algebra.polynomials.factoring import divide, factor, valuation
from hypframe.algebra.polynomials.fractions import product
from hypframe.base.errors import VerificationError
from hypframe.core.content import content_modulo
from hypframe.core.expansion import Exponent
from hypframe.core.orbits import Ratio, possible_content, term_quotient
from hypframe.core.problem import Problem


class ExactSolution(NamedTuple):
    """The solution hyp(ratio)·vector."""

    ratio: Ratio
    vector: Sequence[Element]


class TypeSpace:
    """The span of hyp(ratio)·P for the polynomial vectors P in `vectors`."""

    def __init__(self, problem: Problem, exponent: Exponent, ratio: Ratio) -> None:
        self.problem = problem
        self.exponent = exponent
        self.ratio = ratio
        self.vectors: list[list[Element]] = []

    def __len__(self) -> int:
        return len(self.vectors)

    def local_types(self) -> list[int]:
        """The local type in each of the problem's orbits."""
        types = self.ratio.local_types()
        return [types.get(orbit, 0) for orbit in self.problem.orbits]

    def add(self, ratio: Ratio, vectors: Sequence[Sequence[Element]]) -> int:
        """Join solutions of the same type, and count the independent ones among them."""
        before = len(self)
        joined = [list(vector) for vector in vectors]
        if ratio is not self.ratio:
            # hyp(ratio) = hyp(self.ratio)·top/bottom, so over hyp(self.ratio)/bottom all vectors are polynomial.
            quotient, unit = term_quotient(ratio, self.ratio)
            scale = self.problem.field.eigenvector(unit)
            if scale is None:
                raise VerificationError(f"the field finds no eigenvector that links {ratio} and {self.ratio}")
            top, bottom = quotient.numerator * scale.numerator, quotient.denominator * scale.denominator
            new = [[entry * top for entry in vector] for vector in joined]
            old = [[entry * bottom for entry in vector] for vector in self.vectors]
            joined = new + old
            # The ratio of hyp(self.ratio)/bottom, one factor of `bottom` at a time.
            wider = self.ratio.absorbing({prime: power for prime, power in quotient.factors.items() if power < 0})
            self.ratio = wider.scaled((scale.denominator / scale.denominator.shift()).unboxed())
        self.ratio, entries = primitive(self.problem, self.ratio, [entry for vector in joined for entry in vector])
        size = self.problem.size
        self.vectors = echelon_basis([list(entries[i : i + size]) for i in range(0, len(entries), size)])
        return len(self) - before

    def basis(self) -> list[ExactSolution]:
        """A basis in standard form: each vector is primitive, and its first non-zero entry monic."""
        if len(self) == 1:
            return [ExactSolution(self.ratio, self.vectors[0])]
        terms = [primitive(self.problem, self.ratio, vector) for vector in reversed(self.vectors)]
        return [ExactSolution(ratio, echelon_basis([list(vector)])[0]) for ratio, vector in terms]


def primitive(problem: Problem, ratio: Ratio, entries: Sequence[Element]) -> ExactSolution:
    """Move the common factor of the polynomials into the ratio."""
    if any(entry and entry.is_constant() for entry in entries):
        return ExactSolution(ratio, entries)
    if not problem.is_affine:
        return _exactly_primitive(problem, ratio, entries)
    # A content can only grow modulo p, so one that divides exactly is the whole content.
    for reduction in reductions(problem.ring):
        try:
            content, _ = content_modulo(problem, ratio, [reduction.polynomial(e) for e in entries], reduction)
        except Unlucky:
            continue
        if not content:
            return ExactSolution(ratio, entries)
        divisor = Ratio(problem.ring, content).numerator
        quotients = [quotient for entry in entries if (quotient := divide(entry, divisor)) is not None]
        if len(quotients) == len(entries):
            return ExactSolution(ratio.absorbing(content), quotients)
    raise AssertionError("unreachable: there are infinitely many reductions")


def _exactly_primitive(problem: Problem, ratio: Ratio, entries: Sequence[Element]) -> ExactSolution:
    """Once the primes between the singularities are out, what is left of the common factor is a unit."""
    present = sorted((entry for entry in entries if entry), key=Element.size)
    powers = (prime ** min(valuation(entry, prime) for entry in present) for prime, _ in factor(present[0]))
    common = product(powers, problem.ring)
    candidates = possible_content(problem.orbits, ratio, problem.periodic_primes)
    content = {prime: power for prime in candidates if (power := valuation(common, prime.value))}
    unit = common / Ratio(problem.ring, content).numerator
    absorbed = ratio.absorbing(content).scaled((unit.shift() / unit).unboxed())
    return ExactSolution(absorbed, [entry / common for entry in entries])


def echelon_basis(vectors: list[list[Element]]) -> list[list[Element]]:
    """The reduced echelon basis, with coefficients ordered by entry and then by falling monomial."""
    ring, size = vectors[0][0].ring, len(vectors[0])
    if len(vectors) == 1:
        lead = next(entry for entry in vectors[0] if entry).leading_coefficient()
        if lead == 1:
            return vectors
        scale = 1 / lead
        return [[entry * scale for entry in vectors[0]]]
    terms = [{(-j, m): c for j, entry in enumerate(vector) for m, c in entry.terms().items()} for vector in vectors]
    keys = sorted({key for row in terms for key in row}, reverse=True)
    position = {key: index for index, key in enumerate(keys)}
    form = echelon(({position[key]: c for key, c in row.items()} for row in terms), len(keys), ordered=True)
    return [
        [ring.from_terms({keys[i][1]: c for i, c in row.items() if keys[i][0] == -j}) for j in range(size)]
        for row in form.basis()
    ]
