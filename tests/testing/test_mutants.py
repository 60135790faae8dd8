"""A zoo of parts that are wrong only beyond some size. The kit must catch each at its defaults."""

from dataclasses import replace

import pytest
from support import sliced

import hypframe as hf
from hypframe import testing
from hypframe.solving.problems import exact_problem
from hypframe.testing.part_laws import check_exponents


class LowBound(hf.fields.ShiftExpansion):
    def fit(self, problem, exponent, ratio):
        fit = super().fit(problem, exponent, ratio)
        return fit._replace(degrees=(fit.degrees[0] - 1,)) if fit and fit.degrees[0] > 60 else fit


class ShortSighted(hf.ShiftField):
    def distance(self, prime, other):
        steps = super().distance(prime, other)
        return steps if steps is None or steps > -60 else None


class BlindToCubics(hf.ShiftField):
    def distance(self, prime, other):
        return super().distance(prime, other) if prime.degree() < 3 or prime == other else None


def dropping(is_dropped):
    class Dropping(hf.CandidateStrategy):
        def candidates(self, problem, sieve):
            for candidate in hf.VersionIII().candidates(problem, sieve):
                if not any(is_dropped(orbit, power) for orbit, power in candidate.ratio.local_types().items()):
                    yield candidate

    return Dropping()


class OneShort(hf.PolySolver):
    def solve(self, problem, ratio, degrees):
        return hf.ModularSolver().solve(problem, ratio, tuple(d - (d > 40) for d in degrees))


ZOO = {
    "degree bound": lambda seed: testing.check_expansion(LowBound(), seed=seed),
    "distance": lambda seed: testing.check_field(ShortSighted(), seed=seed),
    "distance of cubics": lambda seed: testing.check_field(BlindToCubics(), seed=seed),
    "large local types": lambda seed: testing.check_strategy(dropping(lambda _, power: power < -9), seed=seed),
    "cubic primes": lambda seed: testing.check_strategy(
        dropping(lambda orbit, _: orbit.representative.degree() == 3), seed=seed
    ),
    "solver": lambda seed: testing.check_solver(OneShort(), seed=seed),
}


@pytest.mark.parametrize("seed", sliced(range(2), [0]))
@pytest.mark.parametrize("mutant", ZOO)
def test_the_kit_catches(mutant, seed):
    with pytest.raises(hf.ConformanceError):
        ZOO[mutant](seed)


LOSSES = {
    "the second solution of an operator": lambda problem, position, *_: problem.size == 1 and position,
    "the second solution with a parameter": lambda problem, position, *_: problem.ring.parameters and position,
    "a high degree in an operator": lambda problem, _, degree, __: problem.size == 1 and degree > 10,
    "a degree far below the bound": lambda _, __, degree, bound: bound - degree > 20,
}


@pytest.mark.parametrize("loss", sliced(LOSSES, ["the second solution of an operator"]))
def test_the_kit_catches_a_solver_that_loses(loss):
    class Losing(hf.PolySolver):
        def solve(self, problem, ratio, degrees):
            basis = enumerate(hf.ModularSolver().solve(problem, ratio, degrees))
            return [v for i, v in basis if not LOSSES[loss](problem, i, max(e.degree() for e in v), degrees[0])]

    with pytest.raises(hf.ConformanceError, match="completeness"):
        testing.check_solver(Losing(), rounds=0)


@pytest.mark.parametrize("is_missed", [lambda terms: (1, 1) in terms, lambda terms: (0, 0) not in terms])
def test_the_kit_tries_primes_in_all_variables(is_missed):
    class Missing(hf.MultibasicField):
        def distance(self, prime, other):
            steps = super().distance(prime, other)
            return None if steps and is_missed(prime.terms()) else steps

    with pytest.raises(hf.ConformanceError, match="distance"):
        testing.check_field(Missing({"y": 2, "z": 3}))


@pytest.mark.long
@pytest.mark.parametrize("least", [1, 4])
def test_the_kit_tries_high_degrees_in_both_variables(least):
    class Capped(hf.fields.MultibasicExpansion):
        def fit(self, problem, exponent, ratio):
            fit = super().fit(problem, exponent, ratio)
            is_high = fit and fit.degrees[0] >= least and fit.degrees[1] > 3
            return fit._replace(degrees=(fit.degrees[0], 3)) if is_high else fit

    with pytest.raises(hf.ConformanceError, match="degree bound"):
        testing.check_expansion(Capped(), hf.MultibasicField({"y": 2}, "x"), rounds=0)


def test_own_cases_join_the_check():
    fussy = dropping(lambda orbit, _: orbit.representative.coefficients()[0] == 1234)
    with pytest.raises(hf.ConformanceError, match="x - 1234"):
        testing.check_strategy(fussy, rounds=1, cases=[hf.families.Case("mine", hf.Operator("S - x - 1234"), 1, 1)])


def test_a_witness_may_hold_a_periodic_prime():
    field = hf.QShiftField("x", 2)
    operator = hf.Operator("S - 10", field)
    ring = exact_problem(operator)[0].ring
    mine = hf.families.Case("mine", operator, 1, 1, witnesses=((ring(5), list(ring.generators)),))
    check_exponents(field.expansion(), mine)
    with pytest.raises(hf.ConformanceError, match="degree bound"):
        check_exponents(field.expansion(), replace(mine, witnesses=((ring(5), [ring.generators[0] ** 2]),)))


def field_with(substitution, inverse=None):
    class Unlawful(hf.ShiftField):
        def substitution(self):
            return substitution

        def inverse_substitution(self):
            return inverse

    return Unlawful()


@pytest.mark.parametrize(
    ("substitution", "inverse", "cause"),
    [
        ({"x": "x^2"}, None, "no inverse"),
        ({"x": "x^2"}, {"x": "x"}, "undo"),
        ({"x": "-x"}, None, "fixes x"),
        ({"x": "1 - x"}, None, "fixes x"),
        ({"x": "x + 1", "t": "(x + 1)*t"}, {"x": "x - 1", "t": "t/x"}, "TowerField"),
        ({"x": "x + 1", "y": "y + 2"}, None, "translates both"),
        ({"x": "2*x", "y": "4*y"}, None, "dependent"),
        ({"x": "2*x + 1"}, None, "periodic_primes"),
        ({"x": "y", "y": "x + y"}, None, r"fixes x\^4"),
        ({"x": "y", "y": "5*y - 6*x"}, None, "periodic_primes"),
    ],
)
def test_an_unlawful_field_fails_at_once(substitution, inverse, cause):
    with pytest.raises(hf.FieldError, match=cause):
        hf.Operator("S - 2", field_with(substitution, inverse))


def searching_field(substitution, inverse):
    """It passes the cheap laws that are checked at first use."""

    class Searching(type(field_with(substitution, inverse))):
        def distance(self, prime, other):
            return next((k for k in range(-5, 6) if (prime.shift(k) / other).is_constant()), None)

    return Searching()


@pytest.mark.parametrize(
    ("images", "inverses", "law", "cause"),
    [
        (["y", "x + y"], ["y - x", "x"], "constants", r"fixes x\^4 \+ 2\*x\^3\*y"),
        (["y", "3*y - 3*x"], ["x - y/3", "x"], "constants", "fixes"),  # the eigenvalues differ by a sixth root of 1
        (["x + 1", "y + x^2"], ["x - 1", "y - (x - 1)^2"], "constants", "fixes"),
        (["2*x", "4*y + x"], ["x/2", "y/4 - x/8"], "constants", "fixes"),
        (["y", "5*y - 6*x"], ["(5*x - y)/6", "x"], "periodic primes", "τ"),
    ],
)
def test_a_map_that_mixes_its_variables(images, inverses, law, cause):
    field = searching_field(*(dict(zip("xy", own, strict=True)) for own in (images, inverses)))
    with pytest.raises(hf.ConformanceError, match=cause) as caught:
        testing.check_field(field)
    assert caught.value.law == law


def test_a_fixed_polynomial_of_a_high_degree():
    class Declared(type(searching_field({"x": "2*x", "y": "512*y + x^2"}, {"x": "x/2", "y": "y/512 - x^2/2048"}))):
        def is_periodic(self, prime):
            return (prime.shift() / prime).is_constant()

    with pytest.raises(hf.ConformanceError, match=r"fixes .*\(x\)\^-?9"):
        testing.check_field(Declared())
