"""The Bronstein-Petkovšek strategy over one field of constants: steps BP1, BP2 and BP3.

Reference: Barkatou, van Hoeij, Middeke and Zhou, Hypergeometric solutions of linear difference
systems, arXiv:2401.08470.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import prod

from hypframe.algebra import Element
from hypframe.algebra.polynomials.fractions import common_denominator
from hypframe.base.errors import VerificationError
from hypframe.base.limits import require_within
from hypframe.core.candidate import Candidate
from hypframe.core.content import FactoredBasis
from hypframe.core.expansion import Exponent, Fit, LocalExpansion
from hypframe.core.monitor import Monitor
from hypframe.core.orbits import Ratio
from hypframe.core.problem import Problem
from hypframe.core.progress import report
from hypframe.core.sieve import Sieve
from hypframe.core.solver import PolySolver
from hypframe.core.spaces import TypeSpace
from hypframe.core.strategy import CandidateStrategy


@dataclass(frozen=True)
class Engine:
    """The replaceable parts of one run, and the monitor that watches it."""

    strategy: CandidateStrategy
    expansion: LocalExpansion
    solver: PolySolver
    monitor: Monitor

    def solve(
        self, problem: Problem, exponents: Sequence[Exponent], wanted: Callable[[Ratio], bool] = lambda _: True
    ) -> list[TypeSpace]:
        """All solutions that belong to `exponents` and whose type is `wanted`, one space for each type."""
        spaces: dict[object, TypeSpace] = {}
        # How many more independent solutions each exponent can have.
        room = {exponent: exponent.multiplicity or problem.dimension for exponent in exponents}
        exhaustive = getattr(self.strategy, "exhaustive", False)
        sieve = Sieve(problem, self.expansion, exponents, self.monitor)

        self.monitor.enter("BP1")
        report(problem, 0)
        for number, candidate in enumerate(self.strategy.candidates(problem, sieve), 1):
            report(problem, number)
            self.monitor.built(problem, candidate)
            for exponent in exponents:
                self.monitor.enter("BP2")
                if not (room[exponent] or exhaustive):
                    continue
                fit = self.expansion.fit(problem, exponent, candidate.ratio)
                if fit is None:
                    continue
                if candidate.denominator is None and min(fit.degrees) < 0:
                    self.monitor.fate(exponent, fit, None, 0)
                    continue
                if not wanted(candidate.ratio):
                    continue
                self.monitor.statistics.after_bp2 += 1

                self.monitor.enter("BP3")
                ratio, vectors = self._solutions(problem, exponent, candidate, fit)
                new = 0
                if vectors:
                    key = (exponent, frozenset(ratio.local_types().items()))
                    new = spaces.setdefault(key, TypeSpace(problem, exponent, ratio)).add(ratio, vectors)
                    room[exponent] -= new
                self.monitor.fate(exponent, fit, len(vectors), new)
            if not (any(room.values()) or exhaustive):
                break
            self.monitor.enter("BP1")
        self.monitor.enter(None)
        if (found := sum(map(len, spaces.values()))) > problem.dimension:
            cause = "the field's distances or the expansion's classes keep apart what is one type"
            raise VerificationError(f"{found} solutions were found in dimension {problem.dimension}: {cause}")
        return sorted(spaces.values(), key=lambda space: (exponents.index(space.exponent), space.local_types()))

    def _solutions(
        self, problem: Problem, exponent: Exponent, candidate: Candidate, fit: Fit | None
    ) -> tuple[Ratio, Sequence[Sequence[Element]]]:
        """Step BP3. Rational solutions are polynomial ones over their denominator bound."""
        ratio = candidate.ratio
        if candidate.denominator is not None:
            ratio = ratio.absorbing({prime: -power for prime, power in candidate.denominator.factors.items()})
            fit = self.expansion.fit(problem, exponent, ratio)
        if fit is None or min(fit.degrees) < 0:
            return ratio, []
        self.monitor.statistics.solver_calls += 1
        return verified_solutions(self.solver, problem, ratio.scaled(fit.constant), fit.degrees)


def verified_solutions(
    solver: PolySolver, problem: Problem, ratio: Ratio, degrees: tuple[int, ...]
) -> tuple[Ratio, Sequence[Sequence[Element]]]:
    """Call the solver, and check its vectors by exact substitution. A common factor may move into the ratio."""
    require_within("degree_bound", prod(d + 1 for d in degrees) - 1, "the degree bound of a polynomial solution")
    vectors = solver.solve(problem, ratio, degrees)
    if isinstance(vectors, FactoredBasis):
        return ratio.absorbing(vectors.content), vectors.cofactors
    vectors = [[problem.ring(entry) for entry in vector] for vector in vectors]
    # Where a field has more units than its constants, they may stand in the denominators of P.
    below = common_denominator((entry for vector in vectors for entry in vector), problem.ring)
    if not (below.is_constant() or problem.field.factor(below)):
        ratio, vectors = ratio.scaled(below / below.shift()), [[entry * below for entry in v] for v in vectors]
    for vector in vectors:
        if not (problem.is_solution(ratio, vector) and all(entry.is_polynomial() for entry in vector)):
            raise VerificationError(f"{type(solver).__name__} returned {vector}, no polynomial solution for {ratio}")
    return ratio, vectors
