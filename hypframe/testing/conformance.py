"""The laws of the four protocols, sampled on planted problems."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from itertools import product as grid
from typing import Any, NamedTuple

from hypframe.algebra import Element
from hypframe.algebra.linear.matrices import constant_dependencies
from hypframe.algebra.polynomials.fractions import product
from hypframe.base.errors import ConformanceError, FieldError, InputError
from hypframe.core.coordinates import ChangesVariable
from hypframe.core.expansion import Exponent, LocalExpansion
from hypframe.core.field import DifferenceField
from hypframe.core.orbits import Ratio, factored, prime_image
from hypframe.core.problem import Problem, term_count
from hypframe.reading.context import field_ring
from hypframe.solvers.ansatz import AnsatzSolver
from hypframe.solvers.parts import SolverLike, StrategyLike, engine_for, solver_from, strategy_from
from hypframe.solving.problems import exact_problem
from hypframe.solving.solutions import hypergeometric_solutions
from hypframe.testing.extremes import extreme_cases, irreducible
from hypframe.testing.families import Case, many_orbits, planted, wide_dispersion

_STEPS = (0, *(sign * size for size in (1, 2, 3, 7, 12, 25, 50, 101) for sign in (1, -1)))
_LONGEST_SHOWN = 60  # terms
_PRIME_DEGREES = (3, 5, 11)


def check_field(field: DifferenceField, *, rounds: int = 6, seed: int = 0, cases: Sequence[Case] = ()) -> None:
    """Check the field's own laws, its default expansion and solver, and Versions I to III over it.

    Each check has `rounds` planted problems, and others whose degrees, distances and multiplicities go up to about
    100. Your own `cases` join them; with `witnesses`, those also test bounds and solvers directly.

    Examples:
        >>> check_field(hf.QShiftField("x", 2), rounds=1)
    """
    with _law("automorphism", "building the ring"):
        ring = field_ring(field)
        for v in ring.generators:
            _require(v.shift().shift(-1) == v == v.shift(-1).shift(), "automorphism", f"τ⁻¹ does not undo τ at {v}")
    if isinstance(field, ChangesVariable):  # making its ring has checked the coordinate, and the rest is built in
        _check_counts(
            [*(planted(2, field, seed + i, algebraic=True) for i in range(rounds)), *cases], "planted solutions"
        )
        return
    linear = [v * a + b for v in ring.generators for a, b in ((1, 0), (1, 1), (1, -2), (2, 1), (3, 5))]
    fixed = [v + b / (a - 1) for v, (a, b) in zip(ring.generators, ring.affine or (), strict=False) if a != 1]
    primes = [*linear, *fixed, *(v * v + 3 for v in ring.generators), sum(ring.generators, ring(7))]
    primes = [prime for prime in primes if field.factor(prime)]  # in a tower the others are units
    for prime in primes:
        _check_periodicity(field, prime)
    for prime, other in grid(primes, repeat=2):
        _check_distance(field, prime, other)
        _check_factoring(field, prime * prime * other)
    degrees = _PRIME_DEGREES if ring.affine else _PRIME_DEGREES[:1]
    for prime in (irreducible(v, degree) for v in ring.generators if field.factor(v) for degree in degrees):
        _check_distance(field, prime, prime)
        _check_factoring(field, prime * prime * prime_image(prime, 3))
    with _law("eigenvector", "the constants 1 and 7/11"):
        _require(field.eigenvector(ring.one), "eigenvector", "τ(1) = 1·1, but eigenvector(1) is None")
        found = field.eigenvector(constant := ring(7) / 11)
        _require(found is None or found.shift() == found * constant, "eigenvector", f"τ({found}) is not 7/11 times it")
    check_expansion(field.expansion(), field, rounds=rounds, seed=seed, cases=cases)
    check_solver(field.solver() or "modular", field, rounds=rounds, seed=seed, cases=cases)
    for version in ("I", "II", "III"):
        _check_counts([planted(2, field, seed + i) for i in range(rounds)], "planted solutions", strategy=version)


def check_expansion(
    expansion: LocalExpansion,
    field: DifferenceField | None = None,
    *,
    rounds: int = 6,
    seed: int = 0,
    cases: Sequence[Case] = (),
) -> None:
    """Check that each planted solution has one exponent, whose fit, constraints and multiplicity admit it.

    Examples:
        >>> check_expansion(hf.fields.ShiftExpansion(precision=2), hf.ShiftField(), rounds=1)
    """
    cases, extremes = _cases(field, rounds, seed, cases), list(extreme_cases(field, seed))
    for case in (case for case in (*cases, *extremes) if case.witnesses):
        problem, witnesses = _witnesses(case)
        with _law("exponents", case):
            exponents = expansion.exponents(problem, False)
        members = Counter(_check_fit(expansion, problem, exponents, witness) for witness in witnesses)
        for exponent, number in members.items():
            limit = exponent.multiplicity
            if limit is not None and number > limit:
                _require(False, "multiplicity", f"{exponent} has {number} solutions of {_shown(case)}")
    conjugate = [planted(3, field, seed + i, algebraic=True) for i in range(rounds)]
    operators = [many_orbits(2, field, seed), wide_dispersion(5, field, seed)]
    _check_counts([*cases, *conjugate, *operators], "planted solutions", expansion=expansion)


def check_solver(
    solver: SolverLike,
    field: DifferenceField | None = None,
    *,
    rounds: int = 6,
    seed: int = 0,
    cases: Sequence[Case] = (),
) -> None:
    """Check a solver against the plain ansatz, at degree bounds below, at and above the true degree.

    Examples:
        >>> class Lazy(hf.PolySolver):
        ...     def solve(self, problem, ratio, degrees):
        ...         return []
        >>> check_solver(Lazy())  # doctest: +ELLIPSIS
        Traceback (most recent call last):
        hypframe.base.errors.ConformanceError: the law of completeness is broken: 0 of 1 solutions ...
    """
    solver = solver_from(solver) if field is None else engine_for(field, solver=solver).solver
    usual = _cases(field, rounds, seed, cases)
    for case in (case for case in (*usual, *extreme_cases(field, seed)) if case.witnesses):
        problem, witnesses = _witnesses(case)
        shown = _shown(case)
        is_usual = any(case is other for other in usual)
        for witness, slack, scale in (
            grid(witnesses, (-1, 0, 2), (1, 7)) if is_usual else grid(witnesses[:1], (-1, 0), (1,))
        ):
            ratio, degrees = (
                witness.ratio.scaled(problem.ring(scale).unboxed()),
                tuple(max(d + slack, 0) for d in witness.degrees),
            )
            example = f"the ratio {ratio.value} and degrees {degrees} in {shown}"
            with _law("soundness", example):
                vectors = [list(map(problem.ring, vector)) for vector in solver.solve(problem, ratio, degrees)]
                for vector in vectors:
                    _require(problem.is_solution(ratio, vector), "soundness", f"{vector} is no solution for {example}")
                    is_polynomial = not any(problem.field.factor(entry.denominator) for entry in vector)
                    is_within = is_polynomial and _within(problem, _degrees(vector), degrees)
                    _require(is_within, "degree bound", f"{vector} is not within {example}")
            _require(not constant_dependencies(vectors), "independence", f"the vectors are dependent for {example}")
            if is_usual and not all(map(problem.field.factor, problem.ring.generators)):
                # The ansatz misses the solutions that need units.
                expected = max(len(vectors), int(scale == 1 and _within(problem, witness.degrees, degrees)))
            elif is_usual:
                expected = len(AnsatzSolver().solve(problem, ratio, degrees))
            else:  # an extreme case has one solution of each type
                expected = int(_within(problem, witness.degrees, degrees))
            _require(len(vectors) == expected, "completeness", f"{len(vectors)} of {expected} solutions for {example}")


def check_strategy(
    strategy: StrategyLike,
    field: DifferenceField | None = None,
    *,
    rounds: int = 6,
    seed: int = 0,
    cases: Sequence[Case] = (),
) -> None:
    """Check that the candidates reach all planted solutions, over the constants and over their closure.

    Examples:
        >>> check_strategy(hf.VersionII(cuts=[hf.ValuationGrowth()]), rounds=1)
    """
    cases = [*_cases(field, rounds, seed, cases), *(planted(2, field, seed + i, algebraic=True) for i in range(rounds))]
    cases = [*cases, many_orbits(2, field, seed), wide_dispersion(5, field, seed)]
    _check_counts(cases, "completeness", strategy=strategy_from(strategy))
    _check_counts(list(extreme_cases(field, seed)), "completeness", (False,), strategy=strategy_from(strategy))


class _Witness(NamedTuple):
    ratio: Ratio
    degrees: tuple[int, ...]
    text: str


def _require(holds: object, law: str, example: str) -> None:
    if not holds:
        raise ConformanceError(f"the law of {law} is broken: {example}", law)


@contextmanager
def _law(law: str, example: object) -> Iterator[None]:
    """An exception in the user's code breaks the law under test."""
    try:
        yield
    except ConformanceError:
        raise
    except Exception as error:
        if isinstance(error, FieldError) and (own := vars(error).get("law")):
            raise ConformanceError(f"the law of {own} is broken: {error}", own) from error
        shown = _shown(example) if isinstance(example, Case) else example
        raise ConformanceError(f"the law of {law} is broken: {error!r} at {shown}", law) from error


def _shown(case: Case) -> str:
    """A long problem goes by its name."""
    problem, _ = exact_problem(case.problem)
    return f"the case {case.name!r}" if problem and term_count(problem) > _LONGEST_SHOWN else str(case.problem)


def _is_multiple(field: DifferenceField, left: Element, right: Element) -> bool:
    """By a unit."""
    quotient = left / right
    return quotient.is_constant() or (
        quotient.ring.affine is None and not field.factor(quotient.numerator * quotient.denominator)
    )


def _check_periodicity(field: DifferenceField, prime: Element) -> None:
    with _law("periodic primes", prime):
        period = next((k for k in range(1, 13) if _is_multiple(field, prime.shift(k), prime)), None)
        _require(
            period in (None, 1), "periodic primes", f"{prime} returns after {period} steps, but τ does not scale it"
        )
        _require(field.is_periodic(prime) == (period == 1), "periodic primes", f"τ({prime}) = {prime.shift()}")
    for power in (1, -2) if period else ():
        constant = (prime.shift() / prime) ** power
        _require(constant != 1, "constants", f"τ fixes {prime}, which is no constant")
        with _law("eigenvector", constant):
            found = field.eigenvector(constant)
            _require(
                found and _is_multiple(field, found, prime**power),
                "eigenvector",
                f"{constant} belongs to ({prime})^{power}, not {found}",
            )


def _check_distance(field: DifferenceField, prime: Element, other: Element) -> None:
    with _law("distance", (prime, other)):
        steps = field.distance(prime, other)
        holds = steps is None or _is_multiple(field, prime.shift(steps), other)
        _require(holds, "distance", f"τ^{steps}({prime}) is no multiple of {other}")
        for steps in _STEPS[: None if prime.ring.affine else 9] if prime is other else ():
            expected, image = 0 if field.is_periodic(prime) else steps, prime_image(prime, steps) * -3
            found = field.distance(prime, image)
            _require(found == expected, "distance", f"from {prime} to {image} it is {expected}, not {found}")


def _check_factoring(field: DifferenceField, polynomial: Element) -> None:
    with _law("factoring", polynomial):
        factors = field.factor(polynomial)
        whole = product((prime**power for prime, power in factors), polynomial.ring)
        holds = _is_multiple(field, whole, polynomial) and sum(power for _, power in factors) >= 3
        _require(holds, "factoring", f"{factors} is not the factorisation of {polynomial}")


def _check_fit(
    expansion: LocalExpansion, problem: Problem, exponents: Sequence[Exponent], witness: _Witness
) -> Exponent:
    ratio, ring = witness.ratio, problem.ring
    with _law("exponents", witness.text):
        fits = [
            (e, fit) for e in exponents if (fit := expansion.fit(problem, e, Ratio(ring, ratio.factors))) is not None
        ]
        scales = [(e, fit, problem.field.eigenvector(ring(ratio.constant / fit.constant))) for e, fit in fits]
    matches = [(exponent, fit, scale) for exponent, fit, scale in scales if scale is not None]
    _require(len(matches) == 1, "exponents", f"{len(matches)} classes, not one, fit {witness.text}")
    ((exponent, fit, scale),) = matches
    needed = [degree + scale.degree(index) for index, degree in enumerate(witness.degrees)]
    _require(
        not problem.field.factor(scale.denominator) and _within(problem, needed, fit.degrees),
        "degree bound",
        f"{fit} leaves out {witness.text}",
    )
    types = [ratio.local_types().get(orbit, 0) for orbit in problem.orbits]
    with _law("constraints", witness.text):
        for weights, values, modulus in expansion.constraints(problem, exponent, problem.orbits):
            total = sum(weight * g for weight, g in zip(weights, types, strict=True))
            holds = any((total - value) % modulus == 0 if modulus else total == value for value in values)
            _require(holds, "constraints", f"the local types {types} of {witness.text} break one")
    return exponent


def _cases(field: DifferenceField | None, rounds: int, seed: int, own: Sequence[Case]) -> list[Case]:
    if not all(isinstance(case, Case) for case in own):
        raise InputError("each of the cases is a families.Case: a name, a problem, and its numbers of solutions")
    return [*(planted(2 + i % 3, field, seed + i) for i in range(rounds)), *own]


def _witnesses(case: Case) -> tuple[Problem, list[_Witness]]:
    """The planted solutions, written in the problem's own primes. Their vectors are primitive."""
    problem, _ = exact_problem(case.problem)
    assert problem is not None
    distance: Callable[[Element, Element], int | None] = problem.field.distance
    witnesses = []
    for value, vector in case.witnesses:
        factors = {
            orbit.prime(steps): power
            for prime, power in factored(problem.field, value).factors.items()
            for orbit in problem.orbits
            if (steps := distance(orbit.representative, prime.value)) is not None
        }
        ratio = Ratio(problem.ring, factors, (value / Ratio(problem.ring, factors).value).unboxed())
        witnesses.append(_Witness(ratio, _degrees(vector), f"the solution hyp({value})·{vector} of {_shown(case)}"))
    return problem, witnesses


def _degrees(vector: Sequence[Element]) -> tuple[int, ...]:
    return tuple(map(max, zip(*(entry.degrees() for entry in vector), strict=True)))


def _within(problem: Problem, degrees: Sequence[int], bounds: Sequence[int]) -> bool:
    """A variable that is a unit has no bound."""
    triples = zip(problem.ring.generators, degrees, bounds, strict=True)
    return all(degree <= bound or not problem.field.factor(v) for v, degree, bound in triples)


def _check_counts(cases: Sequence[Case], law: str, extensions: Sequence[bool] = (False, True), **parts: Any) -> None:
    for case, extension in grid(cases, extensions):
        expected = case.closure if extension else case.solutions
        with _law(law, case):
            found = len(hypergeometric_solutions(case.problem, extension=extension, **parts))
            if found != expected:
                _require(False, law, f"{found} of {expected} solutions with extension={extension} for {_shown(case)}")
