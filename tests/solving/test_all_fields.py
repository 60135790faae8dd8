"""One suite over every built-in field."""

import pickle

import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st
from support import FIELDS, same, sliced, solves, tau

import hypframe as hf
from hypframe import families

STRATEGIES = ["II", "III", "II+M2", "III+M3", "II+growth", "III+growth+pcurvature"]


@pytest.mark.parametrize("seed", sliced(range(3), quick=[2]))
def test_all_strategies_and_solvers_find_the_planted_space(field, seed):
    case = families.planted(2 + seed % 2, field, seed, algebraic=seed == 2)
    reference = hf.hypergeometric_solutions(case.problem, extension=False)
    assert len(reference) == case.solutions
    assert all(solves(solution, case.problem) for solution in reference)
    for strategy in ["I", *STRATEGIES]:
        for solver in ("modular", "ansatz"):
            found = hf.hypergeometric_solutions(case.problem, strategy, extension=False, solver=solver)
            assert [(s.ratio, s.vector) for s in found] == [(s.ratio, s.vector) for s in reference]


@given(st.sampled_from(list(FIELDS)), st.integers(2, 4), st.integers(0, 10**6), st.sampled_from(STRATEGIES))
@pytest.mark.long
def test_planted_solutions_over_the_closure(name, dimension, seed, strategy):
    case = families.planted(dimension, FIELDS[name], seed, algebraic=True)
    found = hf.hypergeometric_solutions(case.problem, strategy)
    assert len(found) == case.closure
    assert found.same_space(hf.hypergeometric_solutions(case.problem, "III"))
    assert found.statistics.duplicates == 0


def test_a_gauge_change_with_denominators_and_a_singular_leading_pencil(sliced_field):
    field = sliced_field
    x = sp.Symbol("x")
    gauge = sp.Matrix([[1, x**3, 0], [1 / (x + 5), 1, x], [0, x**2, 1 / x]])
    blocks = sp.Matrix([[3 * (x + 1), 0, 0], [0, 0, 1], [0, x + 7, 0]])
    system = hf.System((tau(gauge, field) * blocks * gauge.inv()).applyfunc(sp.cancel), field)
    for strategy in ("auto", "II", "III+growth"):
        (solution,) = hf.hypergeometric_solutions(system, strategy)
        assert solves(solution, system)


@pytest.mark.long
def test_operators_agree_with_their_companion_systems(sliced_field):
    field = sliced_field
    for case in (families.many_orbits(2, field), families.wide_dispersion(6, field), families.lclm(2, field)):
        for problem in (case.problem, case.problem.companion()):
            counts = {len(hf.hypergeometric_solutions(problem, strategy)) for strategy in ("I", *STRATEGIES)}
            assert counts == {case.closure}


def test_parameters(field):
    operator = hf.Operator("S - (x + a)", field).lclm("(x - b)*S - a")
    assert len(hf.hypergeometric_solutions(operator)) == 2
    system = operator.companion()
    assert [solves(solution, system) for solution in hf.hypergeometric_solutions(system)] == [True, True]


@pytest.mark.parametrize("solver", ["modular", "ansatz"])
def test_polynomial_and_rational_solutions(sliced_field, solver):
    field = sliced_field
    x = sp.Symbol("x")
    polynomial, fraction = x**2 * (x + 3), 1 / (x * (x + 5))
    operator = hf.Operator([-tau(polynomial, field), polynomial], field).lclm(
        hf.Operator([-tau(fraction, field), fraction], field)
    )
    assert same(hf.polynomial_solutions(operator, solver=solver), [polynomial])
    for depth in (1, 2):
        found = hf.rational_solutions(operator, depth, solver=solver)
        assert [sp.cancel(operator(f)) for f in found] == [0, 0]
        assert not sp.cancel(found[0] / found[1]).is_number
    assert len(hf.rational_solutions(operator.companion(), solver=solver)) == 2
    assert hf.rational_solutions(hf.Operator("S - 7", field)) == []


def test_closed_forms_are_solutions(affine_field):
    operator = hf.Operator("S - (x + 2)", affine_field).lclm("(x^2 + 1)*S - 3*x")
    recurrence = operator.to_recurrence().lhs
    for solution in hf.hypergeometric_solutions(operator):
        n, form = solution.index, solution.as_expr()
        terms = [form.subs(n, solution.start + k).doit() for k in range(3)]
        assert same(terms, solution.terms(3))
        residual = recurrence.subs(n, solution.start).subs(
            {sp.Function("a")(solution.start + k): term for k, term in enumerate(terms)}
        )
        assert same([residual], [0])
        assert terms[0] != 0
        assert solution.verify()


def test_everything_pickles(sliced_field):
    field = sliced_field
    case = families.planted(3, field, 2, algebraic=True)
    found = hf.hypergeometric_solutions(case.problem)
    forms = list(map(repr, found))
    strategy = hf.VersionIII(2, [hf.ValuationGrowth(), hf.PCurvature(2)])
    field_again, case_again, strategy_again, found_again = pickle.loads(pickle.dumps((field, case, strategy, found)))
    assert (field_again, strategy_again) == (field, strategy)
    assert list(map(repr, found_again)) == forms
    assert all(solution.verify() for solution in found_again)
    assert hf.hypergeometric_solutions(case_again.problem, strategy_again).same_space(found)
