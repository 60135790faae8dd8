"""The worked example of arXiv:2401.08470, figure by figure."""

import pytest
import sympy as sp
from support import PAPER_SYSTEM, same, solves, x

import hypframe as hf

SYSTEM = hf.System(PAPER_SYSTEM)


def run(strategy):
    return hf.hypergeometric_solutions(SYSTEM, strategy, extension=False)


@pytest.mark.parametrize("strategy", ["I", "II", "III", "auto", "III+M2", "II+M3", "III+growth+pcurvature"])
def test_the_solution_in_standard_form(strategy):
    (solution,) = run(strategy)
    assert solution.ratio == (x + 1) / (x * (x + 2) * (x + 3))
    printed = [
        *((x + 1) ** 3 * (x + 2) * x**2, (x + 2) * (x + 1) * (-x - 1), (x + 2) ** 2 * (x + 1) ** 2),
        *(-(x**4) - 4 * x**3 - 3 * x**2 + 1, -x - 2, (x + 2) * (x + 3)),
    ]
    assert sp.expand(solution.vector - sp.Matrix(printed)).is_zero_matrix
    assert solves(solution, SYSTEM)


def test_version_one_has_48_candidates_8_after_bp2_and_finds_the_solution_4_times():
    statistics = run("I").statistics
    assert (statistics.candidates, statistics.after_bp2, statistics.solver_calls) == (48, 8, 8)
    assert statistics.duplicates == 4 - 1


def test_version_two_has_8_types_and_2_after_bp2():
    statistics = run("II").statistics
    assert (statistics.candidates, statistics.after_bp2, statistics.duplicates) == (8, 2, 0)
    assert set(statistics.seconds) == {"BP1", "BP2", "BP3"}
    assert all(seconds > 0 for seconds in statistics.seconds.values())


def test_generalized_exponents():
    assert {(e.c, e.s, e.d) for e in hf.generalized_exponents(SYSTEM)} == {(1, 2, 2), (1, -1, -4)}


def test_smallest_elements_have_the_degree_bounds_8_and_minus_3():
    fits = {}

    class Watched(hf.fields.ShiftExpansion):
        def fit(self, problem, exponent, ratio):
            if fit := super().fit(problem, exponent, ratio):
                fits[fit.degrees] = sp.sympify(repr(ratio.value))
            return fit

    hf.hypergeometric_solutions(SYSTEM, "III", expansion=Watched())
    assert set(fits) == {(8,), (-3,)}
    assert same([fits[8,]], [(x + 1) / ((x + 2) ** 2 * (x + 3))])
    assert same([fits[-3,]], [(x + 1) ** 2 / (x + 3)])


@pytest.mark.parametrize("depth", [2, 3])
def test_powers_of_the_matrix_leave_6_types(depth):
    assert run(hf.VersionII(depth)).statistics.candidates == 6
    assert run(hf.VersionIII(depth)).statistics.candidates == 6
    assert run(hf.VersionI(depth)).statistics.candidates == 46


def test_order_4_example_with_the_misprint_corrected():
    operator = hf.Operator(
        "(x^3+5x-6)*S^4 + (x^4+2x^3+6x^2-3x-18)*S^3 - (x^4+5x^3+14x^2+28x-12)*S^2"
        " - (x^5+3x^4+8x^3+3x^2-21x-18)*S + 3x^2*(x^2+3x+8)"
    )
    assert set(hf.right_factors(operator, 2)) == {hf.Operator("S^2 - x"), hf.Operator("S^2 + x*S - 3")}
    assert operator % "S^2 - x*S - 3" != 0


def test_order_8_example():
    first, second = hf.Operator("S^4 + S^3 - x*S^2 + 5*S - x"), hf.Operator("S^4 + x*S^3 - x^2*S + 2x + 1")
    found = [set(hf.right_factors(first.lclm(second), order)) for order in (1, 2, 3, 4)]
    assert found == [set(), set(), set(), {first, second}]


def test_polynomial_example():
    found = hf.right_factors(hf.Operator([2, 2, 3, 2, 1]), 2)
    assert set(found) == {hf.Operator([1, 0, 1]), hf.Operator([2, 2, 1])}
