"""The four checks that users call, and which law each takes on which problems."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache, partial

from hypframe.base.arguments import integer_argument
from hypframe.base.errors import InputError
from hypframe.core.coordinates import ChangesVariable
from hypframe.core.expansion import LocalExpansion
from hypframe.core.field import DifferenceField
from hypframe.core.solver import PolySolver
from hypframe.core.strategy import CandidateStrategy
from hypframe.fields import ShiftField
from hypframe.solvers.parts import SolverLike, StrategyLike, engine_for, strategy_from
from hypframe.testing.extremes import LARGEST, Extremes, Sample, largest_size
from hypframe.testing.families import Case, many_orbits, planted, wide_dispersion
from hypframe.testing.field_laws import field_checks, lawful_ring
from hypframe.testing.formal_laws import check_formal_solutions, has_own_formal_solutions
from hypframe.testing.part_laws import (
    check_against_ansatz,
    check_against_witnesses,
    check_counts,
    check_exponents,
    check_types,
)
from hypframe.testing.runs import COUNTED, DIRECT, EXTREME, Check, LeftOut, Report, run_checks
from hypframe.testing.verdicts import law, on_problem

_BUDGET = 60
_BOTH = (False, True)


def check_field(
    field: DifferenceField,
    *,
    rounds: int = 6,
    seed: int = 0,
    cases: Sequence[Case] = (),
    budget: float | None = _BUDGET,
    progress: Callable[[str], object] | None = None,
) -> Report:
    """Check the field's own laws, its default expansion and solver, and Versions I to III over it.

    Args:
        field: The field.
        rounds: The number of planted problems for each law. Others, which are extreme in one respect each, join them.
        seed: It chooses the problems.
        cases: Problems of your own. With `witnesses`, those also test bounds and solvers directly.
        budget: Seconds for the whole run, or None for no limit. One check may take a sixth of them.
            If they do not suffice, a `BudgetWarning` lists what was left out.
        progress: Called with a line of text before each check. By default, a line goes to standard error
            every five seconds.

    Examples:
        >>> check_field(hf.MobiusField("x", "x/(x + 1)"), rounds=1).left_out
        {}
    """
    checks = list(field_checks(field, lawful_ring(field)))
    plan = _Plan(field, rounds, seed, cases)
    if isinstance(field, ChangesVariable):  # all parts are built in
        checks += _each("the solutions", COUNTED, [*plan.conjugate, *plan.own], _counted("planted solutions"))
    else:
        with law("exponents", "making the default parts"):
            engine = engine_for(field)
        checks += [*plan.of_expansion(engine.expansion), *plan.of_solver(engine.solver), *plan.beyond_reach()]
        for version in ("I", "II", "III"):
            counted = _counted("planted solutions", strategy=version)
            checks += _each(f"Version {version}", COUNTED, plan.planted(lambda _: 2), counted)
    return run_checks(checks, budget, progress)


def check_expansion(
    expansion: LocalExpansion,
    field: DifferenceField | None = None,
    *,
    rounds: int = 6,
    seed: int = 0,
    cases: Sequence[Case] = (),
    budget: float | None = _BUDGET,
    progress: Callable[[str], object] | None = None,
) -> Report:
    """Check that each planted solution has one exponent, whose fit, constraints and multiplicity admit it.

    The other arguments are those of `check_field`.

    Examples:
        >>> check_expansion(hf.fields.ShiftExpansion(precision=2), hf.ShiftField(), rounds=1).left_out
        {}
    """
    plan = _Plan(field, rounds, seed, cases)
    return run_checks([*plan.of_expansion(expansion), *plan.beyond_reach()], budget, progress)


def check_solver(
    solver: SolverLike,
    field: DifferenceField | None = None,
    *,
    rounds: int = 6,
    seed: int = 0,
    cases: Sequence[Case] = (),
    budget: float | None = _BUDGET,
    progress: Callable[[str], object] | None = None,
) -> Report:
    """Check a solver against the plain ansatz, at degree bounds below, at and above the true degree.

    The other arguments are those of `check_field`.

    Examples:
        >>> class Lazy(hf.PolySolver):
        ...     def solve(self, problem, ratio, degrees):
        ...         return []
        >>> check_solver(Lazy())  # doctest: +ELLIPSIS
        Traceback (most recent call last):
        hypframe.base.errors.ConformanceError: the law of completeness is broken: 0 of 1 solutions ...
    """
    plan = _Plan(field, rounds, seed, cases)
    chosen = engine_for(plan.field, solver=solver).solver
    return run_checks([*plan.of_solver(chosen), *plan.beyond_reach()], budget, progress)


def check_strategy(
    strategy: StrategyLike,
    field: DifferenceField | None = None,
    *,
    rounds: int = 6,
    seed: int = 0,
    cases: Sequence[Case] = (),
    budget: float | None = _BUDGET,
    progress: Callable[[str], object] | None = None,
) -> Report:
    """Check that the candidates reach all planted solutions, over the constants and over their closure.

    The other arguments are those of `check_field`.

    Examples:
        >>> check_strategy(hf.VersionIII(depth=2), rounds=1).left_out
        {}
    """
    plan = _Plan(field, rounds, seed, cases)
    return run_checks([*plan.of_strategy(strategy_from(strategy)), *plan.beyond_reach()], budget, progress)


class _Plan:
    """The problems of one run. Each is made once, when the first check needs it."""

    def __init__(self, field: DifferenceField | None, rounds: int, seed: int, cases: Sequence[Case]) -> None:
        if not all(isinstance(case, Case) for case in cases):
            raise InputError("each of the cases is a families.Case: a name, a problem, and its numbers of solutions")
        self.field = field = ShiftField() if field is None else field
        self._rounds, self._seed = integer_argument(rounds, "rounds", 0), seed
        self.own = [_given(case) for case in cases]
        self.conjugate = self.planted(lambda i: 2 + i % 2, algebraic=True)
        self._usual = [*self.own, *self.planted(lambda i: 2 + i % 3)]
        self._operators = [
            Sample(name, 0, name, cache(partial(family, size, field, seed)))
            for name, family, size in (("many_orbits(2)", many_orbits, 2), ("wide_dispersion(5)", wide_dispersion, 5))
        ]
        extremes = Extremes(field, seed)
        self._extremes, self._algebraic = list(extremes.with_witnesses()), list(extremes.over_extensions())

    def planted(self, dimension: Callable[[int], int], algebraic: bool = False) -> list[Sample]:
        samples = []
        for i in range(self._rounds):
            size, seed = dimension(i), self._seed + i
            name = f"planted({size}, seed={seed}{', algebraic=True' * algebraic})"
            samples.append(
                Sample(f"planted {size}", i // 3, name, cache(partial(planted, size, self.field, seed, algebraic)))
            )
        return samples

    def in_other_coordinates(self, name: str, **parts: object) -> Iterator[Check]:
        """The parts see each problem only after the change of variables, so they are judged by the solutions."""
        counted = _counted(name, _BOTH, **parts)
        yield from _each("the solutions", COUNTED, [*self._usual, *self.conjugate], counted)
        yield from _each("the solutions", EXTREME, self._extremes, _counted(name, (False,), **parts))

    def of_expansion(self, expansion: LocalExpansion) -> Iterator[Check]:
        if isinstance(self.field, ChangesVariable):
            yield from self.in_other_coordinates("planted solutions", expansion=expansion)
            return
        direct, counted = partial(check_exponents, expansion), _counted("planted solutions", expansion=expansion)
        yield from _each("the exponents", DIRECT, self._usual, direct)
        yield from _each("the exponents", EXTREME, self._extremes, direct)
        yield from _each("the solutions", COUNTED, [*self._usual, *self.conjugate, *self._operators], counted)
        yield from _each("the solutions", EXTREME, self._algebraic, counted)
        if has_own_formal_solutions(expansion):
            cases = [*self._usual, *self.conjugate, *self._operators]
            yield from _each("the formal solutions", COUNTED, cases, partial(check_formal_solutions, expansion))

    def of_solver(self, solver: PolySolver) -> Iterator[Check]:
        if isinstance(self.field, ChangesVariable):
            yield from self.in_other_coordinates("completeness", solver=solver)
            return
        yield from _each("the solver", DIRECT, self._usual, partial(check_against_ansatz, solver))
        yield from _each("the solver", EXTREME, self._extremes, partial(check_against_witnesses, solver))
        yield from _each("the solver", EXTREME, self._algebraic, _counted("completeness", solver=solver))

    def of_strategy(self, strategy: CandidateStrategy) -> Iterator[Check]:
        counted = _counted("completeness", strategy=strategy)
        yield from _each("the strategy", COUNTED, [*self._usual, *self.conjugate, *self._operators], counted)
        yield from _each("the strategy", EXTREME, self._algebraic, counted)
        if largest_size(self.field) == LARGEST:  # a cut has the most room for error in a large system
            yield from _each("the strategy", EXTREME, self.planted(lambda i: 5 + i % 3), counted)
        yield from _each("the strategy", EXTREME, self._extremes, _counted("completeness", (False,), strategy=strategy))
        if not isinstance(self.field, ChangesVariable):  # its orbits belong to the other coordinate
            crowded = (sample for sample in self._extremes if sample.kind.endswith("orbits"))
            yield from _each("the list of candidates", EXTREME, crowded, partial(check_types, strategy))

    def beyond_reach(self) -> Iterator[Check]:
        def refuse() -> None:
            raise LeftOut("they are too costly in this field")

        if (largest := largest_size(self.field)) < LARGEST:
            yield Check(DIRECT, "", f"problems of sizes above {largest}", refuse)


def _given(case: Case) -> Sample:
    return Sample(case.name, 0, f"the case {case.name!r}", lambda: case)


def _counted(name: str, extensions: Sequence[bool] = _BOTH, **parts: object) -> Callable[[Case], None]:
    return partial(check_counts, name, parts, extensions)


def _each(subject: str, cost: int, samples: Iterable[Sample], check: Callable[[Case], None]) -> Iterator[Check]:
    def run(sample: Sample) -> None:
        # The field's own methods make the problem and its orbits.
        with law("planted solutions", sample.name):
            case = sample.case()
        with on_problem(case), law("planted solutions", "its orbits"):
            check(case)

    for sample in samples:
        yield Check(
            cost + sample.place, f"{subject}, {sample.kind}", f"{subject}, on {sample.name}", partial(run, sample)
        )
