"""Closed forms are written as a textbook writes them."""

import pytest
import sympy as sp
from support import PAPER_SYSTEM, values

import hypframe as hf
from hypframe.cli import main

n, m, q = sp.symbols("n m q")


@pytest.mark.parametrize(
    ("equation", "init", "expected"),
    [
        ("a(n) = n/(N-n)*a(n-1)", [1], "1/binomial(N - 1, n)"),
        ("a(n+1) = x*a(n)", ["x"], "x**(n + 1)"),
        ("a(n+1) = q*a(n) + q^n", ["u"], "n*q**(n - 1) + q**n*u"),
        ("a(n) = 2*a(n-1) + 1", [1], "2**(n + 1) - 1"),
        ("a(n) = (2n-1)*a(n-1)", [1], "factorial(2*n)/(2**n*factorial(n))"),
        ("n*a(n) = (m+n)*a(n-1)", [1], "binomial(m + n, n)"),
        ("a(n) = a(n-1) + a(n-2)", [2, 1], "(1/2 - sqrt(5)/2)**n + (1/2 + sqrt(5)/2)**n"),
        ("a(n) = a(n-1) + fibonacci(n)", [0], "fibonacci(n + 2) - 1"),
        ("a(n) = a(n-1) + lucas(n)", [2], "lucas(n + 2) - 1"),
        ("a(n) = a(n-1) + 1/(n+7)", [0], "harmonic(n + 7) - 363/140"),
        ("(1 - q^(n+1))*a(n+1) = (1 - q^(m+n+1))*a(n)", [1], "QBinomial(m + n, n, q)"),
        ("a(n+1) = (n+1)^30/(n+1/2)^50*a(n)", [1], "factorial(n)**30/RisingFactorial(1/2, n)**50"),
    ],
)
def test_recurrences(equation, init, expected):
    found = hf.solve_recurrence(equation, init=init)
    assert (str(found.as_expr()), found.verify(4)) == (expected, True)


@pytest.mark.parametrize(
    ("summand", "limits", "expected"),
    [
        ("x^k", "k=0..n", "(x**(n + 1) - 1)/(x - 1)"),
        ("1/(k(2k+1))", "k=1..n", "2*harmonic(n) - 2*harmonic(2*n + 1) + 2"),
        ("1/(k(k+12))", "k=1..n", "harmonic(n)/12 - harmonic(n + 12)/12 + 86021/332640"),
        ("1/(2k+11)", "k=0..n", "-harmonic(n + 5)/2 + harmonic(2*n + 11) - 563/315"),
        ("1/(k^2+1)", "k=0..n", "Sum(1/(k**2 + 1), (k, 0, n))"),
        ("1/(k^2+1)", "k=1..n+1", "Sum(1/(k**2 + 1), (k, 1, n + 1))"),
        ("1/(2k+31)", "k=0..n", "Sum(1/(2*k + 31), (k, 0, n))"),
        ("k!/(k+a)", "k=1..n", "Sum(factorial(k)/(a + k), (k, 1, n))"),
        ("k*x^k", "k=0..n-1", "(x + x**n*(n*x - n - x))/(x - 1)**2"),
        ("sqrt(2)^k", "k=0..n", "2**(n/2)*(sqrt(2) + 2) - sqrt(2) - 1"),
        ("(-1)^(k+m)", "k=1..n", "(-1)**m*((-1)**n - 1)/2"),
        ("binomial(k,10)", "k=0..n", "binomial(n + 1, 11)"),
        ("binomial(k,m)", "k=0..n", "-binomial(0, m + 1) + binomial(n + 1, m + 1)"),
        ("binomial(n,k)*binomial(n,k+1)", "k=0..n", "binomial(2*n, n - 1)"),
    ],
)
def test_sums(summand, limits, expected):
    assert str(hf.summation(summand, limits)) == expected


def test_sections_that_are_one_product_need_no_cases():
    form = hf.summation("rf(-n/2,k)*rf((1-n)/2,k)/(k!*rf(b+1/2,k))", "k=0..oo")
    b = sp.Symbol("b")
    assert form == 2**n * sp.rf(b, n) / sp.rf(2 * b, n)


@pytest.mark.parametrize("trace", [-3, -1, 1, 2, 3, "x"])
@pytest.mark.parametrize("norm", [-2, -1, 1, 3])
def test_a_quadratic_is_never_a_sum_over_roots(trace, norm):
    found = hf.solve_recurrence(f"a(n+2) = ({trace})*a(n+1) - ({norm})*a(n) + n", init=[1, 2])
    assert (found.as_expr().has(sp.RootSum, sp.I), found.verify(4)) == (False, True)


def test_sums_over_a_complex_pair_are_real():
    found = hf.solve_recurrence("a(n+2) = 2a(n+1) - 2a(n) + 1/(n+1)", init=[0, 0])
    assert (found.as_expr().has(sp.RootSum, sp.I), found.verify(5)) == (False, True)


def test_a_general_solution_shows_its_simplest_member():
    form = hf.rsolve("(n+5)*s(n+3) = (6n+22)*s(n+2) - (9n+17)*s(n+1) + 4n*s(n)")
    assert 1 in [form.diff(constant) for constant in form.free_symbols - {n}]


def test_the_factor_of_a_vector_is_shown_once(capsys):
    main(["solve", PAPER_SYSTEM, "--latex"])
    lines = capsys.readouterr().out.splitlines()
    assert any("!" in line for line in lines)
    assert not any("!" in line.partition(r"\begin{matrix}")[2] for line in lines)


def test_q_binomials_have_values_and_are_read_back():
    form = hf.summation("q^(k^2)*QBinomial(n,k,q)^2", "k=0..n")
    assert values(form.subs(q, 2), range(4)) == [1, 3, 35, 1395]
    assert sp.lambdify((n, q), form, "math")(2, 2.0) == pytest.approx(35)
    assert r"\genfrac" in sp.latex(form)
    assert hf.prove_equal(form, "QPochhammer(q,q,2n)/QPochhammer(q,q,n)^2")
    assert hf.rsolve(sp.Function("a")(n + 1) - sp.Function("a")(n) - form, init=[0]).subs({n: 3, q: 2}).doit() == 39


def test_harmonic_sums_do_not_give_way_to_a_slightly_shorter_sum():
    assert not hf.rsolve("a(n) = a(n-1) + (harmonic(n) - 1)/(n + 1)^2; a(0) = 0").has(sp.Sum)
    assert hf.rsolve("a(n) = a(n-1) + harmonic(n)/(n + 9); a(0) = 0").has(sp.Sum)


@pytest.mark.parametrize(
    ("summand", "limits", "spelling"),
    [
        ("x^(m-k)", "k=0..n", "(x**(m + 1) - x**(m - n))/(x - 1)"),
        ("x^k", "k=m..n", "Piecewise((0, m > n), ((-x**m + x**(n + 1))/(x - 1), True))"),
    ],
)
def test_a_geometric_sum_shows_its_two_ends(summand, limits, spelling):
    assert str(hf.summation(summand, limits)) == spelling
