"""`prove_equal` takes what hypframe returns, and names the operator between two sequences that differ."""

import pickle

import pytest
import sympy as sp

import hypframe as hf

n, k, x = sp.symbols("n k x")
long = pytest.mark.long


@pytest.mark.parametrize(
    "text",
    [
        "Sum((-1)^k*binomial(n,k)^2, (k,0,n))",
        pytest.param("Sum(x^k, (k,0,n))", marks=long),
        pytest.param("Sum((2k+1)*legendre(k,x), (k,0,n))", marks=long),
        pytest.param("Sum(log(1 + 1/k), (k,1,n))", marks=long),
        pytest.param("Sum(k*(k/2)!, (k,1,n))", marks=long),
        pytest.param("Sum((-1)^k*QBinomial(n,k,q), (k,0,n))", marks=long),
    ],
)
def test_a_sum_equals_its_own_form(text):
    form = hf.summation(text, cases="Q" not in text)
    assert hf.prove_equal(text, form)
    assert hf.prove_equal(text, form + sp.binomial(n, 3)).counterexample == 3


@long
@pytest.mark.parametrize(
    ("left", "right"),
    [
        ("binomial(n, floor(n/2))", "Sum(binomial(n,k)*(n-2k+1)/(n-k+1), (k, 0, floor(n/2)))"),
        ("hermite(n, x)", "(2x)^n*hyper([-n/2, (1-n)/2], [], -1/x^2)"),
        ("besselj(n, z)", "f(n+1) = 2n/z*f(n) - f(n-1), f(0) = besselj(0, z), f(1) = besselj(1, z)"),
        ("a(n) = a(n-1) + (2n+1)*legendre(n,x), a(0) = 1", "(n+1)*(legendre(n,x) - legendre(n+1,x))/(1-x)"),
        (
            "Sum(Sum(binomial(n,k)*binomial(n+k,k)*binomial(k,j)^3, (j,0,k)), (k,0,n))",
            "Sum(binomial(n,k)^2*binomial(n+k,k)^2, (k,0,n))",
        ),
        ("Sum((-1)^k*q^(k*(3k+1)/2)*QBinomial(2n,n+k,q)^3, (k,-n,n))", "QPochhammer(q,q,3n)/QPochhammer(q,q,n)^3"),
    ],
)
def test_identities(left, right):
    assert hf.prove_equal(left, right)


@long
@pytest.mark.parametrize(
    "text",
    [
        "a(n) = n*a(n-1) + a(n-2), a(0) = 0, a(1) = 1",
        "a(n+1) = 2n/3*a(n) - a(n-1), a(0) = 0, a(1) = 1",
        "(n+1)*p(n+1) = (2n+1)*3*p(n) - n*p(n-1), p(0) = 0, p(1) = 1",
    ],
)
def test_a_recurrence_equals_its_form_in_special_functions(text):
    form = hf.rsolve(text, special=True)
    assert hf.prove_equal(text, form)
    assert hf.prove_equal(text, form + sp.binomial(n, 3)).counterexample == 3


def test_a_wrong_special_case_is_found():
    verdict = hf.prove_equal("Sum(x^k, (k,0,n))", sp.Piecewise((n, sp.Eq(x, 1)), ((x ** (n + 1) - 1) / (x - 1), True)))
    assert (verdict.counterexample, verdict.case) == (0, {x: 1})


@pytest.mark.parametrize(
    ("left", "right", "operator"),
    [
        ("fibonacci(n)", "fibonacci(n+2)", "S^2"),
        ("catalan(n)", "binomial(2n,n)", "n + 1"),
        ("2^n", "3^n", "None"),
        pytest.param("Sum(legendre(k,x), (k,0,n))", "legendre(n+1,x)", "S - 1", marks=long),
    ],
)
def test_the_operator_between_two_sequences(left, right, operator):
    verdict = hf.prove_equal(left, right)
    assert not verdict
    assert str(verdict.map) == operator
    assert (f"the operator {operator} takes" in repr(verdict)) == (verdict.map is not None)
    assert repr(pickle.loads(pickle.dumps(verdict))) == repr(verdict)


@pytest.mark.long
def test_a_verdict_says_that_it_needs_a_range_with_terms():
    verdict = hf.prove_equal("Sum(1, (k, m, n))", "n - m + 1")
    assert str(verdict).startswith("The sequences are equal from the index 0 on, where -m + n >= 0.")
    assert hf.prove_equal("Sum(1, (k, 1, m + n))", "m + n").conditions == (sp.Ge(sum(sp.symbols("m n")) - 1, 0),)
    assert hf.prove_equal("Sum(1, (k, 0, m + n))", "m + n + 1").conditions == ()
