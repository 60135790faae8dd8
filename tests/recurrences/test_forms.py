"""Closed forms as they are written: reduced sums, conjugates as one term, factored parameters."""

import random

import pytest
import sympy as sp

import hypframe as hf

n, t, u, z = sp.symbols("n t u z")
C0, C1 = sp.symbols("C0 C1")


@pytest.mark.parametrize(
    ("equation", "init", "expected"),
    [
        ("a(n) = n*a(n-1) + (-1)^n", [1], "factorial(n)*Sum((-1)**k/factorial(k), (k, 0, n))"),
        ("a(n) = a(n-1) + binomial(2n, n)", [0], "Sum(binomial(2*k, k), (k, 1, n))"),
        ("a(n+1) = a(n) + 1/(n^2+1)", [0], "Sum(1/(k**2 + 1), (k, 0, n - 1))"),
        ("a(n) = a(n-1) + (-1)^n/n^2", [0], "HarmonicSum((-2,), n)"),
        ("a(n) = a(n-1) + 2^n/n", [0], "GeneralizedHarmonicSum((1,), (2,), n)"),
        ("a(n) = a(n-1) + 1/(2n+1)", [0], "-harmonic(n)/2 + harmonic(2*n + 1) - 1"),
        ("a(n) = 2a(n-1) + binomial(n, m)", [0], "Sum(binomial(k, m)/2**k, "),
        (
            "a(n) = (n-1)*(a(n-1) + a(n-2))",
            None,
            "(C0 + C1*Sum((-1)**k/factorial(k), (k, 0, n)))*factorial(n)",
        ),
        ("a(n) = a(n-1) - a(n-2)", [0, 1], "2*sqrt(3)*sin(pi*n/3)/3"),
        ("a(n) = 2cos(t)*a(n-1) - a(n-2)", None, "C0*cos(n*t) + C1*sin(n*t)"),
        ("a(n) = a(n-2) + a(n-3)", [3, 0, 2], "RootSum(z**3 - z - 1, Lambda(z, z**n))"),
        ("a(n) = a(n-5)", None, "Periodic((C0, C1, C2, C3, C4), n)"),
        ("a(n) = (n^2+1)*a(n-1)", [1], "Product(k**2 + 1, (k, 1, n))"),
    ],
)
def test_spellings(equation, init, expected):
    found = hf.solve_recurrence(equation, init=init)
    assert expected in str(found)
    assert found.verify()


@pytest.mark.parametrize(
    ("equation", "init", "longest"),
    [
        ("a(n+1) = a(n) + 1/(n-5)", {6: 0}, 20),
        ("a(n+1) = a(n) + x^n/(n+5)", [0], 40),
        ("a(n+1) = (n+1)*a(n) + 1", {120: 1}, 300),
        ("a(n+1) = a(n) + b(n)/(n+40); b(n+1) = b(n) + 1/(n+1)", "a(0) = b(0) = 0", 130),
        ("a(n+2) = 2a(n+1) - a(n) + 1/n", None, 45),
        ("a(n+2) = -x^2*a(n)", [1, 1], 45),
    ],
)
def test_a_normal_form_yields_to_a_much_shorter_one(equation, init, longest):
    found = hf.solve_recurrence(equation, init=init)
    assert len(str(found.as_expr())) <= longest
    assert found.verify(4)


def test_a_particular_solution_holds_no_multiple_of_the_basis():
    form = hf.rsolve("a(n+3) - 3a(n+2) + 3a(n+1) - a(n) = n + 2^n")
    particular = sp.expand(form.subs(dict.fromkeys(form.free_symbols - {n}, 0)) - 2**n)
    assert [particular.coeff(n, k) for k in range(3)] == [0, 0, 0]


def test_an_apparent_singularity_leaves_the_sum():
    # Reduction of order divides by the solution p, which puts p(k)·p(k + 1) below the sum.
    p, y = n**2 + n + 3, sp.Function("y")
    harmonic = [0, 1 / (n + 1), 1 / (n + 1) + 1 / (n + 2)]
    rows = [[y(n + k), p.subs(n, n + k), p.subs(n, n + k) * harmonic[k] + 1] for k in range(3)]
    form = hf.rsolve(sp.together(sp.Matrix(rows).det()).as_numer_denom()[0], y(n))
    assert form.has(sp.harmonic)
    assert not form.has(sp.Sum)


@pytest.mark.parametrize("seed", range(6))
def test_nested_sums_come_back_in_their_normal_form(seed):
    generator = random.Random(seed)
    orders = [generator.choice([1, 2, 3]) for _ in range(3)]
    weights = [generator.choice([1, -1, 2]) for _ in range(3)]
    inner = ["b(n)", "c(n)", "1"]
    equations = [f"{name}(n) = {name}(n-1) + {rest}/n^{m}" for name, rest, m in zip("abc", inner, orders, strict=True)]
    equations[2] = equations[2].replace("+ 1/", f"+ ({weights[2]})^n/")
    form = hf.rsolve(equations, init="a(0) = 0, b(0) = 0, c(0) = 0")[sp.Function("a")(n)]
    expected = hf.GeneralizedHarmonicSum(tuple(orders), (1, 1, weights[2]), n)
    assert not form.has(sp.Sum)
    assert sp.expand(hf.algebraic_basis(form) - hf.algebraic_basis(expected)) == 0


@pytest.mark.long
@pytest.mark.parametrize(
    ("equation", "init"),
    [
        ("a(n) = u*a(n-1) + a(n-3)", [0, 0, 1]),
        ("a(n) = 2a(n-1) - 5a(n-2)", None),
        ("a(n) = a(n-1) + a(n-2) + 1/n", [0, 0]),
        ("a(n) = a(n-1) + a(n-2) + a(n-3) + n!", None),
        ("a(n) = -a(n-2) + b(n); b(n) = -b(n-2) + 1/n", "a(0) = 0, a(1) = 1, b(0) = 1, b(1) = 0"),
        ("a(n) = a(n-1) + a(n-2) + b(n); b(n) = 2b(n-2) + 1/n", None),
        ("a(n) = a(n-1) + a(n-6) - a(n-7) + n*2^n + 1", None),
        ("a(n) = a(n-4) + a(n-9) + pi", [1, 0, u, 0, 0, 2, 0, 0, 1]),
    ],
)
@pytest.mark.parametrize("exponential", [False, True])
def test_conjugates_in_either_spelling_give_the_terms(equation, init, exponential):
    found = hf.solve_recurrence(equation, init=init, exponential=exponential)
    assert found.verify(4)
    assert exponential or not sp.Tuple(*found.closed_forms.values()).has(sp.I, sp.CRootOf)
    assert not (exponential and sp.Tuple(*found.closed_forms.values()).has(sp.RootSum, sp.cos, hf.Periodic))


def test_a_sum_over_roots_is_an_exact_integer():
    found = hf.solve_recurrence("a(n) = a(n-1) + a(n-2) + a(n-3)", init=[0, 0, 1])
    assert found.as_expr().subs(n, 1000).doit() == found.term(1000)


def test_an_open_term_continues_a_sum_over_roots():
    assert hf.rsolve("(n-4)*a(n) = (n-4)*(a(n-2) + a(n-3))", init=[3, 0, 2]) == hf.RootSum(
        z**3 - z - 1, sp.Lambda(z, z**n)
    )


@pytest.mark.long
def test_a_terminating_series_with_parameters_stays_in_products():
    a, b, c = sp.symbols("a b c")
    terms = (sp.rf(-n, k) * sp.rf(a + n, k) * sp.rf(b + k, 4 - k) * sp.rf(c + k, 4 - k) for k in range(5))
    polynomial = sp.expand(sp.Add(*terms))
    y = sp.Function("y")
    form = hf.rsolve(polynomial * y(n + 1) - polynomial.subs(n, n + 1) * y(n), y(n))
    assert sp.cancel(form / polynomial) == C0
    assert len(str(form)) < len(str(polynomial)) / 5
