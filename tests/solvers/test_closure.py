"""Algebraic constants, in the input and in the answer."""

import pytest
import sympy as sp
from support import n, ratios, same, solves, vanishes, x

import hypframe as hf

ROOT_2 = sp.sqrt(2)


def eigen_system(shift, radicand, degree, field=None):
    """Its solutions have the ratios shift + (each root of z^degree = radicand)."""
    companion = sp.Matrix(degree, degree, lambda i, j: radicand if (i, j) == (degree - 1, 0) else int(j == i + 1))
    return hf.System(shift * sp.eye(degree) + companion, field)


def test_fibonacci_has_two_in_radicals():
    fibonacci = "a(n+2) = a(n+1) + a(n)"
    assert set(ratios(fibonacci)) == {(1 + sp.sqrt(5)) / 2, (1 - sp.sqrt(5)) / 2}
    assert ratios(fibonacci, extension=False) == []
    assert len(ratios(fibonacci, extension=sp.sqrt(5))) == 2
    assert ratios(fibonacci, extension="sqrt(2)") == []


def test_a_quintic_has_five_as_crootof():
    found = ratios("a(n+5) + 6a(n+2) - a(n+1) - a(n) = 0")
    assert set(found) == set(sp.Poly(x**5 + 6 * x**2 - x - 1).all_roots(radicals=False))


def test_a_square_root_of_parameters():
    u, v = sp.symbols("u v")
    root = sp.sqrt(u**2 - 4 * v**2)
    assert set(ratios("a(n) = u*a(n-1) - v^2*a(n-2)")) == {(u + root) / 2, (u - root) / 2}


def test_a_cubic_over_parameters_is_a_class_with_its_minimal_polynomial():
    u, z = sp.symbols("u z")
    found = ratios("a(n+3) = u*a(n+1) + a(n)")
    assert {root.minimal_polynomial for root in found} == {z**3 - u * z - 1}
    assert vanishes(sum(found))
    assert vanishes(sp.Mul(*found) - 1)


@pytest.mark.parametrize("strategy", ["auto", "I", "II", "III"])
@pytest.mark.parametrize(
    ("shift", "degree"), [(x, 2), (x**2, 2), (x**2, 3), pytest.param(x**2, 4, marks=pytest.mark.long), (x**3, 2)]
)
def test_singularities_that_split(shift, degree, strategy):
    system = eigen_system(shift, 2, degree)
    found = hf.hypergeometric_solutions(system, strategy)
    assert [solves(solution, system) for solution in found] == [True] * degree
    assert len({solution.ratio for solution in found}) == degree


def test_a_singularity_in_two_variables_that_splits():
    y, z = sp.symbols("y z")
    field = hf.MultibasicField({"y": 2, "z": 3})
    pair = hf.Operator([-(y**2 + ROOT_2 * z + 1), 1], field).lclm(hf.Operator([-(y**2 - ROOT_2 * z + 1), 1], field))
    rational = hf.Operator(pair.coefficients, field)
    assert len(hf.hypergeometric_solutions(rational, extension=False)) == 0
    assert same(
        [s.ratio for s in hf.hypergeometric_solutions(rational)], [y**2 + ROOT_2 * z + 1, y**2 - ROOT_2 * z + 1]
    )


def test_an_apparent_singularity_of_high_degree_builds_no_field():
    operator = hf.Operator("S^2 - 2*S + 1 + 1/x^2") * hf.Operator("x^9 + x + 1")
    with hf.limits(extension_degree=2):
        assert len(hf.hypergeometric_solutions(operator)) == 0


@pytest.mark.parametrize(
    "number", [ROOT_2, sp.I, ROOT_2 + sp.I, sp.CRootOf(x**3 - x - 1, 1), sp.GoldenRatio, sp.cbrt(2)]
)
def test_algebraic_input(number):
    operator = hf.Operator([-(x + number), 1]).lclm(hf.Operator([-number, 1]))
    assert same(ratios(operator, extension=False), [x + number, number])


def test_only_the_conjugates_over_the_input_field_are_listed():
    assert same(ratios("a(n+2) = sqrt(2)*a(n)"), ["2^(1/4)", "-2^(1/4)"])
    cubic = ratios("a(n+3) = sqrt(2)*a(n+1) + a(n)")
    assert [vanishes(root**3 - ROOT_2 * root - 1) for root in cubic] == [True] * 3


def test_related_radicals_are_recognised():
    assert ratios("a(n+1) = (sqrt(2)*sqrt(3) - sqrt(6) + sqrt(3 + 2*sqrt(2)) - sqrt(2))*n*a(n)") == [n]


def test_a_branch_that_depends_on_parameters_is_refused():
    with pytest.raises(hf.InputError, match="branch"):
        hf.hypergeometric_solutions("a(n+1) = (u + sqrt(u^2))*a(n)")


@pytest.mark.long
def test_a_homogeneous_singularity_of_degree_six():
    y, z = sp.symbols("y z")
    matrix = y * sp.eye(6) + z * (eigen_system(0, 2, 6).matrix)
    assert len(hf.hypergeometric_solutions(matrix, field=hf.MultibasicField({"y": 2, "z": 3}))) == 6


def test_a_large_apparent_singularity_over_parameters_and_algebraic_numbers():
    operator, gauge = hf.Operator("(x + a)*S^2 + (x + 1)*S + I"), hf.Operator("x^3*S + x + sqrt(2)")
    assert len(hf.hypergeometric_solutions(operator.lclm(operator.lclm(gauge) // gauge))) == 0


def test_no_conjugate_factor_appears_in_an_answer():
    operator = hf.Operator("(x - sqrt(2))*S - 1")
    assert operator.primitive() == operator
    assert hf.rational_solutions(hf.Operator("(x + 1 + sqrt(2))*S - x - sqrt(2)")) == [1 / (x + ROOT_2)]


def test_a_polynomial_in_disguise_is_no_new_parameter():
    assert len(list(hf.right_factors("S^2 - (a + 1)*binomial(a + 1, a) + 0*x", 1))) == 2
    with pytest.raises(hf.InputError, match="not known"):
        hf.Operator([x + sp.cos(2 * sp.acos(sp.Symbol("a"))), 1])
    assert hf.Operator("S - E + 0*x") != hf.Operator("S - exp(1) + 0*x")
