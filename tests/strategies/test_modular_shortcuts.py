"""Each shortcut modulo p against the exact path, also at primes that are chosen to be bad."""

from contextlib import suppress

import pytest
from support import FIELDS, sliced

import hypframe as hf
from hypframe import Operator, families
from hypframe.algebra.modular.reductions import Unlucky, reductions
from hypframe.operators.factors.exterior import ExteriorPower
from hypframe.solving.problems import exact_problem
from hypframe.strategies.growth import growth_bounds
from hypframe.strategies.modular_growth import exponents_modulo, modular_types
from hypframe.strategies.p_curvature import possibly_split

ONE_VARIABLE = ["shift", "q=2", "q=1/3", "q=-2", "q"]
TINY_PRIMES = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43]


@pytest.mark.parametrize("name", ONE_VARIABLE)
def test_modular_growth_equals_the_exact_one(name):
    cases = [families.many_orbits(2, FIELDS[name])]
    cases += [families.apparent_singularity(4, FIELDS[name])] if name != "q" else []
    cases += [families.planted(3, FIELDS[name], seed, algebraic=True) for seed in range(4)]
    compared = 0
    for problem in (exact_problem(case.problem)[0] for case in cases):
        for orbit in problem.orbits:
            if (types := modular_types(problem, orbit)) is not None:
                assert types == growth_bounds(problem, orbit).types
                compared += 1
    assert compared > 3


@pytest.mark.parametrize("name", ONE_VARIABLE)
def test_no_prime_loses_the_local_type_of_a_solution(name):
    used = 0
    for seed in range(6):
        case = families.planted(3, FIELDS[name], seed)
        problem, _ = exact_problem(case.problem)
        for reduction in reductions(problem.ring, TINY_PRIMES):
            for orbit in (orbit for orbit in problem.orbits if not orbit.periodic):
                with suppress(Unlucky):
                    exponents, used = exponents_modulo(problem, orbit, reduction), used + 1
                    for ratio, _ in case.witnesses:
                        local_type = sum(hf.algebra.valuation(ratio, orbit.prime(k).value) for k in range(-8, 20))
                        assert exponents[0] <= local_type <= exponents[-1]
    assert used


def test_a_singularity_that_another_cancels_modulo_p_is_not_trusted():
    problem, _ = exact_problem(Operator("(x^2 + 1)*S - (x^2 + 8)"))
    with pytest.raises(Unlucky):
        exponents_modulo(problem, problem.orbits[0], next(reductions(problem.ring, [7])))


@pytest.mark.parametrize("name", ["shift", "q=2", "q"])
def test_an_apparent_singularity_costs_no_exact_growth(name, monkeypatch):
    case = families.apparent_singularity(24, FIELDS[name])
    monkeypatch.setattr("hypframe.strategies.growth._Cleared", None)
    assert len(hf.hypergeometric_solutions(case.problem)) == case.closure


@pytest.mark.parametrize("name", ONE_VARIABLE[1:])
def test_the_curvature_of_a_q_shift_constructs_the_types(name):
    case = families.many_orbits(8, FIELDS[name])
    found = hf.hypergeometric_solutions(case.problem)
    assert (len(found), found.statistics.generated < 20) == (2, True)


@pytest.mark.parametrize("base", sliced(["1 + sqrt(2)", "2 + sqrt(-1)", "2^(1/3)", "sqrt(2)*q"], ["2 + sqrt(-1)"]))
def test_an_irrational_base_has_a_curvature(base):
    found = hf.hypergeometric_solutions(families.many_orbits(6, hf.QShiftField("x", base)).problem)
    assert (len(found), found.statistics.generated < 100) == (2, True)


@pytest.mark.parametrize("name", ONE_VARIABLE[1:])
@pytest.mark.parametrize("seed", range(3))
def test_bad_primes_for_the_curvature_of_a_q_shift(name, seed):
    strategy = hf.VersionIII(cuts=[hf.PCurvature(tuple(TINY_PRIMES))])
    for case in (families.planted(3, FIELDS[name], seed, algebraic=True), families.many_orbits(2, FIELDS[name], seed)):
        assert hf.hypergeometric_solutions(case.problem, strategy).same_space(
            hf.hypergeometric_solutions(case.problem, "III")
        )


def test_a_field_names_the_places_of_its_curvature():
    asked = []

    class Choosy(hf.QShiftField):
        def curvature_places(self, ring, primes):
            asked.append(len(primes))
            return [hf.CurvaturePlace(2), hf.CurvaturePlace(8191)]

    found = hf.hypergeometric_solutions(families.many_orbits(4, Choosy("x", 2)).problem, "III+pcurvature")
    assert (len(found), found.statistics.generated < 10, bool(asked)) == (2, True, True)


@pytest.mark.parametrize("name", ["shift", "q=2"])
def test_the_curvature_keeps_the_singularity_that_splits(name):
    split = Operator("(x - sqrt(3))*S - x - sqrt(3)", FIELDS[name]).lclm("(x + sqrt(3))*S - x + sqrt(3)")
    twisted = split * "(x^2 + 1)*(x^2 + 7)" * Operator("(x^2 + 5)*(x^2 + 11)*S - (x^2 + 13)", FIELDS[name])
    problem, _ = exact_problem(Operator(twisted.primitive().coefficients, FIELDS[name]))
    quadratic = [orbit for orbit in problem.orbits if orbit.representative.degree() == 2]
    (kept,) = [
        o
        for o in possibly_split(problem, quadratic, 40)
        if problem.field.distance(o.representative, three(o)) is not None
    ]
    assert len(possibly_split(problem, [o for o in quadratic if o is not kept], 40)) < 2


def test_the_curvature_keeps_the_singularity_that_splits_between_factors_of_order_two():
    both = Operator("S^2 + S - x - sqrt(3)").lclm("S^2 + S - x + sqrt(3)")
    exterior = ExteriorPower(exact_problem(Operator(both.primitive().coefficients))[0], 2)
    (split,) = (o for o in exterior.orbits if exterior.field.distance(o.representative, three(o)) is not None)
    assert possibly_split(exterior, [split], 4, spared=0) == [split]


def three(orbit):
    return orbit.representative.ring.generators[0] ** 2 - 3
