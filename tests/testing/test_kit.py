"""The conformance kit passes what is right, and names the law that a broken part breaks."""

import pytest
from support import FIELDS, sliced

import hypframe as hf
from examples.affine_field import AffineField
from examples.custom_strategy import SimplestFirst
from hypframe import testing
from hypframe.fields import MultibasicExpansion, ShiftExpansion


@pytest.mark.parametrize("name", sliced(FIELDS, ["shift", "q=-2", "parabolic"]))
def test_built_in_fields_conform(name):
    report = testing.check_field(FIELDS[name], rounds=2, budget=None)
    assert report.passed and all(name.startswith("problems of sizes above") for name in report.left_out)


@pytest.mark.long
@pytest.mark.parametrize("field_", [AffineField(2, 1), AffineField("-3/2", 5)], ids=["2x+1", "-3x/2+5"])
def test_the_example_field_conforms_and_runs_under_all_versions(field_):
    testing.check_field(field_, rounds=2, budget=None)
    case = hf.families.planted(3, field_, seed=5)
    counts = [len(hf.hypergeometric_solutions(case.problem, version)) for version in ("I", "II", "III")]
    assert counts == [case.closure] * 3
    pair = hf.families.lclm(2, field_)
    assert set(hf.right_factors(pair.problem, 2)) == set(pair.factors)


@pytest.mark.long
@pytest.mark.parametrize("strategy", [SimplestFirst(), "I", "II+M2", "II+growth", "auto"])
def test_strategies_conform(strategy):
    assert not testing.check_strategy(strategy, rounds=2, budget=None).left_out


class OneWayDistance(hf.ShiftField):
    def distance(self, prime, other):
        steps = super().distance(prime, other)
        return steps and abs(steps)


class NoPeriodicPrimes(hf.QShiftField):
    def periodic_primes(self, ring):
        return ()


class NoEigenvectors(hf.QShiftField):
    def eigenvector(self, constant):
        return constant.ring.one if constant == 1 else None


class WrongInverse(hf.ShiftField):
    def inverse_substitution(self):
        return {"x": "x - 2"}


class NoMultiplicities(hf.ShiftField):
    def factor(self, polynomial):
        return [(prime, 1) for prime, _ in super().factor(polynomial)]


class Reflection(hf.ShiftField):
    def substitution(self):
        return {"x": "-x"}


class LowBound(ShiftExpansion):
    def fit(self, problem, exponent, ratio):
        fit = super().fit(problem, exponent, ratio)
        return fit and fit._replace(degrees=(fit.degrees[0] - 1,))


class FirstExponentOnly(ShiftExpansion):
    def exponents(self, problem, closure):
        return super().exponents(problem, closure)[:1]


class UnmergedClasses(MultibasicExpansion):
    def exponents(self, problem, closure):
        found = super().exponents(problem, closure)
        return found + [hf.Exponent(e.degrees, e.constant * 2) for e in found]


class SimpleExponents(ShiftExpansion):
    def exponents(self, problem, closure):
        return [hf.Exponent(e.degrees, e.constant, 1, e.index) for e in super().exponents(problem, closure)]


class FalseConstraint(ShiftExpansion):
    def constraints(self, problem, exponent, orbits):
        return [hf.Constraint([1] * len(orbits), [99])]


class NeverClosed(ShiftExpansion):
    def exponents(self, problem, closure):
        return super().exponents(problem, False)


def solver_that(change):
    class Changed(hf.PolySolver):
        def solve(self, problem, ratio, degrees):
            return change(lambda bound=degrees: hf.AnsatzSolver().solve(problem, ratio, bound), degrees)

    return Changed()


class OnlyPositiveTypes(hf.CandidateStrategy):
    def candidates(self, problem, sieve):
        found = hf.VersionIII().candidates(problem, sieve)
        return (candidate for candidate in found if min(candidate.ratio.local_types().values(), default=0) >= 0)


class RepresentativesWithoutDenominators(hf.CandidateStrategy):
    def candidates(self, problem, sieve):
        return (hf.Candidate(candidate.ratio) for candidate in hf.VersionII().candidates(problem, sieve))


@pytest.mark.parametrize(
    ("check", "arguments", "law"),
    [
        (testing.check_field, [OneWayDistance()], "distance"),
        (testing.check_field, [NoPeriodicPrimes("x", 2)], "periodic primes"),
        (testing.check_field, [Reflection()], "periodic primes"),
        (testing.check_field, [NoEigenvectors("x", 2)], "eigenvector"),
        (testing.check_field, [WrongInverse()], "automorphism"),
        (testing.check_field, [NoMultiplicities()], "factoring"),
        (testing.check_expansion, [LowBound()], "degree bound"),
        (testing.check_expansion, [FirstExponentOnly()], "exponents"),
        (testing.check_expansion, [UnmergedClasses(), hf.QShiftField("x", 2)], "exponents"),
        (testing.check_expansion, [SimpleExponents()], "multiplicity"),
        (testing.check_expansion, [FalseConstraint()], "constraints"),
        (testing.check_expansion, [NeverClosed()], "planted solutions"),
        (testing.check_solver, [solver_that(lambda solve, _: solve()[1:])], "completeness"),
        (testing.check_solver, [solver_that(lambda solve, _: solve() * 2)], "independence"),
        (testing.check_solver, [solver_that(lambda solve, _: [[e + 1 for e in v] for v in solve()])], "soundness"),
        (testing.check_solver, [solver_that(lambda solve, bound: solve((bound[0] + 1,)))], "degree bound"),
        (testing.check_solver, [solver_that(lambda *_: 1 / 0)], "soundness"),
        (testing.check_strategy, [OnlyPositiveTypes()], "completeness"),
        (testing.check_strategy, [RepresentativesWithoutDenominators()], "completeness"),
    ],
    ids=lambda value: type(value[0]).__name__ if isinstance(value, list) else "",
)
def test_broken_parts_are_caught(check, arguments, law):
    with pytest.raises(hf.ConformanceError, match=f"the law of {law} is broken: .*[0-9x]") as caught:
        check(*arguments)
    assert caught.value.law == law


def test_a_part_need_not_subclass_its_protocol():
    class Plain:
        def candidates(self, problem, sieve):
            return hf.VersionIII().candidates(problem, sieve)

        def exponents(self, problem, closure):
            return []

    assert len(hf.hypergeometric_solutions("a(n+1) = n*a(n)", Plain())) == 1
    with pytest.raises(hf.InputError, match="Plain lacks fit, constraints"):
        hf.hypergeometric_solutions("a(n+1) = n*a(n)", expansion=Plain())


def test_natural_slips_in_a_part_are_taken_or_named():
    class Yielding(hf.PolySolver):
        def solve(self, problem, ratio, degrees):
            yield [1]

    class Backwards(hf.ShiftField):
        def substitution(self):
            return {"x": "x - 1"}

    assert len(hf.hypergeometric_solutions("a(n+1) = 2*a(n)", solver=Yielding())) == 1
    with pytest.raises(hf.InputError, match="list of Cut objects"):
        hf.VersionII(cuts=[hf.ValuationGrowth])
    assert len(hf.hypergeometric_solutions(hf.Operator("S - x", Backwards()))) == 1
    with pytest.raises(hf.FieldError, match="needs its own"):
        hf.hypergeometric_solutions("S - x", field=hf.QShiftField("x", 2), expansion=hf.fields.ShiftExpansion)
