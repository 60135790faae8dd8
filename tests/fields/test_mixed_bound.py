"""The degree in the shift variable, for systems with scaled variables too."""

import pytest
import sympy as sp
from support import FIELDS, tau, x

import hypframe as hf
from hypframe import families
from hypframe.core.orbits import Ratio
from hypframe.fields.multibasic.mixed import shift_degree_bound
from hypframe.fields.multibasic.slices import Slice, slice_of
from hypframe.solving.problems import exact_problem


def with_solution(first, second):
    """A system of dimension 2 that has this vector as a solution."""
    gauge, y = sp.sympify(f"Matrix([[{first}, 0], [{second}, 1]])"), sp.Symbol("y")
    matrix = tau(gauge, FIELDS["mixed"]) * sp.Matrix([[1, 1], [0, x + y]]) * gauge.inv()
    return exact_problem(hf.System(matrix, FIELDS["mixed"]))[0]


def test_a_low_power_of_y_can_have_the_highest_degree():
    problem = with_solution("y + x**30", "x*y")
    one = Ratio(problem.ring)
    assert slice_of(problem, one, (1,)) == Slice(1, [(0, (0,)), (0, (1,)), (1, (1,))])
    assert shift_degree_bound(problem, one, (1,), 2) == 30
    assert shift_degree_bound(problem, one, (0,), 2) < 0


@pytest.mark.parametrize("seen", [None, Slice(1, []), Slice(1, [(0, (1,))]), Slice(3, [(0, (0,)), (1, (1,))])])
def test_an_unlucky_point_loses_no_coefficient(seen, monkeypatch):
    monkeypatch.setattr("hypframe.fields.multibasic.mixed.slice_of", lambda *_: seen)
    problem = with_solution("y + x**7", "x*y")
    assert shift_degree_bound(problem, Ratio(problem.ring), (1,), 2) == 7


def test_two_bases_beside_the_shift():
    case = families.planted(5, hf.MultibasicField({"y": 2, "z": 3}, shift="x"), 1)
    assert len(hf.hypergeometric_solutions(case.problem)) == case.closure


def test_a_solution_with_few_powers_of_y_is_counted_once():
    problem = with_solution("y**3 + x", "1")
    assert slice_of(problem, Ratio(problem.ring), (3,)) == Slice(1, [(0, (0,)), (0, (3,)), (1, (0,))])
