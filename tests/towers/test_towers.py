"""Towers of products and sums: their solutions, their factors, and the check that a generator is new."""

import pickle

import pytest
import sympy as sp
from support import FIELDS

import hypframe as hf
from hypframe import Operator, TowerField

x, t, h, n = sp.symbols("x t h n")
FACTORIAL, HARMONIC = FIELDS["factorial"], FIELDS["harmonic"]
BOTH = TowerField({"x": "x + 1", "t": "(x + 1)*t", "h": "h + 1/(x + 1)"})


def with_solution(value, field):
    """The operator of order 1 that annihilates a function of the tower."""
    images = {sp.Symbol(name): sp.sympify(image) for name, image in field.images.items()}
    return Operator([-sp.cancel(value.xreplace(images) / value), 1], field)


def test_a_solution_with_a_product_below_is_found():
    assert hf.rational_solutions("(x + 1)*S - 1", field=FACTORIAL) == [1 / t]


@pytest.mark.parametrize("degree", [1, 2, 5])
def test_powers_of_a_sum_need_ever_more_terms_of_the_expansion(degree):
    # 1, h, ..., h^degree all have the leading coefficient 1.
    size = degree + 1
    rows = [[sp.binomial(i, j) / (x + 1) ** (i - j) if j <= i else 0 for j in range(size)] for i in range(size)]
    assert len(hf.polynomial_solutions(hf.System(rows, HARMONIC))) == size


def test_polynomial_solutions_have_no_unit_below():
    operator = with_solution(h / x, HARMONIC).lclm(with_solution(x * h**2 + 1, HARMONIC))
    assert hf.polynomial_solutions(operator) == [x * h**2 + 1]
    assert len(hf.rational_solutions(operator)) == 2


@pytest.mark.parametrize("strategy", ["auto", "I", "II", "III", "II+M2", "III+M3+growth+pcurvature"])
def test_all_strategies_give_one_space(strategy):
    operator = with_solution((t + h) / (t - x), BOTH).lclm("S - t*h")
    found = hf.hypergeometric_solutions(operator, strategy)
    assert len(found) == 2
    assert found.same_space(pickle.loads(pickle.dumps(hf.hypergeometric_solutions(operator))))


@pytest.mark.parametrize("field", [FACTORIAL, HARMONIC])
@pytest.mark.parametrize("rows", ["[[0, v], [2*v, 0]]", "[[v + 1, 2], [1, v + 1]]", "[[x*v, 2*v], [v, x*v]]"])
def test_conjugate_solutions(field, rows):
    system = hf.System(rows.replace("v", list(field.images)[-1]), field)
    assert [len(hf.hypergeometric_solutions(system, extension=closed)) for closed in (False, True)] == [0, 2]


def test_conjugates_that_differ_by_a_power_of_the_product_are_listed_once():
    rows = [[0, 2, 0, 0], [1, 0, 0, 0], [0, 0, 0, "2*(x + 1)"], [0, 0, "x + 1", 0]]
    assert len(hf.hypergeometric_solutions(hf.System(rows, FACTORIAL))) == 4


def test_products_and_sums_over_each_other():
    field = TowerField({"x": "x + 1", "h": "h + 1/(x + 1)", "p": "(h + 1)*p", "s": "s + p"})
    p, s = sp.symbols("p s")
    assert hf.rational_solutions(with_solution((s + h) / p, field)) == [(h + s) / p]


@pytest.mark.parametrize("field", [FACTORIAL, HARMONIC])
def test_factoring(field):
    v = list(field.images)[-1]
    left, right = Operator(f"S^2 - {v}", field), Operator(f"S^2 + S - {v} - x", field)
    assert list(hf.right_factors(left * right, 2)) == [right]
    assert [factor.order for factor in hf.factor(left * f"S - {v}")] == [2, 1]
    assert not hf.is_irreducible(Operator("S^2 - 2", field), extension=True)


@pytest.mark.parametrize(
    ("images", "cause"),
    [
        ({"h": "h + 1/(x + 1)", "g": "g + 1/(x + 2)"}, "g is not new: τ fixes .*h"),
        ({"s": "s + x"}, "s is not new"),
        ({"t": "(x + 1)*t", "u": "(x + 3)^2*u"}, r"u is not new: τ fixes .*t\^2"),
        ({"t": "-t"}, r"τ fixes t\^2"),
        ({"t": "x*t + 1"}, "must be"),
        ({"t": "t*u", "u": "2*u"}, "before it"),
        ({"t": "sqrt(2)*t"}, "irrational"),
    ],
)
def test_a_generator_must_be_new(images, cause):
    with pytest.raises(hf.FieldError, match=cause):
        TowerField({"x": "x + 1", **images})


@pytest.mark.parametrize(
    ("equation", "ratios"),
    [
        ("a(n+1) = n!*a(n)", [sp.factorial(n)]),
        ("n!*a(n+1) = ((n+1)! + n!)*a(n)", [n + 2]),
        ("harmonic(n)*a(n+1) = 2^n*harmonic(n+2)*a(n)/(harmonic(n+1) + 1/(n+2))", [2**n / sp.harmonic(n)]),
        ("a(n+2) = binomial(2n, n)*a(n+1) + a(n)", []),
    ],
)
def test_typed_equations_choose_the_tower(equation, ratios):
    assert [solution.ratio for solution in hf.hypergeometric_solutions(equation)] == ratios


DOUBLING = TowerField({"x": "x + 1", "t": "2*t"})
TWO_BASES = TowerField({"x": "x + 1", "t": "2*t", "u": "3*u"})


@pytest.mark.parametrize("field", [DOUBLING, TWO_BASES])
def test_a_unit_is_shifted_also_where_the_substitution_is_affine(field):
    assert hf.rational_solutions("(x + 2)*S^2 - x", field=field) == [1 / x]
    operator = with_solution(1 / x, field).lclm(with_solution(t, field))
    assert len(hf.rational_solutions(operator)) == 2
    assert hf.polynomial_solutions(operator) == [t]


@pytest.mark.parametrize("field", [FACTORIAL, DOUBLING, TWO_BASES])
@pytest.mark.parametrize("strategy", ["auto", "II"])
def test_two_types_with_one_leading_coefficient(field, strategy):
    operator = Operator("S - t", field).lclm("S - t - 1")
    assert len(hf.hypergeometric_solutions(operator, strategy)) == 2
    assert not hf.is_irreducible(operator)


@pytest.mark.parametrize("field", [FACTORIAL, DOUBLING])
def test_a_unit_is_never_written_as_the_base_of_a_power(field):
    (solution,) = hf.hypergeometric_solutions("S - x*t", field=field)
    form, terms, x = solution.as_expr(), solution.terms(4), solution.index
    ratio = solution.ratio.xreplace(solution.orbit)
    assert [form.subs(x, k).doit() for k in range(1, 5)] == terms
    assert [terms[k] / terms[k - 1] for k in range(1, 4)] == [ratio.subs(x, k) for k in range(1, 4)]
