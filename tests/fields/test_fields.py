"""What is particular to each field: its exponents, its traps, and its refusals."""

import pytest
import sympy as sp
from support import same, solves

import hypframe as hf

x, y, z, q = sp.symbols("x y z q")


def triples(problem, **options):
    return sorted((e.s, e.c, e.d, e.multiplicity) for e in hf.generalized_exponents(problem, **options))


def test_exponents_of_an_operator():
    operator = hf.Operator("S - 1").lclm("x*S - (x + 3)").lclm("S - 2x").lclm("S^2 - x")
    assert triples(operator) == [(-1, 2, 0, 1), (0, 1, 0, 1), (0, 1, 3, 1)]


def test_a_logarithmic_solution_counts_in_the_multiplicity():
    assert triples(hf.System([[1, "1/x"], [0, 1]])) == [(0, 1, 0, 2)]


def test_a_gauge_change_moves_d_and_the_reduction_does_not():
    gauge = sp.Matrix([[1, x**4], [0, 1]]) * sp.Matrix([[1, 0], [x**2, 1]])
    system = hf.System(gauge.subs(x, x + 1) * sp.diag(2, 3 * x) * gauge.inv())
    assert triples(system) == [(-1, 3, 4, 1), (0, 2, 6, 1)]


def test_conjugate_exponents_need_the_extension():
    assert triples("a(n+2) = 2*a(n)", extension=False) == []
    assert same([e.c for e in hf.generalized_exponents("a(n+2) = 2*a(n)")], ["sqrt(2)", "-sqrt(2)"])


def test_q_exponents_at_both_places():
    found = hf.generalized_exponents(hf.Operator("S - x*(3x + 5)", hf.QShiftField("x", "q")))
    assert {(e.place, e.as_expr()) for e in found} == {("x=oo", 3 * x**2), ("x=0", 5 * x)}


@pytest.mark.parametrize("base", [2, "1/3", -2, 4, "q", "1/q"])
def test_constants_that_differ_by_a_power_of_q_are_one_type(base):
    field = hf.QShiftField("x", base)
    operator = hf.Operator(f"S - 5/({base})^3", field).lclm(f"S - 5*({base})^2").lclm("S + 5")
    found = hf.hypergeometric_solutions(operator, "II")
    assert (len(found), found.statistics.solver_calls) == (3, 2)


def test_the_leading_coefficient_in_y_does_not_bound_the_degree_in_x():
    field = hf.MultibasicField({"y": 2}, shift="x")
    operator = hf.Operator("(y + x^40)*S - (2y + (x + 1)^40)", field).lclm("S - 3")
    assert same(hf.polynomial_solutions(operator), [y + x**40])
    system = hf.System([[2, "(x + 1)^12 - 2*x^12"], [0, 1]], field)
    assert len(hf.polynomial_solutions(system)) == 2


def test_three_bases_and_a_shift():
    case = hf.families.planted(2, hf.MultibasicField({"y": 2, "z": "q", "w": "3/5"}, shift="x"), seed=3)
    found = hf.hypergeometric_solutions(case.problem)
    assert [solves(solution, case.problem) for solution in found] == [True] * case.closure


@pytest.mark.parametrize(
    ("bases", "cause"),
    [
        ({"y": 2, "z": 4}, r"dependent: \(2\)\^-2 \* \(4\)\^1 = 1"),
        ({"y": 2, "z": 3, "w": 6}, r"\(2\)\^-1 \* \(3\)\^-1 \* \(6\)\^1 = 1"),
        ({"y": "q", "z": "-q"}, r"\(q\)\^-2 \* \(-q\)\^2 = 1"),
        ({"y": -1}, "root of unity"),
        ({"y": 1}, "root of unity"),
        ({"y": sp.I}, "root of unity: its power 4"),
        ({"y": 0}, "non-zero constant"),
        ({"y": "y"}, "non-zero constant"),
        ({}, "one or more variables"),
    ],
)
def test_bad_bases_are_refused_with_the_relation(bases, cause):
    with pytest.raises(hf.FieldError, match=cause):
        hf.MultibasicField(bases)


@pytest.mark.parametrize(
    ("coefficient", "bases", "has_shift"),
    [
        ("q^n", 1, False),
        ("4^n + 2^n", 1, False),
        ("4^n + 8^n", 1, False),
        ("p^n - q^(2n)", 2, False),
        ("n + 2^-n", 1, True),
    ],
)
def test_typed_equations_pick_their_field(coefficient, bases, has_shift):
    equation = f"a(n+1) = ({coefficient})*a(n)"
    field = hf.Operator.from_recurrence(equation).field
    assert (len(field.bases), field.shift is not None) == (bases, has_shift)
    assert same([s.ratio for s in hf.hypergeometric_solutions(equation)], [coefficient.replace("2n", "2*n")])


def test_q_pochhammer_prints_renders_and_evaluates():
    (solution,) = hf.hypergeometric_solutions("a(n+1) = (1 - u*q^n)*a(n)")
    n, u = sp.symbols("n u")
    assert solution.as_expr() == hf.QPochhammer(u, q, n)
    assert sp.latex(solution.as_expr() ** 2) == r"\left(u; q\right)_{n}^{2}"
    assert solution.as_expr().subs(n, 2) == (1 - u) * (1 - u * q)
    assert hf.QPochhammer(u, q, -1) == 1 / (1 - u / q)


@pytest.mark.parametrize("seed", range(5))
def test_an_operator_and_its_companion_have_the_same_exponents_up_to_the_vector(seed):
    """The companion vector holds τ^(n-1)(y), whose degree is higher by (n-1) times a positive slope."""
    operator = hf.Operator.from_system(hf.families.planted(3, seed=seed).problem)
    lifted = [(s, c, d - min(s, 0) * (operator.order - 1), k) for s, c, d, k in triples(operator, extension=False)]
    assert sorted(lifted) == triples(operator.companion(), extension=False)
