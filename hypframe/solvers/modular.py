"""The default solver: reject or count modulo p, then lift and verify exactly."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Any, NamedTuple

from hypframe.algebra import Element, Rational, Scalar
from hypframe.algebra.difference.integer_stepping import stepped_solutions
from hypframe.algebra.difference.terminating_series import terminating_series
from hypframe.algebra.modular.lifting import Lift
from hypframe.algebra.modular.reductions import (
    Reduction,
    Unlucky,
    image_terms,
    reductions,
    require_primes,
    scatter,
    word_primes,
)
from hypframe.algebra.modular.sampling import Path, can_sample
from hypframe.algebra.modular.vectors import row_reduce
from hypframe.algebra.polynomials.rational_functions import Monomial
from hypframe.base.errors import UndecidedError
from hypframe.base.limits import current_limits
from hypframe.base.storing import State, Stored
from hypframe.core.content import FactoredBasis, content_modulo
from hypframe.core.orbits import Prime, Ratio
from hypframe.core.problem import Problem
from hypframe.core.solver import PolySolver
from hypframe.solvers.ansatz import AnsatzSolver, solve_on_support
from hypframe.solvers.stepping import Stepper

_TINY = 4  # unknown coefficients; so few are solved exactly before a prime is even set up
_HIGH_DEGREE = 40
_PRIMES_PER_STEPPING = 16
_LONG_COEFFICIENT = 10_000  # terms, as estimated from the degree and the number of parameters
_MOST_WASTED = 500  # primes in a row; in a lawful field almost every prime is good
_KEPT_STEPPERS = 2  # later primes serve one lift only


@dataclass(frozen=True)
class ModularSolver(PolySolver, Stored):
    """Solve by evaluation modulo primes.

    Each prime bounds the number of solutions from above, and an answer is returned only when that
    many have been verified exactly. A bad prime or point therefore costs time and nothing else.
    If τ is not v -> a·v + b in each variable, or there are very few unknowns, this falls back
    on `AnsatzSolver`. A long answer of high degree is computed in integers, once a prime has shown that it exists.

    Attributes:
        primes: Primes below 2^64 to try before the built-in 62-bit ones.
        sample: `sample(prime, *seeds)` chooses the residues of points and parameters.
    """

    primes: tuple[int, ...] = ()
    sample: Callable[..., int] = scatter

    def __post_init__(self) -> None:
        require_primes(self.primes)

    def _state(self) -> State:
        return (self.primes,) if self.sample is scatter else (self.primes, self.sample)

    @classmethod
    def _from_state(cls, *state: Any) -> ModularSolver:
        solver = cls.__new__(cls)
        ModularSolver.__init__(solver, *state)
        return solver

    def solve(self, problem: Problem, ratio: Ratio, degrees: tuple[int, ...]) -> Sequence[list[Element]]:
        """A basis of the polynomial vectors P for which hyp(ratio)·P solves the problem.

        `degrees` bounds the degree of P in each variable. The vectors have been verified exactly.
        """
        ring = problem.ring
        is_tiny = ring.is_plain and problem.size * (degrees[0] + 1) <= _TINY and self == ModularSolver()
        if is_tiny or not can_sample(ring):
            return AnsatzSolver().solve(problem, ratio, degrees)
        lifts: dict[object, Lift] = defaultdict(Lift)
        shape: _Shape | None = None
        has_stepped = False
        wasted = -len(self.primes)
        for attempt, reduction in enumerate(reductions(ring, chain(self.primes, word_primes()), self.sample)):
            # Each prime adds nine digits to the fractions that can be lifted.
            if (wasted := wasted + 1) > _MOST_WASTED or 9 * attempt > 10 * current_limits().digits:
                break
            try:
                stepper = self._stepper(problem, reduction, attempt)
                if shape is None:
                    if not (solutions := stepper.solutions(ratio, degrees)):
                        return []
                    # Without its content a solution is much smaller, and so is the lift.
                    content, images = content_modulo(problem, ratio, list(chain(*solutions)), reduction)
                else:
                    solutions = stepper.solutions(ratio.absorbing(shape.content), shape.degrees)
                    content, images = shape.content, list(chain(*solutions))
            except Unlucky:
                shape = None
                continue
            if shape is not None and len(solutions) != shape.number:
                shape = None  # one of the two primes is unlucky
                continue
            support, rows = _coefficient_rows([image_terms(image) for image in images], problem.size, reduction.prime)
            reduced, is_verified = ratio.absorbing(content), False
            if ring.is_rational:
                # Images can be combined only if they have the same shape, so an unlucky prime spoils no other lift.
                pivots = tuple(next(i for i, entry in enumerate(row) if entry) for row in rows)
                numbers = lifts[frozenset(content.items()), support, pivots].add(list(chain(*rows)), reduction.prime)
                guesses, wasted = _vectors(problem, support, numbers or []), min(wasted, 0)
                shape = shape or _shape(content, support, len(solutions), degrees)
                if (
                    not guesses
                    and not has_stepped
                    and _stepping_pays(problem, degree := max(m[0] for _, m in support), attempt)
                ):
                    guesses, has_stepped = _stepped(problem, reduced, degree), True
            elif len(solutions) == 1 and (series := _as_series(problem, reduced, support)) is not None:
                guesses, is_verified = [[series]], True
            else:
                guesses = solve_on_support(problem, reduced, support, len(solutions))
            # Stepped vectors that are solutions have independent initial values, so they are independent too.
            if len(guesses) == len(solutions) and (
                is_verified or all(problem.is_solution(reduced, v) for v in guesses)
            ):
                basis = FactoredBasis(content, guesses)
                if all(degree <= bound for degree, bound in zip(basis.degrees(), degrees, strict=True)):
                    return basis
        raise UndecidedError(
            "no prime confirms the polynomial solutions; if the field is your own, run check_field on it"
        )

    def _stepper(self, problem: Problem, reduction: Reduction, attempt: int) -> Stepper:
        def build() -> Stepper:
            start = [self.sample(reduction.prime, attempt, -2 - index) for index in range(len(problem.ring.variables))]
            return Stepper(problem, Path(reduction, start))

        return problem.memo((self, attempt), build) if attempt < _KEPT_STEPPERS else build()


class _Shape(NamedTuple):
    """What one prime has shown of all solutions. Later primes only serve the lift, and look no further than this."""

    content: dict[Prime, int]
    degrees: tuple[int, ...]
    number: int


def _shape(
    content: dict[Prime, int], support: Sequence[tuple[int, Monomial]], number: int, bounds: tuple[int, ...]
) -> _Shape | None:
    """None if the content has lost degree modulo the prime, so that the solutions would pass their `bounds`."""
    degrees = tuple(map(max, zip(*(monomial for _, monomial in support), strict=True)))
    spent = (sum(e * prime.orbit.representative.degree(v) for prime, e in content.items()) for v in range(len(bounds)))
    fits = all(own + more <= bound for own, more, bound in zip(degrees, spent, bounds, strict=True))
    return _Shape(content, degrees, number) if fits else None


def _stepping_pays(problem: Problem, degree: int, attempt: int) -> bool:
    """Once the primes have cost about what the integers would. Those grow with the coefficients' degree."""
    ring = problem.ring
    if not ring.is_plain or ring.affine is None or ring.affine[0][0] != 1 or degree < _HIGH_DEGREE:
        return False
    growth = max(lead.degree() for lead in problem.leads) + 1
    return (attempt + 1) * _PRIMES_PER_STEPPING >= problem.dimension**2 * growth


def _stepped(problem: Problem, ratio: Ratio, degree: int) -> list[list[Element]]:
    assert problem.ring.affine is not None
    ((_, step),) = problem.ring.affine
    assert isinstance(step, Rational)
    return stepped_solutions(problem.twisted(ratio), problem.order, degree, step, problem.ring)


def _as_series(problem: Problem, ratio: Ratio, support: Sequence[tuple[int, Monomial]]) -> Element | None:
    """With several parameters, a solution of high degree is far too long for elimination and for substitution."""
    ring, degree = problem.ring, max(monomial[0] for _, monomial in support)
    is_long = ring.degree == 1 and degree ** len(ring.parameters) > _LONG_COEFFICIENT
    if not is_long or (problem.size, problem.order, len(ring.variables)) != (1, 2, 1):
        return None
    (equation,) = problem.twisted(ratio)
    operator = [equation.get(k, ring.zero) for k in range(3)]
    return terminating_series(operator, degree, problem.field.periodic_primes(ring))


def _coefficient_rows(
    entries: Sequence[dict[Monomial, int]], size: int, prime: int
) -> tuple[tuple[tuple[int, Monomial], ...], list[list[int]]]:
    """The (entry, monomial) pairs that occur, and the echelon basis in those coordinates."""
    pairs = {(index % size, monomial) for index, terms in enumerate(entries) for monomial in terms}
    # By entry, and within an entry by falling monomial.
    support = tuple(sorted(pairs, key=lambda pair: (-pair[0], pair[1]), reverse=True))
    rows = [[entries[start + j].get(monomial, 0) for j, monomial in support] for start in range(0, len(entries), size)]
    return support, row_reduce(rows, prime)


def _vectors(
    problem: Problem, support: Sequence[tuple[int, Monomial]], numbers: Sequence[Scalar]
) -> list[list[Element]]:
    """The polynomial vectors whose coefficients on `support` are listed, one vector after another."""
    vectors = []
    for start in range(0, len(numbers), len(support)):
        entries: list[dict[Monomial, Scalar]] = [{} for _ in range(problem.size)]
        for (entry, monomial), number in zip(support, numbers[start:], strict=False):
            entries[entry][monomial] = number
        vectors.append([problem.ring.from_terms(terms) for terms in entries])
    return vectors
