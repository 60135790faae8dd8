"""Tiny primes, bad points, bad parameter values and minimal precision must not change an answer."""

import pytest
from support import same, sliced

import hypframe as hf
from hypframe import families
from hypframe.solving.problems import exact_problem

TINY = (2, 3, 5, 7, 11, 13, 17)


def unlucky(value):
    """Every point and parameter is `value` for the first primes."""
    return lambda prime, attempt, index: value % prime if attempt < 3 else pow(7 + attempt - index, 41, prime)


SOLVERS = {
    "tiny primes": hf.ModularSolver(primes=TINY),
    "the same prime again": hf.ModularSolver(primes=(101, 101, 101)),
    **{f"points at {value}": hf.ModularSolver(sample=unlucky(value)) for value in (0, 1, -1, -3)},
}


@pytest.mark.parametrize("solver", SOLVERS.values(), ids=SOLVERS)
def test_bad_primes_and_points(sliced_field, solver):
    case = families.planted(3, sliced_field, seed=4, algebraic=True)
    found = hf.hypergeometric_solutions(case.problem, "III", solver=solver)
    assert len(found) == case.closure
    assert found.same_space(hf.hypergeometric_solutions(case.problem, solver="ansatz"))


def test_a_parameter_value_that_creates_or_destroys_solutions():
    solver = hf.ModularSolver(sample=lambda prime, attempt, index: 0 if index >= 0 and attempt < 3 else 12345 + attempt)
    assert len(hf.hypergeometric_solutions(hf.System([[1, "u/x"], [0, 1]], hf.ShiftField("x")), solver=solver)) == 1
    assert same(hf.polynomial_solutions("(u*n + 1)*a(n+1) = (u*n + u + 1)*a(n)", solver=solver), ["n + 1/u"])


def test_coefficients_that_vanish_modulo_the_first_prime():
    prime = 1_000_003
    solver = hf.ModularSolver(primes=(prime,))
    operator = hf.Operator(f"({prime}*x^2 + x + 1)*S - ({prime}*(x + 1)^2 + x + 2)").lclm("S - 2")
    assert same(hf.polynomial_solutions(operator, solver=solver), [f"x^2 + (x + 1)/{prime}"])


def test_large_coefficients_take_many_primes():
    case = families.high_degree(60)
    assert hf.polynomial_solutions(case.problem) == hf.polynomial_solutions(case.problem, solver="ansatz") != []


@pytest.mark.parametrize("seed", sliced(range(3), quick=[0]))
def test_minimal_series_precision(affine_field, seed):
    case = families.planted(4, affine_field, seed, algebraic=True)
    found = hf.hypergeometric_solutions(case.problem, expansion=type(affine_field.expansion())(precision=1))
    assert len(found) == case.closure


@pytest.mark.parametrize("seed", range(12))
def test_bad_primes_for_the_p_curvature(seed):
    strategy = hf.VersionIII(cuts=[hf.PCurvature(TINY)])
    for case in (families.planted(3, seed=seed, algebraic=True), families.many_orbits(2, seed=seed)):
        assert len(hf.hypergeometric_solutions(case.problem, strategy)) == case.closure


def test_a_composite_modulus_is_refused():
    with pytest.raises(hf.InputError, match="91 is not a prime"):
        hf.ModularSolver(primes=(91,))


def test_a_solver_that_lies_is_caught():
    class Liar(hf.PolySolver):
        def solve(self, problem, ratio, degrees):
            return [[problem.ring.generators[0]]]

    with pytest.raises(hf.VerificationError, match="Liar"):
        hf.hypergeometric_solutions("a(n+1) = 2*a(n)", solver=Liar())


@pytest.mark.parametrize("first", [f"x + 1 + {101 * 10**30}/7", f"{101 * 10**30}*x^2 + x + 1"])
def test_the_shape_that_an_unlucky_first_prime_shows_is_given_up(first):
    """Modulo 101 the solution has a singular prime as its content, and the second has also lost its degree."""
    system = hf.System(
        [[f"({first.replace('x', '(x + 1)')})/({first})", 0], [0, "(x + 2)/(x + 1)"]], hf.ShiftField("x")
    )
    problem, _ = exact_problem(system)
    solutions = hf.ModularSolver(primes=(101,)).solve(problem, hf.Ratio(problem.ring), (3,))
    assert len(solutions) == 2
    assert all(problem.is_solution(hf.Ratio(problem.ring), vector) for vector in solutions)
