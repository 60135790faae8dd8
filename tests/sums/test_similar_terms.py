"""Terms without a telescoper whose sum has one."""

import pytest
import sympy as sp

import hypframe as hf

n = sp.Symbol("n")


@pytest.mark.parametrize(
    ("summand", "expected"),
    [
        ("binomial(n,k+1)/(n*k+n+1) - binomial(n,k)/(n*k+1)", -1),
        ("(k+1)!/(n^2+(k+1)^2+1) - k!/(n^2+k^2+1)", sp.factorial(n + 1) / (n**2 + (n + 1) ** 2 + 1) - 1 / (n**2 + 1)),
        ("binomial(n,k+1)/(n*k+n+1) - n!/(k!*(n-k)!*(n*k+1)) + 2^k", 2 ** (n + 1) - 2),
        ("(binomial(n+1,k+1) - binomial(n,k) - binomial(n,k+1))/(n*k+1)", 0),
    ],
)
def test_abramovs_criterion_is_about_the_sum_of_similar_terms(summand, expected):
    form = hf.summation(summand, "k=0..n")
    assert all((form - expected).subs(n, j) == 0 for j in range(6))
    assert hf.prove_equal(f"Sum({summand}, (k,0,n))", form)


def test_the_criterion_proves_nothing_from_one_of_several_terms():
    with pytest.raises(hf.UndecidedError, match="for one of its terms"):
        hf.prove_equal("Sum(binomial(n,k)/(n*k+1) + 2^k, (k,0,n))", 0)
