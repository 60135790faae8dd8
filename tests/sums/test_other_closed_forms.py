"""Sums whose forms come from no recurrence in n: other bounds, rounded roots, quotients, and further integers."""

from itertools import product

import pytest
import sympy as sp
from nested_sums import term_by_term

import hypframe as hf

n, m, k, j, x = sp.symbols("n m k j x")
C, F, L = sp.binomial, sp.fibonacci, sp.lucas


def require_right(summand, *limits, indices=(0, 1, 2, 3, 4, 8, 9), further=(1, 2, 3)):
    form = hf.summation(summand, *limits)
    assert not form.has(sp.Sum)
    for index, other in product(indices, further if form.has(m) else [0]):
        values = {n: sp.Integer(index), m: sp.Integer(other), x: sp.Rational(2, 7)}
        assert abs(sp.N(form.subs(values) - term_by_term(summand, limits, values) + 1, 40) - 1) < 1e-20, values


@pytest.mark.long
@pytest.mark.parametrize(
    ("summand", "limits"),
    [
        (k, [(k, n**2, (n + 1) ** 2)]),
        (k * n, [(k, n, n**2 - 5)]),
        (2**k, [(k, 1, n * (n + 1) / 2)]),
        (j, [(j, k, k**2), (k, 0, n)]),
        (sp.floor(sp.sqrt(k)), [(k, 0, n)]),
        (k * sp.ceiling(sp.sqrt(k + 2)), [(k, 3, n)]),
        (sp.floor(sp.log(k, 2)), [(k, 1, n)]),
        (sp.ceiling(sp.log(k, 3)), [(k, 2, 2 * n)]),
        (1 / (F(k) * F(k + 2)), [(k, 1, n)]),
        ((-1) ** k / (L(k) * L(k + 1)), [(k, 0, n)]),
        (1 / (F(2 * k) * F(2 * k + 2)), [(k, 1, n)]),
        (L(m * k + 1) * x**k, [(k, 1, n)]),
        (F(m * k) ** 2, [(k, 1, n)]),
        (1 / (sp.cos(k * x) * sp.cos((k + 1) * x)), [(k, 0, n)]),
        (1 / (sp.sin(k * x) * sp.sin((k + 2) * x)), [(k, 1, n)]),
        (sp.tan(k * x) * sp.tan((k + 1) * x), [(k, 1, n)]),
        (sp.tan(x / 2**k) / 2**k, [(k, 1, n)]),
        (1 / sp.sin(2**k * x), [(k, 1, n)]),
        (sp.sin(k * x) ** 2, [(k, 0, n)]),
        (1 / (j + k), [(j, 1, m), (k, 1, n)]),
        (1 / (j + k) ** 2, [(j, 1, m), (k, 1, n)]),
        (x ** sp.Abs(j - k), [(j, 1, m), (k, 1, n)]),
        (sp.cos(sp.pi * k / 180), [(k, 1, n)]),
        (2 ** (k / n), [(k, 1, n)]),
        (sp.Abs((-2) ** k), [(k, 0, n)]),
        (1 / (k + m), [(k, m, n)]),
        (C(n, k) * C(k, j) * C(j, m), [(j, 0, k), (k, 0, n)]),
    ],
    ids=str,
)
def test_the_form_agrees_with_the_terms(summand, limits):
    require_right(summand, *limits)


def test_an_irrational_slope_in_a_floor_is_refused():
    with pytest.raises(hf.InputError, match="not linear"):
        hf.summation(sp.floor(sp.sqrt(2) * k), (k, 0, n))


@pytest.mark.long
def test_a_long_range_of_degrees():
    assert abs(sp.N(hf.summation(sp.cos(sp.pi * k / 180), (k, 1, 359)) + 1)) < 1e-12


def test_the_symbol_in_a_floor_is_no_integer():
    assert hf.summation(k, (k, 1, sp.floor(x))).subs(x, sp.Rational(7, 2)) == 6


@pytest.mark.long
def test_a_form_for_integers_has_no_value_elsewhere():
    form = hf.summation(C(n, k) * C(k, j) * C(j, m), (j, 0, k), (k, 0, n))
    assert form.subs({m: sp.Rational(7, 2), n: 2}) is sp.nan


@pytest.mark.long
def test_a_declared_integer_closes_the_sum():
    count = sp.Symbol("m", integer=True, nonnegative=True)
    assert hf.summation(1 / (k + count), (k, 1, n)) == sp.harmonic(count + n) - sp.harmonic(count)
    form = hf.summation(C(n, k) * C(k, count), (k, 0, n))
    assert not form.has(sp.Sum)
    assert [form.subs({n: 4, count: i}) for i in range(6)] == [16, 32, 24, 8, 1, 0]


def test_a_parameter_called_n_is_not_taken_for_the_index():
    assert hf.prove_equal("Sum(n/m, (k, 1, m))", "n", start=1)


@pytest.mark.long
@pytest.mark.parametrize(
    ("left", "right"),
    [
        ("Sum(k, (k, m, n))", "(n + m)*(n - m + 1)/2"),
        ("Sum(fibonacci(k), (k, m, n))", "fibonacci(n + 2) - fibonacci(m + 1)"),
        ("Sum(k, (k, n^2, (n+1)^2))", "(n + 1)*(2n^2 + 2n + 1)"),
        ("Sum(sin((2k-1)*x), (k, 1, n))", "sin(n*x)^2/sin(x)"),
        ("hyper([n/2 + 1/3, 1/5], [3/7], 1/3)", "hyper([1/5, n/2 + 1/3], [3/7], 1/3)"),
    ],
)
def test_identities_and_their_neighbours(left, right):
    assert hf.prove_equal(left, right)
    assert hf.prove_equal(left, f"{right} + binomial(n, 3)").counterexample == 3


@pytest.mark.long
@pytest.mark.parametrize("total", ["Sum(x^k, (k, m, n))", "Sum(Abs(k - m), (k, 0, n))", "Sum(cos(k*x), (k, 0, n))"])
def test_answers_with_cases_are_proved(total):
    form = hf.summation(total, cases=True)
    assert hf.prove_equal(total, form)
    assert hf.prove_equal(total, form + C(n, 3)).counterexample == 3


@pytest.mark.long
def test_a_difference_is_looked_for_where_the_assumptions_hold():
    low = sp.Symbol("m", integer=True, positive=True)
    verdict = hf.prove_equal(sp.Sum(1, (k, low, n)), n)
    assert (verdict.counterexample, verdict.case) == (2, {m: 2})


@pytest.mark.long
def test_a_periodic_case_is_proved_at_all_of_its_zeros():
    wrong = sp.Piecewise((1, sp.Eq(sp.cos(x), 1)), (sp.cos(n * x / 4), True))
    assert not hf.prove_equal(sp.cos(n * x / 4), wrong)
    with pytest.raises(hf.UndecidedError, match="infinitely many zeros"):
        hf.prove_equal(n, sp.Piecewise((n + x * (x - 2 * sp.pi), sp.Eq(sp.cos(x), 1)), (n, True)))


@pytest.mark.long
def test_a_solution_in_series_with_half_slopes_is_proved():
    recurrence = "a(n+2) = a(n+1) + (n+1)*a(n), a(0) = 1, a(1) = 3"
    form = hf.rsolve(recurrence, special=True)
    assert hf.prove_equal(recurrence, form)
    assert hf.prove_equal(form + C(n, 5), recurrence).counterexample == 5


@pytest.mark.long
@pytest.mark.parametrize(("summand", "high"), [(sp.floor(sp.sqrt(j)), k**2), (j, k**2 - 2)])
def test_a_negative_outer_index_is_not_taken_for_a_count(summand, high):
    with pytest.raises(hf.InputError, match="not linear"):
        hf.summation(summand, (j, 0, high), (k, -3, n))


@pytest.mark.long
def test_a_pole_of_the_antidifference_is_none_of_the_summand():
    with pytest.raises(hf.InputError, match="no function with a known recurrence"):
        hf.summation("2^k*tan(2^k*pi/8)", "k=3..n")


@pytest.mark.long
@pytest.mark.parametrize("right", ["Sum(k, (k, n + 1, m))", "Sum(k, (k, n, m))", "17 - Sum(1, (k, n + 1, m - 1))"])
def test_ranges_that_exclude_each_other_prove_nothing(right):
    assert not hf.prove_equal("Sum(k, (k, m, n))", right)
