"""The laws of an expansion, a solver and a strategy, each on one problem with known solutions."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from itertools import product as grid
from typing import Any, NamedTuple

from hypframe.algebra import Element
from hypframe.algebra.linear.matrices import constant_dependencies
from hypframe.core.expansion import Exponent, LocalExpansion
from hypframe.core.monitor import Monitor
from hypframe.core.orbits import Orbit, Ratio, factored
from hypframe.core.problem import Problem
from hypframe.core.sieve import Sieve
from hypframe.core.solver import PolySolver
from hypframe.core.strategy import CandidateStrategy
from hypframe.solvers.ansatz import AnsatzSolver
from hypframe.solvers.parts import engine_for
from hypframe.solving.problems import exact_problem
from hypframe.solving.solutions import hypergeometric_solutions
from hypframe.testing.families import Case
from hypframe.testing.runs import LeftOut
from hypframe.testing.verdicts import law, require


class _Witness(NamedTuple):
    ratio: Ratio
    vector: Sequence[Element]
    text: str

    @property
    def degrees(self) -> tuple[int, ...]:
        return _degrees(self.vector)


def check_counts(name: str, parts: dict[str, Any], extensions: Sequence[bool], case: Case) -> None:
    """The whole engine, with these parts, finds as many solutions as there are."""
    for extension in extensions:
        expected = case.closure if extension else case.solutions
        with law(name, f"extension={extension}"):
            found = len(hypergeometric_solutions(case.problem, extension=extension, **parts))
        require(found == expected, name, f"{found} of {expected} solutions with extension={extension}")


def check_exponents(expansion: LocalExpansion, case: Case) -> None:
    problem, witnesses = _witnesses(case)
    with law("exponents", "the call of exponents"):
        exponents = expansion.exponents(problem, False)
    members = Counter(_check_fit(expansion, problem, exponents, witness) for witness in witnesses)
    for exponent, number in members.items():
        if exponent.multiplicity is not None and number > exponent.multiplicity:
            require(False, "multiplicity", f"{exponent} has {number} solutions")


def _check_fit(
    expansion: LocalExpansion, problem: Problem, exponents: Sequence[Exponent], witness: _Witness
) -> Exponent:
    ratio, ring = witness.ratio, problem.ring
    with law("exponents", witness.text):
        fits = [
            (e, fit) for e in exponents if (fit := expansion.fit(problem, e, Ratio(ring, ratio.factors))) is not None
        ]
        scales = [(e, fit, problem.field.eigenvector(ring(ratio.constant / fit.constant))) for e, fit in fits]
    matches = [(exponent, fit, scale) for exponent, fit, scale in scales if scale is not None]
    require(len(matches) == 1, "exponents", f"{len(matches)} classes, not one, fit {witness.text}")
    ((exponent, fit, scale),) = matches
    vector = [entry * scale for entry in witness.vector]
    with law("degree bound", witness.text):
        holds = _is_polynomial_within(problem, vector, fit.degrees)
        require(holds, "degree bound", f"{fit} leaves out {witness.text}")
    types = [ratio.local_types().get(orbit, 0) for orbit in problem.orbits]
    with law("constraints", witness.text):
        for weights, values, modulus in expansion.constraints(problem, exponent, problem.orbits):
            total = sum(weight * g for weight, g in zip(weights, types, strict=True))
            holds = any((total - value) % modulus == 0 if modulus else total == value for value in values)
            require(holds, "constraints", f"the local types {types} of {witness.text} break one")
    return exponent


def check_against_ansatz(solver: PolySolver, case: Case) -> None:
    """At degree bounds below, at and above the true degree, and with a constant that has no solution."""
    problem, witnesses = _witnesses(case)
    has_units = not all(map(problem.field.factor, problem.ring.generators))
    for witness, slack, scale in grid(witnesses, (-1, 0, 2), (1, 7)):
        ratio, degrees = witness.ratio.scaled(problem.ring(scale).unboxed()), _loosened(witness, slack)
        if has_units:  # the ansatz misses the solutions that need them
            least = int(scale == 1 and _within(problem, witness.degrees, degrees))
        else:
            least = len(AnsatzSolver().solve(problem, ratio, degrees))
        _check_basis(solver, problem, ratio, degrees, least)


def check_against_witnesses(solver: PolySolver, case: Case) -> None:
    """For problems on which the ansatz is slow. The first witness has the highest degree: loose for the last."""
    problem, witnesses = _witnesses(case)
    first, last = witnesses[0], witnesses[-1]
    calls = [(first.ratio, _loosened(first, -1)), (first.ratio, first.degrees)]
    if last.ratio.value != first.ratio.value and last.degrees != first.degrees:
        calls.append((last.ratio, first.degrees))
    for ratio, degrees in calls:
        least = sum(own.ratio.value == ratio.value and _within(problem, own.degrees, degrees) for own in witnesses)
        _check_basis(solver, problem, ratio, degrees, least)


def _check_basis(solver: PolySolver, problem: Problem, ratio: Ratio, degrees: tuple[int, ...], least: int) -> None:
    """Independent solutions within the bound are never too many."""
    example = f"the ratio {ratio.value} and degrees {degrees}"
    with law("soundness", example):
        vectors = [list(map(problem.ring, vector)) for vector in solver.solve(problem, ratio, degrees)]
        for vector in vectors:
            if not problem.is_solution(ratio, vector):
                require(False, "soundness", f"{vector} is no solution with {example}")
            if not _is_polynomial_within(problem, vector, degrees):
                require(False, "degree bound", f"{vector} is not within {example}")
    require(not constant_dependencies(vectors), "independence", f"the vectors are dependent with {example}")
    require(len(vectors) >= least, "completeness", f"{len(vectors)} of {least} solutions with {example}")


class _Unpruned(Monitor):
    prunes = False


def check_types(strategy: CandidateStrategy, case: Case) -> None:
    """Some candidate has the type of each solution.

    Constraints are optional, so the sieve may let all types pass. Then a small problem has thousands of candidates,
    and listing them costs far less than trying them.
    """
    problem, witnesses = _witnesses(case)
    missing = {_type_of(witness.ratio): witness for witness in witnesses}
    expansion, number = engine_for(problem.field).expansion, 0
    with law("completeness", "the call of candidates"):
        sieve = Sieve(problem, expansion, expansion.exponents(problem, False), _Unpruned())
        for number, candidate in enumerate(strategy.candidates(problem, sieve), 1):  # noqa: B007
            if missing.pop(_type_of(candidate.ratio), None) and not missing:
                return
    for witness in missing.values():
        require(False, "completeness", f"none of the {number} candidates has the type of {witness.text}")


def _type_of(ratio: Ratio) -> frozenset[tuple[Orbit, int]]:
    return frozenset(ratio.local_types().items())


def _witnesses(case: Case) -> tuple[Problem, list[_Witness]]:
    """The planted solutions, written in the problem's own primes."""
    problem, _ = exact_problem(case.problem)
    assert problem is not None
    witnesses = []
    for value, vector in case.witnesses:
        factors = {
            orbit.prime(steps): power
            for prime, power in factored(problem.field, value).factors.items()
            for orbit in problem.orbits
            if (steps := problem.field.distance(orbit.representative, prime.value)) is not None
        }
        unit = value / Ratio(problem.ring, factors).value
        if not unit.is_constant() and problem.field.factor(unit.numerator * unit.denominator):
            raise LeftOut("the ratio of a witness has primes in no singular orbit; move them into its vector")
        ratio = Ratio(problem.ring, factors, unit.unboxed())
        witnesses.append(_Witness(ratio, vector, f"the solution hyp({value})·{vector}"))
    return problem, witnesses


def _degrees(vector: Sequence[Element]) -> tuple[int, ...]:
    return tuple(map(max, zip(*(entry.degrees() for entry in vector), strict=True)))


def _loosened(witness: _Witness, slack: int) -> tuple[int, ...]:
    return tuple(max(degree + slack, 0) for degree in witness.degrees)


def _is_polynomial_within(problem: Problem, vector: Sequence[Element], bounds: Sequence[int]) -> bool:
    has_pole = any(problem.field.factor(entry.denominator) for entry in vector)
    return not has_pole and _within(problem, _degrees(vector), bounds)


def _within(problem: Problem, degrees: Sequence[int], bounds: Sequence[int]) -> bool:
    """A variable that is a unit has no bound."""
    triples = zip(problem.ring.generators, degrees, bounds, strict=True)
    return all(degree <= bound or not problem.field.factor(v) for v, degree, bound in triples)
