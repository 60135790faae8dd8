"""Solutions of equations of hypergeometric type, summed in a factorial basis."""

import pytest

import hypframe as hf
from hypframe import Operator
from hypframe.algebra.difference.terminating_series import terminating_series
from hypframe.core.orbits import Ratio
from hypframe.solving.problems import exact_problem

Q = hf.QShiftField("x", "q")


def equation(up, down, value, field=None):
    """up·τ² - (up + down + value)·τ + down."""
    return Operator([down, f"-({up}) - ({down}) - ({value})", up], field)


def wilson(k):
    up = "(x+a+b+c+d)*(x+a+b+1)*(x+a+c+1)*(x+a+d+1)/((2*x+a+b+c+d+1)*(2*x+a+b+c+d+2))"
    down = "(x+1)*(x+b+c)*(x+b+d)*(x+c+d)/((2*x+a+b+c+d)*(2*x+a+b+c+d+1))"
    return equation(up, down, f"{k}*(2*a + {k})")


def hahn(k):
    return equation("(x+a+1)*(x-N)", "x*(x-b-N-1)", f"{k}*({k}+a+b+1)")


def q_hahn(k):
    return equation("(1-c*x)*(1-a*q*x)", "a*q*(1-x)*(b-c*x/q)", f"(1-q^{k})*(1-a*b*q^{k + 1})/q^{k}", Q)


def askey_wilson(k):
    up = "(1-a*b*q*x)*(1-a*c*q*x)*(1-a*d*q*x)*(1-a*b*c*d*x)/(a*(1-a*b*c*d*q*x^2)*(1-a*b*c*d*q^2*x^2))"
    down = "a*(1-q*x)*(1-b*c*x)*(1-b*d*x)*(1-c*d*x)/((1-a*b*c*d*x^2)*(1-a*b*c*d*q*x^2))"
    return equation(up, down, f"a*q^{k} + 1/(a*q^{k}) - a - 1/a", Q)


@pytest.mark.parametrize("family", [wilson, hahn, q_hahn, askey_wilson])
def test_the_series_is_the_solution_that_elimination_finds(family, monkeypatch):
    eliminated = hf.hypergeometric_solutions(family(2))
    monkeypatch.setattr("hypframe.solvers.modular._LONG_COEFFICIENT", 0)
    monkeypatch.setattr("hypframe.solvers.modular.solve_on_support", None)
    summed = hf.hypergeometric_solutions(family(2))
    assert len(summed) == 1 and summed.same_space(eliminated)


@pytest.mark.parametrize("degree", range(1, 7))
def test_only_the_true_degree_ends_the_series(degree):
    problem, _ = exact_problem(hahn(5))
    series = terminating_series(problem.coefficients, degree, [])
    assert (series is not None) == (degree == 5)
    assert series is None or problem.is_solution(Ratio(problem.ring), [series])


def test_an_equation_of_another_type_is_left_to_elimination(monkeypatch):
    monkeypatch.setattr("hypframe.solvers.modular._LONG_COEFFICIENT", 0)
    operator = hahn(3) * Operator("1/(x^2 + a)")
    gauged = Operator("(S - x)*((x^3 + a*x + b)*S - (x+1)^3 - a*(x+1) - b)")
    assert [len(hf.hypergeometric_solutions(op)) for op in (operator, gauged)] == [1, 1]
